"""Each result's figure and table, as a notebook shows them."""

import functools
import pickle
from xml.etree import ElementTree

import pandas as pd
import pytest

import dtnspeed

pytestmark = pytest.mark.filterwarnings("ignore::dtnspeed.ResultWarning")

MARKUP = "<img src=x>&amp;$a$"
RADIO = {"radius": 100}


def cells(result):
    """The table's rows, as text. Parsing fails on a tag that a name has left open."""
    page = ElementTree.fromstring(result._repr_html_())
    assert page.find(".//img") is None
    return [[cell.text or "" for cell in row] for row in page.iter("tr")]


@pytest.fixture(scope="module")
def town_file(town, tmp_path_factory):
    path = tmp_path_factory.mktemp("town") / "town.csv"
    town.save(path)
    return path


def simulation(**keywords):
    return dtnspeed.simulate(time=2000, **keywords)


def comparison(**keywords):
    return dtnspeed.compare(time=2000, **keywords)


@functools.cache
def search():
    return dtnspeed.optimize(over={"semi_major": (0.5, 2)}, min_speed=1.4, precision=0.1)


FIGURES = {
    "solve --plot": lambda _: dtnspeed.solve(details=True).plot(),
    "simulate --time 2000 --plot": lambda _: simulation(path=True).plot(),
    "simulate --time 2000 --distance 9 --plot-trips": lambda _: simulation(distance=9).plot(),
    "simulate --time 2000 --plot-laws": lambda _: simulation(details=True, path=True).plot("laws"),
    "compare --time 2000 --plot": lambda _: comparison(details=True, path=True).plot(),
    "compare --time 2000 --plot-laws": lambda _: comparison(details=True).plot("laws"),
    "sweep --vary density=1,2 --engine analysis --plot": lambda _: dtnspeed.sweep(
        vary={"density": [1, 2]}, engine="analysis"
    ).plot(),
    "optimize --over semi_major=0.5:2 --min-speed 1.4 --precision 0.1 --plot": lambda _: (
        search().plot()
    ),
    "fit TOWN --plot": lambda town: dtnspeed.fit(town).plot(),
    "replay TOWN --set radius=100 --plot": lambda town: dtnspeed.replay(town, RADIO).plot(),
    "replay TOWN --set radius=100 --from 3 --at 60 --plot": lambda town: dtnspeed.replay(
        town, RADIO, from_node=3, at=60
    ).plot(),
}


@pytest.mark.parametrize("line", FIGURES)
def test_the_figure_is_the_commands(line, town_file, command, tmp_path):
    command(*(town_file if word == "TOWN" else word for word in line.split()), tmp_path / "a.svg")
    assert FIGURES[line](town_file).svg() == (tmp_path / "a.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("plot", "remedy"),
    [
        (lambda: dtnspeed.solve().plot(), "details=True to solve"),
        (lambda: simulation().plot(), "path=True or a distance or details=True to simulate"),
        (lambda: simulation(path=True).plot("trips"), "pass a distance to simulate"),
        (lambda: comparison(path=True).plot("laws"), "pass details=True to compare"),
        (lambda: simulation(path=True).plot("map"), 'must be "path", "trips" or "laws"'),
    ],
)
def test_a_missing_figure_names_its_argument(plot, remedy):
    with pytest.raises(ValueError, match=remedy):
        plot()


def test_a_pickled_result_keeps_its_figures_and_its_equality(town):
    journey = dtnspeed.replay(town, RADIO, from_node=3, at=60)
    for result in comparison(details=True, distance=9), dtnspeed.fit(town), journey:
        copy = pickle.loads(pickle.dumps(result))
        assert copy == result
        assert copy.plot().svg() == result.plot().svg()


def test_a_sweep_is_still_a_plain_dataframe():
    table = dtnspeed.sweep(vary={"density": [1, 2]}, engine="analysis")
    assert type(table) is pd.DataFrame
    for axes in table.plot(y="speed"), table.plot.line(y="speed"):
        assert list(axes.lines[0].get_ydata()) == list(table["speed"])
    assert pickle.loads(pickle.dumps(table)).equals(table)


def test_a_sweep_too_large_to_draw_still_gives_its_table():
    keys = "density", "turn_rate", "speed", "eccentricity", "semi_major"
    vary = {key: [0.5, 0.6, 0.7] for key in keys}
    table = dtnspeed.sweep(vary=vary, engine="analysis", approximation="basic", precision=0.01)
    assert len(table) == 3 ** len(keys)
    with pytest.raises(ValueError, match="fewer keys or values"):
        table.plot()


def test_tables_hold_the_estimates(town):
    both, found = comparison(distance=9), search()
    replay, fit = dtnspeed.replay(town, RADIO), dtnspeed.fit(town)
    for result in both.analysis, both.simulation, found.rules[0], replay.prediction:
        assert ["speed", str(result.speed)] in cells(result)
    assert ["cost", str(both.analysis.cost), str(both.simulation.cost)] in cells(both)
    assert cells(both)[-2][0] == "delay over 9"
    assert ["speed", str(replay.speed), str(replay.prediction.speed)] in cells(replay)
    assert cells(fit)[0][:2] == ["density", str(fit.density)]
    row = dict(zip(*cells(found), strict=True))
    assert row["cost"] == str(found.rules[0].cost)
    assert float(row["region.semi_major"]) == pytest.approx(
        found.rules[0].scenario["semi_major"], 1e-3
    )
    assert ["nodes", "40"] in cells(town)


def test_names_stay_text(town):
    rows = [("a", 0, 0, 0), ("a", 20, 0, 20), (MARKUP, 0, -10, 5), (MARKUP, 20, 10, 5)]
    crossing = pd.DataFrame(rows, columns=["id", "time", "x", "y"])
    journey = dtnspeed.replay(crossing, {"radius": 5}, from_node="a", at=0)
    assert cells(journey) == [["time", "from", "to"], ["5.00", "a", MARKUP]]
    figure = dtnspeed.replay(crossing, {"radius": 5}, from_node=MARKUP, at=0).plot()
    assert MARKUP in "".join(ElementTree.fromstring(figure.svg()).itertext())
    rules = {MARKUP: lambda n: -n.d}
    result = dtnspeed.deliver(town, {"range": 100}, to=(800, 200), protocols="direct", rules=rules)
    assert cells(result)[2][:2] == [MARKUP, str(result[MARKUP].delivered)]


def test_a_long_table_keeps_both_ends(town):
    journey = dtnspeed.replay(town, {"radius": 200}, from_node=3, at=60)
    rows = cells(journey)[1:]
    assert len(rows) == 61 < len(journey.hops)
    assert [rows[0][2], rows[-1][2]] == journey.hops["to"].iloc[[0, -1]].tolist()


def test_a_saved_trace_reads_back_and_replaces_nothing_unasked(town, town_file, tmp_path):
    assert dtnspeed.Trace.load(town_file).fixes.equals(town.fixes)
    (path := tmp_path / "mine.csv.gz").write_text("mine")
    with pytest.raises(FileExistsError, match="force=True"):
        town.save(path)
    assert path.read_text() == "mine"
    town.save(path, force=True)
    assert dtnspeed.Trace.load(path).fixes.equals(town.fixes)
    with pytest.raises(ValueError, match=r"must end in \.csv"):
        town.save(tmp_path / "town.gpx")


def test_saving_warns_of_gaps_that_would_be_read_otherwise(tmp_path):
    rows = [("a", time, time, 0) for time in (0, 10, 20, 40, 50, 60)]
    trace = dtnspeed.Trace.load(pd.DataFrame(rows, columns=["id", "time", "x", "y"]), max_gap=15)
    with pytest.warns(dtnspeed.ResultWarning, match="max_gap"):
        trace.save(tmp_path / "a.csv")


def test_a_large_estimate_is_written_out():
    assert str(dtnspeed.Estimate(92_345.0, 2_540.0)) == "92300 ± 2500"
    assert str(dtnspeed.Estimate(9.2345e9, 2.54e8)) == "9.23e+09 ± 2.5e+08"
