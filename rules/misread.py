"""Legal `psf` that msyd's own reader gets wrong."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np

from pfflint import Batch, Edit, Finding, Fix, Header, Item, OddLine, Range, Row, Span, rule
from pfflint.arrays import Integers
from pfflint.wording import quote, short

from ._edits import replaced

_INNER_WHITESPACE = re.compile(r'(?<=[^\s"])\s+(?=[^\s"])')


class Prefix(NamedTuple):
    """A sample's name before one of its own sequences."""

    organism: str
    sequence: str
    span: Span  # With its colon.
    whole: Span  # The locus or the field that it starts.
    is_proven: bool  # Only a genome shows that the sequence is not really named `A:chr1`.
    is_in_cell: bool


@rule("PFF011", "warning", when=lambda file: file.layout.is_from_msyd_030)
def msyd_misread(batch: Batch) -> Iterator[Finding]:
    """In `psf`, something is legal, but makes msyd's own reader crash or read other data.

    msyd 0.30 takes the first line for the header, splits each line at any whitespace, and splits a
    locus at its colons. So it trips over an empty field before a filled one, whitespace inside a
    field, a range's own sample as a prefix, a colon in a sequence's name, and a blank line above the
    header. Each kind is reported once, and is fixed in the whole file.

    Bad:
        #CHR⇥START⇥END⇥ANN⇥REP⇥RCHR⇥RSTART⇥REND⇥A⇥B
        Chr1⇥1⇥10⇥MERASYN1⇥ref⇥.⇥.⇥.⇥⇥Chr1:1-10

    Good:
        #CHR⇥START⇥END⇥ANN⇥REP⇥RCHR⇥RSTART⇥REND⇥A⇥B
        Chr1⇥1⇥10⇥MERASYN1⇥ref⇥.⇥.⇥.⇥.⇥Chr1:1-10
    """
    kinds = _blank_lines(batch), _empty_fields(batch), _whitespace(batch), *_names(batch)
    return (finding for findings in kinds if (finding := next(findings, None)))


def _blank_lines(batch: Batch) -> Iterator[Finding]:
    blank = [line.span() for line in batch.file.above_header if not line.text.strip()]
    if blank and not batch.line_above.number:
        fix = Fix("Delete the blank lines above the header", [Edit(span, None) for span in blank])
        message = "msyd would take this blank line for the header"
        yield Finding(blank[0], message, "Let the file start with its header.", fix, once="blank line")


def _empty_fields(batch: Batch) -> Iterator[Finding]:
    rows, name_columns = batch.columns(Row), batch.header.layout.range_columns
    for row in map(rows.__getitem__, np.flatnonzero(rows.has_gap).tolist()):
        # An empty coordinate is a syntax error already.
        for column in (at for at in _gaps(row) if at in name_columns or at >= row.header.fixed_count):
            field, name = row.field(column), short(row.header.column_name(column).lstrip("#"))
            filled = next(at for at in range(column, len(row.header.names)) if row.field(at).text)
            yield Finding(
                row.line.span(field.offset, field.offset + len(field.written)),
                f"msyd would skip this empty field, and read that of {short(row.header.column_name(filled))} "
                f"in the place of {name}",
                "Write . in every empty field, or all later ones move to the left.",
                Fix("Write . in the empty fields", rewrite=_with_dots),
                once="empty field",
            )


def _gaps(row: Row) -> list[int]:
    """The empty fields that may hold a dot, and have a filled one to their right."""
    texts = [row.field(column).text for column in range(len(row.header.names))] if row.has_gap else []
    last = max((column for column, text in enumerate(texts) if text), default=0)
    # A dot for a coordinate would hide that it was lost, unless the name and the other one are absent too.
    name_columns = row.header.layout.range_columns
    triples = (range(at, at + (3 if set(texts[at : at + 3]) <= {"", "."} else 1)) for at in name_columns)
    return [at for at in chain(*triples, range(row.header.fixed_count, last)) if at < last and not texts[at]]


def _whitespace(batch: Batch) -> Iterator[Finding]:
    message = "msyd would split this field at the whitespace, and read its second part as the next field"
    fix = Fix("Delete the whitespace inside fields", rewrite=_without_whitespace)
    for row in batch.tidied_rows:
        for span in _inner_whitespace(row):
            yield Finding(span, message, "Delete the whitespace inside all fields.", fix, once="whitespace")


def _inner_whitespace(row: Row) -> Iterator[Span]:
    """A field with a syntax error may be two that lost their tab, so it is left alone.

    So is a sample's name as the header spells it. `header-organism-name` says to change both.
    """
    spaced = [each.name for each in row.header.columns if len(each.name.split()) > 1]
    broken = {each.column for each in row.rejected}
    name_columns = map(row.header.layout.column_of, ("CHR", "REP", "RCHR"))
    for column in (*name_columns, *range(row.header.fixed_count, len(row.header.names))):
        field = row.field(column)
        name = next((each for each in spaced if f"{field.written.strip()}:".startswith(f"{each}:")), "")
        start = field.written.find(name) + len(name)
        for found in _INNER_WHITESPACE.finditer(field.written, start) if column not in broken else ():
            yield row.line.span(field.offset + found.start(), field.offset + found.end())


def _names(batch: Batch) -> tuple[Iterator[Finding], Iterator[Finding]]:
    """The first use of each name with a colon stands for all others."""
    rows, ranges = batch.columns(Row), batch.columns(Range)
    places = enumerate(batch.places)
    odd = [at for at, each in places if (each.prefix or ":" in each.sequence) and not each.is_unfit]
    prefixed = [at for at, name in enumerate(batch.chromosomes) if name.startswith("ref:")]
    if not odd and not prefixed:
        return iter(()), iter(())
    wanted = [2 * at + is_item for at in odd for is_item in (0, 1)]
    firsts = _first_uses(2 * ranges.place_index + ranges.is_item, wanted)
    suspects = np.union1d(ranges.row_index[firsts], _first_uses(rows.chromosome_index, prefixed))
    items = (each for each in map(ranges.__getitem__, firsts.tolist()) if isinstance(each, Item))
    prefixes = (each for at in suspects.tolist() for each in _own_prefixes(rows[at]))
    return map(_prefix, prefixes), (_colon(item) for item in items if ":" in item.sequence)


def _first_uses(column: Integers, values: list[int]) -> Integers:
    chosen = np.flatnonzero(np.isin(column, values))
    return np.sort(chosen[np.unique(column[chosen], return_index=True)[1]])


def _own_prefixes(row: Row) -> Iterator[Prefix]:
    """From left to right. A CHR that only keeps the file sorted must stay the same as the others."""
    organism, _, sequence = (row.chromosome or "").partition(":")
    if organism == "ref" and sequence and ":" not in sequence and all(each.slot for each in row.ranges):
        genome = row.header.reference and row.file.genomes.get(row.header.reference)
        if not genome or genome.length(f"ref:{sequence}") is None:
            is_proven = bool(genome and genome.length(sequence) is not None)
            field = row.field(row.header.layout.column_of("CHR"))
            yield Prefix("ref", sequence, field.span(0, len("ref:")), field.span(), is_proven, False)
    for each in row.ranges:
        is_plain = not (each.haplotype or each.is_foreign or each.name_is_unfit or ":" in each.sequence)
        if (name := each.name.prefix) and is_plain:
            whole = each.span if each.is_item else each.identifier_span
            span = each.name_span(0, len(name) + 1)
            yield Prefix(name, each.sequence, span, whole, bool(each.contig), each.is_item)


def _prefix(prefix: Prefix) -> Finding:
    read = prefix.organism if prefix.is_in_cell else f"{prefix.organism}:{prefix.sequence}"
    message = f"msyd would read {quote(read)} as the sequence, and not {quote(prefix.sequence)}"
    help = "Leave out the sample's name before the sequence. The column already says whose it is."
    rewrite = partial(_without_prefixes, only_proven=prefix.is_proven)
    fix = Fix("Drop each range's own sample as a prefix", safe=prefix.is_proven, rewrite=rewrite)
    return Finding(prefix.whole, message, help, fix, once="prefix")


def _colon(item: Item) -> Finding:
    parts = "".join(item.span.text.split()).split(":")
    reading = f"read the sequence as {quote(parts[len(parts) - 3])}" if len(parts) <= 4 else "fail"
    message = f"msyd would split the name {quote(item.sequence)} at its colon, and {reading}"
    help = "If msyd is to read this file, rename such sequences without a colon, here and in the assemblies."
    return Finding(item.span, message, help, once="colon")


def _with_dots(subject: Header | Row | OddLine) -> str:
    fields = map(subject.field, _gaps(subject)) if isinstance(subject, Row) else ()
    spans = [subject.line.span(each.offset, each.offset + len(each.written)) for each in fields]
    return replaced(subject.line.text, spans, ".")


def _without_whitespace(subject: Header | Row | OddLine) -> str:
    return replaced(subject.line.text, _inner_whitespace(subject) if isinstance(subject, Row) else (), "")


def _without_prefixes(subject: Header | Row | OddLine, only_proven: bool) -> str:
    prefixes = _own_prefixes(subject) if isinstance(subject, Row) else ()
    return replaced(
        subject.line.text, [each.span for each in prefixes if each.is_proven or not only_proven], ""
    )
