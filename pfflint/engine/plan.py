"""Everything that decides how one file is checked. It is small enough to send to a worker."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

from pfflint.engine.registry import load_rules
from pfflint.engine.rule import Level, Rule, Severity
from pfflint.genomes.problems import GenomeProblems
from pfflint.source.kinds import Kind
from pfflint.syntax.file import File
from pfflint.syntax.settings import Settings


class ChosenRules(NamedTuple):
    """The rules that run on one file."""

    rules: list[Rule]
    crashes: dict[str, str]
    """For each rule that is left out because its `when` raised an error, the message about that."""


class Plan(NamedTuple):
    """How one file is to be checked."""

    name: str
    """What reports call the file."""
    kind: Kind
    settings: Settings
    severities: Mapping[str, Severity]
    """The rules that are switched on."""
    options: Mapping[str, Mapping[str, object]] = {}
    plugins: tuple[str, ...] = ()
    extra_rules: tuple[Rule, ...] = ()
    limit: int = 0
    """How many findings of each rule are shown. 0 is all."""
    baseline: Mapping[str, int] = {}
    """How many findings with each fingerprint are hidden."""
    shows_help: bool = True
    """False if the findings are only counted, so that no costly help need be worked out."""
    restore_from: str | None = None
    """A run of msyd without `--realign`, from which a fix takes the lost rows."""
    lists_changes: bool = False
    causes: Mapping[str, Level | None] = {}
    """Those that the user has named. None is for one that is selected, and keeps the level of its rule."""
    only_for_causes: frozenset[str] = frozenset()
    """The rules among `severities` that are not selected themselves."""
    fixing: Literal["safe", "all"] | None = None
    """Which fixes are about to be applied, so that the check must gather them."""
    genome_problems: GenomeProblems = GenomeProblems()
    """What a first reading of the file has shown."""
    keeps_callset: bool = False
    """Whether the result must hold the callset's columns, even if no report needs them."""

    @property
    def all_rules(self) -> dict[str, Rule]:
        return load_rules(self.plugins, self.extra_rules)

    @property
    def may_relabel(self) -> bool:
        """Whether a rule reports wrong labels, so that the file can be checked with the proven ones."""
        return any(self.all_rules[name].relabels for name in self.severities)

    @property
    def needs_syri(self) -> bool:
        return any(self.all_rules[name].needs == "syri" for name in self.severities)

    def severity_of(self, rule: str, cause: str | None) -> Severity | None:
        """Return the severity of a rule's findings with this cause, or None if they are not reported."""
        if not cause or cause not in self.causes:
            return None if rule in self.only_for_causes else self.severities.get(rule)
        level = self.causes[cause]
        if level == "off" or rule not in self.severities:
            return None
        return level or self.severities[rule]

    def rules_for(self, file: File) -> ChosenRules:
        """Choose the rules to run. One that is off still runs if it supersedes one that is on."""
        chosen = ChosenRules([], {})
        for rule in self.all_rules.values():
            is_needed = rule.name in self.severities or not rule.precedes.isdisjoint(self.severities)
            try:
                if is_needed and rule.applies_to(file):
                    chosen.rules.append(rule)
            except (Exception, SystemExit) as error:
                chosen.crashes[rule.name] = rule.describe_crash(error)
        return chosen
