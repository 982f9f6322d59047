"""Where genomes come from, and how they are read."""

import gzip
import os
import shutil
import subprocess

import pytest

from tests.helpers import ANN, Folder, bgzip, limit_file_size, limit_open_files, random_bases

BASES = random_bases(150_000, seed=1)
CALLS = ANN + "SYN⇥Chr1:x:11-150000⇥Chr1:x:11-150000,149990=⇥.\n"
SHEET = "#name⇥aln⇥syri⇥vcf⇥seq\n\n A ⇥a.paf⇥a.out⇥a.vcf⇥fasta/A.fa  # the first\n"


def fasta(bases=BASES, widths=(60,), end="\n"):
    """Return a FASTA file whose second sequence has these bases, in lines that take the widths in turn."""
    lines = [">other", "ACGT", ">Chr1 a description"]
    start = 0
    while start < len(bases):
        width = widths[len(lines) % len(widths)]
        lines.append(bases[start : start + width])
        start += width
    return (end.join(lines) + end).encode()


def with_last_base_changed(bases):
    return bases[:-1] + ("A" if bases[-1] != "A" else "C")


FORMS = {
    "one line": lambda bases: fasta(bases, [len(bases)]),
    "soft-masked": lambda bases: fasta(bases.lower()),
    "CRLF": lambda bases: fasta(bases, end="\r\n"),
    "uneven": lambda bases: fasta(bases, [70, 3, 0, 61]),
    "gzip": lambda bases: gzip.compress(fasta(bases), 1),
    "bgzip": lambda bases: bgzip(fasta(bases)),
    "bgzip, joined": lambda bases: bgzip(fasta(bases)[:15]) + bgzip(fasta(bases)[15:]),
    "bgzip, then gzip": lambda bases: bgzip(fasta(bases)[:15]) + gzip.compress(fasta(bases)[15:], 1),
}


@pytest.fixture
def calls(folder):
    folder.write("calls.pff", CALLS)
    folder.write("ref.fa", fasta())
    return folder


def check_against(folder, genome):
    return folder.check("calls.pff", "--genome", "ref=ref.fa", "--genome", f"A={genome}")


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_any_fasta_is_read_to_its_last_base_and_nothing_is_written(calls, form):
    calls.write("genomes/same", form(BASES))
    calls.write("genomes/other", form(with_last_base_changed(BASES)))
    assert check_against(calls, "genomes/same").rules == []
    assert "at Chr1:150000" in check_against(calls, "genomes/other").findings[0]["message"]
    assert sorted(os.listdir(calls.path / "genomes")) == ["other", "same"]


@pytest.mark.skipif(not shutil.which("samtools"), reason="needs samtools")
@pytest.mark.parametrize("age", [100, -100], ids=["older index", "index that seems newer"])
@pytest.mark.parametrize("packed", [bytes, bgzip])
def test_a_fresh_index_works_and_a_stale_one_is_not_trusted(calls, age, packed):
    path = calls.write("A.fa", packed(fasta()))
    subprocess.run(["samtools", "faidx", path], check=True)
    assert check_against(calls, "A.fa").rules == []
    calls.write("A.fa", packed(fasta(BASES[:-5], [50])))
    os.utime(path, (path.stat().st_mtime + age,) * 2)
    assert check_against(calls, "A.fa").rules == ["sequence-bounds"]


@pytest.mark.skipif(not shutil.which("samtools"), reason="needs samtools")
@pytest.mark.parametrize("end", ["\n", "\r\n"])
@pytest.mark.parametrize("gzi", ["fresh", "missing", "garbage", "of other blocks", "without a .fai"])
def test_bgzip_is_read_in_place(calls, gzi, end):
    content = fasta(with_last_base_changed(BASES), end=end)
    path = calls.write("A.fa.gz", bgzip(content))
    subprocess.run(["samtools", "faidx", path], check=True)
    if gzi == "garbage":
        calls.write("A.fa.gz.gzi", b"\1" + bytes(7) + b"\x7f" * 16)
    elif gzi == "of other blocks":
        calls.write("A.fa.gz", bgzip(content[:999]) + bgzip(content[999:]))
        os.utime(path, (0, 0))
    elif gzi == "missing":
        os.remove(f"{path}.gzi")
    elif gzi == "without a .fai":
        os.remove(f"{path}.fai")
    flags = "--genome", "ref=ref.fa", "--genome", "A=A.fa.gz"
    run = calls.check(*flags, preexec_fn=limit_file_size(9000))
    (finding,) = run.findings
    assert "at 1 of 149990 bases" in finding["message"]
    assert "at Chr1:150000" in finding["message"]


@pytest.mark.parametrize(
    ("sizes", "rules"),
    [
        ("Chr1⇥150000\n", []),
        ("Chr1⇥149999⇥6⇥60⇥61\n", ["sequence-bounds"]),
        ("1⇥150000\n", ["sequence-unknown"]),
    ],
)
def test_a_list_of_sizes_gives_the_name_and_bounds_checks(calls, sizes, rules):
    calls.write("A.sizes", sizes)
    assert check_against(calls, "A.sizes").rules == rules


def test_a_sheet_names_genomes_beside_it_and_the_report_says_which(calls):
    calls.write("run/genomes.tsv", SHEET)
    calls.write("run/fasta/A.fa", fasta())
    run = calls.run("calls.pff", "--genomes", "run/genomes.tsv")
    assert "No genome was given for ref and B." in run.out


def test_the_configuration_names_genomes_and_a_flag_beats_it(calls):
    calls.write("genomes.tsv", SHEET)
    calls.write("fasta/A.fa", fasta(with_last_base_changed(BASES)))
    calls.write("pfflint.toml", 'sample-sheet = "genomes.tsv"\ngenomes = { ref = "ref.fa" }')
    assert Folder(calls.path / "fasta").check("../calls.pff").rules == ["cigar-sequence"]
    assert calls.check("calls.pff", "--genome", "A=ref.fa").rules == []


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--genome", "reff=ref.fa"], "Did you mean 'ref'?"),
        (["--genome", "A=absent.fa"], "cannot read the genome absent.fa"),
        (["--genome", "A=calls.pff"], "it is a PFF file"),
        (["--genome", "A=notes.txt"], "neither FASTA nor"),
        (["--genome", "A=pointer.fa"], "git lfs pull"),
        (["--genome", "A=joined.fa"], "a line end was lost"),
        (["--genome", "A=cut.fa.gz"], "cut off"),
        (["--genome", "A=cut.fa.bgz"], "cut off"),
        (["--genome", "A=damaged.fa.bgz"], "is damaged"),
        (["--genome", "A=twice.fa"], "two sequences named 'Chr1'"),
        (["--genome", "ref.fa"], "NAME=PATH"),
        (["--genome", "G27=ref.fa"], "If it is the reference, call it ref."),
        (["--genome", "genomes.tsv"], "to give a sample sheet, use --genomes"),
        (["--genomes", "ref.fa"], "give one FASTA file as --genome"),
        (["--genomes", "calls.pff"], "it is a PFF file"),
    ],
)
def test_a_wrong_name_or_path_is_exit_2(calls, flags, words):
    calls.write("cut.fa.gz", gzip.compress(fasta(), 1)[:-100])
    calls.write("cut.fa.bgz", bgzip(fasta())[:-28])
    calls.write("damaged.fa.bgz", bgzip(fasta())[:-200] + bytes(9) + bgzip(fasta())[-191:])
    calls.write("pointer.fa", "version https://git-lfs.github.com/spec/v1\n")
    calls.write("joined.fa", ">Chr0\nACGT>Chr1\nACGT\n")
    calls.write("notes.txt", "made in March\n")
    calls.write("twice.fa", fasta() * 2)
    run = calls.run("calls.pff", *flags)
    assert run.status == 2
    assert words in run.err


def test_there_may_be_more_genomes_than_open_files(folder):
    names = [f"S{number}" for number in range(100)]
    for name in ["ref", *names]:
        folder.write(f"{name}.fa", ">1\nACGT\n" if name != "S99" else ">1\nACGA\n")
    folder.write("sheet.tsv", "".join(f"{name}⇥⇥⇥⇥{name}.fa\n" for name in ["ref", *names]))
    folder.write("a.pff", f"#ANN⇥ref⇥{'⇥'.join(names)}\nSYN⇥1:x:1-4{'⇥1:x:1-4,4=' * 100}\n")
    run = folder.check("--genomes", "sheet.tsv", "--jobs", "2", preexec_fn=limit_open_files(40))
    assert run.status == 1
    assert run.rules == ["cigar-sequence"]


@pytest.mark.parametrize("genome", [b"1\t9\n", b"\xef\xbb\xbf>1\nACGTACGTA\n"])
def test_a_tiny_compressed_genome_is_recognised(folder, genome):
    folder.write("ref.gz", gzip.compress(genome))
    run = folder.check("--genome", "ref=ref.gz", "-", stdin=ANN + "SYN⇥1:x:1-10⇥.⇥.\n")
    assert run.rules == ["sequence-bounds"]


def test_a_name_used_twice_does_not_matter_if_the_callset_does_not_use_it(folder):
    folder.write("a.fa", ">1\nACGT\n>contig\nAC\n>contig\nGT\n")
    assert folder.check("--genome", "A=a.fa", "-", stdin="#ANN⇥A\nDEL⇥1:x:1-5\n").rules == ["sequence-bounds"]
