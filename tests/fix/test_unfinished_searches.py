"""A search that gave up proves nothing, so it never makes a move safe."""

import pytest

from pfflint import Interval, read_rows
from tests.gaps import HEAD, TAIL, region
from tests.helpers import PSF, PSF_ABC, UNSAFE, genome_flags, random_bases

RUN_OF_A = "A" * 100
WITH_C = "A" * 40 + "C" + "A" * 59
WITH_T = "A" * 40 + "T" + "A" * 59
CIGARS = ("40=1X59=", "100=")
MISPLACED = region(111, 111, 111, CIGARS)
MOVED = region(301, 301, 301, CIGARS)


def spacer(seed):
    """Return 200 bases without A, which differ for each seed."""
    return random_bases(200, seed, "CGT")


def callset_and_flags(folder, end_of_gap_in_c):
    """B's CIGAR is true of two places in A. C's is true of the first, and of both if C has a run of A."""
    gaps = {
        "ref": "N" * 900,
        "A": spacer(1) + WITH_C + spacer(2) + RUN_OF_A + spacer(3),
        "B": spacer(4) + WITH_T + spacer(5),
        "C": spacer(6) + WITH_C + spacer(7) + end_of_gap_in_c,
    }
    paths = {name: folder.write(f"{name}.fa", f">c\n{HEAD}{gap}{TAIL}\n") for name, gap in gaps.items()}
    cells = "⇥".join(f"c:{len(gaps[name]) + 101}-{len(gaps[name]) + 200},100=" for name in "ABC")
    first_core = "c⇥1⇥100⇥CORESYN1⇥ref⇥.⇥.⇥.⇥c:1-100,100=⇥c:1-100,100=⇥c:1-100,100=\n"
    last_core = f"c⇥1001⇥1100⇥CORESYN2⇥ref⇥.⇥.⇥.⇥{cells}\n"
    return PSF_ABC + first_core + MISPLACED + last_core, genome_flags(paths)


def test_a_second_cigar_decides_between_two_places(folder):
    text, flags = callset_and_flags(folder, "")
    assert MOVED in folder.text_after(text, "--fix", *flags)


@pytest.mark.parametrize("length", [100, 101_000], ids=["found", "too many to list"])
def test_it_does_not_decide_if_it_may_be_true_of_the_other_place_too(folder, length):
    text, flags = callset_and_flags(folder, "A" * length + spacer(8))
    assert folder.text_after(text, "--fix", *flags) == text
    assert MOVED in folder.text_after(text, *UNSAFE, *flags)


def test_a_search_stops_at_200_places_by_which_the_rules_know_that_it_was_cut_short(folder):
    genomes = {name: folder.write(f"{name}.fa", f">c\n{'A' * 600}\n") for name in ("ref", "A", "B")}
    callset = folder.write("a.psf", PSF + "c⇥1⇥100⇥MERASYN1⇥ref⇥.⇥.⇥.⇥c:1-100,100=⇥.\n")
    (alignment,) = next(read_rows(callset, genomes=genomes)).alignments
    assert len(alignment.true_places(Interval(0, 600), Interval(0, 100))) == 200
