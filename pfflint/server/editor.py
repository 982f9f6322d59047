"""Keep the texts that an editor has open, check them one at a time, and send it the findings."""

import asyncio
from collections.abc import Callable
from typing import TypeVar
from urllib.parse import unquote, urlsplit

from lsprotocol import types as lsp
from pygls.lsp.server import LanguageServer
from pygls.uris import to_fs_path

from pfflint.config.genomes import GenomeIndexes
from pfflint.server.document import Document
from pfflint.server.translator import Translator
from pfflint.version import VERSION
from pfflint.wording import printable

T = TypeVar("T")


class Server(LanguageServer):
    """Checks run in a thread, so the user may type on at every `await`."""

    def __init__(self, plugins: tuple[str, ...], indexes: GenomeIndexes) -> None:
        super().__init__("pfflint", VERSION, text_document_sync_kind=lsp.TextDocumentSyncKind.Full)
        self.texts: dict[str, str] = {}
        """The latest text of each open URI."""
        self.is_shut_down = False
        self._plugins = plugins
        self._indexes = indexes
        self._documents: dict[str, Document] = {}
        self._checking = asyncio.Lock()
        self._publishing = asyncio.Lock()

    async def check(self, uri: str) -> Document:
        """Check the latest text, unless its last check still holds.

        One check runs at a time. Those that wait for it then need only the latest text.
        """
        async with self._checking:
            text = self.texts.get(uri, "")
            document = self._documents.pop(uri, None)
            if not document or document.text != text or document.is_outdated():
                document = await asyncio.to_thread(
                    Document, _path_of(uri), text, self._plugins, self._indexes
                )
            if uri in self.texts:
                self._documents[uri] = document
            return document

    async def run_between_checks(self, work: Callable[[], T]) -> T:
        """Run work that reads genomes. No check may run meanwhile, since it could discard an index."""
        async with self._checking:
            return await asyncio.to_thread(work)

    def is_latest(self, uri: str, document: Document) -> bool:
        """Say whether a document still has the text that is in the editor."""
        return self.texts.get(uri) == document.text

    async def publish(self, uri: str) -> None:
        """Check a text anew and send its findings, unless it changes meanwhile.

        For a closed text, an empty list is sent, which clears the editor's findings.
        """
        text = self.texts.get(uri)
        self._documents.pop(uri, None)
        # Calls queue up here, so that each one that a later edit has overtaken ends without a check.
        async with self._publishing:
            # Each edit makes a new object, and has a call of its own even if its text is equal.
            if self.texts.get(uri) is not text:
                return
            document = await self.check(uri)
        if self.texts.get(uri, "") == document.text:
            diagnostics = Translator(self, uri, document).make_all_diagnostics() if uri in self.texts else []
            self.text_document_publish_diagnostics(lsp.PublishDiagnosticsParams(uri, diagnostics))

    def say(self, kind: lsp.MessageType, message: str) -> None:
        self.window_show_message(lsp.ShowMessageParams(kind, f"pfflint: {printable(message)}"))


def _path_of(uri: str) -> str:
    """Return the path to check a text under. One that is no file still has a name, which tells its kind."""
    return to_fs_path(uri) or unquote(urlsplit(uri).path).rpartition("/")[2] or "untitled"
