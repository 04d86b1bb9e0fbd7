//! The subcommands.

mod analysis;
mod compare;
mod completions;
mod deliver;
mod fit;
mod generate;
mod optimize;
mod replay;
mod reproduce;
mod scenario;
mod simulate;
mod solve;
mod sweep;
mod trace;
mod trip;
mod workload;

use dtnspeed::Status;

use crate::failure::Failure;
use crate::output::Format;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Compute speed and cost by the paper's analysis: fast, but an approximation
    Solve(solve::SolveCommand),
    /// Measure speed and cost by simulating the exact model
    Simulate(simulate::SimulateCommand),
    /// Run both, and show how far the analysis is off
    Compare(compare::CompareCommand),
    /// Run either or both over a grid of scenarios, or a grid of rules on a trace
    Sweep(Box<sweep::SweepCommand>),
    /// Find the best trades of cost for speed, or the best rule under a limit
    Optimize(Box<optimize::OptimizeCommand>),
    /// Redraw the figures of the paper, and check its claims against both methods
    Reproduce(reproduce::ReproduceCommand),
    /// Estimate density, speeds, turn rate and headings from a recorded trace
    Fit(fit::FitCommand),
    /// Run a routing rule on the motion in a trace
    Replay(replay::ReplayCommand),
    /// Send packets to a real destination on a trace, by your rule and the usual protocols
    Deliver(Box<deliver::DeliverCommand>),
    /// Write the motion of the model's nodes as a trace, for other simulators
    Generate(generate::GenerateCommand),
    /// Print a script that lets your shell complete commands and flags
    Completions(completions::CompletionsCommand),
}

impl Command {
    pub fn run(&self, format: Format) -> Result<Outcome, Failure> {
        match self {
            Self::Solve(command) => command.run(format),
            Self::Simulate(command) => command.run(format),
            Self::Compare(command) => command.run(format),
            Self::Sweep(command) => command.run(format),
            Self::Optimize(command) => command.run(format),
            Self::Reproduce(command) => command.run(format),
            Self::Fit(command) => command.run(format),
            Self::Replay(command) => command.run(format),
            Self::Deliver(command) => command.run(format),
            Self::Generate(command) => command.run(format),
            Self::Completions(command) => command.run(format),
        }
    }
}

/// How a command that printed a result ended, as its exit code.
#[derive(Clone, Copy)]
pub(crate) enum Outcome {
    Done = 0,
    FellShort = 3,
}

impl Outcome {
    fn of(statuses: &[Status]) -> Self {
        let converged = statuses.iter().all(|&status| status == Status::Converged);
        if converged { Self::Done } else { Self::FellShort }
    }
}
