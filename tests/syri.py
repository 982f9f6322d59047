"""A made-up run of SyRI and msyd: genomes, their alignments, and the callset that is cut from those."""

import random
import re
from itertools import groupby
from typing import NamedTuple

from tests.helpers import PSF_COLUMNS, Run, plain

ROW_BASES = 200


class Step(NamedTuple):
    """One column of an alignment, and how many bases come before it on each side."""

    letter: str
    ref: int
    sample: int


class Outcome(NamedTuple):
    """A run of pfflint, and the text that it left in the callset."""

    run: Run
    text: str


def substitute(bases, *positions):
    """Return the bases with another one at each of these positions, which count from 0."""
    changed = list(bases)
    for position in positions:
        changed[position] = "CGTA"["ACGT".index(bases[position])]
    return "".join(changed)


def cigar_of(steps):
    return "".join(f"{len(list(run))}{letter}" for letter, run in groupby(step.letter for step in steps))


class Project:
    """Each sample has one SYNAL on each chromosome, with SNPs, insertions and deletions at random.

    `absent` has the pairs of a sample and a chromosome that have no synteny. With `same_starts`, each
    alignment starts at the sample's first base.
    """

    def __init__(self, folder, samples="AB", chromosomes="c", rows=8, seed=1, absent=(), same_starts=False):
        self.folder = folder
        self.samples = samples
        self.row_count = rows
        chance = random.Random(seed)
        reference = {name: "".join(chance.choices("ACGT", k=rows * ROW_BASES)) for name in chromosomes}
        self.genomes = {"ref": reference}
        self.alignments = {}
        for sample in samples:
            self.genomes[sample] = {}
            for name, bases in reference.items():
                self.genomes[sample][name], steps = _evolve(bases, chance, same_starts)
                if (sample, name) not in absent:
                    self.alignments[sample, name] = steps
        self.syri = {sample: self._syri_lines(sample) for sample in samples}

    def _syri_lines(self, sample):
        lines = []
        for number, name in enumerate(self.genomes["ref"], 1):
            steps = self.alignments.get((sample, name))
            if not steps:
                continue
            for kind, ref_start, ref_end, sample_start, sample_end in _differences(steps):
                in_reference = f"{name}⇥{ref_start}⇥{ref_end}"
                in_sample = f"{name}⇥{sample_start}⇥{sample_end}"
                lines.append(f"{in_reference}⇥-⇥-⇥{in_sample}⇥{kind}1⇥SYN{number}⇥{kind}⇥-\n")
        return lines

    def steps(self, sample, row, chromosome="c"):
        """Return the part of the alignment under a row, which counts from 0.

        An insertion between two rows belongs to neither.
        """
        start = row * ROW_BASES
        end = start + ROW_BASES
        steps = [step for step in self.alignments[sample, chromosome] if start <= step.ref < end]
        return [step for step in steps if not (step.letter == "I" and step.ref == start)]

    def cell(self, sample, row, chromosome="c"):
        steps = self.steps(sample, row, chromosome)
        positions = [step.sample + 1 for step in steps if step.letter != "D"]
        return f"{chromosome}:{positions[0]}-{positions[-1]},{cigar_of(steps)}"

    def row(self, row, chromosome="c"):
        """Return a row as msyd writes it: a sample without synteny on the chromosome has no cell."""
        present = [sample for sample in self.samples if (sample, chromosome) in self.alignments]
        fixed = f"{chromosome}⇥{row * ROW_BASES + 1}⇥{(row + 1) * ROW_BASES}⇥CORESYN{row + 1}⇥ref⇥.⇥.⇥."
        cells = [self.cell(sample, row, chromosome) for sample in present]
        return plain("⇥".join([fixed, *cells]) + "\n")

    def callset(self, labels=None):
        header = plain("⇥".join([PSF_COLUMNS, *(labels or self.samples)]) + "\n")
        rows = (self.row(row, name) for name in self.genomes["ref"] for row in range(self.row_count))
        return header + "".join(rows)

    def with_other_cigar(self, text, sample, row, chromosome="c", longer=0):
        """Give a cell the CIGAR of a duplicate, which has the same ends on the reference."""
        cell = self.cell(sample, row, chromosome)
        first = int(re.search(":([0-9]+)", cell)[1])
        cigar = f"90=5X{longer}I105=" if longer else "90=5X105="
        assert text.count(cell) == 1
        return text.replace(cell, f"{chromosome}:{first}-{first + ROW_BASES + longer - 1},{cigar}")

    def leave_out_of_syri(self, *kinds):
        for sample, lines in self.syri.items():
            self.syri[sample] = [line for line in lines if line.split("⇥")[10] not in kinds]

    def flags(self, *, genomes=True):
        """Write the genomes, SyRI's files and the sheet. Return the flags, with or without the genomes."""
        for name, genome in self.genomes.items():
            fasta = "".join(f">{title}\n{bases}\n" for title, bases in genome.items())
            self.folder.write(f"{name}.fa", fasta)
        for sample, lines in self.syri.items():
            self.folder.write(f"{sample}.out", "".join(lines))
        sheet = ""
        for sample in self.samples:
            genome_path = f"{sample}.fa" if genomes else ""
            sheet += f"{sample}⇥.⇥{sample}.out⇥.⇥{genome_path}\n"
        self.folder.write("sheet.tsv", sheet)
        if genomes:
            return ["--genomes=sheet.tsv", "--genome=ref=ref.fa"]
        return ["--genomes=sheet.tsv"]

    def fix(self, text, *flags, genomes=True):
        """Return the run of `--fix`, and the text that it leaves."""
        self.folder.write("a.psf", text)
        run = self.folder.check("a.psf", "--fix", *self.flags(genomes=genomes), *flags)
        return Outcome(run, plain(self.folder.read("a.psf")))


def _evolve(reference, chance, same_starts):
    """Return a sample's bases, and their alignment to the reference."""
    bases = [] if same_starts else chance.choices("ACGT", k=chance.randrange(30))
    steps = []
    position = 0
    while position < len(reference):
        is_near_an_end = not 0 < position < len(reference) - 10
        letter = "=" if is_near_an_end else chance.choices("=XID", [97, 2, 0.5, 0.5])[0]
        length = chance.randrange(1, 6) if letter in "ID" else 1
        for _ in range(length):
            steps.append(Step(letter, position, len(bases)))
            if letter != "D":
                same = reference[position]
                base_by_letter = {"=": same, "X": substitute(same, 0), "I": chance.choice("ACGT")}
                bases.append(base_by_letter[letter])
            if letter != "I":
                position += 1
    return "".join(bases), steps


def _differences(steps):
    """Yield the type and the four coordinates of each line. An INS or a DEL starts at the base before it."""
    yield "SYNAL", 1, steps[-1].ref + 1, steps[0].sample + 1, steps[-1].sample + 1
    for letter, grouped in groupby(steps, lambda step: step.letter):
        run = list(grouped)
        _, ref, sample = run[0]
        if letter == "X":
            for step in run:
                yield "SNP", step.ref + 1, step.ref + 1, step.sample + 1, step.sample + 1
        elif letter == "I":
            yield "INS", ref, ref, sample, sample + len(run)
        elif letter == "D":
            yield "DEL", ref, ref + len(run), sample, sample
