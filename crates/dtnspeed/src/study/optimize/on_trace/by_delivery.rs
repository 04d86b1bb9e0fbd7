//! Candidates judged by what they deliver, beside the usual protocols and the oracle.

use super::clock::SearchClock;
use super::engine::{MotionScales, TraceEngine, Trial};
use super::parts::{self, MOST_CHANGES, Part};
use super::result::{TraceMetrics, TraceOptimization};
use crate::delivery::Experiment;
use crate::{DeliverOptions, Error, Settings, Status, Trace, Warning};

/// A stretch lasts this many deadlines at least, so that most of its packets end within it.
const DEADLINES_PER_STRETCH: f64 = 2.0;
/// A trace must hold this many deadlines: three of starts, and one for the last packets.
const FEWEST_DEADLINES: f64 = 4.0;
/// The oracle's weights, in deadlines for each typical cost of the rules that were found.
const ORACLE_WEIGHTS: [f64; 6] = [8.0, 3.0, 1.0, 0.3, 0.1, 0.02];

pub(super) struct DeliveryEngine<'a> {
    search: Experiment<'a>,
    /// With the number of times that the parts change hands.
    held_out: Option<(Experiment<'a>, usize)>,
    scales: MotionScales,
    /// The protocols that run beside the best rule, which is the first.
    protocols: Vec<String>,
}

impl<'a> DeliveryEngine<'a> {
    /// The links are found for the `widest` candidate.
    pub fn new(
        trace: &'a Trace,
        widest: &Settings,
        options: &DeliverOptions,
        clock: &mut SearchClock,
    ) -> Result<Self, Error> {
        let whole = Experiment::new(trace, widest, options)?;
        let scales = MotionScales::of(trace, whole.range());
        let (mut search, held_out) = match split(&whole) {
            Some((search, held_out, changes)) => (search, Some((held_out, changes))),
            None => (whole, None),
        };
        search.keep_links(&mut |_| clock.report(0.0))?;
        let protocols = options.protocol_names();
        // No protocol delivers more than epidemic, which tells whether a target can be met at all.
        let protocols = ["rule"].into_iter().chain(protocols).chain(["epidemic"]);
        Ok(Self { search, held_out, scales, protocols: protocols.map(str::to_owned).collect() })
    }

    fn part(&self, part: Part) -> &Experiment<'a> {
        match (part, &self.held_out) {
            (Part::HeldOut, Some((held_out, _))) => held_out,
            _ => &self.search,
        }
    }

    /// What the oracle achieves as it trades delay for cost, from cheap to quick.
    fn add_oracle(
        &self,
        result: &mut TraceOptimization,
        settings: &Settings,
        clock: &mut SearchClock,
    ) -> Result<(), Error> {
        let (part, costs) = (self.part(Part::HeldOut), result.front.iter());
        let mut costs: Vec<f64> = costs.filter_map(|it| Some(it.held_out.cost()?.value)).collect();
        costs.retain(|&cost| cost > 0.0);
        costs.sort_by(f64::total_cmp);
        let Some(typical) = costs.get(costs.len() / 2) else { return Ok(()) };
        for weight in ORACLE_WEIGHTS.map(|share| (share * part.deadline() / typical).min(1e100)) {
            let run =
                part.deliver(settings, &["oracle"], Some(weight), &mut |_| clock.report(1.0))?;
            if run.status == Status::Cancelled {
                break;
            }
            result.oracle.push(run.protocols[0].metrics);
        }
        Ok(())
    }
}

/// Time that the stretches can spare goes into gaps between them, up to a deadline. No packet of one
/// part is then live at the same time as a packet of the other.
fn split<'a>(whole: &Experiment<'a>) -> Option<(Experiment<'a>, Experiment<'a>, usize)> {
    let (span, deadline) = (whole.span_of_starts(), whole.deadline());
    let deadlines = (span[1] - span[0]) / deadline * (1.0 + 1e-9);
    if deadlines < FEWEST_DEADLINES - 1.0 {
        return None;
    }
    let most = ((deadlines / DEADLINES_PER_STRETCH) as usize).clamp(1, MOST_CHANGES);
    // Starts that are few, or that come in bursts, may all fall to one part.
    (1..=most).rev().find_map(|changes| {
        let spare = (deadlines / changes as f64 - DEADLINES_PER_STRETCH).clamp(0.0, 1.0);
        let [search, held_out] = parts::stretches(span, changes, spare * deadline);
        Some((whole.during(search)?, whole.during(held_out)?, changes))
    })
}

impl TraceEngine for DeliveryEngine<'_> {
    fn scales(&self) -> MotionScales {
        self.scales
    }

    fn generation_size(&self) -> usize {
        16
    }

    fn try_rules(&self, part: Part, candidates: &[Settings]) -> Vec<Result<Trial, Error>> {
        let trials = self.part(part).try_rules(candidates).into_iter();
        trials
            .map(|trial| {
                let (rule, radio, metrics) = trial?;
                let settings = Settings::from(&rule).with_radio(&radio);
                Ok(Trial { metrics: TraceMetrics::Delivery(metrics), settings })
            })
            .collect()
    }

    fn complete(
        &self,
        result: &mut TraceOptimization,
        clock: &mut SearchClock,
    ) -> Result<(), Error> {
        let part = self.part(Part::HeldOut);
        (result.deadline, result.packets) = (Some(part.deadline()), Some(part.packets()));
        result.is_held_out = self.held_out.is_some();
        let (notes, warnings) = self.search.remarks();
        result.note_values.extend(self.held_out.iter().map(|it| parts::note(it.1).into()));
        result.note_values.extend_from_slice(notes);
        result.warn(warnings.iter().cloned());
        if !result.is_held_out {
            result.warn([parts::too_short(FEWEST_DEADLINES * part.deadline(), Some("deadline"))]);
        }
        if clock.stop == Some(Status::Cancelled) {
            return Ok(());
        }
        // The baselines get the radio of the best rule, or of the one that delivers most.
        let benefit = |index: &usize| result.front[*index].held_out.benefit().value;
        let most = (0..result.front.len()).max_by(|a, b| benefit(a).total_cmp(&benefit(b)));
        let reference = most.filter(|_| result.constraint.is_none()).unwrap_or(0);
        let settings = result.front[reference].settings.clone();
        let names: Vec<&str> = self.protocols.iter().map(String::as_str).collect();
        let mut run = part.deliver(&settings, &names, None, &mut |_| clock.report(1.0))?;
        if run.status == Status::Cancelled {
            return Ok(());
        }
        let is_of_the_run = |it: &&Warning| it.code() != "small-region";
        result.warn(run.warning_values().iter().filter(is_of_the_run).cloned());
        result.baselines = run.protocols.split_off(1);
        result.verdicts = if result.constraint.is_some() { run.verdicts } else { Vec::new() };
        self.add_oracle(result, &settings, clock)
    }
}
