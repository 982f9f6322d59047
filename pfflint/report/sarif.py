"""SARIF 2.1.0, for GitHub code scanning."""

import json
import os
import re
from urllib.parse import quote

from pfflint.engine.diagnostics import Diagnostic
from pfflint.engine.outcome import Outcome
from pfflint.engine.rule import Rule
from pfflint.report.manual import markdown_body
from pfflint.report.reporter import Reporter, full_message, with_unique_fingerprints
from pfflint.report.summary import Checked
from pfflint.source.paths import relative
from pfflint.source.spans import Span
from pfflint.version import VERSION
from pfflint.wording import printable

_SCHEMA = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
# GitHub rejects a run with more results.
_MOST_RESULTS = 25_000


class SarifReporter(Reporter):
    def start(self) -> None:
        self._results: list[tuple[Diagnostic, str]] = []
        self._taken = {"error": 0, "warning": 0}

    def add(self, outcome: Outcome) -> None:
        for diagnostic, fingerprint in with_unique_fingerprints(outcome):
            if self._taken[diagnostic.severity] < _MOST_RESULTS:
                self._taken[diagnostic.severity] += 1
                self._results.append((diagnostic, fingerprint))

    def finish(self) -> None:
        indices = {name: index for index, name in enumerate(self.catalogue.rules)}
        results = []
        room_for_warnings = _MOST_RESULTS - self._taken["error"]
        for diagnostic, fingerprint in self._results:
            room_for_warnings -= diagnostic.severity == "warning"
            if diagnostic.severity == "error" or room_for_warnings >= 0:
                results.append(_result(diagnostic, indices[diagnostic.rule], fingerprint))
        rules = list(map(_rule, self.catalogue.rules.values()))
        run = {
            "tool": {"driver": {"name": "pfflint", "version": VERSION, "rules": rules}},
            "invocations": [self._invocation(len(results))],
            "artifacts": list({_uri(each.path): _artifact(each) for each in self.summary.files}.values()),
            "columnKind": "unicodeCodePoints",
            "results": results,
        }
        self.out.write(json.dumps({"$schema": _SCHEMA, "version": "2.1.0", "runs": [run]}) + "\n")

    def _invocation(self, listed: int) -> dict[str, object]:
        said = [("error", printable(str(each))) for each in self.summary.problems]
        if left_out := self.summary.counts.total() - listed:
            said.append(("warning", f"{left_out} more findings are not listed."))
        notes = [{"level": level, "message": _message(text)} for level, text in said]
        return {"executionSuccessful": not self.summary.problems, "toolExecutionNotifications": notes}


def _artifact(file: Checked) -> dict[str, object]:
    properties = {"dialect": file.dialect, "coordinates": file.coordinates, "genomes": file.genomes}
    return {"location": {"uri": _uri(file.path)}, "properties": properties}


def _rule(rule: Rule) -> dict[str, object]:
    level = "error" if rule.level == "error" else "warning"
    return {
        "id": rule.code,
        "name": rule.name,
        "shortDescription": _message(rule.summary),
        "fullDescription": _message(rule.summary),
        "help": {**_message(rule.doc), "markdown": _message(markdown_body(rule))["text"]},
        "defaultConfiguration": {"level": level, "enabled": rule.level != "off"},
    }


def _result(each: Diagnostic, rule_index: int, fingerprint: str) -> dict[str, object]:
    result: dict[str, object] = {
        "ruleId": each.code,
        "ruleIndex": rule_index,
        "level": each.severity,
        "message": _message(full_message(each)),
        "locations": [_location(each.path, Span(each.line, each.column - 1, each.end_column - 1))],
        # GitHub reads no other key than the second.
        "partialFingerprints": {"pfflint/v1": fingerprint, "primaryLocationLineHash": fingerprint},
    }
    if related := each.related:
        location = _location(each.path, related.span)
        result["relatedLocations"] = [{**location, "message": _message(related.message)}]
    return result


def _location(path: str, span: Span) -> dict[str, object]:
    line = span.line
    region = {"startLine": line, "startColumn": span.start + 1, "endLine": line, "endColumn": span.end + 1}
    return {"physicalLocation": {"artifactLocation": {"uri": _uri(path)}, "region": region}}


def _uri(path: str) -> str:
    return quote(os.fsencode(relative(path)))


def _message(text: str) -> dict[str, str]:
    """In SARIF, braces mark a placeholder and `[text](target)` a link."""
    if "](" in text:
        text = re.sub(r"[][\\]", r"\\\g<0>", text)
    return {"text": text.replace("{", "{{").replace("}", "}}")}
