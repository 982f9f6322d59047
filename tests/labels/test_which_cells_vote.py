"""Which cells may speak for a sample when the labels are proven, and which say nothing."""

import pytest

from pfflint import lint_path
from tests.helpers import ANN, PSF_ABC, random_bases, reverse_complement
from tests.populations import Population

ROW_BASES = 1200
REFERENCE = random_bases(8 * ROW_BASES, seed="reference")
FOREIGN = random_bases(8 * ROW_BASES, seed="foreign")


def list_proven(folder, text, **bases_by_name):
    """Return the sample that is proven for each column. By default, only B has the reference's bases."""
    bases_by_name = {"ref": REFERENCE, "A": FOREIGN, "B": REFERENCE} | bases_by_name
    genomes = {
        name: folder.write(f"{name}.fa", f">c\n{bases}\n") for name, bases in bases_by_name.items() if bases
    }
    report = lint_path(folder.write("calls.pff", text), genomes=genomes)
    return [label["proven"] for label in report.labels]


def span(start, size=100):
    return f"c:x:{start + 1}-{start + size}"


def write_rows(write_cell, size=100):
    """Write three rows. `write_cell` gets the start of each, and returns the cell under the label A."""
    starts = range(0, 3 * ROW_BASES, ROW_BASES)
    return ANN + "".join(f"SYN⇥{span(start, size)}⇥{write_cell(start)}⇥.\n" for start in starts)


@pytest.mark.parametrize(
    ("size", "cigar", "holds"),
    [(9, ",9=", "B"), (9, "", None), (10, "", "B"), (1200, "", "B"), (1200, ",1200M", "B")],
)
def test_a_range_speaks_with_a_cigar_or_with_ten_bases(folder, size, cigar, holds):
    text = write_rows(lambda start: span(start, size) + cigar, size)
    assert list_proven(folder, text)[0] == holds


@pytest.mark.parametrize(
    "cigar", ["100=5I", "100=5D"], ids=["too long for the range", "too long for the target"]
)
def test_a_cigar_of_the_wrong_length_says_nothing(folder, cigar):
    text = write_rows(lambda start: f"{span(start)},{cigar}")
    assert list_proven(folder, text)[0] is None


SILENT_ITEMS = {
    "too short": "c:x:9001-9005",
    "starts at 0": "c:x:0-99,100=",
    "backwards": "c:x:9100-9001,100=",
    "wrong length": "c:x:9001-9100,99=",
    "aligned to a sample": "c:x:9001-9100,B:1:100=",
    "beyond 64 bits": f"c:x:{1 << 63}-{(1 << 63) + 99},100=",
}


@pytest.mark.parametrize("silent", SILENT_ITEMS.values(), ids=SILENT_ITEMS)
def test_an_item_that_says_nothing_does_not_silence_the_next_of_its_cell(folder, silent):
    text = write_rows(lambda start: f"{silent};{span(start)},100=").replace("⇥.\n", "⇥c:x:9001-9100\n")
    assert list_proven(folder, text)[0] == "B"


@pytest.mark.parametrize(("true_items", "holds"), [(1, None), (2, "B")])
def test_a_cell_speaks_only_if_over_half_of_its_items_fit(folder, true_items, holds):
    def write_cell(start):
        fitting = [f"{span(start)},{cigar}" for cigar in ("100=", "50=50M")[:true_items]]
        return ";".join([*fitting, f"{span(start + 500)},100="])

    text = write_rows(write_cell)
    assert list_proven(folder, text)[0] == holds


def test_single_bases_of_snp_rows_prove_nothing(folder):
    rows = (f"SNP⇥c:x:{first},{base}⇥c:x:{first},{base}⇥.\n" for first, base in enumerate(REFERENCE[:40], 1))
    assert list_proven(folder, ANN + "".join(rows)) == [None, None]


def test_a_genome_that_has_only_n_under_the_rows_does_not_fit_them(folder):
    text = write_rows(lambda start: f"{span(start)},100=")
    masked = "N" * 3 * ROW_BASES + FOREIGN
    assert list_proven(folder, text, A=masked)[0] == "B"


@pytest.mark.parametrize("masked", ["ref", "B"])
def test_an_n_at_the_start_of_each_row_does_not_speak_against_a_sample(folder, masked):
    with_n = "".join("N" if position % ROW_BASES == 0 else base for position, base in enumerate(REFERENCE))
    text = write_rows(lambda start: f"{span(start)},100=")
    assert list_proven(folder, text, **{masked: with_n})[0] == "B"


def test_a_row_whose_target_is_inverted_says_nothing(folder):
    """A fits such a row, and B would fit if the direction of the target were overlooked."""
    starts = range(0, 3 * ROW_BASES, ROW_BASES)
    text = ANN + "".join(f"INV⇥c:x:{start + 100}-{start + 1}⇥{span(start)},100=⇥.\n" for start in starts)
    in_a = "".join(
        reverse_complement(REFERENCE[start : start + 100]).ljust(ROW_BASES, "A") for start in starts
    )
    assert list_proven(folder, text, A=in_a)[0] is None


def test_rows_on_several_sequences_add_up(folder):
    pieces = {name: random_bases(100, seed=name) for name in "cde"}
    fasta = "".join(f">{name}\n{bases}\n" for name, bases in pieces.items()).removeprefix(">c\n")
    text = ANN + "".join(f"SYN⇥{name}:x:1-100⇥{name}:x:1-100,100=⇥.\n" for name in pieces)
    assert list_proven(folder, text, ref=fasta, B=fasta)[0] == "B"


def test_a_file_of_lengths_counts_as_a_missing_genome(folder):
    """The rows that fit nobody may be those of A, whose bases are not known."""
    true_rows = write_rows(lambda start: f"{span(start)},100=")
    false_rows = "".join(f"SYN⇥{span(start)}⇥{span(start + 7)},100=⇥.\n" for start in range(4000, 8000, 1000))
    genomes = {name: folder.write(f"{name}.fa", f">c\n{REFERENCE}\n") for name in ("ref", "B")}
    genomes["A"] = folder.write("A.sizes", f"c⇥{len(FOREIGN)}\n")
    report = lint_path(folder.write("calls.pff", true_rows + false_rows), genomes=genomes)
    assert report.labels[0]["proven"] is None


def write_realigned_rows(count, representative):
    """Write rows in which only the first column repeats the range of this representative."""
    text = ""
    for first in range(8001, 8001 + 100 * count, 100):
        locus = f"c:{first}-{first + 99}"
        text += f".⇥.⇥.⇥MERASYN{first}⇥{representative}⇥c⇥{first}⇥{first + 99}⇥{locus}⇥.⇥c:1-100,100=\n"
    return text


def write_rows_on_the_reference(count):
    """Write rows whose first column is true of the genomes that have the reference's bases."""
    text = ""
    for first in range(1, 100 * count, 100):
        own = f"c:{first}-{first + 99},100="
        text += f"c⇥{first}⇥{first + 99}⇥MERASYN{first}⇥ref⇥.⇥.⇥.⇥{own}⇥.⇥.\n"
    return text


@pytest.mark.parametrize(("count", "holds"), [(2, None), (3, "B")])
def test_three_rows_that_name_a_representative_prove_it_although_it_has_no_genome(folder, count, holds):
    text = PSF_ABC + write_rows_on_the_reference(8) + write_realigned_rows(count, "B")
    assert list_proven(folder, text, B=None)[0] == holds


def test_a_row_that_names_its_representative_does_not_hide_the_rows_below_it(folder):
    text = PSF_ABC + write_realigned_rows(1, "B") + write_rows_on_the_reference(2)
    assert list_proven(folder, text, C=FOREIGN)[0] == "B"


def test_a_row_votes_only_once_although_its_cell_is_true_of_the_representative(folder):
    text = PSF_ABC + write_realigned_rows(2, "B")
    assert list_proven(folder, text, C=FOREIGN)[0] is None


@pytest.mark.parametrize(("false_rows", "holds"), [(2, "A"), (3, None)])
def test_rows_that_name_the_last_sample_do_not_count_for_or_against_its_genome(folder, false_rows, holds):
    """The other two columns are proven, so the first gets the name that is left unless A's genome objects."""
    people = Population(folder, "ABC", rows=3)
    header, *rows = people.callset("ABC").splitlines(keepends=True)
    for index in range(false_rows, len(rows)):
        fields = rows[index].split("\t")
        fields[8] = "."
        rows[index] = "\t".join(fields)
    text = "".join([header, *rows]) + write_realigned_rows(2, "A")
    assert list_proven(folder, text, **people.bases | {"A": FOREIGN})[0] == holds


@pytest.mark.parametrize(
    ("representative", "cells", "holds"),
    [
        ("B", "{locus}⇥.⇥.", "B"),
        ("B", "c:1-100⇥.⇥.", None),
        ("Z", "{locus}⇥.⇥.", None),
    ],
    ids=["the same range", "another range", "no sample of the header"],
)
def test_a_cell_speaks_for_a_sample_whose_range_it_repeats(folder, representative, cells, holds):
    text = PSF_ABC
    for first in 8001, 8101, 8201:
        fixed = f".⇥.⇥.⇥MERASYN{first}⇥{representative}⇥c⇥{first}⇥{first + 99}"
        text += f"{fixed}⇥{cells.format(locus=f'c:{first}-{first + 99}')}\n"
    assert list_proven(folder, text, ref=None, A=None, B=None)[0] == holds


def test_a_repeat_says_nothing_if_another_cell_of_its_row_repeats_the_range_too(folder):
    text = PSF_ABC
    for first, twin in (8001, "{}⇥."), (8101, ".⇥{}"), (8201, "{}⇥."):
        locus = f"c:{first}-{first + 99}"
        text += f".⇥.⇥.⇥MERASYN{first}⇥B⇥c⇥{first}⇥{first + 99}⇥{locus}⇥{twin.format(locus)}\n"
    assert list_proven(folder, text, ref=None, A=None, B=None)[0] is None


def test_ranges_that_are_aligned_to_a_representative_speak_too(folder):
    text = PSF_ABC
    for first in 1, 101, 201:
        own = f"c:{first + 7}-{first + 106},100="
        text += f".⇥.⇥.⇥MERASYN{first}⇥C⇥c⇥{first}⇥{first + 99}⇥{own}⇥.⇥.\n"
    assert list_proven(folder, text, B="GATTACA" + REFERENCE, C=REFERENCE)[0] == "B"


@pytest.mark.parametrize("given_as", ["Col", "ref"])
def test_the_genome_of_a_named_reference_serves_under_either_name(folder, given_as):
    text = write_rows(lambda start: f"{span(start)},100=").replace("⇥ref⇥", "⇥Col⇥")
    assert list_proven(folder, text, **{"ref": None, given_as: REFERENCE})[0] == "B"
