"""Recognise a file that was moved, renamed or packed, so that it keeps its entries."""

import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from hashlib import blake2b

from pfflint.config.baseline.stored import FileRecord
from pfflint.source.kinds import unpacked_name
from pfflint.source.paths import is_open_stream
from pfflint.source.reader import Reader

_CHARACTERS_READ = 1 << 20
_LONGEST_LINE = 1 << 30
_DIGESTS_STORED = 4


def digest_first_rows(path: str) -> set[str]:
    """Digest each row at the start of a file, however it is packed. Empty if it cannot be read twice."""
    if not os.path.isfile(path) or is_open_stream(path):
        return set()
    text = ""
    with suppress(OSError), open(path, "rb") as stream:
        text = Reader(stream, _LONGEST_LINE).start(_CHARACTERS_READ)[:_CHARACTERS_READ]
    # Many files have the same header.
    rows = (line for line in text.splitlines() if line.strip() and not line.startswith("#"))
    return {blake2b(row.encode("utf-8", "surrogatepass"), digest_size=4).hexdigest() for row in rows}


def choose_digests(stored: Sequence[str], present: set[str]) -> Sequence[str]:
    """Choose the few digests to store. Those that are stored stay while their rows do, to spare the diff."""
    if not present:
        return stored
    kept = sorted(present.intersection(stored))
    others = sorted(present.difference(stored))
    return sorted([*kept, *others][:_DIGESTS_STORED])


def find_old_keys(key: str, path: str, gone: Mapping[str, FileRecord]) -> list[str]:
    """Find under which key a file was recorded, among those of the files that are gone.

    That is the file with the most rows in common, or else the one with the same name. Version 1 has nothing
    to recognise a renamed file by, so all its gone files are candidates, and the fingerprints decide.
    """
    if not gone:
        return []
    present = digest_first_rows(path)
    likeness = {
        old_key: (_count_shared_rows(record, present), _count_shared_names(old_key, key))
        for old_key, record in sorted(gone.items())
    }
    best = max(likeness, key=likeness.__getitem__)
    if any(likeness[best]):
        return [best]
    return [old_key for old_key, record in gone.items() if not record.row_digests]


def _count_shared_rows(record: FileRecord, present: set[str]) -> int:
    """Count the recorded rows that are present. Return 0 if under half are, as in another run of msyd."""
    shared = len(present.intersection(record.row_digests))
    return shared if 2 * shared >= len(record.row_digests) else 0


def _count_shared_names(old_path: str, new_path: str) -> int:
    """Count how many names two paths end with alike: 2 for `old/chr1/a.psf` and `new/chr1/a.psf.gz`."""
    old_names = unpacked_name(old_path).split("/")
    new_names = unpacked_name(new_path).split("/")
    shared = 0
    for old_name, new_name in zip(reversed(old_names), reversed(new_names), strict=False):
        if old_name != new_name:
            break
        shared += 1
    return shared
