//! Reading a trace's nodes and positions, and wording what the library says of it.

use dtnspeed::{Error, GenerateOptions, Scenario, Spelling, Trace, TraceFormat, TraceOptions};
use dtnspeed::{TraceTable, View, Worded, fit, generate};

struct Capitals;

impl Spelling for Capitals {
    fn option(&self, name: &str, _value: Option<&str>) -> String {
        name.to_uppercase()
    }
}

/// Node 10 has a gap from 2 s to 20 s, node 9 one fix, and node `lost` none.
fn trace() -> Trace {
    let rows = "id,time,x,y\n10,0,1,1\n10,2,5,1\n10,20,9,9\n10,24,9,1\n9,3,7,7\nlost,1,,\n";
    let mut options = TraceOptions::default();
    options.max_gap = Some(5.0);
    Trace::read(rows.as_bytes(), &options).unwrap()
}

#[test]
fn every_name_finds_its_node() {
    let trace = trace();
    let found: Vec<_> = trace.each_node().map(|node| (node.name(), node.tracks().len())).collect();
    assert_eq!(found, [("9", 1), ("10", 2), ("lost", 0)]);
    assert!(trace.names().iter().all(|name| trace.node(name).unwrap().name() == name));
    assert!(trace.node("8").is_none());
}

#[test]
fn a_node_has_a_position_only_during_its_tracks() {
    let trace = trace();
    let at = |name, time| trace.node(name).unwrap().position_at(time);
    for (time, position) in [(0., [1., 1.]), (0.5, [2., 1.]), (2., [5., 1.]), (23., [9., 3.])] {
        assert_eq!(at("10", time), Some(position));
    }
    for time in [-1.0, 2.1, 19.9, 24.1, f64::INFINITY, f64::NAN] {
        assert_eq!(at("10", time), None, "{time}");
    }
    assert_eq!([at("9", 3.0), at("9", 3.1), at("lost", 1.0)], [Some([7.0, 7.0]), None, None]);
}

#[test]
fn degrees_and_dates_become_metres_and_unix_time() {
    let rows = "id,time,lon,lat\na,1970-01-02T00:00Z,10,0\na,1970-01-02T00:01Z,10.002,0\n";
    let globe = Trace::read(rows.as_bytes(), &TraceOptions::default()).unwrap();
    assert_eq!(globe.projection_centre(), Some([10.0, 0.0]));
    let end = globe.node("a").unwrap().tracks().next().unwrap()[1];
    assert_eq!(end.time(), 86_460.0);
    // A degree of the equator is 111,319.5 m.
    assert!((end.position()[0] - 222.639).abs() < 1e-3 && end.position()[1].abs() < 1e-6);
    assert!(trace().projection_centre().is_none() && !globe.has_waypoints());
}

#[test]
fn notes_and_warnings_take_a_front_end_s_spelling() {
    let says = |sentences: &[String], word| sentences.iter().any(|text| text.contains(word));
    assert!(says(trace().notes(), "; max_gap changes"));
    assert!(says(trace().worded(&Capitals).notes(), "; MAX_GAP changes"));

    let fit = fit(&trace(), View::default()).unwrap().worded(&Capitals);
    assert!(says(&fit.notes, "MAX_GAP") && fit.to_toml().contains("AREA"));
    assert!(fit.warning_values().iter().any(|warning| warning.code() == "one-node"));

    let mut options = GenerateOptions::default();
    (options.format, options.interval) = (TraceFormat::Ns2, Some(0.01));
    let generated = generate(&Scenario::default(), &options, std::io::sink()).unwrap();
    assert_eq!(generated.warning_values()[0].code(), "unused-interval");
    assert!(says(&generated.worded(&Capitals).warnings, "samples at INTERVAL"));
}

#[test]
fn a_table_s_error_keeps_its_row_when_reworded() {
    let table =
        TraceTable::new(&["id", "time", "x", "y"], 0, |_, _, _| {}, &TraceOptions::default())
            .unwrap();
    let rows = [["a", "0", "1", "1"], ["a", "1", "far", "1"]];
    let error = table.read(2, |row, column, text| text.push_str(rows[row][column])).unwrap_err();
    let Error::Trace { line: None, problem, remedy, .. } = error.worded(&Capitals) else {
        panic!("expected an error of the trace, with no line");
    };
    assert!(problem.starts_with("row 1, counting from 0") && remedy.ends_with("COLUMNS"));
}

#[test]
fn an_error_has_no_escape_codes_or_line_ends() {
    let error = Trace::load("odd\u{1b}[2J\nname.csv", &TraceOptions::default()).unwrap_err();
    assert!(!error.to_string().contains(char::is_control), "{error}");
}
