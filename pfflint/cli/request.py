"""Turn the flags of `pfflint check` into what a run needs, and refuse those that make no sense together."""

import os
import shlex
from typing import Any, Literal, NamedTuple

import click

from pfflint.cli.baselines import BaselineRequest
from pfflint.cli.console import complain
from pfflint.cli.cores import default_jobs
from pfflint.cli.flags import list_flags_with_values
from pfflint.cli.reports import ReportRequest
from pfflint.config.planner import Options
from pfflint.config.selection import Selection
from pfflint.config.sheet import group_paths
from pfflint.report import FORMATS
from pfflint.report.style import Safety, Style
from pfflint.source.kinds import kind_of
from pfflint.source.paths import STDOUT, with_home
from pfflint.syntax.settings import FLAGGED_OPTIONS

Action = Literal["check", "fix", "diff"]
FlagValues = dict[str, Any]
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


def read_request(paths: tuple[str, ...], values: FlagValues) -> Request:
    """Check the flags, and sort them by who needs them. Raises click.UsageError."""
    action = _read_action(values)
    _refuse_exclusive_flags()
    _check_usage(values, action)
    reports = _read_reports(values)
    baseline = BaselineRequest(
        write_to=values["write_baseline"],
        accepted_lines=values["accept"],
        prunes=values["prune_baseline"],
        reason=values["reason"] or "",
    )
    cited = [
        word for flag, value in list_flags_with_values() if flag.is_cited for word in flag.as_words(value)
    ]
    return Request(
        paths=paths,
        stdin_name=values["stdin_filename"],
        is_hook=values["hook"],
        action=action,
        fix_to=values["fix_to"],
        options=_read_options(values, reports, baseline),
        reports=reports,
        style=_read_style(values, action),
        baseline=baseline,
        exits_with_zero=values["exit_zero"],
        command=shlex.join(["pfflint", "check", *paths, *cited]),
    )


def _read_action(values: FlagValues) -> Action:
    if values["diff"]:
        return "diff"
    return "fix" if values["fix"] or values["fix_to"] else "check"


def _refuse_exclusive_flags() -> None:
    used = {flag.opts[-1]: flag for flag, value in list_flags_with_values() if value}
    for name, flag in used.items():
        for other in flag.excludes:
            if other in used:
                raise click.UsageError(f"{name} and {other} cannot be combined")


def _check_usage(values: FlagValues, action: Action) -> None:
    """Refuse a flag that lacks another one, and note one that will not do what it seems to."""
    if values["reason"] is not None and not (values["accept"] or values["write_baseline"]):
        raise click.UsageError(
            "--reason says why findings are accepted, so it needs --accept LINE or --write-baseline"
        )
    if values["fix_to"] == "":
        raise click.UsageError("--fix-to needs a path")
    if values["unsafe_fixes"] and action == "check":
        complain("--unsafe-fixes changes nothing without --fix-to, --fix or --diff", "note")
    if values["restore_from"] is not None and (action == "check" or not values["restore_from"]):
        raise click.UsageError(
            "--restore-from needs a path, and works only together with --fix-to, --fix or --diff"
        )
    _check_formats(values, action)


def _check_formats(values: FlagValues, action: Action) -> None:
    _, extension = os.path.splitext(values["output"] or "")
    suffix = extension.removeprefix(".")
    if suffix in FORMATS and suffix != "text" and not values["format"] and not values["diff"]:
        complain(f"--output gets the text report; add --format {suffix} for that format", "note")
    formats = {report.partition("=")[0] for report in values["report"]}
    if values["format"]:
        formats.add(values["format"])
    if action == "check" and "changes" in formats:
        raise click.UsageError(
            "the format `changes` lists what the fixes change, so it needs --fix-to, --fix or --diff"
        )
    if action == "diff" and formats - {"changes"}:
        raise click.UsageError("--diff cannot be combined with a --format or --report other than changes")


def _read_style(values: FlagValues, action: Action) -> Style:
    tried_fixes: set[Safety] = set()
    if action == "fix":
        tried_fixes = {Safety.SAFE, Safety.UNSAFE} if values["unsafe_fixes"] else {Safety.SAFE}
    lasting = [
        word for flag, value in list_flags_with_values() if flag.is_lasting for word in flag.as_words(value)
    ]
    is_shaped = any(
        flag.shapes_report and value not in (None, ()) for flag, value in list_flags_with_values()
    )
    return Style(
        statistics=values["statistics"],
        strict=values["strict"],
        tried_fixes=frozenset(tried_fixes),
        quiet=values["quiet"],
        lasting_flags=tuple(lasting),
        is_brief=values["hook"] and not is_shaped,
    )


def _read_reports(values: FlagValues) -> list[ReportRequest]:
    def request(flag: str, format: str, path: str) -> ReportRequest:
        limit = FORMATS[format].limit if values["max_per_rule"] is None else values["max_per_rule"]
        return ReportRequest(flag, format, None if path == STDOUT else path, limit)

    reports = []
    # A run that adds to the baseline has no report, unless one is asked for.
    adds_to_baseline = values["write_baseline"] or values["accept"]
    if values["format"] or values["output"] or not adds_to_baseline:
        reports.append(request("--output", values["format"] or "text", values["output"] or STDOUT))
    for value in values["report"]:
        format, _, path = value.partition("=")
        if format not in FORMATS or not path:
            usage = "--report takes FORMAT=PATH, as in html=report.html"
            raise click.UsageError(f"{usage}, not {value!r}; the formats are {', '.join(FORMATS)}")
        reports.append(request(f"--report {format}", format, with_home(path)))
    _check_report_paths(reports)
    return reports


def _check_report_paths(reports: list[ReportRequest]) -> None:
    for report in reports:
        if report.path and kind_of(report.path) == "pff":
            verb = "overwrite" if os.path.exists(os.path.realpath(report.path)) else "write"
            raise click.UsageError(
                f"{report.flag} would {verb} {report.path} with a report, but that is the name of a callset. "
                f"For a fixed copy, pass --fix-to {shlex.quote(report.path)}"
            )
    if sum(report.path is None for report in reports) > 1:
        raise click.UsageError("two reports would go to standard output; give --report a file")


def _read_options(values: FlagValues, reports: list[ReportRequest], baseline: BaselineRequest) -> Options:
    if "fasta" in map(kind_of, values["genomes"]):
        raise click.UsageError("--genomes takes a sample sheet; give one FASTA file as --genome NAME=PATH")
    formats = [FORMATS[report.format] for report in reports]
    with_findings = [format for format in formats if not (format.is_for_people and values["statistics"])]
    limits = [report.limit for report in reports]
    describes_all = 0 in limits or baseline.adds_entries
    return Options(
        selection=Selection(values["select"], values["extend_select"] or (), values["ignore"] or ()),
        settings={name: values[name] for name in FLAGGED_OPTIONS},
        config=values["config"],
        isolated=values["isolated"],
        exclude=values["exclude"],
        respect_gitignore=values["respect_gitignore"],
        plugins=values["plugins"],
        limit=0 if describes_all else max(limits),
        shows_help=any(format.shows_help for format in with_findings),
        lists_changes=any(format.lists_changes for format in formats),
        is_listed=any(format.lists_ranges for format in formats),
        is_drawn=any(format.draws for format in formats),
        baseline=values["baseline"],
        without_baseline=values["no_baseline"],
        writes_baseline=bool(baseline.write_to),
        may_make_baseline=bool(baseline.accepted_lines),
        genomes=group_paths(map(_split_genome, values["genome"])),
        sample_sheets=tuple(sheet for sheet in values["genomes"] if sheet),
        restore_from=values["restore_from"],
        unsafe_fixes=values["unsafe_fixes"],
        jobs=values["jobs"] or default_jobs(),
    )


def _split_genome(value: str) -> tuple[str, str]:
    name, _, path = value.partition("=")
    if not name or not path:
        usage = "--genome takes NAME=PATH, as in ref=genome.fa"
        raise click.UsageError(f"{usage}, not {value!r}; to give a sample sheet, use --genomes")
    return name, with_home(path)
