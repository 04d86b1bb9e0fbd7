"""The engines over a grid of scenarios."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from contextlib import closing
from typing import TYPE_CHECKING, Literal

from . import _native
from ._progress import Progress, reporter
from ._scenario import ScenarioLike, scenario_source
from ._settings import setting_text
from ._sweep_plot import SweepPlot
from ._warnings import emit

if TYPE_CHECKING:
    from concurrent.futures import Executor

    import pandas as pd

    from ._engines import _Approximation, _Method
    from ._executor import Client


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
    if executor is not None:
        from ._executor import Dispatcher

        dispatcher = Dispatcher(job, executor, threads)
    with closing(job):
        if out is not None:
            job.store_in(out, force)
        with reporter(progress, "sweep") as report:
            if executor is None:
                job.run(threads, report)
            else:
                dispatcher.run(report)
        columns, warnings = job.columns(), job.warnings()
        plot = SweepPlot(job)

    size = len(columns["status"])
    if short := size - columns["status"].count("converged"):
        warnings.append(f"{short} of {size} rows failed or fell short; see their status")
    emit(warnings)

    import pandas as pd

    return plot.attached_to(pd.DataFrame(columns))


def _axis(key: str, values: object) -> _native.Axis:
    if isinstance(values, str):
        return _native.Axis.parse(f"{key}={values}")
    if isinstance(values, Mapping | bytes) or not isinstance(values, Iterable):
        raise TypeError(
            f"the values of {key} must be a list or a 'FROM:TO:STEP' string, "
            f"not {type(values).__name__}; put a single value in a list"
        )
    return _native.Axis(key, map(setting_text, values))
