"""Columns and times of the less usual types give what the usual ones do."""

from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest

import dtnspeed

pytestmark = pytest.mark.filterwarnings("ignore::dtnspeed.ResultWarning")

# Node 2 drives past node 1, and comes within range after five seconds.
SECONDS = np.array([0, 20, 0, 20])
CROSSING = {
    "id": np.array([1, 1, 2, 2]),
    "time": SECONDS,
    "x": np.array([0, 0, -10, 10]),
    "y": np.array([0, 20, 5, 5]),
}


def hop_time(at, **columns):
    frame = pd.DataFrame(CROSSING | columns, copy=False)
    [time] = dtnspeed.replay(frame, {"radius": 5}, from_node=1, at=at).hops["time"]
    return time


@pytest.mark.parametrize("column", ["id", "time", "x"])
@pytest.mark.parametrize("dtype", [">i2", ">i8", ">f4", ">f8"])
def test_big_endian_columns(column, dtype):
    assert hop_time(0, **{column: CROSSING[column].astype(dtype)}) == pytest.approx(5)


@pytest.mark.parametrize("at", [datetime(2500, 1, 1), np.datetime64("2500-01-01"), "2500-01-01"])
def test_a_start_in_the_year_2500(at):
    times = np.datetime64("2500-01-01T00:00:00") + SECONDS.astype("m8[s]")
    assert hop_time(at, time=times) == pytest.approx(times[0].astype(np.int64) + 5, abs=1e-3)


@pytest.mark.parametrize("at", [timedelta(days=146_000), np.timedelta64(146_000, "D")])
def test_a_start_after_centuries(at):
    times = (SECONDS + 146_000 * 86_400).astype("m8[s]")
    assert hop_time(at, time=times) == pytest.approx(146_000 * 86_400 + 5, abs=1e-3)


@pytest.mark.parametrize("start", [0, -10, 86_390, 3 * 86_400])
def test_lengths_of_time_as_pandas_prints_them(start):
    times = [str(pd.Timedelta(int(start + seconds), "s")) for seconds in SECONDS]
    assert hop_time(times[0], time=times) == pytest.approx(start + 5)
