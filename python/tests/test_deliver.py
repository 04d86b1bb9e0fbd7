"""`deliver`: its arguments, and its result beside the command's."""

import pickle
import re
from datetime import timedelta

import numpy as np
import pandas as pd
import pytest

import dtnspeed

pytestmark = pytest.mark.filterwarnings("ignore::dtnspeed.ResultWarning")

METRICS = "delivered", "delay", "total_cost", "transmissions"
RADIO = {"range": 120, "beacon": 5, "loss": 0.1}
SENDING = {"to": (800, 200), "deadline": 300, "every": 60}
FLAGS = [f"--set={key}={value}" for key, value in RADIO.items()]
FLAGS += [f"--{key}={value}" for key, value in {**SENDING, "to": "800,200"}.items()]
# A van is parked, and a bus passes it at 10 m/s. Their names would not survive as numbers.
ROWS = [("007", 0, 0, 30), ("007", 100, 0, 30), ("7", 0, -200, 0), ("7", 100, 800, 0)]
STREET = pd.DataFrame(ROWS, columns=["id", "time", "x", "y"])


@pytest.fixture(scope="module")
def file(town, tmp_path_factory):
    path = tmp_path_factory.mktemp("deliver") / "town.csv"
    town.fixes.drop(columns="track").to_csv(path, index=False)
    return path


@pytest.fixture(scope="module")
def result(town):
    return dtnspeed.deliver(town, RADIO, **SENDING, rules={"mine": lambda n: -n.d})


def on_street(**keywords):
    defaults = {"to": (700, 0), "deadline": 100, "protocols": "greedy"}
    return dtnspeed.deliver(STREET, {"range": 50, "beacon": 1}, **defaults | keywords)


def test_one_seed_gives_the_commands_numbers(command, file, tmp_path):
    (tmp_path / "pulled.toml").write_text("[potential]\npull = 0.01\n")
    more = ["--seed=7", "--copies=4", "--weight=0.001", "--since=+1min", "--until=1700"]
    more += ["--rule", tmp_path / "pulled.toml", "--out", tmp_path / "packets.csv"]
    json = command("deliver", file, *FLAGS, *more)
    keywords = {"seed": 7, "copies": 4, "weight": 0.001, "since": "+1min", "until": 1700}
    rules = {"pulled": tmp_path / "pulled.toml"}
    result = dtnspeed.deliver(file, RADIO, **SENDING, **keywords, rules=rules)

    assert result.packet_count == json["packets"]
    for key in "deadline", "every", "verdicts", "warnings", "status", "seed", "radio", "rule":
        assert getattr(result, key) == json[key]
    rows = result.summary.to_dict("records")
    for own, row, theirs in zip(result.protocols, rows, json["protocols"], strict=True):
        assert own.name == row["protocol"] == theirs["name"]
        for key in METRICS:
            assert getattr(own, key).interval == tuple(theirs[key]["interval"])
            for column, mean in (
                (key, theirs[key]),
                (f"{key}_difference", theirs["difference"][key]),
            ):
                assert (row[column], row[f"{column}_error"]) == (mean["value"], mean["error"])

    text = {"protocol": str, "source": str}
    # Python's own parser reads back every digit, which that of pandas need not.
    exact = dict.fromkeys(["start", "x", "y", "delay", "total_cost"], float)
    written = pd.read_csv(tmp_path / "packets.csv", dtype=text, converters=exact)
    written["delivered"] = written["delivered"].astype(bool)
    pd.testing.assert_frame_equal(result.packets.astype(text), written, check_exact=True)


def test_a_path_a_frame_and_a_trace_agree(town, file):
    sources = file, str(file), town.fixes, town
    first, *others = (dtnspeed.deliver(it, RADIO, **SENDING).protocols for it in sources)
    assert others == [first] * 3


def test_a_case_worked_by_hand():
    result = on_street()
    # The bus is within 50 m of the place at 85 s, and has the van's packet by then.
    assert result.packets[["source", "delay"]].to_numpy().tolist() == [["7", 85], ["007", 85]]
    assert result["greedy"].delivered.value == 1


@pytest.mark.parametrize(
    "to", ["700,0", [700, 0], np.array([700, 0]), [(700, 0)], ["700, 0"], pd.DataFrame([(700, 0)])]
)
def test_a_place_has_many_forms(to):
    assert on_street(to=to) == on_street()


def test_any_of_several_places_will_do():
    for to in [(700, 0), (300, 0)], np.array([[700, 0], [300, 0]]):
        assert on_street(to=to)["greedy"].delay.value == 45


@pytest.mark.parametrize("node", ["7", 7, np.int64(7), 7.0, [7], np.array([7]), pd.Series(["7"])])
def test_a_node_has_many_forms(node):
    assert on_street(from_node=node).packets["source"].tolist() == ["7"]
    assert on_street(to=None, to_node=node).packets["source"].tolist() == ["007"]


def test_sources_may_be_places_and_nodes_together():
    result = on_street(from_place=[(100, 10), (200, 10)], from_node="007")
    assert result.packets["source"].tolist() == ["007", "place-1", "place-2"]
    assert result.packets["x"].tolist() == [0, 100, 200]


@pytest.mark.parametrize(
    "time", [90, "90", "1.5min", timedelta(seconds=90), np.timedelta64(90 * 10**9, "ns")]
)
def test_a_length_of_time_has_many_forms(time):
    result = on_street(deadline=time, every=time)
    assert (result.deadline, result.every) == (90, 90)


@pytest.mark.parametrize("names", ["spray, direct", ["spray", "direct"], ("spray,direct",)])
def test_protocols_have_many_forms(names):
    assert on_street(protocols=names).summary["protocol"].tolist() == ["spray", "direct"]


def test_a_scenario_has_many_forms(town, tmp_path):
    scenario = dtnspeed.Scenario(RADIO, density=1e-5, shape="disk", radius=120)
    (tmp_path / "radio.toml").write_text(scenario.to_toml())
    forms = RADIO, {"radio": RADIO}, scenario, tmp_path / "radio.toml"
    first, *others = (dtnspeed.deliver(town, it, **SENDING).protocols for it in forms)
    assert others == [first] * 3


def test_a_destination_is_enough_and_the_notes_say_what_was_chosen(town):
    notes = "\n".join(dtnspeed.deliver(town, to=(800, 200)).notes)
    for words in 'scenario={"range": R}', 'scenario={"beacon": T}', "deadline=T", "every=T":
        assert words in notes


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"to": None}, "give a destination"),
        ({"to": "7"}, "for a node, use to_node"),
        ({"to": (1, 2, 3)}, "must be a place (x, y)"),
        ({"to": []}, "must be a place (x, y)"),
        ({"to": (1e9, 0)}, "to is 1"),
        ({"from_place": (0, 1e9)}, "from_place is 0"),
        ({"to_node": "8"}, "to_node is `8`"),
        ({"from_node": 8}, "from_node is `8`"),
        ({"from_node": []}, "from_node is []"),
        ({"from_node": 7, "to_node": 7}, "not also given as to_node"),
        ({"deadline": "1h"}, "deadline is 3600 s"),
        ({"deadline": "soon"}, 'text such as "15min"'),
        ({"every": -1}, "every is -1"),
        ({"protocols": "gredy"}, "protocols is `gredy`"),
        ({"protocols": []}, "protocols is empty"),
        ({"copies": -1}, "copies is -1"),
        ({"weight": -1}, "weight is -1"),
        ({"rules": {"mine": "dd"}}, "in the rule `mine`"),
        ({"rules": {"mine": "missing.toml"}}, "cannot read missing.toml"),
    ],
)
def test_bad_input_names_its_keyword(keywords, words):
    with pytest.raises(ValueError, match=re.escape(words)) as raised:
        on_street(**keywords)
    assert "--" not in str(raised.value)


@pytest.mark.parametrize("keywords", [{"rules": len}, {"rules": {"a": 1}}, {"protocols": [len]}])
def test_a_rule_in_the_wrong_place_is_explained(keywords):
    with pytest.raises(TypeError, match="rule"):
        on_street(**keywords)


def test_options_are_checked_before_the_trace_is_read():
    with pytest.raises(ValueError, match="protocols is"):
        dtnspeed.deliver("missing.csv", to=(0, 0), protocols="gredy")


def test_warnings_point_at_the_call():
    with pytest.warns(dtnspeed.ResultWarning) as caught:
        result = on_street(weight=1)
    assert [str(it.message) for it in caught] == result.warnings
    assert {it.filename for it in caught} == {__file__}


def test_the_repr_has_a_line_for_each_protocol(result):
    lines = repr(result).splitlines()
    assert f"{result.packet_count} packets within 300 s" in lines[0]
    assert [line.split()[0] for line in lines[2:]] == result.summary["protocol"].tolist()
    assert "mine" in result
    with pytest.raises(KeyError, match="greedy"):
        result["gredy"]


def test_the_figure_and_the_report_are_written(result, tmp_path):
    figure = result.plot()
    assert figure._repr_svg_().startswith("<svg")
    for name, start in ("a.svg", b"<svg"), ("a.PNG", b"\x89PNG"), ("a.pdf", b"%PDF"):
        figure.save(tmp_path / name)
        assert (tmp_path / name).read_bytes().startswith(start)
    with pytest.raises(ValueError, match=r"must end in \.svg"):
        figure.save(tmp_path / "a.jpg")
    result.report(tmp_path / "a.html")
    page = (tmp_path / "a.html").read_text(encoding="utf-8")
    assert "<svg" in page
    assert "mine" in page
    assert "Delivery to 800, 200 on a generated trace" in page
    assert "up to 8 copies" in page


def test_a_result_pickles_whole_though_its_rule_was_a_lambda(result, tmp_path):
    copy = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(result))))
    assert copy == result
    assert copy.summary.equals(result.summary)
    assert copy.packets.equals(result.packets)
    for name, it in ("copy", copy), ("own", result):
        it.plot().save(tmp_path / f"{name}.pdf")
        it.report(tmp_path / f"{name}.html")
    for ending in "pdf", "html":
        assert (tmp_path / f"copy.{ending}").read_bytes() == (
            tmp_path / f"own.{ending}"
        ).read_bytes()
