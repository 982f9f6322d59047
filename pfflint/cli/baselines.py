"""What a run does with its baselines: point out unused entries, prune them, or accept findings."""

import os
import sys
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from pfflint.cli.discovery import Discovery
from pfflint.config.baseline.book import Baseline
from pfflint.config.baseline.stored import BaselineEntry
from pfflint.config.planner import Planner
from pfflint.engine.diagnostics import Diagnostic
from pfflint.engine.result import FileResult
from pfflint.errors import PfflintError
from pfflint.wording import counted, listed, printable, sentences, spell_for

_NAME_A_BASELINE = 'Pass --baseline FILE, or add baseline = "FILE" to pfflint.toml.'


class BaselineRequest(NamedTuple):
    """What the flags ask of the baseline. At most one of the first three is given."""

    write_to: str | None = None
    accepted_lines: tuple[int, ...] = ()
    prunes: bool = False
    reason: str = ""

    @property
    def adds_entries(self) -> bool:
        return bool(self.write_to or self.accepted_lines)


class BaselineKeeper:
    """Keeps the baselines of a run up to date, or says where they are not.

    `add` takes the result of each file, and `finish` is called once. Both may raise PfflintError.
    """

    def __init__(
        self, request: BaselineRequest, planner: Planner, discovery: Discovery, note: Callable[[str], None]
    ) -> None:
        self._request = request
        self._planner = planner
        self._note = note
        self._plans = {target.plan.name: target.plan for target in discovery.targets}
        self._searched_folders = [path for path in discovery.named if os.path.isdir(path)]
        self._incomplete_files: list[str] = []
        self._recorded_count = 0
        self._accepted: list[Diagnostic] = []
        self._pruned = Counter[Baseline]()
        """How many entries were dropped from each baseline that has changed."""
        self._baseline_to_write = Baseline(request.write_to, may_be_new=True) if request.write_to else None
        self._baselines = {
            name: self._baseline_to_write or planner.baseline_for(name) for name in self._plans
        }
        needs_baseline = request.accepted_lines or request.prunes
        if needs_baseline and self._plans and not any(self._baselines.values()):
            hidden = planner.describe_hidden_baseline(next(iter(self._plans)), needs_entries=False)
            hint = f"{hidden}." if hidden else ""
            raise PfflintError(sentences("no baseline is in use.", hint, _NAME_A_BASELINE))

    def add(self, result: FileResult) -> None:
        # A fixed copy has no entries of its own.
        baseline = None if result.source else self._baselines.get(result.name)
        if not result.is_whole:
            self._incomplete_files.append(result.name)
        elif not baseline:
            self._note_hidden_baseline(result)
        elif self._baseline_to_write:
            self._baseline_to_write.record_all(result, self._plans[result.name], self._request.reason)
            self._recorded_count += result.counts.total()
        elif self._request.accepted_lines:
            self._accept(baseline, result)
        elif not self._planner.selects_causes:
            self._review(baseline, result)

    def finish(self, *, has_failed: bool) -> None:
        if self._request.adds_entries or self._request.prunes:
            self._refuse_unless_whole(has_failed)
        in_use = [baseline for baseline in dict.fromkeys(self._baselines.values()) if baseline]
        if self._baseline_to_write:
            self._baseline_to_write.drop(self._baseline_to_write.find_abandoned(self._searched_folders))
            self._baseline_to_write.save()
            _tell(f"Recorded {counted(self._recorded_count, 'finding')} in the baseline.")
        elif self._request.accepted_lines:
            self._save_accepted(in_use)
        elif not has_failed and not self._incomplete_files and not self._planner.selects_causes:
            for baseline in in_use:
                self._review_abandoned(baseline)
                if self._request.prunes:
                    self._save_pruned(baseline)

    def _note_hidden_baseline(self, result: FileResult) -> None:
        hint = self._planner.describe_hidden_baseline(result.name) if result.counts else ""
        if hint:
            self._note(f"{result.name}: {hint}")

    def _refuse_unless_whole(self, has_failed: bool) -> None:
        if has_failed:
            raise PfflintError("the baseline was not written, because of the errors above")
        if self._incomplete_files:
            why = f"{self._incomplete_files[0]} could not be checked to its end"
            raise PfflintError(f"the baseline was not written, because {why}")

    def _accept(self, baseline: Baseline, result: FileResult) -> None:
        lines = self._request.accepted_lines
        new = [finding for finding in result.diagnostics if finding.line in lines]
        hidden = [finding for finding in result.hidden if finding.line in lines]
        self._accepted = [*new, *hidden]
        for line in lines:
            if all(finding.line != line for finding in self._accepted):
                raise PfflintError(_describe_empty_line(result, line))
        baseline.accept(result, new, hidden, self._request.reason)

    def _save_accepted(self, in_use: list[Baseline]) -> None:
        for baseline in in_use:
            baseline.save()
            _tell(f"Accepted {counted(len(self._accepted), 'finding')} in {baseline.path}:")
        for finding in self._accepted:
            _tell(f"  line {finding.line}: {finding.rule}: {finding.message}")

    def _review(self, baseline: Baseline, result: FileResult) -> None:
        usage = baseline.usage_of(result, self._plans[result.name])
        if self._request.prunes and (usage.unused or baseline.has_moved(result)):
            baseline.prune(result, usage)
            self._pruned[baseline] += len(usage.unused)
        elif usage.unused:
            self._note(f"{result.name}: {_describe_unused(baseline, usage.unused, 'no longer there')}")

    def _review_abandoned(self, baseline: Baseline) -> None:
        abandoned = baseline.find_abandoned(self._searched_folders)
        entries = [entry for record in abandoned.values() for entry in record.entries]
        if entries and self._request.prunes:
            baseline.drop(abandoned)
            self._pruned[baseline] += len(entries)
        elif entries:
            self._note(_describe_unused(baseline, entries, f"in a file that is gone: {listed(abandoned)}"))

    def _save_pruned(self, baseline: Baseline) -> None:
        if baseline in self._pruned:
            baseline.save()
        _tell(f"Dropped {_count_unused(self._pruned[baseline])} from {baseline.path}.")


def _describe_unused(baseline: Baseline, entries: list[BaselineEntry], where: str) -> str:
    rules = listed(sorted({entry.rule for entry in entries}))
    findings = "a finding that is" if len(entries) == 1 else "findings that are"
    return (
        f"{baseline.path} has {_count_unused(len(entries))} ({rules}), for {findings} {where}. "
        "An unused entry would hide the same fault if it came back, "
        "so run the same check with --prune-baseline"
    )


def _count_unused(count: int) -> str:
    return f"{count} unused {'entry' if count == 1 else 'entries'}"


def _describe_empty_line(result: FileResult, line: int) -> str:
    other_lines = (finding.line for finding in result.diagnostics)
    nearest = min(other_lines, key=lambda other: abs(other - line), default=None)
    hint = f"The nearest finding is in line {nearest}." if nearest else ""
    advice = "Use the same genomes and rules as in the check that showed the finding."
    return sentences(
        f"nothing was accepted, since {result.name} has no finding in line {line}.", hint, advice
    )


def _tell(text: str) -> None:
    print(spell_for(sys.stderr, printable(text)), file=sys.stderr)
