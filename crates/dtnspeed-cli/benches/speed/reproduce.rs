//! `dtnspeed reproduce` at its defaults, with its figures and report.

use crate::command::run;
use crate::row::{Row, target};

pub fn rows() -> Vec<Row> {
    let run = run("reproduce --threads 2 --json");
    let report = run.json();
    let studies = report["studies"].as_array().expect("a list of studies");
    let points: u64 = studies.iter().filter_map(|study| study["points"].as_u64()).sum();
    let label = format!("{points} points by both engines, two threads");
    vec![Row::time(label, run.seconds, target("30 s", run.seconds < 30.0))]
}
