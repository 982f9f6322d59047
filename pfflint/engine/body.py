"""A rule as the engine runs it, however it was spelt."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from pfflint.arrays import Flags
from pfflint.model.alignments import Alignment
from pfflint.model.batch import Batch
from pfflint.model.columns import Columns, is_true
from pfflint.model.ranges import Item, Range
from pfflint.model.rows import Row
from pfflint.syntax.named import Named

COLUMNS_OF_SUBJECT: dict[type, Any] = {
    Row: Row,
    Alignment: Alignment,
    Range: Range,
    Item: Range,
    Named: Range,
}
"""The subjects that a batch has columns for, and the columns that each is picked from."""


def _are_proper(ranges: Columns[Range]) -> Flags:
    return np.asarray(ranges.usable & ~ranges.repeats_target)


class RuleBody(NamedTuple):
    """The functions of a rule, and what they are to be called with."""

    subject: type
    function: Callable[..., Any]
    where: Callable[[Any], Any] | None = None
    note: Callable[[Batch], Any] | None = None
    returns_one: bool = False
    """Whether the function returns one finding for each subject, and does not yield."""
    offered_ranges: Callable[[Columns[Range]], Flags] = _are_proper
    """Which ranges a rule on ranges is asked about."""

    def wants(self, subject: object) -> bool:
        """Ask `where` about one subject."""
        return not self.where or is_true(self.where(subject))

    def choose(self, batch: Batch) -> tuple[Columns[Any], Flags]:
        """Return the batch's columns for this subject, and which of them `where` picks."""
        columns = batch.columns(COLUMNS_OF_SUBJECT[self.subject])
        chosen = np.ones(len(columns), np.bool_)
        if columns.subject is Range:
            chosen &= self.offered_ranges(columns)
        if self.subject is Item:
            chosen &= columns.is_item
        if self.where:
            chosen = columns.where(self.where, chosen)
        return columns, chosen
