"""Notices when the Dask cluster behind a sweep has no workers, or has gone."""

from __future__ import annotations

import warnings
from concurrent.futures import CancelledError, Executor
from time import monotonic
from typing import Any

from ._warnings import ResultWarning

# The scheduler is asked for its workers this often, and only while no answers arrive.
SECONDS_BETWEEN_CHECKS = 3.0


class ClusterMonitor:
    """It does nothing for an executor that is not Dask's, since no other says how it is."""

    def __init__(self, executor: Executor) -> None:
        self.client: Any = getattr(executor, "_client", None)
        self.last_check = monotonic()
        self.had_workers = True

    def require_open(self) -> None:
        """A closed client may leave its tasks pending for ever, so they count as cancelled."""
        if getattr(self.client, "status", None) in ("closing", "closed"):
            raise CancelledError

    def check(self) -> None:
        """Warns once each time that the cluster is left without workers."""
        self.require_open()
        is_running = getattr(self.client, "status", None) == "running"
        if not is_running or monotonic() - self.last_check < SECONDS_BETWEEN_CHECKS:
            return
        self.last_check = monotonic()
        try:
            has_workers = bool(self.client.nthreads())
        except (OSError, AttributeError):  # The scheduler is going, and the tasks will say so.
            return
        if self.had_workers and not has_workers:
            warnings.warn(
                "the cluster has no workers, so the sweep is waiting for some; its jobs may be "
                "queued, or past their walltime. Ctrl-C stops the wait, and with out= the same "
                "call resumes",
                ResultWarning,
                stacklevel=4,
            )
        self.had_workers = has_workers
