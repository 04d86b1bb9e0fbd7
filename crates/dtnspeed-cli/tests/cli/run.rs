//! Runs the binary.

use std::process::{Command, Output};

use serde_json::Value;

pub fn command(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_dtnspeed"));
    command.args(arguments.split_whitespace()).env_remove("CLICOLOR_FORCE");
    command
}

pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn of(arguments: &str) -> Self {
        command(arguments).output().unwrap().into()
    }

    pub fn with_file(arguments: &str, contents: impl AsRef<[u8]>) -> Self {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("town.toml"), contents).unwrap();
        command(arguments).arg("town.toml").current_dir(&folder).output().unwrap().into()
    }

    /// Presses Ctrl-C as soon as the command listens for it.
    #[cfg(target_os = "linux")]
    pub fn interrupted(command: &mut Command) -> Self {
        use std::process::Stdio;

        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        Self::await_handler(&mut child);
        Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
        child.wait_with_output().unwrap().into()
    }

    /// Returns once the command listens for Ctrl-C, or has ended.
    #[cfg(target_os = "linux")]
    pub fn await_handler(child: &mut std::process::Child) {
        const SIGINT_BIT: u64 = 1 << 1;
        let id = child.id();
        let catches_interrupts = || {
            let status = std::fs::read_to_string(format!("/proc/{id}/status")).unwrap();
            let mask = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
            u64::from_str_radix(mask.trim(), 16).unwrap() & SIGINT_BIT != 0
        };
        while !catches_interrupts() && child.try_wait().unwrap().is_none() {
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
    }

    #[track_caller]
    pub fn json(&self, code: i32) -> Value {
        assert_eq!(self.code, Some(code), "{}", self.stderr);
        serde_json::from_str(&self.stdout).unwrap()
    }
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            code: output.status.code(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }
}

pub fn number(json: &Value, pointer: &str) -> f64 {
    json.pointer(pointer)
        .and_then(Value::as_f64)
        .unwrap_or_else(|| panic!("no {pointer} in {json}"))
}
