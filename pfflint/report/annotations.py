"""The reports that GitHub Actions and GitLab show beside the lines of a change."""

import re
from hashlib import sha256

from pfflint.engine.result import FileResult
from pfflint.report.reporter import JsonList, Reporter, full_message, with_unique_fingerprints
from pfflint.source.paths import relative
from pfflint.wording import printable, sentences

_IN_MESSAGES = re.compile("[%\r\n]")
_IN_PROPERTIES = re.compile("[%\r\n:,]")
_SEVERITIES = {"error": "major", "warning": "minor"}


class GithubReporter(Reporter):
    """Workflow commands."""

    def add(self, result: FileResult) -> None:
        for each in result.diagnostics:
            path = relative(each.path)
            # GitHub shows ten of a kind in a step. Of the others, its log keeps only the message.
            message = f"{path}:{each.line}:{each.column}: {each.rule}: " + full_message(each, "\n")
            start = {"file": path, "line": each.line, "col": each.column}
            end = {"endLine": each.line, "endColumn": each.end_column}
            self._command(each.severity, message, **start, **end, title=f"{each.code} {each.rule}")

    def finish(self) -> None:
        for problem in self.summary.problems:
            self._command("error", str(problem), title="pfflint")
        self.out.write(f"{sentences(self.summary.sentence(), self.summary.caveat())}\n")

    def _command(self, name: str, message: str, **properties: object) -> None:
        pairs = (f"{key}={_escaped(str(value), _IN_PROPERTIES)}" for key, value in properties.items())
        self.out.write(f"::{name} {','.join(pairs)}::{_escaped(message, _IN_MESSAGES)}\n")


def _escaped(text: str, special: re.Pattern[str]) -> str:
    return printable(special.sub(lambda found: f"%{ord(found[0]):02X}", text))


class GitlabReporter(Reporter):
    """The Code Quality report."""

    def start(self) -> None:
        self._issues = JsonList(self.out)

    def add(self, result: FileResult) -> None:
        for each, fingerprint in with_unique_fingerprints(result):
            severity = _SEVERITIES[each.severity]
            self._issue(each.path, each.line, each.rule, severity, full_message(each), fingerprint)

    def finish(self) -> None:
        for path, message in dict.fromkeys(self.summary.problems):
            self._issue(path or ".", 1, "pfflint", "blocker", printable(message), message)
        self._issues.close()
        self.out.write("\n")

    def _issue(self, path: str, line: int, name: str, severity: str, description: str, identity: str) -> None:
        issue = {
            "description": description,
            "check_name": name,
            "fingerprint": sha256(ascii((relative(path), identity)).encode()).hexdigest(),
            "severity": severity,
            "location": {"path": relative(path), "lines": {"begin": line}},
        }
        self._issues.append(issue)
