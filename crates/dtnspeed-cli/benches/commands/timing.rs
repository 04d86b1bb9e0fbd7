//! Timing the real binary, and reporting it.

use std::fmt;
use std::process::Command;
use std::time::Instant;

use serde_json::Value;

/// What a command printed, and how long it took.
pub struct Timed {
    pub json: Value,
    pub seconds: f64,
}

/// Runs `dtnspeed` once with `--json`, in an empty folder that is removed afterwards.
pub fn timed(arguments: &str) -> Timed {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let mut command = Command::new(env!("CARGO_BIN_EXE_dtnspeed"));
    command.args(arguments.split_whitespace()).arg("--json").current_dir(&folder);
    let start = Instant::now();
    let output = command.output().expect("the binary runs");
    let seconds = start.elapsed().as_secs_f64();
    assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
    Timed { json: serde_json::from_slice(&output.stdout).expect("JSON on stdout"), seconds }
}

/// A line of the table.
pub struct Row {
    label: String,
    figure: String,
    remark: String,
}

impl Row {
    pub fn new(label: &str, figure: String, remark: String) -> Self {
        Self { label: label.to_owned(), figure, remark }
    }

    pub fn seconds(label: &str, seconds: f64, target: f64) -> Self {
        let verdict = if seconds < target { "met" } else { "missed" };
        Self::new(label, format!("{seconds:.1} s"), format!("target {target} s: {verdict}"))
    }
}

impl fmt::Display for Row {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "  {:<52}{:>11}   {}", self.label, self.figure, self.remark)
    }
}
