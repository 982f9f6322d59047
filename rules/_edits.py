"""Changes to a line that several rules make."""

from collections.abc import Iterable

from pfflint import Edit, Fix, Span


def replaced(text: str, spans: Iterable[Span], new: str) -> str:
    """The line with `new` in the place of each span."""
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
    return Fix(title, [Edit(Span(line, 0, 0), None)], safe, effect=("removed", bases))
