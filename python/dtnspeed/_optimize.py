"""The search for the best rules."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, overload

from . import _native
from ._figure import Figure, kept
from ._html import STANDARD_ERRORS, html_table
from ._optimize_on_trace import optimize_on_trace
from ._progress import Progress, reporter
from ._results import Json, Metrics, metrics, metrics_table
from ._scenario import ScenarioLike, scenario_source, wrap
from ._settings import setting_text
from ._trace_optimization import TraceOptimization
from ._warnings import emit
from ._workload import refuse_given

if TYPE_CHECKING:
    import pandas as pd

    from ._endpoints import NodeNames, Places
    from ._time_length import _TimeLength
    from ._trace import _TraceLike
    from ._trace_options import _Columns, _Time
    from ._workload import RuleLike


@dataclass(frozen=True)
class Rule(Metrics):
    """A choice of values, and what a fresh simulation of it showed. ``scenario`` holds them."""

    parameters: dict[str, Any]
    """Each key that the search set. A family's shape and merit are text, and the rest numbers."""
    seed: int = field(repr=False)
    family: str | None = None
    constraint_met: bool | None = field(default=None, repr=False)
    protocol: dict[str, float] | None = None
    """A priced rule's ``tau``, ``price`` and ``toll`` at a pull of 1, as a protocol needs them."""

    def _repr_html_(self) -> str:
        title = f"A rule of the family {self.family}" if self.family else "A rule"
        notes = [STANDARD_ERRORS, *self.warnings]
        return metrics_table(title, {"rule": self}, notes, self.parameters.items())


@dataclass(frozen=True)
class Optimization:
    """What `optimize` finds."""

    rules: list[Rule]
    """From the slowest and cheapest to the fastest. Under a constraint, the one best rule.

    Several families give one front after another, or one rule each with the best of all first.
    """
    constraint_met: bool | None
    status: str
    warnings: list[str]
    seed: int
    constraint: dict[str, float] | None
    """``{"min_speed": V}`` or ``{"max_cost": C}``, as it was asked for."""
    _csv: str = field(default="", compare=False)
    _title: str = field(default="", compare=False)
    _figure: Figure | None = field(default=None, repr=False, compare=False)

    @property
    def front(self) -> pd.DataFrame:
        """The rules as a table, with the columns of a sweep."""
        import pandas as pd

        table = pd.DataFrame([_row(rule) for rule in self.rules])
        # A key that only a later family sets would otherwise come after the results.
        keys = dict.fromkeys(key for rule in self.rules for key in rule.parameters)
        first = [name for name in ("family", *keys) if name in table]
        return table[[*first, *table.columns.drop(first)]]

    def write_csv(self, path: str | os.PathLike[str]) -> None:
        """Saves the rules as the command's ``--out FILE.csv`` does, and replaces any file there."""
        Path(path).write_bytes(self._csv.encode())

    def plot(self) -> Figure:
        """The rules' cost against their speed, and the value of each key of ``over``."""
        return kept(self._figure)

    def _repr_html_(self) -> str:
        keys = dict.fromkeys(key for rule in self.rules for key in rule.parameters)
        first = ["family"] if any(rule.family for rule in self.rules) else []
        last = "speed", "cost", "hop_rate", "status"
        headings = [*first, *keys, *last]
        rows = [[(vars(it) | it.parameters).get(name) for name in headings] for it in self.rules]
        return html_table(self._title, headings, rows, [STANDARD_ERRORS, *self.warnings])

    def __repr__(self) -> str:
        table = self.front.drop(columns="engine").to_string()
        return (
            f"Optimization(status={self.status!r}, constraint_met={self.constraint_met})\n{table}"
        )


@overload
def optimize(
    scenario: ScenarioLike = None,
    over: Mapping[str, Iterable[float | str] | str] | None = None,
    *,
    family: str | Iterable[str] | None = None,
    min_speed: float | None = None,
    max_cost: float | None = None,
    precision: float | None = None,
    seed: int | None = None,
    max_seconds: float | None = None,
    threads: int | None = None,
    progress: Progress = False,
    trace: None = None,
) -> Optimization: ...


@overload
def optimize(
    scenario: ScenarioLike = None,
    over: Mapping[str, Iterable[float | str] | str] | None = None,
    *,
    trace: _TraceLike,
    family: str | Iterable[str] | None = None,
    min_speed: float | None = None,
    min_delivered: float | None = None,
    max_cost: float | None = None,
    seed: int | None = None,
    max_seconds: float | None = None,
    threads: int | None = None,
    progress: Progress = False,
    to: Places | None = None,
    to_node: NodeNames | None = None,
    from_node: NodeNames | None = None,
    from_place: Places | None = None,
    deadline: _TimeLength | None = None,
    every: _TimeLength | None = None,
    protocols: str | Iterable[str] | None = None,
    rules: Mapping[str, RuleLike] | None = None,
    copies: int | None = None,
    weight: float | None = None,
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
) -> TraceOptimization: ...


def optimize(
    scenario: ScenarioLike = None,
    over: Mapping[str, Iterable[float | str] | str] | None = None,
    *,
    family: str | Iterable[str] | None = None,
    min_speed: float | None = None,
    min_delivered: float | None = None,
    max_cost: float | None = None,
    precision: float | None = None,
    seed: int | None = None,
    max_seconds: float | None = None,
    threads: int | None = None,
    progress: Progress = False,
    trace: _TraceLike | None = None,
    to: Places | None = None,
    to_node: NodeNames | None = None,
    from_node: NodeNames | None = None,
    from_place: Places | None = None,
    deadline: _TimeLength | None = None,
    every: _TimeLength | None = None,
    protocols: str | Iterable[str] | None = None,
    rules: Mapping[str, RuleLike] | None = None,
    copies: int | None = None,
    weight: float | None = None,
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
) -> Optimization | TraceOptimization:
    """Finds the best trades of cost for speed, or the one best rule under a limit.

    ``over`` maps each key to choose to its ``(low, high)``. Instead of it, ``family`` is
    "paper", "pull" or "priced", or a list of them to compare; the keys and ranges then follow from
    the scenario, whose region is the radio's range. ``precision`` is that of the fresh simulations
    from which the rules are reported.

    ``scenario`` may also be a mapping of keys or a file's path, and need then be valid only with
    the chosen keys. That admits a range too wide for any rule that has no price.

    With a ``trace``, the rules are chosen on one part of its time and reported from another. The
    keywords of `deliver` then say which packets go where, and which protocols are the baselines;
    ``min_delivered`` is a share, and ``over`` may add the radio's keys to a ``family``. Without a
    destination, packets are replayed towards the ``bearing``.

    >>> found = optimize(over={"semi_major": (0.5, 2)}, min_speed=1.433, precision=0.01)
    >>> round(found.rules[0].scenario["semi_major"], 1)
    1.0
    """
    keys: Mapping[str, object] | None = over
    if over is None and family is None and isinstance(scenario, Mapping):
        scenario, keys = None, scenario
    if not isinstance(keys, Mapping | None):
        raise TypeError("over maps keys to ranges, as in over={'semi_major': (0.5, 2)}")
    if family is not None and over and trace is None:
        raise ValueError("give over or family, not both; a family chooses its own keys")
    families = None if family is None else _names(family)
    ranges = [f"{key}={_range(ends)}" for key, ends in (keys or {}).items()]
    options = _native.OptimizeOptions(
        min_speed=min_speed,
        min_delivered=min_delivered,
        max_cost=max_cost,
        precision=precision,
        seed=seed,
        max_seconds=max_seconds,
    )
    workload = {
        "to": to,
        "to_node": to_node,
        "from_node": from_node,
        "from_place": from_place,
        "deadline": deadline,
        "every": every,
        "protocols": protocols,
        "rules": rules,
        "copies": copies,
        "weight": weight,
    }
    reading = {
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
    if trace is not None:
        return optimize_on_trace(
            trace,
            scenario,
            ranges,
            families or [],
            options,
            workload,
            reading,
            bearing,
            threads,
            progress,
        )
    of_trace = {**workload, **reading, "bearing": bearing}
    refuse_given(of_trace, "applies to a search on a trace; give one with trace=")
    with reporter(progress, "optimize") as report:
        json, scenarios, csv = _native.optimize(
            scenario_source(scenario), ranges, families, options, threads, report
        )
    emit(json["warnings"])
    front = [
        Rule(
            **metrics(rule, wrap(inner)),
            **{name: rule[name] for name in ("parameters", "seed", "family", "constraint_met")},
            protocol=rule.get("protocol"),
        )
        for rule, inner in zip(json["front"], scenarios, strict=True)
    ]
    rest = {key: value for key, value in json.items() if key != "front"}
    rest["_figure"] = Figure(rest["_figure"])
    return Optimization(front, **rest, _csv=csv)


def _names(family: str | Iterable[str]) -> list[str]:
    is_list = isinstance(family, Iterable) and not isinstance(family, str)
    return [str(name) for name in (family if is_list else [family])]


def _range(ends: object) -> str:
    if isinstance(ends, Iterable) and not isinstance(ends, str):
        return ":".join(map(setting_text, ends))
    return setting_text(ends)


def _row(rule: Rule) -> Json:
    family = {"family": rule.family} if rule.family else {}
    row: Json = {**family, **rule.parameters, "engine": "simulation"}
    for name, estimate in ("speed", rule.speed), ("cost", rule.cost), ("hop_rate", rule.hop_rate):
        row[name] = estimate.value if estimate else math.nan
        row[f"{name}_error"] = estimate.error if estimate else math.nan
    return {**row, "status": rule.status}
