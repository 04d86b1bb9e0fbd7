"""Shares the rows of a sweep among the workers of an executor."""

from __future__ import annotations

from collections import deque
from concurrent.futures import (
    CancelledError,
    Executor,
    Future,
    ProcessPoolExecutor,
    ThreadPoolExecutor,
)
from queue import Empty, SimpleQueue
from time import perf_counter
from typing import Any, Protocol, cast

from . import _native
from ._cluster import ClusterMonitor
from ._progress import Reporter
from ._shared_trace import SharedTrace, TraceSender, find

# Long enough to hide the few milliseconds that a task costs, short enough to share out evenly.
BATCH_SECONDS = 0.25
# The time limit of a batch, in seconds. After it, the worker returns the rows that it has not begun.
PATIENCE = 4 * BATCH_SECONDS
MAX_BATCH_ROWS = 1000
# The limit on tasks in flight, at first and at most. It grows, since no executor says how many
# workers it will have.
FIRST_ROOM = 16
MOST_ROOM = 4096

Task = Future[tuple[str, float] | None]


class Client(Protocol):
    """A Dask client."""

    def get_executor(self, **kwargs: Any) -> Any: ...


def compute_batch(
    batch: str, threads: int, check: Reporter | None, reference: SharedTrace | str | None
) -> tuple[str, float] | None:
    """What a worker runs. Returns the answer and its seconds, or None if it lacks the trace."""
    trace = None
    if reference is not None:
        if (shared := find(reference)) is None:
            return None
        trace = shared.hashed
    start = perf_counter()
    return _native.Sweep.answer(batch, trace, PATIENCE, threads, check), perf_counter() - start


class Backlog:
    """The rows of one engine that are still to send, and how many make a batch."""

    def __init__(self, engine: str, rows: list[int]) -> None:
        self.rows = deque(rows)
        # Many tasks may be sent before any has been timed, as when a cluster is starting. Rows of
        # the analysis are then assumed to be quick, but a small sweep is still shared out.
        self.batch_size = min(1 + len(rows) // 64, 100) if engine == "analysis" else 1

    def take(self) -> list[int]:
        return [self.rows.popleft() for _ in range(min(self.batch_size, len(self.rows)))]

    def record_batch(self, rows: list[int], finished: int, seconds: float) -> None:
        self.rows.extendleft(reversed(rows[finished:]))
        rows_in_time = int(finished * BATCH_SECONDS / max(seconds, 1e-6))
        # A row that fails takes no time and says little about the next, so batches grow in steps.
        self.batch_size = max(1, min(rows_in_time, 4 * self.batch_size, MAX_BATCH_ROWS))


class Dispatcher:
    """Sends out batches, and records their answers as they arrive."""

    def __init__(
        self,
        sweep: _native.Sweep,
        executor: Executor | Client,
        threads: int | None,
        trace: _native.Trace | None,
    ) -> None:
        self.sweep = sweep
        self.executor = _as_executor(executor)
        self.cluster = ClusterMonitor(self.executor)
        self.threads = 1 if threads is None else threads
        # A bad number of threads should fail here, not on every worker.
        hashed = None if trace is None else _native.HashedTrace(trace)
        _native.Sweep.answer(sweep.batch([]), hashed, 0, self.threads, None)
        self.trace = trace
        self.sender: TraceSender | None = None
        self.is_cancelled = False
        self.in_flight: dict[Task, tuple[Backlog, list[int]]] = {}
        self.done: SimpleQueue[Task] = SimpleQueue()

    def run(self, report: Reporter | None) -> None:
        backlogs = [Backlog(engine, rows) for engine, rows in self.sweep.missing().items()]
        left, max_in_flight = sum(len(backlog.rows) for backlog in backlogs), FIRST_ROOM
        left *= self.sweep.rows_per_run()
        try:
            if left and self.trace is not None:
                self.cluster.require_open()
                self.sender = TraceSender(self.trace, self.executor, self.cluster.client)
            while left:
                # Answers come first, so that they are on disk and size the next batch.
                waiting = [backlog for backlog in backlogs if backlog.rows]
                if waiting and len(self.in_flight) < max_in_flight and self.done.empty():
                    self._send(min(waiting, key=lambda backlog: backlog.rows[0]))
                    continue
                try:
                    task = self.done.get(timeout=BATCH_SECONDS)
                except Empty:
                    # The rows are slow, or an adaptive cluster needs a longer queue to scale up.
                    max_in_flight = min(2 * max_in_flight, MOST_ROOM)
                    self.cluster.check()
                else:
                    left -= self._receive(task) * self.sweep.rows_per_run()
                    max_in_flight = min(max_in_flight + 1, MOST_ROOM)
                if report:
                    report(1 - left / self.sweep.size())
        except CancelledError as cause:
            raise CancelledError(self._lost_tasks(left)) from cause
        finally:
            self._cancel_pending()
            if self.sender:
                self.sender.release()
        # No row is missing, so this only puts the file in order.
        self.sweep.run(1, None)

    def _send(self, backlog: Backlog) -> None:
        rows = backlog.take()
        # Ctrl-C reaches a pool's processes by itself, but never its threads.
        check = self._raise_if_cancelled if isinstance(self.executor, ThreadPoolExecutor) else None
        batch, trace = self.sweep.batch(rows), self.sender.reference if self.sender else None
        try:
            task = self.executor.submit(compute_batch, batch, self.threads, check, trace)
        except Exception:
            self.cluster.require_open()
            raise
        self.in_flight[task] = backlog, rows
        task.add_done_callback(self.done.put)

    def _lost_tasks(self, left: int) -> str:
        return (
            f"the sweep's tasks were cancelled with {left} of {self.sweep.size()} rows to go, as "
            "when a cluster is closed or restarted. With out=, the finished rows are in that file, "
            "and the same call resumes on a running cluster or with no executor"
        )

    def _raise_if_cancelled(self, _: float) -> None:
        if self.is_cancelled:
            raise CancelledError

    def _receive(self, task: Task) -> int:
        finished, seconds = 0, 0.0
        if result := task.result():
            finished, seconds = self.sweep.record(result[0]), result[1]
        elif self.sender and not self.is_cancelled:
            self.sender.send()
        backlog, rows = self.in_flight.pop(task)
        backlog.record_batch(rows, finished, seconds)
        return finished

    def _cancel_pending(self) -> None:
        """Cancels what is pending, and keeps what is finished."""
        self.is_cancelled = True
        for task in reversed(self.in_flight):
            task.cancel()
        for task in list(self.in_flight):
            if task.done() and not task.cancelled() and task.exception() is None:
                self._receive(task)


def _as_executor(executor: Executor | Client) -> Executor:
    if hasattr(executor, "get_executor"):
        # Dask merges equal tasks that are pure, so cancelling one sweep would cancel an equal one.
        executor = executor.get_executor(pure=False)
    if isinstance(executor, type) or not hasattr(executor, "submit"):
        raise TypeError(
            f"executor must be a Dask Client or a concurrent.futures.Executor, not {executor!r}"
        )
    if isinstance(executor, ProcessPoolExecutor):
        # Its first task forks the workers. Forked later, they would inherit the lock on the
        # sweep's file, and still hold it if this process were killed.
        executor.submit(int)
    return cast(Executor, executor)
