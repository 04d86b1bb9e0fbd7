//! The simplest heading law whose first few circular moments match those of the trace.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::FitCurve;
use super::bisect::bisect;
use super::jackknife::{Ratio, jackknife};
use super::probes::{Probe, Probes};
use super::steps::Step;
use super::text::figure;
use crate::model::{Headings, Vector};
use crate::trace::motion::FixKind;
use crate::trace::window::Window;

const MOMENTS: usize = 8;
/// A moment may miss by this much beyond its errors, so that a huge trace can have a simple law.
const TOLERANCE: f64 = 0.02;
/// Arms this narrow are what one stray chord in a thousand makes of headings along the axes.
const NARROWEST: f64 = 0.04;
const BINS: usize = 36;
/// The points that stand for a law in its moments and its curve.
const POINTS: usize = 100 * BINS;
/// Two steps whose velocities differ by less than this share have no turn in them.
const STRAIGHT: f64 = 0.02;
/// The least share of straight steps that can speak for all.
const ENOUGH_STRAIGHT: f64 = 0.2;

pub(super) struct HeadingFit {
    pub law: Headings,
    /// The errors, in words.
    pub remark: String,
    /// The headings that were seen, as unit vectors.
    pub directions: Vec<Vector>,
    pub curve: FitCurve,
}

pub(super) fn fit(probes: &Probes, window: &Window, standstill: f64) -> HeadingFit {
    let mut moments = [[Ratio::default(); 2]; MOMENTS];
    let mut bins = [Ratio::default(); BINS];
    let mut directions = Vec::new();
    for probe in witnesses(probes, standstill) {
        let velocity = window.turned(probe.step.velocity());
        let direction = velocity * (1.0 / velocity.length());
        let mut power = direction;
        for [cosine, sine] in &mut moments {
            cosine.add(probe.batch, power.x, 1.0);
            sine.add(probe.batch, power.y, 1.0);
            power = direction * power.x + direction.perpendicular() * power.y;
        }
        let own = bin(direction.angle());
        for (index, bin) in bins.iter_mut().enumerate() {
            bin.add(probe.batch, f64::from(index == own), 1.0);
        }
        directions.push(direction);
    }
    let (law, remark) = [uniform, cross, von_mises]
        .into_iter()
        .map(|fit| fit(&moments))
        .find(|(law, _)| matches(law, &moments))
        .unwrap_or_else(|| histogram(&bins));

    let mut model = [0.0; BINS];
    points(&law).into_iter().for_each(|(angle, share)| model[bin(angle)] += share);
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

/// The moving probes. A chord across a turn points where the node never headed, so if enough steps
/// are seen to be straight, only they are kept; turns do not depend on the heading.
fn witnesses<'a>(probes: &'a Probes, standstill: f64) -> Vec<&'a Probe<'a>> {
    let mut moving = probes.fair();
    moving.retain(|probe| probe.step.velocity().length() > standstill);
    let is_straight = |probe: &&Probe| {
        let velocity = probe.step.velocity();
        Step::at(probe.track, probe.step.end.time).is_some_and(|next| {
            (next.velocity() - velocity).length() < STRAIGHT * velocity.length()
        })
    };
    let straight: Vec<_> = moving.iter().copied().filter(is_straight).collect();
    let is_enough = straight.len() as f64 >= ENOUGH_STRAIGHT * moving.len() as f64;
    if probes.kind == FixKind::Samples && is_enough { straight } else { moving }
}

/// The means of cos kθ and sin kθ, from k = 1.
type Moments = [[Ratio; 2]; MOMENTS];

fn matches(law: &Headings, moments: &Moments) -> bool {
    let points = points(law);
    moments.iter().zip(1..).all(|(moment, order)| {
        let [cosine, sine] = moment.map(|part| part.estimate());
        let miss = Vector::new(cosine.value, sine.value) - moment_of(&points, order);
        miss.length() <= TOLERANCE + 2.5 * cosine.error.hypot(sine.error)
    })
}

fn uniform(_: &Moments) -> (Headings, String) {
    (Headings::Uniform, "No direction is favoured beyond the errors.".to_owned())
}

fn cross(moments: &Moments) -> (Headings, String) {
    let width = jackknife(|batch| {
        let fourth = moments[3][0].without(batch);
        bisect([1e-3, FRAC_PI_2], |width| (2.0 * width).sin() / (2.0 * width) < fourth)
    });
    let remark = format!("Along the axes; the width has an error of {}.", figure(width.error));
    (Headings::Cross { width: if width.value < NARROWEST { 0.0 } else { width.value } }, remark)
}

fn von_mises(moments: &Moments) -> (Headings, String) {
    let first = |batch| Vector::new(moments[0][0].without(batch), moments[0][1].without(batch));
    let concentration = jackknife(|batch| {
        let seen = first(batch).length();
        bisect([1e-3, 1e4], |concentration| {
            moment_of(&points(&Headings::VonMises { mean: 0.0, concentration }), 1).x > seen
        })
    });
    let whole = first(None);
    let swing = jackknife(|batch| whole.cross(first(batch)).atan2(whole.dot(first(batch))));
    let remark = format!(
        "The mean has an error of {}, and the concentration of {}.",
        figure(swing.error),
        figure(concentration.error)
    );
    (Headings::VonMises { mean: whole.angle(), concentration: concentration.value }, remark)
}

fn histogram(bins: &[Ratio; BINS]) -> (Headings, String) {
    let error = bins.iter().map(|bin| bin.estimate().error).fold(0.0, f64::max);
    let remark = format!("No simpler law fits. The weights have errors up to {}.", figure(error));
    (Headings::Histogram { weights: bins.iter().map(Ratio::value).collect() }, remark)
}

fn bin(angle: f64) -> usize {
    // The nudge keeps a heading on a bin's edge, as those along the axes are, in one bin.
    ((angle + PI + 1e-9).rem_euclid(TAU) / TAU * BINS as f64) as usize % BINS
}

/// A law as headings with their shares.
fn points(law: &Headings) -> Vec<(f64, f64)> {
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
    let points: Vec<_> = (0..POINTS).map(point).collect();
    let total: f64 = points.iter().map(|point| point.1).sum();
    points.into_iter().map(|(angle, weight)| (angle, weight / total)).collect()
}

fn moment_of(points: &[(f64, f64)], order: u32) -> Vector {
    let terms = points.iter().map(|&(angle, share)| Vector::polar(share, f64::from(order) * angle));
    terms.fold(Vector::ZERO, |sum, term| sum + term)
}
