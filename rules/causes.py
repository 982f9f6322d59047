"""The known defects of msyd and other tools. Each is named only where its pattern is seen."""

from pfflint import Cause, Fix, Header, Organism, Row

from ._edits import delete_row

SORTED_CELLS = Cause(
    "sorted-cells",
    "The header's names stand over the wrong columns.",
    "msyd 0.30 writes the names in an arbitrary order, but the cells in the order of the sorted names. "
    "pfflint names this cause in `psf`, if the genomes or the representatives prove columns to be "
    "in that order, or if sorting the names makes long false ranges true.",
    "Sort the names and leave the cells, then redo any analysis that used the labels.",
)
DOUBLED_LAST_ROW = Cause(
    "doubled-last-row",
    "A MERASYN row is written a second time, as CORESYN.",
    "msyd 0.10 to 0.30 do this to the last MERASYN of a chromosome. pfflint names this cause for a CORESYN "
    "row that lacks a sample and repeats the MERASYN row above it, cell for cell.",
    "Delete the CORESYN row. Nothing is lost, so `--fix` does it.",
)
END_ONE_TOO_FAR = Cause(
    "end-one-too-far",
    "Regions end one base too far, on the first base of the next.",
    "msyd 0.8 and 0.10 often did this, and `--realign` does once its regions are moved to the right place. "
    "pfflint names this cause for a range that shares just its last base with the next. It is not named if "
    "the next is a realigned range that the genomes do not confirm, since that one may start too low "
    "instead. Nor is it named between two `psf` rows on the reference, which msyd 0.30 gets right.",
    "Take the shared base off each range of one region, and off its CIGARs. A realigned region gives way to "
    "one on the reference, and otherwise the lower one does. That is a guess, so it takes `--fix "
    "--unsafe-fixes`. A region with an error, or with I or D at that end of a CIGAR, stays.",
)
HALF_OPEN = Cause(
    "half-open",
    "The file seems to count as BED does; pass --coordinates 0-half-open.",
    "msyd counts from 1, and includes a range's end. pfflint names this cause for a `bed` or `psf` file in "
    "which most CIGARs are one base shorter than their ranges, as after a conversion to BED's coordinates.",
    "Check the file with `--coordinates 0-half-open`. If msyd is to read it, add 1 to every start.",
)
ONE_TOO_LOW = Cause(
    "one-too-low",
    "Regions lie one base too low.",
    "`--realign` does this in msyd 0.20 and 0.30. pfflint names this cause if a CIGAR of a realigned "
    "region contradicts the genomes, but all its CIGARs agree with them once it is moved one base higher. "
    "The base that such a region shares with the range below it takes this cause too.",
    "Move all ranges of the region one base higher. `--fix` does it where the genomes prove that move.",
)
UNRELATED_RANGE = Cause(
    "unrelated-range",
    "Ranges do not hold the sequence that their CIGARs describe.",
    "A third or more of the compared bases contradict the CIGAR, as between unrelated sequences. msyd's "
    "`--realign` adds a wrong offset to some ranges, but their CIGARs are right. If a range of such a region "
    "overlaps another, is out of order or runs past its sequence's end, that takes this cause too.",
    "`--fix` moves a realigned region if its CIGARs are true at just one place between the core rows around "
    "it. Otherwise `--unsafe-fixes` takes the nearest, or takes out what has none. For a row on the "
    "reference, check that these are the genomes that msyd was given, and name SyRI's whole files in the "
    "sheet, so that `--fix` can rebuild the range.",
)
OTHER_ALIGNMENT = Cause(
    "other-alignment",
    "Ranges have the CIGAR of another alignment.",
    "msyd 0.30 picks an alignment by its ends on the reference alone, so a duplicate elsewhere in the sample "
    "can supply the CIGAR. pfflint names this cause in `psf` if a range on the reference is false, and "
    "SyRI's file gives another CIGAR for it that the genomes confirm.",
    "Write the range and the CIGAR that SyRI's file gives. `--fix` does it.",
)
DROPPED_ROWS = Cause(
    "dropped-rows",
    "Rows on the reference were dropped while realigning; see --restore-from.",
    "With `--realign`, msyd 0.30 drops the rows after each chromosome's last core row, and those between "
    "core rows that lie close together. pfflint names this cause in a `psf` file with realigned rows, for "
    "synteny that is missing after the last core row, or between two that are under 1,000 bases apart, if no "
    "other row on the reference is left there.",
    "Run msyd once more without `--realign`, and pass its output as `--restore-from`, with `--fix-to`.",
)
STALE_ROW = Cause(
    "stale-row",
    "An earlier region is written again in place of later synteny, which is lost.",
    "Where one sample's synteny ends early, msyd 0.10 to 0.30 write its last region again in place of each "
    "later region of the next sample. pfflint names this cause for a MERASYN row that goes backwards, on the "
    "reference or in a sample, if earlier rows already cover at least 95% of each of its ranges. A realigned "
    "row may only be misplaced, so it must be confirmed by the genomes, or be covered by realigned rows and "
    "not contradicted.",
    "Delete these rows, as `--fix --unsafe-fixes` does. That does not bring the lost synteny back, so do not "
    "take the rest of the chromosome for a region without synteny.",
)
SORT_WITHOUT_HARM = (
    """awk 'NF && $1 != "." {key = $1 "\\t" $2} NF {print key "\\t" $0}' calls.psf """
    "| LC_ALL=C sort -s -k1,1 -k2,2n | cut -f3-"
)
SORTED_ROWS = Cause(
    "sorted-rows",
    "The file was sorted, which took the realigned rows away from their places.",
    "A realigned row has no coordinates on the reference, so only its place between two core rows says where "
    "it lies. `sort` moves all such rows to one end. pfflint names this cause in `psf` if they all stand "
    "above or below the other rows, and belong between different core rows. It then searches for no "
    "misplaced region, takes none out, and does not check `synteny-order`.",
    f"Go back to the file as msyd wrote it. This sorts it without harm: `{SORT_WITHOUT_HARM}`",
)
REPRESENTATIVE_NAME = Cause(
    "representative-name",
    "Realigned regions give their representative the reference's name for its sequence.",
    "`--realign` does this in msyd 0.30 if the samples have names of their own. pfflint names this cause if "
    "RCHR has the reference's name for a sequence that this sample calls otherwise in the core rows "
    "around it.",
    "Write the sample's own name in RCHR and in its cell. `--fix` does it if the genomes then confirm "
    "the CIGARs, and `--unsafe-fixes` without them.",
)
MISSING_SAMPLE = Cause(
    "missing-sample",
    "The rows of a chromosome have other columns than the header.",
    "msyd 0.30 leaves out the column of a sample that has no synteny on a chromosome, and takes the header "
    "from one chromosome. Later cells then stand under the wrong names. pfflint names this cause for any "
    "other chromosome whose rows all have the same wrong number of cells.",
    "Do not pad or trim the rows at their end. `--fix` puts the cells under their names if SyRI's files show "
    "whose they are, and `--unsafe-fixes` does if only the genomes do. Otherwise run msyd again without that "
    "sample, or on one chromosome at a time.",
)
OTHER_REFERENCE = Cause(
    "other-reference",
    "The genome given as ref is not the one that the samples were aligned to.",
    "pfflint names this cause if most ranges of every column fail on a sequence of the reference, and "
    "nothing in a sample's own genome explains it. Sample labels are not proven against such a reference.",
    "Give as `ref` the FASTA file that the samples were aligned to.",
)
OTHER_SAMPLE = Cause(
    "other-sample",
    "On some sequences, a column holds another sample than on the rest, or than its name says.",
    "pfflint names this cause if a column's ranges on a sequence fit the genome of another sample. Files "
    "that were joined from several runs look like this, and so does a sheet that gives two samples one "
    "alignment.",
    "Check the sample sheet. If the file was joined, correct the names of each part, and join them again.",
)
REVERSE_COMPLEMENTED = Cause(
    "reverse-complemented",
    "A genome file has a sequence on the other strand than the one that was aligned.",
    "fixchr reverse-complements chromosomes to match the reference before SyRI runs. pfflint names this "
    "cause if a sample's ranges fit the reverse complement of that sequence.",
    "Give the FASTA file that was aligned, such as the output of fixchr. The callset needs no change.",
)
RENAMED_SEQUENCE = Cause(
    "renamed-sequence",
    "A genome file gives its sequences other names than those that were aligned.",
    "fixchr renames chromosomes after their homologues. pfflint names this cause if a sample's ranges fit "
    "another sequence of the same genome.",
    "Give the FASTA file that was aligned, such as the output of fixchr. The callset needs no change.",
)
GENOME_CUT_OFF = Cause(
    "genome-cut-off",
    "A genome's sequence ends before the rows do.",
    "A download or a copy that breaks off leaves a FASTA file that looks sound. pfflint names this cause if "
    "three or more ranges in rows on the reference run past the end of one sequence. Realigned ranges count "
    "too, if one on the reference runs past it by 100 bases or more.",
    "Compare the FASTA file's size with that of its source, and get it again.",
)
OTHER_START = Cause(
    "other-start",
    "A genome's sequence starts at another base than the one that was aligned.",
    "A circular genome may be written from any base, and on either strand. Tools such as Circlator and "
    "dnaapler turn it to start at dnaA.",
    "Give the FASTA file that was aligned.",
)
OTHER_ASSEMBLY = Cause(
    "other-assembly",
    "A genome file holds the aligned sequence, but at other positions or with other bases.",
    "Polishing, or another version of an assembly, does this. pfflint names this cause if the bases that a "
    "sample's ranges should hold lie within 200 kb of them. A sample that was aligned to another version of "
    "the reference looks the same.",
    "Give the version of the assembly that was aligned. The callset then needs no change.",
)

# Excel keeps 32,767 characters of a cell, and 32,759 of one that it reads from a text file.
_CUT_LENGTHS = (32_767, 32_759)


def advise_on_doubled_row(row: Row) -> str:
    writer = "msyd 0.30 writes" if row.header.layout.is_from_msyd_030 else "msyd 0.10 and 0.20 write"
    return f"{writer} a chromosome's last MERASYN again as CORESYN. Delete this row."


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
        f"This cell has {length:,} characters, which is where a spreadsheet cuts one off. "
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
