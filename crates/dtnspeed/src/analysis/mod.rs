//! The paper's analysis: the stationary law of its Markov chain, by deterministic quadrature.

mod arrivals;
mod gauss;
mod geometry;
mod kinds;
mod krylov;
mod law;
mod levelled;
mod march;
mod matrix;
mod refinement;

use serde::Serialize;

pub(crate) use geometry::Geometries;
use levelled::Levelled;

use crate::{Error, Metrics, Scenario, Status};

pub(crate) const DEFAULT_PRECISION: f64 = 1e-4;

/// What to ask of [`solve`].
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct SolveOptions {
    /// The relative error to reach in speed, cost and hop rate, between 0 and 1. `None` means 1e-4.
    pub precision: Option<f64>,
}

impl SolveOptions {
    fn precision(&self) -> Result<f64, Error> {
        match self.precision.unwrap_or(DEFAULT_PRECISION) {
            precision if precision > 0.0 && precision < 1.0 => Ok(precision),
            precision => Err(Error::Option {
                option: "--precision",
                value: precision.to_string(),
                allowed: "a relative error above 0 and below 1, such as 1e-4".to_owned(),
            }),
        }
    }
}

/// What [`solve`] finds.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Solution {
    /// Speed, cost and hop rate. Their errors are numerical: they do not include the gap between
    /// the analysis and the network that it approximates.
    #[serde(flatten)]
    pub metrics: Metrics,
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
/// If the precision is out of range, the rule has a pull, or the scenario is too intricate for
/// even the coarsest resolution.
pub fn solve(scenario: &Scenario, options: &SolveOptions) -> Result<Solution, Error> {
    solve_sharing(scenario, options, &Geometries::new(&scenario.network().region))
}

/// [`solve`], which uses and extends `shared` if that is for the scenario's region.
pub(crate) fn solve_sharing(
    scenario: &Scenario,
    options: &SolveOptions,
    shared: &Geometries,
) -> Result<Solution, Error> {
    let precision = options.precision()?;
    let network = &scenario.network();
    if network.pull != 0.0 {
        return Err(Error::Unsupported {
            reason: "solve does not cover a potential with a pull".to_owned(),
            remedy: "use simulate, or set potential.pull to 0".to_owned(),
        });
    }
    let own = Geometries::new(&network.region);
    let geometries = if *shared.region() == network.region { shared } else { &own };
    let mut solver = Levelled::new(network, geometries, precision);
    let refined =
        refinement::refine(precision, geometries.has_sides(), |levels| solver.totals(levels))
            .ok_or_else(|| Error::Unsupported {
                reason: "the headings, speeds and merit have too many pieces for solve".to_owned(),
                remedy: "use fewer bins or speeds, a merit with fewer peaks, or simulate"
                    .to_owned(),
            })?;
    let is_met = refined.precision <= precision;
    let status = if is_met { Status::Converged } else { Status::ReducedAccuracy };
    let mut metrics =
        Metrics::from_engine_units(scenario, refined.speed, refined.cost, refined.hop_rate, status);
    if !is_met {
        metrics.warnings.push(format!(
            "the finest resolution reached a relative error of {:.1e}, not {precision:.1e}; \
             ask for a larger --precision",
            refined.precision
        ));
    }
    Ok(Solution { metrics })
}
