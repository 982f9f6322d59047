"""Items are cut by their shapes. That must give what the grammar makes of each item as written."""

from itertools import permutations
from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pfflint import lint_text
from pfflint.syntax.table import items
from tests.helpers import ANN, BED, FIXTURES, PSF, large_file, plain
from tests.strategies import callsets, mangled

FIXTURE_TEXTS = [path.read_text("utf-8", "replace")[:3000] for path in sorted(FIXTURES.glob("*/*.p[fs]f"))]


def assert_cut_as_the_grammar_reads(text, **options):
    cut = lint_text(text, select=["ALL"], **options)
    with patch.object(items, "_LONGEST_SHAPE", -1):
        uncut = repr(lint_text(text, select=["ALL"], **options))
    # A whole-file fix holds a function, which is equal only in its repr.
    assert uncut.split("Diagnostic(") == repr(cut).split("Diagnostic(")


@given(callsets(), st.data())
def test_mangled_callsets(callset, data):
    assert_cut_as_the_grammar_reads(data.draw(mangled(st.just(callset.text))), coordinates=callset.convention)


@given(mangled(st.sampled_from(FIXTURE_TEXTS)))
def test_mangled_fixtures(text):
    assert_cut_as_the_grammar_reads(text)


@given(
    st.lists(st.sampled_from(["10=", "9=", "9=1D", "8=", "10I", "0X"]), min_size=3, max_size=3), st.booleans()
)
def test_cigars_that_agree_or_not_on_their_target(cigars, spaced):
    cells = [f"1:x:1-10,{cigar}" for cigar in cigars]
    if spaced:
        cells[1] += " "
    assert_cut_as_the_grammar_reads(
        plain(ANN + "".join(f"{kind}⇥{'⇥'.join(cells)}\n" for kind in ("SYN", "DUP")))
    )


def test_sums_beyond_64_bits_are_exact_in_a_large_file():
    cigar = f"10={2**64 - 5}I1D5I"
    (finding,) = lint_text(plain(f"{large_file()}SYN⇥2:x:1-11⇥2:x:1-10,{cigar}⇥.\n")).diagnostics
    assert f"covers {2**64 + 10} bases" in finding.message


LEADS = [
    "1:x:",
    "1:y:",
    "1:x: ",
    "1:x:1 ",
    "B:1:x:",
    "1:x:1-5;1:x:",
    "",
    "é:x:",
    *(f"{'n' * size}{last}:x:" for size in (8, 200) for last in "ab"),
]
TAILS = [
    "",
    " ",
    ",",
    ",10=",
    ", 10=",
    ",9=",
    ",ref",
    ",ref,",
    ",ref,10=",
    ",ref2",
    ",A,10=",
    ",A:1:10=",
    ",X10=",
    ",10",
    ",\u2003\u2003\u200310=",
]


@pytest.mark.parametrize(
    ("header", "fixed", "tail"),
    [
        (ANN, "SYN⇥{0}:x:1-10", ",10="),
        (BED, "{0}⇥1⇥10⇥MERASYN1", ",ref,10="),
        (PSF, "{0}⇥1⇥10⇥MERASYN1⇥ref⇥.⇥.⇥.", ",10="),
    ],
    ids=["ann", "bed", "psf"],
)
def test_a_cell_is_not_taken_for_a_similar_one_above_it(header, fixed, tail):
    kinds = (
        [(lead, "-", tail) for lead in LEADS],
        [("1:x:", dash, tail) for dash in "-: x"],
        [("1:x:", "-", other_tail) for other_tail in TAILS],
    )
    pairs = [pair for kind in kinds for pair in permutations(kind, 2)]
    cells = []
    for hundreds, pair in enumerate(pairs, 1):
        cells += [f"{lead}{hundreds}01{dash}{hundreds}10{ending}" for lead, dash, ending in pair]
    absent = "-" if header is BED else "."
    rows = (f"{fixed.format(number)}⇥{cell}⇥{absent}\n" for number, cell in enumerate(cells))
    assert_cut_as_the_grammar_reads(plain(header + "".join(rows)))


def test_a_very_long_cell_leaves_its_neighbours_in_place():
    cells = f"1:x:1-9,10=⇥1:x:1-10,{' ' * 2**22}9="
    assert_cut_as_the_grammar_reads(plain(f"{ANN}SYN⇥1:x:1-10⇥{cells}\nSYN⇥2:x:1-10⇥.⇥2:x:1-9,10=\n"))
