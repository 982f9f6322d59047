"""The known defects of msyd and other tools. Each is named only where its pattern is seen."""

from pfflint import Cause, Fix, Header, Organism, Row

from ._edits import delete_row

SORTED_CELLS = Cause(
    "sorted-cells",
    "The sample names in the header stand over the wrong columns.",
    "msyd 0.30 writes the sample names in an arbitrary order, but the cells in the order of the sorted "
    "names. pfflint names this cause in a `psf` file if the genomes, or the ranges of the realigned rows, "
    "prove that the columns are in sorted order. It also does so if the genomes contradict long ranges, "
    "but confirm them once the names are sorted.",
    "Sort the names in the header, and leave the cells where they are. `--fix` does that if the order is "
    "proven. Then repeat any analysis that used the old names.",
)
DOUBLED_LAST_ROW = Cause(
    "doubled-last-row",
    "A MERASYN row is written a second time, as CORESYN.",
    "msyd 0.10 to 0.30 write the last MERASYN row of a chromosome twice, so its bases count twice, and as "
    "core. pfflint names this cause for a CORESYN row that lacks a sample and repeats the MERASYN row "
    "above it, cell for cell.",
    "Delete the CORESYN row. `--fix` does that, and no data is lost.",
)
END_ONE_TOO_FAR = Cause(
    "end-one-too-far",
    "Regions overlap their neighbours by one base.",
    "A region ends one base too far, on the first base of the next region. msyd 0.8 and 0.10 often write "
    "such ends. So does `--realign`, although that shows only once its regions have been moved to the "
    "right place. pfflint names this cause for a range that shares only its last base with the next range. "
    "There are two exceptions. If the next range is realigned and the genomes do not confirm it, that "
    "range may start too low instead. And two `psf` rows on the reference never get this cause, because "
    "msyd 0.30 writes their ends correctly.",
    "Take the shared base off all ranges and CIGARs of one of the two regions. pfflint shortens the region "
    "that ends on that base, unless the place of the other is less certain: a realigned region is "
    "shortened rather than one on the reference. That choice is a guess, so the fix needs `--fix "
    "--unsafe-fixes`. A region is not shortened if it has an error, or if one of its CIGARs has I or D at "
    "that end.",
)
HALF_OPEN = Cause(
    "half-open",
    "The file seems to count bases as BED does. Pass --coordinates 0-half-open.",
    "msyd counts bases from 1, and a range includes its end. BED counts from 0, and leaves the end out. "
    "pfflint names this cause for a `bed` or `psf` file in which most CIGARs are one base shorter than "
    "their ranges, as they are after a conversion to BED's coordinates.",
    "Check the file with `--coordinates 0-half-open`. If msyd is to read it, add 1 to every start.",
)
ONE_TOO_LOW = Cause(
    "one-too-low",
    "Realigned regions lie one base too low.",
    "In msyd 0.20 and 0.30, `--realign` writes some regions with every start and end too low by 1. pfflint "
    "names this cause if the genomes contradict a CIGAR of a realigned region, but confirm all its CIGARs "
    "once the region is moved one base higher. If such a region shares a base with the range before it, "
    "that overlap gets this cause too.",
    "Add 1 to the start and the end of every range of the region. `--fix` does that where the genomes "
    "prove that it is right.",
)
UNRELATED_RANGE = Cause(
    "unrelated-range",
    "Ranges do not hold the sequence that their CIGARs describe.",
    "The genomes contradict a third or more of the bases that a CIGAR pairs up, as they would for "
    "unrelated sequences. Usually the CIGAR is right and the range is misplaced, because msyd's "
    "`--realign` adds a wrong offset to some ranges. If such a range also overlaps another, is out of "
    "order or runs past the end of its sequence, those findings get this cause too.",
    "`--fix` moves a realigned region if its CIGARs agree with the genomes at exactly one place between "
    "the core rows around it. With `--unsafe-fixes`, it also chooses the nearest of several places, and "
    "takes out ranges that fit nowhere. If the row is on the reference, first check that you gave pfflint "
    "the genomes that msyd was given. Then name SyRI's unfiltered files in the sample sheet, so that "
    "`--fix` can rebuild the range from them.",
)
OTHER_ALIGNMENT = Cause(
    "other-alignment",
    "Ranges have the CIGAR of another alignment.",
    "msyd 0.30 can take a range's CIGAR from a duplicate of the region elsewhere in the sample. pfflint "
    "names this cause in a `psf` file if the genomes contradict a range in a row on the reference, but "
    "confirm another CIGAR that SyRI's file gives for it.",
    "Replace the range and its CIGAR with those from SyRI's file. `--fix` does that.",
)
DROPPED_ROWS = Cause(
    "dropped-rows",
    "msyd's --realign dropped rows. A fix puts them back only with --restore-from.",
    "With `--realign`, msyd 0.30 drops the rows after each chromosome's last core row, and those between "
    "core rows that lie close together. pfflint names this cause if synteny that SyRI found is missing "
    "after the last core row, or between two core rows that are under 1,000 bases apart. The file must be "
    "a `psf` file with realigned rows, and have no other row on the reference left at that place.",
    "Run msyd once more without `--realign`. Then pass its output to pfflint with `--restore-from PLAIN "
    "--fix-to COPY`, which writes a copy of your callset with the dropped rows put back.",
)
STALE_ROW = Cause(
    "stale-row",
    "msyd wrote an earlier region again in place of later synteny, which is lost.",
    "Where one sample's synteny ends early, msyd 0.10 to 0.30 repeat its last region in place of each "
    "later region of the next sample. pfflint names this cause for a MERASYN row that goes backwards, on "
    "the reference or in a sample, if earlier rows already cover at least 95% of each of its ranges. A "
    "realigned row could merely be misplaced, so it needs more evidence. Either the genomes confirm it, or "
    "they do not contradict it and the rows that cover it are realigned too.",
    "Delete these rows, as `--fix --unsafe-fixes` does. That does not bring the lost synteny back, so the "
    "rest of the chromosome may have synteny that the file does not show.",
)
SORT_WITHOUT_HARM = (
    """awk 'NF && $1 != "." {key = $1 "\\t" $2} NF {print key "\\t" $0}' calls.psf """
    "| LC_ALL=C sort -s -k1,1 -k2,2n | cut -f3-"
)
SORTED_ROWS = Cause(
    "sorted-rows",
    "The file was sorted, which moved the realigned rows away from their places.",
    "A realigned row has no coordinates on the reference, so only its place between two core rows says "
    "where it lies. `sort` moves all such rows to one end of the file. pfflint names this cause in a `psf` "
    "file if all realigned rows stand above or below the other rows, although they belong between "
    "different core rows. In such a file, pfflint neither moves nor takes out misplaced regions, and it "
    "skips the rule `synteny-order`.",
    "Go back to the file as msyd wrote it. If you need that file sorted, this command keeps the realigned "
    f"rows in their places: `{SORT_WITHOUT_HARM}`",
)
REPRESENTATIVE_NAME = Cause(
    "representative-name",
    "Realigned rows call a sample's sequence by the reference's name for it.",
    "The representative of a realigned region is the sample to which the others are aligned. In msyd 0.30, "
    "`--realign` writes its range with the reference's name for the chromosome, even if the sample's "
    "assembly has another name. pfflint names this cause if RCHR has the reference's name, but the core "
    "rows around it have another name for that sample.",
    "Write the sample's own name for the sequence in RCHR and in the sample's cell. `--fix` does that if "
    "the genomes then confirm the CIGARs. Without the genomes, it needs `--unsafe-fixes`.",
)
MISSING_SAMPLE = Cause(
    "missing-sample",
    "The rows of a chromosome have more or fewer samples than the header.",
    "If a sample has no synteny on a chromosome, msyd 0.30 leaves its column out of that chromosome's "
    "rows. The header is written for one chromosome only, so cells on another can stand under the wrong "
    "names. pfflint names this cause for a chromosome whose rows all have the same wrong number of cells.",
    "Do not add or delete cells at the end of the rows, because that can leave the others under the wrong "
    "names. `--fix` puts each cell under its sample if SyRI's files show whose it is. If only the genomes "
    "show that, it needs `--unsafe-fixes`. Otherwise run msyd again without that sample, or on one "
    "chromosome at a time.",
)
OTHER_REFERENCE = Cause(
    "other-reference",
    "The genome given as ref is not the one that the samples were aligned to.",
    "pfflint names this cause if the genomes contradict most ranges of every sample on a sequence of the "
    "reference, and nothing in a sample's own genome explains it. pfflint does not use such a reference to "
    "prove which sample a column holds.",
    "Pass the FASTA file that the samples were aligned to, with `--genome ref=FASTA`.",
)
OTHER_SAMPLE = Cause(
    "other-sample",
    "On some sequences, a column fits the genome of another sample.",
    "pfflint names this cause if a column's ranges on a sequence fit the genome of another sample, and not "
    "the genome that is given for that column. This happens when the files of several runs are joined, or "
    "when a sample sheet gives two samples the same alignment.",
    "Check the sample sheet. If the file was joined from several runs, correct the sample names in each "
    "part, and join the parts again.",
)
REVERSE_COMPLEMENTED = Cause(
    "reverse-complemented",
    "A genome file has the reverse complement of the sequence that was aligned.",
    "The tool fixchr reverse-complements chromosomes to match the reference before SyRI runs, so the "
    "original assembly no longer fits the calls. pfflint names this cause if a sample's ranges fit the "
    "reverse complement of a sequence.",
    "Give pfflint the FASTA file that was aligned, such as the output of fixchr. The callset needs no "
    "change.",
)
RENAMED_SEQUENCE = Cause(
    "renamed-sequence",
    "The sequences of a genome file are not named as they were when it was aligned.",
    "The tool fixchr renames chromosomes after their homologues in the reference, so the original assembly "
    "no longer fits the calls. pfflint names this cause if a sample's ranges fit another sequence of the "
    "same genome.",
    "Give pfflint the FASTA file that was aligned, such as the output of fixchr. The callset needs no "
    "change.",
)
GENOME_CUT_OFF = Cause(
    "genome-cut-off",
    "A genome file seems to be cut off, because several ranges run past the end of a sequence.",
    "A download or a copy that breaks off leaves a FASTA file that looks complete. pfflint names this "
    "cause if three or more ranges in rows on the reference run past the end of one sequence. If one of "
    "those runs past it by 100 bases or more, realigned ranges count towards the three as well.",
    "Compare the size of the FASTA file with that of its source, and copy or download it again.",
)
OTHER_START = Cause(
    "other-start",
    "A genome's sequence starts at another base than the one that was aligned.",
    "A circular genome can be written from any base, and on either strand. Tools such as Circlator and "
    "dnaapler rotate it to start at dnaA. pfflint names this cause if a sample's ranges fit the sequence "
    "once it is rotated.",
    "Give pfflint the FASTA file that was aligned.",
)
OTHER_ASSEMBLY = Cause(
    "other-assembly",
    "A genome file seems to be another version of the assembly that was aligned.",
    "Polishing, or a new version of an assembly, shifts positions and changes bases. pfflint names this "
    "cause if the bases that a sample's ranges should hold are found within 200 kb of those ranges. A "
    "sample that was aligned to another version of the reference looks the same.",
    "Give pfflint the version of the assembly that was aligned. The callset then needs no change.",
)

# Excel keeps 32,767 characters of a cell, and 32,759 of one that it reads from a text file.
_CUT_LENGTHS = (32_767, 32_759)


def advise_on_doubled_row(row: Row) -> str:
    writer = "msyd 0.30 writes" if row.header.layout.is_from_msyd_030 else "msyd 0.10 and 0.20 write"
    return f"{writer} the last MERASYN row of a chromosome a second time, as CORESYN. Delete this row."


def delete_doubled_row(row: Row) -> Fix:
    return delete_row("Delete the doubled row", row.line_number, row.length, safe=True)


def advise_on_cut_off_cell(row: Row, offset: int) -> str:
    """Advise on the field at this offset in the line, if it has just the length that a spreadsheet leaves."""
    text = row.line.text
    field_start = text.rfind("\t", 0, offset) + 1
    field, _, _ = text[field_start:].partition("\t")
    length = len(field.strip('"'))
    if length not in _CUT_LENGTHS:
        return ""
    return (
        f"This cell has {length:,} characters, which is the length at which a spreadsheet cuts a cell off. "
        "Go back to the file that msyd wrote."
    )


def may_be_mislabelled(header: Header) -> bool:
    """Judge the whole header: say whether its names are not sorted, and some column's sample is unproven."""
    return bool(header.misplaced_samples) and not all(label.proven for label in header.labels)


def has_doubtful_label(header: Header, sample: Organism) -> bool:
    """Judge one column: say whether its name is disproven, or is unproven while other names seem wrong."""
    label = next((label for label in header.labels if label.column == sample.column), None)
    if label is None:
        return True
    if label.proven:
        return label.proven != sample.name
    return bool(header.misplaced_samples) or any(other.is_wrong for other in header.labels)
