//! The paper's analysis: the stationary law of its Markov chain.
//!
//! The chain alternates between rides (the paper's buffering stages, with law ψ_B) and hops (its
//! wireless transmission stages, with law ψ_W). A ride ends in one of four *families* of events:
//!
//! - A: the carrier turns, and keeps the packet;
//! - B: the carrier turns, and a neighbour is now better;
//! - C: a neighbour turns, and is now better;
//! - D: a node becomes eligible by moving, as when it enters the region.
//!
//! After a hop the receiver keeps the packet with the chance P_E, or else *relays* it at once. The
//! speed, the cost and the hop rate, together the *figures*, are means under the stationary law.
//!
//! If the turn rate r depends on the kind, the nodes that are met have the law π ∝ w / r, where w is
//! the law at a turn. Ranks and weights are under π, and a turn leads to a kind in proportion to π r.
//!
//! There are three solvers, which [`solve`] chooses between: [`ranked`] for a rule with no pull,
//! [`pulled`] for a rule with one, and [`grid`] for the discretisation in the paper's appendix.
//! None uses another. What they have in common is in [`shared`].

mod grid;
mod laws;
mod options;
mod pulled;
mod ranked;
mod shared;

use std::cell::RefCell;
use std::ops::ControlFlow;

use serde::Serialize;

pub use options::{Approximation, Method, SolveOptions, method_named};
pub(crate) use ranked::Geometries;
pub use shared::details::Details;
use shared::solver::{SolverInput, SolverOutput};

use crate::cancellation::Cancellation;
use crate::message::{message, option};
use crate::model::Network;
use crate::{Breakdown, Error, Metrics, Progress, Scenario, Spelling, Worded};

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
/// falls short, the status is [`Status::ReducedAccuracy`](crate::Status::ReducedAccuracy).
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
/// If the rule has a price or a toll, the precision is out of range, or the scenario is too
/// intricate for even the coarsest resolution.
pub fn solve(scenario: &Scenario, options: &SolveOptions) -> Result<Solution, Error> {
    solve_with_observer(scenario, options, |_| ControlFlow::Continue(()))
}

/// [`solve`], which the `observer` can stop. It is called after every few tens of milliseconds of
/// work, so never for an ordinary scenario. The share that is done is not known, and is given as 0.
///
/// # Errors
/// As for [`solve`], and [`Error::Cancelled`] if the observer breaks.
pub fn solve_with_observer(
    scenario: &Scenario,
    options: &SolveOptions,
    mut observer: impl FnMut(&Progress) -> ControlFlow<()>,
) -> Result<Solution, Error> {
    solve_sharing(
        scenario,
        options,
        &Geometries::new(&scenario.network().rule.region),
        &mut observer,
    )
}

/// [`solve_with_observer`], which uses and extends `cache` if that is for the scenario's region.
pub(crate) fn solve_sharing(
    scenario: &Scenario,
    options: &SolveOptions,
    cache: &Geometries,
    observer: &mut dyn FnMut(&Progress) -> ControlFlow<()>,
) -> Result<Solution, Error> {
    scenario.require_paper_model()?;
    let network = scenario.network();
    let pull = match RuleClass::of(network) {
        RuleClass::Ranked => None,
        RuleClass::Pulled(pull) => Some(pull),
        RuleClass::Priced => return Err(priced_rule()),
    };
    options.check_turn_rate(network)?;
    let observer = RefCell::new(observer);
    let poll = || observer.borrow_mut()(&Progress { fraction: 0.0, precision: None });
    let input = SolverInput {
        cancellation: &Cancellation::new(&poll),
        network,
        approximation: options.approximation,
        precision: options.precision_for(scenario)?,
        wants_details: options.details,
    };
    let output = match (options.method, pull) {
        (Method::Quadrature, None) if *cache.region() == network.rule.region => {
            ranked::solve(input, cache)?
        }
        (Method::Quadrature, None) => ranked::solve(input, &Geometries::new(&network.rule.region))?,
        (Method::Quadrature, Some(pull)) => pulled::solve(input, pull)?,
        (Method::Grid { headings, cells }, _) => {
            grid::solve(input, pull, grid::GridSize { headings, cells }, options.precision)?
        }
    };
    let SolverOutput { speed, cost, hop_rate, breakdown, status, warnings, details } = output;
    let mut metrics = Metrics::from_engine_units(scenario, speed, cost, hop_rate, status);
    metrics.warn(scenario.broken_assumptions().into_iter().chain(warnings));
    Ok(Solution {
        metrics,
        breakdown: breakdown.in_user_units(network),
        approximation: options.approximation,
        method: options.method,
        details,
    })
}

impl SolveOptions {
    /// Refuses a turn rate that varies, unless the method and the approximation are the defaults.
    pub(crate) fn check_turn_rate(&self, network: &Network) -> Result<(), Error> {
        let (what, name) = match (self.method, self.approximation) {
            _ if network.turn_rates.is_none() => return Ok(()),
            (Method::Quadrature, Approximation::SecondOrder) => return Ok(()),
            (Method::Quadrature, _) => ("simpler approximations are", "approximation"),
            (Method::Grid { .. }, _) => ("grid is", "method"),
        };
        Err(Error::unsupported(
            format!("nodes.turn_rate varies, and the paper's {what} defined for one rate only"),
            message!["leave out ", option(name), ", or give one turn rate"],
        ))
    }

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
        if network.rule.is_priced() {
            Self::Priced
        } else if network.rule.pull == 0.0 {
            Self::Ranked
        } else {
            Self::Pulled(network.rule.pull)
        }
    }
}

/// The refusal of a priced rule. The chain needs an order of the nodes that is the same whoever the
/// carrier is, and a charge for hops leaves none.
pub(crate) fn priced_rule() -> Error {
    Error::unsupported(
        "the paper's analysis does not cover a rule with a price or a toll",
        "use `simulate`, or set potential.price and potential.toll to 0",
    )
}
