import os
import signal

import pandas as pd
import pytest
from distributed import Client, LocalCluster

import dtnspeed

STUDY = {"vary": {"density": "1:4:0.1"}, "time": 50_000, "seed": 3}


@pytest.fixture(scope="module")
def client():
    # The scheduler serves HTTP even without a dashboard, by default on a fixed port.
    http = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    where = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": http}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **where) as cluster,
        Client(cluster) as client,
    ):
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
