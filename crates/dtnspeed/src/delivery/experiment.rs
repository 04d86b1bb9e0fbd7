//! Many rules on the same packets and links, as a search needs them.
//!
//! Finding the links is most of the work of a run, so they are found once and kept. A rule with a
//! shorter range uses those that it reaches. One with another beacon, loss or cost needs its own.

use std::ops::ControlFlow;
use std::sync::Arc;

use rayon::prelude::*;

use super::estimates::PacketBlocks;
use super::outcomes::Outcomes;
use super::protocol::{Protocol, Workload};
use super::rounds::{Round, RoundBuilder};
use super::setup::DeliverySetup;
use super::{DeliverOptions, Delivery, DeliveryMetrics, protocols, run};
use crate::model::key::BEACON;
use crate::{Error, Message, Progress, Radio, RoutingRule, Settings, Trace, Warning};

/// Links that would take more bytes than this are not kept, but found again for each set of rules.
const MOST_KEPT_BYTES: usize = 512 << 20;

/// A trace with its destinations, sources and deadline, and a choice among its packets.
pub(crate) struct Experiment<'a> {
    setup: DeliverySetup<'a>,
    /// With the deadline and the spacing of the packets filled in.
    options: DeliverOptions,
    /// The spans of time, since the start of the trace, in which the chosen packets start.
    stretches: Vec<[f64; 2]>,
    /// The rounds in which any of those packets is live.
    kept: Option<Vec<Round>>,
}

/// A rule that was tried, with its radio.
pub(crate) type DeliveryTrial = (RoutingRule, Radio, DeliveryMetrics);

impl<'a> Experiment<'a> {
    /// Has all the packets. What the settings and options leave open is chosen as by `deliver`.
    pub fn new(
        trace: &'a Trace,
        settings: &Settings,
        options: &DeliverOptions,
    ) -> Result<Self, Error> {
        let setup = DeliverySetup::new(trace, settings, options)?;
        let (deadline, every) = (setup.packets.deadline, setup.packets.starts.spacing);
        let options =
            DeliverOptions { deadline: Some(deadline), every: Some(every), ..options.clone() };
        Ok(Self { setup, options, stretches: vec![[0.0, f64::INFINITY]], kept: None })
    }

    /// The same, with only the packets that start in these stretches. `None` if there are none.
    pub fn during(&self, stretches: Vec<[f64; 2]>) -> Option<Self> {
        let packets = self.setup.packets.starting_in(&stretches)?;
        let setup = DeliverySetup { packets, ..self.setup.clone() };
        Some(Self { setup, options: self.options.clone(), stretches, kept: None })
    }

    /// From the first start to one spacing after the last, since the start of the trace.
    pub fn span_of_starts(&self) -> [f64; 2] {
        let packets = &self.setup.packets;
        let last = &packets.cohorts[packets.cohorts.len() - 1];
        [packets.cohorts[0].time, last.time + packets.starts.spacing]
    }

    pub fn packets(&self) -> usize {
        self.setup.packets.len()
    }

    pub fn deadline(&self) -> f64 {
        self.setup.packets.deadline
    }

    pub fn range(&self) -> f64 {
        self.setup.range
    }

    /// What was chosen for the user, and what to know.
    pub fn remarks(&self) -> (&[Message], &[Warning]) {
        (&self.setup.remarks.notes, &self.setup.remarks.warnings)
    }

    /// Finds the links now, if they fit in memory, so that each rule need only be played on them.
    pub fn keep_links(
        &mut self,
        observer: &mut dyn FnMut(f64) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let (packets, mut builder) = (&self.setup.packets, RoundBuilder::new(&self.setup));
        let (mut kept, mut batch, mut bytes) = (Vec::new(), Vec::new(), 0);
        while bytes <= MOST_KEPT_BYTES {
            builder.fill(&mut batch, run::BATCH_SIZE)?;
            let Some(last) = batch.last() else {
                self.kept = Some(kept);
                break;
            };
            if observer(f64::from(last.index) / f64::from(packets.end_round())).is_break() {
                return Err(Error::Cancelled);
            }
            for round in batch.iter().filter(|round| packets.has_live(round.index)) {
                bytes += round.bytes();
                kept.push(round.clone());
            }
        }
        Ok(())
    }

    /// How each of the candidates' rules fares.
    pub fn try_rules(&self, candidates: &[Settings]) -> Vec<Result<DeliveryTrial, Error>> {
        let parts =
            |settings| self.setup.rule_and_radio(&self.with_beacon(settings)?, &self.options);
        let parts: Vec<_> = candidates.par_iter().map(parts).collect();
        let shares_links = |(rule, radio): &&(RoutingRule, Radio)| self.has_links_for(rule, radio);
        let sharing: Vec<_> = parts.iter().flatten().filter(shares_links).collect();
        let mut shared = self.play(&sharing).ok().map(Vec::into_iter);
        let results: Vec<_> = (parts.iter())
            .map(|parts| {
                parts.as_ref().ok().filter(shares_links).and_then(|_| shared.as_mut()?.next())
            })
            .collect();
        let finish = |((parts, metrics), settings): ((Result<_, Error>, Option<_>), _)| {
            let (rule, radio) = parts?;
            let alone =
                || Ok(self.deliver(settings, &["rule"], None, &mut go_on)?.protocols[0].metrics);
            Ok((rule, radio, metrics.map_or_else::<Result<_, Error>, _, _>(alone, Ok)?))
        };
        parts.into_par_iter().zip(results).zip(candidates).map(finish).collect()
    }

    /// A whole run on the chosen packets, of the named protocols. The user's own protocols run too,
    /// unless only one is named. The `weight` is then the oracle's.
    pub fn deliver(
        &self,
        settings: &Settings,
        protocols: &[&str],
        weight: Option<f64>,
        observer: &mut dyn FnMut(&Progress) -> ControlFlow<()>,
    ) -> Result<Delivery, Error> {
        let mut options = self.options.clone();
        options.protocols = protocols.iter().map(|&name| name.to_owned()).collect();
        if let [_] = protocols {
            (options.rules, options.custom, options.weight) = (Vec::new(), Vec::new(), weight);
        }
        let mut setup =
            DeliverySetup::new(self.setup.trace, &self.with_beacon(settings)?, &options)?;
        setup.packets =
            setup.packets.starting_in(&self.stretches).expect("the starts are the same");
        run::run(setup, observer)
    }

    /// A beacon that was chosen to suit the trace holds for every rule.
    fn with_beacon(&self, settings: &Settings) -> Result<Settings, Error> {
        let beacon =
            settings.radio_or(|hop_time| self.setup.radio.beacon().max(hop_time))?.beacon();
        settings.with_number(BEACON.path, beacon)
    }

    fn has_links_for(&self, rule: &RoutingRule, radio: &Radio) -> bool {
        let range = self.setup.range;
        radio.range().is_some_and(|own| own <= range)
            && radio.clone().with_range(range).is_ok_and(|radio| radio == self.setup.radio)
            && rule.cost() == self.setup.rule.cost()
    }

    /// Plays rules whose links are among those of the setup.
    fn play(&self, rules: &[&(RoutingRule, Radio)]) -> Result<Vec<DeliveryMetrics>, Error> {
        if rules.is_empty() {
            return Ok(Vec::new());
        }
        let (setup, workload) = (&self.setup, self.setup.workload());
        let protocols: Vec<Arc<dyn Protocol>> =
            rules.iter().map(|(rule, _)| Arc::new(protocols::of_rule("rule", rule)) as _).collect();
        let mut runs = Vec::new();
        for (protocol, (rule, radio)) in protocols.iter().zip(rules) {
            let workload =
                Workload { rule, range: radio.range().unwrap_or(setup.range), ..workload };
            runs.push(run::ProtocolRun::start(
                "rule",
                &**protocol,
                &workload,
                setup.packets.len(),
            )?);
        }
        match &self.kept {
            Some(rounds) => {
                runs.par_iter_mut().with_max_len(1).try_for_each(|run| run.play(rounds))?
            }
            None => drop(run::play_in_batches(setup, &mut runs, &mut go_on)?),
        }
        let blocks = PacketBlocks::new(&setup.packets);
        let means = |outcomes: Outcomes| {
            let outcomes = setup.packets.outcomes(&outcomes.packets, setup.radio.beacon());
            blocks.means(&blocks.totals(outcomes), setup.packets.deadline)
        };
        Ok(runs.into_par_iter().map(|run| means(run.finish())).collect())
    }
}

fn go_on(_: &Progress) -> ControlFlow<()> {
    ControlFlow::Continue(())
}
