"""The findings as a track on the reference, for IGV and bedtools."""

from collections import Counter

from pfflint.coordinates import Locus
from pfflint.engine.diagnostics import Diagnostic
from pfflint.engine.outcome import Outcome
from pfflint.engine.rule import Severity
from pfflint.engine.spool import Spool
from pfflint.genomes.genome import Genome
from pfflint.report.reporter import Reporter
from pfflint.report.summary import by_severity
from pfflint.wording import printable


class BedReporter(Reporter):
    def start(self) -> None:
        self._placed = Spool(_fields)
        self._unplaced: Counter[Severity] = Counter()
        self._beyond_limit = 0

    def add(self, outcome: Outcome) -> None:
        file = outcome.file
        reference = file.header.reference if file and file.header else None
        genome = file.genomes.get(reference) if file and reference else None
        self._beyond_limit += outcome.counts.total() - outcome.shown
        for each in outcome.diagnostics:
            if locus := each.reference_locus and _within(each.reference_locus, genome):
                bare = each._replace(message="", help="", fix=None, excerpt=None, reference_locus=locus)
                self._placed.append(bare)
            else:
                self._unplaced[each.severity] += 1

    def finish(self) -> None:
        self.out.writelines("\t".join(map(str, _fields(each))) + "\n" for each in self._placed)
        if self._unplaced:
            lacking = by_severity(self._unplaced["error"], self._unplaced["warning"])
            self.notes.append(f"the BED track lacks {lacking} without a place on the reference")
        if self._beyond_limit:
            self.notes.append(f"--max-per-rule keeps {self._beyond_limit} of the findings off the BED track")


def _within(locus: Locus, genome: Genome | None) -> Locus | None:
    """`bedtools maskfasta` would lengthen a sequence to the end of a range that runs past it."""
    if genome is None or (length := genome.length(locus.sequence)) is None:
        return locus
    return locus._replace(end=min(locus.end, length)) if locus.start < length else None


def _fields(each: Diagnostic) -> tuple[str, int, int, str]:
    assert each.reference_locus
    sequence, start, end = each.reference_locus
    name = ":".join(filter(None, [each.rule, each.organism]))
    return printable(sequence), start, end, printable("_".join(name.split()))
