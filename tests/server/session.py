"""A client that sends each message when the test says so, without a client library."""

import json
import subprocess
from contextlib import contextmanager

from tests.helpers import COMMAND, plain


class Session:
    def __init__(self, process, capabilities):
        self.process = process
        self.send("initialize", {"capabilities": capabilities, "processId": None, "rootUri": None}, id=1)
        self.receive()

    def send(self, method, params=None, **fields):
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **fields}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
        self.process.stdin.flush()

    def receive(self):
        headers = dict(line.split(b": ") for line in iter(self.process.stdout.readline, b"\r\n"))
        return json.loads(self.process.stdout.read(int(headers[b"Content-Length"])))

    def answer(self, id):
        """Return the answer to the request with this ID, and skip all messages before it."""
        return next(message for message in iter(self.receive, None) if message.get("id") == id)

    def open(self, uri, text):
        document = {"uri": uri, "languageId": "pff", "version": 1, "text": plain(text)}
        self.send("textDocument/didOpen", {"textDocument": document})

    def end(self):
        """Shut the server down, and return its exit code and its standard error."""
        self.send("shutdown", id=2)
        self.receive()
        self.send("exit")
        return self.process.wait(60), self.process.stderr.read().decode()


@contextmanager
def serving(folder, plugin=None, **capabilities):
    """Give a session with a server that has this plugin, for a client with these capabilities."""
    flags = ["--plugin", folder.write("lab.py", plugin).name] if plugin else []
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([*COMMAND, "server", *flags], cwd=folder.path, **pipes) as process:
        try:
            yield Session(process, capabilities)
        finally:
            process.kill()
