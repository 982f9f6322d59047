"""Rows for the header PSF, whose samples are A and B. Coordinates are 1-closed."""

MERASYN_ROW = "c⇥1⇥10⇥MERASYN1⇥ref⇥.⇥.⇥.⇥c:1-10,10=⇥.\n"
# msyd writes this below such a row, if that is the last of its chromosome.
DOUBLED_ROW = MERASYN_ROW.replace("MERASYN", "CORESYN")


def reference_row(annotation, start, end, cells, sequence="c"):
    """Return a row that the reference represents. `cells` has those of all samples, joined by `⇥`."""
    return f"{sequence}⇥{start}⇥{end}⇥{annotation}⇥ref⇥.⇥.⇥.⇥{cells}\n"


def core_row(start, end, cigar_of_a=None):
    """Return a CORESYN row that lies at the same coordinates in all three genomes."""
    locus = f"c:{start}-{end}"
    cell_of_a = f"{locus},{cigar_of_a}" if cigar_of_a else locus
    return reference_row(f"CORESYN{start}", start, end, f"{cell_of_a}⇥{locus}")


def realigned_row(number, start, end, cigar, *, a_has_cell=False):
    """Return a MERASYN row that A represents, and that lies at the same coordinates in B."""
    locus = f"c:{start}-{end}"
    cell_of_a = locus if a_has_cell else "."
    return f".⇥.⇥.⇥MERASYN{number}⇥A⇥c⇥{start}⇥{end}⇥{cell_of_a}⇥{locus},{cigar}\n"
