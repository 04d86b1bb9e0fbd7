//! `dtnspeed compare`.

use dtnspeed::compare;

use super::Outcome;
use super::analysis::{Analysis, Tables, description};
use super::journey::Journey;
use super::scenario::{KEYS, ScenarioArguments};
use super::simulate::Sampling;
use crate::failure::Failure;
use crate::output::file::Overwrite;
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

    #[command(flatten)]
    tables: Tables,

    #[command(flatten)]
    overwrite: Overwrite,

    #[command(flatten)]
    journey: Journey,
}

impl Compare {
    pub fn run(&self, format: Format) -> Result<Outcome, Failure> {
        let scenario = self.scenario.load()?;
        let (mut solving, mut sampling) = (self.analysis.options()?, self.sampling.options());
        let files = self.tables.prepare(&mut solving, self.overwrite)?;
        let journey_files = self.journey.prepare(&mut sampling, &self.scenario, self.overwrite)?;
        let both = compare(&scenario, &solving, &sampling, watch::observer())?;
        let text = format!(
            "{}\n\n{}This is the {}.",
            table::of_both(&both),
            both.simulation.trips.as_ref().map_or(String::new(), table::of_trips),
            description(&both.analysis),
        );
        format.print(&both, &text, &both.warnings)?;
        if let Some((files, details)) = files.zip(both.analysis.details.as_ref()) {
            files.write(details)?;
        }
        journey_files.write(&both.simulation)?;
        Ok(Outcome::of(&[both.analysis.metrics.status, both.simulation.metrics.status]))
    }
}
