"""The laws of headings and hops, and the table of trips."""

import pickle

import pytest

import dtnspeed


def test_both_engines_give_their_laws_as_frames():
    both = dtnspeed.compare(time=2000, details=True)
    for laws in (both.analysis.laws, both.simulation.laws):
        assert laws.headings.density @ laws.headings.width == pytest.approx(1)
        assert laws.hop_lengths.density @ laws.hop_lengths.width == pytest.approx(1)
        assert laws.hop_offsets.share.sum() + laws.edge_hops.share.sum() == pytest.approx(1)
        assert laws.atoms.empty


def test_details_change_no_estimate():
    plain, detailed = dtnspeed.simulate(time=2000), dtnspeed.simulate(time=2000, details=True)
    assert plain == detailed
    assert plain.laws is None and plain.trip_table is None
    assert pickle.loads(pickle.dumps(detailed)).laws.headings.equals(detailed.laws.headings)


def test_the_trip_table_has_each_trip():
    result = dtnspeed.simulate(time=2000, distance=2)
    table = result.trip_table
    assert list(table) == ["delay", "hops", "total_cost"] and len(table) == result.trips
    assert table.delay.mean() == pytest.approx(result.delay.mean)
    assert table.hops.dtype == "int64"
