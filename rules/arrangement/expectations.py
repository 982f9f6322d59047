"""Report arrangements that cannot be parsed, or that a callset does not show."""

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

from pfflint import ArrangementLine, Callset, Expectation, Finding, Span, rule
from pfflint.wording import quote, sentences, short, suggestion

from ._features import NamedRegion, RegionIndex, find_organism, note_regions
from ._matching import find_unmet


class _Breach(NamedTuple):
    """One way in which a file falls short of an expectation."""

    span: Span
    message: str
    key: str
    """It tells the breaches of one expectation apart, and stays the same when rows move."""


@rule("PFF901", "error")
def arrangement_syntax(arrangement: ArrangementLine) -> Iterator[Finding]:
    """A line of a `.fardes` file is not a valid arrangement.

    An arrangement lists features in their order, with commas between them. Between two features it may
    have one interval, which says what lies between them. In the examples, `1:3` allows one to three
    other features, and `3:1` is impossible. Correct the line at the column that the finding gives.

    Bad, in operons.fardes:
        A,3:1,B

    Good, in operons.fardes:
        A,1:3,B
    """
    if error := arrangement.error:
        line = arrangement.line
        yield Finding(
            line.span(error.column - 1, min(error.column, len(line.text))),
            error.message,
            "Separate the features with commas, and put at most one interval between two features, as in "
            "A,0:2(tRNA)[<10kb],=B.",
        )


@rule("PFF902", "error", when=lambda file: file.settings.expectations, note=note_regions)
def arrangement_unmet(callset: Callset, notes: Iterable[list[NamedRegion]]) -> Iterator[Finding]:
    """A sample's regions are not arranged as the configuration expects.

    In `pfflint.toml`, you can state what must stay true whenever the callset is made again: the order
    of some regions, their strands, and what lies between them. The example expects SYN2 to follow SYN1,
    with no other region and less than 1 kb between them. If a sample fails, check its calls, or change
    the expectation.

    Given pfflint.toml:
        [[arrangement]]
        files = "*.pff"
        expect = "SYN1,0[<1kb],SYN2"

    Bad:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:1-10
        SYN⇥1:x:11-20⇥1:x:5011-5020

    Good:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:1-10
        SYN⇥1:x:11-20⇥1:x:511-520
    """
    if not callset.file.is_complete:
        return
    regions = RegionIndex()
    for region in chain.from_iterable(notes):
        regions.add(region)
    for expectation in callset.file.settings.expectations:
        help = (
            f"The configuration expects {quote(expectation.text)}. "
            "Check the calls here, or change the expectation if it is out of date."
        )
        for chromosome in regions.list_scopes(expectation):
            for breach in _find_breaches(callset, regions, expectation, chromosome):
                yield Finding(breach.span, breach.message, help, once=f"{expectation.text}\t{breach.key}")


def _find_breaches(
    callset: Callset, regions: RegionIndex, expectation: Expectation, chromosome: str | None
) -> Iterator[_Breach]:
    """Check an expectation on one chromosome, or with None in the whole file."""
    header = callset.header
    if message := _describe_missing_rows(regions, expectation, chromosome):
        yield _Breach(header.line.span(), message, key=str(chromosome))
        return
    all_names = [organism.name for organism in header.organisms]
    for name in expectation.organisms or all_names:
        key = f"{chromosome}\t{name}"
        organism = find_organism(header, name)
        if not organism:
            problem = f"expected a sample {quote(name)}, but there is none."
            yield _Breach(header.line.span(), sentences(problem, suggestion(name, all_names)), key)
            continue
        copies = regions.copies_by_sample[organism.name]
        if unmet := find_unmet(expectation.arrangement, copies, chromosome, callset.file.settings):
            span = unmet.span or regions.find_row(unmet.id, chromosome) or header.line.span()
            yield _Breach(span, f"in {short(name)}, {unmet.message}", key)


def _describe_missing_rows(
    regions: RegionIndex, expectation: Expectation, chromosome: str | None
) -> str | None:
    """Say which chromosome or required feature the file lacks altogether, if any."""
    if chromosome and not regions.has_chromosome(chromosome):
        return f"expected the chromosome {quote(chromosome)}, but no row is on it"
    for feature in expectation.arrangement.features:
        if not feature.optional and not regions.find_row(feature.id, chromosome):
            where = f" on {short(chromosome)}" if chromosome else ""
            return f"expected {short(feature.id)}, but no row{where} has that ID"
    return None
