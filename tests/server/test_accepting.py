"""Accept a finding from the editor. The client is our own, since pygls takes such an action for a command."""

import pytest

from tests.helpers import WITH_ERROR
from tests.server.session import serving

EMPTY_BASELINE = '{"version": 1, "files": {}}'
SECOND_LINE = {"start": {"line": 1, "character": 0}, "end": {"line": 1, "character": 0}}


@pytest.fixture
def session(folder):
    folder.write("a.pff", WITH_ERROR)
    folder.write("known.json", EMPTY_BASELINE)
    with serving(folder) as session:
        yield session


def actions_for(session, folder):
    uri = (folder.path / "a.pff").as_uri()
    session.open(uri, WITH_ERROR)
    params = {"textDocument": {"uri": uri}, "range": SECOND_LINE, "context": {"diagnostics": []}}
    session.send("textDocument/codeAction", params, id=10)
    return session.answer(10)["result"]


def execute(session, action):
    """Return what the server shows, and the findings that it then publishes."""
    command = {name: action["command"][name] for name in ("command", "arguments")}
    session.send("workspace/executeCommand", command, id=11)
    params_by_method = {}
    message = session.receive()
    while message.get("id") != 11:
        params_by_method[message["method"]] = message["params"]
        message = session.receive()
    shown = params_by_method["window/showMessage"]
    published = params_by_method["textDocument/publishDiagnostics"]
    return shown["message"], published["diagnostics"]


def test_without_a_baseline_there_is_no_such_action(session, folder):
    assert actions_for(session, folder) == []


def test_the_action_records_the_finding_and_takes_it_off_the_list(session, folder):
    folder.write("pfflint.toml", 'baseline = "known.json"')
    (action,) = actions_for(session, folder)
    assert action["title"] == "Accept cigar-query-length in line 2, and record it in known.json"
    message, findings = execute(session, action)
    assert "the finding is accepted" in message
    assert findings == []
    assert folder.run().status == 0


def test_a_line_that_has_changed_since_the_offer_is_not_accepted(session, folder):
    folder.write("pfflint.toml", 'baseline = "known.json"')
    (action,) = actions_for(session, folder)
    session.open((folder.path / "a.pff").as_uri(), WITH_ERROR.replace("1-9", "1-8"))
    message, _ = execute(session, action)
    assert "nothing was accepted" in message
    assert folder.read("known.json") == EMPTY_BASELINE
