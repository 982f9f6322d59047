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
    """Return all rules by name, in the order of their codes. Raises PfflintError if two clash."""
    definitions = [*_load_definitions(plugins), *extra]
    # A rule that several modules import is found several times.
    distinct = dict.fromkeys(definition for definition in definitions if isinstance(definition, Rule))
    rules = sorted(distinct, key=lambda rule: rule.code)
    if not rules:
        raise PfflintError("no rule is installed, so nothing can be checked; install pfflint again with pip")
    _refuse_clashes(rules)
    return {rule.name: rule for rule in rules}


def _refuse_clashes(rules: list[Rule]) -> None:
    owners: dict[str, Rule] = {}
    for rule in rules:
        for what, word in ("name", rule.name), ("code", rule.code):
            owner = owners.setdefault(word, rule)
            if owner is not rule:
                both = f"{_describe_origin(owner)} and {_describe_origin(rule)}"
                raise PfflintError(f"two rules have the {what} {word}: {both}; rename one")


def warn_of_unknown_references(rules: dict[str, Rule]) -> Iterator[str]:
    """Yield a warning for each rule that names one which is not installed, as an optional plugin's may be."""
    for rule in rules.values():
        for name in sorted(rule.precedes - rules.keys()):
            nearest = suggestion(name, rules)
            yield sentences(
                f"{_describe_origin(rule)} refers to {quote(name)}, which is not a rule.", nearest
            )


def load_causes(plugins: tuple[str, ...] = ()) -> dict[str, Cause]:
    """Return all causes by name, in alphabetical order."""
    causes = [definition for definition in _load_definitions(plugins) if isinstance(definition, Cause)]
    return {cause.name: cause for cause in sorted(causes)}


def list_cause_names(rules: dict[str, Rule]) -> set[str]:
    """Name the installed causes, and those in the modules of these rules. A rule's name wins."""
    values: list[object] = list(_load_installed())
    for module_name in {rule.check.__module__ for rule in rules.values()}:
        if module_name in sys.modules:
            values += vars(sys.modules[module_name]).values()
    return {value.name for value in values if isinstance(value, Cause)} - rules.keys()


def find_rule(word: str, rules: dict[str, Rule], others: Iterable[str] = ()) -> Rule:
    """Find the rule with this name or code. `others` are more words that a mistyped one may stand for."""
    for rule in rules.values():
        if word in (rule.name, rule.code):
            return rule
    words = [*rules, *others, *(rule.code for rule in rules.values())]
    hint = suggestion(word, words, likeness=0.3) or "`pfflint rules` lists all rules."
    raise PfflintError(sentences(f"there is no rule {quote(word)}.", hint))


def _describe_origin(rule: Rule) -> str:
    return f"{rule.code} {rule.name} in {rule.source}"


def _load_definitions(plugins: tuple[str, ...]) -> list[Rule | Cause]:
    definitions = list(_load_installed())
    for path in plugins:
        definitions += _load_plugin(path)
    return definitions


@cache
def _load_installed() -> list[Rule | Cause]:
    definitions: list[Rule | Cause] = []
    for entry_point in entry_points(group=_GROUP):
        try:
            definitions += _find_definitions(entry_point.load())
        except (Exception, SystemExit) as error:
            raise PfflintError(f"cannot load the plugin {entry_point.value}: {describe(error)}") from error
    return definitions


@cache
def _load_plugin(path: str) -> list[Rule | Cause]:
    """Run a plugin's file as a module, and return its rules and causes."""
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
    definitions = list(_find_definitions(module))
    if any(isinstance(definition, Rule) for definition in definitions):
        return definitions
    raise PfflintError(f"the plugin {path} defines no rule; decorate a function with @pfflint.rule")


def _find_definitions(holder: Any) -> Iterator[Rule | Cause]:
    """Yield the rules and causes of a module, of each module in a package, or of a list."""
    if isinstance(holder, (Rule, Cause)):
        yield holder
    elif isinstance(holder, ModuleType):
        yield from [value for value in vars(holder).values() if isinstance(value, (Rule, Cause))]
        for submodule in iter_modules(getattr(holder, "__path__", [])):
            if not submodule.name.startswith("_"):
                yield from _find_definitions(import_module(f"{holder.__name__}.{submodule.name}"))
    else:
        for member in holder:
            yield from _find_definitions(member)
