"""Read the synteny in SyRI's output, and say how much of it a callset has."""

import re
from array import array
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from pfflint.arrays import Integers, Numbering
from pfflint.errors import reason
from pfflint.source.kinds import not_data_of
from pfflint.source.reader import Block, Reader
from pfflint.wording import counted, quote

_FIELDS, _LONGEST_LINE = 12, 1 << 28
_LINE = re.compile(
    r"[^\t]*(\t([0-9]{1,12}|-)){2}(\t[^\t]*){3}(\t([0-9]{1,12}|-)){2}(\t[^\t]*){2}\t[A-Z]+\t[^\t]*"
)


class SyriTable(NamedTuple):
    """Coordinates are interbase, and each sequence is an index into `names`."""

    names: list[str]
    alignments: Integers
    """For each SYNAL, the sequence, start and end on the reference, and then those in the sample."""
    deletions: Integers
    """The same three on the reference, for the bases of each DEL within a SYN."""


class Missing(NamedTuple):
    """A stretch of the reference that is syntenic in a sample, but that no row gives to it."""

    sequence: str  # The reference's sequence.
    start: int  # Its lower end, interbase.
    end: int  # Its higher end, interbase.
    bases: int  # How many of its bases the sample has.


class SyriComparison(NamedTuple):
    """One sample's ranges on the reference, against its SyRI file."""

    source: str  # The path of that file. Several are joined by `, `.
    failure: str = ""  # Why it cannot be read, if so.
    judged: int = 0  # How many ranges were looked up in it.
    strays: int = 0  # How many of those lie in no SYNAL.
    first_stray: tuple[int, int] = (0, 0)  # The line and the slot of the first of them.
    syntenic: int = 0  # How many bases of the reference SyRI found syntenic. 0 after a failure or a stray.
    missing: Sequence[Missing] = ()  # What the callset lacks of those.

    @property
    def fits(self) -> bool:
        """Whether the file was read, and holds all the ranges."""
        return not (self.failure or self.strays)

    @property
    def missing_bases(self) -> int:
        """The sum over `missing`."""
        return sum(each.bases for each in self.missing)


def totals(comparisons: Mapping[Any, SyriComparison]) -> dict[str, int] | None:
    """Summed over the samples that could be compared. None without any."""
    compared = [each for each in comparisons.values() if each.fits]
    syntenic, missing = sum(each.syntenic for each in compared), sum(each.missing_bases for each in compared)
    return {"syntenic": syntenic, "missing": missing} if compared else None


def percent_kept(syntenic: int, missing: int) -> float:
    """Never 100 if anything is missing."""
    return min(round(100 - 100 * missing / max(syntenic, 1), 1), 99.9 if missing else 100)


class _NotSyriError(Exception):
    pass


def read_syri(_: object, paths: tuple[str, ...]) -> SyriTable | str:
    """The files of one sample, or why one of them cannot be read."""
    names, alignments, deletions = Numbering[str](), array("q"), array("q")

    def locus(fields: list[str], skipped: int = 0) -> tuple[int, int, int]:
        return names.number(fields[0]), int(fields[1]) - 1 + skipped, int(fields[2])

    for path in paths:
        try:
            for block in _blocks(path):
                for fields in _lines_of_type(block, "SYNAL"):
                    alignments.extend(locus(fields) + locus(fields[5:]))
                for fields in _lines_of_type(block, "DEL"):
                    # Its first base is the one before the deletion.
                    deletions.extend(locus(fields, 1) if fields[9].startswith("SYN") else ())
        except OSError as error:
            return f"{path}: {reason(error)}"
        except _NotSyriError as error:
            return f"{path}:{error}"
    return SyriTable(list(names), np.array(alignments).reshape(-1, 6), np.array(deletions).reshape(-1, 3))


def _blocks(path: str) -> Iterator[Block]:
    """Nearly all lines are SNPs. So the tabs of a whole block are counted, and its lines are not split."""
    with open(path, "rb") as stream:
        reader, first = Reader(stream, _LONGEST_LINE), None
        for block in reader.blocks:
            if not first and (first := next((each for each in block.lines() if _is_data(each.text)), None)):
                _refuse_other_files(*first)
            data = np.frombuffer(block.text.encode("utf-8", "replace"), np.uint8)
            tabs, lines = (np.count_nonzero(data == ord(each)) for each in "\t\n")
            if tabs != (_FIELDS - 1) * lines or not block.text.endswith("\n"):
                block = block._replace(text="".join(f"{_counted(*line)}\n" for line in block.lines()))
            yield block
    if reader.interruption or not first:
        line, why = reader.interruption[1:] if reader.interruption else (1, "it is empty")
        raise _NotSyriError(f"{line}: {why}")


def _is_data(text: str) -> bool:
    return bool(text.strip()) and not text.startswith("#")


def _refuse_other_files(number: int, text: str) -> None:
    """BLAST and BED files can have 12 fields too."""
    if not_data := not_data_of(text):
        raise _NotSyriError(f"{number}: it {not_data.nature}")
    if not _LINE.fullmatch(_counted(number, text)):
        raise _NotSyriError(f"{number}: {quote(text)} lacks SyRI's coordinates or type")


def _counted(number: int, text: str) -> str:
    """Comments and blank lines become empty."""
    if _is_data(text) and (fields := text.count("\t") + 1) != _FIELDS:
        found = counted(fields, "tab-separated field")
        raise _NotSyriError(f"{number}: found {found}, but SyRI writes {_FIELDS}")
    return text * _is_data(text)


def _lines_of_type(block: Block, type: str) -> Iterator[list[str]]:
    text, end = block.text, 0
    while (at := text.find(f"\t{type}\t", end)) >= 0:
        start, end = text.rfind("\n", 0, at) + 1, text.find("\n", at)
        fields = text[start:end].split("\t")
        if not _LINE.fullmatch(text, start, end) or (fields[10] == type and "-" in fields[1:3] + fields[6:8]):
            number = block.first_line + text.count("\n", 0, at)
            raise _NotSyriError(f"{number}: this {type} lacks its coordinates")
        yield from [fields] * (fields[10] == type)
