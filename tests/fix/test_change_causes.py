"""The table of changes blames each change on the fixes that made it, and on no other."""

from pfflint import Header, fix_path, rule
from tests.helpers import ANN, BED
from tests.replacing import replacing, rule_that_replaces

BED_ROW = "c⇥101⇥200⇥CORESYN1⇥c:301-400,ref⇥c:501-600,ref\n"


def changes_of(folder, text, *rules):
    """Fix the text with these rules alone. Return the organism, the action and the cause of each change."""
    changes = fix_path(
        folder.write("a.pff", text), folder.path / "b.pff", rules=rules, select=["LAB"]
    ).changes
    return list(zip(changes["organism"], changes["action"], changes["cause"], strict=True))


TRIMMING = rule_that_replaces({"200": "199"}, "trimming")


def test_an_edit_across_two_cells_is_the_only_cause_in_both(folder):
    across = rule_that_replaces({"400,ref⇥c:501": "399,ref⇥c:502"}, "across")
    changes = changes_of(folder, BED + BED_ROW, TRIMMING, across)
    assert changes[1:] == [("A", "trimmed", "across"), ("B", "trimmed", "across")]


def test_a_new_id_is_no_cause_of_what_happens_to_the_range_on_the_reference(folder):
    numbering = rule_that_replaces({"SYN1": "SYN2"}, "numbering")
    changes = changes_of(folder, BED + BED_ROW, TRIMMING, numbering)
    assert changes == [("ref", "trimmed", "trimming"), (None, "edited", "numbering")]


def test_a_range_that_is_written_behind_a_cigar_has_that_fix_for_its_cause(folder):
    adding = rule_that_replaces({"10M": "10=;c:x:41-50"}, "adding")
    changes = changes_of(folder, ANN + "DUP⇥c:x:1-10⇥c:x:21-30,10M⇥.\n", adding)
    assert changes == [("A", "added", "adding")]


@rule("LAB003", "warning")
def old_label(header: Header):
    """A sample has its old name."""
    if "B" in header.line.text:
        yield replacing(header.line, "B", "Z")


def test_a_range_that_is_relabelled_with_its_column_is_not_said_to_be_renamed(folder):
    prefix = rule_that_replaces({"B:c": "Z:c"}, "old_prefix")
    changes = changes_of(folder, ANN + "SYN⇥c:x:1-10⇥.⇥B:c:x:21-30\n", old_label, prefix)
    assert changes == [("Z", "relabelled", "old-label"), (None, "edited", "old-prefix")]
