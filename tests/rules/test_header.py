"""The rules on the header."""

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
    (finding,) = assert_findings(GOOD + "«header-repeated»#ANN⇥ref⇥C\nSYN⇥2:x:9-1⇥.\n")
    assert "checking ends here" in finding.message


@pytest.mark.parametrize(("header", "row"), [(ANN, GOOD_ROW), (BED, "X.chr⇥1⇥9⇥MERASYN1⇥c:1-9,ref⇥-\n")])
def test_the_header_that_r_writes_is_named_and_fixed(folder, header, row):
    from_r = header.replace("#", "X.")
    findings = assert_findings(f"«header-prefix»{from_r}{row}«header-repeated»{from_r}")
    assert "check.names = FALSE" in findings[0].help
    assert_findings("«delimiter»" + from_r.replace("⇥", " "))
    folder.write("a.pff", from_r + row)
    folder.run("--fix")
    assert folder.read("a.pff") == header + row


@pytest.mark.parametrize(
    ("names", "rules"),
    [("X108⇥X88⇥Col.0", []), ("Col.0⇥X108⇥X88", []), ("X88⇥Col.0⇥X108", ["header-sample-order"])],
)
def test_names_that_r_may_have_changed_are_not_sorted_on_a_guess(folder, names, rules):
    text = f"{FIXED}{names}\nc⇥1⇥9⇥CORESYN1⇥ref⇥.⇥.⇥.⇥c:1-9⇥c:2-10⇥c:3-11\n"
    folder.write("a.psf", text)
    assert folder.check("--fix", "--unsafe-fixes").rules == rules
    assert folder.read("a.psf") == text


def test_proof_picks_the_order_that_the_names_had_before_r(folder):
    row = ".⇥.⇥.⇥MERASYN{0}⇥X108⇥c⇥{0}1⇥{0}5⇥c:{0}1-{0}5⇥c:{0}1-{0}5,5=⇥.\n"
    rows = "".join(map(row.format, "123"))
    folder.write("a.psf", f"{FIXED}Col.0⇥X88⇥X108\n{rows}")
    assert [finding["cause"] for finding in folder.check().findings] == ["sorted-cells"]
    folder.run("--fix", "--unsafe-fixes")
    assert folder.read("a.psf") == f"{FIXED}X108⇥X88⇥Col.0\n{rows}"
