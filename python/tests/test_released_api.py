"""A program against the API of version 0.1.0, which every later version must still run.

Add to it, but never change it.
"""

import inspect

import pandas as pd
import pytest

import dtnspeed

pytestmark = pytest.mark.filterwarnings("ignore::dtnspeed.ResultWarning")

METRICS = "speed cost hop_rate status warnings scenario"
ANALYSIS = "precision approximation method grid threads"
SAMPLING = "precision time seed max_seconds threads progress"
READING = "bearing area format columns frame_rate coordinates dates max_gap threads progress"

# The arguments that may be given by position, in their order, and then the other keywords.
SIGNATURES = {
    "solve": ("scenario", f"{ANALYSIS} details"),
    "simulate": ("scenario", f"{SAMPLING} distance path"),
    "compare": ("scenario", f"{ANALYSIS} {SAMPLING} details distance path"),
    "sweep": ("scenario vary", f"{ANALYSIS} {SAMPLING} engine speed_floor out force executor"),
    "optimize": (
        "scenario over",
        "family min_speed max_cost precision seed max_seconds threads progress",
    ),
    "fit": ("trace", READING),
    "replay": ("trace scenario", f"{READING} from_node at seed"),
}


def assert_has(value, type_name, attributes):
    assert isinstance(value, getattr(dtnspeed, type_name))
    assert type_name in dtnspeed.__all__
    assert [name for name in attributes.split() if not hasattr(value, name)] == []


@pytest.mark.parametrize("name", SIGNATURES)
def test_functions_keep_their_arguments(name):
    positional, keywords = (names.split() for names in SIGNATURES[name])
    parameters = inspect.signature(getattr(dtnspeed, name)).parameters
    assert list(parameters)[: len(positional)] == positional
    assert set(keywords) <= set(parameters)
    required = [key for key, it in parameters.items() if it.default is inspect.Parameter.empty]
    assert required in ([], ["trace"])


def test_a_scenario_survives_its_file(tmp_path):
    town = dtnspeed.Scenario({"region.eccentricity": 0.5}, density=2)
    (tmp_path / "town.toml").write_text(town.to_toml())
    assert dtnspeed.Scenario.load(tmp_path / "town.toml", density=3) == town.replace(density=3)
    assert dtnspeed.Scenario.from_toml(town.to_toml()) == dtnspeed.Scenario(town.to_dict()) == town
    assert "density" in town
    assert town["density"] == 2
    with pytest.raises(ValueError, match="density"):
        town.replace(density=-1)


def test_both_engines_give_the_papers_setting():
    solution = dtnspeed.solve(details=True)
    assert_has(solution, "Solution", f"{METRICS} breakdown approximation method grid details")
    assert_has(solution, "Metrics", METRICS)
    assert_has(solution.speed, "Estimate", "value error interval lower_bound")
    assert_has(solution.details, "Details", "kinds hops")
    assert_has(solution.breakdown, "Breakdown", "riding hopping hops")
    assert_has(solution.breakdown.hops, "Causes", "carrier_turns neighbour_turns entries relays")
    assert float(solution.speed) == pytest.approx(1.6203, abs=2e-4)

    run = dtnspeed.simulate(precision=0.03, seed=7, distance=5, path=True)
    own = "breakdown seed packet_time distance trips delay total_cost path"
    assert_has(run, "Simulation", f"{METRICS} {own}")
    assert_has(run.delay, "Spread", "mean error p05 p50 p95")
    assert run.speed.value == pytest.approx(1.433, abs=4 * run.speed.error)

    both = dtnspeed.compare(precision=0.03, seed=7)
    assert_has(both, "Comparison", "analysis simulation deviation warnings")
    assert_has(both.deviation, "Deviation", "speed cost")
    assert issubclass(dtnspeed.ResultWarning, UserWarning)
    assert isinstance(dtnspeed.__version__, str)


def test_studies_give_tables():
    estimates = ["speed", "speed_error", "cost", "cost_error", "hop_rate", "hop_rate_error"]
    results = ["engine", *estimates, "status"]
    table = dtnspeed.sweep(vary={"density": [1, 2]}, engine="analysis")
    assert list(table) == ["nodes.density", *results]

    found = dtnspeed.optimize(over={"semi_major": (0.5, 2)}, min_speed=1.4, precision=0.03, seed=7)
    assert_has(found, "Optimization", "rules front constraint constraint_met status warnings seed")
    assert_has(found.rules[0], "Rule", f"{METRICS} parameters seed family constraint_met")
    assert list(found.front) == ["region.semi_major", *results]


def test_a_generated_trace_is_fitted_and_replayed(command, tmp_path):
    file = tmp_path / "trace.csv"
    command("generate", "--area=14,14", "--duration=20", "--seed=7", "--out", file)

    fit = dtnspeed.fit(file)
    estimates = "density mean_speed turn_rate nodes records duration area time_used parked_share"
    assert_has(fit, "Fit", f"{estimates} scenario notes warnings curves to_toml")
    assert_has(fit.curves[0], "FitCurve", "x_label y_label data model")
    assert fit.density.value == pytest.approx(1, abs=4 * fit.density.error)

    replay = dtnspeed.replay(file, dtnspeed.Scenario(), seed=7)
    assert_has(replay, "Replay", f"{METRICS} packets packet_time seed prediction notes")


def test_one_packet_is_followed_through_a_frame():
    rows = [("a", 0, 0, 0), ("a", 20, 0, 20), ("b", 0, -10, 5), ("b", 20, 10, 5)]
    crossing = pd.DataFrame(rows, columns=["id", "time", "x", "y"])
    journey = dtnspeed.replay(crossing, {"radius": 5}, from_node="a", at=0)
    assert_has(journey, "Journey", "progress duration total_cost hops ending notes")
    assert journey.hops.to_dict("records") == [{"time": pytest.approx(5), "from": "a", "to": "b"}]
