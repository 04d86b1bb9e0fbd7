"""Two Dask workers against one, on the same sweeps. It needs two idle cores."""

from time import perf_counter

from distributed import Client, LocalCluster

import dtnspeed

TARGET = 1.7
ROUNDS = 2
STUDIES = {
    "simulation": {"vary": {"density": "1:4.9:0.1"}, "engine": "simulation", "precision": 0.002},
    "analysis": {"vary": {"density": "1:5:0.00025"}, "engine": "analysis"},
}


def seconds(executor, study):
    start = perf_counter()
    dtnspeed.sweep(**study, executor=executor)
    return perf_counter() - start


def main():
    # The scheduler serves HTTP even without a dashboard, by default on a fixed port.
    http = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    where = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": http}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **where) as cluster,
        Client(cluster) as client,
    ):
        first = client.get_executor(workers=list(client.nthreads())[:1], pure=False)
        # The imports, here and on the workers, are not what is measured.
        seconds(client, {"vary": {"density": range(1, 9)}, "time": 1000})
        for name, study in STUDIES.items():
            rounds = [(seconds(first, study), seconds(client, study)) for _ in range(ROUNDS)]
            one, two = map(min, zip(*rounds, strict=True))
            print(
                f"{name}: one worker {one:.2f} s, two workers {two:.2f} s, "
                f"ratio {one / two:.2f} (target {TARGET})"
            )


if __name__ == "__main__":
    main()
