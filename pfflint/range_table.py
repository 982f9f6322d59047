"""A line for each range of a callset, made while its rows stream."""

import pickle
import weakref
from collections.abc import Iterator
from tempfile import SpooledTemporaryFile
from typing import Any, NamedTuple

import numpy as np

from pfflint.arrays import Integers, first_of, lookup
from pfflint.errors import using_scratch
from pfflint.genomes.doubts import EVIDENCE
from pfflint.model.batch import Batch
from pfflint.source.replace import discard
from pfflint.wording import printable

HEADER = (
    *("#sequence", "start", "end", "organism", "file", "line", "region", "type"),
    *("reference_sequence", "reference_start", "reference_end", "identity", "evidence", "rules"),
)
_IN_MEMORY_BYTES = 1 << 20


class Listed(NamedTuple):
    """The ranges of one block. Their lines lack the last column, since findings may still come."""

    text: str
    line: Integers
    organism: Integers
    slot: Integers
    omitted: int
    """How many rows have a range that could not be listed."""


class Marks(NamedTuple):
    """Where a rule found something. Without a slot it is at an organism's cell, and without that, the row."""

    rule: str
    is_error: bool
    line: Integers
    organism: Integers
    slot: Integers
    is_reported: Integers


def as_text(name: str) -> str:
    """A spreadsheet would run what starts like a formula, and take a quote for the start of a field."""
    return "'" * (name[:1] in '=+-@"' and len(name) > 1) + printable(name)


def listed_ranges(batch: Batch) -> Listed:
    table, ranges = batch.table, batch.table.ranges
    chosen = np.flatnonzero(ranges.usable & ranges.is_counted)
    pairs = zip(ranges.places, ranges.contigs, strict=True)
    sequences = [as_text(contig.name if contig else place.sequence) for place, contig in pairs]
    organisms = [as_text(place.organism.name) for place in ranges.places]
    regions, region_index = _regions(batch, chosen, sequences)
    columns = ranges.place_index[chosen], ranges.start[chosen], ranges.end[chosen], region_index
    verdicts = _identities(batch)[chosen] + np.array([*EVIDENCE, "."], object)[table.evidence.verdict[chosen]]
    lines = zip(*(each.tolist() for each in (*columns, verdicts)), strict=True)
    text = "".join(
        f"{sequences[place]}\t{start}\t{end}\t{organisms[place]}\t{regions[region]}\t{verdict}\n"
        for place, start, end, region, verdict in lines
    )
    is_whole = ~table.has_syntax_error & (table.count(ranges.row_index[~ranges.usable]) == 0)
    marks = ranges.line_number[chosen], ranges.organism_index[chosen], ranges.slot[chosen]
    return Listed(text, *marks, batch.row_count - int(is_whole.sum()))


def _regions(batch: Batch, chosen: Integers, sequences: list[str]) -> tuple[list[str], Integers]:
    """For each region, its columns from `file` to `reference_end`, and for each range, its region."""
    table, ranges, fixed = batch.table, batch.table.ranges, batch.table.fixed
    # In a collapsed row, each record is a region. The fixed columns count for the first that uses them.
    record = np.zeros(len(ranges.item), np.int64)
    if batch.header.dialect == "bed":
        record[ranges.of_item] = table.items.index
        has_triple = first_of(table.records.row, table.records.triple >= 0, fixed.size)
        is_fixed = ~ranges.is_item
        rows = ranges.row_index[is_fixed]
        record[is_fixed] = has_triple[rows] - np.searchsorted(table.records.row, rows)
    _, firsts, index = np.unique(
        (ranges.row_index << 32 | record)[chosen], return_index=True, return_inverse=True
    )
    firsts = chosen[firsts]
    rows, anchors = ranges.row_index[firsts], table.reference_range[ranges.row_index[firsts]]
    anchors[lookup(ranges.region, anchors, -1) != ranges.region[firsts]] = -1
    columns = (each[anchors].tolist() for each in (ranges.place_index, ranges.start, ranges.end))
    places = [
        f"{sequences[place]}\t{start}\t{end}" if anchor >= 0 else ".\t.\t."
        for anchor, place, start, end in zip(anchors.tolist(), *columns, strict=True)
    ]
    types = [as_text(each.type or each.label) if each else "." for each in fixed.types]
    names = table.text.pieces(
        *(each[rows, fixed.type_column] for each in (table.text.starts, table.text.ends))
    )
    path, regions = as_text(batch.file.path), []
    facts = (each.tolist() for each in (table.line_number[rows], fixed.type_index[rows], record[firsts]))
    for name, place, line, kind, nth in zip(names, places, *facts, strict=True):
        if not (type := fixed.types[kind]) or batch.header.dialect == "ann":
            name = "."
        elif type.numbers:
            name = f"{type.label}{type.numbers[nth]}"
        regions.append(f"{path}\t{line}\t{as_text(name)}\t{types[kind]}\t{place}")
    return regions, index


def _identities(batch: Batch) -> Any:
    """For each range, as text with a tab: the share of `=` among the `=` and X of its first CIGAR."""
    alignments = batch.table.alignments
    paired = alignments.equal_bases + alignments.unequal_bases
    shares = np.full(len(batch.table.ranges.item), -1)
    # Rounded down, so that only a CIGAR without X has 1.
    of_cigars = np.where(paired > 0, alignments.equal_bases / np.maximum(paired, 1) * 10_000 + 1e-9, -1)
    shares[alignments.query_index[::-1]] = of_cigars[::-1]
    values, index = np.unique(shares, return_inverse=True)
    return np.array([f"{each / 10_000:.4f}\t" if each >= 0 else ".\t" for each in values.tolist()], object)[
        index
    ]


class RangeTable:
    """The blocks wait in a temporary file until all findings are known."""

    def __init__(self, blocks: list[Listed] | None = None, marks: list[Marks] | None = None) -> None:
        self.marks, self.omitted = marks or [], 0
        self._count = 0
        self._blocks = SpooledTemporaryFile(_IN_MEMORY_BYTES)  # noqa: SIM115
        weakref.finalize(self, discard, self._blocks)
        for each in blocks or ():
            self.add(each)

    def __reduce__(self) -> tuple[Any, ...]:
        return RangeTable, (list(self._read()), self.marks)

    @using_scratch()
    def add(self, block: Listed) -> None:
        pickle.dump(block, self._blocks, protocol=5)
        self._count, self.omitted = self._count + 1, self.omitted + block.omitted

    def texts(self) -> Iterator[str]:
        spans = np.array([(each.line.min(), each.line.max()) for each in self.marks]).reshape(-1, 2)
        for block in (each for each in self._read() if each.text):
            near = np.flatnonzero((spans[:, 1] >= block.line[0]) & (spans[:, 0] <= block.line[-1]))
            yield _with_rules(block, [self.marks[at] for at in near.tolist()])

    def _read(self) -> Iterator[Listed]:
        self._blocks.seek(0)
        return (pickle.load(self._blocks) for _ in range(self._count))


def _with_rules(block: Listed, marks: list[Marks]) -> str:
    if not marks:
        return block.text.replace("\n", "\t.\n")
    rules = np.full(len(block.line), "", object)
    for rule in sorted({each.rule for each in marks}):
        line, organism, slot = np.hstack(
            [np.array(each[2:5], np.int64) for each in marks if each.rule == rule]
        )
        has_slot, has_organism = slot >= 0, (slot < 0) & (organism >= 0)
        is_marked = np.isin(block.line, line[~has_slot & ~has_organism])
        is_marked |= _are_among(block.line, block.organism, line[has_organism], organism[has_organism])
        is_marked |= _are_among(block.line, block.slot, line[has_slot], slot[has_slot])
        rules[is_marked] += f",{rule}"
    lines = zip(block.text.split("\n"), rules.tolist(), strict=False)
    return "".join(f"{text}\t{names[1:] or '.'}\n" for text, names in lines)


def _are_among(lines: Integers, values: Integers, their_lines: Integers, their_values: Integers) -> Any:
    known, numbers = np.unique(np.append(values, their_values), return_inverse=True)
    keys = np.append(lines, their_lines) * len(known) + numbers
    return np.isin(keys[: len(lines)], keys[len(lines) :])
