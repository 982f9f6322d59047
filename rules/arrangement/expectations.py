"""Arrangements that cannot be parsed, or that a callset does not show."""

from collections.abc import Callable, Iterator

from pfflint import ArrangementLine, Batch, Expectation, File, Finding, Row, Span, rule
from pfflint.wording import quote, sentences, short, suggestion

from ._features import Region, RegionIndex, regions
from ._layout import Layout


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


@rule("PFF902", "error", when=lambda file: file.settings.expectations)
class ArrangementUnmet:
    """An organism does not show an arrangement that the configuration expects.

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

    def __init__(self, file: File) -> None:
        assert file.header
        self._file, self._header, self._settings = file, file.header, file.settings
        self._regions = RegionIndex()

    @staticmethod
    def note(batch: Batch) -> list[Region]:
        return regions(batch)

    def check(self, noted: list[Region], row_at: Callable[[int], Row]) -> None:
        for region in noted:
            self._regions.add(region)

    def close(self) -> Iterator[Finding]:
        for expectation in self._settings.expectations if self._file.is_complete else ():
            help = (
                f"The configuration expects {quote(expectation.text)}. "
                "Check the calls here, or change the expectation if it is out of date."
            )
            for span, message, key in self._breaches(expectation):
                yield Finding(span, message, help, once=f"{expectation.text}\t{key}")

    def _breaches(self, expectation: Expectation) -> Iterator[tuple[Span, str, str]]:
        """Each one's place, its message, and a key that stays the same when rows move."""
        header, index = self._header, self._regions
        for chromosome in index.scopes(expectation):
            if message := self._lacking(expectation, chromosome):
                yield header.line.span(), message, f"{chromosome}"
                continue
            for name in expectation.organisms or [each.name for each in header.organisms]:
                if span_and_message := self._breach(expectation, chromosome, name):
                    yield *span_and_message, f"{chromosome}\t{name}"

    def _lacking(self, expectation: Expectation, chromosome: str | None) -> str | None:
        if chromosome and not self._regions.has_chromosome(chromosome):
            return f"expected the chromosome {quote(chromosome)}, but no row is on it"
        for each in expectation.arrangement.features:
            if not each.optional and not self._regions.row_of(each.id, chromosome):
                where = f" on {short(chromosome)}" if chromosome else ""
                return f"expected {short(each.id)}, but no row{where} has that ID"
        return None

    def _breach(self, expectation: Expectation, chromosome: str | None, name: str) -> tuple[Span, str] | None:
        header, index = self._header, self._regions
        organism = header.organism("".join(name.split()))
        if not organism:
            nearest = suggestion(name, (each.name for each in header.organisms))
            message = f"expected an organism {quote(name)}, but there is none."
            return header.line.span(), sentences(message, nearest)
        layout = Layout(index.features[organism.name], chromosome, self._settings)
        if not (unmet := layout.first_unmet(expectation.arrangement)):
            return None
        span = unmet.span or index.row_of(unmet.id, chromosome) or header.line.span()
        return span, f"in {short(name)}, {unmet.message}"
