"""The option --thorough, and the fixtures that all tests share."""

import compileall
import os
from py_compile import PycInvalidationMode

import pytest
from hypothesis import HealthCheck, settings

pytest.register_assert_rewrite("tests.helpers")

from tests.gaps import Gap  # noqa: E402
from tests.helpers import ROOT, Folder  # noqa: E402

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)


@pytest.fixture(autouse=True)
def unwrapped(monkeypatch):
    """A phrase that a test looks for must stay in one line. Tests of the layout set a width of their own."""
    monkeypatch.setenv("COLUMNS", "100000")


def pytest_addoption(parser):
    parser.addoption(
        "--thorough",
        action="store_true",
        help="also install pfflint, drive a browser and editors, and try all examples of the property tests",
    )


def pytest_configure(config):
    config.addinivalue_line("markers", "thorough: runs only with --thorough")
    examples = 200 if config.getoption("thorough") else 20
    settings.register_profile("sized", settings.get_profile("seeded"), max_examples=examples)
    settings.load_profile("sized")
    # Tests that limit the size of files would leave cut-off bytecode behind, so no process of a test writes
    # any. It is compiled here, or each of them would compile pfflint anew.
    os.environ["PYTHONDONTWRITEBYTECODE"] = "1"
    if not hasattr(config, "workerinput"):
        for name in ("pfflint", "rules"):
            compileall.compile_dir(ROOT / name, quiet=2, invalidation_mode=PycInvalidationMode.CHECKED_HASH)


def is_thorough(item):
    return bool(item.get_closest_marker("thorough")) or "browser" in item.fixturenames


def pytest_collection_modifyitems(config, items):
    if not config.getoption("thorough"):
        config.hook.pytest_deselected(items=[item for item in items if is_thorough(item)])
        items[:] = [item for item in items if not is_thorough(item)]
    # The longest tests start first, so that no worker is left with one at the end.
    items.sort(key=lambda item: item.path.name != "test_installation.py")


@pytest.fixture(autouse=True, scope="session")
def without_forced_colour():
    os.environ.pop("FORCE_COLOR", None)


@pytest.fixture
def folder(tmp_path):
    return Folder(tmp_path)


@pytest.fixture
def gap(folder):
    return Gap(folder)


@pytest.fixture(params=["one block", "a block for each line"])
def any_blocks(request):
    """Run the test twice: with the whole file in one block, and with `tiny_blocks`."""
    if request.param != "one block":
        request.getfixturevalue("tiny_blocks")


@pytest.fixture
def tiny_blocks(monkeypatch):
    """Each line is a block of its own and each sequence a group, as in a very large file."""
    monkeypatch.setattr("pfflint.source.reader.BLOCK_CHARACTERS", 1)
    monkeypatch.setattr("pfflint.model.callset.GROUP_RANGES", 1)
