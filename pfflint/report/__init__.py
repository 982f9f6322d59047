"""The report formats. Each streams, so that no run holds all its findings."""

from importlib import import_module

from pfflint.report.reporter import Reporter

_REPORTERS = {
    "text": "text.TextReporter",
    "concise": "text.ConciseReporter",
    "json": "plain_json.JsonReporter",
    "sarif": "sarif.SarifReporter",
    "github": "annotations.GithubReporter",
    "gitlab": "annotations.GitlabReporter",
    "junit": "junit.JunitReporter",
    "html": "page.PageReporter",
    "bed": "bed.BedReporter",
    "ranges": "tables.RangesReporter",
}
# The table of changes has no reporter, since it is written in step with the fixed files.
FORMATS = (*_REPORTERS, "changes")
# How many findings of a rule and file are shown. A track that lacks some would mask too little.
# The table of ranges names the rules of all findings, and describes none.
LIMITS = {**dict.fromkeys(FORMATS, 1000), "text": 10, "bed": 0, "ranges": 1, "changes": 1}


def reporter_class(format_name: str) -> type[Reporter]:
    module, name = _REPORTERS[format_name].split(".")
    found: type[Reporter] = getattr(import_module(f"{__name__}.{module}"), name)
    return found
