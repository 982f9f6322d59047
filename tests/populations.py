"""Made-up genomes, and callsets that are true of them."""

import random
from itertools import groupby

from tests.helpers import plain

ROW_BASES = 200
FIXED = {
    "ann": "#ANN⇥ref",
    "bed": "#CHR⇥START⇥END⇥ANN",
    "psf": "#CHR⇥START⇥END⇥ANN⇥REP⇥RCHR⇥RSTART⇥REND",
}
_OTHER_BASE = str.maketrans("ACGT", "CGTA")


class Population:
    """Each sample differs from the reference in two bases of each row, and starts with bases of its own."""

    def __init__(self, folder, names="ABCD", rows=6, *, shifted=True):
        chance = random.Random(1)
        self.folder, self.rows = folder, rows
        self.bases = {"ref": "".join(chance.choices("ACGT", k=rows * ROW_BASES))}
        self.shifts = {name: 7 * number * shifted for number, name in enumerate(names)}
        for name, shift in self.shifts.items():
            bases = list(self.bases["ref"])
            for at in (row * ROW_BASES + chance.randrange(ROW_BASES) for row in [*range(rows)] * 2):
                bases[at] = bases[at].translate(_OTHER_BASE)
            self.bases[name] = "".join(chance.choices("ACGT", k=shift) + bases)

    def genomes(self, names=None):
        return {
            name: self.folder.write(f"{name}.fa", f">c\n{self.bases[name]}\n") for name in names or self.bases
        }

    def flags(self, names=None):
        return [f"--genome={name}={path}" for name, path in self.genomes(names).items()]

    def cigar(self, name, start):
        ours, theirs = (
            self.bases["ref"][start : start + ROW_BASES],
            self.bases[name][start + self.shifts[name] :],
        )
        pairs = zip(ours, theirs, strict=False)
        return "".join(f"{len(list(run))}{code}" for code, run in groupby("X="[a == b] for a, b in pairs))

    def callset(self, held, labels=None, dialect="psf", *, cigars=True):
        """The columns hold the samples `held`, under these labels."""
        lines = [[FIXED[dialect], *(labels or held)]]
        for number, start in enumerate(range(0, self.rows * ROW_BASES, ROW_BASES), 1):
            place = f"c⇥{start + 1}⇥{start + ROW_BASES}⇥CORESYN{number}"
            fixed = {
                "ann": f"SYN⇥c:x:{start + 1}-{start + ROW_BASES}",
                "bed": place,
                "psf": f"{place}⇥ref⇥.⇥.⇥.",
            }
            lines.append([fixed[dialect], *(self._cell(name, start, dialect, cigars) for name in held)])
        return plain("".join("⇥".join(fields) + "\n" for fields in lines))

    def _cell(self, name, start, dialect, cigars):
        first = start + self.shifts[name] + 1
        locus = f"c{':x' * (dialect == 'ann')}:{first}-{first + ROW_BASES - 1}"
        return locus + ",ref" * (dialect == "bed") + f",{self.cigar(name, start)}" * cigars
