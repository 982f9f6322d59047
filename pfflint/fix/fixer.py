"""Check and fix a file in turns, until nothing more can be fixed."""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from typing import IO, cast

from pfflint.engine.checker import check_stream
from pfflint.engine.outcome import Outcome, Repair
from pfflint.engine.plan import Plan
from pfflint.engine.pool import Pool
from pfflint.engine.rule import Severity
from pfflint.errors import PfflintError, describe, reason, scratch_reason
from pfflint.fix.changes import changes_of
from pfflint.fix.guard import guarding, harm_of
from pfflint.fix.history import Fixed
from pfflint.fix.passes import CalledOffError, Pass, next_passes
from pfflint.fix.restore import read_run, restoration
from pfflint.source.reader import Progress
from pfflint.source.replace import discarding, rereadable
from pfflint.syntax.file import File
from pfflint.syntax.header import REFERENCE

NewDraft = Callable[[], AbstractContextManager[IO[bytes]]]

_MOST_PASSES = 20


@dataclass(frozen=True)
class Fixer:
    unsafe: bool
    pool: Pool
    progress: Progress | None = None

    @contextmanager
    def fixed(self, source: IO[bytes], plan: Plan, new_draft: NewDraft | None = None) -> Iterator[Fixed]:
        """The result lasts as long as the context. The source is never written to."""
        with ExitStack() as drafts:
            source = drafts.enter_context(rereadable(source))
            plan = plan._replace(fixing="all" if self.unsafe else "safe")
            before = self._check(source, plan)
            fixed = Fixed(source, before, source, before)
            try:
                if before.is_whole:
                    plan = _ready_for_renaming(plan, before.file)
                    draft = new_draft or temporary_draft
                    self._converge(fixed, plan, lambda: drafts.enter_context(draft()))
                if plan.lists_changes and fixed.steps:
                    fixed.after.changes = changes_of(fixed, self.pool)
            except OSError as error:
                fixed.give_up(reason(error) if new_draft else scratch_reason(error))
            except (PfflintError, UnicodeError, MemoryError) as error:
                fixed.give_up(describe(error))
            yield fixed

    def _check(self, stream: IO[bytes], plan: Plan) -> Outcome:
        stream.seek(0)
        return check_stream(stream, plan, self.pool, self.progress)

    def _converge(self, fixed: Fixed, plan: Plan, new_draft: Callable[[], IO[bytes]]) -> None:
        choice, guard = _Choice(), guarding(plan)

        def errors_of(stream: IO[bytes], checked: Outcome) -> Outcome:
            return checked if guard == plan else self._check(stream, guard)

        def passes() -> Iterator[Pass]:
            yield from next_passes(fixed.after, choice.wants, one_rule=choice.is_wary)
            # Last, when the names are right and the stale rows are gone.
            while plain_runs:
                yield self._restoration(fixed, plan, plain_runs.pop())

        def write_next() -> tuple[Pass, IO[bytes]] | None:
            """The first pass that changes anything, and the text that it makes."""
            for step in passes():
                try:
                    step.write(fixed.result, draft := new_draft(), records=plan.lists_changes)
                    if step.fixes:
                        return step, draft
                except CalledOffError as error:
                    choice.call_off(step, f"line {error} must be fixed first")
                draft.truncate(0)
            return None

        errors, plain_runs = None, list(filter(None, [plan.restore_from]))
        while written := write_next():
            step, draft = written
            if len(fixed.steps) >= _MOST_PASSES * (len(plan.severities) if choice.is_wary else 1):
                raise PfflintError("the fixes keep undoing each other")
            outcome = self._check(draft, plan)
            if not outcome.is_whole:
                raise PfflintError(next(iter(outcome.problems), "the fixes would make it unreadable"))
            errors = errors or errors_of(fixed.result, fixed.after)
            errors_after = errors_of(draft, outcome)
            if worse := harm_of(fixed.result, errors, draft, errors_after, step, guard):
                if step.added:
                    rule = next(iter(worse.values()))
                    raise PfflintError(f"a row of {plan.restore_from} has an error ({rule}); check that file")
                choice.refuse(step, fixed.after, worse)
                draft.truncate(0)
                continue
            if fixed.result is not fixed.source:
                fixed.result.truncate(0)
            outcome.fixes, outcome.unfixed = fixed.after.fixes + step.fixes, fixed.before.file
            outcome.effects = fixed.after.effects + step.effects
            fixed.result, fixed.after, errors = draft, outcome, errors_after
            fixed.steps.append(step)
            choice.refused_lines = set() if step.deleted or step.added else choice.refused_lines
            choice.notes |= {caveat: caveat for caveat in sorted(step.caveats)}
        fixed.after.notes += choice.notes.values()

    def _restoration(self, fixed: Fixed, plan: Plan, path: str) -> Pass:
        """The plain run first gets its proven names, and loses its doubled and stale rows."""
        tidying = ["header-sample-mismatch", "quoted-field", "duplicate-row", "row-order", "range-overlap"]
        severities = {name: plan.all_rules[name].level for name in tidying + ["column-count"] * self.unsafe}
        settings = plan.settings._replace(syri={}, is_drawn=False, is_listed=False)
        plan = Plan(path, "pff", settings, cast(dict[str, Severity], severities), limit=1, shows_help=False)
        with ExitStack() as stack:
            try:
                stream = stack.enter_context(open(path, "rb"))
            except OSError as error:
                raise PfflintError(f"cannot read {path}: {reason(error)}") from error
            plain = stack.enter_context(replace(self, unsafe=True).fixed(stream, plan))
            if not (plain.after.file and plain.after.is_whole and fixed.after.file):
                raise PfflintError(f"{path} cannot be read to its end as a callset; check it to see why")
            return restoration(
                read_run(fixed.result, fixed.after.file, "this file"),
                read_run(plain.result, plain.after.file, path),
            )


@dataclass
class _Choice:
    """Which fixes are still to be tried."""

    is_wary: bool = False
    """Once a pass has done harm, each takes one rule's fixes, so that the others are not blamed."""
    refused: set[str] = field(default_factory=set)
    refused_lines: set[tuple[str, int]] = field(default_factory=set)
    """Where a rule's fixes would do harm. That is found out again once lines have moved."""
    notes: dict[str, str] = field(default_factory=dict)

    def wants(self, repair: Repair) -> bool:
        lines = repair.fix.lines if self.refused_lines else ()
        is_refused_here = any((repair.rule, at) in self.refused_lines for at in lines)
        return repair.rule not in self.refused and not is_refused_here

    def call_off(self, step: Pass, why: str) -> None:
        self.refused |= step.rules
        self.notes |= {rule: f"{rule} is not fixed, because {why}" for rule in step.rules}

    def refuse(self, step: Pass, outcome: Outcome, worse: dict[int, str]) -> None:
        self.is_wary = True
        if len(step.rules) > 1:
            return
        (rule,) = step.rules
        why = "that would bring a new error into line {}: {}".format(*next(iter(worse.items())))
        tried = (each.fix.lines for each in outcome.repairs if each.rule == rule and self.wants(each))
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
