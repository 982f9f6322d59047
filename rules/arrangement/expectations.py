"""Arrangements that cannot be parsed, or that a callset does not show."""

from collections.abc import Iterable, Iterator
from itertools import chain

from pfflint import ArrangementLine, Callset, Expectation, Finding, Span, rule
from pfflint.wording import quote, sentences, short, suggestion

from ._features import NamedRegion, RegionIndex, regions
from ._layout import FeatureOrder


@rule("PFF901", "error")
def arrangement_syntax(arrangement: ArrangementLine) -> Iterator[Finding]:
    """A line of a `.fardes` file is no valid arrangement.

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
            "Join features with commas, with at most one interval between two, as in A,0:2(tRNA)[<10kb],=B.",
        )


@rule("PFF902", "error", when=lambda file: file.settings.expectations, note=regions)
def arrangement_unmet(callset: Callset, notes: Iterable[list[NamedRegion]]) -> Iterator[Finding]:
    """A sample does not show an arrangement that the configuration expects.

    A data repository can state what must stay true when the callset is made anew: the order of
    regions, their strands, and what lies between them.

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
    index = RegionIndex()
    for region in chain.from_iterable(notes):
        index.add(region)
    for expectation in callset.file.settings.expectations if callset.file.is_complete else ():
        help = (
            f"The configuration expects {quote(expectation.text)}. "
            "Check the calls here, or change the expectation if it is out of date."
        )
        for span, message, key in _breaches(callset, index, expectation):
            yield Finding(span, message, help, once=f"{expectation.text}\t{key}")


def _breaches(
    callset: Callset, index: RegionIndex, expectation: Expectation
) -> Iterator[tuple[Span, str, str]]:
    """Each one's place, its message, and a key that stays the same when rows move."""
    header, everyone = callset.header, [each.name for each in callset.header.organisms]
    for chromosome in index.scopes(expectation):
        if message := _lacking(index, expectation, chromosome):
            yield header.line.span(), message, f"{chromosome}"
            continue
        for name in expectation.organisms or everyone:
            if not (organism := header.organism("".join(name.split()))):
                message = sentences(
                    f"expected a sample {quote(name)}, but there is none.", suggestion(name, everyone)
                )
                yield header.line.span(), message, f"{chromosome}\t{name}"
                continue
            layout = FeatureOrder(index.features[organism.name], chromosome, callset.file.settings)
            if unmet := layout.first_unmet(expectation.arrangement):
                span = unmet.span or index.row_of(unmet.id, chromosome) or header.line.span()
                yield span, f"in {short(name)}, {unmet.message}", f"{chromosome}\t{name}"


def _lacking(index: RegionIndex, expectation: Expectation, chromosome: str | None) -> str | None:
    if chromosome and not index.has_chromosome(chromosome):
        return f"expected the chromosome {quote(chromosome)}, but no row is on it"
    for each in expectation.arrangement.features:
        if not each.optional and not index.row_of(each.id, chromosome):
            where = f" on {short(chromosome)}" if chromosome else ""
            return f"expected {short(each.id)}, but no row{where} has that ID"
    return None
