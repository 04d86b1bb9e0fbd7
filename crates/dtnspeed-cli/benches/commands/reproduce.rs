//! `dtnspeed reproduce` at its defaults, with its figures and report.

use crate::timing::{Row, timed};

pub fn rows() -> Vec<Row> {
    let run = timed("reproduce --threads 2");
    let studies = run.json["studies"].as_array().expect("a list of studies");
    let points: u64 = studies.iter().filter_map(|study| study["points"].as_u64()).sum();
    vec![Row::seconds(&format!("{points} points by both engines, two threads"), run.seconds, 30.0)]
}
