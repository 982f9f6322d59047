"""Which files make up a genome, and which of them are opened."""

import pytest

from pfflint import lint_text
from tests.helpers import plain

CALLS = "#ANN⇥A\nDEL⇥1:x:1-4\nDEL⇥2:x:1-4\n"


def sheet(**paths):
    return "".join(f"{name}⇥.⇥.⇥.⇥{path}\n" for name, path in paths.items())


@pytest.fixture
def lab(folder):
    folder.write("calls.pff", CALLS)
    for name, text in {"one": ">1\nACGT\n", "two": ">2\nACGT\n", "short": ">1\nACG\n"}.items():
        folder.write(f"{name}.fa", text)
        folder.write(f"{name}.tsv", sheet(A=f"{name}.fa"))
    folder.write("broken.fa", "made in March\n")
    return folder


@pytest.mark.parametrize(
    ("flags", "config", "rules"),
    [
        ("--genome A=one.fa --genome A=two.fa", "", []),
        ("--genomes one.tsv --genomes two.tsv", "", []),
        ("", 'genomes = { A = ["one.fa", "two.fa"] }', []),
        ("", 'sample-sheet = ["one.tsv", "two.tsv"]', []),
        ("--genomes short.tsv --genomes two.tsv --genomes one.tsv", "", []),
        ("--genomes one.tsv --genomes two.tsv --genomes short.tsv", "", ["sequence-bounds"]),
        ("--genome A=one.fa --genomes two.tsv", "", ["sequence-unknown"]),
        ("--genomes one.tsv", 'genomes = { A = "two.fa" }', ["sequence-unknown"]),
    ],
)
def test_files_of_one_source_add_up_and_a_stronger_source_replaces_them(lab, flags, config, rules):
    lab.write("pfflint.toml", config)
    assert lab.check("calls.pff", *flags.split()).rules == rules


def test_bases_come_from_the_file_that_has_the_sequence(lab):
    lab.write("later.fa", ">1\nTTTT\n")
    lab.write("calls.pff", "#ANN⇥A\nSNP⇥1:x:2,T\nSNP⇥2:x:2,T\n")
    run = lab.check("calls.pff", *(f"--genome=A={name}.fa" for name in ("one", "two", "later")))
    assert [(finding["line"], finding["rule"]) for finding in run.findings] == [(3, "snp-sequence")]
    assert run.json["files"][0]["genomes"] == {"A": "one.fa, two.fa, later.fa"}


def test_the_library_takes_lists(lab):
    genomes = [lab.path / "short.fa", lab.path / "two.fa"]
    sheets = [lab.path / "short.tsv", lab.path / "two.tsv"]
    for report in (
        lint_text(plain(CALLS), genomes={"A": genomes}),
        lint_text(plain(CALLS), sample_sheet=sheets),
    ):
        assert [finding.rule for finding in report.diagnostics] == ["sequence-bounds"]


@pytest.mark.parametrize("target", ["calls.pff", "-", "--fix calls.pff", "--jobs 2 many"])
@pytest.mark.parametrize(
    ("paths", "status"),
    [({"A": "one.fa", "B": "broken.fa"}, 1), ({"A": "broken.fa"}, 2), ({"A": "one.fa", "B": "gone.fa"}, 2)],
    ids=["unused", "used", "missing"],
)
def test_a_genome_is_opened_only_if_needed_but_must_exist(lab, target, paths, status):
    if "many" in target:
        for number in range(60):
            lab.write(f"many/{number}.pff", CALLS)
    lab.write("sheet.tsv", sheet(**paths))
    run = lab.check(*target.split(), "--genomes", "sheet.tsv", stdin=CALLS)
    assert ("cannot read the genome" in run.err) == (status == 2), run.err
    assert run.status == status


def test_an_empty_callset_is_reported_as_empty(lab):
    lab.write("calls.pff", "")
    run = lab.check("calls.pff", "--genome", "ref=one.fa")
    assert run.status == 1
    assert run.err == ""
    assert "empty" in run.findings[0]["message"]


@pytest.mark.parametrize(
    ("names", "words"),
    [
        (
            ["B", "107"],
            "'0107', whose ranges are therefore not compared with the bases, but there is one for '107'",
        ),
        (["B", "X0107"], "but there is one for 'X0107'"),
        (["C"], "for any sample ('0107' and 'B')"),
        ([], "for any sample"),
        (["B", "1007", "17", "0108"], ""),
    ],
)
def test_names_that_fit_no_sample_get_a_warning(lab, names, words):
    lab.write("sheet.tsv", sheet(**dict.fromkeys(["ref", *names], "one.fa")))
    run = lab.check("--genomes", "sheet.tsv", "-", stdin="#ANN⇥ref⇥0107⇥B\nSYN⇥1:x:1-4⇥1:x:1-4,4=⇥.\n")
    assert run.rules == (["genome-missing"] if words else [])
    assert words in run.out
