//! The tables behind a result, as CSV files in a folder.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use dtnspeed::{Laws, Simulation, Solution, Table};

use super::file::{OutputFile, Overwrite, check_distinct, create_folder};
use crate::failure::Failure;

/// The folder for each set of tables that is wanted.
#[derive(Clone, Copy, Default)]
pub(crate) struct DetailFolders<'a> {
    pub rates: Option<&'a Path>,
    pub analysis_laws: Option<&'a Path>,
    pub simulation_laws: Option<&'a Path>,
}

/// The files of each set, in the order of its tables. A set that is not wanted has none.
pub(crate) struct DetailFiles {
    rates: Vec<OutputFile>,
    analysis_laws: Vec<OutputFile>,
    simulation_laws: Vec<OutputFile>,
}

impl DetailFiles {
    /// No file may be one of the command's `others`.
    pub fn prepare(
        folders: DetailFolders,
        others: &[Option<&Path>],
        overwrite: Overwrite,
    ) -> Result<Self, Failure> {
        let sets = [
            paths(folders.rates, "", &["kinds", "hops"])?,
            paths(folders.analysis_laws, "analysis_", &Laws::NAMES)?,
            paths(folders.simulation_laws, "simulation_", &Laws::NAMES)?,
        ];
        let own = sets.iter().flatten().map(|path| Some(path.as_path()));
        check_distinct(others.iter().copied().chain(own))?;
        let prepare = |paths: &[PathBuf]| -> Result<Vec<_>, _> {
            paths.iter().map(|path| OutputFile::prepare(path, overwrite)).collect()
        };
        Ok(Self {
            rates: prepare(&sets[0])?,
            analysis_laws: prepare(&sets[1])?,
            simulation_laws: prepare(&sets[2])?,
        })
    }

    pub fn write_solution(&self, solution: &Solution) -> Result<(), Failure> {
        let rates = solution.details.iter().flat_map(|details| [&details.kinds, &details.hops]);
        write_tables(&self.rates, rates)?;
        if self.analysis_laws.is_empty() {
            return Ok(());
        }
        write_tables(&self.analysis_laws, solution.laws().iter().flat_map(Laws::tables))
    }

    pub fn write_simulation(&self, simulation: &Simulation) -> Result<(), Failure> {
        write_tables(&self.simulation_laws, simulation.laws.iter().flat_map(Laws::tables))
    }
}

/// The paths of these tables in a folder, which is made if need be.
fn paths(folder: Option<&Path>, prefix: &str, names: &[&str]) -> Result<Vec<PathBuf>, Failure> {
    let Some(folder) = folder else { return Ok(Vec::new()) };
    create_folder(folder)?;
    Ok(names.iter().map(|name| folder.join(format!("{prefix}{name}.csv"))).collect())
}

fn write_tables<'a>(
    files: &[OutputFile],
    tables: impl Iterator<Item = &'a Table>,
) -> Result<(), Failure> {
    files.iter().zip(tables).try_for_each(|(file, table)| file.write(|file| write_csv(table, file)))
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
