"""See a PFF file as fardes does: for each sample, a list of features."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from pfflint import Batch, Expectation, Organism, Row, Span


class Placed(NamedTuple):
    """A feature in one sample. They sort by position."""

    sequence: str
    start: int
    end: int
    span: Span
    haplotype: str
    inverted: bool
    types: tuple[str, str]
    """The row's type as written, and what it behaves as."""
    id: str = ""
    chromosome: str = ""
    """That of the row, within which the ID is unique."""


class NamedRegion(NamedTuple):
    """A row, or one record of a collapsed row."""

    type: str
    number: str | None
    """None in `ann`, where rows are counted instead."""
    chromosome: str | None
    span: Span
    features: list[tuple[str, Placed]]
    """Each with the name of its sample."""


def regions(batch: Batch) -> list[NamedRegion]:
    header, expectations = batch.header, batch.file.settings.expectations
    wanted: set[Organism | None] = set()
    for each in expectations:
        named = [header.organism("".join(name.split())) for name in each.organisms or ()]
        wanted.update(named or header.organisms)
    ids = {feature.id for each in expectations for feature in each.arrangement.features}
    found = [region for row in batch.rows for region in _regions_of(row, wanted, ids)]
    return sorted([*found, *_unreadable(batch)], key=lambda region: region.span.line)


def _unreadable(batch: Batch) -> Iterator[NamedRegion]:
    """In `ann`, a row that cannot be split into cells keeps its ordinal, so later IDs do not shift."""
    if batch.header.layout.has_numbered_types:
        return
    for odd in batch.odd_lines:
        if odd.kind in ("field-count", "misdelimited") and (word := re.search(r"\w+", odd.line.text)):
            yield NamedRegion(word[0].upper(), None, None, Span(odd.line.number, *word.span()), [])


def _regions_of(row: Row, wanted: set[Organism | None], ids: set[str]) -> list[NamedRegion]:
    if not (annotation := row.annotation):
        return []
    kind = annotation.label.upper() if row.type else annotation.label
    numbers: list[str | None] = [None]
    if row.header.layout.has_numbered_types:
        numbers = [*map(str, annotation.numbers or [annotation.text[len(annotation.label) :]])]
    # Only a row that an expectation names keeps its text, to be shown.
    is_named = any(f"{kind}{number}" in ids for number in numbers)
    text = row.line.text if is_named else ""
    found = [
        NamedRegion(kind, n, _chromosome(row), annotation.span._replace(line_text=text), []) for n in numbers
    ]
    for each in row.ranges:
        if each.organism in wanted and each.usable and each.is_counted and not each.is_foreign:
            span, types = each.span._replace(line_text=text), (kind, row.type or kind)
            placed = Placed(each.sequence, each.start, each.end, span, each.haplotype, each.inverted, types)
            for index in row.records_of(each) if annotation.numbers else [0]:
                found[index].features.append((each.organism.name, placed))
    return found


def _chromosome(row: Row) -> str | None:
    reference = row.header.reference
    if not reference or reference.column is None:
        return row.chromosome
    return next((each.sequence for each in row.cell(reference).ranges if each.organism is reference), None)


class RegionIndex:
    """The regions of a whole file."""

    def __init__(self) -> None:
        self.features: defaultdict[str, list[Placed]] = defaultdict(list)
        self._rows: defaultdict[str, dict[str, Span]] = defaultdict(dict)
        self._ordinals: Counter[str] = Counter()
        self._chromosome = ""

    def add(self, region: NamedRegion) -> None:
        self._ordinals[region.type] += 1
        id = f"{region.type}{self._ordinals[region.type] if region.number is None else region.number}"
        # A row that the reference has no part in belongs to the chromosome of the rows before it.
        self._chromosome = region.chromosome or self._chromosome
        chromosome = self._chromosome or next((placed.sequence for _, placed in region.features), "")
        self._rows[id].setdefault(chromosome, region.span)
        for organism, placed in region.features:
            self.features[organism].append(placed._replace(id=id, chromosome=chromosome))

    def row_of(self, id: str, chromosome: str | None) -> Span | None:
        rows = self._rows[id]
        return rows.get(chromosome) if chromosome else next(iter(rows.values()), None)

    def has_chromosome(self, name: str) -> bool:
        return any(name in rows for rows in self._rows.values())

    def scopes(self, expectation: Expectation) -> list[str | None]:
        """The chromosomes on which an expectation must hold. None is the file as a whole."""
        if expectation.chromosome:
            return [expectation.chromosome]
        features = expectation.arrangement.features
        if all(len(self._rows[each.id]) <= 1 for each in features):
            return [None]
        required = [self._rows[each.id] for each in features if not each.optional]
        candidates = dict.fromkeys(name for each in features for name in self._rows[each.id])
        return [name for name in candidates if all(name in rows for rows in required)] or [None]
