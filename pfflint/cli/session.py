"""One run of `pfflint check`: find the files, hand them to the linter, and report what comes back."""

import os
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import IO, TYPE_CHECKING, TextIO

import click

from pfflint.cli.baselines import BaselineKeeper
from pfflint.cli.change_table import ChangeFile, ChangeStream, open_change_file
from pfflint.cli.console import FAILED, FOUND, PASSED, Console, Pipe, complain
from pfflint.cli.copies import name_copies
from pfflint.cli.discovery import Discovery
from pfflint.cli.reports import ReportRequest, Reports, blaming_report, open_report_file
from pfflint.cli.request import Request
from pfflint.config.overwriting import is_stream
from pfflint.config.planner import Planner
from pfflint.engine.pool import tune_process
from pfflint.engine.registry import load_causes, warn_of_unknown_references
from pfflint.engine.result import FileResult
from pfflint.errors import reason
from pfflint.linter import Linter
from pfflint.linter.destinations import Destinations, record_changes
from pfflint.report.reporter import Catalogue
from pfflint.report.summary import Problem, Summary
from pfflint.source.encoding import KEEP_BYTES
from pfflint.source.paths import STDIN, STDOUT
from pfflint.wording import counted, printable

if TYPE_CHECKING:
    from pfflint.fix.history import FixResult


def run_check(request: Request) -> int:
    """Do what the request says, and return the exit code."""
    console = Console(quiet=request.style.quiet)
    with Linter(request.options, console) as linter:
        for warning in warn_of_unknown_references(linter.planner.rules):
            complain(warning, "warning")
        tune_process()
        discovery = _discover(request, linter.planner)
        console.total_bytes = sum(target.size for target in discovery.targets)
        status = _Session(request, linter, discovery, console).run()
    return PASSED if status == FOUND and request.exits_with_zero else status


def _discover(request: Request, planner: Planner) -> Discovery:
    """Find the files of a run. Raises click.UsageError if its flags do not go with so many."""
    if request.is_hook:
        from pfflint.cli.hook import find_affected

        paths = find_affected(planner, request.paths)
    else:
        default_path = STDIN if request.stdin_name else os.curdir
        paths = request.paths or (default_path,)
    discovery = Discovery(planner, paths, request.stdin_name)
    if request.options.restore_from and len(discovery.targets) > 1:
        raise click.UsageError("--restore-from puts rows back into one callset at a time; name just that one")
    if request.baseline.accepted_lines and len(discovery.targets) != 1 and not discovery.problems:
        raise click.UsageError(
            "--accept takes a line of one file; name just that one, which must not be excluded"
        )
    if request.baseline.prunes and planner.selects_causes:
        raise click.UsageError(
            "a baseline is pruned rule by rule, so --prune-baseline cannot be used while a cause is "
            "selected or ignored. Select or ignore only rules"
        )
    if not request.fix_to:
        # A fix or a clone parts hard links, so each needs its own fixes and its own entries in a baseline.
        discovery.drop_links(by_inode=request.action == "check" and not request.baseline.adds_entries)
    return discovery


class _Session:
    """Checks, fixes or previews the files that were found, and writes all that the run has to say."""

    def __init__(self, request: Request, linter: Linter, discovery: Discovery, console: Console) -> None:
        self._request = request
        self._linter = linter
        self._discovery = discovery
        self._console = console
        self._copies = name_copies(discovery, request.fix_to) if request.fix_to else {}
        self._is_filter = not self._copies and STDIN in discovery.paths
        self._summary = Summary(command=request.command)
        self._change_tables: list[ChangeFile | ChangeStream] = []
        writes_report = any(report.path and not is_stream(report.path) for report in request.reports)
        writes_baseline = request.baseline.adds_entries or request.baseline.prunes
        self._pipe = Pipe(has_other_outputs=request.action == "fix" or writes_report or writes_baseline)

    def run(self) -> int:
        request = self._request
        discovery = self._discovery
        if request.style.is_brief and not discovery.targets and not discovery.problems:
            return PASSED
        self._refuse_to_replace_data()
        self._say_what_is_left_out()
        status = self._diff() if request.action == "diff" else self._check_or_fix()
        if self._pipe.is_broken and status != FAILED:
            raise BrokenPipeError
        return status

    def _refuse_to_replace_data(self) -> None:
        outputs = [(report.flag, report.path) for report in self._request.reports]
        outputs.append(("--write-baseline", self._request.baseline.write_to))
        outputs += [("--fix-to", path) for path in self._copies.values()]
        self._linter.refuse_to_replace_data(outputs, self._discovery.paths)

    def _say_what_is_left_out(self) -> None:
        discovery = self._discovery
        note = self._console.note
        if not self._request.style.is_brief:
            for name in discovery.excluded:
                if name in discovery.named:
                    note(f"{name} is not checked, because an `exclude` pattern matches it")
            for name in discovery.configurations:
                note(f"{name} is a valid configuration")
        if discovery.excluded and not discovery.targets:
            note("there is nothing to check, because every file is excluded")

    def _check_or_fix(self) -> int:
        request = self._request
        linter = self._linter
        discovery = self._discovery
        baselines = BaselineKeeper(request.baseline, linter.planner, discovery, self._console.note)
        with ExitStack() as stack:
            reports = self._open_reports(stack)
            self._open_change_tables(stack)
            stack.callback(self._console.clear)
            if request.action == "fix":
                has_usage_error = bool(discovery.problems)
                results = linter.fix(
                    discovery.targets, self._make_destinations(), has_usage_error=has_usage_error
                )
            else:
                results = linter.check(discovery.targets)
            for result in self._announce(results):
                baselines.add(result)
                reports.add(result)
            for note in reports.finish():
                self._console.note(note)
            for warning in reports.warnings:
                complain(warning, "warning")
        baselines.finish(has_failed=bool(self._summary.problems))
        return PASSED if request.baseline.adds_entries else self._choose_exit_code()

    def _diff(self) -> int:
        """Print what the fixes would change, in the place of the text report."""
        patch = next((report for report in self._request.reports if report.format == "text"), None)
        changed_files = 0
        by_cause = Counter[str]()
        with ExitStack() as stack:
            out: TextIO | None = None
            if patch:
                out = stack.enter_context(open_report_file(patch.path)) if patch.path else sys.stdout
            self._open_change_tables(stack)
            stack.callback(self._console.clear)
            results = self._linter.preview(self._discovery.targets, partial(self._show_diff, out))
            with blaming_report(patch.path if patch else None):
                for result in self._announce(results):
                    if result.fixed:
                        changed_files += 1
                    by_cause.update(kind.cause for kind in result.fixes.findings.elements())
                self._print_diff_totals(changed_files, by_cause)
        return max(self._choose_exit_code(), FOUND if changed_files else PASSED)

    def _print_diff_totals(self, changed_files: int, fixed_by_cause: Counter[str]) -> None:
        fixed = counted(self._summary.fixed, "finding")
        left = counted(self._summary.counts.total(), "finding")
        print(f"Would fix {fixed} in {counted(changed_files, 'file')}, and leave {left}.", file=sys.stderr)
        for name, count in fixed_by_cause.most_common():
            print(f"{count:>9}  {printable(name)}", file=sys.stderr)

    def _show_diff(self, out: TextIO | None, fixed: "FixResult") -> None:
        from pfflint.fix.diff import diff_lines

        self._console.clear()
        if out:
            lines = diff_lines(fixed)
            out.buffer.writelines(map(_escape_diff_line, lines) if out.isatty() else lines)
        try:
            record_changes(self._recording, fixed.after)
        except BrokenPipeError:
            raise
        except OSError as error:
            fixed.after.problems.append(reason(error))

    def _open_reports(self, stack: ExitStack) -> Reports:
        request = self._request
        style = request.style
        named = self._discovery.named
        if len(named) == 1 and os.path.isdir(named[0]):
            style = style._replace(searched_folder=named[0])
        catalogue = Catalogue(self._linter.planner.rules, load_causes(request.options.plugins))
        reports = Reports(self._summary, catalogue, style, self._pipe)
        with_reporter = [report for report in request.reports if report.format != "changes"]
        reports.open(with_reporter, self._choose_report_stream(), stack)
        # Otherwise a job's log would show a failure without its reason.
        is_silent = style.quiet or request.baseline.adds_entries
        if all(report.path for report in request.reports) and not is_silent:
            reports.log_summary()
        return reports

    def _open_change_tables(self, stack: ExitStack) -> None:
        for report in self._request.reports:
            if report.format == "changes":
                self._change_tables.append(self._open_change_table(stack, report))

    def _open_change_table(self, stack: ExitStack, report: ReportRequest) -> ChangeFile | ChangeStream:
        """Open a table of changes. Without a path, it goes where any other report would."""
        if report.path and not is_stream(report.path):
            inputs = [target.plan.name for target in self._discovery.targets]
            table = open_change_file(
                report.path, inputs, lambda: bool(self._summary.problems), self._console.note
            )
            return stack.enter_context(table)
        out = (
            stack.enter_context(open_report_file(report.path))
            if report.path
            else self._choose_report_stream()
        )
        return ChangeStream(out, report.path, self._pipe)

    def _choose_report_stream(self) -> TextIO:
        """Return standard output, unless the fixed text goes there."""
        writes_fixed_text = self._is_filter or STDOUT in self._copies.values()
        return sys.stderr if self._request.action == "fix" and writes_fixed_text else sys.stdout

    def _make_destinations(self) -> Destinations:
        destinations = Destinations(
            copies=self._copies,
            is_filter=self._is_filter,
            recording=self._recording,
            write=self._write,
        )
        if not self._request.is_hook:
            return destinations
        from pfflint.cli.hook import why_spared

        return destinations._replace(why_spared=partial(why_spared, self._request.paths))

    @contextmanager
    def _recording(self, result: FileResult) -> Iterator[None]:
        """Enter a file's changes in each table of changes, before the body writes the file."""
        with ExitStack() as stack:
            for table in self._change_tables:
                stack.enter_context(table.recording(result))
            yield

    def _write(self, stream: IO[bytes], chunks: Iterable[bytes]) -> None:
        self._console.clear()
        with self._pipe.may_break():
            stream.writelines(chunks)
            stream.flush()

    def _announce(self, results: Iterable[FileResult]) -> Iterator[FileResult]:
        """Pass each result on, once it is in the summary and its problems and notes are printed."""
        for problem in self._discovery.problems:
            self._fail(problem)
        piped = {STDIN, *(target.plan.name for target in self._discovery.targets if target.path == STDIN)}
        for result in results:
            self._console.clear()
            self._summary.add(result, piped, self._request.options.restore_from)
            for message in result.problems:
                self._fail(Problem(result.name, message))
            for note in result.notes:
                self._console.note(f"{result.name}: {note}")
            for warning in result.warnings:
                complain(f"{result.source or result.name}: {warning}", "warning")
            yield result
        for message in self._linter.finish():
            self._fail(Problem(None, message))

    def _fail(self, problem: Problem) -> None:
        self._console.clear()
        self._summary.problems.append(problem)
        complain(str(problem))

    def _choose_exit_code(self) -> int:
        summary = self._summary
        if summary.problems:
            return FAILED
        if summary.count("error") or (self._request.style.strict and summary.counts):
            return FOUND
        return PASSED


def _escape_diff_line(line: bytes) -> bytes:
    """Escape in a line of a diff whatever a terminal could take as a command."""
    fields = line.decode("utf-8", KEEP_BYTES).rstrip("\r\n").split("\t")
    return "\t".join(map(printable, fields)).encode() + b"\n"
