"""Errors, warnings and notes name options as Python takes them, and never as flags."""

import re

import pandas as pd
import pytest

import dtnspeed

FLAG = re.compile(r"--[a-z]")
ROWS = [("a", 0, 0, 0), ("a", 20, 0, 20), ("b", 0, -10, 5), ("b", 20, 10, 5)]
CROSSING = pd.DataFrame(ROWS, columns=["id", "time", "x", "y"])


def assert_says(sentences, words):
    text = "\n".join(map(str, sentences))
    assert words in text
    assert not FLAG.search(text), text


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: dtnspeed.solve(precision=2), "precision is 2"),
        (lambda: dtnspeed.solve(method="quadrature", grid=(32, 12)), 'grid is for method="grid"'),
        (lambda: dtnspeed.simulate(max_seconds=-1), "max_seconds is -1"),
        (lambda: dtnspeed.sweep(vary={"density": [1]}, engine="all"), "engine is `all`"),
        (lambda: dtnspeed.sweep(vary={"density": [1]}, speed_floor=2), "speed_floor is 2"),
        (lambda: dtnspeed.optimize(over={"pull": (2, 1)}), "use the scenario"),
        (lambda: dtnspeed.replay(CROSSING, from_node="c", at=0), "from_node is `c`"),
        (lambda: dtnspeed.fit(CROSSING.drop(columns="time")), 'columns="id=NAME,'),
    ],
)
def test_errors_name_keywords(call, words):
    with pytest.raises(ValueError) as raised:
        call()
    assert_says([raised.value], words)


def test_a_file_in_the_way_asks_for_force(tmp_path):
    (tmp_path / "other.csv").write_text("mine\n")
    with pytest.raises(ValueError) as raised:
        dtnspeed.sweep(vary={"density": [1]}, out=tmp_path / "other.csv")
    assert_says([raised.value], "force=True")


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: dtnspeed.solve(grid=(8, 4)), 'method="quadrature"'),
        (lambda: dtnspeed.simulate(time=10), "raise time"),
        (lambda: dtnspeed.compare(time=10).simulation, "raise time"),
        (lambda: dtnspeed.sweep(vary={"density": [1, 2]}, time=10), "raise time"),
        (lambda: dtnspeed.optimize(over={"pull": (0, 1)}, max_seconds=0.001), "by max_seconds"),
    ],
)
def test_warnings_name_keywords(call, words):
    with pytest.warns(dtnspeed.ResultWarning) as caught:
        result = call()
    assert_says((warning.message for warning in caught), words)
    if not isinstance(result, pd.DataFrame):
        assert_says(result.warnings, words)


@pytest.mark.filterwarnings("ignore::dtnspeed.ResultWarning")
def test_notes_name_keywords_and_scenario_keys(command, tmp_path):
    file = tmp_path / "trace.csv"
    command("generate", "--area=12,8", "--duration=10", "--out", file)
    node = pd.read_csv(file)["id"][0]
    assert_says(dtnspeed.fit(file).notes, "area chooses another")
    for result in dtnspeed.replay(file), dtnspeed.replay(file, from_node=node, at=0):
        assert_says(result.notes, 'scenario={"radius": R} changes it')
