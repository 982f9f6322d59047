"""The errors that callers can catch."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager
from tempfile import gettempdir

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_LONGEST_REASON = 200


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
    """Return the system's explanation of an error, without its number or file name."""
    return error.strerror or str(error)


def scratch_reason(error: OSError) -> str:
    """Explain an error that arose where nothing is written but temporary files."""
    if error.errno not in _NO_ROOM:
        return reason(error)
    return f"the temporary folder {gettempdir()} has no room ({reason(error)}); set TMPDIR to a larger one"


@contextmanager
def using_scratch() -> Iterator[None]:
    """Turn an error in work on temporary files into a PfflintError, so that no other file is blamed."""
    try:
        yield
    except OSError as error:
        why = scratch_reason(error) if error.errno in _NO_ROOM else f"cannot use TMPDIR: {reason(error)}"
        raise PfflintError(why) from error


def describe(error: BaseException, source: str | None = None) -> str:
    """Put an unforeseen error into one line, with its place in the code.

    That is the innermost place in the file `source`, such as a plugin, or else the innermost of all.
    """
    if isinstance(error, PfflintError):
        return str(error)
    if isinstance(error, MemoryError):
        return "out of memory"
    from traceback import extract_tb

    text = f"{type(error).__name__}: {str(error)[:_LONGEST_REASON]}"
    frames = list(extract_tb(error.__traceback__))
    if not frames or isinstance(error, SyntaxError):  # A SyntaxError names its own place.
        return text
    in_source = [frame for frame in frames if frame.filename == source]
    innermost = (in_source or frames)[-1]
    return f"{text} ({innermost.filename}:{innermost.lineno})"
