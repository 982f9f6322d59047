"""What is known about a file as a whole."""

from dataclasses import dataclass, field

from pfflint.coordinates import Convention
from pfflint.genomes.genome import Genome
from pfflint.genomes.problems import EVIDENCE, GenomeProblems
from pfflint.genomes.synteny import SyriComparison
from pfflint.source.compression import Compression
from pfflint.source.encoding import UTF8, Encoding
from pfflint.source.kinds import Kind, NotData
from pfflint.source.reader import Interruption
from pfflint.source.spans import Line, Span
from pfflint.syntax.dialects import NO_LAYOUT, Layout
from pfflint.syntax.header import Header, Organism
from pfflint.syntax.settings import Settings


@dataclass(frozen=True, eq=False)
class FileStart:
    """What the look-ahead settles on the first lines. It holds for every block, in every process."""

    path: str
    """Its path, as reports show it."""
    kind: Kind
    """`pff`, `fasta`, `stockholm` or `fardes`."""
    settings: Settings
    """What the user decided about it."""
    convention: Convention
    """Its first base is `.base`. If `.closed`, a range includes its end."""
    encoding: Encoding = UTF8
    """How its text is encoded. `.name` is the encoding's name."""
    compression: Compression | None = None
    line_end: str = "\n"
    """The characters that end its lines."""
    header: Header | None = None
    """None if it has none."""
    genomes: dict[Organism, Genome] = field(default_factory=dict)
    """Of each organism that has one."""
    as_labelled: "File | None" = None
    """If it is checked with other sample names than those written: the same file with the written ones."""
    opening: list[Line] = field(default_factory=list)
    """The first lines, if no header is among them."""
    misdelimited_header: Line | None = None
    """A line among those that would be the header, if it had tabs."""
    above_header: list[Line] = field(default_factory=list)
    """The lines before the header."""
    not_data: NotData | None = None
    """What it is if it holds no data: its `.nature`, and `.advice`."""
    seems_half_open: bool = False
    """Whether `auto` took it for 1-closed, but most CIGARs of its first rows are one base too short."""
    writes_empty_cells: bool = False
    """Whether the first rows leave the cell of an absent organism empty, and never write `.`."""
    rules: frozenset[str] = frozenset()
    """The names of the rules that are switched on."""
    genome_problems: GenomeProblems = field(default_factory=GenomeProblems)
    """What the genomes say of whole sequences."""
    wants_syri: bool = False
    """Whether it is to be compared with SyRI's files, because it can be and a rule needs that."""


@dataclass
class FileTotals:
    """What is known only at the end of a file. The main process fills it in, and a worker cannot rely on it.

    `File` describes the fields that rules may read.
    """

    rows: int = 0
    line_count: int = 0
    has_body: bool = False
    unterminated_line: Line | None = None
    first_undecodable: Span | None = None
    interruption: Interruption | None = None
    abandoned_at: int | None = None
    alignments: int = 0
    compared_alignments: int = 0
    evidence: dict[str, int] = field(default_factory=lambda: dict.fromkeys(EVIDENCE, 0))
    """How many ranges have each kind. It is counted only with genomes, as are the two numbers above."""
    syri: dict[Organism, SyriComparison] = field(default_factory=dict)
    has_only_core_rows: bool = False
    """It is found out only in the comparison with SyRI's files."""


@dataclass(frozen=True, eq=False)
class File(FileStart):
    """A file being checked. Rules on a File run last, when all of this is known."""

    totals: FileTotals = field(default_factory=FileTotals)

    @property
    def rows(self) -> int:
        """How many rows it has."""
        return self.totals.rows

    @property
    def syri(self) -> dict[Organism, SyriComparison]:
        """For each sample whose SyRI file exists. Rules on a Callset see it, if any rule `needs="syri"`."""
        return self.totals.syri

    @property
    def unterminated_line(self) -> Line | None:
        """The last line, if it has no line end."""
        return self.totals.unterminated_line

    @property
    def has_body(self) -> bool:
        """Whether anything but blank and comment lines follows the header."""
        return self.totals.has_body

    @property
    def first_undecodable(self) -> Span | None:
        """The first bytes that are not text in its encoding."""
        return self.totals.first_undecodable

    @property
    def interruption(self) -> Interruption | None:
        """Why reading stopped early: `.kind`, `.line`, `.reason`."""
        return self.totals.interruption

    @property
    def abandoned_at(self) -> int | None:
        """The line from which the rest makes no sense, such as a second header that differs."""
        return self.totals.abandoned_at

    @property
    def is_complete(self) -> bool:
        """Whether the file was read and understood to its end."""
        has_columns = self.kind != "pff" or bool(self.header and self.header.columns)
        return has_columns and not self.interruption and self.abandoned_at is None

    @property
    def layout(self) -> Layout:
        """The traits of its dialect. Without a header, it has none of them."""
        return self.header.layout if self.header else NO_LAYOUT

    @property
    def dialect(self) -> str | None:
        """`ann`, `bed` or `psf`; the kind of another file; None without a header."""
        if self.kind != "pff":
            return self.kind
        return self.header.dialect if self.header else None
