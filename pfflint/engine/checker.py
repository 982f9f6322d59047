"""Check one file from its first byte to its last."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import closing, nullcontext
from functools import partial
from inspect import signature
from itertools import islice
from typing import IO, Any

from pfflint.engine.batches import BlockResult, check_block
from pfflint.engine.builder import ResultBuilder
from pfflint.engine.collector import Collector
from pfflint.engine.limit import ShowLimit
from pfflint.engine.lookahead import open_file
from pfflint.engine.plan import Plan
from pfflint.engine.pool import Pool
from pfflint.engine.result import FileResult
from pfflint.engine.rule import Rule
from pfflint.errors import PfflintError, describe, reason
from pfflint.evidence.mismatches import find_genome_problems
from pfflint.evidence.syri.files import SyriFiles
from pfflint.model.callset import Callset
from pfflint.model.lines import LineStore
from pfflint.source.disk_lists import DiskList
from pfflint.source.encoding import UTF8, find_undecodable
from pfflint.source.reader import Block, Progress, Reader
from pfflint.source.replace import rereadable
from pfflint.source.spans import Span
from pfflint.syntax.file import FileTotals
from pfflint.syntax.lines import OddLine
from pfflint.syntax.listings import BadListing, read_listing

_ENTRIES_AT_ONCE = 1000
_NO_WORKERS = Pool(1)


def check_path(path: str, plan: Plan) -> FileResult:
    try:
        with open(path, "rb") as stream:
            return check_stream(stream, plan)
    except OSError as error:
        return unreadable(plan, error)


def unreadable(plan: Plan, error: OSError) -> FileResult:
    """Make the result of a file that could not be opened."""
    return FileResult(plan.name, problems=[f"cannot read it: {reason(error)}"])


def check_stream(
    stream: IO[bytes], plan: Plan, pool: Pool = _NO_WORKERS, progress: Progress | None = None
) -> FileResult:
    """Run all rules on a file. It never raises: whatever goes wrong becomes a problem of the result."""
    try:
        with rereadable(stream) if plan.settings.genomes else nullcontext(stream) as source:
            check = _Check(source, plan, pool, progress)
            check.read()
            # Whether a whole sequence is at fault shows only at its end, and changes what its rows are told.
            problems = find_genome_problems(check.callset) if check.callset and check.file.genomes else None
            if problems:
                source.seek(check.start or 0)
                check = _Check(source, plan._replace(genome_problems=problems), pool, progress)
                check.read()
            return check.finish()
    except OSError as error:
        return FileResult(plan.name, problems=[f"cannot check it: {reason(error)}"])
    except (PfflintError, MemoryError) as error:
        return FileResult(plan.name, problems=[f"cannot check it: {describe(error)}"])


class _Check:
    """One reading of a file. It is opened when this is made, and then come `read` and `finish`."""

    def __init__(self, stream: IO[bytes], plan: Plan, pool: Pool, progress: Progress | None) -> None:
        self.start = stream.tell() if stream.seekable() else None
        """Where the file starts in its stream. None if that cannot be read again."""
        self._plan = plan
        self._reader = Reader(stream, plan.settings.max_line_bytes, progress)
        self._opened = open_file(self._reader, plan)
        self._pool = pool if self._opened.is_large else _NO_WORKERS
        self.file = self._opened.file
        self._rules, crashes = plan.rules_for(self.file)
        self._lines = LineStore(self.file, stream, self.start)
        self._builder = ResultBuilder(plan, self.file, self._rules, self._lines)
        self._builder.crashes.update(crashes)
        self._notes_by_rule: defaultdict[str, DiskList[Any]] = defaultdict(DiskList)
        self.callset = Callset(self.file, self._lines, pool.map_if_many) if self.file.header else None

    def read(self) -> None:
        """Go through the file, and run the rules that need no more than a block."""
        if self.file.kind != "pff":
            self._check_listing()
        elif self.callset:
            self._check_blocks(self.callset)
        elif not self.file.misdelimited_header:
            self.file.totals.interruption = self._reader.interruption

    def finish(self) -> FileResult:
        """Run the rules that need the whole file."""
        file = self.file
        collector = self._new_collector()
        subjects: list[object] = [file, file.header]
        if line := file.misdelimited_header:
            subjects.append(OddLine("misdelimited-header", None, line, line.span()))
        self._check_subjects(subjects, collector)
        if self.callset:
            if file.is_complete and file.wants_syri:
                file.totals.syri, file.totals.has_only_core_rows = self.callset.shared(SyriFiles).comparisons
            for rule in _superseding_first([rule for rule in self._rules if rule.compares_rows]):
                self._compare_rows(rule, self.callset, collector)

        result = self._builder.close()
        if file.settings.is_listed or file.settings.is_drawn or self._plan.keeps_callset:
            result.callset = self.callset
        self._say_what_went_unchecked(result)
        return result

    def _say_what_went_unchecked(self, result: FileResult) -> None:
        header = self.file.header
        if not result.rules:
            result.notes.append(
                "none of the selected rules applies to this file; "
                "some rules run only with --genome or --genomes"
            )
        if header and any(label.is_wrong for label in header.labels) and not self._plan.may_relabel:
            result.notes.append(
                "some columns hold another sample than their label, which may explain other findings; "
                "the rule that reports this is switched off"
            )
        if not self.file.is_complete and not result.count("error"):
            result.problems.append(
                "the file was not checked to its end, "
                "and the error that says why is switched off or hidden by the baseline"
            )

    def _new_collector(self) -> Collector:
        return Collector(self._plan, self.file, self._builder.limit(), self._lines, self._builder)

    def _check_subjects(self, subjects: Sequence[object], collector: Collector) -> None:
        for rule in self._rules:
            if wanted := [subject for subject in subjects if isinstance(subject, rule.body.subject)]:
                collector.check(rule, wanted)

    def _blocks(self) -> Iterator[Block]:
        """Yield the blocks, and enter in the totals what their text shows."""
        totals = self.file.totals
        for block in self._opened.blocks:
            if not totals.first_undecodable and self.file.encoding.codec == UTF8.codec:
                totals.first_undecodable = _find_first_undecodable(block)
            if block.text[-1] not in "\r\n":
                totals.unterminated_line = block.lines()[-1]
            yield block
        totals.interruption = self._reader.interruption
        totals.line_count = self._reader.line_count

    def _check_listing(self) -> None:
        """Check a FASTA, Stockholm or fardes file."""
        lines = (line for block in self._blocks() for line in block.lines())
        entries = read_listing(self.file, lines)
        while subjects := list(islice(entries, _ENTRIES_AT_ONCE)):
            self._check_subjects(subjects, self._new_collector())
            self.file.totals.rows += sum(not isinstance(subject, BadListing) for subject in subjects)

    def _check_blocks(self, callset: Callset) -> None:
        def tasks() -> Iterator[tuple[Block, ShowLimit]]:
            for block in self._blocks():
                self._lines.add(block)
                yield block, self._builder.limit()

        with closing(self._pool.map(check_block, (self._plan, self.file), tasks())) as results:
            for result in results:
                self._take_in(result, callset)
                self._reader.progress(0)
                if result.abandoned_at:
                    _abandon(self.file.totals, result.abandoned_at)
                    break

    def _take_in(self, result: BlockResult, callset: Callset) -> None:
        self._builder.merge(result.findings)
        for rule, note in result.notes.items():
            self._notes_by_rule[rule].append(note)
        if result.columns:
            callset.add(result.columns)
        if result.listed:
            callset.listed.append(result.listed)

        totals = self.file.totals
        totals.rows += result.rows
        totals.has_body |= result.has_body
        if result.evidence:
            totals.alignments += result.evidence.alignments
            totals.compared_alignments += result.evidence.compared_alignments
            for name, count in result.evidence.ranges.items():
                totals.evidence[name] += count

    def _compare_rows(self, rule: Rule, callset: Callset, collector: Collector) -> None:
        """Run a rule on the callset, with those of `notes` and `superseded` that it has a parameter for."""
        notes = self._notes_by_rule.pop(rule.name, DiskList())
        if not callset.header.columns or rule.name in self._builder.crashes:
            return
        offered = {"notes": notes, "superseded": self._builder.superseded.of(rule.name)}
        wanted = {name: offered[name] for name in signature(rule.body.function).parameters if name in offered}
        collector.gather(rule, partial(collector.function_of(rule), callset, **wanted))


def _superseding_first(waiting: list[Rule]) -> Iterator[Rule]:
    """Yield each rule after those that it must wait for. In a circle, the first goes first."""
    while waiting:
        awaited = {name for rule in waiting for name in rule.precedes}
        free = next((rule for rule in waiting if rule.name not in awaited), waiting[0])
        waiting.remove(free)
        yield free


def _find_first_undecodable(block: Block) -> Span | None:
    if find_undecodable(block.text) < 0:
        return None
    line = next(line for line in block.lines() if find_undecodable(line.text) >= 0)
    offset = find_undecodable(line.text)
    return line.span(offset, offset + 1)


def _abandon(totals: FileTotals, line: int) -> None:
    """Forget what was read beyond this line, since how much that is depends on the number of workers."""
    totals.abandoned_at = line
    totals.interruption = None
    totals.unterminated_line = None
    if totals.first_undecodable and totals.first_undecodable.line > line:
        totals.first_undecodable = None
