"""The two engines, alone or side by side."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Literal

from . import _native
from ._figure import Figure, kept
from ._html import STANDARD_ERRORS
from ._progress import Progress, reporter
from ._results import (
    Breakdown,
    Estimate,
    Json,
    Metrics,
    Spread,
    breakdown,
    metrics,
    metrics_table,
    spread,
)
from ._scenario import Scenario, ScenarioLike, as_scenario
from ._warnings import emit

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd
    from numpy.typing import NDArray

    _Approximation = Literal["second-order", "first-order", "basic"]
    _Method = Literal["quadrature", "grid"]

# The figures of a simulation in order of preference, and the argument that each needs.
_NEEDS = {"path": "path=True", "trips": "a distance", "laws": "details=True"}


@dataclass(frozen=True, eq=False)
class Details:
    """The law and the rates behind a solution: the columns of ``kinds.csv`` and ``hops.csv``."""

    kinds: dict[str, NDArray[np.float64]]
    hops: dict[str, NDArray[np.float64]]

    def __repr__(self) -> str:
        return f"Details(kinds={list(self.kinds)}, hops={list(self.hops)})"


@dataclass(frozen=True, eq=False, repr=False)
class Laws:
    """The laws of the carrier's heading and of the hops: each bin's ``share`` and ``density``."""

    headings: pd.DataFrame
    """The share of the time by heading. With the ``atoms``, it sums to one."""
    atoms: pd.DataFrame
    """The time on the axes of a cross of width 0, and on parked carriers, where ``v`` is 0."""
    hop_lengths: pd.DataFrame
    hop_offsets: pd.DataFrame
    """The hops that end inside the region. With the ``edge_hops``, their shares sum to one."""
    edge_hops: pd.DataFrame

    def __repr__(self) -> str:
        return f"Laws({', '.join(vars(self))})"


@dataclass(frozen=True)
class Solution(Metrics):
    """What `solve` finds. Its errors are numerical, and leave out the analysis's own."""

    breakdown: Breakdown = field(repr=False)
    approximation: _Approximation = field(repr=False)
    method: _Method = field(repr=False)
    grid: tuple[int, int] | None = field(repr=False)
    details: Details | None = field(repr=False, compare=False)
    _laws: list[dict[str, bytes]] | None = field(default=None, repr=False, compare=False)
    _figure: Figure | None = field(default=None, repr=False, compare=False)

    @cached_property
    def laws(self) -> Laws | None:
        """The laws of the carrier's heading and of the hops. They need ``details=True``."""
        return Laws(*map(_unpacked, self._laws)) if self._laws else None

    def plot(self) -> Figure:
        """The laws of the carrier's heading and of the hops. They need ``details=True``."""
        return kept(self._figure, "pass details=True to solve or compare")

    def _repr_html_(self) -> str:
        title = f"Analysis, in the {self.approximation} approximation"
        notes = ["± is the numerical error, without the approximation's own.", *self.warnings]
        return metrics_table(title, {"analysis": self}, notes)


@dataclass(frozen=True)
class Simulation(Metrics):
    """What `simulate` finds. The trips need ``distance``, and the path needs ``path=True``."""

    breakdown: Breakdown = field(repr=False)
    seed: int
    packet_time: float = field(repr=False)
    distance: float | None = field(repr=False)
    trips: int | None = field(repr=False)
    delay: Spread | None = field(repr=False)
    total_cost: Spread | None = field(repr=False)
    path: pd.DataFrame | None = field(repr=False, compare=False)
    _laws: list[dict[str, bytes]] | None = field(default=None, repr=False, compare=False)
    _trip_table: dict[str, bytes] | None = field(default=None, repr=False, compare=False)
    _figures: dict[str, Figure] = field(default_factory=dict, repr=False, compare=False)

    @cached_property
    def laws(self) -> Laws | None:
        """The laws of the carrier's heading and of the hops. They need ``details=True``."""
        return Laws(*map(_unpacked, self._laws)) if self._laws else None

    @cached_property
    def trip_table(self) -> pd.DataFrame | None:
        """Each trip's ``delay``, ``hops`` and ``total_cost``. It needs ``distance``."""
        return _unpacked(self._trip_table).astype({"hops": "int64"}) if self._trip_table else None

    def plot(self, kind: Literal["path", "trips", "laws"] | None = None) -> Figure:
        """One packet's path, the distributions over the trips, or the laws of headings and hops.

        They need ``path=True``, ``distance`` and ``details=True``. The default is the first that
        the result has.
        """
        return _chosen(self._figures, kind, "simulate")

    def _repr_html_(self) -> str:
        title, notes = f"Simulation, with seed {self.seed}", [STANDARD_ERRORS, *self.warnings]
        return metrics_table(title, {"simulation": self}, notes, self._trip_rows())

    def _trip_rows(self) -> list[tuple[str, str]]:
        spreads = {"delay": self.delay, "total_cost": self.total_cost}
        return [
            (
                f"{name} over {self.distance:g}",
                f"{Estimate(it.mean, it.error)}, and 90% of trips from {it.p05:.3g} to {it.p95:.3g}",
            )
            for name, it in spreads.items()
            if it
        ]


@dataclass(frozen=True)
class Deviation:
    """Analysis / simulation - 1, or ``None`` where the ratio has no meaning."""

    speed: float | None
    cost: float | None


@dataclass(frozen=True)
class Comparison:
    """What `compare` finds."""

    analysis: Solution
    simulation: Simulation
    deviation: Deviation
    warnings: list[str] = field(repr=False)
    _figures: dict[str, Figure] = field(default_factory=dict, repr=False, compare=False)

    def plot(self, kind: Literal["path", "trips", "laws"] | None = None) -> Figure:
        """Both engines' laws above one packet's path, as far as ``details`` and ``path`` give them.

        ``kind`` is as for `Simulation.plot`, except that the laws are those of both engines.
        """
        if kind is None and "comparison" in self._figures:
            return self._figures["comparison"]
        return _chosen(self.simulation._figures | self._figures, kind, "compare")

    def _repr_html_(self) -> str:
        known = {name: it for name, it in vars(self.deviation).items() if it is not None}
        notes = [f"The analysis's {name} deviates by {it:+.1%}." for name, it in known.items()]
        notes.append("± is the analysis's numerical error, and the simulation's standard error.")
        engines = {"analysis": self.analysis, "simulation": self.simulation}
        trips = [(name, None, text) for name, text in self.simulation._trip_rows()]
        return metrics_table("Comparison", engines, [*notes, *self.warnings], trips)


def solve(
    scenario: ScenarioLike = None,
    *,
    precision: float | None = None,
    approximation: _Approximation | None = None,
    method: _Method | None = None,
    grid: tuple[int, int] | None = None,
    details: bool = False,
    threads: int | None = None,
) -> Solution:
    """Computes speed and cost by the paper's analysis: fast, but an approximation.

    ``precision`` is the relative numerical error to reach, ``grid`` is the grid method's headings
    and cells, and ``details`` adds the law behind the figures.

    >>> round(solve().speed.value, 2)
    1.62
    """
    scenario = as_scenario(scenario)
    options = _native.SolveOptions(
        precision=precision, approximation=approximation, method=method, grid=grid, details=details
    )
    json = _native.solve(scenario._inner, options, threads)
    emit(json["warnings"])
    return _solution(json, scenario)


def simulate(
    scenario: ScenarioLike = None,
    *,
    precision: float | None = None,
    time: float | None = None,
    seed: int | None = None,
    max_seconds: float | None = None,
    distance: float | None = None,
    path: bool = False,
    details: bool = False,
    threads: int | None = None,
    progress: Progress = False,
) -> Simulation:
    """Measures speed and cost by simulating the exact model.

    It runs until the 95% intervals are within the share ``precision`` of their values, or else for
    the packet time ``time``. ``distance`` adds the delay and the cost of covering it, ``path`` one
    packet's rides and hops, and ``details`` the laws of the carrier's heading and of the hops.
    One seed gives one answer, whatever the threads.

    >>> round(simulate(precision=0.002).speed.value, 1)
    1.4
    """
    if precision is not None and time is not None:
        raise ValueError("give precision or time, not both")
    scenario = as_scenario(scenario)
    options = _native.SimulateOptions(
        precision=precision,
        time=time,
        seed=seed,
        max_seconds=max_seconds,
        distance=distance,
        path=path,
        details=details,
    )
    with reporter(progress, "simulate") as report:
        json = _native.simulate(scenario._inner, options, threads, report)
    emit(json["warnings"])
    return _simulation(json, scenario)


def compare(
    scenario: ScenarioLike = None,
    *,
    precision: float | None = None,
    approximation: _Approximation | None = None,
    method: _Method | None = None,
    grid: tuple[int, int] | None = None,
    details: bool = False,
    time: float | None = None,
    seed: int | None = None,
    max_seconds: float | None = None,
    distance: float | None = None,
    path: bool = False,
    threads: int | None = None,
    progress: Progress = False,
) -> Comparison:
    """Runs `solve` and `simulate`, and shows how far the analysis is off.

    ``precision`` is the simulation's, and the analysis's too where it is tighter than its default.
    """
    scenario = as_scenario(scenario)
    solving = _native.SolveOptions(
        approximation=approximation, method=method, grid=grid, details=details
    )
    sampling = _native.SimulateOptions(
        precision=precision,
        time=time,
        seed=seed,
        max_seconds=max_seconds,
        distance=distance,
        path=path,
        details=details,
    )
    with reporter(progress, "compare") as report:
        json = _native.compare(scenario._inner, solving, sampling, threads, report)
    emit(json["warnings"])
    return Comparison(
        _solution(json["analysis"], scenario),
        _simulation(json["simulation"], scenario),
        Deviation(**json["deviation"]),
        json["warnings"],
        _figures(json),
    )


def _figures(json: Json) -> dict[str, Figure]:
    return {kind: Figure(source) for kind, source in json["figures"].items()}


def _chosen(figures: dict[str, Figure], kind: str | None, call: str) -> Figure:
    if kind not in (None, *_NEEDS):
        raise ValueError(f'kind is {kind!r}, but must be "path", "trips" or "laws"')
    kinds = [kind] if kind else list(_NEEDS)
    figure = next((figures[it] for it in kinds if it in figures), None)
    return kept(figure, f"pass {' or '.join(_NEEDS[it] for it in kinds)} to {call}")


def _solution(json: Json, scenario: Scenario) -> Solution:
    grid, details = json.get("grid"), json.get("details")
    return Solution(
        **metrics(json, scenario),
        breakdown=breakdown(json["breakdown"]),
        approximation=json["approximation"],
        method=json["method"],
        grid=(grid["headings"], grid["cells"]) if grid else None,
        details=Details(*map(_arrays, details)) if details else None,
        _laws=json["laws"],
        _figure=Figure(json["figure"]) if json["figure"] else None,
    )


def _simulation(json: Json, scenario: Scenario) -> Simulation:
    return Simulation(
        **metrics(json, scenario),
        breakdown=breakdown(json["breakdown"]),
        seed=json["seed"],
        packet_time=json["packet_time"],
        distance=json.get("distance"),
        trips=json.get("trips"),
        delay=spread(json.get("delay")),
        total_cost=spread(json.get("total_cost")),
        path=_frame(json["path"]) if json["path"] else None,
        _laws=json["laws"],
        _trip_table=json["trip_table"],
        _figures=_figures(json),
    )


# NumPy and pandas take longer to import than most calls take to run, so they wait until needed.
def _arrays(columns: dict[str, list[float]]) -> dict[str, NDArray[np.float64]]:
    import numpy as np

    return {name: np.array(values) for name, values in columns.items()}


def _frame(rows: list[Json]) -> pd.DataFrame:
    import pandas as pd

    return pd.DataFrame(rows)


def _unpacked(columns: dict[str, bytes]) -> pd.DataFrame:
    import numpy as np
    import pandas as pd

    return pd.DataFrame({name: np.frombuffer(values) for name, values in columns.items()})
