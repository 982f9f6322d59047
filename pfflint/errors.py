"""The errors that callers can catch."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager
from tempfile import gettempdir

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


class PfflintError(Exception):
    """pfflint could not do its job. The message tells the user why."""


class ParseError(PfflintError, ValueError):
    """A text is no valid identifier or arrangement. `column` is 1-based."""

    def __init__(self, message: str, column: int) -> None:
        super().__init__(message, column)
        self.message = message
        self.column = column

    def __str__(self) -> str:
        return self.message


def reason(error: OSError) -> str:
    """The system's explanation of an error, without its number or file name."""
    return error.strerror or str(error)


def scratch_reason(error: OSError) -> str:
    """The same, where nothing is written but temporary files."""
    if error.errno not in _NO_ROOM:
        return reason(error)
    return f"the temporary folder {gettempdir()} has no room ({reason(error)}); set TMPDIR to a larger one"


@contextmanager
def using_scratch() -> Iterator[None]:
    """Around work on temporary files, so that no other file is blamed for its errors."""
    try:
        yield
    except OSError as error:
        why = scratch_reason(error) if error.errno in _NO_ROOM else f"cannot use TMPDIR: {reason(error)}"
        raise PfflintError(why) from error


def describe(error: BaseException, source: str | None = None) -> str:
    """An unforeseen error in one line, with its place in the code: in the file `source`, if it has one."""
    if isinstance(error, PfflintError):
        return str(error)
    if isinstance(error, MemoryError):
        return "out of memory"
    from traceback import extract_tb

    frames = sorted(extract_tb(error.__traceback__), key=lambda at: at.filename == source)
    place = "".join(f" ({at.filename}:{at.lineno})" for at in frames[-1:])
    return f"{type(error).__name__}: {str(error)[:200]}{'' if isinstance(error, SyntaxError) else place}"
