"""Take each file through a check, a fix or a diff."""

import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext, suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import groupby
from typing import IO, TYPE_CHECKING, BinaryIO

from pfflint.cli.change_table import ChangeFile, ChangeStream
from pfflint.cli.console import Pipe, ProgressBar
from pfflint.cli.discovery import Target
from pfflint.cli.reports import appending
from pfflint.config.overwriting import is_stream, make_folder_for
from pfflint.engine.checker import check_path, check_stream, unreadable
from pfflint.engine.lookahead import open_file
from pfflint.engine.pool import Pool
from pfflint.engine.result import FileResult
from pfflint.errors import PfflintError, reason
from pfflint.source.encoding import KEEP_BYTES
from pfflint.source.paths import STDIN
from pfflint.source.reader import Reader
from pfflint.source.replace import rereadable
from pfflint.syntax.file import File
from pfflint.wording import printable

if TYPE_CHECKING:
    from pfflint.fix.fixer import Fixer

# A smaller file goes to one worker whole. A larger one is spread over all of them.
_SMALL_BYTES = 1 << 18
# What opening a file costs, and what starting the workers costs, in bytes checked.
_FILE_COST = 10_000
_POOL_COST = 500_000


@dataclass
class Runner:
    pool: Pool
    bar: ProgressBar
    pipe: Pipe
    unsafe: bool
    cleanup: ExitStack
    change_tables: Sequence[ChangeFile | ChangeStream]
    _kept: dict[str, IO[bytes]] = field(default_factory=dict)
    """What came through each pipe that had to be looked at beforehand."""

    def look_ahead(self, target: Target) -> File | None:
        """What the start of a file shows without genomes. None if it cannot be read."""
        plan = target.plan._replace(settings=target.plan.settings._replace(genomes={}))
        with suppress(OSError):
            if not target.size:
                self._keep(target.path)
            with self.opened(target.path) as source:
                return open_file(Reader(source, plan.settings.max_line_bytes), plan).file
        return None

    def pass_on(self) -> None:
        """Write standard input out as it came, since an editor replaces its text with the output."""
        self._keep(STDIN)
        with self.opened(STDIN) as source:
            self._write(sys.stdout.buffer, source)

    def _write(self, out: IO[bytes], chunks: Iterable[bytes]) -> None:
        self.bar.clear()
        with self.pipe.may_break():
            out.writelines(chunks)
            out.flush()

    def _keep(self, path: str) -> None:
        source = self.cleanup.enter_context(self.opened(path))
        self._kept[path] = self.cleanup.enter_context(rereadable(source))

    def check(self, targets: list[Target]) -> Iterator[FileResult]:
        for is_small, grouped in groupby(targets, lambda target: 0 < target.size < _SMALL_BYTES):
            group = list(grouped)
            if is_small and len(group) > 1 and sum(each.size + _FILE_COST for each in group) > _POOL_COST:
                yield from self._check_in_workers(group)
            else:
                yield from (self._result(each, self._check) for each in group)

    def _check(self, source: IO[bytes], target: Target) -> FileResult:
        return check_stream(source, target.plan, self.pool, self.bar.advance)

    def _result(self, target: Target, work: Callable[[IO[bytes], Target], FileResult]) -> FileResult:
        try:
            with self.opened(target.path) as source:
                return work(source, target)
        except OSError as error:
            return unreadable(target.plan, error)
        except PfflintError as error:
            return FileResult(target.plan.name, problems=[str(error)])

    def _check_in_workers(self, targets: list[Target]) -> Iterator[FileResult]:
        done = 0
        while done < len(targets):
            try:
                for result in self.pool.map(_check_whole, None, targets[done:]):
                    self.bar.advance(targets[done].size)
                    done += 1
                    yield result
            except PfflintError as error:
                yield FileResult(targets[done].plan.name, problems=[f"cannot check it: {error}"])
                done += 1

    def fix(self, targets: list[Target], copies: Mapping[str, str]) -> Iterator[FileResult]:
        """In place, but for those that have a path in `copies`."""
        return (self._result(each, partial(self._fix, copies.get(each.path))) for each in targets)

    def _fix(self, copy: str | None, source: IO[bytes], target: Target) -> FileResult:
        from pfflint.fix.writing import fix_in_place, fix_to

        if copy:
            with _stream_for(copy) as out:
                write = partial(self._write, out) if out else None
                return fix_to(self._fixer(), source, target.plan, copy, write, self._recording)
        if target.path != STDIN:
            return fix_in_place(self._fixer(), source, target.plan, target.path, self._recording)
        # An editor replaces its text with the output, so that is written whatever happens.
        with self._fixer().fixed(source, target.plan) as fixed:
            try:
                self._record(fixed.after)
            except OSError as error:
                fixed.give_up(reason(error))
            fixed.result.seek(0)
            self._write(sys.stdout.buffer, fixed.result)
            return fixed.after

    @contextmanager
    def _recording(self, result: FileResult) -> Iterator[None]:
        """Enter a file's changes in each table of changes, before the body writes the file."""
        with ExitStack() as stack:
            for table in self.change_tables:
                stack.enter_context(table.recording(result))
            yield

    def _record(self, result: FileResult) -> None:
        """Enter the changes of a file whose fixed text is only printed."""
        if not result.problems:
            with self._recording(result):
                pass

    def diff(self, targets: list[Target], out: BinaryIO | None) -> Iterator[FileResult]:
        from pfflint.fix.diff import diff_lines

        for path, plan, *_ in targets:
            try:
                opened = self.opened(path)
            except OSError as error:
                yield unreadable(plan, error)
                continue
            with opened as source, self._fixer().fixed(source, plan) as fixed:
                self.bar.clear()
                if out:
                    out.writelines(map(_harmless, diff_lines(fixed)) if out.isatty() else diff_lines(fixed))
                try:
                    self._record(fixed.after)
                except BrokenPipeError:
                    raise
                except OSError as error:
                    fixed.after.problems.append(reason(error))
                yield fixed.after

    def opened(self, path: str) -> AbstractContextManager[IO[bytes]]:
        if kept := self._kept.get(path):
            kept.seek(0)
            return nullcontext(kept)
        return nullcontext(sys.stdin.buffer) if path == STDIN else open(path, "rb")

    def _fixer(self) -> "Fixer":
        from pfflint.fix.fixer import Fixer

        return Fixer(self.unsafe, self.pool, self.bar.advance)


def _stream_for(copy: str) -> AbstractContextManager[IO[bytes] | None]:
    """None if the copy is a file of its own."""
    if copy == STDIN:
        return nullcontext(sys.stdout.buffer)
    if is_stream(copy):
        return appending(copy)
    make_folder_for(copy)
    return nullcontext()


def _check_whole(_: None, target: Target) -> FileResult:
    return check_path(target.path, target.plan)


def _harmless(line: bytes) -> bytes:
    fields = line.decode("utf-8", KEEP_BYTES).rstrip("\r\n").split("\t")
    return "\t".join(map(printable, fields)).encode() + b"\n"
