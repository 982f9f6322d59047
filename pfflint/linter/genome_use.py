"""Notice genomes that the user gave and that no file used, as happens when a name is mistyped."""

from pfflint.config.planner import Options
from pfflint.engine.plan import Plan
from pfflint.syntax.file import File
from pfflint.syntax.header import REFERENCE
from pfflint.wording import listed, quote, sentences, suggestion


class GenomeUse:
    """Is told of each plan and each file of a run. Its dicts are sets that keep their order."""

    def __init__(self, options: Options) -> None:
        self._options = options
        self._given: dict[str, None] = {}
        self._in_headers: dict[str, None] = {}
        self._knows_all_headers = True
        self._other_kinds: list[str] = []

    def record_genomes(self, plan: Plan) -> None:
        self._given.update(dict.fromkeys(plan.settings.genomes))

    def record_samples(self, file: File | None) -> None:
        """Take in the names in a file's header. None stands for a file that could not be read."""
        # A callset without a header, such as an empty one, may have been meant to have any sample.
        if not file or (file.kind == "pff" and not (file.header and file.header.columns)):
            self._knows_all_headers = False
        if file and file.header:
            names = [organism.name for organism in file.header.organisms]
            names += [label.name.text for label in file.header.labels]
            if file.header.reference:
                names.append(REFERENCE)
            self._in_headers.update(dict.fromkeys(names))

    def record_other_kind(self, name: str) -> None:
        """Take in a file that is no callset."""
        self._other_kinds.append(name)

    def notes(self) -> list[str]:
        if not self._other_kinds or not (self._options.genomes or self._options.sample_sheets):
            return []
        return [
            f"the genomes were not used for {listed(self._other_kinds)}: "
            "pfflint compares only callsets with genomes, and not FASTA, Stockholm or fardes files"
        ]

    def problems(self) -> list[str]:
        """Write a message for each genome that was named on its own, and whose sample no header has."""
        if not self._knows_all_headers:
            return []
        return [
            sentences(
                f"a genome is given for {quote(name)}, but no checked file has that sample.",
                suggestion(name, self._in_headers, likeness=0),
                "If it is the reference, call it ref." if REFERENCE not in self._given else "",
                "If it is not in this callset, leave it out.",
            )
            for name in self._given
            if name in self._options.genomes and name not in self._in_headers
        ]
