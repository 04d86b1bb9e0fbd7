"""Traces that are several files, or that have a column of points."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from dtnspeed import Trace


def test_each_file_of_a_folder_or_list_is_a_node(tmp_path):
    for name, y in [("bus", 0), ("tram", 500)]:
        (tmp_path / f"{name}.csv").write_text(f"time,x,y\n0,0,{y}\n10,800,{y}\n")
    paths = sorted(tmp_path.iterdir())
    for source in [tmp_path, f"{tmp_path}/", paths, tuple(map(str, paths))]:
        positions = Trace.load(source).positions(5).to_numpy().tolist()
        assert positions == [["bus", 400.0, 0.0], ["tram", 400.0, 500.0]]
    assert "bus.csv and 1 more" in repr(Trace.load(paths))
    with pytest.raises(ValueError, match="empty"):
        Trace.load([])


class Points(pd.arrays.NumpyExtensionArray):
    """What is used of GeoPandas' array, with each point as a complex number."""

    geom_type = "Point"
    x = property(lambda self: np.asarray(self).real)
    y = property(lambda self: np.asarray(self).imag)


def with_points(points, *, is_geographic=False, epsg=None, unit=1.0):
    geometry = Points(np.array(points, complex))
    geometry.crs = SimpleNamespace(
        is_geographic=is_geographic,
        to_epsg=lambda: epsg,
        axis_info=[SimpleNamespace(unit_conversion_factor=unit)],
    )

    class Located(pd.DataFrame):
        def items(self):
            yield from super().items()
            yield "geometry", SimpleNamespace(array=geometry)

    return Located({"id": "bus", "time": [0, 100]})


@pytest.mark.parametrize(
    ("points", "crs", "metres"),
    [
        ([0, 1000], {}, 1000),
        ([0, 1000], {"unit": 0.3048}, 304.8),
        ([0, 1000], {"unit": 0.9144}, 914.4),
        ([60j, 0.01 + 60j], {"is_geographic": True, "unit": np.pi / 180}, 557),
        # At 60 degrees north, Web Mercator doubles every length.
        ([8_399_738j, 1000 + 8_399_738j], {"epsg": 3857}, 500),
    ],
)
def test_points_are_read_in_the_unit_of_their_crs(points, crs, metres):
    fixes = Trace.load(with_points(points, **crs)).fixes
    # The Earth is a sphere to within half a per cent.
    assert fixes.x.diff().iloc[1] == pytest.approx(metres, rel=0.005)
