//! Reading ns-2's movement commands.

use super::{assert_noted, assert_refused, assert_tracks, read};

const START: &str = "$node_(0) set X_ 1\n$node_(0) set Y_ 0\n";

fn script(commands: &[(f64, &str)]) -> String {
    let line = |(time, command): &(f64, &str)| format!("$ns_ at {time} \"$node_(0) {command}\"\n");
    START.to_owned() + &commands.iter().map(line).collect::<String>()
}

#[test]
fn a_node_waits_goes_and_stops_on_arrival() {
    let trace = read(&script(&[(2., "setdest 4 4 1"), (9., "setdest 4 0 2")]));
    let route = [[0., 1., 0.], [2., 1., 0.], [7., 4., 4.], [9., 4., 4.], [11., 4., 0.]];
    assert_tracks(&trace, "0", &[&route]);
}

#[test]
fn a_new_leg_starts_from_the_point_reached_whatever_the_order_of_lines() {
    let trace = read(&script(&[(3., "setdest 4 2 1"), (0., "setdest 100 0 1")]));
    assert_tracks(&trace, "0", &[&[[0., 1., 0.], [3., 4., 0.], [5., 4., 2.]]]);
}

#[test]
fn speed_zero_stops_a_node_where_it_is() {
    let trace =
        read(&script(&[(0., "setdest 9 0 1"), (2., "setdest 50 50 0"), (4., "setdest 4 0 1")]));
    assert_tracks(&trace, "0", &[&[[0., 1., 0.], [2., 3., 0.], [4., 3., 0.], [5., 4., 0.]]]);
}

#[test]
fn a_scheduled_place_is_a_jump() {
    let jump = [(0., "setdest 9 0 1"), (2., "set X_ 20"), (2., "set Y_ 5"), (2., "setdest 21 5 1")];
    let tracks: [&[_]; 2] = [&[[0., 1., 0.], [2., 3., 0.]], &[[2., 20., 5.], [3., 21., 5.]]];
    assert_tracks(&read(&script(&jump)), "0", &tracks);
}

#[test]
fn a_start_holds_wherever_it_stands_and_other_lines_are_skipped() {
    let trace = read(&format!(
        "set god_ [God instance]\n# a comment\n$god_ set-dist 0 1 2\n\
         $ns_ at 1 \"$god_ set-dist 0 1 1\"\n$ns_ at 0 \"$node_(0) setdest 3 0 1 \";\n\
         {START}$node_(0) set Z_ 0\n$node_(5) set X_ 7\n$node_(5) set Y_ 8\n"
    ));
    assert_tracks(&trace, "0", &[&[[0., 1., 0.], [2., 3., 0.]]]);
    assert_tracks(&trace, "5", &[&[[0., 7., 8.], [2., 7., 8.]]]);
}

#[test]
fn one_slow_leg_does_not_lengthen_a_trace_of_many_nodes() {
    let speed = |node| if node == 0 { 0.001 } else { 1.0 };
    let leg = |node| format!("$ns_ at 0 \"$node_({node}) setdest 10 0 {}\"\n", speed(node));
    let trace = read(&(0..10).map(leg).collect::<String>());
    assert_tracks(&trace, "0", &[&[[0., 0., 0.], [10., 0.01, 0.]]]);
    assert_noted(&trace, "10000.0 s");
}

#[test]
fn a_command_cut_anywhere_names_its_line() {
    let command = "$ns_ at 1.5 \"$node_(0) setdest 3 4 15\"";
    for length in 1..command.len() {
        assert_refused(&format!("{START}{}", &command[..length]), Some(3), "not a whole");
    }
    assert_refused(&script(&[(0., "setdest 1 2 3 4")]), Some(3), "fourth value");
}

#[test]
fn a_jump_does_not_stop_a_moving_node() {
    let trace = read(&script(&[(0., "setdest 7 8 5"), (1., "set X_ 1")]));
    // It keeps its velocity of (3, 4), and y arrives before x.
    let after = [[1., 1., 4.], [2., 4., 8.], [3., 7., 8.]];
    assert_tracks(&trace, "0", &[&[[0., 1., 0.], [1., 4., 4.]], &after]);
}

#[test]
fn a_warm_up_moves_the_nodes_before_time_zero() {
    let trace = read(&script(&[(-5., "setdest 4 0 1"), (-1., "setdest 4 3 1")]));
    assert_tracks(&trace, "0", &[&[[0., 4., 1.], [2., 4., 3.]]]);
}

#[test]
fn a_vehicle_exported_from_sumo_exists_from_its_first_command_to_its_last() {
    let commands = ["setdest 1 0 0", "setdest 3 0 2", "setdest 6 0 3", "setdest 6 4 4"];
    let trace = read(&script(&[5., 6., 7., 8.].into_iter().zip(commands).collect::<Vec<_>>()));
    assert_tracks(&trace, "0", &[&[[5., 1., 0.], [6., 3., 0.], [7., 6., 0.], [8., 6., 4.]]]);
    assert_noted(&trace, "traceExporter");
}
