//! What a solver is given, and what it returns.

use super::details::Details;
use crate::analysis::options::Approximation;
use crate::cancellation::Cancellation;
use crate::message::{message, option};
use crate::model::Network;
use crate::{Breakdown, Estimate, Status, Warning};

/// What every solver is given.
#[derive(Clone, Copy)]
pub(in crate::analysis) struct SolverInput<'a> {
    pub network: &'a Network,
    pub approximation: Approximation,
    pub precision: f64,
    pub wants_details: bool,
    pub cancellation: &'a Cancellation<'a>,
}

/// What every solver returns. All but the details are in engine units.
pub(in crate::analysis) struct SolverOutput {
    pub speed: Estimate,
    pub cost: Estimate,
    pub hop_rate: Estimate,
    pub breakdown: Breakdown,
    pub status: Status,
    pub warnings: Vec<Warning>,
    pub details: Option<Details>,
}

/// The figures that a refinement ends with, in engine units.
#[derive(Clone, Copy, Debug)]
pub(in crate::analysis) struct FigureEstimates {
    pub speed: Estimate,
    pub cost: Estimate,
    pub hop_rate: Estimate,
    pub breakdown: Breakdown,
    /// The largest relative error.
    pub precision: f64,
}

impl SolverOutput {
    /// The outcome of a refinement that aimed at `precision`.
    pub fn new(figures: FigureEstimates, precision: f64, details: Option<Details>) -> Self {
        let FigureEstimates { speed, cost, hop_rate, breakdown, precision: reached, .. } = figures;
        let (mut status, mut warnings) = (Status::Converged, Vec::new());
        if reached > precision || reached.is_nan() {
            status = Status::ReducedAccuracy;
            let miss = format!(
                "the finest resolution reached a relative error of {reached:.1e}, \
                 not {precision:.1e}"
            );
            let message = message![miss, "; ask for a larger ", option("precision")];
            warnings.push(Warning::new("precision-not-reached", message));
        }
        Self { speed, cost, hop_rate, breakdown, status, warnings, details }
    }
}
