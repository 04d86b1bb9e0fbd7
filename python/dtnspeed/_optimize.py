"""The search for the best rules."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from . import _native
from ._progress import Progress, reporter
from ._results import Json, Metrics, metrics
from ._scenario import Scenario, or_default, wrap
from ._settings import spelt
from ._warnings import emit

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Rule(Metrics):
    """A choice of values, and what a fresh simulation of it showed. ``scenario`` holds them."""

    parameters: dict[str, float]
    seed: int = field(repr=False)


@dataclass(frozen=True)
class Optimization:
    """What `optimize` finds."""

    rules: list[Rule]
    """From the slowest and cheapest to the fastest. Under a constraint, the one best rule."""
    constraint_met: bool | None
    status: str
    warnings: list[str]
    seed: int

    @property
    def front(self) -> pd.DataFrame:
        """The rules as a table, with the columns of a sweep."""
        import pandas as pd

        return pd.DataFrame([_row(rule) for rule in self.rules])

    def __repr__(self) -> str:
        table = self.front.drop(columns="engine").to_string()
        return (
            f"Optimization(status={self.status!r}, constraint_met={self.constraint_met})\n{table}"
        )


def optimize(
    scenario: Scenario | None = None,
    over: Mapping[str, Iterable[float | str] | str] | None = None,
    *,
    min_speed: float | None = None,
    max_cost: float | None = None,
    precision: float | None = None,
    seed: int | None = None,
    max_seconds: float | None = None,
    threads: int | None = None,
    progress: Progress = False,
) -> Optimization:
    """Finds the best trades of cost for speed, or the one best rule under a limit.

    ``over`` maps each key to choose to its ``(low, high)``. ``precision`` is that of the fresh
    simulations from which the rules are reported.

    >>> found = optimize(over={"semi_major": (0.5, 2)}, min_speed=1.433, precision=0.01)
    >>> round(found.rules[0].scenario["semi_major"], 1)
    1.0
    """
    if over is None and isinstance(scenario, Mapping):
        scenario, over = None, scenario
    scenario = or_default(scenario)
    if not isinstance(over, Mapping | None):
        raise TypeError("over maps keys to ranges, as in over={'semi_major': (0.5, 2)}")
    ranges = [f"{key}={_range(ends)}" for key, ends in (over or {}).items()]
    options = _native.OptimizeOptions(
        min_speed=min_speed,
        max_cost=max_cost,
        precision=precision,
        seed=seed,
        max_seconds=max_seconds,
    )
    with reporter(progress, "optimize") as report:
        json, scenarios = _native.optimize(scenario._inner, ranges, options, threads, report)
    emit(json["warnings"])
    rules = [
        Rule(**metrics(rule, wrap(inner)), parameters=rule["parameters"], seed=rule["seed"])
        for rule, inner in zip(json["front"], scenarios, strict=True)
    ]
    return Optimization(
        rules, json["constraint_met"], json["status"], json["warnings"], json["seed"]
    )


def _range(ends: object) -> str:
    if isinstance(ends, Iterable) and not isinstance(ends, str):
        return ":".join(map(spelt, ends))
    return spelt(ends)


def _row(rule: Rule) -> Json:
    row: Json = {**rule.parameters, "engine": "simulation"}
    for name, estimate in ("speed", rule.speed), ("cost", rule.cost), ("hop_rate", rule.hop_rate):
        row[name] = estimate.value if estimate else math.nan
        row[f"{name}_error"] = estimate.error if estimate else math.nan
    return {**row, "status": rule.status}
