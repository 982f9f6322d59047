"""Write a file anew with some fixes, block by block. One such round is a pass."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain, groupby
from typing import IO, NamedTuple

import numpy as np

from pfflint.arrays import Integers
from pfflint.engine.fix_totals import FixKind, FixTotals
from pfflint.engine.lookahead import decoded
from pfflint.engine.result import PendingFix
from pfflint.errors import PfflintError, describe
from pfflint.fix.line_edits import AppliedFix, LineEdits, describe_edits
from pfflint.fix.restore.restoration import Restoration
from pfflint.model.batch import Batch
from pfflint.model.findings import Edit, Fix, Rewrite
from pfflint.model.rows import Row
from pfflint.source import encoding
from pfflint.source.compression import pack
from pfflint.source.disk_lists import DiskList
from pfflint.source.reader import Block, Reader
from pfflint.syntax.file import File
from pfflint.syntax.header import Header
from pfflint.syntax.lines import OddLine

# The odd lines that have columns, and so must follow a fix that changes the columns.
_KINDS_WITH_COLUMNS = ("misdelimited", "same-header", "field-count", "item-count")
# A fix of the whole file edits no line, and has this for its first.
_WHOLE_FILE = 0


class CalledOffError(Exception):
    """A whole-file fix met a line that it cannot rewrite. The argument is that line's number."""


class EditedLine(NamedTuple):
    number: int
    fixes: list[AppliedFix]


class Pass:
    """Some fixes that are written together, and the record of what they did.

    It has either one fix of the whole file, or any number of others in the order of their first lines. The
    record is complete only once the text is written.
    """

    def __init__(
        self, file: File, pending_fixes: Iterable[PendingFix], restoration: Restoration | None = None
    ) -> None:
        self.file = file
        self.rules: set[str] = set()
        """Those whose fixes were applied."""
        self.totals = FixTotals()
        self.caveats: set[str] = set()
        self.deleted_lines: set[int] = set()
        self.added_rows: dict[int, list[str]] = {}
        """The restored rows, by the line that they follow."""
        self.added_by: list[AppliedFix] = []
        self.whole_file_fix: AppliedFix | None = None
        self.edited_lines = DiskList[list[EditedLine]]()
        """A list for each block, if they are recorded."""

        self._rewrite: Rewrite | None = None
        self._converts_to_utf8 = False
        self._edits = LineEdits()
        self._is_recording = False
        self._edits_to_record = defaultdict[int, list[tuple[PendingFix, Edit]]](list)
        self._by_first_line = groupby(pending_fixes, PendingFix.first_line)
        self._next_line, self._next_fixes = self._take_next_fixes()

        if restoration:
            self._add_restoration(restoration)
        if self._next_line == _WHOLE_FILE:
            self._accept_whole_file_fix(next(self._next_fixes))

    def write(self, source: IO[bytes], target: IO[bytes], *, records_edits: bool = False) -> None:
        """Write the fixed text, encoded and compressed as the source is. Raises CalledOffError."""
        self._is_recording = records_edits
        saved_as = encoding.UTF8 if self._converts_to_utf8 else self.file.encoding
        texts = map(self._fix_block, read_again(source, self.file))
        chunks = (text.encode(saved_as.codec, encoding.KEEP_BYTES) for text in texts)
        target.writelines(pack(chain([saved_as.mark], chunks), self.file.compression))
        target.flush()

    def find_old_numbers(self, lines: Integers) -> Integers:
        """Give the number that each line had before this pass, or 0 for one that it added.

        With lines 2 and 3 deleted, and a row added after line 4, the lines 1 to 4 were 1, 4, 0 and 5.
        """
        deleted = np.array(sorted(self.deleted_lines), np.int64)
        old_line_above = np.array(
            [line for line in sorted(self.added_rows) for _ in self.added_rows[line]], np.int64
        )
        kept_above = old_line_above - np.searchsorted(deleted, old_line_above, "right")
        added = kept_above + np.arange(len(old_line_above)) + 1

        # First take out the added lines, and then put back the deleted ones.
        among_kept = lines - np.searchsorted(added, lines, "right")
        deleted_among_kept = deleted - np.arange(len(deleted))
        old_numbers = among_kept + np.searchsorted(deleted_among_kept, among_kept, "right")
        return np.where(np.isin(lines, added), 0, old_numbers)

    def _take_next_fixes(self) -> tuple[int | None, Iterator[PendingFix]]:
        """Return the next line in which fixes start, or None at the end, with those fixes."""
        return next(self._by_first_line, (None, iter(())))

    def _add_restoration(self, restoration: Restoration) -> None:
        self.added_rows = restoration.rows
        self.added_by = [AppliedFix(restoration.rule, safe=True)]
        row_count = sum(map(len, restoration.rows.values()))
        kind = FixKind(restoration.rule, f"Restore the rows of {restoration.path}", True, "restored")
        self.totals.findings[kind] = row_count
        self.totals.changes[kind] = row_count
        self.totals.bases[kind] = restoration.bases

    def _accept_whole_file_fix(self, pending: PendingFix) -> None:
        self._next_line = None
        self._rewrite = pending.fix.rewrite
        self._converts_to_utf8 = pending.fix.to_utf8
        self.whole_file_fix = AppliedFix(pending.cause or pending.rule, pending.fix.safe)
        self._count_finding(pending)

    def _fix_block(self, block: Block) -> str:
        if self._converts_to_utf8:
            return encoding.repair(block.text)
        has_work_left = self._next_line is not None or self._edits or self.added_rows
        if not (self._rewrite or has_work_left):
            return block.text

        rewritten = _rewrite_lines(self.file, block, self._rewrite) if self._rewrite else {}
        pieces: list[str] = []
        edited_lines = []
        for line, line_end in block.lines_with_ends():
            if line.number == self._next_line:
                self._accept_edits(self._next_fixes)
                self._next_line, self._next_fixes = self._take_next_fixes()
            if line.number in self._edits_to_record:
                edited_lines.append(self._record(line.number, line.text))

            text = rewritten[line.number] if line.number in rewritten else self._edits.apply_to(line)
            if text is None:
                self.deleted_lines.add(line.number)
            elif line_end:
                pieces.append(text.rstrip("\r\n") + line_end)
            else:
                pieces.append(text)

            for row in self.added_rows.get(line.number, ()):
                # A last line without a line end stays one.
                pieces.append(row + line_end if line_end else self.file.line_end + row)
        self.edited_lines.append(edited_lines)
        return "".join(pieces)

    def _accept_edits(self, pending_fixes: Iterable[PendingFix]) -> None:
        """Take on the fixes that start in one line.

        A fix that touches the place of another waits for the next pass. Several findings may have the same
        fix, which is then made once and counts for them all.
        """
        accepted: set[tuple[Edit, ...]] = set()
        for pending in pending_fixes:
            edits = tuple(pending.fix.edits)
            if edits not in accepted:
                if any(map(self._edits.clash_with, edits)):
                    continue
                accepted.add(edits)
                self._count_change(pending)
                for edit in edits:
                    self._edits.add(edit)
                    if self._is_recording:
                        self._edits_to_record[edit.span.line].append((pending, edit))
            self._count_finding(pending)

    def _record(self, number: int, text: str) -> EditedLine:
        fixed_count = self.file.header.fixed_count if self.file.header else 0
        return EditedLine(number, describe_edits(self._edits_to_record.pop(number), text, fixed_count))

    def _count_finding(self, pending: PendingFix) -> None:
        self.rules.add(pending.rule)
        if pending.fix.caveat:
            self.caveats.add(pending.fix.caveat)
        self.totals.findings[_classify(pending)] += 1

    def _count_change(self, pending: PendingFix) -> None:
        if pending.fix.effect:
            _, bases = pending.fix.effect
            kind = _classify(pending)
            self.totals.changes[kind] += 1
            self.totals.bases[kind] += bases


def _classify(pending: PendingFix) -> FixKind:
    fix: Fix = pending.fix
    action = fix.effect[0] if fix.effect else ""
    return FixKind(pending.cause or pending.rule, fix.title, fix.safe, action)


def read_again(stream: IO[bytes], file: File) -> Iterator[Block]:
    """Read a file that was checked to its end once more, decoded as it was then."""
    stream.seek(0)
    reader = Reader(stream, file.settings.max_line_bytes)
    yield from decoded(reader.blocks, file)
    if reader.interruption:
        raise PfflintError("it changed while it was being read")


def _rewrite_lines(file: File, block: Block, rewrite: Rewrite) -> dict[int, str]:
    """Put the header, and each line of the block that has columns, through a whole-file fix."""
    batch = Batch(file, block)
    subjects: list[Header | Row | OddLine] = [batch.header, *batch.rows]
    subjects += [odd_line for odd_line in batch.odd_lines if odd_line.kind in _KINDS_WITH_COLUMNS]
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
