"""Say in words what the fixes of a file have done."""

from collections.abc import Collection
from typing import NamedTuple

from pfflint.engine.fix_totals import FixKind, FixTotals
from pfflint.wording import counted, in_bases, listed

# For each effect: what one change is about, and a sentence with the number of changes and their bases.
_EFFECTS = {
    "moved": ("region", "moved {changes} ({bases})"),
    "trimmed": ("region", "trimmed {changes} ({bases})"),
    "rebuilt": ("range", "rebuilt {changes} ({bases})"),
    "removed": ("row", "removed {changes} ({bases})"),
    "taken out": ("row", "took the false ranges out of {changes} ({bases} summed over the samples)"),
    "restored": ("row", "restored {changes} ({bases} of the reference)"),
}


class FixEntry(NamedTuple):
    """The fixes of one kind."""

    kind: FixKind
    findings: int
    effect: str
    """Such as `moved 5 regions (8.2 kb)`. Empty if the fix names none."""


def fix_entries(totals: FixTotals) -> list[FixEntry]:
    """List each kind of fix, the most frequent first."""
    return [
        FixEntry(kind, findings, _describe_effect(totals, kind.effect, [kind]))
        for kind, findings in totals.findings.most_common()
    ]


def about_fixes(totals: FixTotals) -> str:
    """Sum up the effects of all fixes in a sentence. Empty if none names an effect."""
    effects = sorted({kind.effect for kind in totals.changes if kind.effect})
    parts = [
        _describe_effect(totals, effect, [kind for kind in totals.changes if kind.effect == effect])
        for effect in effects
    ]
    return f"The fixes {listed(parts)}." if parts else ""


def _describe_effect(totals: FixTotals, effect: str, kinds: Collection[FixKind]) -> str:
    changes = sum(totals.changes[kind] for kind in kinds)
    bases = in_bases(sum(totals.bases[kind] for kind in kinds))
    if not effect or not changes:
        return ""
    if effect not in _EFFECTS:
        return f"{effect} {bases}"
    noun, sentence = _EFFECTS[effect]
    return sentence.format(changes=counted(changes, noun), bases=bases)
