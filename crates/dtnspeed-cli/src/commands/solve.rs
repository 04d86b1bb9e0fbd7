//! `dtnspeed solve`.

use dtnspeed::{SolveOptions, solve};

use super::Outcome;
use super::scenario::{KEYS, ScenarioArguments};
use crate::failure::Failure;
use crate::output::{Format, table};

const LEGEND: &str = "\
By the paper's analysis, which approximates the network. ± is its numerical
error alone; `dtnspeed compare` shows how far the approximation is off.";

#[derive(clap::Args)]
#[command(after_long_help = KEYS)]
pub(crate) struct Solve {
    #[command(flatten)]
    scenario: ScenarioArguments,

    /// The relative numerical error to reach [default: 1e-4]
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    precision: Option<f64>,
}

impl Solve {
    pub fn run(&self, format: Format) -> Result<Outcome, Failure> {
        let mut options = SolveOptions::default();
        options.precision = self.precision;
        let solution = solve(&self.scenario.load()?, &options)?;
        let metrics = &solution.metrics;
        let text = format!("{}\n{LEGEND}", table::of_one(metrics));
        format.print(&solution, &text, &metrics.warnings)?;
        Ok(Outcome::of(&[metrics.status]))
    }
}
