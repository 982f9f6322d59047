"""--fix-to writes a fixed copy, and leaves the input alone."""

import bz2
import gzip
import lzma

import pytest

from pfflint.source.compression import detect, pack, unpack
from tests.helpers import (
    ANN,
    GOOD,
    WITH_ERROR,
    WITH_WARNING,
    limit_file_size,
    many_rows,
    plain,
)
from tests.labs import DATA_ARGUMENTS, DATA_FILES

UNFIXED = plain(WITH_WARNING).encode()
FIXED = plain(GOOD).encode()


@pytest.mark.parametrize("flags", [[], ["--fix"]])
def test_the_copy_is_fixed_and_reported_on(folder, flags):
    text = ANN + WITH_WARNING + "SYN⇥2:x:1-10⇥2:x:1-9,10=⇥.\n"
    folder.write("a.pff", text)
    run = folder.check("a.pff", "--fix-to", "new/b.pff", *flags)
    assert folder.read("a.pff") == text
    assert run.status == 1
    assert run.json["summary"]["fixed"] == 2
    assert run.findings == folder.check("new/b.pff").findings != []


@pytest.mark.parametrize(
    ("source", "suffix", "compression"),
    [
        (None, ".gz", "gzip"),
        (None, ".BGZ", "bgzip"),
        ("bgzip", ".gz", "bgzip"),
        ("gzip", "", None),
        ("gzip", ".xz", "xz"),
        ("xz", ".bz2", "bzip2"),
        ("bzip2", ".zst", "zstd"),
    ],
)
@pytest.mark.parametrize("content", [UNFIXED, FIXED], ids=["fixed", "nothing to fix"])
def test_it_is_packed_as_its_name_says(folder, content, source, suffix, compression):
    folder.write("a.pff", b"".join(pack([content], source)))
    assert folder.run("a.pff", "--fix-to", f"b.pff{suffix}").status == 0
    copy = (folder.path / f"b.pff{suffix}").read_bytes()
    _, chunks = unpack(iter([copy]))
    assert detect(copy) == compression
    assert b"".join(chunks) == FIXED
    assert len(folder.read_all()) == 2


@pytest.mark.parametrize("module", [gzip, bz2, lzma])
def test_on_standard_output_it_is_plain_and_the_report_gives_way(folder, module):
    run = folder.run("-", "--fix-to", "-", stdin=module.compress(UNFIXED))
    assert run.status == 0
    assert run.out == plain(GOOD)
    assert "1 fixed" in run.err


def test_with_a_file_as_the_copy_of_standard_input_the_report_stays(folder):
    run = folder.run("-", "--fix-to", "b.pff", stdin=UNFIXED)
    assert folder.read("b.pff") == GOOD
    assert run.out.startswith("b.pff (ann")


def test_several_inputs_go_into_a_folder_each_under_its_name(folder):
    for name in ("in/a.pff", "in/deep/a.pff", "other/b.pff"):
        folder.write(name, WITH_WARNING)
    (folder.path / "in/link.pff").symlink_to("a.pff")
    for _ in range(2):
        assert folder.run("in", "other/b.pff", "--fix-to", "out").status == 0
    assert [folder.read(f"out/{name}.pff") for name in ("a", "deep/a", "link", "b")] == [GOOD] * 4


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("a/x.pff b/x.pff --fix-to out", "would write both a/x.pff and b/x.pff"),
        ("a --fix-to out.pff", "needs a folder"),
        ("a/x.pff b/x.pff --fix-to -", "needs a folder"),
        ("a --fix-to a", "which this run reads"),
        ("- --fix-to a", "has no name"),
        ("a/x.pff --exclude a --fix-to c.pff", "is excluded"),
        ("a/x.pff --fix-to c --output c", "would both write"),
        ("a/x.pff --fix-to c.pff --diff", "cannot be combined"),
        ("a/x.pff --fix-to=", "needs a path"),
        ("a/x.pff --fix -o fixed.psf", "--fix-to fixed.psf"),
        ("a/x.pff --fix --report text=fixed.PFF.gz", "--fix-to fixed.PFF.gz"),
    ],
)
def test_a_copy_without_a_place_of_its_own_is_refused(folder, arguments, words):
    folder.write("a/x.pff", WITH_WARNING)
    folder.write("b/x.pff", WITH_WARNING)
    before = folder.read_all()
    run = folder.run(*arguments.split())
    assert words in run.err
    assert run.status == 2
    assert folder.read_all() == before


@pytest.mark.parametrize(
    "name", ["calls.pff", "soft", "hard", "ref.sizes", "assembly", "flag.tsv", "pfflint.toml"]
)
def test_it_never_takes_the_place_of_an_input_or_a_genome(folder, name):
    folder.write_all(DATA_FILES)
    (folder.path / "soft").symlink_to("calls.pff")
    (folder.path / "hard").hardlink_to(folder.path / "calls.pff")
    before = folder.read_all()
    run = folder.run(*DATA_ARGUMENTS, "--fix-to", name)
    assert f"would overwrite {name}" in run.err
    assert run.status == 2
    assert folder.read_all() == before


def test_a_file_that_cannot_be_fixed_is_copied_with_its_errors(folder):
    text = WITH_ERROR + "#ANN⇥other\n"
    folder.write("a.pff", text)
    assert folder.run("a.pff", "--fix-to", "b.pff").status == 1
    assert folder.read("b.pff") == text


def test_a_damaged_archive_gets_no_copy_which_would_pass(folder):
    folder.write("a.pff.gz", gzip.compress(UNFIXED)[:-4])
    run = folder.check("a.pff.gz", "--fix-to", "b.pff")
    assert run.status == 2
    assert len(folder.read_all()) == 1
    assert "corrupt-archive" in run.rules
    assert "a.pff.gz: no copy was written to b.pff: the gzip data is cut off" in run.err


@pytest.mark.parametrize("cigar", ["5=5=", "10="])
def test_a_full_disk_leaves_the_old_copy_whole(folder, cigar):
    folder.write("a.pff", ANN + many_rows(500, cigar))
    folder.write("b.pff", GOOD)
    before = folder.read_all()
    run = folder.run("a.pff", "--fix-to=b.pff", preexec_fn=limit_file_size(4096))
    assert "no copy was written" in run.err
    assert run.status == 2
    assert folder.read_all() == before
