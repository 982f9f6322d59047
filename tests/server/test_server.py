"""The language server, spoken to through a client library: findings, hovers and fixes."""

import os
import re
import sys
from pathlib import Path

import pytest
import pytest_lsp
from lsprotocol import types as lsp

from tests.helpers import ANN, COMMAND, FIXTURES, GOOD, ROOT, WITH_ERROR, Folder, many_rows, plain
from tests.populations import Population

ROW = "SYN⇥🧬:x:1-12⇥🧬:x:1-10,5=5=2D⇥.\n"
TWO_FIXES = ANN + "SYN⇥1:x:1-10⇥1:x:1-10,5=5=⇥1:x:1-10,5=5=\n"
SERVER = pytest_lsp.ClientServerConfig(server_command=[*COMMAND, "server"])


@pytest_lsp.fixture(config=SERVER, scope="module")
async def client(lsp_client: pytest_lsp.LanguageClient):
    await lsp_client.initialize_session(lsp.InitializeParams(lsp.ClientCapabilities()))
    yield
    await lsp_client.shutdown_session()


async def receive_findings(client, uri):
    await client.wait_for_notification(lsp.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
    return list(client.diagnostics[uri])


async def open_text(client, folder, text):
    """Open the text as `a.pff`, and return its URI and its findings."""
    uri = (folder.path / "a.pff").as_uri()
    client.text_document_did_open(
        lsp.DidOpenTextDocumentParams(lsp.TextDocumentItem(uri, "pff", 1, plain(text)))
    )
    return uri, await receive_findings(client, uri)


async def quick_fix(client, uri, diagnostic):
    context = lsp.CodeActionContext([diagnostic])
    (action,) = await client.text_document_code_action_async(
        lsp.CodeActionParams(lsp.TextDocumentIdentifier(uri), diagnostic.range, context)
    )
    (edit,) = action.edit.changes[uri]
    return edit


async def test_findings_follow_the_typing(client, folder):
    uri, (finding,) = await open_text(client, folder, WITH_ERROR)
    assert finding.code == "cigar-query-length"
    assert finding.severity == lsp.DiagnosticSeverity.Error
    change = lsp.TextDocumentContentChangeWholeDocument(plain(GOOD))
    client.text_document_did_change(
        lsp.DidChangeTextDocumentParams(lsp.VersionedTextDocumentIdentifier(2, uri), [change])
    )
    assert await receive_findings(client, uri) == []


async def test_positions_count_utf16_units(client, folder):
    uri, (finding,) = await open_text(client, folder, ANN + ROW)
    edit = await quick_fix(client, uri, finding)
    assert str(finding.range) == "1:26-1:28"
    assert str(edit.range) == "1:24-1:30"
    assert edit.new_text == "10=2D"


async def test_a_fix_of_the_whole_file_is_one_edit(client, folder):
    uri, (finding,) = await open_text(client, folder, "#ANN⇥A⇥B⇥ref\nSYN⇥1:x:1-10,10=⇥.⇥1:x:1-10\n")
    edit = await quick_fix(client, uri, finding)
    assert str(edit.range) == "0:0-2:0"
    assert edit.new_text == plain(GOOD)


async def test_a_hover_names_the_organism_and_the_lengths(client, folder):
    uri, _ = await open_text(client, folder, ANN + ROW)
    hover = await client.text_document_hover_async(
        lsp.HoverParams(lsp.TextDocumentIdentifier(uri), lsp.Position(1, 29))
    )
    assert hover.contents.value.splitlines() == [
        "Sample: A",
        "Range: 🧬:1-10 of A, 10 bases (1-closed)",
        "CIGAR: covers 10 bases of this range, and 12 bases of its target (ref)",
    ]


async def test_a_mistake_in_the_configuration_is_shown(client, folder):
    folder.write("pfflint.toml", "selct = []")
    _, (finding, _) = await open_text(client, folder, GOOD)
    assert "Did you mean 'select'?" in finding.message


def test_without_the_extra_it_says_how_to_install_it(folder):
    script = "import sys, pfflint.cli; sys.modules['pygls'] = None; pfflint.cli.main()"
    run = folder.run("server", command=[sys.executable, "-c", script])
    assert run.status == 2
    commands = re.findall(r"`(.* install .*)`", (ROOT / "docs/editors.md").read_text("utf-8"))
    assert [command.split()[0] for command in commands if command in run.err] == ["pip", "pipx", "uv"]


def configure_genomes(folder, settings=""):
    people = Population(folder)
    entries = "".join(f'{name} = "{path.name}"\n' for name, path in people.genomes().items())
    folder.write("pfflint.toml", f"{settings}\n[genomes]\n{entries}")
    return people


def places(diagnostics):
    return sorted(
        (finding.range.start.line + 1, finding.range.start.character + 1, finding.code)
        for finding in diagnostics
    )


async def save(client, uri):
    client.text_document_did_save(lsp.DidSaveTextDocumentParams(lsp.TextDocumentIdentifier(uri)))
    return await receive_findings(client, uri)


async def ask_for_actions(client, uri, line, **context):
    cursor = lsp.Range(lsp.Position(line, 0), lsp.Position(line, 0))
    asked = lsp.CodeActionParams(
        lsp.TextDocumentIdentifier(uri), cursor, lsp.CodeActionContext([], **context)
    )
    return await client.text_document_code_action_async(asked)


async def test_the_findings_are_those_of_the_command_line_with_genomes_and_a_baseline(client, folder):
    people = configure_genomes(folder, 'baseline = "known.json"')
    for text in people.callset("ABCD", "DCBA"), people.callset("DCBA", "ABCD"):
        folder.write("a.pff", text)
        folder.write("known.json", '{"version": 1, "files": {}}')
        uri, findings = await open_text(client, folder, text)
        assert places(findings) == folder.check("a.pff").places != []
        assert folder.run("a.pff", "--write-baseline", "known.json").status == 0
        assert await save(client, uri) == []


async def test_a_genome_that_changes_is_read_again(client, folder):
    text = configure_genomes(folder).callset("ABCD")
    folder.write("a.pff", text)
    uri, findings = await open_text(client, folder, text)
    assert findings == []
    genome = folder.path / "A.fa"
    old_stat = genome.stat()
    genome.write_text(genome.read_text().replace(">c", ">d"))
    os.utime(genome, ns=(old_stat.st_atime_ns, old_stat.st_mtime_ns))
    assert places(await save(client, uri)) == folder.check("a.pff").places != []


@pytest.mark.parametrize("harm", [Path.unlink, lambda path: path.write_text("?")], ids=["missing", "damaged"])
async def test_a_genome_that_cannot_be_read_is_named_and_fixes_return_with_it(client, folder, harm):
    people = configure_genomes(folder)
    harm(folder.path / "A.fa")
    uri, (error, note) = await open_text(client, folder, people.callset("ABCD", "DCBA"))
    assert error.severity == lsp.DiagnosticSeverity.Error
    assert re.search(r"cannot read the genome \S*A\.fa", error.message)
    assert "no fixes" in note.message
    assert not await ask_for_actions(client, uri, 0)
    people.genomes()
    assert len(await ask_for_actions(client, uri, 0)) == 1


async def test_findings_beyond_the_limit_are_counted(client, folder):
    _, (note, *findings) = await open_text(client, folder, ANN + many_rows(203, "5=5="))
    assert note.message == "this list leaves out 3 findings; to see all, run pfflint with --max-per-rule 0"
    assert len(findings) == 200


async def test_a_fix_that_the_configured_genomes_refute_is_not_offered(client, folder):
    people = configure_genomes(folder)
    for held, count in ("DCBA", 0), ("ABCD", 1):
        uri, _ = await open_text(client, folder, people.callset(held, "DCBA"))
        assert len(await ask_for_actions(client, uri, 0)) == count


async def test_findings_that_share_a_fix_offer_it_once(client, folder):
    text = (FIXTURES / "invalid/hpylori-msyd-0.30-doubled-row.psf").read_text()
    uri, _ = await open_text(client, folder, text)
    (action,) = await ask_for_actions(client, uri, 7)
    assert [finding.code for finding in action.diagnostics] == ["duplicate-row", "annotation-degree"]


async def test_fixes_of_one_name_say_where_they_apply(client, folder):
    uri, _ = await open_text(client, folder, TWO_FIXES)
    assert [action.title for action in await ask_for_actions(client, uri, 1, only=["quickfix"])] == [
        "Merge the operations (A, line 2:25)",
        "Merge the operations (B, line 2:39)",
    ]


@pytest.mark.parametrize(
    ("line", "context", "kinds"),
    [
        (1, {}, ["quickfix", "quickfix", "source.fixAll"]),
        (0, {}, []),
        (1, {"trigger_kind": lsp.CodeActionTriggerKind.Automatic}, ["quickfix", "quickfix"]),
        (
            1,
            {"only": ["source.fixAll"], "trigger_kind": lsp.CodeActionTriggerKind.Automatic},
            ["source.fixAll"],
        ),
        (0, {"only": ["source"]}, ["source.fixAll"]),
        (1, {"only": ["refactor", "source.fix", "source.fixAll.ruff"]}, []),
    ],
)
async def test_only_the_kinds_that_are_asked_for_are_offered(client, folder, line, context, kinds):
    uri, _ = await open_text(client, folder, TWO_FIXES)
    assert [action.kind for action in await ask_for_actions(client, uri, line, **context)] == kinds


async def test_fixing_all_makes_the_text_that_fix_makes(client, folder):
    text = "#ANN⇥ref⇥B⇥A\r\n" + many_rows(203, "5=5=").replace("\n", "\r\n") + "SYN⇥🧬:x:9-1⇥.⇥.\r\n"
    folder.write("a.pff", text)
    uri, _ = await open_text(client, folder, text)
    (action,) = await ask_for_actions(client, uri, 0, only=["source.fixAll"])
    (edit,) = action.edit.changes[uri]
    folder.run("--fix", "a.pff")
    assert str(edit.range) == "0:0-205:0"
    assert edit.new_text == plain(folder.read("a.pff"))
    assert "5=5=" not in edit.new_text
    await open_text(client, folder, edit.new_text)
    assert not await ask_for_actions(client, uri, 0, only=["source.fixAll"])


async def test_a_file_in_an_excluded_folder_gets_nothing(client, folder):
    folder.write("pfflint.toml", 'exclude = ["scratch/"]')
    inner = Folder(folder.path / "scratch")
    inner.write("a.pff", TWO_FIXES)
    uri, findings = await open_text(client, inner, TWO_FIXES)
    assert places(findings) == folder.check("scratch/a.pff").places == []
    assert not await ask_for_actions(client, uri, 1, only=["source.fixAll"])
