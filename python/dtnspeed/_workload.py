"""The keywords that say which packets to deliver on a trace, and by which protocols."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from . import _native
from ._endpoints import node_names, places
from ._potential import Potential
from ._scenario import Scenario, ScenarioLike, scenario_source
from ._time_length import time_length

RuleLike: TypeAlias = Potential | Scenario | Mapping[str, object] | str | os.PathLike[str]


def refuse_given(keywords: Mapping[str, object], reason: str) -> None:
    if name := next((name for name, value in keywords.items() if value is not None), None):
        raise ValueError(f"{name} {reason}")


def delivery_request(
    scenario: ScenarioLike, workload: Mapping[str, Any], seed: int | None
) -> _native.DeliveryRequest | None:
    """For a sweep or a search. None for a replay, which has no destination."""
    if workload["to"] is None and workload["to_node"] is None:
        refuse_given(
            workload, "needs a destination: a place with to=(x, y), or a node with to_node"
        )
        return None
    written, functions = split_rules(workload["rules"])
    if functions:
        raise TypeError(
            f"the rule {functions[0][0]!r} is a function, which only deliver takes; write it as "
            "a formula, or call deliver for each point"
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
        protocols=protocol_names(workload["protocols"]),
        rules=written,
        copies=workload["copies"],
        weight=workload["weight"],
        seed=seed,
    )


def protocol_names(protocols: str | Iterable[str] | None) -> list[str]:
    if protocols is None:
        return []
    is_list = isinstance(protocols, Iterable) and not isinstance(protocols, str)
    parts: list[Any] = list(protocols) if is_list else [protocols]
    if not all(isinstance(part, str) for part in parts):
        raise TypeError(
            'protocols takes names, as in protocols=["greedy", "spray"]; give your own in rules'
        )
    if not parts:
        raise ValueError("protocols is empty; name one at least, or leave it out for the usual")
    return [name.strip() for part in parts for name in part.split(",")]


def split_rules(
    rules: Mapping[str, RuleLike] | None,
) -> tuple[list[tuple[str, object]], list[tuple[str, Potential]]]:
    """The rules that the library reads, which are formulas or keys, and those that are functions."""
    if not isinstance(rules, Mapping | None):
        raise TypeError('rules maps names to rules, as in rules={"mine": lambda n: -n.d}')
    written: list[tuple[str, object]] = []
    functions: list[tuple[str, Potential]] = []
    for key, rule in (rules or {}).items():
        name = str(key)
        if isinstance(rule, str) and not rule.lower().endswith(".toml"):
            written.append((name, rule))
        elif isinstance(rule, Scenario | Mapping | str | os.PathLike):
            written.append((name, scenario_source(rule)))
        elif callable(rule):
            functions.append((name, rule))
        else:
            raise TypeError(
                f"the rule {name!r} must be a function, a formula, a mapping of keys, a Scenario "
                f"or the path of a .toml file, not {type(rule).__name__}"
            )
    return written, functions
