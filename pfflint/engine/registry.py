"""Find the rules: those of installed packages, the built-in ones too, and those of plugin files."""

import sys
from collections.abc import Iterable, Iterator
from functools import cache
from importlib import import_module
from importlib.metadata import entry_points
from pkgutil import iter_modules
from types import ModuleType
from typing import Any

from pfflint.engine.rule import Rule
from pfflint.errors import PfflintError, describe, reason
from pfflint.model.findings import Cause
from pfflint.wording import quote, sentences, suggestion

_GROUP = "pfflint.rules"


@cache
def load_rules(plugins: tuple[str, ...] = (), extra: tuple[Rule, ...] = ()) -> dict[str, Rule]:
    """All rules by name, in the order of their codes."""
    found = [each for each in (*_defined(plugins), *extra) if isinstance(each, Rule)]
    rules = sorted(dict.fromkeys(found), key=lambda each: each.code)
    if not rules:
        raise PfflintError("no rule is installed, so nothing can be checked; install pfflint again with pip")
    owners: dict[str, Rule] = {}
    for each in rules:
        for what, word in (("name", each.name), ("code", each.code)):
            if (other := owners.setdefault(word, each)) is not each:
                raise PfflintError(
                    f"two rules have the {what} {word}: {_origin(other)} and {_origin(each)}; rename one"
                )
    return {each.name: each for each in rules}


def unknown_references(rules: dict[str, Rule]) -> Iterator[str]:
    """A warning for each rule that names one which is not installed. That may be an optional plugin's."""
    for each in rules.values():
        for name in sorted(each.precedes - rules.keys()):
            nearest = suggestion(name, rules)
            yield sentences(f"{_origin(each)} refers to {quote(name)}, which is no rule.", nearest)


def load_causes(plugins: tuple[str, ...] = ()) -> dict[str, Cause]:
    return {each.name: each for each in sorted(each for each in _defined(plugins) if isinstance(each, Cause))}


def causes_of(rules: dict[str, Rule]) -> set[str]:
    """The names of the installed causes, and of those in the modules of these rules. A rule's name wins."""
    modules = {sys.modules.get(each.check.__module__) for each in rules.values()} - {None}
    defined = (each for module in modules for each in vars(module).values())
    return {each.name for each in (*_installed(), *defined) if isinstance(each, Cause)} - rules.keys()


def _defined(plugins: tuple[str, ...]) -> list[Rule | Cause]:
    return [*_installed(), *(each for path in plugins for each in _from_file(path))]


def find_rule(word: str, rules: dict[str, Rule], others: Iterable[str] = ()) -> Rule:
    """The rule with this name or code. `others` are more words that a mistyped one may stand for."""
    for each in rules.values():
        if word in (each.name, each.code):
            return each
    words = [*rules, *others, *(each.code for each in rules.values())]
    hint = suggestion(word, words, likeness=0.3) or "`pfflint rules` lists them."
    raise PfflintError(sentences(f"there is no rule {quote(word)}.", hint))


def _origin(each: Rule) -> str:
    return f"{each.code} {each.name} in {each.source}"


@cache
def _installed() -> list[Rule | Cause]:
    rules: list[Rule | Cause] = []
    for each in entry_points(group=_GROUP):
        try:
            rules += _rules_in(each.load())
        except (Exception, SystemExit) as error:
            raise PfflintError(f"cannot load the plugin {each.value}: {describe(error)}") from error
    return rules


@cache
def _from_file(path: str) -> list[Rule | Cause]:
    module = ModuleType(f"pfflint_plugin_{path.encode(errors='replace').hex()}")
    module.__file__ = path
    # Registered, so that what the plugin defines can travel between processes.
    sys.modules[module.__name__] = module
    try:
        with open(path, "rb") as stream:
            source = stream.read()
    except OSError as error:
        raise PfflintError(f"cannot read the plugin {path}: {reason(error)}") from error
    try:
        exec(compile(source, path, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        raise PfflintError(f"cannot load the plugin {path}: {describe(error)}") from error
    found = list(_rules_in(module))
    if any(isinstance(each, Rule) for each in found):
        return found
    raise PfflintError(f"the plugin {path} defines no rule; decorate a function with @pfflint.rule")


def _rules_in(holder: Any) -> Iterator[Rule | Cause]:
    """The rules and causes of a module, of each module in a package, or of a list."""
    if isinstance(holder, (Rule, Cause)):
        yield holder
    elif isinstance(holder, ModuleType):
        yield from [value for value in vars(holder).values() if isinstance(value, (Rule, Cause))]
        for found in iter_modules(getattr(holder, "__path__", [])):
            if not found.name.startswith("_"):
                yield from _rules_in(import_module(f"{holder.__name__}.{found.name}"))
    else:
        for each in holder:
            yield from _rules_in(each)
