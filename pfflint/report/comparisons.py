"""Say in words how a callset compares with its genomes, and with SyRI's files."""

import os

from pfflint.genomes.synteny import SyriTotals, add_up, percent_kept
from pfflint.syntax.file import File
from pfflint.wording import counted, in_bases, listed, sentences, short


def describe_genome_comparison(file: File) -> str:
    """Say how far the file was checked against genomes. Empty without any."""
    if not file.header or not file.settings.genomes:
        return ""
    without_genome = []
    without_bases = []
    for organism in file.header.organisms:
        genome = file.genomes.get(organism)
        if not genome:
            without_genome.append(short(organism.name))
        elif not genome.has_bases:
            without_bases.append(short(organism.name))
    return sentences(
        _describe_evidence(file.totals.evidence),
        f"For {listed(without_bases)}, only the names and lengths of sequences were checked, "
        "since no bases were given."
        if without_bases
        else "",
        f"No genome was given for {listed(without_genome)}." if without_genome else "",
    )


def _describe_evidence(range_counts: dict[str, int]) -> str:
    all_ranges = counted(sum(range_counts.values()), "range")
    confirmed = f"The genomes confirm {range_counts['confirmed']} of {all_ranges}"
    others = []
    for kind, count in range_counts.items():
        if count and kind != "confirmed":
            verdict = "only similar" if kind == "similar" else kind
            others.append(f"{count} {'is' if count == 1 else 'are'} {verdict}")
    return f"{confirmed}; {listed(others)}." if others else f"{confirmed}."


def list_absent_syri_files(file: File) -> list[str]:
    """List the SyRI files that the sheet names for this callset's samples, but that do not exist."""
    if not file.header or not file.wants_syri:
        return []
    paths = [path for sample in file.header.columns for path in file.settings.syri.get(sample.name, ())]
    return [path for path in dict.fromkeys(paths) if not os.path.isfile(path)]


def describe_syri_comparison(file: File) -> str:
    """Say how much of SyRI's synteny the file has. Empty if no sheet names SyRI's files."""
    if not file.header or not file.wants_syri:
        return ""
    samples = file.header.columns
    absent = list_absent_syri_files(file)
    about_absent = f"The sheet names {listed(absent)}, but there is no such file." if absent else ""

    totals = add_up(file.syri.values())
    if not totals and file.totals.has_only_core_rows:
        needs = (
            "The callset has only core rows, so the comparison needs a SyRI file that fits for every sample."
        )
        return sentences("No sample was compared with SyRI.", needs, about_absent)
    if not totals:
        needs = (
            "The comparison needs SyRI files that fit the callset, and a sequence whose rows can all be read."
        )
        return sentences("No sample was compared with SyRI.", about_absent or needs)

    if file.totals.has_only_core_rows:
        share = _describe_share_of_core(totals)
    else:
        share = _describe_share(totals, "the synteny that SyRI found")
    compared = {sample for sample, comparison in file.syri.items() if comparison.is_compared}
    left_out = [short(sample.name) for sample in samples if sample not in compared]
    skipped = listed(map(short, totals.skipped_sequences))
    why_skipped = "where some rows could not be read, or could not be matched with SyRI's files"
    return sentences(
        share,
        f"These figures leave out {skipped}, {why_skipped}." if skipped else "",
        f"No comparison with SyRI was made for {listed(left_out)}." if left_out else "",
        about_absent,
    )


def _describe_share(totals: SyriTotals, whole: str) -> str:
    if not totals.missing:
        return f"The callset lacks none of {whole}."
    percentage = percent_kept(totals.syntenic, totals.missing)
    missing = f"{in_bases(totals.missing)} are missing{_mention_summing(totals)}"
    return f"The callset has {percentage}% of {whole}; {missing}."


def _describe_share_of_core(totals: SyriTotals) -> str:
    share = _describe_share(totals, "the synteny that SyRI found in all samples")
    if not totals.missing_outside_core:
        return share
    lost = f"a further {in_bases(totals.missing_outside_core)} are lost{_mention_summing(totals)}"
    return f"{share} It has only core rows, so if msyd ran without --core, {lost}."


def _mention_summing(totals: SyriTotals) -> str:
    return f", summed over the {totals.samples} samples" if totals.samples > 1 else ""
