"""Adapt a rule that is a class, or that has the keywords of an earlier release."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field
from functools import cache, partial
from inspect import signature
from typing import Any, Self

import numpy as np

from pfflint.arrays import Flags, Integers
from pfflint.engine.body import COLUMNS_OF_SUBJECT, RuleBody
from pfflint.errors import PfflintError
from pfflint.model.batch import Batch
from pfflint.model.callset import Callset
from pfflint.model.columns import Columns
from pfflint.model.findings import Finding, Findings
from pfflint.model.ranges import Range
from pfflint.syntax.named import Named


@dataclass(frozen=True, eq=False, kw_only=True)
class OldKeywords:
    """The earlier keywords of `rule`, which are attributes of a Rule too."""

    exact: bool = False
    """Each subject that `where` picks gets one finding. Today such a rule returns it."""
    # In place of the next three, today's rule takes a Batch and yields Findings.
    causes: Mapping[str, Callable[[Any], Any]] = field(default_factory=dict)
    unusable: bool = False
    echoes: bool = False
    evidence: bool = False
    explains: Mapping[str, Sequence[str]] = field(default_factory=dict)

    @property
    def old(self) -> Self:
        return self


def adapt(body: RuleBody, old: OldKeywords) -> RuleBody:
    """Return a body that does in today's terms what the rule did in its release."""
    if isinstance(body.function, type):
        return _from_class(body.function)
    if old.unusable or old.echoes:
        body = body._replace(offered_ranges=partial(_offered_ranges, old))
    has_columns = body.subject in COLUMNS_OF_SUBJECT and body.subject is not Named
    if old.exact and body.where and has_columns and not body.returns_one:
        return RuleBody(Batch, partial(_check_exactly, body, old))
    return body


def _offered_ranges(old: OldKeywords, ranges: Columns[Range]) -> Flags:
    return np.asarray((ranges.usable | old.unusable) & (~ranges.repeats_target | old.echoes))


def _check_exactly(
    body: RuleBody, old: OldKeywords, batch: Batch, /, **options: object
) -> Iterator[Findings]:
    def describe(subject: object) -> Finding:
        finding = next(iter(body.function(subject, **options) or ()), None)
        if finding is None:
            raise PfflintError("it is `exact`, but yields nothing for a subject that its `where` picks")
        return Finding(*finding)

    columns, chosen = body.choose(batch)
    if chosen.any():
        causes = {name: columns.where(condition, chosen) for name, condition in old.causes.items()}
        yield Findings.of(columns, chosen, describe, causes=causes, fix=lambda subject: describe(subject).fix)


def _from_class(rule_class: Any) -> RuleBody:
    """Adapt a class that has `note` for each batch, `check` for each note, and then `close` and `finish`."""

    def note(batch: Batch) -> list[object]:
        # In a list, since a class gets even a note that is None.
        return [rule_class.note(_with_writable_columns(batch))]

    def check(
        callset: Callset, notes: Iterable[list[object]], superseded: Integers, **options: object
    ) -> Any:
        instance = rule_class(callset.file, **options)
        check_note = instance.check
        if "superseded" in signature(instance.check).parameters:
            check_note = partial(instance.check, superseded=set(superseded.tolist()))
        for (noted,) in notes:
            yield from check_note(noted, callset.row) or ()
        endings = ("close", "finish") if callset.file.is_complete else ("close",)
        for ending in endings:
            if hasattr(instance, ending):
                yield from getattr(instance, ending)() or ()

    return RuleBody(Callset, check, note=note)


class _WritableColumns(Columns[Any]):
    def __getattr__(self, name: str) -> Any:
        column = super().__getattr__(name)
        return vars(self).setdefault(name, column.copy() if isinstance(column, np.ndarray) else column)


def _with_writable_columns(batch: Batch) -> Batch:
    """Return a batch whose columns are copies, since a class could sort or change those that it notes."""
    private_batch = copy(batch)
    vars(private_batch)["columns"] = cache(partial(_WritableColumns, views=batch.views))
    return private_batch
