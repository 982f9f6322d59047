"""The table as a whole, and what it says about each row.

`pfflint.model.rows.Row` describes the columns that rules may read.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from pfflint.arrays import Flags, Integers, changes, first_of, lookup, mix_hash, sorted_set
from pfflint.coordinates import MAX_COORDINATE
from pfflint.source.spans import Line
from pfflint.syntax.annotations import ParsedType, leading_type
from pfflint.syntax.fields import squeeze
from pfflint.syntax.file import File
from pfflint.syntax.header import Header
from pfflint.syntax.lines import classify
from pfflint.syntax.table.alignments import Alignments
from pfflint.syntax.table.fixed import CHR_COLUMN, FixedColumns
from pfflint.syntax.table.items import read_items
from pfflint.syntax.table.places import text_digest
from pfflint.syntax.table.ranges import Ranges
from pfflint.syntax.table.records import find_records
from pfflint.syntax.table.text import Text

# The type of a record that no organism has, that one has, that several have, and that all have.
DUE_TYPES = (None, "PRIVATE", "MERASYN", "CORESYN")
_NO_TYPE = DUE_TYPES.index(None)
_MERASYN = DUE_TYPES.index("MERASYN")
_CORESYN = DUE_TYPES.index("CORESYN")


class BareNameColumns(NamedTuple):
    """Each CHR and RCHR that is part of no range."""

    row: Integers
    column: Integers
    name: Integers
    """An index into `FixedColumns.names`."""


class Rows:
    """All rows of a block as columns, with the other parts of the table."""

    def __init__(
        self, file: File, header: Header, line_number: Integers, text: Text, line_above: Line
    ) -> None:
        self.file = file
        self.header = header
        self.line_number = line_number
        self._line_above = line_above

        self.text = text
        self.fixed = FixedColumns(text, header)
        self.items = read_items(text, self.fixed, header)
        self.records = find_records(text, self.fixed, self.items, header)
        self.ranges = Ranges(file, header, line_number, self.fixed, self.items, self.records)
        self.alignments = Alignments(text, self.ranges)

        self.texts = text.rows
        self.is_type = self.fixed.is_type
        self.has_annotation = ~self.fixed.is_rejected[:, self.fixed.type_column]
        self.item_count = self.items.counts.sum(axis=1)

    def count(self, rows: Integers) -> Integers:
        """Count how often each row is among these."""
        return np.bincount(rows, minlength=len(self.line_number))

    @cached_property
    def has_rejected_item(self) -> Flags:
        return self.count(self.items.rejected_field // len(self.header.names)) > 0

    @cached_property
    def has_syntax_error(self) -> Flags:
        return np.asarray(self.has_rejected_item | self.fixed.is_rejected.any(axis=1))

    @cached_property
    def has_unknown_label(self) -> Flags:
        extra_types = self.file.settings.extra_types
        return self.fixed.of_types(lambda parsed: not (parsed.is_spelt_as_due or parsed.label in extra_types))

    @cached_property
    def inverted_count(self) -> Integers:
        return self.count(self.ranges.row_index[self.ranges.inverted])

    @cached_property
    def has_faulty_record(self) -> Flags:
        return self.count(self.records.row[self.ranges.fault_of_record > 0]) > 0

    @cached_property
    def due_type_of_record(self) -> Integers:
        """For each record, the type that fits its degree, as an index into DUE_TYPES."""
        degree = self.records.degree
        is_in_all_organisms = degree > len(self.header.columns)
        return np.where(is_in_all_organisms, _CORESYN, np.minimum(degree, _MERASYN))

    @cached_property
    def record_has_wrong_degree(self) -> Flags:
        row = self.records.row
        written_type = self.fixed.of_types(_index_in_due_types, np.int64)[row]
        is_known = self.records.is_judged & (self.ranges.fault_of_record == 0) & ~self.has_rejected_item[row]
        return np.asarray(is_known & (written_type != _NO_TYPE) & (written_type != self.due_type_of_record))

    @cached_property
    def has_wrong_degree(self) -> Flags:
        return self.count(self.records.row[self.record_has_wrong_degree]) > 0

    @cached_property
    def is_core(self) -> Flags:
        if self.header.layout.has_records:
            return np.asarray(self.is_type("CORESYN") & ~self.has_wrong_degree)
        is_core: Flags = self.is_type("SYN") & (self.item_count == len(self.header.columns))
        is_core[self.ranges.row_index[~self.ranges.is_counted]] = False
        return is_core

    @cached_property
    def is_doubled(self) -> Flags:
        is_doubled: Flags = self.is_type("CORESYN") & self.has_wrong_degree
        is_doubled &= np.diff(self.line_number, prepend=self._line_above.number) == 1
        for row in np.flatnonzero(is_doubled).tolist():
            above = self.texts[row - 1] if row else classify(self._line_above, self.file, self.header)
            is_doubled[row] = isinstance(above, str) and self._repeats_merasyn(self.texts[row], above)
        return is_doubled

    def _repeats_merasyn(self, text: str, text_above: str) -> bool:
        """Say whether the row above is a MERASYN, and the two differ only in ANN."""
        fields = list(map(squeeze, text.split("\t")))
        fields_above = list(map(squeeze, text_above.split("\t")))
        del fields[self.fixed.type_column]
        type_above = leading_type(fields_above.pop(self.fixed.type_column))
        return fields == fields_above and type_above is not None and type_above.type == "MERASYN"

    @cached_property
    def has_gap(self) -> Flags:
        is_empty = self.text.starts == self.text.ends
        return np.asarray(np.any(is_empty[:, :-1] & ~is_empty[:, 1:], axis=1))

    @cached_property
    def length(self) -> Integers:
        ranges = self.ranges
        if self.header.layout.has_records:
            targets = sorted_set(ranges.target_of_record)
        else:
            targets = np.flatnonzero(changes(ranges.row_index))
        targets = targets[targets >= 0]
        lengths = np.zeros(len(self.line_number), ranges.length.dtype)
        np.add.at(lengths, ranges.row_index[targets], ranges.length[targets])
        return lengths

    @cached_property
    def reference_range(self) -> Integers:
        """The first usable range of the reference, or -1."""
        ranges = self.ranges
        is_reference = ranges.of_places(lambda place: place.organism is place.column is self.header.reference)
        return first_of(ranges.row_index, is_reference & ranges.usable, len(self.line_number))

    @cached_property
    def chromosome_index(self) -> Integers:
        if not self.fixed.triples:
            return np.full(len(self.line_number), -1)
        return self.fixed.triples[CHR_COLUMN].name

    @cached_property
    def start_coordinate(self) -> Integers:
        if not self.fixed.triples:
            return np.full(len(self.line_number), -1)
        ranges = self.ranges
        start = self.fixed.triples[CHR_COLUMN].first
        is_out_of_bounds = lookup(ranges.out_of_bounds & (ranges.column == CHR_COLUMN), ranges.fixed_of_row)
        return np.where(is_out_of_bounds | (start > MAX_COORDINATE), -1, start)

    @cached_property
    def bare_names(self) -> BareNameColumns:
        column_of_range = lookup(self.ranges.column, self.ranges.fixed_of_row, -1)
        names = np.full((len(column_of_range), self.header.fixed_count), -1)
        for column, triple in self.fixed.triples.items():
            names[:, column] = np.where(column_of_range == column, -1, triple.name)
        rows, columns = np.nonzero(names >= 0)
        return BareNameColumns(rows, columns, names[rows, columns])

    @cached_property
    def digest(self) -> Integers:
        # It is a sum, so the order of the items in a cell does not matter.
        digest = np.zeros(len(self.line_number), np.uint64)
        np.add.at(digest, self.ranges.row_index, self._hash_ranges())
        # Where the type does not follow from the ranges, it tells rows apart. A row without any keeps its 0.
        if not self.header.layout.has_records:
            types = self.fixed.of_types(lambda parsed: text_digest(parsed.type or parsed.label), np.uint64)
            digest += types * (digest > 0)
        # A faulty number in ANN is no part of the digest, so that one rejected field does no harm.
        has_faulty_number = ~self.has_annotation & ~self.is_type(None)
        has_other_rejected_field = self.fixed.is_rejected.sum(axis=1) > has_faulty_number
        return np.where(self.has_rejected_item | has_other_rejected_field, np.uint64(0), digest)

    def _hash_ranges(self) -> Integers:
        """Hash each range's place, genotype and coordinates. One that only repeats its target gets 0."""
        ranges = self.ranges
        genotypes = [
            text_digest(parsed.genotype.upper()) if parsed.genotype else 0 for parsed in self.items.parsed
        ]
        hashes = ranges.of_places(lambda place: place.digest, np.uint64)
        hashes ^= lookup(np.array(genotypes, np.uint64)[self.items.parsed_index], ranges.item)
        hashes = mix_hash(hashes, ranges.first, ranges.last * ranges.has_end)
        return np.asarray(hashes * ~ranges.repeats_target)

    @cached_property
    def id_digest(self) -> Integers:
        fixed = self.fixed
        name_digests = np.array(list(map(text_digest, fixed.names)), np.uint64)
        shape_digests = np.array([text_digest(shape.upper()) for shape in fixed.type_shapes], np.uint64)
        chromosomes = lookup(name_digests, self.chromosome_index)
        digest = mix_hash(chromosomes, shape_digests[fixed.type_index], fixed.type_digits)
        digest = mix_hash(digest, fixed.type_number, fixed.type_digits)
        return np.where(self.has_annotation & (self.chromosome_index >= 0), digest, np.uint64(0))


def _index_in_due_types(parsed: ParsedType) -> int:
    return DUE_TYPES.index(parsed.type) if parsed.type in DUE_TYPES else _NO_TYPE
