"""`--restore-from` puts back the rows that `--realign` dropped, and nothing else."""

import subprocess

import pytest

from tests.helpers import BED, PSF, plain
from tests.populations import Population


def row(start, kind="MERASYN", number=1, sequence="c", cells="{a}⇥."):
    cells = cells.format(
        a=f"{sequence}:{start + 10}-{start + 109}", b=f"{sequence}:{start + 20}-{start + 119}"
    )
    return f"{sequence}⇥{start}⇥{start + 99}⇥{kind}{number}⇥ref⇥.⇥.⇥.⇥{cells}\n"


CORE, REALIGNED = row(201, "CORESYN", cells="{a}⇥{b}"), ".⇥.⇥.⇥MERASYN1⇥A⇥c⇥5001⇥5100⇥.⇥c:5001-5100\n"
LAST = row(6001, "CORESYN", 2, cells="{a}⇥{b}")
PLAIN = PSF + row(1) + CORE + row(401, number=2) + LAST + row(7001, number=3) + row(1, sequence="d")
OURS = PSF + CORE + REALIGNED + LAST
WHOLE = (PSF + row(1, number=3) + CORE + row(401, number=4) + REALIGNED + LAST + row(7001, number=5)) + row(
    1, number=6, sequence="d"
)


def restored(folder, ours, source, *flags):
    folder.write("a.psf", ours)
    folder.write("plain.psf", source)
    run = folder.run("a.psf", "--restore-from=plain.psf", *(flags or ["--fix"]))
    return run, folder.read("a.psf")


def test_the_rows_come_back_in_order_with_free_ids(folder, any_blocks):
    run, text = restored(folder, OURS, PLAIN)
    assert (run.status, text) == (0, WHOLE)
    assert "no findings; 4 fixed" in run.out
    assert restored(folder, WHOLE, PLAIN)[1] == WHOLE


def test_the_line_ends_stay(folder):
    restored(folder, OURS.replace("\n", "\r\n"), PLAIN)
    assert (folder.path / "a.psf").read_bytes() == plain(WHOLE).replace("\n", "\r\n").encode()


def test_the_diff_is_a_patch_that_restores_them(folder):
    run, text = restored(folder, OURS.replace(CORE, CORE + PSF), PLAIN, "--diff")
    subprocess.run(["patch", "-sp0"], input=plain(run.out), text=True, cwd=folder.path, check=True)
    assert (text != WHOLE, folder.read("a.psf")) == (True, WHOLE)


def test_doubled_and_stale_rows_do_not_come_along(folder):
    doubled, stale = row(1, "CORESYN", sequence="d"), row(6001, number=9, cells=".⇥{b}")
    source = PLAIN.replace(row(7001, number=3), row(7001, number=3) + stale) + doubled
    assert restored(folder, OURS, source)[1] == WHOLE


def swapped(text):
    lines = (line.split("⇥") for line in text.splitlines()[1:])
    return PSF + "".join("⇥".join([*fields[:8], fields[9], fields[8]]) + "\n" for fields in lines)


@pytest.mark.parametrize("source", [PLAIN.replace("⇥A⇥B", "⇥B⇥A"), swapped(PLAIN)], ids=["names", "cells"])
def test_each_cell_goes_to_the_column_that_has_its_samples_other_ranges(folder, source):
    assert restored(folder, OURS, source)[1] == WHOLE


@pytest.mark.parametrize(
    ("ours", "source"),
    [
        (OURS, PLAIN.replace(LAST, "")),
        (OURS, PLAIN.replace("c:6021-6120", "c:6022-6121")),
        (OURS, PLAIN.replace("\n", "⇥.\n").replace("B⇥.", "B⇥C")),
        (PSF + REALIGNED, PLAIN),
        (OURS, PLAIN.replace("c:411-510⇥.", "c:411-510")),
        (OURS, PLAIN.replace("c:411-510", "c:411-5l0")),
        (OURS, OURS),
        (OURS, BED),
        (OURS, "no callset"),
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
def test_another_run_is_refused_and_nothing_is_written(folder, ours, source):
    ours = ours.removeprefix("#")
    for flags in ["--fix"], ["--fix-to=copy.psf"]:
        run, text = restored(folder, ours, source, *flags)
        assert (run.status, text, "plain.psf" in run.err) == (2, ours, True)
    assert not (folder.path / "copy.psf").exists()


@pytest.mark.parametrize(
    "flags", [["--strict"], ["--fix", "plain.psf"], ["--fix-to=plain.psf"], ["--fix", "--restore-from=gone"]]
)
def test_a_usage_error_changes_neither_file(folder, flags):
    run, text = restored(folder, OURS, PLAIN, *flags)
    assert (run.status, text, folder.read("plain.psf")) == (2, OURS, PLAIN)


def test_a_row_that_the_genomes_contradict_is_not_restored(folder):
    people = Population(folder, "AB")
    source = people.callset("AB")
    ours = "".join(source.splitlines(keepends=True)[:-1])
    people.bases["B"] = people.bases["B"][:-20] + "T" * 20
    run, text = restored(folder, ours, source, "--fix", *people.flags())
    assert (run.status, plain(text), "a row of plain.psf has an error" in run.err) == (2, ours, True)


def test_a_row_that_cannot_be_read_is_not_restored_beside_itself(folder):
    run, text = restored(folder, ours := OURS + row(7001).replace("\n", "⇥\n"), PLAIN)
    assert (run.status, text) == (2, ours)


def test_a_run_with_core_rows_only_is_named_as_the_likely_slip(folder):
    run, _ = restored(folder, WHOLE, PSF + CORE + LAST, "--fix-to=copy.psf")
    assert ("copy.psf: the row at c:1 is not in both" in run.err, "--core" in run.err) == (True, True)


def test_bed_is_not_restored_even_from_bed(folder):
    rows = [f"c⇥{at}⇥{at + 9}⇥CORESYN{at}⇥c:{at}-{at + 9},ref⇥c:{at}-{at + 9},ref\n" for at in (1, 11)]
    run, text = restored(folder, BED + rows[0], BED + "".join(rows))
    assert (run.status, text, "psf layout" in run.err) == (2, BED + rows[0], True)


@pytest.mark.parametrize(("ours", "source"), [(WHOLE, PLAIN), (OURS, PLAIN + REALIGNED)])
def test_only_a_realigned_run_with_nothing_to_give_is_taken_for_a_slip(folder, ours, source):
    run, text = restored(folder, ours, source)
    assert (run.status, text) == (0, WHOLE)


def test_where_the_common_rows_are_alike_unproven_names_do_not_turn_the_cells(folder):
    core = row(201, "CORESYN", cells="{a}⇥{a}")
    assert restored(folder, PSF + core, PSF.replace("A⇥B", "B⇥A") + row(1) + core)[1] == (
        PSF + row(1, number=2) + core
    )


def test_where_the_common_rows_are_alike_proven_names_do(folder):
    people = Population(folder, "AB", shifted=False)
    whole = people.callset("AB")
    ours = "".join(whole.splitlines(keepends=True)[:-1])
    assert plain(restored(folder, ours, people.callset("BA"), "--fix", *people.flags())[1]) == whole
