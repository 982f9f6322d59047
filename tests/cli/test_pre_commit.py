"""The hooks under the real pre-commit, with the pfflint that is being tested in place of their own."""

import os
import shlex
import sys

import pytest
import yaml

from tests.git import SETTINGS, git
from tests.helpers import COMMAND, GOOD, ROOT, WITH_ERROR, WITH_WARNING, Folder

pytestmark = pytest.mark.thorough
HOOKS = {hook["id"]: hook for hook in yaml.safe_load((ROOT / ".pre-commit-hooks.yaml").read_text())}


class Repository(Folder):
    def use(self, name, *, config=".pre-commit-config.yaml", flow=False, **settings):
        """Commit a configuration with this hook and these settings, and return its text."""
        entry = HOOKS[name]["entry"].replace("pfflint", shlex.join(COMMAND), 1)
        hook = {**HOOKS[name], "entry": entry, "language": "system", **settings}
        text = yaml.dump({"repos": [{"repo": "local", "hooks": [hook]}]}, default_flow_style=flow)
        self.write(config, text.encode())
        self.commit()
        return text

    def commit(self):
        git(self, "add", ".")
        git(self, "commit", "--no-verify", "--allow-empty", "--message", "Add")

    def call(self, *command):
        """Stage all changes and run the command. The result's `out` has both of its streams."""
        git(self, "add", ".")
        settings = {"PATH": os.environ["PATH"], "PRE_COMMIT_HOME": str(self.path.parent / "home"), **SETTINGS}
        run = self.run(command=command, env=settings)
        return run._replace(out=run.out + run.err)

    def pre_commit(self, *arguments):
        return self.call(sys.executable, "-m", "pre_commit", *arguments)


@pytest.fixture
def lab(tmp_path):
    lab = Repository(tmp_path / "lab")
    lab.write("pfflint.toml", "")
    git(lab, "init", "--template=")
    return lab


@pytest.mark.parametrize("style", ["False", "flow", "other file"])
def test_without_file_names_a_broken_staged_file_fails(lab, style):
    config = "other.yaml" if style == "other file" else ".pre-commit-config.yaml"
    text = lab.use("pfflint", config=config, flow=style == "flow", pass_filenames=False)
    if style == "False":
        text = text.replace("false", "False")
    lab.write(config, text.encode())
    lab.write("a.pff", WITH_ERROR)
    run = lab.pre_commit("run", "-c", config)
    assert "cigar-query-length" in run.out
    assert run.status == 1


@pytest.mark.parametrize("config", [".pre-commit-config.yaml", "other.yml"])
def test_without_file_names_an_old_fault_fails_a_run_on_all_files_but_no_commit(lab, config):
    lab.write("a.pff", WITH_ERROR)
    lab.use("pfflint", config=config, pass_filenames=False)
    lab.write("notes.txt", "")
    assert lab.pre_commit("run", "--all-files", "-c", config).status == 1
    lab.pre_commit("install", "-c", config)
    assert lab.call("git", "commit", "--message", "Add").status == 0


@pytest.mark.parametrize("staged", [[], ["notes.txt"]])
def test_a_bare_pre_commit_does_not_fail_over_an_unrelated_file(lab, staged):
    lab.write("a.pff", WITH_ERROR)
    text = lab.use("pfflint")
    other_hook = (
        "- repo: local\n  hooks: [{id: b, name: b, entry: 'true', language: system, pass_filenames: no}]"
    )
    lab.write(".pre-commit-config.yaml", f"{text}{other_hook}\n".encode())
    lab.commit()
    for name in staged:
        lab.write(name, "")
    assert lab.pre_commit().status == 0
    assert lab.pre_commit("run", "--all-files").status == 1


def test_no_stage_without_files_runs_the_hook(lab):
    lab.write("a.pff", WITH_ERROR)
    lab.use("pfflint")
    lab.write("message", "Add")
    lab.write("b.pff", GOOD)
    for stage in "commit-msg", "prepare-commit-msg", "pre-rebase", "post-checkout", "post-commit":
        run = lab.pre_commit("run", f"--hook-stage={stage}", "--commit-msg-filename=message")
        assert run.out == ""
        assert run.status == 0


@pytest.mark.parametrize("is_staged", [True, False], ids=["staged", "committed"])
def test_naming_a_configuration_checks_the_callsets_below_it(lab, is_staged):
    lab.use("pfflint")
    lab.write("a.pff", WITH_WARNING)
    lab.write("pfflint.toml", 'severity = { cigar-form = "error" }')
    if not is_staged:
        lab.commit()
    run = lab.pre_commit("run", "--files", "pfflint.toml")
    assert run.status == 1
    assert "cigar-form" in run.out


def test_a_passing_commit_prints_one_line(lab):
    lab.use("pfflint")
    lab.write_all({"a.pff": WITH_WARNING, "b.pff": WITH_WARNING, "c.pff": GOOD})
    run = lab.pre_commit("run")
    assert run.status == 0
    assert run.out.partition("\n\n")[2].strip() == (
        "3 files pass, with 2 warnings. To see the warnings, run pfflint by hand. "
        "No bases were compared with genomes."
    )


@pytest.mark.parametrize("also", ["notes.txt", "pfflint.toml"])
def test_an_excluded_file_is_not_rewritten(lab, also):
    lab.use("pfflint-fix", exclude="^raw/")
    lab.write("raw/a.pff", WITH_WARNING)
    lab.write(also, "near = 5")
    assert lab.pre_commit("run").status == 0
    assert lab.read("raw/a.pff") == WITH_WARNING


@pytest.mark.parametrize("pass_filenames", [True, False])
def test_no_fix_follows_a_symlink(lab, pass_filenames):
    lab.use("pfflint-fix", pass_filenames=pass_filenames)
    (lab.path / "a.pff").symlink_to(lab.write("../outside.pff", WITH_WARNING))
    assert "a.pff passes, with 1 warning" in lab.pre_commit("run").out
    assert lab.read("a.pff") == WITH_WARNING


def test_a_checkout_rewrites_nothing_and_a_commit_checks_once(lab):
    lab.use("pfflint-fix")
    git(lab, "checkout", "-b", "other")
    lab.write("a.pff", WITH_WARNING)
    lab.commit()
    git(lab, "checkout", "-")
    lab.pre_commit("install", "-t", "post-checkout", "-t", "pre-commit", "-t", "commit-msg")
    assert lab.call("git", "checkout", "other").status == 0
    assert lab.read("a.pff") == WITH_WARNING
    lab.write("b.pff", GOOD)
    run = lab.call("git", "commit", "--message", "Add")
    assert run.status == 0
    assert run.out.count("b.pff passes") == 1
    assert "a.pff" not in run.out


def test_all_files_leaves_out_what_is_excluded_or_has_no_content(lab):
    lab.write("raw/a.pff", WITH_ERROR)
    lab.write("b.pff", GOOD)
    (lab.path / "c.pff").symlink_to(".git/annex/objects/key.pff")
    lab.use("pfflint", exclude="^raw/")
    run = lab.pre_commit("run", "--all-files")
    assert "b.pff passes" in run.out
    assert "c.pff is not checked" in run.out
    assert run.status == 0
