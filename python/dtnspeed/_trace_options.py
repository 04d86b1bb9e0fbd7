"""The keywords that say how to read a trace, written as the library takes them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from datetime import date, timedelta
from typing import TYPE_CHECKING, TypeAlias

if TYPE_CHECKING:
    import numpy as np

    _Columns: TypeAlias = str | Mapping[str, object] | Iterable[str]
    _Time: TypeAlias = float | str | date | timedelta | np.datetime64 | np.timedelta64


def window_end(keyword: str, time: _Time | None) -> str | None:
    if isinstance(time, str | None):
        return time
    from ._trace_frame import time_text

    return time_text(keyword, time)


def corners(area: Iterable[float] | str | None) -> list[float] | None:
    if area is None:
        return None
    try:
        x0, y0, x1, y1 = map(float, area.split(",") if isinstance(area, str) else area)
    except (TypeError, ValueError):
        raise ValueError(f"area is {area!r}, but must be four numbers: x0, y0, x1, y1") from None
    return [x0, y0, x1, y1]


def roles(columns: _Columns | None) -> str | None:
    if isinstance(columns, str | None):
        return columns
    if isinstance(columns, Mapping):
        # Commas separate the roles, so a name loses its own. Names match without their punctuation.
        return ",".join(f"{role}={str(name).replace(',', ' ')}" for role, name in columns.items())
    return ",".join(map(str, columns))
