"""The rules on a single row: its fields, syntax, annotation and representative."""

import pytest

from pfflint import FreeIds
from tests.helpers import ANN, BED, PSF, assert_findings


@pytest.mark.parametrize(
    "text",
    [
        ANN + "SYN⇥1:x:9-1⇥.«column-count»\n",
        ANN + "SYN⇥1:x:9-1⇥.⇥.⇥«column-count».⇥.\n",
        ANN + "SYN⇥1:x:1-10⇥1:x:1-10,10«syntax»Q;1:x:«range-order»30-21⇥1:x:1-«syntax»ten\n",
        ANN + "SYN⇥1:x:1-10⇥1:x:1-10;«syntax»⇥.\n",
        ANN + "«syntax»⇥1:x:1-10⇥.⇥.\n",
        ANN + "SYN⇥1:x:1-1«syntax»O⇥1:x:1-5,5=⇥.\n",
        ANN + " SYN ⇥ 1 : x : 1 - 1 0 ⇥1:x:1-10, 1 0 «syntax»?⇥.\n",
        ANN + "SYN⇥🧬:x:1-10⇥🧬:x:1-«syntax»\uff110⇥.\n",
        BED + "1⇥1⇥10⇥CORESYN1⇥«syntax»⇥«syntax».\n",
        BED + "1⇥1⇥10⇥CORESYN«syntax»⇥1:1-10,ref⇥1:1-10,ref\n",
        BED + "1⇥1⇥10⇥MERASYN3-«syntax»2⇥1:1-10,ref⇥-\n",
        PSF + "1⇥1⇥10⇥MERASYN1«syntax»-2⇥ref⇥.⇥.⇥.⇥1:1-10⇥.\n",
        ANN + "«annotation-unknown»syn⇥1:x:1-10⇥1:x:«range-order»10-1⇥.\n",
        ANN + "«annotation-unknown»MINE⇥1:x:1-10⇥1:x:10-1⇥1:x:4,A\n",
        ANN + "INVAL⇥1:x:1-10⇥1:x:10-1⇥.\n",
        ANN + "«row-empty»DEL⇥⇥.⇥\n",
        PSF + "1⇥1⇥10⇥«annotation-degree»CORESYN1⇥ref⇥.⇥.⇥.⇥1:1-10⇥.\n",
        PSF + "1⇥1⇥10⇥«annotation-degree»MERASYN1⇥ref⇥.⇥.⇥.⇥1:1-10⇥1:1-10\n",
        PSF + "1⇥1⇥10⇥«annotation-degree»PRIVATE1⇥ref⇥.⇥.⇥.⇥1:1-10⇥.\n",
        PSF + ".⇥.⇥.⇥MERASYN1⇥A⇥1⇥1⇥10⇥.⇥1:1-10,10=\n",
        BED + "1⇥1⇥10⇥PRIVATE1⇥-⇥-\n",
        BED + "⇥1⇥1⇥MERISYN1⇥-⇥1:1-10,A,5=5I\n",
        BED + "1⇥1⇥1⇥MERASYN1-2⇥1:1-10,A;1:11-20,A⇥«collapsed-count»1:10-1,A\n",
        PSF + "1⇥1⇥10⇥CORESYN1⇥«representative»C⇥.⇥.⇥.⇥1:1-5,5=⇥.\n",
        PSF + ".⇥.⇥.⇥CORESYN1⇥«representative»ref⇥.⇥.⇥.⇥1:1-5,5=⇥.\n",
        PSF + ".⇥.⇥.⇥MERASYN1⇥«representative»A⇥1⇥1⇥10⇥1:2-11⇥1:1-10\n",
        BED + "1⇥1⇥10⇥CORESYN1⇥1:1-10,ref⇥1:1-10,«representative»A\n",
    ],
)
def test_findings(text):
    assert_findings(text)


@pytest.mark.parametrize(
    ("end", "cause"),
    [
        ("1«syntax»,000", "thousands separator"),
        ("1«syntax»e+05", "scipen"),
        ("100«syntax».0", "pandas"),
        ("«syntax»-5", "negative"),
        ("«syntax»NA", "missing value"),
    ],
)
def test_the_help_names_what_mangled_a_coordinate(end, cause):
    (finding,) = assert_findings(f"{BED}1⇥1⇥{end}⇥MERASYN1⇥1:1-10,ref⇥-\n")
    assert cause in finding.help


def test_a_syntax_error_speaks_in_a_users_words():
    (finding,) = assert_findings(ANN + "SYN⇥1:x:1-10⇥1:x:1-10,10«syntax»Q⇥.\n")
    assert (
        finding.message == "in the cell of A: expected a CIGAR operation: one of M I D N S H P = X, found 'Q'"
    )


def test_an_unknown_type_gets_the_nearest():
    (finding,) = assert_findings(ANN + "«annotation-unknown»TRNAS⇥1:x:1-10⇥.⇥.\n")
    assert "Did you mean 'TRANS'?" in finding.help


@pytest.mark.parametrize("sequence", ["Chr1", "7", "HG002#1#chrX", "c:101-200", "scaffold-3"])
def test_in_psf_a_position_may_stand_for_the_number(sequence):
    row = "c⇥{0}1⇥{0}5⇥{1}⇥ref⇥.⇥.⇥.⇥c:{0}1-{0}5⇥.\n"
    annotations = ["MERASYN{}:4.2", "MERASYN{}:5.2", "«duplicate-id»MERASYN{}:4.2"]
    annotations += ["«annotation-degree»CORESYN{}:5.0", "«annotation-unknown»MERSYN{}:5.3"]
    rows = (
        row.format(number, annotation.format(sequence)) for number, annotation in enumerate(annotations, 1)
    )
    assert_findings(PSF + "".join(rows))


def test_capitals_are_not_put_on_the_sequence_in_a_position(folder):
    text = PSF + "c⇥1⇥5⇥{}chr1:4.2⇥ref⇥.⇥.⇥.⇥c:1-5⇥.\n"
    folder.write("a.psf", text.format("merasyn"))
    folder.run("--fix")
    assert folder.read("a.psf") == text.format("MERASYN")


@pytest.mark.parametrize("number", ["2«syntax»b", "«syntax»", "«syntax»:2.1", "Chr«syntax»:2", "2«syntax»-3"])
def test_a_faulty_number_hides_nothing_else_in_its_row(number):
    first = PSF + "c⇥1⇥9⇥MERASYN1⇥ref⇥.⇥.⇥.⇥c:1-9⇥.\n"
    assert_findings(f"{first}c⇥11⇥19⇥MERASYN{number}⇥ref⇥.⇥.⇥.⇥c:«range-overlap»9-17⇥.\n")
    assert_findings(f"{first}c⇥11⇥19⇥«annotation-degree»CORESYN{number}⇥ref⇥.⇥.⇥.⇥c:11-19⇥.\n")
    assert_findings(f"{first}«duplicate-row»c⇥1⇥9⇥MERASYN{number}⇥ref⇥.⇥.⇥.⇥c:1-9⇥.\n")


def test_a_faulty_span_says_nothing_of_how_many_records_there_are():
    assert_findings(BED + "c⇥1⇥1⇥MERASYN1-«syntax»x⇥c:1-9,A;c:11-19,A⇥c:1-9,A;c:«range-order»19-11,A\n")


def test_short_types_are_read_before_a_position_and_nowhere_else():
    assert_findings(
        PSF + "c⇥1⇥10⇥COREc:1.0⇥ref⇥.⇥.⇥.⇥c:1-10⇥c:1-10\n"
        "c⇥11⇥20⇥MERAc:1.1⇥ref⇥.⇥.⇥.⇥c:11-20⇥.\n"
        "c⇥21⇥30⇥PRIVc:1.2⇥ref⇥.⇥.⇥.⇥.⇥.\n"
        "c⇥31⇥40⇥«annotation-degree»COREc:2.0⇥ref⇥.⇥.⇥.⇥c:31-40⇥.\n"
        "c⇥41⇥50⇥«annotation-unknown»corec:3.0⇥ref⇥.⇥.⇥.⇥c:41-50⇥c:41-50\n"
        "c⇥51⇥60⇥«annotation-unknown»CORE4⇥ref⇥.⇥.⇥.⇥c:51-60⇥c:51-60\n"
    )


def test_a_short_core_id_becomes_a_short_one_of_its_series():
    assert FreeIds(["COREc:1.0", "MERAc:1.1"]).as_merasyn("COREc:1.0") == "MERAc:1.2"
