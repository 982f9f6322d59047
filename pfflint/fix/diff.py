"""A unified diff of what the fixes would change, made without holding either file."""

import os
import re
from collections import deque
from collections.abc import Iterable, Iterator
from tempfile import SpooledTemporaryFile
from typing import IO

from pfflint.errors import using_scratch
from pfflint.fix.history import FixResult
from pfflint.fix.passes import read_again
from pfflint.source.encoding import KEEP_BYTES, UTF8, WINDOWS_1252
from pfflint.source.paths import is_open_stream, relative
from pfflint.syntax.file import File

_CONTEXT = 3
_IN_MEMORY_BYTES = 1 << 22

_Pair = tuple[bytes | None, bytes | None]


def diff_lines(fixed: FixResult) -> Iterator[bytes]:
    if fixed.result is fixed.source:
        return
    name = _quoted(_path_to_patch(fixed.before.name))
    yield from (b"%s %s\n" % (mark, name) for mark in (b"---", b"+++"))
    pairs = _pairs(fixed)
    recent: deque[bytes] = deque(maxlen=_CONTEXT)
    old_at = new_at = 1
    for old, new in pairs:
        if old and old == new:
            recent.append(old)
            old_at, new_at = old_at + 1, new_at + 1
            continue
        with SpooledTemporaryFile(_IN_MEMORY_BYTES) as body:
            hunk = _Hunk(body)
            old_at, new_at = old_at - len(recent), new_at - len(recent)
            hunk.add_change(recent, old, new)
            with using_scratch():
                unchanged = hunk.extend(pairs)
            yield f"@@ -{old_at},{hunk.old} +{new_at - (not hunk.new)},{hunk.new} @@\n".encode()
            body.seek(0)
            yield from body
        recent = deque(unchanged, maxlen=_CONTEXT)
        old_at, new_at = old_at + hunk.old + len(unchanged), new_at + hunk.new + len(unchanged)


def _path_to_patch(name: str) -> str:
    """`patch` refuses a symlink, `..`, and an absolute path unless it runs in the root folder."""
    if is_open_stream(name):
        return name
    target = os.path.realpath(name)
    path = relative(target)
    return target if path.startswith("../") else path


def _quoted(path: str) -> bytes:
    """As `patch` and git read a name: in the manner of C if it is odd, and with a tab after any space."""
    name = os.fsencode(path)
    if path.isprintable() and path == path.strip(' "'):
        return name + b"\t" * (b" " in name)
    return b'"%s"' % re.sub(rb'[^ -~]|["\\]', lambda found: b"\\%03o" % ord(found[0]), name)


class _Hunk:
    def __init__(self, body: IO[bytes]) -> None:
        self.old = self.new = 0
        self._body = body

    def add_change(self, context: Iterable[bytes], old: bytes | None, new: bytes | None) -> None:
        for line in context:
            self._write(b" ", line)
        for mark, changed in (b"-", old), (b"+", new):
            if changed is not None:
                self._write(mark, changed)

    def _write(self, mark: bytes, line: bytes) -> None:
        self.old += mark != b"+"
        self.new += mark != b"-"
        self._body.write(mark + line + (b"" if line.endswith(b"\n") else b"\n\\ No newline at end of file\n"))

    def extend(self, pairs: Iterator[_Pair]) -> list[bytes]:
        """Take lines until the next change is too far away. Returns those that were read beyond."""
        unchanged: list[bytes] = []
        for old, new in pairs:
            if old and old == new:
                unchanged.append(old)
                if len(unchanged) >= 2 * _CONTEXT:
                    break
            else:
                self.add_change(unchanged, old, new)
                unchanged = []
        for line in unchanged[:_CONTEXT]:
            self._write(b" ", line)
        return unchanged[_CONTEXT:]


def _pairs(fixed: FixResult) -> Iterator[_Pair]:
    assert fixed.before.file
    assert fixed.after.file
    pairs = fixed.paired(_lines(fixed.source, fixed.before.file), _lines(fixed.result, fixed.after.file))
    return ((each.old, each.new) for each in pairs)


def _lines(stream: IO[bytes], file: File) -> Iterator[bytes]:
    """The bytes of each line, except that UTF-16 and UTF-32 are shown as UTF-8."""
    codec = WINDOWS_1252.codec if file.encoding == WINDOWS_1252 else UTF8.codec
    mark = "\ufeff" if file.encoding.mark else ""
    for block in read_again(stream, file):
        for line, end in block.lines_with_ends():
            yield f"{mark}{line.text}{end}".encode(codec, KEEP_BYTES)
            mark = ""
