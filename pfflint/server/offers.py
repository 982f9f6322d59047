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


def make_offers(findings: Iterable[Diagnostic]) -> list[Offer]:
    """Make an offer of each distinct fix. Several findings can share one, as when one explains the others."""
    offer_by_change: dict[object, Offer] = {}
    for finding in findings:
        if fix := finding.fix:
            change = tuple(fix.edits) if fix.has_edits else fix.title
            offer_by_change.setdefault(change, Offer(fix, [])).findings.append(finding)
    return list(offer_by_change.values())


def make_titles(offers: list[Offer]) -> list[str]:
    """Return a title for each offer. Fixes of the same name also say where they apply."""
    uses = Counter(offer.fix.title for offer in offers)
    return [_make_title(offer, is_ambiguous=uses[offer.fix.title] > 1) for offer in offers]


def _make_title(offer: Offer, *, is_ambiguous: bool) -> str:
    title = offer.fix.title
    if is_ambiguous:
        first = offer.findings[0]
        organism = f"{printable(short(first.organism))}, " if first.organism else ""
        title += f" ({organism}line {first.line}:{first.column})"
    if not offer.fix.safe:
        title += " (unsafe)"
    return title
