//! How the time and memory of `fit` grow with the rows of a trace.

use std::path::Path;

use crate::command::{Run, run};
use crate::row::{Row, target};
use crate::trace_copies;

/// Ten times the rows may cost this much more for each row, and still count as linear.
const MAX_GROWTH: f64 = 1.25;

pub fn rows() -> Vec<Row> {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let [small, large] = ["small.csv", "large.csv"].map(|name| folder.path().join(name));
    let ((few_rows, few), (many_rows, many)) = (fitted(&small, 400), fitted(&large, 4000));
    let pace = |label, rows: f64, seconds: f64| {
        Row::time(label, seconds, target("a million rows a second", rows / seconds >= 1e6))
    };
    let growth = |label, ratio: f64| {
        let ratio = ratio * few_rows / many_rows;
        Row::ratio(label, ratio, target(&format!("{MAX_GROWTH}×"), ratio <= MAX_GROWTH))
    };
    let mut rows = vec![
        pace("fit a million CSV rows, one thread", few_rows, few.seconds),
        pace("fit ten million CSV rows, one thread", many_rows, many.seconds),
        growth("time for each row, ten million against one", many.seconds / few.seconds),
    ];
    if let Some((few, many)) = few.megabytes.zip(many.megabytes) {
        let remark = target("1,000 MB", many < 1000.0);
        rows.push(Row::new("peak memory, ten million rows", format!("{many:.0} MB"), remark));
        rows.push(growth("memory for each row, ten million against one", many / few));
    }
    let [files, parquet] = ["files", "trace.parquet"].map(|name| folder.path().join(name));
    trace_copies::write(&large, &files, &parquet).expect("copies of the trace");
    for (path, time, memory) in [
        (files, "ten million rows in 500 files, against one CSV", "peak memory, 500 files"),
        (parquet, "ten million rows in Parquet, against one CSV", "peak memory, Parquet"),
    ] {
        let copy = run(&format!("fit {} --threads 1", path.display()));
        let ratio = copy.seconds / many.seconds;
        rows.push(Row::ratio(time, ratio, target("1×", ratio <= 1.0)));
        rows.extend(copy.megabytes.map(|size| {
            Row::new(memory, format!("{size:.0} MB"), target("1,000 MB", size < 1000.0))
        }));
    }
    rows
}

/// Fits a trace with this many samples of about 2,500 nodes. Also returns its rows.
fn fitted(file: &Path, samples: u32) -> (f64, Run) {
    let (file, duration) = (file.display(), 0.4 * f64::from(samples - 1));
    let trace = run(&format!(
        "generate --area 50,50 --interval 0.4 --duration {duration} --out {file} --json"
    ));
    let rows = trace.json()["records"].as_f64().expect("a count of rows");
    (rows, run(&format!("fit {file} --threads 1")))
}
