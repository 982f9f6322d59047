"""Run the recipes of docs/editors.md."""

import json
import os
import re
import shutil
import subprocess
import sysconfig

import pytest

from tests.helpers import ANN, GOOD, WITH_ERROR, code_block, plain

PAGE = "docs/editors.md"
ENVIRONMENT = {**os.environ, "PATH": f"{sysconfig.get_path('scripts')}{os.pathsep}{os.environ['PATH']}"}


def edit(folder, *command):
    if not shutil.which(command[0]):
        pytest.skip(f"needs {command[0]}")
    environment = {**ENVIRONMENT, "HOME": str(folder.path)}
    subprocess.run(
        command, cwd=folder.path, env=environment, stdin=subprocess.DEVNULL, timeout=120, check=True
    )
    return json.loads(folder.read("found.json"))


@pytest.mark.parametrize("editor", [["vim", "-N", "-es"], ["nvim", "--headless"]], ids=["vim", "nvim"])
def test_the_quickfix_list_has_the_findings_of_an_unsaved_buffer(folder, editor):
    folder.write("my calls.pff", GOOD)
    folder.write("vimrc", "set encoding=utf-8\n" + code_block(PAGE, "function! Pfflint"))
    typed = plain("call append(2, 'SYN⇥é:x:9-1⇥.⇥.')")
    folder.write(
        "steps.vim", f"{typed}\nPfflint\ncall writefile([json_encode(getqflist())], 'found.json')\nqall!"
    )
    (found,) = edit(folder, *editor, "-u", "vimrc", "my calls.pff", "-S", "steps.vim")
    assert (found["lnum"], found["col"], found["type"]) == (3, 10, "e")
    assert found["text"].startswith("PFF401 range-order")


def test_neovim_shows_the_servers_findings(folder):
    folder.write("a.pff", ANN + "SYN⇥🧬:x:9-1⇥.⇥.\n")
    folder.write("init.lua", code_block(PAGE, "nvim_create_autocmd"))
    steps = """
        vim.wait(60000, function() return #vim.diagnostic.get(0) > 0 end)
        vim.fn.writefile({ vim.fn.json_encode(vim.diagnostic.get(0)) }, "found.json")
        vim.cmd("qall!")
    """
    folder.write("steps.lua", steps)
    (found,) = edit(folder, "nvim", "--headless", "-u", "init.lua", "a.pff", "-c", "luafile steps.lua")
    assert (found["lnum"], found["col"]) == (1, len("SYN\t🧬:x:".encode()))


def test_the_vs_code_pattern_matches_the_findings(folder):
    (task,) = json.loads(code_block(PAGE, "problemMatcher"))["tasks"]
    path = folder.write("a.pff", WITH_ERROR)
    out = folder.run(*(each.replace("${file}", str(path)) for each in task["args"])).out
    (found,) = re.findall(task["problemMatcher"]["pattern"]["regexp"], out, re.MULTILINE)
    assert found[:5] == (str(path), "2", "22", "error", "PFF501")
