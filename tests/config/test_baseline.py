"""A baseline hides the findings that it has recorded, and no others."""

import json

import pytest

from tests.helpers import ANN, BED, WITH_ERROR, many_rows

OLD_ROWS = many_rows(15, "9=1D")


@pytest.fixture
def recorded(folder):
    folder.write("calls/a.pff", ANN + OLD_ROWS)
    assert folder.run("--coordinates", "1-closed", "--write-baseline", "baseline.json").status == 0
    folder.write("pfflint.toml", 'coordinates = "1-closed"\nbaseline = "baseline.json"')
    return folder


def test_recorded_findings_stay_hidden_when_rows_move(recorded):
    recorded.write("calls/a.pff", ANN + "\n\n" + "".join(reversed(OLD_ROWS.splitlines(keepends=True))))
    run = recorded.check("--strict", "a.pff", cwd=recorded.path / "calls")
    assert run.status == 0
    assert run.json["summary"]["baselined"] == 15


@pytest.mark.parametrize(
    "other",
    ["1⇥5⇥30⇥PRIVATE2⇥-⇥-\n", "1⇥21⇥30⇥PRIVATE1⇥-⇥-\n", "1⇥1⇥10⇥PRIVATE2⇥-⇥-\n"],
    ids=["range-overlap", "duplicate-id", "duplicate-row"],
)
def test_a_finding_about_two_rows_stays_hidden_when_they_are_sorted(folder, other):
    row = "1⇥1⇥10⇥PRIVATE1⇥-⇥-\n"
    folder.write("a.pff", BED + other + row)
    folder.run("--write-baseline", "baseline.json")
    folder.write("a.pff", BED + row + other)
    run = folder.check("--strict", "--baseline", "baseline.json")
    assert run.status == 0
    assert run.json["summary"]["baselined"] == 1
    folder.write("a.pff", BED + row + other + other)
    assert folder.check("--strict", "--baseline", "baseline.json").rules == ["duplicate-row"]


def test_a_new_finding_fails_even_if_an_old_one_went(recorded):
    recorded.write("calls/a.pff", ANN + many_rows(15, "9=1D", start=1))
    assert recorded.check().places == [(16, 29, "cigar-query-length")]


def test_a_copy_of_a_recorded_row_is_new(recorded):
    recorded.write("calls/a.pff", ANN + OLD_ROWS + many_rows(1, "9=1D"))
    recorded.write("calls/b.pff", ANN + many_rows(1, "9=1D"))
    assert recorded.check("--select", "PFF501").json["summary"]["errors"] == 2


def test_recording_one_file_keeps_the_others(recorded):
    recorded.write("b.pff", WITH_ERROR)
    recorded.run("b.pff", "--write-baseline", "baseline.json")
    assert list(json.loads(recorded.read("baseline.json"))["files"]) == ["b.pff", "calls/a.pff"]
    assert recorded.run().status == 0


def test_recording_some_rules_keeps_the_others(recorded):
    recorded.run("--select", "range-order", "--write-baseline", "baseline.json")
    assert recorded.check().json["summary"]["baselined"] == 15


def test_recording_again_drops_what_was_fixed(recorded):
    recorded.write("calls/a.pff", ANN + many_rows(15))
    recorded.run("--write-baseline", "baseline.json")
    assert json.loads(recorded.read("baseline.json"))["files"] == {}


def test_a_file_that_was_not_read_cannot_be_recorded(recorded):
    before = recorded.read("baseline.json")
    recorded.write("b.pff", "no header")
    assert recorded.run("--write-baseline", "baseline.json").status == 2
    assert recorded.read("baseline.json") == before


@pytest.mark.parametrize("flag", ["--baseline", "--write-baseline"])
@pytest.mark.parametrize(
    ("content", "words"),
    [("notes", "it is not JSON"), ("[]", "expected a table"), ('{"version": 3}', "needs a newer pfflint")],
)
def test_another_file_is_neither_used_nor_overwritten(folder, flag, content, words):
    folder.write("precious", content)
    run = folder.run(flag, "precious", "-", stdin=WITH_ERROR)
    assert run.status == 2
    assert folder.read("precious") == content
    assert words in run.err


def test_writing_prints_only_the_count_and_drops_files_that_are_gone(folder):
    for name in "ab":
        folder.write(f"{name}.pff", WITH_ERROR)
    assert folder.run("--write-baseline", "known.json") == (0, "", "Recorded 2 findings in the baseline.\n")
    (folder.path / "b.pff").unlink()
    folder.run("--write-baseline", "known.json")
    assert list(json.loads(folder.read("known.json"))["files"]) == ["a.pff"]


def test_a_configured_baseline_can_be_switched_off_and_a_diff_counts_what_it_holds_back(folder):
    folder.write("a.pff", ANN + many_rows(2, "5=5=") + "SYN⇥2:x:1-10⇥2:x:1-9,10=⇥.\n")
    folder.run("--write-baseline", "known.json")
    folder.write("pfflint.toml", 'baseline = "known.json"')
    assert folder.run().status == 0
    assert len(folder.check("--no-baseline").rules) == 3
    assert "holds back the fixes of 2 findings" in folder.run("--diff").err
    assert "Would fix 2 findings" in folder.run("--diff", "--no-baseline").err
    assert folder.run("--no-baseline", "--output", "known.json").status == 2
