import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import dtnspeed

pytestmark = pytest.mark.filterwarnings("ignore::dtnspeed.ResultWarning")

START = pd.Timestamp("2024-03-31 00:59:50")  # Europe's clocks go forward ten seconds later.


def run(*arguments):
    line = [sys.executable, "-m", "dtnspeed", *map(str, arguments)]
    return subprocess.run(line, capture_output=True, text=True, check=False)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    path = tmp_path_factory.mktemp("traces") / "walk.csv"
    run("generate", "--area=0,0,12,8", "--duration=20", "--interval=0.25", "--out", path)
    # Few enough digits for single precision to keep them.
    pd.read_csv(path).round(3).to_csv(path, index=False)
    return path


@pytest.fixture
def frame(path):
    return pd.read_csv(path)


@pytest.fixture(scope="module")
def fitted(path):
    return dtnspeed.fit(path)


def assert_same(result, json):
    """Every key of the command's JSON is an attribute, with the same value."""
    for key, expected in json.items():
        value = getattr(result, key)
        if key == "scenario":
            assert value.to_dict() == expected
        elif key == "hops":
            assert value.to_dict("records") == expected
        elif isinstance(expected, dict):
            assert_same(value, expected)
        else:
            assert (list(value) if isinstance(value, tuple) else value) == expected, key


def test_fit_equals_the_command(path, command, reworded, tmp_path):
    out = tmp_path / "fitted.toml"
    json = command("fit", path, "--bearing=30", "--area=1,1,11,7", "--max-gap=2", "--out", out)
    fit = dtnspeed.fit(str(path), bearing=30, area=(1, 1, 11, 7), max_gap=2)
    assert_same(fit, json)
    assert fit.to_toml() == reworded(out.read_text(encoding="utf-8"))
    assert [curve.data.shape[1] for curve in fit.curves] == [2] * 4
    assert dtnspeed.simulate(fit.scenario, precision=0.1).speed.value > 0


@pytest.mark.parametrize("keys", [{}, {"radius": 0.8}, {"merit": "v*cos(theta)"}])
def test_replay_equals_the_command(path, command, keys):
    settings = [f"--set={key}={value}" for key, value in keys.items()]
    replay = dtnspeed.replay(path, keys or None, seed=3, bearing=0)
    assert_same(replay, command("replay", path, *settings, "--seed=3", "--bearing=0"))
    assert ("suits this trace" in replay.notes[0]) == ("radius" not in keys)


def test_a_scenario_is_replayed_as_its_file_is(path, command, tmp_path):
    scenario, file = dtnspeed.Scenario(semi_major=0.6, density=50), tmp_path / "rule.toml"
    file.write_text(scenario.to_toml())
    replay = dtnspeed.replay(path, scenario)
    assert_same(replay, command("replay", path, file))
    assert dtnspeed.replay(path, file, threads=1) == replay


def test_one_packet_equals_the_command(path, frame, command):
    node = frame.id[0]
    journey = dtnspeed.replay(frame, from_node=node, at=0)
    assert len(journey.hops) > 0
    assert_same(journey, command("replay", path, "--from", node, "--at", 0))
    assert dtnspeed.replay(path, dtnspeed.fit(path).scenario, from_node=node, at=0).hops.equals(
        journey.hops
    )


def test_a_packet_starts_at_a_date_or_a_duration(frame):
    times = pd.to_timedelta(frame.time, unit="s")
    for clock in times, (START + times).dt.tz_localize("UTC").dt.tz_convert("Asia/Tokyo"):
        journey = dtnspeed.replay(frame.assign(time=clock), from_node=frame.id[0], at=clock[0])
        plain = dtnspeed.replay(frame, from_node=frame.id[0], at=frame.time[0])
        assert journey.hops["to"].equals(plain.hops["to"])


def test_a_window_is_numbers_text_dates_or_durations(frame):
    expected = dtnspeed.fit(frame, since=2.5, until=np.int64(15))
    assert expected.duration == 12.5
    local = START + durations(frame)
    dated = frame.assign(time=local.dt.tz_localize("Asia/Tokyo"))
    since, until = pd.Timedelta(2.5, "s"), pd.Timedelta(15, "s")
    for table, ends in [
        (frame, ("+2.5", "0.25min")),
        (frame, (since, until.to_numpy())),
        (dated, (since.to_pytimedelta(), START + until)),
        (dated, (str(START + since), (START + until).tz_localize("Asia/Tokyo").tz_convert("UTC"))),
    ]:
        fitted = dtnspeed.fit(table, since=ends[0], until=ends[1])
        assert fitted.density.value == pytest.approx(expected.density.value)
    with pytest.raises(ValueError, match="until is"):
        dtnspeed.fit(frame, until=[1])


def test_a_start_without_a_zone_is_local_as_text_and_utc_as_a_datetime(frame):
    dated = frame.assign(time=(START + durations(frame)).dt.tz_localize("Asia/Tokyo"))
    starts = "+0", str(START), START - pd.Timedelta(9, "h")
    first, *others = (dtnspeed.replay(dated, from_node=frame.id[0], at=at) for at in starts)
    assert others == [first, first]


def durations(frame):
    return pd.to_timedelta(frame.time, unit="s")


SAME_TABLE = {
    "as read": lambda f: f,
    "reordered": lambda f: f[["y", "time", "x", "id"]].sample(frac=1, random_state=1),
    "extra columns": lambda f: f.assign(remark='a,"b"\n#', parts=[[1]] * len(f), speed=1.5),
    "other labels": lambda f: f.join(pd.DataFrame({0: 1, (1, 2): 2, None: 3}, index=f.index)),
    "levels of labels": lambda f: f.set_axis(
        pd.MultiIndex.from_tuples([("id", ""), ("time", ""), ("pos", "x"), ("pos", "y")]), axis=1
    ),
    "node in the index": lambda f: f.set_index("id"),
    "index and column": lambda f: f.set_index("id", drop=False),
    "multi-index": lambda f: f.set_index(["time", "id"]),
    "unnamed index of times": lambda f: f.set_index(durations(f).rename(None)).drop(columns="time"),
    "text": lambda f: f.astype(str),
    "objects": lambda f: f.astype(object),
    "float ids": lambda f: f.astype({"id": float}),
    "categories": lambda f: f.astype("category"),
    "nullable": lambda f: f.convert_dtypes(),
    "float32": lambda f: f.astype("float32"),
    "nullable float32": lambda f: f.astype("Float32"),
    "timedelta": lambda f: f.assign(time=durations(f)),
    "timedelta named in ms": lambda f: f.assign(time_ms=durations(f)).drop(columns="time"),
    "timedelta objects": lambda f: f.assign(time=durations(f).astype(object)),
}


@pytest.mark.parametrize("change", SAME_TABLE.values(), ids=SAME_TABLE)
def test_a_frame_equals_its_file(frame, fitted, change):
    changed = change(frame)
    before = changed.copy(deep=True)
    assert dtnspeed.fit(changed) == fitted
    assert changed.equals(before)


def dated(frame, unit):
    return (START + durations(frame)).dt.as_unit(unit)


def with_blanks(frame):
    frame = frame.assign(time=dated(frame, "ms")).astype({"id": "Int64"})
    return frame.mask(np.random.default_rng(1).random(frame.shape) < 0.02)


OTHER_TABLES = {
    "seconds": lambda f: f.assign(time=dated(f, "s"))[f.time % 1 == 0],
    "milliseconds": lambda f: f.assign(time=dated(f, "ms")),
    "nanoseconds": lambda f: f.assign(time=dated(f, "ns") + pd.Timedelta(123_456_789)),
    "before 1970": lambda f: f.assign(time=dated(f, "us") - pd.Timedelta(days=30_000)),
    "zone": lambda f: f.assign(
        time=dated(f, "us").dt.tz_localize("UTC").dt.tz_convert("Europe/Paris")
    ),
    "unix nanoseconds": lambda f: f.assign(time=dated(f, "ns").astype("int64")),
    "blanks": with_blanks,
    "names": lambda f: f.assign(id="bus, line " + f.id.astype(str)),
    "long ids": lambda f: f.assign(id=(f.id + 2**60).astype("category").mask(f.index == 3)),
    "degrees": lambda f: f.assign(lon=8 + f.x / 7e4, lat=47 + f.y / 1e5).drop(columns=["x", "y"]),
}


@pytest.mark.parametrize("change", OTHER_TABLES.values(), ids=OTHER_TABLES)
def test_a_frame_equals_the_file_that_it_saves(frame, tmp_path, change):
    changed = change(frame)
    changed.to_csv(tmp_path / "saved.csv", index=False)
    assert dtnspeed.fit(changed) == dtnspeed.fit(tmp_path / "saved.csv")


def test_a_duration_beside_a_date_is_a_time_of_day(frame):
    moments = dated(frame, "ms") - pd.Timedelta(hours=1)
    days = moments.dt.normalize()
    parted = frame.assign(date=days, time=moments - days)
    assert dtnspeed.fit(parted) == dtnspeed.fit(frame.assign(time=moments))


def test_columns_are_given_in_order_or_by_name(frame, fitted):
    bare = pd.DataFrame(frame.to_numpy())
    for columns in "id,time,x,y", list(frame.columns), {"id": 0, "time": 1, "x": 2, "y": 3}:
        assert dtnspeed.fit(bare, columns=columns) == fitted
    frames = frame.assign(frame=(4 * frame.time).astype(int)).drop(columns="time")
    assert dtnspeed.fit(frames, frame_rate=4) == fitted


def test_results_pickle_and_read_well(path, frame, fitted):
    fractions = []
    replay = dtnspeed.replay(frame, progress=fractions.append)
    assert (replay, fractions[-1]) == (dtnspeed.replay(path), 1)
    for result in fitted, replay, dtnspeed.replay(path, from_node=frame.id[0], at=0):
        assert pickle.loads(pickle.dumps(result)) == result
        assert repr(result).startswith(type(result).__name__)
        assert len(repr(result)) < 400


@pytest.mark.parametrize(
    ("flags", "keywords"),
    [
        (["--format=gpx"], {"format": "gpx"}),
        (["--dates=iso"], {"dates": "iso"}),
        (["--max-gap=-1"], {"max_gap": -1}),
        (["--since=+1h"], {"since": "+1h"}),
        (["--columns=id=who"], {"columns": {"id": "who"}}),
        (["--set=radius=-1"], {"scenario": {"radius": -1}}),
        (["--from=nobody", "--at=0"], {"from_node": "nobody", "at": 0}),
    ],
)
def test_bad_input_has_the_message_of_the_command(path, reworded, flags, keywords):
    with pytest.raises(ValueError) as raised:
        dtnspeed.replay(path, **keywords)
    printed = reworded(run("replay", path, *flags).stderr)
    assert all(part in printed for part in str(raised.value).split("; "))


def test_faults_in_a_frame_name_its_rows_and_columns(frame):
    spoilt = frame.astype({"x": object})
    spoilt.loc[7, "x"] = "north"
    for table, message in [
        (spoilt, "row 7, counting from 0: `north` in column `x` is not a number"),
        (frame.drop(columns="time"), "^the header `id,x,y` names no column of times"),
        (frame.iloc[:0], "none of the table's 0 records"),
        (pd.DataFrame(), "names no column of node ids"),
    ]:
        with pytest.raises(ValueError, match=message):
            dtnspeed.fit(table)
    with pytest.raises(ValueError, match="both from_node and at"):
        dtnspeed.replay(frame, at=0)
    with pytest.raises(TypeError, match="a path or a pandas DataFrame"):
        dtnspeed.fit(frame.to_numpy())


def test_replay_takes_the_bearing_of_a_fitted_scenario(path):
    turned, east = (dtnspeed.fit(path, bearing=bearing).scenario for bearing in (200, None))
    assert turned["bearing"] == 200 and "bearing" not in east
    assert dtnspeed.replay(path, turned).speed == dtnspeed.replay(path, east, bearing=200).speed
    assert dtnspeed.replay(path, turned, bearing=90).speed == dtnspeed.replay(path, east).speed
