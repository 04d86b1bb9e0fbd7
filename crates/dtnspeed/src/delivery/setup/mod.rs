//! Checks a request against its trace, and chooses what the user left open.

mod endpoints;
mod rules;
mod scales;

use std::sync::Arc;

pub(super) use self::endpoints::Endpoints;
pub(super) use self::rules::check_without_trace;
use self::scales::TraceScales;
use super::packets::{self, Packets};
use super::protocol::{Protocol, Workload};
use super::protocols;
use crate::message::{message, option, option_with};
use crate::model::key::{BEACON, HOP_TIME};
use crate::model::{HopCost, Ticks};
use crate::wording::{exact, quoted, rounded, to_digits};
use crate::{DeliverOptions, Error, Message, Radio, RoutingRule, Settings, Trace, Warning};

const MOST_ROUNDS: f64 = 1e7;

/// All that a run needs.
#[derive(Clone)]
pub(super) struct DeliverySetup<'a> {
    pub trace: &'a Trace,
    pub scales: TraceScales,
    pub rule: RoutingRule,
    pub radio: Radio,
    pub range: f64,
    /// Over the whole range.
    pub cost: HopCost,
    pub rounds: Ticks,
    pub endpoints: Endpoints,
    pub packets: Packets,
    /// Each with a name that no other has.
    pub protocols: Vec<(String, Arc<dyn Protocol>)>,
    /// How many of them, from the first, are the library's.
    pub built_in: usize,
    /// Those of `spray` and of `oracle`, if they run.
    pub copies: Option<u32>,
    pub weight: Option<f64>,
    pub seed: u64,
    pub remarks: SetupRemarks,
}

/// What the user is told beside the numbers.
#[derive(Clone, Default)]
pub(super) struct SetupRemarks {
    pub notes: Vec<Message>,
    pub warnings: Vec<Warning>,
}

impl SetupRemarks {
    fn chose(&mut self, choice: String, how_to_change: Message) {
        self.notes.push(message![
            choice,
            ", which suits this trace; ",
            how_to_change,
            " changes it"
        ]);
    }
}

impl<'a> DeliverySetup<'a> {
    pub fn new(
        trace: &'a Trace,
        settings: &Settings,
        options: &DeliverOptions,
    ) -> Result<Self, Error> {
        options.validate(settings)?;
        if trace.tracks.iter().all(|track| track.fixes.len() < 2) {
            let reason = "no node has two fixes in a row, so none is ever present";
            return Err(Error::unsupported(
                reason,
                "check that the right columns are read as the id and the time",
            ));
        }
        let (scales, mut remarks) = (TraceScales::of(trace), SetupRemarks::default());
        let (rule, radio) = rules::rule_and_radio(trace, &scales, settings, options, &mut remarks)?;
        let (range, beacon) = (radio.range_for(rule.region())?, radio.beacon());
        let cost = settings.cost_within(range)?;
        let endpoints = Endpoints::new(trace, &scales, range, options)?;

        let deadline = options.deadline.unwrap_or_else(|| {
            let deadline = scales.deadline(trace, beacon, &endpoints.places);
            remarks.chose(
                format!("the deadline is {} s", exact(deadline)),
                option_with("deadline", "T"),
            );
            deadline
        });
        check_times(scales.duration, &radio, deadline)?;
        let every = options.every.unwrap_or_else(|| {
            let every = scales.every(deadline, beacon, packets::source_time(trace, &endpoints));
            remarks.chose(
                format!("each source starts a packet every {} s", exact(every)),
                option_with("every", "T"),
            );
            every
        });
        let [rounds, starts] = [beacon, every].map(|spacing| Ticks::new(scales.span, spacing));
        let packets = Packets::new(trace, &endpoints, rounds, starts, deadline)?;
        if trace.area.is_some() {
            remarks.notes.push(message![
                "nodes start packets only within ",
                option("area"),
                ", but relay anywhere"
            ]);
        } else if let Some(core) = &scales.core {
            let use_of_it = "packets start and travel anywhere, but for the defaults and the map ";
            remarks.notes.push(message![use_of_it, core.remark()]);
        }

        let mut all = protocols::named(options, &rule, range, &mut remarks);
        let runs = |name| all.iter().any(|protocol| protocol.name() == name);
        let copies = runs("spray").then_some(options.copies);
        let (weight, built_in) = (runs("oracle").then(|| options.weight.unwrap_or(0.0)), all.len());
        for named in &options.rules {
            let further = rules::further_rule(named, &rule, &radio, range, &mut remarks)?;
            all.push(Arc::new(protocols::of_rule(&named.0, &further)));
        }
        all.extend(options.custom.iter().cloned());
        let (protocols, seed) = (with_distinct_names(all, &mut remarks), options.seed);
        remarks.notes.extend_from_slice(trace.note_values());
        Ok(Self {
            trace,
            scales,
            rule,
            radio,
            range,
            cost,
            rounds,
            endpoints,
            packets,
            protocols,
            built_in,
            copies,
            weight,
            seed,
            remarks,
        })
    }

    /// Those of other settings, completed in the same way as its own.
    pub fn rule_and_radio(
        &self,
        settings: &Settings,
        options: &DeliverOptions,
    ) -> Result<(RoutingRule, Radio), Error> {
        rules::rule_and_radio(
            self.trace,
            &self.scales,
            settings,
            options,
            &mut SetupRemarks::default(),
        )
    }

    pub fn workload(&self) -> Workload<'_> {
        Workload {
            nodes: self.endpoints.roles.len(),
            destinations: &self.endpoints.destinations,
            most_live: self.packets.most_live(),
            deadline: self.packets.deadline,
            beacon: self.rounds.spacing,
            range: self.range,
            rule: &self.rule,
        }
    }
}

fn check_times(duration: f64, radio: &Radio, deadline: f64) -> Result<(), Error> {
    let beacon = radio.beacon();
    let [duration_text, beacon_text] = [to_digits(duration, 9), beacon].map(exact);
    if beacon > duration {
        // A beacon that was chosen is that long only because it must hold a hop.
        let key = if radio.hop_time() >= beacon { HOP_TIME } else { BEACON };
        let problem =
            format!("{key} is {beacon_text} s, but the trace lasts only {duration_text} s");
        return Err(key.refuse(problem, "shorten it"));
    } else if duration / beacon > MOST_ROUNDS {
        let problem = format!(
            "a {BEACON} of {beacon_text} s makes {} rounds, past the limit of {MOST_ROUNDS:e}",
            rounded(duration / beacon)
        );
        let least = format!(
            "raise it to {} or more, or shorten the trace with ",
            exact(to_digits(1.1 * duration / MOST_ROUNDS, 2))
        );
        return Err(
            BEACON.refuse(problem, message![least, option("since"), " and ", option("until")])
        );
    }
    let allowed = if deadline > duration * (1.0 + 1e-9) {
        format!(
            "at most the {duration_text} s that the trace's window lasts, and best under a fifth of that"
        )
    } else if deadline < beacon * (1.0 - 1e-9) {
        format!("at least the {BEACON} of {beacon_text} s, so that each packet meets a round")
    } else {
        return Ok(());
    };
    Err(Error::option("--deadline", format!("{} s", exact(deadline)), allowed))
}

/// A rule from `greedy.toml` must not be taken for the protocol `greedy`.
fn with_distinct_names(
    protocols: Vec<Arc<dyn Protocol>>,
    remarks: &mut SetupRemarks,
) -> Vec<(String, Arc<dyn Protocol>)> {
    let mut named: Vec<(String, Arc<dyn Protocol>)> = Vec::new();
    for protocol in protocols {
        let (wanted, mut name) = (protocol.name(), protocol.name().to_owned());
        for number in 2.. {
            if named.iter().all(|(taken, _)| *taken != name) {
                break;
            }
            name = format!("{wanted}-{number}");
        }
        if name != wanted {
            remarks.notes.push(
                format!(
                    "the name {} is taken, so your rule is called {}",
                    quoted(wanted),
                    quoted(&name)
                )
                .into(),
            );
        }
        named.push((name, protocol));
    }
    named
}
