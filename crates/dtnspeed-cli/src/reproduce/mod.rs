//! The paper's numerical results, computed anew by both engines and checked against its text.

mod claims;
mod figures;
mod files;
mod grids;
mod measurement;
mod report;
mod setting;
mod study;
mod summary;

use std::ops::ControlFlow;

use dtnspeed::{Error, Progress, Status, Sweep, SweepOptions};

pub(crate) use files::ReproductionFiles;
use grids::GRIDS;
use study::{SPEED_FLOOR, Study};
use summary::Summary;

/// A sweep for each of the grids, validated but not yet run.
pub(crate) struct PaperSweeps {
    options: SweepOptions,
    sweeps: Vec<Sweep>,
}

pub(crate) struct Reproduction {
    /// After an interruption, those that were finished.
    studies: Vec<Study>,
    pub summary: Summary,
}

impl PaperSweeps {
    pub fn new(precision: f64, seed: u64) -> Result<Self, Error> {
        let mut options = SweepOptions::default();
        options.simulate.precision = precision;
        options.simulate.seed = seed;
        options.simulate.speed_floor = SPEED_FLOOR;
        let sweeps = GRIDS.iter().map(|grid| grid.sweep(&options)).collect::<Result<_, _>>()?;
        Ok(Self { options, sweeps })
    }

    /// Reports one fraction of progress over all the grids.
    pub fn run(
        self,
        mut observer: impl FnMut(&Progress) -> ControlFlow<()> + Send,
    ) -> Result<Reproduction, Error> {
        let (mut studies, mut status) = (Vec::new(), Status::Converged);
        for (grid, mut sweep) in GRIDS.iter().zip(self.sweeps) {
            let (finished, mut is_stopped) = (studies.len() as f64, false);
            let sweep_status = sweep.run(|&progress| {
                let mut overall = progress;
                overall.fraction = (finished + progress.fraction) / GRIDS.len() as f64;
                let answer = observer(&overall);
                // A sweep that is stopped during its last row can still end complete.
                is_stopped |= answer.is_break();
                answer
            })?;
            if is_stopped {
                status = Status::Cancelled;
                break;
            }
            if sweep_status != Status::Converged {
                status = sweep_status;
            }
            studies.push(Study::new(grid, sweep));
        }
        let claims = studies.first_chunk().map(claims::check).unwrap_or_default();
        let summary = Summary::new(&studies, claims, &self.options.simulate, status)?;
        Ok(Reproduction { studies, summary })
    }
}
