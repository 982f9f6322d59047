"""What the user can decide about a file. Each option is declared here, and nowhere else."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from math import isnan
from typing import Annotated, Any, NamedTuple, get_args

from pfflint.coordinates import CONVENTION_NAMES, Convention, named_convention
from pfflint.errors import PfflintError
from pfflint.genomes.genome import Genome
from pfflint.syntax.fardes import Arrangement


@dataclass(frozen=True, eq=False)
class Option:
    """Makes a field of `Settings` a key of the configuration, spelt with dashes."""

    description: str
    """For the configuration's JSON Schema."""
    schema: Mapping[str, object]
    """The JSON Schema that a value must meet, wherever it is given."""
    convert: Callable[[Any], object] = lambda value: value
    """Makes the field's value of a valid one. It may raise PfflintError."""
    flag_help: str = ""
    """With this, the option is also a flag of `pfflint check`, and a keyword of the library's functions."""


def _refuse_nan(fraction: float) -> float:
    """TOML can write it, and it meets any bounds of a schema."""
    if isnan(fraction):
        raise PfflintError("expected a number from 0 to 1, found nan")
    return fraction


class Expectation(NamedTuple):
    """An arrangement that a PFF file must show."""

    text: str  # The arrangement as written.
    arrangement: Arrangement  # The same, parsed.
    chromosome: str | None = None  # The chromosome that it is limited to.
    organisms: tuple[str, ...] | None = None  # The organisms that it is limited to.


class Settings(NamedTuple):
    """What the user decided about a file. `coordinates` is None for `auto`."""

    # This tuple is public, so a new field goes at its end.
    coordinates: Annotated[
        Convention | None,
        Option(
            "Whether positions count from 0 or 1, and whether a range includes its end (closed).",
            {"enum": list(CONVENTION_NAMES)},
            convert=named_convention,
            flag_help=(
                "Say whether the file counts positions from 0 or 1, and whether a range includes its end "
                "(closed). With auto, pfflint infers that from the file.  [default: auto]"
            ),
        ),
    ] = None
    """The convention that the user chose. None for `auto`."""
    extra_types: Annotated[
        frozenset[str],
        Option(
            "The types of row that are allowed beside those of the file's dialect.",
            {"$ref": "#/$defs/words"},
            convert=frozenset,
        ),
    ] = frozenset()
    """The types of row that are allowed beside the dialect's."""
    max_line_bytes: Annotated[
        int,
        Option(
            "The most bytes that a line may have. pfflint stops reading a file at a longer line.",
            {"type": "integer", "minimum": 1},
            convert=int,
        ),
    ] = 256 << 20
    smitten_v0: Annotated[
        bool, Option("Read a name such as chr1_100_200 as a Smitten V0 range.", {"type": "boolean"})
    ] = False
    genomes: Mapping[str, Genome] = {}
    """The genomes, by the names that the user gave."""
    expectations: tuple[Expectation, ...] = ()
    """The arrangements that the file must show."""
    near: Annotated[
        int,
        Option(
            "In arrangements, two features are near each other if at most this many bases lie between them.",
            {"type": "integer", "minimum": 0},
            convert=int,
        ),
    ] = 10_000
    """Up to how many bases apart two features are near each other."""
    tolerance: Annotated[
        float,
        Option(
            "In arrangements, the fraction by which a length with ~ may be off.",
            {"type": "number", "minimum": 0, "maximum": 1},
            convert=_refuse_nan,
        ),
    ] = 0.1
    """By what fraction a length written with `~` may be off."""
    listed_genomes: frozenset[str] = frozenset()
    """The names that a sample sheet or the configuration gives a genome."""
    syri: Mapping[str, tuple[str, ...]] = {}
    """The SyRI files that the sheets name for each sample."""
    is_drawn: bool = False
    """Whether a report needs a picture of the file."""
    is_listed: bool = False
    """Whether a report lists its ranges."""
    lists_exact_names: bool = False
    """Whether that list is for a program, which must get each name back as it is."""
    is_restored: bool = False
    """Whether `--restore-from` has already put back what it can."""


OPTIONS = {
    name: marker
    for name, annotation in Settings.__annotations__.items()
    for marker in get_args(annotation)
    if isinstance(marker, Option)
}
"""By the name of the field."""
FLAGGED_OPTIONS = {name: option for name, option in OPTIONS.items() if option.flag_help}


def key_of(name: str) -> str:
    """Spell a field's name as the configuration and the command line do."""
    return name.replace("_", "-")
