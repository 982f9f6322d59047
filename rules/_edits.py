"""Helpers for the fixes of several rules."""

from collections.abc import Iterable

from pfflint import Edit, Fix, Header, OddLine, Row, Span


def replace_spans(text: str, spans: Iterable[Span], new: str) -> str:
    """Return the line with `new` in the place of each span."""
    return apply_edits(text, (Edit(span, new) for span in spans))


def apply_edits(text: str, edits: Iterable[Edit]) -> str:
    """Make some edits of one line, none of which deletes it or overlaps another."""
    pieces = []
    position = 0
    for span, new in sorted(edits, key=lambda edit: edit.span):
        pieces += [text[position : span.start], new or ""]
        position = span.end
    return "".join([*pieces, text[position:]])


def delete_row(title: str, line: int, bases: int, *, safe: bool) -> Fix:
    """Make the fix that deletes the row in this line. The summary counts its `bases` as removed."""
    return Fix(title, [Edit(Span(line, 0, 0), None)], safe, effect=("removed", bases))


def is_header_line(subject: Header | Row | OddLine) -> bool:
    """Say whether a `rewrite` is given the header or a repetition of it. Both must change alike."""
    return isinstance(subject, Header) or (isinstance(subject, OddLine) and subject.kind == "same-header")
