"""The search on a trace."""

import json
import pickle
import subprocess
import sys

import pytest

import dtnspeed

RADIO = {"range": 80, "beacon": 5}
PACKETS = {"to": (800, 200), "deadline": 300}

pytestmark = pytest.mark.filterwarnings("ignore::dtnspeed.ResultWarning")


def command(*arguments):
    words = [sys.executable, "-m", "dtnspeed", *map(str, arguments)]
    return subprocess.run(words, capture_output=True, text=True, check=True).stdout


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    path = tmp_path_factory.mktemp("town") / "town.csv"
    nodes = ["--set", "density=4e-5", "--set", "speed=5", "--set", "turn_rate=0.01"]
    area = ["--edge", "reflect", "--area", "1000,1000", "--duration", 2400, "--interval", 10]
    command("generate", *area, *nodes, "--out", path)
    return path


def test_the_rule_is_the_commands_and_deliver_takes_it(town):
    found = dtnspeed.optimize(RADIO, family="priced", trace=town, min_delivered=0.3, **PACKETS)
    flags = "--to 800,200 --deadline 300 --set range=80 --set beacon=5 --family priced --json"
    printed = json.loads(
        command("optimize", "--trace", town, "--min-delivered", 0.3, *flags.split())
    )
    rule, theirs = found.rules[0], printed["front"][0]
    assert (rule.parameters, rule.protocol) == (theirs["parameters"], theirs["protocol"])
    assert rule.delivered.value == theirs["delivered"]["value"] == found.front["delivered"][0]
    assert rule.search["delivered"].value >= 0.3
    assert "epidemic" in found.baselines["protocol"].tolist()

    whole = dtnspeed.deliver(town, rule.scenario, protocols="rule", **PACKETS)
    assert whole.protocols[0].delivered.value == pytest.approx(0.3, abs=0.1)
    copy = pickle.loads(pickle.dumps(found))
    assert copy == found
    assert "oracle" in copy.plot().svg()
    assert "held-out" in copy._repr_html_()


def test_without_a_destination_the_rules_have_speeds(town):
    found = dtnspeed.optimize(over={"radius": (40, 120)}, trace=town, bearing=0)
    assert found.front["search_speed"].is_monotonic_increasing
    assert found.rules[-1].speed.value > found.rules[0].speed.value
    assert "radius=" in repr(found)


def test_keywords_of_a_trace_need_one():
    with pytest.raises(ValueError, match="trace="):
        dtnspeed.optimize(RADIO, family="priced", **PACKETS)
    with pytest.raises(TypeError, match="dedline"):
        dtnspeed.optimize(RADIO, family="priced", dedline=3)
