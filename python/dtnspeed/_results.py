"""The parts that results share, built from the command's JSON."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ._html import STANDARD_ERRORS, html_table
from ._scenario import Scenario

Json = dict[str, Any]


@dataclass(frozen=True)
class Estimate:
    """A number with its error."""

    value: float
    error: float
    """The numerical error of a solved value, or one standard error of a sampled one."""
    interval: tuple[float, float] | None = None
    """The 95% confidence interval of a sampled value."""
    lower_bound: bool = False
    """Whether all that is known is that the truth is at least ``value``."""

    def __float__(self) -> float:
        return self.value

    def __format__(self, spec: str) -> str:
        return format(self.value, spec) if spec else repr(self)

    def __repr__(self) -> str:
        if self.lower_bound:
            return f"at least {self.value:.3g}"
        if not (self.value and 0 < self.error < math.inf):
            return f"{self.value:g} ± {self.error:.2g}"
        known = math.floor(math.log10(abs(self.value))) - math.floor(math.log10(self.error))
        value = f"{self.value:#.{min(max(known + 2, 2), 12)}g}".removesuffix(".")
        parts = [value, f"{self.error:.2g}"]
        if max(abs(self.value), self.error) < 1e7:
            parts = [f"{float(it):.0f}" if "e+" in it else it for it in parts]
        return " ± ".join(parts)


@dataclass(frozen=True)
class Metrics:
    """How fast a packet travels and what that costs, in the scenario's units."""

    speed: Estimate
    """Progress towards the destination per unit time."""
    cost: Estimate | None
    """Transmission cost per unit of progress. ``None`` where the packet makes no headway."""
    hop_rate: Estimate
    """Transmissions per unit time."""
    status: str
    """``converged``, ``reduced-accuracy`` or ``budget-spent``."""
    warnings: list[str] = field(repr=False)
    scenario: Scenario = field(repr=False)

    def _repr_html_(self) -> str:
        return metrics_table(
            type(self).__name__, {"value": self}, [STANDARD_ERRORS, *self.warnings]
        )


@dataclass(frozen=True)
class Causes:
    """Hops per unit time, by what causes them."""

    carrier_turns: float
    neighbour_turns: float
    entries: float
    relays: float
    beacons: float = 0.0
    """First hops of a round. With a beacon, this takes the place of the first three."""


@dataclass(frozen=True)
class Breakdown:
    """The speed that is made on carriers and by hops, and the hop rate by cause."""

    riding: float
    hopping: float
    hops: Causes


@dataclass(frozen=True)
class Spread:
    """How a quantity varies from trip to trip. ``error`` is one standard error of the mean."""

    mean: float
    error: float
    p05: float
    p50: float
    p95: float


def metrics_table(
    title: str,
    columns: Mapping[str, Metrics],
    notes: Iterable[str],
    more: Iterable[Sequence[object]] = (),
) -> str:
    """For a notebook: a column for each of some results, and ``more`` rows below theirs."""
    names = "speed", "cost", "hop_rate", "status"
    rows = [(name, *(_cell(getattr(it, name)) for it in columns.values())) for name in names]
    return html_table(title, ("", *columns) if len(columns) > 1 else (), [*rows, *more], notes)


def _cell(value: object) -> object:
    return "no headway" if value is None else value


def estimate(json: Json) -> Estimate:
    interval = json.get("interval")
    bounds = None if interval is None else (interval[0], interval[1])
    return Estimate(json["value"], json["error"], bounds, json.get("lower_bound", False))


def optional_estimate(json: Json | None) -> Estimate | None:
    return None if json is None or json["value"] is None else estimate(json)


def metrics(json: Json, scenario: Scenario) -> Json:
    """The fields of `Metrics`, as keywords for it or a subclass."""
    return {
        "speed": estimate(json["speed"]),
        "cost": optional_estimate(json["cost"]),
        "hop_rate": estimate(json["hop_rate"]),
        "status": json["status"],
        "warnings": json["warnings"],
        "scenario": scenario,
    }


def breakdown(json: Json) -> Breakdown:
    return Breakdown(json["riding"], json["hopping"], Causes(**json["hops"]))


def spread(json: Json | None) -> Spread | None:
    return None if json is None or json["mean"] is None else Spread(**json)
