"""Tune a process that pfflint owns for checking block after block."""

import gc
from functools import cache

_LARGEST_REUSED_BYTES = 24 << 20


def tune_process() -> None:
    # A block's objects live until it is done and then all die, so scanning them earlier is wasted.
    gc.freeze()
    gc.set_threshold(500_000, 5, 5)
    _reuse_buffers()


@cache
def _reuse_buffers() -> None:
    # Once glibc has freed a buffer this large, it reuses smaller ones instead of mapping new pages.
    bytes(_LARGEST_REUSED_BYTES)


def free_last_block() -> None:
    """A table and its views refer to each other, so only the collector frees them."""
    gc.collect(1)
