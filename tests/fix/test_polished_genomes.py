"""No safe fix changes a right callset because its genomes are a slightly different version."""

import random
from itertools import groupby

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.helpers import PSF, PSF_ABC, plain, random_bases
from tests.syri import Project


def substituted(bases, *places):
    return "".join("CGTA"["ACGT".find(base)] if at in places else base for at, base in enumerate(bases))


def cigar(query, target):
    runs = groupby(a == b for a, b in zip(query, target, strict=True))
    return "".join(f"{len(list(run))}{'X='[is_equal]}" for is_equal, run in runs)


def right_callset(chance):
    """Core rows with realigned regions between them, some of which have a tandem copy or N beside them."""
    genomes, rows, regions = dict.fromkeys(["ref", *"ABC"], ""), [], []
    for number in range(1, 8):
        is_core, target = number % 2, "".join(chance.choices("ACGT", k=chance.randrange(120, 400)))
        cells, start = {}, len(genomes["ref" if is_core else "A"]) + 1
        for name in genomes if is_core else "ABC":
            differences = 0 if name == ("ref" if is_core else "A") else chance.choice([0, 1, 1, 2, 5])
            bases = substituted(target, *chance.sample(range(len(target)), differences))
            first = len(genomes[name]) + 1
            cells[name] = f"c:{first}-{first + len(bases) - 1},{cigar(bases, target)}"
            regions += [] if is_core else [(name, first - 1, len(bases))]
            genomes[name] += bases + ("" if is_core else chance.choice(["", "GATTACA", bases, "N" * 500]))
        place = f"c⇥{start}⇥{start + len(target) - 1}"
        fixed = f"{place}⇥CORESYN{number}⇥ref⇥.⇥.⇥." if is_core else f".⇥.⇥.⇥MERASYN{number}⇥A⇥{place}"
        rows.append("⇥".join([fixed, *(cells[name] for name in "ABC")]) + "\n")
    return plain(PSF_ABC + "".join(rows)), genomes, regions


def polished(chance, bases, start, length):
    """The first base of a region stays: without an X, that would look just like msyd's one-too-low."""
    at, size = start + chance.randrange(1, length), chance.choice([1, 1, 2, 30])
    return chance.choice(
        [
            substituted(bases, at),
            substituted(bases, at, start + chance.randrange(1, length)),
            bases[:at] + bases[at + size :],
            bases[:at] + "T" * size + bases[at:],
            bases[:at] + "N" * size + bases[at + size :],
            bases[: start + length] + bases[start:],
        ]
    )


@given(st.integers(0, 1 << 32))
def test_no_safe_fix_changes_a_byte(folder, seed):
    chance = random.Random(seed)
    text, genomes, regions = right_callset(chance)
    for first in reversed(range(0, len(regions), 3)):
        name, start, length = regions[first + chance.randrange(3)]
        genomes[name] = polished(chance, genomes[name], start, length)
    for name, bases in genomes.items():
        folder.write(f"{name}.fa", f">c\n{bases}\n")
    folder.write("a.psf", text)
    run = folder.run("--fix", *(f"--genome={name}={name}.fa" for name in genomes))
    assert (run.status < 2, plain(folder.read("a.psf"))) == (True, text)


@given(st.integers(0, 1 << 32), st.sampled_from([(), ("SNP",), ("SNP", "INS", "DEL")]))
def test_no_range_is_rebuilt_to_fit_a_polished_genome(folder, seed, left_out):
    chance = random.Random(seed)
    project = Project(folder, seed=seed)
    project.leave_out_of_syri(*left_out)
    for name in chance.sample(list(project.genomes), 2):
        bases = project.genomes[name]["c"]
        project.genomes[name]["c"] = polished(chance, bases, chance.randrange(len(bases) - 200), 200)
    run, fixed = project.fix(project.callset())
    assert run.status < 2
    assert fixed == project.callset()


@pytest.mark.parametrize(("differences", "flags"), [((100, 200), ["--unsafe-fixes"]), ((), [])])
def test_one_base_in_a_thousand_may_be_polished(folder, differences, flags):
    core, target = (random_bases(size, seed=size) for size in (200, 3000))
    query = substituted(target, *differences)
    between = {"ref": "", "A": target + target[::-1], "B": substituted(query, 500, 600, 700) + query}
    for name, bases in between.items():
        folder.write(f"{name}.fa", f">c\n{core}{bases}{core}\n")
    text = plain(
        PSF + "c⇥1⇥200⇥CORESYN1⇥ref⇥.⇥.⇥.⇥c:1-200,200=⇥c:1-200,200=\n"
        f".⇥.⇥.⇥MERASYN1⇥A⇥c⇥201⇥3200⇥.⇥c:201-3200,{cigar(query, target)}\n"
        "c⇥201⇥400⇥CORESYN2⇥ref⇥.⇥.⇥.⇥c:6201-6400,200=⇥c:6201-6400,200=\n"
    )
    folder.write("a.psf", text)
    run = folder.run("--fix", *flags, *(f"--genome={name}={name}.fa" for name in between))
    assert ("another version" in run.out, plain(folder.read("a.psf"))) == (True, text)
