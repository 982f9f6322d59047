"""The report formats. Each streams, so that no run holds all its findings."""

from importlib import import_module

from pfflint.report.reporter import Reporter

_REPORTERS = {
    "text": "text.TextReporter",
    "concise": "text.ConciseReporter",
    "json": "plain_json.JsonReporter",
    "sarif": "sarif.SarifReporter",
    "github": "github.GithubReporter",
    "gitlab": "gitlab.GitlabReporter",
    "junit": "junit.JunitReporter",
}
FORMATS = tuple(_REPORTERS)


def reporter_class(format_name: str) -> type[Reporter]:
    module, name = _REPORTERS[format_name].split(".")
    found: type[Reporter] = getattr(import_module(f"{__name__}.{module}"), name)
    return found
