//! The quadrature for a rule with a pull, by finite volumes and Richardson extrapolation.
//!
//! A hop can now go to a node of lower merit, so the ranks cannot be solved one after another.
//! Dividing the potential by the size of the pull makes it a length:
//!
//! ```text
//! U / |pull| = s + x,      where  s = merit / |pull|  is the scaled merit.
//! ```
//!
//! A negative pull is solved in the mirror image, with −x for x.
//!
//! [`mesh`] cuts the region into sites, [`population`] pools the nodes into *classes* of s, and
//! [`bins`] orders their sums. Every step is in inverse proportion to one number, the *fineness*.
//! At each fineness the scheme is itself a Markov chain, [`chain`]: no rate is negative and no
//! packet is lost, however dense the network. [`extrapolation`] takes its answers to the limit.

mod best_neighbour;
mod bins;
mod chain;
mod classes;
mod entry_tables;
mod extrapolation;
mod flux;
mod mesh;
mod population;
mod profile;
mod report;
mod sample;
mod scheme;
mod stationary;
mod subdivision;

use chain::{LEAST_RIDE_TIME, PulledChain};
use extrapolation::FinenessExtrapolation;
use profile::RegionProfile;
use scheme::Discretisation;

use super::shared::solver::{SolverInput, SolverOutput};
use crate::{Error, Warning};

/// The finenesses, in the order in which they are tried.
const FINENESSES: [usize; 7] = [2, 3, 4, 6, 8, 11, 16];
/// A few seconds, in multiplications. Counting work, not time, gives every machine the same answer.
const BUDGET: usize = 12_000_000_000;
/// The linear solver's residual, as a share of the precision.
const RESIDUAL_SHARE: f64 = 1e-3;

/// `pull` must not be zero.
pub(super) fn solve(input: SolverInput, pull: f64) -> Result<SolverOutput, Error> {
    let SolverInput { network, approximation, precision, wants_details, cancellation } = input;
    let profile = RegionProfile::new(&network.rule.region, pull.signum());
    // In a sparse network the speed is a small difference between rides forwards and back.
    let tolerance = RESIDUAL_SHARE * precision.min(1e-3) * network.neighbours().min(1.0);
    let mut extrapolation = FinenessExtrapolation::default();
    let tolerance = tolerance.max(1e-14);
    let (mut budget, mut stages, mut finest) = (BUDGET, 1, None);
    for fineness in FINENESSES {
        let Some(scheme) = Discretisation::new(network, pull, &profile, fineness) else { break };
        // A folded mesh is charged in full, since the details need the whole one.
        let (to_build, per_stage) = scheme.work();
        let affordable = budget.saturating_sub(to_build) / per_stage;
        if affordable < stages {
            break;
        }
        cancellation.check(to_build)?;
        let scheme = scheme.folded();
        let chain = PulledChain::new(&scheme, approximation);
        let check = || cancellation.check(per_stage);
        let (law, residual) = chain.stationary_law(tolerance, affordable, &check)?;
        finest = Some((fineness, affordable));
        stages = chain.stages.get();
        budget = budget.saturating_sub(to_build + stages * per_stage);
        extrapolation.push(fineness, chain.sums(&law), residual);
        let Some((estimates, is_lower_bound)) = extrapolation.estimates() else { continue };
        let is_beyond_refining =
            is_lower_bound && estimates.speed.value.abs() > 1e-6 / LEAST_RIDE_TIME;
        let has_cost = estimates.cost.error <= precision * estimates.cost.value.abs();
        if estimates.precision <= precision || (is_beyond_refining && has_cost) {
            break;
        }
    }
    let (estimates, is_lower_bound) = extrapolation.estimates().ok_or_else(|| {
        Error::unsupported(
            "the region, headings, speeds and merit have too many pieces for solve",
            "use fewer corners, bins or speeds, or simulate",
        )
    })?;
    let details = finest.filter(|_| wants_details).and_then(|(fineness, affordable)| {
        let scheme = Discretisation::new(network, pull, &profile, fineness)?;
        let chain = PulledChain::new(&scheme, approximation);
        let (_, per_stage) = scheme.work();
        let law = chain.stationary_law(tolerance, affordable, &|| cancellation.check(per_stage));
        Some(law.map(|(law, _)| chain.details(&law)))
    });
    let mut output = SolverOutput::new(estimates, precision, details.transpose()?);
    let hops = estimates.breakdown.hops;
    let is_mostly_relays =
        hops.relays > 1e3 * (hops.carrier_turns + hops.neighbour_turns + hops.entries);
    if is_lower_bound || (is_mostly_relays && !output.warnings.is_empty()) {
        let (code, figures) = if is_lower_bound {
            ("only-lower-bounds", "only lower bounds")
        } else {
            ("relays-limit-precision", "less precise than asked")
        };
        let message = format!(
            "the packet stays in the air, as a receiver nearly always sees a better node at once, \
             so the speed and the hop rate are {figures}; the cost holds, and a lower density or \
             pull makes the network delay-tolerant"
        );
        output.warnings = vec![Warning::new(code, message)];
    }
    Ok(output)
}
