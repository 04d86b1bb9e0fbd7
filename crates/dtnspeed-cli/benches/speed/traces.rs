//! How the time and memory of `fit` grow with the rows of a trace.

use crate::command::{Run, run};
use crate::row::{Row, target};

/// Ten times the rows may cost this much more for each row, and still count as linear.
const MAX_GROWTH: f64 = 1.25;

pub fn rows() -> Vec<Row> {
    let ((few_rows, few), (many_rows, many)) = (fitted(400), fitted(4000));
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
    rows
}

/// Fits a trace with this many samples of about 2,500 nodes. Also returns its rows.
fn fitted(samples: u32) -> (f64, Run) {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let file = folder.path().join("trace.csv");
    let (file, duration) = (file.display(), 0.4 * f64::from(samples - 1));
    let trace = run(&format!(
        "generate --area 50,50 --interval 0.4 --duration {duration} --out {file} --json"
    ));
    let rows = trace.json()["records"].as_f64().expect("a count of rows");
    (rows, run(&format!("fit {file} --threads 1")))
}
