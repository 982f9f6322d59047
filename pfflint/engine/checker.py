"""Check one file from its first byte to its last."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import closing, nullcontext
from functools import partial
from inspect import signature
from itertools import islice
from typing import IO, Any

from pfflint.engine.batches import EvidenceCounts, check_block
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
from pfflint.model.lines import Lines
from pfflint.source.encoding import UTF8, find_undecodable
from pfflint.source.reader import Block, Progress, Reader
from pfflint.source.replace import rereadable
from pfflint.source.shelf import Shelf
from pfflint.syntax.file import File
from pfflint.syntax.lines import OddLine
from pfflint.syntax.listings import BadListing, read_listing

_LISTED_AT_ONCE = 1000
_ALONE = Pool(1)


def check_path(path: str, plan: Plan) -> FileResult:
    try:
        with open(path, "rb") as stream:
            return check_stream(stream, plan)
    except OSError as error:
        return unreadable(plan, error)


def unreadable(plan: Plan, error: OSError) -> FileResult:
    return FileResult(plan.name, problems=[f"cannot read it: {reason(error)}"])


def check_stream(
    stream: IO[bytes], plan: Plan, pool: Pool = _ALONE, progress: Progress | None = None
) -> FileResult:
    """Never raises: whatever goes wrong becomes one of the result's problems."""
    try:
        with rereadable(stream) if plan.settings.genomes else nullcontext(stream) as source:
            check = _Check(source, plan, pool, progress)
            # Whether a whole sequence is at fault shows only at its end, and changes what its rows are told.
            if check.callset and check.file.genomes and (problems := find_genome_problems(check.callset)):
                source.seek(check.start or 0)
                check = _Check(source, plan._replace(genome_problems=problems), pool, progress)
            return check.finish()
    except OSError as error:
        return FileResult(plan.name, problems=[f"cannot check it: {reason(error)}"])
    except (PfflintError, MemoryError) as error:
        return FileResult(plan.name, problems=[f"cannot check it: {describe(error)}"])


class _Check:
    """It reads the file when it is made, and runs the rules that need no more than a block."""

    def __init__(self, stream: IO[bytes], plan: Plan, pool: Pool, progress: Progress | None) -> None:
        self.start = stream.tell() if stream.seekable() else None
        self._reader = Reader(stream, plan.settings.max_line_bytes, progress)
        self._opened = open_file(self._reader, plan)
        self._plan, self.file = plan, self._opened.file
        self._rules = plan.rules_for(self.file)
        self._lines = Lines(self.file, stream, self.start)
        self._builder = ResultBuilder(plan, self.file, self._rules, self._lines)
        self._notes: defaultdict[str, Shelf[Any]] = defaultdict(Shelf)
        self.callset = Callset(self.file, self._lines, pool.map_if_many) if self.file.header else None
        if self.file.kind != "pff":
            self._check_listing()
        elif self.callset:
            self._check_rows(self.callset, pool if self._opened.is_large else _ALONE)
        elif not self.file.misdelimited_header:
            self.file.interruption = self._reader.interruption

    def finish(self) -> FileResult:
        """Run the rules that need the whole file."""
        file, collector = self.file, self._collector()
        subjects: list[object] = [file, file.header]
        if line := file.misdelimited_header:
            subjects.append(OddLine("misdelimited-header", None, line, line.span()))
        self._check_each(subjects, collector)
        if self.callset:
            if file.is_complete and file.wants_syri:
                file.syri, file.has_only_core_rows = self.callset.shared(SyriFiles).comparisons
            for each in _superseding_first([each for each in self._rules if each.compares_rows]):
                self._compare_rows(each, self.callset, collector)

        result = self._builder.close()
        if file.settings.is_listed or file.settings.is_drawn or self._plan.keeps_callset:
            result.callset = self.callset
        if not result.rules:
            result.notes.append("none of the selected rules applies to it; some need --genome or --genomes")
        if file.header and any(each.is_wrong for each in file.header.labels) and not self._plan.may_relabel:
            result.notes.append(
                "some columns hold another sample than their label, which may explain other findings; "
                "the rule that reports this is switched off"
            )
        if not file.is_complete and not result.count("error"):
            result.problems.append(
                "it was not checked to its end, and the error that says why is switched off or hidden"
            )
        return result

    def _check_each(self, subjects: Sequence[object], collector: Collector) -> None:
        for each in self._rules:
            if wanted := [subject for subject in subjects if isinstance(subject, each.body.subject)]:
                collector.check(each, wanted)

    def _blocks(self) -> Iterator[Block]:
        file = self.file
        for block in self._opened.blocks:
            if not file.first_undecodable and file.encoding.codec == UTF8.codec:
                _note_undecodable(file, block)
            if block.text[-1] not in "\r\n":
                file.unterminated_line = block.lines()[-1]
            yield block
        file.interruption = self._reader.interruption
        file.line_count = self._reader.line_count

    def _check_listing(self) -> None:
        lines = (line for block in self._blocks() for line in block.lines())
        listed = read_listing(self.file, lines)
        while subjects := list(islice(listed, _LISTED_AT_ONCE)):
            self._check_each(subjects, self._collector())
            self.file.rows += sum(not isinstance(subject, BadListing) for subject in subjects)

    def _check_rows(self, callset: Callset, pool: Pool) -> None:
        file = self.file

        def tasks() -> Iterator[tuple[Block, ShowLimit]]:
            for block in self._blocks():
                self._lines.add(block)
                yield block, self._builder.limit()

        with closing(pool.map(check_block, (self._plan, file), tasks())) as results:
            for result in results:
                self._builder.merge(result.findings)
                for name, note in result.notes.items():
                    self._notes[name].append(note)
                if result.part:
                    callset.add(result.part)
                if result.listed:
                    callset.listed.append(result.listed)
                self._reader.progress(0)
                file.rows += result.rows
                file.has_body |= result.has_body
                if result.evidence:
                    self._add_evidence(result.evidence)
                if result.abandoned_at:
                    _abandon(file, result.abandoned_at)
                    break

    def _add_evidence(self, counts: EvidenceCounts) -> None:
        self.file.alignments += counts.alignments
        self.file.compared_alignments += counts.compared_alignments
        for name, count in counts.ranges.items():
            self.file.evidence[name] += count

    def _collector(self) -> Collector:
        return Collector(self._plan, self.file, self._builder.limit(), self._lines, self._builder)

    def _compare_rows(self, rule: Rule, callset: Callset, collector: Collector) -> None:
        notes = self._notes.pop(rule.name, Shelf())
        if not callset.header.columns or rule.name in self._builder.crashes:
            return
        offered = {"notes": notes, "superseded": self._builder.superseded.of(rule.name)}
        wanted = {name: offered[name] for name in signature(rule.body.function).parameters if name in offered}
        collector.gather(rule, partial(collector.function_of(rule), callset, **wanted))


def _superseding_first(waiting: list[Rule]) -> Iterator[Rule]:
    while waiting:
        free = (each for each in waiting if not any(each.name in other.precedes for other in waiting))
        waiting.remove(rule := next(free, waiting[0]))
        yield rule


def _note_undecodable(file: File, block: Block) -> None:
    if find_undecodable(block.text) >= 0:
        line, at = next((line, at) for line in block.lines() if (at := find_undecodable(line.text)) >= 0)
        file.first_undecodable = line.span(at, at + 1)


def _abandon(file: File, line: int) -> None:
    """Forget what was read beyond this line: how much that is depends on the number of workers."""
    file.abandoned_at, file.interruption, file.unterminated_line = line, None, None
    if file.first_undecodable and file.first_undecodable.line > line:
        file.first_undecodable = None
