"""Report the sequences of the reference that the callset says little or nothing about."""

from collections.abc import Iterator

import numpy as np

from pfflint import Callset, File, Finding, Genome, PfflintError, rule
from pfflint.arrays import Integers, Numbering
from pfflint.intervals import Intervals, merge
from pfflint.wording import short

# A sequence is large if it is at least this much of the reference.
_SMALLEST_SHARE = 0.01


def _has_reference_genome(file: File) -> bool:
    return bool(file.header and file.layout.has_positions and file.header.reference in file.genomes)


@rule("PFF806", "warning", when=_has_reference_genome)
def sequence_uncovered(callset: Callset, *, min_coverage: float = 0.0) -> Iterator[Finding]:
    """The file has no row on a large sequence of the reference.

    msyd may have stopped halfway, or a filter may have removed the rows, so check the log of the run. A
    sequence counts as large if it is 1% or more of the reference. This rule applies to the `bed` and
    `psf` dialects, and needs the reference's genome.

    Set the option `min-coverage` to report sequences that have too few rows as well. With 0.5, a large
    sequence is reported if its rows cover less than half of it. That can reveal the cause
    `dropped-rows` when you do not have SyRI's files.

    Given the genome of ref:
        >Chr1
        AACCGGTTAC
        >Chr2
        AACCGGTTAC

    Bad:
        #CHR⇥START⇥END⇥ANN⇥A
        Chr1⇥1⇥10⇥CORESYN1⇥Chr1:1-10,ref

    Good:
        #CHR⇥START⇥END⇥ANN⇥A
        Chr1⇥1⇥10⇥CORESYN1⇥Chr1:1-10,ref
        Chr2⇥1⇥10⇥CORESYN2⇥Chr2:1-10,ref
    """
    if not 0 <= min_coverage <= 1:
        raise PfflintError(f"min-coverage is a fraction from 0 to 1, not {min_coverage}")
    genome = callset.file.genomes[callset.header.organisms[0]]
    with_rows = _find_sequences(callset, genome, callset.rows.chromosome_index)
    with_unread_rows = _find_sequences(callset, genome, callset.unread_rows.chromosome_index)
    # A file without rows, or with names that the genome lacks, has a finding that says so.
    if not callset.file.is_complete or not with_rows or None in with_rows:
        return

    judged = [name for name in _list_large_sequences(genome) if name not in with_unread_rows]
    absent = [name for name in judged if name not in with_rows]
    sparse = {}
    if min_coverage:
        shares = _measure_coverage(callset, genome, [name for name in judged if name in with_rows])
        sparse = {name: share for name, share in shares.items() if share < min_coverage}
    if absent or sparse:
        yield _describe_uncovered(callset, absent, sparse)


def _find_name(genome: Genome, written: str) -> str | None:
    """Return the genome's name for a sequence of the callset, or None if the genome lacks it."""
    contig = genome.find(written)
    return contig.name if contig else None


def _find_sequences(callset: Callset, genome: Genome, chromosome_index: Integers) -> set[str | None]:
    """Look up the CHR of some rows in the genome."""
    indices = np.unique(chromosome_index).tolist()
    return {_find_name(genome, callset.chromosomes[index]) for index in indices if index >= 0}


def _list_large_sequences(genome: Genome) -> list[str]:
    lengths = {contig.name: contig.length for contig in map(genome.find, genome.names) if contig}
    fewest_bases = max(1.0, _SMALLEST_SHARE * sum(lengths.values()))
    return [name for name, length in lengths.items() if length >= fewest_bases]


def _measure_coverage(callset: Callset, genome: Genome, names: list[str]) -> dict[str, float]:
    """Return, for each of these sequences of the genome, the share of its bases that lie in any row."""
    rows = callset.rows.take(callset.rows.reference_track >= 0)
    numbers = Numbering[str | None]()
    sequence_of_track = numbers.of(_find_name(genome, track.sequence) for track in callset.tracks)
    sequence_of_row = sequence_of_track[rows.reference_track]
    shares = {}
    for name in names:
        is_on_sequence = sequence_of_row == numbers.number(name)
        covered = merge(Intervals(rows.reference_start[is_on_sequence], rows.reference_end[is_on_sequence]))
        length = genome.length(name)
        assert length
        shares[name] = int(covered.length.sum()) / length
    return shares


def _describe_uncovered(callset: Callset, absent: list[str], sparse: dict[str, float]) -> Finding:
    problems = []
    if absent:
        problems.append(f"the file has no row on {', '.join(map(short, absent))} of the reference")
    if sparse:
        # Rounded down, so that no share seems to reach the limit.
        percentages = (f"{int(1000 * share) / 10}% of {short(name)}" for name, share in sparse.items())
        problems.append(f"the rows cover only {', '.join(percentages)}")
    help = (
        "Check in msyd's log that the run finished, and check that no filter removed these rows. If the "
        "file is meant to hold only some sequences, pass --ignore sequence-uncovered."
    )
    return Finding(callset.header.line.span(), "; ".join(problems), help, once=" ".join([*absent, *sparse]))
