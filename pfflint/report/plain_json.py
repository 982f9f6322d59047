"""pfflint's own JSON report. `schemas/report.json` describes it."""

import json
from collections import Counter

from pfflint.engine.diagnostics import Diagnostic
from pfflint.engine.result import FileResult
from pfflint.model.findings import Edit, Fix
from pfflint.report.reporter import JsonList, Reporter
from pfflint.source.spans import Span
from pfflint.version import VERSION


class JsonReporter(Reporter):
    def start(self) -> None:
        self.out.write('{"version": 1, "diagnostics": ')
        self._diagnostics = JsonList(self.out)

    def add(self, result: FileResult) -> None:
        for diagnostic in result.diagnostics:
            self._diagnostics.append(_diagnostic(diagnostic))

    def finish(self) -> None:
        self._diagnostics.close()
        summary = self.summary
        by_rule: Counter[str] = Counter()
        for (name, _), count in sorted(summary.counts.items()):
            by_rule[name] += count
        rest = {
            "pfflint": {"version": VERSION, "command": summary.command},
            "files": [each._asdict() for each in summary.files],
            "problems": [each._asdict() for each in summary.problems],
            "summary": {
                "errors": summary.count("error"),
                "warnings": summary.count("warning"),
                "by_rule": by_rule,
                "by_cause": dict(sorted(summary.by_cause.items())),
                "baselined": summary.baselined,
                "fixed": summary.fixed,
            },
        }
        self.out.write("".join(f',\n"{key}": {json.dumps(value)}' for key, value in rest.items()) + "}\n")


def _diagnostic(each: Diagnostic) -> dict[str, object]:
    return {
        "path": each.path,
        **_place(Span(each.line, each.column - 1, each.end_column - 1)),
        "code": each.code,
        "rule": each.rule,
        "severity": each.severity,
        "cause": each.cause,
        "organism": each.organism,
        "organisms": list(each.organisms),
        "locus": each.locus and each.locus._asdict(),
        "reference_locus": each.reference_locus and each.reference_locus._asdict(),
        "message": each.message,
        "help": each.help,
        "fix": each.fix and _fix(each.fix),
        "related": [{**_place(each.related.span), "message": each.related.message}] if each.related else [],
        "fingerprint": each.fingerprint,
    }


def _place(span: Span) -> dict[str, int]:
    return {"line": span.line, "column": span.start + 1, "end_line": span.line, "end_column": span.end + 1}


def _fix(fix: Fix) -> dict[str, object]:
    edits = list(map(_edit, fix.edits))
    return {"title": fix.title, "safe": fix.safe, "whole_file": not fix.has_edits, "edits": edits}


def _edit(edit: Edit) -> dict[str, object]:
    if edit.text is None:
        line = edit.span.line
        return {"line": line, "column": 1, "end_line": line + 1, "end_column": 1, "text": ""}
    return {**_place(edit.span), "text": edit.text}
