"""`--restore-from` adds a row only if the two runs show that it is lost, and whose each cell is."""

import gzip

import pytest

from pfflint import PfflintError, fix_path
from tests.helpers import PSF, plain


def row(first, last, kind="MERASYN", samples="A", sequence="c"):
    """Write a row in which A lies 10 bases higher than the reference, and B 20. Its ID tells its place."""
    in_a = f"{sequence}:{first + 10}-{last + 10}" if "A" in samples else "."
    in_b = f"{sequence}:{first + 20}-{last + 20}" if "B" in samples else "."
    return f"{sequence}⇥{first}⇥{last}⇥{kind}{sequence}:{first}.{last}⇥ref⇥.⇥.⇥.⇥{in_a}⇥{in_b}\n"


def core(first, last, sequence="c"):
    return row(first, last, "CORESYN", "AB", sequence)


def restore(folder, callset, plain_run, **options):
    """Return the callset with the restored rows. No other fix is made."""
    source = folder.write("calls.psf", callset)
    plain_path = folder.write("plain.psf", plain_run)
    fix_path(source, folder.path / "copy.psf", restore_from=plain_path, select=["syntax"], **options)
    return folder.read("copy.psf")


CORE = core(201, 300)
LOST = row(401, 500)


def test_a_run_that_has_a_range_on_another_sequence_of_the_sample_is_refused(folder):
    on_other_sequence = CORE.replace("c:221-320", "d:221-320")
    with pytest.raises(PfflintError, match="the row at c:201 has other ranges in each file"):
        restore(folder, PSF + CORE, PSF + on_other_sequence + LOST)


def test_a_stale_row_with_the_start_of_a_true_one_need_not_be_in_the_plain_run(folder):
    stale = row(201, 280, samples="B")
    assert restore(folder, PSF + CORE + stale, PSF + CORE + LOST) == PSF + CORE + LOST + stale


@pytest.mark.parametrize(("shared", "is_restored"), [(1, True), (2, False)])
@pytest.mark.parametrize("side", ["before", "behind"])
def test_a_row_may_share_one_base_with_a_row_that_has_more_samples(folder, side, shared, is_restored):
    neighbour = row(101, 200 + shared) if side == "before" else row(301 - shared, 400)
    in_order = neighbour + CORE if side == "before" else CORE + neighbour
    # A stale row lies on both, so that it must be decided for each of them whether it stays.
    stale = row(91, 410, samples="B")
    assert restore(folder, PSF + CORE, PSF + in_order + stale) == PSF + (in_order if is_restored else CORE)


def test_a_stale_row_that_shares_just_two_bases_with_the_only_true_one_is_not_restored(folder):
    assert restore(folder, PSF + CORE, PSF + CORE + row(299, 400)) == PSF + CORE


def test_a_row_of_one_base_does_not_hide_the_row_that_a_stale_one_lies_on(folder):
    one_base = row(211, 211, samples="AB")
    stale = row(251, 280, samples="B")
    assert stale not in restore(folder, PSF + CORE, PSF + CORE + one_base + stale)


def test_a_doubled_row_gives_way_to_its_original_even_if_it_was_sorted_above_that(folder):
    doubled = row(401, 500, "CORESYN")
    assert restore(folder, PSF + CORE, PSF + CORE + doubled + LOST) == PSF + CORE + LOST


def test_of_two_rows_with_as_many_samples_and_the_right_type_the_first_is_restored(folder):
    first = core(401, 500)
    assert restore(folder, PSF + CORE, PSF + CORE + first + row(451, 550, samples="AB")) == PSF + CORE + first


def test_a_row_at_the_first_base_of_a_sequence_must_be_in_both_runs(folder):
    with pytest.raises(PfflintError, match="the row at c:1 is not in both files"):
        restore(folder, PSF + row(1, 100) + CORE, PSF + CORE + LOST)


def test_a_row_that_the_plain_run_lacks_is_not_taken_for_another_with_the_same_cells(folder):
    moved = CORE.replace("c⇥201⇥300", "c⇥191⇥290")
    with pytest.raises(PfflintError, match="the row at c:191 is not in both files"):
        restore(folder, PSF + moved, PSF + CORE)


def test_a_plain_run_whose_archive_is_cut_off_is_refused(folder):
    cut_off = gzip.compress(plain(PSF + CORE + LOST).encode())[:-4]
    with pytest.raises(PfflintError, match="cannot be read to its end"):
        restore(folder, PSF + CORE, cut_off)


def test_the_refusal_names_the_row_that_differs(folder):
    others = core(1, 100) + core(101, 200)
    with pytest.raises(PfflintError, match="the row at c:201 has other ranges in each file"):
        restore(folder, PSF + others + CORE, PSF + others + CORE.replace("c:211-310", "c:212-311"))


def test_the_summary_counts_the_rows_and_their_bases(folder):
    folder.write("calls.psf", PSF + CORE)
    folder.write("plain.psf", PSF + row(1, 50) + CORE + LOST)
    run = folder.run("calls.psf", "--fix", "--restore-from=plain.psf")
    assert "restored 2 rows (150 bases" in run.out
    assert "unsafe" not in run.out


REALIGNED = ".⇥.⇥.⇥MERASYNc:5001.1⇥A⇥c⇥5001⇥5100⇥.⇥c:5001-5100\n"


@pytest.mark.filterwarnings("ignore:.*only CORESYN rows are restored")
@pytest.mark.parametrize("side", ["above", "below"])
def test_realigned_rows_at_one_end_may_be_those_of_a_core_run_which_gets_no_merasyn(folder, side):
    cores = CORE + core(601, 700)
    callset = PSF + (REALIGNED + cores if side == "above" else cores + REALIGNED)
    assert restore(folder, callset, PSF + CORE + LOST + core(601, 700)) == callset


@pytest.mark.filterwarnings("ignore:.*may be cut short")
@pytest.mark.parametrize("last_cell", ["c:421-52", "c:421-520,50=", "c:421-470,50=", "c:421-520,50=50D"])
def test_a_last_row_without_a_line_end_is_left_out_unless_its_last_cigar_is_whole(folder, last_cell):
    cut_off = f"c⇥401⇥500⇥CORESYN9⇥ref⇥.⇥.⇥.⇥c:411-510,100=⇥{last_cell}"
    assert restore(folder, PSF + CORE, PSF + CORE + cut_off) == PSF + CORE


def with_samples(names, *rows):
    return "⇥".join(["#CHR⇥START⇥END⇥ANN⇥REP⇥RCHR⇥RSTART⇥REND", *names]) + "\n" + "".join(rows)


def row_of(first, *cells):
    return "⇥".join([f"c⇥{first}⇥{first + 99}⇥MERASYNc:{first}.1⇥ref⇥.⇥.⇥.", *cells]) + "\n"


def test_only_the_last_cell_shows_that_a_row_without_a_line_end_is_whole(folder):
    common = row_of(1, "c:1-100", "c:11-110", "c:21-120")
    cut_off = row_of(201, ".", "c:211-310,100=", "c:221-320").removesuffix("0\n")
    with pytest.warns(UserWarning, match="ends within line 3"):
        restored = restore(folder, with_samples("ABC", common), with_samples("ABC", common, cut_off))
    assert restored == with_samples("ABC", common)


def test_twins_that_stand_under_the_same_names_in_both_runs_keep_their_columns(folder):
    common = row_of(1, "c:1-100", "c:1-100", ".")
    plain_run = with_samples("ABC", common, row_of(201, ".", "c:201-300", "."))
    assert restore(folder, with_samples("ABC", common), plain_run) == plain_run


def test_twins_are_told_apart_by_their_names_if_the_other_columns_follow_the_names_too(folder):
    common = row_of(1, "c:1-100", "c:1-100", ".")
    plain_run = with_samples("CBA", row_of(1, ".", "c:1-100", "c:1-100"), row_of(201, ".", ".", "c:201-300"))
    restored = restore(folder, with_samples("ABC", common), plain_run)
    assert restored == with_samples("ABC", common, row_of(201, "c:201-300", ".", "."))


PLAIN_TWINS = with_samples(
    "XYZ", row_of(1, ".", "c:1-100,9=1X90=", "c:1-100,100="), row_of(201, ".", "c:201-300", ".")
)


def test_twins_under_other_names_are_told_apart_by_cigars_that_are_the_same_in_both_runs(folder):
    common = row_of(1, "c:1-100,100=", "c:1-100,9=1X90=", ".")
    restored = restore(folder, with_samples("ABC", common), PLAIN_TWINS)
    assert restored == with_samples("ABC", common, row_of(201, ".", "c:201-300", "."))


def test_twins_under_other_names_are_refused_if_one_of_those_cigars_differs(folder):
    common = row_of(1, "c:1-100,100=", "c:1-100,8=1X91=", ".")
    with pytest.raises(PfflintError, match="fit two orders of the columns"):
        restore(folder, with_samples("ABC", common), PLAIN_TWINS)


def test_twins_follow_the_names_if_the_cigars_agree_best_under_those(folder):
    common = row_of(1, "c:1-100,100=", "c:1-100,8=1X91=")
    plain_run = with_samples(
        "BA", row_of(1, "c:1-100,9=1X90=", "c:1-100,100="), row_of(201, "c:201-300", ".")
    )
    restored = restore(folder, with_samples("AB", common), plain_run)
    assert restored == with_samples("AB", common, row_of(201, ".", "c:201-300"))


def restore_with_false_ranges(folder, row_count, false_rows):
    """Restore from a run in other columns and names, in which A and B run past the end in some rows."""
    genomes = {
        name: folder.write(f"{name}.fa", ">c\n" + "N" * 3000 + "\n") for name in ("ref", "A", "B", "C")
    }
    callset = with_samples("ABC")
    plain_run = with_samples("XYZ")
    for index in range(row_count):
        first = 100 * index + 1
        in_a, in_b, in_c = (f"c:{first + shift}-{first + shift + 99}" for shift in (10, 20, 30))
        callset += row_of(first, in_a, in_b, in_c)
        if index in false_rows:
            in_a = in_b = "c:5001-5100"
        plain_run += row_of(first, in_b, in_c, in_a)
    plain_run += row_of(2001, "c:2001-2100", ".", ".")
    return restore(folder, callset, plain_run, genomes=genomes).removeprefix(callset)


def test_a_column_with_a_few_false_ranges_is_matched_with_the_likest(folder):
    assert restore_with_false_ranges(folder, 5, false_rows=[1, 3]) == row_of(2001, ".", "c:2001-2100", ".")


def test_a_column_half_of_whose_ranges_are_false_is_refused(folder):
    with pytest.raises(PfflintError, match="the row at c:101 has other ranges in each file"):
        restore_with_false_ranges(folder, 4, false_rows=[1, 3])
