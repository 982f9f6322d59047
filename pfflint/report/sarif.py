"""SARIF 2.1.0, for GitHub code scanning."""

import json
import os
import re
from collections import Counter
from itertools import count
from typing import NamedTuple
from urllib.parse import quote

from pfflint.engine.diagnostics import Diagnostic
from pfflint.engine.result import FileResult
from pfflint.engine.rule import Rule
from pfflint.report.manual import markdown_body
from pfflint.report.reporter import Reporter, full_message, with_unique_fingerprints
from pfflint.report.summary import Checked
from pfflint.source.paths import relative
from pfflint.source.spans import Span
from pfflint.version import VERSION
from pfflint.wording import counted, printable

_SCHEMA = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
# GitHub accepts 25,000, but stores only this many.
_MOST_RESULTS = 5_000


class _Candidate(NamedTuple):
    """Errors come first, and then each file's first of a rule, so that no noisy file crowds out the rest."""

    is_warning: bool
    nth_of_rule: int
    position: int
    diagnostic: Diagnostic
    fingerprints: dict[str, str]


class SarifReporter(Reporter):
    def start(self) -> None:
        self._kept: list[_Candidate] = []
        self._positions = count()

    def add(self, result: FileResult) -> None:
        seen: Counter[str] = Counter()
        # GitHub's upload-sarif hashes the lines itself, and warns of any other value. It unpacks no file.
        is_packed = bool(result.file and result.file.compression)
        keys = ["pfflint/v1", *["primaryLocationLineHash"] * is_packed]
        for each, fingerprint in with_unique_fingerprints(result):
            seen[each.rule] += 1
            rank = each.severity == "warning", seen[each.rule], next(self._positions)
            self._kept.append(_Candidate(*rank, each, dict.fromkeys(keys, fingerprint)))
            if len(self._kept) > 2 * _MOST_RESULTS:
                self._kept = sorted(self._kept)[:_MOST_RESULTS]

    def finish(self) -> None:
        indices = {name: index for index, name in enumerate(self.catalogue.rules)}
        kept = sorted(sorted(self._kept)[:_MOST_RESULTS], key=lambda each: each.position)
        results = [_result(each, indices[each.rule], fingerprints) for *_, each, fingerprints in kept]
        if beyond := next(self._positions) - len(kept):
            lacking = counted(beyond, "finding")
            self.notes.append(f"GitHub keeps {_MOST_RESULTS} results, so the SARIF report lacks {lacking}")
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


def _result(each: Diagnostic, rule_index: int, fingerprints: dict[str, str]) -> dict[str, object]:
    result: dict[str, object] = {
        "ruleId": each.code,
        "ruleIndex": rule_index,
        "level": each.severity,
        "message": _message(full_message(each)),
        "locations": [_location(each.path, Span(each.line, each.column - 1, each.end_column - 1))],
        "partialFingerprints": fingerprints,
    }
    if related := each.related:
        location = _location(each.path, related.span)
        result["relatedLocations"] = [{"id": 1, **location, "message": _message(related.message)}]
        # GitHub shows a related location only where the message links to it.
        text = f"{full_message(each).removesuffix('.')}. See "
        link = f"line {related.span.line}: {related.message}"
        result["message"] = {"text": f"{_escaped(text)}[{_escaped(link)}](1)."}
    return result


def _location(path: str, span: Span) -> dict[str, object]:
    line = span.line
    region = {"startLine": line, "startColumn": span.start + 1, "endLine": line, "endColumn": span.end + 1}
    return {"physicalLocation": {"artifactLocation": {"uri": _uri(path)}, "region": region}}


def _uri(path: str) -> str:
    return quote(os.fsencode(relative(path)))


def _message(text: str) -> dict[str, str]:
    return {"text": _escaped(text, brackets="](" in text)}


def _escaped(text: str, *, brackets: bool = True) -> str:
    """In SARIF, braces mark a placeholder and `[text](target)` a link."""
    if brackets:
        text = re.sub(r"[][\\]", r"\\\g<0>", text)
    return text.replace("{", "{{").replace("}", "}}")
