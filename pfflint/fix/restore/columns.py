"""Find which column of the plain run belongs to each column of the callset."""

from collections import defaultdict
from collections.abc import Callable

import numpy as np

from pfflint.arrays import Flags, Integers
from pfflint.coordinates import Locus
from pfflint.errors import PfflintError
from pfflint.fix.restore.reference_rows import ReferenceRows
from pfflint.model.batch import Batch
from pfflint.model.evidence import Test
from pfflint.source.spans import Line
from pfflint.syntax.header import Header

Order = list[int]
"""For each sample column of the callset, the index of one in the plain run."""


class OtherRunError(PfflintError):
    """The two files were not made from the same input."""


def match_columns(
    current: ReferenceRows, plain: ReferenceRows, lost: list[int], prove_labels: Callable[[], Header]
) -> Order:
    """Find the one order under which the callset's rows are in the plain run too, or raise PfflintError.

    `lost` are the indices of the plain run's rows that are to be restored. `prove_labels` gives that run's
    header under its proven names, which is costly and seldom needed.
    """
    common = _CommonRows(current, plain)
    header = current.callset.header
    by_cells = common.order_by_cells()
    as_written = list(range(len(by_cells)))
    # Unless the genomes prove the names, they may be wrong. But msyd's cells are always in one order.
    by_name = _order_by_name(header, plain.callset.header)
    differences_by_cells = common.count_differences(by_cells)

    def fits_as_well(order: Order) -> bool:
        return common.count_differences(order) <= differences_by_cells

    orders = [order for order in (as_written, by_name) if order and fits_as_well(order)]
    if not orders:
        orders = [by_cells, *common.swap_twins(by_cells)]
    common.refuse_differences(orders[0])
    if _give_one_result(orders, plain, lost):
        return orders[0]

    # Close relatives may have the same ranges throughout, and still differ in their CIGARs.
    differences = common.count_unequal_texts(orders)
    orders = [order for order, count in zip(orders, differences, strict=True) if count == min(differences)]
    is_credible = min(differences) == 0 or orders[0] in (as_written, by_name)
    if is_credible and _give_one_result(orders, plain, lost):
        return orders[0]

    by_proven_name = _order_by_proven_name(header, prove_labels)
    if by_proven_name and fits_as_well(by_proven_name):
        return by_proven_name
    raise PfflintError(
        f"the rows that are in both files fit two orders of the columns of {plain.callset.file.path}, so a "
        "restored range could go to the wrong sample. Give the genomes, so that the names can be proven"
    )


def _give_one_result(orders: list[Order], plain: ReferenceRows, lost: list[int]) -> bool:
    """Say whether the restored rows would be the same under each of these orders."""
    others = [order for order in orders if order != orders[0]]
    return all(
        plain.fields(index, order) == plain.fields(index, orders[0]) for order in others for index in lost
    )


def _order_by_name(current: Header, plain: Header) -> Order | None:
    """Match the columns by their labels. Return None unless both headers have the same."""
    index_of = {sample.name: index for index, sample in enumerate(plain.columns)}
    order = [index_of.get(sample.name, -1) for sample in current.columns]
    return order if sorted(order) == list(range(len(order))) else None


def _order_by_proven_name(header: Header, prove_labels: Callable[[], Header]) -> Order | None:
    """Match the columns by their names, if the genomes prove all of those in both files."""
    if not _is_proven(header):
        return None
    plain_header = prove_labels()
    return _order_by_name(header, plain_header) if _is_proven(plain_header) else None


def _is_proven(header: Header) -> bool:
    return all(label.proven == header.column_name(label.column) for label in header.labels)


class _CommonRows:
    """The callset's rows, each with the row of the plain run that has the same place on the reference."""

    def __init__(self, current: ReferenceRows, plain: ReferenceRows) -> None:
        self._current = current
        self._plain = plain
        path = plain.callset.file.path
        if len(plain.callset.header.columns) != len(current.callset.header.columns):
            raise OtherRunError(_explain_other_run("the number of samples differs", path))
        self._indices = _list_rows_in_order(current.loci)
        if not self._indices:
            raise PfflintError(
                f"no row on the reference can be read in both files, so nothing shows that {path} has the "
                "same input"
            )
        first_at: dict[Locus, int] = {}
        for index, locus in enumerate(plain.loci):
            first_at.setdefault(locus, index)
        self._partners = np.array([first_at.get(current.loci[index], -1) for index in self._indices])
        self._refuse(self._partners < 0, "is not in both files")
        self._cells = current.cells[self._indices]
        self._plain_cells = plain.cells[self._partners]

    def count_differences(self, order: Order) -> int:
        """Count the cells whose ranges differ between the two files, under this order."""
        return int(np.count_nonzero(self._plain_cells[:, order] != self._cells))

    def count_unequal_texts(self, orders: list[Order]) -> list[int]:
        """Count, for each order, the cells that are not written alike in both files."""
        as_written = list(range(len(orders[0])))
        counts = [0] * len(orders)
        for index, partner in zip(self._indices, self._partners.tolist(), strict=True):
            cells = self._current.fields(index, as_written)[-len(as_written) :]
            plain_cells = self._plain.fields(partner, as_written)[-len(as_written) :]
            for order_index, order in enumerate(orders):
                pairs = zip(cells, order, strict=True)
                counts[order_index] += sum(cell != plain_cells[column] for cell, column in pairs)
        return counts

    def order_by_cells(self) -> Order:
        """Pair up the columns that are equal, and then each other one with the likest that is left."""
        unused = defaultdict[bytes, list[int]](list)
        for index, column in enumerate(self._plain_cells.T):
            unused[column.tobytes()].append(index)
        order = []
        for column in self._cells.T:
            equal = unused[column.tobytes()]
            order.append(equal.pop(0) if equal else -1)
        left = sorted(index for indices in unused.values() for index in indices)
        unmatched = [index for index, partner in enumerate(order) if partner < 0]
        for column_index in unmatched:
            likeness = (self._plain_cells[:, left] == self._cells[:, [column_index]]).sum(axis=0)
            order[column_index] = left.pop(int(likeness.argmax()))
        return order

    def swap_twins(self, order: Order) -> list[Order]:
        """Give a further order for each column that these rows cannot tell from an earlier one."""
        first_with: dict[bytes, int] = {}
        orders = []
        for position, index in enumerate(order):
            twin = first_with.setdefault(self._plain_cells[:, index].tobytes(), position)
            if twin != position:
                swapped = list(order)
                swapped[twin], swapped[position] = order[position], order[twin]
                orders.append(swapped)
        return orders

    def refuse_differences(self, order: Order) -> None:
        """Raise OtherRunError if a cell differs, unless it is false in one file and so may have been mended.

        That excuse holds only while over half of each column agrees.
        """
        differs = self._plain_cells[:, order] != self._cells
        rows = np.flatnonzero(differs.any(axis=1))
        each_column_mostly_agrees = 2 * differs.sum(axis=0).max(initial=0) < len(differs)
        if len(rows) and each_column_mostly_agrees:
            row_indices = np.array(self._indices)[rows]
            as_written = list(range(len(order)))
            differs[rows] &= ~self._are_false(self._plain, self._partners[rows], order)
            differs[rows] &= ~self._are_false(self._current, row_indices, as_written)
        self._refuse(differs.any(axis=1), "has other ranges in each file")

    def _are_false(self, run: ReferenceRows, indices: Integers, order: Order) -> Flags:
        """Say, for each cell of these rows, whether the genomes contradict it under the callset's header."""
        file = self._current.callset.file
        header = self._current.callset.header
        texts = ("\t".join(run.fields(index, order)) for index in indices.tolist())
        batch = Batch(file, (Line(number, text) for number, text in enumerate(texts, header.line.number + 1)))
        ranges = batch.table.ranges
        is_false_item = ranges.is_item & np.isin(batch.views.evidence.test, (Test.FALSE, Test.OUTSIDE))
        is_false = np.zeros((len(indices), len(order)), np.bool_)
        is_false[ranges.row_index[is_false_item], ranges.column[is_false_item] - header.fixed_count] = True
        return is_false

    def _refuse(self, is_stray: Flags, fault: str) -> None:
        """Raise OtherRunError for the first of these rows, if there is any."""
        if not is_stray.any():
            return
        sequence, start, _ = self._current.loci[self._indices[is_stray.argmax()]]
        place = f"{sequence}:{start + self._current.callset.file.convention.base}"
        raise OtherRunError(_explain_other_run(f"the row at {place} {fault}", self._plain.callset.file.path))


def _explain_other_run(difference: str, plain_path: str) -> str:
    """Say what a difference between the two files shows, and which file to give instead."""
    return (
        f"{difference}, so {plain_path} is not a plain run on the same input. "
        "Give the output of a run with the same sheet, and without --realign or --core"
    )


def _list_rows_in_order(loci: list[Locus]) -> list[int]:
    """List the rows that start after all before them. The doubled and the stale ones go backwards."""
    reached: dict[str, int] = {}
    indices = []
    for index, (sequence, start, _) in enumerate(loci):
        if start > reached.get(sequence, -1):
            reached[sequence] = start
            indices.append(index)
    return indices
