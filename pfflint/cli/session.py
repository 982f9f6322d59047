"""One run of `pfflint check`, from the files found to the exit code."""

import os
import sys
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack
from itertools import chain
from typing import Literal, NamedTuple, TextIO

from pfflint.cli.baselines import BaselineKeeper, BaselineRequest
from pfflint.cli.change_table import ChangeFile, ChangeStream, change_file
from pfflint.cli.console import FAILED, FOUND, PASSED, Pipe, ProgressBar, complain
from pfflint.cli.discovery import Discovery, Target
from pfflint.cli.reports import Reports, Wanted, blaming, report_file
from pfflint.cli.runner import Runner
from pfflint.config.genomes import GenomeIndexes
from pfflint.config.overwriting import is_stream, refuse_to_replace_data
from pfflint.config.planner import Planner
from pfflint.engine.pool import Pool
from pfflint.engine.registry import load_causes
from pfflint.engine.result import FileResult
from pfflint.errors import PfflintError
from pfflint.report.overview import Catalogue
from pfflint.report.style import Style
from pfflint.report.summary import Problem, Summary
from pfflint.source.paths import STDIN
from pfflint.wording import counted, listed, printable

Action = Literal["check", "fix", "diff"]


class Request(NamedTuple):
    action: Action
    reports: list[Wanted]
    style: Style
    unsafe: bool
    baseline: BaselineRequest
    jobs: int
    command: str
    may_fix: Callable[[Target], bool] = lambda _: True
    """The other files are only checked, whatever the action."""
    copies: Mapping[str, str] = {}
    """For each file, where its fixed copy goes. Without any, the files themselves are fixed."""


class Session:
    def __init__(self, planner: Planner, discovery: Discovery, request: Request) -> None:
        self._planner, self._discovery, self._request = planner, discovery, request
        self._summary = Summary(command=request.command)
        self._bar = ProgressBar(sum(target.size for target in discovery.targets), request.style.quiet)
        writes_report = any(report.path and not is_stream(report.path) for report in request.reports)
        writes_baseline = request.baseline.adds_entries or request.baseline.prunes
        self._pipe = Pipe(request.action == "fix" or writes_report or writes_baseline)

    def run(self) -> int:
        status = self._run()
        if self._pipe.is_broken and status != FAILED:
            raise BrokenPipeError
        return status

    def _run(self) -> int:
        request, discovery = self._request, self._discovery
        if request.style.is_brief and not discovery.targets and not discovery.problems:
            return PASSED
        self._refuse_to_replace_data()
        if not request.style.is_brief:
            for name in discovery.excluded:
                if name in discovery.named:
                    self._note(f"{name} is not checked, because an `exclude` pattern matches it")
            for name in discovery.configurations:
                self._note(f"{name} is a valid configuration")
        if discovery.excluded and not discovery.targets:
            self._note("there is nothing to check that is not excluded")
        baselines = BaselineKeeper(request.baseline, self._planner, discovery, self._note)
        with ExitStack() as stack:
            # A diff takes the place of the text report.
            patches = (each for each in request.reports if request.action == "diff" and each.format == "text")
            out: TextIO | None = None
            if patch := next(patches, None):
                out = stack.enter_context(report_file(patch.path)) if patch.path else sys.stdout
            others = [wanted for wanted in request.reports if wanted is not patch]
            reports = self._reports(stack, others)
            change_tables = [
                self._change_table(stack, wanted.path) for wanted in others if wanted.format == "changes"
            ]
            pool = stack.enter_context(Pool(request.jobs, self._planner.flags.plugins))
            indexes = GenomeIndexes(pool, self._planner.flags.genomes, self._bar.show_genomes)
            stack.callback(indexes.close)
            stack.callback(self._bar.clear)
            runner = Runner(pool, self._bar, self._pipe, request.unsafe, stack, change_tables)
            results = self._results(runner, indexes, out)
            if request.action == "diff":
                with blaming(patch.path if patch else None):
                    return self._diff(results)
            for result in results:
                baselines.add(result)
                reports.add(result)
            for note in reports.finish():
                self._note(note)
            for warning in reports.warnings:
                complain(warning, "warning")
        baselines.finish(has_failed=bool(self._summary.problems))
        return PASSED if request.baseline.adds_entries else self._status()

    def _reports(self, stack: ExitStack, wanted: list[Wanted]) -> Reports:
        request = self._request
        catalogue = Catalogue(self._planner.rules, load_causes(self._planner.flags.plugins))
        reports = Reports(self._summary, catalogue, request.style, self._pipe)
        reports.open([each for each in wanted if each.format != "changes"], self._report_stream(), stack)
        # Otherwise a job's log would show a failure without its reason.
        is_silent = request.style.quiet or request.baseline.adds_entries or request.action == "diff"
        if all(each.path for each in wanted) and not is_silent:
            reports.log_summary()
        return reports

    def _change_table(self, stack: ExitStack, path: str | None) -> ChangeFile | ChangeStream:
        """Open a table of changes. Without a path, it goes where any other report would."""
        if path and not is_stream(path):
            inputs = [target.plan.name for target in self._discovery.targets]
            table = change_file(path, inputs, lambda: bool(self._summary.problems), self._note)
            return stack.enter_context(table)
        out = stack.enter_context(report_file(path)) if path else self._report_stream()
        return ChangeStream(out, path, self._pipe)

    def _report_stream(self) -> TextIO:
        """Return standard output, unless the fixed text goes there."""
        request = self._request
        is_taken = request.action == "fix" and STDIN in (request.copies.values() or self._discovery.paths)
        return sys.stderr if is_taken else sys.stdout

    def _note(self, message: str) -> None:
        if not self._request.style.quiet:
            complain(message, "note")

    def _results(self, runner: Runner, indexes: GenomeIndexes, out: TextIO | None) -> Iterator[FileResult]:
        request, is_fixing = self._request, self._request.action == "fix"
        for problem in self._discovery.problems:
            self._fail(problem)
        targets = list(self._equipped(indexes))
        if is_stopped := is_fixing and self._has_usage_error(targets, runner, indexes):
            self._note("nothing is fixed or copied, because of the error in the command or the configuration")
        spared = [each for each in targets if is_stopped or not request.may_fix(each)]
        targets = [each for each in targets if not is_stopped and request.may_fix(each)]
        unnamed = {each.path for each in spared if is_fixing and not is_stopped}
        is_filter = is_fixing and not request.copies and STDIN in self._discovery.paths
        if is_filter and all(each.path != STDIN for each in targets):
            runner.pass_on()
        if request.action == "diff":
            results = runner.diff(targets, out.buffer if out else None)
        else:
            results = runner.fix(targets, request.copies) if is_fixing else runner.check(targets)
        piped = {STDIN, *(each.plan.name for each in self._discovery.targets if each.path == STDIN)}
        listings = []
        for result in chain(results, runner.check(spared)):
            self._bar.clear()
            self._summary.add(result, piped, self._planner.flags.restore_from)
            indexes.saw(result.unfixed or result.file)
            if result.file and result.file.kind != "pff":
                listings.append(result.source or result.name)
            for message in result.problems:
                self._fail(Problem(result.name, message))
            for note in result.notes:
                self._note(f"{result.name}: {note}")
            if result.held_back:
                complain(f"{result.source or result.name}: {result.about_held_back}", "warning")
            if result.name in unnamed and any(True in each.fixes for each in result.cause_summaries.values()):
                self._note(f"{result.name}: the hook fixes only files that pre-commit names, and no symlink")
            yield result
        if (self._planner.flags.genomes or self._planner.flags.sample_sheets) and listings:
            self._note(
                f"the genomes were not used for {listed(listings)}: "
                "pfflint compares only callsets with them, and no FASTA, Stockholm or fardes file"
            )
        for message in indexes.unknown_names():
            self._fail(Problem(None, message))

    def _has_usage_error(self, targets: list[Target], runner: Runner, indexes: GenomeIndexes) -> bool:
        """Without a mistyped genome a fix may do harm, and a missing file may have been meant as output."""
        for target in targets if self._planner.flags.genomes else ():
            indexes.saw(runner.look_ahead(target))
        is_missing = any(each.path != STDIN and not os.path.lexists(each.path) for each in targets)
        return bool(self._summary.problems or is_missing or indexes.unknown_names())

    def _equipped(self, indexes: GenomeIndexes) -> Iterator[Target]:
        for target in self._discovery.targets:
            plan = target.plan._replace(limit=0) if self._request.baseline.adds_entries else target.plan
            try:
                genomes, path = self._planner.genomes_for(plan.name), target.path
                yield target._replace(plan=indexes.equip(plan, genomes, None if path == STDIN else path))
            except PfflintError as error:
                self._fail(Problem(plan.name, str(error)))
                indexes.saw(None)

    def _fail(self, problem: Problem) -> None:
        self._bar.clear()
        self._summary.problems.append(problem)
        complain(str(problem))

    def _status(self) -> int:
        summary = self._summary
        if summary.problems:
            return FAILED
        return FOUND if summary.count("error") or (self._request.style.strict and summary.counts) else PASSED

    def _diff(self, results: Iterator[FileResult]) -> int:
        changed = 0
        by_cause = Counter[str]()
        for result in results:
            changed += result.fixed > 0
            by_cause.update(kind.cause for kind in result.fixes.findings.elements())
        fixed, left = counted(self._summary.fixed, "finding"), self._summary.counts.total()
        print(f"Would fix {fixed} in {counted(changed, 'file')}, and leave {left}.", file=sys.stderr)
        sys.stderr.writelines(f"{count:>9}  {printable(name)}\n" for name, count in by_cause.most_common())
        return max(self._status(), FOUND if changed else PASSED)

    def _refuse_to_replace_data(self) -> None:
        given = [(each.flag, each.path) for each in self._request.reports]
        given.append(("--write-baseline", self._request.baseline.write_to))
        given += [("--fix-to", path) for path in self._request.copies.values()]
        outputs = [(flag, path) for flag, path in given if path and path != STDIN]
        refuse_to_replace_data(outputs, [*self._discovery.paths, *self._planner.inputs])
