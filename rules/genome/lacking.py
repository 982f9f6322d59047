"""Report genomes that a check needs, and that were not given."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from pfflint import File, Finding, Header, Organism, rule
from pfflint.wording import listed, quote, sentences

_X_FROM_R = re.compile(r"\AX(?=[\W\d_])")
_LEADING_ZEROS_OR_PUNCTUATION = re.compile(r"(?<!\d)0+(?=\d)|[\W_]+")


class _Lack(NamedTuple):
    """Organisms without a genome, and their part of the finding."""

    organisms: list[Organism]
    problem: str
    advice: str


@rule("PFF805", "warning", when=lambda file: file.settings.genomes and file.settings.listed_genomes)
def genome_missing(file: File) -> Iterator[Finding]:
    """The sample sheet or the configuration lacks a genome that the check needs.

    Without the reference's genome, no CIGAR that aligns to the reference can be compared with the
    bases. msyd's sample sheet never lists the reference, so add it with `--genome ref=FASTA`.

    A sample without a genome is reported in two cases: if no sample has one, or if its name seems to be
    misspelt. A name seems misspelt if a genome is listed under a name that differs from it only in
    case, punctuation, leading zeros or the `X` that R puts before a digit.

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
    header = file.header
    if not header or not header.columns:
        return
    lacks = [*_check_reference(file, header), *_check_samples(file, header)]
    if lacks:
        yield Finding(
            header.line.span(),
            "; ".join(lack.problem for lack in lacks),
            sentences(*(lack.advice for lack in lacks)),
            once="",
            organisms=[organism for lack in lacks for organism in lack.organisms],
        )


def _check_reference(file: File, header: Header) -> Iterator[_Lack]:
    if header.reference and header.reference not in file.genomes:
        yield _Lack(
            [header.reference],
            "no genome is given for the reference, so the CIGARs that align to it are not compared with "
            "the bases",
            'Pass --genome ref=FASTA, or add genomes = { ref = "FASTA" } to the configuration.',
        )


def _check_samples(file: File, header: Header) -> Iterator[_Lack]:
    """Report all samples if none has a genome, and otherwise those whose name seems to be misspelt."""
    samples = [sample for sample in header.columns if sample is not header.reference and sample.is_identified]
    lacking = [sample.name for sample in samples if sample not in file.genomes]
    used_names = {"ref", *(organism.name for organism in header.organisms)}
    unused_names = sorted(file.settings.listed_genomes - used_names)
    misspellings = _find_misspellings(lacking, unused_names)
    unchecked = lacking if len(lacking) == len(samples) else list(misspellings)
    if not unchecked:
        return

    names = listed(map(quote, unchecked))
    if len(unchecked) == len(samples) > 1:
        names = f"any sample ({names})"
    problem = f"no genome is given for {names}, whose ranges are therefore not compared with the bases"
    are_all_misspelt = len(misspellings) == len(unchecked)
    candidates = list(misspellings.values()) if are_all_misspelt else unused_names
    if candidates:
        problem += f", but there is one for {listed(map(quote, candidates))}"
        advice = "Spell each name in the sample sheet or the configuration as the header does."
    else:
        advice = "Pass msyd's sample sheet with --genomes, or set sample-sheet in the configuration."
    yield _Lack([sample for sample in samples if sample.name in unchecked], problem, advice)


def _find_misspellings(sample_names: list[str], unused_names: list[str]) -> dict[str, str]:
    """Map each sample's name to the unused name that differs from it only in spelling, if there is one."""
    by_spelling = {_simplify(name): name for name in unused_names}
    return {name: by_spelling[_simplify(name)] for name in sample_names if _simplify(name) in by_spelling}


def _simplify(name: str) -> str:
    """Return one form for `0107`, a spreadsheet's `107` and R's `X0107`, and one for `Col-0` and `col_0`."""
    without_x = _X_FROM_R.sub("", name)
    return _LEADING_ZEROS_OR_PUNCTUATION.sub("", without_x).casefold()
