"""A region that shares a base with its neighbour is trimmed only where that cannot harm it."""

import pytest

from pfflint import lint_text
from tests.helpers import ANN, BED, PSF, UNSAFE, genome_flags, list_causes, plain, random_bases
from tests.populations import ROW_BASES, Population
from tests.rows import core_row, realigned_row

BASES = random_bases(90, 5, "ACG")
SNP = 34


def realigned(first, last, cigar):
    return realigned_row(last, first, last, cigar, a_has_cell=True)


@pytest.fixture
def genomes(folder):
    """B alone has another base at position 35."""
    bases = {"ref": BASES, "A": BASES, "B": BASES[:SNP] + "T" + BASES[SNP + 1 :]}
    return genome_flags({name: folder.write(f"{name}.fa", f">c\n{bases[name]}") for name in bases})


@pytest.mark.parametrize(
    ("rows", "fixed"),
    [
        (core_row(1, 20) + realigned(20, 40, "15=1X5="), core_row(1, 20) + realigned(21, 40, "14=1X5=")),
        (core_row(1, 35) + realigned(35, 50, "1X15="), core_row(1, 35) + realigned(36, 50, "15=")),
        (core_row(1, 10) + realigned(10, 30, "21="), core_row(1, 10) + realigned(11, 30, "20=")),
        (realigned(20, 40, "15=1X5=") + core_row(1, 20), realigned(21, 40, "14=1X5=") + core_row(1, 20)),
        (
            realigned(21, 40, "14=1X5=") + realigned(40, 60, "21="),
            realigned(21, 40, "14=1X5=") + realigned(41, 60, "20="),
        ),
        (
            realigned(41, 60, "20=") + realigned(60, 80, "21="),
            realigned(41, 60, "20=") + realigned(61, 80, "20="),
        ),
    ],
    ids=[
        "confirmed",
        "a first operation of one base",
        "fits elsewhere too",
        "above",
        "two realigned",
        "neither has X",
    ],
)
def test_the_region_whose_place_is_less_sure_gives_way_at_its_start(folder, genomes, rows, fixed):
    assert folder.text_after(PSF + rows, *UNSAFE, *genomes) == PSF + fixed
    for too_few in [], genomes[:2]:
        assert folder.text_after(PSF + rows, *UNSAFE, *too_few) == PSF + rows


def test_a_region_with_a_false_cigar_is_not_confirmed_by_its_true_ones(folder, genomes):
    upper = ".⇥.⇥.⇥MERASYN2⇥A⇥c⇥10⇥30⇥c:10-30,21=⇥c:10-30,5=1X15=\n"
    folder.write("a.psf", PSF + core_row(1, 10) + upper)
    findings = folder.check("--select=range-overlap", *genomes).findings
    assert {finding["cause"] for finding in findings} == {None}
    for finding in findings:
        assert "Pass the genomes" not in finding["help"]


@pytest.mark.parametrize(
    "text",
    [
        PSF + core_row(1, 11) + core_row(11, 20),
        ANN + "SYN⇥c:x:1-11⇥c:x:1-11,11=⇥.\nSYN⇥c:x:13-20⇥.⇥.\nSYN⇥c:x:11-30⇥.⇥.\n",
        ANN + "SYN⇥c:x:1-11⇥.⇥.\nSYN⇥c:x:5-5⇥.⇥.\n",
        ANN + "SYN⇥c:x:1-11⇥.⇥.\nSYN⇥c:x:11-11⇥.⇥.\n",
        ANN + "SYN⇥c:x:1-11⇥c:x:1-10,11=⇥.\nSYN⇥c:x:11-20⇥.⇥.\n",
        ANN + "SYN⇥c:x:1-11⇥c:x:1-10,10=⇥.\nSYN⇥c:x:11-20⇥.⇥.\n",
        ANN + "SYN⇥c:x:1-11⇥c:x:1-11,4=1X6=⇥.\nSYN⇥c:x:11-20⇥.⇥.\n",
        ANN + "SYN⇥c:x:1-11⇥c:x:81-91⇥.\nSYN⇥c:x:11-20⇥.⇥.\n",
        ANN + "SYN⇥c:x:1-11⇥c:x:31-21⇥.\nSYN⇥c:x:11-20⇥.⇥.\n",
        ANN + "SYN⇥c:x:1-11⇥c:x:0-10⇥.\nSYN⇥c:x:11-20⇥.⇥.\n",
        ANN + "SYN⇥c:x:1-11⇥c:x:1-11,10=1D1I⇥.\nSYN⇥c:x:11-20⇥.⇥.\n",
        ANN + "SYN⇥c:x:1-11⇥c:x:1-11,11=0X⇥.\nSYN⇥c:x:11-20⇥.⇥.\n",
        PSF + realigned(1, 11, "11=").replace("c:1-11⇥", "c:2-11⇥") + core_row(11, 20),
    ],
    ids=[
        *(
            "psf on the reference",
            "more is shared",
            "inside",
            "one base long",
            "query length",
            "target length",
        ),
        *(
            "false CIGAR",
            "past the end",
            "backwards",
            "out of bounds",
            "insertion",
            "count of 0",
            "representative",
        ),
    ],
)
def test_no_trim_is_offered(folder, genomes, text):
    folder.write("a.pff", text)
    findings = folder.check("--select=range-overlap", "--coordinates=1-closed", *genomes).findings
    assert {finding["fix"] for finding in findings} == {None}


def half_open(header, cigar, count=5, step=10):
    """Return a callset whose rows abut if they are read as half-open."""
    rows = []
    for start in range(0, 10 * count, 10):
        span = f"{start}-{start + step}"
        fixed = f"c⇥{start}⇥{start + step}⇥CORESYN{start}"
        cells = {
            ANN: f"SYN⇥c:x:{span}" + f"⇥c:x:{span}{cigar}" * 2,
            BED: fixed + f"⇥c:{span},ref{cigar}" * 2,
            PSF: f"{fixed}⇥ref⇥.⇥.⇥." + f"⇥c:{span}{cigar}" * 2,
        }
        rows.append(cells[header] + "\n")
    return header + "".join(rows)


@pytest.mark.parametrize("cigar", ["", ",10="])
@pytest.mark.parametrize("header", [ANN, BED, PSF], ids=["ann", "bed", "psf"])
def test_a_half_open_file_is_not_trimmed(folder, header, cigar):
    assert folder.text_after(half_open(header, cigar), *UNSAFE) == half_open(header, cigar)


@pytest.mark.parametrize("header", [BED, PSF], ids=["bed", "psf"])
def test_with_cigars_a_half_open_file_has_one_problem_that_names_the_flag(header):
    findings = lint_text(plain(half_open(header, ",10="))).diagnostics
    assert {finding.cause for finding in findings} == {"half-open"}
    for finding in findings:
        assert "--coordinates 0-half-open" in finding.help
    assert lint_text(plain(half_open(header, ",10=")), coordinates="0-half-open").diagnostics == []


def test_a_few_short_cigars_do_not_make_a_file_half_open():
    text = half_open(PSF, ",10=", count=30) + "".join(
        core_row(start, start + 9, "10=") for start in range(401, 1401, 10)
    )
    assert {finding.cause for finding in lint_text(plain(text)).diagnostics} == {None}


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        (half_open(BED, ""), ["--coordinates=1-closed"]),
        (half_open(BED, ",11="), []),
        (half_open(BED, "", count=4), []),
        (half_open(BED, "") + "c⇥51⇥60⇥CORESYN51⇥c:51-60,ref⇥c:51-60,ref\n", []),
    ],
    ids=["the user says so", "the CIGARs say so", "too few rows", "some ranges abut"],
)
def test_a_file_that_is_known_to_be_closed_is_trimmed(folder, text, flags):
    assert "⇥10⇥19⇥" in folder.text_after(text, *UNSAFE, *flags)


@pytest.mark.parametrize("unlike", [24, 4], ids=["the whole sequence", "a run"])
def test_no_base_is_trimmed_where_the_genome_does_not_fit(folder, unlike):
    people = Population(folder, "AB", rows=24, shifted=False)
    text = people.callset("AB", dialect="ann", cigars=False).replace("c:x:1-200", "c:x:1-201")
    assert plain(folder.text_after(text, *UNSAFE, *people.flags())) != text
    size = unlike * ROW_BASES
    people.bases["B"] = people.bases["B"][:size][::-1] + people.bases["B"][size:]
    assert plain(folder.text_after(text, *UNSAFE, *people.flags())) == text


@pytest.mark.parametrize(
    ("header", "lower", "trimmed", "upper"),
    [
        (
            ANN,
            "SYN⇥1:x:1-11⇥1:x:1-11,11=⇥1:x:3-13,10=1X",
            "SYN⇥1:x:1-10⇥1:x:1-10,10=⇥1:x:3-12,10=",
            "SYN⇥1:x:11-20⇥.⇥.",
        ),
        (
            BED,
            "c⇥1⇥1⇥MERASYN1-2⇥c:1-5,A;c:6-11,A⇥c:1-5,A,5=;c:6-11,A,6=",
            "c⇥1⇥1⇥MERASYN1-2⇥c:1-5,A;c:6-10,A⇥c:1-5,A,5=;c:6-10,A,5=",
            "c⇥11⇥20⇥MERASYN3⇥c:11-20,ref⇥-",
        ),
        (
            PSF,
            ".⇥.⇥.⇥MERASYN1⇥A⇥c⇥1⇥11⇥c:1-11⇥c:1-11,11=",
            ".⇥.⇥.⇥MERASYN1⇥A⇥c⇥1⇥10⇥c:1-10⇥c:1-10,10=",
            "c⇥11⇥20⇥CORESYN1⇥ref⇥.⇥.⇥.⇥c:11-20⇥c:11-20",
        ),
    ],
    ids=["ann", "bed", "psf"],
)
def test_a_shared_base_is_taken_off_the_whole_lower_region(folder, header, lower, trimmed, upper):
    text = f"{header}{lower}\n{upper}\n"
    assert set(list_causes(text)) == {("range-overlap", "end-one-too-far")}
    assert folder.text_after(text, "--fix") == text
    assert folder.text_after(text, *UNSAFE) == f"{header}{trimmed}\n{upper}\n"


@pytest.mark.parametrize("order", [1, -1])
def test_the_lower_row_may_lie_anywhere(folder, order, any_blocks):
    def text(end):
        filler = "".join(f"DEL⇥{n}:x:1-2⇥.⇥.\n" for n in range(20))
        lower = f"SYN⇥c:x:1-{end}⇥.⇥.\n"
        upper = "SYN⇥c:x:11-20⇥.⇥.\n"
        return ANN + filler.join([lower, upper][::order])

    assert folder.text_after(text(11), *UNSAFE) == text(10)


@pytest.mark.parametrize(
    "text",
    [
        ANN + "SYN⇥1:x:1-11⇥1:x:1-10,10=1D⇥.\nSYN⇥1:x:11-20⇥.⇥.\n",
        ANN + "SYN⇥1:x:1-11⇥1:x:1-12,11=1I⇥.\nSYN⇥1:x:11-20⇥.⇥.\n",
        ANN + "SYN⇥1:x:1-11⇥1:x:5-5⇥.\nSYN⇥1:x:11-20⇥.⇥.\n",
        ANN + "SYN⇥1:x:1-11⇥1:x:1-1l⇥.\nSYN⇥1:x:11-20⇥.⇥.\n",
        ANN + "SYN⇥1:x:1-12⇥.⇥.\nSYN⇥1:x:11-20⇥.⇥.\n",
        # The core row is right. It is the realigned one that lies too low.
        PSF + "c⇥1⇥10⇥CORESYN1⇥ref⇥.⇥.⇥.⇥c:1-10⇥c:1-10\n.⇥.⇥.⇥MERASYN1⇥A⇥c⇥10⇥19⇥c:10-19⇥c:10-19,10=\n",
    ],
)
def test_where_no_trim_is_right_none_is_offered(folder, text):
    assert lint_text(plain(text), select=["range-overlap"]).diagnostics[0].fix is None
    assert folder.text_after(text, *UNSAFE) == text
