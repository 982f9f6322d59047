"""Combine the flags and the nearest configuration into a plan for a file."""

import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from pfflint.config.baseline.book import Baseline
from pfflint.config.file import FILE_NAMES, Config, read_config
from pfflint.config.genomes import refuse_if_missing, with_indexes
from pfflint.config.patterns import Exclusions, Gitignores
from pfflint.config.selection import Selection, selected_causes, severities
from pfflint.config.settings import as_valid_table, with_options
from pfflint.config.sheet import GenomePaths, files_in, read_sheets
from pfflint.engine.plan import Plan
from pfflint.engine.registry import causes_of, load_rules
from pfflint.engine.rule import Rule
from pfflint.errors import PfflintError
from pfflint.source.kinds import kind_of
from pfflint.source.paths import relative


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
    shows_help: bool = True
    baseline: str | None = None
    without_baseline: bool = False
    writes_baseline: bool = False
    may_make_baseline: bool = False
    genomes: Mapping[str, tuple[str, ...]] = {}
    """Those that are named one by one. Some checked file must have each."""
    sample_sheets: tuple[str, ...] = ()
    is_drawn: bool = False
    is_listed: bool = False
    lists_exact_names: bool = False
    exclude: tuple[str, ...] = ()
    respect_gitignore: bool | None = None
    restore_from: str | None = None
    lists_changes: bool = False
    unsafe_fixes: bool = False
    jobs: int = 1


class Planner:
    """Each method raises PfflintError if a flag or a configuration is wrong."""

    def __init__(self, flags: Options) -> None:
        self.flags = flags
        self._given_settings = as_valid_table(flags.settings)
        self.rules = load_rules(flags.plugins, flags.extra_rules)
        flags.selection.applied(set(), self.rules)
        self.selects_causes = bool(selected_causes(causes_of(self.rules), [flags.selection]))
        """Whether a flag selects or ignores a cause, so that a rule may report only some of its findings."""
        if flags.writes_baseline and self.selects_causes:
            raise PfflintError("a baseline is written rule by rule, so select or ignore no cause with it")
        self._sheet = read_sheets(flags.sample_sheets)
        self._by_folder: dict[str, Config] = {}
        self._exclude = Exclusions(os.curdir, flags.exclude)
        self._gitignores = Gitignores()
        self._is_excluded: dict[str, bool] = {}
        self._sources: dict[str, set[str]] = {}
        self._baselines: dict[str, Baseline] = {}
        self._open_baseline(flags.baseline)
        self._fixed = self._read_config(flags.config) if flags.config else None
        if flags.config and not self._fixed:
            raise PfflintError(f"{flags.config} has no [tool.pfflint] table")

    @property
    def inputs(self) -> list[str]:
        """Every file that the plans made so far read, apart from those to be checked."""
        flags, configs = self.flags, [self._fixed or Config(), *self._by_folder.values()]
        genomes = files_in(flags.genomes, self._sheet.genomes, *(each.genomes for each in configs))
        syri = files_in(self._sheet.syri, *(each.syri for each in configs))
        sources = sorted(path for each in self._sources.values() for path in each)
        baselines = [] if flags.writes_baseline else [flags.baseline, *(each.baseline for each in configs)]
        others = [*flags.sample_sheets, *flags.plugins, *filter(None, [*baselines, flags.restore_from])]
        return [*sources, *with_indexes(genomes), *others, *syri]

    def settings_files(self, path: str) -> list[str]:
        """What decides how a file is checked, apart from genomes. These may be missing or broken.

        Every configuration above counts, since it may exclude the file or have been its nearest.
        """
        flags, baseline = self.flags, self.baseline_for(path)
        if flags.config or flags.isolated:
            configs = [os.path.abspath(flags.config)] if flags.config else []
        else:
            configs = [str(each / name) for each in Path(path).absolute().parents for name in FILE_NAMES]
        sources = [source for each in configs for source in self._sources.get(each, [each])]
        return [*sources, *flags.sample_sheets, *flags.plugins, *filter(None, [baseline])]

    def baseline_for(self, path: str) -> str | None:
        """None too if the configuration is broken."""
        with suppress(PfflintError):
            if not self.flags.without_baseline:
                return self.flags.baseline or self.config_for(path).baseline
        return None

    def baseline_of(self, path: str) -> Baseline | None:
        """Open the baseline that hides a file's findings."""
        return self._open_baseline(self.flags.baseline or self.config_for(path).baseline)

    def about_hidden_baseline(self, path: str, *, with_entries: bool = True) -> str:
        """Say so if a file's configuration hides the baseline of one above it. Empty otherwise.

        If `with_entries`, that baseline must have some for the file.
        """
        flags = self.flags
        if flags.config or flags.isolated or flags.without_baseline or self.baseline_for(path):
            return ""
        with suppress(PfflintError):
            nearest = self.config_for(path)
            above = self._nearest_with_baseline(nearest)
            baseline = self._open_baseline(above.baseline)
            if baseline and (baseline.has_entries_for(path) or not with_entries):
                extended = relative(above.path, os.path.dirname(nearest.path) or os.curdir)
                return (
                    f"{nearest.path} hides the baseline {baseline.path} of {above.path}. "
                    f'To use it, add extend = "{extended}" to {nearest.path}'
                )
        return ""

    def _nearest_with_baseline(self, config: Config) -> Config:
        """Go up from a configuration to one that names a baseline. The default if there is none."""
        while config.path and not config.baseline:
            folder = Path(os.path.abspath(config.path)).parent
            config = Config() if folder.parent == folder else self._nearest(str(folder.parent))
        return config

    def _read_config(self, path: str) -> Config | None:
        return read_config(path, self.rules, self._sources.setdefault(os.path.abspath(path), set()))

    def check_config(self, path: str) -> bool:
        """False for a `pyproject.toml` that says nothing of pfflint."""
        if config := self._read_config(path):
            self._open_baseline(config.baseline)
            try:
                for genome in files_in(config.genomes):
                    refuse_if_missing(genome)
            except PfflintError as error:
                raise PfflintError(f"{path}: {error}") from error
        return config is not None

    def config_for(self, path: str) -> Config:
        if self._fixed or self.flags.isolated:
            return self._fixed or Config()
        return self._nearest(os.path.dirname(os.path.abspath(path)))

    def excludes(self, path: str, *, is_folder: bool = False) -> bool:
        """Also if a search of the working folder would not reach it, whatever its own configuration says."""
        above = os.path.dirname(relative(path))
        if above and not os.path.isabs(above) and above.split("/")[0] != os.pardir:
            if above not in self._is_excluded:
                self._is_excluded[above] = self.excludes(above, is_folder=True)
            if self._is_excluded[above]:
                return True
        if self._exclude.match(path, is_folder=is_folder):
            return True
        return self.config_for(path).exclude.match(path, is_folder=is_folder)

    def search_skips(self, path: str, *, is_folder: bool = False) -> bool:
        if self.excludes(path, is_folder=is_folder):
            return True
        if (is_respected := self.flags.respect_gitignore) is None:
            is_respected = self.config_for(path).respect_gitignore
        return is_respected and self._gitignores.ignore(path, is_folder=is_folder)

    def plan_for(self, path: str) -> Plan:
        """Combine the flags and the nearest configuration. Genomes are costly, and are attached later."""
        flags, config = self.flags, self.config_for(path)
        levels = severities(self.rules, config.levels, config.selections, flags.selection)
        known = causes_of(self.rules)
        causes = selected_causes(known, [*config.selections, flags.selection])
        # Any rule may find a cause that is selected.
        others = severities(self.rules, config.levels, [], Selection()) if None in causes.values() else {}
        only_for_causes, levels = frozenset(others.keys() - levels.keys()), others | levels
        still_on = {name for name in known if causes.get(name) != "off"}
        causes |= {name: level for name, level in config.levels.items() if name in still_on}
        if not levels:
            raise PfflintError("no rule is left to run; select at least one")
        ignored = {name for files, names in config.per_file_ignores if files.match(path) for name in names}
        settings = with_options(config.settings, self._given_settings)._replace(
            is_drawn=flags.is_drawn,
            is_listed=flags.is_listed,
            lists_exact_names=flags.lists_exact_names,
            listed_genomes=frozenset([*config.genomes, *self._sheet.genomes]),
            syri={**config.syri, **self._sheet.syri},
            expectations=tuple(each for files, each in config.expectations if files.match_unpacked(path)),
        )
        baseline = self.baseline_of(path)
        return Plan(
            path,
            kind_of(path) or ("fasta" if config.identifier_files.match_unpacked(path) else "pff"),
            settings,
            {name: severity for name, severity in levels.items() if name not in ignored},
            config.options,
            flags.plugins,
            flags.extra_rules,
            flags.limit,
            baseline.fingerprints(path) if baseline else {},
            flags.shows_help,
            flags.restore_from,
            flags.lists_changes,
            causes | dict.fromkeys(known & ignored, "off"),
            only_for_causes,
        )

    def genomes_for(self, path: str) -> GenomePaths:
        """Each source takes the place of all files that a weaker one gives for the same name."""
        return {**self.config_for(path).genomes, **self._sheet.genomes, **self.flags.genomes}

    def _open_baseline(self, path: str | None) -> Baseline | None:
        if not path or self.flags.without_baseline or self.flags.writes_baseline:
            return None
        # Two configurations may spell one path differently, and a change must see the other's.
        identity = os.path.abspath(path)
        if identity not in self._baselines:
            self._baselines[identity] = Baseline(path, may_be_new=self.flags.may_make_baseline)
        return self._baselines[identity]

    def _nearest(self, folder: str) -> Config:
        if folder not in self._by_folder:
            paths = (os.path.join(folder, name) for name in FILE_NAMES)
            found = (self._read_config(relative(path)) for path in paths if os.path.lexists(path))
            parent = os.path.dirname(folder)
            config = next(filter(None, found), None)
            self._by_folder[folder] = config or (self._nearest(parent) if parent != folder else Config())
        return self._by_folder[folder]
