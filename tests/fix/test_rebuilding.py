"""A false range on the reference is rebuilt from SyRI's file, and a true one never changes."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.helpers import plain
from tests.syri import ROW_BASES, Project, substitute


@pytest.fixture
def project(folder):
    return Project(folder)


def shift_cell(cell, distance):
    return re.sub(r"[0-9]+(?=[-,])", lambda number: str(int(number[0]) + distance), cell)


def shift_syri_line(line, distance):
    """Return a line of SyRI's file with higher coordinates in the sample."""
    fields = line.split("⇥")
    fields[6:8] = [str(int(position) + distance) for position in fields[6:8]]
    return "⇥".join(fields)


def diagnose(project, text, *flags):
    project.folder.write("a.psf", text)
    return project.folder.check("a.psf", *project.flags(), *flags).findings


@given(st.integers(0, 1 << 32), st.integers(0, 7), st.sampled_from([0, 3]))
def test_the_cell_becomes_the_one_that_msyd_should_have_written(folder, seed, row, longer):
    project = Project(folder, seed=seed)
    true = project.callset()
    run, fixed = project.fix(project.with_other_cigar(true, "B", row, longer=longer))
    assert fixed == true
    assert run.rules == []


def test_the_finding_names_the_cause_and_offers_a_safe_fix(project, any_blocks):
    (finding,) = diagnose(
        project, project.with_other_cigar(project.callset(), "A", 3), "--ignore=range-overlap"
    )
    assert finding["cause"] == "other-alignment"
    assert finding["fix"]["safe"]
    assert project.cell("A", 3).partition(",")[0] in finding["help"]


def test_a_range_that_the_wrong_cigar_takes_past_the_end_is_rebuilt_too(project):
    true = project.callset()
    false = project.with_other_cigar(true, "A", 7, longer=50)
    (finding,) = diagnose(project, false)
    assert finding["rule"] == "sequence-bounds"
    assert finding["cause"] == "other-alignment"
    assert project.fix(false).text == true


def test_it_needs_no_rule_on_syri_and_no_right_labels(project):
    false = project.with_other_cigar(project.callset("BA"), "A", 3)
    assert project.fix(false, "--ignore=PFF81").text == project.callset()


def test_msyd_is_not_blamed_for_a_shifted_range_with_the_right_cigar(project):
    cell = project.cell("A", 3)
    shifted = shift_cell(cell, 1)
    false = project.callset().replace(cell, shifted)
    assert "other-alignment" not in [finding["cause"] for finding in diagnose(project, false)]
    assert project.fix(false).text == project.callset()


def as_bed(text):
    return re.sub(r"\t(REP\tRCHR\tRSTART\tREND|ref\t\.\t\.\t\.)", "", text).replace(",", ",ref,")


def test_the_bed_layout_is_rebuilt_without_blaming_a_later_release(project):
    false = as_bed(project.with_other_cigar(project.callset(), "A", 3))
    assert "other-alignment" not in [finding["cause"] for finding in diagnose(project, false)]
    assert project.fix(false).text == as_bed(project.callset())


def move_a_base_under_x(match):
    return f"1X{int(match[1]) - 1}="


@pytest.mark.parametrize("same_ends", [True, False])
def test_the_table_of_changes_has_a_line_for_it(project, same_ends):
    cell = project.cell("A", 3)
    false = project.with_other_cigar(project.callset(), "A", 3, longer=9)
    if same_ends:
        false = project.callset().replace(cell, re.sub("([0-9]+)=", move_a_base_under_x, cell, count=1))
    project.fix(false, "--report=changes=changes.tsv")
    _, line = project.folder.read("changes.tsv").splitlines()
    assert line.startswith("a.psf⇥5⇥CORESYN4⇥A⇥rebuilt⇥")
    assert line.endswith("⇥other-alignment⇥true")


def test_the_lines_of_an_overlapping_alignment_are_not_followed(project):
    project.syri["A"] += ["c⇥650⇥650⇥-⇥-⇥c⇥1500⇥1509⇥INS9⇥SYN1⇥INS⇥-\n", *project.syri["A"][1:]]
    true = project.callset()
    assert project.fix(project.with_other_cigar(true, "A", 3)).text == true


def test_nothing_is_rebuilt_if_the_lines_do_not_lead_to_the_end_of_the_synal(project):
    project.syri["A"].remove([line for line in project.syri["A"] if "⇥INS⇥" in line][-1])
    false = project.with_other_cigar(project.callset(), "A", 0)
    run, fixed = project.fix(false, "--unsafe-fixes")
    assert fixed == false
    assert "has no other alignment" in run.out


def test_a_sample_whose_genome_does_not_fit_somewhere_keeps_its_ranges(folder):
    project = Project(folder, chromosomes="cd")
    project.genomes["A"]["d"] = project.genomes["A"]["d"][::-1]
    false = project.with_other_cigar(project.callset(), "A", 3)
    assert project.fix(false, "--unsafe-fixes").text == false


def with_all_false(project):
    text = project.callset()
    for row in range(project.row_count):
        text = project.with_other_cigar(text, "A", row)
    return text


@pytest.fixture
def whole(folder):
    """A genome most of whose sequences fit, even if all ranges on `c` are false."""
    return Project(folder, chromosomes="cde")


def test_the_genome_is_not_blamed_if_one_wrong_alignment_makes_a_whole_sequence_false(whole):
    assert "genome-mismatch" not in [finding["rule"] for finding in diagnose(whole, with_all_false(whole))]
    assert whole.fix(with_all_false(whole)).text == whole.callset()


def assert_genome_is_blamed(project, text):
    run, fixed = project.fix(text)
    assert fixed == text
    assert "genome-mismatch" in run.rules


def test_it_is_blamed_if_no_other_sequence_confirms_it(project):
    assert_genome_is_blamed(project, with_all_false(project))


def test_it_is_blamed_if_only_half_of_its_ranges_fit(folder):
    project = Project(folder, chromosomes="cd")
    assert_genome_is_blamed(project, with_all_false(project))


def test_it_is_blamed_in_a_layout_whose_releases_lack_that_defect(whole):
    assert_genome_is_blamed(whole, as_bed(with_all_false(whole)))


def test_it_is_blamed_if_the_alignment_in_syris_file_is_false_too(whole):
    whole.genomes["A"]["c"] = whole.genomes["A"]["c"][::-1]
    assert_genome_is_blamed(whole, with_all_false(whole))


def test_it_is_blamed_if_the_false_ranges_have_no_cigars_that_could_be_wrong(whole):
    whole.genomes["A"]["c"] = whole.genomes["A"]["c"][::-1]
    assert_genome_is_blamed(whole, re.sub(",[0-9=XID]+", "", whole.callset()))


def test_it_is_blamed_if_the_false_ranges_do_not_start_with_the_alignment(whole):
    first = int(re.search(":([0-9]+)", whole.cell("A", 0))[1])
    false = with_all_false(whole).replace(f"c:{first}-{first + 199},90=", f"c:{first + 1}-{first + 200},90=")
    assert whole.fix(false).text == false


@pytest.mark.parametrize("labels", ["ABC", "AB"], ids=["in the header", "outside the header"])
def test_ranges_that_are_true_of_another_sample_are_not_rebuilt(folder, labels):
    project = Project(folder, samples="ABC", chromosomes="cde", same_starts=True)
    text = project.callset()
    for row in range(project.row_count):
        text = text.replace(project.cell("A", row, "e"), project.cell("C", row, "e"))
    text = "".join("\t".join(line.split("\t")[: 8 + len(labels)]) + "\n" for line in text.splitlines())
    run, fixed = project.fix(text)
    assert fixed == text
    assert "does not fit the ranges on e, but the genome of C does" in run.out


def test_a_sample_whose_line_in_the_sheet_has_another_samples_files_keeps_its_ranges(project):
    false = project.with_other_cigar(project.callset(), "A", 3)
    flags = project.flags()
    project.folder.write("sheet.tsv", project.folder.read("sheet.tsv") + "Z⇥.⇥A.out⇥.⇥A.fa\n")
    project.folder.write("a.psf", false)
    project.folder.run("a.psf", "--fix", *flags)
    assert plain(project.folder.read("a.psf")) == false


@pytest.mark.parametrize("rows", [2, 8])
def test_cells_that_missing_samples_have_shifted_are_put_back_and_not_rebuilt(folder, rows):
    project = Project(folder, "ABCD", "cdefg", rows, absent=[("A", "c"), ("C", "e")])
    cells = [project.cell("A", row, "e") for row in range(rows)]
    run, fixed = project.fix(project.callset("BCD"))
    assert all(cell in fixed for cell in cells)
    assert run.status == 0


def test_it_is_blamed_if_the_false_ranges_lie_under_several_alignments(whole):
    synal = whole.syri["A"][0].split("⇥")
    middle = whole.steps("A", 4)[0]
    first = [*synal[:2], str(middle.ref), *synal[3:7], str(middle.sample), *synal[8:]]
    second = [synal[0], str(middle.ref + 1), *synal[2:6], str(middle.sample + 1), *synal[7:]]
    whole.syri["A"][:1] = ["⇥".join(first), "⇥".join(second)]
    assert whole.fix(with_all_false(whole)).text == with_all_false(whole)


def test_a_newer_genome_with_its_own_syri_file_does_not_shift_the_ranges(project):
    project.genomes["A"]["c"] = "GATTACA" + project.genomes["A"]["c"]
    project.syri["A"] = [shift_syri_line(line, 7) for line in project.syri["A"]]
    run, fixed = project.fix(project.callset(), "--unsafe-fixes")
    assert fixed == project.callset()
    assert "genome-mismatch" in run.rules


def test_the_range_that_a_wrong_cigar_shifts_has_the_same_cause(project):
    cell = project.cell("A", 4)
    shifted = shift_cell(cell, 9)
    false = project.with_other_cigar(project.callset(), "A", 3, longer=9).replace(cell, shifted)
    findings = diagnose(project, false, "--select=cigar-sequence")
    assert [finding["cause"] for finding in findings] == ["other-alignment"] * 2


def test_a_sample_whose_syri_file_does_not_fit_keeps_its_ranges(folder):
    project = Project(folder, chromosomes="cd")
    project.syri["A"] = [line for line in project.syri["A"] if line.startswith("c")]
    false = project.with_other_cigar(project.callset(), "A", 3)
    assert project.fix(false, "--unsafe-fixes").text == false


def test_a_sample_whose_label_is_in_doubt_keeps_its_ranges(folder):
    project = Project(folder, samples="BA", rows=2)
    false = project.with_other_cigar(project.callset(), "A", 1)
    assert project.fix(false).text == false
    project = Project(folder, samples="AB", rows=2)
    assert project.fix(project.with_other_cigar(project.callset(), "A", 1)).text == project.callset()


def test_a_row_whose_own_end_is_wrong_is_not_rebuilt_to_fit_that(project):
    false = project.with_other_cigar(project.callset(), "A", 7, longer=50).replace("\t1600\t", "\t1590\t")
    assert project.fix(false).text == false


def test_a_tandem_copy_does_not_replace_a_range_that_was_polished(project):
    original = project.genomes["A"]["c"]
    project.genomes["A"]["c"] = substitute(original, 700) + original
    in_copy = [shift_syri_line(line, len(original)) for line in reversed(project.syri["A"])]
    project.syri["A"] = in_copy + project.syri["A"]
    assert project.fix(project.callset(), "--unsafe-fixes").text == project.callset()


def test_without_snp_lines_a_range_does_not_lose_the_x_that_were_polished_away(project):
    project.leave_out_of_syri("SNP")
    bases = list(project.genomes["A"]["c"])
    for step in project.steps("A", 3):
        if step.letter == "X":
            bases[step.sample] = project.genomes["ref"]["c"][step.ref]
    project.genomes["A"]["c"] = "".join(bases)
    run, fixed = project.fix(project.callset())
    assert run.rules == ["cigar-sequence"]
    assert fixed == project.callset()


def test_without_those_lines_the_unsafe_fix_takes_the_range_out(project):
    project.leave_out_of_syri("SNP", "INS", "DEL")
    false = project.with_other_cigar(project.with_other_cigar(project.callset(), "A", 3), "B", 5)
    run, fixed = project.fix(false)
    assert fixed == false
    assert "without --nosnp" in run.out
    run, fixed = project.fix(false, "--unsafe-fixes")
    expected = project.callset().replace(project.cell("A", 3), ".").replace(project.cell("B", 5), ".")
    assert fixed == expected.replace("CORESYN4", "MERASYN9").replace("CORESYN6", "MERASYN10")
    assert run.status == 0


def test_a_row_that_has_no_range_left_goes(folder):
    project = Project(folder, samples="A")
    project.leave_out_of_syri("SNP")
    fixed = project.fix(project.with_other_cigar(project.callset(), "A", 3), "--unsafe-fixes").text
    assert fixed == project.callset().replace(project.row(3), "")


@pytest.mark.parametrize("rows", [[0], [7], [3, 4]], ids=["the first", "the last", "two in a row"])
def test_a_range_is_taken_out_only_between_confirmed_ones(project, rows):
    project.leave_out_of_syri("SNP")
    false = project.callset()
    for row in rows:
        false = project.with_other_cigar(false, "A", row)
    assert project.fix(false, "--unsafe-fixes").text == false


def test_a_range_that_nearly_fits_is_not_taken_out(project):
    project.leave_out_of_syri("SNP")
    project.genomes["A"]["c"] = substitute(project.genomes["A"]["c"], 3 * ROW_BASES + 100)
    run, fixed = project.fix(project.callset(), "--unsafe-fixes")
    assert fixed == project.callset()
    assert "another version" in run.out


def test_without_syris_file_the_help_asks_for_it(project):
    false = project.with_other_cigar(project.callset(), "A", 3)
    project.flags()
    project.folder.write("a.psf", false)
    run = project.folder.run(
        "a.psf", "--fix", "--unsafe-fixes", *(f"--genome={name}={name}.fa" for name in project.genomes)
    )
    assert plain(project.folder.read("a.psf")) == false
    assert "rebuild the range from SyRI's file" in run.out
    assert "run SyRI and msyd again" not in run.out


def test_a_polished_range_that_syris_file_cannot_mend_is_called_another_version(project):
    project.genomes["A"]["c"] = substitute(project.genomes["A"]["c"], 3 * ROW_BASES + 100)
    (finding,) = diagnose(project, project.callset())
    assert "another version" in finding["help"]


def test_msyd_is_not_blamed_for_two_shifted_ranges_in_a_row(project):
    false = project.callset()
    for row in 3, 4:
        false = false.replace(project.cell("A", row), shift_cell(project.cell("A", row), 9))
    findings = diagnose(project, false, "--select=cigar-sequence")
    assert [finding["cause"] for finding in findings] == ["unrelated-range"] * 2
