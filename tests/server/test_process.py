"""The server as a process, spoken to without a client library."""

import signal

import pytest

from tests.helpers import GOOD
from tests.server.session import serving

pytestmark = pytest.mark.thorough
SLOW_PLUGIN = """
    import time
    from pfflint import File, rule

    print("loaded")

    @rule("LAB001", "warning")
    def chatty(file: File):
        print("checking", flush=True)
        time.sleep(1)
"""


@pytest.fixture
def session(folder):
    with serving(folder, SLOW_PLUGIN) as session:
        yield session


def test_a_shutdown_is_exit_0_and_what_a_plugin_prints_stays_out_of_the_protocol(session):
    session.open("untitled:operons.fardes", "A,3:1,B\n")
    findings = session.receive()["params"]["diagnostics"]
    assert [finding["code"] for finding in findings] == ["arrangement-syntax"]
    status, errors = session.end()
    assert errors == "loaded\nchecking\n"
    assert status == 0


def test_sigterm_ends_it(session):
    session.process.send_signal(signal.SIGTERM)
    assert session.process.wait(60) == 143


def test_texts_that_are_superseded_are_not_checked(session):
    for number in range(8):
        session.open("untitled:a.pff", GOOD + "stray\n" * number)
    while len(session.receive()["params"]["diagnostics"]) < 7:
        pass
    _, errors = session.end()
    assert errors.count("checking") <= 3
