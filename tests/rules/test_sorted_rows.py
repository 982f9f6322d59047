"""`sort` takes the realigned rows away from their core rows. That is said once, and nothing is deleted."""

import shutil
import subprocess

import pytest

from tests.helpers import FIXTURES, PSF, Folder
from tests.rows import core_row, realigned_row

GENOMES = ["--genome=ref=ref.fa.gz", "--genomes=genomes.tsv"]


def realigned(start, number=1):
    return realigned_row(number, start, start + 99, "100=")


CORES = core_row(1001, 1100) + core_row(2001, 2100) + core_row(3001, 3100)


def causes(folder, rows):
    return [(finding["rule"], finding["cause"]) for finding in folder.check("-", stdin=PSF + rows).findings]


@pytest.mark.parametrize("above", [True, False])
def test_it_is_one_warning_and_no_range_is_called_misplaced(folder, above, any_blocks):
    rows = realigned(1501) + realigned(2501)
    assert causes(folder, rows + CORES if above else CORES + rows) == [("row-order", "sorted-rows")]


@pytest.mark.parametrize(
    "rows",
    [
        CORES + realigned(1501) + realigned(1701),
        CORES + realigned(1501) + realigned(3501),
        realigned(501) + realigned(1501) + CORES,
        core_row(1, 100) + realigned(1501) + realigned(2501) + CORES,
    ],
    ids=["of one gap", "one is in its place below", "one is in its place above", "not at an end"],
)
def test_other_misplaced_rows_are_not_blamed_on_sorting(folder, rows):
    assert set(causes(folder, rows)) == {("synteny-order", None)}


def test_a_realigned_row_that_goes_backwards_is_then_not_stale(folder):
    longer = realigned(1501).replace("1600", "1700").replace("100=", "200=")
    text = PSF + longer + realigned(2501, 2) + realigned(1551, 3) + CORES
    folder.write("a.psf", text)
    folder.run("--fix", "--unsafe-fixes")
    assert folder.read("a.psf") == text


@pytest.fixture
def tutorial(tmp_path):
    shutil.copytree(FIXTURES / "tutorial", tmp_path, dirs_exist_ok=True)
    return Folder(tmp_path)


def shell(folder, command):
    return subprocess.run(["sh", "-ec", command], cwd=folder.path, check=True, capture_output=True).stdout


def test_a_lone_misplaced_row_that_sorting_put_on_top_is_not_taken_out(tutorial):
    text = shell(tutorial, """awk '$1 != "." || $4 == "MERASYN11"' calls.psf | LC_ALL=C sort -k1,1 -k2,2n""")
    tutorial.write("calls.psf", text)
    tutorial.run("calls.psf", "--fix", "--unsafe-fixes", *GENOMES)
    (row,) = [line for line in text.decode().splitlines() if line.startswith(".")]
    assert row.replace("\t", "⇥") in tutorial.read("calls.psf")


def test_no_false_region_of_a_sorted_file_is_searched_for(tutorial):
    of_another_gap = ".⇥.⇥.⇥MERASYN99⇥RF122⇥chr⇥9001⇥9002" + "⇥." * 6 + "⇥chr:9001-9002,2M\n"
    tutorial.write("calls.psf", tutorial.read("calls.psf") + of_another_gap)
    tutorial.write("sorted.psf", shell(tutorial, "grep . calls.psf | LC_ALL=C sort -k1,1 -k2,2n"))
    rows = tutorial.read("sorted.psf").partition("REND")[2].partition("\n")[2]
    run = tutorial.check("sorted.psf", "--fix", "--unsafe-fixes", *GENOMES)
    assert tutorial.read("sorted.psf").endswith(rows)
    assert "The file was sorted" in run.out


def test_the_command_in_the_help_sorts_without_harm(folder):
    (finding,) = folder.check("-", stdin=PSF + realigned(1501) + realigned(2501) + CORES).findings
    first = core_row(1001, 1100) + realigned(1501)
    second = core_row(2001, 2100) + realigned(2501)
    folder.write("calls.psf", PSF + core_row(3001, 3100) + "\n" + second + first + "\n")
    folder.write("sorted.psf", shell(folder, finding["help"].partition("follows: ")[2]))
    assert folder.read("sorted.psf") == PSF + first + second + core_row(3001, 3100)
