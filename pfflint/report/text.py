"""Reports for people: `text` with the offending part of each line, and `concise` without."""

from typing import Any

import click

from pfflint.engine.diagnostics import Diagnostic, Excerpt
from pfflint.engine.outcome import Outcome
from pfflint.report.reporter import Reporter
from pfflint.report.summary import tally
from pfflint.syntax.file import File
from pfflint.wording import counted, listed, printable, short

_COLOURS = {"error": "red", "warning": "yellow"}
_ROW_NOUNS = {"fasta": "sequence", "stockholm": "sequence", "fardes": "arrangement"}


class ConciseReporter(Reporter):
    def add(self, outcome: Outcome) -> None:
        if not self.style.statistics:
            for diagnostic in outcome.diagnostics:
                self.out.write(self._format(diagnostic))
        if outcome.file and (outcome.counts or outcome.fixed or outcome.file.settings.genomes):
            self.out.write(f"{printable(self._about(outcome, outcome.file))}\n")

    def finish(self) -> None:
        summary = self.summary
        if self.style.statistics:
            for (name, severity), count in sorted(
                summary.counts.items(), key=lambda pair: (-pair[1], pair[0])
            ):
                self.out.write(f"{count:>9}  {severity:<7}  {self.rules[name].code}  {name}\n")
        elif unshown := summary.counts.total() - summary.shown:
            self.out.write(f"Not shown: {unshown} more. Pass --max-per-rule 0 to see all, or --statistics.\n")
        self.out.write(f"{self._styled(summary.sentence(), bold=True)}\n")

    def _format(self, each: Diagnostic) -> str:
        place = self._styled(f"{printable(each.path)}:{each.line}:{each.column}:", bold=True)
        label = self._styled(
            f"{each.severity} {each.code} {each.rule}:", fg=_COLOURS[each.severity], bold=True
        )
        return f"{place} {label} {each.message}\n"

    def _about(self, outcome: Outcome, file: File) -> str:
        facts = f"{self.summary.files[-1].layout}, {counted(file.rows, _ROW_NOUNS.get(file.kind, 'row'))}"
        found = tally(outcome.count("error"), outcome.count("warning"))
        fixed = f"; {outcome.fixed} fixed" if outcome.fixed else ""
        return f"{outcome.name} ({facts}): {found}{fixed}.{_about_genomes(file)}"

    def _styled(self, text: str, **style: Any) -> str:
        return click.style(text, **style) if self.style.colour else text


def _about_genomes(file: File) -> str:
    if not file.header or not file.settings.genomes:
        return ""
    groups: dict[str, list[str]] = {"Names and bounds only": [], "No genome": []}
    bounds_only, left_out = groups.values()
    for organism in file.header.organisms:
        if not (genome := file.genomes.get(organism)) or not genome.has_bases:
            (bounds_only if genome else left_out).append(short(organism.name))
    total = counted(file.alignments, "alignment")
    compared = f" Compared {file.compared_alignments} of {total} with the genomes."
    return compared + "".join(f" {title}: {listed(names)}." for title, names in groups.items() if names)


class TextReporter(ConciseReporter):
    def _format(self, each: Diagnostic) -> str:
        margin = " " * len(str(each.line))
        lines = self._window(each, each.excerpt, margin) if each.excerpt else []
        notes = {"help": each.help}
        if related := each.related:
            column = f", column {related.span.start + 1}" if related.span.end else ""
            notes["note"] = f"{related.message} is at line {related.span.line}{column}"
        if each.fix:
            notes["fix"] = f"{each.fix.title} ({'--fix' if each.fix.safe else '--fix --unsafe-fixes'})"
        lines += [
            f"{margin} = {self._styled(f'{name}:', fg='cyan')} {note}" for name, note in notes.items() if note
        ]
        return super()._format(each) + "".join(f"{line}\n" for line in lines) + "\n"

    def _window(self, each: Diagnostic, excerpt: Excerpt, margin: str) -> list[str]:
        before, marked, after = map(self._visible, excerpt)
        carets = self._styled("^" * max(1, _width(marked)), fg=_COLOURS[each.severity], bold=True)
        return [
            f"{margin} |",
            f"{each.line} | {before}{marked}{after}",
            f"{margin} | {' ' * _width(before)}{carets}",
        ]

    def _visible(self, text: str) -> str:
        """As it will reach the terminal, so that the carets can be placed."""
        codec = self.out.encoding or "utf-8"
        return printable(text.replace("\t", "⇥")).encode(codec, "backslashreplace").decode(codec)


def _width(text: str) -> int:
    if text.replace("⇥", "").replace("…", "").isascii():
        return len(text)
    from wcwidth import wcswidth

    return max(0, int(wcswidth(text)))
