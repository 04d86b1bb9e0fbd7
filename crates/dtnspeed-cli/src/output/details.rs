//! The tables behind a result, as CSV files in one folder.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use dtnspeed::{Engine, Laws, Simulation, Solution, Table};

use super::file::{OutputFile, Overwrite, check_distinct, create_folder};
use crate::failure::Failure;

/// The files of each engine, in the order of its tables. An engine that does not run has none.
#[derive(Default)]
pub(crate) struct DetailFiles {
    analysis: Vec<OutputFile>,
    simulation: Vec<OutputFile>,
}

impl DetailFiles {
    /// No file may be one of the command's `others`. Without a folder, there is nothing to write.
    pub fn prepare(
        folder: Option<&Path>,
        engines: &[Engine],
        others: &[Option<&Path>],
        overwrite: Overwrite,
    ) -> Result<Self, Failure> {
        let Some(folder) = folder else { return Ok(Self::default()) };
        create_folder(folder)?;
        let paths = |engine: Engine, prefix: &str, first: &[&str]| -> Vec<_> {
            let laws = Laws::NAMES.map(|name| format!("{prefix}_{name}"));
            let names = first.iter().map(ToString::to_string).chain(laws);
            names
                .filter(|_| engines.contains(&engine))
                .map(|name| folder.join(name + ".csv"))
                .collect()
        };
        let analysis = paths(Engine::Analysis, "analysis", &["kinds", "hops"]);
        let simulation = paths(Engine::Simulation, "simulation", &[]);
        let own = analysis.iter().chain(&simulation).map(|path| Some(path.as_path()));
        check_distinct(others.iter().copied().chain(own))?;
        let prepare = |paths: &[PathBuf]| -> Result<Vec<_>, _> {
            paths.iter().map(|path| OutputFile::prepare(path, overwrite)).collect()
        };
        Ok(Self { analysis: prepare(&analysis)?, simulation: prepare(&simulation)? })
    }

    pub fn write_solution(&self, solution: &Solution) -> Result<(), Failure> {
        let details = solution.details.as_ref().filter(|_| !self.analysis.is_empty());
        let Some(details) = details else { return Ok(()) };
        let laws = solution.laws();
        let tables =
            [&details.kinds, &details.hops].into_iter().chain(laws.iter().flat_map(Laws::tables));
        self.analysis.iter().zip(tables).try_for_each(|(file, table)| write_table(file, table))
    }

    pub fn write_simulation(&self, simulation: &Simulation) -> Result<(), Failure> {
        let tables = simulation.laws.iter().flat_map(Laws::tables);
        self.simulation.iter().zip(tables).try_for_each(|(file, table)| write_table(file, table))
    }
}

fn write_table(file: &OutputFile, table: &Table) -> Result<(), Failure> {
    file.write(|file| write_csv(table, file))
}

fn write_csv(table: &Table, file: &mut dyn Write) -> io::Result<()> {
    let (names, columns): (Vec<_>, Vec<_>) = table.columns().unzip();
    let mut writer = csv::Writer::from_writer(file);
    writer.write_record(names)?;
    for row in 0..columns[0].len() {
        writer.serialize(columns.iter().map(|column| column[row]).collect::<Vec<f64>>())?;
    }
    writer.flush()
}
