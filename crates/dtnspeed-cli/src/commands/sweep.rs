//! `dtnspeed sweep`.

use std::path::PathBuf;

use dtnspeed::{Axis, Engine, Status, Sweep, SweepOptions};
use serde::{Serialize, Serializer};

use super::Outcome;
use super::analysis::Analysis;
use super::scenario::{KEYS, ScenarioArguments};
use super::simulate::Sampling;
use crate::failure::Failure;
use crate::output::file::Overwrite;
use crate::output::{Format, rows};
use crate::watch;

#[derive(clap::Args)]
#[command(after_long_help = KEYS)]
pub(crate) struct SweepCommand {
    #[command(flatten)]
    scenario: ScenarioArguments,

    /// A key and its values, as KEY=FROM:TO:STEP or KEY=A,B,C; repeat it for a grid
    #[arg(long, value_name = "KEY=VALUES", required = true)]
    vary: Vec<String>,

    /// What to run at each point
    #[arg(long, value_enum, value_name = "NAME", default_value_t = Engines::Both)]
    engine: Engines,

    /// Keep the table in this CSV file; the same command resumes from it
    #[arg(long, value_name = "FILE.csv")]
    out: Option<PathBuf>,

    #[command(flatten)]
    sampling: Sampling,

    /// For a packet slower than this share of the top node speed, loosen the precision in proportion
    #[arg(long, value_name = "SHARE", default_value_t = 0.0, allow_hyphen_values = true)]
    speed_floor: f64,

    #[command(flatten)]
    analysis: Analysis,

    #[command(flatten)]
    overwrite: Overwrite,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Engines {
    /// The paper's approximation: a millisecond or so a point
    Analysis,
    /// The exact model
    Simulation,
    /// A row for each
    Both,
}

impl SweepCommand {
    pub fn run(&self, format: Format) -> Result<Outcome, Failure> {
        let axes = self.vary.iter().map(|text| Axis::parse(text)).collect::<Result<_, _>>()?;
        let mut sweep = Sweep::new(&self.scenario.load()?, axes, self.options()?)?;
        let resumed = match &self.out {
            Some(path) => sweep.store_in(path, self.overwrite.force)?,
            None => 0,
        };
        let status = sweep.run(watch::observer())?;

        let (finished, size) = (sweep.rows().count(), sweep.size());
        let mut warnings = sweep.warnings();
        let short = sweep.rows().filter(|row| row.status != "converged").count();
        if short > 0 {
            warnings.push(format!("{short} of {size} rows failed or fell short; see their status"));
        }
        if status == Status::Cancelled {
            let remedy = if self.out.is_some() {
                "the same command resumes"
            } else {
                "with --out, a sweep can resume"
            };
            warnings.push(format!("interrupted after {finished} of {size} rows; {remedy}"));
        }
        let text = match (&self.out, format) {
            (_, Format::Json) => String::new(),
            (None, _) => rows::table(&sweep),
            (Some(path), _) if resumed == 0 => {
                format!("Wrote {finished} rows to {}.", path.display())
            }
            (Some(path), _) => format!(
                "Resumed {resumed} rows and added {} to {}.",
                finished - resumed,
                path.display()
            ),
        };
        format.print(&Rows(&sweep), &text, &warnings)?;
        Ok(Outcome::of(&[status]))
    }

    fn options(&self) -> Result<SweepOptions, Failure> {
        let mut options = SweepOptions::default();
        (options.solve, options.simulate) = (self.analysis.options()?, self.sampling.options());
        options.simulate.speed_floor = self.speed_floor;
        match self.engine {
            Engines::Analysis => {
                options.engines = vec![Engine::Analysis];
                options.solve.precision = self.sampling.precision;
            }
            Engines::Simulation => options.engines = vec![Engine::Simulation],
            Engines::Both => {}
        }
        Ok(options)
    }
}

/// Serialises one row at a time, so that memory does not grow with the table.
struct Rows<'a>(&'a Sweep);

impl Serialize for Rows<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.rows())
    }
}
