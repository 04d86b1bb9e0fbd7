//! `dtnspeed simulate`.

use std::path::PathBuf;

use clap::ArgGroup;
use dtnspeed::{SimulateOptions, Worded, simulate};

use super::Outcome;
use super::scenario::{KEYS, ScenarioArguments};
use super::trip::TripArguments;
use crate::failure::Failure;
use crate::output::details::{DetailFiles, DetailFolders};
use crate::output::file::Overwrite;
use crate::output::{Format, digits, table};
use crate::spelling::Flags;
use crate::{plot, progress};

#[derive(clap::Args)]
#[command(after_long_help = KEYS, group = ArgGroup::new("goal").args(["precision", "time"]))]
pub(crate) struct SimulateCommand {
    #[command(flatten)]
    scenario: ScenarioArguments,

    #[command(flatten)]
    sampling: SimulationArguments,

    #[command(flatten)]
    trip: TripArguments,

    /// Write the laws of the carrier's heading and of the hops as CSV into this folder
    #[arg(long, value_name = "DIR")]
    details: Option<PathBuf>,

    #[command(flatten)]
    overwrite: Overwrite,
}

/// The flags of every command that simulates.
#[derive(clap::Args)]
pub(super) struct SimulationArguments {
    /// Simulate until the 95% intervals are within this share of their values [default: 0.005]
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    pub precision: Option<f64>,

    /// Simulate this much packet time instead, in the scenario's units
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    time: Option<f64>,

    /// The random seed; one seed gives one answer
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    #[arg(default_value_t = SimulateOptions::default().seed)]
    seed: u64,

    /// Stop simulating after this many seconds, and print what is known
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    max_seconds: Option<f64>,
}

impl SimulationArguments {
    pub fn options(&self) -> SimulateOptions {
        let mut options = SimulateOptions::default();
        options.precision = self.precision.unwrap_or(options.precision);
        options.time = self.time;
        options.seed = self.seed;
        options.max_seconds = self.max_seconds;
        options
    }
}

impl SimulateCommand {
    pub fn run(&self, format: Format) -> Result<Outcome, Failure> {
        let (scenario, mut options) = (self.scenario.load()?, self.sampling.options());
        options.details = self.details.is_some();
        let others = self.trip.files(&self.scenario);
        let folders =
            DetailFolders { simulation_laws: self.details.as_deref(), ..Default::default() };
        let details = DetailFiles::prepare(folders, &others, self.overwrite)?;
        let files = self.trip.prepare(&mut options, &self.scenario, self.overwrite)?;
        let simulation = simulate(&scenario, &options, progress::observer())?.worded(&Flags);
        let metrics = &simulation.metrics;
        let text = format!(
            "{}\n{}\n{}By simulating the exact model for {} units of time, with seed {}.\n\
             ± is a 95% confidence interval.",
            table::metrics(metrics),
            table::breakdown(metrics, &simulation.breakdown),
            simulation.trips.as_ref().map_or(String::new(), table::trips),
            digits::three_digits(simulation.packet_time),
            simulation.seed,
        );
        format.print(&simulation, &text, &metrics.warnings)?;
        details.write_simulation(&simulation)?;
        files.write(None, &simulation)?;
        if let Some(file) = &files.plot {
            let distance = simulation.trips.as_ref().map(|trips| trips.distance);
            file.write(&plot::path(&simulation.path, distance))?;
        }
        Ok(Outcome::of(&[metrics.status]))
    }
}
