//! `dtnspeed reproduce`.

use std::path::PathBuf;

use dtnspeed::internal::shown;
use dtnspeed::{SimulateOptions, Status};

use super::Outcome;
use crate::failure::Failure;
use crate::output::Format;
use crate::output::file::Overwrite;
use crate::progress;
use crate::reproduce::{PaperSweeps, ReproductionFiles};

#[derive(clap::Args)]
pub(crate) struct ReproduceCommand {
    /// The folder for the tables, the figures and report.html
    #[arg(long, value_name = "DIR", default_value = "reproduction")]
    out: PathBuf,

    /// Simulate each point until the 95% intervals are within this share of their values
    #[arg(long, value_name = "P", default_value_t = 0.01, allow_hyphen_values = true)]
    precision: f64,

    /// The random seed; one seed gives one answer
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    #[arg(default_value_t = SimulateOptions::default().seed)]
    seed: u64,

    #[command(flatten)]
    overwrite: Overwrite,
}

impl ReproduceCommand {
    pub fn run(&self, format: Format) -> Result<Outcome, Failure> {
        let sweeps = PaperSweeps::new(self.precision, self.seed)?;
        let files = ReproductionFiles::prepare(&self.out, self.overwrite)?;
        let reproduction = sweeps.run(progress::observer())?;
        let summary = &reproduction.summary;
        let mut text = summary.text();
        if summary.status != Status::Cancelled {
            files.write(&reproduction)?;
            text += &format!("\nThe evidence is in {}.", shown(&files.report_path()));
        }
        format.print(summary, text.trim_end(), &summary.warnings)?;
        Ok(Outcome::of(&[summary.status]))
    }
}
