"""The public API. Import these names from `pfflint`. `public.toml` lists their public attributes."""

from pfflint.coordinates import Convention, Interval, Locus
from pfflint.engine.diagnostics import Diagnostic
from pfflint.engine.released.attributes import Misfit, Run, UnlikeRun
from pfflint.engine.released.findings import Deferred, Many, RowEdit
from pfflint.engine.rule import Rule, rule
from pfflint.errors import ParseError, PfflintError
from pfflint.evidence.syri.files import SyriFiles
from pfflint.genomes.genome import Genome
from pfflint.genomes.problems import DissimilarRun, SequenceMismatch
from pfflint.genomes.rebuilding import RebuiltRange
from pfflint.library import Report, fix_path, lint_path, lint_text, read_ranges, read_rows
from pfflint.model.alignments import Alignment
from pfflint.model.batch import Batch, Track
from pfflint.model.callset import Callset, Table
from pfflint.model.columns import Columns
from pfflint.model.findings import Cause, Edit, Finding, Findings, Fix, Related
from pfflint.model.ranges import Item, Range
from pfflint.model.rows import Record, Rejected, Row
from pfflint.source.spans import Line, Span
from pfflint.syntax.fardes import Approximately, Arrangement, Bounds, Feature, Gap, parse_arrangement
from pfflint.syntax.fields import unquote
from pfflint.syntax.file import File
from pfflint.syntax.header import Header, Organism
from pfflint.syntax.ids import FreeIds
from pfflint.syntax.lines import OddLine
from pfflint.syntax.listings import ArrangementLine, BadListing, Entry
from pfflint.syntax.named import Named
from pfflint.syntax.row_types import ROW_TYPES
from pfflint.syntax.settings import Expectation, Settings
from pfflint.syntax.smitten import Identifier, Subrange, parse_identifier
from pfflint.version import VERSION as __version__

__all__ = [  # noqa: RUF022
    # Lint, fix and read
    "lint_path",
    "lint_text",
    "fix_path",
    "read_ranges",
    "read_rows",
    "Report",
    "Diagnostic",
    "PfflintError",
    "__version__",
    # Coordinates
    "Interval",
    "Locus",
    "Convention",
    # Identifiers and arrangements
    "parse_identifier",
    "Identifier",
    "Subrange",
    "parse_arrangement",
    "Arrangement",
    "Feature",
    "Gap",
    "Bounds",
    "Approximately",
    "ParseError",
    # Write a rule
    "rule",
    "Rule",
    "Finding",
    "Findings",
    "Cause",
    "Related",
    "Fix",
    "Edit",
    "FreeIds",
    "unquote",
    # What a rule looks at
    "File",
    "Header",
    "OddLine",
    "Row",
    "Range",
    "Item",
    "Alignment",
    "Named",
    "Entry",
    "BadListing",
    "ArrangementLine",
    "Batch",
    "Columns",
    "Callset",
    "Table",
    "SyriFiles",
    # What those are made of
    "Line",
    "Span",
    "Organism",
    "Record",
    "Rejected",
    "Track",
    "SequenceMismatch",
    "DissimilarRun",
    "Genome",
    "RebuiltRange",
    "Settings",
    "Expectation",
    "ROW_TYPES",
    # Earlier spellings
    "Deferred",
    "Many",
    "Misfit",
    "RowEdit",
    "Run",
    "UnlikeRun",
]
