"""A length of time, such as a deadline."""

from __future__ import annotations

from datetime import timedelta
from typing import TYPE_CHECKING, TypeAlias

if TYPE_CHECKING:
    import numpy as np

    _TimeLength: TypeAlias = float | str | timedelta | np.timedelta64


def time_length(keyword: str, time: _TimeLength | None) -> float | str | None:
    """Seconds, or text such as ``"15min"``, which the library reads."""
    if isinstance(time, str | None):
        return time
    if isinstance(time, timedelta):
        return time.total_seconds()
    import numpy as np

    try:
        return float(time / np.timedelta64(1, "s") if isinstance(time, np.timedelta64) else time)
    except (TypeError, ValueError):
        raise ValueError(
            f'{keyword} is {time!r}, but must be seconds, a timedelta or text such as "15min"'
        ) from None
