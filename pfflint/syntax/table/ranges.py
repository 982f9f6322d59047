"""The ranges of each row from left to right: that of the fixed columns, if any, and then the items.

    CHR  START  END  ...  A        B
    1    1      10        1:1-10   1:5-14       ranges 0, 1 and 2
    .    .      .         .        1:20-29      range 3

Here `item` is [-1, 0, 1, 2], `of_item` is [1, 2, 3] and `fixed_of_row` is [0, -1].
`pfflint.model.ranges.Range` describes the columns that rules may read.
"""

from collections.abc import Callable
from functools import cached_property
from itertools import starmap
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pfflint.arrays import Flags, Integers, Numbering, distinct, first_of, integers, lookup, zipped
from pfflint.coordinates import MAX_COORDINATE, interbase
from pfflint.genomes.comparison import Stretches
from pfflint.genomes.genome import Contig
from pfflint.syntax.file import File
from pfflint.syntax.header import Header, Organism
from pfflint.syntax.row_types import ROW_TYPES
from pfflint.syntax.table.fixed import CHR_COLUMN, FixedColumns
from pfflint.syntax.table.items import Items
from pfflint.syntax.table.places import Place, read_place
from pfflint.syntax.table.records import REFERENCE_INDEX, Fault, Records

# A slot is a range's column times this, plus its index within its cell.
ITEMS_PER_FIELD = 1 << 32
# A type outside the vocabulary may be one of these, misspelt.
_MAY_BE_INVERTED = (*(row_type.name for row_type in ROW_TYPES if row_type.inversion != "forbidden"), None)


class _FixedRanges(NamedTuple):
    """The triples that are a record's target. A row has at most one."""

    row: Integers
    column: Integers
    first: Integers
    last: Integers
    place_index: Integers


class _TwiceWrittenTargets(NamedTuple):
    """The records whose target is both in the fixed columns and in a cell, and those two ranges."""

    record: Integers
    in_cell: Integers
    in_fixed_columns: Integers


def _place_column(fact: Callable[[Place], Any], dtype: type = np.bool_) -> "cached_property[NDArray[Any]]":
    """Declare a column of `Ranges` that depends only on each range's place."""
    return cached_property(lambda ranges: ranges.of_places(fact, dtype))


class Ranges:
    """All ranges of a block, as columns."""

    is_foreign = _place_column(lambda place: place.is_foreign)
    haplotype_length = _place_column(lambda place: len(place.haplotype), np.int64)
    identifier_is_faulty = _place_column(lambda place: place.identifier_is_faulty)
    identifier_is_legacy = _place_column(lambda place: place.identifier_is_legacy)
    name_is_unfit = _place_column(lambda place: place.is_unfit)
    has_lookalike = _place_column(lambda place: place.lookalike is not None)
    sequence = _place_column(lambda place: place.sequence, object)
    haplotype = _place_column(lambda place: place.haplotype, object)
    organism_name = _place_column(lambda place: place.organism.name, object)

    def __init__(
        self,
        file: File,
        header: Header,
        line_numbers: Integers,
        fixed: FixedColumns,
        items: Items,
        records: Records,
    ) -> None:
        self.file = file
        self.header = header
        self.fixed = fixed
        self.items = items
        self.records = records
        self.places: list[Place] = []
        fixed_ranges = self._read_fixed_ranges()

        # Each range of the fixed columns goes before the first item of its row.
        fixed_count = len(fixed_ranges.row)
        self.is_item = np.ones(fixed_count + len(items.row), np.bool_)
        self.is_item[np.searchsorted(items.row, fixed_ranges.row) + np.arange(fixed_count)] = False
        self.of_item = np.flatnonzero(self.is_item)
        """For each item, its range."""
        self._of_fixed = np.flatnonzero(~self.is_item)
        self.fixed_of_row = np.full(fixed.size, -1)
        """For each row, the range of its fixed columns."""
        self.fixed_of_row[fixed_ranges.row] = self._of_fixed

        self.item = self._interleave(-1, np.arange(len(items.row)))
        self.row_index = self._interleave(fixed_ranges.row, items.row)
        self.line_number = line_numbers[self.row_index]
        self.column = self._interleave(fixed_ranges.column, items.column)
        self.slot = self.column * ITEMS_PER_FIELD + self._interleave(0, items.index)
        self.place_index = self._interleave(fixed_ranges.place_index, self._read_places_of_items())
        self.has_end = self._interleave(True, items.has_end)
        parsed_is_snp = np.array([parsed.is_snp for parsed in items.parsed], np.bool_)
        self.is_snp = self._interleave(False, parsed_is_snp[items.parsed_index])
        self.first = self._interleave(fixed_ranges.first, items.first)
        self.last = np.where(self.has_end, self._interleave(fixed_ranges.last, items.last), self.first)
        self._convert_to_interbase()

    def _interleave(self, for_fixed_ranges: Any, for_items: NDArray[Any]) -> NDArray[Any]:
        """Make one column for all ranges. Those of the fixed columns may share a single value."""
        column = np.empty(len(self.is_item), np.result_type(for_fixed_ranges, for_items))
        column[self._of_fixed] = for_fixed_ranges
        column[self.of_item] = for_items
        return column

    def _convert_to_interbase(self) -> None:
        """Judge `first` and `last`, and derive `start` and `end`, which are 0 unless the range is usable."""
        low = np.minimum(self.first, self.last)
        high = np.maximum(self.first, self.last)
        self.out_of_bounds = (low < self.file.convention.base) | (high > MAX_COORDINATE)
        self.lacks_end = ~self.has_end & ~self.is_snp
        self.usable = ~(self.out_of_bounds | self.lacks_end)
        self.inverted = self.usable & (low != self.first) & ~self.is_snp
        start, end = interbase(low, high, self.file.convention)
        self.start = start * self.usable
        self.end = np.where(self.has_end, end, start + 1) * self.usable
        self.length = self.end - self.start

    def _read_fixed_ranges(self) -> _FixedRanges:
        """Read, in each row, the triple of the first record that has one, unless a field has no value."""
        records = self.records
        record_of_row = first_of(records.row, records.triple >= 0, self.fixed.size)
        column_of_row = lookup(records.triple, record_of_row, -1)
        values = np.full((3, self.fixed.size), -1)
        for column, triple in self.fixed.triples.items():
            values = np.where(column_of_row == column, (triple.name, triple.first, triple.last), values)
        rows = np.flatnonzero((values >= 0).all(axis=0))
        name_of_row, first_of_row, last_of_row = values

        names = name_of_row[rows].astype(np.int64)
        organisms = records.representative[record_of_row[rows]]
        first_uses, place_index = distinct(names, organisms)
        self.places += starmap(self.make_fixed_place, zipped(organisms[first_uses], names[first_uses]))
        return _FixedRanges(rows, column_of_row[rows], first_of_row[rows], last_of_row[rows], place_index)

    def make_fixed_place(self, organism_index: int, name_index: int) -> Place:
        """Make the place of a CHR or RCHR, from indices into `header.organisms` and `fixed.names`."""
        organism = self.header.organisms[organism_index]
        return self._make_place_without_haplotype(organism, self.fixed.names[name_index])

    def _make_place_without_haplotype(self, organism: Organism, name: str) -> Place:
        is_whole = self._is_in_genome(organism, name)
        return Place(self.header, organism, name, "", self.file.settings.smitten_v0, is_whole)

    def _is_in_genome(self, organism: Organism, name: str) -> bool:
        genome = self.file.genomes.get(organism)
        return bool(genome and genome.length(name) is not None)

    def _read_places_of_items(self) -> Integers:
        """Add a place for each different text in each column, and return each item's `place_index`."""
        items = self.items
        header = self.header
        place_texts = Numbering[str]()
        text_of_parsed = place_texts.of(parsed.place for parsed in items.parsed)
        keys = text_of_parsed[items.parsed_index] * len(header.names) + items.column
        is_row_name = self._repeats_name_of_row(place_texts, text_of_parsed)
        # Narrow keys are quicker to sort.
        first_uses, place_index = distinct(keys.astype(np.min_scalar_type(keys.max(initial=0))), is_row_name)

        places_before = len(self.places)
        v0 = self.file.settings.smitten_v0
        for item in first_uses.tolist():
            organism = header.columns[items.column.item(item) - header.fixed_count]
            text = items.parsed[items.parsed_index.item(item)].place
            name = text[:-1]
            prefix, _, _ = text.partition(":")
            repeats_own_prefix = is_row_name[item] and header.organism(prefix) is organism
            if repeats_own_prefix:
                # The cell's own prefix means what it does in RCHR.
                self.places.append(self._make_place_without_haplotype(organism, name))
            else:
                is_whole = is_row_name.item(item) or self._is_in_genome(organism, name)
                self.places.append(read_place(header, organism, text, v0, is_whole))
        return place_index + places_before

    def _repeats_name_of_row(self, place_texts: Numbering[str], text_of_parsed: Integers) -> Flags:
        """Say whether each item's place is its row's CHR or RCHR, so that a colon in it is part of the name.

        The names are compared only if one of them has a colon.
        """
        items = self.items
        is_row_name = np.zeros(len(items.row), np.bool_)
        if any(":" in name for name in self.fixed.names):
            text_of_name = np.array([place_texts.get(f"{name}:", -1) for name in self.fixed.names], np.int64)
            for triple in self.fixed.triples.values():
                text_of_row = lookup(text_of_name, triple.name, -1)
                is_row_name |= text_of_row[items.row] == text_of_parsed[items.parsed_index]
        return is_row_name

    def of_places(self, fact: Callable[[Place], Any], dtype: type = np.bool_) -> NDArray[Any]:
        """Return a fact about each range's place. It is worked out once for each place."""
        facts: NDArray[Any] = np.array(list(map(fact, self.places)), dtype)
        are_all_zero = facts.dtype != object and not facts.any()
        return np.zeros(len(self.place_index), facts.dtype) if are_all_zero else facts[self.place_index]

    def find(self, rows: Integers, slots: Integers) -> Integers:
        """Return the range in each of these rows and slots, or -1."""
        slots_per_row = len(self.header.names) * ITEMS_PER_FIELD
        keys = self.row_index * slots_per_row + self.slot
        wanted_keys = rows * slots_per_row + slots
        nearest = np.searchsorted(keys, wanted_keys, "right") - 1
        return np.where(lookup(keys, nearest, -1) == wanted_keys, nearest, -1)

    def are_at(self, indices: Integers, other_indices: Integers) -> Flags:
        """Say for each pair of ranges whether both have the same sequence and the same coordinates."""
        sequence = Numbering[str]().of(place.sequence for place in self.places)[self.place_index]
        columns = (sequence, self.first, self.last, self.has_end)
        agreements = [column[indices] == column[other_indices] for column in columns]
        return np.asarray(np.all(agreements, axis=0))

    # What each range says by itself

    @cached_property
    def organism_index(self) -> Integers:
        return self.of_places(lambda place: self.header.index_of(place.organism), np.int64)

    @cached_property
    def identifier_length(self) -> Integers:
        # It is above any end that the column's type holds.
        unlimited = 1 << 65 if self.end.dtype == object else 1 << 62
        return self.of_places(
            lambda place: min(place.identifier.length or unlimited, unlimited), self.end.dtype.type
        )

    @cached_property
    def genotype_length(self) -> Integers:
        lengths = [-1 if parsed.genotype is None else len(parsed.genotype) for parsed in self.items.parsed]
        return lookup(np.array(lengths, np.int64)[self.items.parsed_index], self.item, -1)

    def has_genotype(self, *genotypes: str) -> Flags:
        is_among = np.array([parsed.genotype in genotypes for parsed in self.items.parsed], np.bool_)
        return lookup(is_among[self.items.parsed_index], self.item)

    @cached_property
    def in_reference_column(self) -> Flags:
        return self.of_places(lambda place: place.column is self.header.reference)

    @cached_property
    def is_backwards(self) -> Flags:
        type_allows_inversion = self.fixed.is_type(*_MAY_BE_INVERTED)[self.row_index]
        may_be_inverted = self.is_item & ~self.in_reference_column & type_allows_inversion
        return np.asarray(self.inverted & ~may_be_inverted)

    # How the ranges of a row belong together

    @cached_property
    def target_of_record(self) -> Integers:
        """For each record, its representative's range: that of the fixed columns, or else that in a cell."""
        records = self.records
        in_cell = lookup(self.of_item, records.representative_item, -1)
        return np.where(records.triple >= 0, self.fixed_of_row[records.row], in_cell)

    @property
    def sound_target_of_record(self) -> Integers:
        """As `target_of_record`, but -1 for a record that has a fault."""
        return np.where(self.fault_of_record, -1, self.target_of_record)

    @cached_property
    def region(self) -> Integers:
        """A number that the ranges of a record share, and those of all records with one target.

        In `ann`, those of a row share it.
        """
        if not self.header.layout.has_records:
            return self.row_index
        # It is the index of the target. A record without one gets a number beyond all ranges.
        range_count = len(self.item)
        targets = self.target_of_record
        region_of_record = np.where(targets >= 0, targets, range_count + np.arange(len(targets)))
        region = np.arange(range_count)
        region[self.of_item] = region_of_record[self.records.of_item]
        return region

    @cached_property
    def is_realigned(self) -> Flags:
        if not self.header.layout.has_records:
            return np.zeros(len(self.item), np.bool_)
        # A range in the fixed columns is realigned if it is in RCHR. An item takes after its record.
        is_realigned: Flags = self.column > CHR_COLUMN
        is_realigned[self.of_item] = (self.records.representative > REFERENCE_INDEX)[self.records.of_item]
        return is_realigned

    @cached_property
    def _twice_written(self) -> _TwiceWrittenTargets:
        records = self.records
        targets = self.target_of_record
        with_both = np.flatnonzero(
            (records.triple >= 0) & (records.representative_item >= 0) & (targets >= 0)
        )
        in_cell = self.of_item[records.representative_item[with_both]]
        return _TwiceWrittenTargets(with_both, in_cell, targets[with_both])

    @cached_property
    def repeats_target(self) -> Flags:
        _, in_cell, in_fixed_columns = self._twice_written
        repeats_target = np.zeros(len(self.item), np.bool_)
        if len(in_cell):
            repeats_target[in_cell] = self.are_at(in_cell, in_fixed_columns)
        return repeats_target

    @cached_property
    def fault_of_record(self) -> Integers:
        """For each record, its `Fault`, including the one that only a comparison of ranges shows."""
        record, in_cell, in_fixed_columns = self._twice_written
        differs = ~self.repeats_target[in_cell] & self.usable[in_cell] & self.usable[in_fixed_columns]
        faults = self.records.fault.copy()
        faults[record[differs]] = Fault.OTHER_RANGE
        return faults

    @cached_property
    def is_counted(self) -> Flags:
        is_counted = np.ones(len(self.item), np.bool_)
        is_counted[self._twice_written.in_cell] = False
        # The reference column of `ann` may hold a sample's range, which that sample's cell may repeat.
        is_borrowed = self.of_places(
            lambda place: place.organism is not place.column and not place.is_foreign
        )
        if is_borrowed.any():
            self._uncount_repeats(is_borrowed, is_counted)
        return is_counted

    def _uncount_repeats(self, is_borrowed: Flags, is_counted: Flags) -> None:
        """Clear `is_counted` for the first repeat of each borrowed range in its owner's cell.

        `A:1:x:1-10` in the column of `ref` is borrowed from A. If A's cell repeats it, it counts once.
        """
        owner_column = self.of_places(lambda place: place.organism.column or 0, np.int64)
        borrowed = np.flatnonzero(is_borrowed).tolist()
        awaited_keys = {self._locus_key(index, owner_column[index]) for index in borrowed}

        first_field = self.row_index * len(self.header.names)
        owner_fields = (first_field + owner_column)[is_borrowed]
        is_in_owner_cell = np.isin(first_field + self.column, owner_fields)
        for index in np.flatnonzero(is_in_owner_cell).tolist():
            key = self._locus_key(index, self.column[index])
            is_counted[index] = key not in awaited_keys
            awaited_keys.discard(key)

    def _locus_key(self, index: int, column: int) -> tuple[object, ...]:
        """Return what identifies a range, if it stood in this column of its row."""
        place = self.places[self.place_index[index]]
        coordinates = (self.first[index], self.last[index], self.has_end[index])
        return self.row_index[index], column, place.sequence, place.haplotype, coordinates

    @cached_property
    def covers_bases(self) -> Flags:
        return np.asarray((self.length > 0) & self.is_counted & ~self.inverted & ~self.is_foreign)

    @cached_property
    def is_first_use(self) -> Flags:
        first_uses = first_of(self.place_index, self.usable & ~self.repeats_target, len(self.places))
        return np.asarray(first_uses[self.place_index] == np.arange(len(self.item)))

    # Where the ranges lie in the genomes

    @cached_property
    def contigs(self) -> list[Contig | None]:
        """For each place, its sequence in its organism's genome."""
        contigs = []
        for place in self.places:
            genome = None if place.is_foreign else self.file.genomes.get(place.organism)
            contigs.append(place.find_in(genome) if genome else None)
        return contigs

    @cached_property
    def has_genome(self) -> Flags:
        return self.of_places(lambda place: place.organism in self.file.genomes and not place.is_foreign)

    @cached_property
    def sequence_length(self) -> Integers:
        lengths = integers([contig.length if contig else -1 for contig in self.contigs])
        return lookup(lengths, self.place_index)

    @cached_property
    def in_fasta(self) -> Flags:
        """Whether its sequence is in a genome that has bases, and not only lengths."""
        is_fasta = np.array([bool(contig and contig.genome.has_bases) for contig in self.contigs], np.bool_)
        return np.asarray(is_fasta[self.place_index])

    @cached_property
    def has_bases(self) -> Flags:
        is_within = self.usable & (self.end <= self.sequence_length)
        return np.asarray(self.in_fasta & is_within & ~self.is_backwards)

    def stretches(self, indices: Integers, shift: int = 0) -> Stretches:
        """Return where to read these ranges, which must have bases, if they are moved this much higher."""
        start = self.start[indices].astype(np.int64) + shift
        end = self.end[indices].astype(np.int64) + shift
        return Stretches(self.contigs, self.place_index[indices], start, end, self.inverted[indices])
