"""One baseline: which of its entries belong to a file, and the changes that a run makes to them."""

import os
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from pathlib import Path

from pfflint.config.baseline.moved import choose_digests, digest_first_rows, find_old_keys
from pfflint.config.baseline.stored import BaselineEntry, FileRecord, read_records, write_records
from pfflint.config.baseline.usage import (
    Usage,
    count_evidence_files,
    find_judged_rules,
    make_entry,
    match_entries,
)
from pfflint.config.overwriting import make_folder_for
from pfflint.engine.diagnostics import Diagnostic
from pfflint.engine.plan import Plan
from pfflint.engine.result import FileResult
from pfflint.source.paths import relative


class Baseline:
    """The accepted findings of any number of files, each under a key.

    A file's key is its path from the baseline's folder, so it does not matter where pfflint is run.
    A change shows only in what `save` writes, so the order in which files are checked does not matter.
    """

    def __init__(self, path: str, *, may_be_new: bool = False) -> None:
        self.path = path
        self._folder = os.path.realpath(os.path.dirname(path))
        is_new = may_be_new and (not os.path.exists(path) or not os.path.getsize(path))
        self._records = {} if is_new else read_records(path)
        self._keys_by_name: dict[str, list[str]] = {}
        self._claimed: set[str] = set()
        """The keys whose entries belong to a file that was checked."""
        self._changed: dict[str, FileRecord] = {}

    def count_fingerprints(self, name: str) -> Counter[str]:
        """Count how many findings with each fingerprint are hidden in a file."""
        return Counter(
            entry.fingerprint for key in self._find_keys(name) for entry in self._records[key].entries
        )

    def has_entries_for(self, name: str) -> bool:
        return self._has_entries(self._make_key(name))

    def usage_of(self, result: FileResult, plan: Plan) -> Usage:
        """Compare a file's entries with the findings that they hid."""
        record = self._claim(result)
        return match_entries(record.entries, result.hidden, find_judged_rules(record, result, plan))

    def has_moved(self, result: FileResult) -> bool:
        """Say whether a file's entries stand under the name of a file that is gone."""
        current_key = self._make_key(result.name)
        return any(key in self._gone and key != current_key for key in self._find_confirmed_keys(result))

    def record_all(self, result: FileResult, plan: Plan, reason: str) -> None:
        """Accept all findings of a check without a baseline, and drop the entries that are unused."""
        record = self._claim(result)
        usage = match_entries(record.entries, result.diagnostics, find_judged_rules(record, result, plan))
        new = [make_entry(finding, reason) for finding in usage.new]
        self._change(result, [*usage.used, *new], usage.unjudged)

    def accept(
        self, result: FileResult, new: Iterable[Diagnostic], hidden: Iterable[Diagnostic], reason: str
    ) -> None:
        """Add the `new` findings. The entries of the `hidden` ones get the reason too, if there is one."""
        entries = list(self._claim(result).entries)
        if reason:
            usage = match_entries(entries, hidden, judged=set())
            entries = [*(entry._replace(reason=reason) for entry in usage.used), *usage.unjudged]
        self._change(result, [make_entry(finding, reason) for finding in new], entries)

    def prune(self, result: FileResult, usage: Usage) -> None:
        """Drop a file's unused entries, and put the others under the name that it has now."""
        self._change(result, usage.used, usage.unjudged)

    def find_abandoned(self, folders: Iterable[str]) -> dict[str, FileRecord]:
        """Find the records of files that are gone from these folders, once all files there were checked."""
        searched = [os.path.realpath(folder) for folder in folders]
        abandoned = {}
        for key, record in self._gone.items():
            path = Path(self._path_of(key))
            if key not in self._claimed and any(path.is_relative_to(folder) for folder in searched):
                abandoned[key] = record
        return abandoned

    def drop(self, keys: Iterable[str]) -> None:
        self._changed |= dict.fromkeys(keys, FileRecord())

    def save(self) -> None:
        make_folder_for(self.path)
        write_records(self.path, self._records | self._changed)

    def _change(self, result: FileResult, seen: list[BaselineEntry], unseen: Sequence[BaselineEntry]) -> None:
        """Give a file new entries. This check has `seen` the findings of some, and not those of the rest."""
        assert result.file
        old = self._claim(result)
        old_keys = self._find_confirmed_keys(result)
        self.drop(key for key in old_keys if key in self._gone)
        evidence_files: int | None = count_evidence_files(result.file)
        if unseen and not evidence_files:
            evidence_files = old.evidence_files  # If that was not known, it is still not.
        elif unseen and evidence_files:
            evidence_files = max(evidence_files, old.evidence_files or 0)
        digests = choose_digests(old.row_digests, digest_first_rows(result.name))
        # A symlink that has the entries of its target goes on sharing them.
        key = next((key for key in old_keys if key not in self._gone), self._make_key(result.name))
        self._changed[key] = FileRecord([*seen, *unseen], digests, evidence_files)

    def _claim(self, result: FileResult) -> FileRecord:
        """Return the record of a file that was checked, which is then not abandoned."""
        keys = self._find_confirmed_keys(result)
        self._claimed.update(keys)
        records = [self._records[key] for key in keys]
        if len(records) == 1:
            return records[0]
        return FileRecord([entry for record in records for entry in record.entries])

    def _find_confirmed_keys(self, result: FileResult) -> list[str]:
        """Return the keys of the records that belong to a file.

        A gone file's record that stores no digests of rows was matched by its name alone. If there is such a
        record, a key counts only if one of its entries is a finding of this file.
        """
        keys = self._find_keys(result.name)
        all_have_digests = all(key not in self._gone or self._records[key].row_digests for key in keys)
        if all_have_digests:
            return keys
        fingerprints = {finding.fingerprint for finding in (*result.hidden, *result.diagnostics)}
        return [
            key
            for key in keys
            if any(entry.fingerprint in fingerprints for entry in self._records[key].entries)
        ]

    def _find_keys(self, name: str) -> list[str]:
        """Find where a file's entries stand: under its name, that of a link's target, or an old name."""
        if name not in self._keys_by_name:
            current_key = self._make_key(name)
            target_key = self._make_key(os.path.realpath(name))
            if self._has_entries(current_key):
                keys = [current_key]
            elif self._has_entries(target_key):
                keys = [target_key]
            else:
                keys = find_old_keys(current_key, name, self._gone)
            self._keys_by_name[name] = keys
        return self._keys_by_name[name]

    def _has_entries(self, key: str) -> bool:
        return key in self._records and bool(self._records[key].entries)

    @cached_property
    def _gone(self) -> dict[str, FileRecord]:
        """The records of the files that no longer exist."""
        return {
            key: record
            for key, record in self._records.items()
            if record.entries and not os.path.lexists(self._path_of(key))
        }

    def _make_key(self, name: str) -> str:
        folder, base = os.path.split(name)
        return relative(os.path.join(os.path.realpath(folder), base), self._folder)

    def _path_of(self, key: str) -> str:
        return os.path.normpath(os.path.join(self._folder, key))
