"""The server as a process, spoken to without a client library."""

import json
import signal
import subprocess

import pytest

from tests.helpers import COMMAND, GOOD, plain

SLOW_PLUGIN = """
    import time
    from pfflint import File, rule

    print("loaded")

    @rule("LAB001", "warning")
    def chatty(file: File):
        print("checking", flush=True)
        time.sleep(1)
"""


class Session:
    def __init__(self, process):
        self.process = process
        self.send("initialize", {"capabilities": {}, "processId": None, "rootUri": None}, id=1)
        self.receive()

    def send(self, method, params=None, **more):
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
        self.process.stdin.flush()

    def receive(self):
        headers = dict(line.split(b": ") for line in iter(self.process.stdout.readline, b"\r\n"))
        return json.loads(self.process.stdout.read(int(headers[b"Content-Length"])))

    def open(self, uri, text):
        document = {"uri": uri, "languageId": "pff", "version": 1, "text": plain(text)}
        self.send("textDocument/didOpen", {"textDocument": document})

    def end(self):
        self.send("shutdown", id=2)
        self.receive()
        self.send("exit")
        return self.process.wait(60), self.process.stderr.read().decode()


@pytest.fixture
def session(folder):
    folder.write("lab.py", SLOW_PLUGIN)
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([*COMMAND, "server", "--plugin", "lab.py"], cwd=folder.path, **pipes) as process:
        yield Session(process)
        process.kill()


def test_a_shutdown_is_exit_0_and_what_a_plugin_prints_stays_out_of_the_protocol(session):
    session.open("untitled:operons.fardes", "A,3:1,B\n")
    assert [each["code"] for each in session.receive()["params"]["diagnostics"]] == ["arrangement-syntax"]
    assert session.end() == (0, "loaded\nchecking\n")


def test_sigterm_ends_it(session):
    session.process.send_signal(signal.SIGTERM)
    assert session.process.wait(60) == 143


def test_texts_that_are_superseded_are_not_checked(session):
    for number in range(8):
        session.open("untitled:a.pff", GOOD + "stray\n" * number)
    while len(session.receive()["params"]["diagnostics"]) < 7:
        pass
    assert session.end()[1].count("checking") <= 3
