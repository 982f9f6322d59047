"""The genomes show whose cells a chromosome has, where msyd has left out a sample's column."""

import pytest

from tests.helpers import UNSAFE, genome_flags, list_causes, plain
from tests.populations import Population


def two_chromosomes(folder, first, second):
    """A callset whose chromosomes `c` and `d` have these columns, and the genomes of all samples."""
    population = Population(folder, "ABC")
    rows = population.callset(second).replace("c:", "d:").replace("c\t", "d\t").partition("\n")[2]
    given = {
        name: folder.write(f"{name}.fa", f">c\n{bases}\n>d\n{bases}\n")
        for name, bases in population.bases.items()
    }
    return population.callset(first) + rows, given


@pytest.mark.parametrize(
    ("first", "second", "missing"), [("ABC", "AC", "B"), ("ABC", "BC", "A"), ("AB", "ABC", "C")]
)
def test_a_sample_that_msyd_left_out_is_named_by_the_genomes(folder, first, second, missing):
    text, given = two_chromosomes(folder, first, second)
    folder.write("pfflint.toml", "[genomes]\n" + "".join(f'{name} = "{name}.fa"\n' for name in given))
    found = folder.check("-", "--stdin-filename", "a.psf", stdin=text).findings
    assert [(each["rule"], each["cause"]) for each in found] == [("column-count", "missing-sample")] * 6
    assert "the rows of d have" in found[0]["message"]
    assert [name for name in "ABC" if f"'{name}'" in found[0]["help"]] == [missing]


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
    text, given = two_chromosomes(folder, "ABC", second)
    text = text.replace("d\t201\t400\tCORESYN2", "d\t201\t400\tMERASYN1")
    if names == "twins":
        names, given["B"] = "ABC", given["A"]
    elif names == "one row":
        names, bases = "ABC", folder.read("C.fa").split()[1]
        folder.write("C.fa", f">c\n{bases}\n>d\n{bases[:214]}\n")
    chosen = genome_flags({name: given[name] for name in ("ref", *names)})
    assert plain(folder.text_after(text, "--fix", *chosen)) == text
    after = plain(folder.text_after(text, *UNSAFE, *chosen))
    assert (after == text) == (cells is None)
    if cells:
        rows = [line.split("\t") for line in after.splitlines()[7:]]
        assert [each[3] for each in rows] == [f"MERASYN{number}" for number in (2, 1, 3, 4, 5, 6)]
        assert {each[8:].index(".") for each in rows} == {cells.index(".")}
        assert folder.check("--strict", *chosen).status == 0


def test_a_core_row_that_lacks_a_sample_gets_a_free_number_after_its_position(folder):
    text, given = two_chromosomes(folder, "ABC", "AC")
    text = text.replace("d\t201\t400\tCORESYN2", "d\t201\t400\tMERASYNd:1.1")
    for number in "13456":
        text = f"CORESYNd:{number}.0\t".join(text.rsplit(f"CORESYN{number}\t", 1))
    rows = plain(folder.text_after(text, *UNSAFE, *genome_flags(given))).splitlines()[7:]
    numbers = ["1.2", "1.1", "3.1", "4.1", "5.1", "6.1"]
    assert [row.split("\t")[3] for row in rows] == [f"MERASYNd:{each}" for each in numbers]


@pytest.mark.parametrize("right_row", [0, -1])
def test_one_right_row_shows_that_no_sample_was_left_out(folder, right_row):
    lines = two_chromosomes(folder, "ABC", "AB")[0].splitlines()
    lines[right_row or 7] += "\t."
    assert set(list_causes("\n".join([*lines, ""]), select=["column-count"])) == {("column-count", None)}
