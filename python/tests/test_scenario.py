import pickle
import subprocess
import sys

import numpy as np
import pytest

import dtnspeed
from dtnspeed import Scenario

SCENARIOS = [
    {},
    {"density": 2, "eccentricity": 0.5},
    {"speed": {"values": [0, 8, 14], "weights": (1, 3, 2)}, "merit": "max(v, 1)*cos(theta)"},
    {"kind": "cross", "width": "pi/8", "shape": "sector", "radius": 2, "half_angle": "30deg"},
    {"shape": "polygon", "vertices": np.array([[0, -1], [2, 0], [0, 1]]), "pull": np.float32(0.5)},
    {"kind": "histogram", "weights": range(1, 5), "merit": "0", "formula": 1},
]


@pytest.mark.parametrize("keys", SCENARIOS)
def test_survives_every_round_trip(keys, tmp_path):
    scenario = Scenario(**keys)
    (tmp_path / "s.toml").write_text(scenario.to_toml())
    copies = [
        pickle.loads(pickle.dumps(scenario)),
        eval(repr(scenario)),
        Scenario(scenario.to_dict()),
        Scenario.from_toml(scenario.to_toml()),
        Scenario.load(tmp_path / "s.toml"),
    ]
    assert {scenario, *copies} == {scenario}


def test_keywords_are_the_commands_settings(command):
    scenario = Scenario({"speed.min": 0.5, "speed.max": np.int64(2)}, shape="disk", radius=0.5)
    settings = ["speed.min=0.5", "speed.max=2", "shape=disk", "radius=0.5"]
    json = command("solve", *(f"--set={setting}" for setting in settings))
    assert scenario.to_dict() == json["scenario"]


def test_replacing_a_key_leaves_the_original():
    first = Scenario(density=2)
    second = first.replace(density=3)
    assert (first["density"], second["nodes.density"]) == (2, 3)
    assert repr(second) == "Scenario(density=3.0)"


@pytest.mark.parametrize("value", [-1, float("nan"), None, True, "", "many", [1], 10**400])
def test_rejects_a_bad_density_by_name(value):
    with pytest.raises(ValueError, match="density"):
        Scenario(density=value)


def test_an_error_has_the_commands_words():
    with pytest.raises(ValueError, match="did you mean") as raised:
        Scenario(densty=2)
    line = [sys.executable, "-m", "dtnspeed", "solve", "--set", "densty=2"]
    done = subprocess.run(line, capture_output=True, text=True, check=False)
    assert done.returncode == 2
    assert all(part in done.stderr for part in str(raised.value).split("; "))


def test_a_bad_file_is_named_with_its_line(tmp_path):
    with pytest.raises(ValueError, match=r"cannot read .*s\.toml"):
        Scenario.load(tmp_path / "s.toml")
    (tmp_path / "s.toml").write_text("[nodes]\ndensity = -1\n")
    with pytest.raises(ValueError, match=r"s\.toml, line 2"):
        Scenario.load(tmp_path / "s.toml")
    assert Scenario.load(tmp_path / "s.toml", density=1) == Scenario()


@pytest.mark.parametrize(
    "radio", [{"range": 2.0}, {"beacon": 1.0}, {"beacon": 5.0, "hop_time": 1.0, "loss": "r/9"}]
)
def test_a_radio_survives_every_form(radio):
    scenario = Scenario(**radio)
    assert radio.items() <= scenario.to_dict()["radio"].items()
    assert repr(scenario) == f"Scenario({', '.join(f'{k}={v!r}' for k, v in radio.items())})"
    assert Scenario(radio=radio) == pickle.loads(pickle.dumps(scenario)) == scenario


@pytest.mark.parametrize(
    "call",
    [
        dtnspeed.solve,
        dtnspeed.compare,
        lambda scenario: dtnspeed.sweep(scenario, {"density": [1, 2]}, engine="analysis"),
    ],
)
def test_the_analysis_refuses_a_beacon(call):
    with pytest.raises(ValueError, match="use simulate"):
        call(Scenario(beacon=1))


def test_a_sweep_over_the_radio_is_simulated():
    axes = {"hop_time": [0, 0.5], "loss": [0, "min(1,r)"]}
    table = dtnspeed.sweep(Scenario(beacon=0.5), axes, precision=0.1)
    assert list(table.engine) == ["simulation"] * 4
    assert table.speed[0] > table.speed[1] and table.speed[2] > table.speed[3]


def test_replay_takes_a_radio():
    # A greedy packet in so wide a disk nearly always makes the one hop that a round allows.
    rule = {"radius": 2, "merit": 0, "pull": 1, "beacon": 0.5, "hop_time": 0.5}
    result = dtnspeed.replay(dtnspeed.generate(area=(25, 25), duration=10), rule)
    assert result.hop_rate.value == pytest.approx(2, rel=0.1)
    assert result.prediction.hop_rate.value == pytest.approx(2, rel=0.1)


def test_a_turn_rate_may_be_a_formula():
    scenario = Scenario(turn_rate="2-cos(theta)")
    assert repr(scenario) == "Scenario(turn_rate='2-cos(theta)')"
    assert pickle.loads(pickle.dumps(scenario)) == scenario
    table = dtnspeed.sweep(Scenario(), {"turn_rate": [1, "2-cos(theta)"]}, engine="analysis")
    assert table.speed[1] == pytest.approx(dtnspeed.solve(scenario).speed.value)
    assert table.speed[1] > table.speed[0]
