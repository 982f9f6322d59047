"""Names that hold a range as another tool writes it. They are no Smitten identifiers."""

import re
from typing import NamedTuple

from pfflint.wording import quote, short

_NUMBER = r"[0-9]{1,3}(?:,[0-9]{3}){1,6}|[0-9]{1,20}"
_NAME = re.compile(
    rf"(?P<label>.*::)?(?P<sequence>.+):(?P<start>-?(?:{_NUMBER}))(?P<dash>-|\.\.)(?P<end>{_NUMBER})"
    r"(?P<suffix>\([+.-]\)|/rc|_[+R-])?"
)
# These are ranges only in FASTA and Stockholm files. The higher coordinate comes first on the reverse strand.
_IN_LISTINGS = {
    "stockholm": re.compile(r"(.+)/([0-9]{1,20})-([0-9]{1,20})(?:\(([+-])\))?"),
    "ncbi": re.compile(r"(.+):c([0-9]{1,20})-([0-9]{1,20})()"),
    "seqkit": re.compile(r"(.+)_([0-9]{1,20})-([0-9]{1,20}):([+.-])"),
}
_CLASS = re.compile(r"(?::-?[0-9][0-9,]*(?:-|\.\.)[0-9][^#:]*|_[0-9]+_[0-9]+(?:_R)?)(#[^:]*)\Z")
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
    form: str  # Whose way of writing it is, such as `bedtools` or `samtools`.
    length: int | None  # How many bases the range has. None if it is impossible.
    v2: str | None  # The same as a Smitten identifier. None if the range is impossible.

    @property
    def spelling(self) -> str:
        """The same for the two forms that differ only in how they count."""
        return "bedtools" if self.form == "signed" else self.form

    def describe(self, name: str) -> str:
        """A message that says which tool writes a name in this way."""
        return f"{quote(name)} holds a range {_ORIGINS[self.form]}, but is no Smitten identifier"

    @property
    def advice(self) -> str:
        """What to write instead."""
        due = self.v2 and f"In V2 it is {short(self.v2)}."
        due = due or "Write the range that was really cut, counted from 1."
        return f"{due} Tools that read Smitten take the range for part of the name, or fail."


def find_lookalike(
    name: str, *, zero_is_bedtools: bool = False, residues: int | None = None
) -> Lookalike | None:
    """`residues` tells bedtools' `(+)` from that of samtools, which counts from 1."""
    if ":" not in name or len(name) > _LONGEST_NAME or not (found := _NAME.fullmatch(name)):
        return None
    if name.startswith(_MAFFT_MARK):
        unmarked = name.removeprefix(_MAFFT_MARK)
        inner = find_lookalike(unmarked, zero_is_bedtools=zero_is_bedtools, residues=residues)
        return _turned_by_mafft(inner or _as_smitten(unmarked))
    start, end = (int(found[each].replace(",", "")) for each in ("start", "end"))
    suffix = found["suffix"] or ""
    has_strand = suffix.startswith("_")
    counts_from_1 = not found["label"] and start > 0 and residues == end - start + 1
    signs = {
        "negative": start < 0,
        "signed": suffix in ("(+)", "(-)") and counts_from_1,
        "bedtools": (found["label"] and not has_strand) or suffix.startswith("("),
        "samtools": suffix == "/rc",
        "reversed": suffix == "_R",
        "dots": found["dash"] == "..",
        "commas": "," in found["start"] + found["end"],
    }
    default = "bedtools" if zero_is_bedtools and not start and not has_strand else None
    if not (form := next((form for form, is_seen in signs.items() if is_seen), default)):
        return None
    if not 0 < (start := start + (form == "bedtools")) <= end:
        return Lookalike(form, None, None)
    strand = "-" if suffix in ("(-)", "/rc", "_-", "_R") else "+"
    return Lookalike(form, end - start + 1, f"{found['sequence']}:{start}-{end}_{strand}")


def _as_smitten(name: str) -> Lookalike | None:
    """Read the last range of a name that is in Smitten's V1 or V2."""
    if not (found := _NAME.fullmatch(name)):
        return None
    first, last = int(found["start"]), int(found["end"])
    start, end = sorted([first, last])
    if not start or (found["suffix"] and first > last):
        return Lookalike("smitten", None, None)
    strand = "-" if found["suffix"] == "_-" or first > last else "+"
    return Lookalike("smitten", end - start + 1, f"{found['sequence']}:{start}-{end}_{strand}")


def _turned_by_mafft(unmarked: Lookalike | None) -> Lookalike | None:
    """Give the same range on the other strand."""
    if not unmarked:
        return None
    v2 = unmarked.v2 and unmarked.v2[:-1] + ("+" if unmarked.v2.endswith("-") else "-")
    return Lookalike("mafft", unmarked.length, v2)


def find_in_listing(name: str, residues: int | None = None) -> Lookalike | None:
    """Find the forms of `find_lookalike`, and those that are ranges only in FASTA and Stockholm files."""
    if name.startswith(_MAFFT_MARK) and len(name) <= _LONGEST_NAME:
        unmarked = name.removeprefix(_MAFFT_MARK)
        return _turned_by_mafft(find_in_listing(unmarked, residues) or _as_smitten(unmarked))
    for form, pattern in _IN_LISTINGS.items() if len(name) <= _LONGEST_NAME else ():
        if found := pattern.fullmatch(name):
            start, end = sorted(map(int, found.group(2, 3)))
            strand = "-" if found[4] == "-" or int(found[2]) > start else "+"
            v2 = f"{found[1]}:{start}-{end}_{strand}"
            return Lookalike(form, end - start + 1, v2) if start else Lookalike(form, None, None)
    return find_lookalike(name, residues=residues)


def without_class(name: str) -> str:
    """RepeatMasker's `#LINE/L1` after a range is no part of the identifier."""
    found = _CLASS.search(name) if "#" in name and len(name) <= _LONGEST_NAME else None
    return name[: found.start(1)] if found else name
