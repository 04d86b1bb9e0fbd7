//! `deliver` as a whole process, by nine protocols, in synthetic towns.

use std::fs::File;
use std::io::BufWriter;
use std::process::Command;
use std::time::Instant;

use tempfile::NamedTempFile;

use crate::command::{Run, run};
use crate::row::{Row, target};
use crate::town::Town;

/// A variable that may name a program to compare with. It gets the trace and [`BASELINE_ARGUMENTS`].
const BASELINE: &str = "DTNSPEED_DELIVER_BASELINE";
const BASELINE_ARGUMENTS: &str =
    "x=4800 y=1200 range=150 beacon=5 deadline=1200 every=300 price=0.005 toll=50 weight=0.002";
const RULE: &str = "--set range=150 --set merit=60*v*cos(theta) --set pull=1 --set price=0.005 \
                    --set toll=50 --weight 0.002";
const TOWN: Town = Town { nodes: 400, side: 6000.0, duration: 10_800, seed: 3 };
/// As docs/optimize-trace.md says: 144 for each of three parameters.
const PRICED_CANDIDATES: f64 = 432.0;
/// Ten times the work may take this many times as long.
const MAX_GROWTH: f64 = 12.0;

pub fn pace() -> Vec<Row> {
    let trace = written(&TOWN);
    let [one, two] = [1, 2].map(|threads| fastest(9, &trace, &TOWN, 300, threads).seconds);
    let mut rows = vec![
        Row::time("400 nodes for three hours, one thread", one, ""),
        Row::ratio("the gain from a second thread", one / two, target("1.5×", one / two >= 1.5)),
    ];
    if let Some(program) = std::env::var_os(BASELINE) {
        let start = Instant::now();
        let output = Command::new(program)
            .arg(trace.path())
            .args(BASELINE_ARGUMENTS.split_whitespace())
            .output();
        assert!(
            output.is_ok_and(|it| it.status.success()),
            "{BASELINE} names no program that runs"
        );
        let ratio = start.elapsed().as_secs_f64() / one;
        rows.push(Row::ratio("against the baseline", ratio, target("8×", ratio >= 8.0)));
    }
    rows
}

/// A first run is `deliver` of one rule. The search's time is shared among its candidates, with its
/// own reading, links and baselines included.
pub fn search() -> Vec<Row> {
    let trace = written(&TOWN);
    let packets = "--to 4800,1200 --deadline 1200 --set beacon=5 --threads 1";
    let path = trace.path().display();
    let first =
        (0..5).map(|_| run(&format!("deliver {path} {packets} {RULE} --protocol rule")).seconds);
    let first = first.fold(f64::INFINITY, f64::min);
    let goal = "--set range=150 --family priced --min-delivered 0.7";
    let done = run(&format!("optimize --trace {path} {packets} {goal}"));
    let ratio = first / (done.seconds / PRICED_CANDIDATES);
    let mut rows = vec![
        Row::time("the cheapest priced rule for 70%, one thread", done.seconds, ""),
        Row::ratio("a first run against a further candidate", ratio, target("10×", ratio >= 10.0)),
    ];
    rows.extend(done.megabytes.map(|it| Row::new("its peak memory", format!("{it:.0} MB"), "")));
    rows
}

/// Packets start less often in the larger cases, so that there are about as many.
pub fn growth() -> Vec<Row> {
    let base = fastest(5, &written(&TOWN), &TOWN, 300, 1).seconds;
    let more_nodes = Town { nodes: 10 * TOWN.nodes, side: TOWN.side * 10f64.sqrt(), ..TOWN };
    let longer = Town { duration: 10 * TOWN.duration, ..TOWN };
    let cases = [
        ("ten times the nodes, at the same density", more_nodes),
        ("ten times the duration", longer),
    ];
    let row = |(label, town): (&str, Town)| {
        let ratio = fastest(3, &written(&town), &town, 3200, 1).seconds / base;
        Row::ratio(label, ratio, target(&format!("{MAX_GROWTH}×"), ratio <= MAX_GROWTH))
    };
    cases.map(row).into()
}

pub fn city() -> Vec<Row> {
    let city = Town { nodes: 10_000, side: 30_000.0, duration: 86_400, seed: 3 };
    let trace = written(&city);
    let done = run(&format!(
        "deliver {} --to 24000,6000 --deadline 3600 --every 3600 --set beacon=10 {RULE}",
        trace.path().display()
    ));
    let memory = done.megabytes.map(|it| {
        Row::new("its peak memory", format!("{it:.0} MB"), target("2,000 MB", it < 2000.0))
    });
    [Row::time("10,000 nodes for a day, 240,000 packets", done.seconds, "")]
        .into_iter()
        .chain(memory)
        .collect()
}

fn written(town: &Town) -> NamedTempFile {
    let trace = NamedTempFile::with_suffix(".csv").expect("a temporary file");
    File::create(&trace)
        .and_then(|file| town.write_csv(BufWriter::new(file)))
        .expect("room for a trace");
    trace
}

fn fastest(runs: u32, trace: &NamedTempFile, town: &Town, every: u32, threads: u32) -> Run {
    let command = format!(
        "deliver {} --to {},{} --deadline 1200 --every {every} --set beacon=5 {RULE} --threads {threads}",
        trace.path().display(),
        0.8 * town.side,
        0.2 * town.side,
    );
    (0..runs)
        .map(|_| run(&command))
        .min_by(|a, b| a.seconds.total_cmp(&b.seconds))
        .expect("at least one run")
}
