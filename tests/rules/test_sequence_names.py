"""Names as assemblers and other tools write them."""

import pytest

from pfflint import read_rows
from tests.helpers import ANN, BED, PSF, assert_findings

CORE = "⇥1⇥10⇥CORESYN1⇥ref⇥.⇥.⇥.⇥"


@pytest.mark.parametrize(
    "text",
    [
        f"{PSF}s_1;N=2{CORE}s_1;N=2:1-10,10=⇥7;N=3:1-9,«cigar-query-length»10=\n",
        f"{PSF}c{CORE}c:1-10«syntax»;c:x:21-30⇥c:5«syntax»;c:1-10\n",
        f"{PSF}«sequence-name»a,b{CORE}a,b:1-10,10=⇥a,b:1-9,«cigar-query-length»10=\n",
        f"{PSF}«sequence-name»a:b:c{CORE}a:b:c:1-10⇥«sequence-name»n::c:1-50:1-10\n",
        f"{PSF}H*6:46N{CORE}«msyd-misread»H*6:46N:1-10⇥H*6:46N:1-10\n",
        f"{BED}«sequence-name»s;N=2⇥1⇥10⇥CORESYN1⇥s;N=2:1-10,ref⇥«sequence-name»t;N=2;M=3:1-10,ref\n",
        f"{ANN}SYN⇥ref:«sequence-name»s;N=2:x:1-10⇥s;N=2:a:1-10;s;N=2:b:1-10⇥«sequence-name»a,b:x:1-10,10=\n",
        f"{ANN}SNP⇥«sequence-name»a,b:x:5,A⇥.⇥.\n",
        f"{ANN}SYN⇥1:«haplotype-name»mat:1-10⇥1:mat:1-10⇥2:«haplotype-name»mat:1-10\n",
        f"{ANN}SYN⇥c:«identifier-range»9-1_+:x:1-5⇥c:9-1_+:x:1-5⇥.\n",
        f"{BED}c⇥1⇥5⇥CORESYN1⇥«identifier-form»c:10-15(+):1-5,ref⇥«identifier-form»c:0-50:1-5,ref\n",
    ],
)
def test_findings(text):
    assert_findings(text)


def test_a_name_that_the_genome_has_holds_no_haplotype(folder):
    text = f"{BED}c⇥1⇥4⇥MERASYN1⇥H*6:46N:«sequence-bounds»1-5,ref⇥-\n"
    assert_findings(text, genomes={"A": folder.write("a.fa", ">H*6:46N\nACGT\n")})


def test_a_name_with_a_semicolon_is_read_whole(folder):
    (row,) = read_rows(folder.write("a.psf", f"{PSF}s;N=2{CORE}A:t;N=3:1-10⇥u;N=4:a:1-10\n"))
    assert [(view.sequence, view.haplotype) for view in row.ranges] == [
        ("s;N=2", ""),
        ("t;N=3", ""),
        ("u;N=4", "a"),
    ]


@pytest.mark.parametrize(
    ("name", "tool", "v2"),
    [
        ("c:10-14(-)", "bedtools", "c:11-14_-"),
        ("n::c:10-14", "bedtools", "c:11-14_+"),
        ("c:11-14(-)", "samtools", "c:11-14_-"),
        ("c:11-14/rc#LINE/L1", "samtools", "c:11-14_-"),
        ("c:11..14", "GenBank", "c:11-14_+"),
        ("c:1,001-1,004", "browsers", "c:1001-1004_+"),
    ],
)
def test_another_tools_range_is_named_once_and_its_length_checked(name, tool, v2):
    text = f">«identifier-form»{name}\nACGT\n>x{name}\nACGT\n>«identifier-length»y{name}\nACGTACGT\n"
    finding = assert_findings(text, name="a.fa")[0]
    assert tool in finding.message
    assert v2 in finding.help


def test_converting_an_identifier_keeps_its_class(folder):
    folder.write("a.fa", ">c:14-11#LINE/L1\nACGT\n>HG002#1#chr1\nAC\n")
    folder.run("--fix", "--unsafe-fixes", "--select", "ALL", "a.fa")
    assert folder.read("a.fa") == ">c:11-14_-#LINE/L1\nACGT\n>HG002#1#chr1\nAC\n"


@pytest.mark.parametrize("name", ["Chr1:,", "a,b:,"])
def test_a_comma_is_no_haplotype(name):
    assert_findings(f"{ANN}SYN⇥1:x:1-10⇥«sequence-name»{name}:1-10⇥.\n")


@pytest.mark.parametrize(
    ("name", "advice"),
    [("c:-3-2_+", "really cut"), ("c:1,001-1,006_-", "c:1001-1006_-"), ("c:1..6_+", "c:1-6_+")],
)
def test_a_strand_does_not_hide_another_tools_range(folder, name, advice):
    (finding,) = folder.check(folder.write("a.fa", f">{name}\nACGTAC\n")).findings
    assert finding["rule"] == "identifier-form"
    assert advice in finding["help"]


@pytest.mark.parametrize("name", ["c/101-{}", "c/{}-101", "c/101-{}(+)", "c:c{}-101", "c_101-{}:+"])
@pytest.mark.parametrize(
    ("path", "form"), [("a.fa", ">{}\nAC-GT\n"), ("a.stk", "# STOCKHOLM 1.0\n{} AC-GT\n//\n")]
)
def test_other_tools_ranges_have_their_lengths_checked(folder, name, path, form):
    for end, rules in (104, {"identifier-form"}), (150, {"identifier-form", "identifier-length"}):
        run = folder.check("-", f"--stdin-filename={path}", stdin=form.format(name.format(end)))
        assert set(run.rules) == rules
