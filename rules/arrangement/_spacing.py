"""What a fardes interval demands of two features, with the settings applied."""

from typing import Literal, NamedTuple

from pfflint import Approximately, Bounds, Gap, Settings


class Spacing(NamedTuple):
    """The default demands nothing. The count and the length apply on one molecule only."""

    molecule: Literal["same", "other", "any"] = "any"
    is_ordered: bool = False
    must_overlap: bool = False
    features: Bounds = Bounds()
    types: tuple[str, ...] = ()
    length: Bounds = Bounds()

    @classmethod
    def of(cls, gap: Gap, settings: Settings) -> "Spacing":
        near, far = Bounds(0, settings.near), Bounds(settings.near + 1)
        specials = {
            "near": cls("same", length=near),
            "distant": cls("any", length=far),
            "same-molecule": cls("same", length=far),
            "other-molecule": cls("other"),
            "overlap": cls("same", must_overlap=True, length=Bounds(0, 0)),
        }
        if gap.special:
            return specials[gap.special]
        length = gap.length
        if isinstance(length, Approximately):
            slack = int(round(length.approx * settings.tolerance, 6))
            length = Bounds(max(0, length.approx - slack), length.approx + slack)
        return cls("same", True, False, gap.features, gap.types, length)

    def plus(self, other: "Spacing") -> "Spacing":
        """What is left when the optional feature between the two is absent."""
        molecules = {self.molecule, other.molecule}
        if molecules == {"other"}:  # The list may have come back to the first molecule.
            return Spacing()
        if "same" not in molecules:
            return Spacing(length=_sum(self.length, other.length))
        if molecules != {"same"}:
            return other if self.molecule == "same" else self
        inhabited = [each for each in (self, other) if each.features.max != 0]
        types = [kind for each in inhabited for kind in each.types] if all(e.types for e in inhabited) else []
        is_ordered = self.is_ordered and other.is_ordered
        features, length = _sum(self.features, other.features), _sum(self.length, other.length)
        return Spacing("same", is_ordered, False, features, tuple(dict.fromkeys(types)), length)


def _sum(first: Bounds, second: Bounds) -> Bounds:
    most = None if first.max is None or second.max is None else first.max + second.max
    return Bounds(first.min + second.min, most)
