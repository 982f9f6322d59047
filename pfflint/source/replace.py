"""Replace a file in one step, so that a kill or a full disk leaves the old one whole."""

import os
import shutil
import stat
import tempfile
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import partial
from typing import IO

from pfflint.errors import reason, using_scratch


def discard(stream: IO[bytes]) -> None:
    """Close a file whose content no longer matters. On a full disk, closing raises again."""
    with suppress(OSError):
        stream.close()


@contextmanager
def discarding(stream: IO[bytes]) -> Iterator[IO[bytes]]:
    """Discard a file at the end of the context."""
    try:
        yield stream
    finally:
        discard(stream)


@contextmanager
def draft_beside(path: str) -> Iterator[IO[bytes]]:
    """Open a new hidden file in the same folder. It is deleted at the end, unless it was adopted."""
    folder, name = os.path.split(os.path.realpath(path))
    draft_path = os.path.join(folder, f".{name[:50]}.{os.urandom(6).hex()}.tmp")
    # Nobody may read the draft who may not read the original.
    mode = 0o600 if os.path.exists(path) else 0o666
    try:
        with discarding(open(draft_path, "xb+", opener=partial(os.open, mode=mode))) as draft:
            yield draft
    finally:
        with suppress(FileNotFoundError):
            os.unlink(draft_path)


def adopt(draft: IO[bytes], path: str) -> None:
    """Put the draft in the place of the file, or of what a symlink points to, with its permissions."""
    target = os.path.realpath(path)
    draft.flush()
    os.fsync(draft.fileno())
    draft.close()  # Windows renames no open file.
    with suppress(FileNotFoundError):
        old = os.stat(target)
        if hasattr(os, "chown"):
            for owner in (-1, old.st_uid):  # The group can often be kept where the owner cannot.
                with suppress(OSError):  # A rootless container gives EINVAL.
                    os.chown(draft.name, owner, old.st_gid)
        _copy_attributes(target, draft.name)
        os.chmod(draft.name, stat.S_IMODE(old.st_mode))
    os.replace(draft.name, target)


def _copy_attributes(source: str, draft: str) -> None:
    """Give the draft the extended attributes of the source. Raises OSError if one cannot be kept.

    The ACL is one of them. Without it, the mode would give the group what the ACL gave single users.
    """
    of_source = _list_attributes(source)
    for name in sorted(of_source | _list_attributes(draft)):
        try:
            if name in of_source:
                os.setxattr(draft, name, os.getxattr(source, name))
            elif name.startswith("system.posix_acl"):  # The draft has inherited it from the folder.
                os.removexattr(draft, name)
        except OSError as error:
            # The system sets its security labels itself, and may let nobody else.
            if not name.startswith("security."):
                raise OSError(f"its attribute {name} cannot be kept: {reason(error)}") from error


def _list_attributes(path: str) -> set[str]:
    with suppress(AttributeError, OSError):  # Not every system has them, nor every file system.
        return set(os.listxattr(path))
    return set()


@contextmanager
def replacing(path: str) -> Iterator[IO[bytes]]:
    """Open a draft that takes the place of the file, if the context ends without an error."""
    with draft_beside(path) as draft:
        yield draft
        adopt(draft, path)


@contextmanager
def rereadable(stream: IO[bytes]) -> Iterator[IO[bytes]]:
    """Give a stream that can be read several times: this one, or for a pipe, a temporary copy."""
    if stream.seekable():
        yield stream
        return
    with discarding(tempfile.TemporaryFile()) as copy:
        with using_scratch():
            shutil.copyfileobj(stream, copy)
            copy.seek(0)
        yield copy


def appending(path: str) -> AbstractContextManager[IO[bytes]]:
    """Open a device or a pipe, which is written to and not replaced."""
    return discarding(open(path, "ab"))
