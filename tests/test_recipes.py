"""The manual's recipes give the right result on msyd's real output, with its defects."""

import gzip
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from contextlib import chdir
from pathlib import Path
from types import SimpleNamespace

import pytest

from tests.helpers import FIXTURES, PSF, code_block

DOUBLED_ROW = FIXTURES / "invalid/hpylori-msyd-0.30-doubled-row.psf"
TUTORIAL = FIXTURES / "tutorial"
CONFIGURATION = 'genomes = { ref = "ref.fa.gz" }\nsample-sheet = "genomes.tsv"\n'

needs_bedtools = pytest.mark.skipif(not shutil.which("bedtools"), reason="needs bedtools")


def run_shell(folder, script):
    """Run a recipe with this environment's pfflint, and return the exit code of its last command."""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    return subprocess.run(script, shell=True, cwd=folder.path, env={**os.environ, "PATH": path}).returncode


@pytest.fixture
def project(folder):
    """The tutorial's files, under the names that the recipes use."""
    shutil.copytree(TUTORIAL, folder.path, dirs_exist_ok=True)
    for name in ("ref.fa", "plain.psf"):
        folder.write(name, gzip.decompress((TUTORIAL / f"{name}.gz").read_bytes()))
    return folder


@pytest.mark.parametrize("flags", [[], ["--ignore", "annotation-degree,duplicate-row"]])
def test_the_bed_of_core_regions_leaves_out_the_doubled_row(folder, flags):
    folder.run(DOUBLED_ROW, "--report", "ranges=ranges.tsv", *flags)
    assert "CORESYN17" in folder.read("ranges.tsv")
    assert run_shell(folder, code_block("docs/ranges.md", "core.bed")) == 0
    assert folder.read("core.bed") == "Chr1⇥6732⇥7062⇥CORESYN3\n"


def test_the_presence_table_of_a_fixed_copy_has_each_cell_of_that_copy(project):
    assert run_shell(project, code_block("docs/ranges.md", "--fix-to")) == 0
    names = {}
    with chdir(project.path):
        exec(code_block("docs/ranges.md", "crosstab"), names)
    header, *rows = (line.split("⇥") for line in project.read("fixed.psf").splitlines() if line)
    assert len(rows) == 90
    for column, sample in enumerate(header[8:], 8):
        assert names["presence"][sample].tolist() == [row[column] not in (".", "") for row in rows]


@needs_bedtools
def test_the_mask_spares_lost_rows_and_rows_that_share_one_base(project):
    """The tutorial's faulty rows are realigned, so no base of the reference is in doubt."""
    assert run_shell(project, code_block("docs/page.md", "maskfasta")) == 0
    assert project.read("findings.bed") == ""


@pytest.mark.parametrize(
    ("settings", "flags", "status"),
    [("", [], 0), ("", ["--strict"], 1), (code_block("docs/ci.md", "[severity]"), [], 1)],
    ids=["default", "strict", "severity"],
)
def test_lost_rows_fail_only_if_asked_for(project, settings, flags, status):
    project.write("pfflint.toml", CONFIGURATION + settings)
    run = project.check("calls.psf", "--fix-to", "fixed.psf", "--unsafe-fixes", *flags)
    assert set(run.rules) == {"synteny-missing"}
    assert run.status == status


def run_snakemake_rule(folder, name, output, **inputs):
    """Run the command of a rule in the Snakemake recipe, and return its exit code."""
    rules = code_block("docs/ci.md", "rule fix_callset").split("\nrule ")
    (source,) = (rule for rule in rules if rule.startswith(name))
    command = "".join(re.findall('"(.*)"', source.partition("shell:")[2])).replace(":q}", "}")
    values = {"input": SimpleNamespace(**inputs), "output": output, "log": f"{name}.txt", "threads": 1}
    return run_shell(folder, command.format(**values))


def test_snakemake_keeps_a_fixed_copy_in_which_an_error_is_left(project):
    """Snakemake deletes the output of a command that fails, so only the check may fail."""
    project.write("pfflint.toml", CONFIGURATION + '[severity]\nrange-overlap = "error"\n')
    copy = "fixed/calls.psf"
    assert run_snakemake_rule(project, "fix_callset", copy, calls="calls.psf", plain="plain.psf") == 0
    assert run_snakemake_rule(project, "check_callset", "checked", calls=copy) == 1
    assert f"{copy}:43:58: error" in project.read("check_callset.txt")

    (project.path / "JH1.fa.gz").unlink()
    assert run_snakemake_rule(project, "fix_callset", copy, calls="calls.psf", plain="plain.psf") == 2


def test_a_first_baseline_with_a_reason(project):
    page = "docs/baselines.md"
    project.write("pfflint.toml", code_block(page, "sample-sheet"))
    assert project.run("calls.psf").status == 2
    project.run("calls.psf", "--no-baseline", "--fix", "--restore-from", "plain.psf")

    listing = project.run(*shlex.split(code_block(page, "--no-baseline"))[1:])
    (line,) = set(re.findall(r"(?m)^calls.psf:(\d+):", listing.out))
    accept = code_block(page, "--accept").replace("78", line)
    assert project.run(*shlex.split(accept)[1:]).status == 0
    assert "Seen in the reads" in project.read("baseline.json")
    assert project.run("calls.psf", "--strict").status == 0


def test_each_project_of_a_repository_uses_its_baseline(folder):
    page = "docs/baselines.md"
    for name in ("yeast", "maize"):
        shutil.copytree(TUTORIAL, folder.path / name, ignore=shutil.ignore_patterns("plain.*"))
    for path in ("pfflint.toml", "yeast/pfflint.toml", "maize/pfflint.toml"):
        folder.write(path, code_block(page, f"# {path}"))
    for command in code_block(page, "pfflint --strict").splitlines():
        assert folder.run(*shlex.split(command)[1:]).status == 0
    assert list(json.loads(folder.read("baseline.json"))["files"]) == ["yeast/calls.psf"]
    assert list(json.loads(folder.read("maize/baseline.json"))["files"]) == ["calls.psf"]


@pytest.mark.parametrize("version", ["previous_ends = {}", "np.roll"], ids=["loop", "numpy"])
def test_the_rule_across_rows_finds_a_gap_in_one_sample(folder, any_blocks, version):
    folder.write("lab.py", code_block("docs/plugins.md", version))
    rows = (
        "c⇥1⇥10⇥CORESYN1⇥ref⇥.⇥.⇥.⇥c:1-10⇥c:1-10\n"
        "c⇥11⇥20⇥MERASYN1⇥ref⇥.⇥.⇥.⇥c:30001-30010⇥.\n"
        "c⇥21⇥30⇥CORESYN2⇥ref⇥.⇥.⇥.⇥c:50012-50021⇥c:50011-50020\n"
        "d⇥200001⇥200010⇥CORESYN3⇥ref⇥.⇥.⇥.⇥d:200001-200010⇥d:200001-200010\n"
    )
    (finding,) = folder.check("--plugin=lab.py", "--select=LAB", "-", stdin=PSF + rows).findings
    assert finding["line"] == 4
    assert finding["organism"] == "A"
    assert finding["message"] == "c:50012-50021 of A starts 50001 bases after the last core region"
