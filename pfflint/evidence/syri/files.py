"""The SyRI files of a callset's samples, as the rules see them."""

import os
from collections.abc import Iterable
from functools import cached_property

from pfflint.evidence.syri.comparison import Comparisons, SampleFiles, compare_samples
from pfflint.genomes.syri import SyriFile, UnreadableSyriError, read_syri
from pfflint.model.callset import Callset
from pfflint.source.paths import stamps

# A fix checks a file several times, and the callsets of a project share their SyRI files.
_read_before: dict[object, SyriFile | str] = {}


class SyriFiles:
    """The SyRI files that the sample sheets name. Get them with `callset.shared(SyriFiles)`."""

    def __init__(self, callset: Callset) -> None:
        self._callset = callset
        self._paths = callset.file.settings.syri
        still_named = {stamps([path]) for paths in self._paths.values() for path in paths}
        for stamp in _read_before.keys() - still_named:
            del _read_before[stamp]

    @cached_property
    def comparisons(self) -> Comparisons:
        samples = [sample for sample in self._callset.header.columns if sample.is_identified]
        by_name = self._read(sample.name for sample in samples)
        files = {sample: by_name[sample.name] for sample in samples if sample.name in by_name}
        return compare_samples(self._callset, files) if files else Comparisons({}, only_core=False)

    def _read(self, names: Iterable[str]) -> dict[str, SampleFiles]:
        """Read the files of these samples, in the workers. A sample that has none is left out."""
        existing = {name: list(filter(os.path.isfile, self._paths.get(name, ()))) for name in names}
        stamp_of = {path: stamps([path]) for paths in existing.values() for path in paths}
        unread = [path for path, stamp in stamp_of.items() if stamp not in _read_before]
        for path, result in zip(unread, self._callset.map(_read_or_explain, unread), strict=True):
            _read_before[stamp_of[path]] = result

        by_name = {}
        for name, paths in existing.items():
            results = [_read_before[stamp_of[path]] for path in paths]
            files = [result for result in results if isinstance(result, SyriFile)]
            failure = next((result for result in results if isinstance(result, str)), "")
            if paths:
                by_name[name] = SampleFiles(paths, files, failure, len(paths) == len(self._paths[name]))
        return by_name


def _read_or_explain(_: object, path: str) -> SyriFile | str:
    try:
        return read_syri(path)
    except UnreadableSyriError as error:
        return str(error)
