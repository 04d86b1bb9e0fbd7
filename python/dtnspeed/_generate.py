"""The model's own mobility, as a trace."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from . import _native
from ._scenario import ScenarioLike, as_scenario
from ._time_length import time_length
from ._trace import Trace
from ._warnings import emit

if TYPE_CHECKING:
    from ._time_length import _TimeLength


def generate(
    scenario: ScenarioLike = None,
    *,
    area: Iterable[float] | str | None = None,
    duration: _TimeLength | None = None,
    interval: _TimeLength | None = None,
    edge: str | None = None,
    seed: int | None = None,
) -> Trace:
    """Moves the scenario's nodes, and returns the trace that the command's CSV file would give.

    ``area`` is ``(width, height)`` or ``(x0, y0, x1, y1)``, and ``interval`` is the time between
    fixes, which by default suits the scenario's region. Nodes come and go across the edge, unless
    ``edge="reflect"`` closes the area.

    >>> town = generate({"density": 0.5}, area=(10, 8), duration=60, edge="reflect")
    >>> len(town.names), town.span
    (40, (0.0, 60.0))
    """
    inner, warnings = _native.generate(
        as_scenario(scenario)._inner,
        area=_corners(area),
        duration=time_length("duration", duration),
        interval=time_length("interval", interval),
        edge=edge,
        seed=seed,
    )
    emit(warnings)
    return Trace._wrap(inner, "a generated trace")


def _corners(area: Iterable[float] | str | None) -> list[float] | None:
    if area is None:
        return None
    try:
        numbers = list(map(float, area.split(",") if isinstance(area, str) else area))
    except (TypeError, ValueError):
        numbers = []
    if len(numbers) not in (2, 4):
        raise ValueError(f"area is {area!r}, but must be (width, height) or (x0, y0, x1, y1)")
    return [0.0, 0.0, *numbers][-4:]
