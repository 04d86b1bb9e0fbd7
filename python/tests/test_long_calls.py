"""What a long call allows meanwhile: other threads, progress, Ctrl-C and forks."""

import multiprocessing
import signal
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor

import pytest

import dtnspeed

ENDLESS = {"precision": 1e-6}
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs signals and fork")


class EnoughError(Exception):
    pass


@pytest.fixture
def ctrl_c():
    """Makes SIGINT raise KeyboardInterrupt. A shell's background job starts with it ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def test_other_threads_run_during_a_call():
    started, answered = threading.Event(), threading.Event()

    def progress(_):
        started.set()
        if answered.is_set():
            raise EnoughError

    def answer():
        started.wait()
        dtnspeed.solve()
        answered.set()

    threading.Thread(target=answer, daemon=True).start()
    with pytest.raises(EnoughError):
        dtnspeed.simulate(**ENDLESS, progress=progress)


@pytest.mark.parametrize(
    "call",
    [
        lambda **keys: dtnspeed.simulate(**ENDLESS, **keys),
        lambda **keys: dtnspeed.compare(**ENDLESS, **keys),
        lambda **keys: dtnspeed.optimize(over={"semi_major": (0.5, 2)}, **ENDLESS, **keys),
    ],
)
@posix_only
@pytest.mark.usefixtures("ctrl_c")
def test_ctrl_c_stops_a_call_and_leaves_the_package_usable(call):
    with pytest.raises(KeyboardInterrupt):
        call(progress=lambda _: signal.raise_signal(signal.SIGINT))
    assert dtnspeed.solve().status == "converged"


@posix_only
def test_ctrl_c_needs_no_progress_function():
    script = (
        "import dtnspeed, signal\n"
        "signal.signal(signal.SIGALRM, signal.default_int_handler)\n"
        "signal.setitimer(signal.ITIMER_REAL, 0.1)\n"
        "dtnspeed.simulate(precision=1e-6)"
    )
    line = [sys.executable, "-c", script]
    done = subprocess.run(line, capture_output=True, timeout=60, check=False)
    assert b"KeyboardInterrupt" in done.stderr


def test_progress_shows_only_when_asked(capfd):
    dtnspeed.simulate(precision=0.05)
    assert capfd.readouterr() == ("", "")
    dtnspeed.simulate(precision=0.05, progress=True)
    assert "simulate: 100%" in capfd.readouterr().err


@posix_only
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_forked_child_can_simulate_after_its_parent():
    here = dtnspeed.simulate(precision=0.05)
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        assert pool.submit(dtnspeed.simulate, precision=0.05).result(timeout=60) == here


def test_importing_the_package_loads_nothing_slow():
    script = "import dtnspeed, sys; print({'pandas', 'numpy', 'distributed'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
