"""Work out all that `--restore-from` adds to a callset, and what the user must be told about it."""

from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

from pfflint.errors import PfflintError
from pfflint.fix.restore.choice import LostRow, find_lost_rows, find_other_sequences, is_core_realign
from pfflint.fix.restore.columns import Order, OtherRunError, match_columns
from pfflint.fix.restore.reference_rows import (
    ReferenceRows,
    ends_in_a_blank_line,
    find_cut_off_line,
    read_reference_rows,
)
from pfflint.model.callset import Callset
from pfflint.model.unreadable import find_unreadable_sequences
from pfflint.syntax.fields import unquote
from pfflint.syntax.header import Header
from pfflint.syntax.ids import FreeIds
from pfflint.wording import listed, short


class Restoration(NamedTuple):
    """The rows that a plain run adds to a callset."""

    path: str
    """That of the plain run."""
    rows: dict[int, list[str]]
    """The new rows, by the line that they follow."""
    bases: int
    notes: list[str]
    rule: str
    """The rule among whose fixes the rows are counted."""


def plan_restoration(
    callset: Callset, plain_run: Callset, prove_labels: Callable[[], Header], rule: str
) -> Restoration:
    """Find the rows that the callset has lost, and write them as they are to stand in it.

    Raises PfflintError if the two are not of one input, or if it is unclear which column is which.
    """
    path = plain_run.file.path
    _refuse_other_layouts(callset, plain_run)

    cut_off_line = find_cut_off_line(plain_run)
    unreadable_here = find_unreadable_sequences(callset, plain_run.chromosomes)
    unreadable_there = find_unreadable_sequences(plain_run, callset.chromosomes, except_line=cut_off_line)
    current = read_reference_rows(callset, unreadable_here | unreadable_there)
    plain = read_reference_rows(plain_run, unreadable_here | unreadable_there)
    notes = [*_note_unreadable("this file", unreadable_here), *_note_unreadable(path, unreadable_there)]
    doubt = _note_if_cut_short(callset, plain_run, cut_off_line)

    lost = [
        row for row in find_lost_rows(current, plain) if plain.rows.line_number[row.row_index] != cut_off_line
    ]
    others = find_other_sequences(callset, plain)
    if others:
        lost = [row for row in lost if plain.loci[row.row_index].sequence not in others]
        names = listed(map(short, sorted(others)))
        notes.append(f"nothing is restored on {names}, where this file has no row, not even a core row")
    if is_core_realign(current, plain, lost):
        lost = [row for row in lost if plain.rows.is_core[row.row_index]]
        notes.append(
            "only CORESYN rows are restored, because this file seems to come from msyd's --core --realign. "
            "In such a run, the realigned regions already cover what the other rows would"
        )

    try:
        order = match_columns(current, plain, [row.row_index for row in lost], prove_labels)
    except OtherRunError as error:
        raise PfflintError(f"{error}. Note that {doubt}" if doubt else str(error)) from error
    if not lost and (plain_run.rows.reference_track < 0).any():
        raise PfflintError(
            f"{path} has realigned rows, and no rows to restore; "
            "give --restore-from the output of a run without --realign"
        )
    bases = sum(plain.loci[row.row_index].end - plain.loci[row.row_index].start for row in lost)
    if doubt:
        notes.append(doubt)
    return Restoration(path, _write_rows(callset, plain, lost, order), bases, notes, rule)


def _refuse_other_layouts(callset: Callset, plain_run: Callset) -> None:
    path = plain_run.file.path
    for name, header in ("this file", callset.header), (path, plain_run.header):
        if not header.layout.is_from_msyd_030:
            raise PfflintError(
                f"--restore-from needs the psf dialect of msyd 0.30, which {name} does not have"
            )
    if plain_run.header.layout is not callset.header.layout:
        raise PfflintError(f"{path} has other fixed columns than this file, so its rows would not fit")


def _note_unreadable(name: str, sequences: set[str]) -> list[str]:
    if not sequences:
        return []
    names = listed(map(short, sorted(sequences)))
    return [f"nothing is restored on {names}, where a row of {name} cannot be read"]


def _note_if_cut_short(callset: Callset, plain_run: Callset, cut_off_line: int | None) -> str:
    """Write the note that the plain run may be cut short, or nothing if no sign points to that."""
    doubt = f"{plain_run.file.path} may be cut short"
    advice = "Check that the run of msyd that wrote it came to its end"
    if cut_off_line:
        return f"{doubt}: it ends within line {cut_off_line}, which is therefore not restored. {advice}"
    if plain_run.file.unterminated_line:
        return f"{doubt}: its last line has no line end. {advice}"
    if ends_in_a_blank_line(callset) and not ends_in_a_blank_line(plain_run):
        return f"{doubt}: it lacks the blank line with which msyd ends each chromosome. {advice}"
    return ""


def _write_rows(
    callset: Callset, plain: ReferenceRows, lost: list[LostRow], order: Order
) -> dict[int, list[str]]:
    """Give each lost row the callset's order of the columns, and an ID that is free."""
    if not lost:
        return {}
    lines = callset.lines(callset.rows.line_number.tolist())
    ann_column = callset.header.layout.column_of("ANN")
    free_ids = FreeIds(unquote(line.text.split("\t", ann_column + 1)[ann_column]).strip() for line in lines)
    rows = defaultdict[int, list[str]](list)
    for row in lost:
        fields = plain.fields(row.row_index, order)
        fields[ann_column] = free_ids.like(fields[ann_column].strip())
        rows[row.line_above].append("\t".join(fields))
    return dict(rows)
