"""Each case lacks one of the conditions under which a fix is offered, safe or made."""

import pytest

from tests.helpers import ANN, BED, GOOD, GOOD_ROW, PSF, WITH_WARNING, as_bytes, many_rows, plain

FIXED = "c⇥1⇥10⇥MERASYN1⇥ref⇥.⇥.⇥.⇥"
MERASYN = FIXED + "c:1-10,10=⇥.\n"
CORESYN = MERASYN.replace("MERASYN", "CORESYN")
PRIVATE = MERASYN.replace("MERASYN", "PRIVATE")
IN_ALL = MERASYN.replace("⇥.\n", "⇥c:1-10\n")
EMPTY_CELLS = PSF + FIXED + "c:1-10⇥\n"
REF_LAST = "#ANN⇥A⇥ref\n"
REF_MISSPELT = "#ANN⇥Ref⇥A\n"


def cases(table):
    """Run a test with each value of the table as `case`, under its key."""
    return pytest.mark.parametrize("case", table.values(), ids=table)


def with_cigar(cigar):
    return GOOD.replace("10=", cigar)


def run_fix(folder, content, *flags):
    """Return the bytes that --fix leaves, and its run."""
    path = folder.write("a.pff", as_bytes(content))
    run = folder.check("--fix", "a.pff", *flags)
    return path.read_bytes(), run


def assert_kept(folder, content, *flags):
    result, run = run_fix(folder, content, *flags)
    assert result == as_bytes(content)
    return run


def safety_of_fixes(run):
    """Return whether each fix that is left is safe. One that the guard has held back is still among them."""
    return {finding["fix"]["safe"] for finding in run.findings if finding["fix"]}


CORRECT = {
    "ann": GOOD,
    "bed": BED + "c⇥1⇥10⇥CORESYN1⇥c:1-10,ref⇥c:1-10,ref\n",
    "psf": PSF + MERASYN,
    "no reference": "#ANN⇥A⇥B\nSYN⇥1:x:1-10⇥1:x:1-10\n",
    "a SNP": ANN + "SNP⇥1:x:5,A⇥1:x:5,C⇥.\n",
    "a range of one base": ANN + "SYN⇥1:x:5-5⇥1:x:5-5⇥.\n",
    "a V1 identifier": ANN + "SYN⇥c:1-9:x:1-5⇥.⇥.\n",
    "an empty last cell": EMPTY_CELLS,
    "whitespace in a cell of ann": with_cigar(" 10="),
    "whitespace around a field": PSF + FIXED + " c:1-10 ⇥.\n",
    "a space before a quote in a name": PSF + FIXED + 'c "x:1-10⇥.\n',
    "a space behind a quote in a name": PSF + FIXED + 'c" x:1-10⇥.\n',
    "no line end after a CIGAR": "#ANN⇥ref⇥A\nSYN⇥1:x:1-10⇥1:x:1-10,10=",
    "no line end after a genotype": "#ANN⇥ref⇥A\nSNP⇥1:x:5,A⇥1:x:5,C",
    "no line end after a dot": GOOD.rstrip(),
}


@cases(CORRECT)
def test_a_correct_file_is_kept(folder, case):
    run = assert_kept(folder, case, "--unsafe-fixes")
    assert run.status == 0
    assert run.rules == []


NO_FIX = {
    "a CIGAR of nothing": with_cigar("0=0X"),
    "a count beyond 64 bits": with_cigar(f"{2**63}={2**63}="),
    "a SNP of two bases": ANN + "SNP⇥1:x:5-6,A⇥.⇥.\n",
    "an unknown type": GOOD.replace("SYN", "mine"),
    "a long haplotype": GOOD.replace(":x:", ":mat:"),
    "a surplus field with text": ANN + GOOD_ROW.replace("\n", "⇥⇥note\n"),
    "a short row without its fixed fields": EMPTY_CELLS + "c⇥11⇥20⇥MERASYN2\n",
    "a short row where absent cells are dots": GOOD + "SYN⇥2:x:1-5⇥2:x:1-5\n",
    "a short row that is cut off": EMPTY_CELLS + "c⇥11⇥20⇥MERASYN2⇥ref⇥.⇥.⇥.⇥c:11-20",
    "fixed columns out of order": "#CHR⇥END⇥START⇥ANN⇥A\nc⇥10⇥1⇥CORESYN1⇥c:1-10,ref\n",
    "another header": GOOD + "#ANN⇥ref⇥B⇥A\n",
    "two fields that lost their tab": PSF + FIXED + "c:1-10 c:1-10,⇥.\n",
    "whitespace inside a number": PSF + MERASYN.replace("⇥10⇥", "⇥1 0⇥"),
    "whitespace inside a type": PSF + MERASYN.replace("SYN1", "SYN 1"),
    "an empty START": PSF + MERASYN.replace("c⇥1⇥", "c⇥⇥"),
    "an empty REP": PSF + MERASYN.replace("ref", ""),
    "two broken rows": ANN + "SYN⇥1:x:1-10⇥?⇥.\nSYN⇥1:x:1-10⇥!⇥.\n",
    "other genotypes": ANN + "SNP⇥1:x:5,A⇥1:x:5,C⇥.\nSNP⇥1:x:5,A⇥1:x:5,G⇥.\n",
    "other types": GOOD + GOOD_ROW.replace("SYN", "HDR"),
    "other columns": GOOD + "SYN⇥1:x:1-10⇥.⇥1:x:1-10,10=\n",
    "other starts": GOOD + "SYN⇥1:x:2-10⇥1:x:2-10⇥.\n",
    "other ends": GOOD + "SYN⇥1:x:1-9⇥1:x:1-9⇥.\n",
    "no line end after a broken item": "#ANN⇥ref\nSYN⇥1:x:1-",
    "no line end after a backward range": "#ANN⇥ref\nSYN⇥1:x:100-20",
    "no line end after a lone position": "#ANN⇥ref\nSYN⇥1:x:100",
    "no line end after a long haplotype": "#ANN⇥ref\nSYN⇥1:mat:1-10",
    "no line end after a foreign range": "#ANN⇥ref⇥A⇥B\nSYN⇥1:x:1-10⇥.⇥A:1:x:1-10",
    "no line end after an impossible identifier": "#ANN⇥ref\nSYN⇥c:400-101_+:x:1-10",
    "no line end after a range beyond its piece": "#ANN⇥ref\nSYN⇥c:1-5_+:x:1-10",
    "no line end after a faulty representative": PSF + ".⇥.⇥.⇥MERASYN1⇥B⇥c⇥1⇥100⇥c:1-100⇥c:1-10",
}


@cases(NO_FIX)
def test_no_fix_is_offered(folder, case):
    run = assert_kept(folder, case, "--unsafe-fixes")
    assert safety_of_fixes(run) == set()
    assert run.err == ""


NO_SAFE_FIX = {
    "the same row twice": PSF + MERASYN + MERASYN,
    "CORESYN below a blank line": PSF + MERASYN + "\n" + CORESYN,
    "CORESYN below a row that cannot be read": PSF + MERASYN + "c⇥11\n" + CORESYN,
    "CORESYN that is in every organism": PSF + IN_ALL + IN_ALL.replace("MERASYN", "CORESYN"),
    "CORESYN with another CIGAR": PSF + MERASYN + CORESYN.replace("10=", "4=1X5="),
    "CORESYN below PRIVATE": PSF + PRIVATE + CORESYN,
    "CORESYN below CORESYN": PSF + CORESYN + CORESYN,
    "PRIVATE below MERASYN": PSF + MERASYN + PRIVATE,
    "Windows-1252": plain(GOOD.replace("⇥B", "⇥Köln")).encode("cp1252"),
    "a stray byte behind a mark": plain("\ufeff" + GOOD).encode().replace(b"B", b"K\xf6ln"),
    "a reference that is guessed": GOOD.replace("ref", "G27"),
    "empty surplus fields": ANN + GOOD_ROW.replace("\n", "⇥⇥\n"),
    "a short row": EMPTY_CELLS + "c⇥11⇥20⇥MERASYN2⇥ref⇥.⇥.⇥.⇥c:11-20\n",
    "no line end after a range": "#ANN⇥ref\nSYN⇥1:x:1-10",
}


@cases(NO_SAFE_FIX)
def test_only_an_unsafe_fix_is_offered(folder, case):
    assert safety_of_fixes(assert_kept(folder, case)) == {False}


def test_a_sequence_is_renamed_only_if_unsafe_fixes_are_asked_for(folder):
    run = assert_kept(folder, CORRECT["a V1 identifier"], "--select", "identifier-legacy")
    assert safety_of_fixes(run) == {False}


AT_A_BORDER = {
    "doubled below quotes": (MERASYN.replace("ref", '"ref"'), CORESYN, ""),
    "a blank line between": (MERASYN, "\n" + CORESYN, "\n" + CORESYN),
    "another range": (MERASYN.replace("c:1-10", "c:11-20"), CORESYN, CORESYN),
    "a short row": ("c⇥1\n", CORESYN, CORESYN),
    "a broken type": (MERASYN.replace("MERASYN1", "?"), CORESYN, CORESYN),
}


@cases(AT_A_BORDER)
def test_the_first_row_of_a_block_is_compared_with_the_line_above(folder, case, tiny_blocks):
    last, below, left = case
    above = PSF + last
    result, run = run_fix(folder, above + below, "--select", "annotation-degree")
    assert result == plain(above + left).encode()
    assert run.status == (1 if left else 0)


CALLED_OFF = {
    "moving past a short row": REF_LAST + "SYN⇥1:x:1-10\n",
    "moving past a row without tabs": REF_LAST + "SYN 1:x:1-10 1:x:3-12\n",
    "renaming past a short row that names it": REF_MISSPELT + "SYN⇥Ref:1:x:1-10\n",
    "renaming past a broken item that names it": REF_MISSPELT + "SYN⇥1:x:1-10⇥1:x:1-10,Ref:1:?\n",
}


@cases(CALLED_OFF)
def test_a_fix_of_the_whole_file_waits_for_a_line_that_it_cannot_read(folder, case):
    assert "line 2 must be fixed first" in assert_kept(folder, case).err


ONLY = {
    "the manual's column names stay the manual's": (
        "header-prefix",
        "#CHR⇥START⇥END⇥ANN⇥ref⇥chr⇥start⇥end⇥a\n",
        "#CHR⇥START⇥END⇥ANN⇥REF⇥CHR⇥START⇥END⇥a\n",
    ),
    "a repeated header moves with the first": (
        "header-reference-order",
        REF_LAST * 2 + "# a⇥b⇥c\nSYN⇥.⇥1:x:1-10\n",
        "#ANN⇥ref⇥A\n" * 2 + "# a⇥b⇥c\nSYN⇥1:x:1-10⇥.\n",
    ),
    "a repeated header is renamed with the first": (
        "header-reference-name",
        REF_MISSPELT * 2 + "SYN⇥Ref\n",
        "#ANN⇥ref⇥A\n" * 2 + "SYN⇥Ref\n",
    ),
    "other names keep theirs": (
        "header-reference-name",
        "#ANN⇥Ref⇥Ref2⇥B\nSYN⇥Ref:x:1-5⇥Ref2:1:x:1-5,Ref:1:5=⇥1:x:1-5,Ref2:1:5=\n",
        "#ANN⇥ref⇥Ref2⇥B\nSYN⇥Ref:x:1-5⇥Ref2:1:x:1-5,ref:1:5=⇥1:x:1-5,Ref2:1:5=\n",
    ),
    "cells name a reference without its spaces": (
        "header-reference-name",
        "#ANN⇥G 27⇥A\nSYN⇥G27:1:x:1-5⇥1:x:1-5,5=\n",
        "#ANN⇥ref⇥A\nSYN⇥ref:1:x:1-5⇥1:x:1-5,5=\n",
    ),
    "a last item without a haplotype gets no line end": (
        "unterminated-row",
        "#ANN⇥ref\nSYN⇥1:1-10",
        "#ANN⇥ref\nSYN⇥1:1-10",
    ),
    "a row with too few items loses its quotes": (
        "quoted-field",
        BED + '"c"⇥1⇥1⇥MERASYN1-2⇥c:1-5,A⇥-\n',
        BED + "c⇥1⇥1⇥MERASYN1-2⇥c:1-5,A⇥-\n",
    ),
    "empty cells at the end get no dot": (
        "msyd-misread",
        PSF + "c⇥1⇥10⇥PRIVATE1⇥ref⇥⇥.⇥.⇥⇥\n⇥.⇥.⇥PRIVATE2⇥A⇥⇥⇥⇥⇥\n",
        PSF + "c⇥1⇥10⇥PRIVATE1⇥ref⇥.⇥.⇥.⇥⇥\n.⇥.⇥.⇥PRIVATE2⇥A⇥⇥⇥⇥⇥\n",
    ),
    "a short row gets no dot and keeps its spaces": (
        "msyd-misread",
        f"{PSF}{FIXED}⇥c: 1-10\n{FIXED}⇥c: 1-10⇥x\n",
        f"{PSF}{FIXED}.⇥c:1-10\n{FIXED}⇥c: 1-10⇥x\n",
    ),
    "a space beside a quote is outside the field": (
        "msyd-misread",
        f'{PSF}{FIXED}" c: 1-10 "⇥.\n',
        f'{PSF}{FIXED}" c:1-10 "⇥.\n',
    ),
    "a comment above the header stays": ("msyd-misread", "\n# note\n" + PSF, "# note\n" + PSF),
}


@cases(ONLY)
def test_a_fix_changes_only_what_it_is_about(folder, case):
    rule, before, after = case
    result, _ = run_fix(folder, before, "--unsafe-fixes", "--select", rule)
    assert result == plain(after).encode()


PLUGIN = """
from pfflint import Edit, Finding, Fix, Row, RowEdit, rule

def put(row, old, new):
    start = row.line.text.index(old)
    return Edit(row.line.span(start, start + len(old)), new)

def replace(row, old, new, **options):
    return Fix(new, [put(row, old, new)], **options) if old in row.line.text else None

def elsewhere(row):
    return [Edit(row.line.span()._replace(line=row.line.number + 1), None)]

@rule("LAB001", "warning")
def lab(row: Row):
    yield from (Finding(row.line.span(), f"fix {n}", fix=fix) for n, fix in enumerate([%s]) if fix)
"""
ROW = "SYN⇥1:x:1-10⇥1:x:1-10⇥.\n"
BREAK = "replace(row, '10=', '7=')"


def with_plugin(folder, fixes):
    """Write a plugin that offers these fixes, given as Python source, in each row. Return its flags."""
    folder.write("lab.py", PLUGIN % fixes)
    return "--plugin", "lab.py"


HELD_BACK = {
    "a new error": (GOOD, BREAK, "would bring a new error into line 2"),
    "one error for another": (with_cigar("7=3I"), "replace(row, '3I', '3D')", "new error into line 2"),
    "a new error below an old one": (
        ANN + "SYN⇥2:x:1-10⇥2:x:1-10,7=⇥.\n" + GOOD_ROW,
        BREAK,
        "new error into line 3",
    ),
    "a new error in another line": (
        ANN + "SYN⇥2:x:1-10⇥.⇥.\n" + GOOD_ROW,
        "Fix('all', rewrite=lambda each: each.line.text.replace('10=', '7='))",
        "lab is not fixed, because its fix would bring a new error into line 3",
    ),
    "an unreadable result": (GOOD, "replace(row, 'SYN', '#ANN')", "would make it unreadable"),
    "no end": (GOOD, "replace(row, 'SYN', 'SYN ')", "keep undoing each other"),
    "a crash": (GOOD, "Fix('all', rewrite=lambda each: 1 / 0)", "a fix crashed"),
}


@cases(HELD_BACK)
def test_a_fix_that_would_do_harm_is_held_back(folder, case):
    text, fixes, why = case
    assert why in assert_kept(folder, text, *with_plugin(folder, fixes)).err


def test_an_error_that_is_switched_off_still_holds_a_fix_back(folder):
    assert "new error" in assert_kept(folder, GOOD, *with_plugin(folder, BREAK), "--select", "lab").err


def test_an_error_in_the_baseline_still_holds_a_fix_back(folder):
    flags = with_plugin(folder, BREAK)
    folder.write("a.pff", with_cigar("7="))
    assert folder.run("a.pff", "--write-baseline", "known.json").status == 0
    assert "new error" in assert_kept(folder, GOOD, *flags, "--baseline", "known.json").err


MADE = {
    "the first of two that overlap": (
        ROW,
        "replace(row, 'SYN', 'HDR'), replace(row, 'YN', 'NP')",
        ROW.replace("SYN", "HDR"),
    ),
    "the first of two that touch": (
        ROW,
        "replace(row, 'SYN', 'HDR'), row.type == 'SYN' and Fix('add', [Edit(row.line.span(3, 3), '7')])",
        ROW.replace("SYN", "HDR"),
    ),
    "none that a row's edit makes in another line": (
        ROW + "SYN⇥2:x:1-5⇥.⇥.\n",
        "Fix('drop', row_edit=RowEdit(row.line.number, elsewhere))",
        ROW + "SYN⇥2:x:1-5⇥.⇥.\n",
    ),
    "one beside an old error": ("SYN⇥1:x:9-1⇥1:x:1-9,4=5=⇥.\n", "", "SYN⇥1:x:9-1⇥1:x:1-9,9=⇥.\n"),
    "no second line end": (
        ROW,
        "row.type == 'SYN' and Fix('end', [put(row, 'SYN', 'HDR'), Edit(row.line.end, chr(10))])",
        ROW.replace("SYN", "HDR"),
    ),
    "an edit before a deletion": (
        ROW,
        "replace(row, 'SYN', 'HDR'), row.type == 'SYN' and Fix('drop', [Edit(row.line.end, None)])",
        ROW.replace("SYN", "HDR"),
    ),
    "a safe one before a guess": (
        ROW,
        "replace(row, 'SYN', 'DEL', safe=False), replace(row, 'SYN', 'HDR')",
        ROW.replace("SYN", "HDR"),
    ),
    "one that brings only a warning": (ROW, "replace(row, 'SYN', 'OWN')", ROW.replace("SYN", "OWN")),
    "one of two, where the other does harm": (
        GOOD_ROW + "SYN⇥2:x:1-5⇥2:x:1-5,2=3=⇥.\n",
        BREAK,
        GOOD_ROW + "SYN⇥2:x:1-5⇥2:x:1-5,5=⇥.\n",
    ),
    "a deletion above an error": (
        ANN + "SYN⇥1:x:9-1⇥.⇥.\n" + ANN + "SYN⇥2:x:9-1⇥.⇥.\n",
        "",
        "SYN⇥1:x:9-1⇥.⇥.\nSYN⇥2:x:9-1⇥.⇥.\n",
    ),
    "one that uncovers the error of a broken item": (
        "SYN⇥1:x:9-?⇥.⇥.\n",
        "replace(row, '?', '1')",
        "SYN⇥1:x:9-1⇥.⇥.\n",
    ),
}


@cases(MADE)
def test_of_several_fixes_those_are_made_that_fit(folder, case):
    before, fixes, after = case
    result, run = run_fix(folder, ANN + before, "--unsafe-fixes", *with_plugin(folder, fixes))
    assert result == plain(ANN + after).encode()
    assert "cannot fix it" not in run.err


UNSPLIT = {
    "no tabs": (ANN + "SYN 1:x:9-1 . .\n", " ", "\t"),
    "too few fields": (ANN + "SYN⇥1:x:9-1⇥-\n", "\t-", "\t.\t."),
    "too few items": (BED + "c⇥1⇥1⇥MERASYN1-2⇥c:9-1,A⇥-\n", "1-2", "1"),
}
ODD_PLUGIN = """
from pfflint import Edit, Finding, Fix, OddLine, rule

@rule("LAB001", "warning")
def lab(odd: OddLine):
    yield Finding(odd.span, "odd", fix=Fix("Fix", [Edit(odd.line.span(), odd.line.text.replace(%r, %r))]))
"""


@cases(UNSPLIT)
def test_an_error_that_a_row_may_have_had_all_along_holds_no_fix_back(folder, case):
    text, old, new = case
    folder.write("lab.py", ODD_PLUGIN % (old, new))
    result, run = run_fix(folder, text, "--plugin", "lab.py")
    assert result.decode() == plain(text).replace(old, new)
    assert "range-order" in run.rules


def test_the_limit_on_findings_is_none_on_fixes(folder):
    result, _ = run_fix(folder, ANN + many_rows(30, "5=5="), "--max-per-rule", "1")
    assert result == plain(ANN + many_rows(30)).encode()


def test_a_file_in_which_a_rule_crashed_is_kept(folder):
    flags = with_plugin(folder, "'5=5=' in row.line.text and 1 / 0")
    assert assert_kept(folder, WITH_WARNING, *flags).status == 2


MEDDLER = """
import os
from pathlib import Path
from pfflint import Row, rule

@rule("LAB001", "warning")
def meddler(row: Row):
    if "10=" in row.line.text:  # The fixed text is being checked.
        path, was = Path("a.pff"), os.stat("a.pff")
        text = path.read_bytes().replace(b"SYN", %r)
        if %r:
            path.unlink()
        path.write_bytes(text)
        os.utime(path, ns=(was.st_atime_ns, was.st_mtime_ns + %r))
    yield from ()
"""
MEANWHILE = {"size": ("TRANS", False, 0), "time": ("HDR", False, 10**10), "another file": ("HDR", True, 0)}


@cases(MEANWHILE)
def test_what_another_program_wrote_meanwhile_is_kept(folder, case):
    label, is_replaced, later = case
    folder.write("lab.py", MEDDLER % (label.encode(), is_replaced, later))
    result, run = run_fix(folder, WITH_WARNING, "--plugin", "lab.py")
    assert result == plain(WITH_WARNING.replace("SYN", label)).encode()
    assert "another program changed it" in run.err
