"""Where exactly a range stops lying in a SYNAL, and how many bases count as missing."""

import pytest

from tests.helpers import PSF

FLAGS = ("calls.psf", "--genomes=sheet.tsv", "--select=PFF81")


def synal(first, last, in_sample=None, sequence="c"):
    own_first, own_last = in_sample or (first, last)
    return f"{sequence}⇥{first}⇥{last}⇥-⇥-⇥{sequence}⇥{own_first}⇥{own_last}⇥SYNAL1⇥SYN1⇥SYNAL⇥-\n"


def row(first, last, in_sample=None, sequence="c"):
    """Write a row that only sample A has."""
    own_first, own_last = in_sample or (first, last)
    return f"{sequence}⇥{first}⇥{last}⇥MERASYN{first}⇥ref⇥.⇥.⇥.⇥{sequence}:{own_first}-{own_last}⇥.\n"


def check(folder, rows, syri_of_a):
    folder.write("sheet.tsv", "A⇥.⇥A.out⇥.⇥\nB⇥.⇥B.out⇥.⇥\n")
    folder.write("A.out", syri_of_a)
    folder.write("calls.psf", PSF + rows)
    return folder.check(*FLAGS)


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
