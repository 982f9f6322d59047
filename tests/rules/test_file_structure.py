"""The rules on a file as a whole: its kind, encoding, delimiter, stray lines and end."""

import pytest

from pfflint import lint_path, lint_text
from tests.helpers import ANN, BED, GOOD, GOOD_ROW, assert_findings, many_rows, places, plain


@pytest.mark.parametrize(
    "text",
    [
        "\n \n" + ANN + "\n⇥⇥\n" + GOOD_ROW + "\n",
        "«delimiter»#ANN ref A\nSYN 1:x:1-10 1:x:9-1\n",
        "«delimiter»#CHR,START,END,ANN,A\n",
        "«delimiter»#ANN |⇥ref |⇥A\n",
        "«comment-line»#ANN ref A\n" + GOOD,
        ANN + "«delimiter»SYN 1:x:1-10 1:x:1-10 .\n",
        BED + "«delimiter»Chr1 1 10 CORESYN1 - -\n",
        ANN + 'SYN⇥«quoted-field»"1:x:1-10"⇥"1:x:1-9,«cigar-query-length»10="⇥.\n"SYN"⇥2:x:1-5⇥.⇥.\n',
        "«comment-line»# made today\n" + ANN + "«comment-line»#⇥with a tab\n" + GOOD_ROW,
        "«stray-line»My calls\n" + ANN + "«stray-line»<<<<<<< HEAD\n" + GOOD_ROW + "«stray-line»$ exit\n",
        "«no-rows»" + ANN + "\n«comment-line»# none\n",
        "«header-missing»" + "\n" * 100 + GOOD,
        "\n" * 99 + GOOD,
    ],
)
def test_findings(text):
    assert_findings(text)


@pytest.mark.parametrize(
    ("text", "guess"),
    [
        ("", "empty"),
        ("\0\1\2", "binary"),
        ("version https://git-lfs.github.com/spec/v1\noid sha256:1\n", "Git LFS pointer"),
        ("##fileformat=VCFv4.3\n#CHROM⇥POS\n", "VCF"),
        ("Chr1⇥1⇥9⇥-⇥-⇥Chr1⇥1⇥9⇥SYN1⇥-⇥SYN⇥-\n", "SyRI table"),
        ("⇥" + BED + "0⇥chr⇥1⇥10⇥CORESYN1⇥chr:1-10,ref\n", "other columns before"),
        (",#CHR,START,END,ANN,A\n", "other columns before"),
        ("A⇥ref⇥#ANN\n", "other columns before"),
        (GOOD_ROW, "rows without a header"),
        ("chr⇥1⇥10⇥CORESYN1⇥chr:1-10,ref\n", "rows without a header"),
    ],
)
def test_a_file_without_a_header_is_named_for_what_it_is(text, guess):
    (finding,) = assert_findings("«header-missing»" + text)
    assert guess in finding.message


@pytest.mark.parametrize("codec", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "utf-32-le", "cp1252"])
def test_another_encoding_is_reported_once_and_still_checked(folder, codec):
    text = "#ANN⇥ref⇥Köln\nSYN⇥é:x:1-10⇥é:x:10-1\n"
    report = lint_path(folder.write("a.pff", plain(text).encode(codec)))
    assert places(report.diagnostics) == [(1, 1, "encoding"), (2, 18, "range-order")]
    assert "é:10-1" in report.diagnostics[1].message


@pytest.mark.parametrize(
    ("content", "rule"),
    [
        (b"\xef\xbb\xbf#ANN,ref,A\r\n", "delimiter"),
        (b"\x89PNG\r\n\x1a\n\0", "header-missing"),
        ("no header".encode("utf-16"), "header-missing"),
    ],
)
def test_without_a_header_the_encoding_is_beside_the_point(folder, content, rule):
    assert places(lint_path(folder.write("a.pff", content)).diagnostics) == [(1, 1, rule)]


def test_a_bad_byte_beyond_the_look_ahead_is_reported_where_it_stands(folder):
    path = folder.write("a.pff", plain(ANN + many_rows(1000)).encode() + b"SYN\tK\xf6ln:x:1-5\t.\t.\n")
    (finding,) = lint_path(path).diagnostics
    assert finding.line == 1002
    assert finding.column == 6
    assert finding.message == r"the byte \xf6 is not UTF-8"


@pytest.mark.parametrize(
    "text",
    [
        ANN + "SYN⇥1:x:1-40⇥.⇥1:x:1-4«unterminated-row»",
        ANN + "SYN⇥1:x:1-40⇥.⇥«unterminated-row»",
        ANN + "SNP⇥1:x:40,A⇥.⇥1:x:4«unterminated-row»",
        BED + "1⇥1⇥40⇥MERASYN1⇥-⇥1:1-40,ref«unterminated-row»",
        BED + "1⇥1⇥40⇥MERASYN1⇥-⇥1:1-40,«representative»re",
        BED + "1⇥1⇥40⇥MERASYN1⇥1:1-40,ref⇥-",
        ANN + "SYN⇥1:x:1-40⇥.⇥1:x:«range-order»11-4",
        ANN + "SYN⇥1:x:1-40⇥.⇥1:x:1-«syntax»",
        ANN + "SYN⇥1:x:1-40⇥.⇥1:x:1-40,40=",
        ANN + "SNP⇥1:x:40,A⇥.⇥1:x:40,C",
        ANN + "SYN⇥1:x:1-40⇥.⇥.",
        ANN + "SYN⇥1:x:1-40⇥.⇥1:x:1-4\n ",
    ],
)
def test_a_last_row_without_a_line_end(text):
    assert_findings(text)


@pytest.mark.parametrize("text", ["H⇥VN:Z:1.0\nS⇥1⇥ACGT\n", "# a graph\nS⇥s1⇥*⇥LN:i:4\n", "S⇥1⇥ACGT\n"])
def test_a_graph_is_named(text):
    assert "GFA" in assert_findings(f"«header-missing»{text}")[0].message


def test_colour_codes_that_hide_the_header_are_named():
    assert "colour codes" in assert_findings(f"«header-missing»\x1b[01;31m{GOOD}")[0].message


@pytest.mark.parametrize("name", ["a.psf", "a.fa", "a.stk", "a.fardes"])
@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("\n", "is empty"),
        ("version https://git-lfs.github.com/spec/v1\nsize 1\n", "LFS"),
        ("PSF\n\n 1 !NTITLE\n", "CHARMM"),
    ],
)
def test_a_file_without_data_gets_one_finding_that_names_it(name, text, words):
    (finding,) = lint_text(text, name=name).diagnostics
    assert finding.severity == "error"
    assert words in finding.message


@pytest.mark.parametrize(
    ("name", "text", "dialect"),
    [
        ("-", "# STOCKHOLM 1.0\nc AC\n//\n", "stockholm"),
        ("a.txt", ">c\nAC\n", "fasta"),
        ("a.fa", GOOD, "ann"),
        ("calls.psf", ">c\nAC\n", None),
    ],
)
def test_the_content_tells_the_kind(name, text, dialect):
    report = lint_text(plain(text), name=name)
    assert report.dialect == dialect
    assert report.ok == (dialect is not None)
