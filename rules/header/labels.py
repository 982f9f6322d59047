"""Report samples' names that stand over the wrong columns."""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from pfflint import Alignment, Batch, Callset, Edit, Finding, Fix, Header, OddLine, Range, Row, rule
from pfflint.arrays import Flags, zipped
from pfflint.wording import counted, listed, quote, sentences

from .._edits import is_header_line
from ..causes import SORTED_CELLS

_MSYD_SORTS = "msyd 0.30 writes the cells in the order of the sorted names, but does not sort the header."
_SORT = "Sort the sample names, and leave the cells where they are"
_GUESS = (
    "sorting the sample names was a guess. It is right if msyd 0.30 wrote this file, and wrong if anyone has "
    "moved its columns since. To be sure, check the result with --genome ref=FASTA --genomes SHEET"
)
_CORRECT_THE_NAMES = (
    "Correct the names in the header, and leave the cells where they are. Then repeat any analysis that "
    "used the old names."
)

_Renaming = dict[int, str]
"""The new name of each column whose name changes."""


class _Counterexample(NamedTuple):
    """A row that is right under the written name of a column, and not under the proven one.

    The least of these is reported, which is the first on the reference if there is any.
    """

    is_realigned: bool
    line: int


@rule("PFF105", "warning", topic="label-order")
def header_sample_order(header: Header) -> Iterator[Finding]:
    """The sample names are not in sorted order, so they probably stand over the wrong columns.

    In a `psf` file from msyd 0.30, the cells are in the order of the sorted names, whatever the header
    says (the cause `sorted-cells`). Any analysis would then give its results to the wrong samples. Pass
    the genomes, so that pfflint can prove which sample each column holds. Without them,
    `--fix --unsafe-fixes` sorts the names as a guess.

    Capitals sort before small letters, and `S10` sorts before `S2`. R puts an `X` before a name that
    starts with a digit, so names also count as sorted if they are in order without that `X`. If the `X`
    makes two orders possible, there is no fix.

    Bad:
        #CHR⇥START⇥END⇥ANN⇥REP⇥RCHR⇥RSTART⇥REND⇥B⇥A
        Chr1⇥1⇥10⇥CORESYN1⇥ref⇥.⇥.⇥.⇥Chr1:1-10⇥Chr1:3-12

    Good:
        #CHR⇥START⇥END⇥ANN⇥REP⇥RCHR⇥RSTART⇥REND⇥A⇥B
        Chr1⇥1⇥10⇥CORESYN1⇥ref⇥.⇥.⇥.⇥Chr1:1-10⇥Chr1:3-12
    """
    if not header.misplaced_samples or header.is_relabelled:
        return
    proven = {label.column: label.proven for label in header.labels if label.proven}
    renamings = _list_possible_sortings(header, proven)
    if not renamings:
        return
    renaming = renamings[0]

    is_only_order = len(renamings) == 1
    agrees_with_proofs = all(
        renaming.get(column, header.names[column].text) == sample for column, sample in proven.items()
    )
    fix = None
    if is_only_order and agrees_with_proofs:
        edits = [Edit(header.names[column].span, due) for column, due in renaming.items()]
        fix = Fix(_SORT, edits, safe=False, caveat=_GUESS)

    first_column, first_due = next(iter(renaming.items()))
    first_name = header.names[first_column]
    yield Finding(
        first_name.span,
        f"the sample names are not sorted, so the column named {quote(first_name.text)} may hold the sample "
        f"{quote(first_due)}",
        f"{_MSYD_SORTS} If it wrote this file, sort the names and leave the cells where they are. To be "
        "sure, pass the genomes with --genome ref=FASTA --genomes SHEET.",
        fix,
        organisms=[sample for sample in header.columns if sample.column in renaming],
    )


def _list_possible_sortings(header: Header, proven: dict[int, str]) -> list[_Renaming]:
    """List the renaming for each sorted order, unless it changes a name that is proven to be right."""
    renamings = []
    for order in header.sorted_orders:
        pairs = zip(header.sample_names, order, strict=True)
        renaming = {column: due for column, due in pairs if header.names[column].text != due}
        changes_a_right_name = any(proven.get(column) == header.names[column].text for column in renaming)
        if not changes_a_right_name:
            renamings.append(renaming)
    return renamings


def _note_counterexample(batch: Batch) -> _Counterexample | None:
    """Read the rows whose CIGARs are not true once more, with the written names, and see if any then is."""
    if not batch.file.as_labelled or not batch.file.genomes:
        return None
    alignments = batch.columns(Alignment)
    is_true = _find_true_cigars(batch)
    lines = np.unique(alignments.line_number[~is_true]).tolist()

    labelled = Batch(batch.file.as_labelled, [batch.row(line).line for line in lines])
    labelled_alignments = labelled.columns(Alignment)
    is_true_as_proven = is_true[np.isin(alignments.line_number, lines)]
    is_true_only_as_labelled = _find_true_cigars(labelled) & ~is_true_as_proven
    is_realigned = labelled.columns(Range).is_realigned[labelled_alignments.query_index]
    entries = zipped(
        is_realigned[is_true_only_as_labelled], labelled_alignments.line_number[is_true_only_as_labelled]
    )
    return min((_Counterexample(*entry) for entry in entries), default=None)


def _find_true_cigars(batch: Batch) -> Flags:
    alignments = batch.columns(Alignment)
    return np.asarray((alignments.compared_bases > 0) & (alignments.contradicted_bases == 0))


def _find_counterexamples_in_mismatches(callset: Callset) -> Iterator[_Counterexample]:
    """Yield a counterexample for each sequence that fits the sample whose name is written over it.

    Without CIGARs, a part of the file that is right as labelled shows only in this way.
    """
    header = callset.header
    written_names = {
        header.index_of(header.organism(label.due or "")): label.name.text for label in header.labels
    }
    for (organism_index, _), mismatch in callset.file.genome_problems.mismatches.items():
        if mismatch.fitting == written_names.get(organism_index):
            yield _Counterexample(is_realigned=False, line=mismatch.first_line)


@rule("PFF106", "error", relabels=True, note=_note_counterexample)
def header_sample_mismatch(callset: Callset, notes: Iterable[_Counterexample]) -> Iterator[Finding]:
    """A column holds another sample than the header says.

    Every analysis of the file then gives its results to the wrong samples. Correct the names in the
    header, leave the cells where they are, and repeat those analyses. pfflint checks the rest of the
    file with the corrected names.

    The proof comes from the genomes, or in a `psf` file from the realigned rows. Such a row names one
    sample in REP and gives its range, and the same range stands in that sample's true column. If the
    file has too few rows for a proof, the rule also reports when the genomes contradict long ranges,
    but confirm them once the names are sorted.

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
    header = callset.header
    wrong_labels = [label for label in header.labels if label.is_wrong]
    if not wrong_labels:
        return
    counterexample = min([*notes, *_find_counterexamples_in_mismatches(callset)], default=None)
    outsiders = _find_outsiders(header)
    is_sorting = _is_sorting_due(header, has_outsiders=bool(outsiders))
    is_proven = all(label.proven for label in wrong_labels)

    fix = None
    # A realigned row may be misplaced, and so fit the wrong genome by chance.
    if counterexample and not counterexample.is_realigned:
        advice = (
            f"Line {counterexample.line} is right under the present names, so renaming the columns would "
            "break it. If the file was joined from several runs, correct the sample names in each part, "
            "and join the parts again."
        )
    else:
        advice = _advise_on_outsiders(header, outsiders) if outsiders else _CORRECT_THE_NAMES
        has_name_for_each_column = all(label.due for label in header.labels)
        if has_name_for_each_column:
            is_certain = is_proven and not counterexample and not outsiders
            fix = _rename_columns(header, is_sorting=is_sorting, is_certain=is_certain)

    help = sentences(
        _MSYD_SORTS if is_sorting else "",
        advice,
        "" if is_proven else _advise_on_unproven(callset),
        "Genome files that are listed under the wrong samples would give the same finding, so check the "
        "sample sheet first.",
    )
    wrong_columns = {label.column for label in wrong_labels}
    yield Finding(
        wrong_labels[0].name.span,
        _describe_columns(header),
        help,
        fix,
        cause=SORTED_CELLS.name if is_sorting else None,
        organisms=[sample for sample in header.columns if sample.column in wrong_columns],
    )


def _find_outsiders(header: Header) -> list[str]:
    """List the samples that a column holds, although the header does not name them."""
    written = {label.name.text for label in header.labels}
    return [label.due for label in header.labels if label.due and label.due not in written]


def _is_sorting_due(header: Header, *, has_outsiders: bool) -> bool:
    """Say whether the due names are in sorted order, as they are if msyd 0.30 mislabelled the columns."""
    due = [label.due or "" for label in header.labels]
    if due in header.sorted_orders:
        return True
    return has_outsiders and bool(header.misplaced_samples) and due == sorted(due)


def _describe_columns(header: Header) -> str:
    """Write the message, which says what the columns hold."""
    labels = header.labels
    wrong_count = sum(label.is_wrong for label in labels)
    if not any(label.proven for label in labels):
        changed = counted(wrong_count, "name")
        return (
            "the genomes contradict long ranges, but confirm them if the sample names are sorted, which "
            f"changes {changed}"
        )

    disproven = [label for label in labels if label.proven and label.is_wrong]
    is_singular = len(disproven) == 1
    if wrong_count > len(disproven):
        verb = "is" if is_singular else "are"
        claim = f"{verb} proven to have the wrong sample's name, and probably {wrong_count} are wrong in all"
    elif is_singular:
        claim = "has the wrong sample's name"
    else:
        claim = "have the wrong sample's name"

    pairs = ", ".join(f"{quote(label.name.text)} holds {quote(label.proven or '')}" for label in disproven)
    message = f"{len(disproven)} of {counted(len(labels), 'column')} {claim}: {pairs}"
    unproven = [quote(label.name.text) for label in labels if not label.proven]
    if unproven:
        message += f"; it is not proven which sample stands under {', '.join(unproven)}"
    return message


def _advise_on_outsiders(header: Header, outsiders: list[str]) -> str:
    due = {label.due or "" for label in header.labels}
    without_column = [label.name.text for label in header.labels if label.name.text not in due]
    present = listed(map(quote, outsiders))
    absent = listed(map(quote, without_column), "or")
    return (
        f"The file has the cells of {present}, although the header lacks that name, and no column is proven "
        f"to hold {absent}. That happens when columns are cut out of a file whose names stand over the "
        "wrong columns. Go back to the whole file, correct its names, and only then cut columns out."
    )


def _advise_on_unproven(callset: Callset) -> str:
    """Say why some columns are not proven, and what would prove them."""
    labels = callset.header.labels
    if not any(label.proven for label in labels):
        return (
            "The sorted names are a guess, because too few rows differ between the samples to prove any "
            "column."
        )
    genomes = (callset.file.settings.genomes.get(label.name.text) for label in labels)
    if not all(genome and genome.has_bases for genome in genomes):
        return (
            "To prove the other columns, pass the genomes of all samples with --genome ref=FASTA --genomes "
            "SHEET."
        )
    unfit = [label for label in labels if not label.proven and label.fits_no_genome]
    if unfit:
        names = listed(quote(label.name.text) for label in unfit)
        return (
            f"None of the genomes fits the cells under {names}. Check the FASTA files. Also check whether a "
            "column was cut out of this file, because that can remove the name of one sample and the cells "
            "of another."
        )
    return "The other samples are too alike in the first rows to be told apart, so their names are a guess."


def _rename_columns(header: Header, *, is_sorting: bool, is_certain: bool) -> Fix:
    """Make the fix that gives each column its due name. Only a sorting that is certain is safe."""
    edits = [Edit(label.name.span, label.due) for label in header.labels if label.is_wrong]
    if is_sorting:
        return Fix(_SORT, edits, safe=is_certain)
    if not header.layout.is_from_msyd_030:
        return Fix("Rename the columns, and leave the cells where they are", edits, safe=False)
    # Left unsorted, the names would be sorted by a later run without genomes, which undoes the repair.
    rewrite = partial(_sort_columns, {label.column: label.due or "" for label in header.labels})
    return Fix("Rename the columns, and sort them with their cells", safe=False, rewrite=rewrite)


def _sort_columns(new_names: dict[int, str], subject: Header | Row | OddLine) -> str | None:
    """Return the line with the columns in the order of their new names, or None if it is no proper row."""
    fields = subject.line.text.split("\t")
    if is_header_line(subject):
        contents = new_names
    elif isinstance(subject, Row):
        contents = dict(enumerate(fields))
    else:
        return None
    source_columns = sorted(new_names, key=lambda column: new_names[column])
    for column, source_column in zip(new_names, source_columns, strict=True):
        fields[column] = contents[source_column]
    return "\t".join(fields)
