"""The points of a GeoDataFrame as columns of numbers, without importing GeoPandas."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

#: The radius of Web Mercator's sphere, in metres.
_RADIUS = 6_378_137.0
#: Units that a column's name can state, by their length in metres.
_UNITS = {1.0: "m", 1000.0: "km", 0.3048: "ft"}


def point_columns(name: str, column: pd.Series[Any]) -> list[tuple[str, pd.Series[Any]]]:
    """The two coordinates, named with their unit, or nothing unless the column holds points."""
    points: Any = column.array
    if not hasattr(points, "geom_type"):
        return []
    try:
        x, y = np.asarray(points.x, float), np.asarray(points.y, float)
    except ValueError:  # It has lines or polygons.
        return []
    crs, axes = points.crs, ("longitude", "latitude")
    # In metres, or in radians for an angle.
    size = crs.axis_info[0].unit_conversion_factor if crs is not None else None
    if size is None:
        axes = ("x", "y")
    elif crs.is_geographic:
        x, y = x * round(np.degrees(size), 12), y * round(np.degrees(size), 12)
    elif crs.to_epsg() == 3857:
        # Its metres are true only on the equator.
        x, y = np.degrees(x / _RADIUS), np.degrees(np.arctan(np.sinh(y / _RADIUS)))
    else:
        if size not in _UNITS:
            x, y, size = x * size, y * size, 1.0
        axes = (f"x ({_UNITS[size]})", f"y ({_UNITS[size]})")
    return [(f"{name} {axes[0]}", pd.Series(x)), (f"{name} {axes[1]}", pd.Series(y))]
