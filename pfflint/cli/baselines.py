"""What a run does with its baselines: point out unused entries, prune them, or accept findings."""

import os
import sys
from collections import Counter
from collections.abc import Callable, Iterable
from typing import NamedTuple

from pfflint.cli.discovery import Discovery
from pfflint.config.baseline.book import Baseline
from pfflint.config.baseline.stored import BaselineEntry
from pfflint.config.planner import Planner
from pfflint.engine.diagnostics import Diagnostic
from pfflint.engine.result import FileResult
from pfflint.errors import PfflintError
from pfflint.wording import counted, listed, printable, sentences

_NAME_A_BASELINE = 'Pass --baseline FILE, or add baseline = "FILE" to pfflint.toml.'


class BaselineRequest(NamedTuple):
    """At most one of the first three is given."""

    write_to: str | None = None
    accepted_lines: tuple[int, ...] = ()
    prunes: bool = False
    reason: str = ""

    @property
    def adds_entries(self) -> bool:
        return bool(self.write_to or self.accepted_lines)


class BaselineKeeper:
    """`add` takes the result of each file, and `finish` is called once. Both may raise PfflintError."""

    def __init__(
        self, request: BaselineRequest, planner: Planner, discovery: Discovery, note: Callable[[str], None]
    ) -> None:
        self._request = request
        self._planner = planner
        self._note = note
        self._plans = {target.plan.name: target.plan for target in discovery.targets}
        self._searched = [path for path in discovery.named if os.path.isdir(path)]
        self._unread: list[str] = []
        self._recorded = 0
        self._accepted: list[Diagnostic] = []
        self._pruned = Counter[Baseline]()
        """How many entries were dropped from each baseline that has changed."""
        self._written = Baseline(request.write_to, may_be_new=True) if request.write_to else None
        self._baselines = {name: self._written or planner.baseline_for(name) for name in self._plans}
        if (request.accepted_lines or request.prunes) and self._plans and not any(self._baselines.values()):
            hint = planner.describe_hidden_baseline(next(iter(self._plans)), needs_entries=False)
            raise PfflintError(sentences("no baseline is in use.", hint and f"{hint}.", _NAME_A_BASELINE))

    def add(self, result: FileResult) -> None:
        # A fixed copy has no entries of its own.
        baseline = None if result.source else self._baselines.get(result.name)
        if not result.is_whole:
            self._unread.append(result.name)
        elif not baseline:
            if result.counts and (hint := self._planner.describe_hidden_baseline(result.name)):
                self._note(f"{result.name}: {hint}")
        elif self._written:
            self._written.record_all(result, self._plans[result.name], self._request.reason)
            self._recorded += result.counts.total()
        elif self._request.accepted_lines:
            self._accept(baseline, result)
        elif not self._planner.selects_causes:
            self._review(baseline, result)

    def finish(self, *, has_failed: bool) -> None:
        if self._request.adds_entries or self._request.prunes:
            self._refuse_unless_whole(has_failed)
        in_use = list(dict.fromkeys(filter(None, [self._written, *self._baselines.values()])))
        if self._written:
            self._written.drop(self._written.find_abandoned(self._searched))
            self._written.save()
            _tell(f"Recorded {counted(self._recorded, 'finding')} in the baseline.")
        elif self._request.accepted_lines:
            self._save_accepted(in_use)
        elif not has_failed and not self._unread and not self._planner.selects_causes:
            for baseline in in_use:
                self._review_abandoned(baseline)
                if self._request.prunes:
                    self._save_pruned(baseline)

    def _refuse_unless_whole(self, has_failed: bool) -> None:
        if has_failed:
            raise PfflintError("the baseline was not written, because of the errors above")
        if self._unread:
            why = f"{self._unread[0]} could not be checked to its end"
            raise PfflintError(f"the baseline was not written, because {why}")

    def _accept(self, baseline: Baseline, result: FileResult) -> None:
        lines = self._request.accepted_lines
        new = [finding for finding in result.diagnostics if finding.line in lines]
        hidden = [finding for finding in result.hidden if finding.line in lines]
        self._accepted = [*new, *hidden]
        for line in lines:
            if all(finding.line != line for finding in self._accepted):
                raise PfflintError(_about_empty_line(result, line))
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
            self._note(f"{result.name}: {_about_unused(baseline, usage.unused, 'no longer there')}")

    def _review_abandoned(self, baseline: Baseline) -> None:
        abandoned = baseline.find_abandoned(self._searched)
        entries = [entry for record in abandoned.values() for entry in record.entries]
        if entries and self._request.prunes:
            baseline.drop(abandoned)
            self._pruned[baseline] += len(entries)
        elif entries:
            self._note(_about_unused(baseline, entries, f"in a file that is gone: {listed(abandoned)}"))

    def _save_pruned(self, baseline: Baseline) -> None:
        if baseline in self._pruned:
            baseline.save()
        _tell(f"Dropped {_count_entries(self._pruned[baseline])} from {baseline.path}.")


def _about_unused(baseline: Baseline, entries: list[BaselineEntry], where: str) -> str:
    rules = listed(sorted({entry.rule for entry in entries}))
    findings = "a finding that is" if len(entries) == 1 else "findings that are"
    return (
        f"{baseline.path} has {_count_entries(len(entries))} ({rules}), for {findings} {where}. "
        "Run pfflint --prune-baseline, or the same fault would be hidden if it came back"
    )


def _count_entries(count: int) -> str:
    return f"{count} unused {'entry' if count == 1 else 'entries'}"


def _about_empty_line(result: FileResult, line: int) -> str:
    others = _nearest(line, (finding.line for finding in result.diagnostics))
    hint = f"The nearest is in line {others}." if others else ""
    advice = "Use the same genomes and rules as in the check that showed it."
    return sentences(
        f"nothing was accepted, since {result.name} has no finding in line {line}.", hint, advice
    )


def _nearest(line: int, lines: Iterable[int]) -> int | None:
    return min(lines, key=lambda other: abs(other - line), default=None)


def _tell(text: str) -> None:
    print(printable(text), file=sys.stderr)
