"""A DataFrame as plain arrays. The library chooses the columns, and reads them as it does a file's.

Importing this module imports pandas.
"""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date, datetime, timedelta
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

from . import _native
from ._trace_geometry import point_columns

Column = tuple[str, "pd.Series[Any] | pd.Index[Any]"]


@dataclass(frozen=True)
class Frame:
    """What the compiled part takes. The columns that it has no use for are ``None``."""

    names: list[str]
    rows: int
    columns: list[SimpleNamespace | None]


def to_arrays(frame: pd.DataFrame, options: _native.TraceOptions) -> tuple[Frame, Frame]:
    """The first rows in every column, and then all the rows in the columns that are needed."""

    def head_of(columns: list[Column]) -> Frame:
        rows = min(len(frame), _native.SAMPLE_ROWS)
        first = [_arrays(pd.Series(values.array[:rows], copy=False)) for _, values in columns]
        return Frame([name for name, _ in columns], rows, list(first))

    columns = _columns(frame, with_unnamed=False)
    head = head_of(columns)
    try:
        needed = options.used_columns(head)
    except ValueError:
        needed = None
    if needed is None:
        columns = _columns(frame, with_unnamed=True)
        head = head_of(columns)
        needed = options.used_columns(head)
    arrays = [_arrays(values) if at in needed else None for at, (_, values) in enumerate(columns)]
    return head, Frame(head.names, len(frame), arrays)


def _columns(frame: pd.DataFrame, *, with_unnamed: bool) -> list[Column]:
    """The levels of the index and then the columns, as ``reset_index`` orders them."""
    columns: list[Column] = []
    for label, column in frame.items():
        columns += point_columns(_heading(label), column) or [(_heading(label), column)]
    taken = {name for name, _ in columns}
    levels: list[Column] = []
    for depth, label in enumerate(frame.index.names):
        values = frame.index.get_level_values(depth)
        if label is not None:
            levels.append((_heading(label), values))
        elif with_unnamed and values.dtype.kind in "mM":
            levels.append(("time", values))
        elif with_unnamed and frame.index.nlevels > 1:
            levels.append((f"level_{depth}", values))
    return [level for level in levels if level[0] not in taken] + columns


def _heading(label: object) -> str:
    return " ".join(map(str, label)).strip() if isinstance(label, tuple) else str(label)


def _arrays(column: pd.Series[Any] | pd.Index[Any]) -> SimpleNamespace:
    values = pd.Series(column.array, copy=False)
    if isinstance(values.dtype, np.dtype) and not values.dtype.isnative:
        # FITS and NetCDF files give big-endian columns, on which most of pandas fails.
        values = values.astype(values.dtype.newbyteorder("="))
    if isinstance(values.dtype, pd.CategoricalDtype) and values.cat.categories.dtype.kind in "fmM":
        values = values.astype(values.cat.categories.dtype)
    values = values.infer_objects()
    kind = values.dtype.kind
    if kind == "f" and getattr(values.dtype, "itemsize", None) == 4:
        return SimpleNamespace(singles=values.to_numpy(np.float32, na_value=np.nan))
    if kind == "f":
        return SimpleNamespace(doubles=values.to_numpy(np.float64, na_value=np.nan))
    if kind == "m":
        return _ticks(pd.TimedeltaIndex(values).to_numpy())
    if kind == "M":
        return _timestamps(pd.DatetimeIndex(values))
    try:
        codes, labels = pd.factorize(values)
    except TypeError:  # Cells such as lists cannot be hashed.
        codes, labels = pd.factorize(values.map(str, na_action="ignore"))
    to_text = str if kind in "iu" else cell_text
    return SimpleNamespace(codes=codes.astype(np.int64), labels=list(map(to_text, labels.tolist())))


def _timestamps(timestamps: pd.DatetimeIndex) -> SimpleNamespace:
    local = timestamps.tz_localize(None).to_numpy()
    universal = local if timestamps.tz is None else timestamps.tz_convert(None).to_numpy()
    offsets = (local - universal).astype("timedelta64[m]").view(np.int64)
    return _ticks(universal, offsets=offsets)


def _ticks(times: np.ndarray[Any, Any], **more: object) -> SimpleNamespace:
    unit, _ = np.datetime_data(times.dtype)
    per_second = int(np.ones((), "timedelta64[s]").astype(f"timedelta64[{unit}]").view(np.int64))
    return SimpleNamespace(ticks=times.view(np.int64), per_second=per_second, **more)


def cell_text(cell: object) -> str:
    """A cell's text. Missing values turn a column of integer ids into floats, so 7.0 is ``7``."""
    if isinstance(cell, bytes):
        return cell.decode(errors="backslashreplace")
    if isinstance(cell, float | np.floating):
        return str(cell).removesuffix(".0")
    return str(cell).encode(errors="backslashreplace").decode()


def time_text(keyword: str, time: Any) -> str:
    """A time as the library reads it. A date rounds there just as it does in a column."""
    if isinstance(time, str):
        return time
    try:
        if isinstance(time, timedelta | np.timedelta64):
            return f"{_seconds(time)!r}s"
        if isinstance(time, date | np.datetime64):
            return pd.Timestamp(time).isoformat()
        return repr(float(time))
    except (TypeError, ValueError):
        raise ValueError(
            f"{keyword} is {time!r}, but must be seconds, a datetime, a timedelta or text"
        ) from None


def _seconds(length: timedelta | np.timedelta64) -> float:
    """In its own unit, since a count of nanoseconds overflows after 292 years."""
    exact = length.to_timedelta64() if isinstance(length, pd.Timedelta) else np.timedelta64(length)
    if np.isnat(exact):
        raise ValueError
    ticks = _ticks(np.array([exact + np.timedelta64(0, "s")]))
    return int(ticks.ticks[0]) / int(ticks.per_second)


def start_text(at: Any) -> str:
    """As `time_text`, but a datetime without a zone is in UTC, which scripts rely on for ``at``."""
    is_naive = isinstance(at, datetime | np.datetime64) and pd.Timestamp(at).tz is None
    return time_text("at", pd.Timestamp(at).tz_localize("UTC") if is_naive else at)
