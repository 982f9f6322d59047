"""The editor is offered no fix that `--fix` would hold back."""

import pytest

from tests.helpers import ANN, GOOD, GOOD_ROW
from tests.server.session import serving

URI = "untitled:a.pff"
PLUGIN = """
    from pfflint import Edit, Finding, Fix, Header, Row, rule

    def replacing(line, old, new):
        start = line.text.find(old)
        if start >= 0:
            edit = Edit(line.span(start, start + len(old)), new)
            yield Finding(line.span(), f"has {old}", fix=Fix(f"Write {new}", [edit]))

    @rule("LAB001", "warning")
    def other_cigar(row: Row):
        yield from replacing(row.line, "10=", "7=")
        yield from replacing(row.line, "10=", "9=1X")

    @rule("LAB002", "warning")
    def other_label(header: Header):
        yield from replacing(header.line, "B", "Z")
"""


def offered_fixes(folder, text, line):
    """Return the titles of the quick fixes in a line, which counts from 0."""
    cursor = {side: {"line": line, "character": 0} for side in ("start", "end")}
    context = {"diagnostics": [], "only": ["quickfix"]}
    with serving(folder, PLUGIN) as session:
        session.open(URI, text)
        params = {"textDocument": {"uri": URI}, "range": cursor, "context": context}
        session.send("textDocument/codeAction", params, id=10)
        return " ".join(action["title"] for action in session.answer(10)["result"])


def test_of_two_fixes_only_the_one_that_brings_no_error_is_offered(folder):
    titles = offered_fixes(folder, GOOD, line=1)
    assert "Write 9=1X" in titles
    assert "Write 7=" not in titles


@pytest.mark.parametrize(
    ("text", "is_offered"),
    [(GOOD, True), (GOOD + ANN.replace("B", "Z") + GOOD_ROW.replace("1:x", "2:x"), False)],
    ids=["one header", "two headers"],
)
def test_a_fix_is_offered_only_in_a_text_that_was_checked_to_its_end(folder, text, is_offered):
    assert ("Write Z" in offered_fixes(folder, text, line=0)) == is_offered
