"""Made-up genomes, and callsets that are true of them."""

import random
from itertools import groupby

from tests.helpers import PSF_COLUMNS, genome_flags, plain

ROW_BASES = 200
FIXED = {"ann": "#ANN⇥ref", "bed": "#CHR⇥START⇥END⇥ANN", "psf": PSF_COLUMNS}
_OTHER_BASE = str.maketrans("ACGT", "CGTA")


def cigar_between(query, target):
    """Return the CIGAR of `=` and `X` that aligns two sequences, as far as the shorter one goes."""
    letters = ("=" if a == b else "X" for a, b in zip(query, target, strict=False))
    return "".join(f"{len(list(run))}{letter}" for letter, run in groupby(letters))


class Population:
    """Each sample differs from the reference in two bases of each row, and starts with bases of its own.

    `bases` has each genome's only sequence, `c`. `shifts` has the number of those extra bases, which is 0
    for all samples unless they are `shifted`. A test may change both before it writes the genomes.
    """

    def __init__(self, folder, names="ABCD", rows=6, *, shifted=True):
        chance = random.Random(1)
        self.folder = folder
        self.rows = rows
        self.bases = {"ref": "".join(chance.choices("ACGT", k=rows * ROW_BASES))}
        self.shifts = {name: 7 * number if shifted else 0 for number, name in enumerate(names)}
        for name, shift in self.shifts.items():
            bases = list(self.bases["ref"])
            for row in [*range(rows), *range(rows)]:
                position = row * ROW_BASES + chance.randrange(ROW_BASES)
                bases[position] = bases[position].translate(_OTHER_BASE)
            self.bases[name] = "".join(chance.choices("ACGT", k=shift) + bases)

    def genomes(self, names=None):
        """Write the genomes with these names, or all, and return their paths by name."""
        names = names or self.bases
        return {name: self.folder.write(f"{name}.fa", f">c\n{self.bases[name]}\n") for name in names}

    def flags(self, names=None):
        """Write the genomes with these names, or all, and return the flags that name them."""
        return genome_flags(self.genomes(names))

    def cigar(self, name, start):
        """Return a sample's CIGAR in the row that starts at this interbase position of the reference."""
        target = self.bases["ref"][start : start + ROW_BASES]
        query = self.bases[name][start + self.shifts[name] :]
        return cigar_between(query, target)

    def callset(self, held, labels=None, dialect="psf", *, cigars=True):
        """Return a callset whose columns hold the samples `held`, under these labels or their own names."""
        lines = [[FIXED[dialect], *(labels or held)]]
        for number, start in enumerate(range(0, self.rows * ROW_BASES, ROW_BASES), 1):
            place = f"c⇥{start + 1}⇥{start + ROW_BASES}⇥CORESYN{number}"
            fixed = {
                "ann": f"SYN⇥c:x:{start + 1}-{start + ROW_BASES}",
                "bed": place,
                "psf": f"{place}⇥ref⇥.⇥.⇥.",
            }
            cells = [self._cell(name, start, dialect, cigars) for name in held]
            lines.append([fixed[dialect], *cells])
        return plain("".join("⇥".join(fields) + "\n" for fields in lines))

    def _cell(self, name, start, dialect, has_cigar):
        first = start + self.shifts[name] + 1
        place = "c:x" if dialect == "ann" else "c"
        parts = [f"{place}:{first}-{first + ROW_BASES - 1}"]
        if dialect == "bed":
            parts.append("ref")
        if has_cigar:
            parts.append(self.cigar(name, start))
        return ",".join(parts)
