"""PFF0xx: the file as a whole, and lines that are no rows."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from pfflint import Batch, Edit, File, Finding, Fix, Header, Item, OddLine, Row, Span, rule, unquote
from pfflint.wording import quote

_FILE_START = Span(1, 0, 0)
_DELIMITERS = {"|": "pipes", ";": "semicolons", ",": "commas", " ": "spaces"}
_ADD_HEADER = "Start the file with the line that msyd wrote: #CHR or #ANN, then the column names."
_USE_MSYD_OUTPUT = "Give pfflint the PFF file that `msyd call` wrote."
_MERGE_MARKERS = ("<<<<<<<", "=======", ">>>>>>>", "|||||||")
# After some text, either a delimiter that may have whitespace before it, or else a space.
_FIRST_DELIMITER = re.compile(r"[^\s|](?:\s*(?P<delimiter>[|;,])| )")
# How many characters of a line are searched.
_LENGTH_FOR_GUESS = 2000
_LENGTH_FOR_DELIMITER = 200


class _Guess(NamedTuple):
    """What a file without a header may be."""

    pattern: str
    """It is matched at the start of the file."""
    nature: str
    advice: str


# The first that matches is taken, and the last matches anything.
_GUESSES = (
    _Guess(
        r"PK\x03\x04", "is a zip archive or an Excel workbook", "Unpack it, or save it as tab-separated text."
    ),
    _Guess(
        r"(?s).*[\x00-\x08\x0e-\x1a]",
        "is binary",
        "pfflint reads text: plain, gzip, bgzip, bzip2, xz or zstd.",
    ),
    _Guess(r"(?s).*\x1b\[[0-9;]*m", "holds a terminal's colour codes", "Write it again with --color=never."),
    _Guess(r"##fileformat=VCF|#CHROM\tPOS", "seems to be VCF", _USE_MSYD_OUTPUT),
    _Guess(
        r"(#.*\n)*(H\t[A-Za-z]\w:[AifZ]:|S\t\S+\t(\*|[A-Za-z]+)(\t\w\w:[AifZ]:|\n|\Z))",
        "seems to be a GFA graph",
        _USE_MSYD_OUTPUT,
    ),
    _Guess(r">\S", "seems to be FASTA", "To check its identifiers, end the file's name with .fa."),
    _Guess(r"([^\t\n]*\t){8}[A-Z]+\d+\t[^\t\n]*\t[A-Z]+\b", "seems to be a SyRI table", _USE_MSYD_OUTPUT),
    _Guess(
        r'(?s).*[\t,]"?(#|X\.)(CHR|ANN)\b',
        "has other columns before #CHR or #ANN",
        "Move or delete those columns. To leave out row numbers, pass index=False in pandas, or "
        "row.names = FALSE in R.",
    ),
    _Guess(
        r"(?m)(?s:.*?)^([A-Z]+\t.*:\d|[^\t\n]*(\t[\d.]+){2}\t[A-Z]+\d)",
        "has rows without a header",
        _ADD_HEADER,
    ),
    _Guess(r"", "does not look like PFF", _ADD_HEADER),
)


@rule("PFF001", "warning", when=lambda file: file.kind != "pff" or file.header)
def encoding(file: File) -> Iterator[Finding]:
    """The file is not plain UTF-8.

    Spreadsheets and Windows editors save text as UTF-16 or Windows-1252, or start it with a byte-order
    mark, which is an invisible character. msyd and most other tools then fail, or misread the first
    column's name. Save the file as UTF-8 without that mark, or let `--fix` convert it. If pfflint had
    to guess the encoding, as it does for Windows-1252, the conversion needs `--unsafe-fixes`.

    Bad, saved as utf-16:
        #ANN⇥ref⇥Köln
        SYN⇥1:x:1-10⇥1:x:1-10

    Good:
        #ANN⇥ref⇥Köln
        SYN⇥1:x:1-10⇥1:x:1-10
    """
    name = file.encoding.name
    span = _FILE_START
    is_guess = name == "Windows-1252" or file.first_undecodable is not None
    if name == "Windows-1252":
        message = "the file is not UTF-8, and was read as Windows-1252"
    elif name != "UTF-8":
        message = f"the file is saved as {name}, not as UTF-8"
    elif file.encoding.mark:
        message = "the file starts with a byte-order mark"
    elif file.first_undecodable:
        span = file.first_undecodable
        message = f"the byte {span.text} is not UTF-8"
    else:
        return
    fix = Fix("Convert the file to UTF-8", safe=not is_guess, to_utf8=True)
    yield Finding(span, message, "Save the file as UTF-8, without a byte-order mark.", fix, once="")


@rule("PFF002", "error", when=lambda file: file.kind == "pff" and not file.header)
def header_missing(file: File) -> Iterator[Finding]:
    """There is no header in the first 100 lines.

    The header says which dialect the file has and which sample each column holds, so nothing else can
    be checked without it. If the file is a callset, put back the header that msyd wrote. If it seems to
    be another kind of file, the finding says which.

    Bad:
        SYN⇥1:x:1-10⇥1:x:1-10

    Good:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:1-10
    """
    if file.interruption or file.misdelimited_header:
        return
    guess = file.not_data or _guess_nature(file)
    yield Finding(_FILE_START, f"found no #CHR or #ANN header: the file {guess.nature}", guess.advice)


def _guess_nature(file: File) -> _Guess:
    opening = "\n".join(line.text[:_LENGTH_FOR_GUESS] for line in file.opening)
    return next(guess for guess in _GUESSES if re.match(guess.pattern, opening))


@rule("PFF003", "error")
def delimiter(odd: OddLine) -> Iterator[Finding]:
    """The columns of the header or of a row are not separated by tabs.

    This happens when a table is copied from a terminal or a web page, or is saved as CSV. Put one tab
    between the columns, or go back to the file that msyd wrote.

    Bad:
        #ANN⇥ref⇥A
        SYN 1:x:1-10 1:x:1-10

    Good:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:1-10
    """
    if odd.kind not in ("misdelimited", "misdelimited-header"):
        return
    line_name = "this row" if odd.kind == "misdelimited" else "the header"
    if match := _FIRST_DELIMITER.search(odd.line.text[:_LENGTH_FOR_DELIMITER]):
        delimiters = _DELIMITERS[match["delimiter"] or " "]
        message = f"{line_name} is separated by {delimiters}, not by tabs"
    else:
        message = f"{line_name} has no tabs"
    help = "Put one tab between columns. In a spreadsheet, save as tab-delimited text."
    yield Finding(odd.span, message, help)


@rule("PFF004", "error")
def quoted_field(odd: OddLine) -> Iterator[Finding]:
    """Fields are wrapped in double quotes.

    Spreadsheets and R add the quotes, and msyd takes them for part of the data. `--fix` removes them.
    pfflint checks the rest of the file as if they were not there.

    Bad:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥"1:x:1-10,10="

    Good:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:1-10,10=
    """
    if odd.kind == "quoted":
        message = f"fields are wrapped in quotes, starting with {quote(odd.span.text)}"
        help = "Write the file without quotes. In R, pass quote = FALSE to write.table."
        fix = Fix("Remove the quotes around all fields", rewrite=_remove_quotes)
        yield Finding(odd.span, message, help, fix, once="")


def _remove_quotes(subject: Header | Row | OddLine) -> str:
    return unquote(subject.line.text)


@rule("PFF005", "warning")
def comment_line(odd: OddLine) -> Iterator[Finding]:
    """A line starts with `#`, but is not the header.

    PFF has no comments, and msyd 0.30 fails to read a file that has one. Keep your notes in a file
    beside the callset.

    Bad:
        #ANN⇥ref⇥A
        # checked in March
        SYN⇥1:x:1-10⇥1:x:1-10

    Good:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:1-10
    """
    if odd.kind == "comment":
        message = f"msyd cannot read a file with a comment: {quote(odd.line.text)}"
        yield Finding(odd.span, message, "Move the note to a README beside the file.")


@rule("PFF006", "error")
def stray_line(odd: OddLine) -> Iterator[Finding]:
    """A line is not a header, a row or a comment.

    Titles, markers of a merge conflict, shell prompts and log messages get into files by accident, and
    other programs then fail to read them. Delete the line.

    Bad:
        Synteny calls, March
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:1-10

    Good:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:1-10
    """
    if odd.kind != "stray":
        return
    text = quote(odd.line.text)
    if odd.line.text.startswith(_MERGE_MARKERS):
        help = "Finish the merge: keep the rows of one side, and delete the markers."
        yield Finding(odd.span, f"{text} is a marker of a merge conflict", help)
    elif odd.header and odd.line.number < odd.header.line.number:
        help = "Delete the line. If it is a row, move it below the header."
        yield Finding(odd.span, f"{text} stands above the header", help)
    else:
        help = "Delete the line. If it is part of a row, join it to the rest of that row."
        yield Finding(odd.span, f"{text} has no tab, so it cannot be a row", help)


@rule("PFF007", "warning")
def no_rows(file: File) -> Iterator[Finding]:
    """The file has a header, but no rows.

    Usually the program that wrote the file stopped early, or a filter removed every row. Check the log
    of that run.

    Bad:
        #ANN⇥ref⇥A

    Good:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:1-10
    """
    if file.header and not file.has_body and not file.interruption:
        help = "Check the log of the run that wrote this file, and any filter applied since."
        yield Finding(file.header.line.span(), "the header is followed by no rows", help)


@rule("PFF008", "error")
def corrupt_archive(file: File) -> Iterator[Finding]:
    """The compressed file is cut off or damaged.

    pfflint checks the complete lines before the damage, but cannot read what follows. Copy or download
    the file again.

    Bad, saved as a cut-off gzip file:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:1-10

    Good:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:1-10
    """
    stop = file.interruption
    if stop and stop.kind == "damaged":
        message = f"{stop.reason}; nothing from line {stop.line} on could be read"
        help = "Copy or download the file again, and check that the disk was not full when it was written."
        yield Finding(Span(stop.line, 0, 0), message, help)


@rule("PFF009", "error")
def line_too_long(file: File) -> Iterator[Finding]:
    """A line is longer than pfflint is allowed to read.

    The limit is 256 MiB. pfflint stops reading at a longer line, so that a file without line ends
    cannot use up the memory. If the line really is that long, raise `max-line-bytes` in `pfflint.toml`.

    Given pfflint.toml:
        max-line-bytes = 24

    Bad:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:1-10,4=1X5=

    Good:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:1-10
    """
    stop = file.interruption
    if stop and stop.kind == "long-line":
        help = (
            "Check that the file has line ends. If the line is right, raise max-line-bytes in pfflint.toml."
        )
        yield Finding(Span(stop.line, 0, 0), f"{stop.reason}; reading stopped here", help)


@rule("PFF010", "warning", when=lambda file: file.header)
def unterminated_row(file: File) -> Iterator[Finding]:
    """The last row has no line end, so its last cell may be cut off.

    A full disk or an interrupted copy can turn `1-4000` into `1-400`, and further rows may be lost.
    Compare the file with its source. If it is complete, add the line end.

    The row is reported only if its last cell is empty or ends with a coordinate. A CIGAR that was cut
    off is found by other rules, and `.`, `-` and a genotype are complete as they stand.

    Bad, saved as a file without its last line end:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-4000⇥1:x:1-400

    Good:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-4000⇥1:x:1-4000
    """
    line = file.unterminated_line
    if line and any(map(_may_be_cut_off, Batch(file, [line]).rows)):
        message = "the file ends here without a line end, so the last cell may be cut off"
        help = (
            "Compare the file with its source, because more rows may be lost. If the file is complete, add "
            "a line end."
        )
        fix = Fix("Add the line end", [Edit(line.end, file.line_end)], safe=False)
        yield Finding(line.end, message, help, fix)


def _may_be_cut_off(row: Row) -> bool:
    """Say whether the row's last cell could have lost its end without any other sign of it."""
    cell = row.cell(row.header.columns[-1])
    if not cell.items:
        return not cell.field.text
    last_item = cell.items[-1]
    if not last_item:
        return False
    ends_with_coordinate = not last_item.alignments and last_item.genotype is None
    return ends_with_coordinate and not _is_left_to_another_rule(last_item)


def _is_left_to_another_rule(item: Item) -> bool:
    """Say whether another rule finds fault with the item."""
    if not item.usable or item.is_backwards:
        return True
    row = item.row
    is_oddly_named = item.is_foreign or item.identifier_is_faulty or item.end > item.identifier_length
    lacks_haplotype = row.header.layout.needs_haplotypes and not item.haplotype
    if is_oddly_named or lacks_haplotype or item.haplotype_length > 1:
        return True
    return bool(row.records) and any(row.records[index].fault for index in row.records_of(item))
