"""Match one sample's features against an arrangement.

The arrangement's features are taken from left to right. A feature may have several copies, so all ways to
match the features so far are kept. The arrangement is unmet once no way is left.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import Literal, NamedTuple

from pfflint import Approximately, Arrangement, Bounds, Feature, Gap, Settings, Span
from pfflint.wording import counted, listed, short

from ._features import FeatureCopy

# A copy whose haplotype is not given, or unknown, may be on any.
_ON_EVERY_HAPLOTYPE = ("", "x", "X")


class Unmet(NamedTuple):
    """The first demand of an arrangement that a sample does not meet."""

    id: str
    span: Span | None
    """None if the sample lacks the feature."""
    message: str


class _Spacing(NamedTuple):
    """What an interval demands: by default, nothing. The count and the length apply on one molecule only."""

    molecule: Literal["same", "other", "any"] = "any"
    is_ordered: bool = False
    must_overlap: bool = False
    features: Bounds = Bounds()
    types: tuple[str, ...] = ()
    length: Bounds = Bounds()


class _Step(NamedTuple):
    """A feature that is present, with what is demanded of it."""

    feature: Feature
    spacing: _Spacing
    sets_the_strand: bool


class _PartialMatch(NamedTuple):
    """One way to match the features so far."""

    latest: int
    """The index of the copy that was matched last."""
    anchor_is_inverted: bool
    anchor_id: str
    """The feature whose strand the others are compared with. fardes calls it the reference."""
    anchor_is_opposite: bool
    """Whether it stands in for an absent feature to which it should be opposite, as B does in `A?,^B`."""


def find_unmet(
    arrangement: Arrangement, copies: list[FeatureCopy], chromosome: str | None, settings: Settings
) -> Unmet | None:
    """Return the first demand that a sample's copies do not meet, on one chromosome or in the whole file.

    The arrangement must hold on each haplotype. Of a feature's copies, any one may meet it.
    This sorts `copies` in place.
    """
    copies.sort()
    ids = {feature.id for feature in arrangement.features}
    haplotypes = {copy.haplotype for copy in copies if copy.id in ids and _is_in_scope(copy, chromosome)}
    haplotypes.difference_update(_ON_EVERY_HAPLOTYPE)
    if not haplotypes:
        return _match(arrangement, copies, chromosome, settings)
    for haplotype in sorted(haplotypes):
        spellings = (*_ON_EVERY_HAPLOTYPE, haplotype)
        on_haplotype = [copy for copy in copies if copy.haplotype in spellings]
        if unmet := _match(arrangement, on_haplotype, chromosome, settings):
            return unmet._replace(message=f"haplotype {haplotype}, {unmet.message}")
    return None


def _is_in_scope(copy: FeatureCopy, chromosome: str | None) -> bool:
    return chromosome is None or copy.chromosome == chromosome


def _match(
    arrangement: Arrangement, copies: list[FeatureCopy], chromosome: str | None, settings: Settings
) -> Unmet | None:
    """Match the sorted copies of one haplotype. Those out of scope count only as lying between others."""
    indices_by_id = defaultdict[str, list[int]](list)
    for index, copy in enumerate(copies):
        if _is_in_scope(copy, chromosome):
            indices_by_id[copy.id].append(index)
    for feature in arrangement.features:
        if not feature.optional and feature.id not in indices_by_id:
            return Unmet(
                feature.id, None, f"expected {short(feature.id)}, but this sample has no range in that region"
            )

    matches: list[_PartialMatch | None] = [None]
    for step in _plan_steps(arrangement, set(indices_by_id), settings):
        candidates = indices_by_id[step.feature.id]
        outcomes = [_extend(match, step, copies, index) for match in matches for index in candidates]
        matches = list(dict.fromkeys(outcome for outcome in outcomes if isinstance(outcome, _PartialMatch)))
        if not matches:
            return next(outcome for outcome in outcomes if isinstance(outcome, Unmet))
    return None


def _plan_steps(arrangement: Arrangement, present_ids: set[str], settings: Settings) -> Iterator[_Step]:
    """Yield a step for each feature that is present. It inherits the demands of the absent ones before it."""
    pending: _Spacing | None = None
    needs_anchor = True
    for feature, gap_before in zip(arrangement.features, (None, *arrangement.gaps), strict=True):
        if gap_before:
            spacing = _read_spacing(gap_before, settings)
            pending = _join_spacings(pending, spacing) if pending else spacing
        if feature.strand == "reference":
            needs_anchor = True
        if feature.id in present_ids:
            yield _Step(feature, pending or _Spacing(), sets_the_strand=needs_anchor)
            pending = None
            needs_anchor = False


def _read_spacing(gap: Gap, settings: Settings) -> _Spacing:
    if gap.special:
        near = Bounds(0, settings.near)
        far = Bounds(settings.near + 1)
        special_spacings = {
            "near": _Spacing("same", length=near),
            "distant": _Spacing("any", length=far),
            "same-molecule": _Spacing("same", length=far),
            "other-molecule": _Spacing("other"),
            "overlap": _Spacing("same", must_overlap=True, length=Bounds(0, 0)),
        }
        return special_spacings[gap.special]
    length = gap.length
    if isinstance(length, Approximately):
        # Rounded first, since 100 * 0.29 is just below 29 as a float.
        slack = int(round(length.approx * settings.tolerance, 6))
        length = Bounds(max(0, length.approx - slack), length.approx + slack)
    return _Spacing("same", is_ordered=True, features=gap.features, types=gap.types, length=length)


def _join_spacings(first: _Spacing, second: _Spacing) -> _Spacing:
    """Return what two intervals still demand if the optional feature between them is absent.

    The absent feature counts as having no length, so the bounds of two intervals on one molecule add up: up
    to 10 bases and up to 5 become up to 15. Two overlaps become the demand that no base lies between.
    """
    molecules = {first.molecule, second.molecule}
    if molecules == {"other"}:  # The list may have come back to the first molecule.
        return _Spacing()
    if "same" not in molecules:
        return _Spacing(length=_add_bounds(first.length, second.length))
    if molecules != {"same"}:
        return second if first.molecule == "same" else first
    return _Spacing(
        "same",
        is_ordered=first.is_ordered and second.is_ordered,
        features=_add_bounds(first.features, second.features),
        types=_join_types(first, second),
        length=_add_bounds(first.length, second.length),
    )


def _join_types(first: _Spacing, second: _Spacing) -> tuple[str, ...]:
    """Return the types that may lie in either interval. Empty if one of them allows any type."""
    with_room = [spacing for spacing in (first, second) if spacing.features.max != 0]
    if not all(spacing.types for spacing in with_room):
        return ()
    return tuple(dict.fromkeys(name for spacing in with_room for name in spacing.types))


def _add_bounds(first: Bounds, second: Bounds) -> Bounds:
    most = None if first.max is None or second.max is None else first.max + second.max
    return Bounds(first.min + second.min, most)


def _extend(
    match: _PartialMatch | None, step: _Step, copies: list[FeatureCopy], index: int
) -> _PartialMatch | Unmet:
    """Try the copy at `index` as the step's feature. `match` is None at the first step."""
    if match:
        unmet = _check_spacing(copies, match.latest, index, step.spacing)
        if unmet:
            return unmet
    copy = copies[index]
    strand = step.feature.strand
    if not match or step.sets_the_strand:
        return _PartialMatch(index, copy.inverted, copy.id, anchor_is_opposite=strand == "opposite")

    is_on_same_strand = copy.inverted == match.anchor_is_inverted
    # In `A?,^B,^C` without A, both B and C are opposite to A, and so on one strand.
    needs_same_strand = strand == ("opposite" if match.anchor_is_opposite else "same")
    if strand and is_on_same_strand != needs_same_strand:
        due = "same strand as" if needs_same_strand else "opposite strand to"
        actual = "same" if is_on_same_strand else "opposite"
        message = f"expected {copy.id} on the {due} {match.anchor_id}, but found it on the {actual} one"
        return Unmet(copy.id, copy.span, message)
    return match._replace(latest=index)


def _check_spacing(
    copies: list[FeatureCopy], first_index: int, second_index: int, spacing: _Spacing
) -> Unmet | None:
    """Check what lies between two copies, which are given in the arrangement's order."""
    first = copies[first_index]
    second = copies[second_index]
    pair = f"{first.id} and {second.id}"

    def unmet(expected: str, actual: str, culprit: FeatureCopy = second) -> Unmet:
        return Unmet(culprit.id, culprit.span, f"expected {expected}, but found {actual}")

    if first.sequence != second.sequence:
        if spacing.molecule != "same":
            return None
        return unmet(
            f"{pair} on one sequence", f"them on {short(first.sequence)} and {short(second.sequence)}"
        )
    if spacing.molecule == "other":
        return unmet(f"{pair} on different sequences", f"both on {short(first.sequence)}")

    distance = max(first.start, second.start) - min(first.end, second.end)
    if spacing.must_overlap and distance >= 0:
        return unmet(f"{pair} to overlap", f"{counted(distance, 'base')} between them")
    if spacing.is_ordered and second_index <= first_index:
        actual = "it before" if second_index < first_index else "only one copy"
        return unmet(f"{second.id} after {first.id}", actual)

    between = copies[min(first_index, second_index) + 1 : max(first_index, second_index)]
    if not spacing.features.allows(len(between)):
        names = f": {listed(copy.id for copy in between)}" if between else ""
        return unmet(f"{spacing.features.in_words('feature')} between {pair}", f"{len(between)}{names}")
    if spacing.types:
        for copy in between:
            if copy.written_type not in spacing.types and copy.effective_type not in spacing.types:
                return unmet(f"only {listed(spacing.types, 'or')} between {pair}", copy.id, culprit=copy)

    bases_between = max(distance, 0)
    if not spacing.length.allows(bases_between):
        return unmet(f"{spacing.length.in_words('base')} between {pair}", str(bases_between))
    return None
