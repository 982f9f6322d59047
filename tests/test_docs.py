"""What the documentation shows is what pfflint does."""

import doctest
import json
import re
import shlex
import shutil

import pytest

from pfflint.config.validation import whole_schema
from tests.helpers import BED, FIXTURES, ROOT, WITH_ERROR, Folder, assert_findings, code_block

PAGES = [ROOT / "README.md", FIXTURES / "README.md", *sorted(ROOT.glob("docs/*.md"))]
# The tutorial's commands build on each other, so test_tutorial.py runs them.
ALL_TEXT = "\n".join(page.read_text("utf-8") for page in PAGES if page.name != "tutorial.md")
CHECKOUT = Folder(ROOT)


def test_the_page_of_rules_is_current():
    generated = CHECKOUT.run("rules", "--format", "markdown").out
    assert (ROOT / "docs/rules.md").read_text("utf-8") == generated, "see docs/architecture.md"


@pytest.fixture(autouse=True)
def default_width(monkeypatch):
    monkeypatch.delenv("COLUMNS")


def test_the_readme_shows_a_real_file_and_its_finding():
    assert code_block("README.md", "#CHR") == CHECKOUT.read("fixtures/example.psf")
    finding, _, _summary = CHECKOUT.run("fixtures/example.psf").out.partition("\n\n")
    assert code_block("README.md", "fixtures/example.psf:") == finding + "\n"


@pytest.mark.parametrize(
    ("page", "words"),
    [("docs/ci.md", "repos:"), ("docs/editors.md", "vim.lsp.start")],
    ids=["hook", "editor"],
)
def test_the_readme_repeats_a_recipe_of_the_manual(page, words):
    without_comments = re.sub(r" +#.*", "", code_block(page, words))
    assert code_block("README.md", words) == without_comments


def test_the_recipe_for_fixing_ends_with_a_callset_that_passes(folder):
    shutil.copytree(FIXTURES / "tutorial", folder.path, dirs_exist_ok=True)
    for name in ("ref.fa", "plain.psf"):
        (folder.path / f"{name}.gz").rename(folder.path / name)
    commands = re.findall(r"(?s)```sh\npfflint (.*?)```", (ROOT / "docs/fixes.md").read_text("utf-8"))
    runs = [folder.run(*command.replace("\\\n", "").split()) for command in commands]
    assert [run.status for run in runs] == [0, 1, 0, 0]
    assert "⇥restored⇥" in folder.read("changes.tsv")
    assert "⇥trimmed⇥" in folder.read("unsafe-changes.tsv")


def test_the_readme_shows_real_output():
    command = code_block("README.md", ".venv/bin/pfflint").partition(".venv/bin/pfflint")[2]
    assert CHECKOUT.run(*command.replace("\\\n", "").split()) == (1, code_block("README.md", "causes:"), "")


def test_the_readme_links_every_page():
    readme = (ROOT / "README.md").read_text("utf-8")
    assert [page.name for page in ROOT.glob("docs/*.md") if f"(docs/{page.name})" not in readme] == []


@pytest.mark.parametrize(
    "block", re.findall(r"(?s)```console\n\$ pfflint (.*?)```", ALL_TEXT), ids=lambda block: block[:30]
)
def test_a_console_block_shows_real_output(block):
    command, _, output = block.partition("\n")
    assert CHECKOUT.run(*shlex.split(command)).out == output


@pytest.mark.parametrize("block", re.findall(r"(?s)```pff\n(.*?)```", ALL_TEXT), ids=["psf", "bed", "ann"])
def test_each_dialects_example_is_valid(block):
    assert_findings(block)


@pytest.mark.parametrize("command", re.findall(r"(?m)^ +- (?:run: )?pfflint (.*)", ALL_TEXT))
def test_a_ci_recipe_logs_the_findings_and_writes_the_page_that_it_keeps(folder, command):
    folder.write("calls.pff", WITH_ERROR)
    run = folder.run(*shlex.split(command))
    assert "cigar-query-length" in run.out
    assert run.status == 1
    assert "cigar-query-length" in folder.read("pfflint.html")


def test_the_library_examples_run(monkeypatch):
    monkeypatch.chdir(ROOT)
    results = doctest.testfile("docs/library.md", module_relative=False)
    assert results.failed == 0
    assert results.attempted > 0


@pytest.mark.parametrize(
    "example",
    re.findall(r"(?s)```python\n(.*?)```", (ROOT / "docs/plugins.md").read_text("utf-8")),
    ids=lambda text: re.search(r"LAB\d+", text)[0],
)
def test_each_example_of_a_plugin_runs_alone(folder, example):
    folder.write("lab.py", example)
    assert folder.run("--plugin", "lab.py", FIXTURES / "valid/psf.psf").status == 0


def test_the_setting_for_lost_rows_finds_a_sparse_chromosome(folder):
    folder.write("pfflint.toml", code_block("docs/limits.md", "min-coverage"))
    folder.write("ref.fa", ">c\n" + "ACGT" * 25)
    run = folder.check("--genome=ref=ref.fa", "-", stdin=BED + "c⇥1⇥40⇥CORESYN1⇥c:1-40,ref⇥c:1-40,ref\n")
    assert run.rules == ["sequence-uncovered"]


def test_the_configuration_page_has_every_key_and_a_working_example(folder):
    page = (ROOT / "docs/configuration.md").read_text("utf-8")
    assert [key for key in json.loads(whole_schema("config"))["properties"] if f"`{key}`" not in page] == []
    folder.write("pfflint.toml", code_block("docs/configuration.md", "[severity]"))
    assert folder.run("--strict", "-", stdin="#ANN⇥ref\nCENTROMERE⇥1:x:1-5\n").status == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8"))
            anchors = [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
            assert anchor in anchors
