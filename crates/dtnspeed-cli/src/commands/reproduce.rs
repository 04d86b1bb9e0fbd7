//! `dtnspeed reproduce`.

use std::path::PathBuf;

use dtnspeed::{SimulateOptions, Status};

use super::Outcome;
use crate::failure::Failure;
use crate::output::Format;
use crate::output::file::Overwrite;
use crate::reproduce::{Files, Plan};
use crate::watch;

#[derive(clap::Args)]
pub(crate) struct Reproduce {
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

impl Reproduce {
    pub fn run(&self, format: Format) -> Result<Outcome, Failure> {
        let plan = Plan::new(self.precision, self.seed)?;
        let files = Files::claim(&self.out, self.overwrite)?;
        let reproduction = plan.run(watch::observer())?;
        let summary = &reproduction.summary;
        let mut text = summary.text();
        if summary.status != Status::Cancelled {
            files.write(&reproduction)?;
            text += &format!("\nThe evidence is in {}.", files.report_path().display());
        }
        format.print(summary, text.trim_end(), &summary.warnings)?;
        Ok(Outcome::of(&[summary.status]))
    }
}
