"""What SyRI found syntenic and no row has is missing, and a file of another run is named as that."""

import gzip

import pytest

from tests.helpers import BED, PSF, plain

REALIGNED = ".⇥.⇥.⇥MERASYN99⇥A⇥c⇥9001⇥9100⇥.⇥c:9001-9100\n"


def synal(start, end, shift=0, sequence="c"):
    return f"{sequence}⇥{start}⇥{end}⇥-⇥-⇥{sequence}⇥{start + shift}⇥{end + shift}⇥SYNAL1⇥SYN1⇥SYNAL⇥-\n"


def deletion(start, end, parent="SYN1"):
    return f"c⇥{start}⇥{end}⇥AC⇥A⇥c⇥{start}⇥{start}⇥DEL1⇥{parent}⇥DEL⇥-\n"


def row(start, end, samples="AB", shift=0):
    cells = "⇥".join(f"c:{start + shift}-{end + shift}" if each in samples else "." for each in "AB")
    return f"c⇥{start}⇥{end}⇥{'CORESYN' if samples == 'AB' else 'MERASYN'}{start}⇥ref⇥.⇥.⇥.⇥{cells}\n"


def check(folder, rows, a, b=None, *flags, header=PSF):
    folder.write("sheet.tsv", "A⇥.⇥A.out⇥.⇥\nB⇥.⇥B.out⇥.⇥\n")
    for name, content in ("A.out", a), ("B.out", b):
        if content is not None:
            folder.write(name, content)
    folder.write("a.psf", header + rows)
    return folder.check("a.psf", "--genomes=sheet.tsv", "--select=PFF81", *flags)


def gaps(run):
    found = (each["reference_locus"] for each in run.json["diagnostics"])
    return [(each["start"], each["end"]) for each in found]


@pytest.mark.parametrize(
    ("rows", "syri", "due", "syntenic"),
    [
        (row(1, 900, "A"), synal(1, 1000), [(900, 1000)], 1000),
        (row(1, 901, "A"), synal(1, 1000), [], 1000),
        (row(1, 900, "A"), synal(1, 1000) + deletion(950, 951), [], 999),
        (row(1, 900, "A"), synal(1, 1000) + deletion(950, 951, "INV1"), [(900, 1000)], 1000),
        (row(201, 400, "A") + row(601, 1000, "A"), synal(1, 1000), [(0, 200), (400, 600)], 1000),
        (row(1, 500, "A"), synal(1, 500) + synal(401, 550, 900), [], 550),
        (row(1, 500, "A") + row(901, 1100, "A", -300), synal(1, 500) + synal(701, 1100, -300), [], 900),
        (row(1, 500, "A"), synal(1, 500) + synal(701, 1100, -300), [(700, 1100)], 900),
        (row(1, 500, "A"), synal(1, 500) + synal(1, 200, 0, "d") + synal(501, 700, 0, "d"), [(0, 700)], 900),
        (row(1, 500), synal(1, 1000), [], 1000),
    ],
    ids=[
        "100 bases",
        "a sliver",
        "one of them is deleted",
        "but not in a SYN",
        "two stretches",
        "bases in two SYNAL",
        "msyd trims an overlap in the sample",
        "but not all of it",
        "a sequence without rows is one finding",
        "only core rows",
    ],
)
def test_what_is_missing(folder, rows, syri, due, syntenic, any_blocks):
    run = check(folder, rows, syri)
    assert (run.status, gaps(run), run.json["files"][0]["syri"]["syntenic"]) == (0, due, syntenic)


def test_one_lost_row_is_one_finding_and_is_summed_over_its_samples(folder):
    rows, syri = row(1, 500) + row(801, 1000, "A"), synal(1, 1000)
    run = check(folder, rows, syri, gzip.compress(plain(synal(1, 800)).encode()))
    [found] = run.json["diagnostics"]
    assert (found["line"], run.json["files"][0]["syri"]) == (2, {"syntenic": 1800, "missing": 600})
    assert found["message"] == "within c:501-800, the rows lack 600 bases that SyRI found syntenic in A and B"
    flags = "a.psf", "--genomes=sheet.tsv"
    assert "has 66.7% of the synteny that SyRI found; 600 bases are missing" in folder.run(*flags).out
    assert folder.run(*flags, "--format=bed").out == plain("c⇥500⇥800⇥synteny-missing\n")
    assert "synteny-missing" not in folder.run(*flags, "--format=ranges").out
    page = folder.run(*flags, "--format=html").out
    assert all(each in page for each in ('<path class="missing"', ">70.0%", ">62.5%"))


def test_bed_is_compared_too(folder):
    run = check(folder, "c⇥1⇥500⇥MERASYN1⇥c:1-500,ref⇥-\n", synal(1, 1000), header=BED)
    assert gaps(run) == [(500, 1000)]
    assert "--restore-from" not in run.out


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (row(1, 500) + REALIGNED, "dropped-rows"),
        (row(1, 500) + REALIGNED + row(1500, 3000), "dropped-rows"),
        (row(1, 500) + REALIGNED + row(1501, 3000), None),
        (REALIGNED + row(501, 3000), None),
        (row(1, 400) + row(401, 500, "A"), None),
        (row(1, 400) + row(401, 500, "A") + row(1, 400, "B").replace("SYN1", "SYN2"), "stale-row"),
    ],
    ids=["at the end", "close cores", "distant cores", "at the start", "not realigned", "a stale row"],
)
def test_msyd_is_blamed_only_where_its_signature_is_seen(folder, rows, cause):
    assert [each["cause"] for each in check(folder, rows, synal(1, 3000)).json["diagnostics"]] == [cause]


@pytest.mark.parametrize(
    "syri", [synal(1, 1000, 7), synal(101, 1000), synal(1, 1000, 0, "d"), deletion(5, 6)]
)
def test_the_file_of_another_run_is_one_finding_and_nothing_of_it_is_missing(folder, syri):
    run = check(folder, row(1, 200, "A") + row(201, 400), syri, synal(201, 400))
    assert [(each["rule"], each["organism"]) for each in run.json["diagnostics"]] == [("syri-mismatch", "A")]
    assert run.json["files"][0]["syri"] == {"syntenic": 200, "missing": 0}


SNP = "c⇥5⇥5⇥A⇥C⇥c⇥5⇥5⇥SNP1⇥SYN1⇥SNP⇥-\n"


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "A.out:1: it is empty"),
        ("version https://git-lfs.github.com/spec/v1\n", "A.out:1: it is a Git LFS pointer"),
        ("q⇥s⇥99.1⇥500⇥3⇥0⇥1⇥500⇥1⇥500⇥0.0⇥900\n", "lacks SyRI's coordinates or type"),
        (SNP * 3 + SNP[:9], "A.out:4: found 5 tab-separated fields"),
        (SNP + synal(1, 9).replace("⇥1⇥", "⇥-⇥", 1), "A.out:2: this SYNAL lacks its coordinates"),
        (gzip.compress(plain(SNP).encode())[:-9], "A.out:"),
    ],
    ids=["empty", "a pointer", "BLAST", "cut off", "no coordinates", "damaged gzip"],
)
def test_a_file_that_is_not_syris_gets_one_message_and_the_check_goes_on(folder, content, words, any_blocks):
    run = check(folder, row(1, 200, "B"), content, synal(1, 400))
    assert (run.status, run.rules) == (0, ["syri-mismatch", "synteny-missing"])
    assert words in run.json["diagnostics"][0]["message"]


@pytest.mark.parametrize("saved", [lambda text: text.replace("\n", "\r\n"), str.strip, "# SyRI\n{}\n".format])
def test_line_ends_and_comments_do_not_matter(folder, saved, any_blocks):
    assert gaps(check(folder, row(1, 200, "A"), saved(SNP + synal(1, 400)))) == [(200, 400)]


def test_a_file_that_is_not_there_is_no_finding_and_the_summary_says_so(folder):
    assert check(folder, row(1, 200, "A"), synal(1, 200)).rules == []
    assert "Not compared with SyRI: B." in folder.run("a.psf", "--genomes=sheet.tsv").out


@pytest.mark.parametrize(
    "broken", [row(201, 400, "A").replace("c:201", "c:2o1"), row(201, 400, "A")[:-1] + "⇥\n"]
)
def test_a_row_that_cannot_be_read_is_not_called_missing(folder, broken):
    run = check(folder, row(1, 200) + broken, synal(1, 400))
    assert (run.rules, run.json["files"][0]["syri"]) == ([], None)


def test_the_summary_names_a_syri_file_that_is_not_there(folder):
    check(folder, row(1, 1000, "A"), synal(1, 1000))
    flags = "a.psf", "--genomes=sheet.tsv", "--max-per-rule=0"
    assert "with SyRI: B. The sheet names B.out, but there is no such file." in folder.run(*flags).out
    (folder.path / "A.out").rename(folder.path / "A.out.gz")
    folder.write("sheet.tsv", f"A⇥.⇥A.out⇥.⇥{folder.write('A.fa', '>c')}\n")
    assert "No sample was compared with SyRI. The sheet names A.out, but" in folder.run(*flags).out
