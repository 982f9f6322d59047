"""A baseline that a lab keeps for years: accepting one finding, pruning, and files that move."""

import gzip
import json

import pytest

from pfflint import fix_path
from tests.helpers import ANN, BED, GOOD, WITH_ERROR, WITH_WARNING, many_rows, plain
from tests.populations import Population

FAULTY = many_rows(3, "5=5=").splitlines(keepends=True)
SOUND = many_rows(3).splitlines(keepends=True)
# Line 2 has both an error and a warning.
TWO_RULES = ANN + "SYN⇥1:x:1-10⇥1:x:1-10,5=5=⇥1:x:1-9,10=\n"


@pytest.fixture
def lab(folder):
    folder.write("pfflint.toml", 'baseline = "known.json"')
    folder.write("a.pff", ANN + "".join(FAULTY))
    return folder


@pytest.fixture
def recorded(lab):
    lab.run("--write-baseline=known.json", "--reason=Old")
    return lab


def read_entries(folder, name="a.pff"):
    """Return what the baseline has on a file."""
    files = json.loads(folder.read("known.json"))["files"]
    return files[name]["findings"] if name in files else []


def reported_lines(folder, *arguments):
    return [finding["line"] for finding in folder.check(*arguments).findings]


def test_accepting_a_line_makes_the_file_and_an_entry_that_can_be_read(lab):
    (_, finding, _) = lab.check("--no-baseline").findings
    run = lab.run("a.pff", "--accept=3", "--reason=Seen in Köln's reads")
    assert run.status == 0
    assert "Accepted 1 finding in known.json" in run.err
    assert reported_lines(lab) == [2, 4]
    assert read_entries(lab) == [
        {
            "rule": "cigar-form",
            "message": finding["message"],
            "reason": "Seen in Köln's reads",
            "fingerprint": finding["fingerprint"],
        }
    ]
    assert "Köln" in lab.read("known.json")


def test_select_narrows_what_is_accepted(lab):
    lab.write("a.pff", TWO_RULES)
    lab.run("a.pff", "--accept=2", "--select=cigar-form")
    assert lab.check().rules == ["cigar-query-length"]


def test_accepting_again_changes_only_that_reason(recorded):
    recorded.run("a.pff", "--accept=3", "--reason=New")
    recorded.run("a.pff", "--accept=3")
    assert sorted(entry["reason"] for entry in read_entries(recorded)) == ["New", "Old", "Old"]


def test_accepting_keeps_unused_entries_and_other_files(recorded):
    recorded.write("b.pff", WITH_ERROR)
    recorded.run("b.pff", "--accept=2")
    recorded.write("a.pff", TWO_RULES)
    recorded.run("a.pff", "--accept=2")
    assert len(read_entries(recorded)) == 5
    assert len(read_entries(recorded, "b.pff")) == 1


def test_a_line_beyond_the_limit_of_the_report_can_be_accepted(lab):
    lab.write("a.pff", ANN + many_rows(1100, "5=5="))
    assert lab.run("a.pff", "--accept=1101").status == 0


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["a.pff", "--accept=9"], "no finding in line 9. The nearest finding is in line 4"),
        (["a.pff", "--accept=2", "--accept=9"], "nothing was accepted"),
        (["a.pff", "b.pff", "--accept=2"], "name just that one"),
        (["b.pff", "--accept=1"], "could not be checked to its end"),
        (["gone.pff", "--accept=1"], "the baseline was not written"),
        (["a.pff", "--accept=2", "--isolated"], "no baseline is in use"),
        (["a.pff", "--accept=2", "--fix"], "cannot be combined"),
        (["a.pff", "--reason=Why"], "so it needs --accept LINE or --write-baseline"),
        (["--prune-baseline", "--isolated"], "no baseline is in use"),
    ],
)
def test_what_cannot_be_accepted_is_refused_and_nothing_is_written(lab, arguments, words):
    lab.write("b.pff", "no header")
    run = lab.run(*arguments)
    assert run.status == 2
    assert words in run.err
    assert not (lab.path / "known.json").exists()


def test_writing_again_keeps_reasons_and_changes_nothing_when_rows_move(lab):
    rows = [f"1⇥{start}⇥{start + 10}⇥PRIVATE{start}⇥-⇥-\n" for start in range(1, 200, 10)]
    lab.write("a.pff", BED + "".join(rows))
    lab.run("a.pff", "--accept=3", "--reason=Seen")
    lab.run("--write-baseline=known.json")
    before = lab.read("known.json")
    assert '"Seen"' in before
    assert "with a range in another line" in before
    lab.write("a.pff", BED + "0⇥1⇥10⇥PRIVATE1⇥-⇥-\n" + "".join(rows))
    lab.run("--write-baseline=known.json")
    assert lab.read("known.json") == before


def test_an_unused_entry_gets_a_note_and_is_pruned_without_accepting_anything(recorded):
    recorded.write("a.pff", ANN + FAULTY[0] + SOUND[1] + FAULTY[2])
    run = recorded.run("--strict")
    assert run.status == 0
    assert "known.json has 1 unused entry (cigar-form)" in run.err
    recorded.write("a.pff", ANN + FAULTY[0] + SOUND[1] + FAULTY[2] + many_rows(1, "4=6=", start=3))
    assert "Dropped 1 unused entry" in recorded.run("--prune-baseline").err
    recorded.write("a.pff", ANN + "".join(FAULTY) + many_rows(1, "4=6=", start=3))
    assert reported_lines(recorded) == [3, 5]
    assert [entry["reason"] for entry in read_entries(recorded)] == ["Old", "Old"]


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        (GOOD, ["--ignore=cigar-form"]),
        (GOOD, ["--select=syntax"]),
        (GOOD, ["--ignore=one-too-low"]),
        (GOOD + "#ANN⇥other\n", []),
    ],
    ids=["ignored", "not selected", "a cause", "not read to its end"],
)
def test_an_entry_is_not_unused_unless_its_rule_has_seen_the_whole_file(recorded, text, flags):
    recorded.write("a.pff", text)
    assert "unused" not in recorded.run(*flags).err
    recorded.run("--prune-baseline", *flags)
    assert len(read_entries(recorded)) == 3


@pytest.mark.parametrize("organisms", [[], ["ref", "A"]], ids=["no genomes", "only some"])
def test_an_entry_that_needs_genomes_is_not_unused_without_them(lab, organisms):
    people = Population(lab, "AB")
    cigar = people.cigar("B", 0)
    callset = people.callset("AB").replace(cigar, "100=100=")
    lab.write("a.pff", callset)
    lab.run("--write-baseline=known.json", *people.flags())
    assert [entry["rule"] for entry in read_entries(lab)] == ["cigar-form", "cigar-sequence"]
    lab.write("a.pff", callset.replace("100=100=", "200="))
    flags = people.flags(organisms) if organisms else []
    assert "1 unused entry (cigar-form)" in lab.run(*flags).err
    for upkeep in "--prune-baseline", "--write-baseline=known.json":
        lab.run(upkeep, *flags)
        assert [entry["rule"] for entry in read_entries(lab)] == ["cigar-sequence"]
    assert "1 unused entry (cigar-sequence)" in lab.run(*people.flags()).err


@pytest.mark.parametrize("flag", ["--ignore=header-sample-mismatch", None], ids=["rule off", "no genomes"])
def test_nothing_is_unused_while_the_labels_that_it_was_found_under_are_unproven(lab, flag):
    people = Population(lab, "AB")
    callset = people.callset("BA", "AB")
    lab.write("a.pff", callset + callset.splitlines(keepends=True)[-1].replace("CORESYN6", "CORESYN7"))
    lab.run("--write-baseline=known.json", *people.flags())
    flags = [flag, *people.flags()] if flag else []
    assert "unused" not in lab.run(*flags).err


def test_rewriting_version_1_without_genomes_keeps_what_they_had_proven(lab):
    people = Population(lab, "AB")
    lab.write("a.pff", people.callset("BA", "AB"))
    finding = lab.check("--no-baseline", "--select=header-sample-mismatch", *people.flags()).findings[0]
    entries = {finding["rule"]: [finding["fingerprint"]]}
    lab.write("known.json", json.dumps({"version": 1, "files": {"a.pff": entries}}))
    lab.run("--write-baseline=known.json")
    assert finding["fingerprint"] in [entry["fingerprint"] for entry in read_entries(lab)]


def move(folder, new_name, text=None):
    """Put `a.pff`, or this text in its place, under a new name, and pack it as that says."""
    content = plain(text or folder.read("a.pff")).encode()
    folder.write(new_name, gzip.compress(content) if new_name.endswith(".gz") else content)
    (folder.path / "a.pff").unlink()


@pytest.mark.parametrize("new_name", ["a.pff.gz", "calls/a.pff", "b.psf", "calls/b.pff.gz"])
@pytest.mark.parametrize("version", [1, 2])
def test_a_file_that_is_moved_or_packed_keeps_its_entries(recorded, new_name, version):
    if version == 1:
        fingerprints = [entry["fingerprint"] for entry in read_entries(recorded)]
        recorded.write(
            "known.json", json.dumps({"version": 1, "files": {"a.pff": {"cigar-form": fingerprints}}})
        )
    move(recorded, new_name)
    assert recorded.run("--strict") == recorded.run("--strict", new_name)
    assert reported_lines(recorded) == []
    assert recorded.run().err == ""


@pytest.mark.parametrize("upkeep", [["--prune-baseline"], ["--write-baseline=known.json"], ["--accept=2"]])
def test_upkeep_puts_the_entries_under_the_new_name_with_their_reasons(recorded, upkeep):
    move(recorded, "b.pff")
    recorded.run("b.pff", *upkeep)
    assert list(json.loads(recorded.read("known.json"))["files"]) == ["b.pff"]
    assert [entry["reason"] for entry in read_entries(recorded, "b.pff")] == ["Old"] * 3


def test_upkeep_of_one_file_does_not_drop_the_entries_of_another_that_has_moved(recorded):
    move(recorded, "b.pff")
    recorded.write("c.pff", ANN + many_rows(1, start=9))
    recorded.run("c.pff", "--prune-baseline")
    recorded.run("c.pff", "--write-baseline=known.json")
    assert reported_lines(recorded) == []


def test_an_unrelated_file_does_not_inherit_from_one_that_is_gone(lab):
    lab.write("a.pff", ANN + "".join(SOUND).replace("SYN", '"SYN"'))
    lab.run("--write-baseline=known.json")
    move(lab, "b.pff", ANN + many_rows(3, start=2).replace("SYN", '"SYN"'))
    run = lab.check()
    assert run.rules == ["quoted-field"]
    assert "in a file that is gone: a.pff" in run.err
    lab.run("--prune-baseline")
    assert read_entries(lab) == []


def test_files_of_one_name_each_keep_their_own_entries_when_their_folder_is_renamed(lab):
    (lab.path / "a.pff").unlink()
    for number in range(2):
        lab.write(f"old/chr{number}/calls.pff", ANN + FAULTY[number])
    lab.run("--write-baseline=known.json")
    (lab.path / "old").rename(lab.path / "new")
    assert reported_lines(lab) == []
    lab.write("new/chr0/calls.pff", ANN + FAULTY[0] + FAULTY[1])
    assert reported_lines(lab) == [3]


@pytest.mark.parametrize("flag", ["--fix", "--fix-to=copy.pff", "--diff"])
def test_a_fix_that_is_held_back_gets_a_warning_even_when_quiet(recorded, flag):
    warning = (
        "warning: a.pff: the baseline holds back the fixes of 3 findings, "
        "since accepted findings are not fixed; pass --no-baseline"
    )
    assert warning in recorded.run("a.pff", flag, "-q").err
    assert "holds back" not in recorded.run("a.pff", flag, "--no-baseline").err


def test_the_library_warns_of_it_too(recorded):
    with pytest.warns(UserWarning, match="the baseline holds back"):
        fix_path(recorded.path / "a.pff", recorded.path / "copy.pff")


def test_a_configuration_that_hides_the_baseline_above_is_told_to_extend(lab):
    lab.write("project/b.pff", WITH_WARNING)
    lab.write("project/pfflint.toml", "near = 5")
    advice = 'To use it, add extend = "../pfflint.toml" to project/pfflint.toml'
    lab.run("a.pff", "--accept=2")
    assert advice not in lab.run().err
    assert advice in lab.run("project/b.pff", "--accept=2").err
    lab.run("--write-baseline=known.json")
    assert advice in lab.run().err
    lab.write("project/pfflint.toml", 'extend = "../pfflint.toml"')
    assert lab.run("--strict").status == 0
