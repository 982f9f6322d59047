"""An editor's text, checked. The genomes' indexes are kept from one check to the next."""

import io
import re
from hashlib import blake2b

from pfflint.config.genomes import GenomeIndexes, with_indexes
from pfflint.config.planner import Options, Planner
from pfflint.config.sheet import GenomePaths
from pfflint.engine.checker import check_stream
from pfflint.engine.diagnostics import Diagnostic
from pfflint.engine.plan import Plan
from pfflint.engine.pool import Pool
from pfflint.engine.result import FileResult, PendingFix
from pfflint.errors import PfflintError
from pfflint.fix.fixer import Fixer
from pfflint.fix.guard import guarding, harm_of
from pfflint.fix.passes import CalledOffError, Pass
from pfflint.genomes.genome import Genome
from pfflint.source.paths import stamps
from pfflint.wording import counted

_SHOWN_PER_RULE = 200


class KeptGenomes:
    def __init__(self) -> None:
        self._kept: dict[tuple[str, ...], tuple[object, GenomeIndexes]] = {}

    def equip(self, plan: Plan, paths: GenomePaths) -> Plan:
        """The plan, with these genomes as they are now. Raises PfflintError if one is missing."""
        genomes: dict[str, Genome] = {}
        for name, files in paths.items():
            genomes |= self._indexes(files).equip(plan, {name: files}).settings.genomes
        return plan._replace(settings=plan.settings._replace(genomes=genomes))

    def close(self) -> None:
        for _, indexes in list(self._kept.values()):
            indexes.close()

    def _indexes(self, files: tuple[str, ...]) -> GenomeIndexes:
        now = stamps(with_indexes(files))
        if files in self._kept and self._kept[files][0] != now:
            self._kept.pop(files)[1].close()
        return self._kept.setdefault(files, (now, GenomeIndexes(Pool(1))))[1]


class Document:
    """It is checked as the command line would check it, with the configured genomes and baseline."""

    def __init__(self, path: str, text: str, plugins: tuple[str, ...], genomes: KeptGenomes) -> None:
        self.text = text
        self.lines = re.split(r"\r\n?|\n", text)
        self._content = text.encode("utf-8", "surrogatepass")
        self._flags = Options(plugins=plugins, limit=_SHOWN_PER_RULE)
        self._verdicts: dict[int, bytes | None] = {}
        self._fixed_file: tuple[str, FileResult] | None = None
        self._errors: FileResult | None = None
        self.result = FileResult(path)
        self.baseline_path: str | None = None
        self._inputs = self._current_inputs()
        try:
            # A new planner each time, so that a change to the configuration shows at once.
            planner = Planner(self._flags)
            if not planner.excludes(path):
                self._plan = genomes.equip(planner.plan_for(path), planner.genomes_for(path))
                self.result = check_stream(io.BytesIO(self._content), self._plan)
                self.baseline_path = planner.baseline_for(path)
        except PfflintError as error:
            self.result.problems.append(str(error))
        if self.result.problems and not self.result.file:
            self.result.notes.append("until the error is fixed, this file gets no findings and no fixes")
        if unshown := self.result.counts.total() - self.result.shown:
            self.result.notes.append(f"this list leaves out {counted(unshown, 'finding')}")
        self.diagnostics = list(self.result.diagnostics)

    def is_outdated(self) -> bool:
        """Whether a configuration, sheet, baseline or genome has changed since the check."""
        return self._inputs != self._current_inputs()

    def _current_inputs(self) -> object:
        try:
            planner = Planner(self._flags)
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
        baseline = Planner(self._flags).baseline_of(self.result.name)
        if not (baseline and findings and findings[0].fingerprint == fingerprint and self.result.is_whole):
            raise PfflintError(f"nothing was accepted, since line {line} or the configuration has changed")
        baseline.accept(self.result, findings, hidden=[], reason="")
        baseline.save()
        return baseline.path

    def line(self, number: int) -> str:
        return self.lines[number - 1] if 1 <= number <= len(self.lines) else ""

    def mark_length(self, number: int) -> int:
        """1 if the editor counts a byte-order mark at the start of this line, which pfflint does not."""
        return int(number == 1 and self.text.startswith("\ufeff"))

    def fixed_text(self, diagnostic: Diagnostic) -> str:
        """The text after one fix, which must have been vetted."""
        return self._fixed(diagnostic)[0].getvalue().decode(errors="surrogatepass")

    def vetted(self, diagnostic: Diagnostic) -> bytes | None:
        """A digest of the text after its fix. None if that changes nothing or brings a new error."""
        if id(diagnostic) not in self._verdicts:
            try:
                self._verdicts[id(diagnostic)] = self._vet(diagnostic)
            except (CalledOffError, PfflintError, UnicodeError):
                self._verdicts[id(diagnostic)] = None
        return self._verdicts[id(diagnostic)]

    def fixed(self) -> tuple[str, FileResult]:
        """The text after `--fix`, and what that would report."""
        if not self.result.file:
            return self.text, self.result
        if not self._fixed_file:
            with Fixer(unsafe=False, pool=Pool(1)).fixed(io.BytesIO(self._content), self._plan) as fixed:
                fixed.result.seek(0)
                self._fixed_file = fixed.result.read().decode(errors="surrogatepass"), fixed.after
        return self._fixed_file

    def _vet(self, diagnostic: Diagnostic) -> bytes | None:
        plan = guarding(self._plan)._replace(limit=1)
        before = self._errors = self._errors or check_stream(io.BytesIO(self._content), plan)
        if not before.file or not before.file.is_complete:
            return None
        fixed, step = self._fixed(diagnostic)
        if fixed.getvalue() == self._content:
            return None
        fixed.seek(0)
        after = check_stream(fixed, plan)
        if not after.is_whole or harm_of(io.BytesIO(self._content), before, fixed, after, step, plan):
            return None
        return blake2b(fixed.getvalue()).digest()

    def _fixed(self, diagnostic: Diagnostic) -> tuple[io.BytesIO, Pass]:
        assert self.result.file
        assert diagnostic.fix
        step = Pass(self.result.file, [PendingFix(diagnostic.rule, diagnostic.cause, diagnostic.fix)])
        step.write(io.BytesIO(self._content), fixed := io.BytesIO())
        return fixed, step
