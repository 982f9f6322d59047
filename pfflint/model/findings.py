"""What a rule yields."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from pfflint.arrays import Flags, Integers, changes
from pfflint.coordinates import Locus
from pfflint.model.alignments import Alignment
from pfflint.model.callset import Table
from pfflint.model.columns import Columns
from pfflint.model.ranges import Range
from pfflint.model.rows import Row
from pfflint.source.spans import Span
from pfflint.syntax.header import Header, Organism
from pfflint.syntax.lines import OddLine

Rewrite = Callable[[Header | Row | OddLine], str | None]


class Edit(NamedTuple):
    """Put `text` in the place of `span`. None deletes the span's whole line."""

    span: Span  # What to replace.
    text: str | None  # What to write there. None deletes the line.


class Fix(NamedTuple):
    """A way to fix a finding. A `safe` fix never changes what the data means."""

    title: str  # What the fix does, in a few words.
    edits: Sequence[Edit] = ()  # The changes to make.
    safe: bool = True  # Whether the data is sure to mean the same afterwards.
    rewrite: Rewrite | None = None
    """Gives the new text of each header and row, or None to call the whole fix off."""
    to_utf8: bool = False  # Whether it saves the whole file as UTF-8.
    row_edit: Any = None  # The RowEdit of an earlier release's plugin.
    caveat: str = ""  # What the user must be told once it is applied.
    effect: tuple[str, int] | None = None
    """For the summary: `moved`, `trimmed`, `rebuilt`, `removed` or `taken out`, and the bases."""

    @property
    def is_whole_file(self) -> bool:
        return self.to_utf8 or self.rewrite is not None

    @property
    def has_edits(self) -> bool:
        """False if only applying it to the file shows what it changes."""
        return not (self.is_whole_file or self.awaits_edits)

    @property
    def awaits_edits(self) -> bool:
        """Whether it has a `row_edit` that has not been run yet."""
        return self.row_edit is not None and not self.edits

    @property
    def lines(self) -> list[int]:
        """The lines that it changes, unless that is the whole file."""
        return [self.row_edit.line] if self.awaits_edits else [edit.span.line for edit in self.edits]


class Cause(NamedTuple):
    """One defect that gives many findings. `summary` is one sentence, and `advice` says what to do."""

    name: str  # What findings call it, such as `old-filter`.
    summary: str  # The defect, in one sentence.
    description: str = ""  # The longer text that `pfflint explain` shows.
    advice: str = ""  # What to do about it.


class Related(NamedTuple):
    """Another place that helps to understand a finding."""

    span: Span  # Where it is.
    message: str  # What is to be seen there.


class Finding(NamedTuple):
    """One fault in a file. `message` says what is wrong, with the values. `help` says what to do."""

    span: Span  # Where the fault is written.
    message: str  # What is wrong, with the values.
    help: str = ""  # What to do.
    fix: Fix | None = None  # A way to fix it.
    related: Related | None = None  # Another place that helps to understand it.
    once: str | None = None  # Of a rule's findings with the same key, only the first in a file is reported.
    identity: str | None = None
    """What a baseline knows the finding by, if not by its line's text and its column."""
    cause: str | None = None  # The name of the `Cause` that it comes from.
    range: Range | None = None  # What it is about, if that is not the rule's subject.
    reference_locus: Locus | None = None  # Where it lies on the reference, if not where its row does.
    organisms: Sequence[Organism] = ()  # Whom it is about, if no single range says so.


@dataclass(frozen=True)
class Findings:
    """Findings as columns. All are counted, but only those that are shown are described."""

    lines: Integers
    """The line of each."""
    describe: Callable[[int], Finding]
    """Describes the n-th, without its cause or its fix."""
    organisms: Integers | None = None
    """Whom each is about, as an index into `header.organisms`, or -1."""
    sequences: Any = None
    """The name of the sequence that each is about."""
    bases: Integers | None = None
    """How many bases each affects, summed over its organisms."""
    causes: Mapping[str, Flags | bool] = field(default_factory=dict)
    """For each cause, which of them have it. The first that holds is named."""
    once: Sequence[str | None] | None = None
    """Of those with one key, the first in a file is reported, and the others add to its extent."""
    fix: Callable[[int], Fix | None] | None = None
    """Gives the fix of the n-th, when that is shown or applied."""
    has_fix: Flags | bool = True
    """Which may have a fix. `fix` is never called for the others."""
    has_safe_fix: Flags | bool = True
    """Which may have a safe one. Without `--unsafe-fixes`, the others cost no time."""
    slots: Integers | None = None  # The `slot` of the range that each is about, for the table of ranges.
    is_about_line: bool = True  # False if the line is sound, and only shows where something is lacking.
    prepare: Callable[[Integers], None] | None = None
    """For a costly help or fix: it first gets the indices of those that will be shown or fixed."""
    organism_lists: Sequence[Sequence[int]] | None = None
    """In place of `organisms`, if a finding may be about several: a list of such indices for each."""
    indirect_causes: Collection[str] = ()
    """The causes from which these only follow. The summary describes such a cause by its other findings."""

    @classmethod
    def at(cls, table: Table[Any], describe: Callable[[int], Finding], **others: Any) -> "Findings":
        """One for each entry of a table. `describe` gets its index, and `others` are further fields."""
        extents = _measure_extents(table, np.arange(len(table)))
        findings = cls(
            table.line_number,
            describe,
            organisms=extents.organisms,
            sequences=extents.sequences,
            bases=extents.bases,
            slots=extents.slots,
        )
        return replace(findings, **others)

    @classmethod
    def of(
        cls,
        columns: Columns[Any] | Table[Any],
        chosen: Flags,
        describe: Callable[[Any], Finding],
        *,
        causes: Mapping[str, Flags] = {},
        once: Any = None,
        fix: Callable[[Any], Fix | None] | None = None,
        has_fix: Flags | bool = True,
    ) -> "Findings":
        """One for each chosen row, range or alignment. The arrays cover all of `columns`."""
        indices = np.flatnonzero(chosen)

        def describe_finding(number: int) -> Finding:
            subject = columns[indices[number]]
            finding = describe(subject)
            return finding._replace(range=finding.range or range_of(subject))

        extents = _measure_extents(columns, indices) if len(indices) else _Extents()
        return cls(
            columns.line_number[indices],
            describe_finding,
            organisms=extents.organisms,
            sequences=extents.sequences,
            bases=extents.bases,
            slots=extents.slots,
            causes={name: holds[indices] for name, holds in causes.items()},
            once=None if once is None else once[indices].tolist(),
            fix=(lambda number: fix(columns[indices[number]])) if fix else None,
            has_fix=has_fix if isinstance(has_fix, bool) else has_fix[indices],
        )


def range_of(subject: object) -> Range | None:
    """Return the range that a finding on this subject is about, if there is one."""
    if isinstance(subject, Alignment):
        return subject.query
    return subject if isinstance(subject, Range) else None


class _Extents(NamedTuple):
    """The fields of `Findings` that follow from their subjects."""

    organisms: Integers | None = None
    sequences: Any = None
    bases: Integers | None = None
    slots: Integers | None = None


def _measure_extents(columns: Any, indices: Integers) -> _Extents:
    """Work out what findings on these subjects are about. A range with several CIGARs counts once."""
    if columns.subject is OddLine:
        return _Extents(bases=np.zeros_like(indices))
    if columns.subject is Row:
        return _Extents(bases=columns.length[indices])
    ranges = columns
    if columns.subject is Alignment:
        ranges = columns.queries
        indices = columns.query_index[indices]
    is_first_of_range = changes(indices)
    return _Extents(
        organisms=ranges.organism_index[indices],
        sequences=ranges.sequence[indices],
        bases=ranges.length[indices] * is_first_of_range,
        slots=ranges.slot[indices],
    )
