"""Check and fix a file in turns, until nothing more can be fixed."""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import dataclass, field
from typing import IO

from pfflint.engine.checker import check_stream
from pfflint.engine.lookahead import open_file
from pfflint.engine.plan import Plan
from pfflint.engine.pool import Pool
from pfflint.engine.result import FileResult, PendingFix
from pfflint.engine.rule import Severity
from pfflint.errors import PfflintError, describe, reason, scratch_reason
from pfflint.fix.changes import changes_of, renamed_columns
from pfflint.fix.guard import find_new_errors, with_all_errors
from pfflint.fix.history import FixResult
from pfflint.fix.passes import CalledOffError, Pass, next_passes, safe_edits
from pfflint.fix.restore.restoration import Restoration, plan_restoration
from pfflint.model.callset import Callset
from pfflint.source.reader import Progress, Reader
from pfflint.source.replace import discarding, rereadable
from pfflint.syntax.file import File
from pfflint.syntax.header import REFERENCE, Header

NewDraft = Callable[[], AbstractContextManager[IO[bytes]]]

_MOST_PASSES = 20


@dataclass(frozen=True)
class Fixer:
    unsafe: bool
    pool: Pool
    progress: Progress | None = None

    @contextmanager
    def fixed(self, source: IO[bytes], plan: Plan, new_draft: NewDraft | None = None) -> Iterator[FixResult]:
        """The result lasts as long as the context. The source is never written to."""
        with ExitStack() as drafts:
            source = drafts.enter_context(rereadable(source))
            plan = plan._replace(fixing="all" if self.unsafe else "safe")
            before = self.check(
                source, plan._replace(keeps_callset=plan.keeps_callset or bool(plan.restore_from))
            )
            fixed = FixResult(source, before, source, before)
            try:
                if before.is_whole:
                    plan = _ready_for_renaming(plan, before.file)
                    draft = new_draft or temporary_draft
                    _Rounds(self, fixed, plan, lambda: drafts.enter_context(draft())).run()
                if fixed.steps:
                    fixed.after.renamed_columns = renamed_columns(fixed)
                if plan.lists_changes and fixed.steps:
                    fixed.after.changes = changes_of(fixed, self.pool)
            except OSError as error:
                fixed.give_up(reason(error) if new_draft else scratch_reason(error))
            except (PfflintError, UnicodeError, MemoryError) as error:
                fixed.give_up(describe(error))
            yield fixed

    def check(self, stream: IO[bytes], plan: Plan) -> FileResult:
        stream.seek(0)
        return check_stream(stream, plan, self.pool, self.progress)

    def plan_restoration(self, callset: Callset, plan: Plan, path: str) -> Restoration:
        """Read the plain run at this path, and work out what it adds to the callset."""
        settings = plan.settings._replace(is_drawn=False, is_listed=False)
        rules = plan.all_rules.values()
        severities: dict[str, Severity] = {
            rule.name: "error" for rule in rules if rule.relabels or rule.topic == "row-width"
        }
        counted_as = next((rule.name for rule in rules if rule.topic == "lost-synteny"), "restored")
        tidying = Plan(path, "pff", settings, severities, limit=1, shows_help=False, keeps_callset=True)
        only_reading = tidying._replace(settings=settings._replace(genomes={}, syri={}), severities={})
        with ExitStack() as stack:
            try:
                stream = stack.enter_context(rereadable(stack.enter_context(open(path, "rb"))))
            except OSError as error:
                raise PfflintError(f"cannot read {path}: {reason(error)}") from error
            result = self.check(stream, only_reading)
            if result.callset and result.is_whole and len(result.callset.unread_rows):
                # A chromosome that lacks a sample's column must get that, as it does in the callset.
                tidied = stack.enter_context(self.fixed(stream, tidying))
                stream, result = tidied.result, tidied.after
            if not (result.callset and result.is_whole):
                raise PfflintError(f"{path} cannot be read to its end as a callset; check it to see why")

            def prove_labels() -> Header:
                stream.seek(0)
                header = open_file(Reader(stream, settings.max_line_bytes), tidying).file.header
                assert header
                return header

            return plan_restoration(callset, result.callset, prove_labels, counted_as)


class _Rounds:
    """The passes over one file. Each is written to a draft and checked, and is kept unless it does harm."""

    def __init__(
        self, fixer: Fixer, fixed: FixResult, plan: Plan, new_draft: Callable[[], IO[bytes]]
    ) -> None:
        self._fixer = fixer
        self._fixed = fixed
        self._plan = plan
        self._new_draft = new_draft
        self._choice = _Choice()
        self._all_errors: FileResult | None = None
        """The latest text's, also those that are switched off. They are looked for once a pass needs them."""
        self._is_to_restore = plan.restore_from is not None
        self._restoration: Restoration | None = None
        self._restores_alone = False

    def run(self) -> None:
        while written := self._write_next():
            step, draft = written
            most_passes = _MOST_PASSES * (len(self._plan.severities) if self._choice.is_wary else 1)
            if len(self._fixed.steps) >= most_passes:
                raise PfflintError("the fixes keep undoing each other")
            if not self._try(step, draft):
                draft.truncate(0)
        self._fixed.after.notes += self._choice.notes.values()

    def _write_next(self) -> tuple[Pass, IO[bytes]] | None:
        """Find the first pass that changes anything. Return it with the text that it makes."""
        for step in self._candidates():
            draft = self._new_draft()
            try:
                step.write(self._fixed.result, draft, records=self._plan.lists_changes)
                if step.fixes.findings:
                    return step, draft
            except CalledOffError as error:
                self._choice.call_off(step, f"line {error} must be fixed first")
            draft.truncate(0)
        return None

    def _candidates(self) -> Iterator[Pass]:
        """Restoring comes first, so that no guess is made without the lost rows.

        It waits only for the fixes that may make a row readable, since that row holds back its sequence.
        """
        callset = self._fixed.after.callset
        if self._is_to_restore and not (callset and len(callset.unread_rows)):
            yield from self._restoring_passes()
        yield from next_passes(self._fixed.after, self._choice.wants, one_rule=self._choice.is_wary)
        if self._is_to_restore:
            yield from self._restoring_passes()

    def _restoring_passes(self) -> Iterator[Pass]:
        after, path = self._fixed.after, self._plan.restore_from
        assert path
        if not (after.file and after.callset):
            raise PfflintError(
                "--restore-from takes the psf layout of msyd 0.30, which this file does not have"
            )
        if not self._restoration:
            self._restoration = self._fixer.plan_restoration(after.callset, self._plan, path)
            self._choice.notes |= {note: note for note in self._restoration.notes}
            self._plan = self._plan._replace(settings=self._plan.settings._replace(is_restored=True))
        if self._restoration.rows:
            # The safe edits ride along, which saves a check.
            edits = () if self._restores_alone else safe_edits(after, self._choice.wants)
            yield Pass(after.file, edits, self._restoration)
            return
        self._is_to_restore = False
        if any(comparison.missing for comparison in after.file.syri.values()):
            # The help for what is missing must no longer say to restore it.
            self._adopt(self._fixer.check(self._fixed.result, self._plan))

    def _try(self, step: Pass, draft: IO[bytes]) -> bool:
        """Check the draft, and keep it unless it has a new error. Return whether it was kept."""
        fixed = self._fixed
        result = self._fixer.check(draft, self._plan._replace(keeps_callset=self._keeps_callset(step)))
        if not result.is_whole:
            raise PfflintError(next(iter(result.problems), "the fixes would make it unreadable"))
        all_errors = None
        # A row is restored with its faults, so a pass that does nothing else needs no guard.
        if step.rules:
            self._all_errors = self._all_errors or self._with_all_errors(fixed.result, fixed.after)
            all_errors = self._with_all_errors(draft, result)
            if worse := find_new_errors(
                fixed.result, self._all_errors, draft, all_errors, step, with_all_errors(self._plan)
            ):
                self._refuse(step, worse)
                return False

        if fixed.result is not fixed.source:
            fixed.result.truncate(0)
        fixed.result, self._all_errors = draft, all_errors
        fixed.steps.append(step)
        self._adopt(result)
        result.fixes += step.fixes
        self._is_to_restore = self._is_to_restore and not step.added
        if step.deleted or step.added:
            self._choice.refused_lines.clear()
        self._choice.notes |= {caveat: caveat for caveat in sorted(step.caveats)}
        return True

    def _keeps_callset(self, step: Pass) -> bool:
        return self._plan.keeps_callset or (self._is_to_restore and not step.added)

    def _refuse(self, step: Pass, worse: dict[int, str]) -> None:
        if step.added:
            self._restores_alone = True
        else:
            self._choice.refuse(step, self._fixed.after, worse)

    def _adopt(self, result: FileResult) -> None:
        """Let a later check take the place of the latest, with the totals of the fixes so far."""
        fixed = self._fixed
        result.fixes = fixed.after.fixes
        result.unfixed = fixed.before.file if fixed.steps else None
        fixed.after = result

    def _with_all_errors(self, stream: IO[bytes], checked: FileResult) -> FileResult:
        guard = with_all_errors(self._plan)
        return checked if guard == self._plan else self._fixer.check(stream, guard)


@dataclass
class _Choice:
    """Which fixes are still to be tried."""

    is_wary: bool = False
    """Once a pass has done harm, each takes one rule's fixes, so that the others are not blamed."""
    refused: set[str] = field(default_factory=set)
    refused_lines: set[tuple[str, int]] = field(default_factory=set)
    """Where a rule's fixes would do harm. That is found out again once lines have moved."""
    notes: dict[str, str] = field(default_factory=dict)

    def wants(self, pending: PendingFix) -> bool:
        lines = pending.fix.lines if self.refused_lines else ()
        is_refused_here = any((pending.rule, at) in self.refused_lines for at in lines)
        return pending.rule not in self.refused and not is_refused_here

    def call_off(self, step: Pass, why: str) -> None:
        self.refused |= step.rules
        self.notes |= {rule: f"{rule} is not fixed, because {why}" for rule in step.rules}

    def refuse(self, step: Pass, result: FileResult, worse: dict[int, str]) -> None:
        self.is_wary = True
        if len(step.rules) > 1:
            return
        (rule,) = step.rules
        why = "that would bring a new error into line {}: {}".format(*next(iter(worse.items())))
        tried = (each.fix.lines for each in result.pending_fixes if each.rule == rule and self.wants(each))
        if culprits := {(rule, line) for lines in tried for line in lines if line in worse}:
            self.refused_lines |= culprits
            self.notes[rule] = f"{rule} is not fixed everywhere, because {why}"
        else:
            self.call_off(step, why)


def _ready_for_renaming(plan: Plan, file: File | None) -> Plan:
    """A fix may rename the reference to `ref`, and it must keep its genome."""
    if file and file.header and file.header.reference in file.genomes:
        genomes = {**plan.settings.genomes, REFERENCE: file.genomes[file.header.reference]}
        return plan._replace(settings=plan.settings._replace(genomes=genomes))
    return plan


def temporary_draft() -> AbstractContextManager[IO[bytes]]:
    return discarding(tempfile.TemporaryFile())
