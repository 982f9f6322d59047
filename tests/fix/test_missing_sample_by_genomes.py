"""The genomes show whose cells a chromosome has, where msyd has left out a sample's column."""

import pytest

from tests.helpers import UNSAFE, genome_flags, list_causes, plain
from tests.populations import Population


def two_chromosomes(folder, first, second):
    """Return a callset whose chromosomes `c` and `d` have these columns, and the paths of all genomes."""
    population = Population(folder, "ABC")
    rows = population.callset(second).replace("c:", "d:").replace("c\t", "d\t").partition("\n")[2]
    paths = {
        name: folder.write(f"{name}.fa", f">c\n{bases}\n>d\n{bases}\n")
        for name, bases in population.bases.items()
    }
    return population.callset(first) + rows, paths


@pytest.mark.parametrize(
    ("first", "second", "missing"), [("ABC", "AC", "B"), ("ABC", "BC", "A"), ("AB", "ABC", "C")]
)
def test_a_sample_that_msyd_left_out_is_named_by_the_genomes(folder, first, second, missing):
    text, paths = two_chromosomes(folder, first, second)
    folder.write("pfflint.toml", "[genomes]\n" + "".join(f'{name} = "{name}.fa"\n' for name in paths))
    findings = folder.check("-", "--stdin-filename", "a.psf", stdin=text).findings
    causes = [(finding["rule"], finding["cause"]) for finding in findings]
    assert causes == [("column-count", "missing-sample")] * 6
    assert "the rows of d have" in findings[0]["message"]
    assert [name for name in "ABC" if f"'{name}'" in findings[0]["help"]] == [missing]


@pytest.mark.parametrize(
    ("second", "names", "cells"),
    [
        ("AC", "ABC", "A.C"),
        ("BC", "BC", ".BC"),
        ("AC", "AB", None),
        ("CA", "ABC", None),
        ("AC", "twins", None),
        ("BB", "ABC", None),
        ("AC", "one row", None),
    ],
)
def test_cells_are_put_under_their_names_only_if_the_genomes_prove_each(folder, second, names, cells):
    text, paths = two_chromosomes(folder, "ABC", second)
    text = text.replace("d\t201\t400\tCORESYN2", "d\t201\t400\tMERASYN1")
    if names == "twins":
        names = "ABC"
        paths["B"] = paths["A"]
    elif names == "one row":
        names = "ABC"
        bases = folder.read("C.fa").split()[1]
        folder.write("C.fa", f">c\n{bases}\n>d\n{bases[:214]}\n")
    flags = genome_flags({name: paths[name] for name in ("ref", *names)})
    assert plain(folder.text_after(text, "--fix", *flags)) == text
    after = plain(folder.text_after(text, *UNSAFE, *flags))
    assert (after == text) == (cells is None)
    if cells:
        rows = [line.split("\t") for line in after.splitlines()[7:]]
        assert [fields[3] for fields in rows] == [f"MERASYN{number}" for number in (2, 1, 3, 4, 5, 6)]
        assert {fields[8:].index(".") for fields in rows} == {cells.index(".")}
        assert folder.check("--strict", *flags).status == 0


def test_a_core_row_that_lacks_a_sample_gets_a_free_number_after_its_position(folder):
    text, paths = two_chromosomes(folder, "ABC", "AC")
    text = text.replace("d\t201\t400\tCORESYN2", "d\t201\t400\tMERASYNd:1.1")
    for number in "13456":
        text = f"CORESYNd:{number}.0\t".join(text.rsplit(f"CORESYN{number}\t", 1))
    rows = plain(folder.text_after(text, *UNSAFE, *genome_flags(paths))).splitlines()[7:]
    numbers = ["1.2", "1.1", "3.1", "4.1", "5.1", "6.1"]
    assert [row.split("\t")[3] for row in rows] == [f"MERASYNd:{number}" for number in numbers]


@pytest.mark.parametrize("right_row", [0, -1])
def test_one_right_row_shows_that_no_sample_was_left_out(folder, right_row):
    text, _ = two_chromosomes(folder, "ABC", "AB")
    lines = text.splitlines()
    first_line_of_d = 7
    lines[first_line_of_d if right_row == 0 else right_row] += "\t."
    assert set(list_causes("\n".join([*lines, ""]), select=["column-count"])) == {("column-count", None)}
