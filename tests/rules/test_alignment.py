"""The rules on a CIGAR's lengths, form and target."""

import pytest

from tests.helpers import ANN, BED, PSF, assert_findings


@pytest.mark.parametrize(
    "text",
    [
        ANN + "SYN⇥1:x:1-10,10M⇥1:x:1-10,2I8=2D⇥1:x:1-9,1D4=1X4M\n",
        ANN + "SYN⇥1:x:1-10⇥1:x:1-8,«cigar-target-length»8=⇥1:x:1-8,8=\n",
        ANN + "SYN⇥1:x:1-10⇥1:x:1-8,«cigar-target-length»8=⇥1:x:1-7,«cigar-target-length»7=\n",
        ANN + "SYN⇥1:x:1-10,«cigar-query-length»5=⇥.⇥.\n",
        ANN + "DUP⇥.⇥1:x:1-10;1:x:21-25⇥1:x:1-5,A:2:5=,A:1:«cigar-target-length»5=\n",
        BED + "1⇥1⇥1⇥MERASYN1⇥1:1-10,A⇥1:1-8,A,«cigar-target-length»8=\n",
        PSF + "1⇥1⇥1⇥MERASYN1⇥A⇥1⇥1⇥10⇥.⇥1:1-8,«cigar-target-length»8=\n",
        ANN + "SYN⇥1:x:1-10⇥1:x:1-10,3=«cigar-form»3=4=0X⇥1:x:1-10,«cigar-form»0I10=\n",
        ANN + "SYN⇥1:x:1-12⇥1:x:1-10,«cigar-operation»3S5=2N5=1H⇥.\n",
        ANN + "SYN⇥1:x:1-5⇥1:x:1-5,«alignment-target»C:1:5=⇥1:x:1-5,«alignment-target»A:0:5=\n",
        ANN + "SYN⇥.⇥1:x:1-5,«alignment-ambiguous»5=⇥.\n",
        ANN + "DUP⇥1:x:1-5;1:x:11-15⇥1:x:1-5,«alignment-ambiguous»5=⇥1:x:1-5,5I\n",
        ANN + "INS⇥1:x:1-1⇥1:x:1-5,5I⇥.\nDEL⇥.⇥1:x:1-5,«alignment-ambiguous»5I⇥.\n",
    ],
)
def test_findings(text):
    assert_findings(text)


def test_a_wrong_length_gives_both_numbers_and_points_to_the_target():
    (finding,) = assert_findings(ANN + "SYN⇥1:x:1-10⇥1:x:1-8,«cigar-target-length»8=⇥1:x:1-8,8=\n")
    assert (
        finding.message == "the CIGAR covers 8 bases of ref, but the range that it aligns to, 1:1-10, has 10"
    )
    assert finding.help.startswith("All 2 CIGARs that align to 1:1-10 agree")
    assert finding.related.span[:3] == (2, 4, 12)


def test_counts_beyond_64_bits_are_exact():
    text = f"{ANN}SYN⇥1:x:1-10⇥1:x:1-10,«cigar-query-length»10={2**64}I⇥.\n"
    assert f"covers {2**64 + 10} bases" in assert_findings(text)[0].message


def test_another_convention_is_suggested_only_if_it_fixes_both_lengths():
    rows = "SYN⇥1:x:1-11⇥1:x:1-10,«cigar-target-length»10=⇥.\n"
    (finding,) = assert_findings(ANN + rows, coordinates="1-closed")
    assert "--coordinates" not in finding.help
