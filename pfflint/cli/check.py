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

_DEFAULT_LIMITS = "{text.limit} in text, {bed.limit} in bed, else {json.limit}".format_map(FORMATS)
# Entries are added and dropped only by a plain check against the baseline in use.
_NO_UPKEEP = ("--write-baseline", "--no-baseline", "--fix", "--fix-to", "--diff")


@click.command(
    cls=SectionedCommand,
    epilog="Exit code: 0 without errors, 1 with errors, and 2 if pfflint could not do its job.",
)
@click.argument("paths", nargs=-1, type=PATH)
@flag(
    "--format",
    type=click.Choice(list(FORMATS)),
    help="The report's format.  [default: text]",
    section="Reports",
    is_cited=False,
    shapes_report=True,
)
@flag(
    "-o",
    "--output",
    type=PATH,
    metavar="FILE",
    help="Write the report here. For the data, see --fix-to.",
    section="Reports",
    is_cited=False,
    shapes_report=True,
)
@repeatable(
    "--report",
    type=NAME_AND_PATH,
    metavar="FORMAT=PATH",
    help="Write a further report from the same pass.",
    section="Reports",
    is_cited=False,
    shapes_report=True,
)
@rules_flag("--select", "Report only these rules or causes: names or codes, with commas.")
@rules_flag("--extend-select", "Report these too.")
@rules_flag("--ignore", "Do not report these.")
@switch("--strict", help="Fail on warnings too.", section="Failing")
@switch("--exit-zero", help="Exit with 0 in spite of findings. Exit code 2 stays.", section="Failing")
@flags_of_settings
@flag(
    "--stdin-filename",
    type=PATH,
    metavar="NAME",
    help="The name of the file on standard input.",
    section="Files",
)
@flag(
    "--config",
    type=PATH,
    metavar="FILE",
    help="Use this configuration, not the nearest.",
    section="Files",
    is_lasting=True,
    excludes=("--isolated",),
)
@switch("--isolated", help="Use no configuration.", section="Files", is_lasting=True)
@repeatable(
    "--exclude",
    metavar="PATTERN",
    help="Skip these too; written as in .gitignore.",
    section="Files",
    is_lasting=True,
)
@flag(
    "--respect-gitignore/--no-respect-gitignore",
    default=None,
    help="Let a search skip what .gitignore lists.  [default: no]",
    section="Files",
    is_lasting=True,
)
@switch(
    "--hook",
    help="For pre-commit: also check what depends on git's changed files.",
    section="Files",
    excludes=("--fix-to", "--stdin-filename"),
)
@plugin_option
@flag(
    "--max-per-rule",
    type=click.IntRange(0),
    metavar="N",
    help=f"Show N per rule and file; 0 is all.  [default: {_DEFAULT_LIMITS}]",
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
    help="Write a copy with the safe fixes: a file, a folder, or -.",
    section="Fixes",
)
@switch("--fix", help="Apply the safe fixes to the files themselves.", section="Fixes")
@switch("--unsafe-fixes", help="Also apply the fixes that may change the meaning.", section="Fixes")
@flag(
    "--restore-from",
    type=PATH,
    metavar="PLAIN",
    help="Also put back lost rows, from a run without --realign.",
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
    help="Hide the findings that this file records.",
    section="Baselines",
    is_lasting=True,
    excludes=("--write-baseline", "--no-baseline"),
)
@repeatable(
    "--accept",
    type=click.IntRange(1),
    metavar="LINE",
    help="Add this line's findings to the baseline.",
    section="Baselines",
    shapes_report=True,
    excludes=(*_NO_UPKEEP, "--prune-baseline", "--hook"),
)
@flag("--reason", metavar="TEXT", help="Say in the baseline why they are accepted.", section="Baselines")
@switch(
    "--prune-baseline",
    help="Drop the entries whose findings are gone, and add none.",
    section="Baselines",
    excludes=_NO_UPKEEP,
)
@switch(
    "--no-baseline", help="Show what the configured baseline hides.", section="Baselines", is_lasting=True
)
@flag(
    "--write-baseline",
    type=PATH,
    metavar="FILE",
    help="Record today's findings in this file.",
    section="Baselines",
    shapes_report=True,
)
@repeatable(
    "--genome",
    type=NAME_AND_PATH,
    metavar="NAME=PATH",
    help="A sample's FASTA; `ref` is the reference.",
    section="Genomes",
    is_lasting=True,
)
@repeatable(
    "--genomes",
    type=PATH,
    metavar="SHEET",
    help="msyd's sample sheet, with a FASTA for each sample.",
    section="Genomes",
    is_lasting=True,
)
@flag(
    "-j",
    "--jobs",
    type=click.IntRange(1),
    metavar="N",
    help=f"Processes to use.  [default: the cores granted, up to {MOST_JOBS}]",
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
    return run_check(read_request(paths, values))
