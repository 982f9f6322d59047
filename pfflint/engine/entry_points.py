"""List entry points without importing `importlib.metadata`, which takes longer than a small check."""

import os
import re
import sys
from collections.abc import Iterator


def entry_points(group: str) -> list[str]:
    """The `module` or `module:attribute` of each entry point in a group."""
    by_project: dict[str, list[str]] = {}
    for project, folder in _metadata_folders():
        by_project.setdefault(project, _targets(os.path.join(folder, "entry_points.txt"), group))
    if by_project.get("pfflint"):
        return [target for targets in by_project.values() for target in targets]
    # pfflint is installed in some unusual way, such as a zip file, and so its plugins may be.
    from importlib import metadata

    return [found.value for found in metadata.entry_points(group=group)]


def _metadata_folders() -> Iterator[tuple[str, str]]:
    for place in sys.path:
        try:
            names = sorted(os.listdir(place or "."))
        except OSError:
            continue
        for name in names:
            if name.endswith((".dist-info", ".egg-info")):
                yield name.rpartition(".")[0].partition("-")[0].lower(), os.path.join(place, name)


def _targets(path: str, group: str) -> list[str]:
    try:
        with open(path, encoding="utf-8", errors="replace") as stream:
            section = stream.read().partition(f"[{group}]")[2].partition("\n[")[0]
    except OSError:
        return []
    return re.findall(r"(?m)^[^#=\n]+=\s*([\w.: ]*\w)", section) if section else []
