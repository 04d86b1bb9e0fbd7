//! The discretisation of the paper's appendix: N headings, and an L × L lattice over the region.

mod chain;
mod gates;
mod kinds;
mod ladder;
mod lattice;
mod layout;
mod relays;
mod stationary;
mod turns;

use chain::Chain;
pub(super) use layout::Size;
use layout::{Layout, MIN_SIDE};
use stationary::{Figures, settle};

use super::{Answer, Request};
use crate::{Error, Estimate, Status};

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
pub(super) fn solve(request: Request, size: Size, precision: Option<f64>) -> Result<Answer, Error> {
    let Request { network, approximation, wants_details, .. } = request;
    let (figures, details) = {
        let layout = Layout::new(network, size)?;
        let chain = Chain::new(network, &layout, approximation);
        let (law, figures) = settle(network, &chain);
        check_finite(&figures)?;
        (figures, wants_details.then(|| chain.details(&law)))
    };
    let errors = errors(request, size, &figures);
    let [speed, cost, hop_rate] = [0, 1, 2].map(|i| Estimate::solved(figures.values[i], errors[i]));
    let reported = [Some(speed), speed.is_clearly_positive().then_some(cost), Some(hop_rate)];
    let shares = reported.into_iter().flatten().map(|figure| figure.error / figure.value.abs());
    let reached = shares.fold(0.0, f64::max).min(1.0);

    let (mut status, mut warnings) = (Status::Converged, Vec::new());
    if !figures.has_settled {
        status = Status::ReducedAccuracy;
        warnings.push(
            "the grid's equations did not settle within the limit on work; use a coarser --grid, \
             or --method quadrature"
                .to_owned(),
        );
    } else if let Some(precision) = precision.filter(|&precision| reached > precision) {
        status = Status::ReducedAccuracy;
        warnings.push(format!(
            "this grid has a relative error of {reached:.1e}, not {precision:.1e}; use a finer \
             --grid, or --method quadrature"
        ));
    } else if reached > ROUGH {
        warnings.push(format!(
            "this grid may be off by {:.0}% or more; use a finer --grid, or --method quadrature",
            100.0 * reached
        ));
    }
    if speed.value > 0.0 && !speed.is_clearly_positive() {
        warnings.push("the speed is positive on this --grid, which cannot vouch for it".to_owned());
    }
    Ok(Answer { speed, cost, hop_rate, breakdown: figures.breakdown, status, warnings, details })
}

fn check_finite(figures: &Figures) -> Result<(), Error> {
    let [speed, cost, hop_rate] = figures.values;
    // The bound leaves room for the errors and for the change of units.
    if !(speed.is_finite() && hop_rate < 1e150) {
        return Err(Error::unsupported(
            "on this --grid the packet never comes to rest, so it has no speed",
            "lower the density or the pull, or use --method quadrature",
        ));
    }
    if speed > 0.0 && !cost.is_finite() {
        return Err(Error::unsupported(
            "the cost is not finite at a point of this --grid",
            "use an even L, which has no point on the axes",
        ));
    }
    Ok(())
}

/// The errors of speed, cost and hop rate: the widest gaps to some cheaper grids.
fn errors(request: Request, size: Size, figures: &Figures) -> [f64; 3] {
    let Request { network, approximation, .. } = request;
    let part = |side: usize, share: f64| ((side as f64 * share).round() as usize).max(MIN_SIDE);
    let others: Vec<Figures> = (COMPARISONS.iter())
        .map(|&(n, l)| Size { headings: part(size.headings, n), cells: part(size.cells, l) })
        .filter_map(|other| Layout::new(network, other).ok())
        .map(|layout| settle(network, &Chain::new(network, &layout, approximation)).1)
        .collect();
    let can_tell = figures.has_settled && !others.is_empty();
    // The smallest grids have nothing coarser to be compared with, and in a thin region every
    // lattice may have the same single row.
    let least = (2.0 / size.headings.min(size.cells) as f64).powi(2)
        + LEAST_PER_SPACING / (figures.points as f64).sqrt();
    let least = if can_tell { least } else { 1.0 };
    [0, 1, 2].map(|figure| {
        let value = figures.values[figure];
        let gaps = others.iter().map(|other| SAFETY * (other.values[figure] - value).abs());
        gaps.map(|gap| if gap.is_finite() { gap } else { value.abs() })
            .fold(least * value.abs(), f64::max)
    })
}
