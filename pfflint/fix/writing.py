"""Write the fixed text: in the place of the file, or as a copy."""

import io
import os
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from dataclasses import replace
from functools import partial
from itertools import product
from typing import IO

from pfflint.engine.checker import check_stream
from pfflint.engine.plan import Plan
from pfflint.engine.result import FileResult
from pfflint.errors import PfflintError, reason, using_scratch
from pfflint.fix.fixer import Fixer, NewDraft, temporary_draft
from pfflint.source.compression import CHUNK_BYTES, DamagedError, compression_for, pack, unpack
from pfflint.source.replace import adopt, draft_beside, rereadable

WriteToStream = Callable[[Iterator[bytes]], None]
Recording = Callable[[FileResult], AbstractContextManager[object]]
"""Goes around the writing of a file, to record its changes. If it raises OSError, nothing is written."""

_WRITABLE = 0o222
_INDEX_SUFFIXES = (".tbi", ".csi", ".gzi", ".fai")
_CHANGED = "another program changed {} meanwhile"


def fix_in_place(
    fixer: Fixer, source: IO[bytes], plan: Plan, path: str, recording: Recording = nullcontext
) -> FileResult:
    """Replace the file at `path` with its fixed text. `source` is that file, and is then closed."""
    version = _identify_version(os.fstat(source.fileno()))
    with fixer.fix(source, plan, partial(_open_draft, path)) as fixed:
        if fixed.text is not source and fixed.after.fixed:
            try:
                with recording(fixed.after):
                    if _identify_version(os.stat(path)) != version:
                        raise OSError(_CHANGED.format("it"))
                    source.close()  # Windows replaces no open file.
                    adopt(fixed.text, path)
                fixed.after.notes += _list_side_effects(path)
            except OSError as error:
                fixed.give_up(reason(error))
        return fixed.after


def fix_to(
    fixer: Fixer,
    source: IO[bytes],
    plan: Plan,
    path: str,
    write: WriteToStream | None = None,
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
    fixer: Fixer, source: IO[bytes], plan: Plan, path: str, write: WriteToStream | None, recording: Recording
) -> FileResult:
    version = _identify_stream_version(source)

    def refuse_changed_source() -> None:
        if _identify_stream_version(source) != version:
            raise OSError(_CHANGED.format(plan.name))

    new_draft = None if write else partial(_open_draft, path, may_be_new=True)
    with ExitStack() as stack:
        # The passes work on plain text, so that it is packed only once.
        compression, content = unpack(_read_chunks(source))
        text = stack.enter_context(_hold_unpacked(content, new_draft)) if compression else source
        fixed = stack.enter_context(fixer.fix(text, plan._replace(name=path), new_draft))
        refuse_changed_source()
        result = fixed.after
        if result.problems or not result.file:
            raise PfflintError(fixed.failure or "; ".join(result.problems))
        result.source = plan.name
        result.file = replace(result.file, compression=compression_for(path, compression))
        packed = pack(_read_chunks(fixed.text), result.file.compression)

        # If nothing was fixed, the copy is read from the source, which may change meanwhile too.
        if write:
            with recording(result):
                write(packed)
                refuse_changed_source()
            return result
        copy = stack.enter_context(_open_draft(path, may_be_new=True))
        copy.writelines(packed)
        with recording(result):
            refuse_changed_source()
            adopt(copy, path)
        result.notes += _list_side_effects(path)
        return result


@contextmanager
def _hold_unpacked(content: Iterator[bytes], new_draft: NewDraft | None) -> Iterator[IO[bytes]]:
    """Write the unpacked text to a draft, or to the temporary folder if the copy goes to a stream."""
    open_draft = new_draft or temporary_draft
    with open_draft() as text:
        with nullcontext() if new_draft else using_scratch():
            text.writelines(content)
            text.flush()
        yield text


def _list_side_effects(path: str) -> list[str]:
    """Say what else the writing has touched: the file that a link leads to, and an index."""
    real_path = os.path.realpath(path)
    notes = []
    if real_path != os.path.abspath(path):
        notes.append(f"its path leads through a link, so the file that was written is {real_path}")
    names = [path, real_path] if os.path.islink(path) else [path]
    for name, suffix in product(names, _INDEX_SUFFIXES):
        if os.path.exists(name + suffix):
            notes.append(
                f"the index {name}{suffix} no longer fits the fixed file, and may give wrong rows; "
                "make it again"
            )
    return notes


def _read_chunks(stream: IO[bytes]) -> Iterator[bytes]:
    stream.seek(0)
    return iter(partial(stream.read, CHUNK_BYTES), b"")


def _identify_version(status: os.stat_result) -> tuple[int, ...]:
    """Return what changes when a file is written to or replaced."""
    return status.st_ino, status.st_size, status.st_mtime_ns


def _identify_stream_version(stream: IO[bytes]) -> tuple[int, ...]:
    """Return the version of the stream's file. Text in memory has none."""
    try:
        return _identify_version(os.fstat(stream.fileno()))
    except io.UnsupportedOperation:
        return ()


def _open_draft(path: str, *, may_be_new: bool = False) -> AbstractContextManager[IO[bytes]]:
    """Open a draft that can take the place of this file. Raises OSError if that may not be written."""
    if may_be_new and not os.path.exists(path):
        return draft_beside(path)
    # The mode counts too, since root has access to everything.
    if not (os.path.isfile(path) and os.access(path, os.W_OK) and os.stat(path).st_mode & _WRITABLE):
        raise OSError("it is read-only, or is not an ordinary file")
    return draft_beside(path)
