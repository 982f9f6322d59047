"""The manual lists the attributes, and the built-in rules use no others."""

import ast
import doctest
import re
from collections import deque
from importlib import import_module

import numpy as np
import pytest

import pfflint.arrays
import pfflint.intervals
from tests.attributes import PUBLIC, all_classes, classes_in, page
from tests.helpers import ROOT

REGENERATE = "run `python -m tests.attributes > docs/attributes.md`"
ADVICE = f"""A built-in rule may use only what a plugin may. Use a listed attribute, or make this one public:
list it in pfflint/public.toml, give it a docstring, and {REGENERATE}."""


def unlisted_uses(sources):
    """Return each place where the sources use an attribute that the manual does not list.

    It goes by names alone, so a name passes if any listed class, rule's class or Python type has it.
    """
    # The first cell of a table's row, or a part that a description names, such as `.reason`.
    allowed = set(re.findall(r"(?m)(?:^\| `|`\.)(\w+)", page()))
    allowed.update(*map(dir, (str, list, dict, set, deque, re.Pattern, np.ndarray)))
    allowed |= {
        member.name for text in sources.values() for owner in classes_in(text) for member in owner.members
    }
    defined = {
        member.name for classes in all_classes().values() for owner in classes for member in owner.members
    }
    internal = defined - allowed
    return [
        f"{path}:{node.lineno}: .{node.attr}"
        for path, text in sources.items()
        for node in ast.walk(ast.parse(text))
        if isinstance(node, ast.Attribute) and node.attr in internal
        if ast.unparse(node.value).partition(".")[0] not in ("np", "re")
    ]


def test_the_page_of_attributes_is_current():
    assert (ROOT / "docs/attributes.md").read_text("utf-8") == page(), REGENERATE


def test_the_built_in_rules_use_only_listed_attributes():
    uses = unlisted_uses(
        {path.relative_to(ROOT): path.read_text("utf-8") for path in ROOT.glob("rules/**/*.py")}
    )
    assert not uses, "\n".join([*uses, ADVICE])


def test_the_built_in_rules_import_only_listed_helpers():
    public = {(f"pfflint.{module}", name) for module, names in PUBLIC["helpers"].items() for name in names}
    imported = {
        (node.module, alias.name)
        for path in ROOT.glob("rules/**/*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("pfflint.")
        for alias in node.names
    }
    assert imported - public == set()


def test_a_docstring_does_not_publish_a_method():
    assert pfflint.FreeIds.like.__doc__
    assert "`like(" not in page()


@pytest.mark.parametrize("name", ["views", "table", "is_squeezed", "_bounds", "bare_names"])
def test_a_rule_that_uses_an_internal_attribute_is_caught(name):
    rule = f"def check(subject):\n    return subject.line_number, subject.{name}\n"
    assert unlisted_uses({"lab.py": rule}) == [f"lab.py:2: .{name}"]


def list_modules_with_examples():
    paths = [path for path in sorted((ROOT / "pfflint").rglob("*.py")) if ">>>" in path.read_text("utf-8")]
    return [".".join(path.relative_to(ROOT).with_suffix("").parts) for path in paths]


@pytest.mark.parametrize("module", list_modules_with_examples())
def test_the_worked_examples_in_docstrings_are_true(module):
    results = doctest.testmod(import_module(module))
    assert results.failed == 0
    assert results.attempted > 0


@pytest.mark.parametrize("number", [-3_000_000_000, -(2**31) - 1, -(2**31), 2**31 - 1, 2**31])
def test_compact_keeps_every_number(number):
    assert pfflint.arrays.compact(np.array([number, 1])).tolist() == [number, 1]
