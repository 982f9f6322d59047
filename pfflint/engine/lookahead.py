"""Settle, on the start of a file, what must hold for all of it."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice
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
from pfflint.syntax.header import LINES_SEARCHED, Header, find_header, find_misdelimited
from pfflint.syntax.lines import classify

_MOST_ROWS = 1000
_MOST_LINES = 1 << 20
_MOST_CHARACTERS = 8_000_000
# Long rows may take more characters, until there are enough of them to prove the labels.
_ROWS_FOR_LABELS = 30
_CHARACTERS_FOR_LABELS = 100_000_000
_FEW_ROWS = 9
_FEW_CHARACTERS = 50_000
# Below this many blocks, starting workers would cost more than it saves.
_BLOCKS_FOR_WORKERS = 2


class OpenFile(NamedTuple):
    """A file whose start has been looked at, and which is now to be read."""

    file: File
    blocks: Iterator[Block]
    """The whole file, from its first line."""
    is_large: bool
    reader: Reader
    """Once the blocks are used up, it says whether they ended early."""


class _OpeningLines(NamedTuple):
    """The start of a file."""

    lines: list[Line]
    rows: list[Line]
    """Those of the lines that are rows, and more if the labels need them."""


def open_file(reader: Reader, plan: Plan) -> OpenFile:
    """Read the start of a file, and work out its encoding, its header, its convention and its labels."""
    blocks_read = first_blocks(reader.blocks)
    start = "".join(block.text for block in blocks_read)
    file = File(
        path=plan.name,
        kind=kind_by_content(plan.name, plan.kind, start),
        settings=plan.settings,
        convention=plan.settings.coordinates or Convention.ONE_CLOSED,
        rules=frozenset(plan.severities),
        genome_problems=plan.genome_problems,
    )
    start_of_file = _read_opening(file, _lines_keeping_blocks(reader.blocks, blocks_read))
    if len(blocks_read) < _BLOCKS_FOR_WORKERS:
        blocks_read += islice(reader.blocks, _BLOCKS_FOR_WORKERS - len(blocks_read))

    file = replace(file, encoding=reader.encoding, compression=reader.compression)
    if blocks_read:
        _, line_end = next(blocks_read[0].lines_with_ends())
        file = replace(file, line_end=line_end or "\n")
    is_undecodable = any(encoding.find_undecodable(line.text) >= 0 for line in start_of_file.lines)
    if file.encoding == encoding.UTF8 and is_undecodable:
        file = replace(file, encoding=encoding.WINDOWS_1252)
        start_of_file = _OpeningLines(
            _as_windows_1252(start_of_file.lines), _as_windows_1252(start_of_file.rows)
        )
    if not reader.interruption and (start.strip() or len(start) < START_CHARACTERS):
        file = replace(file, not_data=not_data_of(start))
    if file.kind == "pff":
        file = _infer_file_properties(file, start_of_file, plan)

    is_large = len(blocks_read) >= _BLOCKS_FOR_WORKERS
    return OpenFile(file, decoded(chain(_drain(blocks_read), reader.blocks), file), is_large, reader)


def decoded(blocks: Iterator[Block], file: File) -> Iterator[Block]:
    """Give a reader's blocks in the encoding that the look-ahead settled on."""
    if file.encoding != encoding.WINDOWS_1252:
        return blocks
    return (Block(first_line, *map(encoding.as_windows_1252, texts)) for first_line, *texts in blocks)


def _as_windows_1252(lines: list[Line]) -> list[Line]:
    return [Line(number, encoding.as_windows_1252(text)) for number, text in lines]


def _lines_keeping_blocks(blocks: Iterator[Block], blocks_read: list[Block]) -> Iterator[Line]:
    """Yield the lines of `blocks_read`, and then those of further blocks, which are added to it."""
    for block in list(blocks_read):
        yield from block.lines()
    for block in blocks:
        blocks_read.append(block)
        yield from block.lines()


def _drain(blocks: list[Block]) -> Iterator[Block]:
    """Yield the blocks, and let go of each."""
    while blocks:
        yield blocks.pop(0)


def _read_opening(file: File, lines: Iterator[Line]) -> _OpeningLines:
    """Read lines until there are enough rows to judge by, or so much text that more would cost too much."""
    start_of_file = _OpeningLines([], [])
    header: Header | None = None
    lines_without_header = 0
    size = 0
    for line in lines:
        if size < _MOST_CHARACTERS:
            start_of_file.lines.append(line)
        size += len(line.text) + 1
        if header:
            if isinstance(classify(line, file, header), str):
                start_of_file.rows.append(line)
        elif line.number > LINES_SEARCHED:
            lines_without_header += 1
        elif "\t" in line.text:
            header = find_header([line])

        may_prove_labels = header and (header.layout.has_representative_columns or file.settings.genomes)
        needs_more_rows = may_prove_labels and len(start_of_file.rows) < _ROWS_FOR_LABELS
        if size >= (_CHARACTERS_FOR_LABELS if needs_more_rows else _MOST_CHARACTERS):
            break
        if len(start_of_file.rows) + lines_without_header >= _MOST_ROWS or line.number >= _MOST_LINES:
            break
    return start_of_file


def _infer_file_properties(file: File, start_of_file: _OpeningLines, plan: Plan) -> File:
    """Return the file with its header, and with what its first rows show."""
    opening = start_of_file.lines[:LINES_SEARCHED]
    header = find_header(opening)
    if not header:
        return replace(file, opening=opening, misdelimited_header=find_misdelimited(opening))
    file = replace(
        _with_header(file, header),
        above_header=start_of_file.lines[: header.line.number - 1],
        writes_empty_cells=_writes_empty_cells(header, start_of_file.rows),
        wants_syri=plan.needs_syri and header.layout.has_positions and bool(file.settings.syri),
    )
    if header.columns and header.layout.convention_varies:
        file = _infer_from_cigars(file, header, start_of_file.lines)
    elif header.columns and not file.settings.coordinates:
        file = replace(file, seems_half_open=_seems_half_open(file, start_of_file.rows))

    assert file.header
    file.header.labels = find_labels(file, file.header, start_of_file.rows)
    if plan.may_relabel and any(label.is_wrong for label in file.header.labels):
        return replace(_with_header(file, relabelled(file.header)), as_labelled=file)
    return file


def _with_header(file: File, header: Header) -> File:
    genomes = genomes_of(file, header)
    for genome in genomes.values():
        genome.open()  # If that fails, it is the file's problem and no rule's.
    return replace(file, header=header, genomes=genomes)


def _writes_empty_cells(header: Header, rows: list[Line]) -> bool:
    """Say whether the file marks an absent range by an empty cell, and never by a dot."""
    if header.layout.has_collapsed_rows or header.padding:
        return False
    all_cells = ["\t" + row.text.split("\t", header.fixed_count)[-1] + "\t" for row in rows]
    return any("\t\t" in cells for cells in all_cells) and not any("\t.\t" in cells for cells in all_cells)


def _infer_from_cigars(file: File, header: Header, lines: list[Line]) -> File:
    """Let the CIGARs of `ann` tell the convention, and whether the first organism is the reference."""
    if header.reference and file.settings.coordinates:
        return file
    batch = Batch(file, lines)
    ranges = batch.table.ranges
    alignments = batch.table.alignments
    is_after_first_column = ranges.column[alignments.query_index] > header.fixed_count
    needs_reference = alignments.target_is_faulty & ~alignments.names_target & is_after_first_column
    if not file.settings.coordinates:
        file = replace(file, convention=_vote_on_convention(batch))
    if not header.reference and needs_reference.any():
        file = _with_header(file, header.with_first_as_reference())
    return file


def _seems_half_open(file: File, rows: list[Line]) -> bool:
    """Say whether most CIGARs would fit their ranges if those left out their ends."""
    if not any("," in row.text for row in rows):
        return False
    # A few rows show that nearly every file is sound, so only the others are asked in full.
    few_rows = [row for row in rows[:_FEW_ROWS] if len(row.text) < _FEW_CHARACTERS] or rows[:1]
    return all(not _vote_on_convention(Batch(file, asked)).closed for asked in (few_rows, rows))


def _vote_on_convention(batch: Batch) -> Convention:
    ranges = batch.table.ranges
    alignments = batch.table.alignments
    has_end = ranges.has_end[alignments.query_index]
    queries = alignments.query_index[has_end]
    return Convention.detect(
        zipped(ranges.first[queries], ranges.last[queries], alignments.query_length[has_end])
    )
