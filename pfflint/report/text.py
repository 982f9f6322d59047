"""Reports for people: `text` with the offending part of each line, and `concise` without."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from textwrap import TextWrapper
from typing import Any

import click

from pfflint.engine.cause_summary import CauseSummary
from pfflint.engine.diagnostics import Diagnostic, Excerpt, in_file_order
from pfflint.engine.result import FileResult
from pfflint.report.fixes import about_fixes
from pfflint.report.overview import about_genomes, about_syri, entries, next_command, row_count, untried_fixes
from pfflint.report.reporter import Reporter
from pfflint.report.summary import Summary, verdict
from pfflint.source.disk_lists import SortedDiskList
from pfflint.syntax.file import File
from pfflint.wording import printable, sentences

_COLOURS = {"error": "red", "warning": "yellow"}
_LINES_LISTED = 10
_WRAPPER = partial(TextWrapper, break_long_words=False, break_on_hyphens=False)


class ConciseReporter(Reporter):
    def start(self) -> None:
        self._overview: list[str] = []
        self._fixes: dict[str, set[bool]] = {}
        self._shown = 0
        self._due = 0
        """How many findings would be shown without a limit."""
        self._passed = Summary()

    def add(self, result: FileResult) -> None:
        if self.style.is_brief and self._passes(result):
            self._passed.add(result)
            return
        self._due += result.counts.total()
        if self.style.is_brief and not self.style.strict:
            self._due -= result.count("warning")
            errors = (finding for finding in result.diagnostics if finding.severity == "error")
            result = replace(result, diagnostics=SortedDiskList(in_file_order, errors))
        if not self.style.statistics:
            self.out.writelines(self._findings(result))
        if result.file:
            self._overview += self._about(result, result.file)
            self._fixes[result.name] = untried_fixes(result, self.style.tried)

    def finish(self) -> None:
        summary, lines = self.summary, self._overview
        if self.style.quiet and not self.style.statistics:
            return
        if not self.style.statistics and (unshown := self._due - self._shown) > 0:
            lines = [f"Not shown: {unshown} more. Pass --max-per-rule 0 to see all.", *lines]
        if self._passed.files:
            lines.append(printable(_about_passed(self._passed)))
        if len(self._passed.files) == len(summary.files) > 0 and not summary.problems:
            self.out.writelines(f"{line}\n" for line in lines)
            return
        if len(summary.files) != 1 or summary.problems:
            lines += self._wrapped("", summary.sentence(), bold=True)
        lines += self._wrapped("", summary.caveat())
        if command := next_command(self._fixes, self.style):
            lines += command.purpose, self._styled(printable(command.text), bold=True)
        self.out.writelines(f"{line}\n" for line in lines)

    def _passes(self, result: FileResult) -> bool:
        """A file that was fixed stops the commit too."""
        failing = result.counts.total() if self.style.strict else result.count("error")
        return result.is_whole and not failing and not result.fixed

    def _findings(self, result: FileResult) -> Iterator[str]:
        self._shown += result.shown
        return (f"{line}\n" for each in result.diagnostics for line in self._headline(each))

    def _headline(self, each: Diagnostic) -> list[str]:
        place = f"{printable(each.path)}:{each.line}:{each.column}:"
        label = f"{each.severity} {each.code} {each.rule}:"
        text = "\n".join(self._wrapped("", f"{place} {label} {each.message}", indent=4))
        text = text.replace(place, self._styled(place, bold=True), 1)
        return text.replace(label, self._styled(label, fg=_COLOURS[each.severity], bold=True), 1).split("\n")

    def _about(self, result: FileResult, file: File) -> Iterator[str]:
        causes = entries(result, self.catalogue, self.style.tried)
        facts = f"{self.summary.files[-1].layout}, {row_count(file)}"
        title = f"{result.name} ({facts}): {verdict(result, len(causes))}{':' if causes else '.'}"
        yield from self._wrapped("", printable(title), indent=4, bold=True)
        fixes = [
            (f"{count} fixed", f"{kind.cause}: {kind.title}{'' if kind.safe else ' (unsafe)'}.")
            for kind, count in result.fixes.findings.most_common()
        ]
        counts = [*(each.findings for each in causes), *(count for count, _ in fixes)]
        width = max(map(len, counts), default=0)

        def entry(count: str, colour: str, text: str) -> list[str]:
            first, *others = self._wrapped(f"  {count:>{width}}  ", printable(text))
            return [first.replace(count, self._styled(count, fg=colour, bold=True), 1), *others]

        for each in causes:
            yield from entry(each.findings, _COLOURS[each.severity], f"{each.name}: {each.summary}")
            details = "; ".join(filter(None, [each.extent, each.remedy]))
            yield from self._wrapped(" " * (width + 4), printable(details))
        for count, what in fixes:
            yield from entry(count, "green", what)
        for text in about_genomes(file), about_syri(file), about_fixes(result.fixes):
            yield from self._wrapped("  ", printable(text))

    def _wrapped(self, start: str, text: str, indent: int | None = None, **style: Any) -> list[str]:
        """A path or a flag is never cut, so that it can be copied. Empty for no text."""
        lines = [start + text] * bool(text)
        if self.style.width:
            hanging = " " * (len(start) if indent is None else indent)
            lines = _WRAPPER(self.style.width, start, hanging).wrap(text)
        return [self._styled(line, **style) if style else line for line in lines]

    def _styled(self, text: str, **style: Any) -> str:
        return click.style(text, **style) if self.style.colour else text


class TextReporter(ConciseReporter):
    def _findings(self, result: FileResult) -> Iterator[str]:
        """Unless all are asked for, a cause is shown once, and no help twice."""
        causes, helps = set[str](), set[str]()
        for each in result.diagnostics:
            if not self.style.width or not each.cause:
                self._shown += 1
                yield self._in_full(each._replace(help="") if each.help in helps else each, "")
            elif each.cause not in causes and result.cause_summaries[each.cause].may_stand_for_all(each):
                causes.add(each.cause)
                self._shown += result.cause_summaries[each.cause].counts.total()
                yield self._in_full(each, _the_others(result.cause_summaries[each.cause], each.line))
            helps |= {each.help} if self.style.width else set()

    def _in_full(self, each: Diagnostic, others: str) -> str:
        margin = " " * len(str(each.line))
        lines = self._headline(each) + (self._window(each, each.excerpt, margin) if each.excerpt else [])
        notes = {"cause": printable(each.cause or ""), "help": each.help}
        if related := each.related:
            column = f":{related.span.start + 1}" if related.span.end else ""
            notes["note"] = f"{related.message} is at line {related.span.line}{column}"
        if each.fix:
            notes["fix"] = f"{each.fix.title} ({'--fix' if each.fix.safe else '--fix --unsafe-fixes'})"
        for name, note in {**notes, "also": others}.items():
            text = "\n".join(self._wrapped(f"{margin} = {name}: ", note))
            lines += filter(None, [text.replace(f"{name}:", self._styled(f"{name}:", fg="cyan"), 1)])
        return "".join(f"{line}\n" for line in lines) + "\n"

    def _window(self, each: Diagnostic, excerpt: Excerpt, margin: str) -> list[str]:
        before, marked, after = map(self._visible, excerpt)
        if self.style.width:
            room = self.style.width - len(margin) - 3
            before = before if len(before) <= room // 3 else self._visible("…") + before[6 - room // 3 :]
            marked = self._cut(marked, room - len(before))
            after = self._cut(after, room - len(before + marked))
        carets = self._styled("^" * max(1, _width(marked)), fg=_COLOURS[each.severity], bold=True)
        indent = " " * _width(before)
        return [f"{margin} |", f"{each.line} | {before}{marked}{after}", f"{margin} | {indent}{carets}"]

    def _cut(self, text: str, room: int) -> str:
        ending = self._visible("…")
        if len(text) <= room:
            return text
        return text[: room - len(ending)] + ending if room >= len(ending) else ""

    def _visible(self, text: str) -> str:
        """As it will reach the terminal, so that the carets can be placed."""
        codec = self.out.encoding or "utf-8"
        return printable(text.replace("\t", "⇥")).encode(codec, "backslashreplace").decode(codec)


def _about_passed(passed: Summary) -> str:
    """Say in one line which files pass, and how much that means."""
    names = [file.path for file in passed.files]
    subject = f"{names[0]} passes" if len(names) == 1 else f"{len(names)} files pass"
    hint = "Run pfflint to see the warnings." if passed.counts else ""
    return sentences(f"{subject}, with {verdict(passed)}.", hint, passed.about_genomes())


def _the_others(cause_summary: CauseSummary, first: int) -> str:
    if not (count := cause_summary.counts.total() - 1):
        return ""
    lines = cause_summary.lines[cause_summary.lines != first]
    numbers = ", ".join(map(str, lines[:_LINES_LISTED].tolist()))
    numbers += " and others" * (len(lines) > _LINES_LISTED)
    where = f", in line{'s' * (len(lines) > 1)} {numbers}" if len(lines) else ""
    return f"{count} more{where}; --max-per-rule 0 shows each"


def _width(text: str) -> int:
    if text.replace("⇥", "").replace("…", "").isascii():
        return len(text)
    from wcwidth import wcswidth

    return max(0, int(wcswidth(text)))
