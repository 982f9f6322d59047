"""What the fixes changed, as a table."""

from pfflint.engine.outcome import Change, Outcome
from pfflint.range_table import as_text
from pfflint.report.reporter import Reporter


class ChangesReporter(Reporter):
    def start(self) -> None:
        self.out.write("\t".join(["#file", *Change._fields]) + "\n")

    def add(self, outcome: Outcome) -> None:
        path = as_text(outcome.source or outcome.name)
        for changes in outcome.changes:
            self.out.writelines("\t".join([path, *map(_written, each)]) + "\n" for each in changes)

    def finish(self) -> None:
        """Each line was written as it came."""


def _written(value: object) -> str:
    return as_text(value) if isinstance(value, str) else "." if value is None else str(value).lower()
