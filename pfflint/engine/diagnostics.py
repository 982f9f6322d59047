"""A finding as it is reported: placed, named, and cut loose from its line."""

from collections.abc import Callable
from functools import lru_cache
from hashlib import blake2b
from typing import NamedTuple

from pfflint.coordinates import Locus
from pfflint.engine.rule import Rule, Severity
from pfflint.model.findings import Edit, Finding, Fix, Related
from pfflint.source.spans import LINE_ENDS, Span
from pfflint.wording import printable

_BEFORE, _MARKED, _AFTER = 36, 48, 20
# Enough to give the old and the new name of some hundred columns.
_LONGEST_MESSAGE = 50_000


class Excerpt(NamedTuple):
    """A window on a line that may be megabytes long."""

    before: str
    marked: str
    after: str


class Diagnostic(NamedTuple):
    """Lines and columns count from 1, columns in code points. The end is exclusive."""

    path: str
    line: int
    column: int
    end_column: int
    code: str
    rule: str
    severity: Severity
    message: str
    help: str
    fix: Fix | None
    related: Related | None
    excerpt: Excerpt | None
    fingerprint: str
    """Stays the same when the row moves to another line."""
    cause: str | None = None
    organism: str | None = None
    locus: Locus | None = None
    """The organism's range."""
    reference_locus: Locus | None = None

    @property
    def end_line(self) -> int:
        return self.line


def in_file_order(diagnostic: Diagnostic) -> tuple[int, int, str]:
    return diagnostic.line, diagnostic.column, diagnostic.code


def diagnose(
    finding: Finding, rule: Rule, severity: Severity, path: str, line_text: Callable[[int], str]
) -> Diagnostic:
    span, fix, related = finding.span, finding.fix, finding.related
    text = span.line_text or line_text(span.line)
    key = finding.identity if finding.once is None else finding.once
    return Diagnostic(
        path,
        span.line,
        span.start + 1,
        span.end + 1,
        rule.code,
        rule.name,
        severity,
        printable(finding.message[:_LONGEST_MESSAGE]),
        printable(finding.help[:_LONGEST_MESSAGE]),
        fix and fix._replace(title=printable(fix.title), edits=tuple(map(checked_edit, fix.edits))),
        related and Related(_light(related.span), printable(related.message)),
        _excerpt(text, span.start, span.end) if text else None,
        fingerprint_by_place(rule, text, span) if key is None else _fingerprint(rule, key),
        finding.cause,
    )


def fingerprint_by_place(rule: Rule, line_text: str, span: Span) -> str:
    return _fingerprint(rule, _line_digest(line_text), span.start)


def _fingerprint(rule: Rule, *identity: object) -> str:
    """Baselines store this value, so its recipe must never change."""
    return _digest(ascii((rule.name, *identity)))


def _light(span: Span) -> Span:
    return Span(span.line, span.start, span.end)


def checked_edit(edit: Edit) -> Edit:
    ends_line = edit.text in LINE_ENDS and edit.span.start == len(edit.span.line_text)
    if edit.text and ("\n" in edit.text or "\r" in edit.text) and not ends_line:
        raise ValueError("the text of an edit may not hold a line end, except to end the last line")
    return Edit(_light(edit.span), edit.text)


def _digest(text: str) -> str:
    return blake2b(text.encode("utf-8", "surrogatepass"), digest_size=10).hexdigest()


_line_digest = lru_cache(maxsize=1)(_digest)


def _excerpt(text: str, start: int, end: int) -> Excerpt:
    before = text[:start] if start <= _BEFORE else f"…{text[start - _BEFORE : start]}"
    if end - start > _MARKED:
        return Excerpt(before, f"{text[start : start + _MARKED]}…", "")
    after = text[end:] if len(text) - end <= _AFTER else f"{text[end : end + _AFTER]}…"
    return Excerpt(before, text[start:end], after)
