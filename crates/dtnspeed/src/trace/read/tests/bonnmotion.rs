//! Reading BonnMotion's waypoints.

use super::super::TraceFormat;
use super::super::formats::detect;
use super::{assert_refused, assert_tracks, read};

#[test]
fn nodes_stand_still_outside_their_waypoints() {
    let trace = read("# two nodes\n0 0 0 5 1 1 9 1 1\n\n2 7 7 4 8 8\n");
    assert_tracks(&trace, "0", &[&[[0., 0., 0.], [5., 1., 1.], [9., 1., 1.]]]);
    assert_tracks(&trace, "1", &[&[[0., 7., 7.], [2., 7., 7.], [4., 8., 8.], [9., 8., 8.]]]);
}

#[test]
fn three_dimensions_are_told_with_or_without_the_mark() {
    let line = "0 9 8 7 1 6 5 4 2 3 2 1\n";
    for text in [format!("#3D\n{line}"), line.to_owned()] {
        assert_tracks(&read(&text), "0", &[&[[0., 9., 8.], [1., 6., 5.], [2., 3., 2.]]]);
    }
}

#[test]
fn a_jump_cuts_the_track() {
    for landing in ["2", "2.0000001"] {
        let trace = read(&format!("0 0 0 2 2 0 {landing} 50 0 3 51 0 4 52 0\n"));
        let after = [[2., 50., 0.], [3., 51., 0.], [4., 52., 0.]];
        assert_tracks(&trace, "0", &[&[[0., 0., 0.], [2., 2., 0.]], &after]);
    }
}

#[test]
fn faults_name_their_line() {
    let whole = "0 0 0 1 1 1 2 2 2 3 3 3 4 4 4\n";
    assert_refused(&format!("{whole}0 0 0 1 1"), Some(2), "cut short");
    assert_refused(&format!("{whole}5 0 0 1 1 1\n"), Some(2), "goes back");
    assert_refused(&format!("{whole}0 0 NaN\n"), Some(2), "NaN");
    assert_refused("model=RandomWaypoint\nnn=2\n", None, ".movements");
}

#[test]
fn short_lines_are_told_from_other_formats() {
    for (text, format) in [
        ("0 1 1 9 2 2\n0 3 3 9 4 4\n", TraceFormat::BonnMotion),
        ("0 9 0 9 0 9\n0 1 2 2\n", TraceFormat::One),
        ("0 1 2 3\n0 2 4 5\n", TraceFormat::Table),
        ("0 1 2 3 4 5\n1 1 2 3 4 5\n2 1 2 3 4 5\n", TraceFormat::Table),
        ("timestep_time;vehicle_id;vehicle_x;vehicle_y\n0;a;1;2\n", TraceFormat::Table),
    ] {
        assert_eq!(detect::format(text).unwrap(), format, "{text}");
    }
}
