//! The quadrature for a ranked rule: one with no pull, under which a node's merit alone decides.
//!
//! A node's *kind* is its heading and speed. Its *rank* u is the share of nodes with a higher
//! merit, and m = λ|F| is the mean number of neighbours. The unknowns are the share of time p on
//! each kind, and the rate W of hops to each rank and offset.
//!
//! [`kinds`] and [`geometry`] place Gauss nodes over the kinds and over the offsets. [`march`]
//! solves the balance equations at those nodes, or [`basic`] does for the basic approximation.
//! [`refinement`] raises both resolutions until the figures meet the precision.

mod arrivals;
mod balance;
mod basic;
mod extrapolation;
mod geometry;
mod keep_chances;
mod kinds;
mod law;
mod march;
mod refinement;
mod tabulation;

pub(crate) use geometry::Geometries;
use geometry::Geometry;
use kinds::RankPanel;
use law::{MeanRates, RankedLaw};
use refinement::{ResolutionLevels, refine, refine_extrapolating};

use super::options::Approximation;
use super::shared::details::Details;
use super::shared::solver::{SolverInput, SolverOutput};
use crate::Error;

/// The linear solver's residual, as a share of the precision.
const RESIDUAL_SHARE: f64 = 0.01;
/// A few seconds, in the units of [`march::work`]. Counting work, not time, gives every machine
/// the same answer.
const BUDGET: usize = 200_000_000;

/// `geometries` must be for the network's region.
pub(super) fn solve(input: SolverInput, geometries: &Geometries) -> Result<SolverOutput, Error> {
    let SolverInput { network, precision, .. } = input;
    let mut solver = RankedSolver::new(input, geometries);
    let refine = if kinds::is_two_dimensional(network) { refine_extrapolating } else { refine };
    let figures = refine(precision, geometries.has_sides(), |levels| solver.totals(levels));
    let details = if input.wants_details && figures.is_some() { solver.details() } else { None };
    // To the refinement, a level that was cancelled looks like one that does not exist.
    input.cancellation.check(0)?;
    let figures = figures.ok_or_else(|| {
        Error::unsupported(
            "the headings, speeds and merit have too many pieces for solve",
            "use fewer bins or speeds, a merit with fewer peaks, or simulate",
        )
    })?;
    Ok(SolverOutput::new(figures, precision, details))
}

/// Solves one network at any pair of resolutions, within a fixed budget of work.
struct RankedSolver<'a> {
    input: SolverInput<'a>,
    geometries: &'a Geometries,
    tolerance: f64,
    /// The kinds at each level so far.
    panels: Vec<Option<Vec<RankPanel>>>,
    /// The geometry and the cost of each position at each level so far.
    with_costs: Vec<(&'a Geometry, Vec<f64>)>,
    budget: usize,
    /// The last levels whose law came out finite.
    latest: Option<ResolutionLevels>,
}

impl<'a> RankedSolver<'a> {
    fn new(input: SolverInput<'a>, geometries: &'a Geometries) -> Self {
        let SolverInput { network, precision, .. } = input;
        // In a sparse network the speed is a small difference between rides forwards and back.
        let tolerance =
            RESIDUAL_SHARE * precision.min(1e-4) * (network.neighbours() / 10.0).min(1.0);
        Self {
            input,
            geometries,
            latest: None,
            tolerance: tolerance.max(1e-13),
            panels: Vec::new(),
            with_costs: Vec::new(),
            budget: BUDGET,
        }
    }

    /// `None` if a level does not exist, costs more than is left, or was cancelled.
    fn totals(&mut self, levels @ [positions, kinds]: ResolutionLevels) -> Option<MeanRates> {
        let SolverInput { network, approximation, .. } = self.input;
        self.input.cancellation.check(0).ok()?;
        let is_basic = approximation == Approximation::Basic;
        while self.panels.len() <= kinds {
            let panels = if is_basic { kinds::all_panels } else { kinds::panels };
            self.panels.push(panels(network, self.panels.len()));
        }
        while self.with_costs.len() <= positions {
            let quadrature = self.geometries.level(self.with_costs.len())?;
            self.with_costs.push(quadrature.with_costs(|offset| network.rule.cost(offset)));
        }
        let (whole, panels) =
            (&self.geometries.level(positions)?.whole, self.panels[kinds].as_ref()?);
        // A folded geometry is charged in full, since the details need the whole one.
        self.budget = self.budget.checked_sub(march::work(whole, panels))?;
        let (geometry, costs) = &self.with_costs[positions];
        let totals = self.law(geometry, panels).ok()?.totals(network, geometry, costs);
        if totals.is_finite() {
            self.latest = Some(levels);
        }
        Some(totals)
    }

    fn law(&self, geometry: &Geometry, panels: &[RankPanel]) -> Result<RankedLaw, Error> {
        let SolverInput { network, approximation, cancellation, .. } = self.input;
        if approximation == Approximation::Basic {
            basic::stationary_law(network, geometry, panels, cancellation)
        } else {
            march::stationary_law(
                network,
                approximation,
                geometry,
                panels,
                self.tolerance,
                cancellation,
            )
        }
    }

    fn details(&self) -> Option<Details> {
        let SolverInput { network, approximation, .. } = self.input;
        let [positions, kinds] = self.latest?;
        let (quadrature, panels) =
            (self.geometries.level(positions)?, self.panels[kinds].as_ref()?);
        let law = self.law(&quadrature.whole, panels).ok()?;
        Some(tabulation::details(network, approximation, quadrature, panels, &law))
    }
}
