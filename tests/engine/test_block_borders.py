"""A result depends on the rows alone, and not on where a block ends."""

import gzip
import lzma

import pytest

from tests.helpers import EXPECTED_REPORTS, FIXTURES, VALID_FIXTURES, Folder

TUTORIAL = ["--genome=ref=ref.fa.gz", "--genomes=genomes.tsv"]
INVALID_FIXTURES = [report.with_suffix("") for report in EXPECTED_REPORTS]
CASES = [(path, []) for path in VALID_FIXTURES + INVALID_FIXTURES]
CASES.append((FIXTURES / "tutorial/calls.psf", TUTORIAL))


def check_and_fix(path, flags, out, source=None):
    """Return the runs that check and fix a file, and all that they write into the folder `out`."""
    folder = Folder(path.parent)
    arguments = ["-", f"--stdin-filename={path.name}", "--jobs=1", *flags]
    reports = [f"--report=json={out}/a.json", f"--report=html={out}/a.html", f"--report=ranges={out}/a.tsv"]
    stdin = path.read_bytes() if source is None else source
    check = folder.run(*arguments, *reports, stdin=stdin)
    fix = folder.check(*arguments, "--unsafe-fixes", f"--fix-to={out / 'copy'}", stdin=stdin)
    written = {file.name: file.read_bytes() for file in out.iterdir()}
    (out / "copy").unlink(missing_ok=True)
    return check, fix, written


@pytest.mark.parametrize(("path", "flags"), CASES, ids=[path.name for path, _ in CASES])
def test_a_block_for_each_line_gives_what_one_block_gives(request, tmp_path, path, flags):
    whole = check_and_fix(path, flags, tmp_path)
    request.getfixturevalue("tiny_blocks")
    assert check_and_fix(path, flags, tmp_path) == whole


@pytest.mark.parametrize("module", [gzip, lzma])
def test_compression_changes_nothing(tiny_blocks, tmp_path, module):
    path = FIXTURES / "invalid/hpylori-msyd-0.8-realign.pff"
    packed = module.compress(path.read_bytes())
    assert check_and_fix(path, [], tmp_path) == check_and_fix(path, [], tmp_path, packed)
