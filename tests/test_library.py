import pytest

from pfflint import Finding, Interval, PfflintError, Row, lint_path, lint_text, read_rows, rule
from tests.helpers import FIXTURES, GOOD, WITH_ERROR, WITH_WARNING, plain


def test_a_report_has_the_findings_and_the_facts(folder):
    report = lint_path(folder.write("a.pff", WITH_ERROR))
    assert (report.dialect, report.coordinates, report.rows, report.ok) == ("ann", "1-closed", 1, False)
    (found,) = report.diagnostics
    assert (found.line, found.column, found.end_line, found.end_column) == (2, 22, 2, 25)
    assert (found.code, found.rule, found.severity) == ("PFF501", "cigar-query-length", "error")


def test_warnings_are_ok_and_rules_can_be_chosen():
    assert lint_text(plain(WITH_WARNING)).ok
    assert lint_text(plain(WITH_ERROR), ignore=["PFF5"]).diagnostics == []
    assert lint_text(plain(WITH_ERROR), select="syntax").diagnostics == []


def test_a_rule_can_be_passed_in():
    @rule("LAB001", "error")
    def no_rows_please(row: Row):
        yield Finding(row.line.span(), f"a {row.type} row")

    (found,) = lint_text(plain(GOOD), rules=[no_rows_please]).diagnostics
    assert (found.rule, found.message) == ("no-rows-please", "a SYN row")


@pytest.mark.parametrize(
    ("options", "words"),
    [({}, "cannot read it"), ({"select": ["sintax"]}, "'syntax'"), ({"coordinates": "0"}, "must be auto")],
)
def test_what_cannot_be_checked_raises(tmp_path, options, words):
    with pytest.raises(PfflintError, match=words):
        lint_path(tmp_path / "absent.pff", **options)


@pytest.mark.parametrize("name", ["ann.pff", "ann-half-open.pff", "bed.pff", "psf.psf"])
def test_every_dialect_reads_into_one_model(name):
    row = next(read_rows(FIXTURES / "valid" / name))
    alignment = next(row.alignments)
    assert (alignment.query.organism.name, alignment.query.interval) == ("Col-0", Interval(0, 120))
    assert (alignment.target.organism.name, alignment.target.sequence) == ("ref", "Chr1")


def test_reading_never_skips_a_row(folder):
    rows = read_rows(folder.write("a.pff", GOOD + "SYN⇥too few\n" + GOOD))
    assert next(rows).line.number == 2
    with pytest.raises(PfflintError, match=r"a\.pff:3"):
        next(rows)
