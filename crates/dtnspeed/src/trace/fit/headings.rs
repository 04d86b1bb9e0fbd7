//! The simplest heading law whose first few circular moments match those of the trace.
//!
//! The k-th moment is the mean of exp(ikθ). The uniform law has none. A cross whose arms are w wide
//! has a fourth of sin(2w)/(2w), which gives w. The first moment gives a von Mises law its mean and
//! its concentration. These are tried in turn, and a histogram is the last resort.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::blocks::{BLOCKS, RatioSums, jackknife};
use super::curve::FitCurve;
use super::diagnostics::four_digits;
use super::log_bisection::log_bisect;
use super::observations::{VelocityObservation, VelocityObservations};
use crate::model::{Headings, Vector};
use crate::trace::motion::FixKind;
use crate::trace::segment::TrackSegment;
use crate::trace::study_area::StudyArea;

const MOMENTS: usize = 8;
/// A moment may miss by this much beyond its errors, so that a huge trace can have a simple law.
const TOLERANCE: f64 = 0.02;
/// Narrower arms are set to zero: one diagonal chord in a thousand gives this width to headings
/// that lie exactly along the axes.
const NARROWEST_ARM: f64 = 0.04;
const BINS: usize = 36;
/// The points of the midpoint rule that gives a law's moments and its curve.
const POINTS: usize = 100 * BINS;
/// Two successive segments whose velocities differ by less than this share have no turn in them.
const STRAIGHT_TOLERANCE: f64 = 0.02;
/// The least share of straight segments at which only they are used.
const ENOUGH_STRAIGHT: f64 = 0.2;

pub(super) struct HeadingFit {
    pub law: Headings,
    /// The errors, in words.
    pub remark: String,
    /// The headings that were seen, as unit vectors.
    pub directions: Vec<Vector>,
    pub curve: FitCurve,
}

pub(super) fn fit(
    observations: &VelocityObservations,
    study_area: &StudyArea,
    parked_speed: f64,
) -> HeadingFit {
    let mut moments = [[RatioSums::default(); 2]; MOMENTS];
    let mut counts = [[0.0; BINS]; BLOCKS];
    let mut directions = Vec::new();
    for observation in reliable_observations(observations, parked_speed) {
        let velocity = study_area.to_destination_axes(observation.segment.velocity());
        let direction = velocity * (1.0 / velocity.length());
        let mut power = direction;
        for [cosine, sine] in &mut moments {
            cosine.add(observation.block, power.x, 1.0);
            sine.add(observation.block, power.y, 1.0);
            // A complex product: exp(ikθ) times exp(iθ).
            power = direction * power.x + direction.perpendicular() * power.y;
        }
        counts[observation.block][bin(direction.angle())] += 1.0;
        directions.push(direction);
    }
    let mut bins = [RatioSums::default(); BINS];
    for (block, counts) in counts.iter().enumerate() {
        let total = counts.iter().sum();
        bins.iter_mut().zip(counts).for_each(|(bin, &count)| bin.add(block, count, total));
    }
    let (law, remark) = [uniform, cross, von_mises]
        .into_iter()
        .map(|fit| fit(&moments))
        .find(|(law, _)| matches(law, &moments))
        .unwrap_or_else(|| histogram(&bins));

    let mut model = [0.0; BINS];
    discretised(&law).into_iter().for_each(|(angle, share)| model[bin(angle)] += share);
    let line = |shares: [f64; BINS]| {
        let degrees = |index: usize| (index as f64 + 0.5) * 360.0 / BINS as f64 - 180.0;
        let count = if directions.is_empty() { 0 } else { BINS };
        (0..count).map(|index| [degrees(index), shares[index]]).collect()
    };
    let curve = FitCurve {
        x_label: "heading from the destination (degrees)",
        y_label: "share of moving time",
        data: line(bins.map(|bin| bin.value())),
        model: line(model),
    };
    HeadingFit { law, remark, directions, curve }
}

/// The observations whose heading can be trusted. A chord across a turn points where the node never
/// headed, so if enough segments are straight, only they are kept. That adds no bias, since in the
/// model turns do not depend on the heading.
fn reliable_observations<'a>(
    observations: &'a VelocityObservations,
    parked_speed: f64,
) -> Vec<&'a VelocityObservation<'a>> {
    let mut moving = observations.border_corrected();
    moving.retain(|observation| observation.segment.velocity().length() > parked_speed);
    let is_straight = |observation: &&VelocityObservation| {
        let velocity = observation.segment.velocity();
        TrackSegment::at(observation.track, observation.segment.end.time).is_some_and(|next| {
            (next.velocity() - velocity).length() < STRAIGHT_TOLERANCE * velocity.length()
        })
    };
    let straight: Vec<_> = moving.iter().copied().filter(is_straight).collect();
    let is_enough = straight.len() as f64 >= ENOUGH_STRAIGHT * moving.len() as f64;
    if observations.kind == FixKind::Samples && is_enough { straight } else { moving }
}

/// The means of cos kθ and sin kθ, from k = 1.
type CircularMoments = [[RatioSums; 2]; MOMENTS];

fn matches(law: &Headings, moments: &CircularMoments) -> bool {
    let discretised = discretised(law);
    moments.iter().zip(1..).all(|(moment, order)| {
        let [cosine, sine] = moment.map(|part| part.estimate());
        let miss = Vector::new(cosine.value, sine.value) - moment_of(&discretised, order);
        miss.length() <= TOLERANCE + 2.5 * cosine.error.hypot(sine.error)
    })
}

fn uniform(_: &CircularMoments) -> (Headings, String) {
    (Headings::Uniform, "No direction is favoured beyond the errors.".to_owned())
}

fn cross(moments: &CircularMoments) -> (Headings, String) {
    let width = jackknife(|block| {
        let fourth = moments[3][0].without(block);
        log_bisect([1e-3, FRAC_PI_2], |width| (2.0 * width).sin() / (2.0 * width) < fourth)
    });
    let remark = format!("Along the axes; the width has an error of {}.", four_digits(width.error));
    (Headings::Cross { width: if width.value < NARROWEST_ARM { 0.0 } else { width.value } }, remark)
}

fn von_mises(moments: &CircularMoments) -> (Headings, String) {
    let first = |block| Vector::new(moments[0][0].without(block), moments[0][1].without(block));
    let concentration = jackknife(|block| {
        let seen = first(block).length();
        log_bisect([1e-3, 1e4], |concentration| {
            moment_of(&discretised(&Headings::VonMises { mean: 0.0, concentration }), 1).x > seen
        })
    });
    let whole = first(None);
    let mean_direction_shift =
        jackknife(|block| whole.cross(first(block)).atan2(whole.dot(first(block))));
    let remark = format!(
        "The mean has an error of {}, and the concentration of {}.",
        four_digits(mean_direction_shift.error),
        four_digits(concentration.error)
    );
    (Headings::VonMises { mean: whole.angle(), concentration: concentration.value }, remark)
}

fn histogram(bins: &[RatioSums; BINS]) -> (Headings, String) {
    let error = bins.iter().map(|bin| bin.estimate().error).fold(0.0, f64::max);
    let remark =
        format!("No simpler law fits. The weights have errors up to {}.", four_digits(error));
    (Headings::Histogram { weights: bins.iter().map(RatioSums::value).collect() }, remark)
}

fn bin(angle: f64) -> usize {
    // The small offset stops rounding from splitting a heading on an edge between two bins.
    ((angle + PI + 1e-9).rem_euclid(TAU) / TAU * BINS as f64) as usize % BINS
}

/// A law discretised, as headings with their probabilities.
fn discretised(law: &Headings) -> Vec<(f64, f64)> {
    let point = |index: usize| {
        let along = (index as f64 + 0.5) / POINTS as f64;
        let angle = TAU * along - PI;
        match law {
            Headings::Uniform => (angle, 1.0),
            Headings::Cross { width } => {
                (FRAC_PI_2 * (4.0 * along).floor() + width * ((4.0 * along).fract() - 0.5), 1.0)
            }
            Headings::VonMises { mean, concentration } => {
                (angle, (concentration * ((angle - mean).cos() - 1.0)).exp())
            }
            Headings::Histogram { weights } => (angle, weights[bin(angle)]),
        }
    };
    let discretised: Vec<_> = (0..POINTS).map(point).collect();
    let total: f64 = discretised.iter().map(|point| point.1).sum();
    discretised.into_iter().map(|(angle, weight)| (angle, weight / total)).collect()
}

fn moment_of(discretised: &[(f64, f64)], order: u32) -> Vector {
    let terms =
        discretised.iter().map(|&(angle, share)| Vector::polar(share, f64::from(order) * angle));
    terms.fold(Vector::ZERO, |sum, term| sum + term)
}
