//! `dtnspeed compare`.

use std::path::PathBuf;

use dtnspeed::{Worded, compare};

use super::Outcome;
use super::analysis::{AnalysisArguments, description};
use super::scenario::{KEYS, ScenarioArguments};
use super::simulate::SimulationArguments;
use super::trip::TripArguments;
use crate::failure::Failure;
use crate::output::details::{DetailFiles, DetailFolders};
use crate::output::file::Overwrite;
use crate::output::{Format, table};
use crate::progress;
use crate::spelling::Flags;

const PLOT_HELP: &str = "Draw both engines' laws, above that packet's path, as .svg, .png or .pdf";

#[derive(clap::Args)]
#[command(after_long_help = KEYS, mut_arg("plot", |flag| flag.help(PLOT_HELP)))]
pub(crate) struct CompareCommand {
    #[command(flatten)]
    scenario: ScenarioArguments,

    #[command(flatten)]
    sampling: SimulationArguments,

    #[command(flatten)]
    analysis: AnalysisArguments,

    /// Write the analysis's rates, and both engines' laws of headings and hops, as CSV into this folder
    #[arg(long, value_name = "DIR")]
    details: Option<PathBuf>,

    #[command(flatten)]
    overwrite: Overwrite,

    #[command(flatten)]
    trip: TripArguments,
}

impl CompareCommand {
    pub fn run(&self, format: Format) -> Result<Outcome, Failure> {
        let scenario = self.scenario.load()?;
        let (mut solving, mut sampling) = (self.analysis.options()?, self.sampling.options());
        let (folder, others) = (self.details.as_deref(), self.trip.files(&self.scenario));
        let folders =
            DetailFolders { rates: folder, analysis_laws: folder, simulation_laws: folder };
        let details = DetailFiles::prepare(folders, &others, self.overwrite)?;
        let files = self.trip.prepare(&mut sampling, &self.scenario, self.overwrite)?;
        sampling.details |= self.details.is_some() || files.plot.is_some();
        solving.details = sampling.details;
        let comparison =
            compare(&scenario, &solving, &sampling, progress::observer())?.worded(&Flags);
        let text = format!(
            "{}\n\n{}This is the {}.",
            table::comparison(&comparison),
            comparison.simulation.trips.as_ref().map_or(String::new(), table::trips),
            description(&comparison.analysis),
        );
        format.print(&comparison, &text, &comparison.warnings)?;
        details.write_solution(&comparison.analysis)?;
        details.write_simulation(&comparison.simulation)?;
        files.write(Some(&comparison.analysis), &comparison.simulation)?;
        if let Some(file) = &files.plot {
            file.write(&dtnspeed_plot::comparison(&comparison))?;
        }
        Ok(Outcome::of(&[comparison.analysis.metrics.status, comparison.simulation.metrics.status]))
    }
}
