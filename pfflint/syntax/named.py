"""Anything that holds a Smitten identifier: a PFF range, or a FASTA or Stockholm entry."""

from pfflint.genomes.genome import Contig, Genome
from pfflint.source.spans import Span
from pfflint.syntax.lookalikes import Lookalike
from pfflint.syntax.smitten import Identifier, IdentifierFault


class SequenceName:
    """An identifier as written, and as parsed."""

    lookalike: Lookalike | None = None  # Set if it holds a range as another tool writes it.
    is_unfit = False  # Whether the file's layout cannot hold it. Nothing else is then wrong with it.

    def __init__(
        self, text: str, identifier: Identifier, fault: IdentifierFault | None, prefix: str = ""
    ) -> None:
        self.prefix = prefix  # An organism's name that leads the text, and is no part of the sequence's name.
        self.sequence = text[len(prefix) + 1 :] if prefix else text  # The name, without the prefix.
        self.identifier = identifier._replace(assembly=None) if prefix else identifier  # Its parts.
        self.fault = fault  # What is wrong with it as a Smitten identifier, or None.

    @property
    def identifier_is_faulty(self) -> bool:
        # MAFFT's mark explains no fault of the identifier after it.
        is_explained = self.lookalike is not None and self.lookalike.form != "mafft"
        return self.fault is not None and not is_explained

    @property
    def identifier_is_legacy(self) -> bool:
        return self.identifier.version in (0, 1)

    def find_in(self, genome: Genome) -> Contig | None:
        """Return the sequence of this name in a genome, where it may go without its assembly."""
        contig = genome.find(self.sequence)
        if not contig:
            return None
        # What stands before a Smitten range, as in `chr1:100-200`, is no assembly.
        if contig.name != self.sequence and not self.identifier.assembly:
            return None
        genome.refuse_if_repeated(contig.name)
        return contig


class Named:
    """The subject of rules on identifiers."""

    __slots__ = ()

    @property
    def name(self) -> SequenceName:
        """Its sequence's name, parsed."""
        raise NotImplementedError

    def name_span(self, start: int, end: int) -> Span:
        """Where these characters of the identifier are written, counting a prefix."""
        raise NotImplementedError

    @property
    def mentions(self) -> list[Span]:
        """Each place that must change if the sequence is renamed."""
        return [self.sequence_span]

    @property
    def identifier_span(self) -> Span:
        """Where the identifier is written, with an organism's prefix."""
        return self.name_span(0, self._sequence_offset + len(self.name.sequence))

    @property
    def sequence_span(self) -> Span:
        """The identifier without an organism's prefix."""
        return self.name_span(self._sequence_offset, self._sequence_offset + len(self.name.sequence))

    @property
    def _sequence_offset(self) -> int:
        return len(self.name.prefix) + 1 if self.name.prefix else 0

    @property
    def identifier_is_faulty(self) -> bool:
        """Whether its identifier breaks Smitten's rules."""
        return self.name.identifier_is_faulty

    @property
    def identifier_is_legacy(self) -> bool:
        """Whether its identifier is in Smitten's V0 or V1."""
        return self.name.identifier_is_legacy

    @property
    def name_is_unfit(self) -> bool:
        """Whether the file's layout cannot hold its sequence's name."""
        return self.name.is_unfit

    @property
    def has_lookalike(self) -> bool:
        """Whether its name holds a range as another tool writes it."""
        return self.name.lookalike is not None

    @property
    def is_first_use(self) -> bool:
        """False only if an earlier use of this name is known."""
        return True
