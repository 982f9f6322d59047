"""From the votes of the rows to the names that a file is checked with."""

from collections import Counter

from pfflint.evidence.votes import Votes, collect_votes
from pfflint.source.spans import Line
from pfflint.syntax.file import File
from pfflint.syntax.header import Header, Label, Organism


def find_labels(file: File, header: Header, rows: list[Line]) -> list[Label]:
    """One for each sample column with a sound name. `rows` are the lines of the first rows."""
    names = header.sample_names
    samples = [header.columns[column - header.fixed_count] for column in names]
    votes = collect_votes(file, samples, rows) if samples else []
    written = [name.text for name in names.values()]
    proven = [None if sample is None else written[sample] for sample in _proven(votes)]
    due = _due(written, proven, header.sorted_orders)
    return [
        Label(column, name, proven[at], due[at], votes[at].speaks.sum(axis=0), votes[at].asked.sum(axis=0))
        for at, (column, name) in enumerate(names.items())
    ]


def _proven(votes: list[Votes]) -> list[int | None]:
    claimed = [each.proven for each in votes]
    claims = Counter(claimed)
    proven = [sample if claims[sample] == 1 else None for sample in claimed]
    if len(proven) > 1 and proven.count(None) == 1:
        (proven[proven.index(None)],) = set(range(len(votes))).difference(proven)
    return proven


def _due(written: list[str], proven: list[str | None], sorted_orders: list[list[str]]) -> list[str | None]:
    """The name to check each column with. None if it has lost its own, and no other is proven."""

    def fits(order: list[str]) -> bool:
        return all(holds in (None, name) for name, holds in zip(order, proven, strict=True))

    if fits(written):
        return list(written)
    if len(fitting := list(filter(fits, sorted_orders))) == 1:
        return list(fitting[0])
    taken = set(proven)
    return [
        holds or (None if label in taken else label) for label, holds in zip(written, proven, strict=True)
    ]


def relabelled(header: Header) -> Header:
    """The header with the names that are due. A name that no column has left goes to an unidentified one."""
    columns, aliases = list(header.columns), {}
    due = {label.due for label in header.labels}
    spare = (label.name.text for label in header.labels if label.name.text not in due)
    for label in header.labels:
        organism = Organism(label.due or f"column {label.column + 1}", label.column, label.due is not None)
        columns[label.column - header.fixed_count] = organism
        if not label.due:
            aliases[next(spare)] = organism
    return header.with_columns(columns, aliases)
