//! The flags that ask a simulation about single packets: trips over a distance, and one packet's path.

use std::path::{Path, PathBuf};

use dtnspeed::{SimulateOptions, Simulation};

use super::scenario::ScenarioArguments;
use crate::failure::Failure;
use crate::output::file::{OutputFile, Overwrite, check_distinct, check_name};
use crate::plot::{self, PlotFile};

#[derive(clap::Args)]
pub(super) struct TripArguments {
    /// Also find the delay and the total cost of covering this distance from a random node
    #[arg(long, value_name = "D", allow_hyphen_values = true)]
    distance: Option<f64>,

    /// Write one packet's rides and hops as CSV: as far as --distance, or else the first 1000
    #[arg(long, value_name = "FILE")]
    path: Option<PathBuf>,

    /// Draw that packet's path as .svg, .png or .pdf: its start, or the whole of --distance
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
}

pub(super) struct PathFiles {
    path: Option<OutputFile>,
    plot: Option<PlotFile>,
}

impl TripArguments {
    /// The scenario's file, and those that these flags name.
    pub fn files<'a>(&'a self, scenario: &'a ScenarioArguments) -> [Option<&'a Path>; 3] {
        [&scenario.file, &self.path, &self.plot].map(Option::as_deref)
    }

    /// Adds these flags to `options`, and checks the files that they name.
    pub fn prepare(
        &self,
        options: &mut SimulateOptions,
        scenario: &ScenarioArguments,
        overwrite: Overwrite,
    ) -> Result<PathFiles, Failure> {
        check_distinct(self.files(scenario))?;
        self.path.iter().for_each(|path| check_name(path, "csv"));
        options.distance = self.distance;
        options.path = self.path.is_some() || self.plot.is_some();
        let path =
            self.path.as_deref().map(|path| OutputFile::prepare(path, overwrite)).transpose()?;
        let plot =
            self.plot.as_deref().map(|path| PlotFile::prepare(path, overwrite)).transpose()?;
        Ok(PathFiles { path, plot })
    }
}

impl PathFiles {
    pub fn write(&self, simulation: &Simulation) -> Result<(), Failure> {
        if let Some(file) = &self.path {
            file.write(|file| {
                let mut writer = csv::Writer::from_writer(file);
                simulation.path.iter().try_for_each(|stage| writer.serialize(stage))?;
                writer.flush()
            })?;
        }
        let Some(file) = &self.plot else { return Ok(()) };
        file.write(&plot::path(
            &simulation.path,
            simulation.trips.as_ref().map(|trips| trips.distance),
        ))
    }
}
