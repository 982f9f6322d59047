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
from .edits import fix_by_removal, is_sound
from .polishing import may_be_polished, nearly_fits
from .remedies import CHECK_THE_GENOMES, NEARLY_FITS, Remedy
from .shifted_rows import blame_start_and_end

_ROWS_PER_TASK = 50
_NEEDS_SNPS = (
    "--fix needs the SNP lines of SyRI's file to rebuild this range, but this sample's file has none. Run "
    "SyRI again without --nosnp, and name its unfiltered output in the sample sheet."
)
_FROM_A_DUPLICATE = "msyd 0.30 can take the CIGAR from a duplicate elsewhere in the sample."
_NO_OTHER = (
    "If they are, leave this range out of any analysis, because SyRI's file has no other alignment for it "
    "that the genomes confirm."
)


class _Address(NamedTuple):
    """Where a range is written."""

    line: int
    slot: int


class _FalseRange(NamedTuple):
    """A range on the reference that the genomes contradict."""

    sample: Organism
    written: Locus
    target: Locus
    has_true_neighbours: bool
    """Whether the genomes confirm the sample's ranges before and after it."""
    previous: _Address | None
    """The sample's range before it, on the same sequence."""


def find_rebuilds(callset: Callset, lines: Integers, slots: Integers) -> list[Remedy | None]:
    """Find a remedy for each of these false ranges. None where the sample's SyRI file is of no use."""
    if not len(lines):
        return []
    syri = callset.shared(SyriFiles)
    addresses = [_Address(*address) for address in zipped(lines, slots)]
    samples = {sample for sample in callset.header.columns if _may_be_rebuilt(callset, sample)}
    false_ranges = {
        address: false_range
        for address, false_range in _look_up(callset, set(addresses), samples)
        if not _may_hold_other_samples(callset, false_range.target.sequence)
    }
    with_snps = {sample for sample in samples if syri.has_snps(sample)}
    rebuildable = {}
    without_snps = {}
    for address, false_range in false_ranges.items():
        if false_range.sample in with_snps:
            rebuildable[address] = false_range
        else:
            without_snps[address] = false_range
    remedies = _rebuild(callset, rebuildable) | _take_out(callset, without_snps)
    return [remedies.get(address) for address in addresses]


def _may_be_rebuilt(callset: Callset, sample: Organism) -> bool:
    """Say whether the sample's genome, its column and its SyRI files are all beyond doubt."""
    index = callset.header.index_of(sample)
    if any(organism == index for organism, _ in callset.file.genome_problems.mismatches):
        return False
    if has_doubtful_label(callset.header, sample) or _shares_a_syri_file(callset, sample):
        return False
    return callset.shared(SyriFiles).fit(sample)


def _shares_a_syri_file(callset: Callset, sample: Organism) -> bool:
    """Say whether the sheet names one of its files for another sample too, as after copying a line."""
    paths_of = callset.file.settings.syri
    sample_paths = set(map(realpath, paths_of.get(sample.name, ())))
    other_paths = (path for name, paths in paths_of.items() if name != sample.name for path in paths)
    return any(realpath(path) in sample_paths for path in other_paths)


def _may_hold_other_samples(callset: Callset, chromosome: str) -> bool:
    """Say whether msyd would write as many cells here as the header has samples, but those of others."""
    syri = callset.shared(SyriFiles)
    with_synteny = {name for name in callset.file.settings.syri if syri.has_synteny(name, chromosome)}
    in_header = {sample.name for sample in callset.header.columns}
    return len(with_synteny) == len(in_header) and with_synteny != in_header


def _look_up(
    callset: Callset, addresses: set[_Address], samples: set[Organism]
) -> Iterator[tuple[_Address, _FalseRange]]:
    """Read what is needed of those ranges from the callset's columns, without parsing their rows."""
    lines = [address.line for address in addresses]
    for group in callset.ranges():
        ranges = group.take(group.is_on_reference & group.is_item)
        is_confirmed = ranges.evidence == "confirmed"
        is_first = changes(ranges.track_index)
        follows_true = np.roll(is_confirmed, 1) & ~is_first
        precedes_true = np.roll(is_confirmed & ~is_first, -1)
        rows = ranges.row
        for index in np.flatnonzero(np.isin(ranges.line_number, lines)).tolist():
            address = _Address(ranges.line_number.item(index), ranges.slot.item(index))
            sample = callset.header.organisms[ranges.organism_index[index]]
            if address not in addresses or sample not in samples:
                continue
            written = Locus(ranges.sequence[index], ranges.start.item(index), ranges.end.item(index))
            chromosome = callset.tracks[rows.reference_track[index]].sequence
            target = Locus(chromosome, rows.reference_start.item(index), rows.reference_end.item(index))
            has_true_neighbours = follows_true[index] and precedes_true[index]
            previous = None
            if not is_first[index]:
                previous = _Address(ranges.line_number.item(index - 1), ranges.slot.item(index - 1))
            yield address, _FalseRange(sample, written, target, has_true_neighbours, previous)


def _rebuild(callset: Callset, false_ranges: dict[_Address, _FalseRange]) -> dict[_Address, Remedy]:
    """Rebuild the ranges, and let the workers hold the results against the genomes."""
    addresses_of = defaultdict[Organism, list[_Address]](list)
    pairs_of = defaultdict[Organism, list[tuple[Locus, Locus]]](list)
    for address, false_range in false_ranges.items():
        addresses_of[false_range.sample].append(address)
        pairs_of[false_range.sample].append((false_range.written, false_range.target))
    by_line = defaultdict[int, dict[int, RebuiltRange | None]](dict)
    for sample, results in callset.shared(SyriFiles).rebuild(pairs_of).items():
        for address, rebuilt in zip(addresses_of[sample], results, strict=True):
            by_line[address.line][address.slot] = rebuilt

    numbers = sorted(by_line)
    tasks = (
        [(line, by_line[line.number]) for line in callset.lines(numbers[first : first + _ROWS_PER_TASK])]
        for first in range(0, len(numbers), _ROWS_PER_TASK)
    )
    remedies: dict[_Address, Remedy] = {}
    for remedies_of_task in callset.map(_confirm, tasks):
        remedies |= remedies_of_task

    # A wrong CIGAR of another length also shifts the next range, even if that one's CIGAR is right.
    for address in sorted(remedies):
        previous = false_ranges[address].previous
        if remedies[address].fix and previous in remedies and remedies[previous].is_other_alignment:
            remedies[address] = remedies[address]._replace(is_other_alignment=True)
    return remedies


def _confirm(file: File, rows: list[tuple[Line, dict[int, RebuiltRange | None]]]) -> dict[_Address, Remedy]:
    """Put the rebuilt ranges into their rows, and offer those that the genomes confirm there."""
    written = Batch(file, [line for line, _ in rows])
    edits: dict[_Address, list[Edit]] = {}
    new_lines = []
    for line, by_slot in rows:
        for slot, rebuilt in by_slot.items():
            old = written.row(line.number).range_at(slot)
            edits[_Address(line.number, slot)] = _overwrite(old, rebuilt) if rebuilt else []
        edits_of_line = (edit for slot in by_slot for edit in edits[_Address(line.number, slot)])
        new_lines.append(Line(line.number, apply_edits(line.text, edits_of_line)))
    edited = Batch(file, new_lines)

    shifted_rows = {
        line.number: _check_for_shift(written.row(line.number), by_slot) for line, by_slot in rows
    }
    remedies = {}
    for address, edits_of_range in edits.items():
        old = written.row(address.line).range_at(address.slot)
        new = edited.row(address.line).range_at(address.slot)
        if about_the_row := shifted_rows[address.line]:
            remedies[address] = about_the_row
        elif new.evidence == "confirmed":
            remedies[address] = _offer(old, new, edits_of_range)
        else:
            remedies[address] = _explain_failure(old)
    return remedies


def _check_for_shift(row: Row, by_slot: dict[int, RebuiltRange | None]) -> Remedy | None:
    """Advise on the row if it is its START and END that are wrong.

    They are not if its cells start where SyRI's file puts them, whatever a tandem copy may suggest.
    """
    shifts = [
        abs(rebuilt.locus.start - row.range_at(slot).start) for slot, rebuilt in by_slot.items() if rebuilt
    ]
    return blame_start_and_end(row, max(shifts)) if any(shifts) else None


def _overwrite(member: Range, rebuilt: RebuiltRange) -> list[Edit]:
    """Write the rebuilt range over the old one. Empty unless that has a CIGAR which fits its row."""
    if len(member.alignments) != 1 or not is_sound(member.row, [member]):
        return []
    (alignment,) = member.alignments
    if not alignment.target or alignment.target_length != alignment.target.length:
        return []
    first, last = member.row.file.convention.from_interval(Interval(rebuilt.locus.start, rebuilt.locus.end))
    return [
        Edit(member.start_span, str(first)),
        Edit(member.end_span, str(last)),
        Edit(alignment.cigar_span, rebuilt.cigar),
    ]


def _offer(old: Range, new: Range, edits: list[Edit]) -> Remedy:
    has_other_cigar = old.alignments[0].cigar != new.alignments[0].cigar
    is_other_alignment = has_other_cigar and old.row.header.layout.is_from_msyd_030
    help = sentences(
        _FROM_A_DUPLICATE if is_other_alignment else "",
        f"SyRI's file aligns {new} of {short(new.organism.name)} to this row's range on the reference, and "
        "the genomes confirm that alignment.",
        "Write that range and its CIGAR in this cell.",
    )
    fix = Fix("Rebuild the range from SyRI's file", edits, effect=("rebuilt", new.length))
    return Remedy(help, fix, is_other_alignment)


def _explain_failure(member: Range) -> Remedy:
    if not member.has_bases or not member.alignments:
        return Remedy()
    if nearly_fits(member.alignments[0]):
        return Remedy(NEARLY_FITS)
    return Remedy(f"{CHECK_THE_GENOMES} {_NO_OTHER}")


def _take_out(callset: Callset, false_ranges: dict[_Address, _FalseRange]) -> dict[_Address, Remedy]:
    """Offer to remove the ranges that are plainly false. Without SNP lines, none can be rebuilt."""
    remedies = {}
    lost_by_line = defaultdict[int, list[int]](list)
    blame_by_line: dict[int, Remedy | None] = {}
    for address, false_range in sorted(false_ranges.items(), key=lambda pair: pair[0]):
        member = callset.row(address.line).range_at(address.slot)
        if not member.has_bases or not member.alignments:
            continue
        if address.line not in blame_by_line:
            blame_by_line[address.line] = blame_start_and_end(member.row, expected_shift=0)
        if about_the_row := blame_by_line[address.line]:
            remedies[address] = about_the_row
            continue
        (alignment,) = member.alignments
        advice = NEARLY_FITS if nearly_fits(alignment) else CHECK_THE_GENOMES
        remedies[address] = Remedy(f"{advice} {_NEEDS_SNPS}")
        may_go = false_range.has_true_neighbours and not may_be_polished(alignment)
        if may_go and callset.header.layout.has_one_item_per_cell and is_sound(member.row, member.row.ranges):
            lost_by_line[address.line].append(address.slot)

    for line, slots in lost_by_line.items():
        fix = _make_removal(callset, line, slots)
        help = f"{_NEEDS_SNPS} Until then, leave the range out of any analysis."
        remedies |= {_Address(line, slot): Remedy(help, fix) for slot in slots}
    return remedies


def _make_removal(callset: Callset, line: int, slots: list[int]) -> Fix:
    """Empty the cells. A row that has none left goes, and a core row becomes a MERASYN."""
    row = callset.row(line)
    lost = [row.range_at(slot) for slot in slots]
    edits = [Edit(row.cell(member.organism).field.span(), ".") for member in lost]
    if len(lost) == row.item_count:
        edits = [Edit(row.line.span(), None)]
    elif row.type == "CORESYN" and row.annotation:
        edits.append(Edit(row.annotation.span, _find_free_ids(callset, row).as_merasyn(row.annotation.text)))
    bases = sum(member.length for member in lost)
    return fix_by_removal(edits, bases)


def _find_free_ids(callset: Callset, row: Row) -> FreeIds:
    """Return the IDs that are free on the row's chromosome, which all its removals draw from."""
    by_chromosome = callset.shared(_make_id_store)
    if row.chromosome not in by_chromosome:
        rows = callset.rows
        index = callset.chromosomes.index(row.chromosome or "")
        annotations = (
            callset.row(line).annotation for line in rows.line_number[rows.chromosome_index == index]
        )
        by_chromosome[row.chromosome] = FreeIds(annotation.text for annotation in annotations if annotation)
    return by_chromosome[row.chromosome]


def _make_id_store(callset: Callset) -> dict[str | None, FreeIds]:
    """Make the store of `_find_free_ids`, which `callset.shared` keeps for one check."""
    return {}
