"""Settle, on the start of a file, what must hold for all of it."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

from pfflint.arrays import zipped
from pfflint.coordinates import Convention
from pfflint.engine.plan import Plan
from pfflint.evidence.labels import find_labels, genomes_of, relabelled
from pfflint.model.batch import Batch
from pfflint.source import encoding
from pfflint.source.kinds import kind_by_content, not_data_of
from pfflint.source.reader import START_CHARACTERS, Block, Reader, first_blocks
from pfflint.source.spans import Line
from pfflint.syntax.file import File
from pfflint.syntax.header import (
    LINES_SEARCHED,
    Header,
    find_header,
    find_misdelimited,
)
from pfflint.syntax.lines import classify

_ROWS, _LINES = 1000, 1 << 20
_CHARACTERS = 8_000_000
_FEW_ROWS, _FEW_CHARACTERS = 9, 50_000
_ROWS_FOR_LABELS = 30
_CHARACTERS_FOR_LABELS = 100_000_000
# Below this many blocks, starting workers would cost more than it saves.
_LARGE = 2


class Opened(NamedTuple):
    file: File
    blocks: Iterator[Block]
    """The whole file, from its first line."""
    is_large: bool


def open_file(reader: Reader, plan: Plan) -> Opened:
    file = File(plan.name, plan.kind, plan.settings, plan.settings.coordinates or Convention.ONE_CLOSED)
    file.rules, file.genome_problems = frozenset(plan.severities), plan.genome_problems
    ahead = first_blocks(reader.blocks)
    start = "".join(block.text for block in ahead)
    file.kind = kind_by_content(plan.name, plan.kind, start)
    lines, rows = _look_ahead(file, _remembered(reader.blocks, ahead))
    while len(ahead) < _LARGE and (block := next(reader.blocks, None)):
        ahead.append(block)
    file.encoding, file.compression = reader.encoding, reader.compression
    file.line_end = next(ahead[0].lines_with_ends())[1] or "\n" if ahead else "\n"
    if file.encoding == encoding.UTF8 and any(encoding.find_undecodable(line.text) >= 0 for line in lines):
        file.encoding = encoding.WINDOWS_1252
        for each in lines, rows:
            each[:] = [Line(at, encoding.as_windows_1252(text)) for at, text in each]
    is_large = len(ahead) >= _LARGE
    if not reader.interruption and (start.strip() or len(start) < START_CHARACTERS):
        file.not_data = not_data_of(start)
    if file.kind == "pff":
        _settle(file, lines, rows, plan)
    return Opened(file, decoded(chain(_drained(ahead), reader.blocks), file), is_large)


def decoded(blocks: Iterator[Block], file: File) -> Iterator[Block]:
    """A reader's blocks, in the encoding that the look-ahead settled on."""
    if file.encoding != encoding.WINDOWS_1252:
        return blocks
    return (Block(first_line, *map(encoding.as_windows_1252, texts)) for first_line, *texts in blocks)


def _remembered(blocks: Iterator[Block], ahead: list[Block]) -> Iterator[Line]:
    yield from (line for block in list(ahead) for line in block.lines())
    for block in blocks:
        ahead.append(block)
        yield from block.lines()


def _drained(blocks: list[Block]) -> Iterator[Block]:
    while blocks:
        yield blocks.pop(0)


def _look_ahead(file: File, lines: Iterator[Line]) -> tuple[list[Line], list[Line]]:
    """The first lines, and the rows among them. Labels may need more rows, which come on top."""
    taken: list[Line] = []
    rows: list[Line] = []
    header: Header | None = None
    others = size = 0
    for line in lines:
        if size < _CHARACTERS:
            taken.append(line)
        size += len(line.text) + 1
        if header:
            rows += [line] * isinstance(classify(line, file, header), str)
        elif line.number > LINES_SEARCHED:
            others += 1
        elif "\t" in line.text:
            header = find_header([line])
        has_evidence = header and (header.dialect == "psf" or file.settings.genomes)
        limit = _CHARACTERS_FOR_LABELS if has_evidence and len(rows) < _ROWS_FOR_LABELS else _CHARACTERS
        if len(rows) + others >= _ROWS or size >= limit or line.number >= _LINES:
            break
    return taken, rows


def _settle(file: File, lines: list[Line], rows: list[Line], plan: Plan) -> None:
    header = find_header(lines[:LINES_SEARCHED])
    if not header:
        file.opening = lines[:LINES_SEARCHED]
        file.misdelimited_header = find_misdelimited(file.opening)
        return
    _adopt(file, header)
    file.above_header = lines[: header.line.number - 1]
    if header.dialect == "ann" and header.columns and not (header.reference and file.settings.coordinates):
        _infer_from_cigars(file, header, Batch(file, lines))
    elif header.columns and not file.settings.coordinates and any("," in line.text for line in rows):
        # A few rows show that nearly every file is sound, so only the others are asked in full.
        few = [line for line in rows[:_FEW_ROWS] if len(line.text) < _FEW_CHARACTERS] or rows[:1]
        file.seems_half_open = all(not _voted(Batch(file, some)).closed for some in (few, rows))
    assert file.header
    file.writes_empty_cells = _writes_empty_cells(header, rows)
    file.header.labels = find_labels(file, file.header, rows)
    if plan.may_relabel and any(label.is_wrong for label in file.header.labels):
        file.as_labelled = replace(file)
        _adopt(file, relabelled(file.header))


def _writes_empty_cells(header: Header, rows: list[Line]) -> bool:
    cells = ("\t" + row.text.split("\t", header.fixed_count)[-1] + "\t" for row in rows)
    marks = {mark for text in cells for mark in ("\t\t", "\t.\t") if mark in text}
    return marks == {"\t\t"} and header.dialect != "bed" and not header.padding


def _adopt(file: File, header: Header) -> None:
    file.header = header
    file.genomes = genomes_of(file, header)
    for genome in file.genomes.values():
        genome.open()  # If that fails, it is the file's problem and no rule's.


def _infer_from_cigars(file: File, header: Header, batch: Batch) -> None:
    """In `ann`, they tell the convention, and whether the first organism is the reference."""
    ranges, alignments = batch.table.ranges, batch.table.alignments
    query = alignments.query_index
    if not file.settings.coordinates:
        file.convention = _voted(batch)
    needs_reference = alignments.target_is_faulty & ~alignments.names_target & (ranges.column[query] > 1)
    if not header.reference and needs_reference.any():
        _adopt(file, header.with_first_as_reference())


def _voted(batch: Batch) -> Convention:
    ranges, alignments = batch.table.ranges, batch.table.alignments
    query = alignments.query_index
    votes = ranges.first[query], ranges.last[query], alignments.query_length
    return Convention.detect(zipped(*(each[ranges.has_end[query]] for each in votes)))
