"""The ranges of each row from left to right: that of the fixed columns, if any, and then the items."""

from collections.abc import Callable
from functools import cached_property
from itertools import starmap
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pfflint.arrays import Flags, Integers, Numbering, distinct, first_of, integers, lookup, zipped
from pfflint.coordinates import MAX_COORDINATE, interbase
from pfflint.genomes.comparison import Stretches
from pfflint.genomes.genome import Contig
from pfflint.syntax.file import File
from pfflint.syntax.header import Header, Organism
from pfflint.syntax.row_types import ROW_TYPES
from pfflint.syntax.table.fixed import FixedColumns
from pfflint.syntax.table.items import Items
from pfflint.syntax.table.places import Place, place_in_cell
from pfflint.syntax.table.records import Fault, Records

ITEMS_PER_FIELD = 1 << 32
# A type outside the vocabulary may be one of these, misspelt.
_MAY_BE_INVERTED = (*(row_type.name for row_type in ROW_TYPES if row_type.inversion != "forbidden"), None)


def _of_places(fact: Callable[[Place], Any], dtype: type = np.bool_) -> "cached_property[NDArray[Any]]":
    return cached_property(lambda ranges: ranges.of_places(fact, dtype))


class Ranges:
    is_foreign = _of_places(lambda place: place.is_foreign)
    haplotype_length = _of_places(lambda place: len(place.haplotype), np.int64)
    identifier_is_faulty = _of_places(lambda place: place.identifier_is_faulty)
    identifier_is_legacy = _of_places(lambda place: place.identifier_is_legacy)
    name_is_unfit = _of_places(lambda place: place.is_unfit)
    has_lookalike = _of_places(lambda place: place.lookalike is not None)
    sequence = _of_places(lambda place: place.sequence, object)
    haplotype = _of_places(lambda place: place.haplotype, object)
    organism_name = _of_places(lambda place: place.organism.name, object)

    def __init__(
        self, file: File, header: Header, lines: Integers, fixed: FixedColumns, items: Items, records: Records
    ) -> None:
        self.file, self.header, self.fixed, self.items, self.records = file, header, fixed, items, records
        self.places: list[Place] = []
        rows, triple, first, last, place = self._read_fixed()
        is_item = np.ones(len(rows) + len(items.row), np.bool_)
        is_item[np.searchsorted(items.row, rows) + np.arange(len(rows))] = False
        self.is_item, self.of_item, of_triple = is_item, np.flatnonzero(is_item), np.flatnonzero(~is_item)
        self.fixed_of_row = np.full(fixed.size, -1)
        self.fixed_of_row[rows] = of_triple

        def merged(of_triples: Any, of_items: NDArray[Any]) -> NDArray[Any]:
            column = np.empty(len(is_item), np.result_type(of_triples, of_items))
            column[of_triple], column[self.of_item] = of_triples, of_items
            return column

        self.item = merged(-1, np.arange(len(items.row)))
        self.row_index = merged(rows, items.row)
        self.line_number = lines[self.row_index]
        self.column = merged(triple, items.column)
        self.slot = self.column * ITEMS_PER_FIELD + merged(0, items.index)
        self.place_index = merged(place, self._places_of_items())
        self.has_end = merged(True, items.has_end)
        are_snps = np.array([each.is_snp for each in items.readings], np.bool_)
        self.is_snp = merged(False, are_snps[items.reading])
        self.first = merged(first, items.first)
        self.last = np.where(self.has_end, merged(last, items.last), self.first)

        low, high = np.minimum(self.first, self.last), np.maximum(self.first, self.last)
        self.out_of_bounds = (low < file.convention.base) | (high > MAX_COORDINATE)
        self.lacks_end = ~self.has_end & ~self.is_snp
        self.usable = ~(self.out_of_bounds | self.lacks_end)
        self.inverted = self.usable & (low != self.first) & ~self.is_snp
        start, end = interbase(low, high, file.convention)
        self.start, self.end = start * self.usable, np.where(self.has_end, end, start + 1) * self.usable
        self.length = self.end - self.start

    def _read_fixed(self) -> list[Integers]:
        """The row, the column, both coordinates and the place of each triple that is a record's target."""
        records, size = self.records, self.fixed.size
        owner = first_of(records.row, records.triple >= 0, size)
        column, values = lookup(records.triple, owner, -1), np.full((3, size), -1)
        for number, triple in self.fixed.triples.items():
            values = np.where(column == number, triple[:3], values)
        rows = np.flatnonzero((values >= 0).all(axis=0))
        name, organism = values[0][rows].astype(np.int64), records.representative[owner[rows]]
        firsts, place = distinct(name, organism)
        self.places += starmap(self.fixed_place, zipped(organism[firsts], name[firsts]))
        return [rows, column[rows], values[1][rows], values[2][rows], place]

    def fixed_place(self, organism: int, name: int) -> Place:
        return self._place_without_haplotype(self.header.organisms[organism], self.fixed.names[name])

    def _place_without_haplotype(self, organism: Organism, name: str) -> Place:
        v0 = self.file.settings.smitten_v0
        return Place(self.header, organism, name, "", v0, self._is_in_genome(organism, name))

    def _is_in_genome(self, organism: Organism, name: str) -> bool:
        genome = self.file.genomes.get(organism)
        return bool(genome and genome.length(name) is not None)

    def _places_of_items(self) -> Integers:
        items, header, numbers = self.items, self.header, Numbering[str]()
        text = numbers.of(each.place for each in items.readings)
        keys = text[items.reading] * len(header.names) + items.column
        is_row_name = np.zeros(len(keys), np.bool_)
        if any(":" in name for name in self.fixed.names):
            names = np.array([numbers.get(f"{name}:", -1) for name in self.fixed.names], np.int64)
            for triple in self.fixed.triples.values():
                is_row_name |= lookup(names, triple.name, -1)[items.row] == text[items.reading]
        firsts, place = distinct(keys.astype(np.min_scalar_type(keys.max(initial=0))), is_row_name)
        known, settings = len(self.places), self.file.settings
        for at in firsts.tolist():
            organism = header.columns[items.column.item(at) - header.fixed_count]
            written = items.readings[items.reading.item(at)].place
            if is_row_name[at] and header.organism(written.partition(":")[0]) is organism:
                # The cell's own prefix means what it does in RCHR.
                self.places.append(self._place_without_haplotype(organism, written[:-1]))
            else:
                is_whole = is_row_name.item(at) or self._is_in_genome(organism, written[:-1])
                self.places.append(place_in_cell(header, organism, written, settings.smitten_v0, is_whole))
        return place + known

    def of_places(self, fact: Callable[[Place], Any], dtype: type = np.bool_) -> NDArray[Any]:
        facts: NDArray[Any] = np.array(list(map(fact, self.places)), dtype)
        is_zero = facts.dtype != object and not facts.any()
        return np.zeros(len(self.place_index), facts.dtype) if is_zero else facts[self.place_index]

    def find(self, rows: Integers, slots: Integers) -> Integers:
        """The range at each of these places, if there is one."""
        stride = len(self.header.names) * ITEMS_PER_FIELD
        keys, wanted = self.row_index * stride + self.slot, rows * stride + slots
        at = np.searchsorted(keys, wanted, "right") - 1
        return np.where(lookup(keys, at, -1) == wanted, at, -1)

    @cached_property
    def organism_index(self) -> Integers:
        return self.of_places(lambda place: self.header.index_of(place.organism), np.int64)

    @cached_property
    def identifier_length(self) -> Integers:
        unlimited = 1 << 65 if self.end.dtype == object else 1 << 62
        return self.of_places(
            lambda place: min(place.identifier.length or unlimited, unlimited), self.end.dtype.type
        )

    @cached_property
    def genotype_length(self) -> Integers:
        lengths = [-1 if each.genotype is None else len(each.genotype) for each in self.items.readings]
        return lookup(np.array(lengths, np.int64)[self.items.reading], self.item, -1)

    def has_genotype(self, *genotypes: str) -> Flags:
        is_among = np.array([each.genotype in genotypes for each in self.items.readings], np.bool_)
        return lookup(is_among[self.items.reading], self.item)

    @cached_property
    def in_reference_column(self) -> Flags:
        return self.of_places(lambda place: place.column is self.header.reference)

    @cached_property
    def is_backwards(self) -> Flags:
        type_allows = self.fixed.is_type(*_MAY_BE_INVERTED)[self.row_index]
        return np.asarray(self.inverted & ~(self.is_item & ~self.in_reference_column & type_allows))

    def are_at(self, ours: Integers, others: Integers) -> Flags:
        """Whether each two have the same sequence and the same coordinates."""
        sequence = Numbering[str]().of(place.sequence for place in self.places)[self.place_index]
        same = [each[ours] == each[others] for each in (sequence, self.first, self.last, self.has_end)]
        return np.asarray(np.all(same, axis=0))

    @cached_property
    def target_of_record(self) -> Integers:
        records = self.records
        own = lookup(self.of_item, records.own_item, -1)
        return np.where(records.triple >= 0, self.fixed_of_row[records.row], own)

    @cached_property
    def region(self) -> Integers:
        """A number that the ranges of a record share, and those of all records with one target.

        In `ann`, those of a row share it.
        """
        if not self.header.layout.has_records:
            return self.row_index
        size, targets = len(self.item), self.target_of_record
        region, of_record = np.arange(size), np.where(targets >= 0, targets, size + np.arange(len(targets)))
        region[self.of_item] = of_record[self.records.of_item]
        return region

    @cached_property
    def is_realigned(self) -> Flags:
        if not self.header.layout.has_records:
            return np.zeros(len(self.item), np.bool_)
        is_realigned: Flags = self.column > 0
        is_realigned[self.of_item] = (self.records.representative > 0)[self.records.of_item]
        return is_realigned

    @cached_property
    def _repeats(self) -> tuple[Integers, Integers, Integers]:
        """The records whose target is both in the fixed columns and in a cell, and those two ranges."""
        records, targets = self.records, self.target_of_record
        both = np.flatnonzero((records.triple >= 0) & (records.own_item >= 0) & (targets >= 0))
        return both, self.of_item[records.own_item[both]], targets[both]

    @cached_property
    def repeats_target(self) -> Flags:
        _, own, targets = self._repeats
        repeats_target = np.zeros(len(self.item), np.bool_)
        repeats_target[own] = self.are_at(own, targets) if len(own) else False
        return repeats_target

    @cached_property
    def fault_of_record(self) -> Integers:
        both, own, targets = self._repeats
        faults = self.records.fault.copy()
        faults[both[~self.repeats_target[own] & self.usable[own] & self.usable[targets]]] = Fault.OTHER_RANGE
        return faults

    @cached_property
    def is_counted(self) -> Flags:
        is_counted = np.ones(len(self.item), np.bool_)
        is_counted[self._repeats[1]] = False
        # The reference column of `ann` may hold a sample's range, which that sample's cell may repeat.
        is_borrowed = self.of_places(
            lambda place: place.organism is not place.column and not place.is_foreign
        )
        if is_borrowed.any():
            owners = self.of_places(lambda place: place.organism.column or 0, np.int64)
            cells = self.row_index * len(self.header.names)
            wanted = {self._locus(at, owners[at]) for at in np.flatnonzero(is_borrowed).tolist()}
            for at in np.flatnonzero(np.isin(cells + self.column, (cells + owners)[is_borrowed])).tolist():
                is_counted[at] = (locus := self._locus(at, self.column[at])) not in wanted
                wanted.discard(locus)
        return is_counted

    def _locus(self, at: int, column: int) -> tuple[object, ...]:
        place = self.places[self.place_index[at]]
        numbers = (each[at] for each in (self.row_index, self.first, self.last, self.has_end))
        return column, place.sequence, place.haplotype, *numbers

    @cached_property
    def covers_bases(self) -> Flags:
        return np.asarray((self.length > 0) & self.is_counted & ~self.inverted & ~self.is_foreign)

    @cached_property
    def is_first_use(self) -> Flags:
        firsts = first_of(self.place_index, self.usable & ~self.repeats_target, len(self.places))
        return np.asarray(firsts[self.place_index] == np.arange(len(self.item)))

    @cached_property
    def contigs(self) -> list[Contig | None]:
        """For each place."""
        genomes = (None if each.is_foreign else self.file.genomes.get(each.organism) for each in self.places)
        return [
            place.find_in(genome) if genome else None
            for place, genome in zip(self.places, genomes, strict=True)
        ]

    @cached_property
    def has_genome(self) -> Flags:
        return self.of_places(lambda place: place.organism in self.file.genomes and not place.is_foreign)

    @cached_property
    def sequence_length(self) -> Integers:
        lengths = integers([contig.length if contig else -1 for contig in self.contigs])
        return lookup(lengths, self.place_index)

    @cached_property
    def in_fasta(self) -> Flags:
        is_fasta = np.array([bool(each and each.genome.has_bases) for each in self.contigs], np.bool_)
        return np.asarray(is_fasta[self.place_index])

    @cached_property
    def has_bases(self) -> Flags:
        is_within = self.usable & (self.end <= self.sequence_length)
        return np.asarray(self.in_fasta & is_within & ~self.is_backwards)

    def stretches(self, at: Integers, shift: int = 0) -> Stretches:
        """These ranges, which must have bases, moved this much higher."""
        start, end = (each[at].astype(np.int64) + shift for each in (self.start, self.end))
        return Stretches(self.contigs, self.place_index[at], start, end, self.inverted[at])
