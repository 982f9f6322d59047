"""Check one file from its first byte to its last."""

from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import closing, nullcontext
from functools import partial
from inspect import signature
from itertools import islice
from typing import IO, Any

from pfflint.engine.batches import BlockResult, Tested, check_block
from pfflint.engine.collector import Collector, Room
from pfflint.engine.lookahead import open_file
from pfflint.engine.outcome import Outcome, OutcomeBuilder
from pfflint.engine.plan import Plan
from pfflint.engine.pool import Pool
from pfflint.engine.recent import RecentLines
from pfflint.engine.rule import Rule
from pfflint.errors import PfflintError, describe, reason
from pfflint.genomes.doubts import EVIDENCE
from pfflint.labels.misfits import find_doubts
from pfflint.labels.survey import Survey
from pfflint.source.encoding import UTF8, find_undecodable
from pfflint.source.reader import Block, Progress, Reader
from pfflint.source.replace import rereadable
from pfflint.syntax.file import File
from pfflint.syntax.lines import OddLine
from pfflint.syntax.listings import BadListing, read_listing

_LISTED_AT_ONCE = 1000
_ALONE = Pool(1)


def check_path(path: str, plan: Plan, pool: Pool = _ALONE, progress: Progress | None = None) -> Outcome:
    try:
        with open(path, "rb") as stream:
            return check_stream(stream, plan, pool, progress)
    except OSError as error:
        return Outcome(plan.name, problems=[f"cannot read it: {reason(error)}"])


def check_stream(
    stream: IO[bytes], plan: Plan, pool: Pool = _ALONE, progress: Progress | None = None
) -> Outcome:
    """Never raises: whatever goes wrong becomes one of the outcome's problems."""
    try:
        with rereadable(stream) if plan.settings.genomes else nullcontext(stream) as source:
            start = source.tell() if plan.settings.genomes else 0
            check = _Check(Reader(source, plan.settings.max_line_bytes, progress), plan)
            outcome = check.run(pool)
            # Whether a whole sequence is at fault shows only at its end, and changes what its rows are told.
            if not outcome.file or not (doubts := find_doubts(outcome.file, check.survey)):
                return outcome
            source.seek(start)
            return _Check(
                Reader(source, plan.settings.max_line_bytes, progress), plan._replace(doubts=doubts)
            ).run(pool)
    except OSError as error:
        return Outcome(plan.name, problems=[f"cannot check it: {reason(error)}"])
    except (PfflintError, MemoryError) as error:
        return Outcome(plan.name, problems=[f"cannot check it: {describe(error)}"])


class _Check:
    def __init__(self, reader: Reader, plan: Plan) -> None:
        self.survey = Survey()
        self._reader = reader
        self._opened = open_file(reader, plan)
        self._plan = plan
        self._file = self._opened.file
        self._rules = plan.rules_for(self._file)
        self._lines = RecentLines(self._file)
        self._builder = OutcomeBuilder(plan, self._file, self._rules)

    def run(self, pool: Pool) -> Outcome:
        file = self._file
        last = Collector(self._plan, file, Room(), self._lines)
        if file.kind != "pff":
            self._check_listing()
        elif file.header:
            self._check_rows(pool if self._opened.is_large else _ALONE, last)
        elif not file.misdelimited_header:
            file.interruption = self._reader.interruption
        subjects: list[object] = [file, file.header]
        if line := file.misdelimited_header:
            subjects.append(OddLine("misdelimited-header", None, line, line.span()))
        self._check_each(subjects, last)
        self._builder.enter(last.collected)
        outcome = self._builder.close()
        if not outcome.rules:
            outcome.notes.append(
                "none of the selected rules applies to it; those of the genome family need genomes"
            )
        if file.header and any(each.is_wrong for each in file.header.labels) and not self._plan.may_relabel:
            outcome.notes.append(
                "some columns hold another sample than their label, which may explain other findings; "
                "the rule that reports this is switched off"
            )
        if not file.is_complete and not outcome.count("error"):
            outcome.problems.append(
                "it was not checked to its end, and the error that says why is switched off or hidden"
            )
        return outcome

    def _check_each(self, subjects: Sequence[object], collector: Collector) -> None:
        for each in self._rules:
            if wanted := [subject for subject in subjects if isinstance(subject, each.subject)]:
                collector.check(each, wanted)

    def _blocks(self) -> Iterator[Block]:
        file = self._file
        for block in self._opened.blocks:
            if not file.first_undecodable and file.encoding.codec == UTF8.codec:
                _note_undecodable(file, block)
            if block.text[-1] not in "\r\n":
                file.unterminated_line = block.lines()[-1]
            yield block
        file.interruption = self._reader.interruption

    def _check_listing(self) -> None:
        lines = (line for block in self._blocks() for line in block.lines())
        listed = read_listing(self._file, lines)
        while subjects := list(islice(listed, _LISTED_AT_ONCE)):
            collector = Collector(self._plan, self._file, self._builder.room(), self._lines)
            self._check_each(subjects, collector)
            self._builder.enter(collector.collected)
            self._file.rows += sum(not isinstance(subject, BadListing) for subject in subjects)

    def _check_rows(self, pool: Pool, last: Collector) -> None:
        file = self._file
        comparers = self._start_comparers(last)
        sent, lines = deque[Block](), self._lines

        def tasks() -> Iterator[tuple[Block, Room]]:
            for block in self._blocks():
                sent.append(block)
                yield block, self._builder.room()

        with closing(pool.map(check_block, (self._plan, file), tasks())) as results:
            for result in results:
                lines.add(sent.popleft())
                room = self._builder.room(superseded_known=True)
                collector = Collector(self._plan, file, room, lines, result.collected)
                for each, comparer in comparers.items():
                    if each.name in result.notes and each.name not in result.collected.crashes:
                        collector.gather(each, partial(_compare, comparer, each, result, lines))
                self._builder.enter(collector.collected, result.outline, result.listed)
                self._reader.progress(0)
                file.rows += result.rows
                file.has_body |= result.has_body
                if result.tested:
                    self._add_evidence(result.tested)
                if result.abandoned_at:
                    _abandon(file, result.abandoned_at)
                    break
        for each, comparer in comparers.items():
            for method in ("close", "finish") if file.is_complete else ("close",):
                last.gather(each, getattr(comparer, method, list))

    def _add_evidence(self, tested: Tested) -> None:
        self._file.alignments += tested.alignments
        self._file.compared_alignments += tested.compared_alignments
        for name, count in zip(EVIDENCE, tested.evidence, strict=True):
            self._file.evidence[name] += count
        self.survey.add(tested.passages)

    def _start_comparers(self, collector: Collector) -> dict[Rule, Any]:
        """An instance of each rule that compares rows, before those that it supersedes or explains."""
        waiting, rules = [each for each in self._rules if each.is_class], []
        while waiting:
            free = (each for each in waiting if not any(each.name in other.precedes for other in waiting))
            rules.append(next(free, waiting[0]))
            waiting.remove(rules[-1])
        started = {
            each: collector.guard(
                each, partial(each.check, self._file, **self._plan.options.get(each.name, {}))
            )
            for each in rules
        }
        return {each: comparer for each, comparer in started.items() if comparer is not None}


def _compare(comparer: Any, rule: Rule, result: BlockResult, lines: RecentLines) -> Any:
    wants_superseded = "superseded" in signature(comparer.check).parameters
    extra = {"superseded": result.collected.superseded.get(rule.name, set())} if wants_superseded else {}
    return comparer.check(result.notes[rule.name], lines.row, **extra)


def _note_undecodable(file: File, block: Block) -> None:
    if find_undecodable(block.text) >= 0:
        line, at = next((line, at) for line in block.lines() if (at := find_undecodable(line.text)) >= 0)
        file.first_undecodable = line.span(at, at + 1)


def _abandon(file: File, line: int) -> None:
    """Forget what was read beyond this line: how much that is depends on the number of workers."""
    file.abandoned_at, file.interruption, file.unterminated_line = line, None, None
    if file.first_undecodable and file.first_undecodable.line > line:
        file.first_undecodable = None
