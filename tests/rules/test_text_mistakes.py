"""For the mistakes that tools and hands often leave in a text, the first thing said is the cause."""

import pytest

from pfflint import lint_text
from tests.helpers import PSF, assert_each_help_has, plain
from tests.populations import Population
from tests.rows import reference_row


@pytest.mark.parametrize("dialect", ["ann", "bed", "psf"])
def test_rs_row_names_are_named(folder, dialect):
    people = Population(folder, "ABC", rows=24)
    header, *rows = people.callset("ABC", dialect=dialect).splitlines(keepends=True)
    run = folder.check("-", stdin=header + "".join(f"{number}\t{row}" for number, row in enumerate(rows, 1)))
    assert_each_help_has("row.names", run.findings)


@pytest.mark.parametrize("cigar", ["20=1X" * 9000, "120=1X" * 9000, "1=1X" * 9000])
def test_a_cell_that_a_spreadsheet_cut_is_named(folder, cigar):
    cell = f"c:1-999999,{cigar}"[:32767]
    run = folder.check("-", stdin=f"{PSF}c⇥1⇥999999⇥MERASYN1⇥ref⇥.⇥.⇥.⇥{cell}⇥.\n")
    assert_each_help_has("spreadsheet", run.findings)


def test_the_first_chromosome_may_lack_a_column_too(folder):
    text = PSF
    for name, cell_count in ("c", 1), ("d", 2):
        for start in 1, 11:
            cells = "⇥".join([f"{name}:{start}-{start + 8}"] * cell_count)
            text += reference_row(f"CORESYN{start}", start, start + 8, cells, name)
    assert set(folder.check("-", stdin=text).blames) == {("column-count", "missing-sample", None)}


@pytest.mark.parametrize("lost_column", range(8))
def test_a_row_that_lost_a_field_before_the_samples_is_not_blamed_on_msyd(folder, lost_column):
    fields = reference_row("CORESYN2", 201, 400, "d:201-400⇥d:201-400", "d").split("⇥")
    del fields[lost_column]
    text = PSF + reference_row("CORESYN1", 1, 200, "c:1-200⇥c:1-200") + "⇥".join(fields)
    assert folder.check("-", stdin=text).blames == [("column-count", None, None)]


@pytest.mark.parametrize("cell", [".", "", "NA", "c:1-10,10="])
def test_a_note_after_the_last_cell_is_named(cell):
    text = plain(PSF + f"c⇥1⇥10⇥MERASYN1⇥ref⇥.⇥.⇥.⇥c:1-10⇥{cell} # checked\n")
    (finding,) = lint_text(text, select="syntax").diagnostics
    assert finding.message == "in the cell of B: found '# checked', but PFF has no comments"


def test_a_mistake_before_a_note_comes_first():
    text = plain(PSF + "c⇥1⇥10⇥MERASYN1⇥ref⇥.⇥.⇥.⇥c:1-10⇥c:1-10,10q # checked\n")
    (finding,) = lint_text(text, select="syntax").diagnostics
    assert finding.message.endswith("found 'q'")


@pytest.mark.parametrize(
    ("line", "follower"), [("A,[<2 # note", "'#'"), ("A,[<2,B", "','"), ("A,[<2", "nothing")]
)
def test_an_unfinished_interval_says_what_follows_it(line, follower):
    (finding,) = lint_text(f"{line}\n", name="a.fardes").diagnostics
    assert finding.message.endswith(f"found {follower}")
