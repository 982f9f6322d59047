"""Send the fixed text of a file where it is wanted: into the file itself, to a copy, or to a stream."""

import sys
from collections.abc import Callable, Iterable, Mapping
from contextlib import nullcontext
from functools import partial
from typing import IO, TYPE_CHECKING, NamedTuple

from pfflint.config.overwriting import is_stream, make_folder_for
from pfflint.engine.result import FileResult
from pfflint.errors import reason
from pfflint.linter.targets import Target
from pfflint.source.paths import STDIN, STDOUT
from pfflint.source.replace import appending

if TYPE_CHECKING:
    from pfflint.fix.fixer import Fixer
    from pfflint.fix.writing import Recording


def _write_plainly(stream: IO[bytes], chunks: Iterable[bytes]) -> None:
    stream.writelines(chunks)
    stream.flush()


class Destinations(NamedTuple):
    """Where the fixed files of a run go."""

    copies: Mapping[str, str] = {}
    """For each target's path, that of its copy. A target that is not listed here is itself rewritten."""
    is_filter: bool = False
    """Whether standard input must come out on standard output, fixed or not, since an editor relies on it."""
    why_spared: Callable[[Target], str] = lambda _: ""
    """Gives a note for a target that must only be checked, and nothing for any other."""
    recording: "Recording" = nullcontext
    """Goes around the writing of each file, to record its changes."""
    write: Callable[[IO[bytes], Iterable[bytes]], None] = _write_plainly
    """Writes to a stream, such as standard output."""


def write_fixed(fixer: "Fixer", destinations: Destinations, source: IO[bytes], target: Target) -> FileResult:
    """Fix a file, and write the text to its destination."""
    # Most runs only check, and need not wait for this import.
    from pfflint.fix.writing import fix_in_place, fix_to

    recording = destinations.recording
    copy = destinations.copies.get(target.path)
    if not copy and target.path == STDIN:
        return _filter(fixer, destinations, source, target)
    if not copy:
        return fix_in_place(fixer, source, target.plan, target.path, recording)
    if copy != STDOUT and not is_stream(copy):
        make_folder_for(copy)
        return fix_to(fixer, source, target.plan, copy, recording=recording)
    with nullcontext(sys.stdout.buffer) if copy == STDOUT else appending(copy) as stream:
        return fix_to(fixer, source, target.plan, copy, partial(destinations.write, stream), recording)


def _filter(fixer: "Fixer", destinations: Destinations, source: IO[bytes], target: Target) -> FileResult:
    """Write to standard output whatever happens, since an editor replaces its text with that."""
    with fixer.fix(source, target.plan) as fixed:
        try:
            record_changes(destinations.recording, fixed.after)
        except OSError as error:
            fixed.give_up(reason(error))
        fixed.text.seek(0)
        destinations.write(sys.stdout.buffer, fixed.text)
        return fixed.after


def record_changes(recording: "Recording", result: FileResult) -> None:
    """Record the changes of a file whose fixed text is only printed. Raises OSError."""
    if not result.problems:
        with recording(result):
            pass
