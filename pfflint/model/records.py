"""The regions of a `bed` or `psf` row."""

from typing import NamedTuple

from pfflint.model.ranges import Item, Range
from pfflint.model.view import Column, View
from pfflint.source.spans import Span
from pfflint.syntax.header import REFERENCE, Organism
from pfflint.syntax.table.fixed import REP_COLUMN
from pfflint.syntax.table.records import Fault
from pfflint.syntax.table.rows import DUE_TYPES


class RepresentativeFault(NamedTuple):
    kind: str  # `unknown`, `no-coordinates`, `other-range` or `second`.
    name: str  # The representative's name.
    span: Span  # Where the fault is written.


class Record(View):
    """One syntenic region of a `bed` or `psf` row. A collapsed `bed` row holds several."""

    __slots__ = ()
    degree = Column[int]("How many organisms have the region, the representative among them.")

    @property
    def representative(self) -> Organism | None:
        """The organism that the others are aligned to. None if it is unknown."""
        index: int = self.lists["representative"][self.index]
        return self.views.table.header.organisms[index] if index >= 0 else None

    @property
    def target(self) -> Range | None:
        """The representative's range, or None."""
        index = self.views.ranges["target_of_record"][self.index]
        return self.views.range[index] if index >= 0 else None

    @property
    def due_type(self) -> str | None:
        """The type that fits the degree."""
        index: int = self.views.rows["due_type_of_record"][self.index]
        return DUE_TYPES[index]

    @property
    def has_wrong_degree(self) -> bool:
        """Whether the row's type does not fit the number of organisms."""
        return bool(self.views.rows["record_has_wrong_degree"][self.index])

    @property
    def fault(self) -> RepresentativeFault | None:
        """What is wrong with the representative, or None."""
        if not (fault := self.views.ranges["fault_of_record"][self.index]):
            return None
        kind, row = Fault(fault).name.lower().replace("_", "-"), self.views.row[self.lists["row"][self.index]]
        if row.header.dialect == "psf":
            return RepresentativeFault(kind, row.field(REP_COLUMN).text, row.field(REP_COLUMN).span())
        index = self.lists["faulty_item"][self.index]
        if index >= 0 and isinstance(item := self.views.range[self.views.ranges["of_item"][index]], Item):
            return RepresentativeFault(kind, item.representative, item.representative_span)
        return RepresentativeFault(kind, REFERENCE, row.field(0).span())
