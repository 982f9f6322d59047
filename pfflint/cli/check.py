"""The command `pfflint check`, and its flags."""

from typing import Any

import click

from pfflint.cli.cores import MOST_JOBS
from pfflint.cli.flags import (
    NAME_AND_PATH,
    PATH,
    SectionedCommand,
    flag,
    flags_of_settings,
    plugin_option,
    repeatable,
    rules_flag,
    switch,
)
from pfflint.cli.request import read_request
from pfflint.cli.session import run_check
from pfflint.report import FORMATS

_DEFAULT_LIMITS = "{text.limit} for text, {bed.limit} for bed, otherwise {json.limit}".format_map(FORMATS)
# Entries are added and dropped only by a plain check against the baseline in use.
_NO_UPKEEP = ("--write-baseline", "--no-baseline", "--fix", "--fix-to", "--diff")


@click.command(
    cls=SectionedCommand,
    epilog="The exit code is 0 if no error was found, 1 if one was, and 2 if pfflint could not do its job.",
)
@click.argument("paths", nargs=-1, type=PATH)
@flag(
    "--format",
    type=click.Choice(list(FORMATS)),
    help="Choose the format of the report.  [default: text]",
    section="Reports",
    is_cited=False,
    shapes_report=True,
)
@flag(
    "-o",
    "--output",
    type=PATH,
    metavar="FILE",
    help="Write the report to this file. To write a fixed callset, use --fix-to.",
    section="Reports",
    is_cited=False,
    shapes_report=True,
)
@repeatable(
    "--report",
    type=NAME_AND_PATH,
    metavar="FORMAT=PATH",
    help="Also write a report in this format to this file, as in html=page.html. You can repeat this flag.",
    section="Reports",
    is_cited=False,
    shapes_report=True,
)
@rules_flag("--select", "Report only these rules or causes. Give their names or codes, separated by commas.")
@rules_flag("--extend-select", "Report these rules or causes as well as the selected ones.")
@rules_flag("--ignore", "Do not report these rules or causes.")
@switch("--strict", help="Exit with 1 for warnings too, and not only for errors.", section="Failing")
@switch(
    "--exit-zero",
    help="Exit with 0 even if errors were found. If pfflint could not do its job, it still exits with 2.",
    section="Failing",
)
@flags_of_settings
@flag(
    "--stdin-filename",
    type=PATH,
    metavar="NAME",
    help="Check standard input as if it were a file of this name.",
    section="Files",
)
@flag(
    "--config",
    type=PATH,
    metavar="FILE",
    help="Use this configuration file in place of the nearest pfflint.toml or pyproject.toml.",
    section="Files",
    is_lasting=True,
    excludes=("--isolated",),
)
@switch("--isolated", help="Ignore all configuration files.", section="Files", is_lasting=True)
@repeatable(
    "--exclude",
    metavar="PATTERN",
    help=(
        "Skip the files that match this pattern, as well as those that the configuration excludes. "
        "Write it as in .gitignore."
    ),
    section="Files",
    is_lasting=True,
)
@flag(
    "--respect-gitignore/--no-respect-gitignore",
    default=None,
    help="When searching a folder, skip the files that .gitignore lists.  [default: no]",
    section="Files",
    is_lasting=True,
)
@switch(
    "--hook",
    help=(
        "Run as a pre-commit hook: also check the callsets whose genomes, "
        "sample sheet or configuration have changed in git, and keep the report short."
    ),
    section="Files",
    excludes=("--fix-to", "--stdin-filename"),
)
@plugin_option
@flag(
    "--max-per-rule",
    type=click.IntRange(0),
    metavar="N",
    help=f"Show at most N findings of each rule in each file. 0 shows all.  [default: {_DEFAULT_LIMITS}]",
    section="Reports",
    shapes_report=True,
)
@switch(
    "--statistics",
    help="Show only each file's summary, and not the findings.",
    section="Reports",
    is_cited=False,
)
@flag(
    "--fix-to",
    type=PATH,
    metavar="PATH",
    help=(
        "Write a copy with the safe fixes, and leave the original as it is. "
        "PATH is a file, a folder, or - for standard output."
    ),
    section="Fixes",
)
@switch("--fix", help="Apply the safe fixes to the files themselves.", section="Fixes")
@switch(
    "--unsafe-fixes",
    help="With --fix-to, --fix or --diff, also apply the fixes that rest on a guess or delete data.",
    section="Fixes",
)
@flag(
    "--restore-from",
    type=PATH,
    metavar="PLAIN",
    help=(
        "While fixing, also put back the rows that msyd's --realign dropped. "
        "PLAIN is msyd's output for the same input without --realign."
    ),
    section="Fixes",
)
@switch(
    "--diff",
    help="Show what --fix would change, and change nothing.",
    section="Fixes",
    excludes=("--write-baseline", "--fix-to"),
)
@flag(
    "--baseline",
    type=PATH,
    metavar="FILE",
    help=(
        "Hide the findings that this baseline lists. A baseline is a file of findings that you have accepted."
    ),
    section="Baselines",
    is_lasting=True,
    excludes=("--write-baseline", "--no-baseline"),
)
@repeatable(
    "--accept",
    type=click.IntRange(1),
    metavar="LINE",
    help=(
        "Accept the findings in this line of the callset, by adding them to the baseline. "
        "You can repeat this flag."
    ),
    section="Baselines",
    shapes_report=True,
    excludes=(*_NO_UPKEEP, "--prune-baseline", "--hook"),
)
@flag(
    "--reason",
    metavar="TEXT",
    help="With --accept or --write-baseline, record why the findings are accepted.",
    section="Baselines",
)
@switch(
    "--prune-baseline",
    help="Remove the baseline's entries for findings that are gone, and accept nothing new.",
    section="Baselines",
    excludes=_NO_UPKEEP,
)
@switch(
    "--no-baseline",
    help="Ignore the configured baseline, and so show the findings that it hides.",
    section="Baselines",
    is_lasting=True,
)
@flag(
    "--write-baseline",
    type=PATH,
    metavar="FILE",
    help="Accept all current findings, by recording them in this baseline.",
    section="Baselines",
    shapes_report=True,
)
@repeatable(
    "--genome",
    type=NAME_AND_PATH,
    metavar="NAME=PATH",
    help=(
        "Compare the sample NAME with this FASTA file. For the reference, use the name ref. "
        "You can repeat this flag."
    ),
    section="Genomes",
    is_lasting=True,
)
@repeatable(
    "--genomes",
    type=PATH,
    metavar="SHEET",
    help="Compare the samples with the FASTA and SyRI files that msyd's sample sheet names.",
    section="Genomes",
    is_lasting=True,
)
@flag(
    "-j",
    "--jobs",
    type=click.IntRange(1),
    metavar="N",
    help=f"Use up to N processes.  [default: one for each available core, up to {MOST_JOBS}]",
    is_cited=False,
)
@switch(
    "-q",
    "--quiet",
    help="Print findings and errors, but no summary or notes.",
    section="Reports",
    is_cited=False,
)
def check(paths: tuple[str, ...], **values: Any) -> int:
    """Check callsets for mistakes, and fix them if asked to.

    Each of PATHS is a file, a folder, or - for standard input. In a folder, pfflint checks the *.pff and
    *.psf files, compressed or not, and the *.fardes files. Without a path, it checks the current folder.

    \b
    Check a callset against its genomes:
      pfflint calls.psf --genome ref=ref.fa --genomes genomes.tsv
    Write a fixed copy of it:
      pfflint calls.psf --genome ref=ref.fa --genomes genomes.tsv --fix-to fixed.psf
    Check a folder, and write a page to share:
      pfflint calls/ --report html=report.html
    """
    return run_check(read_request(paths, values))
