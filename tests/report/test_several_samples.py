"""A finding may be about several samples, and each report names all of them."""

import pytest

from pfflint import Finding, PfflintError, Row, lint_path, lint_text, rule
from tests.helpers import GOOD, plain
from tests.populations import Population
from tests.syri import Project


def with_lost_rows(folder, samples):
    """Write a callset in which all samples lack the third row, and the last one the sixth too.

    Return the arguments that check it.
    """
    project = Project(folder, samples)
    rows = project.callset().splitlines(keepends=True)
    rows[6] = rows[6].replace("CORESYN", "MERASYN").rpartition("\t")[0] + "\t.\n"
    del rows[3]
    folder.write("a.psf", "".join(rows))
    return ["a.psf", *project.flags()]


def test_json_lists_all_samples_and_names_one_only_if_it_is_alone(folder):
    diagnostics = folder.check(*with_lost_rows(folder, "ABC")).findings
    assert [finding["organisms"] for finding in diagnostics] == [["A", "B", "C"], ["C"]]
    assert [finding["organism"] for finding in diagnostics] == [None, "C"]


def test_the_library_lists_them_too(folder):
    with_lost_rows(folder, "ABC")
    report = lint_path(
        folder.path / "a.psf", sample_sheet=folder.path / "sheet.tsv", select="synteny-missing"
    )
    assert [finding.organisms for finding in report.diagnostics] == [("A", "B", "C"), ("C",)]


@pytest.mark.parametrize(
    ("samples", "words"), [("ABC", "the 3 samples A, B and C"), ("ABCDEF", "6 samples")], ids=["few", "many"]
)
def test_the_summary_counts_every_sample_and_says_that_it_sums(folder, samples, words):
    summary = folder.run(*with_lost_rows(folder, samples), "--statistics").out
    assert f"2 gaps in the rows of {words} (" in summary
    assert " summed over the samples)\n" in summary
    assert f"are missing, summed over the {len(samples)} samples." in summary


def test_the_bases_of_one_sample_are_not_called_a_sum(folder):
    project = Project(folder, "A")
    folder.write("a.psf", project.callset().replace(project.row(2), ""))
    assert "summed" not in folder.run("a.psf", *project.flags()).out


def test_the_track_names_them(folder):
    track = folder.run(*with_lost_rows(folder, "ABC"), "--format=bed").out
    assert [line.split("\t")[3] for line in track.splitlines()] == [
        "synteny-missing:A,B,C",
        "synteny-missing:C",
    ]


def test_the_track_counts_those_that_do_not_fit_in_a_name(folder):
    track = folder.run(*with_lost_rows(folder, [letter * 100 for letter in "ABC"]), "--format=bed").out
    assert track.splitlines()[0].endswith("\tsynteny-missing:3_samples")


def test_wrong_labels_are_about_the_samples_in_those_columns(folder):
    population = Population(folder)
    folder.write("a.psf", population.callset("ABCD", "ACBD"))
    (proven,) = folder.check("a.psf", *population.flags()).findings
    (suspected,) = folder.check("a.psf").findings
    assert proven["organisms"] == ["B", "C"]
    assert suspected["organisms"] == ["C", "B"]


def test_a_plugin_can_name_several():
    @rule("LAB001", "warning")
    def about_all(row: Row):
        """Each row is about all samples."""
        yield Finding(row.line.span(), "all of them", organisms=row.header.columns[1:])

    (finding,) = lint_text(plain(GOOD), rules=[about_all]).diagnostics
    assert finding.organisms == ("A", "B")


def test_a_plugin_that_gives_names_is_told_what_is_wanted():
    @rule("LAB001", "warning")
    def by_name(row: Row):
        """Each row is about A."""
        yield Finding(row.line.span(), "just A", organisms=["A"])

    with pytest.raises(PfflintError, match="those of the header, and not their names"):
        lint_text(plain(GOOD), rules=[by_name])
