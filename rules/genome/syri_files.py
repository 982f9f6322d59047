"""Report SyRI files that cannot be read, or that the callset was not made from."""

from collections.abc import Iterator

import numpy as np

from pfflint import Callset, Finding, Findings, Organism, rule
from pfflint.wording import counted, listed, quote, sentences, short

from ..causes import may_be_mislabelled

_NOT_COMPARED = "Until then, this sample is not compared."
_NAME_THE_FILE = "Name in the sheet the SyRI file that msyd was given."
_PROVE_THE_LABELS = "The columns may be mislabelled, so give the genomes to prove them."


@rule("PFF811", "warning", needs="syri")
def syri_mismatch(callset: Callset) -> Iterator[Findings]:
    """A sample's SyRI file cannot be read, or is not the one that the callset was made from.

    msyd cuts each range on the reference out of one SYNAL line of that file. If a tenth of the ranges lie in
    none, the file is from another run or sample, and pfflint cannot tell whether that sample lacks synteny.
    Ranges that the genomes contradict do not count. If the file fails on only some sequences, or has other
    names for them, the rest is still compared.

    Given the SyRI file of B:
        1⇥1⇥200⇥-⇥-⇥1⇥1⇥200⇥SYNAL1⇥SYN1⇥SYNAL⇥-

    Bad:
        #CHR⇥START⇥END⇥ANN⇥REP⇥RCHR⇥RSTART⇥REND⇥A⇥B
        1⇥1⇥200⇥MERASYN1⇥ref⇥.⇥.⇥.⇥.⇥1:501-700

    Good:
        #CHR⇥START⇥END⇥ANN⇥REP⇥RCHR⇥RSTART⇥REND⇥A⇥B
        1⇥1⇥200⇥MERASYN1⇥ref⇥.⇥.⇥.⇥.⇥1:1-200
    """
    header = callset.header
    samples = []
    lines = []
    for sample, comparison in callset.file.syri.items():
        if not comparison.fits:
            stray_line, _ = comparison.first_stray
            samples.append(sample)
            lines.append(stray_line or header.line.number)

    def describe(index: int) -> Finding:
        sample = samples[index]
        if callset.file.syri[sample].failure:
            return _describe_unreadable(callset, sample)
        return _describe_strays(callset, sample)

    organisms = np.array([header.index_of(sample) for sample in samples])
    yield Findings(np.array(lines), describe, organisms=organisms)


def _describe_unreadable(callset: Callset, sample: Organism) -> Finding:
    message = f"cannot read the SyRI file of {short(sample.name)}: {callset.file.syri[sample].failure}"
    help = f"The sheet's third column must name SyRI's whole syri.out. {_NOT_COMPARED}"
    return Finding(callset.header.names[sample.column or 0].span, message, help, identity=sample.name)


def _describe_strays(callset: Callset, sample: Organism) -> Finding:
    """Describe a sample's ranges that lie in no SYNAL, at the first of them."""
    comparison = callset.file.syri[sample]
    name = short(sample.name)
    line, slot = comparison.first_stray
    stray = callset.row(line).range_at(slot)
    problem = f"no SYNAL of {comparison.source} holds {stray} of {name} with its target"
    if comparison.is_other_run:
        ranges = counted(comparison.judged, "range")
        message = f"{problem}; that is so of {comparison.strays} of its {ranges} on the reference"
        doubt = _PROVE_THE_LABELS if may_be_mislabelled(callset.header) else ""
        help = sentences(doubt, _NAME_THE_FILE, _NOT_COMPARED)
    elif comparison.unfit_sequences:
        sequences = listed(map(short, comparison.unfit_sequences))
        message = f"{problem}; that is so of most of its ranges on the reference's {sequences}"
        help = f"{_NAME_THE_FILE} Until then, this sample is not compared on {sequences}."
    else:
        pairs = listed(
            f"{quote(in_syri)} for {quote(in_callset)}"
            for in_callset, in_syri in comparison.other_names.items()
        )
        message = f"the names differ: {comparison.source} holds the ranges of {name}, but has {pairs}"
        help = (
            "If sequences were renamed after SyRI ran, rename them in its file too, in columns 1 and 6. "
            "Until then, they are not compared."
        )
    return Finding(stray.coordinates_span, message, help, identity=sample.name, range=stray)
