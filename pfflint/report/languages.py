"""A Smitten identifier or a fardes arrangement, as JSON and in plain English."""

from pfflint.syntax.fardes import Approximately, Arrangement, Bounds, Feature, Gap
from pfflint.syntax.smitten import Identifier
from pfflint.wording import counted, listed

_SPECIALS = {
    "near": "is near {}",
    "distant": "is far from {}, on the same molecule or another",
    "same-molecule": "is far from {}, but on the same molecule",
    "other-molecule": "is on another molecule than {}",
    "overlap": "overlaps {}",
}


def identifier_facts(identifier: Identifier) -> dict[str, object]:
    return {
        "version": identifier.version,
        "assembly": identifier.assembly,
        "sequence": identifier.sequence,
        "ranges": [each._asdict() for each in identifier.ranges],
        "v2": identifier.v2,
        "normalized": identifier.normalized().v2,
    }


def identifier_words(identifier: Identifier) -> list[str]:
    assembly = f" in the assembly {identifier.assembly}" if identifier.assembly else ""
    sequence = identifier.sequence + assembly
    if not identifier.ranges:
        return [f"all of {sequence}"]
    normalized = identifier.normalized()
    start, end, strand = normalized.ranges[0]
    return [
        f"bases {start} to {end} of {sequence}, {'forward' if strand == '+' else 'reverse'} strand",
        f"version:    V{identifier.version}",
        f"V2:         {identifier.v2}",
        f"normalized: {normalized.v2}",
    ]


def arrangement_facts(arrangement: Arrangement) -> dict[str, object]:
    first, *others = ({"type": "feature", **feature._asdict()} for feature in arrangement.features)
    pairs = zip(map(_gap_facts, arrangement.gaps), others, strict=True)
    return {"elements": [first, *(element for pair in pairs for element in pair)]}


def _gap_facts(gap: Gap) -> dict[str, object]:
    if gap.special:
        return {"type": "interval", "special": gap.special}
    count, length = gap.features._asdict(), gap.length._asdict()
    return {"type": "interval", "count": count, "types": gap.types, "length": length}


def arrangement_words(arrangement: Arrangement) -> list[str]:
    features = arrangement.features
    reference = features[0]
    lines = [f"{_subject(reference)} comes first."]
    for previous, gap, feature in zip(features, arrangement.gaps, features[1:], strict=False):
        line = f"{_subject(feature)} {_gap_words(gap, previous.id)}."
        if feature.strand == "reference":
            reference = feature
            line += " Later strands are relative to it."
        elif feature.strand:
            relation = "same strand as" if feature.strand == "same" else "opposite strand to"
            line += f" It is on the {relation} {reference.id}."
        lines.append(line)
    return lines


def _subject(feature: Feature) -> str:
    return f"{feature.id}, if present," if feature.optional else feature.id


def _gap_words(gap: Gap, previous: str) -> str:
    if gap.special:
        return _SPECIALS[gap.special].format(previous)
    of_type = f" of type {listed(gap.types, 'or')}" if gap.types else ""
    between = [gap.features.in_words("feature") + of_type]
    if isinstance(gap.length, Approximately):
        between.append(f"about {counted(gap.length.approx, 'base')}")
    elif gap.length != Bounds():
        between.append(gap.length.in_words("base"))
    return f"follows {previous}, with {listed(between)} between them"
