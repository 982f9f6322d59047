"""Install pfflint as its users do. These tests need the package index."""

import configparser
import gzip
import os
import re
import shutil
import sys

import pytest

from tests.git import SETTINGS
from tests.helpers import FIXTURES, ROOT, WITH_ERROR, Folder, code_block
from tests.labs import REPOSITORY_FILES

pytestmark = pytest.mark.thorough
REAL = FIXTURES / "invalid" / "hpylori-msyd-0.30-doubled-row.psf"
# Most of an installation's time goes into compiling modules that are never imported.
COMPILE_ON_IMPORT = {"PIP_COMPILE": "no", "PYTHONDONTWRITEBYTECODE": ""}


def call(folder, *command, **environment):
    """Run a command without the caller's settings for git and Python."""
    inherited = {key: value for key, value in os.environ.items() if not key.startswith(("GIT_", "PYTHON"))}
    environment = {**inherited, **SETTINGS, **COMPILE_ON_IMPORT, **environment}
    return folder.run(command=list(map(str, command)), env=environment)


def succeed(folder, *command, **environment):
    run = call(folder, *command, **environment)
    assert run.status == 0, run.out + run.err
    return run


@pytest.fixture
def project(tmp_path_factory):
    """A git repository with the project as it stands in the working folder."""
    copy = Folder(tmp_path_factory.mktemp("project"))
    for name in ("pfflint", "rules"):
        shutil.copytree(ROOT / name, copy.path / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("setup.cfg", "pyproject.toml", "README.md", ".pre-commit-hooks.yaml"):
        shutil.copy(ROOT / name, copy.path)
    for step in (["init"], ["add", "."], ["commit", "--message", "Copy"]):
        succeed(copy, "git", *step)
    return copy


@pytest.fixture(scope="module")
def venv(tmp_path_factory):
    """Shared, so that the dependencies are installed once."""
    path = tmp_path_factory.mktemp("venv")
    succeed(Folder(path), sys.executable, "-m", "venv", "--without-pip", ".")
    return path


def test_setup_cfg_lists_the_packages_on_disk():
    setup = configparser.ConfigParser()
    setup.read(ROOT / "setup.cfg", "utf-8")
    on_disk = {
        ".".join([package, *module.parent.relative_to(ROOT / source).parts])
        for package, source in (("pfflint", "pfflint"), ("pfflint_rules", "rules"))
        for module in (ROOT / source).rglob("*.py")
    }
    assert sorted(setup["options"]["packages"].split()) == sorted(on_disk)


@pytest.mark.parametrize("source", ["wheel", "git URL"])
def test_installed_outside_the_checkout_it_lints_a_real_file(folder, project, venv, source):
    requirement = f"git+{project.path.as_uri()}"
    if source == "wheel":
        succeed(project, sys.executable, "-m", "build", "--no-isolation")
        (requirement,) = project.path.glob("dist/*.whl")
    pip = [sys.executable, "-m", "pip", "--python", venv]
    if (venv / "bin/pfflint").exists():
        succeed(folder, *pip, "uninstall", "--yes", "pfflint")
    succeed(folder, *pip, "install", requirement)
    folder.write("pfflint.toml", 'ignore = ["row-order"]')
    folder.write("calls.psf", REAL.read_bytes() + b"Chr2\t?\t5\tPRIVATE1\tref" + b"\t." * 7)
    run = call(folder, venv / "bin/pfflint", "--format", "json", "calls.psf")
    assert run.rules == ["header-sample-order", "duplicate-row", "annotation-degree", "syntax"]


class Lab(Folder):
    """A repository whose commits go through pre-commit."""

    def __init__(self, path, project, home):
        super().__init__(path)
        self._project = project
        self._home = {"PRE_COMMIT_HOME": str(home)}
        succeed(self, "git", "init")
        succeed(self, sys.executable, "-m", "pre_commit", "install", **self._home)

    def use_hook(self, name, *flags):
        revision = succeed(self._project, "git", "rev-parse", "HEAD").out.strip()
        recipe = code_block("docs/ci.md", "repos:").replace("id: pfflint", f"id: {name}")
        recipe = recipe.replace("COMMIT", revision).replace("PFFLINT_URL", str(self._project.path))
        self.write(".pre-commit-config.yaml", f"{recipe}        args: {list(flags)}\n" if flags else recipe)

    def commit(self):
        succeed(self, "git", "add", ".")
        run = call(self, "git", "commit", "--quiet", "--message", "Add calls", **self._home)
        return run.status, run.out + run.err


def test_the_hooks_through_pre_commit(project, tmp_path_factory):
    """One test, so that the hooks' environment is built once however tests are spread over workers."""
    home = tmp_path_factory.mktemp("pre-commit")
    for story in (a_lab_adopts_the_hook_on_real_rows, a_lab_changes_what_its_callsets_depend_on):
        story(Lab(tmp_path_factory.mktemp("lab"), project, home))


def a_lab_adopts_the_hook_on_real_rows(lab):
    # Two runs' rows were joined with cat, and then compressed.
    header, *rows = REAL.read_bytes().splitlines(keepends=True)
    calls = lab.write("calls.psf.gz", gzip.compress(b"".join([header, *rows[:2], header, *rows[2:]])))
    lab.use_hook("pfflint")
    status, shown = lab.commit()
    assert "header-repeated" in shown
    assert "annotation-degree" in shown
    assert status == 1

    lab.use_hook("pfflint-fix")
    kept = rows[:-1]
    status, shown = lab.commit()
    assert "3 fixed" in shown
    assert status == 1
    assert gzip.decompress(calls.read_bytes()) == b"".join([header, *kept])

    lab.use_hook("pfflint")
    assert lab.run("--write-baseline", "baseline.json").status == 0
    lab.write("pfflint.toml", 'baseline = "baseline.json"\nseverity = { header-sample-order = "error" }')
    status, shown = lab.commit()
    assert "hidden by the baseline" in shown
    assert status == 0

    settings = lab.read("pfflint.toml")
    lab.write("pfflint.toml", "selct = []")
    status, shown = lab.commit()
    assert "Did you mean 'select'?" in shown
    assert status == 1
    lab.write("pfflint.toml", settings)

    bad_row = rows[0].replace(b"Chr1", b"Chr2").replace(b"1=2X", b"9=2X", 1)
    calls.write_bytes(gzip.compress(b"".join([header, bad_row, *kept])))
    status, shown = lab.commit()
    assert "cigar-query-length" in shown
    assert "annotation-degree" not in shown
    assert status == 1


def a_lab_changes_what_its_callsets_depend_on(lab):
    def refusal():
        status, shown = lab.commit()
        assert status == 1, shown
        succeed(lab, "git", "reset", "--hard")
        return shown

    lab.write_all(REPOSITORY_FILES)
    lab.use_hook("pfflint")
    succeed(lab, "git", "add", ".")
    succeed(lab, "git", "commit", "--no-verify", "--message", "Start")

    lab.write("genomes/A.fa", ">1\nAC\n")
    lab.write("seeds/b.fa", ">c:1-9\nAC\n")
    lab.write(".git/annex/data", WITH_ERROR)
    (lab.path / "own/annexed.pff").symlink_to("../.git/annex/data")
    assert sorted(re.findall(r"(?m)^(\S+):\d+:\d+: error", refusal())) == [
        "a.pff",
        "own/annexed.pff",
        "seeds/b.fa",
    ]

    lab.write("lab/sheet.tsv", REPOSITORY_FILES["lab/sheet.tsv"].replace("B.fa", "C.fa"))
    assert "genomes/C.fa: " in refusal()

    (lab.path / "known.json").unlink()
    assert "there is no baseline known.json" in refusal()

    lab.write("pfflint.toml", "")
    assert "old.pff:2:22: error" in refusal()

    lab.write("lab_rules.py", code_block("docs/plugins.md", "@rule"))
    lab.use_hook("pfflint", "--plugin", "lab_rules.py")
    status, shown = lab.commit()
    assert status == 0
    assert re.search(r"files pass, with \d+ warnings", shown)

    lab.write("notes.tsv", "a⇥b")
    lab.write("genomes/C.fa", ">c:1-9\nAC\n")
    status, shown = lab.commit()
    assert status == 0
    assert re.fullmatch(r"pfflint\.+Passed\n(- .*\n)*", shown)
