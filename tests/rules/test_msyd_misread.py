"""The rule msyd-misread, which reports valid text that msyd would read wrongly, and its fixes."""

import pytest

from tests.helpers import BED, PSF, assert_findings, plain

FIRST = "c⇥1⇥10⇥MERASYN1⇥ref⇥.⇥.⇥.⇥"
SECOND = "c⇥11⇥20⇥MERASYN2⇥ref⇥.⇥.⇥.⇥"
REALIGNED = "⇥.⇥.⇥MERASYN3⇥A⇥c⇥21⇥30⇥c:21-30⇥c:21-30\n"


@pytest.mark.parametrize(
    ("text", "fixed"),
    [
        (f"{PSF}{FIRST}«msyd-misread»⇥c:1-10\n{REALIGNED}", f"{PSF}{FIRST}.⇥c:1-10\n.{REALIGNED}"),
        (
            f"{PSF}{FIRST}c:1-10,«msyd-misread» 10=⇥.\n{SECOND} c :11-20 ⇥.\n",
            f"{PSF}{FIRST}c:1-10,10=⇥.\n{SECOND} c:11-20 ⇥.\n",
        ),
        (f"«msyd-misread»\n \n{PSF}{FIRST}c:1-10⇥.\n", f"{PSF}{FIRST}c:1-10⇥.\n"),
    ],
    ids=["empty field", "whitespace", "blank line"],
)
def test_each_kind_is_reported_once_and_fixed_everywhere(folder, text, fixed):
    assert_findings(text)
    folder.write("a.psf", plain(text).encode())
    assert folder.run("--fix", "--strict").status == 0
    assert folder.read("a.psf") == fixed


@pytest.mark.parametrize(
    "text",
    [
        f"{PSF}{FIRST} c:1-10 ⇥\n",
        f"{PSF}{FIRST}A:Chr1:a:1-10⇥.\n",
        f"\n{BED}c⇥1⇥10⇥MERASYN1⇥A:Chr1:1-10, ref⇥-\n",
    ],
)
def test_what_msyd_reads_rightly_or_not_at_all_has_no_finding(text):
    assert_findings(text)


def test_a_sequence_that_is_named_like_a_prefix_keeps_its_name(folder):
    folder.write("a.fa", ">A:Chr1\nACGTACGTAC\n")
    text = f"{PSF}{FIRST}A:Chr1:1-10⇥.\n"
    folder.write("a.psf", text)
    assert folder.check("--fix", "--genome", "A=a.fa").rules == ["msyd-misread"]
    assert folder.read("a.psf") == text


@pytest.mark.parametrize(
    ("flags", "first", "second"),
    [
        ([], "A:Chr1", "B:Chr1"),
        (["--genome=A=a.fa"], "Chr1", "B:Chr1"),
        (["--genome=A=a.fa", "--genome=B=a.fa"], "Chr1", "Chr1"),
        (["--unsafe-fixes"], "Chr1", "Chr1"),
    ],
)
def test_the_safe_fix_drops_only_a_prefix_that_a_genome_proves(folder, flags, first, second):
    text = f"{PSF}{FIRST}{{}}:1-10⇥.\n{SECOND}.⇥{{}}:11-20\n"
    assert_findings(text.format("«msyd-misread»A:Chr1", "B:Chr1"))
    folder.write("a.fa", f">Chr1\n{'A' * 20}\n")
    folder.write("a.psf", text.format("A:Chr1", "B:Chr1"))
    folder.run("--fix", *flags)
    assert folder.read("a.psf") == text.format(first, second)


@pytest.mark.parametrize("cell", ["B:Chr1:1-10", "A:Chr1:a:1-10", "A:Chr1:5-20:1-10", "A:Chr,1:1-10"])
def test_any_other_prefix_stays(folder, cell):
    folder.write("a.psf", f"{PSF}{FIRST}{cell}⇥.\n{SECOND}A:Chr2:11-20⇥.\n")
    folder.run("--fix", "--unsafe-fixes")
    assert folder.read("a.psf") == f"{PSF}{FIRST}{cell}⇥.\n{SECOND}Chr2:11-20⇥.\n"


@pytest.mark.parametrize(
    ("row", "fixed"),
    [
        ("⇥⇥⇥MERASYN1⇥A⇥c⇥1⇥9⇥c:1-9⇥c:1-9", ".⇥.⇥.⇥MERASYN1⇥A⇥c⇥1⇥9⇥c:1-9⇥c:1-9"),
        ("c⇥1⇥9⇥MERASYN1⇥ref⇥⇥⇥⇥⇥c:1-9", "c⇥1⇥9⇥MERASYN1⇥ref⇥.⇥.⇥.⇥.⇥c:1-9"),
        ("c⇥⇥9⇥MERASYN1⇥ref⇥.⇥.⇥.⇥⇥c:1-9", "c⇥⇥9⇥MERASYN1⇥ref⇥.⇥.⇥.⇥.⇥c:1-9"),
    ],
)
def test_coordinates_get_dots_only_if_the_whole_range_is_absent(folder, row, fixed):
    folder.write("a.psf", f"{PSF}{row}\n")
    folder.run("--fix")
    assert folder.read("a.psf") == f"{PSF}{fixed}\n"


PREFIXED = (
    PSF + "{ref}Chr1⇥1⇥10⇥MERASYN1⇥ref⇥.⇥.⇥.⇥.⇥Chr1:1-10\n"
    "{ref}Chr1⇥11⇥11⇥MERASYN2⇥A⇥{A}Chr1⇥11⇥20⇥{A}Chr1:11-20⇥Chr1:11-20\n"
)


@pytest.mark.parametrize("organism", ["ref", "A"])
@pytest.mark.parametrize(
    ("names", "is_dropped"),
    [([], False), (["Chr1"], True), (["{}:Chr1"], False), (["Chr1", "{}:Chr1"], False)],
)
def test_a_prefix_in_chr_or_rchr_goes_only_if_the_genome_lacks_it(folder, organism, names, is_dropped):
    bare = {"ref": "", "A": ""}
    assert_findings(PREFIXED.format_map(bare).replace("⇥A⇥Chr1", "⇥A⇥«msyd-misread»A:Chr1"))
    text = PREFIXED.format_map(bare | {organism: f"{organism}:"})
    folder.write("a.psf", text)
    folder.write("a.sizes", "".join(f"{name.format(organism)}⇥20\n" for name in names))
    flags = [f"--genome={organism}=a.sizes"] if names else []
    run = folder.check("a.psf", "--fix", *flags)
    assert set(run.rules) <= {"msyd-misread", "sequence-uncovered"}
    assert folder.read("a.psf") == (PREFIXED.format_map(bare) if is_dropped else text)


def test_a_prefix_in_a_chr_that_is_no_range_is_reported():
    assert_findings(f"{PSF}«msyd-misread»ref:c{REALIGNED}")


@pytest.mark.parametrize("name", ["A 1", "A1"])
def test_the_whitespace_fix_leaves_a_name_as_the_header_spells_it(folder, name):
    text = PSF.replace("A⇥B", f"{name}⇥B") + ".⇥.⇥.⇥MERASYN1⇥{}⇥c⇥1⇥5⇥c:1-5⇥c:1-5,{}5=\n"
    folder.write("a.psf", text.format("A 1", " "))
    folder.run("--fix")
    assert folder.read("a.psf") == text.format(name, "")
