"""Follow docs/tutorial.md as a reader would."""

import os
import re
import shlex
import shutil

from tests.git import SETTINGS
from tests.helpers import FIXTURES, ROOT, Folder, plain

BLOCKS = re.findall(r"(?ms)^```(\w+)\n(.*?)^```", (ROOT / "docs/tutorial.md").read_text("utf-8"))
# These take a package index. test_installation.py runs the hook through pre-commit itself.
NEEDS_PRE_COMMIT = re.compile(r"(?m)^(pip install|git commit) .*\n")


class Terminal:
    """Runs the page's blocks in a clone, and keeps the working folder and `$clone` between them."""

    def __init__(self, clone):
        self.folder = Folder(clone)
        self._clone = ""

    def shell(self, script):
        inherited = {key: value for key, value in os.environ.items() if not key.startswith("GIT_")}
        script += 'printf "\\n%s\\n%s" "$PWD" "$clone"'
        run = self.folder.run(
            command=["sh", "-ec", script], env={**inherited, **SETTINGS, "clone": self._clone}
        )
        assert run.status == 0, run.err
        *_, working_folder, self._clone = run.out.split("\n")
        self.folder = Folder(self.folder.path / working_folder)

    def pfflint(self, block):
        """Run a block's command, assert that it shows the block's output, and return the exit code.

        In that output, `…` stands for any text.
        """
        command, _, shown = plain(block).removeprefix("$ pfflint ").partition("\n")
        run = self.folder.run(*shlex.split(command))
        pattern = ".*".join(re.escape(piece) for piece in shown.split("…"))
        assert re.fullmatch(pattern, run.out, re.DOTALL), run.out
        return run.status


def test_the_tutorial_leads_from_a_faulty_callset_to_a_guarded_one(tmp_path):
    shutil.copytree(FIXTURES / "tutorial", tmp_path / "clone/fixtures/tutorial")
    terminal = Terminal(tmp_path / "clone")
    terminal.shell("git init -q; git commit -q --allow-empty -m Start\n")
    statuses = []
    commits = []
    for language, block in BLOCKS:
        if language == "console":
            statuses.append(terminal.pfflint(block))
            continue
        terminal.shell(NEEDS_PRE_COMMIT.sub("", block))
        if "git commit" in block:
            commits.append(terminal.folder.run("check", "--hook", "calls.psf"))

    assert statuses == [1, 0, 0, 0, 0]
    assert "Which sample each column holds" in terminal.folder.read("page.html")
    first_commit, second_commit = commits
    assert "sorted-cells" not in first_commit.out
    assert first_commit.status == 0
    assert "sorted-cells" in second_commit.out
    assert second_commit.status == 1


def test_its_data_stays_small():
    assert sum(path.stat().st_size for path in (FIXTURES / "tutorial").iterdir()) <= 600_000
