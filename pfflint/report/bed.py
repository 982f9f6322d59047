"""The findings as a track on the reference, for IGV and bedtools."""

from pfflint.engine.diagnostics import Diagnostic
from pfflint.engine.outcome import Outcome
from pfflint.engine.spool import Spool
from pfflint.report.reporter import Reporter
from pfflint.wording import counted, printable


class BedReporter(Reporter):
    def start(self) -> None:
        self._placed = Spool(_fields)

    def add(self, outcome: Outcome) -> None:
        for each in outcome.diagnostics:
            if each.reference_locus:
                self._placed.append(each._replace(message="", help="", fix=None, excerpt=None))

    def finish(self) -> None:
        self.out.writelines("\t".join(map(str, _fields(each))) + "\n" for each in self._placed)
        if left_out := self.summary.counts.total() - self._placed.size:
            why = "have no place on the reference, or are beyond --max-per-rule"
            self.notes.append(f"the BED track lacks {counted(left_out, 'finding')}: those that {why}")


def _fields(each: Diagnostic) -> tuple[str, int, int, str]:
    assert each.reference_locus
    sequence, start, end = each.reference_locus
    name = ":".join(filter(None, [each.rule, each.organism]))
    return printable(sequence), start, end, printable("_".join(name.split()))
