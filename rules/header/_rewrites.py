"""Changes that the header's fixes make to every line. None calls the fix off."""

from pfflint import Header, OddLine, Row, Span


def with_column_first(column: int, width: int, subject: Header | Row | OddLine) -> str | None:
    if isinstance(subject, OddLine) and subject.kind in ("field-count", "misdelimited"):
        return None  # Nobody can tell which of its cells is whose.
    fields = subject.line.text.split("\t", width)
    fields.insert(1, fields.pop(column))
    return "\t".join(fields)


def with_reference_renamed(column: int, name: str, subject: Header | Row | OddLine) -> str | None:
    text = subject.line.text
    if isinstance(subject, Header) or (isinstance(subject, OddLine) and subject.kind == "same-header"):
        fields = text.split("\t")
        fields[column] = fields[column].replace(name, "ref", 1)
        return "\t".join(fields)
    in_cells = "".join(name.split())
    if isinstance(subject, OddLine):
        return None if f"{in_cells}:" in text else text
    spans = _mentions(subject, in_cells)
    if any(f"{in_cells}:" in rejected.text for rejected in subject.rejected):
        return None
    for span in sorted(spans, reverse=True):
        text = f"{text[: span.start]}ref{text[span.end :]}"
    return text


def _mentions(row: Row, organism: str) -> list[Span]:
    prefixes = [each.name_span(0, len(organism)) for each in row.ranges if each.name.prefix == organism]
    return prefixes + [
        each.target_organism_span for each in row.alignments if each.target_organism == organism
    ]


def with_samples_sorted(names: dict[int, str], subject: Header | Row | OddLine) -> str | None:
    """`names` has the new name of each column."""
    fields = subject.line.text.split("\t")
    if isinstance(subject, OddLine) and subject.kind != "same-header":
        return None
    cells = dict(enumerate(fields)) if isinstance(subject, Row) else names
    for column, source in zip(names, sorted(names, key=names.__getitem__), strict=True):
        fields[column] = cells[source]
    return "\t".join(fields)
