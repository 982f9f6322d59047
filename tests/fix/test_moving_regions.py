"""A realigned region is moved to the one place where its CIGARs are true, and only on proof."""

import re

import pytest

from tests.gaps import CIGAR, HEAD, OTHER, PIECE, RIGHT, SECOND, TAIL, WRONG, bases, region, with_t_at
from tests.helpers import PSF_ABC, UNSAFE, assert_each_help_has, plain


@pytest.mark.parametrize(
    "wrong", [WRONG, region(301, 701, 401), region(5001, 201, 401)], ids=["all", "one", "past the end"]
)
def test_the_safe_fix_moves_a_region_to_its_one_place(gap, wrong, any_blocks):
    assert gap.text_after(gap.callset(wrong), "--fix") == gap.callset(RIGHT)


def test_the_finding_says_where_it_belongs_and_the_run_what_it_moved(gap):
    gap.folder.write("a.pff", gap.callset(WRONG))
    assert "c:301-400 in A, c:201-300 in B and c:401-500 in C" in gap.folder.run(*gap.flags()).out
    assert gap.folder.run("--fix", *gap.flags()).out.endswith("The fixes moved 1 region (100 bases).\n")


def check_text(gap, text):
    """Return the findings of the rules on CIGARs and genomes."""
    gap.folder.write("a.pff", text)
    return gap.folder.check("--select=PFF8,PFF5", *gap.flags()).findings


def test_a_region_without_x_that_fits_at_many_places_goes_to_the_nearest_only_by_a_guess(gap):
    text = gap.callset(region(431, 701, 531, ("50=", "50="), size=50))
    assert gap.text_after(text, "--fix") == text
    assert gap.text_after(text, *UNSAFE) == gap.callset(region(431, 331, 531, ("50=", "50="), size=50))


@pytest.mark.parametrize(
    ("change", "safe", "guessed"),
    [
        ({"a": bases(200, 5) + PIECE * 2 + bases(500, 6)}, WRONG, region(401, 201, 401)),
        ({"b": bases(100, 7) + OTHER * 2 + bases(600, 8)}, region(301, 701, 401), region(301, 301, 401)),
        ({"c": bases(300, 9) + PIECE * 2 + bases(400, 10)}, region(301, 201, 801), region(301, 201, 501)),
    ],
    ids=["in the target", "in the telling range", "in another"],
)
def test_a_repeat_holds_back_no_other_range_and_takes_a_guess(gap, change, safe, guessed):
    gap = gap._replace(**change)
    assert gap.text_after(gap.callset(WRONG), "--fix") == gap.callset(safe)
    assert_each_help_has("as in a repeat", check_text(gap, gap.callset(safe)))
    assert gap.text_after(gap.callset(WRONG), *UNSAFE) == gap.callset(guessed)


def test_another_cigar_can_tell_two_copies_of_the_target_apart(gap):
    copy = with_t_at(PIECE, 5)
    gap = gap._replace(a=bases(200, 5) + PIECE + copy + bases(500, 6))
    gap = gap._replace(b=bases(100, 7) + OTHER + with_t_at(copy, 40, 71) + bases(600, 8))
    assert gap.text_after(gap.callset(WRONG), "--fix") == gap.callset(RIGHT)


def test_cigars_that_place_the_target_differently_prove_nothing(gap):
    gap = gap._replace(c=bases(300, 9) + with_t_at(SECOND, 50) + bases(500, 10))
    text = gap.callset(region(601, 701, 801, (CIGAR, "50=1X49=")))
    assert gap.text_after(text, "--fix") == text


def test_without_any_place_only_the_unsafe_fix_acts_and_takes_the_region_out(gap):
    gap = gap._replace(b=bases(900, 7), c=bases(900, 9))
    text = gap.callset(WRONG)
    assert gap.text_after(text, "--fix") == text
    report = gap.folder.run(*UNSAFE, *gap.flags()).out
    assert "Take out the ranges that the genomes contradict (unsafe)." in report
    assert report.endswith("took contradicted ranges out of 1 row (200 bases summed over the samples).\n")
    assert gap.folder.read("a.pff") == gap.callset()


@pytest.mark.parametrize("start", [(601, 701, 801), (300, 200, 400), (301, 201, 401)])
@pytest.mark.parametrize("cigar", ["100=1D", "100=1I", "99=1I"])
def test_a_cigar_of_the_wrong_length_holds_back_no_other_and_goes_alone(gap, start, cigar):
    text = gap.callset(region(*start, (CIGAR, cigar)))
    assert gap.text_after(text, "--fix") == gap.callset(region(301, 201, start[2], (CIGAR, cigar)))
    assert gap.text_after(text, *UNSAFE) == gap.callset(region(301, 201, None))


def test_a_half_open_file_loses_no_range_for_its_lengths(gap):
    shorter = (region(301, 201, 401, ("99=", "99=")).replace("MERASYN3", f"MERASYN{n}") for n in range(30))
    assert {finding["fix"] for finding in check_text(gap, gap.callset(*shorter))} == {None}


TOO_LOW = region(300, 200, 400)


def test_a_region_that_is_one_base_too_low_needs_no_confirmed_core_rows(gap):
    text = gap.callset(TOO_LOW, cigar="")
    assert {finding["cause"] for finding in check_text(gap, text)} == {"one-too-low"}
    assert gap.text_after(text, "--fix") == gap.callset(RIGHT, cigar="")


def test_a_range_that_is_one_base_too_low_is_kept_although_another_lies_in_a_repeat(gap):
    gap = gap._replace(
        c=bases(300, 9) + PIECE * 2 + bases(400, 10), a=bases(200, 5) + PIECE * 2 + bases(500, 6)
    )
    assert gap.text_after(gap.callset(region(300, 200, 801)), "--fix") == gap.callset(region(301, 201, 801))


SPIKE = "C" * 240 + "T" + "C" * 659
# Each case takes the usual gap, and returns the gap to use and the callset.
GUESSED = {
    "no core row below": lambda gap: (gap, gap.callset(WRONG).rsplit("c⇥1001", 1)[0]),
    "too low, and no core row": lambda gap: (gap, PSF_ABC + TOO_LOW),
    "too low, and a range without a CIGAR": lambda gap: (gap, gap.callset(TOO_LOW.replace(",100=", ""))),
    "too low, and the target need not move": lambda gap: (
        gap._replace(a="C" * 900, b=SPIKE),
        gap.callset(region(300, 300, None, ("40=1X59=", ""))),
    ),
    "too low, and the range need not move": lambda gap: (
        gap._replace(a=SPIKE, b="C" * 900),
        gap.callset(region(300, 300, None, ("40=1X59=", ""))),
    ),
    "too low, and hidden by N": lambda gap: (
        gap._replace(b=bases(100, 7) + "N" * 11 + OTHER[11:] + bases(700, 8)),
        gap.callset(region(300, 200, None)),
    ),
    "no X, and a polished base beside a copy": lambda gap: (
        gap._replace(
            a=bases(200, 5) + PIECE + "T" * 600, b="T" * 100 + with_t_at(PIECE, 9) + PIECE + "G" * 600
        ),
        gap.callset(region(301, 201, None, ("100=", ""))),
    ),
    "its only X is polished, beside a copy": lambda gap: (
        gap._replace(b=bases(100, 7) + PIECE + with_t_at(PIECE, 40) + bases(600, 8)),
        gap.callset(region(301, 201, None, ("40=1X59=", ""))),
    ),
    "a true range would have no place": lambda gap: (
        gap._replace(c=bases(700, 9) + gap.a[500:600] + "T" * 100),
        gap.callset(WRONG),
    ),
    "too low, and a true range would have no place": lambda gap: (
        gap._replace(c=bases(299, 9) + gap.a[199:299] + "T" * 501),
        gap.callset(TOO_LOW),
    ),
    "the target holds, and a range without X is polished beside a copy": lambda gap: (
        gap._replace(c=bases(300, 9) + with_t_at(PIECE, 9) + PIECE + bases(400, 10)),
        gap.callset(RIGHT),
    ),
}


@pytest.mark.parametrize("case", GUESSED.values(), ids=GUESSED)
def test_a_move_without_full_proof_is_offered_as_a_guess(gap, case):
    gap, text = case(gap)
    findings = check_text(gap, text)
    assert {finding["fix"]["safe"] for finding in findings} == {False}
    assert_each_help_has("is a guess", findings)
    assert gap.text_after(text, "--fix") == text


@pytest.mark.parametrize("genome", [None, "c⇥1100\n"], ids=["no genome", "lengths only"])
def test_a_range_that_cannot_be_compared_goes_one_higher_only_by_a_guess(gap, genome):
    flags = gap.flags()
    if genome is None:
        flags.remove("--genome=C=C.fa")
    text = gap.callset(TOO_LOW)
    gap.folder.write("C.fa", genome or "")
    gap.folder.write("a.pff", text)
    for fixing, expected in (["--fix"], text), (UNSAFE, gap.callset(RIGHT)):
        gap.folder.run(*fixing, *flags)
        assert gap.folder.read("a.pff") == expected


def test_a_range_without_a_cigar_goes_one_higher_with_the_others(gap):
    before = gap.callset(TOO_LOW.replace(",100=", ""))
    after = gap.callset(RIGHT.replace(",100=", ""))
    assert gap.text_after(before, *UNSAFE) == after


def test_one_too_low_is_safe_although_just_two_bases_show_it(gap):
    gap = gap._replace(a=SPIKE.replace("T", "G"), b=SPIKE)
    before = gap.callset(region(300, 300, None, ("40=1X59=", "")))
    after = gap.callset(region(301, 301, None, ("40=1X59=", "")))
    assert gap.text_after(before, "--fix") == after


def test_a_region_without_any_x_is_too_low_if_all_its_cigars_say_so(gap):
    gap = gap._replace(c="T" * 300 + PIECE + SECOND + bases(400, 10))
    before = gap.callset(region(300, None, 400, ("", "100=")), cigar="")
    after = gap.callset(region(301, None, 401, ("", "100=")), cigar="")
    assert gap.text_after(before, "--fix") == after


def test_a_cigar_that_n_hides_does_not_hold_the_target(gap):
    gap = gap._replace(b=gap.b[:600] + gap.a[500:510] + "N" * 90 + gap.b[700:])
    assert gap.text_after(gap.callset(WRONG), *UNSAFE) == gap.callset(RIGHT)


def test_a_region_whose_only_cigar_has_the_wrong_length_goes_whole(gap):
    assert gap.text_after(gap.callset(region(301, 201, None, ("100=1I", ""))), *UNSAFE) == gap.callset()


def test_a_cigar_of_the_representative_to_itself_keeps_no_region(gap):
    text = gap.callset(region(601, 701, None).replace("c:601-700", "c:601-700,100="))
    assert gap._replace(b=bases(900, 7)).text_after(text, *UNSAFE) == gap.callset()


def test_one_range_without_x_does_not_make_a_region_too_low(gap):
    gap = gap._replace(b=bases(100, 7) + with_t_at(PIECE, 0) + SECOND + bases(600, 8))
    text = gap.callset(region(301, 201, 801, ("100=", "100=")), cigar="")
    assert gap.text_after(text, *UNSAFE) == text


def test_a_true_cigar_with_x_holds_the_target_although_that_has_a_copy(gap):
    gap = gap._replace(a=bases(200, 5) + PIECE * 2 + bases(500, 6))
    assert gap.text_after(gap.callset(region(301, 201, 801)), "--fix") == gap.callset(RIGHT)


def test_a_place_is_not_the_only_one_because_the_search_stopped_early(gap):
    gap = gap._replace(b=gap.a, c=gap.a[:100] + "T" * 700 + gap.a[790:890])
    text = gap.callset(region(151, 171, 301, ("100=", "100=")))
    assert gap.text_after(text, "--fix") == text


def test_a_range_on_a_sequence_without_core_rows_is_not_searched_for(gap):
    flags = gap.flags()
    text = gap.callset(WRONG.replace("c:701", "d:701"))
    gap.folder.write("B.fa", gap.folder.read("B.fa") + gap.folder.read("B.fa").replace(">c", ">d"))
    gap.folder.write("a.pff", text)
    assert gap.folder.run(*UNSAFE, *flags).status == 1
    assert gap.folder.read("a.pff") == text


def test_nothing_moves_on_a_sequence_that_does_not_fit_its_genome(gap):
    failing = (
        f"c⇥{start}⇥{start + 9}⇥MERASYN{start}⇥ref⇥.⇥.⇥.⇥.⇥c:{start}-{start + 9},10X⇥.\n"
        for start in (21, 41, 61)
    )
    text = PSF_ABC + "".join(failing) + TOO_LOW
    assert gap.text_after(text, *UNSAFE, "--ignore=genome-mismatch") == text


@pytest.mark.parametrize(
    ("change", "wrong", "words", "has_fix"),
    [
        ({"b": bases(900, 7)}, region(301, 701, 401), "found no place", True),
        (
            {"b": bases(890, 7) + "G" * 10},
            region(301, 701, None, ("10=1X10M79=", "")),
            "found no place",
            True,
        ),
        ({}, region(301, 701, None, ("40=1X59M", "")), "gave up", False),
        ({}, region(301, 201, 801, (CIGAR, "40=60M")), "gave up", False),
        (
            {
                "a": bases(200, 5) + with_t_at(PIECE[:50] + TAIL[:50], 20) + bases(600, 6),
                "b": bases(850, 7) + PIECE[:50],
            },
            region(301, 201, None, ("20=1X79=", "")),
            "overlaps a core row",
            True,
        ),
    ],
)
def test_the_help_says_why_a_range_has_no_place(gap, change, wrong, words, has_fix):
    finding = check_text(gap._replace(**change), gap.callset(wrong))[0]
    assert words in finding["help"]
    assert bool(finding["fix"]) == has_fix


def test_a_check_that_only_counts_does_not_search(gap):
    gap.folder.write("a.pff", gap.callset(WRONG))
    assert "They may be fixable" in gap.folder.run("--statistics", *gap.flags()).out
    assert "All these findings have a safe fix (--fix)." in gap.folder.run(*gap.flags()).out


def test_workers_find_the_same_places(gap):
    rows = [WRONG.replace("MERASYN", f"MERASYN{number}") for number in range(1, 120)]
    flags = "--fix", "--select=PFF8", "--jobs=2"
    assert gap.text_after(gap.callset(*rows), *flags).count("c:201-300") == len(rows)


def test_only_the_range_that_is_true_nowhere_is_taken_out(gap):
    gap = gap._replace(c=bases(900, 9))
    assert gap.text_after(gap.callset(WRONG), *UNSAFE) == gap.callset(region(301, 201, None))


def test_a_place_beyond_the_core_rows_does_not_count(gap):
    text = gap.callset(WRONG)
    middle = "c⇥101⇥110⇥CORESYN2⇥ref⇥.⇥.⇥.⇥c:491-500,10=⇥c:391-400,10=⇥c:591-600,10=\n"
    flags = gap.flags()
    gap.folder.write("ref.fa", f">c\n{HEAD}{SECOND[-10:]}{'N' * 890}{TAIL}\n")
    text = text.replace(".⇥.⇥.⇥MERA", middle + ".⇥.⇥.⇥MERA")
    gap.folder.write("a.pff", text)
    gap.folder.run("--fix", *flags)
    assert gap.folder.read("a.pff") == text


KEPT = {
    "the target holds, and core rows without CIGARs": lambda gap: (
        gap,
        gap.callset(region(301, 201, 801), cigar=""),
    ),
    "too low, and a coordinate of 0": lambda gap: (gap, gap.callset(TOO_LOW.replace("400-499", "0-99"))),
    "a polished base, and a range without a CIGAR past the end": lambda gap: (
        gap._replace(b=bases(100, 7) + with_t_at(OTHER, 3) + bases(700, 8)),
        gap.callset(region(301, 201, 5001).replace(",100=", "")),
    ),
    "no X, and a polished base": lambda gap: (
        gap._replace(c=bases(300, 9) + with_t_at(PIECE, 9) + bases(500, 10)),
        gap.callset(RIGHT),
    ),
    "no X, and a polished first base": lambda gap: (
        gap._replace(c=bases(300, 9) + with_t_at(PIECE, 0) + SECOND + bases(400, 10)),
        gap.callset(RIGHT),
    ),
    "its only X is polished": lambda gap: (
        gap._replace(b=bases(100, 7) + PIECE + bases(700, 8)),
        gap.callset(region(301, 201, None, ("40=1X59=", ""))),
    ),
    "another assembly": lambda gap: (gap._replace(head_of_b=with_t_at(HEAD, 50)), gap.callset(WRONG)),
    "core rows without CIGARs": lambda gap: (gap, gap.callset(WRONG, cigar="")),
    "no core row": lambda gap: (gap, PSF_ABC + WRONG),
    "a range without a CIGAR": lambda gap: (gap, gap.callset(WRONG.replace(",100=", ""))),
    "a wrong length, and no core row": lambda gap: (gap, PSF_ABC + RIGHT.replace(",100=", ",100=1D")),
    "too low, in another assembly": lambda gap: (
        gap._replace(head_of_b=with_t_at(HEAD, 50)),
        gap.callset(TOO_LOW),
    ),
    "too low, and a syntax error": lambda gap: (gap, gap.callset(TOO_LOW.replace("400-499", "400-4o9"))),
    "two polished bases, beside a copy": lambda gap: (
        gap._replace(b=bases(100, 7) + with_t_at(OTHER, 3, 9) + OTHER + bases(600, 8)),
        gap.callset(RIGHT),
    ),
    "a syntax error": lambda gap: (gap, gap.callset(WRONG.replace("801-900", "801-9o0"))),
    "an inverted range": lambda gap: (gap, gap.callset(WRONG.replace("801-900", "900-801"))),
    "an unknown sequence": lambda gap: (gap, gap.callset(WRONG.replace("c:801", "d:801"))),
    "on the reference": lambda gap: (
        gap,
        gap.callset(f"c⇥1001⇥1100⇥MERASYN1⇥ref⇥.⇥.⇥.⇥.⇥c:701-800,{CIGAR}⇥.\n"),
    ),
}


@pytest.mark.parametrize("case", KEPT.values(), ids=KEPT)
def test_without_proof_nothing_is_moved_or_taken_out(gap, case):
    gap, text = case(gap)
    gap.folder.write("a.pff", text)
    run = gap.folder.check(*UNSAFE, "--select=PFF8,PFF5", *gap.flags())
    assert run.status == 1
    assert run.err == ""
    assert gap.folder.read("a.pff") == text
    assert {finding["fix"] for finding in run.findings} == {None}


def as_bed(*records):
    """Return a `bed` callset whose middle row has these records, each with an item for A, B and C."""
    first_core, last_core = (
        f"c⇥{start}⇥{start + 99}⇥CORESYN{start}" + f"⇥c:{start}-{start + 99},ref,100=" * 3 + "\n"
        for start in (1, 1001)
    )
    numbers = "4" if len(records) == 1 else f"4-{3 + len(records)}"
    cells = "⇥".join(";".join(items) for items in zip(*records, strict=True))
    return f"#CHR⇥START⇥END⇥ANN⇥A⇥B⇥C\n{first_core}c⇥101⇥101⇥MERASYN{numbers}⇥{cells}\n{last_core}"


def record(a, b, cigar=CIGAR):
    """Return the items of a region that starts at `a` in A and at `b` in B, and that C lacks."""
    return f"c:{a}-{a + 99},A", f"c:{b}-{b + 99},A,{cigar}", "-"


def test_records_of_a_collapsed_row_are_moved_or_taken_out_one_by_one(gap):
    text = as_bed(record(501, 501, "9=5X86="), record(601, 701), record(801, 801, "19=5X76="))
    assert gap.text_after(text, *UNSAFE) == as_bed(record(301, 201))


def test_a_record_without_cigars_stays_while_its_neighbour_moves(gap):
    bare = "c:801-900,A", "c:801-900,A", "-"
    assert gap.text_after(as_bed(record(601, 701), bare), "--fix") == as_bed(record(301, 201), bare)


def test_a_target_of_msyd_0_8_gets_its_place_and_its_length(gap):
    def callset(target, query):
        cores = [
            f"SYN⇥ref:c:x:{start}-{start + 99}" + f"⇥c:x:{start}-{start + 99},100=" * 3 + "\n"
            for start in (1, 1001)
        ]
        return f"#ANN⇥ref⇥A⇥B⇥C\n{cores[0]}SYN⇥A:c:x:{target}⇥.⇥c:x:{query},{CIGAR}⇥.\n{cores[1]}"

    assert gap.text_after(callset("601-990", "701-800"), "--fix") == callset("301-400", "201-300")


@pytest.mark.parametrize(
    "misnamed", [RIGHT, region(300, 200, 400), WRONG], ids=["true", "one too low", "misplaced"]
)
def test_a_representative_gets_its_own_name_and_then_its_place(gap, misnamed):
    gap = gap._replace(name="CM1")
    text = gap.callset(misnamed)
    fixed = gap.callset(region(301, 201, 401, name="CM1"))
    gap.folder.write("a.pff", text)
    for flags, count in (gap.flags(), 2), ([], 1):
        findings = gap.folder.check(*flags).findings
        assert [finding["cause"] for finding in findings] == ["representative-name"] * count
        for finding in findings:
            assert "--realign" in finding["help"]
    assert gap.text_after(text, "--fix") == fixed


def test_a_name_that_the_genomes_do_not_prove_takes_the_unsafe_fix(gap):
    gap = gap._replace(name="CM1", a=bases(900, 5))
    text = gap.callset(RIGHT)
    assert gap.text_after(text, "--fix") == text
    for flags, expected in (["--fix"], text), (UNSAFE, gap.callset(region(301, 201, 401, name="CM1"))):
        gap.folder.run(*flags)
        assert gap.folder.read("a.pff") == expected


def test_a_representative_that_has_both_names_keeps_the_one_that_is_true(gap):
    gap = gap._replace(name="CM1")
    flags = gap.flags()
    text = gap.callset(RIGHT)
    gap.folder.write("A.fa", gap.folder.read("A.fa") + gap.folder.read("A.fa").replace("CM1", "c"))
    gap.folder.write("a.pff", text)
    assert gap.folder.check(*flags).rules == []


def test_samples_whose_chromosomes_have_each_others_names_are_left_alone(folder):
    rows = (
        "c⇥1⇥10⇥CORESYN1⇥ref⇥.⇥.⇥.⇥d:1-10⇥c:1-10⇥c:1-10\n"
        ".⇥.⇥.⇥MERASYN1⇥A⇥d⇥11⇥20⇥d:11-20⇥c:11-20⇥.\n"
        "d⇥1⇥10⇥CORESYN1⇥ref⇥.⇥.⇥.⇥c:1-10⇥d:1-10⇥d:1-10\n"
    )
    assert folder.check("-", stdin=plain(PSF_ABC + rows)).rules == []


def test_a_representative_is_not_renamed_after_the_core_rows_of_another_chromosome(folder):
    rows = (
        "c⇥1⇥10⇥CORESYN1⇥ref⇥.⇥.⇥.⇥CM1:1-10⇥c:1-10⇥c:1-10\n"
        "d⇥1⇥10⇥CORESYN1⇥ref⇥.⇥.⇥.⇥CM2:1-10⇥d:1-10⇥d:1-10\n"
        ".⇥.⇥.⇥MERASYN1⇥A⇥c⇥11⇥20⇥c:11-20⇥c:11-20⇥.\n"
    )
    assert folder.check("-", stdin=plain(PSF_ABC + rows)).rules == []


def test_a_region_is_not_moved_onto_a_run_of_n(gap):
    gap = gap._replace(c=bases(300, 9) + PIECE + "N" * 100 + bases(400, 10))
    second = region(701, 801, 901, ("100=", "100="))
    assert gap.text_after(gap.callset(WRONG, second), "--fix") == gap.callset(RIGHT, second)


@pytest.mark.parametrize("start", range(0, 91, 15))
@pytest.mark.parametrize("name", ["a", "b"])
def test_a_place_with_a_tenth_of_n_is_found_and_is_a_rival_of_its_copy(gap, name, start):
    piece, before = {"a": (PIECE, 200), "b": (OTHER, 100)}[name]
    masked = bases(before, 7) + piece[:start] + "N" * 10 + piece[start + 10 :]
    wrong = gap.callset(region(601, 701, None))
    alone = gap._replace(**{name: masked.ljust(900, "G")})
    assert alone.text_after(wrong, "--fix") == gap.callset(region(301, 201, None))
    with_copy = gap._replace(**{name: (masked + piece).ljust(900, "G")})
    assert with_copy.text_after(wrong, "--fix") == wrong


def test_a_place_with_more_n_is_no_candidate_and_no_rival(gap):
    masked = bases(100, 7) + OTHER[:20] + "N" * 11 + OTHER[31:]
    wrong = gap.callset(region(601, 701, None))
    alone = gap._replace(b=masked.ljust(900, "G"))
    assert alone.text_after(wrong, "--fix") == wrong
    with_copy = gap._replace(b=(masked + OTHER).ljust(900, "G"))
    assert with_copy.text_after(wrong, "--fix") == gap.callset(region(301, 301, None))


@pytest.mark.parametrize("first", [100, 101], ids=["one base too far", "exactly"])
def test_a_region_without_x_is_placed_if_it_fits_only_once_outside_the_core_rows(gap, first):
    size = 101 - (first - 100)
    same = {"a": bases(800, 5) + PIECE, "b": bases(799, 7) + "T" + PIECE, "c": bases(799, 9) + "T" + PIECE}

    def region_at(start):
        span = f"{start}-{start + size - 1}"
        return f".⇥.⇥.⇥MERASYN1⇥A⇥c⇥{span.replace('-', '⇥')}⇥c:{span}⇥c:{span},{size}=⇥.\n"

    assert gap._replace(**same).text_after(gap.callset(region_at(501)), "--fix") == gap.callset(
        region_at(901)
    )


def test_a_representative_keeps_its_name_while_its_genome_does_not_fit(gap):
    gap = gap._replace(name="CM1")
    flags = gap.flags()
    text = gap.callset(RIGHT) + gap.callset().split("\n", 1)[1].replace("CORESYN", "CORESYN9")
    gap.folder.write("A.fa", gap.folder.read("A.fa").replace("\n", "\nGATTACA", 1))
    gap.folder.write("a.pff", text)
    assert "genome-mismatch" in gap.folder.check(*UNSAFE, "--ignore=PFF3", *flags).rules
    assert gap.folder.read("a.pff") == text


def test_between_core_rows_with_two_other_names_a_representative_keeps_its_own(gap):
    text = gap._replace(name="CM1").callset(RIGHT).replace("CM1:1001", "CM2:1001")
    gap.folder.write("a.pff", text)
    assert gap.folder.check(*UNSAFE).rules == []
    assert gap.folder.read("a.pff") == text


@pytest.mark.parametrize(("name", "b_is_lost"), [("A", False), ("C", False), ("C", True)])
def test_a_range_beyond_the_end_of_a_fasta_file_stays_if_no_core_row_follows(gap, name, b_is_lost):
    if b_is_lost:
        gap = gap._replace(b=bases(900, 7))
    flags = gap.flags()
    text = gap.callset(RIGHT).rsplit("c⇥1001", 1)[0]
    gap.folder.write(f"{name}.fa", gap.folder.read(f"{name}.fa")[:350])
    gap.folder.write("a.pff", text)
    gap.folder.run(*UNSAFE, *flags)
    assert gap.folder.read("a.pff").endswith("⇥c:401-500,100=\n")


def test_between_two_core_rows_a_range_past_the_end_without_a_place_goes(gap):
    text = gap.callset(region(301, 201, 5001))
    assert gap._replace(c=bases(900, 9)).text_after(text, *UNSAFE) == gap.callset(region(301, 201, None))


@pytest.mark.parametrize(("start", "is_excused"), [(1001, False), (1000, True)])
@pytest.mark.parametrize("differences", [(), (40, 71)], ids=["without X", "with X"])
def test_a_region_inside_a_core_range_is_not_excused_as_polished(gap, start, is_excused, differences):
    """It has 100 or 99 bases in common with B's last core range, and is false at one base there."""
    in_b = (gap.b + TAIL)[start - 101 :][:100]
    gap = gap._replace(a=bases(200, 5) + with_t_at(in_b, 10, *differences) + bases(600, 6))
    text = gap.callset(region(301, start, 0, (CIGAR if differences else "100=", "")))
    (finding,) = check_text(gap, text)
    assert ("another version" in finding["help"]) == is_excused, finding["help"]
    assert gap.text_after(text, *UNSAFE) == (text if is_excused else gap.callset())


def test_a_region_between_short_ids_is_moved(gap):
    def with_short_ids(text):
        return re.sub(r"(CORE|MERA)SYN([0-9]+)", r"\1c:\2.0", text)

    assert gap.text_after(with_short_ids(gap.callset(WRONG)), "--fix") == with_short_ids(gap.callset(RIGHT))


def test_a_row_that_stays_false_does_not_keep_a_later_one_from_moving_in_the_next_pass(gap):
    gap = gap._replace(name="CM1")
    hopeless = region(121, 121, None, ("9=5X86=", ""), name="CM1")
    fixed = gap.text_after(gap.callset(hopeless, WRONG), "--fix")
    assert fixed == gap.callset(hopeless, region(301, 201, 401, name="CM1"))


def test_a_range_with_two_cigars_is_not_moved(gap):
    cores = [
        f"SYN⇥ref:c:x:{start}-{start + 99}" + f"⇥c:x:{start}-{start + 99},100=" * 3 + "\n"
        for start in (1, 1001)
    ]
    row = f"SYN⇥.⇥c:x:601-700⇥c:x:701-800,A:1:{CIGAR},C:1:{CIGAR}⇥c:x:801-900,A:1:100=\n"
    text = "#ANN⇥ref⇥A⇥B⇥C\n" + cores[0] + row + cores[1]
    assert gap.text_after(text, *UNSAFE) == text


@pytest.mark.parametrize("annotation", ["MERASYN", "MERASYNc:4.1"])
def test_no_record_is_taken_out_of_a_row_whose_id_does_not_number_them(gap, annotation):
    text = as_bed(record(301, 201), record(801, 801, "19=5X76=")).replace("MERASYN4-5", annotation)
    assert gap.text_after(text, *UNSAFE) == text
