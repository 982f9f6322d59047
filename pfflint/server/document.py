"""An editor's text, checked."""

import re
from functools import cached_property
from hashlib import blake2b
from typing import NamedTuple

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


class FixedText(NamedTuple):
    text: str
    result: FileResult


class Document:
    """One version of a text, checked as the command would check it, with its genomes and its baseline."""

    def __init__(self, path: str, text: str, plugins: tuple[str, ...], indexes: GenomeIndexes) -> None:
        """Check the text. The genomes' `indexes` are kept from one check to the next."""
        self.text = text
        self.lines = re.split(r"\r\n?|\n", text)
        self.result = FileResult(path)
        self.baseline_path: str | None = None
        self._options = Options(plugins=plugins, limit=_SHOWN_PER_RULE)
        self._digest_by_finding_id: dict[int, bytes | None] = {}
        self._input_stamps = self._stamp_inputs()
        try:
            self._check(path, indexes)
        except PfflintError as error:
            self.result.problems.append(str(error))
        if self.result.problems and not self.result.file:
            self.result.notes.append("until the error is fixed, this file gets no findings and no fixes")
        unshown_count = self.result.counts.total() - self.result.shown
        if unshown_count:
            self.result.notes.append(
                f"this list leaves out {counted(unshown_count, 'finding')}; "
                "to see all, run pfflint with --max-per-rule 0"
            )
        self.diagnostics = list(self.result.diagnostics)

    def _check(self, path: str, indexes: GenomeIndexes) -> None:
        # A new linter each time, so that a change to the configuration shows at once.
        self._linter = Linter(self._options, indexes=indexes)
        if self._linter.planner.excludes(path):
            return
        self._target = self._linter.target(path, self.text.encode("utf-8", "surrogatepass"))
        (self.result,) = self._linter.check([self._target])
        self.result.problems += self._linter.finish()
        self.baseline_path = self._linter.planner.baseline_path_for(path)

    def is_outdated(self) -> bool:
        """Say whether a configuration, sheet, baseline or genome has changed since the check."""
        return self._input_stamps != self._stamp_inputs()

    def _stamp_inputs(self) -> object:
        """Return a value that changes whenever an input does. None if the configuration is broken."""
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
        is_same_line = findings and findings[0].fingerprint == fingerprint
        if not (baseline and is_same_line and self.result.is_whole):
            raise PfflintError(
                f"nothing was accepted, since line {line} or the configuration has changed. "
                "Choose the action again"
            )
        baseline.accept(self.result, findings, hidden=[], reason="")
        baseline.save()
        return baseline.path

    def text_of_line(self, number: int) -> str:
        return self.lines[number - 1] if 1 <= number <= len(self.lines) else ""

    def apply_fix(self, finding: Diagnostic) -> str:
        """Return the text after one fix, which must have been vetted."""
        return self._single_fixes.apply(finding).decode(errors="surrogatepass")

    def vet_fix(self, finding: Diagnostic) -> bytes | None:
        """Return a digest of the text after one fix. None if that changes nothing or brings a new error."""
        if id(finding) not in self._digest_by_finding_id:
            try:
                content = self._single_fixes.try_out(finding)
            except PfflintError:  # A genome is gone.
                content = None
            self._digest_by_finding_id[id(finding)] = None if content is None else blake2b(content).digest()
        return self._digest_by_finding_id[id(finding)]

    def apply_safe_fixes(self) -> FixedText:
        """Return the text after `--fix`, and what that would report."""
        return self._after_all_fixes if self.result.file else FixedText(self.text, self.result)

    @cached_property
    def _single_fixes(self) -> SingleFixes:
        return self._linter.single_fixes(self._target, self.result)

    @cached_property
    def _after_all_fixes(self) -> FixedText:
        text = self.text

        def keep_text(fixed: FixResult) -> None:
            nonlocal text
            fixed.text.seek(0)
            text = fixed.text.read().decode(errors="surrogatepass")

        (result,) = self._linter.preview([self._target], keep_text)
        return FixedText(text, result)
