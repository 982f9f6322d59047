"""Say what stands at a position in a row."""

from pfflint.model.alignments import Alignment
from pfflint.model.batch import read_row
from pfflint.model.ranges import Range
from pfflint.model.rows import Row
from pfflint.source.spans import Line
from pfflint.syntax.file import File
from pfflint.wording import counted, printable, short


def describe_position(file: File, line: Line, offset: int) -> str | None:
    """Name the column at an offset of a line, and describe any range there. None if the line is no row."""
    header = file.header
    column = line.text.count("\t", 0, offset)
    if not header or not header.columns or column >= len(header.names):
        return None
    row = read_row(file, line)
    if not row:
        return None
    noun = "Sample" if column >= header.fixed_count else "Column"
    lines = [f"{noun}: {short(header.column_name(column))}"]
    if hovered := _find_range_at(row, offset):
        lines.append(_describe_range(hovered))
        lines += [_describe_alignment(alignment) for alignment in hovered.alignments]
    return "\n".join(map(printable, lines))


def _find_range_at(row: Row, offset: int) -> Range | None:
    """Find the usable range that an offset lies in, or in whose alignments it lies."""
    for candidate in row.ranges:
        last_span = candidate.alignments[-1].span if candidate.alignments else candidate.span
        if candidate.span.start <= offset <= last_span.end and candidate.usable:
            return candidate
    return None


def _describe_range(hovered: Range) -> str:
    facts = counted(hovered.length, "base")
    if hovered.inverted:
        facts += ", inverted"
    return f"Range: {hovered} of {short(hovered.organism.name)}, {facts} ({hovered.row.file.convention})"


def _describe_alignment(alignment: Alignment) -> str:
    target = f" ({short(alignment.target.organism.name)})" if alignment.target else ""
    query_length = counted(alignment.query_length, "base")
    target_length = counted(alignment.target_length, "base")
    return f"CIGAR: covers {query_length} of this range, and {target_length} of its target{target}"
