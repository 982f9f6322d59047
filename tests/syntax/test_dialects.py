"""A dialect is one entry in a table. With one more fixed column, all else must work as it does in `psf`."""

import gzip
import json
import shutil
from dataclasses import replace

import pytest

from pfflint.schemas import schema_text
from pfflint.syntax.dialects import LAYOUTS, PSF
from pfflint.syntax.row_types import RowType
from tests.helpers import FIXTURES
from tests.syri import Project


def read_text(path):
    return (gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()).decode()


def lacks_the_new_column(path):
    header = read_text(path).partition("\n")[0]
    return header.startswith("#CHR\tSTART") and "DEG" not in header.split("\t")


PATHS = sorted([*FIXTURES.glob("*valid/**/*.psf"), *FIXTURES.glob("invalid/*.psf.gz")])
CALLSETS = [path for path in PATHS if lacks_the_new_column(path)]


@pytest.fixture(params=[8, 4, 3], ids=["after REND", "before REP", "before ANN"])
def new_column(request, monkeypatch):
    """Add a dialect that is `psf` with the column DEG, and give that column's index."""
    columns = list(PSF.fixed_columns)
    columns.insert(request.param, ("DEG",))
    monkeypatch.setitem(LAYOUTS, "wide", replace(PSF, name="wide", fixed_columns=tuple(columns)))
    return request.param


def with_column(text, column):
    lines = [line.split("\t") for line in text.split("\n")]
    for fields in lines:
        if len(fields) > column:
            fields.insert(column, "DEG" if fields[0] == "#CHR" else "7")
    return "\n".join(map("\t".join, lines))


def check_and_fix(folder, *flags):
    """Return the dialect of `calls.psf`, what its findings say, and its text after all fixes."""
    report = folder.check("calls.psf", *flags).json
    findings = [
        [finding[key] for key in ("line", "rule", "cause", "organisms", "locus", "reference_locus")]
        for finding in report["diagnostics"]
    ]
    restoring = ["--restore-from=plain.psf"] if (folder.path / "plain.psf").exists() else []
    fixed = folder.run("calls.psf", *flags, *restoring, "--unsafe-fixes", "--fix-to=-").out
    return report["files"][0]["dialect"], findings, fixed


def assert_same_with_column(folder, column, *flags):
    _, findings, fixed = check_and_fix(folder, *flags)
    for path in folder.path.glob("*.psf"):
        path.write_text(with_column(read_text(path), column))

    dialect, wide_findings, wide_fixed = check_and_fix(folder, *flags)
    assert dialect == "wide"
    assert wide_findings == findings
    assert wide_fixed == with_column(fixed, column)
    return findings


@pytest.mark.parametrize("path", CALLSETS, ids=lambda path: path.name)
def test_a_fixture_keeps_its_findings_and_fixes(folder, new_column, path):
    if (path.parent / "pfflint.toml").exists():
        shutil.copytree(path.parent, folder.path, dirs_exist_ok=True, ignore=shutil.ignore_patterns("*.psf"))
    folder.write("calls.psf", read_text(path).encode())
    assert_same_with_column(folder, new_column)


def test_a_real_callset_is_relabelled_moved_and_restored_alike(folder, new_column):
    shutil.copytree(FIXTURES / "tutorial", folder.path, dirs_exist_ok=True)
    folder.write("plain.psf", read_text(folder.path / "plain.psf.gz").encode())
    findings = assert_same_with_column(folder, new_column, "--genome=ref=ref.fa.gz", "--genomes=genomes.tsv")
    assert {"sorted-cells", "unrelated-range", "dropped-rows"} <= {cause for _, _, cause, *_ in findings}


def test_a_missing_sample_gets_its_column_alike(folder, new_column):
    project = Project(folder, samples="ABC", chromosomes="cd", absent=[("B", "d")])
    folder.write("calls.psf", project.callset())
    findings = assert_same_with_column(folder, new_column, *project.flags())
    assert "missing-sample" in {cause for _, _, cause, *_ in findings}


def test_rows_are_not_restored_from_another_dialect(folder, new_column):
    text = read_text(FIXTURES / "valid/psf.psf")
    folder.write("calls.psf", text.encode())
    folder.write("plain.psf", with_column(text, new_column).encode())
    run = folder.run("calls.psf", "--restore-from=plain.psf", "--fix-to=fixed.psf")
    assert run.status == 2
    assert "plain.psf has other fixed columns" in run.err


def test_the_schema_of_the_report_has_every_dialect():
    schema = json.loads(schema_text("report"))
    assert set(LAYOUTS) <= set(schema["$defs"]["file"]["properties"]["dialect"]["enum"])


def test_a_row_type_whose_overlaps_would_go_unseen_is_refused():
    with pytest.raises(ValueError, match="only forward ranges"):
        RowType("INVSYN", is_exclusive=True, inversion="required")
