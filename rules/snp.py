"""PFF6xx: the items of SNP rows."""

from collections.abc import Iterator

from pfflint import Batch, Edit, Finding, Findings, Fix, Item, Range, rule
from pfflint.wording import quote

_NUCLEOTIDES = "ACGTURYSWKMBDHVNacgturyswkmbdhvn-*"


@rule("PFF601", "error")
def snp_range(batch: Batch) -> Iterator[Findings]:
    """A SNP has an end.

    A SNP is one base, and is written as a lone position.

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
    return Finding(item.coordinates_span, f"the SNP {item} has an end", help)


def _drop_end(item: Item) -> Fix | None:
    """Make the fix that turns `5-5` into `5`. An end that differs from the start says more, so it stays."""
    if item.last != item.first:
        return None
    hyphen_and_end = item.end_span._replace(start=item.start_span.end)
    return Fix("Drop the end", [Edit(hyphen_and_end, "")])


@rule("PFF602", "error", where=lambda item: item.genotype_length > 1)
def snp_cigar(item: Item) -> Iterator[Finding]:
    """A SNP has a CIGAR or an alignment.

    What follows the comma of a SNP is the base that the sample has there.

    Bad:
        #ANN⇥ref⇥A
        SNP⇥1:x:5,A⇥1:x:5,1X

    Good:
        #ANN⇥ref⇥A
        SNP⇥1:x:5,A⇥1:x:5,C
    """
    if item.has_alignment_for_genotype:
        message = f"a SNP takes a genotype, not the alignment {quote(item.genotype or '')}"
        help = "Write the sample's base after the comma, or drop the comma."
        yield Finding(item.genotype_span, message, help)


@rule("PFF603", "error", where=lambda item: (item.genotype_length == 0) | (item.genotype_length > 1))
def snp_genotype(item: Item) -> Iterator[Finding]:
    """A SNP's genotype is not exactly one character.

    An item holds one base of one haplotype. Two alleles are two items.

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
    """A SNP's genotype is no IUPAC nucleotide code, `-` or `*`.

    It may be a typing error, or an allele's number from a VCF file.

    Bad:
        #ANN⇥ref⇥A
        SNP⇥1:x:5,A⇥1:x:5,Z

    Good:
        #ANN⇥ref⇥A
        SNP⇥1:x:5,A⇥1:x:5,R
    """
    help = "Write A, C, G or T, an IUPAC code such as R, or N if the base is unknown."
    return Finding(item.genotype_span, f"the genotype {quote(item.genotype or '')} is no nucleotide", help)
