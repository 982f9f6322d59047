"""Tell which of a file's entries a check has used, and which it has shown to be needless."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from pfflint.config.baseline.stored import BaselineEntry, FileRecord
from pfflint.engine.diagnostics import Diagnostic
from pfflint.engine.plan import Plan
from pfflint.engine.result import FileResult
from pfflint.engine.rule import Rule
from pfflint.syntax.file import File

_LONGEST_MESSAGE = 400
_LINE_NUMBER = re.compile(r"\bline [0-9]+")


class Usage(NamedTuple):
    """The entries of one file, against its findings."""

    used: list[BaselineEntry]
    unused: list[BaselineEntry]
    unjudged: list[BaselineEntry]
    """Those that match no finding, but whose finding this check could not have made."""
    new: list[Diagnostic]
    """The findings that no entry matches."""


def make_entry(finding: Diagnostic, reason: str) -> BaselineEntry:
    # A line number would be false as soon as a row moves.
    message = _LINE_NUMBER.sub("another line", finding.message)
    if len(message) > _LONGEST_MESSAGE:
        message = f"{message[:_LONGEST_MESSAGE]}…"
    return BaselineEntry(finding.rule, finding.fingerprint, message, reason)


def match_entries(
    entries: Sequence[BaselineEntry], findings: Iterable[Diagnostic], judged: set[str]
) -> Usage:
    """Give each finding one entry with its fingerprint. The other entries of `judged` rules are unused."""
    waiting = defaultdict[str, list[BaselineEntry]](list)
    # Equal rows have equal fingerprints. An entry with a reason is the last of them to go.
    for entry in sorted(entries, key=lambda entry: entry.reason):
        waiting[entry.fingerprint].append(entry)
    usage = Usage(used=[], unused=[], unjudged=[], new=[])
    for finding in findings:
        if waiting[finding.fingerprint]:
            entry = waiting[finding.fingerprint].pop()
            usage.used.append(entry if entry.message else make_entry(finding, entry.reason))
        else:
            usage.new.append(finding)
    for unmatched in waiting.values():
        for entry in unmatched:
            if entry.rule in judged:
                usage.unused.append(entry)
            else:
                usage.unjudged.append(entry)
    return usage


def count_evidence_files(file: File) -> int:
    """Count the genomes with bases, and the samples that were compared with SyRI."""
    genomes = sum(genome.has_bases for genome in file.genomes.values())
    return genomes + sum(comparison.is_compared for comparison in file.syri.values())


def find_judged_rules(record: FileRecord, result: FileResult, plan: Plan) -> set[str]:
    """Name the rules that would have made each of their recorded findings again, if it were still there."""
    file = result.file
    if not file or not result.is_whole:
        return set()
    # A record that does not say how it was made, as in version 1, may have needed genomes.
    recorded_files = 1 if record.evidence_files is None else record.evidence_files
    has_all_evidence = count_evidence_files(file) >= recorded_files
    recorded_rules = {entry.rule for entry in record.entries}
    was_relabelled = any(rule.relabels and name in recorded_rules for name, rule in plan.all_rules.items())
    if was_relabelled and not (has_all_evidence and plan.may_relabel):
        # This check may have used other names for the samples, on which any finding may depend.
        return set()
    if has_all_evidence:
        return set(result.rules)
    return {name for name in result.rules if not _needs_evidence(plan.all_rules[name], file)}


def _needs_evidence(rule: Rule, file: File) -> bool:
    settings = file.settings._replace(genomes={}, syri={})
    without_evidence = replace(file, settings=settings, genomes={}, totals=replace(file.totals, syri={}))
    try:
        return not rule.applies_to(without_evidence)
    except Exception:  # A plugin's `when` may take the genomes for granted.
        return True
