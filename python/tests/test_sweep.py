import itertools
import multiprocessing
import subprocess
import sys
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import dtnspeed
from dtnspeed import _executor

VARY = {"density": [1, 2, 4], "merit": ["-abs(theta)", "max(cos(theta), 0)"]}
FLAGS = ["--vary", "density=1,2,4", "--vary", "merit=-abs(theta),max(cos(theta), 0)"]
FLAGS += ["--time", 2000, "--seed", 7]

pytestmark = pytest.mark.filterwarnings("ignore::dtnspeed.ResultWarning")


def sweep(**options):
    return dtnspeed.sweep(vary=VARY, time=2000, seed=7, **options)


def assert_same(table, expected):
    pd.testing.assert_frame_equal(table, expected, check_exact=True)


def pool(kind):
    if kind == "threads":
        return ThreadPoolExecutor(2)
    if kind not in multiprocessing.get_all_start_methods():
        pytest.skip(f"this system cannot {kind}")
    return ProcessPoolExecutor(2, multiprocessing.get_context(kind))


class Inline(Executor):
    """Runs its first `budget` tasks at once, and leaves the others pending."""

    def __init__(self, budget=sys.maxsize):
        self.budget, self.tasks = budget, []

    def submit(self, function, /, *arguments):
        self.tasks.append(task := Future())
        if len(self.tasks) <= self.budget:
            task.set_result(function(*arguments))
        return task


def interrupt(_fraction):
    raise KeyboardInterrupt


def test_the_table_is_the_commands(command):
    assert_same(sweep(), pd.DataFrame(command("sweep", *FLAGS)))


def test_options_are_the_commands(command):
    table = dtnspeed.sweep(
        dtnspeed.Scenario(density=3),
        {"turn_rate": "1:2:0.5"},
        engine="analysis",
        precision=0.01,
        approximation="basic",
        executor=Inline(),
    )
    flags = "--set density=3 --vary turn_rate=1:2:0.5 --engine analysis --precision 0.01"
    assert_same(table, pd.DataFrame(command("sweep", *flags.split(), "--approximation", "basic")))


@pytest.mark.parametrize(
    "values",
    [
        [1.0, 2.0, 3.0],
        range(1, 4),
        np.arange(1, 4),
        [np.float32(1), np.int8(2), "3"],
        pd.Series([1, 2, 3], index=[7, 8, 9]),
        iter((1, 2, 3)),
        "1:3:1",
        "1,2,3",
    ],
)
def test_values_give_the_same_seeds_in_any_form(values):
    table = dtnspeed.sweep(vary={"nodes.density": values}, time=500)
    assert_same(table, dtnspeed.sweep({"density": [1, 2, 3]}, time=500))


def test_tables_as_values_give_the_commands_numbers(command):
    speeds = [1, {"min": 0.5, "max": 2.0}, {"values": np.array([1, 2]), "weights": (1, 3)}]
    table = dtnspeed.sweep(vary={"speed": speeds}, time=500)
    vary = "speed=1,{max=2,min=0.5},{values=[1,2],weights=[1,3]}"
    expected = pd.DataFrame(command("sweep", "--vary", vary, "--time", 500))
    assert table["speed"].notna().all()
    assert_same(table, expected)
    assert table["nodes.speed"][2] == "{min=0.5,max=2}"


def test_the_analysis_alone_takes_any_precision_that_solve_does():
    table = dtnspeed.sweep(vary={"density": [1]}, engine="analysis", precision=1e-7)
    assert table["speed_error"][0] < 1e-7 * table["speed"][0]


def test_an_interruption_stops_a_thread_pools_tasks():
    def interrupt(_):
        raise KeyboardInterrupt

    # Leaving the block waits for the tasks, which would otherwise take hours.
    with ThreadPoolExecutor(1) as pool, pytest.raises(KeyboardInterrupt):
        endless = {"engine": "simulation", "precision": 1e-6}
        dtnspeed.sweep(vary={"density": [1, 2]}, **endless, executor=pool, progress=interrupt)


@pytest.mark.parametrize("kind", ["threads", "fork", "spawn"])
def test_a_pool_gives_the_same_table_and_stays_open(kind):
    expected = sweep()
    with pool(kind) as executor:
        assert_same(sweep(executor=executor), expected)
        assert executor.submit(abs, -1).result() == 1


@pytest.mark.parametrize("executor", [None, Inline()])
def test_a_failed_point_stays_in_the_table_with_a_warning(executor):
    with pytest.warns(dtnspeed.ResultWarning) as caught:
        table = dtnspeed.sweep(vary={"density": [-1, 1]}, engine="analysis", executor=executor)
    assert list(table["status"]) == ["failed", "converged"]
    assert list(table["speed"].isna()) == [True, False]
    assert "nodes.density=-1" in str(caught[0].message)
    assert caught[0].filename == __file__


@pytest.mark.parametrize("tasks", [None, 5])
def test_python_resumes_the_commands_file(command, tmp_path, tasks):
    out = tmp_path / "table.csv"
    command("sweep", *FLAGS, "--out", out)
    whole = out.read_bytes()
    out.write_bytes(b"".join(whole.splitlines(keepends=True)[:-5]))
    executor = tasks and Inline(tasks)
    assert_same(sweep(out=out, executor=executor), sweep())
    assert out.read_bytes() == whole
    assert_same(sweep(out=out, executor=Inline(0)), sweep())


def test_the_command_resumes_an_interrupted_call(command, tmp_path):
    out, whole, executor = tmp_path / "table.csv", tmp_path / "whole.csv", Inline(1)
    with pytest.raises(KeyboardInterrupt):
        sweep(out=out, executor=executor, progress=interrupt)
    assert len(pd.read_csv(out)) == 1
    command("sweep", *FLAGS, "--out", out)
    sweep(out=whole)
    assert out.read_bytes() == whole.read_bytes()


def test_an_interruption_frees_the_file_while_forked_workers_live(tmp_path):
    out = tmp_path / "table.csv"
    with pool("fork") as executor:
        with pytest.raises(KeyboardInterrupt) as traceback:
            sweep(out=out, executor=executor, progress=interrupt)
        assert_same(sweep(out=out, executor=executor), sweep())
        del traceback


def test_another_sweeps_file_is_replaced_only_by_force(tmp_path):
    out = tmp_path / "table.csv"
    sweep(out=out, engine="analysis")
    with pytest.raises(ValueError, match="belongs to a sweep with"):
        sweep(out=out)
    assert len(pd.read_csv(out)) == 6
    assert len(sweep(out=out, force=True)) == len(pd.read_csv(out)) == 12


def test_an_idle_cluster_gets_a_bounded_backlog_which_an_interruption_cancels(monkeypatch):
    monkeypatch.setattr(_executor, "BATCH_SECONDS", 0.001)
    executor, waits = Inline(0), itertools.count()

    def give_up(fraction):
        if next(waits) == 20:
            interrupt(fraction)

    with pytest.raises(KeyboardInterrupt):
        dtnspeed.sweep(vary={"density": "1:3:1e-4"}, executor=executor, progress=give_up)
    assert len(executor.tasks) == _executor.MOST_ROOM
    assert all(task.cancelled() for task in executor.tasks)


@pytest.mark.parametrize(("seconds", "tasks"), [(0.0, 4), (60.0, 40)])
def test_cheap_points_travel_in_batches_and_dear_ones_singly(monkeypatch, seconds, tasks):
    monkeypatch.setattr(_executor, "perf_counter", itertools.count(0, seconds).__next__)
    monkeypatch.setattr(_executor, "PATIENCE", float("inf"))
    executor = Inline()
    dtnspeed.sweep(vary={"density": "0.1:4:0.1"}, engine="analysis", executor=executor)
    assert len(executor.tasks) == tasks


def test_the_analysis_is_batched_before_any_worker_answers(monkeypatch):
    monkeypatch.setattr(_executor, "FIRST_ROOM", _executor.MOST_ROOM)
    executor, vary = Inline(0), {"density": range(1, 2001)}
    with pytest.raises(KeyboardInterrupt):
        dtnspeed.sweep(vary=vary, engine="analysis", executor=executor, progress=interrupt)
    assert 16 < len(executor.tasks) < 100


def test_rows_that_a_batch_hands_back_are_sent_again(monkeypatch):
    monkeypatch.setattr(_executor, "perf_counter", lambda: 0.0)
    monkeypatch.setattr(_executor, "PATIENCE", 0.0)
    executor = Inline()
    assert_same(sweep(executor=executor), sweep())
    assert len(executor.tasks) == 12


def test_a_worker_with_another_version_is_refused():
    class Older(Inline):
        def submit(self, function, batch, *rest):
            return super().submit(function, batch.replace(dtnspeed.__version__, "0.0.1", 1), *rest)

    with pytest.raises(ValueError, match="install the same version"):
        sweep(executor=Older())


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({}, ValueError, "one key or more"),
        ({"vary": {"densty": [1]}}, ValueError, "density"),
        ({"vary": {"density": []}}, ValueError, "one value or more"),
        ({"vary": {"density": [1, 1.0]}}, ValueError, "twice"),
        ({"vary": {"density": itertools.count(1)}}, ValueError, "at most 1000000 points"),
        ({"vary": {"density": (1 / x for x in (1, 0))}}, ZeroDivisionError, "zero"),
        ({"vary": {"density": 2}}, TypeError, "in a list"),
        ({"vary": {"speed": {"min": 1, "max": 2}}}, TypeError, "in a list"),
        ({"vary": VARY, "engine": "exact"}, ValueError, "analysis, simulation or both"),
        ({"vary": VARY, "speed_floor": 2}, ValueError, "speed_floor"),
        ({"vary": VARY, "executor": 4}, TypeError, "Dask Client"),
    ],
)
def test_bad_input_is_refused(arguments, error, words):
    with pytest.raises(error, match=words):
        dtnspeed.sweep(**arguments)


def test_importing_loads_neither_pandas_nor_dask():
    check = "import sys, dtnspeed; assert not {'pandas', 'dask', 'distributed'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", check], check=True)


@pytest.mark.parametrize("name", ["run.csv", "run.csv.json", "run.csv.json.part"])
def test_a_sweep_never_replaces_its_scenario(tmp_path, name):
    scenario, out = tmp_path / name, tmp_path / "run.csv"
    scenario.write_text("nodes.density = 2")
    with pytest.raises(ValueError, match="its own scenario"):
        dtnspeed.sweep(scenario, vary={"turn_rate": [1]}, engine="analysis", out=out, force=True)
    assert scenario.read_text() == "nodes.density = 2"
