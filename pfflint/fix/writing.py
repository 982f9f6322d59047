"""Write the fixed text: in the place of the file, or as a copy."""

import io
import os
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, nullcontext
from dataclasses import replace
from functools import partial
from typing import IO

from pfflint.engine.checker import check_stream
from pfflint.engine.plan import Plan
from pfflint.engine.result import FileResult
from pfflint.errors import PfflintError, reason, using_scratch
from pfflint.fix.fixer import Fixer, temporary_draft
from pfflint.source.compression import CHUNK_BYTES, DamagedError, compression_for, pack, unpack
from pfflint.source.replace import adopt, draft_beside, rereadable

Write = Callable[[Iterator[bytes]], None]
Recording = Callable[[FileResult], AbstractContextManager[object]]
"""Goes around the writing of a file, to record its changes. If it raises OSError, nothing is written."""

_WRITABLE = 0o222
_INDEX_SUFFIXES = (".tbi", ".csi", ".gzi", ".fai")
_CHANGED = "another program changed {} meanwhile"


def fix_in_place(
    fixer: Fixer, source: IO[bytes], plan: Plan, path: str, recording: Recording = nullcontext
) -> FileResult:
    """Replace the file at `path` with its fixed text. `source` is that file, and is then closed."""
    version = _version(os.fstat(source.fileno()))
    with fixer.fixed(source, plan, partial(_draft_for, path)) as fixed:
        if fixed.result is not source and fixed.after.fixed:
            try:
                with recording(fixed.after):
                    if _version(os.stat(path)) != version:
                        raise OSError(_CHANGED.format("it"))
                    source.close()  # Windows replaces no open file.
                    adopt(fixed.result, path)
                fixed.after.notes += _notes_on_written_file(path)
            except OSError as error:
                fixed.give_up(reason(error))
        return fixed.after


def fix_to(
    fixer: Fixer,
    source: IO[bytes],
    plan: Plan,
    path: str,
    write: Write | None = None,
    recording: Recording = nullcontext,
) -> FileResult:
    """Write the copy to `path`, or with `write` if the path stands for a stream.

    The result is that of the copy. If there is none, it is that of the source, and says why.
    """
    with rereadable(source) as source:
        try:
            return _write_copy(fixer, source, plan, path, write, recording)
        except OSError as error:
            why = reason(error)
        except (DamagedError, PfflintError) as error:
            why = str(error)
        source.seek(0)
        result = check_stream(source, plan, fixer.pool)
    result.problems = [f"no copy was written to {path}: {why}"]
    return result


def _write_copy(
    fixer: Fixer, source: IO[bytes], plan: Plan, path: str, write: Write | None, recording: Recording
) -> FileResult:
    version = _version_of_stream(source)

    def refuse_changed_source() -> None:
        if _version_of_stream(source) != version:
            raise OSError(_CHANGED.format(plan.name))

    new_draft = None if write else partial(_draft_for, path, may_be_new=True)
    with ExitStack() as stack:
        # The passes work on plain text, so that it is packed only once.
        compression, content = unpack(_chunks(source))
        text = source
        if compression:
            text = stack.enter_context((new_draft or temporary_draft)())
            with nullcontext() if new_draft else using_scratch():
                text.writelines(content)
                text.flush()
        fixed = stack.enter_context(fixer.fixed(text, plan._replace(name=path), new_draft))
        refuse_changed_source()
        result = fixed.after
        if result.problems or not result.file:
            raise PfflintError(fixed.failure or "; ".join(result.problems))
        result.source = plan.name
        result.file = replace(result.file, compression=compression_for(path, compression))
        packed = pack(_chunks(fixed.result), result.file.compression)

        # If nothing was fixed, the copy is read from the source, which may change meanwhile too.
        if write:
            with recording(result):
                write(packed)
                refuse_changed_source()
            return result
        copy = stack.enter_context(_draft_for(path, may_be_new=True))
        copy.writelines(packed)
        with recording(result):
            refuse_changed_source()
            adopt(copy, path)
        result.notes += _notes_on_written_file(path)
        return result


def _notes_on_written_file(path: str) -> list[str]:
    """Say what else the writing has touched: the file that a link leads to, and an index."""
    real_path = os.path.realpath(path)
    notes = []
    if real_path != os.path.abspath(path):
        notes.append(f"its path leads through a link, so the file that was written is {real_path}")
    return notes + _stale_indexes(path)


def _stale_indexes(path: str) -> list[str]:
    names = [path, os.path.realpath(path)] if os.path.islink(path) else [path]
    indexes = filter(os.path.exists, (name + suffix for name in names for suffix in _INDEX_SUFFIXES))
    return [f"the index {each} no longer fits it, and may give wrong rows; make it again" for each in indexes]


def _chunks(stream: IO[bytes]) -> Iterator[bytes]:
    stream.seek(0)
    return iter(partial(stream.read, CHUNK_BYTES), b"")


def _version(status: os.stat_result) -> tuple[int, ...]:
    return status.st_ino, status.st_size, status.st_mtime_ns


def _version_of_stream(stream: IO[bytes]) -> tuple[int, ...]:
    """Return what changes when the stream's file is written to. Text in memory has no file."""
    try:
        return _version(os.fstat(stream.fileno()))
    except io.UnsupportedOperation:
        return ()


def _draft_for(path: str, *, may_be_new: bool = False) -> AbstractContextManager[IO[bytes]]:
    if may_be_new and not os.path.exists(path):
        return draft_beside(path)
    # The mode counts too, since root has access to everything.
    if not (os.path.isfile(path) and os.access(path, os.W_OK) and os.stat(path).st_mode & _WRITABLE):
        raise OSError("it is read-only, or no ordinary file")
    return draft_beside(path)
