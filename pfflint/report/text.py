"""Reports for people: `text` with the offending part of each line, and `concise` without."""

from collections.abc import Iterator
from typing import Any

import click

from pfflint.engine.diagnostics import Diagnostic, Excerpt
from pfflint.engine.outcome import Outcome
from pfflint.report.overview import about_genomes, about_syri, entries, row_count
from pfflint.report.reporter import Reporter
from pfflint.report.summary import verdict
from pfflint.syntax.file import File
from pfflint.wording import counted, in_bases, listed, printable, sentences

_COLOURS = {"error": "red", "warning": "yellow"}


class ConciseReporter(Reporter):
    def start(self) -> None:
        self._overview: list[str] = []
        self._shown = 0

    def add(self, outcome: Outcome) -> None:
        if not self.style.statistics:
            self.out.writelines(map(self._format, outcome.diagnostics))
        self._shown += outcome.shown
        if outcome.file:
            self._overview += self._about(outcome, outcome.file)

    def finish(self) -> None:
        summary = self.summary
        if self.style.quiet and not self.style.statistics:
            return
        if not self.style.statistics and (unshown := summary.counts.total() - self._shown):
            self.out.write(f"Not shown: {unshown} more. Pass --max-per-rule 0 to see all.\n")
        self.out.writelines(f"{line}\n" for line in self._overview)
        if len(summary.files) != 1 or summary.problems:
            self.out.write(f"{self._styled(summary.sentence(), bold=True)}\n")
        if caveat := summary.caveat():
            self.out.write(f"{caveat}\n")

    def _format(self, each: Diagnostic) -> str:
        place = self._styled(f"{printable(each.path)}:{each.line}:{each.column}:", bold=True)
        label = f"{each.severity} {each.code} {each.rule}:"
        return f"{place} {self._styled(label, fg=_COLOURS[each.severity], bold=True)} {each.message}\n"

    def _about(self, outcome: Outcome, file: File) -> Iterator[str]:
        title = f"{outcome.name} ({self.summary.files[-1].layout}, {row_count(file)}): {verdict(outcome)}"
        problems, genomes = entries(outcome, self.catalogue, self.style.tried), printable(about_genomes(file))
        syri = [f"  {printable(each)}" for each in [about_syri(file)] if each]
        if not problems and not outcome.fixes:
            yield from (sentences(self._styled(f"{printable(title)}.", bold=True), genomes), *syri)
            return
        ending = f". It has {counted(len(problems), 'problem')}:" if problems else "."
        yield self._styled(printable(title + ending), bold=True)
        fixes = [(f"{n} fixed", f"{name}: {title}.") for (name, title), n in outcome.fixes.most_common()]
        width = max(map(len, [*(each.findings for each in problems), *(count for count, _ in fixes)]))
        for each in problems:
            count = self._styled(each.findings.rjust(width), fg=_COLOURS[each.severity], bold=True)
            yield f"  {count}  {printable(f'{each.name}: {each.summary}')}"
            yield f"  {'':{width}}  {printable('; '.join(filter(None, [each.extent, each.remedy])))}"
        for count, what in fixes:
            yield f"  {self._styled(count.rjust(width), fg='green', bold=True)}  {printable(what)}"
        if genomes:
            yield f"  {genomes}"
        yield from syri
        if effects := listed(f"{verb} {in_bases(bases)}" for verb, bases in sorted(outcome.effects.items())):
            yield f"  The fixes {printable(effects)}."

    def _styled(self, text: str, **style: Any) -> str:
        return click.style(text, **style) if self.style.colour else text


class TextReporter(ConciseReporter):
    def _format(self, each: Diagnostic) -> str:
        margin = " " * len(str(each.line))
        lines = self._window(each, each.excerpt, margin) if each.excerpt else []
        notes = {"cause": printable(each.cause or ""), "help": each.help}
        if related := each.related:
            column = f", column {related.span.start + 1}" if related.span.end else ""
            notes["note"] = f"{related.message} is at line {related.span.line}{column}"
        if each.fix:
            notes["fix"] = f"{each.fix.title} ({'--fix' if each.fix.safe else '--fix --unsafe-fixes'})"
        labelled = (f"{self._styled(f'{name}:', fg='cyan')} {note}" for name, note in notes.items() if note)
        lines += [f"{margin} = {note}" for note in labelled]
        return super()._format(each) + "".join(f"{line}\n" for line in lines) + "\n"

    def _window(self, each: Diagnostic, excerpt: Excerpt, margin: str) -> list[str]:
        before, marked, after = map(self._visible, excerpt)
        carets = self._styled("^" * max(1, _width(marked)), fg=_COLOURS[each.severity], bold=True)
        indent = " " * _width(before)
        return [f"{margin} |", f"{each.line} | {before}{marked}{after}", f"{margin} | {indent}{carets}"]

    def _visible(self, text: str) -> str:
        """As it will reach the terminal, so that the carets can be placed."""
        codec = self.out.encoding or "utf-8"
        return printable(text.replace("\t", "⇥")).encode(codec, "backslashreplace").decode(codec)


def _width(text: str) -> int:
    if text.replace("⇥", "").replace("…", "").isascii():
        return len(text)
    from wcwidth import wcswidth

    return max(0, int(wcswidth(text)))
