"""What must hold for any file."""

from hypothesis import given
from hypothesis import strategies as st

from pfflint import lint_path, lint_text
from tests.helpers import places
from tests.strategies import callsets, mangled

TEXTS = callsets().map(lambda callset: callset.text)


@given(callsets(), st.sampled_from(["\n", "\r\n", "\r"]))
def test_a_valid_file_has_no_finding(callset, line_end):
    report = lint_text(callset.text.replace("\n", line_end), coordinates=callset.convention)
    assert report.diagnostics == []
    assert report.dialect == callset.dialect
    assert report.rows == len(callset.lines) - 1


@given(
    callsets().filter(
        lambda callset: callset.dialect == "ann" and callset.convention in ("1-closed", "0-half-open")
    )
)
def test_auto_finds_the_convention(callset):
    assert lint_text(callset.text).coordinates == callset.convention


@given(callsets(), st.data())
def test_a_planted_fault_is_found_at_its_place(callset, data):
    line, index = data.draw(st.sampled_from(callset.aligned))
    cell = callset.lines[line][index]
    cigar_start = cell.rindex(",") + 1
    locus = cell[:cigar_start]
    cigar = cell[cigar_start:]
    faults = {
        "syntax": (f"{cell}7?", len(cell) + 1),
        "cigar-query-length": (f"{locus}7I{cigar}", cigar_start),
        "cigar-target-length": (f"{locus}7D{cigar}", cigar_start),
        "cigar-form": (f"{cell}0D", len(cell)),
        "cigar-operation": (f"{cell}7S", len(cell)),
    }
    rule = data.draw(st.sampled_from(list(faults)))
    callset.lines[line][index], offset = faults[rule]
    findings = lint_text(callset.text, coordinates=callset.convention).diagnostics
    assert places(findings) == [(line + 1, callset.column(line, index) + offset, rule)]


@given(mangled(TEXTS) | st.text(), st.sampled_from(["a.pff", "a.pff", "a.fa", "a.stk", "a.fardes"]))
def test_no_text_raises_and_each_finding_lies_within_its_line(text, name):
    lines = text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
    for finding in lint_text(text, name=name, select=["ALL"]).diagnostics:
        assert 1 <= finding.column <= finding.end_column <= len(lines[finding.line - 1]) + 1
        assert (finding.message + finding.help).isprintable()


@given(st.sampled_from([b"", b"\x1f\x8b\x08", b"BZh91AY&SY", b"\xfd7zXZ\0", b"\xff\xfe"]), st.binary())
def test_no_bytes_raise_or_pass(tmp_path_factory, start, rest):
    path = tmp_path_factory.getbasetemp() / "bytes.pff"
    path.write_bytes(start + rest)
    assert not lint_path(path).ok


def test_a_chr_that_is_a_list_of_items_is_rejected_at_its_semicolon():
    report = lint_text("#CHR\tSTART\tEND\tANN\tA\nc:1-9;0\t1\t2\tCORESYN1\tc:1-2,ref,2=\n")
    (finding,) = report.diagnostics
    assert finding.message == "in the field CHR: expected nothing more, found ';'"
    assert finding.column == 6
