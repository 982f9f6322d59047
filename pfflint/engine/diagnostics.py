"""A finding as it is reported: placed, named, and cut loose from its line."""

from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from hashlib import blake2b
from typing import NamedTuple, Protocol

from pfflint.coordinates import Locus
from pfflint.engine.plan import Plan
from pfflint.engine.rule import Rule, Severity
from pfflint.model.findings import Edit, Finding, Fix, Related
from pfflint.model.rows import Row
from pfflint.source.spans import LINE_ENDS, Span
from pfflint.syntax.file import File
from pfflint.syntax.lines import locus_of_unread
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
    organisms: tuple[str, ...] = ()
    """All that it is about. `organism` is None if there are several."""

    @property
    def end_line(self) -> int:
        return self.line


def in_file_order(diagnostic: Diagnostic) -> tuple[int, int, str]:
    return diagnostic.line, diagnostic.column, diagnostic.code


class LineSource(Protocol):
    def text(self, number: int) -> str:
        """Empty if there is no such line."""

    def row(self, number: int) -> Row:
        """Raises LookupError if the line is no row."""


def diagnose(
    finding: Finding, rule: Rule, plan: Plan, file: File, lines: LineSource, organisms: Sequence[int]
) -> Diagnostic:
    """Make a finding ready to report. `organisms` are the indices of those that it was counted for."""
    names = _names(finding, file, organisms)
    span, fix, related = finding.span, finding.fix, finding.related
    text = span.line_text or lines.text(span.line)
    return Diagnostic(
        plan.name,
        span.line,
        span.start + 1,
        span.end + 1,
        rule.code,
        rule.name,
        plan.severity_of(rule.name, finding.cause) or "warning",
        printable(finding.message[:_LONGEST_MESSAGE]),
        printable(finding.help[:_LONGEST_MESSAGE]),
        fix and detached(fix),
        related and Related(_light(related.span), printable(related.message)),
        _excerpt(text, span.start, span.end) if text else None,
        fingerprint_of(finding, rule, lines),
        finding.cause,
        names[0] if len(names) == 1 else None,
        *_loci(finding, text, file, lines),
        names,
    )


def _names(finding: Finding, file: File, organisms: Sequence[int]) -> tuple[str, ...]:
    """Name the organisms that a finding is about."""
    if not file.header or not file.header.columns:
        return ()
    if finding.range and not finding.organisms and len(organisms) <= 1:
        return (finding.range.organism.name,)
    return tuple(file.header.organisms[index].name for index in organisms)


def _loci(finding: Finding, text: str, file: File, lines: LineSource) -> tuple[Locus | None, Locus | None]:
    """Say where a finding lies in its organism's genome, and in the reference."""
    header, range = file.header, finding.range
    is_in_header = header and finding.span.line <= header.line.number and not finding.reference_locus
    if not header or not header.columns or is_in_header:
        return None, None
    locus = range.locus if range else None
    is_reference = range is not None and range.organism is header.reference
    reference = locus if is_reference and locus else locus_of_unread(text, file)
    if not (reference := finding.reference_locus or reference) and "\t" in text:
        with suppress(LookupError):
            reference = (range.row if range else lines.row(finding.span.line)).reference_locus
    return locus, reference


def detached(fix: Fix) -> Fix:
    """The same without the text of its lines, and with a title that is safe to print."""
    if not fix.edits and fix.title.isprintable():
        return fix
    return fix._replace(title=printable(fix.title), edits=tuple(map(checked_edit, fix.edits)))


def fingerprint_of(finding: Finding, rule: Rule, lines: LineSource) -> str:
    key = finding.identity if finding.once is None else finding.once
    return _fingerprint_by_place(rule, finding.span, lines) if key is None else _fingerprint(rule, key)


def older_fingerprints(finding: Finding, rule: Rule, lines: LineSource) -> tuple[str, ...]:
    """Those that a release gave a finding whose `once` key it did not have, or did not heed."""
    return _fingerprint_by_place(rule, finding.span, lines), _fingerprint(rule, finding.identity)


def _fingerprint_by_place(rule: Rule, span: Span, lines: LineSource) -> str:
    return _fingerprint(rule, _line_digest(span.line_text or lines.text(span.line)), span.start)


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
