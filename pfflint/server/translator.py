"""Put the findings and the edits of one text into the terms of the Language Server Protocol.

pfflint counts lines from 1, and columns in code points. An editor counts lines from 0, and columns in UTF-16
unless another encoding was agreed on.
"""

from bisect import bisect_left

from lsprotocol import types as lsp
from pygls.lsp.server import LanguageServer

from pfflint.engine.diagnostics import Diagnostic
from pfflint.model.findings import Edit
from pfflint.report.reporter import join_message_and_help, span_of
from pfflint.server.document import Document
from pfflint.server.offers import Offer
from pfflint.source.spans import Span
from pfflint.wording import printable

_SEVERITIES = {"error": lsp.DiagnosticSeverity.Error, "warning": lsp.DiagnosticSeverity.Warning}


class Translator:
    def __init__(self, server: LanguageServer, uri: str, document: Document) -> None:
        self._server = server
        self._uri = uri
        self._document = document

    def make_all_diagnostics(self) -> list[lsp.Diagnostic]:
        """Translate all findings. The problems and notes of the check stand at the start of the text."""
        result = self._document.result
        return [
            *(self._make_remark(problem, lsp.DiagnosticSeverity.Error) for problem in result.problems),
            *(self._make_remark(note, lsp.DiagnosticSeverity.Information) for note in result.notes),
            *(self.make_diagnostic(finding) for finding in self._document.diagnostics),
        ]

    def make_diagnostic(self, finding: Diagnostic) -> lsp.Diagnostic:
        diagnostic = lsp.Diagnostic(
            range=self._make_range(span_of(finding)),
            message=join_message_and_help(finding, "\n"),
            severity=_SEVERITIES[finding.severity],
            code=finding.rule,
            source="pfflint",
        )
        if related := finding.related:
            location = lsp.Location(self._uri, self._make_range(related.span))
            diagnostic.related_information = [lsp.DiagnosticRelatedInformation(location, related.message)]
        return diagnostic

    def make_fix(self, offer: Offer) -> lsp.WorkspaceEdit:
        """Translate a fix. One that has no edits of its own replaces the whole text."""
        if not offer.fix.has_edits:
            return self.make_replacement(self._document.apply_fix(offer.findings[0]))
        edits = [lsp.TextEdit(self._make_edited_range(edit), edit.text or "") for edit in offer.fix.edits]
        return self._make_workspace_edit(edits)

    def make_replacement(self, new_text: str) -> lsp.WorkspaceEdit:
        lines = self._document.lines
        end = lsp.Position(len(lines) - 1, self._count_units(lines[-1]))
        return self._make_workspace_edit([lsp.TextEdit(lsp.Range(lsp.Position(0, 0), end), new_text)])

    def find_offset(self, line_text: str, character: int) -> int:
        """Return the code point at which an editor's column lies."""
        offsets = range(len(line_text))
        return bisect_left(offsets, character, key=lambda offset: self._count_units(line_text[:offset]))

    def _make_remark(self, message: str, severity: lsp.DiagnosticSeverity) -> lsp.Diagnostic:
        return lsp.Diagnostic(self._make_range(Span(1, 0, 0)), printable(message), severity, source="pfflint")

    def _make_range(self, span: Span) -> lsp.Range:
        text = self._document.text_of_line(span.line)
        # The editor counts a byte-order mark, and pfflint does not.
        mark_length = 1 if span.line == 1 and text.startswith("\ufeff") else 0
        start = self._count_units(text[: mark_length + span.start])
        end = self._count_units(text[: mark_length + span.end])
        return lsp.Range(lsp.Position(span.line - 1, start), lsp.Position(span.line - 1, end))

    def _make_edited_range(self, edit: Edit) -> lsp.Range:
        if edit.text is not None:
            return self._make_range(edit.span)
        # The edit deletes its line, and the line end too if there is one.
        line = edit.span.line
        lines = self._document.lines
        if line == len(lines):
            return self._make_range(Span(line, 0, len(lines[-1])))
        return lsp.Range(lsp.Position(line - 1, 0), lsp.Position(line, 0))

    def _make_workspace_edit(self, edits: list[lsp.TextEdit]) -> lsp.WorkspaceEdit:
        """Wrap edits of the latest text. Its version lets an editor refuse them after further typing."""
        declared = self._server.client_capabilities.workspace
        knows_versions = declared and declared.workspace_edit and declared.workspace_edit.document_changes
        if not knows_versions:
            return lsp.WorkspaceEdit(changes={self._uri: edits})
        version = self._server.workspace.get_text_document(self._uri).version
        target = lsp.OptionalVersionedTextDocumentIdentifier(uri=self._uri, version=version)
        return lsp.WorkspaceEdit(document_changes=[lsp.TextDocumentEdit(target, edits)])

    def _count_units(self, text: str) -> int:
        """Return the length of a text as the editor counts it."""
        return len(text) if text.isascii() else self._server.workspace.position_codec.client_num_units(text)
