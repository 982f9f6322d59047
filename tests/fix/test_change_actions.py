"""The table of changes says rightly what happened to each range, why, and whether that was safe."""

import pytest

from pfflint import fix_path
from tests.helpers import ANN, BED, PSF
from tests.replacing import rule_that_replaces


def changes_of(folder, text, *rules):
    """Fix the text with these rules alone, and return the table of changes."""
    source = folder.write("a.pff", text)
    return fix_path(source, folder.path / "b.pff", unsafe=True, rules=rules, select=["LAB"]).changes


ROW = "SYN⇥c:x:1-100⇥c:x:101-200⇥.\n"


@pytest.mark.parametrize(
    ("first", "last", "action"),
    [
        (102, 200, "trimmed"),
        (101, 199, "trimmed"),
        (102, 199, "trimmed"),
        (102, 201, "moved"),
        (100, 199, "moved"),
    ],
)
def test_a_range_is_called_trimmed_only_if_it_stays_within_its_old_ends(folder, first, last, action):
    lab = rule_that_replaces({"101-200": f"{first}-{last}"})
    assert changes_of(folder, ANN + ROW, lab)["action"] == [action]


def test_a_change_that_a_safe_and_an_unsafe_fix_made_together_is_unsafe(folder):
    safe_rule = rule_that_replaces({"101": "102"}, "new_start")
    unsafe_rule = rule_that_replaces({"200": "199"}, "new_end", safe=False)
    changes = changes_of(folder, ANN + ROW, safe_rule, unsafe_rule)
    assert changes["cause"] == ["new-start,new-end"]
    assert changes["safe"] == [False]


def test_each_range_of_a_row_has_only_the_cause_that_changed_it(folder):
    text = BED + "c⇥101⇥200⇥CORESYN1⇥c:301-400,ref⇥c:501-600,ref\n"
    rules = [
        rule_that_replaces({"200": "199"}, "in_reference"),
        rule_that_replaces({"301-400": "311-410"}, "in_a", safe=False),
        rule_that_replaces({"-600": "-599"}, "in_b"),
    ]
    changes = changes_of(folder, text, *rules)
    assert changes["organism"] == ["ref", "A", "B"]
    assert changes["cause"] == ["in-reference", "in-a", "in-b"]
    assert changes["safe"] == [True, False, True]


def test_a_fix_of_a_cigar_is_no_cause_of_what_another_does_to_its_range(folder):
    text = PSF + "c⇥101⇥200⇥MERASYN1⇥ref⇥.⇥.⇥.⇥c:301-400,100M⇥.\n"
    rules = [
        rule_that_replaces({"301-400": "501-600"}, "moving"),
        rule_that_replaces({"100M": "100="}, "aligning", safe=False),
    ]
    changes = changes_of(folder, text, *rules)
    assert changes["action"] == ["moved", "edited"]
    assert changes["cause"] == ["moving", "aligning"]


def test_of_two_ranges_that_become_one_that_of_its_length_is_the_moved_one(folder):
    text = ANN + "DUP⇥c:x:1-100⇥c:x:341-350;c:x:1001-1100⇥.\n"
    joining = rule_that_replaces({"341-350;c:x:1001-1100": "301-400"}, "joining")
    changes = changes_of(folder, text, joining)
    assert changes["action"] == ["moved", "removed"]
    assert changes["start"] == [1000, 340]


def test_a_line_that_one_pass_deletes_stays_deleted_through_the_next(folder):
    text = ANN + ROW.replace("c:", "d:") + ROW
    deleting = rule_that_replaces({"d:x": None}, "deleting")
    guessing = rule_that_replaces({"-200\t.": "-199\t."}, "guessing", safe=False)
    changes = changes_of(folder, text, deleting, guessing)
    assert changes["line"] == [2, 2, 3]
    assert changes["action"] == ["removed", "removed", "trimmed"]


def test_restoring_a_row_is_a_safe_change(folder):
    kept = "c⇥1⇥100⇥CORESYN1⇥ref⇥.⇥.⇥.⇥c:1-100⇥c:11-110\n"
    plain_run = folder.write("plain.psf", PSF + kept + "c⇥101⇥200⇥MERASYN1⇥ref⇥.⇥.⇥.⇥c:101-200⇥.\n")
    report = fix_path(folder.write("a.psf", PSF + kept), folder.path / "b.psf", restore_from=plain_run)
    assert report.changes["action"] == ["restored", "restored"]
    assert report.changes["safe"] == [True, True]
