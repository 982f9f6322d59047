"""What SyRI found syntenic and no row has is missing, and a file of another run is named as that."""

import gzip

import pytest

from tests.helpers import BED, PSF, plain
from tests.populations import Population
from tests.rows import reference_row

REALIGNED = ".⇥.⇥.⇥MERASYN99⇥A⇥c⇥9001⇥9100⇥.⇥c:9001-9100\n"


def synal(start, end, shift=0, sequence="c"):
    return f"{sequence}⇥{start}⇥{end}⇥-⇥-⇥{sequence}⇥{start + shift}⇥{end + shift}⇥SYNAL1⇥SYN1⇥SYNAL⇥-\n"


def deletion(start, end, parent="SYN1"):
    return f"c⇥{start}⇥{end}⇥AC⇥A⇥c⇥{start}⇥{start}⇥DEL1⇥{parent}⇥DEL⇥-\n"


def row(start, end, samples="AB", shift=0, sequence="c"):
    """Return a row in which these samples have a range, which lies `shift` higher than the reference's."""
    cells = "⇥".join(f"{sequence}:{start + shift}-{end + shift}" if name in samples else "." for name in "AB")
    kind = "CORESYN" if samples == "AB" else "MERASYN"
    return reference_row(f"{kind}{start}", start, end, cells, sequence)


def rows_of_a(count, sequence="c"):
    """Rows of 100 bases, from the first base on."""
    return "".join(row(start, start + 99, "A", sequence=sequence) for start in range(1, 100 * count, 100))


def check(folder, rows, syri_of_a, syri_of_b=None, *flags, header=PSF):
    """Check the rows against the texts of SyRI's files for A and B. None stands for no such file."""
    folder.write("sheet.tsv", "A⇥.⇥A.out⇥.⇥\nB⇥.⇥B.out⇥.⇥\n")
    for name, content in ("A.out", syri_of_a), ("B.out", syri_of_b):
        if content is not None:
            folder.write(name, content)
    folder.write("a.psf", header + rows)
    return folder.check("a.psf", "--genomes=sheet.tsv", "--select=PFF81", *flags)


def figures(run):
    return run.json["files"][0]["syri"]


def gaps(run):
    """Return the start and the end of each finding on the reference."""
    loci = [finding["reference_locus"] for finding in run.findings]
    return [(locus["start"], locus["end"]) for locus in loci]


@pytest.mark.parametrize(
    ("rows", "syri", "expected", "syntenic"),
    [
        (row(1, 900, "A"), synal(1, 1000), [(900, 1000)], 1000),
        (row(1, 901, "A"), synal(1, 1000), [], 1000),
        (row(1, 900, "A"), synal(1, 1000) + deletion(950, 951), [], 999),
        (row(1, 900, "A"), synal(1, 1000) + deletion(950, 951, "INV1"), [(900, 1000)], 1000),
        (row(201, 400, "A") + row(601, 1000, "A"), synal(1, 1000), [(0, 200), (400, 600)], 1000),
        (row(1, 500, "A"), synal(1, 500) + synal(401, 550, 900), [], 550),
        (row(1, 500, "A") + row(900, 1100, "A", -300), synal(1, 500) + synal(701, 1100, -300), [], 900),
        (row(1, 500, "A"), synal(1, 500) + synal(701, 1100, -300), [(700, 1100)], 900),
        (row(1, 500, "A"), synal(1, 500) + synal(1, 200, 0, "d") + synal(501, 700, 0, "d"), [(0, 700)], 900),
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
    ],
)
def test_what_is_missing(folder, rows, syri, expected, syntenic, any_blocks):
    run = check(folder, rows, syri)
    assert run.status == 0
    assert gaps(run) == expected
    assert figures(run)["syntenic"] == syntenic


def test_one_lost_row_is_one_finding_and_is_summed_over_its_samples(folder):
    rows = row(1, 500) + row(801, 1000, "A")
    syri = synal(1, 1000)
    run = check(folder, rows, syri, gzip.compress(plain(synal(1, 800)).encode()))
    [finding] = run.findings
    assert finding["line"] == 2
    assert figures(run) == {
        "syntenic": 1800,
        "missing": 600,
        "samples": ["A", "B"],
        "only_core": False,
        "skipped_sequences": [],
    }
    assert finding["message"] == (
        "within c:501-800, the callset lacks 600 bases of synteny that SyRI found in A and B, "
        "summed over these samples"
    )
    flags = "a.psf", "--genomes=sheet.tsv"
    assert "has 66.7% of the synteny that SyRI found; 600 bases are missing" in folder.run(*flags).out
    assert folder.run(*flags, "--format=bed").out == plain("c⇥500⇥800⇥synteny-missing:A,B\n")
    assert "synteny-missing" not in folder.run(*flags, "--format=ranges").out
    page = folder.run(*flags, "--format=html").out
    assert '<path class="missing"' in page
    assert ">70.0%" in page
    assert ">62.5%" in page


def test_bed_is_compared_too(folder):
    run = check(folder, "c⇥1⇥500⇥MERASYN1⇥c:1-500,ref⇥-\n", synal(1, 1000), header=BED)
    assert gaps(run) == [(500, 1000)]
    assert "--restore-from" not in run.out


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (row(1, 9, "A") + row(10, 500) + REALIGNED, "dropped-rows"),
        (row(1, 9, "A") + REALIGNED + row(10, 500) + row(1500, 3000), "dropped-rows"),
        (row(1, 9, "A") + REALIGNED + row(10, 500) + row(1501, 3000), None),
        (row(1, 500) + REALIGNED + row(501, 600, "A"), None),
        (REALIGNED + row(501, 2000) + row(2001, 3000, "A"), None),
        (row(1, 400) + row(401, 500, "A"), None),
        (row(1, 400) + row(401, 500, "A") + row(1, 400, "B").replace("SYN1", "SYN2"), "stale-row"),
    ],
    ids=[
        "at the end",
        "close cores",
        "distant cores",
        "a row is left",
        "at the start",
        "not realigned",
        "a stale row",
    ],
)
def test_msyd_is_blamed_only_where_its_signature_is_seen(folder, rows, cause):
    assert [finding["cause"] for finding in check(folder, rows, synal(1, 3000)).findings] == [cause]


@pytest.mark.parametrize("syri", [synal(1, 1000, 7), synal(101, 1000), deletion(5, 6)])
def test_the_file_of_another_run_is_one_finding_and_nothing_of_it_is_missing(folder, syri):
    run = check(folder, row(1, 200, "A") + row(201, 400), syri, synal(201, 400))
    assert [(finding["rule"], finding["organism"]) for finding in run.findings] == [("syri-mismatch", "A")]
    assert figures(run)["samples"] == ["B"]
    assert figures(run)["missing"] == 0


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
    assert run.status == 0
    assert run.rules == ["syri-mismatch", "synteny-missing"]
    assert words in run.findings[0]["message"]


@pytest.mark.parametrize("saved", [lambda text: text.replace("\n", "\r\n"), str.strip, "# SyRI\n{}\n".format])
def test_line_ends_and_comments_do_not_matter(folder, saved, any_blocks):
    assert gaps(check(folder, row(1, 200, "A"), saved(SNP + synal(1, 400)))) == [(200, 400)]


@pytest.mark.parametrize("is_first", [True, False])
def test_an_alignment_that_is_commented_out_does_not_count(folder, is_first, any_blocks):
    comment = "#" + synal(1, 900)
    syri = comment + synal(1, 200) if is_first else synal(1, 200) + comment
    assert figures(check(folder, row(1, 200, "A"), syri))["syntenic"] == 200


def test_a_line_that_lacks_a_field_is_not_made_up_for_by_one_with_too_many(folder, any_blocks):
    syri = synal(1, 200) + SNP.replace("⇥", "", 1) + SNP.replace("⇥", "⇥⇥", 1)
    (finding,) = check(folder, row(1, 200, "A"), syri).findings
    assert "A.out:2: found 11 tab-separated fields" in finding["message"]


def test_a_file_that_is_not_there_is_no_finding_and_the_summary_says_so(folder):
    assert check(folder, row(1, 200, "A"), synal(1, 200)).rules == []
    assert "No comparison with SyRI was made for B." in folder.run("a.psf", "--genomes=sheet.tsv").out


@pytest.mark.parametrize(
    "broken", [row(201, 400, "A").replace("c:201", "c:2o1"), row(201, 400, "A")[:-1] + "⇥\n"]
)
def test_a_row_that_cannot_be_read_is_not_called_missing(folder, broken):
    run = check(folder, row(1, 200) + broken, synal(1, 400))
    assert run.rules == []
    assert figures(run) is None


def test_the_summary_names_a_syri_file_that_is_not_there(folder):
    check(folder, row(1, 1000, "A"), synal(1, 1000))
    flags = "a.psf", "--genomes=sheet.tsv", "--max-per-rule=0"
    assert "was made for B. The sheet names B.out, but there is no such file." in folder.run(*flags).out
    (folder.path / "A.out").rename(folder.path / "A.out.gz")
    folder.write("sheet.tsv", f"A⇥.⇥A.out⇥.⇥{folder.write('A.fa', '>c')}\n")
    assert "No sample was compared with SyRI. The sheet names A.out, but" in folder.run(*flags).out


@pytest.mark.parametrize(
    "broken",
    [
        row(201, 400, "A").replace("c:201", "c:2o1"),
        row(201, 400, "A").replace("⇥.\n", "\n"),
        row(201, 400, "A").replace("⇥201⇥", "⇥2o1⇥"),
        row(201, 400, "A").replace("⇥201⇥400⇥", "⇥400⇥201⇥"),
        row(201, 400, "A").replace("ref", "REF"),
        row(201, 400, "A").replace("⇥", " "),
        row(201, 400, "A").removeprefix("c⇥"),
    ],
    ids=["a cell", "a short row", "START", "backwards", "REP", "spaces", "no CHR"],
)
def test_such_a_row_holds_back_only_its_own_sequence(folder, broken, any_blocks):
    rows = row(1, 200, "A") + broken + row(401, 500, "A") + row(1, 200, "A", sequence="d")
    run = check(folder, rows, synal(1, 500) + synal(1, 900, 0, "d"))
    assert gaps(run) == [(200, 900)]
    assert figures(run)["skipped_sequences"] == ["c"]
    assert "These figures leave out c," in folder.run("a.psf", "--genomes=sheet.tsv").out


@pytest.mark.parametrize("broken", [REALIGNED.replace("c:9001", "c:9oo1"), REALIGNED.replace("⇥.⇥c", "⇥c")])
def test_a_realigned_row_that_cannot_be_read_holds_back_nothing(folder, broken):
    assert gaps(check(folder, row(1, 200, "A") + broken, synal(1, 500))) == [(200, 500)]


@pytest.mark.parametrize("cell", ["c:201", "c:400-201", "c:0-400"])
def test_a_faulty_range_is_neither_missing_nor_a_stray(folder, cell):
    rows = row(1, 200, "A") + row(201, 400, "A").replace("c:201-400", cell)
    assert check(folder, rows, synal(1, 400)).rules == []


@pytest.mark.parametrize(("sound_rows", "rules"), [(10, ["synteny-missing"]), (9, ["syri-mismatch"])])
def test_it_takes_a_tenth_of_the_ranges_to_show_another_run(folder, sound_rows, rules):
    rows = rows_of_a(sound_rows) + row(1001, 1100, "A", shift=5000)
    assert check(folder, rows, synal(1, 2000)).rules == rules


def test_a_range_that_the_genomes_contradict_does_not_show_another_run(folder):
    people = Population(folder, "AB", shifted=False)
    text = people.callset("AB").replace("c:1001-1200", "c:1-200", 1)
    syri = synal(1, 1000) + synal(1001, 1200)
    assert check(folder, text, syri, syri, header="").rules == ["syri-mismatch"]
    assert check(folder, text, syri, syri, *people.flags(), header="").rules == []


def test_one_sequence_of_another_run_is_named_and_the_others_are_compared(folder):
    run = check(folder, rows_of_a(40) + rows_of_a(3, "d"), synal(1, 5000) + synal(1, 900, 700, "d"))
    missing, mismatch = run.findings
    assert missing["reference_locus"] == {"sequence": "c", "start": 4000, "end": 5000}
    assert "most of the sample's ranges in the rows of d" in mismatch["message"]


@pytest.mark.parametrize(
    "renamed",
    [
        rows_of_a(2, "d").replace("d⇥", "Chr4⇥"),
        rows_of_a(2, "d").replace("d:", "Chr4:"),
        rows_of_a(2, "Chr4"),
    ],
    ids=["in the reference", "in the sample", "in both"],
)
def test_a_renamed_sequence_is_named_as_that_and_is_not_missing(folder, renamed):
    run = check(folder, rows_of_a(3) + renamed, synal(1, 500) + synal(1, 900, 0, "d"), synal(1, 900, 0, "e"))
    assert run.rules.count("syri-mismatch") == 1
    assert "A.out holds the ranges of A, but under other sequence names: it has 'd' for 'Chr4'" in run.out
    assert "that msyd was given" not in run.out
    assert figures(run)["missing"] == 200 + 900


def test_all_sequences_may_be_renamed_although_their_alignments_hold_each_others_ranges(folder):
    rows = row(101, 300, "A", sequence="Chr1") + row(201, 400, "A", sequence="Chr2")
    run = check(folder, rows, synal(101, 900, 0, "c") + synal(1, 400, 0, "d"))
    assert run.rules == ["syri-mismatch"]
    assert "it has 'c' for 'Chr1' and 'd' for 'Chr2'" in run.out


def test_only_the_overlap_with_the_previous_synal_is_excused(folder):
    rows = row(1, 1000, "A") + row(102_001, 103_000, "A", -1001)
    assert figures(check(folder, rows, synal(1, 1000) + synal(2001, 103_000, -1001)))["missing"] == 99_999


def test_without_del_lines_a_gap_counts_with_the_shorter_of_its_lengths(folder):
    syri = "c⇥1⇥2000⇥-⇥-⇥c⇥1⇥1500⇥SYNAL1⇥SYN1⇥SYNAL⇥-\n"
    deleted = row(1, 500, "A") + row(1001, 1800, "A", -500)
    run = check(folder, deleted, syri)
    assert gaps(run) == [(1800, 2000)]
    assert figures(run)["syntenic"] == 1500
    assert "lists no deletions" in run.findings[0]["help"]
    with_deletions = check(folder, deleted, syri + deletion(500, 1000))
    assert gaps(with_deletions) == [(1800, 2000)]
    assert "lists no deletions" not in with_deletions.out


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (row(201, 800), []),
        (row(201, 400) + row(601, 800), [(400, 600)]),
        (row(201, 701), []),
        (row(201, 800) + row(1, 300, "A", sequence="d"), []),
    ],
    ids=["whole", "a lost row", "a sliver", "a sequence that B lacks"],
)
def test_a_core_callset_is_compared_with_what_all_samples_share(folder, rows, expected):
    run = check(folder, rows, synal(1, 800) + synal(1, 300, 0, "d"), synal(201, 1000))
    assert gaps(run) == expected
    assert figures(run)["only_core"]
    assert figures(run)["syntenic"] == 2 * 600


def test_the_summary_says_what_else_is_lost_if_it_is_no_core_callset(folder):
    check(folder, row(201, 800), synal(1, 800), synal(201, 1000))
    assert "without --core, a further 400 bases are lost" in folder.run("a.psf", "--genomes=sheet.tsv").out


def test_what_one_sample_has_deleted_is_not_shared(folder):
    with_deletion = synal(1, 1000) + deletion(400, 600)
    assert gaps(check(folder, row(1, 400) + row(601, 1000), synal(1, 1000), with_deletion)) == []


@pytest.mark.parametrize(
    ("outsider", "expected"),
    [(synal(201, 600), []), (synal(301, 600), [(600, 800)])],
    ids=["was cut out", "was not in the run"],
)
def test_a_sample_that_the_header_lacks_limits_the_core_if_it_holds_all_rows(folder, outsider, expected):
    folder.write("more.tsv", f"C⇥.⇥{folder.write('C.out', outsider)}⇥.⇥\n")
    run = check(folder, row(201, 600), synal(1, 800), synal(201, 1000), "--genomes=more.tsv")
    assert gaps(run) == expected


def test_a_core_callset_needs_the_files_of_all_samples(folder):
    assert figures(check(folder, row(1, 500), synal(1, 1000))) is None
    assert "fits for every sample" in folder.run("a.psf", "--genomes=sheet.tsv").out


@pytest.mark.parametrize(
    ("rows", "only_core"),
    [
        (row(1, 500) + REALIGNED + row(2001, 2500) + row(4001, 5000), True),
        (row(1, 500) + row(2001, 2500) + REALIGNED + row(4001, 5000), False),
    ],
    ids=["realigned over synteny", "realigned beside it"],
)
def test_core_realign_is_told_from_a_run_that_dropped_all_other_rows(folder, rows, only_core):
    shared = synal(1, 500) + synal(2001, 2500) + synal(4001, 5000)
    run = check(folder, rows, shared + synal(701, 1700), shared)
    assert figures(run)["only_core"] == only_core
    assert gaps(run) == ([] if only_core else [(700, 1700)])


@pytest.mark.parametrize("other_file", [synal(1, 900, 0, "d"), "", None], ids=["sound", "empty", "not there"])
def test_a_callset_of_one_chromosome_does_not_lack_those_of_other_sheets(folder, other_file):
    folder.write("d.tsv", f"A⇥.⇥d.out⇥.⇥{folder.write('A.fa', '>c')}\n")
    if other_file is not None:
        folder.write("d.out", other_file)
    run = check(folder, row(1, 200, "A"), synal(1, 500), None, "--genomes=d.tsv")
    assert gaps(run) == [(200, 500)]
    assert figures(run)["skipped_sequences"] == []
    inputs = run.json["files"][0]["inputs"]
    assert [source["path"] for source in inputs if source["kind"] == "syri"] == ["A.out"]


def test_an_unreadable_file_counts_if_the_others_lack_a_sequence_of_the_callset(folder):
    folder.write("d.tsv", f"A⇥.⇥{folder.write('d.out', '')}⇥.⇥\n")
    run = check(folder, rows_of_a(2) + rows_of_a(2, "d"), synal(1, 200), None, "--genomes=d.tsv")
    assert "d.out:1: it is empty" in run.out


def test_a_gap_that_realign_does_not_cause_is_not_sent_to_restore(folder):
    run = check(folder, row(1, 500) + row(501, 600, "A") + row(2001, 3000), synal(1, 3000))
    assert "another run will not help" in run.out
    assert "--restore-from" not in run.out
