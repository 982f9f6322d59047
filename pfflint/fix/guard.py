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
from pfflint.model.block_columns import UNREAD_KINDS
from pfflint.model.rows import Row
from pfflint.syntax.file import File


def with_all_errors(plan: Plan) -> Plan:
    """Make a plan that sees every error. One that is switched off or hidden still harms the data."""
    errors = {name: rule.level for name, rule in plan.all_rules.items() if rule.level == "error"}
    return plan._replace(
        severities={**plan.severities, **errors},
        causes={},
        only_for_causes=frozenset(),
        baseline={},
        fixing=plan.fixing or "safe",
    )


def find_new_errors(
    source: IO[bytes], before: FileResult, draft: IO[bytes], after: FileResult, step: Pass, plan: Plan
) -> dict[int, str]:
    """Return the rule of each error that the pass added, by its line in `source`.

    In `ann` the CIGARs vote for the convention, so a fix that breaks most of them would hide its harm. If the
    convention has changed, the draft is therefore checked under the old one too.
    """
    assert before.file
    assert after.file
    new_errors = _compare_errors(source, before, after, step)
    if new_errors or after.file.convention == before.file.convention:
        return new_errors
    draft.seek(0)
    with_old_convention = plan._replace(settings=plan.settings._replace(coordinates=before.file.convention))
    return _compare_errors(source, before, check_stream(draft, with_old_convention), step)


def _compare_errors(source: IO[bytes], before: FileResult, after: FileResult, step: Pass) -> dict[int, str]:
    """Return the rule of each new error, by its old line. A row that was unreadable before is exempt."""
    assert before.file
    new_errors: dict[int, str] = {}
    for rule in sorted({errors.rule for errors in after.errors}):
        new_errors |= dict.fromkeys(_find_worse_lines(rule, before, after, step), rule)
    for line in _find_unreadable_lines(source, before.file, set(new_errors)):
        del new_errors[line]
    return dict(sorted(new_errors.items()))


def _find_worse_lines(rule: str, before: FileResult, after: FileResult, step: Pass) -> list[int]:
    """List, by their old numbers, the lines that have more errors of this rule than they had."""
    lines, count_after = np.unique(_list_error_lines(rule, after), return_counts=True)
    old_numbers = step.find_old_numbers(lines)
    lines_before = _list_error_lines(rule, before)
    count_before = np.searchsorted(lines_before, old_numbers, "right") - np.searchsorted(
        lines_before, old_numbers
    )

    # An error that is reported once moves on to the next line when its own is deleted.
    known_keys = {key for errors in before.errors if errors.rule == rule for key in errors.once.values()}
    inheriting_lines = [
        line
        for errors in after.errors
        if errors.rule == rule
        for line, key in errors.once.items()
        if key in known_keys
    ]
    # A restored row comes with its faults.
    is_restored = old_numbers == 0
    is_worse = (count_after > count_before) & ~np.isin(lines, inheriting_lines) & ~is_restored
    worse_lines: list[int] = old_numbers[is_worse].tolist()
    return worse_lines


def _list_error_lines(rule: str, result: FileResult) -> Integers:
    """List the line of each error of one rule, in order."""
    parts = [errors.lines for errors in result.errors if errors.rule == rule]
    return np.sort(np.concatenate([np.zeros(0, np.int64), *parts]))


def _find_unreadable_lines(source: IO[bytes], file: File, numbers: set[int]) -> Iterator[int]:
    """Yield those of these lines that could not be read in full, and so may have had an error all along."""
    if not numbers or not file.header:
        return
    for block in read_again(source, file):
        batch = Batch(file, [line for line in block.lines() if line.number in numbers])
        for odd_line in batch.odd_lines:
            if odd_line.kind in UNREAD_KINDS:
                yield odd_line.line.number
        for row in batch.rows:
            if row.rejected or _has_target_on_unknown_sequence(row):
                yield row.line.number


def _has_target_on_unknown_sequence(row: Row) -> bool:
    """Say whether the fixed columns name a sequence that its genome lacks, so that no CIGAR was compared."""
    return any(
        member.has_genome and member.sequence_length < 0 and not member.is_item for member in row.ranges
    )
