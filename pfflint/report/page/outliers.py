"""Say in words which samples stand out on a sequence of the map."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pfflint.engine.diagnostics import Diagnostic
from pfflint.report.page.genome_map import Map, Panel
from pfflint.syntax.file import File
from pfflint.wording import listed, short

# A lane is nearly empty below this share of the median lane, if that is at least this full.
_NEARLY_EMPTY, _FULL = 0.2, 0.5


class Outlier(NamedTuple):
    sequence: str
    samples: list[str]
    caption: str
    """For its panel."""
    headline: str
    detail: str


def percent(share: float) -> str:
    return "under 1%" if 0 < share < 0.005 else f"{share:.0%}"


def outliers(drawn: Map, file: File, about_width: list[Diagnostic]) -> Iterator[Outlier]:
    """Yield what stands out in each panel. `about_width` are the findings on rows of a wrong width."""
    for panel in (each for each in drawn.panels if each.sequence):
        yield from _contradicted(panel, drawn.lanes, file)
        yield from _nearly_empty(panel, drawn.lanes)
        yield from _without_column(panel, about_width)


def _contradicted(panel: Panel, lanes: list[str], file: File) -> Iterator[Outlier]:
    assert file.header
    names = [lanes[at] for at in np.flatnonzero(panel.contradicted > panel.syntenic / 2)]
    flipped = {
        file.header.organisms[organism].name
        for (organism, _), mismatch in file.genome_problems.mismatches.items()
        if mismatch.target == panel.sequence and mismatch.alternative == "strand"
    }
    for is_flipped in True, False:
        if samples := [name for name in names if (name in flipped) == is_flipped]:
            whom, sequence = listed(map(short, samples)), short(panel.title)
            yield Outlier(
                panel.title,
                samples,
                f"{'reverse-complemented' if is_flipped else 'mostly contradicted'} in {whom}",
                f"The genomes contradict most of {sequence} in {whom}.",
                "The rows fit the reverse complement of that sequence." if is_flipped else "",
            )


def _nearly_empty(panel: Panel, lanes: list[str]) -> Iterator[Outlier]:
    # The first lane is the reference's.
    shares = (panel.syntenic + panel.realigned).clip(max=1)[1:]
    if not len(shares) or (median := np.sort(shares)[len(shares) // 2]) < _FULL:
        return
    if (is_empty := shares < _NEARLY_EMPTY * median).any():
        samples = [lanes[at + 1] for at in np.flatnonzero(is_empty)]
        whom, most = listed(map(short, samples)), percent(shares[is_empty].max())
        yield Outlier(
            panel.title,
            samples,
            f"nearly empty in {whom}",
            f"{short(panel.title)} is nearly empty in {whom}.",
            f"Synteny covers {'at best ' * (len(samples) > 1)}{most} of it there, and typically "
            f"{percent(float(np.median(shares[~is_empty])))} in the other samples. "
            "Check whether the assembly lacks the sequence, or has it reversed or under another name.",
        )


def _without_column(panel: Panel, findings: list[Diagnostic]) -> Iterator[Outlier]:
    """msyd 0.30 writes no column for an empty sequence. Only the finding can tell whose it is."""
    for each in findings:
        locus = each.reference_locus
        if each.cause and locus and locus.sequence == panel.sequence:
            name = short(panel.title)
            lacking = list(each.organisms)
            headline = f"The rows of {name} do not have one cell for each sample."
            if lacking:
                verb = "lacks" if len(lacking) == 1 else "lack"
                headline = f"{listed(map(short, lacking))} {verb} {name} in this callset."
            yield Outlier(panel.title, lacking, "its cells do not match the header", headline, each.help)
            return
