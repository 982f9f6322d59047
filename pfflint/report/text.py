"""Reports for people: `text` with the offending part of each line, and `concise` without."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import accumulate
from textwrap import TextWrapper
from typing import Any

import click

from pfflint.engine.cause_summary import CauseSummary
from pfflint.engine.diagnostics import Diagnostic, Excerpt, in_file_order, replace_ellipses
from pfflint.engine.result import FileResult
from pfflint.report.comparisons import (
    describe_genome_comparison,
    describe_syri_comparison,
    list_absent_syri_files,
)
from pfflint.report.fixes import describe_fixes
from pfflint.report.next_command import find_untried_for_file, suggest_command
from pfflint.report.overview import CauseEntry, describe_contents, list_causes
from pfflint.report.reporter import Reporter
from pfflint.report.style import Safety
from pfflint.report.summary import Summary, describe_totals
from pfflint.source.disk_lists import SortedDiskList
from pfflint.syntax.file import File
from pfflint.wording import choose_symbols, counted, escape_for, in_bases, printable, sentences, spell_for

_COLOURS = {"error": "red", "warning": "yellow"}
_MOST_LINES_LISTED = 10
_HANGING_INDENT = 4


class ConciseReporter(Reporter):
    """Writes a line for each finding as it comes, and an overview of each file at the end."""

    def start(self) -> None:
        self._symbols = choose_symbols(self.out)
        self._overview_lines: list[str] = []
        self._untried_by_path: dict[str, set[Safety]] = {}
        self._shown_count = 0
        self._showable_count = 0
        """How many findings would be shown without a limit."""
        self._passed = Summary()
        """The files that a brief report sums up in one line."""
        self._absent_syri_files: set[str] = set()
        """Those that the passed files could not be compared with."""

    def add(self, result: FileResult) -> None:
        if self.style.is_brief and self._has_passed(result):
            self._passed.add(result)
            if result.file:
                self._absent_syri_files.update(list_absent_syri_files(result.file))
            return
        self._showable_count += result.counts.total()
        if self.style.is_brief and not self.style.strict:
            self._showable_count -= result.count("warning")
            errors = (finding for finding in result.diagnostics if finding.severity == "error")
            result = replace(result, diagnostics=SortedDiskList(in_file_order, errors))
        if not self.style.statistics:
            self._write_findings(result)
        if result.file:
            self._overview_lines += self._format_overview(result, result.file)
            self._untried_by_path[result.name] = find_untried_for_file(result, self.style.tried_fixes)

    def finish(self) -> None:
        if self.style.quiet and not self.style.statistics:
            return
        lines = []
        unshown_count = self._showable_count - self._shown_count
        if unshown_count > 0 and not self.style.statistics:
            unshown = counted(unshown_count, "more finding")
            lines += self._wrap(f"This report leaves out {unshown}. Pass --max-per-rule 0 to see all.")
        lines += self._overview_lines
        if self._passed.files:
            lines.append(printable(_describe_passed(self._passed, len(self._absent_syri_files))))
        have_all_passed = bool(self._passed.files) and len(self._passed.files) == len(self.summary.files)
        if self.summary.problems or not have_all_passed:
            lines += self._format_conclusion()
        self._write_lines(lines)

    def _has_passed(self, result: FileResult) -> bool:
        """Say whether a file lets a commit through. One that was fixed does not."""
        failing_count = result.counts.total() if self.style.strict else result.count("error")
        return result.is_whole and not failing_count and not result.fixed

    def _write_lines(self, lines: Iterable[str]) -> None:
        self.out.writelines(f"{line}\n" for line in lines)

    def _write_findings(self, result: FileResult) -> None:
        self._shown_count += result.shown
        for finding in result.diagnostics:
            self._write_lines(self._format_headline(finding))

    def _format_headline(self, finding: Diagnostic) -> list[str]:
        position = f"{printable(finding.path)}:{finding.line}:{finding.column}:"
        label = f"{finding.severity} {finding.code} {finding.rule}:"
        # Colour comes after wrapping, since its codes would count towards the width.
        text = "\n".join(self._wrap(f"{position} {label} {finding.message}", indent=_HANGING_INDENT))
        text = self._highlight(text, position, bold=True)
        text = self._highlight(text, label, fg=_COLOURS[finding.severity], bold=True)
        return text.split("\n")

    def _format_overview(self, result: FileResult, file: File) -> Iterator[str]:
        causes = list_causes(result, self.catalogue, self.style.tried_fixes)
        title = f"{result.name} ({describe_contents(file)}): {describe_totals(result, len(causes))}"
        title += ":" if causes else "."
        for line in self._wrap(printable(title), indent=_HANGING_INDENT):
            yield self._paint(line, bold=True)
        yield from self._format_causes_and_fixes(causes, result)
        for text in (
            describe_genome_comparison(file),
            describe_syri_comparison(file),
            describe_fixes(result.fixes),
        ):
            yield from self._wrap(printable(text), prefix="  ")

    def _format_causes_and_fixes(self, causes: list[CauseEntry], result: FileResult) -> Iterator[str]:
        """Yield a table with a count on the left, for each cause and then for each kind of fix."""
        fix_counts = {kind: f"{count} fixed" for kind, count in result.fixes.findings.most_common()}
        all_counts = [*(cause.counts for cause in causes), *fix_counts.values()]
        count_width = max(map(len, all_counts), default=0)
        for cause in causes:
            text = f"{cause.name}: {cause.summary}"
            yield from self._format_entry(cause.counts, count_width, _COLOURS[cause.severity], text)
            for detail in (cause.extent, cause.remedy):
                yield from self._wrap(printable(detail), prefix=_pad_count("", count_width))
        for kind, count in fix_counts.items():
            warning = "" if kind.safe else " (unsafe)"
            yield from self._format_entry(
                count, count_width, "green", f"{kind.cause}: {kind.title}{warning}."
            )

    def _format_entry(self, count: str, count_width: int, colour: str, text: str) -> list[str]:
        lines = self._wrap(printable(text), prefix=_pad_count(count, count_width))
        lines[0] = self._highlight(lines[0], count, fg=colour, bold=True)
        return lines

    def _format_conclusion(self) -> Iterator[str]:
        """Yield the totals of the run, what it could not check, and the command to type next."""
        if len(self.summary.files) != 1 or self.summary.problems:
            for line in self._wrap(self.summary.sentence):
                yield self._paint(line, bold=True)
        yield from self._wrap(self.summary.genome_advice)
        # A mistake in the command itself, such as a misspelt sample, would stop the next one too.
        if any(problem.path is None for problem in self.summary.problems):
            return
        if command := suggest_command(self._untried_by_path, self.style):
            yield command.purpose
            yield self._paint(printable(command.text), bold=True)

    def _wrap(self, text: str, *, prefix: str = "", indent: int | None = None) -> list[str]:
        """Break a text into lines, and an empty one into none. Later lines are indented past the prefix.

        A path or a flag is never cut, so that it can be copied.
        """
        text = spell_for(self.out, text)
        if not self.style.width:
            return [prefix + text] if text else []
        wrapper = TextWrapper(
            self.style.width,
            initial_indent=prefix,
            subsequent_indent=" " * (len(prefix) if indent is None else indent),
            break_long_words=False,
            break_on_hyphens=False,
        )
        return wrapper.wrap(text)

    def _paint(self, text: str, **look: Any) -> str:
        return click.style(text, **look) if self.style.colour else text

    def _highlight(self, text: str, part: str, **look: Any) -> str:
        """Paint the first occurrence of `part` in a text."""
        return text.replace(part, self._paint(part, **look), 1)


class TextReporter(ConciseReporter):
    """Adds to each finding an excerpt of its line, its help and its fix."""

    def _write_findings(self, result: FileResult) -> None:
        if self.style.width:
            self._write_without_repeats(result)
            return
        for finding in result.diagnostics:
            self._shown_count += 1
            self._write_in_full(finding)

    def _write_without_repeats(self, result: FileResult) -> None:
        """Write one finding for each cause, and all that have none. Those do not repeat an earlier help."""
        shown_causes: set[str] = set()
        seen_helps: set[str] = set()
        for finding in result.diagnostics:
            if not finding.cause:
                self._shown_count += 1
                self._write_in_full(finding._replace(help="") if finding.help in seen_helps else finding)
                seen_helps.add(finding.help)
            elif finding.cause not in shown_causes:
                summary = result.cause_summaries[finding.cause]
                if summary.may_stand_for_all(finding):
                    shown_causes.add(finding.cause)
                    self._shown_count += summary.counts.total()
                    self._write_in_full(finding, also=_describe_other_findings(summary, finding.line))
                    seen_helps.add(finding.help)

    def _write_in_full(self, finding: Diagnostic, also: str = "") -> None:
        margin = " " * len(str(finding.line))
        lines = self._format_headline(finding)
        if finding.excerpt:
            lines += self._format_excerpt(finding, finding.excerpt, margin)
        for title, remark in _list_remarks(finding, also).items():
            if text := "\n".join(self._wrap(remark, prefix=f"{margin} = {title}: ")):
                lines.append(self._highlight(text, f"{title}:", fg="cyan"))
        self.out.write("\n".join(lines) + "\n\n")

    def _format_excerpt(self, finding: Diagnostic, excerpt: Excerpt, margin: str) -> list[str]:
        """Show the offending part of a line, with carets below it."""
        excerpt = replace_ellipses(excerpt, self._symbols.ellipsis)
        if self.style.width:
            room = self.style.width - len(f"{margin} | ")
            before = self._show_end(excerpt.before, room // 3)
            room -= _measure_width(before)
            marked = self._show_start(excerpt.marked, room)
            is_cut = marked != self._make_visible(excerpt.marked)
            after = "" if is_cut else self._show_start(excerpt.after, room - _measure_width(marked))
        else:
            before, marked, after = map(self._make_visible, excerpt)
        indent = " " * _measure_width(before)
        carets = "^" * max(1, _measure_width(marked))
        return [
            f"{margin} |",
            f"{finding.line} | {before}{marked}{after}",
            f"{margin} | {indent}{self._paint(carets, fg=_COLOURS[finding.severity], bold=True)}",
        ]

    def _show_start(self, text: str, room: int) -> str:
        """Make a text visible, and cut its end off if it takes more room than this."""
        return "".join(self._take_fitting(text, room))

    def _show_end(self, text: str, room: int) -> str:
        """Make a text visible, and cut its start off if it takes more room than this."""
        return "".join(reversed(self._take_fitting(reversed(text), room)))

    def _take_fitting(self, characters: Iterable[str], room: int) -> list[str]:
        """Return the first characters that fit as they are shown, and an ellipsis for any others.

        One character may be shown as several, as an escape is. It is never cut in two.
        """
        shown = [self._make_visible(character) for character in characters]
        widths = [_measure_width(piece) for piece in shown]
        if sum(widths) <= room:
            return shown
        room -= len(self._symbols.ellipsis)
        if room < 0:
            return []
        fitting_count = sum(end <= room for end in accumulate(widths))
        return [*shown[:fitting_count], self._symbols.ellipsis]

    def _make_visible(self, text: str) -> str:
        """Return a text as it will reach the terminal, so that the carets can be placed."""
        return escape_for(self.out, printable(text.replace("\t", self._symbols.tab)))


def _pad_count(count: str, width: int) -> str:
    return f"  {count:>{width}}  "


def _list_remarks(finding: Diagnostic, also: str) -> dict[str, str]:
    """Return the remarks that stand below a finding, by their titles. Some may be empty."""
    remarks = {"cause": printable(finding.cause or ""), "help": finding.help}
    if related := finding.related:
        column = f", column {related.span.start + 1}" if related.span.end else ""
        remarks["note"] = f"{related.message} is at line {related.span.line}{column}"
    if finding.fix:
        flags = "--fix" if finding.fix.safe else "--fix --unsafe-fixes"
        remarks["fix"] = f"{finding.fix.title} ({flags})"
    remarks["also"] = also
    return remarks


def _describe_passed(passed: Summary, absent_syri_count: int) -> str:
    """Say in one line which files pass, and how much that means."""
    names = [file.path for file in passed.files]
    subject = f"{names[0]} passes" if len(names) == 1 else f"{len(names)} files pass"
    hint = "To see the warnings, run pfflint by hand." if passed.counts else ""
    missing_bases = sum(file.syri["missing"] for file in passed.files if file.syri)
    loss = ""
    if missing_bases:
        loss = f"Summed over the samples, {in_bases(missing_bases)} of SyRI's synteny are missing."
    unseen = ""
    if absent_syri_count:
        absent = counted(absent_syri_count, "SyRI file")
        unseen = f"Lost rows may go unseen, because pfflint cannot find {absent} that the sheet names."
    verdict = f"{subject}, with {describe_totals(passed)}."
    return sentences(verdict, loss, unseen, hint, passed.genome_caveat)


def _describe_other_findings(summary: CauseSummary, shown_line: int) -> str:
    """Say how many more findings a cause has than the one that is shown, and in which lines."""
    other_count = summary.counts.total() - 1
    if not other_count:
        return ""
    other_lines = summary.lines[summary.lines != shown_line]
    places = [str(line) for line in other_lines[:_MOST_LINES_LISTED].tolist()]
    if len(other_lines) > _MOST_LINES_LISTED:
        places.append("others")
    # Some of the other findings may be in the line that is shown.
    if not places:
        where = " in this line"
    elif len(places) == 1:
        where = f", and also affects line {places[0]}"
    else:
        where = f", and also affects lines {', '.join(places[:-1])} and {places[-1]}"
    findings = counted(other_count, "more finding")
    return f"This cause has {findings}{where}. Pass --max-per-rule 0 to see each."


def _measure_width(text: str) -> int:
    """Count the cells that a text takes in a terminal."""
    if text.replace("⇥", "").replace("…", "").isascii():
        return len(text)
    from wcwidth import wcswidth

    return max(0, int(wcswidth(text)))
