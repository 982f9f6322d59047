"""PFF6xx: the items of SNP rows."""

from collections.abc import Iterator

from pfflint import Batch, Edit, Finding, Findings, Fix, Item, Range, rule
from pfflint.wording import quote

_NUCLEOTIDES = "ACGTURYSWKMBDHVNacgturyswkmbdhvn-*"


@rule("PFF601", "error")
def snp_range(batch: Batch) -> Iterator[Findings]:
    """A SNP is written with a start and an end.

    A SNP is one base, so it is written as a single position. `--fix` deletes an end that equals the
    start. A change of several bases needs another type of row, such as HDR.

    Bad:
        #ANN⇥ref⇥A
        SNP⇥1:x:5,A⇥1:x:5-5,C

    Good:
        #ANN⇥ref⇥A
        SNP⇥1:x:5,A⇥1:x:5,C
    """
    if batch.columns(Range).is_snp.any():
        items = batch.columns(Item)
        yield Findings.of(items, items.is_snp & items.has_end & items.usable, _describe_end, fix=_drop_end)


def _describe_end(item: Item) -> Finding:
    help = "Write only the position. A change of several bases needs another type, such as HDR."
    return Finding(
        item.coordinates_span, f"the SNP {item} has a start and an end, but must be a single position", help
    )


def _drop_end(item: Item) -> Fix | None:
    """Make the fix that turns `5-5` into `5`. An end that differs from the start says more, so it stays."""
    if item.last != item.first:
        return None
    hyphen_and_end = item.end_span._replace(start=item.start_span.end)
    return Fix("Drop the end", [Edit(hyphen_and_end, "")])


@rule("PFF602", "error", where=lambda item: item.genotype_length > 1)
def snp_cigar(item: Item) -> Iterator[Finding]:
    """A SNP has a CIGAR in place of its genotype.

    In a SNP row, the comma is followed by the base that the sample has at that position. Write that
    base, or leave out the comma and what follows it.

    Bad:
        #ANN⇥ref⇥A
        SNP⇥1:x:5,A⇥1:x:5,1X

    Good:
        #ANN⇥ref⇥A
        SNP⇥1:x:5,A⇥1:x:5,C
    """
    if item.has_alignment_for_genotype:
        message = f"a SNP takes a genotype, not the alignment {quote(item.genotype or '')}"
        help = "Write the sample's base after the comma, or delete the comma and what follows it."
        yield Finding(item.genotype_span, message, help)


@rule("PFF603", "error", where=lambda item: (item.genotype_length == 0) | (item.genotype_length > 1))
def snp_genotype(item: Item) -> Iterator[Finding]:
    """A SNP's genotype is not exactly one character.

    Each item of a cell gives one base of one haplotype. For two alleles, write two items and separate
    them with `;`.

    Bad:
        #ANN⇥ref⇥A
        SNP⇥1:x:5,A⇥1:x:5,A/C

    Good:
        #ANN⇥ref⇥A
        SNP⇥1:x:5,A⇥1:a:5,A;1:b:5,C
    """
    if not item.has_alignment_for_genotype:
        genotype = quote(item.genotype) if item.genotype else "empty"
        help = "Write one base. For two alleles, write an item for each haplotype, as in 1:a:5,A;1:b:5,C."
        yield Finding(item.genotype_span, f"the genotype must be one character, but is {genotype}", help)


@rule("PFF604", "warning", where=lambda item: (item.genotype_length == 1) & ~item.has_genotype(*_NUCLEOTIDES))
def snp_nucleotide(item: Item) -> Finding:
    """A SNP's genotype is not an IUPAC nucleotide code, `-` or `*`.

    It may be a typing error, or the number of an allele that was copied from a VCF file. Write the base
    itself, or N if it is unknown.

    Bad:
        #ANN⇥ref⇥A
        SNP⇥1:x:5,A⇥1:x:5,Z

    Good:
        #ANN⇥ref⇥A
        SNP⇥1:x:5,A⇥1:x:5,R
    """
    help = "Write A, C, G or T, an IUPAC code such as R, or N if the base is unknown."
    return Finding(
        item.genotype_span, f"the genotype {quote(item.genotype or '')} is not a nucleotide code", help
    )
