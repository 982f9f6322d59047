"""The fixed columns of the header, and the names of its samples."""

import re
from collections.abc import Iterator
from functools import partial

from pfflint import Edit, Finding, Fix, Header, OddLine, Related, Row, Span, rule
from pfflint.wording import counted, listed, quote, sentences

from .._edits import replaced

_R_RENAMES = (
    'R renames columns unless it reads the file with check.names = FALSE and comment.char = "". Check the '
    "samples' names too: it turns Col-0 into Col.0, and 88 into X88."
)


@rule("PFF101", "error")
def header_prefix(header: Header) -> Iterator[Finding]:
    """The header lacks its `#`, or a fixed column's name is in another case.

    Tools such as tabix take a header without `#` for a row. R writes `X.` in place of the `#`.

    Bad:
        ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:1-10

    Good:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:1-10
    """
    pairs = zip(header.names[: header.first_wrong_column], header.fixed_spellings, strict=False)
    edits = [
        Edit(name.span, name.text.upper() if name.text.upper() in spellings else spellings[0])
        for name, spellings in pairs
        if name.text not in spellings
    ]
    if edits:
        written = listed(quote(edit.span.text) for edit in edits)
        due = listed(edit.text or "" for edit in edits)
        span, fix = header.line.span(0, edits[-1].span.end), Fix(f"Write {due}", edits)
        help = sentences(f"Write {due}.", _R_RENAMES if header.names[0].text.upper().startswith("X.") else "")
        yield Finding(span, f"the header has {written} for {due}", help, fix)


@rule("PFF102", "error")
def header_columns(header: Header) -> Iterator[Finding]:
    """The fixed columns of a `#CHR` header are missing or out of order.

    It is then unclear what each field means, so the rows are not checked.

    Bad:
        #CHR⇥END⇥START⇥ANN⇥A
        Chr1⇥10⇥1⇥CORESYN1⇥Chr1:1-10,ref

    Good:
        #CHR⇥START⇥END⇥ANN⇥A
        Chr1⇥1⇥10⇥CORESYN1⇥Chr1:1-10,ref
    """
    if (index := header.first_wrong_column) is not None:
        name = header.names[index] if index < len(header.names) else None
        due = [spellings[0] for spellings in header.fixed_spellings]
        found = f"is {quote(name.text)}" if name else "is missing"
        message = f"column {index + 1} must be {due[index]}, but {found}; the rows were not checked"
        help = f"Put {' '.join(due)} first, in the header and in the rows, and then the samples."
        yield Finding(name.span if name else header.line.end, message, help)


@rule("PFF103", "error")
def header_reference_order(header: Header) -> Iterator[Finding]:
    """In `ann`, the reference's column is not the first.

    Programs that read PFF take the first column for the reference, whatever its name.

    Bad:
        #ANN⇥A⇥ref
        SYN⇥1:x:1-12,10=2I⇥1:x:1-10

    Good:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:1-12,10=2I
    """
    if header.reference and (column := header.reference.column) and column > 1:
        name = header.names[column]
        message = f"the reference {quote(name.text)} has column {column} after #ANN, but must have the first"
        help = "Move its column, in the header and in every row, to just after #ANN."
        rewrite = partial(_with_column_first, column, len(header.names))
        yield Finding(name.span, message, help, Fix("Move the reference's column", rewrite=rewrite))


@rule("PFF104", "warning")
def header_reference_name(header: Header) -> Iterator[Finding]:
    """In `ann`, the reference is not named `ref`.

    `Ref` and `REF` are taken for it. If none is named, a CIGAR without a target makes the first
    column the reference's. Other tools look for `ref` alone.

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
    is_spelling = reference.name in ("Ref", "REF")
    rewrite = partial(_with_reference_renamed, reference.column, reference.name)
    span = header.names[reference.column].span
    fix = Fix(f"Rename {name} to ref", safe=is_spelling, rewrite=rewrite)
    if is_spelling:
        yield Finding(span, f"the reference is spelt {name}", "Name the column ref.", fix)
    else:
        message = f"no column is named ref, so {name} is taken for it"
        yield Finding(span, message, f"If {name} is the reference, name its column ref.", fix)


@rule("PFF107", "error", where=lambda header: header.first_wrong_column is None)
def header_organism(header: Header) -> Iterator[Finding]:
    """The header has no sample, an empty name, or a name twice.

    Each column needs a name of its own. In `bed` and `psf`, the fixed columns have taken `ref`.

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
    first_columns: dict[str, int] = {}
    for column, name in enumerate(header.organism_names, header.fixed_count + 1):
        first = first_columns.setdefault(name.text, column)
        if not name.text:
            help = "Name its sample, or delete the column."
            yield Finding(name.span, f"column {column} has no name", help)
        elif name.text == "ref" and header.layout.has_positions:
            message = "a sample is named 'ref', which stands for the reference in CHR, START and END"
            yield Finding(name.span, message, "Give the sample another name.")
        elif first != column:
            message = f"columns {first} and {column} are both named {quote(name.text)}"
            related = Related(header.names[first - 1].span, "first use")
            yield Finding(name.span, message, "Give each sample a name of its own.", related=related)
    if header.padding:
        message = f"the header ends with {counted(len(header.padding), 'empty name')}"
        yield Finding(header.padding[0].span, message, "Delete the tabs at its end; spreadsheets add them.")


@rule("PFF108", "warning")
def header_organism_name(header: Header) -> Iterator[Finding]:
    """A sample's name holds whitespace, `:`, `,` or `;`.

    Cells use these characters as separators or drop them, so no cell can name the sample.

    Bad:
        #ANN⇥ref⇥my plant
        SYN⇥1:x:1-10⇥1:x:1-10

    Good:
        #ANN⇥ref⇥my_plant
        SYN⇥1:x:1-10⇥1:x:1-10
    """
    for name in header.organism_names:
        if found := re.search(r"[\s:,;]", name.text):
            plain = re.sub(r"[\s:,;]+", "_", name.text)
            message = f"the name {quote(name.text)} holds {quote(found[0])}"
            yield Finding(name.span, message, f"Rename the sample, for example to {quote(plain)}.")


@rule("PFF109", "error")
def header_repeated(odd: OddLine) -> Iterator[Finding]:
    """There is a second header, as joining files with `cat` leaves.

    If it differs from the first, the columns below it mean something else, and checking ends there.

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
        help = "Delete it. When joining files, leave out the first line of all but the first file."
        yield Finding(odd.span, message, help, Fix("Delete the repeated header", [Edit(odd.span, None)]))
    elif odd.header and odd.kind == "other-header":
        message = f"this header differs from that of line {odd.header.line.number}, so checking ends here"
        help = "Split the file at this line. Files with different columns cannot be joined with cat."
        yield Finding(odd.span, message, help)


def _with_column_first(column: int, width: int, subject: Header | Row | OddLine) -> str | None:
    if isinstance(subject, OddLine) and subject.kind in ("field-count", "misdelimited"):
        return None  # Nobody can tell which of its cells is whose.
    fields = subject.line.text.split("\t", width)
    fields.insert(1, fields.pop(column))
    return "\t".join(fields)


def _with_reference_renamed(column: int, name: str, subject: Header | Row | OddLine) -> str | None:
    text = subject.line.text
    if isinstance(subject, Header) or (isinstance(subject, OddLine) and subject.kind == "same-header"):
        fields = text.split("\t")
        fields[column] = fields[column].replace(name, "ref", 1)
        return "\t".join(fields)
    in_cells = "".join(name.split())
    if isinstance(subject, OddLine):
        return None if f"{in_cells}:" in text else text
    if any(f"{in_cells}:" in rejected.text for rejected in subject.rejected):
        return None
    return replaced(text, _mentions(subject, in_cells), "ref")


def _mentions(row: Row, organism: str) -> list[Span]:
    prefixes = [each.name_span(0, len(organism)) for each in row.ranges if each.name.prefix == organism]
    targets = [each.target_organism_span for each in row.alignments if each.target_organism == organism]
    return prefixes + targets
