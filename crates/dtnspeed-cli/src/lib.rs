//! The `dtnspeed` command. It is a library only so that the Python package can launch it too.

mod commands;
mod failure;
mod output;
mod plot;
mod progress;
mod reproduce;
mod signals;
mod spelling;
mod usage;

use std::ffi::OsString;

use clap::Parser;

use crate::commands::{Command, Outcome};
use crate::failure::Failure;

const AFTER_HELP: &str = "\
Examples:
  dtnspeed compare                     The paper's setting, by both methods
  dtnspeed solve town.toml             A scenario file
  dtnspeed simulate --set density=2 --set shape=disk --json
  dtnspeed deliver buses.csv --to -97.713,30.2565 --deadline 1h

Exit codes:
  0  Done
  2  Bad input
  3  A precision, a constraint or a row fell short; the best result is still printed
  1  Anything else";

/// How fast a packet crosses a mobile delay-tolerant network, and at what cost.
///
/// A packet rides on moving nodes, and hops to a neighbour whenever that one is better placed to
/// reach a far destination. The model and its analysis are those of arXiv:1801.02229.
#[derive(Parser)]
#[command(name = "dtnspeed", bin_name = "dtnspeed", version, after_help = AFTER_HELP)]
#[command(args_override_self = true, max_term_width = 100)]
struct Program {
    #[command(subcommand)]
    command: Command,

    /// Print the result as JSON
    #[arg(long, global = true, display_order = 100)]
    json: bool,

    /// Threads to use; they never change the result [default: all cores]
    #[arg(long, global = true, display_order = 100, value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1024), allow_negative_numbers = true)]
    threads: Option<u16>,
}

/// Runs the command with `arguments`, the first of which is the program's name, and returns its
/// exit code. It is outside the promise of compatibility.
#[doc(hidden)]
pub fn run(arguments: impl IntoIterator<Item = impl Into<OsString> + Clone>) -> u8 {
    let program = match Program::try_parse_from(arguments)
        .map_err(usage::with_remedy)
        .map_err(usage::made_printable)
    {
        Ok(program) => program,
        Err(usage) => {
            // A failure to print cannot itself be reported.
            let _ = usage.print();
            return if usage.use_stderr() { failure::BAD_INPUT } else { 0 };
        }
    };
    dtnspeed::internal::silence_decoder_panics();
    match program.execute() {
        Ok(outcome) => outcome as u8,
        Err(failure) => {
            output::print_error(&failure);
            failure.exit_code()
        }
    }
}

impl Program {
    fn execute(&self) -> Result<Outcome, Failure> {
        let work = || self.command.run(output::Format::new(self.json));
        match self.threads {
            // The global pool starts only if an engine turns out to need it.
            None => work(),
            Some(threads) => {
                rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build()?.install(work)
            }
        }
    }
}
