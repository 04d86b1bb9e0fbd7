//! The model's parameters, estimated from recorded motion.
//!
//! The stages run in this order, each on the results of those before:
//!
//! 1. `occupancy` finds the area, the active time and the density λ.
//! 2. `observations` samples velocities evenly over the nodes' time in the area.
//! 3. `turn_rate` matches the velocity's `autocorrelation` with exp(−r0 τ).
//! 4. `headings` and `speeds` each choose the simplest law that agrees with the observations.
//! 5. `neighbours` tests the model's assumption that nodes are independent.

mod active_periods;
mod annotated_toml;
mod autocorrelation;
mod blocks;
mod chords;
mod curve;
mod decay;
mod diagnostics;
mod headings;
mod log_bisection;
mod neighbours;
mod observations;
mod occupancy;
mod radius;
mod result;
mod scenario;
mod speeds;
mod turn_rate;

pub use self::curve::FitCurve;
use self::diagnostics::{FitDiagnostics, four_digits, percent};
use self::observations::VelocityObservations;
use self::occupancy::Occupancy;
use self::radius::suitable_radius;
pub use self::result::Fit;
use super::motion::Trace;
use super::study_area::{StudyArea, View};
use crate::message::Plain;
use crate::{Error, Worded};

/// Fits the model's density, speeds, turn rate and headings to a trace.
///
/// A trace that cannot settle a parameter still gives a scenario, with a warning.
pub fn fit(trace: &Trace, view: View) -> Result<Fit, Error> {
    let study_area = StudyArea::new(trace, view)?;
    let mut diagnostics =
        FitDiagnostics { notes: trace.note_values().to_vec(), warnings: Vec::new() };
    let occupancy = Occupancy::measure(trace, &study_area, &mut diagnostics)?;
    let observations = VelocityObservations::sample(trace, &study_area, &occupancy);
    let turn_rate_fit = turn_rate::fit(&observations, &occupancy, &mut diagnostics);
    let headings = headings::fit(&observations, &study_area, occupancy.parked_speed);
    let speeds = speeds::fit(
        &observations,
        &occupancy,
        turn_rate_fit.rate,
        &headings.directions,
        &mut diagnostics,
    );

    let density = occupancy.density;
    let radius = suitable_radius(density.value, occupancy.breadth);
    neighbours::check(trace, &study_area, &occupancy, observations.drift, radius, &mut diagnostics);

    // The engines need the number of turns per crossing of the region to be within these limits.
    let crossing_rate = speeds.law.top() / radius;
    let turn_rate = turn_rate_fit.rate.value.clamp(1e-4 * crossing_rate, 1e4 * crossing_rate);
    if turn_rate != turn_rate_fit.rate.value {
        diagnostics.note(format!(
            "the scenario has a turn rate of {}, the nearest that suits the engines",
            four_digits(turn_rate)
        ));
    }
    if speeds.parked_share > 0.0 {
        diagnostics.note(format!(
            "nodes are parked for {} of their time, and count in the density and the mean speed",
            percent(speeds.parked_share)
        ));
    }
    let fit = Fit {
        nodes: trace.nodes(),
        records: trace.records(),
        duration: trace.duration(),
        density,
        mean_speed: speeds.mean,
        turn_rate: turn_rate_fit.rate,
        area: occupancy.area,
        time_used: occupancy.time_used,
        parked_share: speeds.parked_share,
        scenario: scenario::fitted(
            density.value,
            &speeds.law,
            turn_rate,
            &headings.law,
            view.bearing,
            radius,
        )?,
        notes: Vec::new(),
        warnings: Vec::new(),
        note_values: diagnostics.notes,
        warning_values: diagnostics.warnings,
        curves: vec![speeds.curve, headings.curve, turn_rate_fit.curve, occupancy.curve],
        radius,
        heading_remark: headings.remark,
    };
    Ok(fit.worded(&Plain))
}

/// The radius of the disk that [`fit`] would choose, for a fraction of its work.
pub(crate) fn suggested_radius(trace: &Trace, view: View) -> Result<f64, Error> {
    let occupancy =
        Occupancy::measure(trace, &StudyArea::new(trace, view)?, &mut FitDiagnostics::default())?;
    Ok(suitable_radius(occupancy.density.value, occupancy.breadth))
}
