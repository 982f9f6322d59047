"""SARIF 2.1.0, for GitHub code scanning."""

import json
import os
import re
from collections import Counter
from typing import NamedTuple
from urllib.parse import quote

from pfflint.engine.diagnostics import Diagnostic
from pfflint.engine.result import FileResult
from pfflint.engine.rule import Rule
from pfflint.report.manual import docstring_as_markdown
from pfflint.report.reporter import Reporter, join_message_and_help, span_of, with_unique_fingerprints
from pfflint.report.summary import CheckedFile
from pfflint.source.paths import relative
from pfflint.source.spans import Span
from pfflint.version import VERSION
from pfflint.wording import counted, printable

_SCHEMA = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
# GitHub accepts 25,000, but stores only this many.
_MOST_RESULTS = 5_000


class _Candidate(NamedTuple):
    """A finding that competes for room in the report. The first three fields sort the best to the front.

    Errors come first, and then each file's first of a rule, so that no noisy file crowds out the rest.
    """

    is_warning: bool
    number_within_rule: int
    number_within_run: int
    finding: Diagnostic
    fingerprints: dict[str, str]


class SarifReporter(Reporter):
    def start(self) -> None:
        self._candidates: list[_Candidate] = []
        self._finding_count = 0

    def add(self, result: FileResult) -> None:
        fingerprint_keys = ["pfflint/v1"]
        # GitHub's upload-sarif hashes the lines itself, and warns of any other value. It unpacks no file.
        if result.file and result.file.compression:
            fingerprint_keys.append("primaryLocationLineHash")
        count_by_rule: Counter[str] = Counter()
        for finding, fingerprint in with_unique_fingerprints(result):
            count_by_rule[finding.rule] += 1
            self._finding_count += 1
            candidate = _Candidate(
                is_warning=finding.severity == "warning",
                number_within_rule=count_by_rule[finding.rule],
                number_within_run=self._finding_count,
                finding=finding,
                fingerprints=dict.fromkeys(fingerprint_keys, fingerprint),
            )
            self._candidates.append(candidate)
            if len(self._candidates) > 2 * _MOST_RESULTS:
                self._keep_best_candidates()

    def finish(self) -> None:
        self._keep_best_candidates()
        self._candidates.sort(key=lambda candidate: candidate.number_within_run)
        rule_indices = {name: index for index, name in enumerate(self.catalogue.rules)}
        results = [
            _make_result(candidate.finding, rule_indices[candidate.finding.rule], candidate.fingerprints)
            for candidate in self._candidates
        ]
        if len(results) < self._finding_count:
            lacking = counted(self._finding_count - len(results), "finding")
            self.notes.append(f"GitHub keeps {_MOST_RESULTS} results, so the SARIF report lacks {lacking}")
        rules = [_make_rule(rule) for rule in self.catalogue.rules.values()]
        artifact_by_uri = {_make_uri(file.path): _make_artifact(file) for file in self.summary.files}
        run = {
            "tool": {"driver": {"name": "pfflint", "version": VERSION, "rules": rules}},
            "invocations": [self._make_invocation(len(results))],
            "artifacts": list(artifact_by_uri.values()),
            "columnKind": "unicodeCodePoints",
            "results": results,
        }
        self.out.write(json.dumps({"$schema": _SCHEMA, "version": "2.1.0", "runs": [run]}) + "\n")

    def _keep_best_candidates(self) -> None:
        self._candidates = sorted(self._candidates)[:_MOST_RESULTS]

    def _make_invocation(self, result_count: int) -> dict[str, object]:
        notifications = [
            {"level": "error", "message": _make_message(printable(str(problem)))}
            for problem in self.summary.problems
        ]
        left_out = self.summary.counts.total() - result_count
        if left_out:
            message = _make_message(f"{left_out} more findings are not listed.")
            notifications.append({"level": "warning", "message": message})
        return {"executionSuccessful": not self.summary.problems, "toolExecutionNotifications": notifications}


def _make_artifact(file: CheckedFile) -> dict[str, object]:
    properties = {"dialect": file.dialect, "coordinates": file.coordinates, "genomes": file.genomes}
    return {"location": {"uri": _make_uri(file.path)}, "properties": properties}


def _make_rule(rule: Rule) -> dict[str, object]:
    level = "error" if rule.level == "error" else "warning"
    return {
        "id": rule.code,
        "name": rule.name,
        "shortDescription": _make_message(rule.summary),
        "fullDescription": _make_message(rule.summary),
        "help": {"text": _escape(rule.doc), "markdown": _escape(docstring_as_markdown(rule))},
        "defaultConfiguration": {"level": level, "enabled": rule.level != "off"},
    }


def _make_result(finding: Diagnostic, rule_index: int, fingerprints: dict[str, str]) -> dict[str, object]:
    message = join_message_and_help(finding)
    result: dict[str, object] = {
        "ruleId": finding.code,
        "ruleIndex": rule_index,
        "level": finding.severity,
        "message": _make_message(message),
        "locations": [_make_location(finding.path, span_of(finding))],
        "partialFingerprints": fingerprints,
    }
    if related := finding.related:
        location = _make_location(finding.path, related.span)
        result["relatedLocations"] = [{"id": 1, **location, "message": _make_message(related.message)}]
        # GitHub shows a related location only where the message links to it.
        sentence = _escape(message.removesuffix("."), is_beside_link=True)
        link_text = _escape(f"line {related.span.line}: {related.message}", is_beside_link=True)
        result["message"] = {"text": f"{sentence}. See [{link_text}](1)."}
    return result


def _make_location(path: str, span: Span) -> dict[str, object]:
    region = {
        "startLine": span.line,
        "startColumn": span.start + 1,
        "endLine": span.line,
        "endColumn": span.end + 1,
    }
    return {"physicalLocation": {"artifactLocation": {"uri": _make_uri(path)}, "region": region}}


def _make_uri(path: str) -> str:
    return quote(os.fsencode(relative(path)))


def _make_message(text: str) -> dict[str, str]:
    return {"text": _escape(text)}


def _escape(text: str, *, is_beside_link: bool = False) -> str:
    """Escape SARIF's markup, in which braces mark a placeholder and `[text](target)` a link."""
    if is_beside_link or "](" in text:
        text = re.sub(r"[][\\]", r"\\\g<0>", text)
    return text.replace("{", "{{").replace("}", "}}")
