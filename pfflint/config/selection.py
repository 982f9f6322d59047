"""Work out which rules and causes are on, and at what level."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from pfflint.engine.registry import find_rule, list_cause_names
from pfflint.engine.rule import Level, Rule, Severity
from pfflint.errors import PfflintError
from pfflint.wording import quote

# The level of a cause that is selected. It has none of its own, so its findings have those of their rules.
_SELECTED = None


class _Switch(NamedTuple):
    """What one word of a selection does."""

    rule_names: set[str]
    is_on: bool


class Selection(NamedTuple):
    """The rules that the flags or one configuration ask for.

    Each word is a rule's name or code, the start of codes, ALL, or the name of a cause.
    """

    select: tuple[str, ...] | None = None
    extend: tuple[str, ...] = ()
    ignore: tuple[str, ...] = ()

    @property
    def wanted_words(self) -> tuple[str, ...]:
        return (*(self.select or ()), *self.extend)

    def apply(self, enabled: set[str], rules: dict[str, Rule]) -> set[str]:
        """Return the rules that are on afterwards. The narrower of two words wins, and `ignore` wins a tie.

        Raises PfflintError if a word stands for nothing.
        """
        enabled = set(enabled) if self.select is None else set()
        switches = [_Switch(match_rules(word, rules), is_on=True) for word in self.wanted_words]
        switches += [_Switch(match_rules(word, rules), is_on=False) for word in self.ignore]
        for switch in sorted(switches, key=lambda switch: -len(switch.rule_names)):
            if switch.is_on:
                enabled |= switch.rule_names
            else:
                enabled -= switch.rule_names
        return enabled


class ActiveRules(NamedTuple):
    """What a check reports. The fields are those of a `Plan`."""

    severities: dict[str, Severity]
    causes: dict[str, Level | None]
    only_for_causes: frozenset[str]


def match_rules(word: str, rules: dict[str, Rule]) -> set[str]:
    """Return the names of the rules that a word stands for, and none for a cause. Raises PfflintError."""
    if names := _match_codes(word, rules):
        return names
    causes = list_cause_names(rules)
    if word in causes:
        return set()
    if word not in rules and _match_codes(word.upper(), rules):
        raise PfflintError(f"there is no rule {quote(word)}. Did you mean {quote(word.upper())}?")
    return {find_rule(word, rules, causes).name}


def _match_codes(word: str, rules: dict[str, Rule]) -> set[str]:
    if word == "ALL":
        return set(rules)
    return {name for name, rule in rules.items() if word and rule.code.startswith(word)}


def activate_rules(
    rules: dict[str, Rule],
    levels: Mapping[str, Level],
    from_configs: Sequence[Selection],
    from_flags: Selection,
    ignored_in_file: set[str],
) -> ActiveRules:
    """Decide what is reported for one file. Raises PfflintError if the selections leave no rule."""
    severities = _select_rules(rules, levels, from_configs, from_flags)
    all_causes = list_cause_names(rules)
    causes = select_causes(all_causes, [*from_configs, from_flags])

    only_for_causes: frozenset[str] = frozenset()
    if _SELECTED in causes.values():
        # Any rule may find that cause, so those that are on by default run too.
        by_default = _select_rules(rules, levels, [], Selection())
        only_for_causes = frozenset(by_default.keys() - severities.keys())
        severities = by_default | severities
    if not severities:
        raise PfflintError("no rule is left to run; select at least one")

    for name, level in levels.items():
        # As with a rule, only a flag can bring back a cause that has the level `off`.
        is_brought_back = level == "off" and name in from_flags.wanted_words
        if name in all_causes and causes.get(name) != "off" and not is_brought_back:
            causes[name] = level
    for name in all_causes & ignored_in_file:
        causes[name] = "off"
    severities = {name: severity for name, severity in severities.items() if name not in ignored_in_file}
    return ActiveRules(severities, causes, only_for_causes)


def _select_rules(
    rules: dict[str, Rule],
    levels: Mapping[str, Level],
    from_configs: Iterable[Selection],
    from_flags: Selection,
) -> dict[str, Severity]:
    """Return the severity of each rule that is on."""
    enabled = {name for name, rule in rules.items() if levels.get(name, rule.level) != "off"}
    for selection in from_configs:
        enabled = selection.apply(enabled, rules)
    # Only a flag can bring back a rule that a configuration has given the level `off`.
    enabled = {name for name in enabled if levels.get(name) != "off"}
    enabled = from_flags.apply(enabled, rules)
    return {name: _choose_severity(rule, levels.get(name)) for name, rule in rules.items() if name in enabled}


def _choose_severity(rule: Rule, configured: Level | None) -> Severity:
    """Return the severity of a rule that is on. One that is off by default gives warnings."""
    level = rule.level if configured in (None, "off") else configured
    return "error" if level == "error" else "warning"


def select_causes(all_causes: set[str], selections: Iterable[Selection]) -> dict[str, Level | None]:
    """Return the level of each cause that the selections name.

    One that is ignored is off.
    """
    levels: dict[str, Level | None] = {}
    for selection in selections:
        if selection.select is not None:
            levels.clear()
        for name in all_causes.intersection(selection.wanted_words):
            levels[name] = _SELECTED
        for name in all_causes.intersection(selection.ignore):
            levels[name] = "off"
    return levels
