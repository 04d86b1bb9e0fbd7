"""The part of a call to `optimize` that concerns its trace."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from . import _native
from ._figure import Figure
from ._progress import Progress, reporter
from ._scenario import ScenarioLike, scenario_source
from ._trace import as_trace, trace_options
from ._trace_optimization import TraceOptimization, trace_optimization
from ._warnings import emit
from ._workload import delivery_request, refuse_given

if TYPE_CHECKING:
    from ._trace import _TraceLike


def optimize_on_trace(
    trace: _TraceLike,
    scenario: ScenarioLike,
    ranges: list[str],
    families: list[str],
    options: _native.OptimizeOptions,
    workload: Mapping[str, Any],
    reading: Mapping[str, Any],
    bearing: float | None,
    threads: int | None,
    progress: Progress,
) -> TraceOptimization:
    packets = delivery_request(scenario, workload, None)
    if packets is not None:
        refuse_given({"bearing": bearing}, "applies to a replay, not to a delivery; leave it out")
    request = _native.TraceSearchRequest(
        scenario_source(scenario), ranges, families, options, packets, bearing
    )
    with reporter(progress, "optimize") as report:
        motion = as_trace(trace, trace_options(trace, **reading), threads, None)._inner
        json, files, csv, figure = request.run(motion, threads, report)
    emit(json["warnings"])
    return trace_optimization(json, files, csv, Figure(figure))
