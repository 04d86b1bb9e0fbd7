//! `dtnspeed compare`.

use dtnspeed::{Worded, compare};

use super::Outcome;
use super::analysis::{AnalysisArguments, DetailsArguments, description};
use super::scenario::{KEYS, ScenarioArguments};
use super::simulate::SimulationArguments;
use super::trip::TripArguments;
use crate::failure::Failure;
use crate::output::file::Overwrite;
use crate::output::{Format, table};
use crate::progress;
use crate::spelling::Flags;

#[derive(clap::Args)]
#[command(after_long_help = KEYS)]
pub(crate) struct CompareCommand {
    #[command(flatten)]
    scenario: ScenarioArguments,

    #[command(flatten)]
    sampling: SimulationArguments,

    #[command(flatten)]
    analysis: AnalysisArguments,

    #[command(flatten)]
    details: DetailsArguments,

    #[command(flatten)]
    overwrite: Overwrite,

    #[command(flatten)]
    trip: TripArguments,
}

impl CompareCommand {
    pub fn run(&self, format: Format) -> Result<Outcome, Failure> {
        let scenario = self.scenario.load()?;
        let (mut solving, mut sampling) = (self.analysis.options()?, self.sampling.options());
        let files =
            self.details.prepare(&mut solving, &self.trip.files(&self.scenario), self.overwrite)?;
        let path_files = self.trip.prepare(&mut sampling, &self.scenario, self.overwrite)?;
        let comparison =
            compare(&scenario, &solving, &sampling, progress::observer())?.worded(&Flags);
        let text = format!(
            "{}\n\n{}This is the {}.",
            table::comparison(&comparison),
            comparison.simulation.trips.as_ref().map_or(String::new(), table::trips),
            description(&comparison.analysis),
        );
        format.print(&comparison, &text, &comparison.warnings)?;
        if let Some((files, details)) = files.zip(comparison.analysis.details.as_ref()) {
            files.write(details)?;
        }
        path_files.write(&comparison.simulation)?;
        Ok(Outcome::of(&[comparison.analysis.metrics.status, comparison.simulation.metrics.status]))
    }
}
