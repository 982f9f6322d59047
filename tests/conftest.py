import compileall
import os
import sys
from py_compile import PycInvalidationMode

import pytest
from hypothesis import HealthCheck, settings

pytest.register_assert_rewrite("tests.helpers")

from tests.helpers import ROOT, Folder  # noqa: E402

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_configure(config):
    """Where Python keeps no bytecode by itself, each process of a test would compile pfflint anew."""
    if sys.dont_write_bytecode and not hasattr(config, "workerinput"):
        for name in ("pfflint", "rules"):
            compileall.compile_dir(ROOT / name, quiet=2, invalidation_mode=PycInvalidationMode.CHECKED_HASH)


def pytest_collection_modifyitems(items):
    """The longest tests start first, so that no worker is left with one at the end."""
    items.sort(key=lambda item: item.path.name != "test_installation.py")


@pytest.fixture(autouse=True, scope="session")
def without_forced_colour():
    os.environ.pop("FORCE_COLOR", None)


@pytest.fixture
def folder(tmp_path):
    return Folder(tmp_path)


@pytest.fixture(params=["one block", "a block for each line"])
def any_blocks(request):
    if request.param != "one block":
        request.getfixturevalue("tiny_blocks")


@pytest.fixture
def tiny_blocks(monkeypatch):
    """Each line is a block of its own and each sequence a group, as in a very large file."""
    monkeypatch.setattr("pfflint.source.reader.BLOCK_CHARACTERS", 1)
    monkeypatch.setattr("pfflint.model.callset.GROUP_RANGES", 1)
