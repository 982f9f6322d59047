"""What most tests need: small callsets, a way to mark expected findings, and a folder to run pfflint in.

In a test's text, `⇥` is a tab, and `«rule»` marks where a finding of that rule must start.
"""

import gc
import io
import json
import random
import re
import resource
import subprocess
import sys
from contextlib import chdir
from functools import partial
from pathlib import Path
from textwrap import dedent
from typing import NamedTuple
from unittest.mock import patch

from pfflint import lint_text
from pfflint.cli import run as run_command
from pfflint.source.compression import pack

ROOT = Path(__file__).parent.parent
FIXTURES = ROOT / "fixtures"
VALID_FIXTURES = sorted((FIXTURES / "valid").iterdir())
EXPECTED_REPORTS = sorted((FIXTURES / "invalid").rglob("*.expected"))
COMMAND = [sys.executable, "-m", "pfflint"]
UNSAFE = ("--fix", "--unsafe-fixes")

PSF_COLUMNS = "#CHR⇥START⇥END⇥ANN⇥REP⇥RCHR⇥RSTART⇥REND"
ANN = "#ANN⇥ref⇥A⇥B\n"
BED = "#CHR⇥START⇥END⇥ANN⇥A⇥B\n"
PSF = PSF_COLUMNS + "⇥A⇥B\n"
PSF_ABC = PSF_COLUMNS + "⇥A⇥B⇥C\n"
GOOD_ROW = "SYN⇥1:x:1-10⇥1:x:1-10,10=⇥.\n"
GOOD = ANN + GOOD_ROW
WITH_ERROR = ANN + "SYN⇥1:x:1-10⇥1:x:1-9,10=⇥.\n"
WITH_WARNING = ANN + "SYN⇥1:x:1-10⇥1:x:1-10,5=5=⇥.\n"
WITH_INVERSIONS = ANN + "INV⇥1:x:1-10⇥2:x:10-1⇥3:x:10-1\n"

_MARK = re.compile("«([a-z0-9-]+)»")


def plain(text):
    """Return the text as it stands in a file: with real tabs, and without marks."""
    return _MARK.sub("", text).replace("⇥", "\t")


def as_bytes(content):
    """Return the bytes of a test's text. Bytes stay as they are."""
    return content if isinstance(content, bytes) else plain(content).encode()


def bgzip(content):
    return b"".join(pack([content], "bgzip"))


def marks(text):
    """Return the line, column and rule of each mark."""
    return sorted(
        (number, len(plain(line[: mark.start()])) + 1, mark[1])
        for number, line in enumerate(text.split("\n"), 1)
        for mark in _MARK.finditer(line)
    )


def places(diagnostics):
    """Return the line, column and rule of each finding."""
    return sorted((finding.line, finding.column, finding.rule) for finding in diagnostics)


def assert_findings(text, **options):
    """Assert that the text has the marked findings and no other, and return them."""
    diagnostics = lint_text(plain(text), **options).diagnostics
    assert places(diagnostics) == marks(text)
    return diagnostics


def assert_each_help_has(words, findings):
    """Assert that a JSON report has findings, and that the help of each holds these words."""
    assert findings
    for finding in findings:
        assert words in finding["help"]


def list_causes(text, **options):
    """Return the rule and the cause of each finding in the text."""
    return [(finding.rule, finding.cause) for finding in lint_text(plain(text), **options).diagnostics]


def run_rule(lab_rule, text=WITH_INVERSIONS):
    """Return the findings of just this rule, whose code must start with LAB."""
    return lint_text(plain(text), rules=[lab_rule], select=["LAB"]).diagnostics


def many_rows(count, cigar="10=", start=0):
    """Return rows for the header ANN that do not overlap."""
    spans = (f"1:x:{10 * number + 1}-{10 * number + 10}" for number in range(start, start + count))
    return "".join(f"SYN⇥{span}⇥{span},{cigar}⇥.\n" for span in spans)


def large_file(row_count=450):
    """Return a valid file that is large enough to be spread over processes."""
    cigar = "1=1X" * 1000
    spans = (f"1:x:{2000 * number + 1}-{2000 * number + 2000}" for number in range(row_count))
    return ANN + "".join(f"SYN⇥{span}⇥{span},{cigar}⇥.\n" for span in spans)


def random_bases(size, seed, letters="ACGT"):
    return "".join(random.Random(seed).choices(letters, k=size))


def reverse_complement(bases):
    return bases.translate(str.maketrans("ACGT", "TGCA"))[::-1]


def genome_flags(paths):
    """Return a `--genome` flag for each name and its path."""
    return [f"--genome={name}={path}" for name, path in paths.items()]


def limit_file_size(size):
    """Return a `preexec_fn` after which the disk seems full to a file of this size."""
    return partial(resource.setrlimit, resource.RLIMIT_FSIZE, (size, size))


def limit_open_files(count):
    """Return a `preexec_fn` after which only so many files can be open."""
    return partial(resource.setrlimit, resource.RLIMIT_NOFILE, (count, count))


def code_block(page, containing):
    """Return the first fenced block of a Markdown page that holds this text."""
    blocks = re.findall(r"(?ms)^```\w*\n(.*?)^```", (ROOT / page).read_text("utf-8"))
    return next(block for block in blocks if containing in block)


class Run(NamedTuple):
    """What a command gave. The properties read a JSON report, such as that of `Folder.check`."""

    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def findings(self):
        return self.json["diagnostics"]

    @property
    def places(self):
        return sorted((finding["line"], finding["column"], finding["rule"]) for finding in self.findings)

    @property
    def rules(self):
        return [finding["rule"] for finding in self.findings]

    @property
    def blames(self):
        """The rule, the cause and the organism of each finding."""
        return [(finding["rule"], finding["cause"], finding["organism"]) for finding in self.findings]

    @property
    def checked_paths(self):
        return [file["path"] for file in self.json["files"]]


def _run_in_this_process(arguments, stdin, cwd):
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
        """Write bytes as they are, or a test's text without its indentation. Return the path."""
        path = self.path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else plain(dedent(content)).encode())
        return path

    def write_all(self, contents):
        for name, content in contents.items():
            self.write(name, content)

    def read(self, name):
        """Return a file's text, with `⇥` for each tab."""
        return (self.path / name).read_bytes().decode().replace("\t", "⇥")

    def read_all(self):
        """Return the bytes of every file, by its path."""
        return {path: path.read_bytes() for path in self.path.rglob("*") if path.is_file()}

    def run(self, *arguments, stdin=b"", cwd=None, command=None, **options):
        """Run pfflint, or another `command`, and assert that it does not crash.

        It runs in the test's own process, unless a command or an option of `subprocess.run` is given.
        """
        words = [str(argument) for argument in arguments]
        stdin = as_bytes(stdin)
        cwd = cwd or self.path
        if command or options:
            call = [*(command or COMMAND), *words]
            process = subprocess.run(call, input=stdin, capture_output=True, cwd=cwd, **options)
            run = Run(process.returncode, process.stdout.decode(), process.stderr.decode())
        else:
            run = _run_in_this_process(words, stdin, cwd)
        assert "Traceback" not in run.err
        assert "internal error" not in run.err
        return run

    def check(self, *arguments, **options):
        """Run pfflint for its JSON report."""
        return self.run("check", "--format", "json", *arguments, **options)

    def text_after(self, text, *flags):
        """Write the text to `a.pff`, run pfflint on that with the flags, and return what it then holds."""
        self.write("a.pff", text)
        self.run(*flags, "a.pff")
        return self.read("a.pff")
