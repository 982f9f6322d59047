"""Choose which findings are described in words. The others are reported too, but only as counts."""

from bisect import insort
from dataclasses import dataclass, field

RuleAndCause = tuple[str, str | None]


@dataclass
class ShowLimit:
    """Admits the first `limit` findings in the file for each rule and cause, in whatever order they come.

    That only saves describing the others. `FileResult.limited` makes the final cut, which is for each rule.
    """

    limit: int = 0
    """0 admits all."""
    rules: frozenset[str] = frozenset()
    """The rules that it holds for. All findings of any other are admitted."""
    _first_places: dict[RuleAndCause, list[tuple[int, int]]] = field(default_factory=dict)

    def copy(self, rules: frozenset[str]) -> "ShowLimit":
        first_places = {kind: list(places) for kind, places in self._first_places.items()}
        return ShowLimit(self.limit, rules, first_places)

    def admits(self, kind: RuleAndCause, line: int, slot: int) -> bool:
        """Admit a finding, unless `limit` that were admitted before it lie above it."""
        rule, _ = kind
        if not self.limit or rule not in self.rules:
            return True
        places = self._first_places.setdefault(kind, [])
        if len(places) >= self.limit and places[-1] <= (line, slot):
            return False
        insort(places, (line, slot))
        del places[self.limit :]
        return True
