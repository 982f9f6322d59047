"""No fix makes a file worse."""

import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pfflint import lint_text
from pfflint.config.planner import Options, Planner
from pfflint.engine.pool import Pool
from pfflint.fix.fixer import Fixer
from tests.helpers import ANN, BED, GOOD, PSF, many_rows
from tests.strategies import callsets, with_faults

SHORTENER = """
    from pfflint import Edit, Finding, Fix, Item, rule

    @rule("LAB001", "warning", where=lambda item: item.length == 10)
    def even_length(item: Item):
        if item.organism.name == "A":
            yield Finding(item.span, "even", fix=Fix("Shorten", [Edit(item.end_span, str(item.end - 1))]))
"""


@pytest.mark.parametrize("flags", [[], ["--select", "even-length,cigar-form,header-repeated"]])
def test_a_plugins_fix_is_made_only_where_it_brings_no_error(folder, flags):
    folder.write("lab.py", SHORTENER)
    folder.write("a.pff", ANN + ANN + many_rows(1, "5=5=") + "SYN⇥2:x:1-10⇥2:x:1-10⇥.\n")
    run = folder.check("--fix", "--plugin", "lab.py", *flags)
    assert folder.read("a.pff") == GOOD + "SYN⇥2:x:1-10⇥2:x:1-9⇥.\n"
    assert run.status == 0
    assert run.rules == ["even-length"]
    assert "even-length is not fixed everywhere, because its fix would bring a new error" in run.err


def test_a_sequence_is_not_renamed_away_from_its_genome(folder):
    text = ANN + "SYN⇥c:1-4:x:1-4⇥.⇥.\n"
    folder.write("a.pff", text)
    folder.write("ref.fa", ">c:1-4\nACGT\n")
    run = folder.run("--fix", "--unsafe-fixes", "--select", "identifier-legacy", "--genome", "ref=ref.fa")
    assert folder.read("a.pff") == text
    assert "sequence-unknown" in run.err


def test_an_error_that_moves_to_the_next_line_is_not_new(folder):
    folder.write("ref.fa", ">other\nACGT\n")
    folder.write("lab.py", SHORTENER.replace("str(item.end - 1)", "None"))
    folder.write("a.pff", GOOD + "SYN⇥1:x:11-20⇥.⇥.\n")
    folder.run("--fix", "--plugin", "lab.py", "--genome", "ref=ref.fa")
    assert folder.read("a.pff") == ANN + "SYN⇥1:x:11-20⇥.⇥.\n"


def test_a_row_that_could_not_be_read_is_fixed_although_it_has_errors(folder):
    folder.write("a.pff", ANN + "SYN⇥1:x:9-1⇥.⇥.⇥⇥\n")
    assert folder.check("--fix", "--unsafe-fixes").rules == ["range-order"]


@pytest.mark.parametrize(
    "text",
    [
        PSF + "1⇥1⇥5⇥MERASYN1⇥ref⇥.⇥.⇥.⇥.⇥1:1-5\n2⇥1⇥5⇥MERASYN1⇥ref⇥.⇥.⇥.⇥2:1-5\n",
        PSF + "1⇥1⇥5⇥MERASYN1⇥ref⇥.⇥.⇥.⇥1:1-5\n",
        BED + "1⇥1⇥5⇥MERASYN1⇥1:1-5,ref\n",
        ANN + "SYN⇥1:x:1-5⇥⇥1:x:1-5\nSYN⇥2:x:1-5⇥2:x:1-5",
    ],
    ids=["dots elsewhere", "no absent cell at all", "bed", "cut off"],
)
def test_a_short_row_is_not_padded_where_another_cell_may_be_the_missing_one(folder, text):
    folder.write("a.pff", text)
    assert folder.check("--fix", "--unsafe-fixes").rules == ["column-count"]
    assert folder.read("a.pff") == text


def count_errors(text, convention):
    findings = lint_text(text, coordinates=convention).diagnostics
    return [finding.severity for finding in findings].count("error")


@given(callsets(), st.data())
def test_a_file_with_planted_faults_keeps_its_labels_and_gains_no_error(callset, data):
    text = data.draw(with_faults(callset))
    plan = Planner(Options(settings={"coordinates": callset.convention}, isolated=True)).plan_for("a.pff")
    with Fixer(False, Pool(1)).fix(io.BytesIO(text.encode()), plan, io.BytesIO) as outcome:
        fixed = outcome.text.getvalue().decode()
    assert fixed.partition("\n")[0] == text.partition("\n")[0]
    assert count_errors(fixed, callset.convention) <= count_errors(text, callset.convention)


def test_a_fix_cannot_hide_its_harm_by_changing_the_convention(folder):
    folder.write("lab.py", SHORTENER.replace('item.organism.name == "A"', "True"))
    folder.write("a.pff", GOOD)
    run = folder.run("--fix", "--plugin", "lab.py")
    assert folder.read("a.pff") == GOOD
    assert "would bring a new error" in run.err
