"""A result depends on the rows alone, and not on where a block ends."""

import gzip
import lzma

import pytest

from tests.helpers import EXPECTED_REPORTS, FIXTURES, VALID_FIXTURES, Folder

TUTORIAL = ["--genome=ref=ref.fa.gz", "--genomes=genomes.tsv"]
CASES = [(path, []) for path in (*VALID_FIXTURES, *(each.with_suffix("") for each in EXPECTED_REPORTS))]
CASES.append((FIXTURES / "tutorial/calls.psf", TUTORIAL))


def results(path, flags, out, source=None):
    """The reports on the file and on its fixed copy, and that copy."""
    folder, reports = Folder(path.parent), {"json": "a.json", "html": "a.html", "ranges": "a.tsv"}
    given = ["-", f"--stdin-filename={path.name}", "--jobs=1", *flags]
    stdin = path.read_bytes() if source is None else source
    said = folder.run(
        *given, *(f"--report={name}={out / file}" for name, file in reports.items()), stdin=stdin
    )
    fixed = folder.check(*given, "--unsafe-fixes", f"--fix-to={out / 'copy'}", stdin=stdin)
    written = {each.name: each.read_bytes() for each in out.iterdir()}
    (out / "copy").unlink(missing_ok=True)
    return said, fixed, written


@pytest.mark.parametrize(("path", "flags"), CASES, ids=[path.name for path, _ in CASES])
def test_a_block_for_each_line_gives_what_one_block_gives(request, tmp_path, path, flags):
    whole = results(path, flags, tmp_path)
    request.getfixturevalue("tiny_blocks")
    assert results(path, flags, tmp_path) == whole


@pytest.mark.parametrize("module", [gzip, lzma])
def test_compression_changes_nothing(tiny_blocks, tmp_path, module):
    path = FIXTURES / "invalid/hpylori-msyd-0.8-realign.pff"
    assert results(path, [], tmp_path) == results(path, [], tmp_path, module.compress(path.read_bytes()))
