"""Compare one sample's features with an arrangement."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Literal, NamedTuple

from pfflint import Approximately, Arrangement, Bounds, Feature, Gap, Settings, Span
from pfflint.wording import counted, listed, short

from ._features import Placed

_ON_EVERY_HAPLOTYPE = ("", "x", "X")


class Spacing(NamedTuple):
    """What an interval demands: by default, nothing. The count and the length apply on one molecule only."""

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


class Unmet(NamedTuple):
    id: str
    span: Span | None
    """None if the sample lacks the feature."""
    message: str


class _Step(NamedTuple):
    """A feature that is present, with what is demanded of it."""

    feature: Feature
    spacing: Spacing
    sets_the_strand: bool


class _State(NamedTuple):
    """One way to match the features so far."""

    latest: int
    """The index of the feature matched last."""
    reference_is_inverted: bool
    reference: str


class FeatureOrder:
    def __init__(self, features: list[Placed], chromosome: str | None, settings: Settings) -> None:
        features.sort()
        self._all = features
        self._chromosome = chromosome
        self._settings = settings

    def first_unmet(self, arrangement: Arrangement) -> Unmet | None:
        """It must hold on each haplotype. Of a feature's copies, any one may meet it."""
        ids = {each.id for each in arrangement.features}
        named = {each.haplotype for each in self._all if each.id in ids and self._is_in_scope(each)}
        for haplotype in sorted(named.difference(_ON_EVERY_HAPLOTYPE)) or [""]:
            shown = (*_ON_EVERY_HAPLOTYPE, haplotype)
            features = [each for each in self._all if not haplotype or each.haplotype in shown]
            if unmet := self._match(arrangement, features):
                where = f"haplotype {haplotype}, " if haplotype else ""
                return unmet._replace(message=where + unmet.message)
        return None

    def _is_in_scope(self, placed: Placed) -> bool:
        return self._chromosome in (None, placed.chromosome)

    def _match(self, arrangement: Arrangement, features: list[Placed]) -> Unmet | None:
        copies: defaultdict[str, list[int]] = defaultdict(list)
        for index, each in enumerate(features):
            if self._is_in_scope(each):
                copies[each.id].append(index)
        for wanted in arrangement.features:
            if not wanted.optional and wanted.id not in copies:
                return Unmet(wanted.id, None, f"expected {short(wanted.id)}, but it has no range there")
        states: list[_State | None] = [None]
        for step in self._steps(arrangement, set(copies)):
            candidates = copies[step.feature.id]
            tries = [_advance(features, state, index, step) for state in states for index in candidates]
            states = list(dict.fromkeys(each for each in tries if isinstance(each, _State)))
            if not states:
                return next(each for each in tries if isinstance(each, Unmet))
        return None

    def _steps(self, arrangement: Arrangement, present: set[str]) -> Iterator[_Step]:
        pending: Spacing | None = None
        lacks_reference = True
        for feature, gap in zip(arrangement.features, (None, *arrangement.gaps), strict=True):
            if gap:
                spacing = Spacing.of(gap, self._settings)
                pending = pending.plus(spacing) if pending else spacing
            lacks_reference |= feature.strand == "reference"
            if feature.id in present:
                yield _Step(feature, pending or Spacing(), lacks_reference)
                pending, lacks_reference = None, False


def _advance(features: list[Placed], state: _State | None, index: int, step: _Step) -> _State | Unmet:
    placed, strand = features[index], step.feature.strand
    if state and (unmet := _spacing_unmet(features, state.latest, index, step.spacing)):
        return unmet
    if not state or step.sets_the_strand:
        # It may stand in for an absent reference, to which it would have been opposite.
        return _State(index, placed.inverted != (strand == "opposite"), placed.id)
    if strand and (placed.inverted == state.reference_is_inverted) != (strand == "same"):
        due, found = ("same strand as", "opposite") if strand == "same" else ("opposite strand to", "same")
        message = f"expected {placed.id} on the {due} {state.reference}, but found it on the {found} one"
        return Unmet(placed.id, placed.span, message)
    return state._replace(latest=index)


def _spacing_unmet(features: list[Placed], earlier: int, later: int, spacing: Spacing) -> Unmet | None:
    first, second = features[earlier], features[later]
    pair = f"{first.id} and {second.id}"

    def unmet(expected: str, found: str, at: Placed = second) -> Unmet:
        return Unmet(at.id, at.span, f"expected {expected}, but found {found}")

    if first.sequence != second.sequence:
        where = f"them on {short(first.sequence)} and {short(second.sequence)}"
        return unmet(f"{pair} on one sequence", where) if spacing.molecule == "same" else None
    if spacing.molecule == "other":
        return unmet(f"{pair} on different sequences", f"both on {short(first.sequence)}")
    distance = max(first.start, second.start) - min(first.end, second.end)
    if spacing.must_overlap and distance >= 0:
        return unmet(f"{pair} to overlap", f"{counted(distance, 'base')} between them")
    if spacing.is_ordered and later <= earlier:
        return unmet(f"{second.id} after {first.id}", "it before" if later < earlier else "only one copy")
    between = features[min(earlier, later) + 1 : max(earlier, later)]
    if not spacing.features.allows(len(between)):
        names = f": {listed(each.id for each in between)}" if between else ""
        return unmet(f"{spacing.features.in_words('feature')} between {pair}", f"{len(between)}{names}")
    for each in between if spacing.types else ():
        if set(each.types).isdisjoint(spacing.types):
            return unmet(f"only {listed(spacing.types, 'or')} between {pair}", each.id, each)
    if not spacing.length.allows(max(distance, 0)):
        return unmet(f"{spacing.length.in_words('base')} between {pair}", str(max(distance, 0)))
    return None
