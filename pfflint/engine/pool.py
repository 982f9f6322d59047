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

ContextType = TypeVar("ContextType")
TaskType = TypeVar("TaskType")
ResultType = TypeVar("ResultType")

# Each worker takes three files. Others are needed for the callset, the genomes and the drafts.
_FILES_PER_WORKER = 3
_FILES_SPARED = 40
_BUFFER_BYTES = 1 << 21
_LARGEST_REUSED_BYTES = 24 << 20
_BROKEN = (EOFError, OSError, pickle.UnpicklingError)


def tune_process() -> None:
    """Set memory up for checking block after block. Call it only in a process that pfflint owns."""
    # A block's objects live until it is done and then all die, so scanning them earlier is wasted.
    gc.freeze()
    gc.set_threshold(500_000, 5, 5)
    _reuse_buffers()


@cache
def _reuse_buffers() -> None:
    # Once glibc has freed a buffer this large, it reuses smaller ones instead of mapping new pages.
    bytes(_LARGEST_REUSED_BYTES)


def free_last_block() -> None:
    """Free the last block's table and views. They refer to each other, so only the garbage collector can."""
    gc.collect(1)


def on_termination(handler: Callable[[int, Any], object] | signal.Handlers) -> None:
    """Set the handler of SIGTERM, and of the SIGHUP of a lost connection, unless `nohup` ignores that."""
    signal.signal(signal.SIGTERM, handler)
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
        signal.signal(signal.SIGHUP, handler)


def _count_possible_workers() -> int:
    limit = os.sysconf("SC_OPEN_MAX") if hasattr(os, "sysconf") else -1
    if limit <= 0:
        return sys.maxsize
    return max(1, (limit - _FILES_SPARED) // _FILES_PER_WORKER)


class Pool:
    """Some worker processes, which start when there is work for them. With one job there are none."""

    def __init__(self, jobs: int, plugins: tuple[str, ...] = ()) -> None:
        self.jobs = min(jobs, _count_possible_workers())
        self._plugins = plugins
        self._workers: list[_Worker] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._stop_workers()

    def map(
        self,
        function: Callable[[ContextType, TaskType], ResultType],
        context: ContextType,
        tasks: Iterable[TaskType],
    ) -> Generator[ResultType, None, None]:
        """Yield `function(context, task)` for each task, in order. Each worker is sent the context once.

        A worker has one task at a time. Once all are busy, the one with the oldest task gets the next.
        """
        busy: deque[_Worker] = deque()
        try:
            for task in tasks:
                idle = self._find_or_start_worker(len(busy))
                if idle:
                    busy.append(idle)
                    idle.send((function, context), task)
                elif busy:
                    oldest = busy[0]
                    result = oldest.receive()
                    oldest.send(None, task)
                    busy.rotate(-1)
                    yield result
                else:
                    yield function(context, task)
            while busy:
                result = busy[0].receive()
                busy.popleft()
                yield result
        finally:
            # Otherwise the results that nobody has fetched would be taken for those of the next call.
            if busy:
                self._stop_workers()

    def map_if_many(
        self,
        function: Callable[[ContextType, TaskType], ResultType],
        context: ContextType,
        tasks: Iterable[TaskType],
    ) -> Iterator[ResultType]:
        """Do as `map` does, but run a single task in this process."""
        remaining = iter(tasks)
        first_tasks = list(islice(remaining, 2))
        pool = self if len(first_tasks) > 1 else Pool(1)
        return pool.map(function, context, chain(first_tasks, remaining))

    def _find_or_start_worker(self, index: int) -> "_Worker | None":
        """Return the worker with this index. None if there are to be no more, or the system allows none."""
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
    """Read a message. Only one is under way at a time, so the buffer cannot swallow a part of the next."""
    with pipe.makefile("rb") as stream:
        return pickle.load(stream)


class _Worker:
    """The main process's end of one worker."""

    def __init__(self, plugins: tuple[str, ...], earlier_workers: list["_Worker"]) -> None:
        import multiprocessing

        self.pipe, workers_end = socket.socketpair()
        for end in (self.pipe, workers_end):
            with suppress(OSError):
                end.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, _BUFFER_BYTES)
        parents_pipes = [worker.pipe for worker in (*earlier_workers, self)]
        arguments = workers_end, parents_pipes, plugins
        self._process = multiprocessing.Process(target=_serve, args=arguments, daemon=True)
        with workers_end:
            self._process.start()

    def send(self, job: object, task: object) -> None:
        """Give the worker a task. `job` is a function with its context, or None to keep the last."""
        try:
            _send(self.pipe, (job, task))
        except OSError as error:
            raise self._explain_death() from error

    def receive(self) -> Any:
        try:
            failure, result = _receive(self.pipe)
        except _BROKEN as error:
            raise self._explain_death() from error
        if failure:
            raise PfflintError(failure)
        return result

    def stop(self) -> None:
        self._process.kill()
        self._process.join()
        self.pipe.close()

    def _explain_death(self) -> PfflintError:
        self._process.join(1)
        return PfflintError(
            f"a worker process died (status {self._process.exitcode}); if memory ran out, try --jobs 1"
        )


def _serve(pipe: socket.socket, parents_pipes: list[socket.socket], plugins: tuple[str, ...]) -> None:
    """Run in a worker: answer each task with a failure or a result, until the pipe closes."""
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
