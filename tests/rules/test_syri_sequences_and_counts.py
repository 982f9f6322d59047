"""Which sequences of SyRI's files are compared, and how their bases are counted."""

import pytest

from tests.helpers import PSF
from tests.rows import reference_row


def syri_line(first, last, in_sample=None, sequence="c", kind="SYNAL", own_sequence=None):
    own_first, own_last = in_sample or (first, last)
    own = f"{own_sequence or sequence}⇥{own_first}⇥{own_last}"
    return f"{sequence}⇥{first}⇥{last}⇥-⇥-⇥{own}⇥{kind}1⇥SYN1⇥{kind}⇥-\n"


def row(first, last, sample="A", sequence="c", own_sequence=None):
    """Write a row that only one sample has, at the coordinates of the reference."""
    cell = f"{own_sequence or sequence}:{first}-{last}"
    cells = f"{cell}⇥." if sample == "A" else f".⇥{cell}"
    return reference_row(f"MERASYN{first}", first, last, cells, sequence)


def check(folder, callset, *syri_files):
    """Each of SyRI's files is a pair of a sample and a text, and has a sheet of its own."""
    sheets = []
    for number, (sample, text) in enumerate(syri_files):
        folder.write(f"{number}.out", text)
        folder.write(f"{number}.tsv", f"{sample}⇥.⇥{number}.out⇥.⇥\n")
        sheets.append(f"--genomes={number}.tsv")
    folder.write("calls.psf", callset)
    return folder.check("calls.psf", "--select=PFF81", "--jobs=1", *sheets)


def figures(run):
    return run.json["files"][0]["syri"]


@pytest.mark.parametrize("chromosome", ["c", "ref:c"])
def test_the_file_of_another_chromosome_is_left_out_although_a_sample_has_its_name(folder, chromosome):
    callset = PSF + row(1, 500, sequence=chromosome, own_sequence="d")
    on_c = syri_line(1, 700, own_sequence="d")
    on_d = syri_line(1, 900, sequence="d", own_sequence="c")
    assert figures(check(folder, callset, ("A", on_c), ("A", on_d)))["missing"] == 200


RENAMED_ROW = row(101, 300, sequence="Chr4")
RENAMED_SYNAL = syri_line(101, 300, sequence="d")


def test_a_sequence_that_the_callset_has_under_another_name_is_missing_for_no_sample(folder):
    of_b = syri_line(1, 700) + syri_line(1, 900, sequence="d")
    run = check(folder, PSF + row(1, 500, "B") + RENAMED_ROW, ("A", RENAMED_SYNAL), ("B", of_b))
    assert figures(run)["missing"] == 200


def test_a_sequence_that_has_rows_under_its_own_name_too_is_still_compared_for_the_others(folder):
    rows = RENAMED_ROW + row(1001, 1200, sequence="Chr5") + row(1, 500, "B", "e")
    of_a = RENAMED_SYNAL + syri_line(1001, 1200, sequence="e")
    run = check(folder, PSF + rows, ("A", of_a), ("B", syri_line(1, 700, sequence="e")))
    assert figures(run)["missing"] == 200


def count_syntenic(folder, syri):
    return figures(check(folder, PSF + row(1, 100), ("A", syri)))["syntenic"]


def test_a_synal_within_another_takes_nothing_from_that(folder):
    assert count_syntenic(folder, syri_line(1, 1000) + syri_line(201, 300, (2001, 2100))) == 1000


def test_a_synal_whose_bases_in_the_sample_all_go_to_an_overlap_adds_none(folder):
    assert count_syntenic(folder, syri_line(1, 500) + syri_line(101, 900, (1001, 1200))) == 500


@pytest.mark.parametrize(("last", "syntenic"), [(999, 990), (1000, 600)])
def test_only_a_deletion_that_ends_before_its_synal_shows_that_the_file_has_them_all(folder, last, syntenic):
    deletion = syri_line(last - 10, last, (599, 599), kind="DEL")
    assert count_syntenic(folder, syri_line(1, 1000, (1, 600)) + deletion) == syntenic


@pytest.mark.parametrize(("first", "last"), [(-5, 500), (1, 10**15)], ids=["negative", "too long"])
def test_a_synal_with_an_impossible_coordinate_is_not_believed(folder, first, last):
    run = check(folder, PSF + row(1, 500), ("A", syri_line(1, 500) + syri_line(first, last)))
    assert "0.out:2: this SYNAL lacks its coordinates" in run.out + run.err
