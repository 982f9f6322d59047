"""Read and write a baseline's JSON file. `schemas/baseline.json` describes both of its versions."""

import json
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from pfflint.config.validation import validate
from pfflint.errors import PfflintError, reason
from pfflint.source.replace import replacing

_VERSION = 2


class BaselineEntry(NamedTuple):
    """One accepted finding. Only the fingerprint decides what is hidden, and the rest is for a reviewer."""

    rule: str
    fingerprint: str
    message: str = ""
    reason: str = ""


class FileRecord(NamedTuple):
    """What a baseline has for one file."""

    entries: Sequence[BaselineEntry] = ()
    row_digests: Sequence[str] = ()
    """Those of a few rows, by which the file is recognised under another name. Version 1 has none."""
    evidence_files: int | None = None
    """How many genomes and SyRI files it was checked with. Version 1 does not say."""


def read_records(path: str) -> dict[str, FileRecord]:
    """Read the record of each file, by its path from the baseline's folder. Raises PfflintError."""
    try:
        with open(path, "rb") as stream:
            content = json.load(stream)
        version = content.get("version") if isinstance(content, dict) else None
        if isinstance(version, int) and version > _VERSION:
            raise PfflintError(f"it has version {version}, and needs a newer pfflint")
        validate(content, "baseline")
    except FileNotFoundError as error:
        advice = "create it with --write-baseline or --accept"
        raise PfflintError(f"there is no baseline {path}; {advice}") from error
    except OSError as error:
        raise PfflintError(f"cannot read the baseline {path}: {reason(error)}") from error
    except (ValueError, RecursionError) as error:
        raise PfflintError(f"{path} is not a pfflint baseline: it is not JSON ({error})") from error
    except PfflintError as error:
        raise PfflintError(f"cannot use {path} as a baseline: {error}") from error
    read_record = _from_version_1 if version == 1 else _from_json
    return {key: read_record(stored) for key, stored in content["files"].items()}


def _from_version_1(fingerprints_by_rule: dict[str, list[str]]) -> FileRecord:
    return FileRecord(
        [
            BaselineEntry(rule, fingerprint)
            for rule, fingerprints in fingerprints_by_rule.items()
            for fingerprint in fingerprints
        ]
    )


def _from_json(stored: dict[str, Any]) -> FileRecord:
    entries = [BaselineEntry(**entry) for entry in stored["findings"]]
    return FileRecord(entries, stored.get("recognised-by", "").split(), stored.get("evidence-files"))


def write_records(path: str, records: Mapping[str, FileRecord]) -> None:
    """Replace the baseline in one step. Everything is sorted, so that a diff stays small."""
    files = {key: _as_json(records[key]) for key in sorted(records) if records[key].entries}
    text = json.dumps({"version": _VERSION, "files": files}, indent=2, ensure_ascii=False)
    try:
        with replacing(path) as stream:
            # A byte of a path that is not UTF-8 becomes an escape, which JSON reads back.
            stream.write(f"{text}\n".encode("utf-8", "backslashreplace"))
    except OSError as error:
        raise PfflintError(f"cannot write the baseline {path}: {reason(error)}") from error


def _as_json(record: FileRecord) -> dict[str, object]:
    return {
        "recognised-by": " ".join(record.row_digests),
        "evidence-files": record.evidence_files,
        "findings": [
            {
                "rule": entry.rule,
                "message": entry.message,
                "reason": entry.reason,
                "fingerprint": entry.fingerprint,
            }
            for entry in sorted(record.entries)
        ],
    }
