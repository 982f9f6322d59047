"""The `rule` decorator, which turns a function or a class into a rule."""

import re
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields
from functools import cached_property
from inspect import cleandoc, isgeneratorfunction, unwrap
from typing import Any, Literal, get_args, get_type_hints

from pfflint.engine.body import RuleBody
from pfflint.engine.released.rules import OldKeywords, adapt
from pfflint.errors import PfflintError, describe
from pfflint.model.alignments import Alignment
from pfflint.model.batch import Batch
from pfflint.model.callset import Callset
from pfflint.model.findings import Finding
from pfflint.model.ranges import Item, Range
from pfflint.model.rows import Row
from pfflint.syntax.file import File
from pfflint.syntax.header import Header
from pfflint.syntax.lines import OddLine
from pfflint.syntax.listings import ArrangementLine, BadListing, Entry
from pfflint.syntax.named import Named
from pfflint.wording import listed

Severity = Literal["error", "warning"]
Level = Literal["error", "warning", "off"]
Need = Literal["genomes", "syri"]
Topic = Literal["label-order", "row-width", "lost-synteny"]
"""What pfflint must know some rules by, since it knows none by name.

- label-order: the page warns that the names may be wrong, if such a rule has a finding.
- row-width: its fixes tidy the plain run of `--restore-from`, and the page points out its causes.
- lost-synteny: restored rows count as its fixes.
"""

_SUBJECTS = (
    File,
    Header,
    OddLine,
    Row,
    Range,
    Item,
    Alignment,
    Named,
    Entry,
    BadListing,
    ArrangementLine,
    Batch,
    Callset,
)


@dataclass(frozen=True, eq=False)
class Rule(OldKeywords):
    """Made by `rule`."""

    name: str
    code: str
    level: Level
    subject: type
    check: Any
    returns_one: bool
    where: Callable[[Any], Any] | None
    when: Callable[[File], object] | None
    supersedes: frozenset[str]
    relabels: bool
    note: Callable[[Batch], Any] | None
    needs: Need | None = None
    topic: Topic | None = None

    def applies_to(self, file: File) -> bool:
        """Say whether the file has what the rule `needs`, and meets its `when`."""
        if self.needs == "genomes" and not file.genomes:
            return False
        if self.needs == "syri" and not file.settings.syri:
            return False
        return not self.when or bool(self.when(file))

    def describe_crash(self, error: BaseException) -> str:
        """Put into words what some code of this rule has raised."""
        if isinstance(error, PfflintError):
            return f"the rule {self.name} could not run: {error}"
        return f"the rule {self.name} crashed: {describe(error, self.source)}"

    @cached_property
    def body(self) -> RuleBody:
        """What the engine runs. It has today's form, even if the rule has that of an earlier release."""
        return adapt(RuleBody(self.subject, self.check, self.where, self.note, self.returns_one), self)

    @property
    def precedes(self) -> frozenset[str]:
        """The rules that must wait for its findings."""
        return self.supersedes.union(*self.explains.values())

    @property
    def is_class(self) -> bool:
        return isinstance(self.check, type)

    @property
    def compares_rows(self) -> bool:
        return self.body.subject is Callset

    @property
    def doc(self) -> str:
        return cleandoc(self.check.__doc__ or self.name)

    @property
    def summary(self) -> str:
        return " ".join(self.doc.partition("\n\n")[0].split())

    @property
    def source(self) -> str:
        """The file that defines it."""
        return str(getattr(sys.modules.get(self.check.__module__), "__file__", self.check.__module__))

    @property
    def options(self) -> dict[str, object]:
        """The default of each keyword-only parameter."""
        function = self.check.__init__ if self.is_class else self.check
        return getattr(function, "__kwdefaults__", None) or {}


def rule(
    code: str,
    level: Level,
    *,
    where: Callable[[Any], Any] | None = None,
    when: Callable[[File], object] | None = None,
    needs: Need | None = None,
    supersedes: Iterable[str] = (),
    note: Callable[[Batch], Any] | None = None,
    relabels: bool = False,
    topic: Topic | None = None,
    **old: Any,
) -> Callable[[Any], Rule]:
    """Make a rule. It is named after the function, and its first parameter's type is its subject.

    where: which subjects the rule wants
    when: which files it applies to
    needs: `genomes` or `syri`, if it applies only to files that have those
    supersedes: the rules whose findings it replaces in a line
    note: for a rule on a Callset, what it needs of each Batch; its parameter `notes` gets the results
    relabels: whether it reports wrong labels, so that the file is checked with the proven ones
    topic: what it reports, if restoring or the page must know that
    """
    if unknown := old.keys() - {keyword.name for keyword in fields(OldKeywords)}:
        known = "where, when, needs, supersedes, note, relabels and topic"
        raise PfflintError(f"@rule takes {known}, but not {listed(unknown)}")
    for keyword, value, choices in ("needs", needs, get_args(Need)), ("topic", topic, get_args(Topic)):
        if value not in (None, *choices):
            raise PfflintError(f"in @rule, {keyword} must be {listed(choices, 'or')}, not {value!r}")

    def decorate(check: Any) -> Rule:
        # Both cigar_form and CigarForm become cigar-form.
        name = re.sub(r"(?<=[a-z0-9])(?=[A-Z])|_", "-", check.__name__).lower()
        if not re.fullmatch(r"[A-Z]+[0-9]+", code):
            raise PfflintError(f"the code of the rule {name} must be capitals and digits, as in LAB001")
        if level not in ("error", "warning", "off"):
            raise PfflintError(f"the level of the rule {name} must be error, warning or off")
        subject = Batch if isinstance(check, type) else _read_subject(name, check)
        if where and subject in (Batch, Callset) and not isinstance(check, type):
            raise PfflintError(
                f"the rule {name} gets whole columns, so it cannot have `where`; "
                "choose the rows inside the rule"
            )
        if note and subject is not Callset:
            raise PfflintError(f"the rule {name} has a `note`, so its subject must be a Callset")
        may_return = subject not in (Batch, Callset) and not isgeneratorfunction(unwrap(check))
        returns_one = may_return and check.__annotations__.get("return") in (Finding, "Finding")
        superseded_rules = frozenset([supersedes] if isinstance(supersedes, str) else supersedes)
        return Rule(
            name=name,
            code=code,
            level=level,
            subject=subject,
            check=check,
            returns_one=returns_one,
            where=where,
            when=when,
            supersedes=superseded_rules,
            relabels=relabels,
            note=note,
            needs=needs,
            topic=topic,
            **old,
        )

    return decorate


def _read_subject(name: str, check: Any) -> type:
    """Return the type with which a rule's first parameter is annotated."""
    parameter = next(iter(check.__code__.co_varnames), "")
    subject = check.__annotations__.get(parameter)
    if isinstance(subject, str):
        subject = get_type_hints(check)[parameter]
    if subject in _SUBJECTS:
        return _SUBJECTS[_SUBJECTS.index(subject)]
    choices = listed((known.__name__ for known in _SUBJECTS), "or")
    raise PfflintError(f"the first parameter of the rule {name} must be annotated as {choices}")
