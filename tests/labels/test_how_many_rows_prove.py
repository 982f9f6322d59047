"""How many rows it takes to prove whose column is which, and to blame a genome.

A column is written as one letter for each row: the sample of which that row's cell is true.
`?` is true of nobody, `*` of all samples, and `.` is an empty cell.
"""

import pytest

from pfflint import lint_path
from tests.gaps import with_t_at
from tests.helpers import random_bases, reverse_complement

ROW_BASES = 60
# Where each kind of cell has its X.
OFFSETS = {"A": 10, "B": 20, "C": 30, "?": 40, "*": 50}


def write_genomes(folder, bases_by_name):
    return {name: folder.write(f"{name}.fa", f">c\n{bases}\n") for name, bases in bases_by_name.items()}


def lint(folder, columns, *, without_genome=""):
    """Check a callset whose columns are given by their labels."""
    rows = list(zip(*columns.values(), strict=True))
    text = "⇥".join(["#CHR⇥START⇥END⇥ANN⇥REP⇥RCHR⇥RSTART⇥REND", *columns]) + "\n"
    differences = {name: set() for name in "ABC" if name not in without_genome}
    for index, letters in enumerate(rows):
        start = index * ROW_BASES
        cells = [cell(start, letter) for letter in letters]
        text += "⇥".join([f"c⇥{start + 1}⇥{start + ROW_BASES}⇥MERASYN{index}⇥ref⇥.⇥.⇥.", *cells]) + "\n"
        for name, positions in differences.items():
            positions.add(start + OFFSETS["*" if "*" in letters else name])
    reference = random_bases(len(rows) * ROW_BASES, 1, "ACG")
    samples = {name: with_t_at(reference, *differences[name]) for name in columns if name in differences}
    genomes = write_genomes(folder, {"ref": reference, **samples})
    return lint_path(folder.write("calls.psf", text), genomes=genomes, select=["PFF106", "PFF808"])


def cell(start, letter):
    if letter == ".":
        return "."
    offset = OFFSETS[letter]
    return f"c:{start + 1}-{start + ROW_BASES},{offset}=1X{ROW_BASES - offset - 1}="


def proven(report):
    return [label["proven"] for label in report.labels]


def first_column_holds(folder, letters, **options):
    """Return the sample that is proven for the column labelled A, beside two empty ones."""
    empty = "." * len(letters)
    return proven(lint(folder, {"A": letters, "B": empty, "C": empty}, **options))[0]


@pytest.mark.parametrize(
    ("letters", "holds"), [("BB", None), ("BBB", "B"), ("BB***", None), ("BBB**", "B"), ("BB*?", None)]
)
def test_it_takes_three_rows_that_fit_only_one_sample(folder, letters, holds):
    assert first_column_holds(folder, letters) == holds


@pytest.mark.parametrize(("rows_for_b", "holds"), [(9, None), (10, "B")])
def test_it_takes_ten_rows_for_each_that_speaks_for_another_sample(folder, rows_for_b, holds):
    assert first_column_holds(folder, "A" + "B" * rows_for_b) == holds


@pytest.mark.parametrize(
    ("letters", "without_genome", "holds"),
    [("BBB???", "C", "B"), ("BBB????", "C", None), ("BBB????", "", "B")],
)
def test_while_a_genome_is_missing_it_takes_half_of_the_rows(folder, letters, without_genome, holds):
    assert first_column_holds(folder, letters, without_genome=without_genome) == holds


def test_no_column_is_renamed_before_enough_rows_were_read_to_find_those_for_its_label(folder):
    assert first_column_holds(folder, "BABBBBBB" * 8) is None


def test_forty_rows_do_not_settle_a_renaming_if_one_of_them_speaks_for_the_label(folder):
    # The rows with an even index are read first.
    assert first_column_holds(folder, "AB" + "BBBABB" * 20) is None


@pytest.mark.parametrize(
    ("letters", "holds"), [("??...", "B"), ("B??..", None), ("BB??.", "B"), ("BB???", None)]
)
def test_the_last_column_gets_the_last_name_unless_most_of_three_rows_contradict_it(folder, letters, holds):
    assert proven(lint(folder, {"A": "AAAAA", "B": letters})) == ["A", holds]


def test_the_only_column_is_not_proven_just_because_no_other_name_is_left(folder):
    assert proven(lint(folder, {"A": "AA"})) == [None]


@pytest.mark.parametrize(("letters", "is_blamed"), [("??B...", False), ("???BB.", True), ("???BBB", False)])
def test_a_genome_is_blamed_if_three_ranges_fail_and_those_are_over_half(folder, letters, is_blamed):
    report = lint(folder, {"A": "AAAAAA", "B": letters})
    assert ("genome-mismatch" in [finding.rule for finding in report.diagnostics]) == is_blamed


def test_the_reference_is_blamed_if_both_of_two_columns_fail(folder):
    (finding,) = lint(folder, {"A": "???", "B": "???"}).diagnostics
    assert finding.cause == "other-reference"


@pytest.mark.parametrize("is_inverted", [False, True], ids=["forward", "inverted"])
@pytest.mark.parametrize("offset", [500, 1100], ids=["near the start", "behind the first kilobase"])
def test_long_rows_with_gaps_tell_two_samples_apart_by_one_base(folder, offset, is_inverted):
    reference = random_bases(3 * 1200, 1, "ACG")
    text = "#ANN⇥ref⇥A⇥B\n"
    in_a = ""
    in_b = ""
    for start in range(0, len(reference), 1200):
        target = reference[start : start + 1200]
        shared = target[:100] + "TTT" + target[100:200] + target[203:]
        own = with_t_at(shared, offset)
        in_a += reverse_complement(shared) if is_inverted else shared
        in_b += reverse_complement(own) if is_inverted else own
        span = f"{start + 1200}-{start + 1}" if is_inverted else f"{start + 1}-{start + 1200}"
        cigar = f"100=3I100=3D{offset - 203}=1X{1199 - offset}="
        text += f"{'INV' if is_inverted else 'SYN'}⇥c:x:{start + 1}-{start + 1200}⇥c:x:{span},{cigar}⇥.\n"
    genomes = write_genomes(folder, {"ref": reference, "A": in_a, "B": in_b})
    assert proven(lint_path(folder.write("calls.pff", text), genomes=genomes)) == ["B", "A"]


@pytest.mark.parametrize(("given", "holds"), [("AB", "B"), ("A", None)], ids=["both genomes", "only A's"])
def test_a_sample_is_not_proven_by_rows_that_fit_it_only_in_their_first_kilobase(folder, given, holds):
    reference = random_bases(3 * 1200, 1, "ACG")
    bases = {"A": with_t_at(reference, 1100, 2300, 3500), "B": reference}
    genomes = write_genomes(folder, {"ref": reference} | {name: bases[name] for name in given})
    spans = ["c:x:1-1200", "c:x:1201-2400", "c:x:2401-3600"]
    text = "#ANN⇥ref⇥A⇥B\n" + "".join(f"SYN⇥{span}⇥{span},1200=⇥.\n" for span in spans)
    assert proven(lint_path(folder.write("calls.pff", text), genomes=genomes))[0] == holds
