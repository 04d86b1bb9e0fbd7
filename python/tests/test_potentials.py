"""Rules of one's own in `deliver`, above all NumPy functions."""

import signal
import sys
import threading
import time
import traceback
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import dtnspeed

pytestmark = pytest.mark.filterwarnings("ignore::dtnspeed.ResultWarning")
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs signals")

RADIO = {"range": 120, "beacon": 5, "loss": 0.1}
MERIT = "30*v*cos(theta) - d"


def potential(n):
    return 30 * n.v * np.cos(n.theta) - n.d


def deliver(trace, rules, scenario=RADIO, **keywords):
    defaults = {"to": (800, 200), "deadline": 300, "every": 60, "protocols": "direct"}
    return dtnspeed.deliver(trace, scenario, rules=rules, **defaults | keywords)


def packets_of(result, name):
    rows = result.packets[result.packets["protocol"] == name]
    return rows.drop(columns="protocol").reset_index(drop=True)


@pytest.mark.parametrize(
    "terms", [{}, {"shape": "sector", "half_angle": 1, "pull": 0.5, "price": 0.001, "toll": 5}]
)
def test_a_function_and_its_formula_agree_packet_by_packet(town, terms):
    keys = {**terms, "radius": 120, "merit": MERIT, "pull": 0}
    result = deliver(town, {"function": potential, "formula": MERIT, "keys": keys}, RADIO | terms)
    assert result["function"].delivered.value > result["direct"].delivered.value
    for other in "formula", "keys":
        assert packets_of(result, "function").equals(packets_of(result, other))


def test_a_whole_rule_is_keys_a_scenario_or_a_file(town, tmp_path):
    keys = {"shape": "disk", "radius": 100, "merit": MERIT}
    scenario = dtnspeed.Scenario(keys, density=1e-5)
    path = tmp_path / "rule.toml"
    path.write_text(scenario.to_toml())
    result = deliver(town, {"keys": keys, "scenario": scenario, "path": path, "text": str(path)})
    for other in "scenario", "path", "text":
        assert packets_of(result, "keys").equals(packets_of(result, other))


def test_a_function_sees_the_trace_in_large_batches(town):
    batches = []
    deliver(town, {"spy": lambda n: batches.append(n) or 0})
    n = batches[0]
    assert len(n) > 1000
    assert "node" not in vars(n)
    assert n.node.tolist() == [town.names[index] for index in n.index]
    np.testing.assert_allclose(n.v, np.hypot(n.vx, n.vy))
    np.testing.assert_allclose(n.d, np.hypot(800 - n.x, 200 - n.y))
    turned = (n.vx + 1j * n.vy) / (800 - n.x + 1j * (200 - n.y)) * n.d
    np.testing.assert_allclose(n.v * np.exp(1j * n.theta), turned, atol=1e-9)
    now = n.time == 100
    there = town.positions(100).set_index("id").loc[n.node[now]]
    np.testing.assert_allclose(there, np.column_stack([n.x[now], n.y[now]]))


def test_a_scalar_stands_for_every_node_so_no_hop_gains(town):
    result = deliver(town, {"flat": lambda n: 1})
    assert packets_of(result, "flat").equals(packets_of(result, "direct"))


def test_any_kind_of_number_will_do(town):
    def negate_in_place(n):
        return np.negative(n.d, out=n.d)

    forms = {
        "list": lambda n: (-n.d).tolist(),
        "series": lambda n: pd.Series(-n.d),
        "objects": lambda n: (-n.d).astype(object),
        "strided": lambda n: np.column_stack([-n.d, n.v])[:, 0],
        "in place": negate_in_place,
    }
    near = {"bool": lambda n: n.d < 400, "int": lambda n: np.where(n.d < 400, 1, 0)}
    result = deliver(town, forms | near, protocols="greedy")
    for name in forms:
        assert packets_of(result, name).equals(packets_of(result, "greedy"))
    assert packets_of(result, "bool").equals(packets_of(result, "int"))


@pytest.mark.parametrize("undefined", [lambda n: np.nan, lambda n: np.ma.masked_less(n.v, 99)])
def test_a_potential_without_a_value_draws_a_warning(town, undefined):
    with pytest.warns(dtnspeed.ResultWarning, match="`mine` has no value"):
        deliver(town, {"mine": undefined})


@pytest.mark.parametrize(
    ("function", "kind", "words"),
    [
        (lambda n: None, TypeError, "None"),
        (lambda n: "1", TypeError, "str"),
        (lambda n: n.node, TypeError, "an array of <U"),
        (lambda n: n.d * 1j, TypeError, "an array of complex"),
        (lambda n: [n.d, 1], TypeError, "list"),
        (lambda n: n.d[1:], ValueError, "the shape"),
        (lambda n: n.d[:, None], ValueError, "the shape"),
    ],
)
def test_a_wrong_result_names_the_rule(town, function, kind, words):
    with pytest.raises(kind, match=f"the rule 'mine' returned {words}"):
        deliver(town, {"mine": function})


@pytest.mark.parametrize("threads", [1, 4])
def test_an_exception_comes_back_as_itself(town, threads):
    mine, calls = ZeroDivisionError("mine"), []

    def faulty(n):
        calls.append(n)
        raise mine

    with pytest.raises(ZeroDivisionError) as raised:
        deliver(town, {"a": faulty, "b": faulty}, threads=threads)
    assert raised.value is mine
    assert traceback.extract_tb(raised.tb)[-1].name == "faulty"
    assert deliver(town, {"a": potential}, threads=threads).status == "converged"
    assert len(calls) == 1


def test_functions_run_on_the_calling_thread_whatever_the_threads(town):
    def run(threads):
        seen = set()

        def spy(n):
            seen.add(threading.get_ident())
            return potential(n)

        result = deliver(town, dict.fromkeys("abc", spy), threads=threads)
        assert seen == {threading.get_ident()}
        return result

    with ThreadPoolExecutor(4) as pool:
        first, *others = pool.map(run, [1, 2, 3, 8], timeout=120)
    assert others == [first] * 3


def test_a_function_may_call_the_package(town):
    def nested(n):
        return deliver(town, {"inner": potential}, threads=1)["inner"].delay.value - n.d

    assert deliver(town, {"outer": nested}, threads=1).status == "converged"


@posix_only
@pytest.mark.parametrize("function", [potential, lambda n: time.sleep(600)])
def test_ctrl_c_stops_the_call_even_within_a_function(town, function):
    # Nine million rounds would take minutes.
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    start = time.monotonic()
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_REAL, 0.2)
            deliver(town, {"mine": function}, {"range": 120, "beacon": 0.0002})
    finally:
        signal.signal(signal.SIGALRM, previous)
    # It takes 50 ms at most; the rest allows for a busy machine.
    assert time.monotonic() - start < 5


def test_progress_rises_to_one(town):
    shares = []
    deliver(town.fixes, {"mine": potential}, {"range": 120, "beacon": 0.05}, progress=shares.append)
    assert len(shares) > 1
    assert shares == sorted(shares)
    assert shares[-1] == 1
