"""Turn the flags of `pfflint check` into what a run needs, and refuse those that make no sense together."""

import os
import shlex
from typing import Any, Literal, NamedTuple

import click

from pfflint.cli.baselines import BaselineRequest
from pfflint.cli.console import complain
from pfflint.cli.cores import default_jobs
from pfflint.cli.flags import given_flags
from pfflint.cli.reports import ReportRequest
from pfflint.config.planner import Options
from pfflint.config.selection import Selection
from pfflint.config.sheet import group_paths
from pfflint.report import FORMATS
from pfflint.report.style import Safety, Style
from pfflint.source.kinds import kind_of
from pfflint.source.paths import STDIN, with_home
from pfflint.syntax.settings import FLAGGED_OPTIONS

Action = Literal["check", "fix", "diff"]
Given = dict[str, Any]
"""The value of each flag, by click's name for it."""


class Request(NamedTuple):
    """All that the user has asked for."""

    paths: tuple[str, ...]
    stdin_name: str | None
    is_hook: bool
    action: Action
    fix_to: str | None
    options: Options
    reports: list[ReportRequest]
    style: Style
    baseline: BaselineRequest
    exits_with_zero: bool
    command: str
    """As a report cites it. That is the same wherever the report is written."""


def read_request(paths: tuple[str, ...], given: Given) -> Request:
    """Raises click.UsageError."""
    action = _action_of(given)
    _refuse_exclusive_flags()
    _check_usage(given, action)
    reports = _reports_of(given)
    baseline = BaselineRequest(
        write_to=given["write_baseline"],
        accepted_lines=given["accept"],
        prunes=given["prune_baseline"],
        reason=given["reason"] or "",
    )
    cited = [word for flag, value in given_flags() if flag.is_cited for word in flag.as_words(value)]
    return Request(
        paths=paths,
        stdin_name=given["stdin_filename"],
        is_hook=given["hook"],
        action=action,
        fix_to=given["fix_to"],
        options=_options_of(given, reports, baseline),
        reports=reports,
        style=_style_of(given, action),
        baseline=baseline,
        exits_with_zero=given["exit_zero"],
        command=shlex.join(["pfflint", "check", *paths, *cited]),
    )


def _action_of(given: Given) -> Action:
    if given["diff"]:
        return "diff"
    return "fix" if given["fix"] or given["fix_to"] else "check"


def _refuse_exclusive_flags() -> None:
    used = {flag.opts[-1]: flag for flag, value in given_flags() if value}
    for name, flag in used.items():
        for other in flag.excludes:
            if other in used:
                raise click.UsageError(f"{name} and {other} cannot be combined")


def _check_usage(given: Given, action: Action) -> None:
    if given["reason"] is not None and not (given["accept"] or given["write_baseline"]):
        raise click.UsageError("--reason goes with --accept LINE or --write-baseline")
    if given["fix_to"] == "":
        raise click.UsageError("--fix-to needs a path")
    if given["unsafe_fixes"] and action == "check":
        complain("--unsafe-fixes changes nothing without --fix-to, --fix or --diff", "note")
    if given["restore_from"] is not None and (action == "check" or not given["restore_from"]):
        raise click.UsageError("--restore-from needs a path, and --fix-to, --fix or --diff")
    suffix = os.path.splitext(given["output"] or "")[1][1:]
    if suffix in FORMATS and suffix != "text" and not given["format"] and not given["diff"]:
        complain(f"--output gets the text report; add --format {suffix} for that format", "note")
    formats = {given["format"], *(report.partition("=")[0] for report in given["report"])} - {None}
    if action == "check" and "changes" in formats:
        raise click.UsageError("the format changes needs --fix-to, --fix or --diff")
    if action == "diff" and formats - {"changes"}:
        raise click.UsageError("--diff cannot be combined with a --format or --report other than changes")


def _style_of(given: Given, action: Action) -> Style:
    tried_fixes: set[Safety] = set()
    if action == "fix":
        tried_fixes = {Safety.SAFE, Safety.UNSAFE} if given["unsafe_fixes"] else {Safety.SAFE}
    lasting = [word for flag, value in given_flags() if flag.is_lasting for word in flag.as_words(value)]
    is_shaped = any(flag.shapes_report and value not in (None, ()) for flag, value in given_flags())
    return Style(
        statistics=given["statistics"],
        strict=given["strict"],
        tried_fixes=frozenset(tried_fixes),
        quiet=given["quiet"],
        lasting_flags=tuple(lasting),
        is_brief=given["hook"] and not is_shaped,
    )


def _reports_of(given: Given) -> list[ReportRequest]:
    def request(flag: str, format: str, path: str) -> ReportRequest:
        limit = FORMATS[format].limit if given["max_per_rule"] is None else given["max_per_rule"]
        return ReportRequest(flag, format, None if path == STDIN else path, limit)

    reports = []
    if given["format"] or given["output"] or not (given["write_baseline"] or given["accept"]):
        reports.append(request("--output", given["format"] or "text", given["output"] or STDIN))
    for value in given["report"]:
        format, _, path = value.partition("=")
        if format not in FORMATS or not path:
            usage = "--report takes FORMAT=PATH, as in html=report.html"
            raise click.UsageError(f"{usage}, not {value!r}; the formats are {', '.join(FORMATS)}")
        reports.append(request(f"--report {format}", format, with_home(path)))

    for report in reports:
        if report.path and kind_of(report.path) == "pff":
            verb = "overwrite" if os.path.exists(os.path.realpath(report.path)) else "write"
            raise click.UsageError(
                f"{report.flag} would {verb} {report.path} with a report, but that is the name of a callset. "
                f"For a fixed copy, pass --fix-to {shlex.quote(report.path)}"
            )
    if sum(report.path is None for report in reports) > 1:
        raise click.UsageError("two reports would go to standard output; give --report a file")
    return reports


def _options_of(given: Given, reports: list[ReportRequest], baseline: BaselineRequest) -> Options:
    if "fasta" in map(kind_of, given["genomes"]):
        raise click.UsageError("--genomes takes a sample sheet; give one FASTA file as --genome NAME=PATH")
    formats = [FORMATS[report.format] for report in reports]
    with_findings = [format for format in formats if not (format.is_for_people and given["statistics"])]
    limits = [report.limit for report in reports]
    describes_all = 0 in limits or baseline.adds_entries
    return Options(
        selection=Selection(given["select"], given["extend_select"] or (), given["ignore"] or ()),
        settings={name: given[name] for name in FLAGGED_OPTIONS},
        config=given["config"],
        isolated=given["isolated"],
        exclude=given["exclude"],
        respect_gitignore=given["respect_gitignore"],
        plugins=given["plugins"],
        limit=0 if describes_all else max(limits),
        shows_help=any(format.shows_help for format in with_findings),
        lists_changes=any(format.lists_changes for format in formats),
        is_listed=any(format.lists_ranges for format in formats),
        is_drawn=any(format.draws for format in formats),
        baseline=given["baseline"],
        without_baseline=given["no_baseline"],
        writes_baseline=bool(baseline.write_to),
        may_make_baseline=bool(baseline.accepted_lines),
        genomes=group_paths(map(_split_genome, given["genome"])),
        sample_sheets=tuple(filter(None, given["genomes"])),
        restore_from=given["restore_from"],
        unsafe_fixes=given["unsafe_fixes"],
        jobs=given["jobs"] or default_jobs(),
    )


def _split_genome(value: str) -> tuple[str, str]:
    name, _, path = value.partition("=")
    if not name or not path:
        usage = "--genome takes NAME=PATH, as in ref=genome.fa"
        raise click.UsageError(f"{usage}, not {value!r}; a sheet goes in --genomes")
    return name, with_home(path)
