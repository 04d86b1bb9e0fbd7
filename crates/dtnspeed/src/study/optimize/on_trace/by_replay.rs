//! Candidates judged by their speed towards a distant destination.

use std::ops::ControlFlow;

use rayon::prelude::*;

use super::clock::SearchClock;
use super::engine::{MotionScales, TraceEngine, Trial};
use super::parts::{self, Part};
use super::result::{ReplayMetrics, TraceMetrics, TraceOptimization};
use crate::trace::fit::suggested_radius;
use crate::{Error, Estimate, Mobility, Replay, ReplayOptions, Settings, Trace, View, fit, replay};

/// Times are measured in *passages*: the time in which a typical node covers the range. A part needs
/// this many for a packet to change carriers a few times.
const FEWEST_PASSAGES: f64 = 10.0;
/// The parts change hands once in this many, since every stretch must warm its packets up anew.
const PASSAGES_PER_CHANGE: f64 = 200.0;
const MOST_CHANGES: usize = 4;

pub(super) struct ReplayEngine<'a> {
    trace: &'a Trace,
    /// The stretches of each part, or none if the trace is too short to split.
    parts: Option<[Vec<Trace>; 2]>,
    /// The fitted nodes, which complete a scenario but play no part in a replay.
    mobility: Option<Mobility>,
    scales: MotionScales,
    options: ReplayOptions,
}

impl<'a> ReplayEngine<'a> {
    pub fn new(trace: &'a Trace, widest: &Settings, seed: u64) -> Result<Self, Error> {
        let options = ReplayOptions { view: View { bearing: widest.bearing()? }, seed };
        let range = match widest.range()? {
            Some(range) => range,
            None if widest.has_region() => widest.or_disk(None).region()?.reach(),
            None => suggested_radius(trace, options.view)?,
        };
        let scales = MotionScales::of(trace, range);
        let passages = trace.duration() * scales.speed / range;
        let changes = ((passages / PASSAGES_PER_CHANGE) as usize).clamp(1, MOST_CHANGES);
        let cut = |stretches: Vec<[f64; 2]>| -> Vec<Trace> {
            stretches.into_iter().filter_map(|stretch| trace.during(stretch)).collect()
        };
        let parts = (passages >= 2.0 * FEWEST_PASSAGES)
            .then(|| parts::stretches(trace.span(), changes, 0.0).map(cut))
            .filter(|parts| parts.iter().all(|part| !part.is_empty()));
        let mobility = fit(trace, options.view).ok().map(|fit| fit.scenario.mobility().clone());
        Ok(Self { trace, parts, mobility, scales, options })
    }

    fn try_rule(&self, stretches: &[Trace], candidate: &Settings) -> Result<Trial, Error> {
        let settings = candidate.or_disk(Some(self.scales.range));
        let scenario = match &self.mobility {
            Some(mobility) => settings.scenario_of(mobility.clone(), settings.rule()?)?,
            None => settings.scenario()?,
        };
        let run =
            |stretch| replay(stretch, &scenario, &self.options, |_| ControlFlow::Continue(()));
        let (runs, failures): (Vec<_>, Vec<_>) = stretches.iter().map(run).partition(Result::is_ok);
        // A stretch may be too empty to replay, as at night.
        let runs: Vec<Replay> =
            if runs.is_empty() { failures } else { runs }.into_iter().collect::<Result<_, _>>()?;
        Ok(Trial { metrics: TraceMetrics::Replay(pooled(&runs)), settings: (&scenario).into() })
    }
}

/// The ratios of the totals over all the stretches.
fn pooled(runs: &[Replay]) -> ReplayMetrics {
    let over_time = |of: fn(&Replay) -> Estimate| {
        weighted_mean(runs.iter().map(|run| (of(run), run.packet_time)).collect())
    };
    let with_progress =
        |run: &Replay| Some((run.metrics.cost?, run.metrics.speed.value * run.packet_time));
    ReplayMetrics {
        speed: over_time(|run| run.metrics.speed),
        cost: runs.iter().map(with_progress).collect::<Option<_>>().map(weighted_mean),
        hop_rate: over_time(|run| run.metrics.hop_rate),
    }
}

/// Of independent estimates.
fn weighted_mean(terms: Vec<(Estimate, f64)>) -> Estimate {
    let total: f64 = terms.iter().map(|term| term.1).sum();
    let scaled = || terms.iter().map(|(estimate, weight)| estimate.scaled(weight / total));
    let combined = |of: fn(Estimate) -> f64| scaled().map(of).fold(0.0, f64::hypot);
    let value = scaled().map(|it| it.value).sum();
    Estimate::sampled(value, combined(|it| it.error), combined(|it| it.margin()))
}

impl TraceEngine for ReplayEngine<'_> {
    fn scales(&self) -> MotionScales {
        self.scales
    }

    /// Each candidate is a whole run, so there are fewer than for delivery.
    fn generation_size(&self) -> usize {
        8
    }

    fn try_rules(&self, part: Part, candidates: &[Settings]) -> Vec<Result<Trial, Error>> {
        let whole = std::slice::from_ref(self.trace);
        let stretches = self.parts.as_ref().map_or(whole, |parts| &parts[part as usize]);
        candidates.par_iter().with_max_len(1).map(|it| self.try_rule(stretches, it)).collect()
    }

    fn complete(&self, result: &mut TraceOptimization, _: &mut SearchClock) -> Result<(), Error> {
        result.is_held_out = self.parts.is_some();
        match &self.parts {
            Some([search, held_out]) => {
                result.note_values.push(parts::note(search.len() + held_out.len() - 1).into());
            }
            None => {
                let needed = 2.0 * FEWEST_PASSAGES * self.scales.range / self.scales.speed;
                result.warn([parts::too_short(needed, None)]);
            }
        }
        result.note_values.extend_from_slice(self.trace.note_values());
        Ok(())
    }
}
