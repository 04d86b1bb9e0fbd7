//! Ctrl-C and SIGTERM.

use std::io::Read;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

use crate::run::{Run, command};

const PAUSE: Duration = Duration::from_millis(5);

fn send(signal: i32, child: &Child) {
    Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]).status().unwrap();
}

#[test]
fn a_signal_leaves_nothing_of_a_generated_trace() {
    for signal in [2, 15] {
        let folder = tempfile::tempdir().unwrap();
        let mut generate = command("generate --area 30,30 --duration 1e4 --out big.csv");
        let mut child = generate.current_dir(&folder).spawn().unwrap();
        let files = || std::fs::read_dir(&folder).unwrap().flatten();
        let has_begun = || files().any(|file| file.metadata().is_ok_and(|it| it.len() > 0));
        while !has_begun() && child.try_wait().unwrap().is_none() {
            sleep(PAUSE);
        }
        send(signal, &child);
        assert_eq!(child.wait().unwrap().signal(), Some(signal));
        assert_eq!(files().count(), 0);
    }
}

/// Nobody reads the pipe that takes the path, so after the first Ctrl-C the command waits for ever.
#[test]
fn a_second_ctrl_c_ends_the_command() {
    let folder = tempfile::tempdir().unwrap();
    Command::new("mkfifo").arg("pipe").current_dir(&folder).status().unwrap();
    let mut simulate = command("simulate --precision 1e-6 --path pipe");
    simulate.current_dir(&folder).stdout(Stdio::piped()).stderr(Stdio::null());
    let mut child = simulate.spawn().unwrap();
    Run::await_handler(&mut child);
    send(2, &child);
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).expect("the result so far is printed");
    while child.try_wait().unwrap().is_none() {
        send(2, &child);
        sleep(PAUSE);
    }
    assert_eq!(child.wait().unwrap().signal(), Some(2));
}
