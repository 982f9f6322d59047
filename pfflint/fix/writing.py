"""Write the fixed text: in the place of the file, or as a copy."""

import os
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, nullcontext
from dataclasses import replace
from functools import partial
from typing import IO

from pfflint.engine.checker import check_stream
from pfflint.engine.outcome import Outcome
from pfflint.engine.plan import Plan
from pfflint.errors import PfflintError, reason, using_scratch
from pfflint.fix.fixer import Fixer, temporary_draft
from pfflint.source.compression import CHUNK_BYTES, DamagedError, compression_for, pack, unpack
from pfflint.source.replace import adopt, draft_beside, rereadable

Write = Callable[[Iterator[bytes]], None]

_WRITABLE = 0o222
_INDEX_SUFFIXES = (".tbi", ".csi", ".gzi", ".fai")


def fix_in_place(fixer: Fixer, source: IO[bytes], plan: Plan, path: str) -> Outcome:
    """`source` is the file at `path`. It is closed if the file is replaced."""
    was = _version(os.fstat(source.fileno()))
    with fixer.fixed(source, plan, partial(_draft_for, path)) as fixed:
        if fixed.result is not source and fixed.after.fixed:
            try:
                if _version(os.stat(path)) != was:
                    raise OSError("another program changed it meanwhile")
                source.close()  # Windows replaces no open file.
                adopt(fixed.result, path)
                fixed.after.notes += _stale_indexes(path)
            except OSError as error:
                fixed.give_up(reason(error))
        return fixed.after


def fix_to(fixer: Fixer, source: IO[bytes], plan: Plan, path: str, write: Write | None) -> Outcome:
    """Write the copy to `path`, or with `write` if the path stands for a stream.

    The outcome is that of the copy. If there is none, it is that of the source, and says why.
    """
    with rereadable(source) as source:
        try:
            return replace(_copied(fixer, source, plan._replace(name=path), write), source=plan.name)
        except OSError as error:
            why = reason(error)
        except (DamagedError, PfflintError) as error:
            why = str(error)
        source.seek(0)
        outcome = check_stream(source, plan, fixer.pool)
    outcome.problems = [f"no copy was written to {path}: {why}"]
    return outcome


def _copied(fixer: Fixer, source: IO[bytes], plan: Plan, write: Write | None) -> Outcome:
    new_draft = None if write else partial(_draft_for, plan.name, may_be_new=True)
    with ExitStack() as stack:
        # The passes work on plain text, so that it is packed only once.
        compression, content = unpack(_chunks(source))
        if compression:
            source = stack.enter_context((new_draft or temporary_draft)())
            with nullcontext() if new_draft else using_scratch():
                source.writelines(content)
                source.flush()
        fixed = stack.enter_context(fixer.fixed(source, plan, new_draft))
        if fixed.after.problems or not fixed.after.file:
            raise PfflintError(fixed.failure or "; ".join(fixed.after.problems))
        fixed.after.file.compression = compression = compression_for(plan.name, compression)
        packed = pack(_chunks(fixed.result), compression)
        if write:
            write(packed)
        else:
            copy = stack.enter_context(_draft_for(plan.name, may_be_new=True))
            copy.writelines(packed)
            adopt(copy, plan.name)
            fixed.after.notes += _stale_indexes(plan.name)
        return fixed.after


def _stale_indexes(path: str) -> list[str]:
    names = [path, os.path.realpath(path)] if os.path.islink(path) else [path]
    indexes = filter(os.path.exists, (name + suffix for name in names for suffix in _INDEX_SUFFIXES))
    return [f"the index {each} no longer fits it, and may give wrong rows; make it again" for each in indexes]


def _chunks(stream: IO[bytes]) -> Iterator[bytes]:
    stream.seek(0)
    return iter(partial(stream.read, CHUNK_BYTES), b"")


def _version(status: os.stat_result) -> tuple[int, ...]:
    return status.st_ino, status.st_size, status.st_mtime_ns


def _draft_for(path: str, *, may_be_new: bool = False) -> AbstractContextManager[IO[bytes]]:
    if may_be_new and not os.path.exists(path):
        return draft_beside(path)
    # The mode counts too, since root has access to everything.
    if not (os.path.isfile(path) and os.access(path, os.W_OK) and os.stat(path).st_mode & _WRITABLE):
        raise OSError("it is read-only, or no ordinary file")
    return draft_beside(path)
