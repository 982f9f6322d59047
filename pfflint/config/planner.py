"""Combine the flags and the nearest configuration into a plan for a file."""

import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from pfflint.config.baseline.book import Baseline
from pfflint.config.file import FILE_NAMES, Config, read_config
from pfflint.config.genomes import refuse_if_missing, with_indexes
from pfflint.config.gitignore import Gitignores
from pfflint.config.patterns import Exclusions
from pfflint.config.selection import Selection, activate_rules, select_causes
from pfflint.config.settings import as_valid_table, with_options
from pfflint.config.sheet import GenomePaths, list_files, read_sheets
from pfflint.engine.plan import Plan
from pfflint.engine.registry import list_cause_names, load_rules
from pfflint.engine.rule import Rule
from pfflint.errors import PfflintError
from pfflint.source.kinds import Kind, kind_of
from pfflint.source.paths import relative
from pfflint.syntax.settings import Settings


class Options(NamedTuple):
    """What the user said for this run. It beats any configuration file."""

    selection: Selection = Selection()
    settings: Mapping[str, object] = {}
    """The values of the options that `Settings` declares, by their fields' names and not yet checked."""
    config: str | None = None
    isolated: bool = False
    plugins: tuple[str, ...] = ()
    extra_rules: tuple[Rule, ...] = ()
    limit: int = 0
    """How many findings of each rule are shown. 0 is all."""
    shows_help: bool = True
    baseline: str | None = None
    without_baseline: bool = False
    writes_baseline: bool = False
    may_make_baseline: bool = False
    """Whether a baseline that does not exist yet counts as an empty one."""
    genomes: Mapping[str, tuple[str, ...]] = {}
    """Those that are named one by one. Some checked file must have each."""
    sample_sheets: tuple[str, ...] = ()
    is_drawn: bool = False
    """Whether the page is asked for."""
    is_listed: bool = False
    """Whether the table of ranges is asked for."""
    lists_exact_names: bool = False
    exclude: tuple[str, ...] = ()
    respect_gitignore: bool | None = None
    """None leaves it to the configuration."""
    restore_from: str | None = None
    lists_changes: bool = False
    unsafe_fixes: bool = False
    jobs: int = 1


class Planner:
    """Knows how each file is to be checked. It reads each configuration and each baseline once.

    Each method raises PfflintError if a flag or a configuration is wrong.
    """

    def __init__(self, options: Options) -> None:
        self._options = options
        self._settings_table = as_valid_table(options.settings)
        self.rules = load_rules(options.plugins, options.extra_rules)
        options.selection.apply(set(), self.rules)  # This raises for a mistyped word.
        self.selects_causes = bool(select_causes(list_cause_names(self.rules), [options.selection]))
        """Whether a flag selects or ignores a cause, so that a rule may report only some of its findings."""
        if options.writes_baseline and self.selects_causes:
            raise PfflintError(
                "a baseline is written rule by rule, so it cannot be written while a cause is selected or "
                "ignored. Select or ignore only rules"
            )
        self._sheet = read_sheets(options.sample_sheets)
        self._exclusions = Exclusions(os.curdir, options.exclude)
        self._gitignores = Gitignores()
        self._is_folder_excluded: dict[str, bool] = {}
        self._config_by_folder: dict[str, Config] = {}
        self._sources_by_config: dict[str, set[str]] = {}
        self._baseline_by_path: dict[str, Baseline] = {}
        self._open_baseline(options.baseline)
        self._named_config = self._read_config(options.config) if options.config else None
        if options.config and not self._named_config:
            raise PfflintError(f"{options.config} has no [tool.pfflint] table")

    # Plans

    def plan_for(self, path: str) -> Plan:
        """Combine the flags and the nearest configuration. Genomes are costly, and are attached later."""
        options = self._options
        config = self.config_for(path)
        ignored: set[str] = set()
        for ignore in config.per_file_ignores:
            if ignore.files.match(path):
                ignored |= ignore.names
        active = activate_rules(self.rules, config.levels, config.selections, options.selection, ignored)
        settings = self._combine_settings(path, config)
        baseline = self.baseline_for(path)
        return Plan(
            name=path,
            kind=_expect_kind(path, config),
            settings=settings,
            severities=active.severities,
            options=config.rule_options,
            plugins=options.plugins,
            extra_rules=options.extra_rules,
            limit=options.limit,
            baseline=baseline.count_fingerprints(path) if baseline else {},
            shows_help=options.shows_help,
            restore_from=options.restore_from,
            lists_changes=options.lists_changes,
            causes=active.causes,
            only_for_causes=active.only_for_causes,
        )

    def genomes_for(self, path: str) -> GenomePaths:
        """Return the genomes of a file. A flag beats a sheet, and that beats the configuration.

        Each source takes the place of all files that a weaker one gives for the same name.
        """
        return {**self.config_for(path).genomes, **self._sheet.genomes, **self._options.genomes}

    def _combine_settings(self, path: str, config: Config) -> Settings:
        expectations = [
            entry.expectation for entry in config.expectations if entry.files.match_unpacked(path)
        ]
        return with_options(config.settings, self._settings_table)._replace(
            is_drawn=self._options.is_drawn,
            is_listed=self._options.is_listed,
            lists_exact_names=self._options.lists_exact_names,
            listed_genomes=frozenset([*config.genomes, *self._sheet.genomes]),
            syri={**config.syri, **self._sheet.syri},
            expectations=tuple(expectations),
        )

    # Configurations

    def config_for(self, path: str) -> Config:
        if self._named_config:
            return self._named_config
        if self._options.isolated:
            return Config()
        return self._find_nearest_config(os.path.dirname(os.path.abspath(path)))

    def check_config(self, path: str) -> bool:
        """Make sure that a configuration, its baseline and its genomes can be used.

        Return False for a `pyproject.toml` that says nothing of pfflint.
        """
        config = self._read_config(path)
        if not config:
            return False
        self._open_baseline(config.baseline)
        try:
            for genome in list_files(config.genomes):
                refuse_if_missing(genome)
        except PfflintError as error:
            raise PfflintError(f"{path}: {error}") from error
        return True

    def _find_nearest_config(self, folder: str) -> Config:
        """Return the configuration in this folder or the nearest above it, or else the default."""
        if folder not in self._config_by_folder:
            self._config_by_folder[folder] = self._read_config_in(folder) or self._find_config_above(folder)
        return self._config_by_folder[folder]

    def _find_config_above(self, folder: str) -> Config:
        parent = os.path.dirname(folder)
        return Config() if parent == folder else self._find_nearest_config(parent)

    def _read_config_in(self, folder: str) -> Config | None:
        for name in FILE_NAMES:
            path = os.path.join(folder, name)
            config = self._read_config(relative(path)) if os.path.lexists(path) else None
            if config:
                return config
        return None

    def _read_config(self, path: str) -> Config | None:
        sources = self._sources_by_config.setdefault(os.path.abspath(path), set())
        return read_config(path, self.rules, sources)

    # Files that are left out

    def excludes(self, path: str, *, is_folder: bool = False) -> bool:
        """Say whether an `exclude` pattern matches a path.

        It is also excluded if a search of the working folder would not reach it, whatever its own
        configuration says.
        """
        parent = os.path.dirname(relative(path))
        is_in_subfolder = parent and not os.path.isabs(parent) and parent.split("/")[0] != os.pardir
        if is_in_subfolder and self._excludes_folder(parent):
            return True
        if self._exclusions.match(path, is_folder=is_folder):
            return True
        return self.config_for(path).exclude.match(path, is_folder=is_folder)

    def search_skips(self, path: str, *, is_folder: bool = False) -> bool:
        """Say whether the search of a folder passes over a path. Only a search heeds `.gitignore`."""
        if self.excludes(path, is_folder=is_folder):
            return True
        respects_gitignore = self._options.respect_gitignore
        if respects_gitignore is None:
            respects_gitignore = self.config_for(path).respect_gitignore
        return respects_gitignore and self._gitignores.is_ignored(path, is_folder=is_folder)

    def _excludes_folder(self, folder: str) -> bool:
        if folder not in self._is_folder_excluded:
            self._is_folder_excluded[folder] = self.excludes(folder, is_folder=True)
        return self._is_folder_excluded[folder]

    # Baselines

    def baseline_for(self, path: str) -> Baseline | None:
        """Open the baseline that hides a file's findings."""
        return self._open_baseline(self._options.baseline or self.config_for(path).baseline)

    def baseline_path_for(self, path: str) -> str | None:
        """Return the path of a file's baseline. None if it has none, or its configuration is broken."""
        if self._options.without_baseline:
            return None
        try:
            return self._options.baseline or self.config_for(path).baseline
        except PfflintError:
            return None

    def describe_hidden_baseline(self, path: str, *, needs_entries: bool = True) -> str:
        """Say so if a file's configuration hides the baseline of one above it. Empty otherwise.

        If `needs_entries`, that baseline must have some for the file.
        """
        options = self._options
        if options.config or options.isolated or options.without_baseline or self.baseline_path_for(path):
            return ""
        with suppress(PfflintError):
            nearest = self.config_for(path)
            above = self._find_config_with_baseline(nearest)
            baseline = self._open_baseline(above.baseline)
            if baseline and (baseline.has_entries_for(path) or not needs_entries):
                extended = relative(above.path, os.path.dirname(nearest.path) or os.curdir)
                return (
                    f"{nearest.path} hides the baseline {baseline.path} of {above.path}. "
                    f'To use it, add extend = "{extended}" to {nearest.path}'
                )
        return ""

    def _find_config_with_baseline(self, config: Config) -> Config:
        """Go up from a configuration to one that names a baseline. The default if there is none."""
        while config.path and not config.baseline:
            config = self._find_config_above(os.path.dirname(os.path.abspath(config.path)))
        return config

    def _open_baseline(self, path: str | None) -> Baseline | None:
        if not path or self._options.without_baseline or self._options.writes_baseline:
            return None
        # Two configurations may spell one path differently, and a change must see the other's.
        key = os.path.abspath(path)
        if key not in self._baseline_by_path:
            self._baseline_by_path[key] = Baseline(path, may_be_new=self._options.may_make_baseline)
        return self._baseline_by_path[key]

    # Files that a run reads

    @property
    def inputs(self) -> list[str]:
        """Every file that the plans made so far read, apart from those to be checked."""
        options = self._options
        configs = [self._named_config or Config(), *self._config_by_folder.values()]
        genomes = list_files(options.genomes, self._sheet.genomes, *(config.genomes for config in configs))
        paths: list[str | None] = []
        paths += sorted(path for sources in self._sources_by_config.values() for path in sources)
        paths += with_indexes(genomes)
        paths += options.sample_sheets
        paths += options.plugins
        if not options.writes_baseline:
            paths.append(options.baseline)
            paths += [config.baseline for config in configs]
        paths.append(options.restore_from)
        paths += list_files(self._sheet.syri, *(config.syri for config in configs))
        return [path for path in paths if path]

    def list_settings_files(self, path: str) -> list[str]:
        """List what decides how a file is checked, apart from genomes. These files may be missing or broken.

        Every configuration above counts, since it may exclude the file or have been its nearest.
        """
        options = self._options
        baseline = self.baseline_path_for(path)
        if options.config:
            configs = [os.path.abspath(options.config)]
        elif options.isolated:
            configs = []
        else:
            configs = [str(folder / name) for folder in Path(path).absolute().parents for name in FILE_NAMES]
        paths = [source for config in configs for source in self._sources_by_config.get(config, [config])]
        paths += options.sample_sheets
        paths += options.plugins
        if baseline:
            paths.append(baseline)
        return paths


def _expect_kind(path: str, config: Config) -> Kind:
    """Return the kind that a file's name promises. Without a known suffix, it is taken for a callset."""
    if kind := kind_of(path):
        return kind
    return "fasta" if config.identifier_files.match_unpacked(path) else "pff"
