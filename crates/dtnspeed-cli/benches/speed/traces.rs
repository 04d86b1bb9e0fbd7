//! How the time and memory of `fit` grow with the rows of a trace, and the time of `replay` with
//! the crowding of its nodes.

use std::fmt::Write;
use std::fs;
use std::path::Path;

use crate::command::{Run, run};
use crate::row::{Row, target};
use crate::trace_copies;

/// Ten times the rows may cost this much more for each row, and still count as linear.
const MAX_GROWTH: f64 = 1.25;
/// A crowd may take this many times as long to replay as the same nodes spread evenly.
const MAX_CROWDING: f64 = 2.0;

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
    rows.extend(crowds(folder.path()));
    rows
}

/// Replays about 5,000 nodes, and then the same with their places scaled down.
fn crowds(folder: &Path) -> [Row; 2] {
    let [even, crowd] = ["even.csv", "crowd.csv"].map(|name| folder.join(name));
    run(&format!("generate --area 71,71 --interval 0.4 --duration 16 --out {}", even.display()));
    let replay =
        |file: &Path| run(&format!("replay {} --set radius=1 --threads 1", file.display()));
    let (seconds, text) = (replay(&even).seconds, fs::read_to_string(even).expect("the trace"));
    [
        ("replay 5,000 nodes in one cluster, against spread evenly", 0.04),
        ("replay 5,000 nodes parked at one point, against the same", 0.0),
    ]
    .map(|(label, scale)| {
        fs::write(&crowd, scaled(&text, scale)).expect("a copy of the trace");
        let ratio = replay(&crowd).seconds / seconds;
        Row::ratio(label, ratio, target(&format!("{MAX_CROWDING}×"), ratio <= MAX_CROWDING))
    })
}

/// The same table of id, time, x and y, with its places scaled about (1, 1), since 0/0 is no fix.
fn scaled(table: &str, scale: f64) -> String {
    let mut scaled = "id,time,x,y\n".to_owned();
    for line in table.lines().skip(1) {
        let cells: Vec<&str> = line.split(',').collect();
        let [x, y] = [2, 3].map(|i| 1.0 + scale * cells[i].parse::<f64>().expect("a coordinate"));
        writeln!(scaled, "{},{},{x:.6},{y:.6}", cells[0], cells[1]).expect("room for a line");
    }
    scaled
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
