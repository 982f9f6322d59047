"""One pass over a file: which fixes go together, and the text that they make."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, groupby
from typing import IO

from pfflint.engine.diagnostics import Diagnostic
from pfflint.engine.findings import Edit, Fix, Rewrite
from pfflint.engine.lookahead import decoded
from pfflint.engine.outcome import Outcome
from pfflint.errors import PfflintError, describe
from pfflint.source import encoding
from pfflint.source.packing import pack
from pfflint.source.reader import Block, Reader
from pfflint.source.spans import Line
from pfflint.syntax.batch import Batch
from pfflint.syntax.file import File
from pfflint.syntax.header import Header
from pfflint.syntax.lines import OddLine
from pfflint.syntax.views import Row

_TABULAR = ("misdelimited", "same-header", "field-count", "item-count")


class CalledOffError(Exception):
    """A whole-file fix met a line that it cannot rewrite. The argument is that line's number."""


class Pass:
    """`fixed` and `deleted` are known once the text is written."""

    def __init__(
        self, file: File, edits: Iterable[Diagnostic] = (), whole_file: Diagnostic | None = None
    ) -> None:
        """`edits` have fixes, and come in the order of the first line that each of those edits."""
        self.rules = {whole_file.rule} if whole_file else set()
        self.fixed = len(self.rules)
        self.deleted: set[int] = set()
        self._file = file
        self._fix = (whole_file and whole_file.fix) or Fix("")
        self._by_first_line = groupby(edits, _first_line)
        self._next = next(self._by_first_line, None)
        self._edits: defaultdict[int, list[Edit]] = defaultdict(list)

    def write(self, source: IO[bytes], target: IO[bytes]) -> None:
        saved_as = encoding.UTF8 if self._fix.to_utf8 else self._file.encoding
        texts = (self._text(block) for block in read_again(source, self._file))
        chunks = (text.encode(saved_as.codec, encoding.KEEP_BYTES) for text in texts)
        target.writelines(pack(chain([saved_as.mark], chunks), self._file.compression))
        target.flush()

    def _text(self, block: Block) -> str:
        if self._fix.to_utf8:
            return encoding.repair(block.text)
        rewritten = _rewritten(self._file, block, self._fix.rewrite) if self._fix.rewrite else {}
        pieces: list[str] = []
        for line, end in block.lines_with_ends():
            text = rewritten.get(line.number, line.text) if rewritten else self._edited(line)
            if text is None:
                self.deleted.add(line.number)
            else:
                pieces += text.rstrip("\r\n") if end else text, end
        return "".join(pieces)

    def _edited(self, line: Line) -> str | None:
        if self._next and self._next[0] == line.number:
            self._accept(self._next[1])
            self._next = next(self._by_first_line, None)
        pieces: list[str] = []
        at = 0
        for span, text in sorted(self._edits.pop(line.number, ()), key=lambda edit: edit.span):
            if text is None:
                return None
            pieces += line.text[at : span.start], text
            at = span.end
        return "".join([*pieces, line.text[at:]])

    def _accept(self, diagnostics: Iterable[Diagnostic]) -> None:
        """A fix that touches the place of another waits for the next pass."""
        for each in diagnostics:
            edits = each.fix.edits if each.fix else ()
            if not any(_clash(edit, other) for edit in edits for other in self._edits[edit.span.line]):
                self.fixed += 1
                self.rules.add(each.rule)
                for edit in edits:
                    self._edits[edit.span.line].append(edit)


def _first_line(diagnostic: Diagnostic) -> int:
    return min((edit.span.line for edit in diagnostic.fix.edits), default=0) if diagnostic.fix else 0


def _clash(one: Edit, other: Edit) -> bool:
    touch = one.span.start <= other.span.end and other.span.start <= one.span.end
    return touch or one.text is None or other.text is None


def next_pass(outcome: Outcome, wanted: Callable[[Diagnostic, Fix], bool], *, one_rule: bool) -> Pass | None:
    """Edits come first, since they may mend the lines that would call a whole-file fix off."""
    assert outcome.file

    def fixable() -> Iterator[Diagnostic]:
        return (each for each in outcome.diagnostics if each.fix and wanted(each, each.fix))

    # Most fixes start in their finding's line, and so can be streamed.
    for in_order in (True, False):
        edits = (
            each for each in fixable() if _first_line(each) and (_first_line(each) == each.line) == in_order
        )
        if first := next(edits, None):
            chosen = chain([first], (each for each in edits if not one_rule or each.rule == first.rule))
            return Pass(outcome.file, chosen if in_order else sorted(chosen, key=_first_line))
    whole_file = next((each for each in fixable() if each.fix and each.fix.is_whole_file), None)
    return whole_file and Pass(outcome.file, whole_file=whole_file)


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
