"""Say what stands at a place in a row."""

from pfflint.model.alignments import Alignment
from pfflint.model.batch import read_row
from pfflint.model.ranges import Range
from pfflint.source.spans import Line
from pfflint.syntax.file import File
from pfflint.wording import counted, printable, short


def describe(file: File, line: Line, offset: int) -> str | None:
    header = file.header
    column = line.text.count("\t", 0, offset)
    if not header or not header.columns or column >= len(header.names) or not (row := read_row(file, line)):
        return None
    what = "Sample" if column >= header.fixed_count else "Column"
    lines = [f"{what}: {short(header.column_name(column))}"]
    for each in row.ranges:
        last = each.alignments[-1].span if each.alignments else each.span
        if each.span.start <= offset <= last.end and each.usable:
            lines += [_range_words(each), *map(_alignment_words, each.alignments)]
            break
    return "\n".join(map(printable, lines))


def _range_words(each: Range) -> str:
    length = counted(each.length, "base") + ", inverted" * each.inverted
    return f"Range: {each} of {short(each.organism.name)}, {length} ({each.row.file.convention})"


def _alignment_words(alignment: Alignment) -> str:
    target = f" ({short(alignment.target.organism.name)})" if alignment.target else ""
    query_length = counted(alignment.query_length, "base")
    target_length = counted(alignment.target_length, "base")
    return f"CIGAR: {query_length} of the query, {target_length} of the target{target}"
