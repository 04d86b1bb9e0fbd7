//! The flags that ask a simulation for more than its estimates: trips, one packet's path, and plots.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use dtnspeed::{SimulateOptions, Simulation, Solution, Table};

use super::scenario::ScenarioArguments;
use crate::failure::Failure;
use crate::output::file::{OutputFile, Overwrite, check_distinct, check_name};
use crate::plot::PlotFile;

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

    /// Write the delay, hops and total cost of each trip over --distance as CSV
    #[arg(long, value_name = "FILE", requires = "distance")]
    trips: Option<PathBuf>,

    /// Draw the distributions of those three as .svg, .png or .pdf
    #[arg(long, value_name = "FILE", requires = "distance")]
    plot_trips: Option<PathBuf>,

    /// Draw the laws of the carrier's heading and of the hops as .svg, .png or .pdf
    #[arg(long, value_name = "FILE")]
    plot_laws: Option<PathBuf>,
}

pub(super) struct TripFiles {
    /// Each command draws its own figure here.
    pub plot: Option<PlotFile>,
    path: Option<OutputFile>,
    trips: Option<OutputFile>,
    plot_trips: Option<PlotFile>,
    plot_laws: Option<PlotFile>,
}

impl TripArguments {
    /// The scenario's file, and those that these flags name.
    pub fn files<'a>(&'a self, scenario: &'a ScenarioArguments) -> [Option<&'a Path>; 6] {
        [&scenario.file, &self.path, &self.plot, &self.trips, &self.plot_trips, &self.plot_laws]
            .map(Option::as_deref)
    }

    /// Adds these flags to `options`, and checks the files that they name.
    pub fn prepare(
        &self,
        options: &mut SimulateOptions,
        scenario: &ScenarioArguments,
        overwrite: Overwrite,
    ) -> Result<TripFiles, Failure> {
        check_distinct(self.files(scenario))?;
        self.path.iter().chain(&self.trips).for_each(|path| check_name(path, "csv"));
        options.distance = self.distance;
        options.path = self.path.is_some() || self.plot.is_some();
        options.details |= self.plot_laws.is_some();
        let table = |path: &Option<PathBuf>| {
            path.as_deref().map(|path| OutputFile::prepare(path, overwrite)).transpose()
        };
        let plot = |path: &Option<PathBuf>| {
            path.as_deref().map(|path| PlotFile::prepare(path, overwrite)).transpose()
        };
        Ok(TripFiles {
            path: table(&self.path)?,
            plot: plot(&self.plot)?,
            trips: table(&self.trips)?,
            plot_trips: plot(&self.plot_trips)?,
            plot_laws: plot(&self.plot_laws)?,
        })
    }
}

impl TripFiles {
    /// Writes all but [`Self::plot`].
    pub fn write(
        &self,
        solution: Option<&Solution>,
        simulation: &Simulation,
    ) -> Result<(), Failure> {
        if let Some(file) = &self.path {
            file.write(|file| {
                let mut writer = csv::Writer::from_writer(file);
                simulation.path.iter().try_for_each(|stage| writer.serialize(stage))?;
                writer.flush()
            })?;
        }
        if let Some((file, trips)) = self.trips.as_ref().zip(simulation.trips.as_ref()) {
            file.write(|file| write_trips(&trips.table, file))?;
        }
        if let Some((file, trips)) = self.plot_trips.as_ref().zip(simulation.trips.as_ref()) {
            file.write(&dtnspeed_plot::trips(trips))?;
        }
        let Some(file) = &self.plot_laws else { return Ok(()) };
        let solved = solution.and_then(Solution::laws);
        file.write(&dtnspeed_plot::laws(solved.as_ref(), simulation.laws.as_ref()))
    }
}

/// The hops are written as whole numbers.
fn write_trips(table: &Table, file: &mut dyn Write) -> io::Result<()> {
    let (names, columns): (Vec<_>, Vec<_>) = table.columns().unzip();
    let mut writer = csv::Writer::from_writer(file);
    writer.write_record(names)?;
    for ((delay, &hops), cost) in columns[0].iter().zip(columns[1]).zip(columns[2]) {
        writer.serialize((delay, hops as u64, cost))?;
    }
    writer.flush()
}
