"""Fitting the model to recorded motion."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from . import _native
from ._figure import Figure, kept
from ._html import STANDARD_ERRORS, html_table
from ._progress import Progress, reporter
from ._results import Estimate, Json, estimate
from ._scenario import Scenario, wrap
from ._trace import trace_options, trace_source
from ._warnings import emit

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from ._trace import _TraceLike
    from ._trace_options import _Columns, _Time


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
    _figure: Figure | None = field(default=None, repr=False, compare=False)

    def to_toml(self) -> str:
        """The scenario as a file, with the errors, notes and warnings in its comments."""
        return self._toml

    def plot(self) -> Figure:
        """Each of the ``curves``: the trace beside the fitted model."""
        return kept(self._figure)

    def _repr_html_(self) -> str:
        title = f"Fit to {self.nodes} nodes over {self.duration:.0f} s"
        rows = [
            ("density", self.density, "nodes per square metre"),
            ("mean_speed", self.mean_speed, "metres per second"),
            ("turn_rate", self.turn_rate, "per second"),
            ("parked_share", self.parked_share, "of the time"),
        ]
        return html_table(title, (), rows, [STANDARD_ERRORS, *self.notes, *self.warnings])


def fit(
    trace: _TraceLike,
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

    ``trace`` is a `Trace`, or is read as by `Trace.load`, whose keywords these are. ``bearing`` is
    the compass direction of the destination, in degrees.
    """
    import numpy as np

    options = trace_options(
        trace,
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
    fields["_figure"] = Figure(json["figure"])
    curves = [
        FitCurve(x_label, y_label, np.reshape(data, (-1, 2)), np.reshape(model, (-1, 2)))
        for x_label, y_label, data, model in json["curves"]
    ]
    return Fit(**fields, scenario=wrap(scenario), curves=curves, _toml=json["toml"])
