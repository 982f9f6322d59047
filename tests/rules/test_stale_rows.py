"""A cause is named just where its signature is seen, and its repair leaves a correct file."""

import random

import pytest

from pfflint import lint_text
from pfflint.engine.registry import load_causes
from tests.helpers import ANN, BED, PSF, plain
from tests.populations import Population

MERASYN = "c⇥1⇥10⇥MERASYN1⇥ref⇥.⇥.⇥.⇥c:1-10,10=⇥.\n"
DOUBLED = MERASYN.replace("MERASYN", "CORESYN")
UNSAFE = ("--fix", "--unsafe-fixes")


def causes(text, **options):
    return [(each.rule, each.cause) for each in lint_text(plain(text), **options).diagnostics]


def fixed(folder, text, *flags):
    folder.write("a.pff", text)
    folder.run(*flags, "a.pff")
    return folder.read("a.pff")


def test_the_doubled_row_is_deleted_by_the_safe_fix(folder, any_blocks):
    above = PSF + MERASYN
    text = above + DOUBLED
    found = causes(text, select=["PFF2", "PFF3"])
    assert found == [("duplicate-row", "doubled-last-row"), ("annotation-degree", "doubled-last-row")]
    assert fixed(folder, text, "--fix", "--select", "annotation-degree") == above


@pytest.mark.parametrize(
    "rows", [MERASYN + DOUBLED.replace("10=", "4=1X5="), DOUBLED + MERASYN, MERASYN + MERASYN, DOUBLED]
)
def test_a_row_that_says_anything_else_is_kept(folder, rows):
    assert {cause for _, cause in causes(PSF + rows)} == {None}
    assert fixed(folder, PSF + rows, "--fix") == PSF + rows


@pytest.mark.parametrize(
    ("header", "lower", "trimmed", "upper"),
    [
        (
            ANN,
            "SYN⇥1:x:1-11⇥1:x:1-11,11=⇥1:x:3-13,10=1X",
            "SYN⇥1:x:1-10⇥1:x:1-10,10=⇥1:x:3-12,10=",
            "SYN⇥1:x:11-20⇥.⇥.",
        ),
        (
            BED,
            "c⇥1⇥1⇥MERASYN1-2⇥c:1-5,A;c:6-11,A⇥c:1-5,A,5=;c:6-11,A,6=",
            "c⇥1⇥1⇥MERASYN1-2⇥c:1-5,A;c:6-10,A⇥c:1-5,A,5=;c:6-10,A,5=",
            "c⇥11⇥20⇥MERASYN3⇥c:11-20,ref⇥-",
        ),
        (
            PSF,
            ".⇥.⇥.⇥MERASYN1⇥A⇥c⇥1⇥11⇥c:1-11⇥c:1-11,11=",
            ".⇥.⇥.⇥MERASYN1⇥A⇥c⇥1⇥10⇥c:1-10⇥c:1-10,10=",
            "c⇥11⇥20⇥CORESYN1⇥ref⇥.⇥.⇥.⇥c:11-20⇥c:11-20",
        ),
    ],
    ids=["ann", "bed", "psf"],
)
def test_a_shared_base_is_taken_off_the_whole_lower_region(folder, header, lower, trimmed, upper):
    text = f"{header}{lower}\n{upper}\n"
    assert set(causes(text)) == {("range-overlap", "end-one-too-far")}
    assert fixed(folder, text, "--fix") == text
    assert fixed(folder, text, *UNSAFE) == f"{header}{trimmed}\n{upper}\n"


@pytest.mark.parametrize("order", [1, -1])
def test_the_lower_row_may_lie_anywhere(folder, order, any_blocks):
    def text(end):
        filler = "".join(f"DEL⇥{n}:x:1-2⇥.⇥.\n" for n in range(20))
        return ANN + filler.join([f"SYN⇥c:x:1-{end}⇥.⇥.\n", "SYN⇥c:x:11-20⇥.⇥.\n"][::order])

    is_fixed = fixed(folder, text(11), *UNSAFE) == text(10)
    assert is_fixed


@pytest.mark.parametrize(
    "text",
    [
        ANN + "SYN⇥1:x:1-11⇥1:x:1-10,10=1D⇥.\nSYN⇥1:x:11-20⇥.⇥.\n",
        ANN + "SYN⇥1:x:1-11⇥1:x:1-12,11=1I⇥.\nSYN⇥1:x:11-20⇥.⇥.\n",
        ANN + "SYN⇥1:x:1-11⇥1:x:5-5⇥.\nSYN⇥1:x:11-20⇥.⇥.\n",
        ANN + "SYN⇥1:x:1-11⇥1:x:1-1l⇥.\nSYN⇥1:x:11-20⇥.⇥.\n",
        ANN + "SYN⇥1:x:1-12⇥.⇥.\nSYN⇥1:x:11-20⇥.⇥.\n",
        # The core row is right. It is the realigned one that lies too low.
        PSF + "c⇥1⇥10⇥CORESYN1⇥ref⇥.⇥.⇥.⇥c:1-10⇥c:1-10\n.⇥.⇥.⇥MERASYN1⇥A⇥c⇥10⇥19⇥c:10-19⇥c:10-19,10=\n",
    ],
)
def test_where_no_trim_is_right_none_is_offered(folder, text):
    assert [each.fix for each in lint_text(plain(text), select=["range-overlap"]).diagnostics][:1] == [None]
    assert fixed(folder, text, *UNSAFE) == text


LAST = "c⇥1⇥100⇥CORESYN1⇥ref⇥.⇥.⇥.⇥c:1-100⇥c:1-100\nc⇥101⇥200⇥MERASYN1⇥ref⇥.⇥.⇥.⇥.⇥c:101-200\n"
STALE = "c⇥1⇥100⇥MERASYN2⇥ref⇥.⇥.⇥.⇥c:1-104⇥.\n"


@pytest.mark.parametrize("select", ["PFF3", "row-order"])
def test_a_stale_row_is_one_problem_that_says_whose_synteny_is_lost(folder, select, any_blocks):
    above = PSF + LAST
    found = lint_text(plain(above + STALE), select=[select]).diagnostics
    assert {(each.cause, "of B. That synteny is lost" in each.help) for each in found} == {
        ("stale-row", True)
    }
    assert {each.fix.safe for each in found} == {False}
    kept = [
        fixed(folder, above + STALE, *flags, f"--select={select}") == above for flags in (["--fix"], UNSAFE)
    ]
    assert kept == [False, True]


def test_a_stale_row_is_summed_up_with_its_whole_length(folder):
    stale = STALE.replace("⇥100⇥", "⇥200⇥").replace("c:1-104⇥.", ".⇥c:1-200")
    assert "1 row, sample B, 200 bases" in folder.run("-", stdin=PSF + LAST + stale).out


@pytest.mark.parametrize(
    "row",
    [
        STALE.replace("1-104", "1-106"),
        STALE.replace("c:1-104", "c:301-400"),
        STALE.replace("MERASYN2", "CORESYN2").replace("104⇥.", "104⇥c:1-100"),
        STALE.replace("104⇥.", "104⇥c:1-1o0"),
        STALE.replace("104⇥.", "104⇥c:400-301"),
        ".⇥.⇥.⇥MERASYN2⇥A⇥c⇥1⇥100⇥.⇥c:1-100\n",
        "c⇥111⇥190⇥MERASYN2⇥ref⇥.⇥.⇥.⇥.⇥c:111-190\n",
    ],
    ids=[
        "94% covered",
        "a new range",
        "core",
        "a syntax error",
        "an inverted range",
        "realigned",
        "forwards",
    ],
)
def test_a_row_that_says_something_new_is_not_stale(folder, row):
    assert "stale-row" not in dict(causes(PSF + LAST + row)).values()
    assert fixed(folder, PSF + LAST + row, *UNSAFE) == PSF + LAST + row


def test_a_row_whose_representative_is_unknown_is_not_deleted_as_stale(folder):
    text = PSF + LAST + STALE.replace("⇥ref⇥", "⇥Z⇥")
    assert fixed(folder, text, *UNSAFE) == text


def realigned(number, first, cigar=",20="):
    return f".⇥.⇥.⇥MERASYN{number}⇥A⇥c⇥{first}⇥{first + 19}⇥.⇥c:{first}-{first + 19}{cigar}\n"


def test_a_realigned_row_that_repeats_another_is_stale(folder, any_blocks):
    above = PSF + realigned(1, 1) + realigned(2, 21)
    text = above + realigned(3, 2)
    assert {cause for _, cause in causes(text)} == {"stale-row"}
    assert fixed(folder, text, *UNSAFE) == above


@pytest.mark.parametrize(
    ("above", "cigar", "is_stale"),
    [
        (realigned(1, 1), ",20=", True),
        (realigned(1, 1), ",9=1X10=", False),
        (realigned(1, 1, ",9=1X10="), ",20=", False),
        ("c⇥31⇥50⇥CORESYN1⇥ref⇥.⇥.⇥.⇥c:1-20⇥c:1-20\n", ",20=", True),
        ("c⇥31⇥50⇥CORESYN1⇥ref⇥.⇥.⇥.⇥c:1-20⇥c:1-20\n", ",20M", False),
    ],
    ids=["both true", "it is false", "the other is false", "confirmed, on a core row", "unconfirmed, on one"],
)
def test_a_realigned_row_that_may_only_be_misplaced_is_not_stale(folder, above, cigar, is_stale):
    text = PSF + above + realigned(2, 21) + realigned(3, 2, cigar)
    assert ("stale-row" in dict(causes(text, genomes=genomes(folder, VARIED))).values()) == is_stale


def genomes(folder, bases, names=("ref", "A", "B")):
    return {
        name: folder.write(f"{name}.fa", f">c\n{bases if name == 'ref' else bases[:20] + 'T' + bases[21:]}\n")
        for name in names
    }


def flags(given):
    return [f"--genome={name}={path}" for name, path in given.items()]


VARIED = "".join(random.Random(3).choices("ACG", k=60))


@pytest.mark.parametrize(
    ("bases", "amount", "cause"),
    [
        ("CCAAAAAAA", "2 of 9", None),
        ("CCCAAAAAA", "3 of 9", "unrelated-range"),
        ("CCAAAANNN", "2 of 6", "unrelated-range"),
    ],
)
def test_one_wrong_base_is_told_from_an_unrelated_range(folder, bases, amount, cause):
    given = {"ref": folder.write("r.fa", ">c\nAAAAAAAAA\n"), "A": folder.write("a.fa", f">c\n{bases}\n")}
    (found,) = lint_text(plain(ANN + "SYN⇥c:x:1-9⇥c:x:1-9,9=⇥.\n"), genomes=given).diagnostics
    assert (f" at {amount} bases" in found.message, found.cause) == (True, cause)


def test_the_findings_shown_include_each_cause(folder):
    rows = [f"SYN⇥{n}:x:1-20⇥.⇥.\nSYN⇥{n}:x:{20 if n == 14 else 5}-30⇥.⇥.\n" for n in range(15)]
    report = folder.check("--max-per-rule", "10", "-", stdin=ANN + "".join(rows)).json
    assert [each["cause"] for each in report["diagnostics"]] == [None] * 9 + ["end-one-too-far"]
    assert report["summary"]["by_cause"] == {"end-one-too-far": 1}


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
    found = folder.check("-", "--stdin-filename", "a.psf", stdin=text).json["diagnostics"]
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
    chosen = flags({name: given[name] for name in ("ref", *names)})
    assert plain(fixed(folder, text, "--fix", *chosen)) == text
    after = plain(fixed(folder, text, *UNSAFE, *chosen))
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
    rows = plain(fixed(folder, text, *UNSAFE, *flags(given))).splitlines()[7:]
    numbers = ["1.2", "1.1", "3.1", "4.1", "5.1", "6.1"]
    assert [row.split("\t")[3] for row in rows] == [f"MERASYNd:{each}" for each in numbers]


@pytest.mark.parametrize("right_row", [0, -1])
def test_one_right_row_shows_that_no_sample_was_left_out(folder, right_row):
    lines = two_chromosomes(folder, "ABC", "AB")[0].splitlines()
    lines[right_row or 7] += "\t."
    assert set(causes("\n".join([*lines, ""]), select=["column-count"])) == {("column-count", None)}


@pytest.mark.parametrize(("min_coverage", "message"), [(0.5, None), (0.6, "the rows cover only 50.0% of c")])
def test_rows_that_were_lost_show_in_the_coverage(folder, min_coverage, message):
    folder.write("ref.fa", f">c\n{'A' * 20}\n")
    folder.write("pfflint.toml", f"[options.sequence-uncovered]\nmin-coverage = {min_coverage}\n")
    folder.write("a.psf", PSF + MERASYN + MERASYN)
    found = folder.check("--genome", "ref=ref.fa", "--select", "sequence-uncovered").json["diagnostics"]
    assert [each["message"] for each in found] == [message] * bool(message)


@pytest.mark.parametrize("name", load_causes())
def test_each_cause_is_explained(folder, name):
    run = folder.run("explain", name)
    assert (run.status, run.out.splitlines()[:3]) == (0, [f"{name} (cause)", "", load_causes()[name].summary])


WITH_TWO_CAUSES = PSF + MERASYN + DOUBLED + "d⇥1⇥10⇥CORESYN2⇥ref⇥.⇥.⇥.⇥d:1-10,5=5=⇥.\n"


@pytest.mark.parametrize(
    ("config", "flags", "due"),
    [
        ("", ["--select=doubled-last-row"], {"doubled-last-row"}),
        ("", ["--select=doubled-last-row,cigar-form"], {"doubled-last-row", "cigar-form"}),
        ("", ["--ignore=doubled-last-row"], {"annotation-degree", "cigar-form"}),
        ('ignore = ["doubled-last-row"]', [], {"annotation-degree", "cigar-form"}),
        ('ignore = ["doubled-last-row"]', ["--select=doubled-last-row"], {"doubled-last-row"}),
        ('severity = { doubled-last-row = "off" }', [], {"annotation-degree", "cigar-form"}),
        ('per-file-ignores = { "*.psf" = ["doubled-last-row"] }', [], {"annotation-degree", "cigar-form"}),
    ],
)
def test_a_cause_is_selected_and_ignored_by_its_name(folder, config, flags, due):
    folder.write("pfflint.toml", config)
    folder.write("a.psf", WITH_TWO_CAUSES)
    assert {each["cause"] or each["rule"] for each in folder.check(*flags).json["diagnostics"]} == due
    folder.run("--fix", *flags)
    assert (DOUBLED in folder.read("a.psf")) == ("doubled-last-row" not in due)


def test_a_cause_takes_a_severity_of_its_own(folder):
    folder.write("pfflint.toml", 'severity = { doubled-last-row = "warning" }')
    folder.write("a.psf", PSF + MERASYN + DOUBLED)
    assert (folder.run().status, folder.run("--isolated").status) == (0, 1)


def test_a_cause_cannot_thin_out_a_baseline(folder):
    folder.write("a.psf", WITH_TWO_CAUSES)
    folder.run("--write-baseline=known.json")
    known = folder.read("known.json")
    run = folder.run("--write-baseline=known.json", "--select=doubled-last-row")
    assert (run.status, folder.read("known.json")) == (2, known)
