"""GitLab's Code Quality report."""

from hashlib import sha256

from pfflint.engine.outcome import Outcome
from pfflint.report.reporter import JsonList, Reporter, full_message, with_unique_fingerprints
from pfflint.source.paths import relative
from pfflint.wording import printable

_SEVERITIES = {"error": "major", "warning": "minor"}


class GitlabReporter(Reporter):
    def start(self) -> None:
        self._issues = JsonList(self.out)

    def add(self, outcome: Outcome) -> None:
        for each, fingerprint in with_unique_fingerprints(outcome):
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
