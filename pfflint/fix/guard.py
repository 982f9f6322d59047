"""Find the errors that a pass of fixes has brought into a file."""

from collections import Counter
from collections.abc import Iterator
from heapq import merge
from itertools import groupby
from typing import IO

from pfflint.engine.diagnostics import Diagnostic
from pfflint.engine.outcome import Outcome
from pfflint.engine.plan import Plan
from pfflint.engine.rule import Severity
from pfflint.fix.passes import read_again
from pfflint.model.batch import Batch
from pfflint.syntax.file import File

_UNSPLIT_ROWS = ("misdelimited", "field-count", "item-count")


def guarding(plan: Plan) -> Plan:
    """A plan that sees every error. One that is switched off or hidden still harms the data."""
    errors: dict[str, Severity] = {
        name: "error" for name, each in plan.all_rules.items() if each.level == "error"
    }
    return plan._replace(severities={**plan.severities, **errors}, baseline={})


def new_errors(
    source: IO[bytes], before: Outcome, after: Outcome, deleted: set[int]
) -> dict[int, Diagnostic]:
    """By their line in `source`. A row that could not be read before may have had them all along."""
    assert before.file
    suspects = {each.fingerprint: (line, each) for line, each in _unmatched(before, after, deleted, 1)}
    if suspects:
        # An error that is reported once moves on to the next line when its own is deleted.
        for _, gone in _unmatched(before, after, deleted, -1):
            suspects.pop(gone.fingerprint, None)
    errors = dict(suspects.values())
    for line in _unreadable_lines(source, before.file, set(errors)):
        del errors[line]
    return errors


def _unmatched(
    before: Outcome, after: Outcome, deleted: set[int], sign: int
) -> Iterator[tuple[int, Diagnostic]]:
    """The errors of a rule that a line has more of afterwards, or with the sign -1, fewer."""
    old = ((each.line, -1, each) for each in before.diagnostics if each.severity == "error")
    new = ((line, 1, each) for line, each in _as_numbered_before(after, deleted) if each.severity == "error")
    for line, group in groupby(merge(old, new, key=lambda entry: entry[0]), lambda entry: entry[0]):
        entries = list(group)
        balance: Counter[str] = Counter()
        for _, weight, each in entries:
            balance[each.rule] += weight * sign
        yield from ((line, each) for _, weight, each in entries if weight == sign and balance[each.rule] > 0)


def _as_numbered_before(after: Outcome, deleted: set[int]) -> Iterator[tuple[int, Diagnostic]]:
    gaps, shift = sorted(deleted), 0
    for each in after.diagnostics:
        while shift < len(gaps) and gaps[shift] <= each.line + shift:
            shift += 1
        yield each.line + shift, each


def _unreadable_lines(source: IO[bytes], file: File, numbers: set[int]) -> Iterator[int]:
    for block in read_again(source, file) if numbers and file.header else ():
        batch = Batch(file, [line for line in block.lines() if line.number in numbers])
        yield from (odd.line.number for odd in batch.odd_lines if odd.kind in _UNSPLIT_ROWS)
        yield from (row.line.number for row in batch.rows if row.rejected)
