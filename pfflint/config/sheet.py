"""msyd's sample sheet, as an editor or a spreadsheet saves it."""

import os
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import chain
from typing import NamedTuple

from pfflint.errors import PfflintError, reason
from pfflint.source import encoding
from pfflint.source.kinds import NAMES, content_at, content_of, kind_of, not_data_of
from pfflint.source.paths import with_home
from pfflint.source.reader import Block, Reader, first_blocks
from pfflint.syntax.fields import unquote
from pfflint.wording import counted, quote

GenomePaths = Mapping[str, tuple[str, ...]]
"""The files of each organism's genome."""

_COLUMNS, _SYRI_COLUMN = 5, 2
_LONGEST_LINE = 1 << 20
# Some hundred thousand samples fit in this. A larger file is data that was named by mistake.
_MOST_CHARACTERS = 1 << 26
# What people, R and spreadsheets write for a file that a sample does not have.
_NO_FILE = (".", "-", "NA", "N/A", "#N/A", "NAN", "NONE", "NULL")
# The sheet names such files, so one is easily given in its place.
_OTHER_FORMATS = {"##fileformat=VCF": "VCF", "@HD\t": "SAM", "@SQ\t": "SAM", "##gff-version": "GFF"}
# A name such as HG002#1 holds no comment, and a spreadsheet's #N/A is none.
_COMMENT = re.compile(r"(?<!\S)#(?!N/A(?!\S)).*")
_TITLES = re.compile(r"(?i)(name|sample|id|org)\w*\t.*\t(seq|fasta|fa|genome|assembly|path|file)\w*")
_OTHER_COLUMNS = re.compile(r"(?i)\.(bam|sam|cram|paf|out|vcf|bcf)(\.b?gz)?\Z")
_NOT_TABS = {r"\t": r"a literal \t", ";": "semicolons", ",": "commas", " ": "spaces"}
_LAYOUT = (
    "A sample sheet has five tab-separated columns: name, alignment, SyRI output, VCF and FASTA file. "
    "The first and the last alone will do too."
)
_ROW_NUMBERS = "The first column seems to hold row numbers. In R, write the sheet with row.names = FALSE."


def group_paths(pairs: Iterable[tuple[str, str]]) -> GenomePaths:
    """All paths that are given for a name are one genome. One that is given twice counts where it is last."""
    paths: dict[str, tuple[str, ...]] = {}
    for name, path in pairs:
        paths[name] = (*(each for each in paths.get(name, ()) if each != path), path)
    return paths


def files_in(*tables: GenomePaths) -> list[str]:
    return list(dict.fromkeys(path for table in tables for paths in table.values() for path in paths))


class Sheet(NamedTuple):
    genomes: GenomePaths
    syri: GenomePaths
    """A sample's SyRI files need not exist."""


def read_sheets(paths: Iterable[str]) -> Sheet:
    sheets = [_read_sheet(path) for path in paths]
    return Sheet(*(group_paths(pair for sheet in sheets for pair in sheet[at].items()) for at in (0, 1)))


def _read_sheet(path: str) -> tuple[dict[str, str], dict[str, str]]:
    """The path of each sample's FASTA file, and that of its SyRI file. A sample without one is left out."""
    genomes, syri = dict[str, str](), dict[str, str]()
    for number, line in Block(1, _text(path)).lines():
        fields = [field.strip() for field in _COMMENT.sub("", unquote(line)).split("\t")]
        if not any(fields):
            continue
        if len(fields) > 1 and not any(fields[2:]) and _names_a_genome(fields[:2], path):
            fields = [fields[0], *[""] * (_COLUMNS - 2), fields[1]]
        fields[1:] = ["" if _means_no_file(field, path) else field for field in fields[1:]]
        if mistake := _mistake(fields, path, genomes):
            raise PfflintError(f"{path}:{number}: {mistake}")
        if fasta := fields[_COLUMNS - 1]:
            genomes[fields[0]] = _found(fasta, path)
        if fields[_SYRI_COLUMN]:
            syri[fields[0]] = _found(fields[_SYRI_COLUMN], path)
    if not genomes and not any(map(os.path.isfile, syri.values())):
        raise PfflintError(f"the sample sheet {path} names no FASTA file in its fifth column")
    return genomes, syri


def _means_no_file(field: str, sheet: str) -> bool:
    return field.upper() in _NO_FILE and not os.path.isfile(_found(field, sheet))


def _names_a_genome(fields: list[str], sheet: str) -> bool:
    """Whether a name is followed by its genome or a mark for none, or this is the header of such a list."""
    if kind_of(fields[1]) == "fasta" or _TITLES.fullmatch("\t\t".join(fields)):
        return True
    if not fields[1] or _means_no_file(fields[1], sheet):
        return True
    with suppress(OSError):
        return os.path.isfile(path := _found(fields[1], sheet)) and content_at(path) == "fasta"
    return False


def _text(path: str) -> str:
    try:
        with open(path, "rb") as stream:
            text = _read_all(Reader(stream, _LONGEST_LINE))
    except OSError as error:
        raise PfflintError(f"cannot read the sample sheet {path}: {reason(error)}") from error
    except PfflintError as error:
        raise PfflintError(f"cannot read the sample sheet {path}: {error}") from error
    return encoding.as_windows_1252(text) if encoding.find_undecodable(text) >= 0 else text


def _read_all(reader: Reader) -> str:
    """Read a sheet. Raises PfflintError as soon as it shows itself to be something else."""
    start = "".join(block.text for block in first_blocks(reader.blocks))
    if other_format := _format_of(start):
        raise PfflintError(f"it is a {other_format} file. {_LAYOUT}")
    pieces = []
    size = 0
    for piece in chain([start], (block.text for block in reader.blocks)):
        if "\0" in piece and not reader.interruption:
            raise PfflintError("it is binary. If it is a workbook, save it as tab-delimited text.")
        size += len(piece)
        if size > _MOST_CHARACTERS:
            raise PfflintError(f"it has over {_MOST_CHARACTERS >> 20} MB, so it seems to be data. {_LAYOUT}")
        pieces.append(piece)
    if reader.interruption:
        raise PfflintError(reader.interruption.reason)
    text = "".join(pieces)
    if not_data := not_data_of(text):
        raise PfflintError(f"it {not_data.nature}. {not_data.advice}")
    return text


def _format_of(start: str) -> str | None:
    """Name the format of a file that starts with this text, if that is known to be no sheet."""
    if content := content_of(start):
        return NAMES[content]
    return next((name for signature, name in _OTHER_FORMATS.items() if start.startswith(signature)), None)


def _mistake(fields: list[str], path: str, earlier: dict[str, str]) -> str | None:
    is_numbered = fields[0] in ("0", "1") and len(fields) in (3, _COLUMNS + 1)
    advice = _ROW_NUMBERS if is_numbered and kind_of(fields[-1]) == "fasta" else _LAYOUT
    if len(fields) == 2 and all(fields) and not any(mark in "".join(fields) for mark in _NOT_TABS):
        if kind_of(fields[0]) == "fasta":
            return f"found 2 columns, but the FASTA file comes first. {_LAYOUT}"
        return f"found 2 columns, but {quote(fields[1])} is no FASTA file, or is not there. {_LAYOUT}"
    if len(fields) < _COLUMNS:
        line = "\t".join(fields)
        lacking = 1 if len(fields) == 1 and kind_of(line) == "fasta" else _COLUMNS - len(fields)
        splits = (name for mark, name in _NOT_TABS.items() if line.count(mark) >= min(lacking, 3))
        split = next(splits, None)
        found = f"{split} in place of tabs" if split else counted(len(fields), "column")
        return f"found {found} in {quote(line)}. {advice}"
    if shift := _shift(fields, path):
        return f"the columns seem shifted: {shift}. {advice}"
    if not fields[0]:
        return f"found no name in the first column. {_LAYOUT}"
    if fields[0] in earlier:
        return f"the sample {quote(fields[0])} is listed twice"
    is_header = not earlier and _TITLES.fullmatch("\t".join(fields[:_COLUMNS]))
    if is_header and not os.path.exists(_found(fields[_COLUMNS - 1], path)):
        return f"found the header {quote(' '.join(fields))} without a '#'. Put one before it."
    return None


def _shift(fields: list[str], path: str) -> str | None:
    """Row numbers, a stray tab or another order put something else in the place of the FASTA file."""
    fifth = fields[_COLUMNS - 1]
    is_other_file = bool(_OTHER_COLUMNS.search(fifth))
    if kind_of(fifth) == "fasta" or (not is_other_file and os.path.isfile(_found(fifth, path))):
        return None
    for number, field in enumerate(fields, 1):
        # A sample without a genome may be named after its file.
        if kind_of(field) == "fasta" and (number > 1 or fifth):
            found = f"has {quote(fifth)}" if fifth else "is empty"
            return f"the FASTA file {quote(field)} is in column {number}, and column 5 {found}"
    return f"column 5 has {quote(fifth)}, and no FASTA file" if is_other_file else None


def _found(fasta: str, sheet: str) -> str:
    """Beside the sheet, or else in the working folder, where msyd looks."""
    beside = os.path.join(os.path.dirname(sheet), with_home(fasta))
    return fasta if not os.path.exists(beside) and os.path.exists(fasta) else beside
