"""PFF4xx: ranges."""

from collections.abc import Iterator

import numpy as np

from pfflint import ROW_TYPES, Batch, Edit, Finding, Findings, Fix, Item, Range, Row, rule
from pfflint.wording import quote, short

from ._conventions import advise_on_zero
from .causes import HALF_OPEN

_INVERSIONS = [row_type.name for row_type in ROW_TYPES if row_type.inversion == "required"]
_INVERTED_FORMS = {row_type.name: row_type.inverted_form for row_type in ROW_TYPES if row_type.inverted_form}
_LARGEST_COORDINATE = 2**64 - 1


@rule("PFF401", "error", where=lambda range: range.is_backwards)
def range_order(range: Range) -> Finding:
    """A range starts after it ends, in a place where it cannot be an inversion.

    A start above the end marks an inverted range. That is allowed only in a sample's cell of an INV,
    INVTR, INVDP, TRANS or DUP row. Swap the start and the end, or change the row's type if the region
    really is inverted.

    Bad:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:10-1

    Good:
        #ANN⇥ref⇥A
        INV⇥1:x:1-10⇥1:x:10-1
    """
    is_target = not isinstance(range, Item) or range.name.column is range.row.header.reference
    if is_target:
        reason = "the range that others are aligned to is never inverted"
        help = "Swap the start and the end."
    else:
        reason = f"a {range.row.type} row cannot have an inverted range"
        help = "Swap the start and the end, or change the row's type if the region is inverted."
    return Finding(range.coordinates_span, f"{range} starts after it ends, but {reason}", help)


def _may_have_wrong_type(row: Row) -> bool:
    lacks_inversion = row.is_type(*_INVERSIONS) & (row.inverted_count == 0)
    has_unmarked_inversion = row.is_type(*_INVERTED_FORMS) & (row.inverted_count > 0)
    return lacks_inversion | has_unmarked_inversion


@rule("PFF402", "warning", where=_may_have_wrong_type)
def inversion_label(row: Row) -> Iterator[Finding]:
    """A row's type and the direction of its ranges disagree.

    An inverted range is written with its higher coordinate first. An INV, INVTR or INVDP row must have
    such a range, and a TRANS or DUP row must not. Correct the type or the range, or a tool that reads
    only one of them gets the strand wrong.

    Bad:
        #ANN⇥ref⇥A
        INV⇥1:x:1-10⇥1:x:1-10

    Good:
        #ANN⇥ref⇥A
        INV⇥1:x:1-10⇥1:x:10-1
    """
    if not row.annotation or row.has_rejected_item:
        return
    if row.type in _INVERTED_FORMS:
        help = (
            f"If the range really is inverted, change the row's type to {_INVERTED_FORMS[row.type]}. If "
            "not, swap its start and its end."
        )
        for member in row.ranges:
            if member.inverted and not member.is_backwards:
                message = f"{member} is inverted, but the row's type is {row.type}"
                yield Finding(member.coordinates_span, message, help, range=member)
        return
    are_all_usable = all(member.usable for member in row.ranges)
    # A range of one base is written alike in both directions.
    could_show_inversion = any(member.length > 1 for member in row.ranges)
    if are_all_usable and could_show_inversion:
        help = "Write the inverted range with its higher coordinate first, or change the type."
        yield Finding(row.annotation.span, f"this {row.type} row has no inverted range", help)


@rule("PFF403", "error")
def coordinate_bounds(batch: Batch) -> Iterator[Findings]:
    """A coordinate is 0 although positions start at 1, or it is impossibly large.

    No sequence has such a position, so the other rules skip the range. A 0 often means that the whole
    file counts from 0, which you can tell pfflint with `--coordinates`. The largest coordinate that is
    allowed is 2^64 - 1.

    Bad:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:0-9

    Good:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:1-10
    """
    ranges = batch.columns(Range)
    is_faulty = ranges.out_of_bounds & ~ranges.repeats_target
    causes = {HALF_OPEN.name: (ranges.first == 0) & batch.file.seems_half_open}
    yield Findings.of(ranges, is_faulty, _describe_out_of_bounds, causes=causes)


def _describe_out_of_bounds(faulty: Range) -> Finding:
    convention = faulty.row.file.convention
    is_first_in_bounds = convention.base <= faulty.first <= _LARGEST_COORDINATE
    coordinate = faulty.last if is_first_in_bounds else faulty.first
    span = faulty.end_span if is_first_in_bounds else faulty.start_span
    if coordinate != 0:
        message = f"the coordinate {short(span.text)} is above 2^64 - 1"
        return Finding(span, message, "Look for two numbers that ran together.")
    message = f"{faulty} has the coordinate 0, but {convention} coordinates start at 1"
    return Finding(span, message, advise_on_zero(faulty.row))


@rule("PFF404", "error")
def range_missing_end(batch: Batch) -> Iterator[Findings]:
    """A range has a start but no end.

    Only a SNP is written as a single position. In any other row, write `start-end`. Until then, the
    other rules skip the range.

    Bad:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:1

    Good:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:1-10
    """
    ranges = batch.columns(Range)
    is_faulty = ranges.lacks_end & ~ranges.out_of_bounds & ~ranges.repeats_target
    yield Findings.of(ranges, is_faulty, _describe_missing_end)


def _describe_missing_end(faulty: Range) -> Finding:
    help = "Write the range as start-end. Only a SNP is written as a single position."
    return Finding(faulty.start_span, f"{faulty} has a start but no end", help)


@rule("PFF405", "error")
def range_organism(batch: Batch) -> Iterator[Findings]:
    """A range starts with the name of another sample than the one whose column it stands in.

    A range may start with its sample's name, as in `A:1:x:11-20`. If that is not the column's sample,
    either the cell or the header is wrong, so correct one of them. The one exception is the reference's
    column in the `ann` dialect, which may hold a range of any sample.

    Bad:
        #ANN⇥ref⇥A⇥B
        SYN⇥1:x:1-10⇥1:x:1-10⇥A:1:x:11-20

    Good:
        #ANN⇥ref⇥A⇥B
        SYN⇥1:x:1-10⇥1:x:1-10⇥B:1:x:11-20
    """
    ranges = batch.columns(Range)
    yield Findings.of(ranges, ranges.is_foreign & ranges.usable, _describe_foreign)


def _describe_foreign(foreign: Range) -> Finding:
    owner = quote(foreign.organism.name)
    column = quote(foreign.name.column.name)
    message = f"this range is marked as belonging to {owner}, but stands in the column of {column}"
    help = (
        "Move the range to its sample's column, or correct the name at its start. If the whole column is "
        "like this, correct the header."
    )
    return Finding(foreign.span, message, help)


@rule("PFF406", "error", when=lambda file: file.layout.needs_haplotypes)
def haplotype_missing(batch: Batch) -> Iterator[Findings]:
    """A range has no haplotype, although the `ann` dialect needs one.

    The haplotype stands between the sequence and the coordinates, as the `x` does in `Chr1:x:1-10`. `x`
    means that the haplotype is unknown, and `X` means all haplotypes. `--fix` inserts `x`.

    Bad:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:1-10

    Good:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:1-10
    """
    items = batch.columns(Item)
    help = "Write sequence:haplotype:start-end, with x if the haplotype is unknown."
    yield Findings.of(
        items,
        (items.haplotype_length == 0) & items.usable & ~items.name_is_unfit,
        lambda item: Finding(item.span, f"{item} has no haplotype", help),
        fix=lambda item: Fix("Insert x, the unknown haplotype", [Edit(item.haplotype_span, ":x")]),
    )


@rule("PFF407", "warning")
def haplotype_name(batch: Batch) -> Iterator[Findings]:
    """A haplotype is longer than one character.

    pfflint reads the part just before the coordinates as the haplotype. If that part is long, it is
    often something else: the end of a sequence's name that has a colon, or a sequence after a misspelt
    sample's name. Check which it is, because the range may be read as lying on the wrong sequence. Each
    pair of a sequence and a haplotype is reported once.

    Bad:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:mat:1-10

    Good:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:m:1-10
    """
    if (batch.columns(Range).haplotype_length > 1).any():
        items = batch.columns(Item)
        key_of_place = np.array([f"{track.sequence}\t{track.haplotype}" for track in batch.tracks], object)
        is_faulty = (items.haplotype_length > 1) & items.usable
        yield Findings.of(items, is_faulty, _describe_long_haplotype, once=key_of_place[items.place_index])


def _describe_long_haplotype(item: Item) -> Finding:
    name = quote(item.haplotype)
    return Finding(
        item.haplotype_span,
        f"the haplotype {name} is longer than one character",
        f"Write the haplotype as one character, such as a or 1. If {name} is the sequence, put a haplotype "
        "after it. If it is part of the sequence's name, pass the sample's genome so that pfflint knows "
        "the name, or rename the sequence without the colon.",
    )
