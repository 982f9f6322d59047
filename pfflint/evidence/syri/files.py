"""The SyRI files of a callset's samples, as the rules see them."""

import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cached_property

from pfflint.arrays import Numbering
from pfflint.coordinates import Locus
from pfflint.evidence.syri.axis import collect_synals, lie_in_a_synal, place_pairs
from pfflint.evidence.syri.comparison import Comparisons, SampleFiles, compare_samples
from pfflint.genomes.rebuilding import RebuiltRange, rebuild_ranges
from pfflint.genomes.syri import SyriFile, UnreadableSyriError, read_syri
from pfflint.model.callset import Callset
from pfflint.source.paths import stamps
from pfflint.syntax.header import Organism

# A fix checks a file several times, and the callsets of a project share their SyRI files.
_read_before: dict[object, SyriFile | str] = {}


class SyriFiles:
    """The SyRI files that the sample sheets name. Get them with `callset.shared(SyriFiles)`."""

    def __init__(self, callset: Callset) -> None:
        self._callset = callset
        self._paths = callset.file.settings.syri
        self._files: dict[str, list[SyriFile]] = {}
        still_named = {stamps([path]) for paths in self._paths.values() for path in paths}
        for stamp in _read_before.keys() - still_named:
            del _read_before[stamp]

    @cached_property
    def comparisons(self) -> Comparisons:
        """The result for each sample whose column is identified, and which has a file."""
        samples = [sample for sample in self._callset.header.columns if sample.is_identified]
        by_name = self._read(sample.name for sample in samples)
        files = {sample: by_name[sample.name] for sample in samples if sample.name in by_name}
        if not files:
            return Comparisons({}, only_core=False)
        outsiders = [name for name in self._paths if name not in by_name]
        return compare_samples(self._callset, files, lambda: self._read(outsiders).values())

    def fit(self, sample: Organism) -> bool:
        """Whether the sample has SyRI files, and those are the ones that the callset was made from."""
        comparison = self.comparisons.by_sample.get(sample)
        return comparison is not None and comparison.fits

    def has_snps(self, sample: Organism) -> bool:
        """Whether one of the sample's files has SNP lines, which `syri --nosnp` leaves out."""
        return any(file.has_snps for file in self._files_of(sample.name))

    def rebuild(
        self, wanted: Mapping[Organism, list[tuple[Locus, Locus]]]
    ) -> dict[Organism, list[RebuiltRange | None]]:
        """For each sample's pairs of a range and its target: what SyRI aligned to that target, or None."""
        tasks = [(self._files_of(sample.name), pairs) for sample, pairs in wanted.items()]
        return dict(zip(wanted, self._callset.map(_rebuild_from_any, tasks), strict=True))

    def has_synteny(self, name: str, sequence: str) -> bool:
        """Whether the files of the sample with this name have a SYNAL on a sequence of the reference."""
        return any(sequence in file.reference_sequences for file in self._files_of(name))

    def count_in_synals(self, name: str, pairs: list[tuple[Locus, Locus]]) -> int:
        """How many pairs of a range and its target lie within a SYNAL of the sample with this name."""
        names = Numbering[str]()
        synals = collect_synals(self._files_of(name), names)
        return int(lie_in_a_synal(place_pairs(pairs, names), synals).sum())

    def _files_of(self, name: str) -> list[SyriFile]:
        if name not in self._files:
            given = self._read([name]).get(name)
            self._files[name] = given.files if given else []
        return self._files[name]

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


def _rebuild_from_any(
    _: object, task: tuple[list[SyriFile], list[tuple[Locus, Locus]]]
) -> list[RebuiltRange | None]:
    """Rebuild each range from the first of one sample's files that has it. A worker runs this."""
    files, pairs = task
    rebuilt: list[RebuiltRange | None] = [None] * len(pairs)
    for file in files:
        # Without its SNP lines, a CIGAR could fit a genome just because its X were polished away.
        if file.has_snps:
            with suppress(UnreadableSyriError):
                rebuilt = [old or new for old, new in zip(rebuilt, rebuild_ranges(file, pairs), strict=True)]
    return rebuilt


def _read_or_explain(_: object, path: str) -> SyriFile | str:
    """Read a file, or return why it cannot be read. A worker runs this."""
    try:
        return read_syri(path)
    except UnreadableSyriError as error:
        return str(error)
