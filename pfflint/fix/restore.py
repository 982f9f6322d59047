"""Put back the rows that `--realign` dropped, from a run of msyd without it."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import count, starmap
from typing import IO, NamedTuple

import numpy as np

from pfflint.arrays import Integers, stirred, zipped
from pfflint.coordinates import Locus
from pfflint.errors import PfflintError
from pfflint.fix.passes import Pass, read_again
from pfflint.model.batch import Batch
from pfflint.model.parts import UNREAD
from pfflint.syntax.file import File
from pfflint.syntax.header import Header
from pfflint.syntax.table.fixed import ANN_COLUMN
from pfflint.syntax.table.places import text_digest
from pfflint.wording import quote

_NUMBER = re.compile(r"[0-9]*\s*\Z")
_IDS = re.compile(rf"(?m)^(?:[^\t\n]*\t){{{ANN_COLUMN}}}[^\t\n0-9]*([0-9]{{1,15}})")


class Run(NamedTuple):
    """The rows that one run of msyd has on the reference."""

    stream: IO[bytes]
    file: File
    header: Header
    lines: list[int]
    loci: list[Locus]
    cells: Integers
    """For each row and sample, a digest of its range, or 0."""
    last_line: int
    highest_id: int


def read_run(stream: IO[bytes], file: File, name: str) -> Run:
    """Raises PfflintError at a row that cannot be read, since that would count as lost, or be overlooked."""
    if not (header := file.header) or header.dialect != "psf":
        raise PfflintError(f"--restore-from takes the psf layout of msyd 0.30, which {name} does not have")
    lines, loci, parts, last_line, highest_id = [], list[Locus](), [], 0, 0
    for block in read_again(stream, file):
        batch = Batch(file, block)
        table = batch.table
        unread = [odd.line for odd in batch.odd_lines if odd.kind in UNREAD]
        unread += [batch.rows[at].line for at in np.flatnonzero(table.has_syntax_error)[:1].tolist()]
        if unread:
            raise PfflintError(f"nothing can be restored until {quote(unread[0].text)} in {name} can be read")
        ranges, at = table.ranges, np.flatnonzero(table.reference_range >= 0)
        names = np.array([text_digest(each.sequence) for each in ranges.places], np.uint64)
        digests = stirred(names[ranges.place_index], ranges.start, ranges.end)
        cells, items = np.zeros((len(table.line_number), len(header.columns)), np.uint64), ranges.is_item
        cells[ranges.row_index[items], ranges.column[items] - header.fixed_count] = digests[items]
        parts.append(cells[at])
        lines += table.line_number[at].tolist()
        places = (each[table.reference_range[at]] for each in (ranges.sequence, ranges.start, ranges.end))
        loci += starmap(Locus, zipped(*places))
        last_line = block.first_line + len(block.texts()) - 1
        highest_id = max([highest_id, *map(int, _IDS.findall("\n".join(block.texts())))])
    return Run(stream, file, header, lines, loci, np.vstack(parts), last_line, highest_id)


def restoration(ours: Run, plain: Run) -> Pass:
    """Raises PfflintError if the two are not of one run."""
    order, upwards = _columns_in(plain, ours), list(zip(ours.loci, ours.lines, strict=True))[::-1]
    present = dict(upwards)
    # A sequence's first rows go before those that it has, or to the end if it has none.
    above = {locus.sequence: line - 1 for locus, line in upwards}
    lost, bases = {}, 0
    for line, locus in zip(plain.lines, plain.loci, strict=True):
        if locus in present:
            above[locus.sequence] = present[locus]
        else:
            lost[line], bases = above.get(locus.sequence, ours.last_line), bases + locus.end - locus.start
    added, numbers, fixed = defaultdict(list), count(ours.highest_id + 1), plain.header.fixed_count
    for block in read_again(plain.stream, plain.file):
        for line, text in (each for each in block.lines() if each.number in lost):
            fields = text.split("\t")
            fields[ANN_COLUMN] = _NUMBER.sub(str(next(numbers)), fields[ANN_COLUMN], 1)
            added[lost[line]].append("\t".join([*fields[:fixed], *(fields[fixed + at] for at in order)]))
    if not lost and len(plain.lines) < plain.file.rows:
        raise PfflintError(
            f"{plain.file.path} has realigned rows, and none to restore; give a run without --realign"
        )
    step = Pass(ours.file, [], added)
    if lost:
        step.rules.add("synteny-missing")
        step.fixes["synteny-missing", f"Restore the rows of {plain.file.path}"] = len(lost)
        step.effects["restored"] = bases
    return step


def _columns_in(plain: Run, ours: Run) -> list[int]:
    """For each of our columns, the one of the plain run under which all our rows are there too."""
    different = f"so {plain.file.path} is not a plain run on the same input"
    if len(plain.header.columns) != len(ours.header.columns):
        raise PfflintError(f"the number of samples differs, {different}")
    if not (checked := list(_in_order(ours.loci))):
        path = plain.file.path
        raise PfflintError(f"no row is on the reference, so nothing shows that {path} has the same input")
    index = dict(zip(reversed(plain.loci), reversed(range(len(plain.loci))), strict=True))
    partners = np.array([index.get(ours.loci[at], -1) for at in checked])
    strays = partners < 0
    if not strays.any():
        mine, theirs = ours.cells[checked], plain.cells[partners]
        for order in _orders(plain.header, ours.header, theirs, mine):
            if not (strays := (theirs[:, order] != mine).any(axis=1)).any():
                return order
    sequence, start, _ = ours.loci[checked[strays.argmax()]]
    place = f"{sequence}:{start + ours.file.convention.base}"
    advice = "Give the output of a run with the same sheet, and without --realign or --core"
    raise PfflintError(f"the row at {place} is not in both files, {different}. {advice}")


def _in_order(loci: list[Locus]) -> Iterator[int]:
    """Not the doubled and the stale rows, which go backwards."""
    reached: dict[str, int] = {}
    for at, (sequence, start, _) in enumerate(loci):
        if start > reached.get(sequence, -1):
            reached[sequence] = start
            yield at


def _orders(plain: Header, ours: Header, theirs: Integers, mine: Integers) -> Iterator[list[int]]:
    """Unless the genomes prove the names, they may be wrong. But msyd's cells are always in one order."""
    as_written = list(range(len(ours.columns)))
    names = [each.name for each in plain.columns]
    by_name = [names.index(each.name) for each in ours.columns if each.name in names]
    by_cells = {column.tobytes(): at for at, column in enumerate(theirs.T)}
    are_proven = all(each.proven for header in (plain, ours) for each in header.labels)
    orders = [by_name, as_written] if are_proven else [as_written, by_name]
    orders.append([by_cells.get(column.tobytes(), -1) for column in mine.T])
    return (order for order in orders if sorted(order) == as_written)
