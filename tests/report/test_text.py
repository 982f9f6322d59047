import os

import pytest
from wcwidth import wcswidth

from tests.helpers import ANN, WITH_ERROR, many_rows


def test_a_finding_shows_its_place_and_what_to_do(folder):
    folder.write("a.pff", WITH_ERROR)
    assert folder.run("a.pff").out == (
        "a.pff:2:22: error PFF501 cigar-query-length: the CIGAR covers 10 bases of A, but its range has 9\n"
        "  |\n"
        "2 | SYN⇥1:x:1-10⇥1:x:1-9,10=⇥.\n"
        "  |                      ^^^\n"
        "  = help: If the range is right, the CIGAR has 1 base too many: align again.\n"
        "\n"
        "a.pff (ann, 1-closed, 1 row): 1 error.\n"
        "Checked 1 file (ann, 1-closed): 1 error.\n"
    )


@pytest.mark.parametrize("encoding", ["utf-8", "ascii"])
@pytest.mark.parametrize(
    "name", ["染色体🧬", "e\u0301", "\x1b[2J", "c" * 100_000], ids=lambda name: ascii(name[:5])
)
def test_the_carets_stand_under_the_fault(folder, name, encoding):
    environment = {**os.environ, "PYTHONIOENCODING": encoding}
    shown, carets = folder.run("-", stdin=f"{ANN}SYN⇥{name}:x:1-?⇥.⇥.\n", env=environment).out.split("\n")[
        2:4
    ]
    assert wcswidth(shown[: shown.index("?")]) == carets.index("^")
    assert len(shown) < 100


@pytest.mark.parametrize("format", ["text", "concise", "github", "junit"])
def test_control_characters_never_come_out_raw(folder, format):
    folder.write("\x1b]0;\n.pff", ANN + "\x1b[2J\x07\u202e\nSYN⇥\x9b:x:9-1⇥.⇥.\n")
    run = folder.run("--format", format, ".", "\x1b.absent")
    assert (run.out + run.err).replace("\n", "").isprintable()
    assert r"\x1b[2J\x07\u202e" in run.out


def test_text_shows_ten_of_a_rule_and_says_so(folder):
    out = folder.run("-", stdin=ANN + many_rows(12, "5=5=")).out
    assert out.count("cigar-form") == 10
    assert "Not shown: 2 more." in out


def test_statistics_count_each_rule(folder):
    out = folder.run("--statistics", "-", stdin=WITH_ERROR + many_rows(12, "5=5=", start=1)).out
    assert [line.split() for line in out.splitlines()[1:3]] == [
        ["12", "warning", "PFF503", "cigar-form"],
        ["1", "error", "PFF501", "cigar-query-length"],
    ]
