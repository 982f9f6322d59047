"""The help and the fix for a false range on the reference, from the alignment in SyRI's file."""

from collections import defaultdict
from collections.abc import Iterator
from os.path import realpath
from typing import NamedTuple

import numpy as np

from pfflint import (
    Batch,
    Callset,
    Edit,
    File,
    Fix,
    FreeIds,
    Interval,
    Line,
    Locus,
    Organism,
    Range,
    RebuiltRange,
    Row,
    SyriFiles,
)
from pfflint.arrays import Integers, changes, zipped
from pfflint.wording import sentences, short

from .._edits import apply_edits
from ..causes import has_doubtful_label
from .edits import is_sound
from .remedies import CHECK_THE_GENOMES, NEARLY_FITS, Remedy
from .search import may_be_polished, nearly_fits

_ROWS_PER_TASK = 50
_NEEDS_SNPS = (
    "--fix can rebuild a false range from SyRI's file, but this sample's has no SNP lines. Run SyRI again "
    "without --nosnp, and name its whole output in the sheet."
)
_NO_OTHER = "SyRI's file gives no other alignment that they confirm, so leave this range out of any analysis."


class _Place(NamedTuple):
    """Where a range is written."""

    line: int
    slot: int


class _FalseRange(NamedTuple):
    sample: Organism
    written: Locus
    target: Locus
    has_true_neighbours: bool
    """Whether the genomes confirm the sample's ranges before and after it."""
    previous: _Place | None
    """The sample's range before it, on the same sequence."""


def find_rebuilds(callset: Callset, lines: Integers, slots: Integers) -> list[Remedy | None]:
    """Find a remedy for each of these false ranges. None where the sample's SyRI file is of no use."""
    if not len(lines):
        return []
    syri = callset.shared(SyriFiles)
    places = [_Place(*place) for place in zipped(lines, slots)]
    samples = {sample for sample in callset.header.columns if _may_be_rebuilt(callset, sample)}
    false_ranges = {
        place: false_range
        for place, false_range in _look_up(callset, set(places), samples)
        if not _may_hold_other_samples(callset, false_range.target.sequence)
    }
    with_snps = {sample for sample in samples if syri.list_snps(sample)}
    remedies = _rebuild(
        callset, {place: own for place, own in false_ranges.items() if own.sample in with_snps}
    )
    remedies |= _take_out(
        callset, {place: own for place, own in false_ranges.items() if place not in remedies}
    )
    return [remedies.get(place) for place in places]


def _may_be_rebuilt(callset: Callset, sample: Organism) -> bool:
    index = callset.header.index_of(sample)
    if any(organism == index for organism, _ in callset.file.genome_problems.mismatches):
        return False
    if has_doubtful_label(callset.header, sample) or _shares_a_syri_file(callset, sample):
        return False
    return callset.shared(SyriFiles).fit(sample)


def _shares_a_syri_file(callset: Callset, sample: Organism) -> bool:
    """Say whether the sheet names one of its files for another sample too, as after copying a line."""
    paths_of = callset.file.settings.syri
    own = set(map(realpath, paths_of.get(sample.name, ())))
    others = (path for name, paths in paths_of.items() if name != sample.name for path in paths)
    return any(realpath(path) in own for path in others)


def _may_hold_other_samples(callset: Callset, chromosome: str) -> bool:
    """Say whether msyd would write as many cells here as the header has samples, but those of others."""
    syri = callset.shared(SyriFiles)
    with_synteny = {name for name in callset.file.settings.syri if syri.has_synteny(name, chromosome)}
    in_header = {sample.name for sample in callset.header.columns}
    return len(with_synteny) == len(in_header) and with_synteny != in_header


def _look_up(
    callset: Callset, places: set[_Place], samples: set[Organism]
) -> Iterator[tuple[_Place, _FalseRange]]:
    """Read what is needed of those ranges from the callset's columns, without parsing their rows."""
    lines = [place.line for place in places]
    for group in callset.ranges():
        ranges = group.take(group.is_on_reference & group.is_item)
        is_confirmed = ranges.evidence == "confirmed"
        is_first = changes(ranges.track_index)
        follows_true = np.roll(is_confirmed, 1) & ~is_first
        precedes_true = np.roll(is_confirmed & ~is_first, -1)
        rows = ranges.row
        for index in np.flatnonzero(np.isin(ranges.line_number, lines)).tolist():
            place = _Place(ranges.line_number.item(index), ranges.slot.item(index))
            sample = callset.header.organisms[ranges.organism_index[index]]
            if place not in places or sample not in samples:
                continue
            written = Locus(ranges.sequence[index], ranges.start.item(index), ranges.end.item(index))
            chromosome = callset.tracks[rows.reference_track[index]].sequence
            target = Locus(chromosome, rows.reference_start.item(index), rows.reference_end.item(index))
            has_true_neighbours = follows_true[index] and precedes_true[index]
            previous = _Place(ranges.line_number.item(index - 1), ranges.slot.item(index - 1))
            yield (
                place,
                _FalseRange(
                    sample, written, target, has_true_neighbours, None if is_first[index] else previous
                ),
            )


def _rebuild(callset: Callset, false_ranges: dict[_Place, _FalseRange]) -> dict[_Place, Remedy]:
    """Rebuild the ranges, and let the workers hold the results against the genomes."""
    places_of = defaultdict[Organism, list[_Place]](list)
    pairs_of = defaultdict[Organism, list[tuple[Locus, Locus]]](list)
    for place, false_range in false_ranges.items():
        places_of[false_range.sample].append(place)
        pairs_of[false_range.sample].append((false_range.written, false_range.target))
    by_line = defaultdict[int, dict[int, RebuiltRange | None]](dict)
    for sample, results in callset.shared(SyriFiles).rebuild(pairs_of).items():
        for place, rebuilt in zip(places_of[sample], results, strict=True):
            by_line[place.line][place.slot] = rebuilt

    numbers = sorted(by_line)
    tasks = (
        [(line, by_line[line.number]) for line in callset.lines(numbers[first : first + _ROWS_PER_TASK])]
        for first in range(0, len(numbers), _ROWS_PER_TASK)
    )
    remedies = {place: remedy for found in callset.map(_confirm, tasks) for place, remedy in found.items()}

    # A wrong CIGAR of another length also shifts the next range, even if that one's CIGAR is right.
    for place in sorted(remedies):
        previous = false_ranges[place].previous
        if remedies[place].fix and previous in remedies and remedies[previous].is_other_alignment:
            remedies[place] = remedies[place]._replace(is_other_alignment=True)
    return remedies


def _confirm(file: File, rows: list[tuple[Line, dict[int, RebuiltRange | None]]]) -> dict[_Place, Remedy]:
    """Put the rebuilt ranges into their rows, and offer those that the genomes confirm there."""
    written = Batch(file, [line for line, _ in rows])
    edits: dict[_Place, list[Edit]] = {}
    new_lines = []
    for line, by_slot in rows:
        for slot, rebuilt in by_slot.items():
            old = written.row(line.number).range_at(slot)
            edits[_Place(line.number, slot)] = _edits_for(old, rebuilt) if rebuilt else []
        own_edits = (edit for slot in by_slot for edit in edits[_Place(line.number, slot)])
        new_lines.append(Line(line.number, apply_edits(line.text, own_edits)))
    edited = Batch(file, new_lines)

    remedies = {}
    for place, own in edits.items():
        old = written.row(place.line).range_at(place.slot)
        new = edited.row(place.line).range_at(place.slot)
        remedies[place] = _offer(old, new, own) if new.evidence == "confirmed" else _explain_failure(old)
    return remedies


def _edits_for(range: Range, rebuilt: RebuiltRange) -> list[Edit]:
    """Write the rebuilt range over the old one. Empty unless that has a CIGAR which fits its row."""
    if len(range.alignments) != 1 or not is_sound(range.row, [range]):
        return []
    (alignment,) = range.alignments
    if not alignment.target or alignment.target_length != alignment.target.length:
        return []
    first, last = range.row.file.convention.from_interval(Interval(rebuilt.locus.start, rebuilt.locus.end))
    return [
        Edit(range.start_span, str(first)),
        Edit(range.end_span, str(last)),
        Edit(alignment.cigar_span, rebuilt.cigar),
    ]


def _offer(old: Range, new: Range, edits: list[Edit]) -> Remedy:
    has_other_cigar = old.alignments[0].cigar != new.alignments[0].cigar
    is_other_alignment = has_other_cigar and old.row.header.layout.is_from_msyd_030
    help = sentences(
        "msyd 0.30 can take the CIGAR from a duplicate elsewhere in the sample."
        if is_other_alignment
        else "",
        f"SyRI's file aligns {new} of {short(new.organism.name)} to this row, and the genomes confirm that.",
        "Write that range and its CIGAR in this cell.",
    )
    fix = Fix("Rebuild the range from SyRI's file", edits, effect=("rebuilt", new.length))
    return Remedy(help, fix, is_other_alignment)


def _explain_failure(range: Range) -> Remedy:
    if not range.has_bases or not range.alignments:
        return Remedy()
    if nearly_fits(range.alignments[0]):
        return Remedy(NEARLY_FITS)
    return Remedy(f"{CHECK_THE_GENOMES} {_NO_OTHER}")


def _take_out(callset: Callset, false_ranges: dict[_Place, _FalseRange]) -> dict[_Place, Remedy]:
    """Without SNP lines, nothing can be rebuilt. A range that is plainly false can only go."""
    remedies = {}
    lost_by_line = defaultdict[int, list[int]](list)
    for place, false_range in sorted(false_ranges.items(), key=lambda pair: pair[0]):
        range = callset.row(place.line).range_at(place.slot)
        if not range.has_bases or not range.alignments:
            continue
        (alignment,) = range.alignments
        advice = NEARLY_FITS if nearly_fits(alignment) else CHECK_THE_GENOMES
        remedies[place] = Remedy(f"{advice} {_NEEDS_SNPS}")
        may_go = false_range.has_true_neighbours and not may_be_polished(alignment)
        if may_go and callset.header.layout.has_one_item_per_cell and is_sound(range.row, range.row.ranges):
            lost_by_line[place.line].append(place.slot)

    for line, slots in lost_by_line.items():
        fix = _removal(callset, line, slots)
        help = f"{_NEEDS_SNPS} Until then, leave the range out of any analysis."
        remedies |= {_Place(line, slot): Remedy(help, fix) for slot in slots}
    return remedies


def _removal(callset: Callset, line: int, slots: list[int]) -> Fix:
    """Empty the cells. A row that has none left goes, and a core row becomes a MERASYN."""
    row = callset.row(line)
    lost = [row.range_at(slot) for slot in slots]
    edits = [Edit(row.cell(range.organism).field.span(), ".") for range in lost]
    if len(lost) == row.item_count:
        edits = [Edit(row.line.span(), None)]
    elif row.type == "CORESYN" and row.annotation:
        edits.append(Edit(row.annotation.span, _free_ids(callset, row).as_merasyn(row.annotation.text)))
    bases = sum(range.length for range in lost)
    return Fix("Take the false ranges out", edits, safe=False, effect=("taken out", bases))


def _free_ids(callset: Callset, row: Row) -> FreeIds:
    by_chromosome = callset.shared(_ids_by_chromosome)
    if row.chromosome not in by_chromosome:
        rows = callset.rows
        index = callset.chromosomes.index(row.chromosome or "")
        annotations = (
            callset.row(line).annotation for line in rows.line_number[rows.chromosome_index == index]
        )
        by_chromosome[row.chromosome] = FreeIds(annotation.text for annotation in annotations if annotation)
    return by_chromosome[row.chromosome]


def _ids_by_chromosome(callset: Callset) -> dict[str | None, FreeIds]:
    return {}
