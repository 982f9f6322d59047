"""A Smitten identifier or a fardes arrangement, as JSON and in plain English."""

from pfflint.syntax.fardes import Approximately, Arrangement, Bounds, Feature, Gap
from pfflint.syntax.smitten import Identifier
from pfflint.wording import counted, listed

_SPECIAL_GAP_PHRASES = {
    "near": "is near {}",
    "distant": "is far from {}, on the same molecule or another",
    "same-molecule": "is far from {}, but on the same molecule",
    "other-molecule": "is on another molecule than {}",
    "overlap": "overlaps {}",
}


def identifier_as_json(identifier: Identifier) -> dict[str, object]:
    return {
        "version": identifier.version,
        "assembly": identifier.assembly,
        "sequence": identifier.sequence,
        "ranges": [subrange._asdict() for subrange in identifier.ranges],
        "v2": identifier.v2,
        "normalized": identifier.normalized().v2,
    }


def identifier_in_words(identifier: Identifier) -> list[str]:
    assembly = f" in the assembly {identifier.assembly}" if identifier.assembly else ""
    sequence = identifier.sequence + assembly
    if not identifier.ranges:
        return [f"all of {sequence}"]
    normalized = identifier.normalized()
    subrange = normalized.ranges[0]
    direction = "forward" if subrange.strand == "+" else "reverse"
    return [
        f"bases {subrange.start} to {subrange.end} of {sequence}, {direction} strand",
        f"version:    V{identifier.version}",
        f"V2:         {identifier.v2}",
        f"normalized: {normalized.v2}",
    ]


def arrangement_as_json(arrangement: Arrangement) -> dict[str, object]:
    elements = [_feature_as_json(arrangement.features[0])]
    for gap, feature in zip(arrangement.gaps, arrangement.features[1:], strict=True):
        elements.append(_gap_as_json(gap))
        elements.append(_feature_as_json(feature))
    return {"elements": elements}


def _feature_as_json(feature: Feature) -> dict[str, object]:
    return {"type": "feature", **feature._asdict()}


def _gap_as_json(gap: Gap) -> dict[str, object]:
    if gap.special:
        return {"type": "interval", "special": gap.special}
    return {
        "type": "interval",
        "count": gap.features._asdict(),
        "types": gap.types,
        "length": gap.length._asdict(),
    }


def arrangement_in_words(arrangement: Arrangement) -> list[str]:
    features = arrangement.features
    reference = features[0]
    lines = [f"{_name_as_subject(reference)} comes first."]
    for previous, gap, feature in zip(features, arrangement.gaps, features[1:], strict=False):
        line = f"{_name_as_subject(feature)} {_gap_in_words(gap, previous.id)}."
        if feature.strand == "reference":
            reference = feature
            line += " Later strands are relative to it."
        elif feature.strand:
            relation = "same strand as" if feature.strand == "same" else "opposite strand to"
            line += f" It is on the {relation} {reference.id}."
        lines.append(line)
    return lines


def _name_as_subject(feature: Feature) -> str:
    return f"{feature.id}, if present," if feature.optional else feature.id


def _gap_in_words(gap: Gap, previous: str) -> str:
    if gap.special:
        return _SPECIAL_GAP_PHRASES[gap.special].format(previous)
    of_type = f" of type {listed(gap.types, 'or')}" if gap.types else ""
    between = [gap.features.in_words("feature") + of_type]
    if isinstance(gap.length, Approximately):
        between.append(f"about {counted(gap.length.approx, 'base')}")
    elif gap.length != Bounds():
        between.append(gap.length.in_words("base"))
    return f"follows {previous}, with {listed(between)} between them"
