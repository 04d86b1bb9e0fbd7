//! The `dtnspeed` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    dtnspeed_cli::run(std::env::args_os()).into()
}
