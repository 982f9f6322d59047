"""Find the errors that a pass of fixes has brought into a file."""

from collections.abc import Iterator
from typing import IO

import numpy as np

from pfflint.arrays import Integers
from pfflint.engine.checker import check_stream
from pfflint.engine.plan import Plan
from pfflint.engine.result import FileResult
from pfflint.fix.passes import Pass, read_again
from pfflint.model.batch import Batch
from pfflint.model.rows import Row
from pfflint.syntax.file import File

_UNSPLIT_ROWS = ("misdelimited", "field-count", "item-count")


def with_all_errors(plan: Plan) -> Plan:
    """A plan that sees every error. One that is switched off or hidden still harms the data."""
    errors = {name: each.level for name, each in plan.all_rules.items() if each.level == "error"}
    plan = plan._replace(causes={}, only_for_causes=frozenset(), baseline={})
    return plan._replace(severities={**plan.severities, **errors}, fixing=plan.fixing or "safe")


def find_new_errors(
    source: IO[bytes], before: FileResult, fixed: IO[bytes], after: FileResult, step: Pass, plan: Plan
) -> dict[int, str]:
    """The rule of each new error, by its line in `source`.

    In `ann` the CIGARs vote for the convention, so a fix that breaks most of them would hide its harm.
    """
    assert before.file
    assert after.file
    errors = _new_errors(source, before, after, step)
    if errors or after.file.convention == before.file.convention:
        return errors
    fixed.seek(0)
    as_before = plan._replace(settings=plan.settings._replace(coordinates=before.file.convention))
    return _new_errors(source, before, check_stream(fixed, as_before), step)


def _new_errors(source: IO[bytes], before: FileResult, after: FileResult, step: Pass) -> dict[int, str]:
    """A row that could not be read may have had it all along."""
    assert before.file
    # An error that is reported once moves on to the next line when its own is deleted.
    known = {(each.rule, key) for each in before.errors for key in each.once.values()}
    errors: dict[int, str] = {}
    for rule in sorted({each.rule for each in after.errors}):
        old, new = (_lines(rule, each) for each in (before, after))
        once = (pair for each in after.errors if each.rule == rule for pair in each.once.items())
        lines, counts = np.unique(new, return_counts=True)
        was = step.origins(lines)
        is_new = counts > np.searchsorted(old, was, "right") - np.searchsorted(old, was)
        is_new &= ~np.isin(lines, [line for line, key in once if (rule, key) in known])
        # A restored row comes with its faults.
        errors |= dict.fromkeys(was[is_new & (was > 0)].tolist(), rule)
    for line in _unreadable_lines(source, before.file, set(errors)):
        del errors[line]
    return dict(sorted(errors.items()))


def _lines(rule: str, result: FileResult) -> Integers:
    parts = [each.lines for each in result.errors if each.rule == rule]
    return np.sort(np.concatenate([np.zeros(0, np.int64), *parts]))


def _unreadable_lines(source: IO[bytes], file: File, numbers: set[int]) -> Iterator[int]:
    for block in read_again(source, file) if numbers and file.header else ():
        batch = Batch(file, [line for line in block.lines() if line.number in numbers])
        yield from (odd.line.number for odd in batch.odd_lines if odd.kind in _UNSPLIT_ROWS)
        yield from (row.line.number for row in batch.rows if row.rejected or _names_no_sequence(row))


def _names_no_sequence(row: Row) -> bool:
    """Its bases could not be read, so what is wrong with them shows only once the name is fixed."""
    return any(each.has_genome and each.sequence_length < 0 and not each.is_item for each in row.ranges)
