"""One pass over a file: which fixes go together, and the text that they make."""

import re
from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain, groupby, takewhile
from typing import IO, NamedTuple

import numpy as np

from pfflint.arrays import Integers
from pfflint.engine.fix_totals import FixKind, FixTotals
from pfflint.engine.lookahead import decoded
from pfflint.engine.result import FileResult, PendingFix
from pfflint.errors import PfflintError, describe
from pfflint.fix.restore.restoration import Restoration
from pfflint.model.batch import Batch
from pfflint.model.findings import Edit, Fix, Rewrite
from pfflint.model.rows import Row
from pfflint.source import encoding
from pfflint.source.compression import pack
from pfflint.source.disk_lists import DiskList
from pfflint.source.reader import Block, Reader
from pfflint.source.spans import Line
from pfflint.syntax.file import File
from pfflint.syntax.header import Header
from pfflint.syntax.lines import OddLine

_TABULAR = ("misdelimited", "same-header", "field-count", "item-count")


class CalledOffError(Exception):
    """A whole-file fix met a line that it cannot rewrite. The argument is that line's number."""


class Applied(NamedTuple):
    cause: str
    """Or else its rule."""
    safe: bool
    columns: frozenset[int] | None = None
    """Where the loci start that it edited, counted from 0. None for the whole line."""
    rebuilds: bool = False
    """Whether it gives those loci new CIGARs, which is a change even where the coordinates stay."""


class Pass:
    """`fixes` and `deleted` are known once the text is written."""

    def __init__(
        self, file: File, pending_fixes: Iterable[PendingFix], restoration: Restoration | None = None
    ) -> None:
        """Either one fix of the whole file, or any number of others in the order of their first lines."""
        self.added = restoration.rows if restoration else {}
        """New rows, by the line that they follow."""
        self.added_by = [Applied(restoration.rule, safe=True)] if restoration else []
        self.rules: set[str] = set()
        self.fixes = FixTotals()
        self.deleted: set[int] = set()
        self.caveats: set[str] = set()
        self.whole_file: Applied | None = None
        self.applied = DiskList[list[tuple[int, list[Applied]]]]()
        """By block and line, if they are recorded."""
        self._edited_by: defaultdict[int, list[tuple[PendingFix, Edit]]] | None = None
        self.file, self._fix = file, Fix("")
        self._by_first_line = groupby(pending_fixes, PendingFix.first_line)
        self._next = next(self._by_first_line, None)
        self._edits: defaultdict[int, list[Edit]] = defaultdict(list)
        """For each line, from left to right."""
        if restoration:
            row_count = sum(map(len, restoration.rows.values()))
            kind = FixKind(restoration.rule, f"Restore the rows of {restoration.path}", True, "restored")
            self.fixes.findings[kind] = row_count
            self.fixes.changes[kind] = row_count
            self.fixes.bases[kind] = restoration.bases
        if self._next and self._next[0] == 0:
            pending = next(self._next[1])
            self._fix, self._next = pending.fix, None
            self._count(pending)
            self.whole_file = Applied(pending.cause or pending.rule, pending.fix.safe)

    def write(self, source: IO[bytes], target: IO[bytes], *, records: bool = False) -> None:
        self._edited_by = defaultdict(list) if records else None
        saved_as = encoding.UTF8 if self._fix.to_utf8 else self.file.encoding
        texts = (self._text(block) for block in read_again(source, self.file))
        chunks = (text.encode(saved_as.codec, encoding.KEEP_BYTES) for text in texts)
        target.writelines(pack(chain([saved_as.mark], chunks), self.file.compression))
        target.flush()

    def origins(self, lines: Integers) -> Integers:
        """Give the number that each line had before this pass, or 0 for one that it added.

        With lines 2 and 3 deleted, and a row added after line 4, the lines 1 to 4 were 1, 4, 0 and 5.
        """
        deleted = np.array(sorted(self.deleted), np.int64)
        above = np.array([line for line in sorted(self.added) for _ in self.added[line]], np.int64)
        added = above - np.searchsorted(deleted, above, "right") + 1 + np.arange(len(above))
        among_kept = lines - np.searchsorted(added, lines, "right")
        gaps = deleted - np.arange(len(deleted))
        return np.where(np.isin(lines, added), 0, among_kept + np.searchsorted(gaps, among_kept, "right"))

    def _text(self, block: Block) -> str:
        if self._fix.to_utf8:
            return encoding.repair(block.text)
        if not (self._fix.rewrite or self._next or self._edits or self.added):
            return block.text
        rewritten = _rewritten(self.file, block, self._fix.rewrite) if self._fix.rewrite else {}
        pieces, applied = list[str](), []
        for line, end in block.lines_with_ends():
            text = rewritten.get(line.number, line.text) if rewritten else self._edited(line)
            if self._edited_by and (own := self._edited_by.pop(line.number, None)):
                applied.append((line.number, _recorded(own, line.text, self.file)))
            if text is None:
                self.deleted.add(line.number)
            else:
                pieces += text.rstrip("\r\n") if end else text, end
            for new in self.added.get(line.number, ()):
                pieces += (new, end) if end else (self.file.line_end, new)
        self.applied.append(applied)
        return "".join(pieces)

    def _edited(self, line: Line) -> str | None:
        if self._next and self._next[0] == line.number:
            self._accept(self._next[1])
            self._next = next(self._by_first_line, None)
        if line.number not in self._edits:
            return line.text
        pieces: list[str] = []
        at = 0
        for span, text in self._edits.pop(line.number):
            if text is None:
                return None
            pieces += line.text[at : span.start], text
            at = span.end
        return "".join([*pieces, line.text[at:]])

    def _accept(self, pending_fixes: Iterable[PendingFix]) -> None:
        """A fix that touches the place of another waits for the next pass, unless it is the same fix."""
        accepted: set[tuple[Edit, ...]] = set()
        for each in pending_fixes:
            if (edits := tuple(each.fix.edits)) not in accepted:
                if any(map(self._clashes, edits)):
                    continue
                accepted.add(edits)
                self._count_change(each)
                for edit in edits:
                    insort(self._edits[edit.span.line], edit, key=_place)
                    if self._edited_by is not None:
                        self._edited_by[edit.span.line].append((each, edit))
            self._count(each)

    def _clashes(self, edit: Edit) -> bool:
        if not (others := self._edits.get(edit.span.line)):
            return False
        at = bisect_left(others, _place(edit), key=_place)
        return any(
            None in (edit.text, other.text)
            or (edit.span.start <= other.span.end and other.span.start <= edit.span.end)
            for other in others[max(at - 1, 0) : at + 1]
        )

    def _count(self, pending: PendingFix) -> None:
        self.rules.add(pending.rule)
        self.caveats.update(filter(None, [pending.fix.caveat]))
        self.fixes.findings[_kind_of(pending)] += 1

    def _count_change(self, pending: PendingFix) -> None:
        if pending.fix.effect:
            kind = _kind_of(pending)
            self.fixes.changes[kind] += 1
            self.fixes.bases[kind] += pending.fix.effect[1]


def _kind_of(pending: PendingFix) -> FixKind:
    fix = pending.fix
    return FixKind(pending.cause or pending.rule, fix.title, fix.safe, fix.effect[0] if fix.effect else "")


def _recorded(edits: list[tuple[PendingFix, Edit]], text: str, file: File) -> list[Applied]:
    """Say which fixes edited a line, and which of its loci each of them touched."""
    columns: dict[Applied, set[int] | None] = {}
    fixed = file.header.fixed_count if file.header else 0
    tabs = [found.start() for found in re.finditer("\t", text)]
    for pending, (span, new) in edits:
        rebuilds = pending.fix.effect is not None and pending.fix.effect[0] == "rebuilt"
        key = Applied(pending.cause or pending.rule, pending.fix.safe, rebuilds=rebuilds)
        own = columns.setdefault(key, set())
        first, last = bisect_left(tabs, span.start), bisect_left(tabs, span.end)
        item = text[tabs[first - 1] if first else 0 : span.start].rpartition(";")[2]
        if new is None or first != last:
            columns[key] = None
        elif own is not None and "," not in item:  # What follows a comma is no locus.
            own.update(range(first - 2 * (first < fixed), first + 1))
    return [key._replace(columns=None if own is None else frozenset(own)) for key, own in columns.items()]


def _place(edit: Edit) -> tuple[int, int]:
    return edit.span.start, edit.span.end


def safe_edits(result: FileResult, wanted: Callable[[PendingFix], bool]) -> Iterator[PendingFix]:
    return (
        pending
        for pending in result.pending_fixes
        if pending.fix.safe and pending.fix.lines and wanted(pending)
    )


def next_passes(
    result: FileResult, wanted: Callable[[PendingFix], bool], *, one_rule: bool
) -> Iterator[Pass]:
    """Yield the passes to try. Each is an alternative, for when those before it change nothing.

    Safe edits come first, since they may show that a guess is not needed. A guess about the header comes
    next, since the labels decide how the rows are read. All edits come before a whole-file fix, since they
    may fix the lines that would call it off.
    """
    assert result.file
    header_line = result.file.header.line.number if result.file.header else 0

    def guesses(*, in_header: bool) -> Iterator[PendingFix]:
        unsafe = (pending for pending in result.pending_fixes if pending.fix.lines and not pending.fix.safe)
        return (
            pending
            for pending in unsafe
            if (header_line in pending.fix.lines) == in_header and wanted(pending)
        )

    stages = (
        partial(safe_edits, result, wanted),
        partial(guesses, in_header=True),
        partial(guesses, in_header=False),
    )
    for pending_fixes in stages:
        if one_rule:
            for rule in dict.fromkeys(pending.rule for pending in pending_fixes()):
                yield Pass(result.file, _of_rule(rule, pending_fixes()))
        elif next(pending_fixes(), None):
            yield Pass(result.file, pending_fixes())
    for pending in takewhile(lambda pending: not pending.fix.lines, result.pending_fixes):
        if pending.fix.is_whole_file and wanted(pending):
            yield Pass(result.file, [pending])


def _of_rule(rule: str, pending_fixes: Iterator[PendingFix]) -> Iterator[PendingFix]:
    return (pending for pending in pending_fixes if pending.rule == rule)


def read_again(stream: IO[bytes], file: File) -> Iterator[Block]:
    stream.seek(0)
    reader = Reader(stream, file.settings.max_line_bytes)
    yield from decoded(reader.blocks, file)
    if reader.interruption:
        raise PfflintError("it changed while it was being read")


def _rewritten(file: File, block: Block, rewrite: Rewrite) -> dict[int, str]:
    batch = Batch(file, block)
    subjects: list[Header | Row | OddLine] = [batch.header, *batch.rows]
    subjects += [odd for odd in batch.odd_lines if odd.kind in _TABULAR]
    texts = {}
    for subject in subjects:
        try:
            text = rewrite(subject)
        except Exception as error:
            raise PfflintError(f"a fix crashed: {describe(error)}") from error
        if text is None:
            raise CalledOffError(subject.line.number)
        texts[subject.line.number] = text
    return texts
