"""Guess how a field came to break the grammar."""

import re

from pfflint import Rejected, Row, Span

from ..causes import advise_on_cut_off_cell

# A name such as HG002#1 holds no note, and a spreadsheet's #N/A is none.
_NOTE = re.compile(r"(?<! ) +(?P<note>#.*)")
_SNP_FORM = "Write a SNP as sequence:haplotype:position,genotype, for example Chr1:x:400,A."
_FIXED_FORMS = {
    "CHR": "Write a sequence's name. Only a range such as :100-200 may follow it.",
    "START": "Write a whole number in digits.",
    "END": "Write a whole number in digits.",
    "ANN": "Write the type and the record's number, for example CORESYN1.",
}

# The patterns are tried in order on the text around the first bad character. A tab, which no field can hold,
# is put before that character, so `1e+05` is searched as `1\te+05`.
_MARK = "\t"
_WINDOW = 40
_KNOWN_MISTAKES = (
    (
        r"\d\t(\.\d+)?[eE][+-]?\d",
        "This is scientific notation, as R and spreadsheets write large numbers. Write the file again "
        "with plain digits; in R, set options(scipen = 999) first.",
    ),
    (
        r"\d\t\.0(?!\d)",
        "pandas adds .0 to a column that has missing values. Read it with dtype=str or Int64.",
    ),
    (
        r"\d(\t[,.'_]\d{3}|(,\d{3})+\t)(?![\dMIDNSHP=X])"  # 1⇥,000 or 1,000⇥, but no CIGAR as in 9,100=
        r"|\d,\d{3}(-\d+)?(,\t?\d{3})+"  # 1,000-2,⇥000 or 1,000,⇥000
        r"|\d,\d{3}-.*\t",  # 1,000-2000⇥
        "This looks like a thousands separator, as spreadsheets add. Write coordinates as plain digits.",
    ),
    (r"\d\t\.\d", "A coordinate is a whole number. A spreadsheet or pandas may have changed it."),
    (r"(\A|[:-])\t-\d", "A coordinate cannot be negative. Check the formula or script that shifted it."),
    (
        r"\t[\u2010-\u2015\u2212]",
        "This dash is not a plain hyphen, which word processors often replace. Write '-'.",
    ),
    (r"\t(?![0-9])\d", "Write coordinates with the digits 0 to 9."),
    (
        r"(?i)\A(?=.*\t)\t?(n\t?a\t?n?|none|null|<na>|#[a-z/0]+[?!]?)\t?\Z",
        "R, pandas or a spreadsheet wrote this for a missing value. Restore what msyd wrote.",
    ),
    (r",[\dA-Z=]*\d\t[midnshpx]", "Write CIGAR operations in capitals."),
    (
        r",[\dA-Z=]*[A-Z=]\d+\t\Z",
        "The CIGAR ends with a count. Check whether the cell or the line was cut off.",
    ),
    (r'"', "Delete the stray quote."),
)


def find_note(rejected: Rejected, fault: Span) -> str:
    """Return a note such as `# checked` that ends the field, unless the fault comes before it.

    Whitespace is dropped from a cell, so the grammar may take the note for a name, and fail only at its end.
    """
    field = rejected.field.span()
    match = _NOTE.search(field.line_text, max(field.start - 1, 0), field.end)
    if match and match.start() <= fault.start:
        return match["note"]
    return ""


def advise_on_syntax(row: Row, rejected: Rejected, offset: int) -> str:
    """Name the likely mistake in a text that fails at `offset`, or else say how such a text is written."""
    field_start = row.field(rejected.column).span().start
    return (
        advise_on_cut_off_cell(row, field_start)
        or _advise_on_known_mistake(rejected.text, offset)
        or _advise_on_form(row, rejected)
    )


def _advise_on_known_mistake(text: str, offset: int) -> str:
    before = text[max(0, offset - _WINDOW) : offset]
    after = text[offset : offset + _WINDOW]
    for pattern, advice in _KNOWN_MISTAKES:
        if re.search(pattern, f"{before}{_MARK}{after}"):
            return advice
    return ""


def _advise_on_form(row: Row, rejected: Rejected) -> str:
    layout = row.header.layout
    if not rejected.is_item:
        # RCHR, RSTART and REND are written as #CHR, START and END are.
        name = row.header.fixed_spellings[rejected.column][0].lstrip("#R")
        if name == "ANN" and not layout.has_numbered_types:
            return "Start the row with its type, such as SYN."
        return _FIXED_FORMS[name]
    if rejected.text in ("", ".", "-"):
        absent = "-" if layout.has_collapsed_rows else "a dot (.) as the whole cell"
        return f"Write {absent} for a sample without a range, and delete any extra ';'."
    if row.type == "SNP":
        return _SNP_FORM
    unit = "a cell" if layout.has_one_item_per_cell else "an item"
    return f"Write {unit} as {layout.item_form}, for example {layout.item_example}."
