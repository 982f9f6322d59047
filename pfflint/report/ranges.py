"""Each range as a line of a table that bedtools and pandas read."""

from pfflint.engine.outcome import Outcome
from pfflint.range_table import HEADER
from pfflint.report.reporter import Reporter
from pfflint.report.summary import verdict
from pfflint.wording import counted


class RangesReporter(Reporter):
    def start(self) -> None:
        self.out.write("\t".join(HEADER) + "\n")

    def add(self, outcome: Outcome) -> None:
        file, table = outcome.file, outcome.ranges
        if table:
            self.out.writelines(table.texts())
        # The table has no place for a fault of the file, and must not seem whole despite one.
        if file and file.kind == "pff" and not file.is_complete:
            self.notes.append(f"{outcome.name} was not read to its end, so the table of ranges is incomplete")
        if table and table.omitted:
            rows = counted(table.omitted, "row")
            self.notes.append(
                f"the table lacks ranges of {rows} of {outcome.name}, which could not be read in full"
            )

    def finish(self) -> None:
        if self.summary.counts:
            self.notes.append(
                f"found {verdict(self.summary)}; the table names only those that lie in its rows"
            )
