"""Take each file through a check, a fix or a diff."""

import sys
from collections.abc import Iterator
from contextlib import nullcontext
from itertools import groupby
from typing import TYPE_CHECKING, BinaryIO, NamedTuple

from pfflint.cli.console import ProgressBar
from pfflint.cli.discovery import STDIN, Target
from pfflint.engine.checker import check_path, check_stream
from pfflint.engine.outcome import Outcome
from pfflint.engine.pool import Pool
from pfflint.errors import PfflintError, reason
from pfflint.source.encoding import KEEP_BYTES
from pfflint.wording import printable

if TYPE_CHECKING:
    from pfflint.fix.mender import Mender

# A smaller file goes to one worker whole. A larger one is spread over all of them.
_SMALL_BYTES = 1 << 18
# What opening a file costs, and what starting the workers costs, in bytes checked.
_FILE_COST = 10_000
_POOL_COST = 500_000


class Runner(NamedTuple):
    pool: Pool
    bar: ProgressBar
    unsafe: bool

    def check(self, targets: list[Target]) -> Iterator[Outcome]:
        for is_small, grouped in groupby(targets, lambda target: 0 < target.size < _SMALL_BYTES):
            group = list(grouped)
            if is_small and len(group) > 1 and sum(each.size + _FILE_COST for each in group) > _POOL_COST:
                yield from self._check_in_workers(group)
                continue
            for path, plan, _ in group:
                if path == STDIN:
                    yield check_stream(sys.stdin.buffer, plan, self.pool, self.bar.advance)
                else:
                    yield check_path(path, plan, self.pool, self.bar.advance)

    def _check_in_workers(self, targets: list[Target]) -> Iterator[Outcome]:
        done = 0
        while done < len(targets):
            try:
                for outcome in self.pool.map(_check_whole, None, targets[done:]):
                    self.bar.advance(targets[done].size)
                    done += 1
                    yield outcome
            except PfflintError as error:
                yield Outcome(targets[done].plan.name, problems=[f"cannot check it: {error}"])
                done += 1

    def fix(self, targets: list[Target]) -> Iterator[Outcome]:
        from shutil import copyfileobj

        for path, plan, _ in targets:
            if path == STDIN:
                with self._mender().mended(sys.stdin.buffer, plan) as mended:
                    mended.result.seek(0)
                    self.bar.clear()
                    copyfileobj(mended.result, sys.stdout.buffer)
                    yield mended.after
                continue
            try:
                outcome = self._mender().fix_in_place(path, plan)
            except OSError as error:
                outcome = _unreadable(plan.name, error)
            yield outcome

    def diff(self, targets: list[Target], out: BinaryIO) -> Iterator[Outcome]:
        from pfflint.fix.diff import diff_lines

        for path, plan, _ in targets:
            try:
                opened = nullcontext(sys.stdin.buffer) if path == STDIN else open(path, "rb")  # noqa: SIM115
            except OSError as error:
                yield _unreadable(plan.name, error)
                continue
            with opened as source, self._mender().mended(source, plan) as mended:
                self.bar.clear()
                out.writelines(map(_harmless, diff_lines(mended)) if out.isatty() else diff_lines(mended))
                yield mended.after

    def _mender(self) -> "Mender":
        from pfflint.fix.mender import Mender

        return Mender(self.unsafe, self.pool, self.bar.advance)


def _check_whole(_: None, target: Target) -> Outcome:
    return check_path(target.path, target.plan)


def _unreadable(name: str, error: OSError) -> Outcome:
    return Outcome(name, problems=[f"cannot read it: {reason(error)}"])


def _harmless(line: bytes) -> bytes:
    fields = line.decode("utf-8", KEEP_BYTES).rstrip("\r\n").split("\t")
    return "\t".join(map(printable, fields)).encode() + b"\n"
