"""The table as a whole, and what it says about each row."""

from functools import cached_property

import numpy as np

from pfflint.arrays import Flags, Integers, changes, first_of, lookup, mix_hash, sorted_set
from pfflint.coordinates import MAX_COORDINATE
from pfflint.source.spans import Line
from pfflint.syntax.annotations import leading_type
from pfflint.syntax.fields import squeeze
from pfflint.syntax.file import File
from pfflint.syntax.header import Header
from pfflint.syntax.lines import classify
from pfflint.syntax.table.alignments import Alignments
from pfflint.syntax.table.fixed import FixedColumns
from pfflint.syntax.table.items import read_items
from pfflint.syntax.table.places import text_digest
from pfflint.syntax.table.ranges import Ranges
from pfflint.syntax.table.records import find_records
from pfflint.syntax.table.text import Text

DUE_TYPES = (None, "PRIVATE", "MERASYN", "CORESYN")


class Rows:
    def __init__(self, file: File, header: Header, line_number: Integers, text: Text, above: Line) -> None:
        self._above = above
        self.text, self.texts = text, text.rows
        self.file, self.header, self.line_number = file, header, line_number
        self.fixed = FixedColumns(self.text, header)
        self.items = read_items(self.text, self.fixed, header)
        self.is_type = self.fixed.is_type
        self.has_annotation = ~self.fixed.is_rejected[:, self.fixed.type_column]
        self.item_count = self.items.counts.sum(axis=1)
        self.records = find_records(self.text, self.fixed, self.items, header)
        self.ranges = Ranges(file, header, line_number, self.fixed, self.items, self.records)
        self.alignments = Alignments(self.text, self.ranges)

    def count(self, rows: Integers) -> Integers:
        """How often each row is among these."""
        return np.bincount(rows, minlength=len(self.line_number))

    @cached_property
    def has_rejected_item(self) -> Flags:
        return self.count(self.items.rejected[0] // len(self.header.names)) > 0

    @cached_property
    def has_syntax_error(self) -> Flags:
        return np.asarray(self.has_rejected_item | self.fixed.is_rejected.any(axis=1))

    @cached_property
    def has_unknown_label(self) -> Flags:
        extra_types = self.file.settings.extra_types
        return self.fixed.of_types(lambda type: not (type.is_spelt_as_due or type.label in extra_types))

    @cached_property
    def inverted_count(self) -> Integers:
        return self.count(self.ranges.row_index[self.ranges.inverted])

    @cached_property
    def has_faulty_record(self) -> Flags:
        return self.count(self.records.row[self.ranges.fault_of_record > 0]) > 0

    @cached_property
    def due_type_of_record(self) -> Integers:
        """An index into DUE_TYPES."""
        degree = self.records.degree
        return np.where(degree > len(self.header.columns), 3, np.minimum(degree, 2))

    @cached_property
    def record_has_wrong_degree(self) -> Flags:
        written = self.fixed.of_types(
            lambda each: each.type in DUE_TYPES and DUE_TYPES.index(each.type), np.int64
        )
        row = self.records.row
        is_known = self.records.is_judged & (self.ranges.fault_of_record == 0) & ~self.has_rejected_item[row]
        return np.asarray(is_known & (written[row] > 0) & (written[row] != self.due_type_of_record))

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
        is_doubled &= np.diff(self.line_number, prepend=self._above.number) == 1
        for at in np.flatnonzero(is_doubled).tolist():
            above = self.texts[at - 1] if at else classify(self._above, self.file, self.header)
            is_doubled[at] = isinstance(above, str) and self._repeats_merasyn(self.texts[at], above)
        return is_doubled

    def _repeats_merasyn(self, row: str, above: str) -> bool:
        ours, theirs = (list(map(squeeze, each.split("\t"))) for each in (row, above))
        del ours[self.fixed.type_column]
        type = leading_type(theirs.pop(self.fixed.type_column))
        return ours == theirs and type is not None and type.type == "MERASYN"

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
        targets, lengths = targets[targets >= 0], np.zeros(len(self.line_number), ranges.length.dtype)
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
        return self.fixed.triples[0].name if self.fixed.triples else np.full(len(self.line_number), -1)

    @cached_property
    def start_coordinate(self) -> Integers:
        if not self.fixed.triples:
            return self.chromosome_index
        ranges, start = self.ranges, self.fixed.triples[0].first
        is_out = lookup(ranges.out_of_bounds & (ranges.column == 0), ranges.fixed_of_row)
        return np.where(is_out | (start > MAX_COORDINATE), -1, start)

    @cached_property
    def bare_names(self) -> tuple[Integers, Integers, Integers]:
        """The row, the column and the name of each CHR and RCHR that is part of no range."""
        in_range = lookup(self.ranges.column, self.ranges.fixed_of_row, -1)
        names = np.full((len(in_range), self.header.fixed_count), -1)
        for column, triple in self.fixed.triples.items():
            names[:, column] = np.where(in_range == column, -1, triple.name)
        rows, columns = np.nonzero(names >= 0)
        return rows, columns, names[rows, columns]

    @cached_property
    def digest(self) -> Integers:
        ranges, items = self.ranges, self.items
        genotypes = [text_digest(each.genotype.upper()) if each.genotype else 0 for each in items.readings]
        places = ranges.of_places(lambda place: place.digest, np.uint64)
        places ^= lookup(np.array(genotypes, np.uint64)[items.reading], ranges.item)
        digest = np.zeros(len(self.line_number), np.uint64)
        of_ranges = mix_hash(places, ranges.first, ranges.last * ranges.has_end)
        np.add.at(digest, ranges.row_index, of_ranges * ~ranges.repeats_target)
        # Where the type does not follow from the ranges, it tells rows apart.
        if not self.header.layout.has_records:
            types = self.fixed.of_types(lambda each: text_digest(each.type or each.label), np.uint64)
            digest += types * (digest > 0)
        # A faulty number is no part of the digest.
        is_faulty_number = ~self.has_annotation & ~self.is_type(None)
        is_unread = self.has_rejected_item | (self.fixed.is_rejected.sum(axis=1) > is_faulty_number)
        return np.where(is_unread, np.uint64(0), digest)

    @cached_property
    def id_digest(self) -> Integers:
        fixed = self.fixed
        chromosomes = lookup(np.array(list(map(text_digest, fixed.names)), np.uint64), self.chromosome_index)
        shapes = np.array([text_digest(each.upper()) for each in fixed.type_shapes], np.uint64)
        digest = mix_hash(chromosomes, shapes[fixed.type_index], fixed.type_digits)
        digest = mix_hash(digest, fixed.type_number, fixed.type_digits)
        return np.where(self.has_annotation & (self.chromosome_index >= 0), digest, np.uint64(0))
