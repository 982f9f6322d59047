"""Check and fix a file in turns, until nothing more can be fixed."""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import dataclass
from typing import IO

from pfflint.engine.checker import check_stream
from pfflint.engine.lookahead import open_file
from pfflint.engine.plan import Plan
from pfflint.engine.pool import Pool
from pfflint.engine.result import FileResult
from pfflint.engine.rule import Severity
from pfflint.errors import PfflintError, describe, reason, scratch_reason
from pfflint.fix.changes import list_changes
from pfflint.fix.choosing import FixChooser
from pfflint.fix.guard import find_new_errors, with_all_errors
from pfflint.fix.history import FixResult
from pfflint.fix.passes import CalledOffError, Pass
from pfflint.fix.restore.restoration import Restoration, plan_restoration
from pfflint.model.callset import Callset
from pfflint.source.reader import Progress, Reader
from pfflint.source.replace import discarding, rereadable
from pfflint.syntax.file import File
from pfflint.syntax.header import REFERENCE, Header

NewDraft = Callable[[], AbstractContextManager[IO[bytes]]]
"""Opens an empty file for a pass to write to."""

_MOST_PASSES = 20


@dataclass(frozen=True)
class Fixer:
    """Applies the fixes of a file to drafts. It is up to the caller to put the last draft in its place."""

    unsafe: bool
    pool: Pool
    progress: Progress | None = None

    @contextmanager
    def fix(self, source: IO[bytes], plan: Plan, new_draft: NewDraft | None = None) -> Iterator[FixResult]:
        """Fix all that can be fixed. The result's text lasts as long as the context.

        The source is never written to. If fixing fails, the result is the source, with the reason.
        """
        with ExitStack() as drafts:
            source = drafts.enter_context(rereadable(source))
            plan = plan._replace(fixing="all" if self.unsafe else "safe")
            needs_callset = plan.keeps_callset or bool(plan.restore_from)
            before = self.check(source, plan._replace(keeps_callset=needs_callset))
            fixed = FixResult(source, before, text=source, after=before)
            open_draft = new_draft or temporary_draft
            try:
                if before.is_whole:
                    plan = _with_reference_as_ref(plan, before.file)
                    _FixLoop(self, fixed, plan, lambda: drafts.enter_context(open_draft())).run()
                if fixed.passes:
                    fixed.after.renamed_columns = fixed.list_renamed_columns()
                    if plan.lists_changes:
                        fixed.after.changes = list_changes(fixed, self.pool)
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
        tidying_plan = _plan_for_tidying(plan, path)
        without_genomes = tidying_plan.settings._replace(genomes={}, syri={})
        reading_plan = tidying_plan._replace(settings=without_genomes, severities={})
        with ExitStack() as stack:
            try:
                stream = stack.enter_context(rereadable(stack.enter_context(open(path, "rb"))))
            except OSError as error:
                raise PfflintError(f"cannot read {path}: {reason(error)}") from error
            result = self.check(stream, reading_plan)
            if result.callset and result.is_whole and len(result.callset.unread_rows):
                # A chromosome that lacks a sample's column must get that, as it does in the callset.
                tidied = stack.enter_context(self.fix(stream, tidying_plan))
                stream = tidied.text
                result = tidied.after
            if not (result.callset and result.is_whole):
                raise PfflintError(f"{path} cannot be read to its end as a callset; check it to see why")

            def prove_labels() -> Header:
                stream.seek(0)
                header = open_file(Reader(stream, plan.settings.max_line_bytes), tidying_plan).file.header
                assert header
                return header

            rules = plan.all_rules.values()
            counted_under = next((rule.name for rule in rules if rule.topic == "lost-synteny"), "restored")
            return plan_restoration(callset, result.callset, prove_labels, counted_under)


class _FixLoop:
    """The passes over one file. Each is written to a draft and checked, and is kept unless it does harm."""

    def __init__(
        self, fixer: Fixer, fixed: FixResult, plan: Plan, new_draft: Callable[[], IO[bytes]]
    ) -> None:
        self._fixer = fixer
        self._fixed = fixed
        self._plan = plan
        self._new_draft = new_draft
        self._chooser = FixChooser()
        self._guard_check: FileResult | None = None
        """The check of the latest text with every error switched on. It is made once a pass needs it."""
        self._is_to_restore = plan.restore_from is not None
        self._restoration: Restoration | None = None
        self._restores_alone = False
        """Whether a pass that restored rows and made safe edits too has done harm."""

    def run(self) -> None:
        while written := self._write_next_pass():
            step, draft = written
            if len(self._fixed.passes) >= self._most_passes:
                raise PfflintError(
                    "the fixes keep undoing each other; use --select to fix one rule at a time"
                )
            if not self._keep_if_harmless(step, draft):
                draft.truncate(0)
        self._fixed.after.notes += self._chooser.notes.values()

    @property
    def _most_passes(self) -> int:
        if self._chooser.one_rule_per_pass:
            return _MOST_PASSES * len(self._plan.severities)
        return _MOST_PASSES

    def _write_next_pass(self) -> tuple[Pass, IO[bytes]] | None:
        """Find the first pass that changes anything. Return it with the text that it makes."""
        for step in self._propose_passes():
            draft = self._new_draft()
            try:
                step.write(self._fixed.text, draft, records_edits=self._plan.lists_changes)
                if step.totals.findings:
                    return step, draft
            except CalledOffError as error:
                self._chooser.call_off(step, f"line {error} must be fixed first")
            draft.truncate(0)
        return None

    def _propose_passes(self) -> Iterator[Pass]:
        """Yield the passes to try. Restoring comes first, so that no guess is made without the lost rows.

        It waits only for the fixes that may make a row readable, since that row holds back its sequence.
        The caller stops at the first pass that changes anything, so no row is restored twice.
        """
        callset = self._fixed.after.callset
        has_unread_rows = callset is not None and len(callset.unread_rows) > 0
        if self._is_to_restore and not has_unread_rows:
            yield from self._propose_restoring()
        yield from self._chooser.propose_passes(self._fixed.after)
        if self._is_to_restore:
            yield from self._propose_restoring()

    def _propose_restoring(self) -> Iterator[Pass]:
        """Yield the pass that restores the lost rows. If there are none, restoring is over."""
        latest = self._fixed.after
        if not (latest.file and latest.callset):
            raise PfflintError(
                "--restore-from needs the psf dialect of msyd 0.30, which this file does not have"
            )
        restoration = self._restoration or self._plan_restoration(latest.callset)
        if restoration.rows:
            # The safe edits ride along, which saves a check.
            edits = () if self._restores_alone else self._chooser.list_safe_edits(latest)
            yield Pass(latest.file, edits, restoration)
            return
        self._is_to_restore = False
        if any(comparison.missing for comparison in latest.file.syri.values()):
            # The help for what is missing must no longer say to restore it.
            self._adopt(self._fixer.check(self._fixed.text, self._plan))

    def _plan_restoration(self, callset: Callset) -> Restoration:
        assert self._plan.restore_from
        self._restoration = self._fixer.plan_restoration(callset, self._plan, self._plan.restore_from)
        for note in self._restoration.notes:
            self._chooser.add_note(note)
        self._plan = self._plan._replace(settings=self._plan.settings._replace(is_restored=True))
        return self._restoration

    def _keep_if_harmless(self, step: Pass, draft: IO[bytes]) -> bool:
        """Check the draft, and keep it unless it has a new error. Return whether it was kept."""
        is_still_to_restore = self._is_to_restore and not step.added_rows
        needs_callset = self._plan.keeps_callset or is_still_to_restore
        result = self._fixer.check(draft, self._plan._replace(keeps_callset=needs_callset))
        if not result.is_whole:
            raise PfflintError(next(iter(result.problems), "the fixes would make it unreadable"))

        draft_check = None
        # A row is restored with its faults, so a pass that does nothing else needs no guard.
        if step.rules:
            latest_text = self._fixed.text
            if not self._guard_check:
                self._guard_check = self._check_for_guard(latest_text, self._fixed.after)
            draft_check = self._check_for_guard(draft, result)
            guard_plan = with_all_errors(self._plan)
            new_errors = find_new_errors(latest_text, self._guard_check, draft, draft_check, step, guard_plan)
            if new_errors:
                self._refuse(step, new_errors)
                return False

        self._guard_check = draft_check
        self._is_to_restore = is_still_to_restore
        self._keep(step, draft, result)
        return True

    def _keep(self, step: Pass, draft: IO[bytes], result: FileResult) -> None:
        fixed = self._fixed
        if fixed.text is not fixed.source:
            fixed.text.truncate(0)
        fixed.text = draft
        fixed.passes.append(step)
        self._adopt(result)
        result.fixes += step.totals
        if step.deleted_lines or step.added_rows:
            self._chooser.forget_lines()
        for caveat in sorted(step.caveats):
            self._chooser.add_note(caveat)

    def _refuse(self, step: Pass, new_errors: dict[int, str]) -> None:
        if step.added_rows:
            self._restores_alone = True
        else:
            self._chooser.refuse(step, self._fixed.after, new_errors)

    def _adopt(self, result: FileResult) -> None:
        """Let a later check take the place of the latest, with the totals of the fixes so far."""
        fixed = self._fixed
        result.fixes = fixed.after.fixes
        result.unfixed = fixed.before.file if fixed.passes else None
        fixed.after = result

    def _check_for_guard(self, stream: IO[bytes], checked: FileResult) -> FileResult:
        """Check a text for every error, unless the usual check, which gave `checked`, has done that."""
        guard_plan = with_all_errors(self._plan)
        return checked if guard_plan == self._plan else self._fixer.check(stream, guard_plan)


def _plan_for_tidying(plan: Plan, path: str) -> Plan:
    """Make a plan for the plain run, which fixes only its labels and the rows that lack a column."""
    settings = plan.settings._replace(is_drawn=False, is_listed=False)
    severities: dict[str, Severity] = {
        rule.name: "error" for rule in plan.all_rules.values() if rule.relabels or rule.topic == "row-width"
    }
    return Plan(path, "pff", settings, severities, limit=1, shows_help=False, keeps_callset=True)


def _with_reference_as_ref(plan: Plan, file: File | None) -> Plan:
    """Give the reference's genome the name `ref` too, since a fix may rename its column to that."""
    if file and file.header and file.header.reference in file.genomes:
        genomes = {**plan.settings.genomes, REFERENCE: file.genomes[file.header.reference]}
        return plan._replace(settings=plan.settings._replace(genomes=genomes))
    return plan


def temporary_draft() -> AbstractContextManager[IO[bytes]]:
    return discarding(tempfile.TemporaryFile())
