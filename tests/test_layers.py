"""What one part of the code must not know of another. import-linter checks the imports."""

import ast
import re

import pytest

from pfflint.engine.registry import load_causes, load_rules
from pfflint.syntax.dialects import LAYOUTS
from tests.helpers import ROOT


def strings_in(path):
    """Yield the line and the text of each string of a module that is no docstring, or each line of a page."""
    source = path.read_text("utf-8")
    if path.suffix != ".py":
        yield from enumerate(source.split("\n"), 1)
        return
    nodes = list(ast.walk(ast.parse(source)))
    docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
    for node in nodes:
        if isinstance(node, ast.Constant) and isinstance(node.value, str) and node not in docstrings:
            yield node.lineno, node.value


def find_mentions(pattern, paths):
    mentions = []
    for path in paths:
        for line, text in strings_in(path):
            match = re.search(pattern, text)
            if match:
                mentions.append(f"{path.relative_to(ROOT)}:{line}: {match[0]}")
    return mentions


@pytest.mark.parametrize("suffix", ["py", "html", "js"])
def test_the_core_names_no_built_in_rule_or_cause(suffix):
    # These two are ordinary words too, and so is any name without a dash, such as `encoding`.
    words = ("half-open", "reverse-complemented")
    names = [name for name in (*load_rules(), *load_causes()) if "-" in name and name not in words]
    pattern = rf"(?<![\w-])({'|'.join(names)}|PFF\d{{3}})(?![\w-])"
    assert find_mentions(pattern, ROOT.glob(f"pfflint/**/*.{suffix}")) == []


def test_only_the_table_of_dialects_has_their_names():
    # `bed` is a report format too.
    exempt = (ROOT / "pfflint/syntax/dialects.py", ROOT / "pfflint/report/__init__.py")
    sources = [*ROOT.glob("pfflint/**/*.py"), *ROOT.glob("pfflint/**/*.html"), *ROOT.glob("rules/**/*.py")]
    names = "|".join(LAYOUTS)
    sources = [path for path in sources if path not in exempt]
    assert find_mentions(rf'\A({names})\Z|"({names})"', sources) == []
