import pytest

from tests.helpers import ANN, BED, GOOD, GOOD_ROW, assert_findings

FIXED = "#CHR⇥START⇥END⇥ANN⇥REP⇥RCHR⇥RSTART⇥REND⇥"


@pytest.mark.parametrize(
    "text",
    [
        "«header-prefix»ANN⇥ref⇥A\nSYN⇥1:x:1-10⇥1:x:«range-order»10-1\n",
        "«header-prefix»#CHR⇥start⇥End⇥ANN⇥A\n1⇥1⇥10⇥CORESYN1⇥1:1-10,ref\n",
        "#CHR⇥START⇥END⇥ANN⇥REF⇥CHR⇥START⇥END⇥A\n1⇥1⇥10⇥CORESYN1⇥ref⇥.⇥.⇥.⇥1:1-10\n",
        "#CHR⇥START⇥«header-columns»ANN⇥A\nnot⇥checked\n",
        "#CHR⇥START⇥END⇥ANN⇥REP⇥RCHR⇥«header-columns»A⇥B\nnot⇥checked\n",
        "#ANN⇥A⇥«header-reference-order»ref\nSYN⇥1:x:1-12,10=2I⇥1:x:1-10\n",
        "#ANN⇥«header-reference-name»REF⇥A\nSYN⇥1:x:1-10⇥1:x:1-10,10=\n",
        "#ANN⇥«header-reference-name»G27⇥A\nSYN⇥1:x:1-10⇥1:x:1-10,10=\n",
        "#ANN⇥G27⇥A\nSYN⇥1:x:1-10⇥1:x:1-10,G27:1:10=\n",
        FIXED + "A⇥«header-sample-order»S2⇥S10\n1⇥1⇥10⇥CORESYN1⇥ref⇥.⇥.⇥.⇥1:1-10⇥1:1-10⇥1:1-10\n",
        FIXED + "Z⇥a\n1⇥1⇥10⇥CORESYN1⇥ref⇥.⇥.⇥.⇥1:1-10⇥1:1-10\n",
        "#CHR⇥START⇥END⇥ANN⇥B⇥A\n1⇥1⇥10⇥CORESYN1⇥1:1-10,ref⇥1:1-10,ref\n",
        FIXED + "«header-sample-order»B⇥A\n.⇥.⇥.⇥MERASYN1⇥«representative»A⇥1⇥11⇥20⇥1:11-20⇥1:13-22,10=\n",
        FIXED + "«header-sample-order»B⇥A\n.⇥.⇥.⇥MERASYN1⇥B⇥1⇥11⇥20⇥1:11-20⇥1:13-22,10=\n",
        "#ANN«header-organism»\nSYN⇥anything\n",
        "#ANN⇥ref⇥«header-organism»⇥B\n" + GOOD_ROW,
        "#ANN⇥ref⇥A⇥«header-organism»A\n" + GOOD_ROW,
        "#CHR⇥START⇥END⇥ANN⇥«header-organism»ref\n1⇥1⇥10⇥CORESYN1⇥1:1-10,ref\n",
        "#ANN⇥ref⇥«header-organism»⇥\nSYN⇥1:x:1-10\nSYN⇥2:x:1-10⇥⇥\n",
        "#ANN⇥ref⇥«header-organism-name»a b⇥«header-organism-name»c:d\n" + GOOD_ROW,
        GOOD + "«header-repeated»" + ANN + "SYN⇥2:x:«range-order»9-1⇥.⇥.\n",
        BED + "«header-repeated»CHR⇥START⇥END⇥ANN⇥A⇥B\n",
        BED + "chr⇥«syntax»NA⇥20⇥PRIVATE1⇥-⇥-\nann⇥«range-order»9⇥1⇥PRIVATE2⇥-⇥-\n",
    ],
)
def test_findings(text):
    assert_findings(text)


def test_a_different_second_header_ends_the_check_and_says_so():
    (found,) = assert_findings(GOOD + "«header-repeated»#ANN⇥ref⇥C\nSYN⇥2:x:9-1⇥.\n")
    assert "checking ends here" in found.message
