"""A unified diff of what the fixes would change, made without holding either file."""

import os
import re
from collections import deque
from collections.abc import Iterable, Iterator
from tempfile import SpooledTemporaryFile
from typing import IO

from pfflint.errors import using_scratch
from pfflint.fix.history import FixResult, LinePair
from pfflint.fix.passes import read_again
from pfflint.source.encoding import KEEP_BYTES, UTF8, WINDOWS_1252
from pfflint.source.paths import is_open_stream, relative
from pfflint.syntax.file import File

_CONTEXT_LINES = 3
_IN_MEMORY_BYTES = 1 << 22
_NO_LINE_END = b"\n\\ No newline at end of file\n"


def diff_lines(fixed: FixResult) -> Iterator[bytes]:
    """Yield the lines of the diff, in a form that `patch` and `git apply` accept."""
    if fixed.text is fixed.source:
        return
    assert fixed.before.file
    assert fixed.after.file
    name = _quote_path(_find_path_to_patch(fixed.before.name))
    yield b"--- %s\n" % name
    yield b"+++ %s\n" % name

    old_lines = _read_raw_lines(fixed.source, fixed.before.file)
    new_lines = _read_raw_lines(fixed.text, fixed.after.file)
    pairs = fixed.pair_lines(old_lines, new_lines)
    context: deque[bytes] = deque(maxlen=_CONTEXT_LINES)
    # The numbers of the next line, in each file.
    old_number = 1
    new_number = 1
    for pair in pairs:
        if pair.old and pair.old == pair.new:
            context.append(pair.old)
            old_number += 1
            new_number += 1
            continue
        # A hunk's first line gives its length, so the rest waits on disk until that is known.
        with SpooledTemporaryFile(_IN_MEMORY_BYTES) as body:
            hunk = _Hunk(body, old_number - len(context), new_number - len(context))
            hunk.add_change(context, pair)
            with using_scratch():
                lines_beyond = hunk.extend(pairs)
            yield from hunk.read()
        context = deque(lines_beyond, maxlen=_CONTEXT_LINES)
        old_number = hunk.old_start + hunk.old_count + len(lines_beyond)
        new_number = hunk.new_start + hunk.new_count + len(lines_beyond)


class _Hunk:
    """Changed lines that lie close together, with a few unchanged ones around them."""

    def __init__(self, body: IO[bytes], old_start: int, new_start: int) -> None:
        self.old_start = old_start
        self.new_start = new_start
        self.old_count = 0
        self.new_count = 0
        self._body = body

    def add_change(self, context: Iterable[bytes], pair: LinePair[bytes]) -> None:
        self._add_context(context)
        if pair.old is not None:
            self._write(b"-", pair.old)
            self.old_count += 1
        if pair.new is not None:
            self._write(b"+", pair.new)
            self.new_count += 1

    def extend(self, pairs: Iterator[LinePair[bytes]]) -> list[bytes]:
        """Take lines until the next change is too far away. Return those that were read beyond the hunk."""
        unchanged: list[bytes] = []
        for pair in pairs:
            if pair.old and pair.old == pair.new:
                unchanged.append(pair.old)
                if len(unchanged) >= 2 * _CONTEXT_LINES:
                    break
            else:
                self.add_change(unchanged, pair)
                unchanged = []
        self._add_context(unchanged[:_CONTEXT_LINES])
        return unchanged[_CONTEXT_LINES:]

    def read(self) -> Iterator[bytes]:
        # A side without lines is given by the line before it.
        new_start = self.new_start if self.new_count else self.new_start - 1
        yield f"@@ -{self.old_start},{self.old_count} +{new_start},{self.new_count} @@\n".encode()
        self._body.seek(0)
        yield from self._body

    def _add_context(self, lines: Iterable[bytes]) -> None:
        for line in lines:
            self._write(b" ", line)
            self.old_count += 1
            self.new_count += 1

    def _write(self, mark: bytes, line: bytes) -> None:
        self._body.write(mark + line)
        if not line.endswith(b"\n"):
            self._body.write(_NO_LINE_END)


def _find_path_to_patch(name: str) -> str:
    """Choose a path that `patch` accepts.

    It refuses a symlink and `..`, and takes an absolute path only if it runs in the root folder.
    """
    if is_open_stream(name):
        return name
    target = os.path.realpath(name)
    path = relative(target)
    return target if path.startswith("../") else path


def _quote_path(path: str) -> bytes:
    """Write a path as `patch` and git read it: in the manner of C if it is odd."""
    name = os.fsencode(path)
    if not path.isprintable() or path != path.strip(' "'):
        return b'"%s"' % re.sub(rb'[^ -~]|["\\]', lambda match: b"\\%03o" % ord(match[0]), name)
    # Without a tab, a space would end the name.
    return name + b"\t" if b" " in name else name


def _read_raw_lines(stream: IO[bytes], file: File) -> Iterator[bytes]:
    """Yield the bytes of each line, except that UTF-16 and UTF-32 are shown as UTF-8."""
    codec = WINDOWS_1252.codec if file.encoding == WINDOWS_1252 else UTF8.codec
    byte_order_mark = "\ufeff" if file.encoding.mark else ""
    for block in read_again(stream, file):
        for line, line_end in block.lines_with_ends():
            yield f"{byte_order_mark}{line.text}{line_end}".encode(codec, KEEP_BYTES)
            byte_order_mark = ""
