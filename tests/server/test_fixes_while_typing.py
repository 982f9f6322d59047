"""A quick fix never lands on another text than the one that it was made for."""

import os
from contextlib import contextmanager

import pytest

from tests.helpers import ANN, plain
from tests.server.session import serving

pytestmark = pytest.mark.thorough
GATE_PLUGIN = """
    from pathlib import Path
    from pfflint import File, rule

    @rule("LAB001", "error")
    def gate(file: File):
        if Path("gate").exists():
            Path("gate").read_bytes()
"""
URI = "untitled:a.pff"
FIRST = "SYN⇥1:x:1-10⇥1:x:1-10,10=⇥.\n"
SECOND = "SYN⇥1:x:21-30⇥1:x:21-30,10=⇥.\n"
# The fix deletes the third line, which after the typing is a row that must stay.
DOUBLED = ANN + FIRST + FIRST + SECOND
TYPED = ANN + FIRST + SECOND
THIRD_LINE = {"start": {"line": 2, "character": 0}, "end": {"line": 3, "character": 0}}
DELETION = [{"range": THIRD_LINE, "newText": ""}]
VERSIONED = {"workspaceEdit": {"documentChanges": True}}


@contextmanager
def editing(folder, text, **capabilities):
    with serving(folder, GATE_PLUGIN, **capabilities) as session:
        session.open(URI, text)
        session.receive()
        yield session


def retype(session, text, version=2):
    document = {"uri": URI, "version": version}
    session.send(
        "textDocument/didChange", {"textDocument": document, "contentChanges": [{"text": plain(text)}]}
    )


def ask(session, **context):
    cursor = dict.fromkeys(("start", "end"), THIRD_LINE["start"])
    params = {"textDocument": {"uri": URI}, "range": cursor, "context": {"diagnostics": [], **context}}
    session.send("textDocument/codeAction", params, id="fixes")


def offered(session):
    return [action["edit"] for action in session.answer("fixes")["result"]]


@contextmanager
def check_held(folder, session, start):
    """The check that `start` sets off waits in the plugin until the server has read all that was sent."""
    gate = folder.path / "gate"
    os.mkfifo(gate)
    start(session)
    with gate.open("wb"):
        gate.unlink()
        yield
        # An unknown request is refused at once, after the messages before it were handled.
        session.send("$/ping", {}, id="ping")
        session.answer("ping")


@pytest.mark.parametrize("workspace", [{}, {"workspaceEdit": {"documentChanges": False}}])
def test_an_editor_that_takes_no_versions_gets_plain_changes(folder, workspace):
    with editing(folder, DOUBLED, workspace=workspace) as session:
        ask(session)
        assert offered(session) == [{"changes": {URI: DELETION}}]


def test_an_edit_names_the_version_of_its_text(folder):
    def deletion_in(version):
        return [{"documentChanges": [{"textDocument": {"uri": URI, "version": version}, "edits": DELETION}]}]

    with editing(folder, DOUBLED, workspace=VERSIONED) as session:
        ask(session)
        assert offered(session) == deletion_in(1)
        retype(session, ANN + SECOND * 2, version=7)
        ask(session)
        assert offered(session) == deletion_in(7)


@pytest.mark.parametrize("workspace", [{}, VERSIONED])
def test_typing_while_a_fix_is_tried_drops_it(folder, workspace):
    with editing(folder, DOUBLED, workspace=workspace) as session:
        with check_held(folder, session, ask):
            retype(session, TYPED)
        assert offered(session) == []


def test_fixing_all_names_the_version_and_is_dropped_by_typing(folder):
    def ask_for_all(session):
        ask(session, only=["source.fixAll"])

    with editing(folder, ANN + FIRST.replace("10=", "5=5="), workspace=VERSIONED) as session:
        with check_held(folder, session, ask_for_all):
            retype(session, ANN + SECOND.replace("10=", "5=5="))
        assert offered(session) == []
        ask_for_all(session)
        (edit,) = offered(session)
        (change,) = edit["documentChanges"]
        assert change["textDocument"]["version"] == 2
        assert change["edits"][0]["newText"] == plain(ANN + SECOND)


def test_another_text_opened_under_the_same_name_and_version_gets_no_fix(folder):
    with editing(folder, DOUBLED, workspace=VERSIONED) as session:
        with check_held(folder, session, ask):
            session.send("textDocument/didClose", {"textDocument": {"uri": URI}})
            session.open(URI, TYPED)
        assert offered(session) == []


def test_a_request_that_waited_is_not_answered_for_a_later_text(folder):
    with editing(folder, TYPED) as session:
        with check_held(folder, session, lambda _: session.open("untitled:b.pff", TYPED)):
            ask(session)
            retype(session, DOUBLED)
        assert offered(session) == []
