"""Check the fixed columns of the header, and the names of its samples."""

import re
from collections.abc import Iterator
from functools import partial

from pfflint import Edit, Finding, Fix, Header, OddLine, Related, Row, Span, rule
from pfflint.wording import counted, listed, quote, sentences

from .._edits import is_header_line, replace_spans

_R_RENAMES = (
    'R renames columns unless it reads the file with check.names = FALSE and comment.char = "". Check the '
    "samples' names too: it turns Col-0 into Col.0, and 88 into X88."
)
# In `ann`, the column after #ANN.
_REFERENCE_COLUMN = 1
_SEPARATORS = re.compile(r"[\s:,;]+")


@rule("PFF101", "error")
def header_prefix(header: Header) -> Iterator[Finding]:
    """The header does not start with `#`, or a fixed column's name is not in capitals.

    The fixed columns are those before the samples, such as `#CHR` and `START`. Tools such as tabix take
    a header without `#` for a row. R causes this when it writes `X.` in place of the `#`. `--fix`
    corrects the names.

    Bad:
        ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:1-10

    Good:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:1-10
    """
    edits = list(_respell_fixed_columns(header))
    if not edits:
        return
    written = listed(quote(edit.span.text) for edit in edits)
    due = listed(edit.text or "" for edit in edits)
    is_from_r = header.names[0].text.upper().startswith("X.")
    yield Finding(
        header.line.span(0, edits[-1].span.end),
        f"the header has {written} in place of {due}",
        sentences(f"Write {due}.", _R_RENAMES if is_from_r else ""),
        Fix(f"Write {due}", edits),
    )


def _respell_fixed_columns(header: Header) -> Iterator[Edit]:
    """Yield an edit for each fixed column that is recognised, but is not spelt as it should be."""
    recognised = header.names[: header.first_wrong_column]
    for name, spellings in zip(recognised, header.fixed_spellings, strict=False):
        if name.text not in spellings:
            in_capitals = name.text.upper()
            yield Edit(name.span, in_capitals if in_capitals in spellings else spellings[0])


@rule("PFF102", "error")
def header_columns(header: Header) -> Iterator[Finding]:
    """The columns before the samples are missing or out of order.

    A `bed` header starts with `#CHR`, `START`, `END` and `ANN`. A `psf` header goes on with `REP`,
    `RCHR`, `RSTART` and `REND`. With other columns it is unclear what each field means, so the rows are
    not checked. Restore these columns in the header and in every row.

    Bad:
        #CHR⇥END⇥START⇥ANN⇥A
        Chr1⇥10⇥1⇥CORESYN1⇥Chr1:1-10,ref

    Good:
        #CHR⇥START⇥END⇥ANN⇥A
        Chr1⇥1⇥10⇥CORESYN1⇥Chr1:1-10,ref
    """
    column = header.first_wrong_column
    if column is None:
        return
    if column < len(header.names):
        span = header.names[column].span
        fault = f"is {quote(header.names[column].text)}"
    else:
        span = header.line.end
        fault = "is missing"
    due = [spellings[0] for spellings in header.fixed_spellings]
    message = f"column {column + 1} must be {due[column]}, but {fault}; the rows were not checked"
    help = f"Put {' '.join(due)} first, in the header and in the rows, and then the samples."
    yield Finding(span, message, help)


@rule("PFF103", "error")
def header_reference_order(header: Header) -> Iterator[Finding]:
    """The reference's column is not the first after `#ANN`.

    Programs that read the `ann` dialect take the first column after `#ANN` for the reference, whatever
    its name. `--fix` moves the column there.

    Bad:
        #ANN⇥A⇥ref
        SYN⇥1:x:1-12,10=2I⇥1:x:1-10

    Good:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:1-12,10=2I
    """
    column = header.reference.column if header.reference else None
    if column is None or column <= _REFERENCE_COLUMN:
        return
    name = header.names[column]
    message = (
        f"the reference {quote(name.text)} is in column {column + 1}, but must be in column 2, right after "
        "#ANN"
    )
    help = "Move the reference's column there, in the header and in every row."
    rewrite = partial(_move_reference, column, len(header.names))
    yield Finding(name.span, message, help, Fix("Move the reference's column", rewrite=rewrite))


def _move_reference(column: int, width: int, subject: Header | Row | OddLine) -> str | None:
    """Return the line with this column after #ANN, or None if nobody can tell which of its cells is whose."""
    has_unclear_cells = isinstance(subject, OddLine) and subject.kind in ("field-count", "misdelimited")
    if has_unclear_cells:
        return None
    fields = subject.line.text.split("\t", width)
    fields.insert(_REFERENCE_COLUMN, fields.pop(column))
    return "\t".join(fields)


@rule("PFF104", "warning")
def header_reference_name(header: Header) -> Iterator[Finding]:
    """The reference's column is not named `ref`.

    In the `ann` dialect, other tools recognise the reference only by the name `ref`, so rename the
    column. pfflint also takes `Ref` or `REF` for the reference. If no column has any of these names,
    and a CIGAR does not say which range it aligns to, pfflint takes the first column for the reference.

    Bad:
        #ANN⇥Ref⇥A
        SYN⇥1:x:1-10⇥1:x:1-10,10=

    Good:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:1-10,10=
    """
    reference = header.reference
    if not reference or not reference.column or reference.name == "ref":
        return
    name = quote(reference.name)
    differs_only_in_case = reference.name in ("Ref", "REF")
    rewrite = partial(_rename_reference, reference.column, reference.name)
    span = header.names[reference.column].span
    fix = Fix(f"Rename {name} to ref", safe=differs_only_in_case, rewrite=rewrite)
    if differs_only_in_case:
        yield Finding(span, f"the reference's column is named {name}, not 'ref'", "Name the column ref.", fix)
    else:
        message = f"no column is named ref, so pfflint takes {name} for the reference"
        yield Finding(span, message, f"If {name} is the reference, name its column ref.", fix)


def _rename_reference(column: int, name: str, subject: Header | Row | OddLine) -> str | None:
    """Return the line with `ref` for this name, or None if text that was not understood may hold it."""
    text = subject.line.text
    if is_header_line(subject):
        fields = text.split("\t")
        fields[column] = fields[column].replace(name, "ref", 1)
        return "\t".join(fields)

    name_in_cells = "".join(name.split())
    prefix = f"{name_in_cells}:"
    if not isinstance(subject, Row):
        return None if prefix in text else text
    has_unread_mention = any(prefix in rejected.text for rejected in subject.rejected)
    if has_unread_mention:
        return None
    return replace_spans(text, _find_mentions(subject, name_in_cells), "ref")


def _find_mentions(row: Row, name: str) -> Iterator[Span]:
    """Yield each place where a row names this organism: as a range's prefix, or as a CIGAR's target."""
    for row_range in row.ranges:
        if row_range.name.prefix == name:
            yield row_range.name_span(0, len(name))
    for alignment in row.alignments:
        if alignment.target_organism == name:
            yield alignment.target_organism_span


@rule("PFF107", "error", where=lambda header: header.first_wrong_column is None)
def header_organism(header: Header) -> Iterator[Finding]:
    """The header names no sample, has an empty name, or has the same name twice.

    Each sample's column needs a name of its own, or its cells cannot be told from another's. In the
    `bed` and `psf` dialects, no sample may be named `ref`, because that name stands for the reference
    in CHR, START and END.

    Bad:
        #ANN⇥ref⇥A⇥A
        SYN⇥1:x:1-10⇥1:x:1-10⇥1:x:3-12

    Good:
        #ANN⇥ref⇥A⇥B
        SYN⇥1:x:1-10⇥1:x:1-10⇥1:x:3-12
    """
    if not header.columns:
        message = "the header names no sample; the rows were not checked"
        yield Finding(header.line.end, message, "Add each sample's name, after a tab.")
        return
    # These columns count from 1, as they do in a message.
    first_columns: dict[str, int] = {}
    for column, name in enumerate(header.organism_names, header.fixed_count + 1):
        first_column = first_columns.setdefault(name.text, column)
        if not name.text:
            help = "Write the name of the column's sample, or delete the column."
            yield Finding(name.span, f"column {column} has no name", help)
        elif name.text == "ref" and header.layout.has_positions:
            message = "a sample is named 'ref', which stands for the reference in CHR, START and END"
            yield Finding(name.span, message, "Give the sample another name.")
        elif first_column != column:
            message = f"columns {first_column} and {column} are both named {quote(name.text)}"
            related = Related(header.names[first_column - 1].span, "the first use of this name")
            yield Finding(name.span, message, "Give each sample a name of its own.", related=related)
    if header.padding:
        message = f"the header ends with {counted(len(header.padding), 'empty name')}"
        yield Finding(
            header.padding[0].span,
            message,
            "Delete the tabs at the end of the header. Spreadsheets often add them.",
        )


@rule("PFF108", "warning")
def header_organism_name(header: Header) -> Iterator[Finding]:
    """A sample's name contains whitespace, a colon, a comma or a semicolon.

    Inside a cell, whitespace is dropped and the other three are separators, so no cell could refer to
    this sample. Rename the sample, for example with `_` in place of these characters.

    Bad:
        #ANN⇥ref⇥my plant
        SYN⇥1:x:1-10⇥1:x:1-10

    Good:
        #ANN⇥ref⇥my_plant
        SYN⇥1:x:1-10⇥1:x:1-10
    """
    for name in header.organism_names:
        if separators := _SEPARATORS.search(name.text):
            first_separator = name.text[separators.start()]
            message = (
                f"the sample name {quote(name.text)} contains {quote(first_separator)}, so no cell can "
                "refer to it"
            )
            new_name = _SEPARATORS.sub("_", name.text)
            yield Finding(name.span, message, f"Rename the sample, for example to {quote(new_name)}.")


@rule("PFF109", "error")
def header_repeated(odd: OddLine) -> Iterator[Finding]:
    """The file has a second header.

    This happens when files are joined with `cat`. If the two headers are the same, `--fix` deletes the
    second. If they differ, the columns below the second mean something else, so pfflint stops checking
    there. Split the file at that line.

    Bad:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:1-10
        #ANN⇥ref⇥A
        SYN⇥2:x:1-10⇥2:x:1-10

    Good:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:1-10
        SYN⇥2:x:1-10⇥2:x:1-10
    """
    if odd.header and odd.kind == "same-header":
        message = f"this line repeats the header of line {odd.header.line.number}"
        help = "Delete this line. When you join files, keep only the header of the first."
        yield Finding(odd.span, message, help, Fix("Delete the repeated header", [Edit(odd.span, None)]))
    elif odd.header and odd.kind == "other-header":
        message = f"this header differs from that of line {odd.header.line.number}, so checking ends here"
        help = "Split the file at this line. Files with different columns cannot be joined with cat."
        yield Finding(odd.span, message, help)
