"""What a colleague would tell you about a file: what it is, and its few causes, the largest first."""

from textwrap import shorten
from typing import NamedTuple

from pfflint.engine.cause_summary import CauseSummary, Extent
from pfflint.engine.result import FileResult
from pfflint.engine.rule import Severity
from pfflint.report.next_command import find_untried_for_cause
from pfflint.report.reporter import Catalogue
from pfflint.report.style import Safety
from pfflint.report.summary import describe_counts
from pfflint.syntax.file import File
from pfflint.syntax.header import Header
from pfflint.wording import counted, in_bases, listed, short

_ROW_NOUNS = {"fasta": "sequence", "stockholm": "sequence", "fardes": "arrangement"}
_LONGEST_MESSAGE = 130
_MOST_SAMPLES_NAMED = 5
_FIX_IN_WORDS = {Safety.SAFE: "a safe fix (--fix)", Safety.UNSAFE: "an unsafe fix (--fix --unsafe-fixes)"}


class CauseEntry(NamedTuple):
    """The findings of one cause, or those of one rule that have no cause, in words."""

    name: str
    severity: Severity
    counts: str
    """Such as `1 error, 3 warnings`."""
    summary: str
    extent: str
    remedy: str
    """A sentence on which of them have a fix. Empty if none is known to have one."""
    advice: str


def describe_contents(file: File) -> str:
    """Say what a file is, as in `psf dialect, 1-closed coordinates, 12 rows`."""
    rows = counted(file.rows, _ROW_NOUNS.get(file.kind, "row"))
    if file.dialect is None:
        return f"no header, {rows}"
    if file.dialect == "fardes":
        return f"{file.dialect}, {rows}"
    layout = f"{file.dialect} dialect" if file.kind == "pff" else file.dialect
    return f"{layout}, {file.convention.value} coordinates, {rows}"


def list_causes(result: FileResult, catalogue: Catalogue, tried_fixes: frozenset[Safety]) -> list[CauseEntry]:
    """Put each cause of a file into words, the largest first."""
    file = result.file
    if not file:
        return []
    summaries = sorted(result.cause_summaries.values(), key=lambda summary: _rank(summary, file))
    return [_describe_cause(summary, file, catalogue, tried_fixes) for summary in summaries]


def _rank(summary: CauseSummary, file: File) -> tuple[bool, int, int, str]:
    """Return a key to sort causes by. An error in the header comes first, since it bears on every row."""
    errors = summary.counts["error"]
    is_in_header = summary.first and file.header and summary.first.line == file.header.line.number
    is_header_error = is_in_header and errors > 0
    return not is_header_error, -errors, -summary.counts.total(), summary.name


def _describe_cause(
    summary: CauseSummary, file: File, catalogue: Catalogue, tried_fixes: frozenset[Safety]
) -> CauseEntry:
    # The first finding and its rule speak for a cause that has no words of its own.
    sentence = ""
    advice = ""
    if summary.first:
        sentence = catalogue.rules[summary.first.rule].summary.replace("`", "")
        advice = summary.first.help
    if summary.is_cause and summary.name in catalogue.causes:
        cause = catalogue.causes[summary.name]
        sentence = cause.summary
        advice = cause.advice or advice
    return CauseEntry(
        name=summary.name,
        severity="error" if summary.counts["error"] else "warning",
        counts=describe_counts(summary.counts["error"], summary.counts["warning"]).replace(" and", ","),
        summary=sentence,
        extent=_describe_extent(summary, file),
        remedy=_describe_remedy(summary, tried_fixes),
        advice=advice,
    )


def _describe_extent(summary: CauseSummary, file: File) -> str:
    """Say how much of the file a cause is about, as in `2 rows of sample A on sequence 1 (18 bases)`.

    Without bases, the message of a lone finding says more, and so do the messages of two of one cause.
    """
    extent = summary.extent
    finding_count = summary.counts.total()
    most_messages = 2 if summary.is_cause else 1
    has_all_messages = len(summary.messages) == finding_count
    if not extent.bases and has_all_messages and finding_count <= most_messages:
        return "; ".join(map(_shorten_message, summary.messages))

    if extent.gaps == finding_count:
        text = f"{counted(extent.gaps, 'gap')} in the rows"
    else:
        noun = "row" if extent.bases or summary.is_cause else "line"
        text = counted(len(extent.lines), noun)
    if file.header and extent.organisms:
        # Without bases, the samples may be those that the rows lack.
        link = " of" if extent.bases else ", concerning"
        text += f"{link} {_name_organisms(extent, file.header)}"
    if extent.bases:
        text += f" ({_describe_bases(extent, file.header)})"
    return text


def _shorten_message(message: str) -> str:
    """Cut a long message between words. If it is a list, cut it after the last entry that fits."""
    shortened = shorten(message, _LONGEST_MESSAGE, placeholder=" …")
    entries, comma, _ = shortened.rpartition(", ")
    if len(message) > _LONGEST_MESSAGE and comma and len(entries) > _LONGEST_MESSAGE // 2:
        return f"{entries}, …"
    return shortened


def _name_organisms(extent: Extent, header: Header) -> str:
    samples = extent.organisms - {header.index_of(header.reference)}
    names = [short(header.organisms[index].name) for index in sorted(samples)]
    if len(names) > _MOST_SAMPLES_NAMED:
        return counted(len(names), "sample")
    if len(names) > 1:
        return f"the {len(names)} samples {listed(names)}"
    organism = f"sample {names[0]}" if names else "the reference"
    if len(extent.organisms) == 1 and len(extent.sequences) == 1:
        (sequence,) = extent.sequences
        if sequence is not None:
            return f"{organism} on sequence {short(sequence)}"
    return organism


def _describe_bases(extent: Extent, header: Header | None) -> str:
    if len(extent.summed_organisms) <= 1 or not header:
        return in_bases(extent.bases)
    if header.index_of(header.reference) in extent.summed_organisms:
        return f"{in_bases(extent.bases)} summed over the samples and the reference"
    return f"{in_bases(extent.bases)} summed over the samples"


def _describe_remedy(summary: CauseSummary, tried_fixes: frozenset[Safety]) -> str:
    """Say how many of the findings are known to have a fix, and of which kind. Empty if none is."""
    untried = find_untried_for_cause(summary, tried_fixes)
    finding_count = summary.counts.total()
    if not untried:
        if summary.is_unprepared:
            return "They may be fixable. This short report does not try, but --fix-to does."
        return ""
    fix = " or ".join(words for safety, words in _FIX_IN_WORDS.items() if safety in untried)
    if finding_count == 1:
        return f"This finding has {fix}."
    if summary.is_unprepared:
        return f"Some have {fix}. This short report does not try the others, but --fix-to does."
    # Some findings have no fix, or one that was tried already.
    if len(untried) < len(summary.fixes):
        return f"Some of these findings have {fix}."
    # A fix is worked out only for a finding that may be shown, so nothing is known of the others.
    if summary.described != finding_count:
        return f"Some or all have {fix}. Pass --max-per-rule 0 to see whether all do."
    return f"All these findings have {fix}."
