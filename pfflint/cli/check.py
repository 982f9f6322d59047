"""The flags of `pfflint check`."""

import os
import shlex
from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

import click

from pfflint.cli.baselines import BaselineRequest
from pfflint.cli.completion import complete_rules
from pfflint.cli.console import FOUND, PASSED, complain
from pfflint.cli.copies import copies_of
from pfflint.cli.cores import MOST_JOBS, default_jobs
from pfflint.cli.discovery import Discovery
from pfflint.cli.options import PATH, plugin_option
from pfflint.cli.reports import Wanted
from pfflint.cli.session import Action, Request, Session
from pfflint.config.planner import Options, Planner
from pfflint.config.selection import Selection
from pfflint.config.sheet import gathered
from pfflint.coordinates import CONVENTION_NAMES
from pfflint.engine.pool import tune_process
from pfflint.engine.registry import unknown_references
from pfflint.report import FORMATS
from pfflint.report.style import Style
from pfflint.source.kinds import kind_of
from pfflint.source.paths import STDIN, with_home

_HELP_GROUPS = {
    "Genomes": "genome genomes",
    "Fixes": "fix_to fix diff unsafe_fixes restore_from",
    "Reports": "format output report statistics max_per_rule quiet",
    "Rules": "select extend_select ignore plugins coordinates",
    "Failing": "strict exit_zero",
    "Baselines": "baseline accept reason write_baseline prune_baseline no_baseline",
    "Files": "exclude respect_gitignore stdin_filename config isolated hook",
}
_DEFAULT_LIMITS = "{text.limit} in text, {bed.limit} in bed, else {json.limit}".format_map(FORMATS)
# Any of these flags gets a hook the full report.
_SHAPING = ("format", "output", "report", "max_per_rule", "write_baseline", "accept")
# The command that is suggested next keeps these.
_LASTING = ("genome", "genomes", "config", "isolated", "plugins", "coordinates", "baseline", "no_baseline")
_SELECTING = ("select", "extend_select", "ignore", "exclude", "respect_gitignore")
# A report leaves these out of the command, so that it is the same wherever it is written.
_WITHOUT_EFFECT = ("format", "output", "report", "jobs", "quiet", "statistics")
_EXCLUSIVE = (
    ("diff", "write_baseline"),
    ("diff", "fix_to"),
    ("hook", "fix_to"),
    ("baseline", "write_baseline"),
    ("baseline", "no_baseline"),
    *product(("accept", "prune_baseline"), ("write_baseline", "no_baseline", "fix", "fix_to", "diff")),
    ("accept", "prune_baseline"),
    ("accept", "hook"),
    ("config", "isolated"),
    ("hook", "stdin_filename"),
)


class _GroupedCommand(click.Command):
    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        options = (each for each in self.get_params(ctx) if isinstance(each, click.Option))
        records = {each.name: record for each in options if (record := each.get_help_record(ctx))}
        groups = {title: list(map(records.pop, names.split())) for title, names in _HELP_GROUPS.items()}
        for title, own in {**groups, "Other": list(records.values())}.items():
            with formatter.section(title):
                formatter.write_dl(own)


_switch, _repeatable = partial(click.option, is_flag=True), partial(click.option, multiple=True)


def _rules_option(name: str, help: str) -> Callable[[Any], Any]:
    def split(_: click.Context, __: click.Parameter, values: tuple[str, ...]) -> tuple[str, ...] | None:
        return tuple(word for value in values for word in value.replace(",", " ").split()) if values else None

    return _repeatable(name, callback=split, metavar="RULES", help=help, shell_complete=complete_rules)


@click.command(
    cls=_GroupedCommand,
    epilog="Exit code: 0 without errors, 1 with errors, and 2 if pfflint could not do its job.",
)
@click.argument("paths", nargs=-1, type=PATH)
@click.option("--format", type=click.Choice(list(FORMATS)), help="The report's format.  [default: text]")
@click.option(
    "-o", "--output", type=PATH, metavar="FILE", help="Write the report here. For the data, see --fix-to."
)
@_repeatable("--report", metavar="FORMAT=PATH", help="Write a further report from the same pass.")
@_rules_option("--select", "Report only these rules or causes: names or codes, with commas.")
@_rules_option("--extend-select", "Report these too.")
@_rules_option("--ignore", "Do not report these.")
@_switch("--strict", help="Fail on warnings too.")
@_switch("--exit-zero", help="Exit with 0 in spite of findings. Exit code 2 stays.")
@click.option("--coordinates", type=click.Choice(CONVENTION_NAMES), help="The convention.  [default: auto]")
@click.option("--stdin-filename", type=PATH, metavar="NAME", help="The name of the file on standard input.")
@click.option("--config", type=PATH, metavar="FILE", help="Use this configuration, not the nearest.")
@_switch("--isolated", help="Use no configuration.")
@_repeatable("--exclude", metavar="PATTERN", help="Skip these too; written as in .gitignore.")
@click.option(
    "--respect-gitignore/--no-respect-gitignore",
    default=None,
    help="Let a search skip what .gitignore lists.  [default: no]",
)
@_switch("--hook", help="For pre-commit: also check what depends on git's changed files.")
@plugin_option
@click.option(
    "--max-per-rule",
    type=click.IntRange(0),
    metavar="N",
    help=f"Show N per rule and file; 0 is all.  [default: {_DEFAULT_LIMITS}]",
)
@_switch("--statistics", help="Show only each file's summary, and not the findings.")
@click.option(
    "--fix-to", type=PATH, metavar="PATH", help="Write a copy with the safe fixes: a file, a folder, or -."
)
@_switch("--fix", help="Apply the safe fixes to the files themselves.")
@_switch("--unsafe-fixes", help="Also apply the fixes that may change the meaning.")
@click.option(
    "--restore-from",
    type=PATH,
    metavar="PLAIN",
    help="Also put back lost rows, from a run without --realign.",
)
@_switch("--diff", help="Show what --fix would change, and change nothing.")
@click.option("--baseline", type=PATH, metavar="FILE", help="Hide the findings that this file records.")
@_repeatable(
    "--accept", type=click.IntRange(1), metavar="LINE", help="Add this line's findings to the baseline."
)
@click.option("--reason", metavar="TEXT", help="Say in the baseline why they are accepted.")
@_switch("--prune-baseline", help="Drop the entries whose findings are gone, and add none.")
@_switch("--no-baseline", help="Show what the configured baseline hides.")
@click.option("--write-baseline", type=PATH, metavar="FILE", help="Record today's findings in this file.")
@_repeatable("--genome", metavar="NAME=PATH", help="A sample's FASTA; `ref` is the reference.")
@_repeatable(
    "--genomes", type=PATH, metavar="SHEET", help="msyd's sample sheet, with a FASTA for each sample."
)
@click.option(
    "-j",
    "--jobs",
    type=click.IntRange(1),
    metavar="N",
    help=f"Processes to use.  [default: the cores granted, up to {MOST_JOBS}]",
)
@_switch("-q", "--quiet", help="Print findings and errors, but no summary or notes.")
def check(paths: tuple[str, ...], **given: Any) -> int:
    """Check files, folders, or - for standard input.

    A folder is searched for *.pff and *.psf, compressed too, and for *.fardes. The default is the
    current folder.

    \b
    Check a callset against its genomes:
      pfflint calls.psf --genome ref=ref.fa --genomes genomes.tsv
    Write a fixed copy of it:
      pfflint calls.psf --genome ref=ref.fa --genomes genomes.tsv --fix-to fixed.psf
    Check a folder, and write a page to share:
      pfflint calls/ --report html=report.html
    """
    action: Action = "diff" if given["diff"] else "fix" if given["fix"] or given["fix_to"] else "check"
    _check_usage(given, action)
    tried = frozenset({True, not given["unsafe_fixes"]} if action == "fix" else ())
    lasting = tuple(_typed(lambda name: name in _LASTING + _SELECTING))
    request = Request(
        action,
        _reports(given),
        Style(given["statistics"], given["strict"], tried, given["quiet"], lasting),
        given["unsafe_fixes"],
        BaselineRequest(
            given["write_baseline"], given["accept"], given["prune_baseline"], given["reason"] or ""
        ),
        given["jobs"] or default_jobs(),
        shlex.join(["pfflint", "check", *paths, *_typed(lambda name: name not in _WITHOUT_EFFECT)]),
    )
    planner = Planner(_flags(given, request))
    for warning in unknown_references(planner.rules):
        complain(warning, "warning")
    tune_process()
    if given["hook"]:
        from pfflint.cli.hook import affected, may_fix

        is_brief = all(given[name] in (None, ()) for name in _SHAPING)
        request = request._replace(
            may_fix=partial(may_fix, paths), style=request.style._replace(is_brief=is_brief)
        )
        paths = affected(planner, paths)
    else:
        paths = paths or ((STDIN,) if given["stdin_filename"] else (".",))
    discovery = Discovery(planner, paths, given["stdin_filename"])
    if given["restore_from"] and len(discovery.targets) > 1:
        raise click.UsageError("--restore-from goes with one callset; name just that one")
    if given["accept"] and len(discovery.targets) != 1 and not discovery.problems:
        raise click.UsageError(
            "--accept takes a line of one file; name just that one, which must not be excluded"
        )
    if given["prune_baseline"] and planner.selects_causes:
        raise click.UsageError("a baseline is pruned rule by rule, so select or ignore no cause with it")
    if len(paths) == 1 and os.path.isdir(paths[0]):
        request = request._replace(style=request.style._replace(searched_folder=paths[0]))
    if given["fix_to"]:
        request = request._replace(copies=copies_of(discovery, given["fix_to"]))
    else:
        # A fix or a clone parts hard links, so each needs its own fixes and its own entries in a baseline.
        discovery.drop_links(by_inode=action == "check" and not request.baseline.adds_entries)
    status = Session(planner, discovery, request).run()
    return PASSED if status == FOUND and given["exit_zero"] else status


def _check_usage(given: dict[str, Any], action: Action) -> None:
    for pair in _EXCLUSIVE:
        if all(given[name] for name in pair):
            raise click.UsageError("--{} and --{} cannot be combined".format(*pair).replace("_", "-"))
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
    formats = {given["format"], *(each.partition("=")[0] for each in given["report"])} - {None}
    if action == "check" and "changes" in formats:
        raise click.UsageError("the format changes needs --fix-to, --fix or --diff")
    if action == "diff" and formats - {"changes"}:
        raise click.UsageError("--diff cannot be combined with a --format or --report other than changes")


def _typed(is_wanted: Callable[[str], bool]) -> list[str]:
    """Some of this run's flags, as words of a command."""
    context, words = click.get_current_context(), []
    for option in context.command.params[1:]:
        value = context.params[option.name or ""]
        if not is_wanted(option.name or "") or value is None:
            continue
        if isinstance(value, bool):
            words += option.opts[-1:] if value else option.secondary_opts
        else:
            for each in value if isinstance(value, tuple) else [value]:
                words += option.opts[-1], str(each)
    return words


def _reports(given: dict[str, Any]) -> list[Wanted]:
    asked = []
    if given["format"] or given["output"] or not (given["write_baseline"] or given["accept"]):
        asked.append(("--output", given["format"] or "text", given["output"] or STDIN))
    for value in given["report"]:
        format, _, path = value.partition("=")
        if format not in FORMATS or not path:
            usage = "--report takes FORMAT=PATH, as in html=report.html"
            raise click.UsageError(f"{usage}, not {value!r}; the formats are {', '.join(FORMATS)}")
        asked.append((f"--report {format}", format, with_home(path)))
    for flag, _, path in asked:
        if kind_of(path) == "pff":
            verb = "overwrite" if os.path.exists(os.path.realpath(path)) else "write"
            raise click.UsageError(
                f"{flag} would {verb} {path} with a report, but that is the name of a callset. "
                f"For a fixed copy, pass --fix-to {shlex.quote(path)}"
            )
    if sum(path == STDIN for _, _, path in asked) > 1:
        raise click.UsageError("two reports would go to standard output; give --report a file")
    limit = given["max_per_rule"]
    return [
        Wanted(
            flag, format, None if path == STDIN else path, FORMATS[format].limit if limit is None else limit
        )
        for flag, format, path in asked
    ]


def _flags(given: dict[str, Any], request: Request) -> Options:
    if "fasta" in map(kind_of, given["genomes"]):
        raise click.UsageError("--genomes takes a sample sheet; give one FASTA file as --genome NAME=PATH")
    limits, formats = [each.limit for each in request.reports], {each.format for each in request.reports}
    traits = [FORMATS[name] for name in formats]
    return Options(
        Selection(given["select"], given["extend_select"] or (), given["ignore"] or ()),
        coordinates=given["coordinates"],
        config=given["config"],
        isolated=given["isolated"],
        exclude=given["exclude"],
        respect_gitignore=given["respect_gitignore"],
        plugins=given["plugins"],
        limit=0 if 0 in limits else max(limits, default=0),
        shows_help=any(
            each.shows_help and not (each.is_for_people and given["statistics"]) for each in traits
        ),
        lists_changes=any(each.lists_changes for each in traits),
        is_listed=any(each.lists_ranges for each in traits),
        is_drawn=any(each.draws for each in traits),
        baseline=given["baseline"],
        without_baseline=given["no_baseline"],
        writes_baseline=bool(request.baseline.write_to),
        may_make_baseline=bool(request.baseline.accepted_lines),
        genomes=gathered(map(_named_genome, given["genome"])),
        restore_from=given["restore_from"],
        sample_sheets=tuple(filter(None, given["genomes"])),
    )


def _named_genome(value: str) -> tuple[str, str]:
    name, _, path = value.partition("=")
    if not name or not path:
        usage = "--genome takes NAME=PATH, as in ref=genome.fa"
        raise click.UsageError(f"{usage}, not {value!r}; a sheet goes in --genomes")
    return name, with_home(path)
