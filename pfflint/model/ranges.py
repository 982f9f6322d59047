"""Ranges, in the fixed columns and in cells."""

from typing import TYPE_CHECKING, Any

from pfflint.coordinates import Interval, Locus
from pfflint.genomes.genome import Contig
from pfflint.model.view import Column, View, find_indices
from pfflint.source.spans import Span
from pfflint.syntax.header import Organism
from pfflint.syntax.named import Named
from pfflint.syntax.table.parsed_items import ParsedItem, is_alignment
from pfflint.syntax.table.places import Place
from pfflint.syntax.table.ranges import ITEMS_PER_FIELD
from pfflint.wording import short

if TYPE_CHECKING:
    from pfflint.model.alignments import Alignment
    from pfflint.model.rows import Row


class Range(View, Named):
    """A stretch of one organism's sequence, in the fixed columns or, as an Item, in a cell.

    `first` and `last` are the coordinates as written. `start` and `end` are interbase and in
    order; they are 0 unless the range is `usable`.
    """

    __slots__ = ()
    first = Column[int]("The first coordinate, as written.")
    start = Column[int]("Its lower end, interbase. 0 unless it is `usable`.")
    end = Column[int]("Its higher end, interbase. 0 unless it is `usable`.")
    length = Column[int]("How many bases it has. 0 unless it is `usable`.")
    usable = Column[bool]("Whether it neither lacks an end nor is out of bounds.")
    out_of_bounds = Column[bool]("Whether a coordinate is below the first base, or above 2^64 - 1.")
    lacks_end = Column[bool]("Whether it has only one coordinate, and is no SNP.")
    has_end = Column[bool]("Whether a second coordinate is written.")
    inverted = Column[bool]("Whether the higher coordinate is written first. Never for a SNP.")
    is_snp = Column[bool]("Whether it is read as a SNP.")
    is_item = Column[bool]("Whether it is written in a cell, and not in the fixed columns.")
    is_foreign = Column[bool]("Whether its prefix names an organism that its column may not hold.")
    line_number = Column[int]("The line that it is in.")
    row_index = Column[int]("Its row, as an index into `batch.columns(Row)`.")
    place_index = Column[int]("An index into `batch.tracks` and `batch.places`.")
    organism_index = Column[int]("Its organism, as an index into `header.organisms`.")
    identifier_is_faulty: Any = Column[bool]("Whether its identifier breaks Smitten's rules.")
    identifier_is_legacy: Any = Column[bool]("Whether its identifier is in Smitten's V0 or V1.")
    name_is_unfit: Any = Column[bool]("Whether the file's layout cannot hold its sequence's name.")
    has_lookalike: Any = Column[bool]("Whether its name holds a range as another tool writes it.")
    sequence = Column[str]("The name of its chromosome or contig.")
    haplotype = Column[str]("Its haplotype. Empty if none is written.")
    organism_name = Column[str]("The name of its organism.")
    haplotype_length = Column[int]("How many characters its haplotype has.")
    genotype_length = Column[int]("How many characters its genotype has, or -1 without one.")
    slot = Column[int]("Orders the ranges of a row, and finds this one again through `Row.range_at`.")
    identifier_length = Column[int]("How many bases its identifier allows. Huge if that has no range.")
    is_backwards = Column[bool]("Whether it is inverted in a column or type of row that forbids it.")
    repeats_target = Column[bool](
        "Whether this is a representative's cell that only repeats the row's target."
    )
    is_counted = Column[bool]("False if another range of the row already stands for these bases.")
    covers_bases = Column[bool]("Whether it is usable, counted, forward, not empty and not foreign.")
    region = Column[int]("Shared by a batch's ranges that are aligned to each other or to one target.")
    is_realigned = Column[bool]("Whether a sample represents its record.")
    is_first_use: Any = Column[bool]("Whether no usable range above it in the batch has this `name`.")
    has_genome = Column[bool]("Whether a genome was given for its organism.")
    has_bases = Column[bool]("Whether its bases can be read from a FASTA file.")
    evidence = Column[str]("`confirmed`, `similar`, `contradicted` or `unchecked`. Empty without a target.")
    is_on_reference = Column[bool]("Whether its target is a range of the reference.")
    is_tested = Column[bool]("Whether it could be compared with its target in the genomes.")
    is_masked = Column[bool]("Whether it could not, because nearly all bases there are N.")
    touches_mismatch = Column[bool](
        "Whether it or its target is on a sequence in `file.genome_problems.mismatches`."
    )
    in_dissimilar_run = Column[bool]("Whether it belongs to one of `file.genome_problems.runs`.")
    sequence_length = Column[int]("The length of its sequence in the genome, or -1.")

    @property
    def row(self) -> "Row":
        """The row that it is in."""
        return self.views.row[self.row_index]

    @property
    def name(self) -> Place:
        """Its sequence's name, parsed."""
        return self.views.table.ranges.places[self.place_index]

    @property
    def organism(self) -> Organism:
        """Whose range this is: the column's organism, unless a prefix names another."""
        return self.name.organism

    @property
    def contig(self) -> Contig | None:
        """Its sequence in the organism's genome. None without a genome, or if that lacks it."""
        return self.views.table.ranges.contigs[self.place_index]

    @property
    def last(self) -> int | None:
        """The second coordinate as written, or None."""
        return self.lists["last"][self.index] if self.has_end else None

    @property
    def interval(self) -> Interval | None:
        """Its interbase `.start` and `.end`. None unless it is `usable`."""
        return Interval(self.start, self.end) if self.usable else None

    @property
    def locus(self) -> Locus | None:
        """Its sequence and its interbase ends. None unless it is `usable`."""
        return Locus(self.sequence, self.start, self.end) if self.usable else None

    @property
    def target(self) -> "Range | None":
        """What it is aligned to, with a CIGAR or without."""
        index = self.views.ranges["target"][self.index]
        return self.views.range[index] if index >= 0 else None

    @property
    def alignments(self) -> list["Alignment"]:
        """The CIGARs that are written after it."""
        indices = find_indices(self.views.alignments["query_index"], self.index)
        return [self.views.alignment[index] for index in indices]

    @property
    def mentions(self) -> list[Span]:
        # A name in the fixed columns changes together with the cells that repeat it.
        repeats = [] if self.is_item else [other for other in self.row.ranges if other.repeats_target]
        return [self.sequence_span, *(repeat.sequence_span for repeat in repeats)]

    # The spans below are those of CHR, START and END, or of RCHR, RSTART and REND. An Item has its own.

    def name_span(self, start: int, end: int) -> Span:
        return self.row.field(self.slot // ITEMS_PER_FIELD).span(start, end)

    @property
    def start_span(self) -> Span:
        """Where the first coordinate is written."""
        name_column = self.slot // ITEMS_PER_FIELD
        return self.views.field_span(self.row_index, name_column + 1)

    @property
    def end_span(self) -> Span:
        """Where the second coordinate is written, or the first if there is no other."""
        name_column = self.slot // ITEMS_PER_FIELD
        return self.views.field_span(self.row_index, name_column + 2)

    @property
    def coordinates_span(self) -> Span:
        """Where both coordinates are written."""
        return self.start_span.through(self.end_span)

    @property
    def span(self) -> Span:
        """Where the whole locus is written."""
        return self.identifier_span.through(self.end_span)

    def is_at(self, other: "Range") -> bool:
        """Whether both have the same sequence and the same coordinates."""
        return (self.sequence, self.first, self.last) == (other.sequence, other.first, other.last)

    def __str__(self) -> str:
        """The sequence and the coordinates, short enough for a message."""
        last = "" if self.last is None else f"-{short(str(self.last))}"
        return f"{short(self.sequence)}:{short(str(self.first))}{last}"


class Item(Range):
    """A range that is written in a cell."""

    __slots__ = ()

    def _read_column(self, name: str) -> int:
        """Return its entry in a column of the table's items, which are counted apart from the ranges."""
        value: int = self.views.items[name][self.lists["item"][self.index]]
        return value

    @property
    def _parsed(self) -> ParsedItem:
        return self.views.table.items.parsed[self._read_column("parsed_index")]

    def text_span(self, start: int, end: int) -> Span:
        """Return where a part of its cell is written, given its offsets in the table's text."""
        return self.views.span(self._read_column("field"), start, end)

    def name_span(self, start: int, end: int) -> Span:
        item_start = self._read_column("start")
        return self.text_span(item_start + start, item_start + end)

    @property
    def _coordinates(self) -> tuple[int, int, int]:
        """Where the coordinates start in the table's text, where the dash is, and where they end."""
        start = self._read_column("start") + len(self._parsed.place)
        end = self._read_column("locus_end")
        dash = self.views.table.text.string.find("-", start, end)
        return start, dash, end

    @property
    def start_span(self) -> Span:
        start, dash, end = self._coordinates
        return self.text_span(start, dash if self.has_end else end)

    @property
    def end_span(self) -> Span:
        start, dash, end = self._coordinates
        return self.text_span(dash + 1 if self.has_end else start, end)

    @property
    def haplotype_span(self) -> Span:
        """Where the haplotype is written. Without one, the empty span before the coordinates' colon."""
        colon = len(self._parsed.place) - 1
        return self.name_span(colon - len(self.haplotype), colon)

    @property
    def genotype(self) -> str | None:
        """Whatever follows a SNP's first comma."""
        return self._parsed.genotype

    def has_genotype(self, *genotypes: str) -> bool:
        """Whether its genotype is one of these."""
        return self.genotype in genotypes

    @property
    def has_alignment_for_genotype(self) -> bool:
        """Whether a CIGAR stands where the SNP's genotype belongs."""
        return is_alignment(self.genotype)

    @property
    def genotype_span(self) -> Span:
        """Where the genotype is written."""
        after_comma = self._read_column("locus_end") + 1
        end = self._read_column("end")
        return self.text_span(min(after_comma, end), end)

    @property
    def representative(self) -> str:
        """The name that a `bed` item gives."""
        return self._parsed.representative

    @property
    def representative_span(self) -> Span:
        start = self._read_column("locus_end") + 1
        return self.text_span(start, start + len(self.representative))


class BareName(Named):
    """A CHR or RCHR that is part of no range, as in a placeholder. It is an identifier all the same."""

    def __init__(self, row: "Row", column: int, place: Place) -> None:
        self.row = row
        self.slot = column * ITEMS_PER_FIELD
        self._place = place
        self.line_number = row.line_number

    @property
    def name(self) -> Place:
        return self._place

    def name_span(self, start: int, end: int) -> Span:
        return self.row.field(self.slot // ITEMS_PER_FIELD).span(start, end)
