//! How the time and memory of `fit` grow with the rows of a trace.

use crate::memory::seconds_and_peak;
use crate::timing::{Row, timed};

const LEAST_ROWS_PER_SECOND: f64 = 1e6;
const MOST_MEGABYTES: f64 = 1000.0;
/// Ten times the rows may cost this much more for each row, and still count as linear.
const MOST_GROWTH: f64 = 1.25;

struct Fitted {
    rows: f64,
    seconds: f64,
    megabytes: Option<f64>,
}

pub fn rows() -> Vec<Row> {
    let (few, many) = (fitted(400), fitted(4000));
    let pace = |label, fitted: &Fitted| {
        let pace = fitted.rows / fitted.seconds;
        let remark = format!("target 1 M/s: {}", verdict(pace >= LEAST_ROWS_PER_SECOND));
        Row::new(label, format!("{:.2} M/s", pace / 1e6), remark)
    };
    let growth = |label, ratio: f64| {
        let ratio = ratio * few.rows / many.rows;
        let remark = format!("linear, up to {MOST_GROWTH} ×: {}", verdict(ratio <= MOST_GROWTH));
        Row::new(label, format!("{ratio:.2} ×"), remark)
    };
    let mut rows = vec![
        pace("fit a million CSV rows, one thread", &few),
        pace("fit ten million CSV rows, one thread", &many),
        growth("time for each row, ten million against one", many.seconds / few.seconds),
    ];
    if let Some((few, many)) = few.megabytes.zip(many.megabytes) {
        let remark = format!("target {MOST_MEGABYTES} MB: {}", verdict(many < MOST_MEGABYTES));
        rows.push(Row::new("peak memory, ten million rows", format!("{many:.0} MB"), remark));
        rows.push(growth("memory for each row, ten million against one", many / few));
    }
    rows
}

/// Fits a trace with this many samples of about 2,500 nodes.
fn fitted(samples: u32) -> Fitted {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let file = folder.path().join("trace.csv");
    let (file, duration) = (file.display(), 0.4 * f64::from(samples - 1));
    let trace =
        timed(&format!("generate --area 50,50 --interval 0.4 --duration {duration} --out {file}"));
    let (seconds, megabytes) = seconds_and_peak(&format!("fit {file} --threads 1"));
    Fitted { rows: trace.json["records"].as_f64().expect("a count of rows"), seconds, megabytes }
}

fn verdict(is_met: bool) -> &'static str {
    if is_met { "met" } else { "missed" }
}
