//! The folder of tables, figures and the report.

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::grids::GRIDS;
use super::{Reproduction, figures, report, setting};
use crate::failure::Failure;
use crate::output::file::{OutputFile, Overwrite, create_folder};
use crate::plot::PlotFile;

const REPORT: &str = "report.html";
const PLOT_FORMATS: [&str; 3] = ["svg", "png", "pdf"];

pub(crate) struct ReproductionFiles {
    folder: PathBuf,
    report: OutputFile,
    summary: OutputFile,
    /// One for each grid.
    tables: Vec<OutputFile>,
    /// Each format of the setting's figure, and then of each grid's.
    plots: Vec<Vec<PlotFile>>,
}

impl ReproductionFiles {
    /// Creates the folder, and checks every file that it is to hold.
    pub fn prepare(folder: &Path, overwrite: Overwrite) -> Result<Self, Failure> {
        create_folder(folder)?;
        let file = |name: &str| OutputFile::prepare(&folder.join(name), overwrite);
        let plot = |name: &str| {
            let prepare =
                |format| PlotFile::prepare(&folder.join(format!("{name}.{format}")), overwrite);
            PLOT_FORMATS.into_iter().map(prepare).collect()
        };
        let names = || GRIDS.iter().map(|grid| grid.name);
        Ok(Self {
            folder: folder.to_owned(),
            report: file(REPORT)?,
            summary: file("summary.json")?,
            tables: names().map(|name| file(&format!("{name}.csv"))).collect::<Result<_, _>>()?,
            plots: ["setting"].into_iter().chain(names()).map(plot).collect::<Result<_, _>>()?,
        })
    }

    pub fn report_path(&self) -> PathBuf {
        self.folder.join(REPORT)
    }

    /// The tables are written first, so that a failure to draw does not lose the results.
    pub fn write(&self, Reproduction { studies, summary }: &Reproduction) -> Result<(), Failure> {
        for (table, study) in self.tables.iter().zip(studies) {
            table.write(|file| study.sweep.write_csv(file))?;
        }
        self.summary.write(|file| {
            serde_json::to_writer_pretty(&mut *file, summary)?;
            writeln!(file)
        })?;
        let mut figures = vec![setting::figure()];
        figures.extend(studies.iter().map(figures::of_study));
        self.plots.par_iter().zip(&figures).try_for_each(|(formats, figure)| {
            formats.iter().try_for_each(|file| file.write(figure))
        })?;
        self.report.write(|file| report::write(file, summary, studies))
    }
}
