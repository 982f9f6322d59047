"""PFF011: legal `psf` that msyd's own reader gets wrong."""

import re
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from pfflint import Batch, Edit, Finding, Fix, Header, Item, OddLine, Range, Row, Span, rule
from pfflint.arrays import Flags, Integers
from pfflint.wording import quote, short

from ._edits import replace_spans

_INNER_WHITESPACE = re.compile(r'(?<=[^\s"])\s+(?=[^\s"])')
# A name, a start and an end.
_FIELDS_PER_RANGE = 3
# msyd reads a locus as [sample:]sequence:haplotype:coordinates, and fails on more parts than that.
_MOST_LOCUS_PARTS = 4
_REFERENCE_PREFIX = "ref:"


class _Prefix(NamedTuple):
    """A sample's name before one of its own sequences, as in `A:chr1`."""

    organism: str
    sequence: str
    span: Span
    """The sample's name with its colon."""
    whole: Span
    """The locus or the field that it starts."""
    is_proven: bool
    """Only a genome shows that the sequence is not really named `A:chr1`."""
    is_in_cell: bool


@rule("PFF011", "warning", when=lambda file: file.layout.is_from_msyd_030)
def msyd_misread(batch: Batch) -> Iterator[Finding]:
    """The file is valid, but msyd itself would fail on it or read it wrongly.

    This matters if you pass a `psf` file back to msyd 0.30. msyd takes the first line for the header,
    splits each line at any whitespace, and splits each range at its colons.

    The rule therefore reports five things: a blank line above the header, an empty field before a
    filled one, whitespace inside a field, a sample's name before its own sequence (as in `A:Chr1`), and
    a colon in a sequence's name. Each kind is reported once. The first four have a fix, which changes
    the whole file. A sequence with a colon must be renamed by hand.

    Bad:
        #CHR⇥START⇥END⇥ANN⇥REP⇥RCHR⇥RSTART⇥REND⇥A⇥B
        Chr1⇥1⇥10⇥MERASYN1⇥ref⇥.⇥.⇥.⇥⇥Chr1:1-10

    Good:
        #CHR⇥START⇥END⇥ANN⇥REP⇥RCHR⇥RSTART⇥REND⇥A⇥B
        Chr1⇥1⇥10⇥MERASYN1⇥ref⇥.⇥.⇥.⇥.⇥Chr1:1-10
    """
    oddly_named = _find_oddly_named_ranges(batch)
    findings_by_kind = (
        _report_blank_lines(batch),
        _report_empty_fields(batch),
        _report_whitespace(batch),
        _report_prefixes(batch, oddly_named),
        _report_colons(batch, oddly_named),
    )
    for findings in findings_by_kind:
        if first_finding := next(findings, None):
            yield first_finding


def _report_blank_lines(batch: Batch) -> Iterator[Finding]:
    blank_lines = [line.span() for line in batch.file.above_header if not line.text.strip()]
    is_first_batch = not batch.line_above.number
    if blank_lines and is_first_batch:
        fix = Fix("Delete the blank lines above the header", [Edit(span, None) for span in blank_lines])
        message = "msyd would take this blank line for the header"
        yield Finding(
            blank_lines[0],
            message,
            "Delete the blank lines, so that the file starts with its header.",
            fix,
            once="blank line",
        )


def _report_empty_fields(batch: Batch) -> Iterator[Finding]:
    header = batch.header
    rows = batch.columns(Row)
    for index in np.flatnonzero(rows.has_gap).tolist():
        row = rows[index]
        for column in _find_columns_to_dot(row):
            # An empty coordinate is a syntax error already.
            is_coordinate = column < header.fixed_count and column not in header.layout.range_columns
            if not is_coordinate:
                yield _describe_empty_field(row, column)


def _describe_empty_field(row: Row, column: int) -> Finding:
    header = row.header
    next_filled = next(later for later in range(column, len(header.names)) if row.field(later).text)
    return Finding(
        _span_with_whitespace(row, column),
        f"msyd would skip this empty field, and read the field of {short(header.column_name(next_filled))} "
        f"as that of {short(header.column_name(column).lstrip('#'))}",
        "Write a dot (.) in every empty field. Otherwise msyd shifts all later fields to the left.",
        Fix("Write a dot in each empty field", rewrite=_write_dots),
        once="empty field",
    )


def _write_dots(subject: Header | Row | OddLine) -> str:
    if not isinstance(subject, Row):
        return subject.line.text
    spans = [_span_with_whitespace(subject, column) for column in _find_columns_to_dot(subject)]
    return replace_spans(subject.line.text, spans, ".")


def _find_columns_to_dot(row: Row) -> list[int]:
    """List the empty fields that may hold a dot, and have a filled one to their right."""
    if not row.has_gap:
        return []
    texts = [row.field(column).text for column in range(len(row.header.names))]
    last_filled = max((column for column, text in enumerate(texts) if text), default=0)
    candidates = []
    for name_column in row.header.layout.range_columns:
        range_columns = range(name_column, name_column + _FIELDS_PER_RANGE)
        # A dot for a coordinate would hide that it was lost, unless the whole range is absent.
        is_range_absent = all(texts[column] in ("", ".") for column in range_columns)
        candidates += list(range_columns) if is_range_absent else [name_column]
    candidates += range(row.header.fixed_count, last_filled)
    return [column for column in candidates if column < last_filled and not texts[column]]


def _span_with_whitespace(row: Row, column: int) -> Span:
    field = row.field(column)
    return row.line.span(field.offset, field.offset + len(field.written))


def _report_whitespace(batch: Batch) -> Iterator[Finding]:
    message = "msyd would split this field at the whitespace, and read its second part as the next field"
    fix = Fix("Delete the whitespace inside fields", rewrite=_delete_inner_whitespace)
    for row in batch.tidied_rows:
        for span in _find_inner_whitespace(row):
            yield Finding(span, message, "Delete the whitespace inside all fields.", fix, once="whitespace")


def _delete_inner_whitespace(subject: Header | Row | OddLine) -> str:
    if not isinstance(subject, Row):
        return subject.line.text
    return replace_spans(subject.line.text, _find_inner_whitespace(subject), "")


def _find_inner_whitespace(row: Row) -> Iterator[Span]:
    """Yield the whitespace inside a row's names and cells that may be deleted.

    A field with a syntax error may be two that lost their tab, so it is left alone. So is a sample's name as
    the header spells it, since `header-organism-name` says to change both.
    """
    header = row.header
    names_with_whitespace = [sample.name for sample in header.columns if len(sample.name.split()) > 1]
    broken_columns = {rejected.column for rejected in row.rejected}
    name_columns = [header.layout.column_of(name) for name in ("CHR", "REP", "RCHR")]
    for column in (*name_columns, *range(header.fixed_count, len(header.names))):
        if column in broken_columns:
            continue
        field = row.field(column)
        start = _skip_leading_name(field.written, names_with_whitespace)
        for whitespace in _INNER_WHITESPACE.finditer(field.written, start):
            yield row.line.span(field.offset + whitespace.start(), field.offset + whitespace.end())


def _skip_leading_name(written: str, names: list[str]) -> int:
    """Return where one of these names ends, if it is the whole field or its prefix. Otherwise return 0."""
    text = written.strip()
    for name in names:
        if text == name or text.startswith(f"{name}:"):
            return written.find(name) + len(name)
    return 0


def _find_oddly_named_ranges(batch: Batch) -> list[int]:
    """List the first range with each name that has a prefix or a colon. It stands for all others.

    A name's first use in the fixed columns and its first use in a cell are both listed.
    """
    odd_places = [
        index
        for index, place in enumerate(batch.places)
        if (place.prefix or ":" in place.sequence) and not place.is_unfit
    ]
    if not odd_places:
        return []
    ranges = batch.columns(Range)
    has_odd_name = np.isin(ranges.place_index, odd_places)
    in_fixed_columns = _find_first_uses(ranges.place_index, has_odd_name & ~ranges.is_item)
    in_cells = _find_first_uses(ranges.place_index, has_odd_name & ranges.is_item)
    return sorted(in_fixed_columns + in_cells)


def _find_first_uses(values: Integers, is_wanted: Flags) -> list[int]:
    """List, for each value among the wanted entries, the first of them that has it."""
    wanted = np.flatnonzero(is_wanted)
    _, firsts = np.unique(values[wanted], return_index=True)
    return list(wanted[firsts].tolist())


def _report_prefixes(batch: Batch, oddly_named: list[int]) -> Iterator[Finding]:
    rows = batch.columns(Row)
    ranges = batch.columns(Range)
    row_indices = {ranges.row_index.item(index) for index in oddly_named}
    prefixed = [index for index, name in enumerate(batch.chromosomes) if name.startswith(_REFERENCE_PREFIX)]
    if prefixed:
        row_indices.update(_find_first_uses(rows.chromosome_index, np.isin(rows.chromosome_index, prefixed)))
    for index in sorted(row_indices):
        for prefix in _find_prefixes(rows[index]):
            yield _describe_prefix(prefix)


def _describe_prefix(prefix: _Prefix) -> Finding:
    reading = prefix.organism if prefix.is_in_cell else f"{prefix.organism}:{prefix.sequence}"
    message = f"msyd would read {quote(reading)} as the sequence, and not {quote(prefix.sequence)}"
    help = "Leave out the sample's name before the sequence. The column already says whose it is."
    rewrite = partial(_drop_prefixes, only_proven=prefix.is_proven)
    fix = Fix("Delete the sample's name before each of its sequences", safe=prefix.is_proven, rewrite=rewrite)
    return Finding(prefix.whole, message, help, fix, once="prefix")


def _drop_prefixes(subject: Header | Row | OddLine, only_proven: bool) -> str:
    if not isinstance(subject, Row):
        return subject.line.text
    spans = [prefix.span for prefix in _find_prefixes(subject) if prefix.is_proven or not only_proven]
    return replace_spans(subject.line.text, spans, "")


def _find_prefixes(row: Row) -> Iterator[_Prefix]:
    """Yield, from left to right, each prefix that only repeats whose sequence it is."""
    if prefix := _find_placeholder_prefix(row):
        yield prefix
    for member in row.ranges:
        organism = member.name.prefix
        is_plain = not (
            member.haplotype or member.is_foreign or member.name_is_unfit or ":" in member.sequence
        )
        if organism and is_plain:
            yield _Prefix(
                organism,
                member.sequence,
                span=member.name_span(0, len(f"{organism}:")),
                whole=member.span if member.is_item else member.identifier_span,
                is_proven=bool(member.contig),
                is_in_cell=member.is_item,
            )


def _find_placeholder_prefix(row: Row) -> _Prefix | None:
    """Find `ref:` in a CHR that is no range's, and only keeps the file sorted. It must match the others."""
    organism, _, sequence = (row.chromosome or "").partition(":")
    if organism != "ref" or not sequence or ":" in sequence:
        return None
    is_part_of_a_range = any(member.slot == 0 for member in row.ranges)
    if is_part_of_a_range:
        return None
    reference = row.header.reference
    genome = row.file.genomes.get(reference) if reference else None
    is_real_name = genome is not None and genome.length(f"{_REFERENCE_PREFIX}{sequence}") is not None
    if is_real_name:
        return None
    field = row.field(row.header.layout.column_of("CHR"))
    return _Prefix(
        organism,
        sequence,
        span=field.span(0, len(_REFERENCE_PREFIX)),
        whole=field.span(),
        is_proven=genome is not None and genome.length(sequence) is not None,
        is_in_cell=False,
    )


def _report_colons(batch: Batch, oddly_named: list[int]) -> Iterator[Finding]:
    ranges = batch.columns(Range)
    for index in oddly_named:
        item = ranges[index]
        if isinstance(item, Item) and ":" in item.sequence:
            yield _describe_colon(item)


def _describe_colon(item: Item) -> Finding:
    parts = "".join(item.span.text.split()).split(":")
    if len(parts) > _MOST_LOCUS_PARTS:
        outcome = "fail"
    else:
        *_, sequence, _haplotype, _coordinates = parts
        outcome = f"read the sequence as {quote(sequence)}"
    message = f"msyd would split the name {quote(item.sequence)} at its colon, and {outcome}"
    help = "If msyd is to read this file, rename such sequences without a colon, here and in the assemblies."
    return Finding(item.span, message, help, once="colon")
