"""How many ranges must fail before a genome is blamed for them, and which cause is then given."""

import re

import pytest

from pfflint import lint_path
from tests.helpers import PSF, random_bases, reverse_complement
from tests.populations import Population


def rows(count, sequence="c", cigar=",200="):
    """Write rows of 200 bases, in which A has the coordinates of the reference."""
    text = ""
    for first in range(1, 200 * count, 200):
        last = first + 199
        text += f"{sequence}⇥{first}⇥{last}⇥MERASYN{first}⇥ref⇥.⇥.⇥.⇥{sequence}:{first}-{last}{cigar}⇥.\n"
    return text


def find_mismatches(folder, text, **sequences_by_organism):
    genomes = {}
    for name, sequences in sequences_by_organism.items():
        fasta = "".join(f">{title}\n{bases}\n" for title, bases in sequences.items())
        genomes[name] = folder.write(f"{name}.fa", fasta)
    return lint_path(folder.write("calls.psf", text), genomes=genomes, select=["genome-mismatch"]).diagnostics


def causes_of_mismatches(folder, text, reference, sample):
    return [finding.cause for finding in find_mismatches(folder, PSF + text, ref=reference, A=sample)]


REFERENCE = random_bases(2000, "reference")
FOREIGN = random_bases(2000, "foreign")
OTHER = random_bases(2000, "other")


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


def test_ranges_on_a_sequence_that_the_genome_lacks_do_not_add_to_the_false_ones(folder):
    text = rows(2, "c") + rows(2, "d")
    assert causes_of_mismatches(folder, text, dict.fromkeys("cd", REFERENCE), {"c": FOREIGN}) == []


@pytest.mark.parametrize(
    ("cigar", "sample", "is_blamed"),
    [
        (",200=", {"c": FOREIGN, "d": FOREIGN}, True),
        ("", {"c": FOREIGN, "d": reverse_complement(OTHER)}, True),
        ("", {"c": FOREIGN, "d": FOREIGN}, False),
        (",200=", {"d": FOREIGN}, False),
    ],
    ids=["a false CIGAR", "fits the other strand", "only unlike", "the large one is only missing"],
)
def test_beside_a_large_sequence_that_fails_a_small_one_needs_some_proof(folder, cigar, sample, is_blamed):
    """`d` has one range, and the five on `e` fit."""
    text = PSF + rows(9, "c", cigar) + rows(1, "d", cigar) + rows(5, "e", cigar)
    third = random_bases(2000, "third")
    reference = {"c": REFERENCE, "d": OTHER, "e": third}
    findings = find_mismatches(folder, text, ref=reference, A=sample | {"e": third})
    assert any(re.search(r" on (c and )?d\b", finding.message) for finding in findings) == is_blamed


@pytest.mark.parametrize(("failing", "blamed"), [("AB", ["A", "B"]), ("ABC", ["ref"])])
def test_the_reference_is_blamed_only_if_every_column_fails(folder, failing, blamed):
    people = Population(folder, "ABC")
    text = people.callset("ABC")
    genomes = {name: {"c": FOREIGN if name in failing else bases} for name, bases in people.bases.items()}
    assert [finding.organism for finding in find_mismatches(folder, text, **genomes)] == blamed


def test_the_reference_is_not_blamed_if_each_column_has_an_explanation_of_its_own(folder):
    people = Population(folder, "AB")
    renamed = {name: {"c": FOREIGN, "d": people.bases[name]} for name in "AB"}
    findings = find_mismatches(folder, people.callset("AB"), ref={"c": people.bases["ref"]}, **renamed)
    assert [finding.cause for finding in findings] == ["renamed-sequence"] * 2


def test_the_reference_is_not_blamed_if_the_columns_fail_on_different_sequences(folder):
    text = PSF + re.sub(r"(⇥[^⇥]+)⇥\.\n", r"\1\1\n", rows(4, "c") + rows(4, "d"))
    reference = {"c": REFERENCE, "d": OTHER}
    findings = find_mismatches(
        folder, text, ref=reference, A=reference | {"c": FOREIGN}, B=reference | {"d": FOREIGN}
    )
    assert "ref" not in [finding.organism for finding in findings]
    assert len(findings) == 2


def test_a_genome_that_is_shifted_by_over_200_kb_has_another_start(folder):
    rotated = random_bases(200_001, "rest of the circle") + REFERENCE
    assert causes_of_mismatches(folder, rows(4), {"c": REFERENCE}, {"c": rotated}) == ["other-start"]


def test_one_range_that_fits_far_away_does_not_show_another_start(folder):
    with_a_copy = random_bases(210_000, "rest of the circle") + REFERENCE[:200] + FOREIGN
    assert causes_of_mismatches(folder, rows(4), {"c": REFERENCE}, {"c": with_a_copy}) == [None]


@pytest.mark.parametrize(("nearby", "cause"), [(1, None), (2, "other-assembly")])
def test_another_version_is_suspected_if_half_of_the_ranges_occur_nearby(folder, nearby, cause):
    sample = FOREIGN[:30] + REFERENCE[: 200 * nearby] + FOREIGN[30:]
    assert causes_of_mismatches(folder, rows(4), {"c": REFERENCE}, {"c": sample}) == [cause]


def test_a_simple_repeat_nearby_does_not_suggest_another_version(folder):
    repeat = "AT" * 20
    reference = "".join(repeat + REFERENCE[start : start + 160] for start in range(0, 640, 160))
    assert causes_of_mismatches(folder, rows(4), {"c": reference}, {"c": FOREIGN + repeat}) == [None]
