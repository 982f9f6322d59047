"""Choose the quick fixes to offer, so that each change appears once and under a title of its own."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from pfflint.engine.diagnostics import Diagnostic
from pfflint.model.findings import Fix
from pfflint.wording import printable, short


@dataclass
class Offer:
    fix: Fix
    findings: list[Diagnostic]
    """All that this fix fixes."""


def offers_for(findings: Iterable[Diagnostic]) -> list[Offer]:
    """Several findings can share a fix, as when one explains the others."""
    offers: dict[object, Offer] = {}
    for each in findings:
        if fix := each.fix:
            key = tuple(fix.edits) if fix.has_edits else fix.title
            offers.setdefault(key, Offer(fix, [])).findings.append(each)
    return list(offers.values())


def titles(offers: list[Offer]) -> list[str]:
    """Fixes of the same name also say where they apply."""
    uses = Counter(each.fix.title for each in offers)
    return [_title(each, is_ambiguous=uses[each.fix.title] > 1) for each in offers]


def _title(offer: Offer, *, is_ambiguous: bool) -> str:
    first = offer.findings[0]
    whose = f"{printable(short(first.organism))}, " if first.organism else ""
    place = f" ({whose}line {first.line}:{first.column})"
    return offer.fix.title + place * is_ambiguous + " (unsafe)" * (not offer.fix.safe)
