"""Changes to a line that several rules make."""

from collections.abc import Iterable

from pfflint import Edit, Fix, Span


def replaced(text: str, spans: Iterable[Span], new: str) -> str:
    """The line with `new` in the place of each span."""
    spans = sorted(spans)
    starts, ends = [0, *(span.end for span in spans)], [*(span.start for span in spans), len(text)]
    return new.join(text[start:end] for start, end in zip(starts, ends, strict=True))


def deletion(title: str, line: int, bases: int, *, safe: bool) -> Fix:
    return Fix(title, [Edit(Span(line, 0, 0), None)], safe, effect=("removed", bases))
