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

# How many characters an excerpt shows before the span, of it, and after it.
_MOST_BEFORE = 36
_MOST_MARKED = 48
_MOST_AFTER = 20
# Enough to give the old and the new name of some hundred columns.
_LONGEST_MESSAGE = 50_000


class Excerpt(NamedTuple):
    """A window on a line that may be megabytes long."""

    before: str
    marked: str
    after: str


class Diagnostic(NamedTuple):
    """A finding as it is reported.

    Lines and columns count from 1, columns in code points. The end is exclusive.
    """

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
    """Gives the lines that findings quote: a batch in a worker, and the whole file's store otherwise."""

    def text(self, number: int) -> str:
        """Return a line's text, or nothing if there is no such line."""

    def row(self, number: int) -> Row:
        """Return the row in a line. Raises LookupError if the line is no row."""


def diagnose(
    finding: Finding, rule: Rule, plan: Plan, file: File, lines: LineSource, organisms: Sequence[int]
) -> Diagnostic:
    """Make a finding ready to report. `organisms` are the indices of those that it was counted for."""
    names = _name_organisms(finding, file, organisms)
    span = finding.span
    text = span.line_text or lines.text(span.line)
    related = None
    if finding.related:
        related = Related(_without_text(finding.related.span), printable(finding.related.message))
    locus, reference_locus = _find_loci(finding, text, file, lines)
    return Diagnostic(
        path=plan.name,
        line=span.line,
        column=span.start + 1,
        end_column=span.end + 1,
        code=rule.code,
        rule=rule.name,
        severity=plan.severity_of(rule.name, finding.cause) or "warning",
        message=printable(finding.message[:_LONGEST_MESSAGE]),
        help=printable(finding.help[:_LONGEST_MESSAGE]),
        fix=detached(finding.fix) if finding.fix else None,
        related=related,
        excerpt=_cut_excerpt(text, span.start, span.end) if text else None,
        fingerprint=fingerprint_of(finding, rule, lines),
        cause=finding.cause,
        organism=names[0] if len(names) == 1 else None,
        locus=locus,
        reference_locus=reference_locus,
        organisms=names,
    )


def _name_organisms(finding: Finding, file: File, organisms: Sequence[int]) -> tuple[str, ...]:
    """Name the organisms that a finding is about."""
    if not file.header or not file.header.columns:
        return ()
    if finding.range and not finding.organisms and len(organisms) <= 1:
        return (finding.range.organism.name,)
    return tuple(file.header.organisms[index].name for index in organisms)


def _find_loci(
    finding: Finding, text: str, file: File, lines: LineSource
) -> tuple[Locus | None, Locus | None]:
    """Say where a finding lies in its organism's genome, and in the reference."""
    header = file.header
    if not header or not header.columns:
        return None, None
    locus = finding.range.locus if finding.range else None
    if finding.reference_locus:
        return locus, finding.reference_locus
    if finding.span.line <= header.line.number:
        return None, None
    if locus and finding.range and finding.range.organism is header.reference:
        return locus, locus

    # The fixed columns are read first, which spares parsing the row.
    reference_locus = locus_of_unread(text, file)
    if not reference_locus and "\t" in text:
        with suppress(LookupError):
            row = finding.range.row if finding.range else lines.row(finding.span.line)
            reference_locus = row.reference_locus
    return locus, reference_locus


def detached(fix: Fix) -> Fix:
    """Return the fix without the text of its lines, and with a title that is safe to print."""
    if not fix.edits and fix.title.isprintable():
        return fix
    return fix._replace(title=printable(fix.title), edits=tuple(map(checked_edit, fix.edits)))


def fingerprint_of(finding: Finding, rule: Rule, lines: LineSource) -> str:
    """Return what a baseline knows a finding by: its key, or else its line's text and its column."""
    key = finding.identity if finding.once is None else finding.once
    return _fingerprint_by_place(rule, finding.span, lines) if key is None else _fingerprint(rule, key)


def older_fingerprints(finding: Finding, rule: Rule, lines: LineSource) -> tuple[str, ...]:
    """Return the fingerprints from releases that did not have, or did not heed, a finding's `once` key."""
    return _fingerprint_by_place(rule, finding.span, lines), _fingerprint(rule, finding.identity)


def _fingerprint_by_place(rule: Rule, span: Span, lines: LineSource) -> str:
    return _fingerprint(rule, _line_digest(span.line_text or lines.text(span.line)), span.start)


def _fingerprint(rule: Rule, *identity: object) -> str:
    """Digest a rule's name with a finding's identity. Baselines store this, so it must never change."""
    return _digest(ascii((rule.name, *identity)))


def _without_text(span: Span) -> Span:
    return Span(span.line, span.start, span.end)


def checked_edit(edit: Edit) -> Edit:
    """Return the edit without the text of its line. Raises ValueError if it would add a line."""
    ends_line = edit.text in LINE_ENDS and edit.span.start == len(edit.span.line_text)
    if edit.text and ("\n" in edit.text or "\r" in edit.text) and not ends_line:
        raise ValueError("the text of an edit may not hold a line end, except to end the last line")
    return Edit(_without_text(edit.span), edit.text)


def _digest(text: str) -> str:
    return blake2b(text.encode("utf-8", "surrogatepass"), digest_size=10).hexdigest()


# A line of a megabyte may have many findings.
_line_digest = lru_cache(maxsize=1)(_digest)


def _cut_excerpt(text: str, start: int, end: int) -> Excerpt:
    before = text[:start] if start <= _MOST_BEFORE else f"…{text[start - _MOST_BEFORE : start]}"
    if end - start > _MOST_MARKED:
        return Excerpt(before, f"{text[start : start + _MOST_MARKED]}…", "")
    after = text[end:] if len(text) - end <= _MOST_AFTER else f"{text[end : end + _MOST_AFTER]}…"
    return Excerpt(before, text[start:end], after)


def replace_ellipses(excerpt: Excerpt, ellipsis: str) -> Excerpt:
    """Mark the cuts of an excerpt with another ellipsis. One that the line itself holds stays as it is."""
    # A part is longer than its limit only by the ellipsis that was added to it.
    before, marked, after = excerpt
    if len(before) > _MOST_BEFORE:
        before = ellipsis + before[1:]
    if len(marked) > _MOST_MARKED:
        marked = marked[:-1] + ellipsis
    if len(after) > _MOST_AFTER:
        after = after[:-1] + ellipsis
    return Excerpt(before, marked, after)
