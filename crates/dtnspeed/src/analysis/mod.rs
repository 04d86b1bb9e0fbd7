//! The paper's analysis: the stationary law of its Markov chain.

mod arrivals;
mod balance;
mod basic;
mod details;
mod extrapolation;
mod fold;
mod gauss;
mod geometry;
mod grid;
mod kernels;
mod kinds;
mod krylov;
mod law;
mod levelled;
mod march;
mod matrix;
mod options;
mod pull;
mod refinement;
mod tabulation;

use serde::Serialize;

pub use details::{Details, Table};
pub(crate) use geometry::Geometries;
pub use options::{Approximation, Method, SolveOptions};
use refinement::Refined;

use crate::message::{message, option};
use crate::model::Network;
use crate::{Breakdown, Error, Estimate, Metrics, Scenario, Spelling, Status, Warning, Worded};

const DEFAULT_PRECISION: f64 = 1e-4;
const DEFAULT_PRECISION_WITH_PULL: f64 = 1e-3;

/// What [`solve`] finds.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Solution {
    /// Speed, cost and hop rate. Their errors are numerical: they do not include the gap between
    /// the analysis and the network that it approximates.
    #[serde(flatten)]
    pub metrics: Metrics,
    /// Where the progress and the hops come from.
    pub breakdown: Breakdown,
    /// The chain that was solved.
    pub approximation: Approximation,
    /// How it was discretised.
    #[serde(flatten)]
    pub method: Method,
    /// The law behind the figures, if [`SolveOptions::details`] asked for it.
    #[serde(skip)]
    pub details: Option<Details>,
}

impl Worded for Solution {
    fn reword(&mut self, spelling: &dyn Spelling) {
        self.metrics.reword(spelling);
    }
}

/// Computes the packet's speed and cost as the paper's analysis defines them.
///
/// The resolution is refined until the estimated error meets the precision. If the finest one
/// falls short, the status is [`Status::ReducedAccuracy`].
///
/// ```
/// use dtnspeed::{Scenario, SolveOptions, solve};
///
/// let speed = solve(&Scenario::default(), &SolveOptions::default())?.metrics.speed;
/// assert!((speed.value - 1.6203).abs() < 2e-4);
/// # Ok::<(), dtnspeed::Error>(())
/// ```
///
/// # Errors
/// If the rule has a price or a toll, the precision is out of range, or the scenario is too intricate
/// for even the coarsest resolution.
pub fn solve(scenario: &Scenario, options: &SolveOptions) -> Result<Solution, Error> {
    solve_sharing(scenario, options, &Geometries::new(&scenario.network().region))
}

/// [`solve`], which uses and extends `shared` if that is for the scenario's region.
pub(crate) fn solve_sharing(
    scenario: &Scenario,
    options: &SolveOptions,
    shared: &Geometries,
) -> Result<Solution, Error> {
    let network = scenario.network();
    let pull = match RuleClass::of(network) {
        RuleClass::Ranked => None,
        RuleClass::Pulled(pull) => Some(pull),
        RuleClass::Priced => return Err(priced_rule()),
    };
    let own = Geometries::new(&network.region);
    let request = Request {
        network,
        geometries: if *shared.region() == network.region { shared } else { &own },
        approximation: options.approximation,
        precision: options.precision_for(scenario)?,
        wants_details: options.details,
    };
    let answer = match (options.method, pull) {
        (Method::Quadrature, None) => levelled::solve(request)?,
        (Method::Quadrature, Some(pull)) => pull::solve(request, pull)?,
        (Method::Grid { headings, cells }, _) => {
            grid::solve(request, pull, grid::Size { headings, cells }, options.precision)?
        }
    };
    let Answer { speed, cost, hop_rate, breakdown, status, warnings, details } = answer;
    let mut metrics = Metrics::from_engine_units(scenario, speed, cost, hop_rate, status);
    metrics.warn(warnings);
    Ok(Solution {
        metrics,
        breakdown: breakdown.in_user_units(network),
        approximation: options.approximation,
        method: options.method,
        details,
    })
}

impl SolveOptions {
    /// The relative error that [`solve`] aims at for this scenario.
    pub(crate) fn precision_for(&self, scenario: &Scenario) -> Result<f64, Error> {
        self.precision_or(match RuleClass::of(scenario.network()) {
            RuleClass::Pulled(_) => DEFAULT_PRECISION_WITH_PULL,
            RuleClass::Ranked | RuleClass::Priced => DEFAULT_PRECISION,
        })
    }
}

/// What a rule's choice of carrier depends on, which decides the solver.
enum RuleClass {
    /// On merit alone.
    Ranked,
    /// On merit + pull · x, with this pull, which is not zero.
    Pulled(f64),
    /// Also on the cost of the hop.
    Priced,
}

impl RuleClass {
    fn of(network: &Network) -> Self {
        if network.offset_gain.is_some() {
            Self::Priced
        } else if network.pull == 0.0 {
            Self::Ranked
        } else {
            Self::Pulled(network.pull)
        }
    }
}

/// The chain rests on an order of the nodes that all agree on, and a charge for hops leaves none.
pub(crate) fn priced_rule() -> Error {
    Error::unsupported(
        "the paper's analysis does not cover a rule with a price or a toll",
        "use `simulate`, or set potential.price and potential.toll to 0",
    )
}

/// What every solver is given.
#[derive(Clone, Copy)]
struct Request<'a> {
    network: &'a Network,
    geometries: &'a Geometries,
    approximation: Approximation,
    precision: f64,
    wants_details: bool,
}

/// What every solver returns. All but the details are in engine units.
struct Answer {
    speed: Estimate,
    cost: Estimate,
    hop_rate: Estimate,
    breakdown: Breakdown,
    status: Status,
    warnings: Vec<Warning>,
    details: Option<Details>,
}

impl Answer {
    /// The outcome of a refinement that aimed at `precision`.
    fn new(refined: Refined, precision: f64, details: Option<Details>) -> Self {
        let Refined { speed, cost, hop_rate, breakdown, precision: reached, .. } = refined;
        let (mut status, mut warnings) = (Status::Converged, Vec::new());
        if reached > precision || reached.is_nan() {
            status = Status::ReducedAccuracy;
            let miss = format!(
                "the finest resolution reached a relative error of {reached:.1e}, not {precision:.1e}"
            );
            let message = message![miss, "; ask for a larger ", option("precision")];
            warnings.push(Warning::new("precision-not-reached", message));
        }
        Self { speed, cost, hop_rate, breakdown, status, warnings, details }
    }
}
