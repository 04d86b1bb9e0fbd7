//! A packet's search for its next hop, when the radio works in rounds.
//!
//! Under a frequent beacon most rounds find nothing, so they are not played one by one. The ideal
//! radio's search gives the first moment at which any node is eligible, and play resumes from there.
//! Links are hashed, not drawn in turn, so the rounds that are left out change no later one.

use super::contact::Contact;
use super::index::SegmentIndex;
use super::packet::TracePacket;
use super::segments::Segments;
use super::setup::ReplaySetup;
use crate::model::key::BEACON;
use crate::model::{Bounds, Rounds, SeededChance, Ticks};
use crate::{Error, Radio, RoutingRule};

/// Beyond this many rounds, rounding would blur their times.
const MOST_ROUNDS: f64 = 1e13;

/// The rounds of one trace, on the clock and with the links that delivery has.
pub(super) struct TraceRounds {
    pub radio: Rounds,
    ticks: Ticks,
    chance: SeededChance,
    /// The loss is known to be a chance only up to this length.
    longest_link: f64,
    /// Whether rounds are skipped while no node is eligible.
    skips: bool,
}

/// Where a packet stands among the rounds.
#[derive(Clone, Copy, Default)]
pub(super) struct RoundClock {
    /// The round that is under way, or else the first that may still be played.
    next: u64,
    /// The hops made in the round that is under way.
    hops: usize,
    /// Whether the packet waits for a node to become eligible, before it plays another round.
    is_watching: bool,
}

impl TraceRounds {
    /// `None` for the ideal radio.
    pub fn new(
        radio: &Radio,
        rule: &RoutingRule,
        segments: &Segments,
        index: &SegmentIndex,
        has_entry_times: bool,
        seed: u64,
    ) -> Result<Option<Self>, Error> {
        let Some(radio) = Rounds::of(radio, 1.0, 1.0) else { return Ok(None) };
        if segments.duration > MOST_ROUNDS * radio.beacon {
            let problem = format!("{BEACON} gives this trace over {MOST_ROUNDS:e} rounds");
            return Err(BEACON.refuse(problem, "set it to 0 for the ideal radio, or raise it"));
        }
        Ok(Some(Self {
            ticks: Ticks::new(segments.trace.span(), radio.beacon),
            chance: SeededChance::new(seed),
            longest_link: rule.region().reach(),
            // One search sees no further than the end of a slab.
            skips: has_entry_times && radio.beacon * (index.slabs() as f64) < segments.duration,
            radio,
        }))
    }
}

impl TracePacket {
    /// How far the packet rides, up to `until`, and the hop that it makes then.
    pub fn look_in_rounds(
        &mut self,
        setup: &ReplaySetup,
        rounds: &TraceRounds,
        until: f64,
    ) -> (f64, Option<Contact>) {
        if self.round.is_watching {
            let (horizon, contact) = self.look_ahead(setup, until);
            self.round.is_watching = contact.is_none();
            return (contact.map_or(horizon, |contact| contact.time), None);
        }
        let round = self.round.next.max(rounds.ticks.first_from_elapsed(self.time));
        let time = rounds.ticks.time_of(round);
        // A round at a fix belongs to the segment that follows.
        if round >= rounds.ticks.first_from_elapsed(self.carrier.end) {
            return (until.min(self.carrier.end), None);
        } else if time > self.time {
            return (until.min(time), None);
        }
        let (receiver, any_is_down) = self.best_linked(setup, rounds, round);
        let hops = self.round.hops + 1;
        self.round = match receiver {
            Some(_) if rounds.radio.allows_hop(hops) => {
                RoundClock { next: round, hops, is_watching: false }
            }
            _ => RoundClock { next: round + 1, hops: 0, is_watching: rounds.skips && !any_is_down },
        };
        (self.time, receiver)
    }

    /// The best node that is eligible and linked in this round, and whether a link was found down.
    fn best_linked(
        &mut self,
        setup: &ReplaySetup,
        rounds: &TraceRounds,
        round: u64,
    ) -> (Option<Contact>, bool) {
        let ReplaySetup { segments, rule, index, .. } = setup;
        let (ticks, carrier, time, here) = (&rounds.ticks, self.carrier, self.time, self.place());
        let slab = index.slab((ticks.time_of(round) + ticks.slack).min(carrier.end.next_down()));
        let (mut best, mut any_is_down) = (None, false);
        self.work += setup.search(&carrier, slab, Bounds::around([here]), |node| {
            let contact = Contact { time, node };
            let [first, end] = [node.start, node.end].map(|time| ticks.first_from_elapsed(time));
            if (first..end).contains(&round)
                && rule.is_eligible(&carrier, &node, time)
                && best.is_none_or(|best| rule.prefers(&carrier, &contact, &best))
            {
                let length = (node.at(time) - here).length().min(rounds.longest_link);
                let ends = || [&carrier, &node].map(|segment| segments.node(segment) as u32);
                if rounds.radio.is_up_over(length, || rounds.chance.of_link(round, ends())) {
                    best = Some(contact);
                    return Some(rule.threshold_of(&carrier, &node, time));
                }
                any_is_down = true;
            }
            None
        });
        (best, any_is_down)
    }
}
