"""Sending packets to a real destination on a trace."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from . import _native
from ._delivery import Delivery, delivery
from ._endpoints import NodeNames, Places, node_names, places
from ._potential import on_columns
from ._progress import Progress, part_of, reporter
from ._scenario import ScenarioLike, scenario_source
from ._time_length import time_length
from ._trace import Trace, as_trace, trace_options
from ._warnings import emit
from ._workload import RuleLike, protocol_names, split_rules

if TYPE_CHECKING:
    from ._time_length import _TimeLength
    from ._trace import _TraceLike
    from ._trace_options import _Columns, _Time


# The part of the progress that goes to reading the trace, unless it has been read already.
READING_SHARE = 0.3
# The report's title counts more destinations than this, and does not list them.
MOST_IN_TITLE = 3


def deliver(
    trace: _TraceLike,
    scenario: ScenarioLike = None,
    *,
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
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = False,
) -> Delivery:
    """Sends the same packets through a trace by your rules and by the usual protocols.

    ``trace`` is a `Trace`, or is read as by `Trace.load`. ``scenario`` gives the radio, the cost
    and the protocol ``rule``. As a mapping of keys or a file's path it may leave out the region,
    which is then the disk of the ``range``.

    ``to`` and ``from_place`` take a place ``(x, y)`` in the file's coordinates, longitude first, or
    a list of places. ``to_node`` and ``from_node`` take a node or a list of nodes. Any destination
    will do, and by default every other node is a source. Each source starts a packet ``every`` so
    often, which is late after the ``deadline``; both are seconds, timedeltas or text like "15min".

    ``rules`` adds protocols by name. A function of `Nodes` or a formula in ``theta``, ``v`` and
    ``d`` is a potential, which keeps the scenario's region, price and toll. A mapping of keys, a
    `Scenario` or the path of a ``.toml`` file is a whole rule. ``copies`` is for the protocol
    ``spray``, and ``weight`` for ``oracle``.

    >>> import pandas as pd
    >>> rows = [("van", 0, 0, 30), ("van", 99, 0, 30), ("bus", 0, -200, 0), ("bus", 99, 790, 0)]
    >>> street = pd.DataFrame(rows, columns=["id", "time", "x", "y"])
    >>> result = deliver(street, {"range": 50, "beacon": 1}, to=(700, 0), deadline=99,
    ...                  protocols="direct", rules={"fastest": lambda n: n.v})
    >>> result.summary["delivered"].tolist()
    [0.5, 1.0]
    """
    if to is None and to_node is None:
        raise ValueError("give a destination: a place with to=(x, y), or a node with to_node")
    written, functions = split_rules(rules)
    to_places, to_nodes = places("to", to, "to_node"), node_names("to_node", to_node)
    request = _native.DeliveryRequest(
        scenario_source(scenario),
        destinations=(to_places, to_nodes),
        sources=(places("from_place", from_place, "from_node"), node_names("from_node", from_node)),
        deadline=time_length("deadline", deadline),
        every=time_length("every", every),
        protocols=protocol_names(protocols),
        rules=written,
        copies=copies,
        weight=weight,
        seed=seed,
    )
    options = trace_options(
        trace,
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
    share = 0.0 if isinstance(trace, Trace) else READING_SHARE
    with reporter(progress, "deliver") as report:
        trace = as_trace(trace, options, threads, part_of(report, 0, share))
        calls = [(name, on_columns(name, function, trace.names)) for name, function in functions]
        finished = request.run(trace._inner, calls, threads, part_of(report, share, 1))
    result = delivery(finished, _title(to_places, to_nodes, trace))
    emit(result.warnings)
    return result


def _title(to_places: list[tuple[float, float]], to_nodes: list[str], trace: Trace) -> str:
    names = [f"{x:.12g}, {y:.12g}" for x, y in to_places] + [f"node {name}" for name in to_nodes]
    listed = " or ".join(names) if len(names) <= MOST_IN_TITLE else f"{len(names)} destinations"
    return f"Delivery to {listed} on {trace._title}"
