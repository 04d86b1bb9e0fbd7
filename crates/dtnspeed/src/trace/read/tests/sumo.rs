//! Reading SUMO's floating car data.

use super::{assert_noted, assert_refused, assert_tracks, read};

/// A file with a timestep on each line, from line 2, at 0 s, 1 s and so on.
fn document(steps: &[String]) -> String {
    let step = |(time, nodes)| format!("<timestep time=\"{time}\">{nodes}</timestep>\n");
    format!(
        "<fcd-export>\n{}</fcd-export>\n",
        steps.iter().enumerate().map(step).collect::<String>()
    )
}

fn car(x: f64, speed: f64) -> String {
    format!(r#"<vehicle y="0" x="{x}" id="a" speed="{speed}"/>"#)
}

#[test]
fn a_missing_timestep_cuts_the_track() {
    let trace = read(&document(&[car(0., 1.), car(1., 1.), String::new(), car(3., 1.)]));
    assert_tracks(&trace, "a", &[&[[0., 0., 0.], [1., 1., 0.]], &[[3., 3., 0.]]]);
}

#[test]
fn a_step_too_long_for_the_stated_speed_is_a_teleport() {
    let trace = read(&document(&[car(0., 9.), car(9., 9.), car(40., 9.), car(49., 9.)]));
    assert_tracks(&trace, "a", &[&[[0., 0., 0.], [1., 9., 0.]], &[[2., 40., 0.], [3., 49., 0.]]]);
    assert_noted(&trace, "1 teleports");
}

#[test]
fn kinds_are_kept_apart_and_passengers_left_out() {
    let nodes = r#"<vehicle id="a" x="0" y="0"><person id="in" x="0" y="0"/></vehicle>
        <person id="after" x="0" y="0"/><person id="a" x="5" y="0"/>
        <container id="a" x="6" y="0"/><person id="told" x="7" y="0" vehicle="a"/>"#;
    let trace = read(&document(&[nodes.into()]));
    assert_eq!(trace.names, ["a", "person a", "container a"]);
    assert_noted(&trace, "3 with a person or container that rides");
}

#[test]
fn degrees_are_told_from_the_speeds_or_the_configuration() {
    let told = document(&[car(9., 11.), car(9.0001, 11.)]);
    let untold = told.replace("speed", "slope");
    let declared = format!("<!-- <fcd-output.geo value=\"true\"/> -->\n{untold}");
    for text in [told, declared] {
        let fixes = read(&text).fixes;
        // A degree of the equator is 111,319.5 m.
        assert!(((fixes[1].place - fixes[0].place).length() - 11.131_95).abs() < 1e-4);
    }
    assert_refused(&untold, None, "coordinates");
}

#[test]
fn clock_times_become_seconds() {
    let text = document(&[car(0., 1.), car(1., 1.)])
        .replace("time=\"0\"", "time=\"23:59:59.50\"")
        .replace("time=\"1\"", "time=\"1:00:00:00.50\"");
    assert_tracks(&read(&text), "a", &[&[[86_399.5, 0., 0.], [86_400.5, 1., 0.]]]);
}

#[test]
fn faults_name_their_line() {
    let whole = document(&[car(0., 1.), car(1., 1.)]);
    assert_refused(&whole[..whole.len() - 15], Some(3), "cut short");
    assert_refused(&whole[..whole.len() - 35], Some(3), "cut short");
    assert_refused(&whole.replace("x=\"1\"", "x=\"far\""), Some(3), "far");
    assert_refused(&whole.replace("x=\"1\"", ""), Some(3), "lacks");
    assert_refused("<?xml version=\"1.0\"?>\n<routes/>", Some(2), "fcd-export");
}

#[test]
fn nesting_and_tags_are_limited() {
    assert_refused(&document(&["<a>".repeat(100)]), Some(2), "limit of 32");
    assert_refused(&document(&[format!("<!--{}-->", "a".repeat(2 << 20))]), Some(2), "1 MiB");
}

#[test]
fn held_places_of_the_mesoscopic_model_become_even_motion() {
    let places = [0., 0., 0., 30., 30., 30., 60., 60.];
    let row = |(time, x)| format!("{time};a;{x};0;10\n");
    let rows: String = places.iter().enumerate().map(row).collect();
    let table = format!("timestep_time;vehicle_id;vehicle_x;vehicle_y;vehicle_speed\n{rows}");
    for text in [document(&places.map(|x| car(x, 10.))), table] {
        assert_tracks(&read(&text), "a", &[&[[0., 0., 0.], [3., 30., 0.], [6., 60., 0.]]]);
    }
}

#[test]
fn persons_follow_the_vehicles_into_utm() {
    let state = r#"angle="90" speed="9" pos="5""#;
    let bus = format!(r#"<vehicle id="b" x="390010" y="5820020" {state}/>"#);
    let passenger = format!(r#"<person id="p" x="10" y="20" {state}/>"#);
    let walker = r#"<person id="w" x="1" y="2" angle="0" speed="1" pos="3"/>"#;
    let trace = read(&document(&[format!("{bus}{passenger}{walker}")]));
    assert_eq!(trace.nodes(), 2);
    assert_tracks(&trace, "person w", &[&[[0., 390_001., 5_820_002.]]]);
    assert_refused(&document(&[format!("{bus}{walker}")]), None, "--fcd-output.utm");
}

#[test]
fn persons_in_the_vehicles_columns_are_told_by_their_edge() {
    let rows = "0;7;5;5;90;car;9;5;A_0;\n0;8;5;5;90;rider;9;5;;A\n0;7;9;9;0;walker;1;2;;B\n";
    let names = ["id", "x", "y", "angle", "type", "speed", "pos", "lane", "edge"];
    for (time, prefix) in [("time", ""), ("timestep_time", "vehicle_")] {
        let header = names.map(|name| format!(";{prefix}{name}")).concat();
        assert_eq!(read(&format!("{time}{header}\n{rows}")).names, ["7", "person 7"]);
    }
}
