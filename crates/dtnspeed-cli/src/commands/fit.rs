//! `dtnspeed fit`.

use std::path::PathBuf;

use dtnspeed::internal::shown;
use dtnspeed::{Fit, Worded};

use super::Outcome;
use super::trace::{BearingArgument, TraceArguments};
use crate::failure::Failure;
use crate::output::file::{OutputFile, Overwrite, check_name};
use crate::output::{Format, table};
use crate::plot::{self, PlotFile};
use crate::spelling::Flags;

const NAMES: [&str; 3] = ["density", "mean speed", "turn rate"];
const MEANINGS: [&str; 3] = [
    "nodes per square metre",
    "metres per second, along the path",
    "how fast a node forgets its velocity, per second",
];

#[derive(clap::Args)]
pub(crate) struct FitCommand {
    #[command(flatten)]
    trace: TraceArguments,

    /// More files or folders of the same trace; each is one node if its rows name none
    #[arg(value_name = "MORE")]
    more: Vec<PathBuf>,

    #[command(flatten)]
    bearing: BearingArgument,

    /// Write the fitted model to this file, as a scenario for the other commands
    #[arg(long, value_name = "SCENARIO")]
    out: Option<PathBuf>,

    /// Draw the data against the fitted model, as .svg, .png or .pdf
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,

    #[command(flatten)]
    overwrite: Overwrite,
}

impl FitCommand {
    pub fn run(&self, format: Format) -> Result<Outcome, Failure> {
        let (out, plot) = (self.out.as_deref(), self.plot.as_deref());
        self.trace.check_outputs(&self.more, &[out, plot])?;
        self.out.iter().for_each(|path| check_name(path, "toml"));
        let scenario_file =
            out.map(|path| OutputFile::prepare(path, self.overwrite)).transpose()?;
        let plot_file = plot.map(|path| PlotFile::prepare(path, self.overwrite)).transpose()?;

        let trace = self.trace.load_with(&self.more)?;
        let fit = dtnspeed::fit(&trace, self.bearing.view())?.worded(&Flags);
        drop(trace);
        if let Some(file) = scenario_file {
            file.write(|out| out.write_all(fit.to_toml().as_bytes()))?;
        }
        let next_step = match out {
            Some(path) => format!("Wrote the scenario to {}.", shown(path)),
            None => "--out FILE keeps the whole fit, as a scenario for the other commands.".into(),
        };
        format.print(&fit, &format!("{}\n{next_step}", summary(&fit)), &fit.warnings)?;
        if let Some(file) = plot_file {
            file.write(&plot::fit(&fit))?;
        }
        Ok(Outcome::Done)
    }
}

fn summary(fit: &Fit) -> String {
    let estimates = table::estimates([fit.density, fit.mean_speed, fit.turn_rate].map(Some));
    let [names, meanings] = [NAMES, MEANINGS].map(|words| words.map(String::from).to_vec());
    let notes: String = fit.notes.iter().map(|note| format!("- {note}\n")).collect();
    format!(
        "{}\nFrom {} records of {} nodes. ± is a 95% confidence interval.\n{notes}",
        table::aligned(&[names, estimates, meanings]),
        fit.records,
        fit.nodes,
    )
}
