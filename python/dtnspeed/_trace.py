"""Recorded motion, read once for many calls."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _native
from ._html import html_table
from ._progress import Progress, Reporter, reporter
from ._trace_options import corners, roles, window_end
from ._warnings import emit

if TYPE_CHECKING:
    import pandas as pd

    from ._trace_options import _Columns, _Time

    _Path: TypeAlias = "str | os.PathLike[str]"
    _TraceLike: TypeAlias = "Trace | _Path | Sequence[_Path] | pd.DataFrame"


class Trace:
    """Recorded motion, cleaned and ready for `deliver`, `fit` and `replay`. It never changes.

    Positions are in metres, with x to the east. Times are in seconds on the file's own clock, where
    dates are Unix time. A node moves straight from fix to fix, and is absent between its tracks.

    >>> import pandas as pd
    >>> rows = [("bus", 0, 0, 0), ("bus", 10, 80, 0)]
    >>> trace = Trace.load(pd.DataFrame(rows, columns=["id", "time", "x", "y"]))
    >>> trace.positions(5).to_numpy().tolist()
    [['bus', 40.0, 0.0]]
    """

    _inner: _native.Trace
    _title: str

    def __init__(self, *_: object, **__: object) -> None:
        raise TypeError("make a Trace with Trace.load(path) or dtnspeed.generate(scenario)")

    @staticmethod
    def load(
        trace: _TraceLike,
        *,
        area: Iterable[float] | str | None = None,
        format: str | None = None,
        columns: _Columns | None = None,
        frame_rate: float | None = None,
        coordinates: str | None = None,
        dates: str | None = None,
        max_gap: float | None = None,
        since: _Time | None = None,
        until: _Time | None = None,
        threads: int | None = None,
        progress: Progress = False,
    ) -> Trace:
        """Reads a file, a folder, a list of them, or a DataFrame as its CSV file would be read.

        ``area`` is ``(x0, y0, x1, y1)``. ``columns`` gives the roles of a table's columns in order,
        as in ``["frame", "id", "x", "y"]``, or by name, as in ``{"id": "MMSI"}``.

        ``since`` and ``until`` keep a window of time. Each is seconds on the trace's clock, a
        datetime, a timedelta, or text: a date as the file spells it or in ISO form, or ``"+2h"``
        from the start. A date without a zone is in the file's zone. A timedelta counts from the
        start of a trace that has dates, and otherwise from its time 0.
        """
        options = trace_options(
            trace,
            area=area,
            format=format,
            columns=columns,
            frame_rate=frame_rate,
            coordinates=coordinates,
            dates=dates,
            max_gap=max_gap,
            since=since,
            until=until,
        )
        with reporter(progress, "load") as report:
            return as_trace(trace, options, threads, report)

    @staticmethod
    def _wrap(inner: _native.Trace, title: str) -> Trace:
        trace = Trace.__new__(Trace)
        trace._inner, trace._title = inner, title
        return trace

    @property
    def names(self) -> list[str]:
        """Every node of the file, as text. They are ordered by length, so numbers are in order."""
        return self._inner.names()

    @property
    def span(self) -> tuple[float, float]:
        """The times of the first fix and the last."""
        return self._inner.span()

    @property
    def duration(self) -> float:
        """The time between those."""
        start, end = self.span
        return end - start

    @property
    def records(self) -> int:
        """How many rows, waypoints or commands the file has."""
        return self._inner.records()

    @property
    def notes(self) -> list[str]:
        """What was dropped, cut or assumed while reading."""
        return self._inner.notes()

    @property
    def projection_centre(self) -> tuple[float, float] | None:
        """The longitude and latitude that became the origin, if the file is in degrees."""
        return self._inner.projection_centre()

    @cached_property
    def fixes(self) -> pd.DataFrame:
        """The cleaned fixes: ``id``, ``time``, ``x``, ``y``, and a number for each ``track``."""
        return self._table(self._inner.fixes())

    def positions(self, at: _Time) -> pd.DataFrame:
        """The ``id``, ``x`` and ``y`` of the nodes present at a time, in any form of ``since``."""
        from ._trace_frame import time_text

        return self._table(self._inner.positions(time_text("at", at)))

    def save(self, path: _Path, *, force: bool = False) -> None:
        """Writes the ``fixes`` as a CSV file of ``id``, ``time``, ``x`` and ``y``, in metres.

        A file that exists may be the recording itself, so it is replaced only with ``force=True``.
        """
        name = os.fspath(path)
        if not name.lower().endswith((".csv", ".csv.gz")):
            raise ValueError(f"path is {name!r}, but must end in .csv or .csv.gz")
        if os.path.lexists(os.path.expanduser(name)) and not force:
            raise FileExistsError(f"{name!r} exists; choose another path, or pass force=True")
        fixes = self._table(self._inner.fixes())
        fixes.drop(columns="track").to_csv(name, index=False)
        # The file cannot mark where a track ends, so its reader judges the gaps afresh.
        copy = Trace.load(os.path.expanduser(name))
        if not copy.fixes["track"].equals(fixes["track"]):
            emit([f"{name!r} is cut into other tracks when it is read; set max_gap to read it"])

    def _table(self, columns: list[tuple[str, Any]]) -> pd.DataFrame:
        import pandas as pd

        table = dict(columns)
        ids = pd.Categorical.from_codes(table["id"], pd.Index(self.names))
        return pd.DataFrame(table | {"id": ids.remove_unused_categories()})

    def __copy__(self) -> Trace:
        return self

    def __deepcopy__(self, _: object) -> Trace:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return Trace._wrap, (self._inner, self._title)

    def _repr_html_(self) -> str:
        start, end = self._inner.span_text()
        rows = [("nodes", len(self.names)), ("records", self.records), ("from", start), ("to", end)]
        return html_table(f"Trace: {self._title}", (), rows, self.notes)

    def __repr__(self) -> str:
        start, end = self._inner.span_text()
        size = f"{len(self.names)} nodes, {self.records} records"
        return f"Trace(<{self._title}: {size}, from {start} to {end}>)"


def as_trace(
    trace: _TraceLike, options: _native.TraceOptions, threads: int | None, report: Reporter | None
) -> Trace:
    if isinstance(trace, Trace):
        return trace
    source = trace_source(trace, options)
    title = _title(source) if isinstance(source, list) else "a DataFrame"
    # A file's name need not be valid text.
    title = title.encode(errors="replace").decode()
    return Trace._wrap(_native.Trace.load(source, options, threads, report), title)


def _title(paths: list[str]) -> str:
    first = os.path.basename(os.path.abspath(paths[0]))
    return first if len(paths) == 1 else f"{first} and {len(paths) - 1} more"


def trace_options(
    trace: _TraceLike,
    *,
    area: Iterable[float] | str | None,
    format: str | None,
    columns: _Columns | None,
    frame_rate: float | None,
    coordinates: str | None,
    dates: str | None,
    max_gap: float | None,
    since: _Time | None,
    until: _Time | None,
    bearing: float | None = None,
) -> _native.TraceOptions:
    """The keywords of every call that reads a trace, as the compiled part takes them."""
    if isinstance(trace, Trace):
        given = {
            "area": area,
            "format": format,
            "columns": columns,
            "frame_rate": frame_rate,
            "coordinates": coordinates,
            "dates": dates,
            "max_gap": max_gap,
            "since": since,
            "until": until,
        }
        if keyword := next((key for key, value in given.items() if value is not None), None):
            raise ValueError(
                f"{keyword} applies as a trace is read, and this Trace has been read already; "
                f"give {keyword} to Trace.load"
            )
    return _native.TraceOptions(
        area=corners(area),
        format=format,
        columns=roles(columns),
        frame_rate=frame_rate,
        coordinates=coordinates,
        dates=dates,
        max_gap=max_gap,
        since=window_end("since", since),
        until=window_end("until", until),
        bearing=bearing,
    )


def trace_source(trace: _TraceLike, options: _native.TraceOptions) -> object:
    if isinstance(trace, Trace):
        return trace._inner
    if isinstance(trace, str | os.PathLike):
        return [os.fsdecode(trace)]
    if isinstance(trace, list | tuple) and all(isinstance(it, str | os.PathLike) for it in trace):
        if not trace:
            raise ValueError("the list of the trace's files is empty")
        return [os.fsdecode(path) for path in trace]
    import pandas as pd

    from ._trace_frame import to_arrays

    if not isinstance(trace, pd.DataFrame):
        raise TypeError(
            "a trace is a Trace, a list of paths, a path or a pandas DataFrame, "
            f"not {type(trace).__name__}"
        )
    return to_arrays(trace, options)
