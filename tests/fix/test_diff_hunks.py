"""`--diff` numbers its hunks as any other diff does, so that `patch` need not guess where they belong."""

from difflib import unified_diff

import pytest

from tests.helpers import ANN, plain


def rows(first, count, cigar="10="):
    spans = (f"Chré:x:{number}1-{number + 1}0" for number in range(first, first + count))
    return "".join(f"SYN⇥{span}⇥{span},{cigar}⇥.\n" for span in spans)


@pytest.mark.parametrize("rows_between", [5, 7, 12])
def test_the_hunks_of_a_deleted_line_and_of_two_edits_are_those_of_difflib(folder, rows_between):
    def text(second_header, cigar):
        top = ANN + rows(1, 5) + second_header + rows(10, rows_between)
        return plain(top + rows(30, 1, cigar) + rows(40, rows_between) + rows(60, 1, cigar) + rows(70, 5))

    before = text(ANN, "5=5=")
    after = text("", "10=")
    folder.write("a.pff", before)
    due = unified_diff(before.splitlines(keepends=True), after.splitlines(keepends=True), "a.pff", "a.pff")
    assert folder.run("a.pff", "--diff").out == "".join(due)
