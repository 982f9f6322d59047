"""Names that stand over the wrong columns."""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from pfflint import Alignment, Batch, Callset, Edit, Finding, Fix, Header, OddLine, Range, Row, rule
from pfflint.wording import counted, listed, quote, sentences

from ..causes import SORTED_CELLS

_SORT = "Sort the sample names, but not the cells"
_GUESS = (
    "sorting the sample names was a guess. It is right if msyd 0.30 wrote this file, and wrong if anyone has "
    "moved its columns since. To be sure, check the result with --genome ref=FILE --genomes SHEET"
)


class RightAsLabelled(NamedTuple):
    """A CIGAR that is true under the written name of its column, and not under the proven one."""

    is_realigned: bool
    line: int


@rule("PFF105", "warning", topic="label-order")
def header_sample_order(header: Header) -> Iterator[Finding]:
    """In `psf`, the samples are not in sorted order, so the columns are probably mislabelled.

    msyd 0.30 writes the names in an arbitrary order, but the cells in the order of the sorted names.
    Capitals sort before small letters, and `S10` before `S2`. Names also count as sorted if they are
    so without the `X` that R puts before a digit. If that `X` leaves two orders open, there is no fix.

    Bad:
        #CHR⇥START⇥END⇥ANN⇥REP⇥RCHR⇥RSTART⇥REND⇥B⇥A
        Chr1⇥1⇥10⇥CORESYN1⇥ref⇥.⇥.⇥.⇥Chr1:1-10⇥Chr1:3-12

    Good:
        #CHR⇥START⇥END⇥ANN⇥REP⇥RCHR⇥RSTART⇥REND⇥A⇥B
        Chr1⇥1⇥10⇥CORESYN1⇥ref⇥.⇥.⇥.⇥Chr1:1-10⇥Chr1:3-12
    """
    if not header.misplaced_samples or header.is_relabelled:
        return
    proven = {label.name: label.proven for label in header.labels if label.proven}
    renamings = [
        {name: due for name, due in zip(header.sample_names.values(), order, strict=True) if name.text != due}
        for order in header.sorted_orders
    ]
    possible = [each for each in renamings if all(proven.get(name) != name.text for name in each)]
    if not possible:
        return
    in_order = possible[0]
    may_sort = len(possible) == 1 and all(
        holds == in_order.get(name, name.text) for name, holds in proven.items()
    )
    name, due = next(iter(in_order.items()))
    yield Finding(
        name.span,
        f"the samples are not sorted, so the column named {quote(name.text)} may hold {quote(due)}",
        "msyd 0.30 sorts the cells but not the names. If it wrote this file, sort the names and leave "
        "the cells. To be sure, give the genomes with --genome ref=FILE --genomes SHEET.",
        Fix(_SORT, [Edit(name.span, due) for name, due in in_order.items()], safe=False, caveat=_GUESS)
        if may_sort
        else None,
        organisms=[sample for sample in header.columns if header.names[sample.column or 0] in in_order],
    )


def _right_as_labelled(batch: Batch) -> RightAsLabelled | None:
    if not batch.file.as_labelled or not batch.file.genomes:
        return None
    alignments = batch.columns(Alignment)
    lines = np.unique(alignments.line_number[~_is_true(alignments)]).tolist()
    labelled = Batch(batch.file.as_labelled, [batch.row(line).line for line in lines])
    theirs = labelled.columns(Alignment)
    is_lost = _is_true(theirs) & ~_is_true(alignments)[np.isin(alignments.line_number, lines)]
    is_realigned = labelled.columns(Range).is_realigned[theirs.query_index]
    found = map(RightAsLabelled, is_realigned[is_lost].tolist(), theirs.line_number[is_lost].tolist())
    return min(found, default=None)


@rule("PFF106", "error", relabels=True, note=_right_as_labelled)
def header_sample_mismatch(callset: Callset, notes: Iterable[RightAsLabelled]) -> Iterator[Finding]:
    """A column is proven to hold another sample than its label says.

    Every analysis of the file then gives its results to the wrong samples. The proof comes from
    the genomes, or in `psf` from the representatives. The file is checked with the proven names. If the
    rows are too few for a proof, it is enough that sorting the names makes long false ranges true.

    Bad:
        #CHR⇥START⇥END⇥ANN⇥REP⇥RCHR⇥RSTART⇥REND⇥B⇥A
        .⇥.⇥.⇥MERASYN1⇥A⇥Chr1⇥11⇥20⇥Chr1:11-20⇥Chr1:13-22,10=
        .⇥.⇥.⇥MERASYN2⇥A⇥Chr1⇥21⇥30⇥Chr1:21-30⇥Chr1:23-32,10=
        .⇥.⇥.⇥MERASYN3⇥A⇥Chr1⇥31⇥40⇥Chr1:31-40⇥Chr1:33-42,10=

    Good:
        #CHR⇥START⇥END⇥ANN⇥REP⇥RCHR⇥RSTART⇥REND⇥A⇥B
        .⇥.⇥.⇥MERASYN1⇥A⇥Chr1⇥11⇥20⇥Chr1:11-20⇥Chr1:13-22,10=
        .⇥.⇥.⇥MERASYN2⇥A⇥Chr1⇥21⇥30⇥Chr1:21-30⇥Chr1:23-32,10=
        .⇥.⇥.⇥MERASYN3⇥A⇥Chr1⇥31⇥40⇥Chr1:31-40⇥Chr1:33-42,10=
    """
    header, exception = callset.header, min([*notes, *_fitting_their_labels(callset)], default=None)
    if not (wrong := [label for label in header.labels if label.is_wrong]):
        return
    due = [label.due or "" for label in header.labels]
    written = [label.name.text for label in header.labels]
    outsiders = [name for name in due if name and name not in written]
    is_sorted = due in header.sorted_orders or bool(
        outsiders and header.misplaced_samples and due == sorted(due)
    )
    is_proven = all(label.proven for label in wrong)
    advice = "Correct the names and leave the cells, then redo any analysis that used these labels."
    if outsiders:
        advice = _about_outsiders(outsiders, [name for name in written if name not in due])
    fix = _renaming(header, is_sorted, is_proven and not exception and not outsiders) if all(due) else None
    # A realigned row may be misplaced, and so fit the wrong genome by chance.
    if exception and not exception.is_realigned:
        fix = None
        advice = (
            f"Line {exception.line} is right as it is labelled, so renaming would break it. If the file "
            "was joined from several runs, correct the names of each part, and join them again."
        )
    help = sentences(
        "msyd 0.30 sorts the cells but not the names." if is_sorted else "",
        advice,
        "" if is_proven else _unproven_help(callset),
        "Swapped genome files would look the same, so check those first.",
    )
    cause = SORTED_CELLS.name if is_sorted else None
    wrong_columns = {label.column for label in wrong}
    samples = [sample for sample in header.columns if sample.column in wrong_columns]
    message = _what_the_columns_hold(header)
    yield Finding(wrong[0].name.span, message, help, fix, cause=cause, organisms=samples)


def _about_outsiders(outsiders: list[str], without_column: list[str]) -> str:
    present, absent = listed(map(quote, outsiders)), listed(map(quote, without_column), "or")
    return (
        f"The cells of {present} are still here although the header lacks that name, and no column is "
        f"proven to hold {absent}. That happens if columns are cut out of a mislabelled file. "
        "Go back to the whole file, correct its names, and only then cut."
    )


def _unproven_help(callset: Callset) -> str:
    labels = callset.header.labels
    if not any(label.proven for label in labels):
        return "Too few rows tell the samples apart to prove any column, so the sorted names are a guess."
    given = (callset.file.settings.genomes.get(label.name.text) for label in labels)
    if not all(genome and genome.has_bases for genome in given):
        return "Give the genomes of all samples to prove the other columns."
    unfit = [label for label in labels if not label.proven and label.fits_no_genome]
    if unfit:
        names = listed(quote(label.name.text) for label in unfit)
        return (
            f"None of the genomes fits under {names}. Check the FASTA files, and whether a sample was cut "
            "out of this file: that takes out the name of one sample, and the cells of another."
        )
    return "The other samples are too alike in the first rows to be told apart, so their names are a guess."


def _fitting_their_labels(callset: Callset) -> Iterator[RightAsLabelled]:
    """Without CIGARs, a part that is right as labelled shows only in that another sample fits it."""
    header = callset.header
    labels = {header.index_of(header.organism(each.due or "")): each.name.text for each in header.labels}
    for (whose, _), each in callset.file.genome_problems.mismatches.items():
        if each.fitting == labels.get(whose):
            yield RightAsLabelled(False, each.first_line)


def _is_true(alignments: Any) -> Any:
    return (alignments.compared_bases > 0) & (alignments.contradicted_bases == 0)


def _renaming(header: Header, is_sorted: bool, is_proven: bool) -> Fix:
    edits = [Edit(label.name.span, label.due) for label in header.labels if label.is_wrong]
    if is_sorted:
        return Fix(_SORT, edits, safe=is_proven)
    if not header.layout.is_from_msyd_030:
        return Fix("Rename the columns, and leave the cells", edits, safe=False)
    # Left unsorted, the names would be sorted by a later run without genomes, which undoes the repair.
    rewrite = partial(_with_samples_sorted, {label.column: label.due or "" for label in header.labels})
    return Fix("Rename the columns, and sort them with their cells", safe=False, rewrite=rewrite)


def _what_the_columns_hold(header: Header) -> str:
    if not any(label.proven for label in header.labels):
        changed = counted(sum(label.is_wrong for label in header.labels), "label")
        return f"the genomes contradict long ranges, but confirm them once sorting has changed {changed}"
    renamed = [each for each in header.labels if each.proven and each.is_wrong]
    unproven = [quote(each.name.text) for each in header.labels if not each.proven]
    amount = f"{len(renamed)} of {counted(len(header.labels), 'column')}"
    verb, whose = ("holds", "its") if len(renamed) == 1 else ("hold", "their")
    claim = f"{verb} another sample than {whose} name"
    if (wrong := sum(each.is_wrong for each in header.labels)) > len(renamed):
        way = "sorting the names" if [each.due for each in header.labels] in header.sorted_orders else "that"
        verb = "is" if len(renamed) == 1 else "are"
        claim = f"{verb} proven to hold another sample, and {way} changes {wrong} labels"
    pairs = ", ".join(f"{quote(each.name.text)} holds {quote(each.proven or '')}" for each in renamed)
    return f"{amount} {claim}: {pairs}" + (f"; unproven: {', '.join(unproven)}" if unproven else "")


def _with_samples_sorted(names: dict[int, str], subject: Header | Row | OddLine) -> str | None:
    """`names` has the new name of each column."""
    fields = subject.line.text.split("\t")
    if isinstance(subject, OddLine) and subject.kind != "same-header":
        return None
    cells = dict(enumerate(fields)) if isinstance(subject, Row) else names
    for column, source in zip(names, sorted(names, key=names.__getitem__), strict=True):
        fields[column] = cells[source]
    return "\t".join(fields)
