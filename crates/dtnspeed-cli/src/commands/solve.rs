//! `dtnspeed solve`.

use std::path::PathBuf;

use dtnspeed::{Worded, solve};

use super::Outcome;
use super::analysis::{AnalysisArguments, description};
use super::scenario::{KEYS, ScenarioArguments};
use crate::failure::Failure;
use crate::output::details::{DetailFiles, DetailFolders};
use crate::output::file::{Overwrite, check_distinct};
use crate::output::{Format, table};
use crate::plot::PlotFile;
use crate::spelling::Flags;

const LEGEND: &str = "\
It approximates the network, and ± is its numerical error alone;
`dtnspeed compare` shows how far the approximation is off.";

#[derive(clap::Args)]
#[command(after_long_help = KEYS)]
pub(crate) struct SolveCommand {
    #[command(flatten)]
    scenario: ScenarioArguments,

    /// The relative numerical error to reach [default: 1e-4, or 1e-3 with a pull]
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    precision: Option<f64>,

    #[command(flatten)]
    analysis: AnalysisArguments,

    /// Write the chain's law and rates, at the nodes of the quadrature, as CSV into this folder
    #[arg(long, value_name = "DIR")]
    details: Option<PathBuf>,

    /// Write the laws of the carrier's heading and of the hops, as densities in CSV, into this folder
    #[arg(long, value_name = "DIR")]
    laws: Option<PathBuf>,

    /// Draw those laws as .svg, .png or .pdf
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,

    #[command(flatten)]
    overwrite: Overwrite,
}

impl SolveCommand {
    pub fn run(&self, format: Format) -> Result<Outcome, Failure> {
        let (scenario, mut options) = (self.scenario.load()?, self.analysis.options()?);
        options.precision = self.precision;
        options.details = self.details.is_some() || self.laws.is_some() || self.plot.is_some();
        let others = [self.scenario.file.as_deref(), self.plot.as_deref()];
        check_distinct(others)?;
        let (rates, analysis_laws) = (self.details.as_deref(), self.laws.as_deref());
        let folders = DetailFolders { rates, analysis_laws, simulation_laws: None };
        let files = DetailFiles::prepare(folders, &others, self.overwrite)?;
        let plot =
            self.plot.as_deref().map(|path| PlotFile::prepare(path, self.overwrite)).transpose()?;
        let solution = solve(&scenario, &options)?.worded(&Flags);
        let metrics = &solution.metrics;
        let text = format!(
            "{}\n{}\nBy the paper's {}.\n{LEGEND}",
            table::metrics(metrics),
            table::breakdown(metrics, &solution.breakdown),
            description(&solution),
        );
        format.print(&solution, &text, &metrics.warnings)?;
        files.write_solution(&solution)?;
        if let Some(file) = plot {
            file.write(&dtnspeed_plot::laws(solution.laws().as_ref(), None))?;
        }
        Ok(Outcome::of(&[metrics.status]))
    }
}
