//! `dtnspeed compare`.

use dtnspeed::compare;

use super::Outcome;
use super::analysis::{Analysis, description};
use super::scenario::{KEYS, ScenarioArguments};
use super::simulate::Sampling;
use crate::failure::Failure;
use crate::output::{Format, table};
use crate::watch;

#[derive(clap::Args)]
#[command(after_long_help = KEYS)]
pub(crate) struct Compare {
    #[command(flatten)]
    scenario: ScenarioArguments,

    #[command(flatten)]
    sampling: Sampling,

    #[command(flatten)]
    analysis: Analysis,
}

impl Compare {
    pub fn run(&self, format: Format) -> Result<Outcome, Failure> {
        let scenario = self.scenario.load()?;
        let (solving, sampling) = (self.analysis.options()?, self.sampling.options());
        let files = self.analysis.claim_files()?;
        let both = compare(&scenario, &solving, &sampling, watch::observer())?;
        let text =
            format!("{}\n\nThis is the {}.", table::of_both(&both), description(&both.analysis));
        format.print(&both, &text, &both.warnings)?;
        if let Some((files, details)) = files.zip(both.analysis.details.as_ref()) {
            files.write(details)?;
        }
        Ok(Outcome::of(&[both.analysis.metrics.status, both.simulation.metrics.status]))
    }
}
