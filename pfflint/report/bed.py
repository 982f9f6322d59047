"""The findings as a track on the reference, for IGV and bedtools."""

from collections import Counter

from pfflint.coordinates import Locus
from pfflint.engine.diagnostics import Diagnostic
from pfflint.engine.result import FileResult
from pfflint.engine.rule import Severity
from pfflint.genomes.genome import Genome
from pfflint.report.reporter import Reporter
from pfflint.report.summary import by_severity
from pfflint.source.disk_lists import SortedDiskList
from pfflint.wording import listed, printable, quote

_LONGEST_NAME = 255


class BedReporter(Reporter):
    def start(self) -> None:
        self._placed = SortedDiskList(_fields)
        self._unplaced: Counter[Severity] = Counter()
        self._beyond_limit = 0
        self._unknown: set[str] = set()
        self._unresolved: set[str] = set()

    def add(self, result: FileResult) -> None:
        file = result.file
        reference = file.header.reference if file and file.header else None
        genome = file.genomes.get(reference) if file and reference else None
        self._beyond_limit += result.counts.total() - result.shown
        for each in result.diagnostics:
            if locus := each.reference_locus and self._in_genome(each.reference_locus, genome):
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
        if self._unknown:
            names = listed(map(quote, sorted(self._unknown)))
            self.notes.append(f"the BED track names {names}, which the reference's genome lacks")
        if self._unresolved:
            self.notes.append(
                f"the BED track names {listed(map(quote, sorted(self._unresolved)))} as written; "
                "add --genome ref=FASTA to get the genome's own names"
            )

    def _in_genome(self, locus: Locus, genome: Genome | None) -> Locus | None:
        """`bedtools maskfasta` skips a name that the FASTA lacks, and lengthens a sequence to fit a range."""
        if genome is None:
            # Only the genome tells an assembly's name, as in `hg38:chr1`, from a part of `HLA-A*01:01`.
            if ":" in locus.sequence:
                self._unresolved.add(locus.sequence)
            return locus
        if contig := genome.find(locus.sequence):
            _, name, length = contig
            return Locus(name, locus.start, min(locus.end, length)) if locus.start < length else None
        self._unknown.add(locus.sequence)
        return locus


def _fields(each: Diagnostic) -> tuple[str, int, int, str]:
    assert each.reference_locus
    sequence, start, end = each.reference_locus
    name = f"{each.rule}:{','.join(each.organisms)}" if each.organisms else each.rule
    # BED allows only ASCII. The sequence is spared, because it would no longer match its genome.
    name = printable("_".join(name.split())).encode("ascii", "backslashreplace").decode()
    if len(name) > _LONGEST_NAME and len(each.organisms) > 1:
        name = f"{each.rule}:{len(each.organisms)}_samples"
    return printable(sequence), start, end, name[:_LONGEST_NAME]
