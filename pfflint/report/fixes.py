"""Say in words what the fixes of a file have done."""

from collections.abc import Collection
from typing import NamedTuple

from pfflint.engine.fix_totals import FixKind, FixTotals
from pfflint.wording import counted, in_bases, listed


class _Phrase(NamedTuple):
    noun: str
    """What one change is about."""
    template: str


_PHRASE_BY_EFFECT = {
    "moved": _Phrase("region", "moved {changes} ({bases})"),
    "trimmed": _Phrase("region", "trimmed {changes} ({bases})"),
    "rebuilt": _Phrase("range", "rebuilt {changes} ({bases})"),
    "removed": _Phrase("row", "removed {changes} ({bases})"),
    "taken out": _Phrase(
        "row", "took contradicted ranges out of {changes} ({bases} summed over the samples)"
    ),
    "restored": _Phrase("row", "restored {changes} ({bases} of the reference)"),
}


class FixEntry(NamedTuple):
    """The fixes of one kind."""

    kind: FixKind
    findings: int
    effect: str
    """Such as `moved 5 regions (8.2 kb)`. Empty if the fix names none."""


def list_fixes(totals: FixTotals) -> list[FixEntry]:
    """List each kind of fix, the most frequent first."""
    return [
        FixEntry(kind, findings, _describe_effect(totals, kind.effect, [kind]))
        for kind, findings in totals.findings.most_common()
    ]


def describe_fixes(totals: FixTotals) -> str:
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
    if effect not in _PHRASE_BY_EFFECT:
        return f"{effect} {bases}"
    phrase = _PHRASE_BY_EFFECT[effect]
    return phrase.template.format(changes=counted(changes, phrase.noun), bases=bases)
