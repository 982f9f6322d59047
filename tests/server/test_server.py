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


async def published(client, uri):
    await client.wait_for_notification(lsp.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
    return list(client.diagnostics[uri])


async def opened(client, folder, text):
    uri = (folder.path / "a.pff").as_uri()
    client.text_document_did_open(
        lsp.DidOpenTextDocumentParams(lsp.TextDocumentItem(uri, "pff", 1, plain(text)))
    )
    return uri, await published(client, uri)


async def quick_fix(client, uri, diagnostic):
    context = lsp.CodeActionContext([diagnostic])
    (action,) = await client.text_document_code_action_async(
        lsp.CodeActionParams(lsp.TextDocumentIdentifier(uri), diagnostic.range, context)
    )
    (edit,) = action.edit.changes[uri]
    return edit


async def test_findings_follow_the_typing(client, folder):
    uri, (found,) = await opened(client, folder, WITH_ERROR)
    assert (found.code, found.severity) == ("cigar-query-length", lsp.DiagnosticSeverity.Error)
    change = lsp.TextDocumentContentChangeWholeDocument(plain(GOOD))
    client.text_document_did_change(
        lsp.DidChangeTextDocumentParams(lsp.VersionedTextDocumentIdentifier(2, uri), [change])
    )
    assert await published(client, uri) == []


async def test_positions_count_utf16_units(client, folder):
    uri, (found,) = await opened(client, folder, ANN + ROW)
    edit = await quick_fix(client, uri, found)
    assert (str(found.range), str(edit.range), edit.new_text) == ("1:26-1:28", "1:24-1:30", "10=2D")


async def test_a_fix_of_the_whole_file_is_one_edit(client, folder):
    uri, (found,) = await opened(client, folder, "#ANN⇥A⇥B⇥ref\nSYN⇥1:x:1-10,10=⇥.⇥1:x:1-10\n")
    edit = await quick_fix(client, uri, found)
    assert (str(edit.range), edit.new_text) == ("0:0-2:0", plain(GOOD))


async def test_a_hover_names_the_organism_and_the_lengths(client, folder):
    uri, _ = await opened(client, folder, ANN + ROW)
    hover = await client.text_document_hover_async(
        lsp.HoverParams(lsp.TextDocumentIdentifier(uri), lsp.Position(1, 29))
    )
    assert hover.contents.value.splitlines() == [
        "Sample: A",
        "Range: 🧬:1-10 of A, 10 bases (1-closed)",
        "CIGAR: 10 bases of the query, 12 bases of the target (ref)",
    ]


async def test_a_mistake_in_the_configuration_is_shown(client, folder):
    folder.write("pfflint.toml", "selct = []")
    _, (found, _) = await opened(client, folder, GOOD)
    assert "Did you mean 'select'?" in found.message


def test_without_the_extra_it_says_how_to_install_it(folder):
    script = "import sys, pfflint.cli; sys.modules['pygls'] = None; pfflint.cli.main()"
    run = folder.run("server", command=[sys.executable, "-c", script])
    assert run.status == 2
    commands = re.findall(r"`(.* install .*)`", (ROOT / "docs/editors.md").read_text("utf-8"))
    assert [each.split()[0] for each in commands if each in run.err] == ["pip", "pipx", "uv"]


def with_genomes(folder, settings=""):
    people = Population(folder)
    entries = "".join(f'{name} = "{path.name}"\n' for name, path in people.genomes().items())
    folder.write("pfflint.toml", f"{settings}\n[genomes]\n{entries}")
    return people


def places(diagnostics):
    return sorted(
        (each.range.start.line + 1, each.range.start.character + 1, each.code) for each in diagnostics
    )


async def saved(client, uri):
    client.text_document_did_save(lsp.DidSaveTextDocumentParams(lsp.TextDocumentIdentifier(uri)))
    return await published(client, uri)


async def actions(client, uri, line, **context):
    cursor = lsp.Range(lsp.Position(line, 0), lsp.Position(line, 0))
    asked = lsp.CodeActionParams(
        lsp.TextDocumentIdentifier(uri), cursor, lsp.CodeActionContext([], **context)
    )
    return await client.text_document_code_action_async(asked)


async def test_the_findings_are_those_of_the_command_line_with_genomes_and_a_baseline(client, folder):
    people = with_genomes(folder, 'baseline = "known.json"')
    for text in people.callset("ABCD", "DCBA"), people.callset("DCBA", "ABCD"):
        folder.write("a.pff", text)
        folder.write("known.json", '{"version": 1, "files": {}}')
        uri, found = await opened(client, folder, text)
        assert places(found) == folder.check("a.pff").places != []
        assert folder.run("a.pff", "--write-baseline", "known.json").status == 0
        assert await saved(client, uri) == []


async def test_a_genome_that_changes_is_read_again(client, folder):
    text = with_genomes(folder).callset("ABCD")
    folder.write("a.pff", text)
    uri, found = await opened(client, folder, text)
    assert found == []
    genome, was = folder.path / "A.fa", (folder.path / "A.fa").stat()
    genome.write_text(genome.read_text().replace(">c", ">d"))
    os.utime(genome, ns=(was.st_atime_ns, was.st_mtime_ns))
    assert places(await saved(client, uri)) == folder.check("a.pff").places != []


@pytest.mark.parametrize("harm", [Path.unlink, lambda path: path.write_text("?")], ids=["missing", "damaged"])
async def test_a_genome_that_cannot_be_read_is_named_and_fixes_return_with_it(client, folder, harm):
    people = with_genomes(folder)
    harm(folder.path / "A.fa")
    uri, (error, note) = await opened(client, folder, people.callset("ABCD", "DCBA"))
    assert error.severity == lsp.DiagnosticSeverity.Error
    assert re.search(r"cannot read the genome \S*A\.fa", error.message)
    assert "no fixes" in note.message
    assert not await actions(client, uri, 0)
    people.genomes()
    assert len(await actions(client, uri, 0)) == 1


async def test_findings_beyond_the_limit_are_counted(client, folder):
    _, (note, *found) = await opened(client, folder, ANN + many_rows(203, "5=5="))
    assert (note.message, len(found)) == ("this list leaves out 3 findings", 200)


async def test_a_fix_that_the_configured_genomes_refute_is_not_offered(client, folder):
    people = with_genomes(folder)
    for held, count in ("DCBA", 0), ("ABCD", 1):
        uri, _ = await opened(client, folder, people.callset(held, "DCBA"))
        assert len(await actions(client, uri, 0)) == count


async def test_findings_that_share_a_fix_offer_it_once(client, folder):
    text = (FIXTURES / "invalid/hpylori-msyd-0.30-doubled-row.psf").read_text()
    uri, _ = await opened(client, folder, text)
    (action,) = await actions(client, uri, 7)
    assert [each.code for each in action.diagnostics] == ["duplicate-row", "annotation-degree"]


async def test_fixes_of_one_name_say_where_they_apply(client, folder):
    uri, _ = await opened(client, folder, TWO_FIXES)
    assert [each.title for each in await actions(client, uri, 1, only=["quickfix"])] == [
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
    uri, _ = await opened(client, folder, TWO_FIXES)
    assert [each.kind for each in await actions(client, uri, line, **context)] == kinds


async def test_fixing_all_makes_the_text_that_fix_makes(client, folder):
    text = "#ANN⇥ref⇥B⇥A\r\n" + many_rows(203, "5=5=").replace("\n", "\r\n") + "SYN⇥🧬:x:9-1⇥.⇥.\r\n"
    folder.write("a.pff", text)
    uri, _ = await opened(client, folder, text)
    (action,) = await actions(client, uri, 0, only=["source.fixAll"])
    (edit,) = action.edit.changes[uri]
    folder.run("--fix", "a.pff")
    assert (str(edit.range), edit.new_text) == ("0:0-205:0", plain(folder.read("a.pff")))
    assert "5=5=" not in edit.new_text
    await opened(client, folder, edit.new_text)
    assert not await actions(client, uri, 0, only=["source.fixAll"])


async def test_a_file_in_an_excluded_folder_gets_nothing(client, folder):
    folder.write("pfflint.toml", 'exclude = ["scratch/"]')
    inner = Folder(folder.path / "scratch")
    inner.write("a.pff", TWO_FIXES)
    uri, found = await opened(client, inner, TWO_FIXES)
    assert places(found) == folder.check("scratch/a.pff").places == []
    assert not await actions(client, uri, 1, only=["source.fixAll"])
