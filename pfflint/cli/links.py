"""Of several names for one file, choose the one under which to check it."""

import os
from collections import defaultdict
from collections.abc import Callable, Hashable


def repeated(paths: list[str], treatment: Callable[[str], object], *, by_inode: bool) -> set[str]:
    """The names that lead to the same file as another, and would get the same treatment.

    The choice does not depend on the order, so that every run finds the name that a baseline has.
    """
    names: defaultdict[Hashable, list[str]] = defaultdict(list)
    for path in paths:
        inode = os.stat(path) if by_inode else None
        # Some network file systems give every file the inode 0.
        names[(inode.st_dev, inode.st_ino) if inode and inode.st_ino else os.path.realpath(path)].append(path)
    spare = set()
    for group in (each for each in names.values() if len(each) > 1):
        treatments = []
        for path in sorted(group, key=lambda path: (os.path.islink(path), os.path.abspath(path))):
            if (its := treatment(path)) in treatments:
                spare.add(path)
            else:
                treatments.append(its)
    return spare
