"""The table of samples."""

from typing import NamedTuple

from pfflint.genomes.doubts import EVIDENCE
from pfflint.picture import bins, outline
from pfflint.syntax.file import File


class Sample(NamedTuple):
    name: str
    label: str
    """What the header calls its column."""
    ranges: int
    bases: int
    kept_from_core: int | None
    """The bases of the reference in rows that lack no other sample. None for the reference."""
    identity: float | None
    evidence: dict[str, int]
    errors: int
    warnings: int


def samples_of(picture: bins.Picture, file: File) -> list[Sample]:
    header = file.header
    assert header
    samples = []
    for organism, sums, findings in zip(
        header.organisms, picture.totals.T, picture.findings.tolist(), strict=True
    ):
        totals = list(map(int, sums))
        paired = totals[outline.EQUAL_BASES] + totals[outline.UNEQUAL_BASES]
        samples.append(
            Sample(
                organism.name,
                organism.name if organism.column is None else header.names[organism.column].text,
                totals[outline.RANGES],
                totals[outline.BASES],
                None if organism is header.reference else totals[outline.KEPT_FROM_CORE],
                100 * totals[outline.EQUAL_BASES] / paired if paired else None,
                dict(zip(EVIDENCE, totals[outline.VERDICTS :], strict=True)),
                findings[bins.ERRORS],
                findings[bins.WARNINGS],
            )
        )
    return samples


def evidence_shown(file: File) -> list[str]:
    """The kinds of evidence that get a column. That none is contradicted is worth one too."""
    return [name for name in EVIDENCE if file.genomes and (file.evidence[name] or name == "contradicted")]
