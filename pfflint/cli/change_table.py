"""Write the table of changes in step with the fixed files, so that there are both or neither.

A file's lines are written before its fixed text is put in place. If there is no room for them, the file
stays as it was. If the file cannot be written, its lines are taken back.
"""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import IO, TextIO

from pfflint.cli.console import Pipe
from pfflint.cli.reports import blaming_report
from pfflint.config.overwriting import make_folder_for
from pfflint.engine.result import FileResult
from pfflint.errors import reason
from pfflint.range_table import escape_name
from pfflint.report.tables import CHANGES_HEADER, format_changes
from pfflint.source.replace import adopt, discarding, draft_beside
from pfflint.wording import listed


class ChangeStream:
    """A table of changes on standard output, a pipe or a device, where no line can be taken back."""

    def __init__(self, out: TextIO, path: str | None, pipe: Pipe) -> None:
        self._out = out
        self._path = path
        self._pipe = pipe
        with blaming_report(path):
            self._write([CHANGES_HEADER])

    @contextmanager
    def recording(self, result: FileResult) -> Iterator[None]:
        """Write a file's lines, before the body writes the file. Raises OSError if they cannot be."""
        with _naming_the_table(self._path or "standard output"):
            self._write(format_changes(result))
        yield

    def _write(self, lines: Iterable[str]) -> None:
        with self._pipe.may_break():
            self._out.writelines(lines)
            self._out.flush()


class ChangeFile:
    """A table of changes in a file. It is written as a draft, which replaces the old table at the end."""

    def __init__(self, path: str, draft: IO[bytes], inputs: Iterable[str]) -> None:
        self._path = path
        self._draft = draft
        self._unwritten = set(inputs)
        self.has_written_files = False
        self._append([_encode(CHANGES_HEADER)])

    @contextmanager
    def recording(self, result: FileResult) -> Iterator[None]:
        """Write a file's lines, before the body writes the file. They are taken back if that fails."""
        size_before = os.path.getsize(self._draft.name)
        with _naming_the_table(self._path):
            self._append(map(_encode, format_changes(result)))
        try:
            yield
        except BaseException:
            os.truncate(self._draft.name, size_before)
            raise
        self._unwritten.discard(result.source or result.name)
        self.has_written_files = True

    def keep_old_lines(self) -> list[str]:
        """Copy the old table's lines on the files that this run did not write. Return those files.

        They are still the record of what an earlier run did, which a fix in place cannot give again.
        """
        if not self._unwritten or not os.path.isfile(self._path):
            return []
        name_of_field = {_encode(escape_name(name)): name for name in self._unwritten}
        kept: set[str] = set()

        def pick_unwritten(lines: Iterable[bytes]) -> Iterator[bytes]:
            for line in lines:
                if name := name_of_field.get(line.partition(b"\t")[0]):
                    kept.add(name)
                    yield line

        header = _encode(CHANGES_HEADER)
        with open(self._path, "rb") as old:
            if old.read(len(header)) == header:
                self._append(pick_unwritten(old))
        return sorted(kept)

    def _append(self, lines: Iterable[bytes]) -> None:
        """Put all of the lines on the disk, or none."""
        size_before = os.path.getsize(self._draft.name)
        try:
            # A buffer that could not be flushed would be tried again later, so each call has its own.
            with discarding(open(self._draft.name, "ab")) as out:
                out.writelines(lines)
                out.flush()
                os.fsync(out.fileno())
        except BaseException:
            os.truncate(self._draft.name, size_before)
            raise


@contextmanager
def open_change_file(
    path: str, inputs: Iterable[str], has_failed: Callable[[], bool], note: Callable[[str], None]
) -> Iterator[ChangeFile]:
    """Open the table of changes of these inputs.

    It replaces the old table at the end, unless the run failed before it wrote any file.
    """
    make_folder_for(path)
    with ExitStack() as stack:
        with blaming_report(path):
            draft = stack.enter_context(draft_beside(path))
            table = ChangeFile(path, draft, inputs)
        is_done = False
        try:
            yield table
            is_done = not has_failed()
        finally:
            if is_done or table.has_written_files:
                with blaming_report(path):
                    _replace_old_table(table, draft, path, note)


def _replace_old_table(table: ChangeFile, draft: IO[bytes], path: str, note: Callable[[str], None]) -> None:
    try:
        kept = table.keep_old_lines()
    except OSError:
        # The files that were just written must not be left without their record.
        if table.has_written_files:
            adopt(draft, path)
        raise
    adopt(draft, path)
    if kept:
        note(f"{path} keeps its earlier lines about {listed(kept)}, for which this run wrote nothing")


@contextmanager
def _naming_the_table(place: str) -> Iterator[None]:
    """Say that an error is the table's, since it is reported under the name of the callset."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise OSError(f"its changes cannot be recorded in {place}: {reason(error)}") from error


def _encode(text: str) -> bytes:
    return text.encode("utf-8", "backslashreplace")
