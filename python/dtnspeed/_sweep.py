"""The engines over a grid of scenarios."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from contextlib import closing
from typing import TYPE_CHECKING, Any, Literal

from . import _native
from ._progress import Progress, reporter
from ._scenario import ScenarioLike, scenario_source
from ._settings import setting_text
from ._sweep_plot import SweepPlot
from ._trace import as_trace, trace_options
from ._warnings import emit
from ._workload import delivery_request, refuse_given

if TYPE_CHECKING:
    from concurrent.futures import Executor

    import pandas as pd

    from ._endpoints import NodeNames, Places
    from ._engines import _Approximation, _Method
    from ._executor import Client
    from ._time_length import _TimeLength
    from ._trace import _TraceLike
    from ._trace_options import _Columns, _Time
    from ._workload import RuleLike


def sweep(
    scenario: ScenarioLike = None,
    vary: Mapping[str, Iterable[object] | str] | None = None,
    *,
    engine: Literal["analysis", "simulation", "both"] | None = None,
    precision: float | None = None,
    time: float | None = None,
    seed: int | None = None,
    max_seconds: float | None = None,
    speed_floor: float | None = None,
    approximation: _Approximation | None = None,
    method: _Method | None = None,
    grid: tuple[int, int] | None = None,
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
    area: Iterable[float] | str | None = None,
    format: str | None = None,
    columns: _Columns | None = None,
    frame_rate: float | None = None,
    coordinates: str | None = None,
    dates: str | None = None,
    max_gap: float | None = None,
    since: _Time | None = None,
    until: _Time | None = None,
    bearing: float | None = None,
    out: str | os.PathLike[str] | None = None,
    force: bool = False,
    executor: Executor | Client | None = None,
    threads: int | None = None,
    progress: Progress = False,
) -> pd.DataFrame:
    """Runs the engines over a grid, and returns the table of the command's CSV.

    ``scenario`` may also be a mapping of keys or a file's path, and need then be valid only with
    the varied keys.

    ``vary`` maps each key to its values, or to a string as ``--vary`` takes it, such as
    ``"0.5:5:0.5"``. ``out`` keeps the table in a CSV file, from which the same call or command
    resumes. ``executor`` is a Dask ``Client`` or any ``concurrent.futures.Executor``; it is left
    running, and ``threads`` is then the number for each task, by default one.

    With a ``trace``, each point is a `replay` on it; with ``to`` or ``to_node`` as well, it is a
    `deliver`, which has a row for each protocol. They take the keywords of those calls, but no
    function among the ``rules``. What was chosen for all points is in ``table.attrs["notes"]``.

    The table's ``plot()``, without arguments, is the `Figure` of the command's ``--plot``.

    >>> table = sweep(vary={"density": [1, 2, 4]}, engine="analysis")
    >>> table["speed"].is_monotonic_increasing
    True
    """
    values: Mapping[str, object] | None = vary
    if vary is None and isinstance(scenario, Mapping):
        scenario, values = None, scenario
    if not isinstance(values, Mapping | None):
        raise TypeError("vary maps keys to values, as in vary={'density': [1, 2, 4]}")
    axes = [_axis(*pair) for pair in (values or {}).items()]
    workload: dict[str, Any] = {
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
    reading: dict[str, Any] = {
        "area": area,
        "format": format,
        "columns": columns,
        "frame_rate": frame_rate,
        "coordinates": coordinates,
        "dates": dates,
        "max_gap": max_gap,
        "since": since,
        "until": until,
        "bearing": bearing,
    }
    motion = None
    if trace is None:
        refuse_given(workload | reading, "applies to a sweep on a trace; give one with trace=")
        solving = _native.SolveOptions(
            precision=precision if engine == "analysis" else None,
            approximation=approximation,
            method=method,
            grid=grid,
        )
        sampling = _native.SimulateOptions(
            precision=precision, time=time, seed=seed, max_seconds=max_seconds
        )
        job = _native.Sweep(scenario_source(scenario), axes, engine, solving, sampling, speed_floor)
    else:
        of_model = {
            "engine": engine,
            "precision": precision,
            "time": time,
            "max_seconds": max_seconds,
            "speed_floor": speed_floor,
            "approximation": approximation,
            "method": method,
            "grid": grid,
        }
        refuse_given(of_model, "applies to the model, not to a trace; leave it out")
        request, options = (
            delivery_request(scenario, workload, seed),
            trace_options(trace, **reading),
        )
        if request is not None:
            refuse_given(
                {"bearing": bearing}, "applies to a replay, not to a delivery; leave it out"
            )
        motion = as_trace(trace, options, threads if executor is None else None, None)._inner
        job = _native.Sweep.on_trace(
            motion, scenario_source(scenario), axes, options, request, seed
        )
    if executor is not None:
        from ._executor import Dispatcher

        dispatcher = Dispatcher(job, executor, threads, motion)
    with closing(job):
        if out is not None:
            job.store_in(out, force, _input_files(scenario, trace, rules))
        with reporter(progress, "sweep") as report:
            if executor is None:
                job.run(threads, report)
            else:
                dispatcher.run(report)
        cells, warnings, notes = job.columns(), job.warnings(), job.notes()
        plot = SweepPlot(job)

    size = len(cells["status"])
    if short := size - cells["status"].count("converged"):
        warnings.append(f"{short} of {size} rows failed or fell short; see their status")
    emit(warnings)

    import pandas as pd

    table = pd.DataFrame(cells)
    if trace is not None:
        table.attrs["notes"] = notes
    return plot.attached_to(table)


def _axis(key: str, values: object) -> _native.Axis:
    if isinstance(values, str):
        return _native.Axis.parse(f"{key}={values}")
    if isinstance(values, Mapping | bytes) or not isinstance(values, Iterable):
        raise TypeError(
            f"the values of {key} must be a list or a 'FROM:TO:STEP' string, "
            f"not {type(values).__name__}; put a single value in a list"
        )
    return _native.Axis(key, map(setting_text, values))


def _input_files(
    scenario: object, trace: object, rules: Mapping[str, object] | None
) -> list[tuple[str, str]]:
    """Every path that the call reads, with what it is."""
    traces = trace if isinstance(trace, list | tuple) else [trace]
    inputs = [("scenario", scenario), *(("trace", it) for it in traces)]
    inputs += [("rule", it) for it in (rules or {}).values()]
    return [(role, os.fsdecode(it)) for role, it in inputs if isinstance(it, str | os.PathLike)]
