"""Which rules are on, and at what level."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from pfflint.engine.registry import causes_of, find_rule
from pfflint.engine.rule import Level, Rule, Severity
from pfflint.errors import PfflintError
from pfflint.wording import quote


class Selection(NamedTuple):
    """Each word is a rule's name or code, the start of codes, ALL, or the name of a cause."""

    select: tuple[str, ...] | None = None
    extend: tuple[str, ...] = ()
    ignore: tuple[str, ...] = ()

    def applied(self, chosen: set[str], rules: dict[str, Rule]) -> set[str]:
        """The narrower of two words wins, and `ignore` wins a tie."""
        chosen = set(chosen) if self.select is None else set()
        words = [(word, True) for word in (*(self.select or ()), *self.extend)]
        words += [(word, False) for word in self.ignore]
        matches = [(matching(word, rules), is_on) for word, is_on in words]
        for names, is_on in sorted(matches, key=lambda match: -len(match[0])):
            chosen = chosen | names if is_on else chosen - names
        return chosen


def matching(word: str, rules: dict[str, Rule]) -> set[str]:
    """The names of the rules that a word stands for, and none for a cause. Raises PfflintError."""
    if names := _group(word, rules):
        return names
    if word in (causes := causes_of(rules)):
        return set()
    if word not in rules and _group(word.upper(), rules):
        raise PfflintError(f"there is no rule {quote(word)}. Did you mean {quote(word.upper())}?")
    return {find_rule(word, rules, causes).name}


def _group(word: str, rules: dict[str, Rule]) -> set[str]:
    return {name for name, each in rules.items() if word == "ALL" or (word and each.code.startswith(word))}


def severities(
    rules: dict[str, Rule], levels: Mapping[str, Level], from_files: Iterable[Selection], flags: Selection
) -> dict[str, Severity]:
    chosen = {name for name, rule in rules.items() if levels.get(name, rule.level) != "off"}
    for selection in from_files:
        chosen = selection.applied(chosen, rules)
    chosen = flags.applied({name for name in chosen if levels.get(name) != "off"}, rules)
    wanted = {name: (levels.get(name), rules[name].level) for name in rules if name in chosen}
    return {
        name: "error" if level == "error" or (level != "warning" and default == "error") else "warning"
        for name, (level, default) in wanted.items()
    }


def selected_causes(causes: set[str], selections: Iterable[Selection]) -> dict[str, Level | None]:
    """Each cause that is ignored is off. One that is selected has None, and so the levels of its rules."""
    chosen: dict[str, Level | None] = {}
    for each in selections:
        chosen = {} if each.select is not None else chosen
        chosen |= dict.fromkeys(causes.intersection([*(each.select or ()), *each.extend]))
        chosen |= dict.fromkeys(causes.intersection(each.ignore), "off")
    return chosen
