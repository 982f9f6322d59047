"""Compare each sample's ranges on the reference with the alignments that SyRI found syntenic.

All sequences lie on one axis, far apart. A row covers a part of an alignment, and the rest is missing:

    SYNAL     ==================   ========
    rows      AAAA    BBBBBB       CCCCCCCC
    missing       ....      ....
"""

import os
from collections import defaultdict
from itertools import starmap

import numpy as np

from pfflint.arrays import Integers, Numbering, changes, lookup, spread, zipped
from pfflint.genomes.syri import Missing, SyriComparison, SyriTable, read_syri
from pfflint.model.callset import Callset
from pfflint.source.paths import stamps
from pfflint.syntax.header import Organism

_POSITION_BITS = 40
_LAST_POSITION = (1 << _POSITION_BITS) - 1
# msyd drops shorter stretches on purpose.
_FEWEST_BASES = 100
# Older releases of msyd put a range one base off.
_SLACK = 1

# A fix checks a file several times, and the callsets of a project share their SyRI files.
_latest: dict[object, SyriTable | str] = {}


def compare_with_syri(callset: Callset) -> dict[Organism, SyriComparison]:
    """For each sample that has a SyRI file. Empty if a row cannot be read, which would seem missing."""
    rows = callset.rows
    if len(callset.unread_rows) or rows.has_syntax_error.any():
        return {}
    callset.file.has_only_core_rows = len(rows) > 0 and bool(rows.is_type("CORESYN").all())
    named, paths = callset.file.settings.syri, {}
    for sample in (each for each in callset.header.columns if each.is_identified):
        if (own := named.get(sample.name)) and all(map(os.path.isfile, own)):
            paths[sample] = own
    if not paths:
        return {}
    names, comparisons = Numbering[str](), {}
    ranges = _ranges_by_sample(callset, names)
    for (sample, own), table in zip(paths.items(), _tables(callset, list(paths.values())), strict=True):
        comparison = SyriComparison(", ".join(own))
        if isinstance(table, str):
            comparisons[sample] = comparison._replace(failure=table)
        else:
            parts = ranges.pop(callset.header.index_of(sample), [np.zeros((7, 0), np.int64)])
            comparisons[sample] = _compared(comparison, table, np.hstack(parts), names)
    if callset.file.has_only_core_rows:
        return {sample: each._replace(missing=()) for sample, each in comparisons.items()}
    return comparisons


def _tables(callset: Callset, files: list[tuple[str, ...]]) -> list[SyriTable | str]:
    keys = list(map(stamps, files))
    known = {key: _latest[key] for key in keys if key in _latest}
    unread = {key: each for key, each in zip(keys, files, strict=True) if key not in known}
    known.update(zip(unread, callset.map(read_syri, unread.values()), strict=True))
    _latest.clear()
    _latest.update(known.items())
    return [known[key] for key in keys]


def _on_axis(sequences: Integers, *positions: Integers) -> list[Integers]:
    origins = sequences << _POSITION_BITS
    return [origins | np.clip(each, 0, _LAST_POSITION).astype(np.int64) for each in positions]


def _ranges_by_sample(callset: Callset, names: Numbering[str]) -> dict[int, list[Integers]]:
    """Seven rows: the ends on the reference and in the sample, the line, the slot, and if it is in order."""
    sequences, ranges = names.of(each.sequence for each in callset.tracks), defaultdict(list)
    for group in callset.ranges():
        is_on_reference = ~group.is_realigned & (group.row.reference_track >= 0)
        own = group.take(group.covers_bases & group.is_item & is_on_reference)
        row = own.row
        start, end = _on_axis(sequences[row.reference_track], row.reference_start, row.reference_end)
        # A stale row repeats an earlier one, perhaps with other ends.
        is_in_order = changes(own.track_index) | (start >= np.roll(end, 1) - _SLACK)
        columns = start, end, *_on_axis(sequences[own.track_index], own.start, own.end)
        table = np.array([*columns, own.line_number, own.slot, is_in_order])
        for organism in np.unique(own.organism_index).tolist():
            ranges[organism].append(table[:, own.organism_index == organism])
    return ranges


def _compared(
    comparison: SyriComparison, table: SyriTable, ranges: Integers, names: Numbering[str]
) -> SyriComparison:
    numbers = names.of(table.names)
    alignments, deletions = table.alignments.T, table.deletions.T
    synals = np.vstack([_on_axis(numbers[side[0]], *side[1:]) for side in (alignments[:3], alignments[3:])])
    synals = synals[:, np.lexsort(synals[::-1])]
    judged = ranges[:, ranges[-1] > 0]
    strays = judged[4:6, _strays(synals, judged)].T.tolist()
    comparison = comparison._replace(judged=judged.shape[1], strays=len(strays))
    if strays:
        return comparison._replace(first_stray=tuple(min(strays)))

    deleted = _merged(*_on_axis(numbers[deletions[0]], *deletions[1:]))
    start, end, own_start, own_end = synals
    # Bases in two alignments count once.
    start = np.minimum(np.maximum(start, np.append(0, np.maximum.accumulate(end))[:-1]), end)
    is_trimmed = (own_start < np.roll(own_end, 1)) & ~changes(end >> _POSITION_BITS)
    which, low, high = _uncovered(start, end, *_merged(*ranges[:2]))
    bases = _undeleted(low, high, *deleted)
    # msyd trims an alignment that overlaps the previous one in the sample.
    is_missing = (bases >= _FEWEST_BASES) & ~(is_trimmed[which] & (low == start[which]) & (high < end[which]))
    sequences = np.array(list(names), object)[low[is_missing] >> _POSITION_BITS]
    columns = low[is_missing] & _LAST_POSITION, high[is_missing] & _LAST_POSITION, bases[is_missing]
    missing = list(starmap(Missing, zipped(sequences, *columns)))
    return comparison._replace(syntenic=int(_undeleted(start, end, *deleted).sum()), missing=missing)


def _strays(synals: Integers, ranges: Integers) -> Integers:
    """The ranges that lie within no alignment, on both sides."""
    is_stray = np.ones(ranges.shape[1], np.bool_)
    firsts = np.searchsorted(np.maximum.accumulate(synals[1]), ranges[1] - _SLACK)
    whose, nth = spread((np.searchsorted(synals[0], ranges[0] + _SLACK, "right") - firsts).clip(0))
    reach = (synals[:, firsts[whose] + nth] - ranges[:4, whose]) * [[1], [-1], [1], [-1]]
    is_stray[whose[(reach <= _SLACK).all(axis=0)]] = False
    return np.flatnonzero(is_stray)


def _merged(start: Integers, end: Integers) -> tuple[Integers, Integers]:
    order = np.argsort(start)
    start, reach = start[order], np.maximum.accumulate(np.maximum(start, end)[order])
    is_first = start > np.append(-1, reach)[:-1]
    return start[is_first], reach[np.roll(is_first, -1)]


def _uncovered(start: Integers, end: Integers, *covered: Integers) -> tuple[Integers, Integers, Integers]:
    """Each piece that a gap between the covered stretches cuts out: whose it is, its start and its end."""
    gap_start, gap_end = np.append(0, covered[1]), np.append(covered[0], np.iinfo(np.int64).max)
    firsts = np.searchsorted(gap_end, start, "right")
    which, nth = spread((np.searchsorted(gap_start, end) - firsts).clip(0))
    gaps = firsts[which] + nth
    return which, np.maximum(start[which], gap_start[gaps]), np.minimum(end[which], gap_end[gaps])


def _undeleted(start: Integers, end: Integers, *deleted: Integers) -> Integers:
    def deleted_before(positions: Integers) -> Integers:
        at = np.searchsorted(deleted[0], positions) - 1
        beyond = (lookup(deleted[1], at) - positions).clip(0)
        return np.asarray(lookup(np.cumsum(deleted[1] - deleted[0]), at) - beyond)

    return np.asarray(end - deleted_before(end) - start + deleted_before(start))
