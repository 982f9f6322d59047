"""Speak the Language Server Protocol through pygls, which passes the server to a parameter named `ls`."""

import asyncio
import os
import signal
import sys
from contextlib import closing

from lsprotocol import types as lsp

from pfflint.config.genomes import GenomeIndexes
from pfflint.engine.pool import on_termination
from pfflint.engine.registry import load_rules
from pfflint.server.actions import ACCEPT_COMMAND, FIX_ALL, QUICK_FIX, accept_findings, list_code_actions
from pfflint.server.editor import Server
from pfflint.server.hover import describe_position
from pfflint.server.translator import Translator
from pfflint.source.spans import Line

_TYPING_PAUSE_SECONDS = 0.15
# A process that a signal ends has this exit code, plus the signal's number.
_SIGNALLED = 128


def serve(plugins: tuple[str, ...]) -> int:
    """Serve one editor. Return the exit code, which the protocol wants to be 1 without a shutdown request."""
    with open(os.dup(sys.stdout.fileno()), "wb") as out, closing(GenomeIndexes()) as indexes:
        # Whatever a plugin prints goes to standard error, and not into the protocol's stream.
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())

        def stop(signal_number: int, _: object) -> None:
            # pygls would wait for its thread that reads standard input.
            indexes.close()
            os._exit(_SIGNALLED + signal_number)

        signal.signal(signal.SIGINT, stop)
        on_termination(stop)
        load_rules(plugins, ())
        server = Server(plugins, indexes)
        _register_handlers(server)
        server.start_io(sys.stdin.buffer, out)
    return 0 if server.is_shut_down else 1


def _register_handlers(server: Server) -> None:
    action_options = lsp.CodeActionOptions([QUICK_FIX, FIX_ALL])
    server.feature(lsp.SHUTDOWN)(_handle_shutdown)
    server.feature(lsp.TEXT_DOCUMENT_DID_OPEN)(_handle_open)
    server.feature(lsp.TEXT_DOCUMENT_DID_CHANGE)(_handle_change)
    server.feature(lsp.TEXT_DOCUMENT_DID_SAVE)(_handle_save)
    server.feature(lsp.TEXT_DOCUMENT_DID_CLOSE)(_handle_close)
    server.feature(lsp.TEXT_DOCUMENT_CODE_ACTION, action_options)(list_code_actions)
    server.command(ACCEPT_COMMAND)(accept_findings)
    server.feature(lsp.TEXT_DOCUMENT_HOVER)(_handle_hover)


def _handle_shutdown(ls: Server, params: None) -> None:
    ls.is_shut_down = True


async def _handle_open(ls: Server, params: lsp.DidOpenTextDocumentParams) -> None:
    ls.texts[params.text_document.uri] = params.text_document.text
    await ls.publish(params.text_document.uri)


async def _handle_change(ls: Server, params: lsp.DidChangeTextDocumentParams) -> None:
    """Check the new text once the user pauses."""
    uri = params.text_document.uri
    text = ls.workspace.get_text_document(uri).source
    ls.texts[uri] = text
    await asyncio.sleep(_TYPING_PAUSE_SECONDS)
    if ls.texts.get(uri) is text:
        await ls.publish(uri)


async def _handle_save(ls: Server, params: lsp.DidSaveTextDocumentParams) -> None:
    await ls.publish(params.text_document.uri)


async def _handle_close(ls: Server, params: lsp.DidCloseTextDocumentParams) -> None:
    ls.texts.pop(params.text_document.uri, None)
    await ls.publish(params.text_document.uri)


async def _handle_hover(ls: Server, params: lsp.HoverParams) -> lsp.Hover | None:
    uri = params.text_document.uri
    document = await ls.check(uri)
    if not document.result.file:
        return None
    line_number = params.position.line + 1
    line = Line(line_number, document.text_of_line(line_number))
    offset = Translator(ls, uri, document).find_offset(line.text, params.position.character)
    description = describe_position(document.result.file, line, offset)
    return lsp.Hover(lsp.MarkupContent(lsp.MarkupKind.PlainText, description)) if description else None
