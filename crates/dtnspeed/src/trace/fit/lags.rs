//! The correlation of velocities some time apart: as the trace has it, and as the model would.

use super::jackknife::{Ratio, mean};
use super::probes::{ENOUGH, Probes};
use super::steps::Step;
use crate::trace::motion::FixKind;

/// How many pairs of steps stand for the timing of a lag.
const TIMINGS: usize = 10_000;
const MOST_LAGS: usize = 40;

/// Lags that grow by about half each time, until the correlation or the tracks run out.
pub(super) fn lags(probes: &Probes, interval: f64) -> Vec<Lag> {
    let unit = if probes.kind == FixKind::Samples { interval } else { interval / 16.0 };
    let multiples = std::iter::successors(Some(1.0_f64), |n| Some((n * 1.3).ceil()));
    let mut lags: Vec<Lag> = Vec::new();
    for multiple in multiples.take(MOST_LAGS) {
        let Some(lag) = Lag::measure(probes, multiple * unit) else { break };
        lags.push(lag);
        if let [_, near, _, .., last] = &lags[..]
            && last.correlation.value() < 0.05 * near.correlation.value().abs()
        {
            break;
        }
    }
    lags
}

/// Velocities a given time apart.
pub(super) struct Lag {
    pub time: f64,
    pub correlation: Ratio,
    timings: Vec<Timing>,
    /// Whether only probes clear of the edge were used.
    pub is_clear: bool,
}

impl Lag {
    fn measure(probes: &Probes, time: f64) -> Option<Self> {
        Self::among(probes, time, true).or_else(|| Self::among(probes, time, false))
    }

    fn among(probes: &Probes, time: f64, is_clear: bool) -> Option<Self> {
        let (mut correlation, mut timings) = (Ratio::default(), Vec::new());
        let (mut variance, mut square) = (0.0, 0.0);
        for probe in &probes.all {
            let steps = [-0.5, 0.5].map(|side| Step::at(probe.track, probe.time + side * time));
            let [Some(first), Some(last)] = steps else { continue };
            let is_fair = match probes.kind {
                FixKind::Samples => probe.is_clear(first, last),
                FixKind::Waypoints => probe.is_clear_for(time / 2.0),
            };
            if is_clear && !is_fair {
                continue;
            }
            let [a, b] = [first, last].map(|step| step.velocity() - probes.drift);
            correlation.add(probe.batch, a.dot(b), (a.dot(a) + b.dot(b)) / 2.0);
            variance += a.dot(a) + b.dot(b);
            square += probes.drift.dot(probes.drift);
            let gap = match probes.kind {
                FixKind::Samples => last.start.time - first.end.time,
                FixKind::Waypoints => time,
            };
            timings.push(Timing { blurs: [first, last].map(|step| probes.blur(step)), gap });
        }
        let is_enough = timings.len() as f64 > ENOUGH * probes.all.len() as f64;
        let timings = timings.iter().copied().step_by(timings.len() / TIMINGS + 1).collect();
        // Where all nodes share one velocity, what is left about the mean is rounding.
        (is_enough && variance > 1e-12 * square).then_some(Self {
            time,
            correlation,
            timings,
            is_clear,
        })
    }

    /// The correlation that the model would show.
    pub fn expected(&self, rate: f64) -> f64 {
        let variances = self.timings.iter().flat_map(|timing| timing.blurs);
        mean(self.timings.iter().map(|timing| timing.covariance(rate)))
            / mean(variances.map(|blur| variance_of_mean(rate * blur)))
    }
}

/// The lengths of two steps, and the time between them, which is negative if they are one step.
#[derive(Clone, Copy)]
struct Timing {
    blurs: [f64; 2],
    gap: f64,
}

impl Timing {
    /// As a share of the variance of the velocity at an instant.
    fn covariance(self, rate: f64) -> f64 {
        let [first, last] = self.blurs.map(|blur| rate * blur);
        if self.gap < 0.0 {
            return variance_of_mean(first);
        }
        let mean_decay = |turns: f64| if turns > 0.0 { -(-turns).exp_m1() / turns } else { 1.0 };
        mean_decay(first) * mean_decay(last) * (-rate * self.gap).exp()
    }
}

/// The share of the velocity's variance that is left in its mean over so many turns.
fn variance_of_mean(turns: f64) -> f64 {
    if turns < 1e-5 { 1.0 - turns / 3.0 } else { 2.0 * (turns + (-turns).exp_m1()) / turns.powi(2) }
}
