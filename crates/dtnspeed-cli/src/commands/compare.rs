//! `dtnspeed compare`.

use dtnspeed::{SolveOptions, compare};

use super::Outcome;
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
}

impl Compare {
    pub fn run(&self, format: Format) -> Result<Outcome, Failure> {
        let scenario = self.scenario.load()?;
        let options = self.sampling.options();
        let both = compare(&scenario, &SolveOptions::default(), &options, watch::observer())?;
        format.print(&both, &table::of_both(&both), &both.warnings)?;
        Ok(Outcome::of(&[both.analysis.metrics.status, both.simulation.metrics.status]))
    }
}
