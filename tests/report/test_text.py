"""The text report: its findings, its summary and the command that it suggests."""

import os
import shlex
import shutil

import pytest
from wcwidth import wcswidth

from tests.helpers import ANN, FIXTURES, GOOD, WITH_ERROR, WITH_WARNING, as_bytes, many_rows
from tests.syri import Project

NO_BASES = "No bases were compared with genomes. To do that, pass --genome ref=FASTA --genomes SHEET.\n"


def test_a_finding_shows_its_place_and_what_to_do(folder):
    folder.write("a.pff", WITH_ERROR)
    assert folder.run("a.pff").out == (
        "a.pff:2:22: error PFF501 cigar-query-length: the CIGAR covers 10 bases of A, but its range has 9\n"
        "  |\n"
        "2 | SYN⇥1:x:1-10⇥1:x:1-9,10=⇥.\n"
        "  |                      ^^^\n"
        "  = help: The range's length must equal the sum of the CIGAR's =, X, M and I. "
        "If the range is right, the CIGAR has 1 base too many, and you need to align again.\n"
        "\n"
        "a.pff (ann dialect, 1-closed coordinates, 1 row): 1 error:\n"
        "  1 error  cigar-query-length: "
        "The length of a range differs from the length that its CIGAR gives it.\n"
        "           1 row of sample A on sequence 1 (9 bases)\n" + NO_BASES
    )


@pytest.mark.parametrize("encoding", ["utf-8", "ascii", "latin-1", "cp1252"])
@pytest.mark.parametrize(
    "name",
    ["染色体🧬", "e\u0301", "\x1b[2J", "c" * 100_000],
    ids=lambda name: ascii(name[:5]),
)
def test_the_carets_stand_under_the_fault(folder, name, encoding):
    environment = {**os.environ, "PYTHONIOENCODING": encoding}
    run = folder.run("-", stdin=f"{ANN}SYN⇥{name}:x:1-?⇥.⇥.\n", env=environment)
    shown, carets = run.out.split("\n")[2:4]
    assert wcswidth(shown[: shown.index("?")]) == carets.index("^")
    assert len(shown) < 100


@pytest.mark.parametrize("format", ["text", "concise", "github", "junit"])
def test_control_characters_never_come_out_raw(folder, format):
    folder.write("\x1b]0;\n.pff", ANN + "\x1b[2J\x07\u202e\nSYN⇥\x9b:x:9-1⇥.⇥.\n")
    run = folder.run("--format", format, ".", "\x1b.absent")
    assert (run.out + run.err).replace("\n", "").isprintable()
    assert r"\x1b[2J\x07\u202e" in run.out


def test_text_shows_ten_of_a_rule_and_says_so(folder):
    out = folder.run("-", stdin=ANN + many_rows(12, "5=5=")).out
    assert out.count("PFF503") == 10
    assert "This report leaves out 2 more findings." in out


def test_statistics_are_the_end_of_the_report_and_count_what_is_not_shown(folder):
    folder.write("a.pff", WITH_ERROR + many_rows(120, "5=5=", start=1))
    out = folder.run("--statistics").out
    assert folder.run().out.endswith(out)
    assert [line.strip() for line in out.splitlines()[2:6] if "cigar-form" not in line] == [
        "1 row of sample A on sequence 1 (9 bases)",
        "120 rows of sample A on sequence 1 (1.2 kb)",
        "Some or all have a safe fix (--fix). Pass --max-per-rule 0 to see whether all do.",
    ]


def test_a_clean_file_is_one_line_and_the_total_names_no_layout(folder):
    folder.write("a.pff", GOOD)
    assert folder.run().out == "a.pff (ann dialect, 1-closed coordinates, 1 row): no findings.\n" + NO_BASES
    folder.write("b.pff", GOOD)
    assert folder.run().out.splitlines()[2:] == ["Checked 2 files: no findings.", NO_BASES.strip()]


def test_after_fixing_it_says_what_was_changed(folder):
    folder.write("a.pff", ANN + many_rows(3, "5=5="))
    assert folder.run("--fix").out.splitlines()[1] == "  3 fixed  cigar-form: Merge the operations."


def test_a_fix_that_depends_on_the_row_is_promised_only_for_rows_that_were_looked_at(folder):
    text = ANN + "".join(f"SYN⇥1:x:{offset + 1}-{offset + 11}⇥.⇥.\n" for offset in range(0, 300, 10))
    assert "Some or all have an unsafe fix" in folder.run("-", "--coordinates=1-closed", stdin=text).out
    assert (
        "All these findings have an unsafe fix"
        in folder.run("-", "--coordinates=1-closed", "--max-per-rule=0", stdin=text).out
    )


def test_a_run_without_genomes_says_that_no_bases_were_compared(folder):
    for name in ("a.pff", "with/b.pff"):
        folder.write(name, "#ANN⇥ref\nDEL⇥1:x:1-4\n")
    folder.write("with/pfflint.toml", 'genomes = { ref = "a.fa" }')
    folder.write("with/a.fa", ">1\nACGT\n")
    last_line = folder.run("a.pff").out.splitlines()[-1]
    assert last_line.startswith("No bases were compared with genomes. To do that, pass --genome")
    assert "No bases were compared with genomes in 1 file." in folder.run().out
    assert "No bases" not in folder.run("with", "with/a.fa").out


def test_no_command_is_suggested_that_would_repeat_a_misspelt_sample(folder):
    folder.write("a.pff", WITH_WARNING)
    folder.write("A.sizes", "1⇥10\n")
    assert "--fix-to" in folder.run("a.pff", "gone.pff", "--genome=A=A.sizes").out
    run = folder.run("a.pff", "--genome=Z=A.sizes")
    assert run.status == 2
    assert "--fix-to" not in run.out


def test_a_run_that_checked_nothing_does_not_say_that_it_has_no_findings(folder):
    assert folder.run("gone.pff").out == "Nothing was checked; 1 failure kept pfflint from finishing.\n"


def test_rows_without_bases_are_not_said_to_belong_to_their_samples(folder):
    project = Project(folder, samples="ABC", chromosomes="cd", absent=[("B", "d")])
    folder.write("a.psf", project.callset())
    assert "8 rows, concerning sample B" in folder.run("a.psf", *project.flags()).out


def test_no_help_is_shown_twice(folder):
    out = folder.run("-", stdin=ANN + many_rows(2, "5=5=")).out
    assert out.count("cigar-form: ") == 3
    assert out.count("= help:") == 1


def test_a_help_is_not_left_out_because_a_hidden_finding_has_it(folder):
    folder.write(
        "lab.py",
        """\
        from pfflint import Finding, Row, rule

        @rule("LAB001", "warning")
        def odd(row: Row):
            help = "First help." if row.line.number == 2 else "Second help."
            yield Finding(row.line.span(), "odd", help, cause="half-open" if row.line.number < 4 else None)
        """,
    )
    out = folder.run("--plugin=lab.py", "-", stdin=ANN + many_rows(3)).out
    assert out.count("Second help.") == 1


def test_a_cause_is_shown_once_and_all_fits_the_width(folder, monkeypatch):
    shutil.copytree(FIXTURES / "tutorial", folder.path, dirs_exist_ok=True)
    flags = "calls.psf", "--genome=ref=ref.fa.gz", "--genomes=genomes.tsv"
    monkeypatch.setenv("COLUMNS", "60")
    out = folder.run(*flags).out
    *lines, command = out.splitlines()
    assert max(map(len, lines)) <= 60
    assert out.count("cause: one-too-low") == 1
    assert out.count("cause: unrelated-range") == 1
    assert "9 more findings, and also affects lines 5, 7, 8, 10, 15, 25, 65, 67 and 68." in " ".join(
        out.split()
    )
    assert folder.run(*flags, "--max-per-rule=0").out.count("cause: one-too-low") == 4
    fixed = folder.run(*shlex.split(command)[1:])
    assert fixed.status == 0
    assert (folder.path / "calls.fixed.psf").exists()
    assert "trimmed" in folder.run(*shlex.split(fixed.out.splitlines()[-1])[1:]).out


def test_the_next_command_replaces_no_file_and_keeps_the_packing(folder):
    for name in "my a.pff.gz", "my a.fixed.pff.gz":
        folder.write(name, WITH_WARNING)
    assert folder.run("my a.pff.gz").out.endswith("\npfflint 'my a.pff.gz' --fix-to 'my a.fixed1.pff.gz'\n")
    assert "--fix-to" not in folder.run("-", stdin=WITH_WARNING).out


@pytest.mark.parametrize(
    ("paths", "copies"),
    [
        (["calls"], ["fixed/a/calls.pff", "fixed/b/calls.pff"]),
        ([], ["fixed/calls/a/calls.pff", "fixed/calls/b/calls.pff"]),
        (["calls/a/calls.pff", "calls/b/calls.pff"], ["calls/a/calls.fixed.pff"]),
        (["calls/a", "calls/b"], ["calls/a/calls.fixed.pff"]),
    ],
)
def test_the_next_command_works_for_files_of_one_name(folder, paths, copies):
    for name in "ab":
        folder.write(f"calls/{name}/calls.pff", WITH_WARNING)
    folder.write("calls/old/calls.pff", WITH_WARNING)
    command = shlex.split(folder.run(*paths, "--exclude=old").out.splitlines()[-1])
    assert folder.run(*command[1:]).status == 0
    written = (path.relative_to(folder.path).as_posix() for path in folder.path.rglob("*.pff"))
    assert sorted(path for path in written if "fixed" in path) == copies


def run_with_encoding(folder, encoding, *arguments, stdin=b""):
    return folder.run(
        *arguments, stdin=stdin, env={**os.environ, "PYTHONIOENCODING": encoding, "COLUMNS": "80"}
    )


@pytest.mark.parametrize("encoding", ["ascii", "latin-1", "cp1252"])
@pytest.mark.parametrize("flags", [[], ["--max-per-rule=0"], ["--format=concise"], ["--format=github"]])
def test_without_utf8_every_mark_of_pfflint_is_ascii(folder, encoding, flags):
    text = f"{ANN}SYN⇥1:x:1-10⇥1:x:1-10,10=⇥{'c' * 500}:x:9-1\n{'T' * 500}⇥1:x:11-20⇥.⇥.\n"
    run = run_with_encoding(folder, encoding, "-", *flags, stdin=text)
    assert run.out.isascii()
    assert "\\u" not in run.out
    assert "TTT...TTT" in run.out


def test_without_utf8_a_tab_is_spelt_out_and_the_users_own_marks_are_escaped(folder):
    row = "SYN\t⇥:x:1-…\t.\t.\n".encode()
    run = run_with_encoding(folder, "ascii", "-", stdin=as_bytes(ANN) + row)
    assert run.out.split("\n")[3:5] == [
        r"2 | SYN<tab>\u21e5:x:1-\u2026<tab>.<tab>.",
        r"  |                    ^^^^^^",
    ]


def test_without_utf8_an_error_is_shortened_in_ascii(folder):
    assert "xxx...xxx" in run_with_encoding(folder, "ascii", "explain", "x" * 100).err


@pytest.mark.parametrize("encoding", ["utf-8", "ascii"])
def test_an_excerpt_of_wide_characters_fits_and_no_escape_is_cut_in_two(folder, encoding):
    run = run_with_encoding(folder, encoding, "-", stdin=f"{ANN}SYN⇥{'染' * 50}:x:1-?⇥{'染' * 50}:x:1-10⇥.\n")
    shown = next(line for line in run.out.splitlines() if line.startswith("2 | "))
    assert wcswidth(shown) <= 80
    rest = shown.replace("染", "").replace(r"\u67d3", "").replace("...", "…").replace("<tab>", "⇥")
    assert rest == "2 | …:x:1-?⇥…"


@pytest.mark.parametrize(
    ("row_count", "flags", "remedy"),
    [
        (1, [], "This finding has a safe fix (--fix)."),
        (3, [], "All these findings have a safe fix (--fix)."),
        (11, [], "Some or all have a safe fix (--fix). Pass --max-per-rule 0 to see whether all do."),
        (11, ["--max-per-rule=0"], "All these findings have a safe fix (--fix)."),
    ],
)
def test_the_summary_claims_only_the_fixes_that_were_worked_out(folder, row_count, flags, remedy):
    out = folder.run("-", *flags, stdin=ANN + many_rows(row_count, "5=5=")).out
    assert out.splitlines()[-2].strip() == remedy


def test_the_summary_says_when_fixes_were_not_worked_out(folder):
    flags = "calls.psf", "--genome=ref=ref.fa.gz", "--genomes=genomes.tsv"
    not_worked_out = "They may be fixable"
    assert not_worked_out in folder.run(*flags, "--statistics", cwd=FIXTURES / "tutorial").out
    assert not_worked_out not in folder.run(*flags, cwd=FIXTURES / "tutorial").out
