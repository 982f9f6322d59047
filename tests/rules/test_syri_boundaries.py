"""Where exactly a range stops lying in a SYNAL, and how many bases count as missing."""

import pytest

from tests.helpers import PSF

FLAGS = ("calls.psf", "--genomes=sheet.tsv", "--select=PFF81", "--jobs=1")


def synal(first, last, in_sample=None, sequence="c"):
    own_first, own_last = in_sample or (first, last)
    return f"{sequence}⇥{first}⇥{last}⇥-⇥-⇥{sequence}⇥{own_first}⇥{own_last}⇥SYNAL1⇥SYN1⇥SYNAL⇥-\n"


def row(first, last, in_sample=None, sequence="c"):
    """Write a row that only sample A has."""
    own_first, own_last = in_sample or (first, last)
    return f"{sequence}⇥{first}⇥{last}⇥MERASYN{first}⇥ref⇥.⇥.⇥.⇥{sequence}:{own_first}-{own_last}⇥.\n"


def rows_of_100(count, sequence="c", shift=0):
    firsts = range(1, 100 * count, 100)
    return [row(first, first + 99, (first + shift, first + shift + 99), sequence) for first in firsts]


def core(first, last, sequence="c"):
    cell = f"{sequence}:{first}-{last}"
    return f"{sequence}⇥{first}⇥{last}⇥CORESYN{first}⇥ref⇥.⇥.⇥.⇥{cell}⇥{cell}\n"


def check(folder, rows, syri_of_a, syri_of_b=None, syri_of_c=None):
    """Check rows of the samples A and B. The sheet names those samples that are given a SyRI file."""
    sheet = ""
    for name, syri in {"A": syri_of_a, "B": syri_of_b, "C": syri_of_c}.items():
        if syri is not None:
            sheet += f"{name}⇥.⇥{folder.write(f'{name}.out', syri).name}⇥.⇥\n"
    folder.write("sheet.tsv", sheet)
    folder.write("calls.psf", PSF + rows)
    return folder.check(*FLAGS)


def figures(run):
    return run.json["files"][0]["syri"]


@pytest.mark.parametrize(("overhang", "rules"), [(1, []), (2, ["syri-mismatch"])])
@pytest.mark.parametrize("end", ["reference start", "reference end", "sample start", "sample end"])
def test_a_range_may_reach_one_base_beyond_its_synal_at_each_end(folder, end, overhang, rules):
    rows = {
        "reference start": row(101 - overhang, 500, (1101, 1500)),
        "reference end": row(101, 500 + overhang, (1101, 1500)),
        "sample start": row(101, 500, (1101 - overhang, 1500)),
        "sample end": row(101, 500, (1101, 1500 + overhang)),
    }
    assert check(folder, rows[end], synal(101, 500, (1101, 1500))).rules == rules


@pytest.mark.parametrize(("report", "words"), [("text", "has 99.9% of the synteny"), ("html", ">99.9%")])
def test_a_callset_that_lacks_any_synteny_is_not_said_to_have_100_percent(folder, report, words):
    check(folder, row(1, 999_900), synal(1, 1_000_000))
    assert words in folder.run(*FLAGS, f"--format={report}").out


@pytest.mark.parametrize(
    "rows",
    [row(1, 1000, (2001, 3000)), row(1, 200, (2001, 2200)) + row(201, 300, (1, 100))],
    ids=["in the outer", "in the inner"],
)
def test_a_range_is_found_in_either_of_two_nested_synals_that_the_sample_has_in_another_order(folder, rows):
    syri = synal(1, 1000, (2001, 3000)) + synal(201, 300, (1, 100)) + synal(1501, 1550, (501, 550))
    assert "syri-mismatch" not in check(folder, rows, syri).rules


@pytest.mark.parametrize(("shared", "rules"), [(1, ["syri-mismatch"]), (2, [])])
def test_a_row_that_goes_back_by_two_bases_is_stale_and_shows_no_other_run(folder, shared, rules):
    rows = row(1, 200) + row(201 - shared, 250, (5001, 5050))
    assert check(folder, rows, synal(1, 250)).rules == rules


@pytest.mark.parametrize(("sound", "strays", "is_named"), [(0, 2, False), (2, 3, True), (3, 3, False)])
def test_a_sequence_is_another_runs_if_three_ranges_and_over_half_stray(folder, sound, strays, is_named):
    on_d = rows_of_100(sound, "d") + rows_of_100(sound + strays, "d", shift=9000)[sound:]
    run = check(folder, "".join(rows_of_100(40) + on_d), synal(1, 4000) + synal(1, 600, sequence="d"))
    assert ("syri-mismatch" in run.rules) == is_named


@pytest.mark.parametrize(("sequences", "is_renamed"), [("d", True), ("de", False)])
def test_ranges_inside_a_synal_give_another_name_only_if_a_single_sequence_fits(
    folder, sequences, is_renamed
):
    syri = "".join(synal(1, 900, sequence=sequence) for sequence in sequences)
    run = check(folder, row(101, 200, sequence="Chr4"), syri)
    assert ("under other sequence names" in run.out) == is_renamed


def test_a_sequence_with_synals_that_share_an_end_with_just_half_of_the_ranges_is_no_other_name(folder):
    run = check(folder, "".join(rows_of_100(4, "Chr4")), synal(1, 200, sequence="d"))
    assert run.rules == ["syri-mismatch"]
    assert "under other sequence names" not in run.out


@pytest.mark.parametrize(("length", "missing"), [(99, 0), (100, 100)])
def test_a_later_synal_without_rows_is_missing_from_100_bases_on(folder, length, missing):
    run = check(folder, row(1, 500), synal(1, 500) + synal(1001, 1000 + length))
    assert figures(run)["missing"] == missing


def test_a_synal_that_lies_before_the_previous_one_in_the_sample_is_missing_in_full(folder):
    run = check(folder, row(1, 500, (2001, 2500)), synal(1, 500, (2001, 2500)) + synal(1001, 1400))
    assert figures(run)["missing"] == 400


def test_the_overlap_of_two_synals_is_taken_off_their_length_in_the_sample_too(folder):
    run = check(folder, row(1, 500), synal(1, 500) + synal(401, 900, (1001, 1400)))
    assert figures(run)["syntenic"] == 500 + 300


def test_what_a_core_callset_lacks_of_the_core_is_not_counted_again_outside_it(folder):
    check(folder, core(1, 500), synal(1, 1000), synal(1, 700))
    assert "a further 300 bases are lost" in folder.run(*FLAGS).out


def test_a_core_callset_that_lacks_just_100_bases_is_told_so(folder):
    assert figures(check(folder, core(1, 900), synal(1, 1000), synal(1, 1000)))["missing"] == 2 * 100


@pytest.mark.parametrize(("uncovered", "missing"), [(2, 0), (3, 2 * 400)])
def test_a_sample_was_in_the_run_if_it_lacks_at_most_two_bases_of_a_core_row(folder, uncovered, missing):
    run = check(folder, core(1, 600), synal(1, 1000), synal(1, 1000), synal(1 + uncovered, 600))
    assert figures(run)["missing"] == missing


REALIGNED = ".⇥.⇥.⇥MERASYN99⇥A⇥c⇥9001⇥9100⇥.⇥c:9001-9100\n"
FIRST = core(1, 500)
SECOND = core(1001, 1500)
ON_D = core(1, 500, "d")


@pytest.mark.parametrize(
    ("rows", "only_core"),
    [
        (REALIGNED + FIRST + SECOND + ON_D, True),
        (FIRST + SECOND + ON_D + REALIGNED, True),
        (REALIGNED + FIRST + REALIGNED + SECOND + ON_D, False),
        (FIRST + REALIGNED + SECOND + ON_D + REALIGNED, False),
        (FIRST + SECOND + REALIGNED + ON_D, False),
    ],
    ids=["all above", "all below", "some above", "some below", "between two sequences"],
)
def test_a_run_is_taken_for_one_of_core_if_its_realigned_rows_were_sorted_to_one_end(folder, rows, only_core):
    shared = synal(1, 500) + synal(1001, 1500) + synal(1, 500, sequence="d")
    run = check(folder, rows, shared + synal(2001, 3000), shared)
    assert figures(run)["only_core"] == only_core
