"""An ordered `map` over worker processes, which are tuned for checking block after block.

The standard pools share one pipe among their workers, and hang if one is killed while it writes.
Here each worker has a socket of its own, so its death is always noticed.
"""

import gc
import os
import pickle
import signal
import socket
import sys
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import suppress
from functools import cache
from itertools import chain, islice
from typing import Any, Self, TypeVar

from pfflint.engine.registry import load_rules
from pfflint.errors import PfflintError, describe

Context = TypeVar("Context")
Task = TypeVar("Task")
Result = TypeVar("Result")

# Each worker takes three files. Others are needed for the callset, the genomes and the drafts.
_FILES_PER_WORKER, _FILES_SPARED = 3, 40
_BUFFER_BYTES, _LARGEST_REUSED_BYTES = 1 << 21, 24 << 20
_BROKEN = (EOFError, OSError, pickle.UnpicklingError)


def tune_process() -> None:
    """For a process that pfflint owns, and that checks block after block."""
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


def on_termination(handler: Callable[[int, Any], object] | signal.Handlers) -> None:
    """For SIGTERM, and for the SIGHUP of a lost connection, unless `nohup` has said to ignore that."""
    signal.signal(signal.SIGTERM, handler)
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
        signal.signal(signal.SIGHUP, handler)


def _most_workers() -> int:
    limit = os.sysconf("SC_OPEN_MAX") if hasattr(os, "sysconf") else -1
    return max(1, (limit - _FILES_SPARED) // _FILES_PER_WORKER) if limit > 0 else sys.maxsize


class Pool:
    """Workers start when there is work for them. With one job there are none."""

    def __init__(self, jobs: int, plugins: tuple[str, ...] = ()) -> None:
        self.jobs = min(jobs, _most_workers())
        self._plugins = plugins
        self._workers: list[_Worker] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._stop_workers()

    def map(
        self, function: Callable[[Context, Task], Result], context: Context, tasks: Iterable[Task]
    ) -> Generator[Result, None, None]:
        """`function(context, task)` for each task, in order. The context is sent to each worker once."""
        busy: deque[_Worker] = deque()
        try:
            for task in tasks:
                if worker := self._worker(len(busy)):
                    busy.append(worker)
                    worker.send((function, context), task)
                    continue
                if not busy:
                    yield function(context, task)
                    continue
                result = busy[0].receive()
                busy[0].send(None, task)
                busy.rotate(-1)
                yield result
            while busy:
                result = busy[0].receive()
                busy.popleft()
                yield result
        finally:
            if busy:
                self._stop_workers()

    def map_if_many(
        self, function: Callable[[Context, Task], Result], context: Context, tasks: Iterable[Task]
    ) -> Iterator[Result]:
        """The same, but a single task starts no worker."""
        firsts = list(islice(remaining := iter(tasks), 2))
        return (self if len(firsts) > 1 else Pool(1)).map(function, context, chain(firsts, remaining))

    def _worker(self, index: int) -> "_Worker | None":
        """None if there are to be no more, or if the system allows no more."""
        if index == len(self._workers) and index < self.jobs and self.jobs > 1:
            try:
                self._workers.append(_Worker(self._plugins, self._workers))
            except (OSError, EOFError):
                self.jobs = max(1, index)
        return self._workers[index] if index < len(self._workers) else None

    def _stop_workers(self) -> None:
        while self._workers:
            self._workers.pop().stop()


def _send(pipe: socket.socket, message: object) -> None:
    # From protocol 5 on, arrays are not copied on the way. multiprocessing's pipes use an older one.
    pipe.sendall(pickle.dumps(message, protocol=5))


def _receive(pipe: socket.socket) -> Any:
    """Only one message is under way at a time, so the buffer cannot swallow a part of the next."""
    with pipe.makefile("rb") as stream:
        return pickle.load(stream)


class _Worker:
    def __init__(self, plugins: tuple[str, ...], elders: list["_Worker"]) -> None:
        import multiprocessing

        self.pipe, theirs = socket.socketpair()
        for end in (self.pipe, theirs):
            with suppress(OSError):
                end.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, _BUFFER_BYTES)
        ours = [worker.pipe for worker in (*elders, self)]
        self._process = multiprocessing.Process(target=_serve, args=(theirs, ours, plugins), daemon=True)
        with theirs:
            self._process.start()

    def send(self, job: object, task: object) -> None:
        try:
            _send(self.pipe, (job, task))
        except OSError as error:
            raise self._death() from error

    def receive(self) -> Any:
        try:
            failure, result = _receive(self.pipe)
        except _BROKEN as error:
            raise self._death() from error
        if failure:
            raise PfflintError(failure)
        return result

    def stop(self) -> None:
        self._process.kill()
        self._process.join()
        self.pipe.close()

    def _death(self) -> PfflintError:
        self._process.join(1)
        return PfflintError(
            f"a worker process died (status {self._process.exitcode}); if memory ran out, try --jobs 1"
        )


def _serve(pipe: socket.socket, parents_pipes: list[socket.socket], plugins: tuple[str, ...]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    on_termination(signal.SIG_DFL)
    # With these open, the worker would outlive a parent that is killed.
    for inherited in parents_pipes:
        inherited.close()
    load_rules(plugins, ())
    tune_process()
    with suppress(*_BROKEN):
        while True:
            job, task = _receive(pipe)
            if job:
                function, context = job
            try:
                _send(pipe, (None, function(context, task)))
            except Exception as error:
                _send(pipe, (describe(error), None))
