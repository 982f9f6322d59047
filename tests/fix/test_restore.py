"""`--restore-from` puts back the rows that `--realign` dropped, and nothing else."""

import re
import subprocess

import pytest

from tests.helpers import BED, PSF, plain
from tests.populations import Population
from tests.rows import reference_row
from tests.syri import Outcome, Project


def row(start, kind="MERASYN", number=1, sequence="c", cells="{a}⇥."):
    """Return a row of 100 bases. In `cells`, `{a}` is the range 10 higher, and `{b}` that 20 higher."""
    cells = cells.format(
        a=f"{sequence}:{start + 10}-{start + 109}", b=f"{sequence}:{start + 20}-{start + 119}"
    )
    return reference_row(f"{kind}{number}", start, start + 99, cells, sequence)


CORE = row(201, "CORESYN", cells="{a}⇥{b}")
REALIGNED = ".⇥.⇥.⇥MERASYN1⇥A⇥c⇥5001⇥5100⇥.⇥c:5001-5100\n"
LAST = row(6001, "CORESYN", 2, cells="{a}⇥{b}")
KEPT = row(801, number=2)
PLAIN = PSF + row(1) + CORE + row(401) + KEPT + LAST + row(7001, number=3) + row(1, sequence="d")
CALLSET = PSF + CORE + REALIGNED + KEPT + LAST
ON_C = PSF + row(1, number=3) + CORE + row(401, number=4) + REALIGNED + KEPT + LAST + row(7001, number=5)
WHOLE = ON_C + row(1, number=6, sequence="d")


def restore(folder, callset, source, *flags):
    """Restore a callset's rows from those of the plain run `source`, by default with --fix."""
    folder.write("a.psf", callset)
    folder.write("plain.psf", source)
    run = folder.run("a.psf", "--restore-from=plain.psf", *(flags or ["--fix"]))
    return Outcome(run, folder.read("a.psf"))


def test_the_rows_come_back_in_order_with_free_ids(folder, any_blocks):
    run, text = restore(folder, CALLSET, PLAIN)
    assert run.status == 0
    assert text == WHOLE
    assert "no findings; 4 fixed" in run.out
    assert restore(folder, WHOLE, PLAIN).text == WHOLE


def test_the_line_ends_stay(folder):
    restore(folder, CALLSET.replace("\n", "\r\n"), PLAIN)
    assert (folder.path / "a.psf").read_bytes() == plain(WHOLE).replace("\n", "\r\n").encode()


def test_the_diff_is_a_patch_that_restores_them(folder):
    run, text = restore(folder, CALLSET.replace(CORE, CORE + PSF), PLAIN, "--diff")
    subprocess.run(["patch", "-sp0"], input=plain(run.out), text=True, cwd=folder.path, check=True)
    assert text != WHOLE
    assert folder.read("a.psf") == WHOLE


def test_doubled_and_stale_rows_do_not_come_along(folder):
    doubled = row(1, "CORESYN", sequence="d")
    stale = row(6001, number=9, cells=".⇥{b}")
    source = PLAIN.replace(row(7001, number=3), row(7001, number=3) + stale) + doubled
    assert restore(folder, CALLSET, source).text == WHOLE


def swapped(text):
    lines = (line.split("⇥") for line in text.splitlines()[1:])
    return PSF + "".join("⇥".join([*fields[:8], fields[9], fields[8]]) + "\n" for fields in lines)


@pytest.mark.parametrize("source", [PLAIN.replace("⇥A⇥B", "⇥B⇥A"), swapped(PLAIN)], ids=["names", "cells"])
def test_each_cell_goes_to_the_column_that_has_its_samples_other_ranges(folder, source):
    assert restore(folder, CALLSET, source).text == WHOLE


@pytest.mark.parametrize(
    ("callset", "source"),
    [
        (CALLSET, PLAIN.replace(LAST, "")),
        (CALLSET, PLAIN.replace("c:6021-6120", "c:6022-6121")),
        (CALLSET, PLAIN.replace("\n", "⇥.\n").replace("B⇥.", "B⇥C")),
        (PSF + REALIGNED, PLAIN),
        (CALLSET, PLAIN.replace("c:411-510⇥.", "c:411-510")),
        (CALLSET, PLAIN.replace("c:411-510", "c:411-5l0")),
        (CALLSET, CALLSET),
        (CALLSET, BED),
        (CALLSET, "no callset"),
    ],
    ids=[
        "a row is not there",
        "a range differs",
        "another sample",
        "no common row",
        "a short row",
        "a syntax error",
        "realigned",
        "bed",
        "something else",
    ],
)
def test_another_run_is_refused_and_nothing_is_written(folder, callset, source):
    callset = callset.removeprefix("#")
    for flags in ["--fix"], ["--fix-to=copy.psf"]:
        run, text = restore(folder, callset, source, *flags)
        assert run.status == 2
        assert text == callset
        assert "plain.psf" in run.err
    assert not (folder.path / "copy.psf").exists()


@pytest.mark.parametrize(
    "flags", [["--strict"], ["--fix", "plain.psf"], ["--fix-to=plain.psf"], ["--fix", "--restore-from=gone"]]
)
def test_a_usage_error_changes_neither_file(folder, flags):
    run, text = restore(folder, CALLSET, PLAIN, *flags)
    assert run.status == 2
    assert text == CALLSET
    assert folder.read("plain.psf") == PLAIN


def test_a_row_that_the_genomes_contradict_is_restored_and_reported(folder):
    people = Population(folder, "AB")
    source = people.callset("AB")
    callset = "".join(source.splitlines(keepends=True)[:-1])
    people.bases["B"] = people.bases["B"][:-20] + "T" * 20
    run, text = restore(folder, callset, source, "--fix", *people.flags())
    assert plain(text) == source
    assert run.status == 1
    assert "cigar-sequence" in run.out


def test_a_restored_row_is_fixed_as_any_other_and_a_second_run_changes_nothing(folder):
    project = Project(folder)
    true = project.callset()
    folder.write("plain.psf", project.with_other_cigar(project.with_other_cigar(true, "A", 7), "B", 2))
    callset = project.with_other_cigar(true, "B", 2, longer=0).removesuffix(project.row(7))
    run, fixed = project.fix(callset, "--restore-from=plain.psf", "--report=changes=changes.tsv")
    assert run.status == 0
    assert fixed == true
    assert "⇥restored⇥" in folder.read("changes.tsv")
    assert "⇥synteny-missing,other-alignment⇥" in folder.read("changes.tsv")
    run, fixed = project.fix(true, "--restore-from=plain.psf")
    assert run.status == 0
    assert fixed == true


def test_the_plain_run_may_have_been_fixed_first(folder):
    project = Project(folder)
    folder.write("plain.psf", project.callset())
    callset = project.with_other_cigar(project.callset(), "B", 2, longer=9).removesuffix(project.row(7))
    run, fixed = project.fix(callset, "--restore-from=plain.psf")
    assert run.status == 0
    assert fixed == project.callset()


def test_a_callset_of_one_chromosome_gets_no_other(folder):
    run, text = restore(folder, CALLSET, PLAIN + row(1, "CORESYN", sequence="e", cells="{a}⇥{b}"))
    assert text == ON_C
    assert "nothing is restored on d and e, where this file has no row" in run.err


def test_unreadable_rows_of_a_sequence_that_no_sound_row_has_hold_back_no_neighbour(folder):
    too_short = row(1, sequence="e", cells="{a}") + row(201, sequence="e", cells="{a}")
    run, text = restore(folder, CALLSET, PLAIN + too_short)
    assert text == WHOLE
    assert "nothing is restored on e," in run.err


def test_a_range_that_differs_is_excused_only_if_one_of_the_two_is_false(folder):
    project = Project(folder)
    folder.write("plain.psf", project.callset())
    callset = project.callset().replace(project.cell("A", 2), ".").replace("CORESYN3", "MERASYN3")
    assert project.fix(callset, "--restore-from=plain.psf").run.status == 2


def test_a_column_that_is_mostly_false_is_not_excused(folder):
    project = Project(folder)
    source = project.callset()
    for row in range(4):
        source = project.with_other_cigar(source, "A", row, longer=40)
    folder.write("plain.psf", source)
    assert project.fix(project.callset(), "--restore-from=plain.psf").run.status == 2


def test_a_chromosome_that_lacks_a_column_is_restored_once_both_files_have_it(folder):
    project = Project(folder, "ABC", "cd", absent=[("B", "d")])
    whole = project.fix(project.callset()).text
    folder.write("plain.psf", project.callset("CBA"))
    callset = project.callset().replace(project.row(7), "").replace(project.row(7, "d"), "")
    run, fixed = project.fix(callset, "--restore-from=plain.psf")
    assert without_ids(fixed) == without_ids(whole)
    assert run.rules == []


def without_ids(text):
    return re.sub(r"SYN[0-9]+", "SYN", text)


@pytest.mark.parametrize("broken", ["d:11-110", "d:11-11o⇥."], ids=["a short row", "a syntax error"])
@pytest.mark.parametrize("in_callset", [True, False])
def test_a_row_that_cannot_be_read_holds_back_only_its_sequence(folder, broken, in_callset):
    on_d = row(1, sequence="d").replace("d:11-110⇥.", broken)
    extra_in_callset = on_d if in_callset else ""
    extra_in_source = "" if in_callset else on_d
    run, text = restore(folder, CALLSET + extra_in_callset, PLAIN + row(201, sequence="d") + extra_in_source)
    assert text == ON_C + extra_in_callset
    assert "nothing is restored on d" in run.err


@pytest.mark.parametrize(
    ("last_row", "is_restored"),
    [
        (row(201, sequence="d", cells=".⇥{b}").removesuffix("0\n"), False),
        (row(201, sequence="d", cells=".⇥{b},10").removesuffix("\n"), False),
        (row(201, sequence="d", cells=".⇥{b},10=").removesuffix("\n"), False),
        (row(201, sequence="d", cells="{a}").removesuffix("\n"), False),
        (row(201, sequence="d", cells=".⇥{b},100=").removesuffix("\n"), True),
        (row(201, sequence="d").removesuffix("\n"), True),
    ],
    ids=["in a number", "in a count", "after an operation", "at a tab", "a whole CIGAR", "a dot"],
)
def test_a_row_that_may_be_cut_off_is_not_restored(folder, last_row, is_restored):
    run, text = restore(folder, CALLSET, PLAIN + last_row)
    assert text.startswith(WHOLE)
    assert (text != WHOLE) == is_restored
    assert "plain.psf may be cut short" in run.err


def test_a_plain_run_that_ends_at_a_line_end_but_without_msyds_blank_line_gets_a_note(folder):
    assert "may be cut short" in restore(folder, CALLSET + "\n", PLAIN).run.err
    assert restore(folder, CALLSET + "\n", PLAIN + "\n").run.err == ""
    assert restore(folder, CALLSET, PLAIN).run.err == ""


def test_that_note_explains_a_refusal_too(folder):
    run, _ = restore(folder, CALLSET + "\n", PSF + CORE)
    assert run.status == 2
    assert "may be cut short" in run.err


@pytest.mark.parametrize(
    "rows", [CORE + REALIGNED + LAST, REALIGNED + CORE + LAST], ids=["as written", "sorted"]
)
def test_a_run_with_core_and_realign_gets_back_only_core_rows(folder, rows):
    lost_core = row(8001, "CORESYN", 3, cells="{a}⇥{b}")
    run, text = restore(folder, PSF + rows, PLAIN.replace(row(7001, number=3), lost_core))
    assert text == PSF + rows + lost_core
    assert "only CORESYN rows are restored" in run.err


def test_a_run_that_only_dropped_all_other_rows_gets_them_back(folder):
    text = restore(folder, PSF + CORE + REALIGNED + LAST, PSF + CORE + LAST + row(7001)).text
    assert text == PSF + CORE + REALIGNED + LAST + row(7001, number=3)


def test_an_id_that_tells_its_place_stays_if_it_is_free(folder):
    first = row(401, number="c:1.1")
    second = row(601, number="c:1.2")
    whole = PSF + CORE + first + second
    assert restore(folder, PSF + CORE + second, whole).text == whole
    text = restore(folder, PSF + CORE + second.replace("1.2", "1.1"), PSF + CORE + first + second).text
    assert text == PSF + CORE + row(401, number="c:1.2") + row(601, number="c:1.1")


def test_in_a_sorted_plain_run_a_stale_row_does_not_displace_the_true_ones(folder):
    stale = row(8951, number=9).replace("9050", "9150")
    true = row(9001, "CORESYN", 3, cells="{a}⇥{b}")
    _, text = restore(folder, PSF + CORE, PSF + CORE + stale + true)
    assert text == PSF + CORE + true.replace("SYN3", "SYN2")


def test_what_the_plain_run_lacks_too_is_not_sent_to_restore_again(folder):
    project = Project(folder)
    source = project.callset().removesuffix(project.row(7))
    realigned = plain(".⇥.⇥.⇥MERASYN1⇥A⇥c⇥1⇥1⇥.⇥c:1-1\n")
    kept = project.row(0).replace("CORESYN1", "MERASYN2").replace(project.cell("B", 0), ".")
    source = source.replace(project.row(0), kept)
    folder.write("plain.psf", source)
    for callset in source, source.removesuffix(project.row(6)):
        callset = callset.replace(kept, kept + realigned)
        assert "dropped-rows" in project.fix(callset, genomes=False).run.out
        run, _ = project.fix(callset, "--restore-from=plain.psf", genomes=False)
        assert "dropped-rows" not in run.out
        assert "another run of msyd will not help" in run.out


def test_a_row_that_cannot_be_read_is_not_restored_beside_itself(folder):
    callset = CALLSET + row(7001).replace("\n", "⇥\n")
    run, text = restore(folder, callset, PLAIN)
    assert run.status == 2
    assert text == callset


def test_a_run_with_core_rows_only_is_named_as_the_likely_slip(folder):
    run, _ = restore(folder, WHOLE, PSF + CORE + LAST, "--fix-to=copy.psf")
    assert "copy.psf: the row at c:1 is not in both" in run.err
    assert "--core" in run.err


def test_bed_is_not_restored_even_from_bed(folder):
    rows = [
        f"c⇥{start}⇥{start + 9}⇥CORESYN{start}⇥c:{start}-{start + 9},ref⇥c:{start}-{start + 9},ref\n"
        for start in (1, 11)
    ]
    run, text = restore(folder, BED + rows[0], BED + "".join(rows))
    assert run.status == 2
    assert text == BED + rows[0]
    assert "psf dialect" in run.err


@pytest.mark.parametrize(("callset", "source"), [(WHOLE, PLAIN), (CALLSET, PLAIN + REALIGNED)])
def test_only_a_realigned_run_with_nothing_to_give_is_taken_for_a_slip(folder, callset, source):
    run, text = restore(folder, callset, source)
    assert run.status == 0
    assert text == WHOLE


TWINS = row(201, "CORESYN", cells="{a}⇥{a}")


def test_two_orders_of_the_columns_that_give_other_results_are_refused(folder):
    run, text = restore(folder, PSF + TWINS, PSF.replace("A⇥B", "B⇥A") + row(1) + TWINS)
    assert run.status == 2
    assert text == PSF + TWINS
    assert "fit two orders of the columns" in run.err


def test_two_orders_that_give_one_result_are_not(folder):
    lost = row(1, "CORESYN", 2, cells="{b}⇥{b}")
    assert restore(folder, PSF + TWINS, PSF.replace("A⇥B", "B⇥A") + lost + TWINS).text == PSF + lost + TWINS


def test_twins_under_other_names_and_in_other_columns_are_refused(folder):
    callset = PSF.replace("B", "B⇥C") + row(201, "CORESYN", cells="{a}⇥{a}⇥{b}")
    source = PSF.replace("A⇥B", "X⇥Y⇥Z") + row(1, cells=".⇥.⇥{a}") + row(201, "CORESYN", cells="{b}⇥{a}⇥{a}")
    assert restore(folder, callset, source).run.status == 2


def test_where_the_common_ranges_are_alike_the_cigars_tell_the_columns_apart(folder):
    people = Population(folder, "AB", shifted=False)
    whole = people.callset("AB")
    callset = "".join(whole.splitlines(keepends=True)[:-1])
    assert plain(restore(folder, callset, people.callset("BA")).text) == whole


def test_where_those_are_alike_too_the_proven_names_do(folder):
    def by_representatives(cells):
        regions = (("A", 1001), ("A", 2001), ("A", 3001))
        return "".join(
            f".⇥.⇥.⇥MERASYN{start}⇥{name}⇥c⇥{start}⇥{start}⇥{cells.format(f'c:{start}-{start}')}\n"
            for name, start in regions
        )

    callset = PSF + row(1, cells="{a}⇥{a}") + TWINS + by_representatives("{0}⇥{0},1=")
    source = PSF.replace("A⇥B", "B⇥A") + row(1, cells="{a}⇥{a}") + TWINS + row(401, cells=".⇥{a}")
    assert restore(folder, callset, source).run.status == 2
    assert "c:411-510⇥.\n" in restore(folder, callset, source + by_representatives("{0},1=⇥{0}")).text
