"""Lint, fix and read files from Python."""

import io
import os
import warnings
import weakref
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, nullcontext, suppress
from typing import IO, Any, NamedTuple

from pfflint.config.genomes import GenomeIndexes
from pfflint.config.overwriting import make_folder_for, refuse_to_replace_data
from pfflint.config.planner import Options, Planner
from pfflint.config.selection import Selection
from pfflint.config.sheet import gathered
from pfflint.coordinates import CONVENTION_NAMES, Convention
from pfflint.engine.checker import check_path, check_stream
from pfflint.engine.diagnostics import Diagnostic
from pfflint.engine.lookahead import open_file
from pfflint.engine.pool import Pool
from pfflint.engine.registry import load_rules
from pfflint.engine.result import Change, FileResult
from pfflint.engine.rule import Rule
from pfflint.errors import PfflintError, reason
from pfflint.model.batch import Batch
from pfflint.model.rows import Row
from pfflint.range_table import HEADER, from_text
from pfflint.report.summary import checked
from pfflint.report.tables import doubt_about_labels, listed_with_rules
from pfflint.source.paths import STDIN, with_home
from pfflint.source.reader import Reader
from pfflint.source.replace import rereadable
from pfflint.wording import listed, quote

Path = str | os.PathLike[str]
Paths = Path | Iterable[Path]
Columns = dict[str, list[Any]]

_HARMLESS_LINES = ("comment", "quoted", "same-header")


class Report(NamedTuple):
    """All findings of one file, in file order."""

    path: str
    dialect: str | None
    coordinates: Convention
    rows: int
    diagnostics: list[Diagnostic]
    evidence: dict[str, int] | None = None
    labels: Sequence[Mapping[str, object]] = ()
    syri: dict[str, Any] | None = None
    """These three are as in the JSON report."""
    changes: Columns | None = None
    """The table of changes, if it is about a fixed copy."""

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
    flags = _flags(select, ignore, coordinates, genomes, sample_sheet, rules)
    result = _lint(_as_text(path), None, flags)
    _warn(result.name, _notes_of(result, flags))
    return _report(result)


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
    result = _lint(name, text.encode("utf-8", "surrogatepass"), flags)
    _warn(name, _notes_of(result, flags))
    return _report(result)


def fix_path(
    path: Path,
    to: Path,
    *,
    unsafe: bool = False,
    restore_from: Path | None = None,
    select: Iterable[str] | None = None,
    ignore: Iterable[str] = (),
    coordinates: str | None = None,
    genomes: Mapping[str, Paths] | None = None,
    sample_sheet: Paths | None = None,
    rules: Iterable[Rule] = (),
) -> Report:
    """Write a fixed copy, as `--fix-to` does. The report is that of the copy, and has the `changes`."""
    from pfflint.fix.fixer import Fixer
    from pfflint.fix.writing import fix_to

    name, copy = _as_text(path), _as_text(to)
    if copy == STDIN:
        raise PfflintError("fix_path writes its copy to a file; give a path in place of -")
    plain = None if restore_from is None else _as_text(restore_from)
    flags = _flags(select, ignore, coordinates, genomes, sample_sheet, rules)
    planner = Planner(flags._replace(restore_from=plain, lists_changes=True))
    plan = planner.plan_for(name)
    refuse_to_replace_data([("--fix-to", copy)], [name, *planner.inputs])
    indexes = GenomeIndexes(Pool(1), flags.genomes)
    with closing(indexes), _opened(name) as stream, rereadable(stream) as source:
        equipped = indexes.equip(plan, planner.genomes_for(name))
        indexes.saw(open_file(Reader(source, plan.settings.max_line_bytes), plan).file)
        _raise_any(name, indexes.unknown_names())
        make_folder_for(copy)
        source.seek(0)
        result = fix_to(Fixer(unsafe, Pool(1)), source, equipped, copy)
    _raise_any(name, result.problems)
    _warn(name, _notes_of(result, flags))
    changes = [(name, *each) for some in result.changes for each in some]
    return _report(result)._replace(changes=_as_columns(("file", *Change._fields), changes))


def read_ranges(
    path: Path,
    *,
    coordinates: str | None = None,
    genomes: Mapping[str, Paths] | None = None,
    sample_sheet: Paths | None = None,
) -> Columns:
    """The table of ranges, as a list for each column. Raises PfflintError if it would lack a range."""
    name, flags = _as_text(path), _flags(None, (), coordinates, genomes, sample_sheet, ())
    result = _lint(
        name, None, flags._replace(is_listed=True, lists_exact_names=True, limit=1, shows_help=False)
    )
    file, blocks = result.file, list(listed_with_rules(result))
    if not (file and file.header and file.is_complete) or any(each.omitted for each, _ in blocks):
        raise PfflintError(f"{name}: not all of it can be read as PFF; `pfflint check` says why")
    _warn(name, [doubt_about_labels(file, load_rules())])
    rows = [line.split("\t") for _, text in blocks for line in text.split("\n")[:-1]]
    columns = _as_columns([each.lstrip("#") for each in HEADER], rows)
    return {column: from_text(column, values) for column, values in columns.items()}


def _as_columns(names: Sequence[str], rows: Sequence[Sequence[object]]) -> Columns:
    return {name: [row[at] for row in rows] for at, name in enumerate(names)}


def read_rows(
    path: Path,
    *,
    coordinates: str | None = None,
    genomes: Mapping[str, Paths] | None = None,
    sample_sheet: Paths | None = None,
) -> Iterator[Row]:
    """The rows of a PFF file, streamed, under the names that the genomes prove.

    An item with a syntax error is in its row's `rejected`. Raises PfflintError at the first line that cannot
    be read as a row, so none is ever skipped.
    """
    name, flags = _as_text(path), _flags(None, (), coordinates, genomes, sample_sheet, ())
    planner, indexes = Planner(flags), GenomeIndexes(Pool(1), flags.genomes)
    plan = planner.plan_for(name)._replace(kind="pff")
    # Rows can be read without the genomes of a configuration, so those may be gone.
    with nullcontext() if genomes or sample_sheet else suppress(PfflintError):
        plan = indexes.equip(plan, planner.genomes_for(name), name)
    with _opened(name) as stream:
        reader = Reader(stream, plan.settings.max_line_bytes)
        file, blocks, _ = open_file(reader, plan)
        weakref.finalize(file, indexes.close)  # A row may be asked for its bases later.
        if not file.header or not file.header.columns:
            raise _unreadable(name, file.header.line.number if file.header else 1)
        indexes.saw(file)
        _raise_any(name, indexes.unknown_names())
        _warn(name, [doubt_about_labels(file, load_rules())])
        for block in blocks:
            yield from _rows_until_trouble(Batch(file, block))
    if reader.interruption:
        raise _unreadable(name, reader.interruption.line)


@contextmanager
def _opened(name: str) -> Iterator[IO[bytes]]:
    try:
        with open(name, "rb") as stream:
            yield stream
    except OSError as error:
        raise PfflintError(f"{name}: cannot read it: {reason(error)}") from error


def _notes_of(result: FileResult, flags: Options) -> list[str]:
    """Gather what the command would print as notes and warnings about a file."""
    notes = [*result.notes, result.about_held_back]
    if result.file and result.file.kind != "pff" and (flags.genomes or flags.sample_sheets):
        notes.append("the genomes were not used, since pfflint compares only callsets with them")
    return notes


def _warn(name: str, notes: Iterable[str]) -> None:
    """Give the caller of a public function a warning for each note that is not empty."""
    for note in filter(None, notes):
        warnings.warn(f"{name}: {note}", stacklevel=3)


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
        known = listed(CONVENTION_NAMES, "or")
        raise PfflintError(f"coordinates must be {known}, not {quote(str(coordinates))}")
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
    return tuple(map(_as_text, [paths] if isinstance(paths, (str, os.PathLike)) else paths))


def _as_text(path: Path) -> str:
    return with_home(os.fspath(path))


def _words(words: Iterable[str]) -> tuple[str, ...]:
    return (words,) if isinstance(words, str) else tuple(words)


def _lint(name: str, content: bytes | None, flags: Options) -> FileResult:
    planner = Planner(flags)
    with closing(GenomeIndexes(Pool(1), flags.genomes)) as indexes:
        plan = indexes.equip(planner.plan_for(name), planner.genomes_for(name))
        result = check_path(name, plan) if content is None else check_stream(io.BytesIO(content), plan)
        indexes.saw(result.file)
    _raise_any(name, result.problems or indexes.unknown_names())
    return result


def _raise_any(name: str, problems: list[str]) -> None:
    if problems:
        raise PfflintError(f"{name}: {'; '.join(problems)}")


def _report(result: FileResult) -> Report:
    file = result.file
    assert file
    facts = checked(result, file)
    report = Report(result.name, file.dialect, file.convention, file.rows, list(result.diagnostics))
    return report._replace(evidence=facts.evidence, labels=facts.labels, syri=facts.syri)
