"""The findings as a track on the reference, for IGV and bedtools."""

from collections import Counter

from pfflint.coordinates import Locus
from pfflint.engine.diagnostics import Diagnostic
from pfflint.engine.result import FileResult
from pfflint.engine.rule import Severity
from pfflint.genomes.genome import Genome
from pfflint.report.reporter import Reporter
from pfflint.report.summary import describe_counts
from pfflint.source.disk_lists import SortedDiskList
from pfflint.syntax.file import File
from pfflint.wording import listed, printable, quote

_LONGEST_NAME = 255


class BedReporter(Reporter):
    """Writes the findings of all files as one sorted track, and notes what the track lacks."""

    def start(self) -> None:
        self._placed = SortedDiskList(_as_bed_fields)
        self._unplaced_counts: Counter[Severity] = Counter()
        self._count_beyond_limit = 0
        self._names_not_in_genome: set[str] = set()
        self._ambiguous_names: set[str] = set()

    def add(self, result: FileResult) -> None:
        genome = _find_reference_genome(result.file)
        self._count_beyond_limit += result.counts.total() - result.shown
        for finding in result.diagnostics:
            locus = self._fit_to_genome(finding.reference_locus, genome) if finding.reference_locus else None
            if locus:
                bare = finding._replace(message="", help="", fix=None, excerpt=None, reference_locus=locus)
                self._placed.append(bare)
            else:
                self._unplaced_counts[finding.severity] += 1

    def finish(self) -> None:
        for finding in self._placed:
            self.out.write("\t".join(map(str, _as_bed_fields(finding))) + "\n")
        if self._unplaced_counts:
            lacking = describe_counts(self._unplaced_counts["error"], self._unplaced_counts["warning"])
            self.notes.append(
                f"the BED track lacks {lacking} without a place on the reference; "
                "the text report shows every kind of finding"
            )
        if self._count_beyond_limit:
            self.notes.append(
                f"--max-per-rule keeps {self._count_beyond_limit} of the findings off the BED track; "
                "pass --max-per-rule 0 to get all"
            )
        if self._names_not_in_genome:
            names = listed(map(quote, sorted(self._names_not_in_genome)))
            self.notes.append(
                f"the BED track names {names}, which the reference's genome lacks, "
                "so a genome browser cannot show the findings there"
            )
        if self._ambiguous_names:
            names = listed(map(quote, sorted(self._ambiguous_names)))
            self.notes.append(
                f"the BED track names {names} as the callset writes it; "
                "add --genome ref=FASTA to get the genome's own names"
            )

    def _fit_to_genome(self, locus: Locus, genome: Genome | None) -> Locus | None:
        """Give a locus the genome's name for its sequence, and cut it at its end. None if nothing is left.

        `bedtools maskfasta` skips a name that the FASTA lacks, and lengthens a sequence to fit a range.
        """
        if genome is None:
            # Only the genome tells an assembly's name, as in `hg38:chr1`, from a part of `HLA-A*01:01`.
            if ":" in locus.sequence:
                self._ambiguous_names.add(locus.sequence)
            return locus
        contig = genome.find(locus.sequence)
        if not contig:
            self._names_not_in_genome.add(locus.sequence)
            return locus
        if locus.start >= contig.length:
            return None
        return Locus(contig.name, locus.start, min(locus.end, contig.length))


def _find_reference_genome(file: File | None) -> Genome | None:
    if file and file.header and file.header.reference:
        return file.genomes.get(file.header.reference)
    return None


def _as_bed_fields(finding: Diagnostic) -> tuple[str, int, int, str]:
    locus = finding.reference_locus
    assert locus
    name = f"{finding.rule}:{','.join(finding.organisms)}" if finding.organisms else finding.rule
    # BED allows only ASCII. The sequence is spared, because it would no longer match its genome.
    name = printable("_".join(name.split())).encode("ascii", "backslashreplace").decode()
    if len(name) > _LONGEST_NAME and len(finding.organisms) > 1:
        name = f"{finding.rule}:{len(finding.organisms)}_samples"
    return printable(locus.sequence), locus.start, locus.end, name[:_LONGEST_NAME]
