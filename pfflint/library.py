"""Lint, fix and read files from Python.

Each function also takes the options of the command that are keys of the configuration, as keywords:
`coordinates="0-half-open"` does what `--coordinates 0-half-open` does.
"""

import os
import warnings
import weakref
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from pfflint.config.planner import Options
from pfflint.config.selection import Selection
from pfflint.config.sheet import group_paths
from pfflint.coordinates import Convention
from pfflint.engine.diagnostics import Diagnostic
from pfflint.engine.registry import load_rules
from pfflint.engine.result import Change, FileResult
from pfflint.engine.rule import Rule
from pfflint.errors import PfflintError
from pfflint.linter import Linter, Listener
from pfflint.linter.destinations import Destinations
from pfflint.model.batch import Batch
from pfflint.model.rows import Row
from pfflint.range_table import HEADER, from_text
from pfflint.report.summary import describe_file
from pfflint.report.tables import doubt_about_labels, fill_in_rules
from pfflint.source.paths import STDOUT, with_home
from pfflint.syntax.settings import FLAGGED_OPTIONS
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
    """How many ranges the genomes confirm or contradict, as in the JSON report."""
    labels: Sequence[Mapping[str, object]] = ()
    """Each column's label and the sample that it is proven to hold, as in the JSON report."""
    syri: dict[str, Any] | None = None
    """The result of the comparison with SyRI's files, as in the JSON report."""
    changes: Columns | None = None
    """The table of changes, if it is about a fixed copy."""

    @property
    def ok(self) -> bool:
        """Whether there is no error."""
        return all(finding.severity != "error" for finding in self.diagnostics)


def lint_path(
    path: Path,
    *,
    select: Iterable[str] | None = None,
    ignore: Iterable[str] = (),
    genomes: Mapping[str, Paths] | None = None,
    sample_sheet: Paths | None = None,
    rules: Iterable[Rule] = (),
    **settings: object,
) -> Report:
    """Check a file, with the configuration nearest to it. `rules` run beside the installed ones.

    Raises PfflintError where the command line would exit with 2.
    """
    name = _as_text(path)
    options = _options_of(settings, genomes, sample_sheet, select, ignore, rules)
    result, notes = _run(name, options, lambda linter: linter.check([linter.target(name)]))
    _warn(name, notes)
    return _report_of(result)


def lint_text(
    text: str,
    *,
    name: str = "<text>",
    select: Iterable[str] | None = None,
    ignore: Iterable[str] = (),
    genomes: Mapping[str, Paths] | None = None,
    sample_sheet: Paths | None = None,
    rules: Iterable[Rule] = (),
    **settings: object,
) -> Report:
    """Check a text as `lint_path` would, but without a configuration. The suffix of `name` tells its kind."""
    content = text.encode("utf-8", "surrogatepass")
    options = _options_of(settings, genomes, sample_sheet, select, ignore, rules)._replace(isolated=True)
    result, notes = _run(name, options, lambda linter: linter.check([linter.target(name, content)]))
    _warn(name, notes)
    return _report_of(result)


def fix_path(
    path: Path,
    to: Path,
    *,
    unsafe: bool = False,
    restore_from: Path | None = None,
    select: Iterable[str] | None = None,
    ignore: Iterable[str] = (),
    genomes: Mapping[str, Paths] | None = None,
    sample_sheet: Paths | None = None,
    rules: Iterable[Rule] = (),
    **settings: object,
) -> Report:
    """Write a fixed copy, as `--fix-to` does. The report is that of the copy, and has the `changes`."""
    name = _as_text(path)
    copy = _as_text(to)
    if copy in (STDOUT, ""):
        raise PfflintError(f"fix_path writes its copy to a file; give a path in place of {copy or 'nothing'}")
    options = _options_of(settings, genomes, sample_sheet, select, ignore, rules)._replace(
        unsafe_fixes=unsafe,
        restore_from=None if restore_from is None else _as_text(restore_from),
        lists_changes=True,
    )

    def fix(linter: Linter) -> Iterator[FileResult]:
        target = linter.target(name)
        return linter.fix([target], Destinations(copies={target.path: copy}))

    result, notes = _run(name, options, fix)
    _warn(name, notes)
    changes = [(name, *change) for block in result.changes for change in block]
    return _report_of(result)._replace(changes=_as_columns(("file", *Change._fields), changes))


def read_ranges(
    path: Path,
    *,
    genomes: Mapping[str, Paths] | None = None,
    sample_sheet: Paths | None = None,
    **settings: object,
) -> Columns:
    """Return the table of ranges, as a list for each column. Raises PfflintError if it would lack a range."""
    name = _as_text(path)
    options = _options_of(settings, genomes, sample_sheet)._replace(
        is_listed=True, lists_exact_names=True, limit=1, shows_help=False
    )
    result, _ = _run(name, options, lambda linter: linter.check([linter.target(name)]))
    file = result.file
    blocks = list(fill_in_rules(result))
    if not (file and file.header and file.is_complete) or any(block.omitted for block, _ in blocks):
        raise PfflintError(f"{name}: not all of it can be read as PFF; `pfflint check` says why")
    _warn(name, [doubt_about_labels(file, load_rules())])
    rows = [line.split("\t") for _, text in blocks for line in text.split("\n")[:-1]]
    columns = _as_columns([title.lstrip("#") for title in HEADER], rows)
    return {title: from_text(title, values) for title, values in columns.items()}


def read_rows(
    path: Path,
    *,
    genomes: Mapping[str, Paths] | None = None,
    sample_sheet: Paths | None = None,
    **settings: object,
) -> Iterator[Row]:
    """Yield the rows of a PFF file one by one, under the names that the genomes prove.

    An item with a syntax error is in its row's `rejected`. Raises PfflintError at the first line that cannot
    be read as a row, so none is ever skipped. No error is raised before the first row is asked for.
    """
    name = _as_text(path)
    linter = Linter(_options_of(settings, genomes, sample_sheet))
    target = linter.target(name)
    target = target._replace(plan=target.plan._replace(kind="pff"))
    # Rows can be read without the genomes of a configuration, so those may be gone.
    with linter.open(target, may_lack_genomes=not (genomes or sample_sheet)) as opened:
        file = opened.file
        weakref.finalize(file, linter.close)  # A row may be asked for its bases later.
        if not file.header or not file.header.columns:
            raise _unreadable(name, file.header.line.number if file.header else 1)
        _raise_any(name, linter.finish())
        _warn(name, [doubt_about_labels(file, linter.planner.rules)])
        for block in opened.blocks:
            yield from _rows_until_trouble(Batch(file, block))
    if opened.reader.interruption:
        raise _unreadable(name, opened.reader.interruption.line)


class _NoteTaker(Listener):
    def __init__(self) -> None:
        self.notes: list[str] = []

    def note(self, message: str) -> None:
        self.notes.append(message)


def _run(
    name: str, options: Options, action: Callable[[Linter], Iterable[FileResult]]
) -> tuple[FileResult, list[str]]:
    """Let a linter work on one file. Return its result, and what the command would print as notes."""
    listener = _NoteTaker()
    with Linter(options, listener) as linter:
        (result,) = action(linter)
        _raise_any(name, result.problems or linter.finish())
    return result, [*result.notes, *result.warnings, *listener.notes]


def _raise_any(name: str, problems: list[str]) -> None:
    if problems:
        raise PfflintError(f"{name}: {'; '.join(problems)}")


def _warn(name: str, notes: Iterable[str]) -> None:
    """Give the caller of a public function a warning for each note that is not empty."""
    for note in filter(None, notes):
        warnings.warn(f"{name}: {note}", stacklevel=3)


def _report_of(result: FileResult) -> Report:
    file = result.file
    assert file
    facts = describe_file(result, file)
    return Report(
        path=result.name,
        dialect=file.dialect,
        coordinates=file.convention,
        rows=file.rows,
        diagnostics=list(result.diagnostics),
        evidence=facts.evidence,
        labels=facts.labels,
        syri=facts.syri,
    )


def _as_columns(titles: Sequence[str], rows: Sequence[Sequence[object]]) -> Columns:
    return {title: [row[index] for row in rows] for index, title in enumerate(titles)}


def _rows_until_trouble(batch: Batch) -> Iterator[Row]:
    trouble = min((odd.line.number for odd in batch.odd_lines if odd.kind not in _HARMLESS_LINES), default=0)
    yield from (row for row in batch.rows if not trouble or row.line.number < trouble)
    if trouble:
        raise _unreadable(batch.file.path, trouble)


def _unreadable(name: str, line: int) -> PfflintError:
    return PfflintError(f"{name}:{line}: this cannot be read as PFF; `pfflint check` says why")


def _options_of(
    settings: Mapping[str, object],
    genomes: Mapping[str, Paths] | None,
    sample_sheet: Paths | None,
    select: Iterable[str] | None = None,
    ignore: Iterable[str] = (),
    rules: Iterable[Rule] = (),
) -> Options:
    if unknown := sorted(settings.keys() - FLAGGED_OPTIONS.keys()):
        raise TypeError(f"got an unexpected keyword argument {listed(map(quote, unknown))}")
    if isinstance(genomes, (str, os.PathLike)):
        raise PfflintError("genomes takes a dict from names to paths; give a sample sheet as sample_sheet")
    files = {name: _as_texts(paths) for name, paths in (genomes or {}).items()}
    for name, paths in files.items():
        if not paths:
            raise PfflintError(f"genomes has an empty list of paths for {quote(name)}")
    return Options(
        selection=Selection(None if select is None else _as_words(select), (), _as_words(ignore)),
        settings=settings,
        extra_rules=tuple(rules),
        genomes=group_paths((name, path) for name, paths in files.items() for path in paths),
        sample_sheets=_as_texts(sample_sheet or ()),
    )


def _as_texts(paths: Paths) -> tuple[str, ...]:
    return tuple(map(_as_text, [paths] if isinstance(paths, (str, os.PathLike)) else paths))


def _as_text(path: Path) -> str:
    return with_home(os.fspath(path))


def _as_words(words: Iterable[str]) -> tuple[str, ...]:
    return (words,) if isinstance(words, str) else tuple(words)
