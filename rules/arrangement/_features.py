"""See a PFF file as fardes does: for each sample, a list of features."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from pfflint import Batch, Expectation, Header, Organism, Range, Row, Span


class FeatureCopy(NamedTuple):
    """One range of a feature in one sample. Copies sort by position."""

    sequence: str
    start: int
    end: int
    span: Span
    haplotype: str
    inverted: bool
    written_type: str
    effective_type: str
    """What the row's type behaves as, such as SYN for SYNAL."""
    id: str = ""
    chromosome: str = ""
    """That of the row, within which the ID is unique."""


class NamedRegion(NamedTuple):
    """A row, or one record of a collapsed row. fardes calls it a feature."""

    type: str
    number: str | None
    """None in `ann`, where rows are counted instead."""
    chromosome: str | None
    span: Span
    copies: list[tuple[str, FeatureCopy]]
    """Each with the name of its sample."""


def find_organism(header: Header, configured_name: str) -> Organism | None:
    """Return the organism that an expectation names. As in a cell, whitespace does not count."""
    return header.organism("".join(configured_name.split()))


def note_regions(batch: Batch) -> list[NamedRegion]:
    """List a batch's regions in file order, with the ranges of the samples that any expectation is about."""
    expectations = batch.file.settings.expectations
    organisms: set[Organism | None] = set()
    for expectation in expectations:
        if expectation.organisms:
            organisms.update(find_organism(batch.header, name) for name in expectation.organisms)
        else:
            organisms.update(batch.header.organisms)
    ids = {feature.id for expectation in expectations for feature in expectation.arrangement.features}

    regions = [region for row in batch.rows for region in _read_regions(row, organisms, ids)]
    regions += _find_unreadable_regions(batch)
    return sorted(regions, key=lambda region: region.span.line)


def _find_unreadable_regions(batch: Batch) -> Iterator[NamedRegion]:
    """Yield an empty region for each `ann` row that cannot be split into cells, so no later ID shifts."""
    if batch.header.layout.has_numbered_types:
        return
    for odd in batch.odd_lines:
        if odd.kind not in ("field-count", "misdelimited"):
            continue
        if first_word := re.search(r"\w+", odd.line.text):
            span = Span(odd.line.number, first_word.start(), first_word.end())
            yield NamedRegion(first_word[0].upper(), number=None, chromosome=None, span=span, copies=[])


def _read_regions(row: Row, organisms: set[Organism | None], expected_ids: set[str]) -> list[NamedRegion]:
    annotation = row.annotation
    if not annotation:
        return []
    written_type = annotation.label.upper() if row.type else annotation.label
    numbers = _list_record_numbers(row)
    # Only a row that an expectation names keeps its text, to be shown.
    is_expected = any(f"{written_type}{number}" in expected_ids for number in numbers)
    line_text = row.line.text if is_expected else ""
    span = annotation.span._replace(line_text=line_text)
    chromosome = _find_chromosome(row)
    regions = [NamedRegion(written_type, number, chromosome, span, copies=[]) for number in numbers]

    for member in row.ranges:
        if member.organism in organisms and member.usable and member.is_counted and not member.is_foreign:
            copy = _make_copy(member, written_type, line_text)
            record_indices = row.records_of(member) if annotation.numbers else [0]
            for index in record_indices:
                regions[index].copies.append((member.organism.name, copy))
    return regions


def _list_record_numbers(row: Row) -> list[str | None]:
    """List the number of each region in a row: 4 and 5 for a collapsed `MERASYN4-5`, and None in `ann`."""
    annotation = row.annotation
    assert annotation
    if not row.header.layout.has_numbered_types:
        return [None]
    if annotation.numbers:
        return [str(number) for number in annotation.numbers]
    return [annotation.text[len(annotation.label) :]]


def _make_copy(member: Range, written_type: str, line_text: str) -> FeatureCopy:
    return FeatureCopy(
        member.sequence,
        member.start,
        member.end,
        member.span._replace(line_text=line_text),
        member.haplotype,
        member.inverted,
        written_type,
        effective_type=member.row.type or written_type,
    )


def _find_chromosome(row: Row) -> str | None:
    """Return the row's CHR, or in `ann` the sequence of the reference's first range."""
    reference = row.header.reference
    if not reference or reference.column is None:
        return row.chromosome
    return next((item.sequence for item in row.cell(reference).ranges if item.organism is reference), None)


class RegionIndex:
    """The regions of a whole file, by their IDs and by sample."""

    def __init__(self) -> None:
        self.copies_by_sample = defaultdict[str, list[FeatureCopy]](list)
        # By ID and then by chromosome, where the first such row has its ANN.
        self._spans = defaultdict[str, dict[str, Span]](dict)
        self._counts_by_type = Counter[str]()
        self._latest_chromosome = ""

    def add(self, region: NamedRegion) -> None:
        """Add the next region of the file, and give it its ID and its chromosome."""
        self._counts_by_type[region.type] += 1
        number = self._counts_by_type[region.type] if region.number is None else region.number
        region_id = f"{region.type}{number}"

        # A row that the reference has no part in belongs to the chromosome of the rows before it.
        if region.chromosome:
            self._latest_chromosome = region.chromosome
        chromosome = self._latest_chromosome or next((copy.sequence for _, copy in region.copies), "")

        self._spans[region_id].setdefault(chromosome, region.span)
        for sample, copy in region.copies:
            self.copies_by_sample[sample].append(copy._replace(id=region_id, chromosome=chromosome))

    def find_row(self, region_id: str, chromosome: str | None) -> Span | None:
        """Return where the first row with this ID has its ANN, on one chromosome or on any."""
        spans = self._spans[region_id]
        if chromosome:
            return spans.get(chromosome)
        return next(iter(spans.values()), None)

    def has_chromosome(self, name: str) -> bool:
        return any(name in spans for spans in self._spans.values())

    def list_scopes(self, expectation: Expectation) -> list[str | None]:
        """List the chromosomes on which an expectation must hold. None is the file as a whole.

        If an ID is used on several chromosomes, those count that have all the required features.
        """
        if expectation.chromosome:
            return [expectation.chromosome]
        features = expectation.arrangement.features
        are_ids_unique = all(len(self._spans[feature.id]) <= 1 for feature in features)
        if are_ids_unique:
            return [None]
        candidates = dict.fromkeys(name for feature in features for name in self._spans[feature.id])
        required_ids = [feature.id for feature in features if not feature.optional]
        complete: list[str | None] = [
            name for name in candidates if all(name in self._spans[region_id] for region_id in required_ids)
        ]
        return complete or [None]
