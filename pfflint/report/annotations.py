"""The reports that GitHub Actions and GitLab show beside the lines of a change."""

import re
from hashlib import sha256

from pfflint.engine.result import FileResult
from pfflint.report.reporter import JsonList, Reporter, join_message_and_help, with_unique_fingerprints
from pfflint.source.paths import relative
from pfflint.wording import printable, sentences, spell_for

_SPECIAL_IN_MESSAGES = re.compile("[%\r\n]")
_SPECIAL_IN_PROPERTIES = re.compile("[%\r\n:,]")
_GITLAB_SEVERITIES = {"error": "major", "warning": "minor"}


class GithubReporter(Reporter):
    """Writes each finding as a workflow command, such as `::error file=calls.psf,line=2::MESSAGE`."""

    def add(self, result: FileResult) -> None:
        for finding in result.diagnostics:
            path = relative(finding.path)
            # GitHub shows ten of a kind in a step. Of the others, its log keeps only the message.
            prefix = f"{path}:{finding.line}:{finding.column}: {finding.rule}: "
            self._write_command(
                finding.severity,
                prefix + join_message_and_help(finding, "\n"),
                file=path,
                line=finding.line,
                col=finding.column,
                endLine=finding.line,
                endColumn=finding.end_column,
                title=f"{finding.code} {finding.rule}",
            )

    def finish(self) -> None:
        for problem in self.summary.problems:
            self._write_command("error", str(problem), title="pfflint")
        self.out.write(sentences(self.summary.sentence, self.summary.genome_advice) + "\n")

    def _write_command(self, name: str, message: str, **properties: object) -> None:
        pairs = [f"{key}={_escape(str(value), _SPECIAL_IN_PROPERTIES)}" for key, value in properties.items()]
        text = spell_for(self.out, _escape(message, _SPECIAL_IN_MESSAGES))
        self.out.write(f"::{name} {','.join(pairs)}::{text}\n")


def _escape(text: str, special: re.Pattern[str]) -> str:
    return printable(special.sub(lambda match: f"%{ord(match[0]):02X}", text))


class GitlabReporter(Reporter):
    """Writes GitLab's Code Quality report."""

    def start(self) -> None:
        self._issues = JsonList(self.out)

    def add(self, result: FileResult) -> None:
        for finding, fingerprint in with_unique_fingerprints(result):
            self._write_issue(
                path=finding.path,
                line=finding.line,
                check_name=finding.rule,
                severity=_GITLAB_SEVERITIES[finding.severity],
                description=join_message_and_help(finding),
                identity=fingerprint,
            )

    def finish(self) -> None:
        for problem in dict.fromkeys(self.summary.problems):
            self._write_issue(
                path=problem.path or ".",
                line=1,
                check_name="pfflint",
                severity="blocker",
                description=printable(problem.message),
                identity=problem.message,
            )
        self._issues.close()
        self.out.write("\n")

    def _write_issue(
        self, *, path: str, line: int, check_name: str, severity: str, description: str, identity: str
    ) -> None:
        issue = {
            "description": description,
            "check_name": check_name,
            "fingerprint": sha256(ascii((relative(path), identity)).encode()).hexdigest(),
            "severity": severity,
            "location": {"path": relative(path), "lines": {"begin": line}},
        }
        self._issues.append(issue)
