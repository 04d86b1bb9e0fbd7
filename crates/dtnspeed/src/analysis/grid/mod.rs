//! The discretisation of the paper's appendix: N headings, and an L × L lattice over the region.
//!
//! Integrals over headings become sums over [`kinds`], and those over offsets become sums over the
//! M points of the [`lattice`] that lie in the region. That leaves a finite Markov chain,
//! [`chain`], whose [`stationary`] law gives the figures. The grid is not refined: its error is
//! estimated from the gaps to a few other grids.

mod bins;
mod chain;
mod kinds;
mod lattice;
mod paper_grid;
mod relays;
mod segments;
mod stationary;
mod turns;

use chain::GridChain;
pub(super) use paper_grid::GridSize;
use paper_grid::{MIN_SIDE, PaperGrid};
use stationary::{GridFigures, stationary_law};

use super::shared::solver::{SolverInput, SolverOutput};
use crate::message::{message, option, option_with};
use crate::{Error, Estimate, Status, Warning};

/// The grids that the error is judged by, as shares of N and L. A lattice's error jumps about with
/// L, and may cancel that of the headings, so one coarser grid could agree by chance. The last
/// has more headings, for a packet that mostly rides the few best cells.
const COMPARISONS: [(f64, f64); 4] = [(0.5, 0.5), (0.25, 0.65), (0.5, 0.8), (4.0, 0.4)];
const SAFETY: f64 = 1.5;
/// No relative error is put below this over √M, however well the grids agree.
const LEAST_PER_SPACING: f64 = 0.25;
/// The relative error beyond which a user is told that the grid is too coarse.
const ROUGH: f64 = 0.25;

/// Solves the chain on one grid. Only a `precision` that the user asked for can be missed.
pub(super) fn solve(
    input: SolverInput,
    pull: Option<f64>,
    size: GridSize,
    precision: Option<f64>,
) -> Result<SolverOutput, Error> {
    let SolverInput { network, approximation, wants_details, cancellation, .. } = input;
    let (figures, details) = {
        let grid = PaperGrid::new(network, pull, size)?;
        cancellation.check(grid.work as usize)?;
        let chain = GridChain::new(network, &grid, approximation);
        let (law, figures) = stationary_law(network, &chain, cancellation)?;
        check_finite(&figures)?;
        (figures, wants_details.then(|| chain.details(&law)))
    };
    let errors = errors(input, pull, size, &figures)?;
    let [speed, cost, hop_rate] = [0, 1, 2].map(|i| Estimate::solved(figures.values[i], errors[i]));
    let reported = [Some(speed), speed.is_clearly_positive().then_some(cost), Some(hop_rate)];
    let shares = reported.into_iter().flatten().map(|figure| figure.error / figure.value.abs());
    let reached = shares.fold(0.0, f64::max).min(1.0);

    let (mut status, mut warnings) = (Status::Converged, Vec::new());
    let advised = |problem: &str, change: &str| {
        let grid = message![problem, "; use a ", change, " ", option("grid")];
        message![grid, ", or ", option_with("method", "quadrature")]
    };
    if !figures.has_converged {
        status = Status::ReducedAccuracy;
        let problem = "the grid's equations did not settle within the limit on work";
        warnings.push(Warning::new("grid-not-converged", advised(problem, "coarser")));
    } else if let Some(precision) = precision.filter(|&precision| reached > precision) {
        status = Status::ReducedAccuracy;
        let problem =
            format!("this grid has a relative error of {reached:.1e}, not {precision:.1e}");
        warnings.push(Warning::new("grid-misses-precision", advised(&problem, "finer")));
    } else if reached > ROUGH {
        let problem = format!("this grid may be off by {:.0}% or more", 100.0 * reached);
        warnings.push(Warning::new("grid-too-coarse", advised(&problem, "finer")));
    }
    if speed.value > 0.0 && !speed.is_clearly_positive() {
        let message = message![
            "the speed is positive on this ",
            option("grid"),
            ", which cannot vouch for it"
        ];
        warnings.push(Warning::new("grid-speed-within-error", message));
    }
    Ok(SolverOutput {
        speed,
        cost,
        hop_rate,
        breakdown: figures.breakdown,
        status,
        warnings,
        details,
    })
}

fn check_finite(figures: &GridFigures) -> Result<(), Error> {
    let [speed, cost, hop_rate] = figures.values;
    // The bound leaves room for the errors and for the change of units.
    if !(speed.is_finite() && hop_rate < 1e150) {
        return Err(Error::unsupported(
            message![
                "on this ",
                option("grid"),
                " the packet never comes to rest, so it has no speed"
            ],
            message!["lower the density or the pull, or use ", option_with("method", "quadrature")],
        ));
    }
    if speed > 0.0 && !cost.is_finite() {
        return Err(Error::unsupported(
            message!["the cost is not finite at a point of this ", option("grid")],
            "use an even L, which has no point on the axes",
        ));
    }
    Ok(())
}

/// The errors of speed, cost and hop rate: the widest gaps to some cheaper grids.
fn errors(
    input: SolverInput,
    pull: Option<f64>,
    size: GridSize,
    figures: &GridFigures,
) -> Result<[f64; 3], Error> {
    let SolverInput { network, approximation, cancellation, .. } = input;
    let part = |side: usize, share: f64| ((side as f64 * share).round() as usize).max(MIN_SIDE);
    let others: Vec<GridFigures> = (COMPARISONS.iter())
        .map(|&(n, l)| GridSize { headings: part(size.headings, n), cells: part(size.cells, l) })
        .filter_map(|other| PaperGrid::new(network, pull, other).ok())
        .map(|grid| {
            cancellation.check(grid.work as usize)?;
            let chain = GridChain::new(network, &grid, approximation);
            Ok(stationary_law(network, &chain, cancellation)?.1)
        })
        .collect::<Result<_, Error>>()?;
    let can_tell = figures.has_converged && !others.is_empty();
    // The smallest grids have nothing coarser to be compared with, and in a thin region every
    // lattice may have the same single row.
    let least = (2.0 / size.headings.min(size.cells) as f64).powi(2)
        + LEAST_PER_SPACING / (figures.points as f64).sqrt();
    let least = if can_tell { least } else { 1.0 };
    Ok([0, 1, 2].map(|figure| {
        let value = figures.values[figure];
        let gaps = others.iter().map(|other| SAFETY * (other.values[figure] - value).abs());
        gaps.map(|gap| if gap.is_finite() { gap } else { value.abs() })
            .fold(least * value.abs(), f64::max)
    }))
}
