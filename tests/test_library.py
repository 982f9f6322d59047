"""The Python API: checking, reading and fixing files."""

import pandas as pd
import pytest

from pfflint import (
    Finding,
    Interval,
    PfflintError,
    Row,
    fix_path,
    lint_path,
    lint_text,
    read_ranges,
    read_rows,
    rule,
)
from tests.helpers import FIXTURES, GOOD, PSF, WITH_ERROR, WITH_WARNING, plain
from tests.populations import Population


def test_a_report_has_the_findings_and_the_facts(folder):
    report = lint_path(folder.write("a.pff", WITH_ERROR))
    assert report.dialect == "ann"
    assert report.coordinates == "1-closed"
    assert report.rows == 1
    assert report.ok is False
    (finding,) = report.diagnostics
    assert (finding.line, finding.column, finding.end_line, finding.end_column) == (2, 22, 2, 25)
    assert finding.code == "PFF501"
    assert finding.rule == "cigar-query-length"
    assert finding.severity == "error"


def test_warnings_are_ok_and_rules_can_be_chosen():
    assert lint_text(plain(WITH_WARNING)).ok
    assert lint_text(plain(WITH_ERROR), ignore=["PFF5"]).diagnostics == []
    assert lint_text(plain(WITH_ERROR), select="syntax").diagnostics == []


def test_a_rule_can_be_passed_in():
    @rule("LAB001", "error")
    def no_rows_please(row: Row):
        yield Finding(row.line.span(), f"a {row.type} row")

    (finding,) = lint_text(plain(GOOD), rules=[no_rows_please]).diagnostics
    assert finding.rule == "no-rows-please"
    assert finding.message == "a SYN row"


@pytest.mark.parametrize(
    ("options", "words"),
    [({}, "cannot read it"), ({"select": ["sintax"]}, "'syntax'"), ({"coordinates": "0"}, "is not auto")],
)
def test_what_cannot_be_checked_raises(tmp_path, options, words):
    with pytest.raises(PfflintError, match=words):
        lint_path(tmp_path / "absent.pff", **options)


@pytest.mark.parametrize("name", ["ann.pff", "ann-half-open.pff", "bed.pff", "psf.psf"])
def test_every_dialect_reads_into_one_model(name):
    row = next(read_rows(FIXTURES / "valid" / name))
    alignment = next(row.alignments)
    assert alignment.query.organism.name == "Col-0"
    assert alignment.query.interval == Interval(0, 120)
    assert alignment.target.organism.name == "ref"
    assert alignment.target.sequence == "Chr1"


def test_reading_never_skips_a_row(folder):
    rows = read_rows(folder.write("a.pff", GOOD + "SYN⇥too few\n" + GOOD))
    assert next(rows).line.number == 2
    with pytest.raises(PfflintError, match=r"a\.pff:3"):
        next(rows)


def test_a_report_says_what_the_genomes_show(folder):
    people = Population(folder, "AB")
    path = folder.write("a.psf", people.callset("AB", "BA"))
    report = lint_path(path, genomes=people.genomes())
    [expected] = folder.check(*people.flags()).json["files"]
    assert report.evidence == expected["evidence"]
    assert report.labels == expected["labels"]
    assert report.syri is None
    assert lint_path(FIXTURES / "invalid/with-syri/calls.psf").syri["missing"] == 400


def test_rows_have_the_proven_names_or_come_with_a_warning(folder):
    people = Population(folder, "AB")
    path = folder.write("a.psf", people.callset("AB", "BA"))
    with pytest.warns(UserWarning, match="not sorted"):
        assert [view.organism.name for view in next(read_rows(path)).ranges] == ["ref", "B", "A"]
    rows = list(read_rows(path, genomes=people.genomes()))
    assert [(view.organism.name, view.evidence) for view in rows[0].ranges[1:]] == [
        ("A", "confirmed"),
        ("B", "confirmed"),
    ]


def test_rows_are_read_although_a_configured_genome_is_gone(folder):
    folder.write("pfflint.toml", 'genomes = { ref = "gone.fa" }')
    assert len(list(read_rows(folder.write("a.pff", GOOD)))) == 1


def test_pandas_takes_the_table_of_ranges_as_it_is(folder):
    path = folder.write("a.psf", PSF + "=c⇥1⇥10⇥MERASYN1⇥ref⇥.⇥.⇥.⇥.⇥007:3-12,4=1X5=\n")
    table = pd.DataFrame(read_ranges(path))
    assert table.sequence.tolist() == ["=c", "007"]
    assert table.end.sum() == 22
    assert table.identity.max() == 0.9
    assert table.evidence.isna().tolist() == [True, False]
    with pytest.raises(PfflintError, match="not all of it"):
        read_ranges(folder.write("a.psf", PSF + "c⇥1\n"))


@pytest.mark.parametrize(
    ("to", "options"), [("a.pff", {}), ("g.fa", {}), ("b.pff", {"genomes": {"nobody": "g.fa"}})]
)
def test_a_copy_replaces_no_input_and_is_not_written_after_a_mistake(folder, monkeypatch, to, options):
    monkeypatch.chdir(folder.path)
    folder.write("a.pff", WITH_WARNING)
    folder.write("g.fa", ">c\nACGT\n")
    with pytest.raises(PfflintError):
        fix_path("a.pff", to, **options)
    assert {path.name: folder.read(path.name) for path in folder.path.iterdir()} == {
        "a.pff": WITH_WARNING,
        "g.fa": ">c\nACGT\n",
    }


def test_fix_path_writes_no_file_named_like_standard_output(folder, monkeypatch):
    monkeypatch.chdir(folder.path)
    with pytest.raises(PfflintError, match="in place of -"):
        fix_path(folder.write("a.pff", GOOD), "-")
    assert [path.name for path in folder.path.iterdir()] == ["a.pff"]


def test_a_check_in_which_no_rule_ran_says_so(folder):
    path = folder.write("a.pff", GOOD)
    with pytest.warns(UserWarning, match="a.pff: none of the selected rules applies") as caught:
        assert lint_path(path, select=["cigar-sequence"]).ok
    assert caught[0].filename == __file__


def test_genomes_that_a_fasta_file_does_not_use_get_a_warning(folder):
    with pytest.warns(UserWarning, match="the genomes were not used"):
        lint_text(">c:1-2\nAC\n", name="a.fa", genomes={"ref": folder.write("ref.fa", ">c\nAC\n")})


@pytest.mark.parametrize("name", ["'=x", "=x", "a\xa0b", r"a\xa0b", "-x", "12", "null"])
def test_the_table_of_ranges_has_the_names_as_they_are(folder, name):
    sequence = name.replace("\xa0", "\x1b")
    path = folder.write(f"{name}\t.pff", f"#ANN⇥ref⇥{name}\nSYN⇥c:x:1-10⇥{sequence}:x:1-10,10=\n")
    table = read_ranges(path)
    assert table["organism"] == ["ref", name]
    assert table["sequence"] == ["c", sequence]
    assert table["file"] == [str(path)] * 2
    assert table["identity"] == [None, 1.0]


def test_rows_keep_their_labels_if_the_rule_on_labels_is_ignored(folder):
    people = Population(folder, "AB")
    path = folder.write("a.psf", people.callset("AB", "BA"))

    def names():
        row = next(read_rows(path, genomes=people.genomes()))
        return [view.organism.name for view in row.ranges]

    assert names() == ["ref", "A", "B"]
    folder.write("pfflint.toml", 'ignore = ["header-sample-mismatch"]')
    with pytest.warns(UserWarning, match="given as written"):
        assert names() == ["ref", "B", "A"]
