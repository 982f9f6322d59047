"""How bytes become lines: compression, damaged archives, line ends and the limit on a line."""

import bz2
import gzip
import lzma
import zlib

import pytest

from pfflint import lint_path, lint_text
from pfflint.source.compression import CHUNK_BYTES, library_for, pack
from tests.helpers import ANN, GOOD, GOOD_ROW, WITH_ERROR, WITH_WARNING, bgzip, many_rows, places, plain

zstd = library_for("zstd")
COMPRESSORS = {
    "gzip": gzip.compress,
    "bgzip": bgzip,
    "bzip2": bz2.compress,
    "xz": lzma.compress,
    "zstd": lambda content: b"".join(pack([content], "zstd")),
}
each_compressor = pytest.mark.parametrize("compress", COMPRESSORS.values(), ids=COMPRESSORS)
CONTENT = plain(WITH_ERROR).encode()
ITS_ERROR = (2, 22, "cigar-query-length")


@each_compressor
def test_compression_is_told_by_content_and_streams_may_be_joined(folder, compress):
    path = folder.write("plain.pff", compress(CONTENT[:20]) + compress(CONTENT[20:]))
    assert places(lint_path(path).diagnostics) == [ITS_ERROR]


@each_compressor
def test_a_file_cut_anywhere_never_passes(folder, compress):
    whole = compress(plain(ANN + GOOD_ROW).encode())
    for size in range(6, len(whole)):
        findings = lint_path(folder.write("cut.pff", whole[:size])).diagnostics
        assert [finding.rule for finding in findings] == ["corrupt-archive"], size


@each_compressor
def test_the_lines_before_damage_are_checked(folder, compress):
    path = folder.write("a.pff.gz", compress(CONTENT + b"SYN\t2") + b"no more compressed data")
    assert places(lint_path(path).diagnostics) == [ITS_ERROR, (3, 1, "corrupt-archive")]


@pytest.mark.parametrize(
    ("name", "offset"), [("gzip", -8), ("bgzip", -36), ("bzip2", -3), ("xz", -12), ("zstd", -2)]
)
def test_a_wrong_checksum_loses_no_line(folder, name, offset):
    packed = bytearray(COMPRESSORS[name](CONTENT))
    packed[offset] ^= 1
    findings = lint_path(folder.write("a.pff", bytes(packed))).diagnostics
    assert places(findings) == [ITS_ERROR, (3, 1, "corrupt-archive")]


def test_zstd_may_have_skipped_frames_and_a_long_window(folder):
    skipped = b"P*M\x18\4\0\0\0note"
    packer = zstd.ZstdCompressor()
    frame = bytearray(packer.compress(CONTENT) + packer.flush())
    frame[5] = (31 - 10) << 3  # The window's size, as `zstd --long=31` states it for a pipe.
    path = folder.write("a.pff", skipped + frame + skipped)
    assert places(lint_path(path).diagnostics) == [ITS_ERROR]


@each_compressor
def test_content_far_larger_than_its_archive_is_read_to_its_end(folder, compress):
    path = folder.write("a.pff", compress(CONTENT + b" " * 2 * CHUNK_BYTES + b"\nstray\n"))
    assert places(lint_path(path).diagnostics) == [ITS_ERROR, (4, 1, "stray-line")]


@pytest.mark.parametrize("name", ["b.pff.zst", "b.PFF.zstd"])
def test_a_search_finds_zstd_and_a_fix_keeps_it(folder, name):
    path = folder.write(name, zstd.compress(plain(WITH_WARNING).encode()))
    assert folder.check().rules == ["cigar-form"]
    folder.run("--fix")
    assert zstd.decompress(path.read_bytes()) == plain(GOOD).encode()


def test_a_genome_and_its_sheet_may_be_zstd(folder):
    folder.write("a.pff", GOOD)
    folder.write("ref.fa.zst", zstd.compress(b">1\nACGTACGTAC\n"))
    genome = folder.write("a.fa.zst", zstd.compress(b">1\nACGTTCGTAC\n"))
    folder.write("sheet.tsv.zst", zstd.compress(b"ref\t\t\t\tref.fa.zst\nA\t\t\t\ta.fa.zst\n"))
    assert folder.check("a.pff", "--genomes", "sheet.tsv.zst").rules == ["cigar-sequence"]
    genome.write_bytes(genome.read_bytes()[:-2])
    run = folder.run("a.pff", "--genomes", "sheet.tsv.zst")
    assert "the zstd data is cut off" in run.err
    assert run.status == 2


def test_damage_within_gzip_data_loses_no_line_before_it(folder):
    packer = zlib.compressobj(wbits=31)
    packed = packer.compress(CONTENT) + packer.flush(zlib.Z_FULL_FLUSH) + b"\xff" * 500
    assert places(lint_path(folder.write("a.pff", packed)).diagnostics) == [
        ITS_ERROR,
        (3, 1, "corrupt-archive"),
    ]


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("last", ["", "\n"])
def test_line_ends(end, last):
    text = (plain(WITH_ERROR).rstrip("\n") + last).replace("\n", end)
    assert places(lint_text(text).diagnostics) == [ITS_ERROR]


def test_only_cr_and_lf_end_a_line():
    assert lint_text(plain(ANN + "SYN⇥1:x:1-\u202810\x0c\x85⇥.⇥.\n")).diagnostics == []


def test_a_crlf_across_two_blocks_is_one_line_end():
    header = plain(ANN).replace("\n", "\r\n")
    blank = " " * (2 * CHUNK_BYTES - len(header) - 1) + "\r\n"
    assert places(lint_text(f"{header}{blank}stray\r\n").diagnostics) == [(3, 1, "stray-line")]


@pytest.mark.parametrize(("limit", "expected"), [(32, [(3, 1, "line-too-long")]), (33, [])])
def test_the_line_limit_counts_bytes(folder, limit, expected):
    folder.write("pfflint.toml", f"max-line-bytes = {limit}")
    path = folder.write("a.pff", ANN + many_rows(1) + f"SYN⇥{'é' * 9}:x:1-10⇥.⇥.\n")
    assert places(lint_path(path).diagnostics) == expected
