"""Check what a row's fields say: their syntax, the type, and the representative."""

import re
from collections.abc import Iterator

import numpy as np

from pfflint import Batch, Edit, Finding, Findings, Fix, Named, OddLine, Record, Rejected, Row, rule
from pfflint.wording import counted, listed, quote, sentences, short, suggestion

from ..causes import DOUBLED_LAST_ROW, advise_on_doubled_row, delete_doubled_row
from ._syntax_help import advise_on_syntax, find_note


@rule("PFF202", "error")
def syntax(batch: Batch) -> Iterator[Findings]:
    """A cell or another field is not written as the format demands.

    The finding points at the first character that is wrong, and says what was expected there. Often a
    spreadsheet, R or pandas has changed a number. The rest of the row is still checked, except where a
    check needs the broken part.

    Bad:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-100000⇥1:x:1-1e+05

    Good:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-100000⇥1:x:1-100000
    """
    rows = batch.columns(Row)
    broken_rows = (rows[index] for index in np.flatnonzero(rows.has_syntax_error).tolist())
    faults = [(row, rejected) for row in broken_rows for rejected in row.rejected]
    # The organisms line up with the last columns, even if the first of them has no column of its own.
    first_organism_column = len(batch.header.names) - len(batch.header.organisms)
    organisms = [
        rejected.column - first_organism_column if rejected.is_item else -1 for _, rejected in faults
    ]
    yield Findings(
        np.array([row.line_number for row, _ in faults]),
        lambda index: _describe_rejected(*faults[index]),
        organisms=np.array(organisms),
        bases=np.array([row.length for row, _ in faults]),
    )


def _describe_rejected(row: Row, rejected: Rejected) -> Finding:
    failure, span = rejected.explain()
    column = short(row.header.column_name(rejected.column).lstrip("#"))
    field = f"the cell of {column}" if rejected.is_item else f"the field {column}"
    if note := find_note(rejected, span):
        message = f"in {field}: found {quote(note)}, but PFF has no comments"
        return Finding(span, message, "Delete the note, and keep it in a file beside the callset.")
    return Finding(span, f"in {field}: {failure.message}", advise_on_syntax(row, rejected, failure.offset))


@rule("PFF203", "warning")
def annotation_unknown(batch: Batch) -> Iterator[Findings]:
    """A row's type is unknown, or is not in capitals.

    Tools that select rows by their type will miss this row, so correct the spelling. Each dialect has
    its own types. If you use further types, list them under `extra-types` in `pfflint.toml`.

    Bad:
        #ANN⇥ref⇥A
        SYNN⇥1:x:1-10⇥1:x:1-10

    Good:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:1-10
    """
    rows = batch.columns(Row)
    is_known_type = ~rows.is_type(None)
    yield Findings.of(
        rows, rows.has_unknown_label, _describe_unknown_type, fix=_capitalise_type, has_fix=is_known_type
    )


def _describe_unknown_type(row: Row) -> Finding:
    assert row.annotation
    label = row.annotation.label
    span = row.annotation.label_span
    if row.type:
        return Finding(span, f"the type {quote(label)} is not in capitals", f"Write {label.upper()}.")
    nearest = suggestion(label, [*row.known_types, *sorted(row.file.settings.extra_types)])
    help = sentences(nearest, "If the type is your own, add it to extra-types in pfflint.toml.")
    return Finding(span, f"{quote(label)} is not a row type of the {row.header.dialect} dialect", help)


def _capitalise_type(row: Row) -> Fix:
    assert row.annotation
    due = row.annotation.label.upper()
    return Fix(f"Write {due}", [Edit(row.annotation.label_span, due)])


@rule(
    "PFF204",
    "error",
    where=lambda row: row.has_annotation & (row.item_count == 0),
    when=lambda file: not file.layout.has_records,
)
def row_empty(row: Row) -> Finding:
    """A row has no range in any column.

    Such a row describes nothing. Usually its cells were lost, or the columns of its samples were cut
    out. Restore its ranges, or delete the row. This rule applies to the `ann` dialect.

    Bad:
        #ANN⇥ref⇥A
        DEL⇥.⇥.

    Good:
        #ANN⇥ref⇥A
        DEL⇥1:x:1-10⇥.
    """
    assert row.annotation
    message = f"this {short(row.annotation.text)} row has no range in any column"
    return Finding(row.annotation.span, message, "Restore its ranges, or delete the row.")


@rule("PFF205", "error", supersedes=["synteny-order"], when=lambda file: file.layout.has_records)
def annotation_degree(batch: Batch) -> Iterator[Findings]:
    """A row's type does not fit the number of genomes that have the region.

    A CORESYN region is in the reference and in every sample. A MERASYN region is in at least two
    genomes, but not in all. A PRIVATE region is in exactly one. The genome to which the others are
    aligned counts as one of them. A wrong type distorts any count of the core, so correct the type or
    restore the missing cells.

    Bad:
        #CHR⇥START⇥END⇥ANN⇥A⇥B
        Chr1⇥1⇥10⇥CORESYN1⇥Chr1:1-10,ref⇥-

    Good:
        #CHR⇥START⇥END⇥ANN⇥A⇥B
        Chr1⇥1⇥10⇥MERASYN1⇥Chr1:1-10,ref⇥-
    """
    rows = batch.columns(Row)
    yield Findings.of(
        rows,
        rows.has_wrong_degree,
        _describe_wrong_degree,
        causes={DOUBLED_LAST_ROW.name: rows.is_doubled},
        fix=delete_doubled_row,
        has_fix=rows.is_doubled,
    )


def _describe_wrong_degree(row: Row) -> Finding:
    assert row.annotation
    record = next(record for record in row.records if record.has_wrong_degree)
    organisms = row.header.organisms
    present = row.organisms_of(record)
    message = f"{short(row.annotation.text)} is in {record.degree} of {len(organisms)} genomes"
    if row.type == "CORESYN":
        absent = (organism for organism in organisms if organism not in present)
        message += f", and missing from {listed(short(organism.name) for organism in absent)}"
    elif present:
        message += f": {listed(short(organism.name) for organism in present)}"

    if row.is_doubled:
        help = advise_on_doubled_row(row)
    elif record.due_type:
        help = f"If the cells are right, change the row's type to {record.due_type}."
    else:
        help = "One region of this row has no range at all. Restore its ranges, or delete that region."
    return Finding(row.annotation.span, message, help)


@rule("PFF206", "error")
def collapsed_count(odd: OddLine) -> Iterator[Finding]:
    """A row holds several regions, but one of its cells has more or fewer items than that.

    In the `bed` dialect, a row such as `MERASYN1-2` holds two regions. Each cell then lists two items,
    separated by `;`: the sample's range in the first region, and its range in the second. A sample that
    lacks a region has `-` in its place. If the numbers differ, the items cannot be matched up, so the
    row is not checked further.

    Bad:
        #CHR⇥START⇥END⇥ANN⇥A⇥B
        Chr1⇥1⇥1⇥MERASYN1-2⇥Chr1:1-10,A;Chr1:11-20,A⇥Chr1:1-10,A

    Good:
        #CHR⇥START⇥END⇥ANN⇥A⇥B
        Chr1⇥1⇥1⇥MERASYN1-2⇥Chr1:1-10,A;Chr1:11-20,A⇥Chr1:1-10,A;Chr1:11-20,A
    """
    if odd.kind == "item-count":
        message = (
            f"this cell has {counted(odd.found, 'item')}, but the row's ANN stands for "
            f"{counted(odd.expected, 'region')}"
        )
        help = (
            "Give each cell one item for each region, separated by ';'. Write '-' where the sample lacks a "
            "region."
        )
        yield Finding(odd.span, message, help)


@rule("PFF207", "error", when=lambda file: file.layout.has_records)
def representative(batch: Batch) -> Iterator[Findings]:
    """The sample to which a region's CIGARs are aligned is unknown, or its range is missing or unclear.

    That sample is the region's representative. It must be `ref` or a sample of the header, and a region
    has only one. In the `psf` dialect, its range in RCHR, RSTART and REND must equal the range in its
    own cell. If many rows fail, check whether the sample names stand over the wrong columns.

    Without a clear representative, the rules `cigar-target-length` and `annotation-degree` skip the
    region.

    Bad:
        #CHR⇥START⇥END⇥ANN⇥REP⇥RCHR⇥RSTART⇥REND⇥A⇥B
        .⇥.⇥.⇥MERASYN1⇥A⇥Chr1⇥11⇥20⇥Chr1:12-20⇥Chr1:11-20

    Good:
        #CHR⇥START⇥END⇥ANN⇥REP⇥RCHR⇥RSTART⇥REND⇥A⇥B
        .⇥.⇥.⇥MERASYN1⇥A⇥Chr1⇥11⇥20⇥Chr1:11-20⇥Chr1:11-20
    """
    rows = batch.columns(Row)
    faulty_rows = (rows[index] for index in np.flatnonzero(rows.has_faulty_record).tolist())
    faults = [(row, record) for row in faulty_rows for record in row.records if record.fault]
    yield Findings(
        np.array([row.line_number for row, _ in faults]),
        lambda index: _describe_faulty_representative(*faults[index]),
        bases=np.array([row.length for row, _ in faults]),
    )


def _describe_faulty_representative(row: Row, record: Record) -> Finding:
    fault = record.fault
    assert fault
    name = quote(fault.name)
    if fault.kind == "unknown" or not record.representative:
        nearest = suggestion(fault.name, (organism.name for organism in row.header.organisms))
        message = f"the representative {name} is neither ref nor a sample of the header"
        help = sentences(nearest, "If its column was renamed or cut out, restore it.")
    elif fault.kind == "no-coordinates":
        is_reference = record.representative is row.header.reference
        columns = "CHR, START and END" if is_reference else "RCHR, RSTART and REND"
        message = f"the representative is {name}, but {columns} give no range"
        help = (
            f"The representative is the genome that the row's CIGARs align to. Put its range in {columns}, "
            "or correct its name."
        )
    elif fault.kind == "second":
        message = f"one region names two representatives, {quote(record.representative.name)} and {name}"
        help = (
            "All items of a region must name the same representative, which is the genome that their "
            "CIGARs align to. Check the order of the items in each cell."
        )
    else:
        range_in_cell = row.cell(record.representative).ranges[0]
        places = f"at {record.target} in RCHR, RSTART and REND, but at {range_in_cell} in its cell"
        message = f"the representative {name} is {places}"
        help = (
            "Correct one of the two ranges, so that they are the same. If many rows are like this, the "
            "sample names may stand over the wrong columns."
        )
    return Finding(fault.span, message, help)


@rule("PFF208", "error", where=lambda named: named.name_is_unfit & named.is_first_use)
def sequence_name(named: Named) -> Iterator[Finding]:
    """A sequence's name contains a character that PFF uses as a separator.

    msyd copies the names from the assembly, but no program can tell a comma in a name from the comma
    before a CIGAR. The same goes for more colons than a Smitten identifier has, and in the `ann` and
    `bed` dialects for a semicolon. Rename the sequence in the assembly and in the callset. Each name is
    reported once, and pfflint still checks its ranges under the whole name.

    Bad:
        #CHR⇥START⇥END⇥ANN⇥A
        Chr1⇥1⇥10⇥CORESYN1⇥piece7,f3:1-10,ref

    Good:
        #CHR⇥START⇥END⇥ANN⇥A
        Chr1⇥1⇥10⇥CORESYN1⇥piece7_f3:1-10,ref
    """
    name = named.name.sequence
    obstacle = _name_obstacle(name)
    new_name = re.sub("[,:;]+", "_", name)
    message = (
        f"the sequence name {quote(name)} contains {obstacle}, so other programs split it in the wrong place"
    )
    help = f"Rename the sequence in the assembly and in this file, for example to {quote(new_name)}."
    yield Finding(named.sequence_span, message, help, once=name)


def _name_obstacle(unfit_name: str) -> str:
    """Say what keeps the layout from holding a name. A single colon is not blamed beside a semicolon."""
    if "," in unfit_name:
        return "a comma"
    harmless_colons = 1 if ";" in unfit_name else 0
    if unfit_name.count(":") > harmless_colons:
        return "too many colons"
    return "a semicolon"
