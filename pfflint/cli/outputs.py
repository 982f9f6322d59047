"""The files that reports are written to."""

import io
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from typing import IO, TextIO

from pfflint.config.overwriting import is_stream, make_folder_for
from pfflint.errors import PfflintError, reason
from pfflint.source.replace import discarding, replacing


def appending(path: str) -> AbstractContextManager[IO[bytes]]:
    return discarding(open(path, "ab"))


@contextmanager
def report_file(path: str) -> Iterator[TextIO]:
    """An old report stays until the new one is whole."""
    if not is_stream(path):
        make_folder_for(path)
    with ExitStack() as stack:
        with blaming(path):
            stream = stack.enter_context(appending(path) if is_stream(path) else replacing(path))
        out = io.TextIOWrapper(stream, "utf-8", "backslashreplace", write_through=True)
        yield out
        with blaming(path), suppress(BrokenPipeError):
            out.detach()
            stack.close()


@contextmanager
def blaming(path: str | None) -> Iterator[None]:
    """Around the writing of one report, so that its errors name it and no other."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise PfflintError(
            f"cannot write the report to {path or 'standard output'}: {reason(error)}"
        ) from error
