"""Fitting the model to recorded motion, and replaying a rule on it."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import TYPE_CHECKING, TypeAlias, TypedDict, overload

from . import _native
from ._progress import Progress, reporter
from ._results import Estimate, Json, Metrics, estimate, metrics
from ._scenario import Scenario, ScenarioLike, scenario_source, wrap
from ._warnings import emit

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd
    from numpy.typing import NDArray
    from typing_extensions import Unpack

    _Trace: TypeAlias = str | os.PathLike[str] | pd.DataFrame
    _Columns: TypeAlias = str | Mapping[str, object] | Iterable[str]
    _Time: TypeAlias = float | str | date | timedelta | np.datetime64 | np.timedelta64

    class _Keywords(TypedDict, total=False):
        bearing: float | None
        area: Iterable[float] | str | None
        format: str | None
        columns: _Columns | None
        frame_rate: float | None
        coordinates: str | None
        dates: str | None
        max_gap: float | None
        since: _Time | None
        until: _Time | None
        seed: int | None
        threads: int | None
        progress: Progress


@dataclass(frozen=True, eq=False)
class FitCurve:
    """One view of a trace beside the fitted model. Each row of an array is a point (x, y)."""

    x_label: str
    y_label: str
    data: NDArray[np.float64] = field(repr=False)
    model: NDArray[np.float64] = field(repr=False)


@dataclass(frozen=True)
class Fit:
    """The model that is closest to a trace, in metres and seconds."""

    density: Estimate
    mean_speed: Estimate
    turn_rate: Estimate
    nodes: int
    records: int
    duration: float
    area: float = field(repr=False)
    time_used: float = field(repr=False)
    parked_share: float = field(repr=False)
    scenario: Scenario = field(repr=False)
    """The fitted nodes and headings, with a disk that suits them and the default rule."""
    notes: list[str] = field(repr=False)
    warnings: list[str] = field(repr=False)
    curves: list[FitCurve] = field(repr=False, compare=False)
    """Speeds, headings, velocity correlation and nodes present."""
    _toml: str = field(repr=False)

    def to_toml(self) -> str:
        """The scenario as a file, with the errors, notes and warnings in its comments."""
        return self._toml


@dataclass(frozen=True)
class Replay(Metrics):
    """How many packets fare on a trace."""

    packets: int
    packet_time: float = field(repr=False)
    seed: int = field(repr=False)
    prediction: Metrics | None
    """The same rule, simulated on the fitted model. ``None`` if the model does not fit."""
    notes: list[str] = field(repr=False)


@dataclass(frozen=True, eq=False)
class Journey:
    """What became of one packet."""

    progress: float
    duration: float
    total_cost: float
    hops: pd.DataFrame
    """Its transmissions: ``time`` in seconds on the trace's clock, ``from`` and ``to`` as text."""
    ending: str
    """``trace-ended``, ``carrier-vanished``, ``left-area`` or ``work-limit``."""
    notes: list[str]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Journey):
            return NotImplemented
        mine, theirs = ({**vars(journey), "hops": None} for journey in (self, other))
        return mine == theirs and self.hops.equals(other.hops)

    def __repr__(self) -> str:
        return (
            f"Journey(progress={self.progress:g}, duration={self.duration:g}, "
            f"total_cost={self.total_cost:g}, hops=<{len(self.hops)} rows>, ending={self.ending!r})"
        )


def fit(
    trace: _Trace,
    *,
    bearing: float | None = None,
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
) -> Fit:
    """Estimates the density, speeds, turn rate and headings of recorded motion.

    ``trace`` is the path of a trace file, or a DataFrame, which is read as its CSV file would be.
    ``area`` is ``(x0, y0, x1, y1)``. ``columns`` gives the roles of a table's columns in order, as
    in ``["frame", "id", "x", "y"]``, or by name, as in ``{"id": "MMSI"}``.

    ``since`` and ``until`` keep a window of time. Each is seconds on the trace's clock, a datetime,
    a timedelta, or text: a date as the file spells it or in ISO form, or ``"+2h"`` from the start.
    A date without a zone is in the file's zone. A timedelta counts from the start of a trace that
    has dates, and otherwise from its time 0.
    """
    import numpy as np

    options = trace_options(
        bearing=bearing,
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
    with reporter(progress, "fit") as report:
        source = trace_source(trace, options)
        json, scenario = _native.fit(source, options, threads, report)
    emit(json["warnings"])
    plain = "nodes", "records", "duration", "area", "time_used", "parked_share", "notes", "warnings"
    fields: Json = {key: json[key] for key in plain}
    fields |= {key: estimate(json[key]) for key in ("density", "mean_speed", "turn_rate")}
    curves = [
        FitCurve(x_label, y_label, np.reshape(data, (-1, 2)), np.reshape(model, (-1, 2)))
        for x_label, y_label, data, model in json["curves"]
    ]
    return Fit(**fields, scenario=wrap(scenario), curves=curves, _toml=json["toml"])


@overload
def replay(
    trace: _Trace,
    scenario: ScenarioLike = None,
    *,
    from_node: None = None,
    at: None = None,
    **keywords: Unpack[_Keywords],
) -> Replay: ...


@overload
def replay(
    trace: _Trace,
    scenario: ScenarioLike = None,
    *,
    from_node: object,
    at: _Time,
    **keywords: Unpack[_Keywords],
) -> Journey: ...


def replay(
    trace: _Trace,
    scenario: ScenarioLike = None,
    *,
    from_node: object = None,
    at: _Time | None = None,
    bearing: float | None = None,
    area: Iterable[float] | str | None = None,
    format: str | None = None,
    columns: _Columns | None = None,
    frame_rate: float | None = None,
    coordinates: str | None = None,
    dates: str | None = None,
    max_gap: float | None = None,
    since: _Time | None = None,
    until: _Time | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = False,
) -> Replay | Journey:
    """Runs a routing rule on recorded motion, which is read as by `fit`.

    A `Scenario` gives its region, potential and cost. A mapping of keys or the path of a scenario
    file may leave out the region, which is then a disk that suits the trace, as it is by default.

    With ``from_node`` and ``at``, one packet is followed from that node. ``at`` takes the forms
    of ``since``, except that a ``datetime`` object without a zone is in UTC.

    >>> import pandas as pd
    >>> rows = [("a", 0, 0, 0), ("a", 20, 0, 20), ("b", 0, -10, 5), ("b", 20, 10, 5)]
    >>> crossing = pd.DataFrame(rows, columns=["id", "time", "x", "y"])
    >>> replay(crossing, {"radius": 5}, from_node="a", at=0).hops["to"].tolist()
    ['b']
    """
    if (from_node is None) != (at is None):
        raise ValueError("give both from_node and at to follow one packet, or neither")
    options = trace_options(
        bearing=bearing,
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
    rule, source = scenario_source(scenario), trace_source(trace, options)
    if from_node is not None:
        from ._trace_frame import cell_text, start_text

        json, notes = _native.follow(
            source, rule, options, (cell_text(from_node), start_text(at)), seed, threads
        )
        emit(notes)
        return Journey(**{**json, "hops": _hops(json["hops"])}, notes=notes)

    with reporter(progress, "replay") as report:
        json, inner = _native.replay(source, rule, options, seed, threads, report)
    emit(json["warnings"])
    replayed, predicted = wrap(inner), json["prediction"]
    return Replay(
        **metrics(json, replayed),
        **{key: json[key] for key in ("packets", "packet_time", "seed", "notes")},
        prediction=Metrics(**metrics(predicted, replayed)) if predicted else None,
    )


def trace_options(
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
    return _native.TraceOptions(
        area=_corners(area),
        format=format,
        columns=_roles(columns),
        frame_rate=frame_rate,
        coordinates=coordinates,
        dates=dates,
        max_gap=max_gap,
        since=_window_end("since", since),
        until=_window_end("until", until),
        bearing=bearing,
    )


def trace_source(trace: _Trace, options: _native.TraceOptions) -> object:
    if isinstance(trace, str | os.PathLike):
        return os.fsdecode(trace)
    import pandas as pd

    from ._trace_frame import to_arrays

    if not isinstance(trace, pd.DataFrame):
        raise TypeError(f"a trace is a path or a pandas DataFrame, not {type(trace).__name__}")
    return to_arrays(trace, options)


def _window_end(keyword: str, time: _Time | None) -> str | None:
    if isinstance(time, str | None):
        return time
    from ._trace_frame import time_text

    return time_text(keyword, time)


def _corners(area: Iterable[float] | str | None) -> list[float] | None:
    if area is None:
        return None
    try:
        x0, y0, x1, y1 = map(float, area.split(",") if isinstance(area, str) else area)
    except (TypeError, ValueError):
        raise ValueError(f"area is {area!r}, but must be four numbers: x0, y0, x1, y1") from None
    return [x0, y0, x1, y1]


def _roles(columns: _Columns | None) -> str | None:
    if isinstance(columns, str | None):
        return columns
    if isinstance(columns, Mapping):
        # Commas separate the roles, so a name loses its own. Names match without their punctuation.
        return ",".join(f"{role}={str(name).replace(',', ' ')}" for role, name in columns.items())
    return ",".join(map(str, columns))


def _hops(hops: list[Json]) -> pd.DataFrame:
    import pandas as pd

    types: Json = {"time": float, "from": str, "to": str}
    return pd.DataFrame(hops, columns=list(types)).astype(types)
