"""The sources and destinations of packets: places or nodes, one or several."""

from collections.abc import Iterable
from typing import Any, TypeAlias

Place: TypeAlias = Iterable[float] | str
Places: TypeAlias = Place | Iterable[Place]
Node: TypeAlias = str | int
NodeNames: TypeAlias = Node | Iterable[Node]


def places(keyword: str, given: Any, for_nodes: str) -> list[tuple[float, float]]:
    """From ``(x, y)`` or ``"x,y"``, or from several, such as the rows of an array or a DataFrame."""
    if given is None:
        return []
    try:
        parts = [given] if isinstance(given, str) else list(_plain(given))
        is_several = all(_is_collection(part) or "," in str(part) for part in parts)
        found = [_place(part) for part in (parts if is_several else [parts])]
    except (TypeError, ValueError):
        found = []
    if not found:
        raise ValueError(
            f"{keyword} is {given!r}, but must be a place (x, y), longitude first, or a list of "
            f"them; for a node, use {for_nodes}"
        )
    return found


def node_names(keyword: str, given: Any) -> list[str]:
    """From a name or several. A number stands for its text, as in a DataFrame's column of ids."""
    if given is None:
        return []
    nodes = list(_plain(given)) if _is_collection(_plain(given)) else [given]
    if not nodes or any(map(_is_collection, nodes)):
        raise ValueError(f"{keyword} is {given!r}, but must be a node's name or a list of them")
    if all(isinstance(node, str | int) for node in nodes):
        return list(map(str, nodes))
    from ._trace_frame import cell_text

    return list(map(cell_text, nodes))


def _place(place: Any) -> tuple[float, float]:
    x, y = map(float, place.split(",") if isinstance(place, str) else place)
    return x, y


def _plain(value: Any) -> Any:
    """Arrays and pandas objects as lists. A DataFrame would otherwise give its headings."""
    value = value.to_numpy() if hasattr(value, "to_numpy") else value
    return value.tolist() if hasattr(value, "tolist") else value


def _is_collection(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)
