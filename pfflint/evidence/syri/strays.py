"""Judge whether a SyRI file is the one that a sample's ranges were made from.

msyd cuts each range on the reference out of one SYNAL. A range that lies in none is a stray. A few strays are
the callset's own faults. If over half of a sequence's ranges are strays, SyRI's file may have another name
for that sequence. If a tenth of all ranges are strays that no other name explains, it is another run's file.
"""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pfflint.arrays import Flags, Integers, changes, run_bounds, take, zipped
from pfflint.evidence.syri.axis import (
    Pairs,
    SampleRanges,
    contains,
    lie_in_a_synal,
    sequence_of,
    within_sequence,
)
from pfflint.genomes.synteny import SyriComparison

_FEWEST_STRAYS_OF_A_SEQUENCE = 3
_PROBES = 8


class SequencePair(NamedTuple):
    """The numbers of a reference's sequence, and of the sample's sequence that is aligned to it."""

    on_reference: int
    in_sample: int


def judge_strays(source: str, ranges: SampleRanges, synals: Pairs, names: list[str]) -> SyriComparison:
    """Count the strays, and say what they show. The result has no figures of synteny yet."""
    judged = take(ranges, ranges.is_trusted)
    is_stray = ~lie_in_a_synal(judged.pairs, synals)
    comparison = SyriComparison(source, judged=len(is_stray), strays=int(is_stray.sum()))
    if not comparison.strays:
        return comparison

    fitting = set(_list_sequence_pairs(take(judged.pairs, ~is_stray)))
    is_renamed = np.zeros(len(is_stray), np.bool_)
    is_unfit = np.zeros(len(is_stray), np.bool_)
    other_names: dict[str, str] = {}
    unfit: set[str] = set()
    skipped: set[str] = set()
    for in_callset, members in _group_where_most_stray(judged.pairs, is_stray):
        strays = members[is_stray[members]]
        in_syri = _find_other_names(take(judged.pairs, strays), synals, fitting | {in_callset})
        if in_syri:
            is_renamed[members] = True
            for sequence_here, sequence_in_syri in zip(in_callset, in_syri, strict=True):
                if sequence_here != sequence_in_syri:
                    other_names[names[sequence_here]] = names[sequence_in_syri]
            skipped |= {names[in_callset.on_reference], names[in_syri.on_reference]}
        elif len(strays) >= _FEWEST_STRAYS_OF_A_SEQUENCE:
            is_unfit[members] = True
            unfit.add(names[in_callset.on_reference])

    unexplained = is_stray & ~is_renamed
    is_other_run = bool(10 * unexplained.sum() >= len(is_stray))
    # A finding points to a range that shows the gravest fault.
    if is_other_run or not (unfit or skipped):
        shown = unexplained
    elif unfit:
        shown = is_stray & is_unfit
    else:
        shown = is_stray & is_renamed
    return comparison._replace(
        first_stray=min(zipped(judged.line[shown], judged.slot[shown])),
        is_other_run=is_other_run,
        unfit_sequences=sorted(unfit),
        other_names=other_names,
        skipped_sequences=sorted(skipped | unfit),
    )


def _list_sequence_pairs(pairs: Pairs) -> list[SequencePair]:
    numbers = zipped(sequence_of(pairs.ref_start), sequence_of(pairs.sample_start))
    return [SequencePair(*pair) for pair in numbers]


def _group_where_most_stray(pairs: Pairs, is_stray: Flags) -> Iterator[tuple[SequencePair, Integers]]:
    """Yield each pair of sequences on which over half of the ranges are strays, with all its ranges."""
    on_reference = sequence_of(pairs.ref_start)
    in_sample = sequence_of(pairs.sample_start)
    order = np.lexsort((in_sample, on_reference))
    for first, stop in run_bounds(changes(on_reference[order], in_sample[order])):
        members = order[first:stop]
        if 2 * is_stray[members].sum() > len(members):
            yield SequencePair(on_reference.item(members[0]), in_sample.item(members[0])), members


def _find_other_names(strays: Pairs, synals: Pairs, taken: set[SequencePair]) -> SequencePair | None:
    """Find the pair of sequences in SyRI's file whose alignments hold these strays, if names are ignored.

    Up to eight strays, spread along the sequence, are tried. The long alignments of another chromosome may
    hold them by chance, but only the right ones start or end just where the strays do. So of the pairs that
    hold over half, the one with the most such ends wins. Without any such end, exactly one must hold all.
    A pair that is `taken` holds ranges under its own names, and is left out.
    """
    probes = np.unique(np.linspace(0, len(strays.ref_start) - 1, _PROBES).astype(np.int64))
    nameless_synals = Pairs(*map(within_sequence, synals))
    nameless_strays = Pairs(*map(within_sequence, strays))
    hits = Counter[SequencePair]()
    for index in probes.tolist():
        holding = take(synals, contains(nameless_synals, take(nameless_strays, [index])))
        hits.update(set(_list_sequence_pairs(holding)) - taken)
    same_ends = Counter(_list_sequence_pairs(take(synals, _share_an_end(nameless_synals, nameless_strays))))
    candidates = [pair for pair, count in hits.items() if 2 * count > len(probes) and same_ends[pair]]
    if candidates:
        return max(candidates, key=same_ends.__getitem__)
    candidates = [pair for pair, count in hits.items() if count == len(probes)]
    return candidates[0] if len(candidates) == 1 else None


def _share_an_end(synals: Pairs, ranges: Pairs) -> Flags:
    """Say for each alignment whether some range starts or ends with the same pair of bases."""
    starts = set(zipped(ranges.ref_start, ranges.sample_start))
    ends = set(zipped(ranges.ref_end, ranges.sample_end))
    same_start = [start in starts for start in zipped(synals.ref_start, synals.sample_start)]
    same_end = [end in ends for end in zipped(synals.ref_end, synals.sample_end)]
    return np.array(same_start, np.bool_) | np.array(same_end, np.bool_)
