"""No report or baseline is written over a user's data."""

import json
import os
import subprocess
import tempfile
from pathlib import Path

import pytest

from tests.helpers import COMMAND, GOOD, PSF, WITH_WARNING, plain
from tests.labs import DATA_ARGUMENTS, DATA_FILES


@pytest.mark.parametrize(
    ("flag", "name"),
    [("--output", name) for name in [*DATA_FILES, "symbolic", "hard"]]
    + [("--write-baseline", name) for name in ("other.psf", "hard")],
)
def test_data_is_refused_before_any_work(folder, flag, name):
    folder.write_all(DATA_FILES)
    (folder.path / "symbolic").symlink_to("A.sizes")
    (folder.path / "hard").hardlink_to(folder.path / "B.sizes")
    before = folder.read_all()
    run = folder.run(*DATA_ARGUMENTS, "--fix", flag, name)
    assert run.status == 2
    assert run.out == ""
    assert folder.read_all() == before
    assert f"{flag} would overwrite {name}" in run.err


def test_the_file_behind_standard_input_is_refused(folder):
    with folder.write("rows", "no header").open() as rows:
        done = subprocess.run([*COMMAND, "-", "--output", "rows"], stdin=rows, cwd=folder.path)
    assert done.returncode == 2
    assert folder.read("rows") == "no header"


def test_a_baseline_is_written_anew_but_takes_no_report(folder):
    folder.write("a.pff", WITH_WARNING)
    folder.write("pfflint.toml", 'baseline = "known.json"')
    assert [folder.run("--write-baseline", "known.json").status for _ in range(2)] == [0, 0]
    assert folder.run("--output", "known.json").status == 2
    assert folder.run("--write-baseline", "known.json", "--output", "known.json").status == 2
    assert folder.run("--write-baseline", "new.json", "--output", "new.json").status == 2
    assert folder.run("--strict").status == 0


@pytest.mark.parametrize("flags", [["--format", "text"], ["--format", "json"], ["--diff"]])
def test_an_old_report_is_replaced(folder, flags):
    folder.write("a.pff", WITH_WARNING)
    first_run = folder.run(*flags, "--output", "report")
    first_report = folder.read("report")
    assert folder.run(*flags, "--output", "report") == first_run
    assert folder.read("report") == first_report


@pytest.mark.skipif(not os.access("/dev/shm", os.W_OK), reason="needs /dev/shm")
def test_a_report_in_shared_memory_is_replaced_too(folder):
    with tempfile.TemporaryDirectory(dir="/dev/shm") as shared:
        for _ in range(2):
            folder.check("-", "--output", f"{shared}/report.json", stdin=GOOD)
        assert json.loads(Path(shared, "report.json").read_text())["diagnostics"] == []


def test_an_open_stream_is_added_to(folder):
    with folder.write("log", "before\n").open("a") as log:
        subprocess.run([*COMMAND, "-", "--output", "/dev/stdout"], input=plain(GOOD).encode(), stdout=log)
    assert folder.read("log").startswith("before\n- (ann")


UNSORTED = PSF.replace("A⇥B", "Ler⇥Col") + "1⇥1⇥5⇥CORESYN1⇥ref⇥.⇥.⇥.⇥1:1-5⇥1:2-6\n"


@pytest.mark.parametrize("action", ["--fix", "--fix-to=out/"])
@pytest.mark.parametrize("slip", ["--genome=ler=a.fa", "--genome=Ler=gone.fa", "fixed.psf", "broken/b.psf"])
def test_a_usage_error_stops_every_fix_before_it_writes(folder, action, slip):
    folder.write_all({"a.psf": UNSORTED, "a.fa": ">1\nACGTAC\n", "broken/pfflint.toml": "="})
    before = folder.read_all()
    run = folder.run("a.psf", slip, action, "--unsafe-fixes")
    assert run.status == 2
    assert folder.read_all() == before
    assert "nothing is fixed" in run.err


@pytest.mark.parametrize(("name", "status", "names"), [("ler", 2, "Ler⇥Col"), ("Ler", 0, "Col⇥Ler")])
def test_a_pipe_is_passed_on_unfixed_after_a_usage_error(folder, name, status, names):
    folder.write("a.fa", ">1\nACGTAC\n")
    run = folder.run("-", "--fix", "--unsafe-fixes", f"--genome={name}=a.fa", stdin=UNSORTED, command=COMMAND)
    assert run.status == status
    assert run.out == plain(UNSORTED.replace("Ler⇥Col", names))
