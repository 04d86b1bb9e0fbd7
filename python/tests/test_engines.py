import doctest
import pickle
import sys

import numpy as np
import pytest

import dtnspeed
from dtnspeed import Scenario

DENSE = Scenario(density=2)


def assert_same_metrics(result, json):
    for name in "speed", "cost", "hop_rate":
        estimate = getattr(result, name)
        assert (estimate.value, estimate.error) == (json[name]["value"], json[name]["error"])
        assert list(estimate.interval or []) == json[name].get("interval", [])
    assert (result.status, result.warnings) == (json["status"], json["warnings"])
    assert result.scenario.to_dict() == json["scenario"]


def test_solve_equals_the_command(command):
    assert_same_metrics(dtnspeed.solve(DENSE), command("solve", "--set=density=2"))
    with pytest.warns(dtnspeed.ResultWarning, match="finer"):
        coarse = dtnspeed.solve(approximation="first-order", grid=(32, 12))
    assert_same_metrics(coarse, command("solve", "--approximation=first-order", "--grid=32,12"))
    assert (coarse.method, coarse.grid) == ("grid", (32, 12))


@pytest.mark.parametrize("threads", [1, 3])
def test_simulate_equals_the_command(command, threads):
    result = dtnspeed.simulate(DENSE, precision=0.02, seed=7, distance=5, threads=threads)
    json = command("simulate", "--set=density=2", "--precision=0.02", "--seed=7", "--distance=5")
    assert_same_metrics(result, json)
    assert (result.seed, result.delay.p95) == (7, json["delay"]["p95"])


def test_compare_equals_the_command_and_warns(command):
    with pytest.warns(dtnspeed.ResultWarning, match="rely on the simulation") as caught:
        both = dtnspeed.compare()
    assert caught[0].filename == __file__
    json = command("compare")
    assert_same_metrics(both.analysis, json["analysis"])
    assert_same_metrics(both.simulation, json["simulation"])
    assert both.deviation.speed == json["deviation"]["speed"]


def test_optimize_equals_the_command(command):
    found = dtnspeed.optimize(None, {"semi_major": (0.5, 2)}, min_speed=1.4, precision=0.02, seed=3)
    flags = ["--over=semi_major=0.5:2", "--min-speed=1.4", "--precision=0.02", "--seed=3"]
    [json] = command("optimize", *flags)["front"]
    assert_same_metrics(found.rules[0], json)
    row = found.front.iloc[0]
    assert row["region.semi_major"] == json["parameters"]["region.semi_major"]
    assert row["cost"] == json["cost"]["value"]
    assert pickle.loads(pickle.dumps(found)) == found
    assert "region.semi_major" in repr(found)


def test_details_are_arrays_that_hold_the_whole_law():
    details = dtnspeed.solve(details=True).details
    assert isinstance(details.kinds["theta"], np.ndarray)
    rides = details.kinds["weight"] @ details.kinds["psi_B"]
    hops = details.hops["weight"] @ details.hops["psi_W"]
    assert rides + hops == pytest.approx(1)


def test_a_path_is_a_table_of_connected_stages():
    path = dtnspeed.simulate(time=1000, path=True).path
    assert set(path["kind"]) == {"ride", "hop"}
    np.testing.assert_allclose((path["x"] + path["dx"])[:-1], path["x"][1:], atol=1e-9)


def test_no_headway_means_no_cost():
    with pytest.warns(dtnspeed.ResultWarning):
        assert dtnspeed.solve(Scenario(merit="abs(theta)", eccentricity=0)).cost is None


@pytest.mark.filterwarnings("ignore::dtnspeed.ResultWarning")
def test_results_pickle_and_read_well():
    both = dtnspeed.compare(precision=0.05, details=True, path=True, distance=2)
    copy = pickle.loads(pickle.dumps(both))
    assert copy == both
    assert copy.simulation.path.equals(both.simulation.path)
    assert repr(copy.analysis).startswith("Solution(speed=1.620")
    assert len(repr(copy)) < 500


@pytest.mark.parametrize(
    ("function", "keywords", "words"),
    [
        (dtnspeed.solve, {"precision": 0}, "^precision is 0"),
        (dtnspeed.solve, {"approximation": "third"}, "second-order"),
        (dtnspeed.solve, {"method": "magic"}, "quadrature or grid"),
        (dtnspeed.solve, {"method": "quadrature", "grid": (32, 12)}, "drop one"),
        (dtnspeed.solve, {"grid": (-1, 12)}, "grid"),
        (dtnspeed.solve, {"threads": 0}, "threads is 0"),
        (dtnspeed.simulate, {"seed": -1}, "seed is -1"),
        (dtnspeed.simulate, {"time": float("nan")}, "^time"),
        (dtnspeed.simulate, {"time": 10, "precision": 0.1}, "not both"),
        (dtnspeed.optimize, {}, "^over"),
        (dtnspeed.optimize, {"over": {"pull": (2, 1)}}, "runs upwards"),
        (dtnspeed.optimize, {"over": {"pull": "1:2"}, "min_speed": 1, "max_cost": 1}, "not both"),
    ],
)
def test_bad_options_raise_value_errors(function, keywords, words):
    with pytest.raises(ValueError, match=words):
        function(**keywords)


def test_a_file_or_a_mapping_stands_for_its_scenario(tmp_path):
    file = tmp_path / "town.toml"
    file.write_text(DENSE.to_toml())
    assert dtnspeed.solve(file) == dtnspeed.solve({"density": 2}) == dtnspeed.solve(DENSE)
    assert "density" in DENSE
    assert "radius" not in DENSE


@pytest.mark.parametrize(
    ("keywords", "words"),
    [({"scenario": 2}, "Scenario"), ({"grid": "12,12"}, "a pair"), ({"path": "p.csv"}, "True or")],
)
def test_a_wrong_type_gets_a_remedy(keywords, words):
    with pytest.raises(TypeError, match=words):
        dtnspeed.compare(**keywords)


def test_the_examples_in_docstrings_hold():
    results = doctest.testmod(sys.modules["dtnspeed"], extraglobs=vars(dtnspeed))
    assert (results.failed, results.attempted > 5) == (0, True)


def test_a_priced_rule_is_simulated_but_not_solved(command):
    priced = Scenario(pull=1, price=0.7, toll=0.1)
    json = command("simulate", "--set=pull=1", "--set=price=0.7", "--set=toll=0.1", "--time=5000")
    assert_same_metrics(dtnspeed.simulate(priced, time=5000), json)
    with pytest.raises(ValueError, match="simulate"):
        dtnspeed.solve(priced)
