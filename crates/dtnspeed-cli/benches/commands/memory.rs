//! The peak memory of the real binary, where the system tells it.

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{fs, thread};

/// Seconds, and megabytes on Linux. The command runs in an empty folder.
pub fn seconds_and_peak(arguments: &str) -> (f64, Option<f64>) {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let mut command = Command::new(env!("CARGO_BIN_EXE_dtnspeed"));
    command.args(arguments.split_whitespace()).current_dir(&folder).stdout(Stdio::null());
    let (start, mut peak) = (Instant::now(), None);
    let mut child = command.spawn().expect("the binary runs");
    loop {
        peak = high_water_mark(child.id()).or(peak);
        if let Some(status) = child.try_wait().expect("a child to wait for") {
            assert!(status.success(), "{arguments}");
            return (start.elapsed().as_secs_f64(), peak);
        }
        thread::sleep(Duration::from_millis(1));
    }
}

fn high_water_mark(process: u32) -> Option<f64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<f64>().ok()? / 1024.0)
}
