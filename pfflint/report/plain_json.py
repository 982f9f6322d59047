"""pfflint's own JSON report. `schemas/report.json` describes it."""

import json
from collections import Counter

from pfflint.coordinates import Locus
from pfflint.engine.diagnostics import Diagnostic
from pfflint.engine.result import FileResult
from pfflint.model.findings import Edit, Fix, Related
from pfflint.report.reporter import JsonList, Reporter, span_of
from pfflint.report.summary import Summary
from pfflint.source.spans import Span
from pfflint.version import VERSION


class JsonReporter(Reporter):
    """Writes the findings as they come, and all other keys after them."""

    def start(self) -> None:
        self.out.write('{"version": 1, "diagnostics": ')
        self._diagnostics = JsonList(self.out)

    def add(self, result: FileResult) -> None:
        for finding in result.diagnostics:
            self._diagnostics.append(_finding_as_json(finding))

    def finish(self) -> None:
        self._diagnostics.close()
        rest = {
            "pfflint": {"version": VERSION, "command": self.summary.command},
            "files": [file._asdict() for file in self.summary.files],
            "problems": [problem._asdict() for problem in self.summary.problems],
            "summary": _summary_as_json(self.summary),
        }
        members = "".join(f',\n"{key}": {json.dumps(value)}' for key, value in rest.items())
        self.out.write(members + "}\n")


def _summary_as_json(summary: Summary) -> dict[str, object]:
    by_rule: Counter[str] = Counter()
    for (rule, _), count in sorted(summary.counts.items()):
        by_rule[rule] += count
    return {
        "errors": summary.count("error"),
        "warnings": summary.count("warning"),
        "by_rule": by_rule,
        "by_cause": dict(sorted(summary.by_cause.items())),
        "baselined": summary.baselined,
        "fixed": summary.fixed,
    }


def _finding_as_json(finding: Diagnostic) -> dict[str, object]:
    return {
        "path": finding.path,
        **_span_as_json(span_of(finding)),
        "code": finding.code,
        "rule": finding.rule,
        "severity": finding.severity,
        "cause": finding.cause,
        "organism": finding.organism,
        "organisms": list(finding.organisms),
        "locus": _locus_as_json(finding.locus),
        "reference_locus": _locus_as_json(finding.reference_locus),
        "message": finding.message,
        "help": finding.help,
        "fix": _fix_as_json(finding.fix) if finding.fix else None,
        "related": [_related_as_json(finding.related)] if finding.related else [],
        "fingerprint": finding.fingerprint,
    }


def _span_as_json(span: Span) -> dict[str, int]:
    return {"line": span.line, "column": span.start + 1, "end_line": span.line, "end_column": span.end + 1}


def _locus_as_json(locus: Locus | None) -> dict[str, object] | None:
    return locus._asdict() if locus else None


def _related_as_json(related: Related) -> dict[str, object]:
    return {**_span_as_json(related.span), "message": related.message}


def _fix_as_json(fix: Fix) -> dict[str, object]:
    edits = [_edit_as_json(edit) for edit in fix.edits]
    return {"title": fix.title, "safe": fix.safe, "whole_file": not fix.has_edits, "edits": edits}


def _edit_as_json(edit: Edit) -> dict[str, object]:
    if edit.text is None:  # It deletes the whole line.
        line = edit.span.line
        return {"line": line, "column": 1, "end_line": line + 1, "end_column": 1, "text": ""}
    return {**_span_as_json(edit.span), "text": edit.text}
