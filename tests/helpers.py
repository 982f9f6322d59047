"""In a test's text, `⇥` is a tab, and `«rule»` marks where a finding of that rule must start."""

import gc
import io
import json
import re
import subprocess
import sys
from contextlib import chdir
from pathlib import Path
from textwrap import dedent
from typing import NamedTuple
from unittest.mock import patch

from pfflint import lint_text
from pfflint.cli import run as run_command

ROOT = Path(__file__).parent.parent
FIXTURES = ROOT / "fixtures"
COMMAND = [sys.executable, "-m", "pfflint"]

ANN = "#ANN⇥ref⇥A⇥B\n"
BED = "#CHR⇥START⇥END⇥ANN⇥A⇥B\n"
PSF = "#CHR⇥START⇥END⇥ANN⇥REP⇥RCHR⇥RSTART⇥REND⇥A⇥B\n"
GOOD_ROW = "SYN⇥1:x:1-10⇥1:x:1-10,10=⇥.\n"
GOOD = ANN + GOOD_ROW
WITH_ERROR = ANN + "SYN⇥1:x:1-10⇥1:x:1-9,10=⇥.\n"
WITH_WARNING = ANN + "SYN⇥1:x:1-10⇥1:x:1-10,5=5=⇥.\n"

_MARK = re.compile("«([a-z0-9-]+)»")


def plain(text):
    """The text as it stands in a file."""
    return _MARK.sub("", text).replace("⇥", "\t")


def marks(text):
    """The line, column and rule of each mark."""
    return sorted(
        (number, len(plain(line[: mark.start()])) + 1, mark[1])
        for number, line in enumerate(text.split("\n"), 1)
        for mark in _MARK.finditer(line)
    )


def places(diagnostics):
    return sorted((each.line, each.column, each.rule) for each in diagnostics)


def assert_findings(text, **options):
    """The text has the marked findings and no other. Returns them."""
    diagnostics = lint_text(plain(text), **options).diagnostics
    assert places(diagnostics) == marks(text)
    return diagnostics


def many_rows(count, cigar="10=", start=0):
    """Rows for the header ANN that do not overlap."""
    spans = (f"1:x:{10 * number + 1}-{10 * number + 10}" for number in range(start, start + count))
    return "".join(f"SYN⇥{span}⇥{span},{cigar}⇥.\n" for span in spans)


def large_file(row_count=450):
    """A valid file that is spread over processes."""
    cigar = "1=1X" * 1000
    spans = (f"1:x:{2000 * number + 1}-{2000 * number + 2000}" for number in range(row_count))
    return ANN + "".join(f"SYN⇥{span}⇥{span},{cigar}⇥.\n" for span in spans)


def code_block(page, containing):
    """The first fenced block of a Markdown page that holds this text."""
    blocks = re.findall(r"(?ms)^```\w*\n(.*?)^```", (ROOT / page).read_text("utf-8"))
    return next(block for block in blocks if containing in block)


class Run(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def places(self):
        return sorted((each["line"], each["column"], each["rule"]) for each in self.json["diagnostics"])

    @property
    def rules(self):
        return [each["rule"] for each in self.json["diagnostics"]]


def _run_here(arguments, stdin, cwd):
    contents = {"stdin": io.BytesIO(stdin), "stdout": io.BytesIO(), "stderr": io.BytesIO()}
    streams = {
        name: io.TextIOWrapper(content, "utf-8", "backslashreplace", write_through=True)
        for name, content in contents.items()
    }
    with chdir(cwd), patch.multiple(sys, **streams):
        status = run_command(arguments)
    gc.unfreeze()
    return Run(status, contents["stdout"].getvalue().decode(), contents["stderr"].getvalue().decode())


class Folder:
    """A folder in which to write files and run pfflint."""

    def __init__(self, path):
        self.path = path

    def write(self, name, content):
        path = self.path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else plain(dedent(content)).encode())
        return path

    def read(self, name):
        return (self.path / name).read_bytes().decode().replace("\t", "⇥")

    def run(self, *arguments, stdin=b"", cwd=None, command=None, **options):
        """In the test's own process, unless it names a command or an option of `subprocess.run`."""
        given, words = stdin if isinstance(stdin, bytes) else plain(stdin).encode(), list(map(str, arguments))
        if command or options:
            call = [*(command or COMMAND), *words]
            done = subprocess.run(call, input=given, capture_output=True, cwd=cwd or self.path, **options)
            run = Run(done.returncode, done.stdout.decode(), done.stderr.decode())
        else:
            run = _run_here(words, given, cwd or self.path)
        assert "Traceback" not in run.err
        assert "internal error" not in run.err
        return run

    def check(self, *arguments, **options):
        return self.run("check", "--format", "json", *arguments, **options)
