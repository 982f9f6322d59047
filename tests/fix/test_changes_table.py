"""The table of changes accounts for every difference between a file and its fixed copy."""

import csv
import warnings
from collections import Counter
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pfflint import Edit, Finding, Fix, PfflintError, Range, fix_path, read_ranges, rule
from tests.helpers import ANN, BED, FIXTURES, PSF, Folder, plain
from tests.strategies import callsets, with_faults


def count_ranges(table, prefix=""):
    """Count the ranges in a table of ranges or changes. The prefix `new_` takes those after a change."""
    sequences, starts, ends = (table[prefix + name] for name in ("sequence", "start", "end"))
    ranges = zip(table["organism"], sequences, starts, ends, strict=True)
    return Counter(
        (organism, sequence, start, end) for organism, sequence, start, end in ranges if end is not None
    )


def assert_law(path, copy, **options):
    """The input's ranges under their new names, less the old and plus the new, are the output's."""
    genome_options = {name: options[name] for name in ("genomes", "sample_sheet") if name in options}
    with warnings.catch_warnings(action="ignore"):
        changes = fix_path(path, copy, unsafe=True, **options).changes
        labels = zip(changes["action"], changes["sequence"], changes["new_sequence"], strict=True)
        names = {old: new for action, old, new in labels if action == "relabelled"}
        header, _, rows = path.read_text("utf-8").partition("\n")
        renamed = copy.with_name("renamed.pff")
        new_header = "\t".join(names.get(label, label) for label in header.split("\t"))
        renamed.write_text(f"{new_header}\n{rows}", "utf-8")
        before = read_ranges(renamed, **genome_options)
        after = read_ranges(copy, **genome_options)
    assert count_ranges(changes) <= count_ranges(before)
    assert count_ranges(before) - count_ranges(changes) + count_ranges(changes, "new_") == count_ranges(after)
    return changes


@rule("LAB001", "warning")
def odd_start(range: Range):
    """A plugin whose fixes move, trim and delete."""
    if range.usable and range.has_end and range.first % 7 in (1, 3, 5):
        if range.first % 7 == 5:
            edit = Edit(range.row.line.span(), None)
        else:
            edit = Edit(range.start_span, str(range.first + 1))
        yield Finding(range.span, "odd", fix=Fix("Change it", [edit]))


@given(callsets().flatmap(with_faults), st.sampled_from([[], [odd_start]]))
def test_the_law_holds(tmp_path_factory, text, rules):
    folder = Folder(tmp_path_factory.mktemp("law"))
    path = folder.write("a.pff", text)
    try:
        with warnings.catch_warnings(action="ignore"):
            read_ranges(path)
    except PfflintError:
        return  # The table of ranges does not have all of it.
    assert_law(Path(path), folder.path / "b.pff", rules=rules)


def test_the_law_holds_for_real_output(folder):
    data = FIXTURES / "tutorial"
    options = {"genomes": {"ref": data / "ref.fa.gz"}, "sample_sheet": data / "genomes.tsv"}
    changes = assert_law(
        data / "calls.psf", folder.path / "b.psf.gz", restore_from=data / "plain.psf.gz", **options
    )
    assert set(changes["action"]) == {"relabelled", "moved", "restored"}


def list_changes(folder, text, *flags):
    """Return the lines of the table of changes, without the file's name and with spaces for tabs."""
    folder.write("a.pff", text)
    run = folder.run("a.pff", "--diff", "--unsafe-fixes", "--format=changes", *flags)
    assert folder.read("a.pff") == text
    return [" ".join(line[1:]) for line in csv.reader(plain(run.out).splitlines()[1:], delimiter="\t")]


ROW = "c⇥1⇥10⇥MERASYN1⇥ref⇥.⇥.⇥.⇥c:1-10,10=⇥.\n"


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        (PSF + ROW, []),
        (PSF + ROW.replace("10=", "5=5="), ["2 . . edited . . . . . . cigar-form true"]),
        (
            PSF + ROW + ROW.replace("MERA", "CORE"),
            [f"3 CORESYN1 {name} removed c 0 10 . . . doubled-last-row true" for name in ("ref", "A")],
        ),
        (
            PSF.replace("A⇥B", "B⇥A") + ROW + ".⇥.⇥.⇥MERASYN2⇥A⇥c⇥21⇥30⇥c:21-30⇥c:41-50,4=6=\n",
            [
                "1 . A relabelled B . . A . . header-sample-order false",
                "1 . B relabelled A . . B . . header-sample-order false",
                "3 . . edited . . . . . . cigar-form true",
            ],
        ),
        (
            "#ANN⇥A⇥Ref\nSYN⇥c:x:5-9⇥c:x:1-5\n",
            [
                ". . . edited . . . . . . header-reference-order true",
                ". . . edited . . . . . . header-reference-name true",
                "1 . ref relabelled Ref . . ref . . header-reference-order,header-reference-name true",
            ],
        ),
        (
            BED + "c⇥1⇥10⇥MERASYN1⇥c:1-10,ref,4=6=⇥-\nc⇥10⇥19⇥MERASYN2⇥-⇥c:10-19,ref,10=\n",
            [
                "2 MERASYN1 ref trimmed c 0 10 c 0 9 end-one-too-far false",
                "2 MERASYN1 A trimmed c 0 10 c 0 9 end-one-too-far false",
                "2 . . edited . . . . . . cigar-form true",
            ],
        ),
        (ANN + "SYN⇥=c:x:1-9⇥.⇥.⇥\n", ["2 . ref added . . . '=c 0 9 column-count false"]),
    ],
    ids=["nothing", "an edit", "a deleted row", "names", "a moved column", "two fixes", "an unread row"],
)
def test_each_change_has_one_line_with_its_cause(folder, text, lines, any_blocks):
    assert list_changes(folder, text) == lines


def test_a_name_is_renamed(folder):
    cores = "c⇥1⇥10⇥CORESYN1⇥ref⇥.⇥.⇥.⇥d:1-10⇥c:1-10\n"
    lines = list_changes(folder, PSF + cores + ".⇥.⇥.⇥MERASYN1⇥A⇥c⇥21⇥30⇥c:21-30⇥c:21-30\n")
    assert lines == ["3 MERASYN1 A renamed c 20 30 d 20 30 representative-name false"]


def test_all_three_ways_to_fix_give_the_same_table_and_it_names_the_input(folder):
    folder.write("a.pff", PSF + ROW.replace("10=", "5=5="))
    for number, flag in enumerate(["--diff", "--fix-to=b.pff", "--fix"]):
        run = folder.run("a.pff", flag, f"--report=changes={number}.tsv")
        assert ("+++ a.pff" in run.out) == (flag == "--diff"), run.out
    [text] = {folder.read(f"{number}.tsv") for number in range(3)}
    assert text.splitlines()[1].startswith("a.pff⇥2⇥")


def test_without_a_fix_it_is_a_usage_error(folder):
    folder.write("a.pff", PSF + ROW)
    assert folder.run("--report=changes=c.tsv").status == 2
    assert not (folder.path / "c.tsv").exists()
