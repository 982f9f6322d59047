"""Genomes that a check needs, and that were not given."""

import re
from collections.abc import Iterator

from pfflint import File, Finding, rule
from pfflint.wording import listed, quote, sentences


@rule("PFF805", "warning", when=lambda file: file.settings.genomes and file.settings.listed_genomes)
def genome_missing(file: File) -> Iterator[Finding]:
    """A sample sheet or the configuration gives genomes, but lacks one that the check needs.

    Without the reference's, no CIGAR to it is compared, and msyd's sheet never lists it. Samples
    are reported if none of them has a genome, or if an unused name differs from a sample's just
    in case, punctuation, leading zeros or the `X` that R puts before a digit.

    Given the genome of A:
        >1
        AACCGGTTAC

    Given pfflint.toml:
        genomes = { A = "A.fa" }

    Bad:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:1-10,10=

    Good:
        #ANN⇥A⇥B
        SYN⇥1:x:1-10⇥1:x:1-10,A:1:10=
    """
    if not (header := file.header) or not header.columns:
        return
    problems, advice = [], []
    if header.reference and header.reference not in file.genomes:
        problems.append("no genome is given for the reference, so no CIGAR to it is compared with the bases")
        advice.append('Add --genome ref=FILE, or genomes = { ref = "FILE" } to the configuration.')
    used = {"ref", *(each.name for each in header.organisms)}
    unused = sorted(file.settings.listed_genomes - used)
    by_spelling = {_plain(name): name for name in unused}
    samples = [each for each in header.columns if each is not header.reference and each.is_identified]
    lacking = [each.name for each in samples if each not in file.genomes]
    misspelt = {name: by_spelling[_plain(name)] for name in lacking if _plain(name) in by_spelling}
    if unchecked := lacking if len(lacking) == len(samples) else list(misspelt):
        others = list(misspelt.values()) if len(misspelt) == len(unchecked) else unused
        whose = listed(map(quote, unchecked))
        if len(unchecked) == len(samples) > 1:
            whose = f"any sample ({whose})"
        but = f", but there is one for {listed(map(quote, others))}" if others else ""
        problems.append(f"no genome is given for {whose}, whose ranges go unchecked{but}")
        advice.append(
            "Spell each name in the sheet or the configuration as the header does."
            if others
            else "Add msyd's sample sheet with --genomes, or as sample-sheet in the configuration."
        )
    if problems:
        organisms = [sample for sample in samples if sample.name in unchecked]
        if header.reference and header.reference not in file.genomes:
            organisms.insert(0, header.reference)
        yield Finding(
            header.line.span(), "; ".join(problems), sentences(*advice), once="", organisms=organisms
        )


def _plain(name: str) -> str:
    """The same for `0107`, a spreadsheet's `107` and R's `X0107`, and for `Col-0` and `col_0`."""
    without_x = re.sub(r"\AX(?=[\W\d_])", "", name)
    return re.sub(r"(?<!\d)0+(?=\d)|[\W_]+", "", without_x).casefold()
