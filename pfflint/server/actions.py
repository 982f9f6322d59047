"""Offer an editor its code actions: single fixes, all safe fixes, and accepting a finding in the baseline."""

import os
from collections import defaultdict
from functools import partial

from lsprotocol import types as lsp

from pfflint.engine.diagnostics import Diagnostic
from pfflint.engine.result import FileResult
from pfflint.errors import PfflintError
from pfflint.server.document import Document
from pfflint.server.editor import Server
from pfflint.server.offers import Offer, make_offers, make_titles
from pfflint.server.translator import Translator
from pfflint.wording import printable

ACCEPT_COMMAND = "pfflint.accept"
QUICK_FIX = lsp.CodeActionKind.QuickFix
FIX_ALL = lsp.CodeActionKind.SourceFixAll
# Each is tried on the whole text before it is offered.
_MOST_QUICK_FIXES = 10


async def list_code_actions(ls: Server, params: lsp.CodeActionParams) -> list[lsp.CodeAction]:
    uri = params.text_document.uri
    context = params.context
    text_at_request = ls.texts.get(uri)
    document = await ls.check(uri)
    if document.text != text_at_request:
        # The user typed while the request waited, so its line numbers may now mean other rows.
        return []

    findings = []
    if _is_asked_for(QUICK_FIX, context):
        first_line = params.range.start.line + 1
        last_line = params.range.end.line + 1
        findings = [finding for finding in document.diagnostics if first_line <= finding.line <= last_line]
    offers = await _vet_offers(ls, uri, document, make_offers(findings))
    fixed = None
    if _should_fix_all(document, offers, context):
        fixed = await ls.run_between_checks(document.apply_safe_fixes)
    if not ls.is_latest(uri, document):
        # The user typed meanwhile, so every edit could hit the wrong row.
        return []

    translator = Translator(ls, uri, document)
    actions = _make_fix_actions(translator, offers)
    if fixed and fixed.text != document.text:
        edit = translator.make_replacement(fixed.text)
        actions.append(lsp.CodeAction("Apply all safe fixes", FIX_ALL, edit=edit))
    actions += _make_accept_actions(translator, uri, document, findings)
    if fixed and context.only:
        _say_why_unfixed(ls, document.result, fixed.result)
    return actions


async def accept_findings(ls: Server, uri: str, line: int, rule: str, fingerprint: str) -> None:
    """Carry out the command of an action that accepts a rule's findings in one line."""
    document = await ls.check(uri)
    try:
        path = await ls.run_between_checks(partial(document.accept, line, rule, fingerprint))
    except PfflintError as error:
        ls.say(lsp.MessageType.Error, str(error))
    else:
        ls.say(lsp.MessageType.Info, f"the finding is accepted. You can add a reason to its entry in {path}")
    await ls.publish(uri)


def _is_asked_for(kind: lsp.CodeActionKind, context: lsp.CodeActionContext) -> bool:
    """Say whether a request includes this kind. Kinds form a tree, so `source` includes `source.fixAll`."""
    if not context.only:
        return True
    parts = kind.value.split(".")
    branches = [".".join(parts[:depth]) for depth in range(len(parts) + 1)]
    return any(asked in branches for asked in context.only)


def _should_fix_all(document: Document, offers: list[Offer], context: lsp.CodeActionContext) -> bool:
    """Say whether to offer all safe fixes at once.

    That is done if the editor asks for it, or if the user opens the menu on one of several safe fixes.
    """
    if context.only:
        return _is_asked_for(FIX_ALL, context)
    # It is too costly for each move of the cursor.
    if context.trigger_kind == lsp.CodeActionTriggerKind.Automatic:
        return False
    if not any(offer.fix.safe for offer in offers):
        return False
    # With only one safe fix in the text, it would repeat that.
    safe_offers = [offer for offer in make_offers(document.diagnostics) if offer.fix.safe]
    return len(safe_offers) > 1


async def _vet_offers(server: Server, uri: str, document: Document, offers: list[Offer]) -> list[Offer]:
    """Try out the first ten offers, and keep the harmless ones. Those that make the same text become one."""
    offer_by_digest: dict[bytes, Offer] = {}
    for offer in offers[:_MOST_QUICK_FIXES]:
        if not server.is_latest(uri, document):
            break
        digest = await server.run_between_checks(partial(document.vet_fix, offer.findings[0]))
        if digest:
            joined = offer_by_digest.setdefault(digest, Offer(offer.fix, []))
            joined.findings += offer.findings
    return list(offer_by_digest.values())


def _make_fix_actions(translator: Translator, offers: list[Offer]) -> list[lsp.CodeAction]:
    return [
        lsp.CodeAction(
            title,
            QUICK_FIX,
            diagnostics=[translator.make_diagnostic(finding) for finding in offer.findings],
            is_preferred=offer.fix.safe,
            edit=translator.make_fix(offer),
        )
        for offer, title in zip(offers, make_titles(offers), strict=True)
    ]


def _make_accept_actions(
    translator: Translator, uri: str, document: Document, findings: list[Diagnostic]
) -> list[lsp.CodeAction]:
    """Offer to add findings to the baseline: one action for each line and rule."""
    if not document.baseline_path or not document.result.is_whole:
        return []
    groups = defaultdict[tuple[int, str], list[Diagnostic]](list)
    for finding in findings:
        groups[finding.line, finding.rule].append(finding)
    baseline = printable(os.path.basename(document.baseline_path))
    actions = []
    for (line, rule), group in list(groups.items())[:_MOST_QUICK_FIXES]:
        title = f"Accept {rule} in line {line}, and record it in {baseline}"
        command = lsp.Command(title, ACCEPT_COMMAND, arguments=[uri, line, rule, group[0].fingerprint])
        diagnostics = [translator.make_diagnostic(finding) for finding in group]
        actions.append(lsp.CodeAction(title, QUICK_FIX, diagnostics, command=command))
    return actions


def _say_why_unfixed(server: Server, checked: FileResult, fixed: FileResult) -> None:
    """Show what the fix had to say. What the check itself had to say is shown already."""
    for message in (*fixed.problems, *fixed.notes, *fixed.warnings):
        if message not in (*checked.problems, *checked.notes):
            server.say(lsp.MessageType.Warning, message)
