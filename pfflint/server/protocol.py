"""Speak the Language Server Protocol through pygls."""

import asyncio
import os
import signal
import sys
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable
from contextlib import closing
from functools import partial
from typing import BinaryIO, TypeVar
from urllib.parse import unquote, urlsplit

from lsprotocol import types as lsp
from pygls.lsp.server import LanguageServer
from pygls.uris import to_fs_path

from pfflint.config.genomes import GenomeIndexes
from pfflint.engine.diagnostics import Diagnostic
from pfflint.engine.pool import on_termination
from pfflint.engine.registry import load_rules
from pfflint.engine.result import FileResult
from pfflint.errors import PfflintError
from pfflint.model.findings import Edit
from pfflint.report.reporter import join_message_and_help
from pfflint.server.document import Document
from pfflint.server.hover import describe
from pfflint.server.offers import Offer, offers_for, titles
from pfflint.source.spans import Line, Span
from pfflint.version import VERSION
from pfflint.wording import printable

T = TypeVar("T")

_TYPING_PAUSE_SECONDS = 0.15
# Each is tried on the whole text before it is offered.
_MOST_QUICK_FIXES = 10
_ACCEPT = "pfflint.accept"
_QUICK_FIX, _FIX_ALL = lsp.CodeActionKind.QuickFix, lsp.CodeActionKind.SourceFixAll
_SEVERITIES = {"error": lsp.DiagnosticSeverity.Error, "warning": lsp.DiagnosticSeverity.Warning}


class Server(LanguageServer):
    def __init__(self, plugins: tuple[str, ...], genomes: GenomeIndexes) -> None:
        super().__init__("pfflint", VERSION, text_document_sync_kind=lsp.TextDocumentSyncKind.Full)
        self._plugins = plugins
        self._genomes = genomes
        self.texts: dict[str, str] = {}
        self._checked: dict[str, Document] = {}
        self._checking, self._publishing = asyncio.Lock(), asyncio.Lock()
        self.is_shut_down = False

    async def document(self, uri: str) -> Document:
        """One check runs at a time. Those that wait for it then need only the latest text."""
        async with self._checking:
            text, document = self.texts.get(uri, ""), self._checked.pop(uri, None)
            if not document or document.text != text or document.is_outdated():
                document = await asyncio.to_thread(
                    Document, _path_of(uri), text, self._plugins, self._genomes
                )
            if uri in self.texts:
                self._checked[uri] = document
            return document

    async def in_turn(self, work: Callable[[], T]) -> T:
        """Work that reads genomes runs between checks, since a check may discard an index."""
        async with self._checking:
            return await asyncio.to_thread(work)

    async def publish(self, uri: str) -> None:
        text = self.texts.get(uri)
        self._checked.pop(uri, None)
        async with self._publishing:
            if self.texts.get(uri) is not text:
                return
            document = await self.document(uri)
        if self.texts.get(uri, "") == document.text:
            found = self.diagnostics(uri, document) if uri in self.texts else []
            self.text_document_publish_diagnostics(lsp.PublishDiagnosticsParams(uri, found))

    def say(self, kind: lsp.MessageType, message: str) -> None:
        self.window_show_message(lsp.ShowMessageParams(kind, f"pfflint: {printable(message)}"))

    def diagnostics(self, uri: str, document: Document) -> list[lsp.Diagnostic]:
        start, result = self.range(document, Span(1, 0, 0)), document.result
        said = {
            lsp.DiagnosticSeverity.Error: result.problems,
            lsp.DiagnosticSeverity.Information: result.notes,
        }
        about_file = [
            lsp.Diagnostic(start, printable(message), severity, source="pfflint")
            for severity, messages in said.items()
            for message in messages
        ]
        return about_file + [self.diagnostic(uri, document, each) for each in document.diagnostics]

    def diagnostic(self, uri: str, document: Document, each: Diagnostic) -> lsp.Diagnostic:
        place = self.range(document, Span(each.line, each.column - 1, each.end_column - 1))
        message = join_message_and_help(each, "\n")
        found = lsp.Diagnostic(place, message, _SEVERITIES[each.severity], each.rule, source="pfflint")
        if related := each.related:
            location = lsp.Location(uri, self.range(document, related.span))
            found.related_information = [lsp.DiagnosticRelatedInformation(location, related.message)]
        return found

    def range(self, document: Document, span: Span) -> lsp.Range:
        text, mark = document.line(span.line), document.mark_length(span.line)
        start, end = (self._units(text[: offset + mark]) for offset in (span.start, span.end))
        return lsp.Range(lsp.Position(span.line - 1, start), lsp.Position(span.line - 1, end))

    def offset(self, text: str, character: int) -> int:
        """The code point at which an editor's position lies."""
        return bisect_left(range(len(text)), character, key=lambda offset: self._units(text[:offset]))

    def _units(self, text: str) -> int:
        """The length as the editor counts it: in UTF-16, unless another encoding was agreed on."""
        return len(text) if text.isascii() else self.workspace.position_codec.client_num_units(text)

    def workspace_edit(self, uri: str, edits: list[lsp.TextEdit]) -> lsp.WorkspaceEdit:
        """Edits of the latest text. Its version lets an editor refuse them after further typing."""
        declared = self.client_capabilities.workspace
        if not (declared and declared.workspace_edit and declared.workspace_edit.document_changes):
            return lsp.WorkspaceEdit(changes={uri: edits})
        version = self.workspace.get_text_document(uri).version
        target = lsp.OptionalVersionedTextDocumentIdentifier(uri=uri, version=version)
        return lsp.WorkspaceEdit(document_changes=[lsp.TextDocumentEdit(target, edits)])

    def edits(self, document: Document, offer: Offer) -> list[lsp.TextEdit]:
        if not offer.fix.has_edits:
            return self.replacement(document, document.fixed_text(offer.findings[0]))
        return [lsp.TextEdit(self._edited_range(document, edit), edit.text or "") for edit in offer.fix.edits]

    def replacement(self, document: Document, text: str) -> list[lsp.TextEdit]:
        end = lsp.Position(len(document.lines) - 1, self._units(document.lines[-1]))
        return [lsp.TextEdit(lsp.Range(lsp.Position(0, 0), end), text)]

    def _edited_range(self, document: Document, edit: Edit) -> lsp.Range:
        line = edit.span.line
        if edit.text is not None:
            return self.range(document, edit.span)
        if line == len(document.lines):
            return self.range(document, Span(line, 0, len(document.lines[-1])))
        return lsp.Range(lsp.Position(line - 1, 0), lsp.Position(line, 0))


def _path_of(uri: str) -> str:
    """A text that is no file still has a name, whose suffix tells its kind."""
    return to_fs_path(uri) or unquote(urlsplit(uri).path).rpartition("/")[2] or "untitled"


def _shut_down(ls: Server, params: None) -> None:
    ls.is_shut_down = True


async def _opened(ls: Server, params: lsp.DidOpenTextDocumentParams) -> None:
    ls.texts[params.text_document.uri] = params.text_document.text
    await ls.publish(params.text_document.uri)


async def _changed(ls: Server, params: lsp.DidChangeTextDocumentParams) -> None:
    uri = params.text_document.uri
    text = ls.texts[uri] = ls.workspace.get_text_document(uri).source
    await asyncio.sleep(_TYPING_PAUSE_SECONDS)
    if ls.texts.get(uri) is text:
        await ls.publish(uri)


async def _saved(ls: Server, params: lsp.DidSaveTextDocumentParams) -> None:
    await ls.publish(params.text_document.uri)


async def _closed(ls: Server, params: lsp.DidCloseTextDocumentParams) -> None:
    ls.texts.pop(params.text_document.uri, None)
    await ls.publish(params.text_document.uri)


async def _code_actions(ls: Server, params: lsp.CodeActionParams) -> list[lsp.CodeAction]:
    uri, context = params.text_document.uri, params.context
    asked_about = ls.texts.get(uri)
    document = await ls.document(uri)
    if document.text != asked_about:
        # The user typed while the request waited, so its line numbers may now mean other rows.
        return []
    lines = range(params.range.start.line + 1, params.range.end.line + 2)
    here = offers_for(each for each in document.diagnostics if each.line in lines)
    offers = await _vetted(ls, uri, document, here) if _is_asked_for(_QUICK_FIX, context) else []
    wants_all = _is_asked_for(_FIX_ALL, context) if context.only else _suits_menu(document, offers, context)
    text, result = await ls.in_turn(document.fixed) if wants_all else (document.text, None)
    if ls.texts.get(uri) != document.text:
        # The user typed meanwhile, so every edit could hit the wrong row.
        return []
    actions = []
    for offer, title in zip(offers, titles(offers), strict=True):
        action = lsp.CodeAction(title, _QUICK_FIX, is_preferred=offer.fix.safe)
        action.diagnostics = [ls.diagnostic(uri, document, each) for each in offer.findings]
        action.edit = ls.workspace_edit(uri, ls.edits(document, offer))
        actions.append(action)
    if text != document.text:
        edit = ls.workspace_edit(uri, ls.replacement(document, text))
        actions.append(lsp.CodeAction("Apply all safe fixes", _FIX_ALL, edit=edit))
    if _is_asked_for(_QUICK_FIX, context):
        actions += _accepting_actions(ls, uri, document, lines)
    if result and context.only:
        _say_why_unfixed(ls, document.result, result)
    return actions


def _accepting_actions(ls: Server, uri: str, document: Document, lines: range) -> list[lsp.CodeAction]:
    """Offer to add findings to the baseline: one action for each line and rule."""
    if not document.baseline_path or not document.result.is_whole:
        return []
    groups = defaultdict[tuple[int, str], list[Diagnostic]](list)
    for finding in document.diagnostics:
        if finding.line in lines:
            groups[finding.line, finding.rule].append(finding)
    baseline = printable(os.path.basename(document.baseline_path))
    actions = []
    for (line, rule), findings in list(groups.items())[:_MOST_QUICK_FIXES]:
        title = f"Accept {rule} in line {line}, and record it in {baseline}"
        command = lsp.Command(title, _ACCEPT, arguments=[uri, line, rule, findings[0].fingerprint])
        diagnostics = [ls.diagnostic(uri, document, finding) for finding in findings]
        actions.append(lsp.CodeAction(title, _QUICK_FIX, diagnostics, command=command))
    return actions


async def _accept(ls: Server, uri: str, line: int, rule: str, fingerprint: str) -> None:
    document = await ls.document(uri)
    try:
        path = await ls.in_turn(partial(document.accept, line, rule, fingerprint))
    except PfflintError as error:
        ls.say(lsp.MessageType.Error, str(error))
    else:
        ls.say(lsp.MessageType.Info, f"the finding is accepted. You can write the reason into {path}")
    await ls.publish(uri)


def _is_asked_for(kind: lsp.CodeActionKind, context: lsp.CodeActionContext) -> bool:
    """Kinds form a tree, so that `source` asks for `source.fixAll` too."""
    parts = kind.value.split(".")
    branches = [".".join(parts[:depth]) for depth in range(len(parts) + 1)]
    return not context.only or any(each in branches for each in context.only)


def _suits_menu(document: Document, offers: list[Offer], context: lsp.CodeActionContext) -> bool:
    """Fixing all is too costly for each move of the cursor, and with one safe fix it would repeat that."""
    return (
        context.trigger_kind != lsp.CodeActionTriggerKind.Automatic
        and any(each.fix.safe for each in offers)
        and sum(each.fix.safe for each in offers_for(document.diagnostics)) > 1
    )


async def _vetted(ls: Server, uri: str, document: Document, offers: list[Offer]) -> list[Offer]:
    """The harmless ones. Those that make the same text become one."""
    by_result: dict[bytes, Offer] = {}
    for offer in offers[:_MOST_QUICK_FIXES]:
        if ls.texts.get(uri) != document.text:
            break
        if result := await ls.in_turn(partial(document.vetted, offer.findings[0])):
            by_result.setdefault(result, Offer(offer.fix, [])).findings += offer.findings
    return list(by_result.values())


def _say_why_unfixed(ls: Server, checked: FileResult, fixed: FileResult) -> None:
    """What the check itself had to say is shown already."""
    for message in (*fixed.problems, *fixed.notes, *fixed.warnings):
        if message not in (*checked.problems, *checked.notes):
            ls.say(lsp.MessageType.Warning, message)


async def _hover(ls: Server, params: lsp.HoverParams) -> lsp.Hover | None:
    document = await ls.document(params.text_document.uri)
    line = Line(params.position.line + 1, document.line(params.position.line + 1))
    file = document.result.file
    words = file and describe(file, line, ls.offset(line.text, params.position.character))
    return lsp.Hover(lsp.MarkupContent(lsp.MarkupKind.PlainText, words)) if words else None


def serve(plugins: tuple[str, ...]) -> int:
    """The exit code, which the protocol wants to be 1 unless the editor asked for a shutdown."""
    # Whatever a plugin prints goes to standard error, and not into the protocol's stream.
    with open(os.dup(sys.stdout.fileno()), "wb") as out, closing(GenomeIndexes()) as genomes:
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())

        def stop(signal_number: int, _: object) -> None:
            # pygls would wait for its thread that reads standard input.
            genomes.close()
            os._exit(128 + signal_number)

        signal.signal(signal.SIGINT, stop)
        on_termination(stop)
        load_rules(plugins, ())
        _run(server := Server(plugins, genomes), out)
    return 0 if server.is_shut_down else 1


def _run(server: Server, out: BinaryIO) -> None:
    server.feature(lsp.SHUTDOWN)(_shut_down)
    server.feature(lsp.TEXT_DOCUMENT_DID_OPEN)(_opened)
    server.feature(lsp.TEXT_DOCUMENT_DID_CHANGE)(_changed)
    server.feature(lsp.TEXT_DOCUMENT_DID_SAVE)(_saved)
    server.feature(lsp.TEXT_DOCUMENT_DID_CLOSE)(_closed)
    server.feature(lsp.TEXT_DOCUMENT_CODE_ACTION, lsp.CodeActionOptions([_QUICK_FIX, _FIX_ALL]))(
        _code_actions
    )
    server.command(_ACCEPT)(_accept)
    server.feature(lsp.TEXT_DOCUMENT_HOVER)(_hover)
    server.start_io(sys.stdin.buffer, out)
