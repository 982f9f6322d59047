"""Three samples with a gap between two core rows, into which a test puts realigned regions."""

from typing import NamedTuple

from tests.helpers import PSF_ABC, Folder, random_bases


def bases(size, seed):
    """Return random bases without T, so that a T always differs from them."""
    return random_bases(size, seed, "ACG")


def with_t_at(sequence, *positions):
    return "".join("T" if position in positions else base for position, base in enumerate(sequence))


HEAD = bases(100, 1)  # The bases of the core row before the gap.
TAIL = bases(100, 2)  # Those of the core row after it.
PIECE = bases(100, 3)  # The realigned region, as A and C have it.
SECOND = bases(100, 4)  # What follows that region in every sample.
OTHER = with_t_at(PIECE, 40, 71)  # The region as B has it.
CIGAR = "40=1X30=1X28="  # It aligns OTHER to PIECE.


class Gap(NamedTuple):
    """Each sample has 900 bases between two core rows. PIECE starts at 301 in A, 201 in B and 401 in C."""

    folder: Folder
    a: str = bases(200, 5) + PIECE + SECOND + bases(500, 6)
    b: str = bases(100, 7) + OTHER + SECOND + bases(600, 8)
    c: str = bases(300, 9) + PIECE + SECOND + bases(400, 10)
    head_of_b: str = HEAD
    name: str = "c"  # That of A's sequence. Those of the others are called `c`.

    def flags(self):
        """Write the genomes, and return the flags that name them."""
        genomes = {"ref": "N" * 900, "A": self.a, "B": self.b, "C": self.c}
        for organism, gap in genomes.items():
            sequence = self.name if organism == "A" else "c"
            head = self.head_of_b if organism == "B" else HEAD
            self.folder.write(f"{organism}.fa", f">{sequence}\n{head}{gap}{TAIL}\n")
        return [f"--genome={organism}={organism}.fa" for organism in genomes]

    def callset(self, *rows, cigar=",100="):
        """Return a callset with these rows between the core rows, each of whose cells ends with `cigar`."""
        return PSF_ABC + self._core_row(1, cigar) + "".join(rows) + self._core_row(1001, cigar)

    def _core_row(self, start, cigar):
        end = start + 99
        cells = "⇥".join(f"{sequence}:{start}-{end}{cigar}" for sequence in (self.name, "c", "c"))
        return f"c⇥{start}⇥{end}⇥CORESYN{start}⇥ref⇥.⇥.⇥.⇥{cells}\n"

    def text_after(self, text, *flags):
        """Return what a run with the genomes and these flags leaves of the text."""
        return self.folder.text_after(text, *flags, *self.flags())


def region(a, b, c, cigars=(CIGAR, "100="), name="c", size=100):
    """Return a realigned row that A represents, and that starts at `a`, `b` and `c` in the three samples.

    `cigars` has those of B and C. Either sample is absent if it has no start.
    """
    cells = [f"{name}:{a}-{a + size - 1}"]
    for start, cigar in zip((b, c), cigars, strict=True):
        cells.append(f"c:{start}-{start + size - 1},{cigar}" if start else ".")
    return f".⇥.⇥.⇥MERASYN{len(cigars[0])}⇥A⇥{name}⇥{a}⇥{a + size - 1}⇥{'⇥'.join(cells)}\n"


RIGHT = region(301, 201, 401)
WRONG = region(601, 701, 801)
