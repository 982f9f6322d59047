"""The rules on a single range, and how the convention of coordinates is detected."""

import pytest

from pfflint import lint_text
from tests.helpers import ANN, BED, PSF, assert_findings, many_rows, plain


@pytest.mark.parametrize(
    "text",
    [
        ANN + "INV⇥1:x:«range-order»10-1⇥1:x:10-1⇥.\n",
        ANN + "SYN⇥1:x:1-10⇥1:x:«range-order»9-1,«cigar-query-length»10=⇥.\n",
        BED + "1⇥«range-order»10⇥1⇥MERASYN1⇥1:1-10,ref,10=⇥-\n",
        PSF + ".⇥.⇥.⇥PRIVATE1⇥A⇥1⇥«range-order»10⇥1⇥1:10-1⇥.\n",
        ANN + "«inversion-label»INVDP⇥1:x:1-10⇥1:x:1-10⇥.\nINV⇥1:x:5-5⇥1:x:5-5⇥.\n",
        ANN + "TRANS⇥1:x:1-10⇥2:x:«inversion-label»10-1⇥.\n",
        ANN + "SYN⇥1:x:«coordinate-bounds»0-0⇥1:x:1-«coordinate-bounds»18446744073709551616,5=⇥.\n",
        ANN + "SYN⇥1:x:1-18446744073709551615⇥1:x:1-18446744073709551615,18446744073709551615=⇥.\n",
        ANN + "SYN⇥1:x:1-10⇥1:x:«range-missing-end»5,7=⇥.\n",
        ANN + "SYN⇥B:1:x:1-10⇥«range-organism»B:1:x:1-10⇥hg38:1:x:1-10\n",
        BED + "1⇥1⇥10⇥CORESYN1⇥«range-organism»B:Chr1:1-10,ref⇥B:Chr1:1-10,ref\n",
        ANN + "SYN⇥«haplotype-missing»1:1-10⇥«haplotype-missing»1:101-200:1-10⇥.\n",
        ANN + "SYN⇥1:«haplotype-name»mat:1-10⇥A:1:1-10⇥.\n",
    ],
)
def test_findings(text):
    assert_findings(text)


@pytest.mark.parametrize(
    ("rows", "convention"),
    [
        ("SYN⇥1:x:0-10⇥1:x:0-10,10=⇥.\n", "0-half-open"),
        ("SYN⇥1:x:1-10⇥1:x:1-10,10=⇥1:x:1-10,9=\n", "1-closed"),
        ("SYN⇥1:x:1-10⇥.⇥.\n", "1-closed"),
        (many_rows(1000) + many_rows(1001, "9=", start=1000), "1-closed"),
    ],
    ids=["majority", "tie", "no votes", "only the look-ahead votes"],
)
def test_the_cigars_of_ann_vote_for_the_convention(rows, convention):
    assert lint_text(plain(ANN + rows)).coordinates == convention


def test_the_other_dialects_do_not_vote():
    text = BED + "1⇥1⇥10⇥MERASYN1⇥1:1-10,ref,«cigar-query-length»«cigar-target-length»9=⇥-\n"
    assert "--coordinates 0-half-open" in assert_findings(text)[0].help
    assert lint_text(plain(text), coordinates="interbase").diagnostics == []
