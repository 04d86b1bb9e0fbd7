"""`Trace`, which is read once for many calls, and `generate`, which makes one."""

import pickle
from datetime import datetime

import pandas as pd
import pytest

import dtnspeed

pytestmark = pytest.mark.filterwarnings("ignore::dtnspeed.ResultWarning")

# Bus 7 drives east, is silent for ten minutes, and then drives north.
ROWS = [(7, 0, 0, 0), (7, 10, 80, 0), (7, 610, 500, 0), (7, 620, 500, 90), (10, 0, 50, 50)]
BUSES = pd.DataFrame(ROWS, columns=["id", "time", "x", "y"])


def test_a_trace_can_be_read():
    trace = dtnspeed.Trace.load(BUSES, max_gap=60)
    assert (trace.names, trace.span, trace.duration) == (["7", "10"], (0, 620), 620)
    assert (trace.records, trace.projection_centre) == (5, None)
    assert "gap" in " ".join(trace.notes)
    assert trace.positions(5).to_numpy().tolist() == [["7", 40, 0]]
    assert trace.positions("+5min").empty
    assert trace.fixes["track"].tolist() == [0, 0, 1, 1, 2]
    assert trace.fixes.drop(columns="track").astype(int).equals(BUSES)
    assert repr(trace) == "Trace(<a DataFrame: 2 nodes, 5 records, from 0 s to 620 s>)"


def test_dates_and_degrees_become_seconds_and_metres():
    times = pd.to_datetime(["2024-01-31 08:00", "2024-01-31 08:02"])
    log = pd.DataFrame({"id": "bus", "time": times, "lon": 10.0, "lat": [50.0, 50.01]})
    trace = dtnspeed.Trace.load(log, until="+1min")
    assert trace.span == (times[0].timestamp(), times[0].timestamp() + 60)
    assert trace.projection_centre == pytest.approx((10, 50), abs=0.011)
    start, later = (trace.positions(at)["y"][0] for at in (times[0], datetime(2024, 1, 31, 8, 1)))
    # A degree of latitude is 111.23 km there.
    assert later - start == pytest.approx(556.1, abs=0.1)


def test_a_generated_trace_is_the_commands_and_serves_every_call(command, tmp_path):
    file = tmp_path / "trace.csv"
    flags = "--area=12,8", "--duration=30", "--interval=0.25", "--edge=reflect", "--seed=3"
    command("generate", *flags, "--set=density=2", "--out", file)
    keywords = {"area": (12, 8), "duration": "0.5min", "interval": 0.25, "edge": "reflect"}
    trace = dtnspeed.generate({"density": 2}, **keywords, seed=3)
    assert len(trace.names) == 192
    assert trace.fixes.equals(dtnspeed.Trace.load(file).fixes)
    assert dtnspeed.fit(trace, bearing=0) == dtnspeed.fit(file, bearing=0)
    assert dtnspeed.replay(trace).speed == dtnspeed.replay(file).speed
    start = {"from_node": trace.names[0], "at": 1}
    assert dtnspeed.replay(trace, **start) == dtnspeed.replay(file, **start)


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"area": (1, 2, 3)}, r"must be \(width, height\)"),
        ({"edge": "wrap"}, "edge is wrap"),
        ({"duration": "long"}, "duration is"),
        ({"area": (1e-3, 1e-3), "duration": 1e-3, "interval": 1e-4}, "enlarge area"),
    ],
)
def test_generate_refuses_bad_input(keywords, words):
    with pytest.raises(ValueError, match=words):
        dtnspeed.generate(**keywords)


@pytest.mark.parametrize(
    "call",
    [dtnspeed.fit, dtnspeed.replay, lambda *it, **keys: dtnspeed.deliver(*it, to=(0, 0), **keys)],
)
def test_reading_options_are_not_ignored_on_a_loaded_trace(town, call):
    with pytest.raises(ValueError, match=r"give since to Trace\.load"):
        call(town, since=0)


def test_what_a_trace_cannot_do_has_a_remedy(town):
    with pytest.raises(TypeError, match=r"Trace\.load"):
        dtnspeed.Trace("town.csv")
    copy = pickle.loads(pickle.dumps(town))
    assert (repr(copy), copy.notes) == (repr(town), town.notes)
    pd.testing.assert_frame_equal(copy.fixes, town.fixes, check_exact=True)
