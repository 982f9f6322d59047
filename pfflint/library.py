"""Lint and read files from Python."""

import io
import os
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from pfflint.config.genomes import GenomeIndexes
from pfflint.config.planner import Options, Planner
from pfflint.config.selection import Selection
from pfflint.config.sheet import gathered
from pfflint.coordinates import CONVENTION_NAMES, Convention
from pfflint.engine.checker import check_path, check_stream
from pfflint.engine.diagnostics import Diagnostic
from pfflint.engine.lookahead import open_file
from pfflint.engine.pool import Pool
from pfflint.engine.rule import Rule
from pfflint.errors import PfflintError, reason
from pfflint.model.batch import Batch
from pfflint.model.rows import Row
from pfflint.source.reader import Reader
from pfflint.wording import listed, quote

Path = str | os.PathLike[str]
Paths = Path | Iterable[Path]

_HARMLESS_LINES = ("comment", "quoted", "same-header")


class Report(NamedTuple):
    """All findings of one file, in file order."""

    path: str
    dialect: str | None
    coordinates: Convention
    rows: int
    diagnostics: list[Diagnostic]

    @property
    def ok(self) -> bool:
        """Whether there is no error."""
        return all(each.severity != "error" for each in self.diagnostics)


def lint_path(
    path: Path,
    *,
    select: Iterable[str] | None = None,
    ignore: Iterable[str] = (),
    coordinates: str | None = None,
    genomes: Mapping[str, Paths] | None = None,
    sample_sheet: Paths | None = None,
    rules: Iterable[Rule] = (),
) -> Report:
    """Check a file, with the configuration nearest to it. `rules` run beside the installed ones.

    Raises PfflintError where the command line would exit with 2.
    """
    return _lint(os.fspath(path), None, _flags(select, ignore, coordinates, genomes, sample_sheet, rules))


def lint_text(
    text: str,
    *,
    name: str = "<text>",
    select: Iterable[str] | None = None,
    ignore: Iterable[str] = (),
    coordinates: str | None = None,
    genomes: Mapping[str, Paths] | None = None,
    sample_sheet: Paths | None = None,
    rules: Iterable[Rule] = (),
) -> Report:
    """As `lint_path`, but no configuration is read. The suffix of `name` tells the kind of file."""
    flags = _flags(select, ignore, coordinates, genomes, sample_sheet, rules)._replace(isolated=True)
    return _lint(name, text.encode("utf-8", "surrogatepass"), flags)


def read_rows(path: Path, *, coordinates: str | None = None) -> Iterator[Row]:
    """The rows of a PFF file, streamed. An item with a syntax error is in its row's `rejected`.

    Raises PfflintError at the first line that cannot be read as a row, so none is ever skipped.
    """
    name = os.fspath(path)
    plan = Planner(_flags(None, (), coordinates, None, None, ())).plan_for(name)._replace(kind="pff")
    try:
        with open(name, "rb") as stream:
            reader = Reader(stream, plan.settings.max_line_bytes)
            file, blocks, _ = open_file(reader, plan)
            if not file.header or not file.header.columns:
                raise _unreadable(name, file.header.line.number if file.header else 1)
            for block in blocks:
                yield from _rows_until_trouble(Batch(file, block))
    except OSError as error:
        raise PfflintError(f"{name}: cannot read it: {reason(error)}") from error
    if reader.interruption:
        raise _unreadable(name, reader.interruption.line)


def _rows_until_trouble(batch: Batch) -> Iterator[Row]:
    trouble = min((odd.line.number for odd in batch.odd_lines if odd.kind not in _HARMLESS_LINES), default=0)
    yield from (row for row in batch.rows if not trouble or row.line.number < trouble)
    if trouble:
        raise _unreadable(batch.file.path, trouble)


def _unreadable(name: str, line: int) -> PfflintError:
    return PfflintError(f"{name}:{line}: this cannot be read as PFF; `pfflint check` says why")


def _flags(
    select: Iterable[str] | None,
    ignore: Iterable[str],
    coordinates: str | None,
    genomes: Mapping[str, Paths] | None,
    sample_sheet: Paths | None,
    rules: Iterable[Rule],
) -> Options:
    if isinstance(genomes, (str, os.PathLike)):
        raise PfflintError("genomes takes a dict from names to paths; give a sheet as sample_sheet")
    if coordinates not in (None, *CONVENTION_NAMES):
        raise PfflintError(
            f"coordinates must be {listed(CONVENTION_NAMES, 'or')}, not {quote(str(coordinates))}"
        )
    files = {name: _paths(paths) for name, paths in (genomes or {}).items()}
    for name, paths in files.items():
        if not paths:
            raise PfflintError(f"genomes has an empty list of paths for {quote(name)}")
    return Options(
        Selection(None if select is None else _words(select), (), _words(ignore)),
        coordinates,
        extra_rules=tuple(rules),
        genomes=gathered((name, path) for name, paths in files.items() for path in paths),
        sample_sheets=_paths(sample_sheet or ()),
    )


def _paths(paths: Paths) -> tuple[str, ...]:
    return tuple(os.fspath(path) for path in ([paths] if isinstance(paths, (str, os.PathLike)) else paths))


def _words(words: Iterable[str]) -> tuple[str, ...]:
    return (words,) if isinstance(words, str) else tuple(words)


def _lint(name: str, content: bytes | None, flags: Options) -> Report:
    planner = Planner(flags)
    with GenomeIndexes(Pool(1), flags.genomes) as indexes:
        plan = indexes.equip(planner.plan_for(name), planner.genomes_for(name))
        outcome = check_path(name, plan) if content is None else check_stream(io.BytesIO(content), plan)
        indexes.saw(outcome.file)
        problems = outcome.problems or indexes.unknown_names()
    if problems or not outcome.file:
        raise PfflintError(f"{name}: {'; '.join(problems)}")
    file = outcome.file
    return Report(name, file.dialect, file.convention, file.rows, list(outcome.diagnostics))
