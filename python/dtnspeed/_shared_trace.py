"""Gets a sweep's trace to each worker once, and not with each task."""

from __future__ import annotations

import warnings
from concurrent.futures import Executor, ThreadPoolExecutor
from functools import cached_property
from typing import Any
from uuid import uuid4

from . import _native


class SharedTrace:
    """A trace that each process hashes once, to check it against its batches."""

    def __init__(self, trace: _native.Trace) -> None:
        self.trace = trace

    @cached_property
    def hashed(self) -> _native.HashedTrace:
        return _native.HashedTrace(self.trace)

    def __reduce__(self) -> tuple[Any, ...]:
        return SharedTrace, (self.trace,)


# In a worker of a pool: the traces of its latest sweeps, by key. Two may run at once.
_kept: dict[str, SharedTrace] = {}
MOST_KEPT = 2


def keep(key: str, trace: SharedTrace) -> None:
    _kept[key] = trace
    for old in list(_kept)[:-MOST_KEPT]:
        _kept.pop(old, None)


def find(reference: SharedTrace | str) -> SharedTrace | None:
    """In a worker, the trace that a task refers to. None if it has not been sent there yet."""
    return _kept.get(reference) if isinstance(reference, str) else reference


class TraceSender:
    """Tasks carry its ``reference``: a Dask future, the trace itself for threads, or else a key."""

    def __init__(self, trace: _native.Trace, executor: Executor, client: Any) -> None:
        self.trace, self.executor = SharedTrace(trace), executor
        self.sending: Any = None
        self.reference: Any = (
            self.trace if isinstance(executor, ThreadPoolExecutor) else uuid4().hex
        )
        if client is not None:
            # Scattered data needs a worker now, and dies with the last one that holds it. The
            # result of a task is made again from the scheduler's copy.
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                self.reference = client.submit(SharedTrace, trace, pure=False)

    def send(self) -> None:
        """Answers a pool's worker that lacks the trace. It is idle, so it is likely to get this."""
        if self.sending is None or self.sending.done():
            if self.sending is not None:
                self.sending.result()
            self.sending = self.executor.submit(keep, self.reference, self.trace)

    def release(self) -> None:
        """Lets a Dask cluster forget the trace, even if a traceback holds this object."""
        self.reference = None
