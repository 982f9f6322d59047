"""The one way into pfflint, for the command, the library and the language server.

    with Linter(options) as linter:
        for result in linter.check([linter.target("calls.psf")]):
            ...
        problems = linter.finish()

A step that belongs before or after every check goes here, so that all three have it.
"""

import os
import sys
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from itertools import groupby
from typing import IO, TYPE_CHECKING, Self

from pfflint.config.genomes import GenomeIndexes
from pfflint.config.overwriting import refuse_to_replace_data
from pfflint.config.planner import Options, Planner
from pfflint.engine.checker import check_path, check_stream, unreadable
from pfflint.engine.lookahead import OpenFile, open_file
from pfflint.engine.pool import Pool
from pfflint.engine.result import FileResult
from pfflint.errors import PfflintError, reason
from pfflint.linter.destinations import Destinations, write_fixed
from pfflint.linter.genome_use import GenomeUse
from pfflint.linter.targets import Target, TargetOpener
from pfflint.source.paths import STDIN, STDOUT
from pfflint.source.reader import Reader
from pfflint.syntax.file import File

if TYPE_CHECKING:
    from pfflint.fix.fixer import Fixer
    from pfflint.fix.history import FixResult
    from pfflint.fix.single import SingleFixes

# A smaller file goes to one worker whole. A larger one is spread over all of them.
_SMALL_BYTES = 1 << 18
# What opening a file costs, and what starting the workers costs, in bytes checked.
_FILE_COST = 10_000
_POOL_COST = 500_000


class Listener:
    """Hears of a run while it goes on. This one ignores all of it."""

    def note(self, message: str) -> None:
        """Take a note that is about the run, and not about one file."""

    def advance(self, size: int) -> None:
        """Hear that so many more bytes were read."""

    def show_genomes(self, done: int, total: int) -> None:
        """Hear how many genomes are indexed."""


class Linter:
    """Owns the plans, the genomes and the workers of one run. Raises PfflintError if an option is wrong.

    A file that cannot be checked or fixed raises nothing. It gets a result with `problems`.
    """

    def __init__(
        self, options: Options, listener: Listener | None = None, indexes: GenomeIndexes | None = None
    ) -> None:
        """`indexes` may be those of earlier runs, so that no genome is indexed twice. They stay open."""
        self.options = options
        self.planner = Planner(options)
        self._listener = listener or Listener()
        self._cleanup = ExitStack()
        self._pool = Pool(options.jobs, options.plugins)
        self._opener = TargetOpener(self._cleanup)
        self._genome_use = GenomeUse(options)
        self._indexes = indexes or GenomeIndexes()
        if indexes:
            indexes.forget_changed()
        else:
            self._cleanup.callback(self._indexes.close)
        self._cleanup.enter_context(self._pool)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Stop the workers, and delete the temporary files."""
        self._cleanup.close()

    def target(self, name: str, content: bytes | None = None) -> Target:
        """Plan the check of one file, or of a text under that name. Raises PfflintError."""
        path = os.path.join(os.curdir, name) if name == STDIN else name
        return Target(path, self.planner.plan_for(name), content=content)

    def check(self, targets: Iterable[Target]) -> Iterator[FileResult]:
        """Yield the result of each target. Those whose genomes cannot be read come first."""
        # This yields the failures, and returns the other targets.
        ready = yield from self._attach_all_genomes(targets)
        yield from map(self._record, self._check_all(ready))

    def fix(
        self, targets: Sequence[Target], destinations: Destinations, *, has_usage_error: bool = False
    ) -> Iterator[FileResult]:
        """Fix each target, and yield the result of the fixed text. Targets that are only checked come last.

        After any mistake in the command or a configuration, all targets are only checked. A mistyped name
        leaves a sample without its genome, so that a fix may do harm. A file that is missing may have been
        meant as the output.
        """
        copies = [("--fix-to", path) for path in destinations.copies.values()]
        self.refuse_to_replace_data(copies, [target.path for target in targets])
        ready = yield from self._attach_all_genomes(targets)
        is_stopped = self._scan_for_mistyped_names(ready) or has_usage_error or len(ready) < len(targets)
        if is_stopped:
            self._listener.note(
                "nothing is fixed or copied, because of the error in the command or the configuration"
            )
        to_fix = [target for target in ready if not is_stopped and not destinations.why_spared(target)]
        spared = [target for target in ready if is_stopped or destinations.why_spared(target)]
        if destinations.is_filter and all(target.path != STDIN for target in to_fix):
            self._echo_stdin(destinations)

        for target in to_fix:
            yield self._record(self._work_on(target, partial(write_fixed, self._fixer(), destinations)))
        for target, result in zip(spared, self._check_all(spared), strict=True):
            has_safe_fix = any(True in summary.fixes for summary in result.cause_summaries.values())
            if has_safe_fix and not is_stopped:
                result.notes.append(destinations.why_spared(target))
            yield self._record(result)

    def preview(self, targets: Iterable[Target], show: Callable[["FixResult"], None]) -> Iterator[FileResult]:
        """Fix each target without writing it anywhere. Its fixed text lasts only while `show` runs."""
        ready = yield from self._attach_all_genomes(targets)
        for target in ready:
            try:
                opened = self._opener.open(target)
            except OSError as error:
                yield self._record(unreadable(target.plan, error))
                continue
            with opened as source, self._fixer().fix(source, target.plan) as fixed:
                show(fixed)
                yield self._record(fixed.after)

    def single_fixes(self, target: Target, result: FileResult) -> "SingleFixes":
        """Prepare to try the fixes of a text one at a time, as an editor offers them."""
        from pfflint.fix.single import SingleFixes

        assert target.content is not None
        assert result.file
        return SingleFixes(target.content, self._attach_genomes(target).plan, result.file)

    @contextmanager
    def open(self, target: Target, *, may_lack_genomes: bool = False) -> Iterator[OpenFile]:
        """Open a target for reading, under its proven names, and run no rule. Raises PfflintError."""
        try:
            target = self._attach_genomes(target)
        except PfflintError:
            if not may_lack_genomes:
                raise
        try:
            with self._opener.open(target) as source:
                opened = open_file(Reader(source, target.plan.settings.max_line_bytes), target.plan)
                self._genome_use.record_samples(opened.file)
                yield opened
        except OSError as error:
            raise PfflintError(f"{target.plan.name}: cannot read it: {reason(error)}") from error

    def finish(self) -> list[str]:
        """Give the listener the notes on the run as a whole, and return the problems of that."""
        for note in self._genome_use.notes():
            self._listener.note(note)
        return self._genome_use.problems()

    def refuse_to_replace_data(
        self, outputs: Sequence[tuple[str, str | None]], checked: Iterable[str]
    ) -> None:
        """Raise PfflintError if an output, given with its flag, would take the place of an input."""
        files = [(flag, path) for flag, path in outputs if path and path != STDOUT]
        refuse_to_replace_data(files, [*checked, *self.planner.inputs])

    def _echo_stdin(self, destinations: Destinations) -> None:
        """Write standard input out as it came, and keep it for its check."""
        self._opener.keep(STDIN)
        with self._opener.open_path(STDIN) as source:
            destinations.write(sys.stdout.buffer, source)

    def _attach_all_genomes(self, targets: Iterable[Target]) -> Generator[FileResult, None, list[Target]]:
        """Yield a result for each target that lacks a genome, and then return the others with theirs."""
        ready = []
        for target in targets:
            try:
                ready.append(self._attach_genomes(target))
            except PfflintError as error:
                yield self._record(FileResult(target.plan.name, problems=[str(error)]))
        return ready

    def _attach_genomes(self, target: Target) -> Target:
        paths = self.planner.genomes_for(target.plan.name)
        plan = self._indexes.attach(target.plan, paths)
        self._genome_use.record_genomes(plan)
        if plan.settings.genomes and target.path != STDIN and target.content is None:
            self._indexes.index_ahead(target.path, plan, paths, self._pool, self._listener.show_genomes)
        return target._replace(plan=plan)

    def _record(self, result: FileResult) -> FileResult:
        self._genome_use.record_samples(result.unfixed or result.file)
        if result.file and result.file.kind != "pff":
            self._genome_use.record_other_kind(result.source or result.name)
        return result

    def _scan_for_mistyped_names(self, targets: list[Target]) -> bool:
        """Read the headers, and say whether a target is missing or a genome's sample is in none of them."""
        if self.options.genomes:
            for target in targets:
                self._genome_use.record_samples(self._look_ahead(target))
        is_missing = any(target.path != STDIN and not os.path.lexists(target.path) for target in targets)
        return is_missing or bool(self._genome_use.problems())

    def _look_ahead(self, target: Target) -> File | None:
        """Return what the start of a file shows without genomes, or None if it cannot be read."""
        plan = target.plan._replace(settings=target.plan.settings._replace(genomes={}))
        with suppress(OSError):
            if not target.size:
                self._opener.keep(target.path)
            with self._opener.open(target) as source:
                return open_file(Reader(source, plan.settings.max_line_bytes), plan).file
        return None

    def _check_all(self, targets: list[Target]) -> Iterator[FileResult]:
        for is_small, grouped in groupby(targets, lambda target: 0 < target.size < _SMALL_BYTES):
            group = list(grouped)
            cost = sum(target.size + _FILE_COST for target in group)
            if is_small and len(group) > 1 and cost > _POOL_COST:
                yield from self._check_in_workers(group)
            else:
                yield from (self._work_on(target, self._check_one) for target in group)

    def _check_one(self, source: IO[bytes], target: Target) -> FileResult:
        return check_stream(source, target.plan, self._pool, self._listener.advance)

    def _check_in_workers(self, targets: list[Target]) -> Iterator[FileResult]:
        """Give each worker whole files. If one dies, the others go on with the next file."""
        done = 0
        while done < len(targets):
            try:
                for result in self._pool.map(_check_whole, None, targets[done:]):
                    self._listener.advance(targets[done].size)
                    done += 1
                    yield result
            except PfflintError as error:
                yield FileResult(targets[done].plan.name, problems=[f"cannot check it: {error}"])
                done += 1

    def _work_on(self, target: Target, work: Callable[[IO[bytes], Target], FileResult]) -> FileResult:
        try:
            with self._opener.open(target) as source:
                return work(source, target)
        except OSError as error:
            return unreadable(target.plan, error)
        except PfflintError as error:
            return FileResult(target.plan.name, problems=[str(error)])

    def _fixer(self) -> "Fixer":
        from pfflint.fix.fixer import Fixer

        return Fixer(self.options.unsafe_fixes, self._pool, self._listener.advance)


def _check_whole(_: None, target: Target) -> FileResult:
    return check_path(target.path, target.plan)
