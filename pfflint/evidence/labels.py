"""Work out which sample each column holds, and so the names to check a file with."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace

import numpy as np

from pfflint.arrays import Flags
from pfflint.errors import PfflintError
from pfflint.evidence.votes import Votes, collect_votes
from pfflint.genomes.genome import Genome
from pfflint.model.batch import Batch
from pfflint.model.evidence import Test
from pfflint.source.spans import Line
from pfflint.syntax.file import File
from pfflint.syntax.header import REFERENCE, Header, Label, Organism

# A range this long fits no wrong genome by chance, so it can speak for sorting where no label is proven.
_TELLING_BASES = 1000
_ROWS_FOR_SORTING = 30


def find_labels(file: File, header: Header, rows: list[Line]) -> list[Label]:
    """Give a Label for each sample column with a sound name. `rows` are the lines of the first rows."""
    names = header.sample_names
    if not names:
        return []
    samples = [header.columns[column - header.fixed_count] for column in names]
    written = [name.text for name in names.values()]
    genomes = [file.genomes.get(sample) for sample in samples]
    votes = collect_votes(file, samples, genomes, rows, list(range(len(samples))))

    proven = [None if column.proven is None else written[column.proven] for column in votes]
    for index, outsider in _find_outsiders(file, samples, votes, rows).items():
        proven[index] = outsider
    proven = _name_the_last(_without_disputed(proven), written, votes)
    due = _choose_due_names(written, proven, header.sorted_orders)
    labels = []
    for index, (column, name) in enumerate(names.items()):
        speaking_rows = votes[index].speaks.sum(axis=0)
        asked_rows = votes[index].asked.sum(axis=0)
        labels.append(Label(column, name, proven[index], due[index], speaking_rows, asked_rows))
    if not any(proven) and header.misplaced_samples and file.genomes:
        return _sort_if_that_fits(file, header, labels, rows)
    return labels


def _find_outsiders(
    file: File, samples: list[Organism], votes: list[Votes], rows: list[Line]
) -> dict[int, str]:
    """Try the columns that fit no sample of the header against the other genomes that are given.

    On a mislabelled file, `cut` takes out the name of one sample and the cells of another.
    """
    everyone = range(len(samples))
    unfit = [index for index, column in enumerate(votes) if all(map(column.is_contradicted_by, everyone))]
    outsiders = open_genomes_outside_the_header(file) if unfit else {}
    if not outsiders:
        return {}
    genomes = [*(file.genomes.get(sample) for sample in samples), *outsiders.values()]
    name_by_index = {}
    for index, column in zip(unfit, collect_votes(file, samples, genomes, rows, unfit), strict=True):
        winner = column.proven
        if winner is not None and winner >= len(samples) and not column.is_contradicted_by(winner):
            name_by_index[index] = list(outsiders)[winner - len(samples)]
    return name_by_index


def open_genomes_outside_the_header(file: File) -> dict[str, Genome]:
    """Open the genomes that the header does not name. One that cannot be read is no fault of this file."""
    assert file.header
    taken = {REFERENCE, *(organism.name for organism in file.header.organisms)}
    in_use = list(file.genomes.values())
    others = {}
    for name, genome in file.settings.genomes.items():
        with suppress(PfflintError):
            if name not in taken and genome not in in_use and genome.has_bases:
                others[name] = genome
    return others


def _without_disputed(proven: list[str | None]) -> list[str | None]:
    """Take back each name that is proven for several columns."""
    counts = Counter(proven)
    return [name if counts[name] == 1 else None for name in proven]


def _name_the_last(proven: list[str | None], written: list[str], votes: list[Votes]) -> list[str | None]:
    """Give the only unproven column the name that is left, unless that sample's genome contradicts it."""
    left = set(written).difference(proven)
    if len(proven) < 2 or proven.count(None) != 1 or len(left) != 1:
        return proven
    (name,) = left
    if votes[proven.index(None)].is_contradicted_by(written.index(name)):
        return proven
    return [proven_name or name for proven_name in proven]


def _choose_due_names(
    written: list[str], proven: list[str | None], sorted_orders: list[list[str]]
) -> list[str | None]:
    """Choose the name to check each column with. None if it has lost its own, and no other is proven."""

    def fits(order: list[str]) -> bool:
        return all(proven_name in (None, name) for name, proven_name in zip(order, proven, strict=True))

    if fits(written):
        return list(written)
    fitting = list(filter(fits, sorted_orders))
    if len(fitting) == 1:
        return list(fitting[0])
    due: list[str | None] = []
    for label, proven_name in zip(written, proven, strict=True):
        if proven_name:
            due.append(proven_name)
        else:
            due.append(None if label in proven else label)
    return due


def _sort_if_that_fits(file: File, header: Header, labels: list[Label], rows: list[Line]) -> list[Label]:
    """Sort the names if that makes long false ranges true, and no true one false. That is no proof."""
    if len(header.sorted_orders) != 1:
        return labels
    order = header.sorted_orders[0]
    sorted_labels = [label._replace(due=name) for label, name in zip(labels, order, strict=True)]
    sorted_header = relabelled(replace(header, labels=sorted_labels))
    sorted_file = replace(file, header=sorted_header, genomes=genomes_of(file, sorted_header))
    as_written = Batch(file, rows[:_ROWS_FOR_SORTING])
    as_sorted = Batch(sorted_file, rows[:_ROWS_FOR_SORTING])
    is_long = as_written.table.ranges.length[as_written.table.ranges.of_item] >= _TELLING_BASES
    gains = _are_false(as_written) & _are_true(as_sorted) & is_long
    losses = _are_true(as_written) & _are_false(as_sorted)
    return sorted_labels if gains.any() and not losses.any() else labels


def _are_true(batch: Batch) -> Flags:
    """Say for each item whether the genomes confirm it."""
    return np.asarray(batch.views.evidence.test[batch.table.ranges.of_item] == Test.TRUE)


def _are_false(batch: Batch) -> Flags:
    tests = batch.views.evidence.test[batch.table.ranges.of_item]
    return np.isin(tests, (Test.FALSE, Test.OUTSIDE, Test.NAMELESS))


def relabelled(header: Header) -> Header:
    """Give the header the names that are due.

    Each written name that is due nowhere becomes an alias of a column whose sample is not known.
    """
    columns = list(header.columns)
    aliases = {}
    due = {label.due for label in header.labels}
    spare = (label.name.text for label in header.labels if label.name.text not in due)
    for label in header.labels:
        name = label.due or f"column {label.column + 1}"
        organism = Organism(name, label.column, is_identified=label.due is not None)
        columns[label.column - header.fixed_count] = organism
        if not label.due:
            aliases[next(spare)] = organism
    return header.with_columns(columns, aliases)


def genomes_of(file: File, header: Header) -> dict[Organism, Genome]:
    """Pick, of the genomes that the user gave, those of this header's organisms."""
    given = file.settings.genomes
    genomes = {}
    for organism in header.organisms:
        genome = given.get(organism.name)
        if not genome and organism is header.reference:
            genome = given.get(REFERENCE)
        if genome and organism.is_identified:
            genomes[organism] = genome
    return genomes
