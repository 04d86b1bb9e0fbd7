//! Runs the real binary, in an empty folder that is removed afterwards.

use std::fs::{self, File};
use std::process::Command;
use std::thread;
use std::time::{Duration, Instant};

use serde_json::Value;

pub struct Run {
    pub seconds: f64,
    /// The peak memory, on Linux.
    pub megabytes: Option<f64>,
    output: Vec<u8>,
}

impl Run {
    pub fn json(&self) -> Value {
        serde_json::from_slice(&self.output).expect("JSON on stdout")
    }
}

pub fn run(arguments: &str) -> Run {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let [output, errors] = ["stdout", "stderr"].map(|name| folder.path().join(name));
    let [stdout, stderr] = [&output, &errors].map(|path| File::create(path).expect("a new file"));
    let mut command = Command::new(env!("CARGO_BIN_EXE_dtnspeed"));
    command.args(arguments.split_whitespace()).current_dir(&folder).stdout(stdout).stderr(stderr);
    let (start, mut megabytes) = (Instant::now(), None);
    let mut child = command.spawn().expect("the binary runs");
    loop {
        megabytes = high_water_mark(child.id()).or(megabytes);
        if let Some(status) = child.try_wait().expect("a child to wait for") {
            let seconds = start.elapsed().as_secs_f64();
            assert!(status.success(), "{arguments}: {:?}", fs::read_to_string(errors));
            return Run { seconds, megabytes, output: fs::read(output).expect("its output") };
        }
        thread::sleep(Duration::from_millis(1));
    }
}

fn high_water_mark(process: u32) -> Option<f64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<f64>().ok()? / 1024.0)
}
