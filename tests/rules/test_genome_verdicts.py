"""With genomes, a pass means something, and a fault of a whole sequence is named as one."""

import re

import pytest

from tests.helpers import ANN, PSF, plain, random_bases, reverse_complement
from tests.populations import ROW_BASES, Population

FORMS = {
    "= and X": lambda text: text,
    "M": lambda text: re.sub(r",[0-9=X]+", f",{ROW_BASES}M", text),
    "no CIGARs": lambda text: re.sub(r",[0-9=X]+", "", text),
}
every_form = pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)


def foreign(size, seed=9):
    return random_bases(size, seed=seed)


@pytest.fixture
def people(folder):
    return Population(folder, "ABC", rows=24)


def check(people, text, *flags):
    """Check the text with all genomes, and assert that it does not change, whatever the flags."""
    people.folder.write("a.pff", text)
    run = people.folder.check("a.pff", "--strict", *people.flags(), *flags)
    assert plain(people.folder.read("a.pff")) == text
    return run


def evidence(run):
    """Return the number of ranges with each verdict, unless that is 0."""
    return {name: count for name, count in run.json["files"][0]["evidence"].items() if count}


@pytest.mark.parametrize("dialect", ["ann", "bed", "psf"])
@pytest.mark.parametrize(
    ("form", "verdict", "compared"),
    [("= and X", "confirmed", 72), ("M", "similar", 72), ("no CIGARs", "similar", 0)],
)
def test_a_right_file_is_vouched_for(people, dialect, form, verdict, compared):
    people.bases["A"] = people.bases["A"].lower()
    text = Population(people.folder, "ABC", rows=24).callset("ABC", None, dialect)
    run = check(people, FORMS[form](text))
    assert run.status == 0
    assert evidence(run) == {verdict: 72}
    assert run.json["files"][0]["alignments"]["compared"] == compared


@every_form
@pytest.mark.parametrize(
    ("change", "cause", "words"),
    [
        (reverse_complement, "reverse-complemented", "but its reverse complement does"),
        (lambda bases: foreign(30) + bases, "other-assembly", "another version"),
        (lambda bases: foreign(len(bases)) + "\n>d\n" + bases, "renamed-sequence", "but its sequence d does"),
        (lambda bases: foreign(len(bases)), None, "neither does anything else that pfflint tried"),
        (lambda bases: foreign(300), None, "neither does anything else that pfflint tried"),
    ],
    ids=["strand", "shifted", "renamed", "unrelated", "too short"],
)
def test_a_sequence_that_does_not_fit_is_one_finding_and_no_fix_touches_it(
    people, form, change, cause, words
):
    text = form(people.callset("ABC"))
    people.bases["B"] = change(people.bases["B"])
    run = check(people, text, "--fix", "--unsafe-fixes")
    assert run.blames == [("genome-mismatch", cause, "B")]
    assert evidence(run)["contradicted"] == 24
    assert "B.fa" in run.findings[0]["help"]
    summary = people.folder.run("a.pff", "--statistics", *people.flags()).out
    assert "): 1 error:" in summary
    assert re.search(f"genome of B does not fit the ranges on c, .*{words}", summary)


@every_form
def test_a_wrong_reference_is_named_and_proves_no_label(people, form):
    text = form(people.callset("ABC"))
    people.bases["ref"] = foreign(24 * ROW_BASES)
    assert check(people, text, "--fix", "--unsafe-fixes").blames == [
        ("genome-mismatch", "other-reference", "ref")
    ]


def test_rows_that_fit_a_wrong_reference_by_chance_prove_no_label(people):
    text = people.callset("BAC", "ABC")
    people.bases["ref"] = people.bases["ref"][: 4 * ROW_BASES] + foreign(20 * ROW_BASES)
    run = check(people, text, "--fix", "--unsafe-fixes")
    assert {label["proven"] for label in run.json["files"][0]["labels"]} == {None}
    assert run.blames == [("genome-mismatch", "other-reference", "ref")]


def with_second_chromosome(people, first, second, labels, rows):
    """Give each genome a copy `d` of its sequence. Return a callset with these columns on `c` and on `d`."""
    rows_on_c = "".join(people.callset(second).splitlines(keepends=True)[1 : rows + 1])
    rows_on_d = rows_on_c.replace("c:", "d:").replace("c\t", "d\t")
    text = people.callset(first, labels) + rows_on_d
    people.bases = {name: f"{bases}\n>d\n{bases}" for name, bases in people.bases.items()}
    return text


@every_form
def test_columns_that_are_swapped_on_one_sequence_name_each_other(people, form):
    text = form(with_second_chromosome(people, "ABC", "CBA", "ABC", 12))
    run = check(people, text, "--fix", "--unsafe-fixes")
    assert run.blames == [("genome-mismatch", "other-sample", sample) for sample in "AC"]
    assert "on d, but the genome of C does" in run.findings[0]["message"]


def test_a_reference_that_is_wrong_under_half_of_the_ranges_still_proves_the_labels(people):
    text = with_second_chromosome(people, "ABC", "ABC", "ABC", 24)
    people.bases["ref"] = people.bases["ref"].split(">d")[0] + f">d\n{foreign(24 * ROW_BASES)}"
    run = check(people, text)
    assert [label["proven"] for label in run.json["files"][0]["labels"]] == ["A", "B", "C"]
    assert run.blames == [("genome-mismatch", "other-reference", "ref")]


def test_without_cigars_a_sequence_that_is_right_as_labelled_stops_the_renaming(folder):
    people = Population(folder, "ABC", rows=120)
    text = FORMS["no CIGARs"](with_second_chromosome(people, "ABC", "CBA", "CBA", 9))
    assert check(people, text, "--fix").rules == ["header-sample-mismatch", *["genome-mismatch"] * 2]


def test_reference_and_query_exchanged_is_told_from_another_assembly(people):
    header, *rows = (line.split("\t") for line in people.callset("ABC").splitlines())
    people.bases["ref"], people.bases["B"] = people.bases["B"], people.bases["ref"]
    text = "".join("\t".join([*fields[:8], fields[9]]) + "\n" for fields in (header, *rows))
    people.folder.write("a.pff", text)
    (finding,) = people.folder.check(*people.flags(["ref", "B"])).findings
    assert finding["cause"] is None
    assert "exchanged" in finding["message"]


def test_with_the_rule_off_the_rows_keep_their_findings(people):
    text = people.callset("ABC")
    people.bases["B"] = reverse_complement(people.bases["B"])
    run = check(people, text, "--ignore=genome-mismatch", "--fix", "--unsafe-fixes")
    assert run.rules == ["cigar-sequence"] * 24
    for finding in run.findings:
        assert "leave" not in finding["help"]


@pytest.mark.parametrize(
    ("shift", "rows", "is_run"), [(None, 2, False), (None, 3, True), (30, 7, False), (30, 8, True)]
)
def test_a_run_of_unlike_ranges_is_reported_once(people, shift, rows, is_run, any_blocks):
    text = FORMS["no CIGARs"](people.callset("ABC"))
    bases = people.bases["A"]
    start = 2 * ROW_BASES
    size = rows * ROW_BASES
    middle = bases[start + shift : start + shift + size] if shift else foreign(size)
    people.bases["A"] = bases[:start] + middle + bases[start + size :]
    run = check(people, text)
    assert run.blames == ([("range-sequence", None, "A")] if is_run else [])
    assert evidence(run) == {"similar": 72 - rows, "contradicted" if is_run else "unchecked": rows}
    for finding in run.findings:
        assert finding["message"].startswith(f"{rows} consecutive ranges")
        assert f"to line {3 + rows}," in finding["message"]


def test_inverted_ranges_are_judged_on_their_own_strand(people):
    people.bases["A"] = reverse_complement(people.bases["ref"])
    end = 24 * ROW_BASES
    rows = (
        f"INV⇥c:x:{offset + 1}-{offset + 200}⇥c:x:{end - offset}-{end - offset - 199}⇥.\n"
        for offset in range(0, end, 200)
    )
    people.folder.write("a.pff", ANN + "".join(rows))
    assert evidence(people.folder.check(*people.flags(["ref", "A"]))) == {"similar": 24}


def test_realigned_rows_do_not_vote(people):
    rows = (
        f".⇥.⇥.⇥MERASYN{start}⇥A⇥c⇥{start}⇥{start + 99}⇥c:{start}-{start + 99}⇥c:{start}-{start + 99},100=\n"
        for start in (1, 201, 401)
    )
    people.folder.write("a.pff", PSF + "".join(rows))
    assert people.folder.check(*people.flags("AB")).rules == ["cigar-sequence"] * 3


@every_form
def test_a_genome_of_n_does_not_pass(people, form):
    text = form(people.callset("ABC"))
    people.bases["B"] = "N" * len(people.bases["B"])
    run = check(people, text)
    assert run.rules == ["genome-unused"]
    assert evidence(run)["unchecked"] == 24


def test_a_pipe_is_judged_as_a_file_is(people):
    text = people.callset("ABC")
    people.bases["B"] = reverse_complement(people.bases["B"])
    assert people.folder.check("-", *people.flags(), stdin=text, timeout=60).rules == ["genome-mismatch"]


@pytest.mark.parametrize("name", ["Chr9", "c:0-5000", "c,1"])
def test_what_is_reported_once_for_a_name_has_its_true_extent(people, name):
    people.folder.write("a.pff", re.sub(r"(\.\t)c:", rf"\1{name}:", people.callset("ABC")))
    flags = people.flags(["A"]) if name == "Chr9" else ["--ignore=msyd-misread"]
    assert f"24 rows of sample A on sequence {name} (4.8 kb)" in people.folder.run("--statistics", *flags).out


def test_swapped_columns_are_named_although_each_sample_has_its_own_names(people):
    lines = with_second_chromosome(people, "ABC", "CBA", "ABC", 12).splitlines(keepends=True)
    later = "".join(re.sub(r"\td(:.*\t)d:(\S*\n)", r"\tdC\1dA:\2", line) for line in lines[25:])
    for name in "AC":
        people.bases[name] = people.bases[name].replace(">d", f">d{name}")
    run = check(people, "".join(lines[:25]) + later)
    assert run.blames == [("genome-mismatch", "other-sample", sample) for sample in "AC"]


def test_one_unlike_range_is_no_misfit_beside_a_flipped_sequence(people):
    text = FORMS["no CIGARs"](with_second_chromosome(people, "ABC", "ABC", "ABC", 1))
    bases = people.bases["B"].split("\n")[0]
    people.bases["B"] = f"{reverse_complement(bases)}\n>d\nGATTACA{bases}"
    run = check(people, text, "--ignore=sequence-uncovered")
    assert run.blames == [("genome-mismatch", "reverse-complemented", "B")]


TARGET = foreign(1000, 1)
ONE_OFF = TARGET[:500] + ("C" if TARGET[500] == "A" else "A") + TARGET[501:]


@pytest.mark.parametrize(
    ("cigar", "query", "verdict", "rules"),
    [
        ("1=999M", TARGET[0] + foreign(999), "contradicted", ["range-sequence"]),
        ("800=200M", TARGET[:800] + foreign(200), "contradicted", ["range-sequence"]),
        ("801=199M", TARGET[:801] + foreign(199), "confirmed", []),
        ("1=999M", ONE_OFF, "similar", []),
        ("100=900M", ONE_OFF, "confirmed", []),
        ("1000=", TARGET[:99] + "N" * 901, "unchecked", ["genome-unused"]),
        ("1000=", TARGET[:100] + "N" * 900, "confirmed", []),
        ("1000M", TARGET[:50] + "N" * 950, "unchecked", ["genome-unused"]),
        ("20=980D", TARGET[:10] + "N" * 10, "confirmed", []),
        ("20=980D", TARGET[:9] + "N" * 11, "unchecked", ["genome-unused"]),
        ("1000=", TARGET.replace("T", "u"), "confirmed", []),
        (
            "1000=",
            (TARGET[:-1] + ("A" if TARGET[-1] == "T" else "T")).replace("T", "U"),
            "contradicted",
            ["cigar-sequence"],
        ),
        ("1000=4D", TARGET, "contradicted", ["cigar-target-length"]),
        ("1000=4I", TARGET, "contradicted", ["cigar-query-length"]),
    ],
    ids=lambda value: str(value)[:16],
)
def test_confirmed_means_that_the_bases_were_seen(folder, cigar, query, verdict, rules):
    folder.write("ref.fa", f">c\n{TARGET}\n")
    folder.write("A.fa", f">c\n{query}\n")
    text = f"{PSF}c⇥1⇥1000⇥MERASYN1⇥ref⇥.⇥.⇥.⇥c:1-{len(query)},{cigar}⇥.\n"
    run = folder.check("-", "--genome=ref=ref.fa", "--genome=A=A.fa", stdin=plain(text))
    assert evidence(run) == {verdict: 1}
    assert run.rules == rules


def test_a_mismatch_says_on_how_many_sequences_its_cause_was_tried(folder):
    pieces = {f"c{number}": foreign(300, number) for number in range(32)}
    folder.write("ref.fa", "".join(f">{name}\n{bases}\n" for name, bases in pieces.items()))
    folder.write("A.fa", "".join(f">{name}\n{reverse_complement(bases)}\n" for name, bases in pieces.items()))
    rows = (
        f"{name}⇥{start}⇥{start + 99}⇥MERASYN{start}⇥ref⇥.⇥.⇥.⇥{name}:{start}-{start + 99},100=⇥.\n"
        for name in pieces
        for start in (1, 101, 201)
    )
    run = folder.check("-", "--genome=ref=ref.fa", "--genome=A=A.fa", stdin=plain(PSF + "".join(rows)))
    [finding] = run.findings
    assert "its reverse complement does (tried on 30 of these 32 sequences)" in finding["message"]
