"""No safe fix changes a right callset because its genomes are a slightly different version."""

import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.helpers import PSF, PSF_ABC, plain, random_bases
from tests.populations import cigar_between
from tests.syri import Project


def substituted(bases, *positions):
    """Return the bases with another one at each position. They may hold N, and end before a position."""
    return "".join(
        "CGTA"["ACGT".find(base)] if index in positions else base for index, base in enumerate(bases)
    )


def right_callset(chance):
    """Return a callset, its genomes, and the sample, start and length of each realigned range.

    Core rows alternate with realigned regions, some of which have a tandem copy or N beside them.
    """
    genomes = dict.fromkeys(["ref", "A", "B", "C"], "")
    rows = []
    realigned = []
    for number in range(1, 8):
        is_core = number % 2 == 1
        representative = "ref" if is_core else "A"
        organisms = list(genomes) if is_core else ["A", "B", "C"]
        target = "".join(chance.choices("ACGT", k=chance.randrange(120, 400)))
        start = len(genomes[representative]) + 1
        cells = {}
        for name in organisms:
            differences = 0 if name == representative else chance.choice([0, 1, 1, 2, 5])
            bases = substituted(target, *chance.sample(range(len(target)), differences))
            first = len(genomes[name]) + 1
            cells[name] = f"c:{first}-{first + len(bases) - 1},{cigar_between(bases, target)}"
            genomes[name] += bases
            if not is_core:
                realigned.append((name, first - 1, len(bases)))
                genomes[name] += chance.choice(["", "GATTACA", bases, "N" * 500])
        place = f"c⇥{start}⇥{start + len(target) - 1}"
        fixed = f"{place}⇥CORESYN{number}⇥ref⇥.⇥.⇥." if is_core else f".⇥.⇥.⇥MERASYN{number}⇥A⇥{place}"
        rows.append("⇥".join([fixed, cells["A"], cells["B"], cells["C"]]) + "\n")
    return plain(PSF_ABC + "".join(rows)), genomes, realigned


def polish(chance, bases, start, length):
    """Return the bases with one small change in a region.

    Its first base stays: without an X, a change there would look just like msyd's one-too-low.
    """
    position = start + chance.randrange(1, length)
    size = chance.choice([1, 1, 2, 30])
    return chance.choice(
        [
            substituted(bases, position),
            substituted(bases, position, start + chance.randrange(1, length)),
            bases[:position] + bases[position + size :],
            bases[:position] + "T" * size + bases[position:],
            bases[:position] + "N" * size + bases[position + size :],
            bases[: start + length] + bases[start:],
        ]
    )


@given(st.integers(0, 1 << 32))
def test_no_safe_fix_changes_a_byte(folder, seed):
    chance = random.Random(seed)
    text, genomes, regions = right_callset(chance)
    for first in reversed(range(0, len(regions), 3)):
        name, start, length = regions[first + chance.randrange(3)]
        genomes[name] = polish(chance, genomes[name], start, length)
    for name, bases in genomes.items():
        folder.write(f"{name}.fa", f">c\n{bases}\n")
    folder.write("a.psf", text)
    run = folder.run("--fix", *(f"--genome={name}={name}.fa" for name in genomes))
    assert run.status < 2
    assert plain(folder.read("a.psf")) == text


@given(st.integers(0, 1 << 32), st.sampled_from([(), ("SNP",), ("SNP", "INS", "DEL")]))
def test_no_range_is_rebuilt_to_fit_a_polished_genome(folder, seed, left_out):
    chance = random.Random(seed)
    project = Project(folder, seed=seed)
    project.leave_out_of_syri(*left_out)
    for name in chance.sample(list(project.genomes), 2):
        bases = project.genomes[name]["c"]
        project.genomes[name]["c"] = polish(chance, bases, chance.randrange(len(bases) - 200), 200)
    run, fixed = project.fix(project.callset())
    assert run.status < 2
    assert fixed == project.callset()


@pytest.mark.parametrize(("differences", "flags"), [((100, 200), ["--unsafe-fixes"]), ((), [])])
def test_one_base_in_a_thousand_may_be_polished(folder, differences, flags):
    core = random_bases(200, seed=200)
    target = random_bases(3000, seed=3000)
    query = substituted(target, *differences)
    between = {"ref": "", "A": target + target[::-1], "B": substituted(query, 500, 600, 700) + query}
    for name, bases in between.items():
        folder.write(f"{name}.fa", f">c\n{core}{bases}{core}\n")
    text = plain(
        PSF + "c⇥1⇥200⇥CORESYN1⇥ref⇥.⇥.⇥.⇥c:1-200,200=⇥c:1-200,200=\n"
        f".⇥.⇥.⇥MERASYN1⇥A⇥c⇥201⇥3200⇥.⇥c:201-3200,{cigar_between(query, target)}\n"
        "c⇥201⇥400⇥CORESYN2⇥ref⇥.⇥.⇥.⇥c:6201-6400,200=⇥c:6201-6400,200=\n"
    )
    folder.write("a.psf", text)
    run = folder.run("--fix", *flags, *(f"--genome={name}={name}.fa" for name in between))
    assert "another version" in run.out
    assert plain(folder.read("a.psf")) == text
