"""The report formats. Each is given the results one by one, so that no run needs to hold all its findings."""

from importlib import import_module
from typing import NamedTuple

from pfflint.report.reporter import Reporter


class ReportFormat(NamedTuple):
    """One format, and what a check must keep for it."""

    reporter: str
    """Its `module.Class` in this package, which is imported only if the format is asked for."""
    limit: int = 1000
    """How many findings of a rule and file it shows by default. 0 is all."""
    shows_help: bool = True
    """False if it has no place for a finding's help, which can be costly to work out."""
    is_for_people: bool = False
    """Whether `--statistics` leaves only its summary."""
    draws: bool = False
    """Whether it needs the callset's columns, and the position of every finding."""
    lists_ranges: bool = False
    """Whether the workers must write a line for each range."""
    lists_changes: bool = False
    """Whether a fix must keep a record of each change."""

    def load_reporter(self) -> type[Reporter]:
        module, name = self.reporter.split(".")
        reporter: type[Reporter] = getattr(import_module(f"{__name__}.{module}"), name)
        return reporter


FORMATS = {
    "text": ReportFormat("text.TextReporter", limit=10, is_for_people=True),
    "concise": ReportFormat("text.ConciseReporter", is_for_people=True),
    "json": ReportFormat("plain_json.JsonReporter"),
    "sarif": ReportFormat("sarif.SarifReporter"),
    "github": ReportFormat("annotations.GithubReporter"),
    "gitlab": ReportFormat("annotations.GitlabReporter"),
    "junit": ReportFormat("junit.JunitReporter"),
    "html": ReportFormat("page.PageReporter", draws=True),
    # A track that lacked some findings would mask too little.
    "bed": ReportFormat("bed.BedReporter", limit=0, shows_help=False),
    # It names the rules of all findings, and describes none.
    "ranges": ReportFormat("tables.RangesReporter", limit=1, shows_help=False, lists_ranges=True),
    # It has no reporter, since it is written in step with the fixed files.
    "changes": ReportFormat("", limit=1, shows_help=False, lists_changes=True),
}
