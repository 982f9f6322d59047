"""Read SyRI's output, `syri.out`.

A SYN line is a syntenic region. Its SYNAL lines are the alignments in it, and its SNP, INS and DEL lines are
the differences within and between those. Nearly all lines are SNPs, so a line is split only if it is wanted.
"""

import re
from array import array
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pfflint.arrays import Integers, Numbering
from pfflint.errors import reason
from pfflint.source.kinds import not_data_of
from pfflint.source.reader import Block, Reader
from pfflint.wording import counted, quote

_FIELD_COUNT = 12
_SEPARATORS_OF_A_LINE = b"\t" * (_FIELD_COUNT - 1) + b"\n"
_ALL_BUT_SEPARATORS = bytes(range(256)).translate(None, b"\t\n")
_MOST_DIGITS = 12
_LONGEST_LINE = 1 << 28
_LINE = re.compile(
    r"[^\t]*(\t([0-9]{1,12}|-)){2}(\t[^\t]*){3}(\t([0-9]{1,12}|-)){2}(\t[^\t]*){2}\t[A-Z]+\t[^\t]*"
)


class SyriLine(NamedTuple):
    """One line, with interbase coordinates. An INS or a DEL includes the base before it, on both sides."""

    ref_sequence: str
    ref_start: int
    ref_end: int
    sample_sequence: str
    sample_start: int
    sample_end: int
    parent: str
    type: str


class LocusColumns(NamedTuple):
    """Interbase stretches. Each sequence is an index into the `names` of their SyriFile."""

    sequence: Integers
    start: Integers
    end: Integers


class SyriFile(NamedTuple):
    """What is kept of one file."""

    path: str
    names: list[str]
    on_reference: LocusColumns
    """Where each SYNAL lies on the reference."""
    in_sample: LocusColumns
    """Where each SYNAL lies in the sample."""
    parents: list[str]
    """The ID of each SYNAL's SYN."""
    deletions: LocusColumns
    """The bases of the reference that each DEL of a SYN takes out."""
    has_snps: bool
    reference_sequences: set[str]
    """Those on which it has a SYNAL."""

    def synal(self, index: int) -> SyriLine:
        """Put the line of one SYNAL together again."""
        ref_sequence, ref_start, ref_end = (column.item(index) for column in self.on_reference)
        sequence, start, end = (column.item(index) for column in self.in_sample)
        ref_name = self.names[ref_sequence]
        name = self.names[sequence]
        return SyriLine(ref_name, ref_start, ref_end, name, start, end, self.parents[index], "SYNAL")


class UnreadableSyriError(Exception):
    """The message names the file, and says why."""


def read_syri(path: str) -> SyriFile:
    """Read the alignments and the deletions. Raises UnreadableSyriError."""
    names = Numbering[str]()
    on_reference = array("q")
    in_sample = array("q")
    deletions = array("q")
    parents = []
    has_snps = False
    reference_sequences = set()
    for block in _read_blocks(path):
        has_snps = has_snps or "\tSNP\t" in block.text
        for line in _find_lines_with(path, block, "SYNAL"):
            if line.type == "SYNAL":
                on_reference.extend((names.number(line.ref_sequence), line.ref_start, line.ref_end))
                in_sample.extend((names.number(line.sample_sequence), line.sample_start, line.sample_end))
                parents.append(line.parent)
                reference_sequences.add(line.ref_sequence)
        for line in _find_lines_with(path, block, "DEL"):
            if line.type == "DEL" and line.parent.startswith("SYN"):
                deletions.extend((names.number(line.ref_sequence), line.ref_start + 1, line.ref_end))
    return SyriFile(
        path,
        list(names),
        _as_loci(on_reference),
        _as_loci(in_sample),
        parents,
        _as_loci(deletions),
        has_snps,
        reference_sequences,
    )


def read_differences(path: str, synals: list[SyriLine]) -> list[list[SyriLine]]:
    """Find, for each alignment, the SNP, INS and DEL lines of its SYN that start within it.

    Raises UnreadableSyriError.
    """
    differences: list[list[SyriLine]] = [[] for _ in synals]
    by_parent: dict[str, list[int]] = {}
    for index, synal in enumerate(synals):
        by_parent.setdefault(synal.parent, []).append(index)
    for block in _read_blocks(path):
        for parent, indices in by_parent.items():
            for line in _find_lines_with(path, block, parent):
                if line.parent != parent or line.type not in ("SNP", "INS", "DEL"):
                    continue
                for index in indices:
                    if _starts_within(line, synals[index]):
                        differences[index].append(line)
    return differences


def _starts_within(line: SyriLine, synal: SyriLine) -> bool:
    same_sequences = line.ref_sequence == synal.ref_sequence and line.sample_sequence == synal.sample_sequence
    return same_sequences and synal.ref_start <= line.ref_start < synal.ref_end


def _as_loci(numbers: "array[int]") -> LocusColumns:
    return LocusColumns(*np.array(numbers).reshape(-1, len(LocusColumns._fields)).T)


def _find_lines_with(path: str, block: Block, field: str) -> Iterator[SyriLine]:
    """Split just those lines of a block that have this field."""
    text = block.text
    end = 0
    while (position := text.find(f"\t{field}\t", end)) >= 0:
        start = text.rfind("\n", 0, position) + 1
        end = text.find("\n", position)
        try:
            yield _parse_line(text[start:end])
        except ValueError:
            number = block.first_line + text.count("\n", 0, position)
            raise UnreadableSyriError(f"{path}:{number}: this {field} lacks its coordinates") from None


def _parse_line(text: str) -> SyriLine:
    """Split a line of 12 fields. Raises ValueError unless it has all four coordinates."""
    ref_sequence, ref_first, ref_last, _, _, sequence, first, last, _, parent, type, _ = text.split("\t")
    digits = ref_first + ref_last + first + last
    if not digits.isdigit() or max(len(ref_first), len(ref_last), len(first), len(last)) > _MOST_DIGITS:
        raise ValueError(text)
    return SyriLine(
        ref_sequence, int(ref_first) - 1, int(ref_last), sequence, int(first) - 1, int(last), parent, type
    )


def _read_blocks(path: str) -> Iterator[Block]:
    """Yield the file in blocks, in which each line is empty or has 12 fields, and ends with a line feed."""
    has_data = False
    try:
        with open(path, "rb") as stream:
            reader = Reader(stream, _LONGEST_LINE)
            for block in reader.blocks:
                has_data = has_data or _check_first_line(path, block)
                yield block if _is_tidy(block) else _tidy(path, block)
    except OSError as error:
        raise UnreadableSyriError(f"{path}: {reason(error)}") from error
    if reader.interruption:
        raise UnreadableSyriError(f"{path}:{reader.interruption.line}: {reader.interruption.reason}")
    if not has_data:
        raise UnreadableSyriError(f"{path}:1: it is empty")


def _is_data(text: str) -> bool:
    return bool(text.strip()) and not text.startswith("#")


def _check_first_line(path: str, block: Block) -> bool:
    """Refuse BLAST and BED files, which can have 12 fields too. Return whether the block has any data."""
    for (number, text), _ in block.lines_with_ends():
        if not _is_data(text):
            continue
        if not_data := not_data_of(text):
            raise UnreadableSyriError(f"{path}:{number}: it {not_data.nature}")
        _check_field_count(path, number, text)
        if not _LINE.fullmatch(text):
            raise UnreadableSyriError(f"{path}:{number}: {quote(text)} lacks SyRI's coordinates or type")
        return True
    return False


def _is_tidy(block: Block) -> bool:
    """Say whether each line has 12 fields and is no comment. This is much quicker than splitting them."""
    text = block.text
    has_comment = "#" in text and (text.startswith("#") or "\n#" in text)
    if has_comment or not text.endswith("\n"):
        return False
    separators = text.encode("utf-8", "replace").translate(None, _ALL_BUT_SEPARATORS)
    line_count = len(separators) // _FIELD_COUNT
    return separators == _SEPARATORS_OF_A_LINE * line_count


def _tidy(path: str, block: Block) -> Block:
    """Empty the comments and blank lines, and refuse any other line that lacks fields."""
    texts = []
    for number, text in block.lines():
        if _is_data(text):
            _check_field_count(path, number, text)
            texts.append(f"{text}\n")
        else:
            texts.append("\n")
    return block._replace(text="".join(texts))


def _check_field_count(path: str, number: int, text: str) -> None:
    count = text.count("\t") + 1
    if count != _FIELD_COUNT:
        found = counted(count, "tab-separated field")
        raise UnreadableSyriError(f"{path}:{number}: found {found}, but SyRI writes {_FIELD_COUNT}")
