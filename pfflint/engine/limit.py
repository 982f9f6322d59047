"""Which findings can be among the first of their rule and cause, in whatever order they come."""

from bisect import insort
from dataclasses import dataclass, field

Group = tuple[str, str | None]


@dataclass
class ShowLimit:
    limit: int = 0
    rules: frozenset[str] = frozenset()
    """Those that it holds for."""
    _firsts: dict[Group, list[tuple[int, int]]] = field(default_factory=dict)

    def copy(self, rules: frozenset[str]) -> "ShowLimit":
        return ShowLimit(self.limit, rules, {group: list(each) for group, each in self._firsts.items()})

    def admits(self, group: Group, line: int, slot: int) -> bool:
        """Whether fewer than `limit` that were admitted lie before this place. If so, it is admitted too."""
        if not self.limit or group[0] not in self.rules:
            return True
        firsts = self._firsts.setdefault(group, [])
        if len(firsts) >= self.limit and firsts[-1] <= (line, slot):
            return False
        insort(firsts, (line, slot))
        del firsts[self.limit :]
        return True
