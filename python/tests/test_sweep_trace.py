"""Sweeps on a trace: one table from the command, from Python and from any executor."""

import multiprocessing
import os
import signal
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pandas as pd
import pytest
from distributed import Client
from test_cluster import local_cluster

import dtnspeed
from dtnspeed._shared_trace import SharedTrace

pytestmark = pytest.mark.filterwarnings("ignore::dtnspeed.ResultWarning")

RADIO = {"beacon": 20, "loss": 0.1}
VARY = {"range": "60:106:2"}
PACKETS = {"to": (800, 200), "deadline": 200, "protocols": "rule,spray", "copies": 4, "seed": 3}
FLAGS = "--set beacon=20 --set loss=0.1 --vary range=60:106:2 --to 800,200 --deadline 200"
FLAGS += " --protocol rule,spray --copies 4 --seed 3"


@pytest.fixture(scope="module")
def fixes(town):
    return town.fixes.query("time <= 600")[["id", "time", "x", "y"]].round(2)


@pytest.fixture(scope="module")
def expected(fixes):
    return dtnspeed.sweep(RADIO, VARY, trace=fixes, **PACKETS)


def assert_same(table, expected):
    pd.testing.assert_frame_equal(table, expected, check_exact=True)


def test_the_command_gives_the_table_and_resumes_that_of_a_dataframe(
    command, fixes, expected, tmp_path
):
    path, out = tmp_path / "town.csv", tmp_path / "table.csv"
    fixes.to_csv(path, index=False)
    assert_same(pd.DataFrame(command("sweep", "--trace", path, *FLAGS.split())), expected)
    dtnspeed.sweep(RADIO, VARY, trace=fixes, out=out, **PACKETS)
    resumed = command("sweep", "--trace", path, "--out", out, *FLAGS.split())
    assert_same(pd.DataFrame(resumed), expected)
    with pytest.raises(ValueError, match="another trace"):
        dtnspeed.sweep(RADIO, VARY, trace=fixes.assign(x=fixes.x + 0.01), out=out, **PACKETS)
    with pytest.raises(ValueError, match="its own trace"):
        dtnspeed.sweep(RADIO, VARY, trace=path, out=path, force=True, **PACKETS)
    assert any("a packet every" in note for note in expected.attrs["notes"])


def test_dask_gives_the_table_though_every_worker_is_killed(fixes, expected):
    with local_cluster(2) as cluster, Client(cluster) as client:
        assert_same(dtnspeed.sweep(RADIO, VARY, trace=fixes, executor=client, **PACKETS), expected)
        processes, killed = client.run(os.getpid), []

        def kill_the_workers(fraction):
            if fraction > 0 and not killed:
                for process in processes.values():
                    os.kill(process, getattr(signal, "SIGKILL", signal.SIGTERM))
                killed.append(fraction)

        table = dtnspeed.sweep(
            RADIO, VARY, trace=fixes, executor=client, progress=kill_the_workers, **PACKETS
        )
        assert 0 < killed[0] < 1
        assert_same(table, expected)


def test_a_pool_gets_the_trace_far_less_often_than_a_task(fixes, expected, monkeypatch):
    sent, reduce = [], SharedTrace.__reduce__
    monkeypatch.setattr(SharedTrace, "__reduce__", lambda it: sent.append(1) or reduce(it))
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert_same(dtnspeed.sweep(RADIO, VARY, trace=fixes, executor=pool, **PACKETS), expected)
    assert 1 <= len(sent) <= 4


def test_a_replay_has_the_rows_of_single_replays(town):
    with ThreadPoolExecutor(2) as pool:
        table = dtnspeed.sweep({"radius": [40, 60]}, trace=town, bearing=10, seed=2, executor=pool)
    single = dtnspeed.replay(town, {"radius": 60}, bearing=10, seed=2)
    assert table["engine"].tolist() == ["replay"] * 2
    assert table["speed"][1] == single.speed.value


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"precision": 0.1}, "applies to the model"),
        ({"deadline": 60}, "needs a destination"),
        ({"to": (1, 1), "bearing": 0}, "applies to a replay"),
        ({"to": (1, 1), "rules": {"mine": lambda n: n.v}}, "write it as a formula"),
        ({"to": (1, 1), "trace": None}, "give one with trace="),
    ],
)
def test_keywords_without_effect_are_refused(town, keywords, words):
    with pytest.raises((TypeError, ValueError), match=words):
        dtnspeed.sweep(vary={"range": [50]}, **{"trace": town} | keywords)
