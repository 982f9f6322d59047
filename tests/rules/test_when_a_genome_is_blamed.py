"""How many ranges must fail before a genome is blamed for them, and which cause is then given."""

import random

import pytest

from pfflint import lint_path
from tests.helpers import PSF


def random_bases(size, seed):
    return "".join(random.Random(seed).choices("ACGT", k=size))


def rows(count, sequence="c", cigar=",200="):
    """Write rows of 200 bases, in which A has the coordinates of the reference."""
    text = ""
    for first in range(1, 200 * count, 200):
        last = first + 199
        text += f"{sequence}⇥{first}⇥{last}⇥MERASYN{first}⇥ref⇥.⇥.⇥.⇥{sequence}:{first}-{last}{cigar}⇥.\n"
    return text


def causes_of_mismatches(folder, text, reference, sample):
    genomes = {}
    for name, sequences in {"ref": reference, "A": sample}.items():
        fasta = "".join(f">{title}\n{bases}\n" for title, bases in sequences.items())
        genomes[name] = folder.write(f"{name}.fa", fasta)
    report = lint_path(folder.write("calls.psf", PSF + text), genomes=genomes, select=["genome-mismatch"])
    return [finding.cause for finding in report.diagnostics]


REFERENCE = random_bases(2000, "reference")
FOREIGN = random_bases(2000, "foreign")


@pytest.mark.parametrize(("sequences", "is_blamed"), [("cd", False), ("cde", True)])
def test_three_sequences_with_one_false_range_each_blame_the_genome(folder, sequences, is_blamed):
    text = "".join(rows(1, sequence) for sequence in sequences)
    causes = causes_of_mismatches(
        folder, text, dict.fromkeys(sequences, REFERENCE), dict.fromkeys(sequences, FOREIGN)
    )
    assert bool(causes) == is_blamed


@pytest.mark.parametrize(("count", "causes"), [(7, []), (8, ["other-assembly"])])
def test_without_cigars_it_takes_eight_ranges_that_are_only_shifted(folder, count, causes):
    shifted = FOREIGN[:30] + REFERENCE
    assert causes_of_mismatches(folder, rows(count, cigar=""), {"c": REFERENCE}, {"c": shifted}) == causes


@pytest.mark.parametrize(("length", "is_blamed"), [(200, False), (199, True)])
def test_a_genome_that_fits_as_far_as_it_goes_is_only_cut_off(folder, length, is_blamed):
    causes = causes_of_mismatches(folder, rows(5), {"c": REFERENCE}, {"c": REFERENCE[:length]})
    assert bool(causes) == is_blamed


@pytest.mark.parametrize(("fitting", "cause"), [(2, None), (3, "renamed-sequence")])
def test_another_sequence_is_named_only_if_over_half_of_the_ranges_fit_it(folder, fitting, cause):
    sample = {"c": FOREIGN, "d": REFERENCE[: 200 * fitting]}
    assert causes_of_mismatches(folder, rows(4), {"c": REFERENCE}, sample) == [cause]
