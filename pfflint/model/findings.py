"""What a rule yields."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from pfflint.arrays import Integers
from pfflint.model.ranges import Range
from pfflint.model.rows import Row
from pfflint.source.spans import Span
from pfflint.syntax.header import Header, Organism
from pfflint.syntax.lines import OddLine

Rewrite = Callable[[Header | Row | OddLine], str | None]


class Edit(NamedTuple):
    """Put `text` in the place of `span`. None deletes the span's whole line."""

    span: Span
    text: str | None


class RowEdit(NamedTuple):
    """Edits that are worked out when they are applied: `function(row, *arguments)` gives them, or none."""

    line: int
    function: Callable[..., Sequence[Edit]]
    arguments: tuple[object, ...] = ()


class Fix(NamedTuple):
    """A way to mend a finding. A `safe` fix never changes what the data means."""

    title: str
    edits: Sequence[Edit] = ()
    safe: bool = True
    rewrite: Rewrite | None = None
    """Gives the new text of each header and row, or None to call the whole fix off."""
    to_utf8: bool = False
    row_edit: RowEdit | None = None
    caveat: str = ""
    """What the user must be told once it is applied."""

    @property
    def is_whole_file(self) -> bool:
        return self.to_utf8 or self.rewrite is not None

    @property
    def has_edits(self) -> bool:
        """False if only applying it to the file shows what it changes."""
        return not (self.is_whole_file or self.row_edit)

    @property
    def lines(self) -> list[int]:
        """Those that it changes, unless that is the whole file."""
        return [self.row_edit.line] if self.row_edit else [edit.span.line for edit in self.edits]


class Cause(NamedTuple):
    """One defect that gives many findings. `summary` is one sentence, and `advice` says what to do."""

    name: str
    summary: str
    description: str = ""
    advice: str = ""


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
    cause: str | None = None
    range: Range | None = None
    """What it is about, if that is not the rule's subject."""


class Deferred(NamedTuple):
    """A finding that is costly to word. It is counted now, and built only if it will be shown."""

    line: int
    build: Callable[[], Finding]
    once: str | None = None
    cause: str | None = None
    organism: Organism | None = None
    """Whom it is about, if the rule's subject does not say."""


class Many(NamedTuple):
    """Findings in file order that are counted together. `build(n)` words the n-th, if it will be shown."""

    lines: Integers
    build: Callable[[int], Finding]
    cause: str | None = None
    organisms: Integers | None = None
    """Whom each is about, as an index into `header.organisms`."""
    bases: Integers | None = None
