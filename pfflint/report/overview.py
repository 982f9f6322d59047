"""What a colleague would tell you about a file: its few causes, the largest first."""

import os
import shlex
from collections.abc import Mapping
from itertools import count, filterfalse
from textwrap import shorten
from typing import NamedTuple

from pfflint.engine.cause_summary import CauseSummary, Extent
from pfflint.engine.result import FileResult
from pfflint.engine.rule import Rule, Severity
from pfflint.genomes.synteny import SyriTotals, add_up, percent_kept
from pfflint.model.findings import Cause
from pfflint.report.style import Style
from pfflint.report.summary import by_severity
from pfflint.source.kinds import unpacked_name
from pfflint.syntax.file import File
from pfflint.syntax.header import Header
from pfflint.wording import counted, in_bases, listed, sentences, short

_ROW_NOUNS = {"fasta": "sequence", "stockholm": "sequence", "fardes": "arrangement"}
_FLAGS = {True: "--fix", False: "--fix --unsafe-fixes"}
_LONGEST_MESSAGE = 130
_MOST_SAMPLES_NAMED = 5


class Catalogue(NamedTuple):
    rules: Mapping[str, Rule]
    causes: Mapping[str, Cause]


class ProblemEntry(NamedTuple):
    """One problem of a file, in words."""

    name: str
    severity: Severity
    findings: str
    summary: str
    extent: str
    remedy: str
    """Which flag fixes it, if any."""
    advice: str


def entries(
    result: FileResult, catalogue: Catalogue, tried: frozenset[bool] = frozenset()
) -> list[ProblemEntry]:
    """`tried` holds True if the safe fixes were applied, and False too if the unsafe ones were."""
    if not (file := result.file):
        return []
    cause_summaries = sorted(result.cause_summaries.values(), key=lambda each: _largest_first(each, file))
    return [_entry(each, file, catalogue, tried) for each in cause_summaries]


def _largest_first(cause_summary: CauseSummary, file: File) -> tuple[bool, int, int, str]:
    # An error in the header bears on every row.
    is_in_header = bool(
        cause_summary.first and file.header and cause_summary.first.line == file.header.line.number
    )
    errors = cause_summary.counts["error"]
    return not (is_in_header and errors), -errors, -cause_summary.counts.total(), cause_summary.name


def _entry(
    cause_summary: CauseSummary, file: File, catalogue: Catalogue, tried: frozenset[bool]
) -> ProblemEntry:
    first, cause = (
        cause_summary.first,
        catalogue.causes.get(cause_summary.name) if cause_summary.is_cause else None,
    )
    rule = catalogue.rules[first.rule] if first else None
    return ProblemEntry(
        cause_summary.name,
        "error" if cause_summary.counts["error"] else "warning",
        by_severity(cause_summary.counts["error"], cause_summary.counts["warning"]).replace(" and", ","),
        cause.summary if cause else rule.summary.replace("`", "") if rule else "",
        _extent(cause_summary, file),
        _remedy(cause_summary, tried),
        (cause and cause.advice) or (first.help if first else ""),
    )


def _extent(cause_summary: CauseSummary, file: File) -> str:
    """Say how much of the file a problem is about, as in `17 rows, 2 samples (A and B), 61 kb`.

    Without bases, the message of a lone finding says more, and so do the messages of two of one cause.
    """
    extent = cause_summary.extent
    if not extent.bases and cause_summary.counts.total() == len(cause_summary.messages) <= (
        2 if cause_summary.is_cause else 1
    ):
        return "; ".join(
            shorten(message, _LONGEST_MESSAGE, placeholder=" …") for message in cause_summary.messages
        )
    if extent.gaps == cause_summary.counts.total():
        parts = [counted(extent.gaps, "gap")]
    else:
        parts = [counted(len(extent.lines), "row" if extent.bases or cause_summary.is_cause else "line")]
    if file.header and extent.organisms:
        parts.append(_name_organisms(extent, file.header))
    if extent.bases:
        parts.append(_describe_bases(extent, file.header))
    return ", ".join(parts)


def _name_organisms(extent: Extent, header: Header) -> str:
    samples = extent.organisms - {header.index_of(header.reference)}
    names = [short(header.organisms[index].name) for index in sorted(samples)]
    if len(names) > _MOST_SAMPLES_NAMED:
        return counted(len(names), "sample")
    if len(names) > 1:
        return f"{len(names)} samples ({listed(names)})"
    whose = f"sample {names[0]}" if names else "the reference"
    if len(extent.organisms) == len(extent.sequences) == 1 and None not in extent.sequences:
        return f"{whose} on {short(str(*extent.sequences))}"
    return whose


def _describe_bases(extent: Extent, header: Header | None) -> str:
    if len(extent.summed_organisms) <= 1 or not header:
        return in_bases(extent.bases)
    if header.index_of(header.reference) in extent.summed_organisms:
        return f"{in_bases(extent.bases)} summed over the samples and the reference"
    return f"{in_bases(extent.bases)} summed over the samples"


def _remedy(cause_summary: CauseSummary, tried: frozenset[bool]) -> str:
    if not (left := [safe for safe in cause_summary.fixes if safe is not None and safe not in tried]):
        return "try --fix" * cause_summary.is_unprepared
    if len(left) < len(cause_summary.fixes):
        return f"fix some with {_FLAGS[all(left)]}"
    is_sure = not cause_summary.may_lack_fix or cause_summary.described == cause_summary.counts.total()
    return f"fix {'' if is_sure else 'some or all '}with {_FLAGS[all(left)]}"


def row_count(file: File) -> str:
    return counted(file.rows, _ROW_NOUNS.get(file.kind, "row"))


def about_genomes(file: File) -> str:
    """How far the file was checked against genomes. Empty without any."""
    if not file.header or not file.settings.genomes:
        return ""
    groups: dict[str, list[str]] = {"Names and bounds only": [], "No genome": []}
    bounds_only, left_out = groups.values()
    for organism in file.header.organisms:
        if not (genome := file.genomes.get(organism)) or not genome.has_bases:
            (bounds_only if genome else left_out).append(short(organism.name))
    others = [
        f"{count} {name}" for name, count in file.totals.evidence.items() if count and name != "confirmed"
    ]
    ranges = counted(sum(file.totals.evidence.values()), "range")
    compared = f"The genomes confirm {file.totals.evidence['confirmed']} of {ranges}"
    compared += f"; {listed(others)}." if others else "."
    return compared + "".join(f" {title}: {listed(names)}." for title, names in groups.items() if names)


def about_syri(file: File) -> str:
    """Say how much of SyRI's synteny the file has. Empty if no sheet names SyRI's files."""
    if not file.header or not file.wants_syri:
        return ""
    samples = file.header.columns
    paths = (path for sample in samples for path in file.settings.syri.get(sample.name, ()))
    gone = [path for path in dict.fromkeys(paths) if not os.path.isfile(path)]
    about_gone = f"The sheet names {listed(gone)}, but there is no such file." if gone else ""
    totals = add_up(file.syri.values())
    if not totals and file.totals.has_only_core_rows:
        needs = "The callset has only core rows, so that takes a SyRI file that fits for every sample."
        return sentences("No sample was compared with SyRI.", needs, about_gone)
    if not totals:
        needs = "That takes SyRI files that fit the callset, and a sequence whose rows can all be read."
        return f"No sample was compared with SyRI. {about_gone or needs}"

    compared = {sample for sample, comparison in file.syri.items() if comparison.is_compared}
    left_out = [short(sample.name) for sample in samples if sample not in compared]
    skipped = listed(map(short, totals.skipped_sequences))
    return sentences(
        _about_core(totals) if file.totals.has_only_core_rows else _about_share(totals, "that SyRI found"),
        f"That leaves out {skipped}, which could not be compared in all samples." if skipped else "",
        f"Not compared with SyRI: {listed(left_out)}." if left_out else "",
        about_gone,
    )


def _about_share(totals: SyriTotals, which: str) -> str:
    if not totals.missing:
        return f"The callset lacks none of the synteny {which}."
    share = percent_kept(totals.syntenic, totals.missing)
    missing = f"{in_bases(totals.missing)} are missing{_as_a_sum(totals)}"
    return f"The callset has {share}% of the synteny {which}; {missing}."


def _as_a_sum(totals: SyriTotals) -> str:
    return f", summed over the {totals.samples} samples" if totals.samples > 1 else ""


def _about_core(totals: SyriTotals) -> str:
    verdict = _about_share(totals, "that SyRI found in all samples")
    if not totals.missing_outside_core:
        return verdict
    lost = f"a further {in_bases(totals.missing_outside_core)} are lost{_as_a_sum(totals)}"
    return f"{verdict} It has only core rows, so if msyd ran without --core, {lost}."


class Command(NamedTuple):
    purpose: str
    text: str


def untried_fixes(result: FileResult, tried: frozenset[bool]) -> set[bool]:
    """Whether each kind of fix that is on offer is safe."""
    offered = {
        safe
        for each in result.cause_summaries.values()
        for safe in (*each.fixes, *[True] * each.is_unprepared)
    }
    return {safe for safe in offered - tried if safe is not None} if os.path.isfile(result.name) else set()


def next_command(fixes: Mapping[str, set[bool]], style: Style) -> Command | None:
    """Suggest the command that tries the fixes. It never replaces a file.

    `fixes` has the untried ones of each file.
    """
    if paths := [path for path, untried in fixes.items() if True in untried]:
        purpose, paths = _choose_for_copies(paths, style.searched_folder)
        ending = ["--fix-to", _free_name_for_copies(paths)]
    elif paths := [path for path, untried in fixes.items() if untried]:
        purpose = "To see what the unsafe fixes would change:"
        ending = ["--diff", "--unsafe-fixes", "--format", "changes"]
    else:
        return None
    paths = [f"./{path}" if path.startswith("-") else path for path in paths]
    return Command(purpose, shlex.join(["pfflint", *paths, *style.lasting_flags, *ending]))


def _choose_for_copies(paths: list[str], searched_folder: str | None) -> tuple[str, list[str]]:
    """Return the command's purpose and its paths. In a folder of copies, no two files may have one name."""
    purpose = "To write a copy with the safe fixes:"
    if len(set(map(os.path.basename, paths))) == len(paths):
        return purpose, paths
    if searched_folder:
        return purpose, [searched_folder]
    return "To write a copy of the first file with the safe fixes; do the same for each other:", paths[:1]


def _free_name_for_copies(paths: list[str]) -> str:
    """Find an unused name: for one file's copy beside it, and otherwise for a folder."""
    names = (f"fixed{number or ''}" for number in count())
    if len(paths) == 1 and not os.path.isdir(paths[0]):
        stem = os.path.splitext(unpacked_name(paths[0]))[0]
        suffixes = paths[0][len(stem) :]
        names = (f"{stem}.{name}{suffixes}" for name in names)
    return next(filterfalse(os.path.lexists, names))
