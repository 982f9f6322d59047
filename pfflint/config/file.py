"""Find and read `pfflint.toml`, or `[tool.pfflint]` in `pyproject.toml`."""

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple

from pfflint.config.patterns import Exclusions, Patterns
from pfflint.config.selection import Selection, matching
from pfflint.config.settings import with_options
from pfflint.config.sheet import group_paths, read_sheets
from pfflint.config.validation import key_name, validate
from pfflint.engine.registry import find_rule
from pfflint.engine.rule import Level, Rule
from pfflint.errors import ParseError, PfflintError, reason
from pfflint.syntax.fardes import parse_arrangement
from pfflint.syntax.settings import Expectation, Settings
from pfflint.wording import quote, sentences, suggestion

FILE_NAMES = ("pfflint.toml", "pyproject.toml")
_LOOKALIKES = {
    "\r": "That line ends in a lone carriage return; save the file with Unix or Windows line endings.",
    "\xa0": "That is a no-break space; type an ordinary one.",
    **dict.fromkeys("\u201c\u201d\u201e\u2018\u2019", 'That is a curly quote; type a straight one (").'),
}


class Config(NamedTuple):
    """Paths are ready to open. The default is what holds without a file."""

    selections: tuple[Selection, ...] = ()
    """That of the file itself comes last, after those that it extends."""
    levels: Mapping[str, Level] = {}
    options: Mapping[str, Mapping[str, object]] = {}
    per_file_ignores: tuple[tuple[Patterns, set[str]], ...] = ()
    exclude: Patterns = Exclusions()
    respect_gitignore: bool = False
    identifier_files: Patterns = Patterns()
    settings: Settings = Settings()
    expectations: tuple[tuple[Patterns, Expectation], ...] = ()
    genomes: Mapping[str, tuple[str, ...]] = {}
    baseline: str | None = None
    syri: Mapping[str, tuple[str, ...]] = {}
    path: str = ""
    """The file that it was read from."""


def read_config(
    path: str, rules: dict[str, Rule], sources: set[str], extending: tuple[str, ...] = ()
) -> Config | None:
    """None for a `pyproject.toml` that says nothing of pfflint. Raises PfflintError.

    The configurations and sample sheets that it needs are added to `sources`, even if it fails.
    """
    sources.add(path)
    try:
        if (real := os.path.realpath(path)) in extending:
            raise PfflintError("it extends itself")
        if (table := _table(path)) is None:
            return None
        validate(table, "config")
        folder, base = os.path.dirname(path) or ".", Config()
        sources.update(_paths(folder, table.get("sample-sheet", [])))
        if "extend" in table:
            with _at("extend"):
                other = _beside(folder, table["extend"])
                if not (extended := read_config(other, rules, sources, (*extending, real))):
                    raise PfflintError(f"{table['extend']} has no [tool.pfflint] table")
            base = extended
        return _config(table, folder, rules, base)._replace(path=path)
    except PfflintError as error:
        raise PfflintError(f"{path}: {error}") from error


def _table(path: str) -> Any:
    is_shared = os.path.basename(path) == "pyproject.toml"
    try:
        with open(path, "rb") as stream:
            content = stream.read()
    except OSError as error:
        raise PfflintError(f"cannot read it: {reason(error)}") from error
    if is_shared and b"pfflint" not in content:
        return None
    import tomllib

    try:
        table = tomllib.loads(content.decode("utf-8-sig"))
    except UnicodeDecodeError as error:
        raise PfflintError("it is not UTF-8 text; save it as UTF-8") from error
    except (ValueError, RecursionError) as error:
        raise PfflintError(f"it is not valid TOML: {error}{_unseen(content, str(error))}") from error
    tools = table.get("tool")
    ours = tools.get("pfflint") if isinstance(tools, dict) else None
    return ours if is_shared or (ours is not None and len(table) == 1) else table


def _unseen(content: bytes, complaint: str) -> str:
    """Advice, if the parser stopped at a character that looks right in an editor."""
    if not (place := re.search(r"at line (\d+), column (\d+)\)\Z", complaint)):
        return ""
    line = content.decode("utf-8-sig").replace("\r\n", "\n").split("\n")[int(place[1]) - 1]
    advice = _LOOKALIKES.get(line[int(place[2]) - 1 :][:1])
    return f". {advice}" if advice else ""


@contextmanager
def _at(*path: str | int) -> Iterator[None]:
    try:
        yield
    except ParseError as error:
        raise PfflintError(f"{key_name(path)}, column {error.column}: {error}") from error
    except PfflintError as error:
        raise PfflintError(f"{key_name(path)}: {error}") from error


def _config(table: dict[str, Any], folder: str, rules: dict[str, Rule], base: Config) -> Config:
    """Lists and tables add to those of `base`. Any other key takes the place of its value."""

    def named(words: list[str], *key: str) -> set[str]:
        with _at(*key):
            return {name for word in words for name in matching(word, rules) or [word]}

    def patterns(lines: str | list[str], *key: str | int, inherited: Patterns | None = None) -> Patterns:
        with _at(*key):
            return Patterns(folder, [lines] if isinstance(lines, str) else lines, inherited)

    def words(key: str) -> tuple[str, ...]:
        named(table.get(key, []), key)
        return tuple(table.get(key, []))

    with _at("exclude"):
        exclude = Exclusions(folder, table.get("exclude", []), base.exclude)
    levels = table.get("severity", {})
    broadest_first = sorted(levels, key=lambda word: -len(named([word], "severity")))
    select = words("select") if "select" in table else None
    selection = Selection(select, words("extend-select"), words("ignore"))
    options = dict(_options(word, values, rules) for word, values in table.get("options", {}).items())
    ignores = [
        (patterns(line, "per-file-ignores"), named(ignored, "per-file-ignores", line))
        for line, ignored in table.get("per-file-ignores", {}).items()
    ]
    expectations = [
        (patterns(entry["files"], "arrangement", index, "files"), _expectation(entry, index))
        for index, entry in enumerate(table.get("arrangement", []))
    ]
    with _at("sample-sheet"):
        sheet = read_sheets(_paths(folder, table.get("sample-sheet", [])))
    genomes = table.get("genomes", {})
    pairs = ((name, path) for name, given in genomes.items() for path in _paths(folder, given))
    return Config(
        (*base.selections, selection),
        {**base.levels, **{name: levels[word] for word in broadest_first for name in named([word])}},
        {name: {**base.options.get(name, {}), **options.get(name, {})} for name in (*base.options, *options)},
        (*base.per_file_ignores, *ignores),
        exclude,
        table.get("respect-gitignore", base.respect_gitignore),
        patterns(table.get("identifier-files", []), "identifier-files", inherited=base.identifier_files),
        with_options(base.settings, table),
        (*base.expectations, *expectations),
        {**base.genomes, **sheet.genomes, **group_paths(pairs)},
        _beside(folder, table["baseline"]) if "baseline" in table else base.baseline,
        {**base.syri, **sheet.syri},
    )


def _beside(folder: str, path: str) -> str:
    if "\0" in path:
        raise PfflintError(f"{quote(path)} is no path")
    return os.path.normpath(os.path.join(folder, os.path.expanduser(path)))


def _paths(folder: str, given: str | list[str]) -> list[str]:
    return [_beside(folder, path) for path in ([given] if isinstance(given, str) else given)]


def _expectation(entry: dict[str, Any], index: int) -> Expectation:
    with _at("arrangement", index, "expect"):
        arrangement = parse_arrangement(entry["expect"])
    organisms = tuple(entry.get("organisms", ())) or None
    return Expectation(entry["expect"], arrangement, entry.get("chromosome"), organisms)


def _options(word: str, values: dict[str, object], rules: dict[str, Rule]) -> tuple[str, dict[str, object]]:
    try:
        rule = find_rule(word, rules)
    except PfflintError as error:
        raise PfflintError(f"options: {error} A plugin must be installed, or given with --plugin.") from error
    defaults = {name.replace("_", "-"): default for name, default in rule.options.items()}
    for key, value in values.items():
        with _at("options", word):
            if key.replace("_", "-") not in defaults:
                nearest = suggestion(key, defaults)
                raise PfflintError(sentences(f"the rule has no option {quote(key)}.", nearest))
            default = defaults[key.replace("_", "-")]
            is_alike = type(value) is type(default) or (type(value), type(default)) == (int, float)
            if type(default) in (bool, int, float, str) and not is_alike:
                raise PfflintError(f"{key} takes a value like {default!r}, not {quote(str(value))}")
    return rule.name, {key.replace("-", "_"): value for key, value in values.items()}
