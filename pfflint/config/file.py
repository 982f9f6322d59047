"""Find and read `pfflint.toml`, or `[tool.pfflint]` in `pyproject.toml`."""

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple

from pfflint.config.patterns import Exclusions, PathPatterns
from pfflint.config.selection import Selection, match_rules
from pfflint.config.settings import with_options
from pfflint.config.sheet import GenomePaths, group_paths, read_sheets
from pfflint.config.validation import format_key, validate
from pfflint.engine.registry import find_rule
from pfflint.engine.rule import Level, Rule
from pfflint.errors import ParseError, PfflintError, reason
from pfflint.syntax.fardes import parse_arrangement
from pfflint.syntax.settings import Expectation, Settings
from pfflint.wording import quote, sentences, suggestion

FILE_NAMES = ("pfflint.toml", "pyproject.toml")
_ADVICE_ON_LOOKALIKES = {
    "\r": "That line ends in a lone carriage return; save the file with Unix or Windows line endings.",
    "\xa0": "That is a no-break space; type an ordinary one.",
    **dict.fromkeys("\u201c\u201d\u201e\u2018\u2019", 'That is a curly quote; type a straight one (").'),
}


class PerFileIgnore(NamedTuple):
    files: PathPatterns
    names: set[str]
    """Those of the rules and causes that are off for these files."""


class PerFileExpectation(NamedTuple):
    files: PathPatterns
    expectation: Expectation


class Config(NamedTuple):
    """What a configuration says. Paths are ready to open. The default is what holds without a file."""

    selections: tuple[Selection, ...] = ()
    """That of the file itself comes last, after those that it extends."""
    levels: Mapping[str, Level] = {}
    """By the name of a rule or a cause."""
    rule_options: Mapping[str, Mapping[str, object]] = {}
    per_file_ignores: tuple[PerFileIgnore, ...] = ()
    exclude: PathPatterns = Exclusions()
    respect_gitignore: bool = False
    identifier_files: PathPatterns = PathPatterns()
    settings: Settings = Settings()
    expectations: tuple[PerFileExpectation, ...] = ()
    genomes: Mapping[str, tuple[str, ...]] = {}
    baseline: str | None = None
    syri: Mapping[str, tuple[str, ...]] = {}
    path: str = ""
    """The file that it was read from."""


def read_config(
    path: str, rules: dict[str, Rule], sources: set[str], extended_by: tuple[str, ...] = ()
) -> Config | None:
    """Read a configuration. None for a `pyproject.toml` that says nothing of pfflint. Raises PfflintError.

    The configurations and sample sheets that it needs are added to `sources`, even if it fails.
    `extended_by` has the real paths of the configurations whose `extend` has led here.
    """
    sources.add(path)
    try:
        real_path = os.path.realpath(path)
        if real_path in extended_by:
            raise PfflintError(
                "the configuration extends itself, directly or through another; remove one `extend` key"
            )
        table = _read_table(path)
        if table is None:
            return None
        validate(table, "config")
        folder = os.path.dirname(path) or "."
        sources.update(_resolve_paths(folder, table.get("sample-sheet", [])))
        base: Config | None = Config()
        if "extend" in table:
            with _blaming_key("extend"):
                base_path = _resolve_path(folder, table["extend"])
                base = read_config(base_path, rules, sources, (*extended_by, real_path))
        if not base:
            raise PfflintError(f"extend: {table['extend']} has no [tool.pfflint] table")
        return _TableReader(table, folder, rules).extend(base)._replace(path=path)
    except PfflintError as error:
        raise PfflintError(f"{path}: {error}") from error


def _read_table(path: str) -> Any:
    """Return pfflint's part of a TOML file, not yet validated. None if it has none."""
    is_pyproject = os.path.basename(path) == "pyproject.toml"
    try:
        with open(path, "rb") as stream:
            content = stream.read()
    except OSError as error:
        raise PfflintError(f"cannot read it: {reason(error)}") from error
    if is_pyproject and b"pfflint" not in content:
        return None
    document = _parse_toml(content)
    tools = document.get("tool")
    tool_table = tools.get("pfflint") if isinstance(tools, dict) else None
    # Any other file may also put all its keys under [tool.pfflint].
    has_only_tool_table = tool_table is not None and len(document) == 1
    return tool_table if is_pyproject or has_only_tool_table else document


def _parse_toml(content: bytes) -> dict[str, Any]:
    import tomllib

    try:
        return tomllib.loads(content.decode("utf-8-sig"))
    except UnicodeDecodeError as error:
        raise PfflintError("it is not UTF-8 text; save it as UTF-8") from error
    except (ValueError, RecursionError) as error:
        message = f"it is not valid TOML: {error}"
        advice = _advise_on_lookalike(content, str(error))
        raise PfflintError(f"{message}. {advice}" if advice else message) from error


def _advise_on_lookalike(content: bytes, complaint: str) -> str | None:
    """Return advice if the parser stopped at a character that looks right in an editor."""
    position = re.search(r"at line (?P<line>\d+), column (?P<column>\d+)\)\Z", complaint)
    if not position:
        return None
    lines = content.decode("utf-8-sig").replace("\r\n", "\n").split("\n")
    line = lines[int(position["line"]) - 1]
    offset = int(position["column"]) - 1
    return _ADVICE_ON_LOOKALIKES.get(line[offset : offset + 1])


@contextmanager
def _blaming_key(*key: str | int) -> Iterator[None]:
    """Put the name of a key before the message of any error in the body."""
    try:
        yield
    except ParseError as error:
        raise PfflintError(f"{format_key(key)}, column {error.column}: {error}") from error
    except PfflintError as error:
        raise PfflintError(f"{format_key(key)}: {error}") from error


class _TableReader:
    """Turns a table that fits the schema into a `Config`. Each method raises PfflintError for a mistake."""

    def __init__(self, table: dict[str, Any], folder: str, rules: dict[str, Rule]) -> None:
        self._table = table
        self._folder = folder
        self._rules = rules

    def extend(self, base: Config) -> Config:
        """Lay the table over `base`. `select` and single values replace; other lists and tables add to it."""
        table = self._table
        with _blaming_key("exclude"):
            exclude = Exclusions(self._folder, table.get("exclude", []), base.exclude)
        levels = self._read_levels()
        selection = self._read_selection()
        rule_options = self._read_rule_options(base.rule_options)
        per_file_ignores = self._read_per_file_ignores()
        expectations = self._read_expectations()
        with _blaming_key("sample-sheet"):
            sheet = read_sheets(_resolve_paths(self._folder, table.get("sample-sheet", [])))
        with _blaming_key("identifier-files"):
            lines = _as_list(table.get("identifier-files", []))
            identifier_files = PathPatterns(self._folder, lines, base.identifier_files)
        return Config(
            selections=(*base.selections, selection),
            levels={**base.levels, **levels},
            rule_options=rule_options,
            per_file_ignores=(*base.per_file_ignores, *per_file_ignores),
            exclude=exclude,
            respect_gitignore=table.get("respect-gitignore", base.respect_gitignore),
            identifier_files=identifier_files,
            settings=with_options(base.settings, table),
            expectations=(*base.expectations, *expectations),
            genomes={**base.genomes, **sheet.genomes, **self._read_genomes()},
            baseline=_resolve_path(self._folder, table["baseline"]) if "baseline" in table else base.baseline,
            syri={**base.syri, **sheet.syri},
        )

    def _expand(self, word: str) -> set[str]:
        """Return the names of the rules that a word stands for, or the word itself if it is a cause."""
        return match_rules(word, self._rules) or {word}

    def _read_levels(self) -> dict[str, Level]:
        """Read `[severity]`. Of two words that stand for the same rule, the narrower wins."""
        level_by_word = self._table.get("severity", {})
        with _blaming_key("severity"):
            broadest_first = sorted(level_by_word, key=lambda word: -len(self._expand(word)))
        return {name: level_by_word[word] for word in broadest_first for name in self._expand(word)}

    def _read_selection(self) -> Selection:
        return Selection(
            select=self._read_words("select") if "select" in self._table else None,
            extend=self._read_words("extend-select"),
            ignore=self._read_words("ignore"),
        )

    def _read_words(self, key: str) -> tuple[str, ...]:
        """Read a list of rules and causes as it is written, and make sure that each exists."""
        words = tuple(self._table.get(key, []))
        with _blaming_key(key):
            for word in words:
                match_rules(word, self._rules)
        return words

    def _read_rule_options(
        self, inherited: Mapping[str, Mapping[str, object]]
    ) -> dict[str, Mapping[str, object]]:
        """Read `[options]`, and lay each rule's options over its inherited ones."""
        options = dict(inherited)
        for word, values in self._table.get("options", {}).items():
            try:
                rule = find_rule(word, self._rules)
            except PfflintError as error:
                advice = "A plugin must be installed, or given with --plugin."
                raise PfflintError(f"options: {error} {advice}") from error
            with _blaming_key("options", word):
                _check_rule_options(rule, values)
            keywords = {key.replace("-", "_"): value for key, value in values.items()}
            options[rule.name] = {**inherited.get(rule.name, {}), **keywords}
        return options

    def _read_per_file_ignores(self) -> list[PerFileIgnore]:
        ignores = []
        for pattern, words in self._table.get("per-file-ignores", {}).items():
            with _blaming_key("per-file-ignores"):
                files = PathPatterns(self._folder, [pattern])
            with _blaming_key("per-file-ignores", pattern):
                names = {name for word in words for name in self._expand(word)}
            ignores.append(PerFileIgnore(files, names))
        return ignores

    def _read_expectations(self) -> list[PerFileExpectation]:
        expectations = []
        for index, entry in enumerate(self._table.get("arrangement", [])):
            with _blaming_key("arrangement", index, "files"):
                files = PathPatterns(self._folder, _as_list(entry["files"]))
            with _blaming_key("arrangement", index, "expect"):
                arrangement = parse_arrangement(entry["expect"])
            organisms = tuple(entry.get("organisms", ())) or None
            expectation = Expectation(entry["expect"], arrangement, entry.get("chromosome"), organisms)
            expectations.append(PerFileExpectation(files, expectation))
        return expectations

    def _read_genomes(self) -> GenomePaths:
        return group_paths(
            (name, path)
            for name, written in self._table.get("genomes", {}).items()
            for path in _resolve_paths(self._folder, written)
        )


def _check_rule_options(rule: Rule, values: dict[str, object]) -> None:
    """Raise PfflintError if the rule lacks an option, or a value has another type than a simple default."""
    defaults = {name.replace("_", "-"): default for name, default in rule.options.items()}
    for key, value in values.items():
        dashed_key = key.replace("_", "-")
        if dashed_key not in defaults:
            raise PfflintError(sentences(f"the rule has no option {quote(key)}.", suggestion(key, defaults)))
        default = defaults[dashed_key]
        is_int_for_float = type(value) is int and type(default) is float
        has_right_type = type(value) is type(default) or is_int_for_float
        if type(default) in (bool, int, float, str) and not has_right_type:
            raise PfflintError(f"{key} takes a value like {default!r}, not {quote(str(value))}")


def _as_list(value: str | list[str]) -> list[str]:
    return [value] if isinstance(value, str) else value


def _resolve_path(folder: str, path: str) -> str:
    """Make a path that is written in a configuration in this folder ready to open."""
    if "\0" in path:
        raise PfflintError(f"{quote(path)} is not a valid path")
    return os.path.normpath(os.path.join(folder, os.path.expanduser(path)))


def _resolve_paths(folder: str, paths: str | list[str]) -> list[str]:
    return [_resolve_path(folder, path) for path in _as_list(paths)]
