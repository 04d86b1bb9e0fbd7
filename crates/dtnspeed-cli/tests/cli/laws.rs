//! The files of the laws and of the trips.

use std::fs;

use crate::run::{Run, command, number};

fn run_in(folder: &tempfile::TempDir, arguments: &str) -> Run {
    command(arguments).current_dir(folder).output().unwrap().into()
}

#[test]
fn compare_writes_and_draws_both_engines_laws() {
    let folder = tempfile::tempdir().unwrap();
    run_in(&folder, "compare --json --time 2000 --details d --plot a.svg --plot-laws b.svg")
        .json(0);
    let read = |name: &str| fs::read_to_string(folder.path().join(name)).unwrap();
    for engine in ["analysis", "simulation"] {
        assert!(
            read(&format!("d/{engine}_headings.csv")).starts_with("theta,width,v,share,density\n")
        );
        assert!(read("a.svg").contains(engine));
        assert!(read("b.svg").contains(&format!("inside the region: {engine}")));
    }
    assert!(read("a.svg").contains("ride on a node"));
    run_in(&folder, "solve --json --plot c.svg --laws e").json(0);
    assert_eq!(read("e/analysis_headings.csv"), read("d/analysis_headings.csv"));
    assert!(read("c.svg").contains("Density per radian"));
}

#[test]
fn simulate_writes_and_draws_each_trip() {
    let folder = tempfile::tempdir().unwrap();
    let arguments =
        "simulate --json --time 2000 --distance 2 --trips t.csv --plot-trips t.svg --details .";
    let count = number(&run_in(&folder, arguments).json(0), "/trips");
    let read = |name: &str| fs::read_to_string(folder.path().join(name)).unwrap();
    assert!(read("t.csv").starts_with("delay,hops,total_cost\n"));
    assert_eq!(read("t.csv").lines().count() as f64, count + 1.0);
    assert!(read("t.svg").contains(&format!("{count} trips")));
    assert!(read("simulation_hop_offsets.csv").starts_with("x,y,area,share,density\n"));
}

#[test]
fn clashing_or_incomplete_flags_are_refused() {
    for (arguments, problem) in [
        ("simulate --trips t.csv", "--distance"),
        ("simulate --plot-trips t.svg", "--distance"),
        ("simulate --distance 1 --trips t.csv --path t.csv --force", "named twice"),
        ("simulate --plot a.svg --plot-laws a.svg --force", "named twice"),
        ("simulate --distance 1 --details . --trips simulation_atoms.csv --force", "named twice"),
    ] {
        let run = run_in(&tempfile::tempdir().unwrap(), arguments);
        assert!(run.code == Some(2) && run.stderr.contains(problem), "{}", run.stderr);
    }
}
