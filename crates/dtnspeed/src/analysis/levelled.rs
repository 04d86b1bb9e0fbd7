//! One scenario, solved at any pair of resolutions within a fixed budget of work.

use super::geometry::Geometries;
use super::kinds::{self, Panel};
use super::law::Totals;
use super::march;
use super::refinement::{Levels, refine};
use super::{Answer, Approximation, Request};
use crate::Error;
use crate::model::Network;

/// The linear solver's residual, as a share of the precision.
const RESIDUAL_SHARE: f64 = 0.01;
/// A few seconds, in the units of [`march::work`]. Counting work, not time, gives every machine
/// the same answer.
const BUDGET: usize = 200_000_000;

pub(super) fn solve(request: Request) -> Result<Answer, Error> {
    let Request { network, geometries, precision, .. } = request;
    if request.approximation != Approximation::SecondOrder || request.wants_details {
        return Err(Error::Unsupported {
            reason: "solve covers only the figures of the second-order approximation".to_owned(),
            remedy: "use the default options".to_owned(),
        });
    }
    let mut solver = Levelled::new(network, geometries, precision);
    let refined = refine(precision, geometries.has_sides(), |levels| solver.totals(levels))
        .ok_or_else(|| Error::Unsupported {
            reason: "the headings, speeds and merit have too many pieces for solve".to_owned(),
            remedy: "use fewer bins or speeds, a merit with fewer peaks, or simulate".to_owned(),
        })?;
    Ok(Answer::new(refined, precision, None))
}

struct Levelled<'a> {
    network: &'a Network,
    geometries: &'a Geometries,
    tolerance: f64,
    /// The kinds at each level so far.
    panels: Vec<Option<Vec<Panel>>>,
    budget: usize,
}

impl<'a> Levelled<'a> {
    pub fn new(network: &'a Network, geometries: &'a Geometries, precision: f64) -> Self {
        // In a sparse network the speed is a small difference between rides forwards and back.
        let tolerance =
            RESIDUAL_SHARE * precision.min(1e-4) * (network.neighbours() / 10.0).min(1.0);
        Self {
            network,
            geometries,
            tolerance: tolerance.max(1e-13),
            panels: Vec::new(),
            budget: BUDGET,
        }
    }

    /// `None` if a level does not exist, or costs more than is left.
    pub fn totals(&mut self, [positions, kinds]: Levels) -> Option<Totals> {
        while self.panels.len() <= kinds {
            self.panels.push(kinds::panels(self.network, self.panels.len()));
        }
        let (geometry, panels) = (self.geometries.level(positions)?, self.panels[kinds].as_ref()?);
        self.budget = self.budget.checked_sub(march::work(geometry, panels))?;
        let law = march::stationary_law(self.network, geometry, panels, self.tolerance);
        Some(law.totals(self.network, geometry))
    }
}
