"""Sequences of the reference that the callset says little or nothing about."""

from collections import Counter
from collections.abc import Iterable, Iterator

import numpy as np

from pfflint import Callset, File, Finding, Genome, PfflintError, rule
from pfflint.arrays import Numbering
from pfflint.intervals import Intervals, merge
from pfflint.wording import short

_SMALLEST_SHARE = 0.01


def _has_reference(file: File) -> bool:
    return bool(file.header and file.layout.has_positions and file.header.reference in file.genomes)


@rule("PFF806", "warning", when=_has_reference)
def sequence_uncovered(callset: Callset, *, min_coverage: float = 0.0) -> Iterator[Finding]:
    """In `bed` and `psf`, a large sequence of the reference has no row.

    msyd may have died halfway. A sequence is large if it is 1% or more of the reference. With the
    option `min-coverage`, such as 0.5, one is also reported if its rows cover less than that fraction:
    `--realign` in msyd 0.30 loses the rows after a chromosome's last CORESYN.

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
    read, unread = (
        {genome.find(callset.chromosomes[at]) for at in np.unique(each.chromosome_index).tolist() if at >= 0}
        for each in (callset.rows, callset.unread_rows)
    )
    # A file without rows, or with names that the genome lacks, has a finding that says so.
    if not (callset.file.is_complete and read) or None in read:
        return
    contigs = list(filter(None, map(genome.find, genome.names)))
    smallest = max(1.0, _SMALLEST_SHARE * sum(each.length for each in contigs))
    large = [each for each in contigs if each.length >= smallest and each not in unread]
    covered = _covered_bases(callset, genome, large) if min_coverage else Counter()
    absent = [each.name for each in large if each not in read]
    shares = {each.name: covered[each] / each.length for each in large if each in read}
    sparse = {name: share for name, share in shares.items() if share < min_coverage}
    percentages = (f"{int(1000 * share) / 10}% of {short(name)}" for name, share in sparse.items())
    problems = [f"no row is on the reference's {', '.join(map(short, absent))}"] * bool(absent)
    problems += [f"the rows cover only {', '.join(percentages)}"] * bool(sparse)
    if problems:
        help = (
            "Check in msyd's log that the run ended, and that no filter removed these rows. "
            "If the file is meant to hold only some sequences, ignore this rule for it."
        )
        key = " ".join([*absent, *sparse])
        yield Finding(callset.header.line.span(), "; ".join(problems), help, once=key)


def _covered_bases(callset: Callset, genome: Genome, wanted: Iterable[object]) -> Counter[object]:
    """Count, for each wanted sequence of the reference, the bases that lie in any row."""
    rows = callset.rows.take(callset.rows.reference_track >= 0)
    contigs = Numbering[object]()
    contig_of_track = contigs.of(genome.find(track.sequence) for track in callset.tracks)
    contig_of_row = contig_of_track[rows.reference_track]
    covered = Counter[object]()
    for contig in wanted:
        is_on_contig = contig_of_row == contigs.number(contig)
        merged = merge(Intervals(rows.reference_start[is_on_contig], rows.reference_end[is_on_contig]))
        covered[contig] = int(merged.length.sum())
    return covered
