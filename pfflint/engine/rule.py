"""The `rule` decorator, which turns a function or a class into a rule."""

import re
import sys
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from inspect import cleandoc
from typing import Any, Literal, get_type_hints

from pfflint.errors import PfflintError
from pfflint.model.alignments import Alignment
from pfflint.model.batch import Batch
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

_SUBJECTS = (File, Header, OddLine, Row, Range, Item, Alignment, Named, Entry, BadListing, ArrangementLine)


@dataclass(frozen=True, eq=False)
class Rule:
    """Made by `rule`. The subject of a class, which compares rows, is Batch."""

    name: str
    code: str
    level: Level
    subject: type
    check: Any
    where: Callable[[Any], Any] | None
    when: Callable[[File], object] | None
    supersedes: frozenset[str]
    unusable: bool
    echoes: bool
    relabels: bool
    exact: bool
    causes: Mapping[str, Callable[[Any], Any]]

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
        function = self.check.__init__ if self.subject is Batch else self.check
        return getattr(function, "__kwdefaults__", None) or {}


def rule(
    code: str,
    level: Level,
    *,
    where: Callable[[Any], Any] | None = None,
    when: Callable[[File], object] | None = None,
    supersedes: Iterable[str] = (),
    evidence: bool = False,
    unusable: bool = False,
    echoes: bool = False,
    relabels: bool = False,
    exact: bool = False,
    causes: Mapping[str, Callable[[Any], Any]] = {},
) -> Callable[[Any], Rule]:
    """Make a rule. It is named after the function, and its first parameter's type is its subject.

    where: which subjects the rule wants
    exact: whether each of those gets just one finding, so that the rule is called only to word it
    causes: for an exact rule, a condition like `where` for each cause; the first that holds is named
    when: which files it applies to
    supersedes: the rules whose findings it replaces in a line
    evidence: has no effect, since the labels rest on the rows' votes
    unusable: whether it also wants ranges that lack an end or are out of bounds
    echoes: whether it also wants a representative's cell that only repeats the row's target
    relabels: whether it reports wrong labels, so that the file is checked with the proven ones
    """

    def decorate(check: Any) -> Rule:
        name = re.sub(r"(?<=[a-z0-9])(?=[A-Z])|_", "-", check.__name__).lower()
        if not re.fullmatch(r"[A-Z]+[0-9]+", code):
            raise PfflintError(f"the code of the rule {name} must be capitals and digits, as in LAB001")
        if level not in ("error", "warning", "off"):
            raise PfflintError(f"the level of the rule {name} must be error, warning or off")
        subject = Batch if isinstance(check, type) else _subject(name, check)
        others = unusable, echoes, relabels, exact, causes
        return Rule(name, code, level, subject, check, where, when, frozenset(supersedes), *others)

    return decorate


def _subject(name: str, check: Any) -> type:
    parameter = next(iter(check.__code__.co_varnames), "")
    subject = check.__annotations__.get(parameter)
    if isinstance(subject, str):
        subject = get_type_hints(check)[parameter]
    if subject in _SUBJECTS:
        return _SUBJECTS[_SUBJECTS.index(subject)]
    choices = listed((known.__name__ for known in _SUBJECTS), "or")
    raise PfflintError(f"the first parameter of the rule {name} must be annotated as {choices}")
