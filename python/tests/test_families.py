"""Searches of whole families of rules."""

import pytest

import dtnspeed

RADIO = {"density": 5, "shape": "disk", "radius": 5}
QUICK = {"min_speed": 2.5, "precision": 0.02}


def test_families_are_ranked_and_named():
    found = dtnspeed.optimize(dtnspeed.Scenario(**RADIO), family=["paper", "priced"], **QUICK)
    table = found.front
    assert list(table["family"]) == ["priced", "paper"]
    assert table["cost"][0] < 0.7 * table["cost"][1]
    assert table["region.shape"][1] == "ellipse"
    assert list(table.columns).index("region.shape") < list(table.columns).index("speed")


def test_one_family_equals_the_command(command):
    [rule] = dtnspeed.optimize(dtnspeed.Scenario(**RADIO), family="paper", **QUICK).rules
    flags = [f"--set={key}={value}" for key, value in RADIO.items()]
    flags += ["--family=paper", "--min-speed=2.5", "--precision=0.02"]
    [json] = command("optimize", *flags)["front"]
    assert (rule.family, rule.parameters) == ("paper", json["parameters"])
    assert rule.cost.value == json["cost"]["value"]


def test_the_csv_is_the_commands(command, tmp_path):
    dtnspeed.optimize(RADIO, family="paper", **QUICK).write_csv(tmp_path / "python.csv")
    flags = [f"--set={key}={value}" for key, value in RADIO.items()]
    flags += ["--family=paper", "--min-speed=2.5", "--precision=0.02"]
    command("optimize", *flags, "--out", tmp_path / "command.csv")
    assert (tmp_path / "python.csv").read_bytes() == (tmp_path / "command.csv").read_bytes()


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ({"family": "best"}, "paper, pull or priced"),
        ({"family": []}, "empty"),
        ({"family": "paper", "over": {"pull": (0, 1)}}, "not both"),
    ],
)
def test_a_bad_family_is_refused(arguments, complaint):
    with pytest.raises(ValueError, match=complaint):
        dtnspeed.optimize(**arguments)


def test_a_priced_rule_comes_with_the_numbers_of_its_protocol():
    radio = {"shape": "disk", "radius": 5}
    rule = dtnspeed.optimize(radio, family="priced", min_speed=1.433, precision=0.02).rules[0]
    pull, price, toll = (rule.scenario[key] for key in ("pull", "price", "toll"))
    assert rule.protocol == {"tau": 1 / pull, "price": price / pull, "toll": toll / pull}
