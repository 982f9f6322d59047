"""The shortest range, and the one nearest to a sequence's end, that can still lose a shared base."""

from pfflint import fix_path
from tests.helpers import ANN


def trim(folder, rows, **options):
    source = folder.write("a.pff", ANN + rows)
    fix_path(source, folder.path / "b.pff", unsafe=True, coordinates="1-closed", **options)
    return folder.read("b.pff").removeprefix(ANN)


NEXT_ROW = "SYN⇥c:x:11-20⇥.⇥.\n"


def test_a_range_of_two_bases_loses_one(folder):
    assert trim(folder, "SYN⇥c:x:10-11⇥.⇥.\n" + NEXT_ROW) == "SYN⇥c:x:10-10⇥.⇥.\n" + NEXT_ROW


def test_a_region_is_kept_whole_if_one_of_its_ranges_has_a_single_base(folder):
    rows = "SYN⇥c:x:1-11⇥c:x:5-5⇥.\n" + NEXT_ROW
    assert trim(folder, rows) == rows


def test_a_range_that_ends_with_its_sequence_loses_its_last_base(folder):
    genomes = {"A": folder.write("A.sizes", "c⇥11\n")}
    trimmed = trim(folder, "SYN⇥c:x:1-11⇥c:x:1-11⇥.\n" + NEXT_ROW, genomes=genomes)
    assert trimmed == "SYN⇥c:x:1-10⇥c:x:1-10⇥.\n" + NEXT_ROW
