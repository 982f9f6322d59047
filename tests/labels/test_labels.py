"""A label changes only on proof."""

import random

import pytest

from pfflint import lint_path, lint_text
from tests.helpers import PSF_ABC, PSF_COLUMNS, plain, random_bases, reverse_complement
from tests.populations import ROW_BASES, Population
from tests.syri import substitute


@pytest.fixture
def people(folder):
    return Population(folder)


def lint(people, text, organisms=None, **options):
    """Return the findings, with the genomes of these organisms or of all."""
    return lint_text(text, genomes=people.genomes(organisms), **options).diagnostics


def sheet_of(paths):
    return "".join(f"{name}⇥{path}\n" for name, path in paths.items())


def fixed_labels(people, text, *flags, organisms=None):
    """Fix the text, assert that no row changes, and return the last four labels as one word."""
    people.folder.write("a.pff", text)
    sheet = people.folder.write("all.tsv", sheet_of(people.genomes(organisms)))
    run = people.folder.run("a.pff", "--fix", "--genomes", sheet, *flags)
    assert run.status < 2
    header, _, rows = people.folder.read("a.pff").partition("\n")
    assert plain(rows) == text.partition("\n")[2]
    return "".join(header.split("⇥")[-4:])


@pytest.mark.parametrize("cigars", [True, False])
@pytest.mark.parametrize("dialect", ["ann", "bed", "psf"])
def test_a_swap_is_one_finding_that_names_both_columns(people, dialect, cigars):
    text = people.callset("ACBD", "ABCD", dialect, cigars=cigars)
    (finding,) = lint(people, text)
    assert finding.message == "2 of 4 columns have the wrong sample's name: 'B' holds 'C', 'C' holds 'B'"
    assert "listed under the wrong samples would give the same finding" in finding.help
    assert fixed_labels(people, text) == "ABCD"
    people.folder.run("a.pff", "--fix", "--unsafe-fixes", *people.flags())
    fixed = people.callset("ABCD" if dialect == "psf" else "ACBD", None, dialect, cigars=cigars)
    assert plain(people.folder.read("a.pff")) == fixed


def test_a_proven_repair_is_not_undone_without_the_genomes(people):
    people.folder.write("a.psf", people.callset("BCDA", "ABCD"))
    for flags in people.flags(), []:
        assert people.folder.run("--fix", "--unsafe-fixes", "--strict", *flags).status == 0
        assert plain(people.folder.read("a.psf")) == people.callset("ABCD")


def test_columns_are_not_moved_while_a_row_cannot_be_split(people):
    text = people.callset("BCDA", "ABCD") + "d\t1\t9\tMERASYN1\tref\t.\t.\t.\tc:1-9\n"
    assert fixed_labels(people, text, "--unsafe-fixes") == "ABCD"
    assert "line 8 must be fixed first" in people.folder.run("--fix", "--unsafe-fixes", *people.flags()).err


@pytest.mark.parametrize(("represented", "unsafely"), [("ref", "BACD"), ("C", "ABCD")])
def test_a_rename_that_makes_a_true_cigar_false_is_never_safe(folder, represented, unsafely):
    people = Population(folder, rows=40)
    people.bases["C"] = people.bases["ref"]
    people.shifts["C"] = 0
    *rows, _ = people.callset("ABCD", "BACD").splitlines(keepends=True)
    last = people.callset("BACD").splitlines(keepends=True)[-1]
    if represented == "C":
        last = ".\t.\t.\tMERASYN1\tC\tc\t7801\t8000\t" + last.split("\t", 8)[8]
    text = "".join([*rows, last])
    assert fixed_labels(people, text, "--select=PFF1") == "BACD"
    assert fixed_labels(people, text, "--unsafe-fixes", "--select=PFF1") == unsafely
    finding = lint(people, text)[0]
    assert ("Line 41 is right under the present names" in finding.help) == (represented == "ref"), (
        finding.help
    )


@pytest.mark.parametrize("action", ["--fix", "--diff"])
def test_names_that_are_sorted_without_evidence_are_called_a_guess(people, action):
    for flags, is_guess in (people.flags(), False), ([], True):
        people.folder.write("a.psf", people.callset("ABCD", "BACD"))
        notes = people.folder.run(action, "--unsafe-fixes", *flags).err
        assert ("was a guess" in notes and "--genomes SHEET" in notes) == is_guess, notes


def test_names_are_not_sorted_against_a_column_that_is_proven(people):
    text = people.callset("DCAB", "DCBA").replace("\tD\tC\tB\tA", "\tA\tD\tC\tB")
    (finding,) = lint(people, text, ["ref", "C"], select=["header-sample-order"])
    assert finding.fix is None


def test_only_msyds_own_defect_is_fixed_by_the_safe_fix(people):
    assert fixed_labels(people, people.callset("ABCD", "CADB")) == "ABCD"
    assert fixed_labels(people, people.callset("ABCD", "CADB", "bed")) == "CADB"


@pytest.mark.parametrize("organisms", [None, ["ref", "D"]])
def test_an_unsorted_file_that_is_proven_right_is_left_alone(people, organisms):
    text = people.callset("DCBA")
    assert lint(people, text, organisms) == []
    assert fixed_labels(people, text, "--unsafe-fixes", organisms=organisms) == "DCBA"


def test_one_range_past_the_end_renames_nothing(people):
    text = people.callset("DCBA", cigars=False).replace("c:22-221", "c:9022-9221")
    assert fixed_labels(people, text, "--select", "PFF1") == "DCBA"


def test_columns_that_were_never_checked_are_sorted_only_by_the_unsafe_fix(people):
    text = people.callset("ABCD", "DCBA")
    organisms = ["ref", "A", "B"]
    (finding,) = lint(people, text, organisms)
    assert finding.message.endswith(
        "'D' holds 'A', 'C' holds 'B'; it is not proven which sample stands under 'B', 'A'"
    )
    assert fixed_labels(people, text, organisms=organisms) == "DCBA"
    assert fixed_labels(people, text, "--unsafe-fixes", organisms=organisms) == "ABCD"


def test_a_column_that_lost_its_name_is_not_checked_or_renamed(people):
    text = people.callset("BADC", "BACD")
    organisms = ["ref", "D"]
    (finding,) = lint(people, text, organisms)
    assert finding.rule == "header-sample-mismatch"
    assert finding.fix is None


def test_a_row_may_still_name_the_sample_whose_column_is_not_known(people):
    realigned = ".⇥.⇥.⇥MERASYN1⇥C⇥c⇥1301⇥1310⇥c:1301-1310,10M⇥.⇥.⇥.\n"
    findings = lint(people, people.callset("BADC", "BACD") + plain(realigned), ["ref", "D"])
    assert [finding.rule for finding in findings] == ["header-sample-mismatch"]


def test_twins_stay_unproven_and_the_others_do_not(people):
    people.bases["B"] = people.bases["A"]
    people.shifts["B"] = people.shifts["A"]
    people.folder.write("a.pff", people.callset("ABDC", "ABCD"))
    labels = people.folder.check("a.pff", *people.flags()).json["files"][0]["labels"]
    assert labels[2] == {"column": 11, "label": "C", "proven": "D"}
    assert [label["proven"] for label in labels] == [None, None, "D", "C"]


def test_two_columns_that_seem_to_hold_one_sample_prove_nothing(people):
    assert {finding.rule for finding in lint(people, people.callset("AACD", "ABCD"))} == {"genome-mismatch"}


def test_two_rows_prove_nothing(folder):
    people = Population(folder, rows=2, shifted=False)
    assert {finding.rule for finding in lint(people, people.callset("BACD", "ABCD"))} == {"cigar-sequence"}


def test_a_swap_in_half_of_the_rows_is_no_wrong_label(folder):
    people = Population(folder, rows=40, shifted=False)
    swapped, right = (people.callset(held, "ABCD").splitlines(keepends=True) for held in ("BACD", "ABCD"))
    findings = lint(people, "".join(swapped[:21] + right[21:]))
    assert {finding.rule for finding in findings} == {"cigar-sequence"}


def test_without_the_rule_the_file_is_checked_as_it_is_labelled(people):
    findings = lint(people, people.callset("ABCD", "BACD"), select=["PFF8"])
    assert [finding.rule for finding in findings] == ["genome-mismatch"] * 2


def test_without_the_rule_a_note_points_to_the_labels(people):
    for labels in ("ABCD", "BACD"):
        run = people.folder.run("-", "--select=PFF8", *people.flags(), stdin=people.callset("ABCD", labels))
        assert ("another sample than their label" in run.err) == (labels == "BACD"), run.err


def test_inverted_ranges_speak_too(people):
    people.bases["A"] = reverse_complement(people.bases["A"])
    header, *rows = people.callset("AB", "BA", "ann").splitlines(keepends=True)
    for index, start in enumerate(range(0, 1200, 200)):
        fields = rows[index].split("\t")
        fields[0] = "INV"
        fields[2] = f"c:x:{1200 - start}-{1001 - start},200M"
        rows[index] = "\t".join(fields)
    (finding,) = lint(people, "".join([header, *rows]), ["ref", "A"])
    assert finding.message.endswith("'B' holds 'A', 'A' holds 'B'")


def test_many_samples_that_differ_in_a_few_bases_are_told_apart(folder):
    names = [f"S{number:02}" for number in range(40)]
    people = Population(folder, names, shifted=False)
    shuffled = random.Random(1).sample(names, 40)
    (finding,) = lint(people, people.callset(names, shuffled))
    assert finding.fix.safe
    misnamed = [name for name, label in zip(names, shuffled, strict=True) if name != label]
    assert [edit.text for edit in finding.fix.edits] == misnamed


def prove_long_rows(folder, names):
    """Return the proven sample of each column, given the genomes with these names.

    B differs from the reference at base 1,500 of each row, and C at 1,600. A does not differ.
    """
    reference = random_bases(4 * 2000, seed=1)
    bases = {"ref": reference, "A": reference}
    for name, offset in ("B", 1500), ("C", 1600):
        bases[name] = substitute(reference, *range(offset, len(reference), 2000))
    cigars = {"A": "2000=", "B": "1500=1X499=", "C": "1600=1X399="}
    text = PSF_ABC
    for start in range(1, len(reference), 2000):
        cells = "⇥".join(f"c:{start}-{start + 1999},{cigars[name]}" for name in "CAB")
        text += f"c⇥{start}⇥{start + 1999}⇥CORESYN{start}⇥ref⇥.⇥.⇥.⇥{cells}\n"
    genomes = {name: folder.write(f"{name}.fa", f">c\n{bases[name]}\n") for name in ("ref", *names)}
    return [label["proven"] for label in lint_path(folder.write("a.psf", text), genomes=genomes).labels]


def test_relatives_that_differ_only_far_into_each_row_are_told_apart(folder):
    assert prove_long_rows(folder, "ABC") == ["C", "A", "B"]


def test_the_start_of_a_row_proves_nothing_while_a_genome_is_missing(folder):
    assert prove_long_rows(folder, "A") == [None, "A", None]


def cut_out(people, name):
    """Return what `cut` leaves of msyd's file, whose header is in another order than its cells."""
    labels = "CADB"
    index = labels.index(name)
    return people.callset("ABCD"[:index] + "ABCD"[index + 1 :], labels.replace(name, ""))


def test_a_column_may_still_hold_the_sample_that_was_cut_out(people):
    (finding,) = lint(people, cut_out(people, "C"))
    assert "'D' holds 'C'" in finding.message
    assert "only then cut" in finding.help
    assert finding.cause == "sorted-cells"
    assert fixed_labels(people, cut_out(people, "C")).endswith("ADB")
    assert fixed_labels(people, cut_out(people, "C"), "--unsafe-fixes").endswith("BCD")


@pytest.mark.parametrize("flags", [[], ["--unsafe-fixes"]])
def test_the_name_that_is_left_is_not_written_against_its_genome(people, flags):
    organisms = ["ref", *"ABD"]
    (finding,) = lint(people, cut_out(people, "C"), organisms)
    assert "None of the genomes fits the cells under 'D'" in finding.help
    assert fixed_labels(people, cut_out(people, "C"), *flags, organisms=organisms).endswith("ADB")


def test_a_genome_outside_the_header_is_not_tried_while_one_inside_is_missing(people):
    people.bases["E"] = people.bases["B"]
    assert lint(people, people.callset("AB"), select=["PFF1"], organisms=["ref", "A"]) == []
    sheet = people.folder.write("sheet.tsv", sheet_of(people.genomes("AE")))
    report = lint_text(people.callset("AB"), genomes=people.genomes(["ref"]), sample_sheet=sheet)
    assert [label["proven"] for label in report.labels] == ["A", "B"]


def test_an_unreadable_genome_outside_the_header_is_no_error(people):
    paths = {**people.genomes(), "E": people.folder.write("E.fa", "")}
    sheet = people.folder.write("sheet.tsv", sheet_of(paths))
    (finding,) = lint_text(cut_out(people, "C"), sample_sheet=sheet).diagnostics
    assert "'D' holds 'C'" in finding.message


def prove_with_a_sheet(people, text, **more_paths):
    """Return the proven sample of each column. The sheet also has the samples that the header lacks."""
    sheet = people.folder.write("sheet.tsv", sheet_of(people.genomes() | more_paths))
    return [label["proven"] for label in lint_text(text, sample_sheet=sheet).labels]


def spoil_from_row(people, name, row):
    """Make a sample's genome foreign from this row on, which counts from 0."""
    bases = people.bases[name]
    start = people.shifts[name] + row * ROW_BASES
    people.bases[name] = bases[:start] + random_bases(len(bases) - start, seed=name)


@pytest.mark.parametrize(("fitting_rows", "holds"), [(0, None), (3, None), (4, "D")])
def test_a_sample_outside_the_header_must_fit_half_of_the_rows(folder, fitting_rows, holds):
    people = Population(folder, rows=8)
    text = people.callset("AD", "AB")
    spoil_from_row(people, "D", fitting_rows)
    assert prove_with_a_sheet(people, text) == ["A", holds]


def test_a_column_that_fits_its_own_genome_badly_gets_no_name_from_outside_the_header(folder):
    people = Population(folder, rows=8)
    text = people.callset("AB")
    spoil_from_row(people, "B", 3)
    assert prove_with_a_sheet(people, text) == ["A", "B"]


def test_a_second_name_for_the_reference_is_no_sample_outside_the_header(people):
    people.bases["D"] = people.bases["ref"]
    people.shifts["D"] = 0
    text = people.callset("AD", "AB")
    assert prove_with_a_sheet(people, text, Col=people.folder.path / "ref.fa") == ["A", "D"]


def test_no_name_is_left_for_an_empty_column_beside_one_from_outside_the_header(people):
    header, *rows = people.callset("ADC", "ABC").splitlines()
    emptied = [row.rpartition("\t")[0] + "\t." for row in rows]
    assert prove_with_a_sheet(people, "\n".join([header, *emptied, ""])) == ["A", "D", None]


@pytest.fixture
def one_long_row(folder, monkeypatch):
    monkeypatch.setattr("tests.populations.ROW_BASES", 1000)
    return Population(folder, rows=1)


def test_one_long_row_under_msyds_header_blames_the_labels_and_not_the_row(one_long_row):
    text = one_long_row.callset("ABCD", "CADB")
    (finding,) = lint(one_long_row, text)
    assert finding.cause == "sorted-cells"
    assert fixed_labels(one_long_row, text) == "CADB"
    assert fixed_labels(one_long_row, text, "--unsafe-fixes") == "ABCD"


def test_the_labels_are_not_blamed_if_sorting_makes_a_true_range_false(one_long_row):
    text = one_long_row.callset("ABDC", "BADC")
    assert "sorted-cells" not in [finding.cause for finding in lint(one_long_row, text)]


def is_sorting_due(people, text, organisms=None):
    return "header-sample-mismatch" in [finding.rule for finding in lint(people, text, organisms)]


@pytest.mark.parametrize("spoilt", ["", "D"], ids=["true", "false"])
def test_a_column_that_keeps_its_name_does_not_speak_against_sorting(one_long_row, spoilt):
    text = one_long_row.callset("ABCD", "BACD")
    for name in spoilt:
        spoil_from_row(one_long_row, name, 0)
    assert is_sorting_due(one_long_row, text)


def test_the_labels_are_not_blamed_if_the_false_ranges_stay_false_under_sorted_names(one_long_row):
    assert not is_sorting_due(one_long_row, one_long_row.callset("CD", "BA"), ["ref", "A", "B"])


def test_the_labels_are_not_blamed_if_sorting_only_confirms_a_range_that_was_unchecked(one_long_row):
    assert not is_sorting_due(one_long_row, one_long_row.callset("AB", "BA"), ["ref", "B"])


@pytest.mark.parametrize(("last", "is_due"), [("Y1", True), ("X1", False)])
def test_the_names_are_not_sorted_if_an_x_from_r_allows_two_orders(folder, monkeypatch, last, is_due):
    monkeypatch.setattr("tests.populations.ROW_BASES", 1000)
    people = Population(folder, ["A", "B", last], rows=1)
    assert is_sorting_due(people, people.callset(["A", "B", last], ["B", "A", last])) == is_due


def test_the_labels_are_not_blamed_if_the_only_row_is_short(folder):
    people = Population(folder, rows=1)
    assert "sorted-cells" not in [finding.cause for finding in lint(people, people.callset("ABCD", "CADB"))]


def test_a_representative_gets_its_name_only_once_the_labels_are_fixed(folder):
    header = PSF_COLUMNS + "⇥{}\n"
    core = "Chr1⇥1⇥10⇥CORESYN1⇥ref⇥.⇥.⇥.⇥a1:1-10⇥b1:1-10\n"
    realigned = ".⇥.⇥.⇥MERASYN1⇥A⇥{0}⇥11⇥20⇥{0}:11-20⇥b1:11-20,10=\n"
    folder.write("a.psf", header.format("B⇥A") + core + realigned.format("Chr1"))
    findings = folder.check("--select=representative-sequence,header-sample-order").findings
    assert findings[-1]["fix"] is None
    folder.run("--fix", "--unsafe-fixes")
    assert folder.read("a.psf") == header.format("A⇥B") + core + realigned.format("a1")


def test_no_region_is_trimmed_for_an_overlap_that_only_the_wrong_labels_make(folder):
    rows = "c⇥1⇥10⇥MERASYN1⇥ref⇥.⇥.⇥.⇥.⇥c:101-110\n.⇥.⇥.⇥MERASYN2⇥A⇥c⇥92⇥101⇥.⇥c:51-60\n"
    folder.write("a.psf", PSF_COLUMNS + "⇥B⇥A\n" + rows)
    folder.run("--fix", "--unsafe-fixes")
    assert folder.read("a.psf").endswith("⇥A⇥B\n" + rows)
