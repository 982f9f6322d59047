"""Fuzz with atheris: python -m tests.benchmarks.fuzz -max_total_time=600

An input must not raise, must give the same findings if no item is cut, and must be fixable.
"""

import io
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from unittest.mock import patch

import atheris

with atheris.instrument_imports(include=["pfflint", "pfflint_rules"]):
    from pfflint import ParseError, parse_arrangement, parse_identifier
    from pfflint.config.planner import Options, Planner
    from pfflint.config.selection import Selection
    from pfflint.engine.checker import check_stream
    from pfflint.engine.pool import Pool
    from pfflint.fix.fixer import Fixer
    from pfflint.syntax.grammar import explainer  # noqa: F401
    from pfflint.syntax.table import items

    PLANNER = Planner(Options(Selection(("ALL",)), isolated=True))

from tests.helpers import FIXTURES

SUFFIXES = [".pff", ".fa", ".stk", ".fardes"]


def try_input(data):
    """Try one input, whose first byte chooses the kind of file."""
    suffix = SUFFIXES[sum(data[:1]) % len(SUFFIXES)]
    content = data[1:]
    for parse in (parse_identifier, parse_arrangement):
        with suppress(ParseError):
            parse(content[:80].decode(errors="replace"))
    plan = PLANNER.plan_for(f"fuzz{suffix}")
    with Fixer(True, Pool(1)).fix(io.BytesIO(content), plan, io.BytesIO) as fixed:
        assert not fixed.before.problems, fixed.before.problems
    with patch.object(items, "_LONGEST_SHAPE", -1):
        uncut = check_stream(io.BytesIO(content), plan)
    assert repr(list(uncut.diagnostics)) == repr(list(fixed.before.diagnostics))


if __name__ == "__main__":
    corpus = Path(tempfile.mkdtemp(prefix="pfflint-corpus-"))
    for path in FIXTURES.glob("*valid/*.*"):
        if path.suffix != ".expected":
            kind = SUFFIXES.index(path.suffix) if path.suffix in SUFFIXES else 0
            (corpus / path.name).write_bytes(bytes([kind]) + path.read_bytes()[:600])
    atheris.Setup([*sys.argv, "-max_len=600", str(corpus)], try_input)
    atheris.Fuzz()
