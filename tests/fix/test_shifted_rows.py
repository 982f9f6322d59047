"""A row whose START and END are wrong keeps its cells, and no other row is taken for one."""

import re

import pytest

from tests.helpers import PSF, genome_flags, random_bases
from tests.syri import ROW_BASES, Project, substitute


def shift_row(text, row, distance):
    """Shift the range on the reference of a row, which counts from 0."""
    first = row * ROW_BASES + 1
    last = first + ROW_BASES - 1
    return text.replace(f"c\t{first}\t{last}\t", f"c\t{first + distance}\t{last + distance}\t")


@pytest.mark.parametrize("samples", ["A", "AB"])
@pytest.mark.parametrize("distance", [-1, 5, 2200])
def test_the_cells_are_not_rebuilt_and_the_help_gives_the_right_place(folder, samples, distance):
    project = Project(folder, samples, rows=20)
    shifted = shift_row(project.callset(), 3, distance)
    run, fixed = project.fix(shifted, "--unsafe-fixes", "--select=cigar-sequence")
    assert fixed == shifted
    assert len(run.findings) == len(samples)
    for finding in run.findings:
        assert "if its range on the reference is c:601-800." in finding["help"]


def test_without_snp_lines_the_cells_are_not_taken_out(folder):
    project = Project(folder)
    project.leave_out_of_syri("SNP")
    shifted = shift_row(project.callset(), 3, 5)
    assert project.fix(shifted, "--unsafe-fixes", "--select=cigar-sequence").text == shifted


def test_one_cigar_with_x_is_enough_to_show_the_shift_of_the_first_row(folder):
    project = Project(folder, same_starts=True)
    project.genomes["B"]["c"] = (
        project.genomes["ref"]["c"][:ROW_BASES] + project.genomes["B"]["c"][ROW_BASES:]
    )
    shifted = shift_row(project.callset(), 0, 5).replace(project.cell("B", 0), "c:1-200,200=")
    run, fixed = project.fix(shifted, "--select=cigar-sequence")
    assert fixed == shifted
    assert "is c:1-200." in run.findings[0]["help"]


def test_a_cell_without_a_cigar_does_not_speak_against_the_shift(folder):
    project = Project(folder)
    cell = project.cell("B", 3)
    shifted = shift_row(project.callset(), 3, 5).replace(cell, re.sub(",.*", "", cell))
    assert project.fix(shifted, "--select=cigar-sequence").text == shifted


def test_a_cell_past_the_end_is_rebuilt_beside_a_true_one(folder):
    project = Project(folder)
    false = project.callset().replace(project.cell("A", 3), "c:5001-5200,200=")
    assert project.fix(false).text == project.callset()


def test_cells_that_are_true_of_different_ranges_are_rebuilt(folder):
    project = Project(folder)
    false = project.callset().replace(project.cell("A", 3), project.cell("A", 4))
    false = false.replace(project.cell("B", 3), project.cell("B", 2))
    assert project.fix(false).text == project.callset()


def fix_first_row(folder, reference, cell):
    """Fix a row of 100 bases. A differs from the reference only at its last base."""
    bases = {"ref": reference, "A": substitute(reference, len(reference) - 1)}
    size = len(reference)
    folder.write("A.fa", f">c\n{bases['A']}\n")
    synal = f"c⇥1⇥{size}⇥-⇥-⇥c⇥1⇥{size}⇥SYNAL1⇥SYN1⇥SYNAL⇥-\n"
    snp = f"c⇥{size}⇥{size}⇥-⇥-⇥c⇥{size}⇥{size}⇥SNP1⇥SYN1⇥SNP⇥-\n"
    folder.write("A.out", synal + snp)
    folder.write("sheet.tsv", "A⇥.⇥A.out⇥.⇥A.fa\n")
    flags = genome_flags({"ref": folder.write("ref.fa", f">c\n{reference}\n")})
    row = "c⇥1⇥100⇥MERASYN1⇥ref⇥.⇥.⇥.⇥{}⇥.\n"
    fixed = folder.text_after(PSF + row.format(cell), "--fix", "--genomes=sheet.tsv", *flags)
    return fixed.removeprefix(PSF).split("⇥")[8]


def test_a_shifted_cell_without_x_is_rebuilt_although_it_fits_a_shifted_row(folder):
    assert fix_first_row(folder, random_bases(300, seed=1), "c:6-105,100=") == "c:1-100,100="


def test_the_cigar_of_a_tandem_copy_is_rebuilt_although_it_fits_the_references_copy(folder):
    unit = random_bases(100, seed=1)
    reference = unit + substitute(unit, 40) + random_bases(100, seed=2)
    assert fix_first_row(folder, reference, "c:1-100,40=1X59=") == "c:1-100,100="
