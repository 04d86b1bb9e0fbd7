"""The part of a call to `sweep` that concerns its trace."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any

from . import _native
from ._deliver import _protocol_names, _split
from ._endpoints import node_names, places
from ._scenario import ScenarioLike, scenario_source
from ._time_length import time_length


def refuse_given(keywords: Mapping[str, object], reason: str) -> None:
    if name := next((name for name, value in keywords.items() if value is not None), None):
        raise ValueError(f"{name} {reason}")


def delivery_request(
    scenario: ScenarioLike, workload: Mapping[str, Any], seed: int | None
) -> _native.DeliveryRequest | None:
    """None for a replay, which has no destination."""
    if workload["to"] is None and workload["to_node"] is None:
        refuse_given(
            workload, "needs a destination: a place with to=(x, y), or a node with to_node"
        )
        return None
    written, functions = _split(workload["rules"])
    if functions:
        raise TypeError(
            f"the rule {functions[0][0]!r} is a function, which a sweep can neither record nor "
            "send to a worker; write it as a formula, or call deliver for each point"
        )
    # Only a formula needs the scenario, which may not be valid without the varied keys.
    has_formula = any(isinstance(rule, str) for _, rule in written)
    return _native.DeliveryRequest(
        scenario_source(scenario if has_formula else {}),
        destinations=(
            places("to", workload["to"], "to_node"),
            node_names("to_node", workload["to_node"]),
        ),
        sources=(
            places("from_place", workload["from_place"], "from_node"),
            node_names("from_node", workload["from_node"]),
        ),
        deadline=time_length("deadline", workload["deadline"]),
        every=time_length("every", workload["every"]),
        protocols=_protocol_names(workload["protocols"]),
        rules=written,
        copies=workload["copies"],
        weight=workload["weight"],
        seed=seed,
    )


def input_files(
    scenario: object, trace: object, rules: Mapping[str, object] | None
) -> list[tuple[str, str]]:
    """Every path that the call reads, with what it is."""
    traces = trace if isinstance(trace, list | tuple) else [trace]
    inputs = [("scenario", scenario), *(("trace", it) for it in traces)]
    inputs += [("rule", it) for it in (rules or {}).values()]
    return [(role, os.fsdecode(it)) for role, it in inputs if isinstance(it, str | os.PathLike)]
