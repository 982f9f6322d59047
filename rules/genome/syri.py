"""The callset against the SyRI files that it was made from."""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from pfflint import Callset, Finding, Findings, Interval, Locus, rule
from pfflint.arrays import zipped
from pfflint.wording import counted, in_bases, listed, sentences, short

from ..across_rows._stale import are_stale
from ..causes import DROPPED_ROWS, STALE_ROW, may_be_mislabelled

_CLOSE_CORES = 1000
_NOT_COMPARED = "Until then, this sample is not compared."
_NO_LACK = "Do not take this gap for a lack of synteny."
_RESTORE = "Run msyd once more without --realign, and pass its output as --restore-from, with --fix-to."
_HELP = {
    DROPPED_ROWS.name: f"msyd's --realign drops the rows here. {_RESTORE}",
    STALE_ROW.name: f"msyd wrote a stale row in place of this synteny, so no run has it. {_NO_LACK}",
}


@dataclass
class _Stretch:
    sequence: str
    start: int
    end: int
    bases: Counter[str] = field(default_factory=Counter)
    """By sample."""


@dataclass
class _Rows:
    """Those on one sequence of the reference, each in the order of their starts."""

    starts_and_lines: list[tuple[int, int]] = field(default_factory=list)
    cores: list[tuple[int, int]] = field(default_factory=list)
    stale_starts: list[int] = field(default_factory=list)


@rule("PFF810", "warning", when=lambda file: file.settings.syri)
def synteny_missing(callset: Callset) -> Iterator[Findings]:
    """SyRI found synteny with the reference, but no row has it.

    The gap then looks like a true lack of synteny. This is checked in `bed` and `psf`, if the sample sheet
    names SyRI's files. A stretch of the reference is reported once, with all samples that lack 100 bases or
    more of it. A file that has only CORESYN rows lacks nothing.

    Given the SyRI file of B:
        1⇥1⇥400⇥-⇥-⇥1⇥1⇥400⇥SYNAL1⇥SYN1⇥SYNAL⇥-

    Bad:
        #CHR⇥START⇥END⇥ANN⇥REP⇥RCHR⇥RSTART⇥REND⇥A⇥B
        1⇥1⇥200⇥MERASYN1⇥ref⇥.⇥.⇥.⇥.⇥1:1-200

    Good:
        #CHR⇥START⇥END⇥ANN⇥REP⇥RCHR⇥RSTART⇥REND⇥A⇥B
        1⇥1⇥200⇥MERASYN1⇥ref⇥.⇥.⇥.⇥.⇥1:1-200
        1⇥201⇥400⇥CORESYN1⇥ref⇥.⇥.⇥.⇥1:1-200⇥1:201-400
    """
    if not any(each.missing for each in callset.file.syri.values()):
        return
    rows, header = _rows_by_sequence(callset), callset.header
    stretches = _stretches(callset, rows)
    is_realigned = header.dialect == "psf" and any(each.is_realigned.any() for each in callset.ranges())
    causes = [_cause(each, rows[each.sequence], is_realigned) for each in stretches]
    lines = [_line_above(each, rows[each.sequence]) or header.line.number for each in stretches]

    def describe(nth: int) -> Finding:
        (line,), stretch = callset.lines([lines[nth]]), stretches[nth]
        locus = Locus(stretch.sequence, stretch.start, stretch.end)
        first, last = callset.file.convention.from_interval(Interval(stretch.start, stretch.end))
        names = listed(short(name) for name, _ in stretch.bases.most_common())
        message = f"within {short(stretch.sequence)}:{first}-{last}, the rows lack "
        message += f"{in_bases(stretch.bases.total())} that SyRI found syntenic in {names}"
        help = _HELP.get(causes[nth]) or sentences(
            _NO_LACK,
            "Check whether a filter or an edit removed rows, or whether the file holds only some sequences.",
            f"If it comes from --realign: {_RESTORE}" * (header.dialect == "psf"),
        )
        span = line.span(0, 0) if line.number == header.line.number else line.span()
        return Finding(span, message, help, identity=" ".join(map(str, locus)), reference_locus=locus)

    samples = (header.organism(*each.bases) if len(each.bases) == 1 else None for each in stretches)
    yield Findings(
        np.array(lines),
        describe,
        np.array([header.index_of(each) if each else -1 for each in samples]),
        bases=np.array([each.bases.total() for each in stretches]),
        causes={name: np.array(causes) == name for name in _HELP},
        is_about_line=False,
    )


def _rows_by_sequence(callset: Callset) -> defaultdict[str, _Rows]:
    rows, by_sequence = callset.rows, defaultdict[str, _Rows](_Rows)
    rows = rows.take(rows.reference_track >= 0)
    columns = rows.reference_start, rows.line_number, rows.reference_end, rows.reference_track, rows.is_core
    facts = zipped(*columns, are_stale(callset, rows.line_number))
    for start, line, end, track, is_core, is_stale in sorted(facts):
        own = by_sequence[callset.tracks[track].sequence]
        own.stale_starts += [start] * is_stale
        own.starts_and_lines += [(start, line)] * (not is_stale)
        own.cores += [(start, end)] * is_core
    return by_sequence


def _stretches(callset: Callset, rows: defaultdict[str, _Rows]) -> list[_Stretch]:
    """What several samples lack is one stretch if it overlaps. So is all of a sequence that has no row."""
    pieces = ((each, sample.name) for sample, own in callset.file.syri.items() for each in own.missing)
    stretches: list[_Stretch] = []
    for (sequence, start, end, bases), name in sorted(pieces):
        last = stretches[-1] if stretches else None
        if not last or last.sequence != sequence or (start >= last.end and sequence in rows):
            stretches.append(last := _Stretch(sequence, start, end))
        last.end = max(last.end, end)
        last.bases[name] += bases
    return stretches


def _line_above(stretch: _Stretch, rows: _Rows) -> int:
    at = bisect_left(rows.starts_and_lines, (stretch.start, 0))
    return rows.starts_and_lines[at - 1][1] if at else 0


def _cause(stretch: _Stretch, rows: _Rows, is_realigned: bool) -> str:
    at = bisect_right(rows.cores, (stretch.start, stretch.start))
    is_at_the_end = at == len(rows.cores)
    if is_at_the_end and rows.stale_starts and rows.stale_starts[0] <= stretch.start:
        return STALE_ROW.name
    is_dropped = at and (is_at_the_end or rows.cores[at][0] - rows.cores[at - 1][1] < _CLOSE_CORES)
    return DROPPED_ROWS.name if is_realigned and is_dropped else ""


@rule("PFF811", "warning", when=lambda file: file.settings.syri)
def syri_mismatch(callset: Callset) -> Iterator[Findings]:
    """A sample's SyRI file cannot be read, or is not the one that the callset was made from.

    msyd cuts each range on the reference out of one SYNAL line of that file. If a range lies in none, the
    file is from another run or sample. pfflint then cannot tell whether that sample lacks synteny.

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
    faulty = [(sample, each) for sample, each in callset.file.syri.items() if not each.fits]

    def describe(nth: int) -> Finding:
        sample, each = faulty[nth]
        if each.failure:
            message = f"cannot read the SyRI file of {short(sample.name)}: {each.failure}"
            help = f"The sheet's third column must name SyRI's whole syri.out. {_NOT_COMPARED}"
            return Finding(header.names[sample.column or 0].span, message, help, identity=sample.name)
        range = callset.row(each.first_stray[0]).range_at(each.first_stray[1])
        message = f"no SYNAL of {each.source} holds {range} of {short(sample.name)} with its target"
        message += f"; that is so of {each.strays} of its {counted(each.judged, 'range')} on the reference"
        help = sentences(
            "The columns may be mislabelled, so give the genomes to prove them." * may_be_mislabelled(header),
            f"Name in the sheet the SyRI file that msyd was given. {_NOT_COMPARED}",
        )
        return Finding(range.coordinates_span, message, help, identity=sample.name, range=range)

    lines = [each.first_stray[0] or header.line.number for _, each in faulty]
    yield Findings(np.array(lines), describe, np.array([header.index_of(sample) for sample, _ in faulty]))
