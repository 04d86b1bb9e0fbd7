import os
import signal
import warnings
from concurrent.futures import CancelledError

import pandas as pd
import pytest
from distributed import Client, LocalCluster

import dtnspeed

STUDY = {"vary": {"density": "1:4:0.1"}, "time": 50_000, "seed": 3}


def local_cluster(workers):
    # The scheduler serves HTTP even without a dashboard, by default on a fixed port.
    http = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    where = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": http}
    return LocalCluster(n_workers=workers, threads_per_worker=1, **where)


@pytest.fixture(scope="module")
def client():
    with local_cluster(2) as cluster, Client(cluster) as client:
        yield client


@pytest.fixture(scope="module")
def expected():
    return dtnspeed.sweep(**STUDY)


def test_a_clients_executor_gives_the_local_table(client, expected):
    table = dtnspeed.sweep(**STUDY, executor=client.get_executor())
    pd.testing.assert_frame_equal(table, expected, check_exact=True)


def test_an_interrupted_sweep_resumes_on_the_same_client(client, expected, tmp_path):
    def interrupt(fraction):
        if fraction > 0:
            raise KeyboardInterrupt

    out = tmp_path / "table.csv"
    with pytest.raises(KeyboardInterrupt):
        dtnspeed.sweep(**STUDY, out=out, executor=client, progress=interrupt)
    assert 0 < len(pd.read_csv(out)) < len(expected)
    table = dtnspeed.sweep(**STUDY, out=out, executor=client)
    pd.testing.assert_frame_equal(table, expected, check_exact=True)


def test_a_worker_killed_in_mid_sweep_leaves_the_table_the_same(client, expected):
    processes, killed = client.run(os.getpid), {}

    def kill_a_busy_worker(fraction):
        if fraction > 0 and not killed:
            for worker, tasks in client.processing().items():
                if tasks and not killed:
                    os.kill(processes[worker], getattr(signal, "SIGKILL", signal.SIGTERM))
                    killed[worker] = fraction

    table = dtnspeed.sweep(**STUDY, executor=client, progress=kill_a_busy_worker)
    [(worker, fraction)] = killed.items()
    assert 0 < fraction < 1
    assert worker not in client.nthreads()
    pd.testing.assert_frame_equal(table, expected, check_exact=True)


def test_a_sweep_without_workers_says_that_it_waits(monkeypatch):
    monkeypatch.setattr("dtnspeed._cluster.SECONDS_BETWEEN_CHECKS", 0)
    with local_cluster(0) as cluster, Client(cluster) as idle, warnings.catch_warnings():
        warnings.simplefilter("error", dtnspeed.ResultWarning)
        with pytest.raises(dtnspeed.ResultWarning, match="no workers"):
            dtnspeed.sweep(**STUDY, executor=idle)


@pytest.mark.parametrize("ending", ["close", "restart"])
def test_a_cluster_that_ends_in_mid_sweep_says_that_the_call_resumes(ending, expected, tmp_path):
    out, ended = tmp_path / "table.csv", []
    with local_cluster(1) as cluster, Client(cluster) as doomed:

        def end(fraction):
            if fraction > 0 and not ended:
                ended.append(getattr(doomed, ending)())

        with pytest.raises(CancelledError, match=r"closed or restarted.*same call resumes"):
            dtnspeed.sweep(**STUDY, out=out, executor=doomed, progress=end)
    pd.testing.assert_frame_equal(dtnspeed.sweep(**STUDY, out=out), expected, check_exact=True)
