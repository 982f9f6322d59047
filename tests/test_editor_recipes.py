"""Run the recipes of docs/editors.md."""

import json
import os
import re
import shutil
import subprocess
import sysconfig

import pytest

from tests.helpers import GOOD, ROOT, WITH_ERROR, WITH_WARNING, code_block, plain

pytestmark = pytest.mark.thorough
PAGE = "docs/editors.md"
ENVIRONMENT = {**os.environ, "PATH": f"{sysconfig.get_path('scripts')}{os.pathsep}{os.environ['PATH']}"}
in_both = pytest.mark.parametrize(
    "editor", [["vim", "-N", "-es"], ["nvim", "--headless"]], ids=["vim", "nvim"]
)


def edit(folder, *command):
    """Run an editor, and return what its script wrote to `found.json`."""
    if not shutil.which(command[0]):
        pytest.skip(f"needs {command[0]}")
    environment = {**ENVIRONMENT, "HOME": str(folder.path)}
    subprocess.run(
        command, cwd=folder.path, env=environment, stdin=subprocess.DEVNULL, timeout=120, check=True
    )
    return json.loads(folder.read("found.json"))


@in_both
def test_the_quickfix_list_has_the_findings_of_an_unsaved_buffer(folder, editor):
    folder.write("my calls.pff", GOOD)
    folder.write("vimrc", "set encoding=utf-8\n" + code_block(PAGE, "function! Pfflint"))
    typed = plain("call append(2, 'SYN⇥é:x:9-1⇥.⇥.')")
    folder.write(
        "steps.vim", f"{typed}\nPfflint\ncall writefile([json_encode(getqflist())], 'found.json')\nqall!"
    )
    (finding,) = edit(folder, *editor, "-u", "vimrc", "my calls.pff", "-S", "steps.vim")
    assert finding["lnum"] == 3
    assert finding["col"] == 10
    assert finding["type"] == "e"
    assert finding["text"].startswith("PFF401 range-order")


@in_both
@pytest.mark.parametrize(
    ("mishap", "reason"),
    [("let $PATH = '/nowhere'", "not found"), ("call writefile(['selct = []'], 'pfflint.toml')", "selct")],
    ids=["not-on-path", "bad-configuration"],
)
def test_the_quickfix_list_opens_with_the_reason_if_nothing_was_checked(folder, editor, mishap, reason):
    folder.write("a.pff", GOOD)
    folder.write("vimrc", "set shell=/bin/sh\n" + code_block(PAGE, "function! Pfflint"))
    report = "call writefile([json_encode([&buftype, getqflist()])], 'found.json')"
    folder.write("steps.vim", f"{mishap}\nPfflint\n{report}\nqall!")
    window, entries = edit(folder, *editor, "-u", "vimrc", "a.pff", "-S", "steps.vim")
    assert window == "quickfix"
    assert reason in entries[-1]["text"]


def test_neovim_shows_the_servers_findings_and_fixes_all(folder):
    folder.write("a.pff", WITH_WARNING + "SYN⇥🧬:x:9-1⇥.⇥.\n")
    folder.write("init.lua", code_block(PAGE, "nvim_create_autocmd"))
    (fix_all,) = re.findall("`:lua (.*)`", (ROOT / PAGE).read_text("utf-8"))
    steps = f"""
        local function await(count)
          vim.wait(60000, function() return #vim.diagnostic.get(0) == count end, 10)
        end
        local found = vim.NIL
        if vim.lsp.start then
          await(2)
          {fix_all}
          await(1)
          vim.cmd("write")
          found = vim.diagnostic.get(0)
        end
        vim.fn.writefile({{ vim.fn.json_encode(found) }}, "found.json")
        vim.cmd("qall!")
    """
    folder.write("steps.lua", steps)
    shown = edit(folder, "nvim", "--headless", "-u", "init.lua", "a.pff", "-c", "luafile steps.lua")
    if shown is None:
        pytest.skip("needs Neovim 0.8")
    assert [(finding["lnum"], finding["col"]) for finding in shown] == [(2, len("SYN\t🧬:x:".encode()))]
    assert folder.read("a.pff") == GOOD + "SYN⇥🧬:x:9-1⇥.⇥.\n"


def test_the_vs_code_pattern_matches_the_findings(folder):
    (task,) = json.loads(code_block(PAGE, "problemMatcher"))["tasks"]
    path = folder.write("a.pff", WITH_ERROR)
    out = folder.run(*(argument.replace("${file}", str(path)) for argument in task["args"])).out
    (groups,) = re.findall(task["problemMatcher"]["pattern"]["regexp"], out, re.MULTILINE)
    assert groups[:5] == (str(path), "2", "22", "error", "PFF501")
