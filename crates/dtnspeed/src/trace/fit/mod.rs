//! The model's parameters, estimated from recorded motion.

mod bisect;
mod chords;
mod headings;
mod jackknife;
mod lags;
mod neighbours;
mod presence;
mod probes;
mod speeds;
mod spells;
mod steps;
mod text;
mod turning;

use std::f64::consts::PI;

use serde::Serialize;

use self::presence::Presence;
use self::probes::Probes;
use self::text::{figure, percent};
use super::window::Window;
use super::{Trace, View};
use crate::model::{Headings, Speeds};
use crate::wording::to_digits;
use crate::{Error, Estimate, Scenario};

/// How many nodes the suggested disk should hold.
const NEIGHBOURS: f64 = 3.0;
/// How many radii of the suggested disk should fit across the area.
const RADII_ACROSS: f64 = 6.0;

/// The model that is closest to a trace, and how far to trust it. Units are metres and seconds.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Fit {
    /// The distinct nodes in the file.
    pub nodes: usize,
    /// The rows, waypoints or commands in the file.
    pub records: usize,
    /// The time from the first fix to the last.
    pub duration: f64,
    /// λ, nodes per unit area.
    pub density: Estimate,
    /// The mean speed along the nodes' paths, parked nodes included.
    pub mean_speed: Estimate,
    /// r0, the rate at which a node's velocity forgets its past.
    pub turn_rate: Estimate,
    /// The area that the density refers to.
    pub area: f64,
    /// The duration, less the long stretches in which nothing moves in the area.
    pub time_used: f64,
    /// The share of their time that nodes spend standing.
    pub parked_share: f64,
    /// The fitted nodes and headings, with a disk that suits them and the default rule.
    pub scenario: Scenario,
    /// What was used, dropped and assumed.
    pub notes: Vec<String>,
    /// Where the trace breaks the model, or says too little.
    pub warnings: Vec<String>,
    /// The data against the model: speeds, headings, velocity correlation and nodes present.
    #[serde(skip)]
    pub curves: Vec<FitCurve>,
    /// The radius of the scenario's disk.
    #[serde(skip)]
    pub(crate) radius: f64,
    /// The errors of the heading law's parameters, in words.
    #[serde(skip)]
    heading_remark: String,
}

/// One view of a trace beside the fitted model. It has no points if the trace says nothing of it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FitCurve {
    /// What x is, with its unit.
    pub x_label: &'static str,
    /// What y is.
    pub y_label: &'static str,
    /// What the trace shows.
    pub data: Vec<[f64; 2]>,
    /// What the model would show, if it were sampled as the trace was.
    pub model: Vec<[f64; 2]>,
}

/// What the user is told beside the numbers.
struct Remarks {
    notes: Vec<String>,
    warnings: Vec<String>,
}

/// Fits the model's density, speeds, turn rate and headings to a trace.
///
/// A trace that cannot settle a parameter still gives a scenario, with a warning.
pub fn fit(trace: &Trace, view: View) -> Result<Fit, Error> {
    let window = Window::new(trace, view)?;
    let mut remarks = Remarks { notes: trace.notes.clone(), warnings: Vec::new() };
    let presence = Presence::measure(trace, &window, &mut remarks)?;
    let probes = Probes::spread(trace, &window, &presence);
    let turning = turning::fit(&probes, &presence, &mut remarks);
    let headings = headings::fit(&probes, &window, presence.standstill);
    let speeds = speeds::fit(&probes, &presence, turning.rate, &headings.directions, &mut remarks);

    let density = presence.density;
    let radius = suitable_radius(density.value, presence.breadth);
    neighbours::check(trace, &window, &presence, probes.drift, radius, &mut remarks);

    // The engines refuse nodes that all but never turn, or never get anywhere.
    let crossing_rate = speeds.law.top() / radius;
    let turn_rate = turning.rate.value.clamp(1e-4 * crossing_rate, 1e4 * crossing_rate);
    if turn_rate != turning.rate.value {
        remarks.notes.push(format!(
            "the scenario has a turn rate of {}, the nearest that suits the engines",
            figure(turn_rate)
        ));
    }
    if speeds.parked_share > 0.0 {
        remarks.notes.push(format!(
            "nodes are parked for {} of their time, and count in the density and the mean speed",
            percent(speeds.parked_share)
        ));
    }
    Ok(Fit {
        nodes: trace.nodes(),
        records: trace.records(),
        duration: trace.duration(),
        density,
        mean_speed: speeds.mean,
        turn_rate: turning.rate,
        area: presence.area,
        time_used: presence.time_used,
        parked_share: speeds.parked_share,
        scenario: text::scenario(density.value, &speeds.law, turn_rate, &headings.law, radius)?,
        notes: remarks.notes,
        warnings: remarks.warnings,
        curves: vec![speeds.curve, headings.curve, turning.curve, presence.curve],
        radius,
        heading_remark: headings.remark,
    })
}

/// A scenario with the fit's density and disk, and that disk's radius, for a fraction of the work.
/// Its nodes' motion is a token.
pub(crate) fn sketch(trace: &Trace, view: View) -> Result<(Scenario, f64), Error> {
    let mut unheard = Remarks { notes: Vec::new(), warnings: Vec::new() };
    let presence = Presence::measure(trace, &Window::new(trace, view)?, &mut unheard)?;
    let density = presence.density.value;
    let radius = suitable_radius(density, presence.breadth);
    let speeds = Speeds::Fixed(1.0);
    Ok((text::scenario(density, &speeds, 1.0 / radius, &Headings::Uniform, radius)?, radius))
}

/// A round radius whose disk holds a few nodes, unless the area is too small for that.
fn suitable_radius(density: f64, breadth: f64) -> f64 {
    let ideal = (NEIGHBOURS / (PI * density)).sqrt().min(breadth / RADII_ACROSS);
    let decade = 10f64.powf(ideal.log10().floor());
    let round = [1.0, 1.2, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0, 10.0].map(|step| step * decade);
    let miss = |radius: &f64| (radius / ideal).ln().abs();
    to_digits(round.into_iter().min_by(|a, b| miss(a).total_cmp(&miss(b))).unwrap_or(ideal), 2)
}
