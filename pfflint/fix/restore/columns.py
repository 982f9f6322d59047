"""Find which column of the plain run belongs to each column of the callset."""

from collections import defaultdict
from collections.abc import Callable

import numpy as np

from pfflint.arrays import Flags, Integers
from pfflint.coordinates import Locus
from pfflint.errors import PfflintError
from pfflint.fix.restore.runs import Run
from pfflint.model.batch import Batch
from pfflint.model.evidence import Test
from pfflint.source.spans import Line
from pfflint.syntax.header import Header

Order = list[int]
"""For each of our columns, the index of one in the plain run."""


class OtherRunError(PfflintError):
    """The two files were not made from the same input."""


def match_columns(ours: Run, plain: Run, lost: list[int], prove_labels: Callable[[], Header]) -> Order:
    """Find the order under which our rows are in the plain run too. Raises PfflintError unless there is one.

    `lost` are the indices of the plain run's rows that are to be restored. `prove_labels` gives that run's
    header under its proven names, which is costly and seldom needed.
    """
    common = _CommonRows(ours, plain)
    our_header = ours.callset.header
    by_cells = common.order_by_cells()
    as_written = list(range(len(by_cells)))
    # Unless the genomes prove the names, they may be wrong. But msyd's cells are always in one order.
    by_name = _order_by_name(our_header, plain.callset.header)
    fewest = common.count_differences(by_cells)
    orders = [order for order in (as_written, by_name) if order and common.count_differences(order) <= fewest]
    common.refuse_differences(orders[0] if orders else by_cells)

    orders = orders or [by_cells, *common.with_twins_swapped(by_cells)]
    if _give_one_result(orders, plain, lost):
        return orders[0]
    # Close relatives may have the same ranges throughout, and still differ in their CIGARs.
    differences = common.count_unequal_texts(orders)
    orders = [order for order, count in zip(orders, differences, strict=True) if count == min(differences)]
    if _give_one_result(orders, plain, lost) and (
        min(differences) == 0 or orders[0] in (as_written, by_name)
    ):
        return orders[0]
    if _is_proven(our_header) and _is_proven(proven_header := prove_labels()):
        proven = _order_by_name(our_header, proven_header)
        if proven and common.count_differences(proven) <= fewest:
            return proven
    raise PfflintError(
        f"the rows that are in both files fit two orders of the columns of {plain.callset.file.path}, so a "
        "restored range could go to the wrong sample. Give the genomes, so that the names can be proven"
    )


def _give_one_result(orders: list[Order], plain: Run, lost: list[int]) -> bool:
    others = [order for order in orders if order != orders[0]]
    return all(
        plain.fields(index, order) == plain.fields(index, orders[0]) for order in others for index in lost
    )


def _order_by_name(ours: Header, plain: Header) -> Order | None:
    index_of = {sample.name: index for index, sample in enumerate(plain.columns)}
    order = [index_of.get(sample.name, -1) for sample in ours.columns]
    return order if sorted(order) == list(range(len(order))) else None


def _is_proven(header: Header) -> bool:
    return all(label.proven == header.column_name(label.column) for label in header.labels)


class _CommonRows:
    """Our rows, each with the row of the plain run that has the same place on the reference."""

    def __init__(self, ours: Run, plain: Run) -> None:
        self._ours, self._plain = ours, plain
        path = plain.callset.file.path
        if len(plain.callset.header.columns) != len(ours.callset.header.columns):
            raise OtherRunError(
                f"the number of samples differs, so {path} is not a plain run on the same input"
            )
        self._indices = _in_order(ours.loci)
        if not self._indices:
            raise PfflintError(
                f"no row on the reference can be read in both files, so nothing shows that {path} has the "
                "same input"
            )
        first_at: dict[Locus, int] = {}
        for index, locus in enumerate(plain.loci):
            first_at.setdefault(locus, index)
        self._partners = np.array([first_at.get(ours.loci[index], -1) for index in self._indices])
        self._refuse(self._partners < 0)
        self._our_cells = ours.cells[self._indices]
        self._their_cells = plain.cells[self._partners]

    def count_differences(self, order: Order) -> int:
        return int(np.count_nonzero(self._their_cells[:, order] != self._our_cells))

    def count_unequal_texts(self, orders: list[Order]) -> list[int]:
        """Count, for each order, the cells that are not written alike in both files."""
        as_written = list(range(len(orders[0])))
        counts = [0] * len(orders)
        for index, partner in zip(self._indices, self._partners.tolist(), strict=True):
            ours = self._ours.fields(index, as_written)[-len(as_written) :]
            theirs = self._plain.fields(partner, as_written)[-len(as_written) :]
            for nth, order in enumerate(orders):
                counts[nth] += sum(cell != theirs[column] for cell, column in zip(ours, order, strict=True))
        return counts

    def order_by_cells(self) -> Order:
        """Pair up the columns that are equal, and then each other one with the likest that is left."""
        unused = defaultdict[bytes, list[int]](list)
        for index, column in enumerate(self._their_cells.T):
            unused[column.tobytes()].append(index)
        order = []
        for column in self._our_cells.T:
            equal = unused[column.tobytes()]
            order.append(equal.pop(0) if equal else -1)
        left = sorted(index for indices in unused.values() for index in indices)
        for our_index in (index for index, partner in enumerate(order) if partner < 0):
            likeness = (self._their_cells[:, left] == self._our_cells[:, [our_index]]).sum(axis=0)
            order[our_index] = left.pop(int(likeness.argmax()))
        return order

    def with_twins_swapped(self, order: Order) -> list[Order]:
        """Give a further order for each column that these rows cannot tell from an earlier one."""
        first_with: dict[bytes, int] = {}
        orders = []
        for position, index in enumerate(order):
            twin = first_with.setdefault(self._their_cells[:, index].tobytes(), position)
            if twin != position:
                swapped = list(order)
                swapped[twin], swapped[position] = order[position], order[twin]
                orders.append(swapped)
        return orders

    def refuse_differences(self, order: Order) -> None:
        """Raise OtherRunError if a cell differs, unless it is one of a few that were mended in one file."""
        differs = self._their_cells[:, order] != self._our_cells
        rows = np.flatnonzero(differs.any(axis=1))
        if len(rows) and 2 * differs.sum(axis=0).max() < len(differs):
            our_rows = np.array(self._indices)[rows]
            differs[rows] &= ~self._are_false(self._plain, self._partners[rows], order)
            differs[rows] &= ~self._are_false(self._ours, our_rows, sorted(order))
        self._refuse(differs.any(axis=1))

    def _are_false(self, run: Run, indices: Integers, order: Order) -> Flags:
        """Say, for each cell of these rows, whether the genomes contradict it under our header."""
        file, header = self._ours.callset.file, self._ours.callset.header
        texts = ("\t".join(run.fields(index, order)) for index in indices.tolist())
        batch = Batch(file, (Line(number, text) for number, text in enumerate(texts, header.line.number + 1)))
        ranges = batch.table.ranges
        chosen = ranges.is_item & np.isin(batch.views.evidence.test, (Test.FALSE, Test.OUTSIDE))
        is_false = np.zeros((len(indices), len(order)), np.bool_)
        is_false[ranges.row_index[chosen], ranges.column[chosen] - header.fixed_count] = True
        return is_false

    def _refuse(self, is_stray: Flags) -> None:
        if not is_stray.any():
            return
        sequence, start, _ = self._ours.loci[self._indices[is_stray.argmax()]]
        place = f"{sequence}:{start + self._ours.callset.file.convention.base}"
        raise OtherRunError(
            f"the row at {place} is not in both files, "
            f"so {self._plain.callset.file.path} is not a plain run on the same input. "
            "Give the output of a run with the same sheet, and without --realign or --core"
        )


def _in_order(loci: list[Locus]) -> list[int]:
    """Leave out the doubled and the stale rows, which go backwards."""
    reached: dict[str, int] = {}
    indices = []
    for index, (sequence, start, _) in enumerate(loci):
        if start > reached.get(sequence, -1):
            reached[sequence] = start
            indices.append(index)
    return indices
