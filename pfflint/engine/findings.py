"""What a rule yields."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from pfflint.arrays import Integers
from pfflint.source.spans import Span
from pfflint.syntax.header import Header
from pfflint.syntax.lines import OddLine
from pfflint.syntax.views import Row

Rewrite = Callable[[Header | Row | OddLine], str | None]


class Edit(NamedTuple):
    """Put `text` in the place of `span`. None deletes the span's whole line."""

    span: Span
    text: str | None


class Fix(NamedTuple):
    """A way to mend a finding. A `safe` fix never changes what the data means."""

    title: str
    edits: Sequence[Edit] = ()
    safe: bool = True
    rewrite: Rewrite | None = None
    """Gives the new text of each header and row, or None to call the whole fix off."""
    to_utf8: bool = False

    @property
    def is_whole_file(self) -> bool:
        return self.to_utf8 or self.rewrite is not None


class Related(NamedTuple):
    """Another place that helps to understand a finding."""

    span: Span
    message: str


class Finding(NamedTuple):
    """`message` says what is wrong, with the values. `help` says what to do."""

    span: Span
    message: str
    help: str = ""
    fix: Fix | None = None
    related: Related | None = None
    once: str | None = None
    """Of a rule's findings with the same key, only the first in a file is reported."""
    identity: str | None = None
    """What a baseline knows the finding by, if not by its line's text and its column."""


class Deferred(NamedTuple):
    """A finding that is costly to word. It is counted now, and built only if it will be shown."""

    line: int
    build: Callable[[], Finding]
    once: str | None = None


class Many(NamedTuple):
    """Findings in file order that are counted together. `build(n)` words the n-th, if it will be shown."""

    lines: Integers
    build: Callable[[int], Finding]
