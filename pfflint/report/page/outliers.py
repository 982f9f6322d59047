"""Say in words which samples stand out on a sequence of the map."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pfflint.engine.diagnostics import Diagnostic
from pfflint.report.page.genome_map import GenomeMap, Panel
from pfflint.syntax.file import File
from pfflint.wording import listed, short

# A lane is nearly empty below this share of the median lane.
_NEARLY_EMPTY = 0.2
# If the median lane has less synteny than this, no lane stands out.
_LOWEST_MEDIAN = 0.5


class Outlier(NamedTuple):
    sequence: str
    samples: list[str]
    caption: str
    """What stands above its panel. The other two stand at the top of the page."""
    headline: str
    detail: str


def format_percent(share: float) -> str:
    """Round a share to a percentage, but never to none or all unless it is that."""
    if 0 < share < 0.005:
        return "under 1%"
    # The map adds up fractions of columns, so a whole sequence may come out a little below 1.
    if 0.995 <= share < 1 - 1e-6:
        return "over 99%"
    return f"{share:.0%}"


def find_outliers(genome_map: GenomeMap, file: File, width_findings: list[Diagnostic]) -> Iterator[Outlier]:
    """Yield what stands out in each panel. `width_findings` are those on rows of a wrong width."""
    for panel in genome_map.panels:
        if panel.sequence:
            yield from _find_contradicted(panel, genome_map.lanes, file)
            yield from _find_nearly_empty(panel, genome_map.lanes)
            yield from _find_absent_column(panel, width_findings)


def _find_contradicted(panel: Panel, lanes: list[str], file: File) -> Iterator[Outlier]:
    """Yield the samples whose genomes contradict most of their synteny, the reverse-complemented first."""
    assert file.header
    contradicted = [lanes[lane] for lane in np.flatnonzero(panel.contradicted > panel.syntenic / 2)]
    fitting_other_strand = {
        file.header.organisms[organism].name
        for (organism, _), mismatch in file.genome_problems.mismatches.items()
        if mismatch.target == panel.sequence and mismatch.alternative == "strand"
    }
    flipped = [name for name in contradicted if name in fitting_other_strand]
    others = [name for name in contradicted if name not in fitting_other_strand]
    if flipped:
        detail = "The rows fit the reverse complement of that sequence."
        yield _describe_contradicted(panel, flipped, "reverse-complemented", detail)
    if others:
        yield _describe_contradicted(panel, others, "mostly contradicted", "")


def _describe_contradicted(panel: Panel, samples: list[str], verdict: str, detail: str) -> Outlier:
    names = listed(map(short, samples))
    return Outlier(
        panel.title,
        samples,
        caption=f"{verdict} in {names}",
        headline=f"The genomes contradict most of the synteny on {short(panel.title)} in {names}.",
        detail=detail,
    )


def _find_nearly_empty(panel: Panel, lanes: list[str]) -> Iterator[Outlier]:
    """Yield the samples that have far less synteny than the others."""
    # The first lane is the reference's.
    sample_lanes = lanes[1:]
    shares = (panel.syntenic + panel.realigned).clip(max=1)[1:]
    if not len(shares):
        return
    median = np.sort(shares)[len(shares) // 2]
    is_empty = shares < _NEARLY_EMPTY * median
    if median < _LOWEST_MEDIAN or not is_empty.any():
        return
    samples = [sample_lanes[index] for index in np.flatnonzero(is_empty)]
    names = listed(map(short, samples))
    covered = format_percent(shares[is_empty].max())
    if len(samples) > 1:
        covered = f"at best {covered}"
    typical = format_percent(float(np.median(shares[~is_empty])))
    yield Outlier(
        panel.title,
        samples,
        caption=f"nearly empty in {names}",
        headline=f"{short(panel.title)} is nearly empty in {names}.",
        detail=(
            f"Synteny covers {covered} of the sequence there, and typically {typical} in the other samples. "
            "Check whether the assembly lacks the sequence, or has it reversed or under another name."
        ),
    )


def _find_absent_column(panel: Panel, width_findings: list[Diagnostic]) -> Iterator[Outlier]:
    """Yield the samples that have no column in the rows of this sequence.

    msyd 0.30 writes no column for an empty sequence. Only the finding can tell whose it is.
    """
    for finding in width_findings:
        locus = finding.reference_locus
        if finding.cause and locus and locus.sequence == panel.sequence:
            sequence = short(panel.title)
            samples = list(finding.organisms)
            if samples:
                verb = "lacks" if len(samples) == 1 else "lack"
                headline = f"{listed(map(short, samples))} {verb} {sequence} in this callset."
            else:
                headline = f"The rows of {sequence} do not have one cell for each sample."
            yield Outlier(panel.title, samples, "its cells do not match the header", headline, finding.help)
            return
