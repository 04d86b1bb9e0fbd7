//! One scenario, solved at any pair of resolutions within a fixed budget of work.

use super::geometry::Geometry;
use super::kinds::{self, Panel};
use super::law::{Law, Totals};
use super::refinement::{Levels, refine, refine_extrapolating};
use super::{Answer, Approximation, Details, Request, basic, march, tabulation};
use crate::Error;

/// The linear solver's residual, as a share of the precision.
const RESIDUAL_SHARE: f64 = 0.01;
/// A few seconds, in the units of [`march::work`]. Counting work, not time, gives every machine
/// the same answer.
const BUDGET: usize = 200_000_000;

pub(super) fn solve(request: Request) -> Result<Answer, Error> {
    let Request { network, geometries, precision, .. } = request;
    let mut solver = Levelled::new(request);
    let refine = if kinds::is_hatched(network) { refine_extrapolating } else { refine };
    let refined = refine(precision, geometries.has_sides(), |levels| solver.totals(levels))
        .ok_or_else(|| {
            Error::unsupported(
                "the headings, speeds and merit have too many pieces for solve",
                "use fewer bins or speeds, a merit with fewer peaks, or simulate",
            )
        })?;
    let details = if request.wants_details { solver.details() } else { None };
    Ok(Answer::new(refined, precision, details))
}

struct Levelled<'a> {
    request: Request<'a>,
    tolerance: f64,
    /// The kinds at each level so far.
    panels: Vec<Option<Vec<Panel>>>,
    /// The geometry and the cost of each position at each level so far.
    priced: Vec<(&'a Geometry, Vec<f64>)>,
    budget: usize,
    /// The last levels whose law came out finite.
    latest: Option<Levels>,
}

impl<'a> Levelled<'a> {
    fn new(request: Request<'a>) -> Self {
        let Request { network, precision, .. } = request;
        // In a sparse network the speed is a small difference between rides forwards and back.
        let tolerance =
            RESIDUAL_SHARE * precision.min(1e-4) * (network.neighbours() / 10.0).min(1.0);
        Self {
            request,
            latest: None,
            tolerance: tolerance.max(1e-13),
            panels: Vec::new(),
            priced: Vec::new(),
            budget: BUDGET,
        }
    }

    /// `None` if a level does not exist, or costs more than is left.
    fn totals(&mut self, levels @ [positions, kinds]: Levels) -> Option<Totals> {
        let Request { network, geometries, approximation, .. } = self.request;
        let is_basic = approximation == Approximation::Basic;
        while self.panels.len() <= kinds {
            let panels = if is_basic { kinds::all_panels } else { kinds::panels };
            self.panels.push(panels(network, self.panels.len()));
        }
        while self.priced.len() <= positions {
            let layout = geometries.level(self.priced.len())?;
            self.priced.push(layout.priced(|offset| network.cost(offset)));
        }
        let (whole, panels) = (&geometries.level(positions)?.whole, self.panels[kinds].as_ref()?);
        // A folded geometry is charged in full, since the details need the whole one.
        self.budget = self.budget.checked_sub(march::work(whole, panels))?;
        let (geometry, costs) = &self.priced[positions];
        let totals = self.law(geometry, panels).totals(network, geometry, costs);
        if totals.is_finite() {
            self.latest = Some(levels);
        }
        Some(totals)
    }

    fn law(&self, geometry: &Geometry, panels: &[Panel]) -> Law {
        let Request { network, approximation, .. } = self.request;
        if approximation == Approximation::Basic {
            basic::stationary_law(network, geometry, panels)
        } else {
            march::stationary_law(network, approximation, geometry, panels, self.tolerance)
        }
    }

    fn details(&self) -> Option<Details> {
        let Request { network, geometries, approximation, .. } = self.request;
        let [positions, kinds] = self.latest?;
        let (layout, panels) = (geometries.level(positions)?, self.panels[kinds].as_ref()?);
        let law = self.law(&layout.whole, panels);
        Some(tabulation::details(network, approximation, layout, panels, &law))
    }
}
