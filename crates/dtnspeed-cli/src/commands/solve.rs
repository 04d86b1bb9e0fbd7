//! `dtnspeed solve`.

use dtnspeed::{Worded, solve};

use super::Outcome;
use super::analysis::{AnalysisArguments, DetailsArguments, description};
use super::scenario::{KEYS, ScenarioArguments};
use crate::failure::Failure;
use crate::output::file::Overwrite;
use crate::output::{Format, table};
use crate::spelling::Flags;

const LEGEND: &str = "\
It approximates the network, and ± is its numerical error alone;
`dtnspeed compare` shows how far the approximation is off.";

#[derive(clap::Args)]
#[command(after_long_help = KEYS)]
pub(crate) struct SolveCommand {
    #[command(flatten)]
    scenario: ScenarioArguments,

    /// The relative numerical error to reach [default: 1e-4, or 1e-3 with a pull]
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    precision: Option<f64>,

    #[command(flatten)]
    analysis: AnalysisArguments,

    #[command(flatten)]
    details: DetailsArguments,

    #[command(flatten)]
    overwrite: Overwrite,
}

impl SolveCommand {
    pub fn run(&self, format: Format) -> Result<Outcome, Failure> {
        let (scenario, mut options) = (self.scenario.load()?, self.analysis.options()?);
        options.precision = self.precision;
        let files =
            self.details.prepare(&mut options, &[self.scenario.file.as_deref()], self.overwrite)?;
        let solution = solve(&scenario, &options)?.worded(&Flags);
        let metrics = &solution.metrics;
        let text = format!(
            "{}\n{}\nBy the paper's {}.\n{LEGEND}",
            table::metrics(metrics),
            table::breakdown(metrics, &solution.breakdown),
            description(&solution),
        );
        format.print(&solution, &text, &metrics.warnings)?;
        if let Some((files, details)) = files.zip(solution.details.as_ref()) {
            files.write(details)?;
        }
        Ok(Outcome::of(&[metrics.status]))
    }
}
