"""Rules that were written for an earlier release."""

import gzip

import numpy as np
import pytest

from pfflint import (
    Batch,
    Callset,
    Deferred,
    Edit,
    File,
    Finding,
    Findings,
    Fix,
    Header,
    Many,
    OddLine,
    Range,
    Row,
    RowEdit,
    lint_text,
    rule,
)
from tests.helpers import ANN, BED, PSF, bgzip, many_rows, plain, run_rule


def test_the_earlier_spellings_still_work():
    def described(row):
        return Finding(row.line.span(), "here", fix=Fix("Delete", [Edit(row.line.span(), None)]))

    @rule("LAB001", "warning", evidence=True)
    class Earlier:
        def __init__(self, file):
            self.header = file.header

        @staticmethod
        def note(batch):
            return batch.columns(Row).line_number, batch.runs(batch.rows), batch.digest(batch.rows[0])

        def check(self, noted, row_at):
            lines, runs, digest = noted
            assert runs[0].sequence == "1"
            assert runs[0].ends == [10]
            assert digest
            yield Many(lines, lambda index: described(row_at(lines[index])), "many")
            yield Deferred(2, lambda: described(row_at(2)), cause="deferred", organism=self.header.columns[1])

        def finish(self):
            yield Finding(self.header.line.span(), "done")

    assert [(finding.cause, finding.organism, bool(finding.fix)) for finding in run_rule(Earlier)] == [
        (None, None, False),
        ("many", None, True),
        ("deferred", "A", True),
    ]


@pytest.mark.parametrize(("names", "messages"), [("A⇥B", []), ("B⇥A", ["3 against 0"])])
def test_the_header_still_has_the_evidence_of_the_first_release(names, messages):
    @rule("LAB001", "warning")
    def unsorted(header: Header):
        evidence = header.evidence
        if evidence:
            yield Finding(header.line.span(), f"{evidence.as_written} against {evidence.when_sorted}")

    rows = "".join(f".⇥.⇥.⇥MERASYN{n}⇥A⇥1⇥{n}1⇥{n}5⇥1:{n}1-{n}5⇥1:{n}3-{n}7,5=\n" for n in (1, 2, 3))
    findings = run_rule(unsorted, PSF.replace("A⇥B", names) + rows)
    assert [finding.message for finding in findings] == messages


def test_a_generator_may_be_annotated_with_finding():
    @rule("LAB001", "warning")
    def turned(range: Range) -> Finding:
        if range.inverted:
            yield Finding(range.span, range.sequence)

    assert [finding.message for finding in run_rule(turned)] == ["2", "3"]


@pytest.mark.parametrize(("flags", "built"), [([], 3), (["--max-per-rule=0"], 20)])
def test_a_deferred_finding_is_built_in_its_loop_but_only_if_it_is_shown(folder, flags, built):
    folder.write(
        "lab.py",
        """
        import sys
        from pfflint import *

        @rule("LAB001", "warning")
        def each_range(row: Row):
            for range in row.ranges:
                build = lambda: print(file=sys.stderr) or Finding(range.span, range.organism.name)
                yield Deferred(row.line.number, build)
        """,
    )
    run = folder.check("--plugin=lab.py", "--max-per-rule=3", *flags, "-", stdin=ANN + many_rows(10))
    assert [finding["message"] for finding in run.findings] == (["ref", "A"] * 10)[:built]
    assert run.err.count("\n") == built


def test_a_class_may_have_where_change_its_columns_and_yield_many_in_a_loop():
    @rule("LAB001", "warning", where=bool)
    class Sorting:
        def __init__(self, file):
            pass

        @staticmethod
        def note(batch):
            batch.columns(Range).start[::-1].sort()
            return batch.columns(Range).start, batch.columns(Row).line_number

        def check(self, noted, row_at):
            for start, line in zip(noted[0][::2], noted[1], strict=True):
                yield Many([line], lambda _: Finding(row_at(line).line.span(), str(start)))  # noqa: B023

    findings = lint_text(plain(ANN + many_rows(2)), rules=[Sorting]).diagnostics
    assert [(finding.line, finding.message) for finding in findings] == [(2, "10"), (3, "0")]


def test_the_attributes_of_earlier_releases_keep_their_meaning():
    @rule("LAB001", "warning", where=lambda row: row.is_doubled, exact=True, causes={"twice": bool})
    def doubled(row: Row):
        (alignment,) = row.alignments
        facts = (
            alignment.aim.target is row.records[0].aim.target,
            alignment.query.place.sequence,
            row.miscounted,
        )
        yield Finding(row.line.span(), f"{facts} {alignment.region_agrees_one_higher}")

    text = BED + "".join(f"c⇥1⇥5⇥{name}⇥d:1-5,ref,5=⇥-\n" for name in ("MERASYN1", "CORESYN1"))
    (finding,) = run_rule(doubled, text)
    assert finding.line == 3
    assert finding.message == "(True, 'd', None) False"
    assert doubled.exact is True
    assert doubled.unusable is False
    assert list(doubled.causes) == ["twice"]


@pytest.mark.parametrize("packed", [bytes, gzip.compress, bgzip])
def test_a_genome_still_has_a_plain_fasta_file(folder, packed):
    @rule("LAB001", "warning")
    def reading(file: File):
        with open(file.genomes[file.header.reference].fasta_path) as stream:
            yield Finding(file.header.line.span(), " ".join(stream.read().split()))

    genomes = {"ref": folder.write("ref.fa", packed(b">1\nACGT\n"))}
    (finding,) = lint_text(plain(ANN), rules=[reading], select=["LAB"], genomes=genomes).diagnostics
    assert finding.message == ">1 ACGT"


def test_the_old_names_are_aliases():
    @rule("LAB001", "warning")
    def echoing(batch: Batch):
        ranges = batch.columns(Range)
        assert batch.file.doubts.misfits == {}
        assert batch.file.impostor is None
        yield Findings.of(
            ranges, ranges.is_echo, word=lambda echo: Finding(echo.span, f"{echo.touches_misfit}")
        )
        yield Findings(np.array([1]), word=lambda _: Finding(batch.header.line.span(), "header"))

    text = plain(PSF + ".⇥.⇥.⇥MERASYN1⇥A⇥1⇥1⇥5⇥1:1-5⇥1:3-7\n")
    assert [finding.message for finding in run_rule(echoing, text)] == ["header", "False"]


def shortened(row):
    return [Edit(row.ranges[0].end_span, "9")]


def test_a_class_reaches_any_line_and_its_row_edit_becomes_edits(tiny_blocks):
    @rule("LAB001", "warning")
    class Late:
        def __init__(self, file):
            pass

        note = staticmethod(lambda batch: None)

        def check(self, noted, row_at):
            self.row_at = row_at

        def close(self):
            yield Finding(self.row_at(2).line.span(), "first", fix=Fix("Cut", row_edit=RowEdit(3, shortened)))

    (finding,) = run_rule(Late, plain(ANN + many_rows(40)))
    assert finding.line == 2
    assert [(edit.span.line, edit.text) for edit in finding.fix.edits] == [(3, "9")]
    assert finding.fix.row_edit == RowEdit(3, shortened)


def test_a_rule_supersedes_one_that_compares_rows_in_every_line(any_blocks):
    @rule("LAB001", "warning", supersedes=["column-count"])
    def known(odd: OddLine):
        yield Finding(odd.span, "known")

    findings = lint_text(plain(ANN + "SYN⇥.\n" + many_rows(1) + "SYN⇥.\n"), rules=[known]).diagnostics
    assert [finding.rule for finding in findings] == ["known"] * 2


def test_a_class_explains_the_findings_of_another_rule():
    @rule("LAB001", "warning", explains={"ours": ["row-order"]})
    def explaining(callset: Callset):
        finding = Finding(callset.row(3).line.span(), "here", "Our help.")
        yield Findings(np.array([3]), lambda _: finding, causes={"ours": np.array([True])})

    text = BED + "1⇥11⇥20⇥PRIVATE1⇥-⇥-\n1⇥1⇥10⇥PRIVATE2⇥-⇥-\n"
    findings = lint_text(plain(text), rules=[explaining]).diagnostics
    assert [(finding.cause, finding.help) for finding in findings] == [("ours", "Our help.")] * 2


def test_a_rule_may_still_assign_to_its_file():
    @rule("LAB001", "warning")
    def remembering(file: File):
        file.seen = f"{file.rows} row, {file.alignments} CIGARs"
        yield Finding(file.header.line.span(), file.seen)

    (finding,) = run_rule(remembering, plain(ANN + many_rows(1)))
    assert finding.message == "1 row, 0 CIGARs"
