"""Read msyd's sample sheet, as an editor or a spreadsheet saves it, and explain the usual mistakes in one."""

import os
import re
from collections.abc import Collection, Iterable, Mapping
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

_COLUMN_COUNT = 5
_NAME_COLUMN = 0
_SYRI_COLUMN = 2
_FASTA_COLUMN = 4
_LONGEST_LINE = 1 << 20
# Some hundred thousand samples fit in this. A larger file is data that was named by mistake.
_MOST_CHARACTERS = 1 << 26
# What people, R and spreadsheets write for a file that a sample does not have.
_NO_FILE = (".", "-", "NA", "N/A", "#N/A", "NAN", "NONE", "NULL")
# The sheet names such files, so one is easily given in its place.
_FORMAT_BY_SIGNATURE = {"##fileformat=VCF": "VCF", "@HD\t": "SAM", "@SQ\t": "SAM", "##gff-version": "GFF"}
# A name such as HG002#1 holds no comment, and a spreadsheet's #N/A is none.
_COMMENT = re.compile(r"(?<!\S)#(?!N/A(?!\S)).*")
_HEADER = re.compile(r"(?i)(name|sample|id|org)\w*\t.*\t(seq|fasta|fa|genome|assembly|path|file)\w*")
_SUFFIX_OF_OTHER_COLUMN = re.compile(r"(?i)\.(bam|sam|cram|paf|out|vcf|bcf)(\.b?gz)?\Z")
_WRONG_SEPARATORS = {r"\t": r"a literal \t", ";": "semicolons", ",": "commas", " ": "spaces"}
# So many of one of those show that it is meant as the separator, even if more tabs are lacking.
_ENOUGH_SEPARATORS = 3
_ADVICE_ON_COLUMNS = (
    "A sample sheet has five tab-separated columns: name, alignment, SyRI output, VCF and FASTA file. "
    "A sheet of just two columns, the name and the FASTA file, also works."
)
_ADVICE_ON_ROW_NUMBERS = (
    "The first column seems to hold row numbers. In R, write the sheet with row.names = FALSE."
)


def group_paths(pairs: Iterable[tuple[str, str]]) -> GenomePaths:
    """Join all paths that are given for a name into one genome. A repeated path counts where it is last."""
    paths_by_name: dict[str, tuple[str, ...]] = {}
    for name, path in pairs:
        earlier = [other for other in paths_by_name.get(name, ()) if other != path]
        paths_by_name[name] = (*earlier, path)
    return paths_by_name


def list_files(*tables: GenomePaths) -> list[str]:
    """List every path in these tables once."""
    return list(dict.fromkeys(path for table in tables for paths in table.values() for path in paths))


class Sheet(NamedTuple):
    """The files of each sample, from any number of sample sheets."""

    genomes: GenomePaths
    syri: GenomePaths
    """A sample's SyRI files need not exist."""


def read_sheets(paths: Iterable[str]) -> Sheet:
    """Read and join sample sheets. Raises PfflintError."""
    genome_pairs: list[tuple[str, str]] = []
    syri_pairs: list[tuple[str, str]] = []
    for path in paths:
        genomes, syri = _read_sheet(path)
        genome_pairs += genomes.items()
        syri_pairs += syri.items()
    return Sheet(group_paths(genome_pairs), group_paths(syri_pairs))


def _read_sheet(sheet: str) -> tuple[dict[str, str], dict[str, str]]:
    """Return the path of each sample's FASTA file, and of its SyRI file. A sample without one is left out."""
    genomes: dict[str, str] = {}
    syri: dict[str, str] = {}
    for line in Block(1, _read_text(sheet)).lines():
        fields = _split_line(line.text, sheet)
        if not fields:
            continue
        if mistake := _find_mistake(fields, sheet, genomes):
            raise PfflintError(f"{sheet}:{line.number}: {mistake}")
        name = fields[_NAME_COLUMN]
        if fields[_FASTA_COLUMN]:
            genomes[name] = _locate(fields[_FASTA_COLUMN], sheet)
        if fields[_SYRI_COLUMN]:
            syri[name] = _locate(fields[_SYRI_COLUMN], sheet)
    if not genomes and not any(map(os.path.isfile, syri.values())):
        raise PfflintError(f"the sample sheet {sheet} names no FASTA file in its fifth column")
    return genomes, syri


def _split_line(line: str, sheet: str) -> list[str]:
    """Return a line's fields, and none for a blank line or a comment.

    The form with two columns is widened to five, and a mark such as `NA` becomes an empty field.
    """
    name, *files = (field.strip() for field in _COMMENT.sub("", unquote(line)).split("\t"))
    if not name and not any(files):
        return []
    if files and not any(files[1:]) and _is_short_form(name, files[0], sheet):
        files = ["", "", "", files[0]]
    return [name, *("" if _means_no_file(file, sheet) else file for file in files)]


def _means_no_file(field: str, sheet: str) -> bool:
    return field.upper() in _NO_FILE and not os.path.isfile(_locate(field, sheet))


def _is_short_form(name: str, file: str, sheet: str) -> bool:
    """Say whether a line has the form of two columns, a name and a FASTA file, or is the header of that."""
    as_three_columns = f"{name}\t\t{file}"
    if kind_of(file) == "fasta" or _HEADER.fullmatch(as_three_columns):
        return True
    if not file or _means_no_file(file, sheet):
        return True
    path = _locate(file, sheet)
    with suppress(OSError):
        return os.path.isfile(path) and content_at(path) == "fasta"
    return False


def _locate(file: str, sheet: str) -> str:
    """Find a file that a sheet names: beside the sheet, or else in the working folder, where msyd looks."""
    beside_sheet = os.path.join(os.path.dirname(sheet), with_home(file))
    return file if not os.path.exists(beside_sheet) and os.path.exists(file) else beside_sheet


def _read_text(sheet: str) -> str:
    try:
        with open(sheet, "rb") as stream:
            text = _read_to_end(Reader(stream, _LONGEST_LINE))
    except OSError as error:
        raise PfflintError(f"cannot read the sample sheet {sheet}: {reason(error)}") from error
    except PfflintError as error:
        raise PfflintError(f"cannot read the sample sheet {sheet}: {error}") from error
    return encoding.as_windows_1252(text) if encoding.find_undecodable(text) >= 0 else text


def _read_to_end(reader: Reader) -> str:
    """Read a sheet. Raises PfflintError as soon as it shows itself to be something else."""
    start = "".join(block.text for block in first_blocks(reader.blocks))
    if other_format := _name_other_format(start):
        raise PfflintError(f"it is a {other_format} file. {_ADVICE_ON_COLUMNS}")
    pieces = []
    size = 0
    for piece in chain([start], (block.text for block in reader.blocks)):
        if "\0" in piece and not reader.interruption:
            raise PfflintError("it is binary. If it is a workbook, save it as tab-delimited text.")
        size += len(piece)
        if size > _MOST_CHARACTERS:
            megabytes = _MOST_CHARACTERS >> 20
            raise PfflintError(f"it has over {megabytes} MB, so it seems to be data. {_ADVICE_ON_COLUMNS}")
        pieces.append(piece)
    if reader.interruption:
        raise PfflintError(reader.interruption.reason)
    text = "".join(pieces)
    if not_data := not_data_of(text):
        raise PfflintError(f"it {not_data.nature}. {not_data.advice}")
    return text


def _name_other_format(start: str) -> str | None:
    """Name the format of a file that starts with this text, if that is known to be no sheet."""
    if kind := content_of(start):
        return NAMES[kind]
    for signature, name in _FORMAT_BY_SIGNATURE.items():
        if start.startswith(signature):
            return name
    return None


def _find_mistake(fields: list[str], sheet: str, earlier_samples: Collection[str]) -> str | None:
    """Say what is wrong with a line, if anything. `earlier_samples` are those that have a genome so far."""
    if len(fields) < _COLUMN_COUNT:
        return _describe_too_few_columns(fields)
    if shift := _describe_shift(fields, sheet):
        return f"the columns seem shifted: {shift}. {_advise_on_columns(fields)}"
    name = fields[_NAME_COLUMN]
    if not name:
        return f"found no name in the first column. {_ADVICE_ON_COLUMNS}"
    if name in earlier_samples:
        return f"the sample {quote(name)} is listed twice. Remove or rename one of the two."
    is_header = not earlier_samples and _HEADER.fullmatch("\t".join(fields[:_COLUMN_COUNT]))
    if is_header and not os.path.exists(_locate(fields[_FASTA_COLUMN], sheet)):
        return (
            f"found the header {quote(' '.join(fields))} without a '#'. Put a '#' at the start of that line."
        )
    return None


def _advise_on_columns(fields: list[str]) -> str:
    # Either form of the sheet, with two columns or with five, may have got one more.
    has_one_more_column = len(fields) - 1 in (2, _COLUMN_COUNT)
    if has_one_more_column and fields[0] in ("0", "1") and kind_of(fields[-1]) == "fasta":
        return _ADVICE_ON_ROW_NUMBERS
    return _ADVICE_ON_COLUMNS


def _describe_too_few_columns(fields: list[str]) -> str:
    line = "\t".join(fields)
    has_wrong_separator = any(separator in "".join(fields) for separator in _WRONG_SEPARATORS)
    if len(fields) == 2 and all(fields) and not has_wrong_separator:
        first, second = fields
        if kind_of(first) == "fasta":
            return f"found 2 columns, but the FASTA file comes first. {_ADVICE_ON_COLUMNS}"
        return (
            f"found 2 columns, but {quote(second)} is not a FASTA file, or does not exist. "
            f"{_ADVICE_ON_COLUMNS}"
        )

    may_be_short_form = len(fields) == 1 and kind_of(line) == "fasta"
    lacking_tabs = 1 if may_be_short_form else _COLUMN_COUNT - len(fields)
    advice = _advise_on_columns(fields)
    for separator, plural in _WRONG_SEPARATORS.items():
        if line.count(separator) >= min(lacking_tabs, _ENOUGH_SEPARATORS):
            return f"found {plural} in place of tabs in {quote(line)}. {advice}"
    return f"found {counted(len(fields), 'column')} in {quote(line)}. {advice}"


def _describe_shift(fields: list[str], sheet: str) -> str | None:
    """Say what stands in the place of the FASTA file, if row numbers, a stray tab or a new order moved it."""
    fifth = fields[_FASTA_COLUMN]
    if kind_of(fifth) == "fasta":
        return None
    is_of_other_column = bool(_SUFFIX_OF_OTHER_COLUMN.search(fifth))
    if not is_of_other_column and os.path.isfile(_locate(fifth, sheet)):
        return None
    for column, field in enumerate(fields):
        # A sample without a genome may be named after its file.
        if kind_of(field) == "fasta" and (column != _NAME_COLUMN or fifth):
            state = f"has {quote(fifth)}" if fifth else "is empty"
            return f"the FASTA file {quote(field)} is in column {column + 1}, and column 5 {state}"
    return f"column 5 has {quote(fifth)}, which is not a FASTA file" if is_of_other_column else None
