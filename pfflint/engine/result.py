"""The result of checking one file."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from pfflint.arrays import Integers
from pfflint.engine.cause_summary import CauseSummary
from pfflint.engine.diagnostics import Diagnostic, in_file_order
from pfflint.engine.fix_totals import FixTotals
from pfflint.engine.rule import Severity
from pfflint.model.callset import Callset
from pfflint.model.findings import Fix
from pfflint.source.disk_lists import SortedDiskList
from pfflint.syntax.file import File
from pfflint.wording import counted


class PendingFix(NamedTuple):
    """A fix that is to be applied."""

    rule: str
    cause: str | None
    fix: Fix
    rank: tuple[str, int, int] = ("", 0, 0)
    """The rule's code, and the finding's line and slot. Of two fixes that clash, the first is applied."""

    def first_line(self) -> int:
        return min(self.fix.lines, default=0)

    def order(self) -> tuple[Any, ...]:
        return self.first_line(), *self.rank


class Change(NamedTuple):
    """A line of the table of changes, without its file."""

    line: int | None
    region: str | None = None
    organism: str | None = None
    action: str = ""
    sequence: str | None = None
    start: int | None = None
    end: int | None = None
    new_sequence: str | None = None
    new_start: int | None = None
    new_end: int | None = None
    cause: str = ""
    safe: bool = True


class Errors(NamedTuple):
    """The lines in which a rule has found errors. The guard of a fix compares these."""

    rule: str
    lines: Integers
    once: dict[int, str]
    """By line, the key of each that is reported once."""


class FindingPositions(NamedTuple):
    """Where a rule found something, with an entry for each finding and each of its organisms.

    Without a slot, an entry is at its organism's cell. Without an organism too, it is at the whole row.
    """

    rule: str
    is_error: bool
    line: Integers
    organism: Integers
    slot: Integers
    is_reported: Integers
    """False for a repeat of what is reported once."""
    finding: Integers
    """The same number for all entries of one finding."""


@dataclass(kw_only=True)
class Totals:
    """The numbers of findings in a file, or in all files."""

    counts: Counter[tuple[str, Severity]] = field(default_factory=Counter)
    """All findings by rule and severity, shown or not."""
    baselined: int = 0

    def count(self, severity: Severity) -> int:
        return sum(count for (_, level), count in self.counts.items() if level == severity)


@dataclass
class FileResult(Totals):
    """All that is known of a file once it has been checked, and perhaps fixed."""

    name: str
    file: File | None = None
    """None if it could not be opened."""
    problems: list[str] = field(default_factory=list)
    """Why pfflint could not do its job."""
    notes: list[str] = field(default_factory=list)
    """What else the user should know."""
    rules: frozenset[str] = frozenset()
    """Those that were switched on, and apply to this file."""
    cause_summaries: dict[str, CauseSummary] = field(default_factory=dict)
    """The findings by cause, or else by rule."""
    diagnostics: SortedDiskList[Diagnostic] = field(default_factory=lambda: SortedDiskList(in_file_order))
    hidden: list[Diagnostic] = field(default_factory=list)
    """What the baseline hides, in brief. Each has the fingerprint of the entry that hides it."""
    held_back: int = 0
    """How many that the baseline hides have a fix that would be applied otherwise."""
    fixes: FixTotals = field(default_factory=FixTotals)
    renamed_columns: list[tuple[str, str]] = field(default_factory=list)
    """The old and the new name of each column that the fixes renamed."""
    pending_fixes: SortedDiskList[PendingFix] = field(
        default_factory=lambda: SortedDiskList(PendingFix.order)
    )
    """Gathered only if the file is about to be fixed."""
    errors: list[Errors] = field(default_factory=list)
    """Where the errors are, for the guard. Gathered only if the file is about to be fixed."""
    callset: Callset | None = None
    """Kept only for the page, for the table of ranges, and for restoring."""
    positions: list[FindingPositions] = field(default_factory=list)
    """Kept only for the page and the table of ranges."""
    unfixed: File | None = None
    """The file as it was, if fixes changed it."""
    changes: Iterable[list[Change]] = ()
    """Kept only if they are wanted."""
    source: str | None = None
    """The name of the input, if this is about a fixed copy."""

    @property
    def is_whole(self) -> bool:
        """Whether the file was checked to its end, by every rule."""
        return self.file is not None and self.file.is_complete and not self.problems

    @property
    def warnings(self) -> list[str]:
        """What the user must be told even if they want no notes."""
        if not self.held_back:
            return []
        findings = counted(self.held_back, "finding")
        return [
            f"the baseline holds back the fixes of {findings}, since accepted findings are not fixed; "
            "pass --no-baseline to apply those fixes too"
        ]

    @property
    def shown(self) -> int:
        return self.diagnostics.size

    @property
    def fixed(self) -> int:
        return self.fixes.findings.total()

    def limited(self, limit: int) -> "FileResult":
        """Return the result with at most this many shown findings of each rule. 0 is all.

        Room is kept for the first finding of each of the rule's causes, however late in the file it comes.
        """
        if not limit:
            return self
        causes_to_come = defaultdict[str, set[str | None]](set)
        for diagnostic in self.diagnostics:
            causes_to_come[diagnostic.rule].add(diagnostic.cause)

        shown_count = Counter[str]()
        kept = SortedDiskList(in_file_order)
        for diagnostic in self.diagnostics:
            to_come = causes_to_come[diagnostic.rule]
            is_first_of_cause = diagnostic.cause in to_come
            to_come.discard(diagnostic.cause)
            room = limit if is_first_of_cause else limit - len(to_come)
            if shown_count[diagnostic.rule] < room:
                shown_count[diagnostic.rule] += 1
                kept.append(diagnostic)
        return replace(self, diagnostics=kept)
