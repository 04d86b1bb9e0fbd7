//! Other people's traces. Their licences keep them out of the repository, in the folder that
//! `DTNSPEED_SAMPLE_TRACES` names.

use std::io::Write;
use std::path::PathBuf;

use super::super::TraceOptions;
use crate::model::Vector;
use crate::trace::motion::{Fix, Trace};

/// Each file, with its nodes and its tracks, where the file marks every break itself.
const SIMULATED: [(&str, usize, usize); 11] = [
    ("sumo-fcd/grid.fcd.xml.gz", 50, 50),
    ("sumo-fcd/teleport-jam.fcd.xml", 2, 3),
    ("sumo-fcd/geo.fcd.xml", 1, 1),
    ("sumo-fcd/persons-crossing.fcd.xml", 24, 24),
    ("ns2/default.ns_movements", 2, 2),
    ("ns2/scen-670x670-50-600-20-0", 50, 50),
    ("ns2/mnn_trace.tcl.gz", 24, 24),
    ("ns2/rwp_10.ns_movements", 10, 10),
    ("ns2/pons-scenario1.ns_movements", 1, 1),
    ("bonnmotion/rwp_10.movements.gz", 10, 10),
    ("bonnmotion/inet-rwp-100.movements", 100, 100),
];

/// Each file, with its nodes, and its frame rate if it counts time in frames.
const SAMPLED: [(&str, usize, Option<f64>); 8] = [
    ("one/pons-scenario1.one", 1, None),
    ("one/pons-movements.one.gz", 17, None),
    ("gps-csv/austin-buses-2016-01-17.csv.gz", 129, None),
    ("gps-csv/ny-harbor-ais-2020-06-30.csv.gz", 295, None),
    ("gps-csv/swiss-adsb-2018-08-01.csv.gz", 116, None),
    ("sumo-fcd/xml2csv.fcd.csv.gz", 800, None),
    ("pedestrians/ucy-students003.txt.gz", 434, Some(25.0)),
    ("pedestrians/eth-biwi_eth_10fps.txt", 360, Some(15.0)),
];

fn folder() -> Option<PathBuf> {
    let folder = std::env::var_os("DTNSPEED_SAMPLE_TRACES").map(PathBuf::from);
    if folder.is_none() {
        // Written past the test harness, which hides what a passing test prints.
        writeln!(std::io::stderr(), "skipped: DTNSPEED_SAMPLE_TRACES names no folder").unwrap();
    }
    folder
}

fn load(file: PathBuf) -> Trace {
    Trace::load(file, &TraceOptions::default()).unwrap()
}

#[test]
fn every_simulator_s_sample_has_its_nodes_and_tracks() {
    let Some(folder) = folder() else { return };
    let found = SIMULATED.map(|(file, ..)| {
        let trace = load(folder.join(file));
        (file, trace.nodes(), trace.tracks.len())
    });
    assert_eq!(found, SIMULATED);
}

#[test]
fn every_sample_of_rows_has_its_nodes() {
    let Some(folder) = folder() else { return };
    for (file, nodes, frame_rate) in SAMPLED {
        let columns = frame_rate.map(|_| "frame,id,x,y".to_owned());
        let options = TraceOptions { columns, frame_rate, ..TraceOptions::default() };
        assert_eq!(Trace::load(folder.join(file), &options).unwrap().nodes(), nodes, "{file}");
    }
}

#[test]
fn bonnmotion_and_its_ns2_export_give_the_same_tracks() {
    let Some(folder) = folder() else { return };
    let native = load(folder.join("bonnmotion/rwp_10.movements.gz"));
    let export = load(folder.join("ns2/rwp_10.ns_movements"));
    // The export adds a border of 10 m.
    assert_twins(&native, &export, Vector::new(10.0, 10.0));
    assert_twins(&export, &native, Vector::new(-10.0, -10.0));
    assert!((native.duration() - export.duration()).abs() < 1e-9);
}

#[test]
fn the_one_and_its_ns2_export_give_the_same_tracks() {
    let Some(folder) = folder() else { return };
    let samples = load(folder.join("one/pons-scenario1.one"));
    assert_eq!(samples.fixes.len(), 3600);
    assert_twins(&samples, &load(folder.join("ns2/pons-scenario1.ns_movements")), Vector::ZERO);
}

/// Checks that the same motion in another format passes through every fix of the trace, to within rounding.
fn assert_twins(trace: &Trace, twin: &Trace, shift: Vector) {
    assert_eq!((&trace.names, trace.tracks.len()), (&twin.names, twin.tracks.len()));
    for (track, other) in trace.tracks.iter().zip(&twin.tracks) {
        for fix in trace.fixes_of(track) {
            let miss = (place_at(twin.fixes_of(other), fix.time) - fix.place - shift).length();
            assert!(miss < 1e-9, "node {} is {miss} m off at {} s", track.node, fix.time);
        }
    }
}

fn place_at(fixes: &[Fix], time: f64) -> Vector {
    let next = fixes.partition_point(|fix| fix.time < time).clamp(1, fixes.len() - 1);
    let (from, to) = (fixes[next - 1], fixes[next]);
    from.place + (to.place - from.place) * ((time - from.time) / (to.time - from.time))
}
