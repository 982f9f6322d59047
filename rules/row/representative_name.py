"""A representative that has the reference's name for its sequence."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pfflint import Batch, Edit, File, Finding, Findings, Fix, Line, Range, Row, rule
from pfflint.arrays import Integers, changes
from pfflint.wording import quote, short

from .._gaps import Gaps, RowAt, are_core
from .._placing import Gap, region_of
from ..causes import REPRESENTATIVE_NAME

Naming = tuple[int, str]
"""An organism, and a name that RCHR or CHR has."""


class Note(NamedTuple):
    cores: Integers
    other_names: set[Naming]
    """Those for which a core row has another name in the organism's cell."""
    realigned: list[tuple[int, Naming]]


@rule("PFF209", "warning", when=lambda file: file.dialect == "psf")
class RepresentativeSequence:
    """In `psf`, a representative has the reference's name for a sequence that it calls otherwise.

    msyd's `--realign` does this whenever the samples have names of their own, as NCBI's assemblies do.
    The range then points to a sequence that this sample does not have, or to the wrong one.

    Bad:
        #CHR⇥START⇥END⇥ANN⇥REP⇥RCHR⇥RSTART⇥REND⇥A⇥B
        Chr1⇥1⇥10⇥CORESYN1⇥ref⇥.⇥.⇥.⇥CM001.1:1-10⇥Chr1:1-10
        .⇥.⇥.⇥MERASYN1⇥A⇥Chr1⇥11⇥20⇥Chr1:11-20⇥Chr1:11-20,10=

    Good:
        #CHR⇥START⇥END⇥ANN⇥REP⇥RCHR⇥RSTART⇥REND⇥A⇥B
        Chr1⇥1⇥10⇥CORESYN1⇥ref⇥.⇥.⇥.⇥CM001.1:1-10⇥Chr1:1-10
        .⇥.⇥.⇥MERASYN1⇥A⇥CM001.1⇥11⇥20⇥CM001.1:11-20⇥Chr1:11-20,10=
    """

    def __init__(self, file: File) -> None:
        self._gaps = Gaps[Note]()
        self._other_names: set[Naming] = set()

    @staticmethod
    def note(batch: Batch) -> Note:
        rows, ranges, tracks, is_core = (
            batch.columns(Row),
            batch.columns(Range),
            batch.tracks,
            are_core(batch),
        )
        # The first core row of each chromosome stands for the others.
        cores = np.flatnonzero(is_core & (rows.chromosome_index >= 0))
        is_first = np.zeros(len(rows), np.bool_)
        is_first[cores[changes(rows.chromosome_index[cores])]] = True
        in_cores = np.flatnonzero(is_first[ranges.row_index])
        columns = ranges.place_index[in_cores], rows.chromosome_index[ranges.row_index[in_cores]]
        pairs = ((tracks[place], batch.chromosomes[at]) for place, at in zip(*columns, strict=True))
        other_names = {(track.organism_index, name) for track, name in pairs if track.sequence != name}
        chosen = ranges.is_realigned & ~ranges.is_item & ranges.usable
        targets = zip(ranges.line_number[chosen].tolist(), ranges.place_index[chosen].tolist(), strict=True)
        return Note(rows.line_number[is_core], other_names, [(line, tracks[at][:2]) for line, at in targets])

    def check(self, note: Note, row_at: RowAt) -> Iterator[Findings]:
        self._other_names |= note.other_names
        last = note.realigned[-1][0] if note.realigned else 0
        return map(self._findings, self._gaps.add(note.cores, last, note, row_at))

    def close(self) -> Iterator[Findings]:
        return map(self._findings, self._gaps.close())

    def _findings(self, note: Note) -> Findings:
        suspects = ((line, naming) for line, naming in note.realigned if naming in self._other_names)
        found = [
            (self._gaps.row_at(line).ranges[0], name)
            for line, naming in suspects
            if (name := self._due(line, naming))
        ]
        found = [(target, name) for target, name in found if not _is_confirmed(target.row)]
        return Findings(
            np.array([target.line_number for target, _ in found]),
            lambda nth: _misnamed(*found[nth]),
            np.array([target.organism_index for target, _ in found]),
            bases=np.array([target.length for target, _ in found]),
            causes={REPRESENTATIVE_NAME.name: True},
            fix=lambda nth: self._renaming(*found[nth]),
        )

    def _due(self, line: int, naming: Naming) -> str | None:
        """The one name that the core rows around a line have in its place."""
        organism, written = naming
        cores = [each for each in self._gaps.rows_around(line) if each]
        names = [
            (row.chromosome, each.sequence)
            for row in cores
            for each in row.ranges
            if each.organism_index == organism
        ]
        due = {name for chromosome, name in names if chromosome == written}
        return due.pop() if len(due) == 1 and all(name != written for _, name in names) else None

    def _renaming(self, target: Range, name: str) -> Fix | None:
        cores = filter(None, self._gaps.rows_around(target.line_number))
        if any(
            each.touches_misfit for row in cores for each in row.ranges if each.organism is target.organism
        ):
            return None
        row, text = target.row, target.row.line.text
        for span in reversed(target.mentions):
            text = text[: span.start] + name + text[span.end :]
        renamed = Batch(row.file, [Line(row.line_number, text)]).rows
        is_proven = bool(row.file.genomes) and any(map(self._is_true_somewhere, renamed))
        return Fix(
            "Write the representative's own name", [Edit(span, name) for span in target.mentions], is_proven
        )

    def _is_true_somewhere(self, row: Row) -> bool:
        """As written, or where the next fix will move it."""
        alignments = list(row.alignments)
        if _is_confirmed(row) or (alignments and all(each.agrees_if_moved(1, 1) for each in alignments)):
            return True
        region = region_of(row, row.ranges[0].region)
        return bool(region and Gap(*self._gaps.rows_around(row.line_number)).place(region))


def _is_confirmed(row: Row) -> bool:
    return bool(row.file.genomes) and {each.evidence for each in row.ranges} - {""} == {"confirmed"}


def _misnamed(target: Range, name: str) -> Finding:
    return Finding(
        target.sequence_span,
        f"the representative {short(target.organism.name)} has the reference's name {quote(target.sequence)} "
        f"here, but {quote(name)} in the core rows around it",
        f"msyd's --realign does this. Write {short(name)} in RCHR and in the representative's cell.",
        range=target,
    )
