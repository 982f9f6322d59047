"""Names that hold a range as another tool writes it. They are no Smitten identifiers."""

import re
from typing import NamedTuple

from pfflint.wording import quote, short

_NUMBER = r"[0-9]{1,3}(?:,[0-9]{3}){1,6}|[0-9]{1,20}"
_NAME = re.compile(
    rf"(?P<label>.*::)?(?P<sequence>.+):(?P<start>-?(?:{_NUMBER}))(?P<dash>-|\.\.)(?P<end>{_NUMBER})"
    r"(?P<suffix>\([+.-]\)|/rc|_[+R-])?"
)
_COORDINATES = r"(?P<first>[0-9]{1,20})-(?P<last>[0-9]{1,20})"
# These are ranges only in FASTA and Stockholm files. The higher coordinate comes first on the reverse strand.
_IN_LISTINGS = {
    "stockholm": re.compile(rf"(?P<sequence>.+)/{_COORDINATES}(?:\((?P<strand>[+-])\))?"),
    "ncbi": re.compile(rf"(?P<sequence>.+):c{_COORDINATES}(?P<strand>)"),
    "seqkit": re.compile(rf"(?P<sequence>.+)_{_COORDINATES}:(?P<strand>[+.-])"),
}
_CLASS = re.compile(r"(?::-?[0-9][0-9,]*(?:-|\.\.)[0-9][^#:]*|_[0-9]+_[0-9]+(?:_R)?)(?P<class>#[^:]*)\Z")
_REVERSE_SUFFIXES = ("(-)", "/rc", "_-", "_R")
_LONGEST_NAME = 1000
# MAFFT's --adjustdirection puts this before the name of a sequence that it has reverse-complemented.
_MAFFT_MARK = "_R_"
_ORIGINS = {
    "bedtools": "as bedtools getfasta writes it, counted from 0",
    "samtools": "as samtools faidx writes one of the reverse strand",
    "signed": "as samtools faidx --mark-strand sign writes it",
    "stockholm": "after a slash, as Pfam, Rfam and HMMER write it",
    "ncbi": "as NCBI writes one of the reverse strand",
    "seqkit": "as seqkit subseq writes it",
    "mafft": "that MAFFT has reverse-complemented, as its _R_ says",
    "reversed": "with _R for the reverse strand, as only Smitten V0 has it",
    "dots": "with two dots, as GenBank and Ensembl write it",
    "commas": "with thousands separators, as genome browsers write it",
    "negative": "with a negative start, as a script writes it that adds flanks beyond the sequence's start",
}


class Lookalike(NamedTuple):
    """The range in a name that another tool wrote."""

    form: str  # Whose way of writing it is, such as `bedtools` or `samtools`.
    length: int | None  # How many bases the range has. None if it is impossible.
    v2: str | None  # The same as a Smitten identifier. None if the range is impossible.

    @property
    def spelling(self) -> str:
        """The same for the two forms that differ only in how they count."""
        return "bedtools" if self.form == "signed" else self.form

    def describe(self, name: str) -> str:
        """A message that says which tool writes a name in this way."""
        return f"{quote(name)} holds a range {_ORIGINS[self.form]}, but is not a Smitten identifier"

    @property
    def advice(self) -> str:
        """What to write instead."""
        if self.v2:
            remedy = f"In Smitten V2 it is {short(self.v2)}."
        else:
            remedy = "Write the range that was really cut, counted from 1."
        return f"{remedy} Tools that read Smitten take the range for part of the name, or fail."


def find_lookalike(
    name: str, *, zero_is_bedtools: bool = False, residues: int | None = None
) -> Lookalike | None:
    """Recognise a name that ends with a range as another tool writes it.

    With `zero_is_bedtools`, a start of 0 is sign enough. `residues` is the sequence's length, which tells
    bedtools' `(+)` from that of samtools, which counts from 1.
    """
    if ":" not in name or len(name) > _LONGEST_NAME:
        return None
    match = _NAME.fullmatch(name)
    if not match:
        return None
    if name.startswith(_MAFFT_MARK):
        unmarked = name.removeprefix(_MAFFT_MARK)
        inner = find_lookalike(unmarked, zero_is_bedtools=zero_is_bedtools, residues=residues)
        return _turn_as_mafft_did(inner or _read_as_smitten(unmarked))

    start, end = _read_coordinates(match)
    form = _tell_form(match, start, end, zero_is_bedtools, residues)
    if not form:
        return None
    if form == "bedtools":
        start += 1
    if not 0 < start <= end:
        return Lookalike(form, length=None, v2=None)
    return _make_lookalike(form, match["sequence"], start, end, match["suffix"] in _REVERSE_SUFFIXES)


def _read_coordinates(match: re.Match[str]) -> tuple[int, int]:
    """Read the two numbers of a name, which may have thousands separators."""
    return int(match["start"].replace(",", "")), int(match["end"].replace(",", ""))


def _tell_form(
    match: re.Match[str], start: int, end: int, zero_is_bedtools: bool, residues: int | None
) -> str | None:
    """Return the key in `_ORIGINS` of the first form that a name shows a sign of."""
    suffix = match["suffix"] or ""
    has_smitten_strand = suffix.startswith("_")
    counts_from_1 = not match["label"] and start > 0 and residues == end - start + 1
    if start < 0:
        return "negative"
    if suffix in ("(+)", "(-)") and counts_from_1:
        return "signed"
    if (match["label"] and not has_smitten_strand) or suffix.startswith("("):
        return "bedtools"
    if suffix == "/rc":
        return "samtools"
    if suffix == "_R":
        return "reversed"
    if match["dash"] == "..":
        return "dots"
    if "," in match["start"] or "," in match["end"]:
        return "commas"
    if zero_is_bedtools and start == 0 and not has_smitten_strand:
        return "bedtools"
    return None


def _make_lookalike(form: str, sequence: str, start: int, end: int, is_reverse: bool) -> Lookalike:
    """Describe a possible range, which is counted from 1 and includes its end."""
    strand = "-" if is_reverse else "+"
    return Lookalike(form, length=end - start + 1, v2=f"{sequence}:{start}-{end}_{strand}")


def _read_as_smitten(name: str) -> Lookalike | None:
    """Read the last range of a name that is in Smitten's V1 or V2."""
    match = _NAME.fullmatch(name)
    if not match:
        return None
    first, last = _read_coordinates(match)
    start, end = sorted([first, last])
    descends = first > last
    if start <= 0 or (match["suffix"] and descends):
        return Lookalike("smitten", length=None, v2=None)
    return _make_lookalike("smitten", match["sequence"], start, end, match["suffix"] == "_-" or descends)


def _turn_as_mafft_did(unmarked: Lookalike | None) -> Lookalike | None:
    """Give the same range on the other strand."""
    if not unmarked:
        return None
    if not unmarked.v2:
        return Lookalike("mafft", unmarked.length, v2=None)
    other_strand = "+" if unmarked.v2.endswith("-") else "-"
    return Lookalike("mafft", unmarked.length, v2=unmarked.v2[:-1] + other_strand)


def find_in_listing(name: str, residues: int | None = None) -> Lookalike | None:
    """Find the forms of `find_lookalike`, and those that are ranges only in FASTA and Stockholm files."""
    if len(name) > _LONGEST_NAME:
        return None
    if name.startswith(_MAFFT_MARK):
        unmarked = name.removeprefix(_MAFFT_MARK)
        return _turn_as_mafft_did(find_in_listing(unmarked, residues) or _read_as_smitten(unmarked))
    for form, pattern in _IN_LISTINGS.items():
        match = pattern.fullmatch(name)
        if not match:
            continue
        first = int(match["first"])
        last = int(match["last"])
        start, end = sorted([first, last])
        if start == 0:
            return Lookalike(form, length=None, v2=None)
        return _make_lookalike(form, match["sequence"], start, end, match["strand"] == "-" or first > last)
    return find_lookalike(name, residues=residues)


def without_class(name: str) -> str:
    """Cut off RepeatMasker's class, such as `#LINE/L1`, after a range. It is no part of the identifier."""
    match = _CLASS.search(name) if "#" in name and len(name) <= _LONGEST_NAME else None
    return name[: match.start("class")] if match else name
