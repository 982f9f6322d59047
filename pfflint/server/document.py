"""An editor's text, checked."""

import re
from functools import cached_property
from hashlib import blake2b

from pfflint.config.genomes import GenomeIndexes
from pfflint.config.planner import Options, Planner
from pfflint.engine.diagnostics import Diagnostic
from pfflint.engine.result import FileResult
from pfflint.errors import PfflintError
from pfflint.fix.history import FixResult
from pfflint.fix.single import SingleFixes
from pfflint.linter import Linter
from pfflint.source.paths import stamps
from pfflint.wording import counted

_SHOWN_PER_RULE = 200


class Document:
    """It is checked as the command line would check it, with the configured genomes and baseline."""

    def __init__(self, path: str, text: str, plugins: tuple[str, ...], indexes: GenomeIndexes) -> None:
        """The genomes' `indexes` are kept from one check to the next."""
        self.text = text
        self.lines = re.split(r"\r\n?|\n", text)
        self.result = FileResult(path)
        self.baseline_path: str | None = None
        self._options = Options(plugins=plugins, limit=_SHOWN_PER_RULE)
        self._verdicts: dict[int, bytes | None] = {}
        self._inputs = self._current_inputs()
        try:
            # A new linter each time, so that a change to the configuration shows at once.
            self._linter = Linter(self._options, indexes=indexes)
            if not self._linter.planner.excludes(path):
                self._target = self._linter.target(path, text.encode("utf-8", "surrogatepass"))
                (self.result,) = self._linter.check([self._target])
                self.result.problems += self._linter.finish()
                self.baseline_path = self._linter.planner.baseline_path_for(path)
        except PfflintError as error:
            self.result.problems.append(str(error))
        if self.result.problems and not self.result.file:
            self.result.notes.append("until the error is fixed, this file gets no findings and no fixes")
        if unshown := self.result.counts.total() - self.result.shown:
            self.result.notes.append(f"this list leaves out {counted(unshown, 'finding')}")
        self.diagnostics = list(self.result.diagnostics)

    def is_outdated(self) -> bool:
        """Say whether a configuration, sheet, baseline or genome has changed since the check."""
        return self._inputs != self._current_inputs()

    def _current_inputs(self) -> object:
        try:
            planner = Planner(self._options)
            planner.config_for(self.result.name)
        except PfflintError:
            return None
        return stamps(planner.inputs)

    def accept(self, line: int, rule: str, fingerprint: str) -> str:
        """Add a rule's findings in one line to the baseline, and return its path. Raises PfflintError.

        The fingerprint of the first shows that the line is still the one for which this was offered.
        """
        findings = [finding for finding in self.diagnostics if (finding.line, finding.rule) == (line, rule)]
        # It is read again, so that nothing is lost that another program has added meanwhile.
        baseline = Planner(self._options).baseline_for(self.result.name)
        if not (baseline and findings and findings[0].fingerprint == fingerprint and self.result.is_whole):
            raise PfflintError(f"nothing was accepted, since line {line} or the configuration has changed")
        baseline.accept(self.result, findings, hidden=[], reason="")
        baseline.save()
        return baseline.path

    def line(self, number: int) -> str:
        return self.lines[number - 1] if 1 <= number <= len(self.lines) else ""

    def mark_length(self, number: int) -> int:
        """Return 1 if the editor counts a byte-order mark at the start of this line, as pfflint does not."""
        return int(number == 1 and self.text.startswith("\ufeff"))

    def fixed_text(self, diagnostic: Diagnostic) -> str:
        """Return the text after one fix, which must have been vetted."""
        return self._single_fixes.apply(diagnostic).decode(errors="surrogatepass")

    def vetted(self, diagnostic: Diagnostic) -> bytes | None:
        """Return a digest of the text after one fix. None if that changes nothing or brings a new error."""
        if id(diagnostic) not in self._verdicts:
            try:
                content = self._single_fixes.try_out(diagnostic)
            except PfflintError:  # A genome is gone.
                content = None
            self._verdicts[id(diagnostic)] = None if content is None else blake2b(content).digest()
        return self._verdicts[id(diagnostic)]

    def fixed(self) -> tuple[str, FileResult]:
        """Return the text after `--fix`, and what that would report."""
        return self._after_all_fixes if self.result.file else (self.text, self.result)

    @cached_property
    def _single_fixes(self) -> SingleFixes:
        return self._linter.single_fixes(self._target, self.result)

    @cached_property
    def _after_all_fixes(self) -> tuple[str, FileResult]:
        text = self.text

        def keep_text(fixed: FixResult) -> None:
            nonlocal text
            fixed.result.seek(0)
            text = fixed.result.read().decode(errors="surrogatepass")

        (result,) = self._linter.preview([self._target], keep_text)
        return text, result
