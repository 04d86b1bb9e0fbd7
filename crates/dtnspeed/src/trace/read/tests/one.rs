//! Reading The ONE's external movement.

use super::{assert_noted, assert_refused, assert_tracks, read};

#[test]
fn a_node_without_rows_stays_where_it_is() {
    let trace =
        read("0 9 0 9 0 9\n0 a 1 1\n0 b 5 5\n\n# rest\n1 a 2 1\n2 a 3 1\n2 b 6 5\n3 b 7 5\n");
    assert_tracks(&trace, "a", &[&[[0., 1., 1.], [1., 2., 1.], [2., 3., 1.], [3., 3., 1.]]]);
    assert_tracks(&trace, "b", &[&[[0., 5., 5.], [1., 5., 5.], [2., 6., 5.], [3., 7., 5.]]]);
}

#[test]
fn only_the_first_ids_are_nodes() {
    let trace = read("0 9 0 9 0 9\n0 a 1 1\n1 a 2 1\n1 late 5 5\n");
    assert_eq!((trace.nodes(), trace.records()), (1, 3));
    assert_noted(&trace, "not at the first time");
}

#[test]
fn values_are_kept_as_written_and_heights_ignored() {
    let trace = read("10 20 100 200 100 200 0 5\n10 7 150 150 3\n12 7 151 150 4\n");
    assert_tracks(&trace, "7", &[&[[10., 150., 150.], [12., 151., 150.]]]);
    assert_noted(&trace, "as written");
}

#[test]
fn faults_name_their_line() {
    let start = "0 9 0 9 0 9\n0 a 1 1\n2 a 2 1\n";
    for (row, cause) in [
        ("4 a 3", "cut short"),
        ("4 a x 1", "not a finite number"),
        ("0 a 3 1", "time order"),
        ("3 a 3 1", "fixed"),
    ] {
        assert_refused(&format!("{start}{row}"), Some(4), cause);
    }
}

#[test]
fn a_snapshot_report_has_a_time_above_its_rows() {
    let report = "[10]\np0 1.5000 2.0000\nc1 7,2500 8,0000\n[20]\np0 3.5000 2.0000\n";
    assert_tracks(&read(report), "p0", &[&[[10., 1.5, 2.], [20., 3.5, 2.]]]);
    assert_tracks(&read(report), "c1", &[&[[10., 7.25, 8.]]]);
    assert_refused("[10]\np0 4800.0\n", Some(2), "LocationSnapshotReport");
}
