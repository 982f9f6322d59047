"""Report SyRI files that cannot be read, or that the callset was not made from."""

from collections.abc import Iterator

import numpy as np

from pfflint import Callset, Finding, Findings, Organism, rule
from pfflint.wording import counted, listed, quote, sentences, short

from ..causes import may_be_mislabelled

_NOT_COMPARED = "Until then, pfflint cannot tell whether the callset lacks synteny of this sample."
_NAME_THE_FILE = "In the sample sheet, name the SyRI file that msyd was given."
_PROVE_THE_LABELS = "The sample names may stand over the wrong columns, so pass the genomes to check them."


@rule("PFF811", "warning", needs="syri")
def syri_mismatch(callset: Callset) -> Iterator[Findings]:
    """A sample's SyRI file cannot be read, or is not the one that the callset was made from.

    pfflint then cannot tell whether the callset lacks synteny of that sample. In the third column of
    the sample sheet, name the SyRI file that msyd was given.

    msyd cuts each range in a row on the reference out of one syntenic alignment, which is a SYNAL line
    in SyRI's file. If a tenth of a sample's ranges lie in no SYNAL, the file is from another run or
    another sample. Ranges that the genomes contradict do not count. If the file fails on only some
    sequences, or has other names for them, the remaining sequences are still compared.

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
    help = f"The third column of the sample sheet must name SyRI's complete syri.out. {_NOT_COMPARED}"
    return Finding(callset.header.names[sample.column or 0].span, message, help, identity=sample.name)


def _describe_strays(callset: Callset, sample: Organism) -> Finding:
    """Describe a sample's ranges that lie in no SYNAL, at the first of them."""
    comparison = callset.file.syri[sample]
    name = short(sample.name)
    line, slot = comparison.first_stray
    stray = callset.row(line).range_at(slot)
    problem = (
        f"no syntenic alignment (SYNAL) in {comparison.source} pairs {stray} of {name} with this row's "
        "range on the reference"
    )
    if comparison.is_other_run:
        ranges = counted(comparison.judged, "range")
        message = (
            f"{problem}; the same goes for {comparison.strays} of the sample's {ranges} in rows on the "
            "reference"
        )
        doubt = _PROVE_THE_LABELS if may_be_mislabelled(callset.header) else ""
        help = sentences(doubt, _NAME_THE_FILE, _NOT_COMPARED)
    elif comparison.unfit_sequences:
        sequences = listed(map(short, comparison.unfit_sequences))
        message = f"{problem}; the same goes for most of the sample's ranges in the rows of {sequences}"
        help = (
            f"{_NAME_THE_FILE} Until then, pfflint does not look for lost synteny of this sample on "
            f"{sequences}."
        )
    else:
        pairs = listed(
            f"{quote(in_syri)} for {quote(in_callset)}"
            for in_callset, in_syri in comparison.other_names.items()
        )
        message = (
            f"{comparison.source} holds the ranges of {name}, but under other sequence names: it has {pairs}"
        )
        help = (
            "If sequences were renamed after SyRI ran, rename them in SyRI's file too, in columns 1 and 6. "
            "Until then, pfflint does not look for lost synteny on these sequences."
        )
    return Finding(stray.coordinates_span, message, help, identity=sample.name, range=stray)
