"""SyRI's files show whose cells a chromosome has, where msyd has left out a sample's column."""

import pytest

from tests.syri import Project


def correct_callset(project):
    """Return the callset with a cell for every sample, and MERASYN where a sample is absent."""
    lines = [project.callset().splitlines()[0]]
    for chromosome in project.genomes["ref"]:
        present = [sample for sample in project.samples if (sample, chromosome) in project.alignments]
        for row in range(project.row_count):
            fields = project.row(row, chromosome).split("\t")[:8]
            if len(present) < len(project.samples):
                fields[3] = f"MERASYN{row + 1}"
            for sample in project.samples:
                fields.append(project.cell(sample, row, chromosome) if sample in present else ".")
            lines.append("\t".join(fields))
    return "\n".join([*lines, ""])


@pytest.fixture
def project(folder):
    return Project(folder, "ABC", "cd", absent=[("B", "d")])


@pytest.mark.parametrize("genomes", [True, False])
def test_the_safe_fix_puts_each_cell_under_its_sample(project, genomes, any_blocks):
    run, fixed = project.fix(project.callset(), genomes=genomes)
    assert fixed == correct_callset(project)
    assert run.rules == []


def test_a_callset_of_only_that_chromosome_is_fixed_too(folder):
    project = Project(folder, "ABC", "d", absent=[("B", "d")])
    assert project.fix(project.callset()).text == correct_callset(project)


def test_without_proof_msyd_is_not_blamed_if_no_row_has_the_headers_width(folder):
    project = Project(folder, "ABC", "d", absent=[("B", "d")])
    assert "missing-sample" not in folder.check("-", stdin=project.callset()).out


def test_the_help_asks_for_the_names_first_if_those_hold_back_the_fix(folder):
    project = Project(folder, "ABC", "cd", rows=2, absent=[("A", "c")])
    run, _ = project.fix(project.callset("CB"))
    assert "Correct the sample names in the header first" in run.out


def test_the_labels_are_fixed_in_the_same_run(project):
    assert project.fix(project.callset("CAB")).text == correct_callset(project)


def test_it_waits_while_the_labels_are_in_doubt(project):
    run, fixed = project.fix(project.callset("CAB"), genomes=False)
    assert fixed == project.callset("CAB")
    assert "Pass the genomes and SyRI's files" in run.out


def test_a_doubled_last_row_of_such_a_chromosome_is_deleted(project):
    last = project.row(7, "d")
    partial = last.replace(project.cell("A", 7, "d"), ".")
    text = project.callset().replace(last, partial.replace("CORESYN8", "MERASYN1") + partial)
    run, fixed = project.fix(text)
    assert fixed.count(project.cell("C", 7, "d")) == 1
    assert run.status == 0


def test_a_column_that_was_cut_off_one_chromosome_is_not_blamed_on_msyd(folder):
    project = Project(folder, "ABC", "cd")
    lines = project.callset().splitlines()
    lines = [line.rpartition("\t")[0] if line.startswith("d") else line for line in lines]
    text = "\n".join([*lines, ""])
    assert project.fix(text, genomes=False).text == text


def test_the_cells_must_lie_in_the_synals_of_those_samples(project):
    project.syri["C"] = [line.replace("⇥d⇥", "⇥e⇥") for line in project.syri["C"]]
    assert project.fix(project.callset(), genomes=False).text == project.callset()


def test_the_genomes_overrule_files_that_are_given_for_the_wrong_samples(project):
    project.syri["B"] += [line for line in project.syri["C"] if line.startswith("d")]
    project.syri["C"] = [line for line in project.syri["C"] if line.startswith("c")]
    assert project.fix(project.callset()).text == project.callset()
    assert project.fix(project.callset(), "--unsafe-fixes").text == correct_callset(project)


def test_columns_that_were_moved_with_their_names_get_no_safe_fix(folder):
    project = Project(folder, "CAB", "cd", absent=[("B", "d")])
    assert project.fix(project.callset()).text == project.callset()


@pytest.mark.parametrize(
    "absent",
    [[("B", "c")], [("B", "c"), ("A", "e")], [("B", "c"), ("B", "e"), ("C", "e")]],
    ids=["alone", "a chromosome of the header's width with other samples", "a still shorter one"],
)
def test_a_sample_that_the_header_lacks_is_added(folder, absent, any_blocks):
    project = Project(folder, "ABC", "cde", absent=absent)
    run, fixed = project.fix(project.callset("AC"), "--report=changes=changes.tsv")
    assert fixed == correct_callset(project)
    assert run.rules == []
    assert "⇥B⇥added⇥" in folder.read("changes.tsv")


def test_the_header_stays_if_a_row_belongs_to_no_even_chromosome(folder):
    project = Project(folder, "ABC", "cde", absent=[("B", "c")])
    text = project.callset("AC") + project.row(0, "e").rsplit("\t", 2)[0] + "\n"
    assert project.fix(text).text == text


def test_a_range_with_another_alignments_cigar_does_not_hold_back_the_fix(folder):
    project = Project(folder, "ABC", "cde", absent=[("B", "d")])
    false = project.callset()
    for row in range(project.row_count):
        false = project.with_other_cigar(false, "A", row, "d", longer=2000)
    assert project.fix(false).text == correct_callset(project)


def test_the_header_stays_without_the_file_of_that_sample(folder):
    project = Project(folder, "ABC", "cd", absent=[("B", "c")])
    project.syri["B"] = project.syri["A"][:1]
    assert project.fix(project.callset("AC")).text == project.callset("AC")
