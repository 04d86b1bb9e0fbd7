//! Advances a packet whose radio works in rounds.
//!
//! At a round the carrier *looks*: it takes the best node that is eligible and linked. Most looks
//! under a frequent beacon find nothing, so they are not made one by one. While no node is eligible,
//! the packet is advanced as with the ideal radio, which *watches* for the first to become so. That
//! node does not get the packet, but joins those that the packet knows, and the next round is played.
//!
//! Either way the history says truly where no unknown node was, so the thinning stays exact.

use pulp::Simd;

use super::advance::WatchEnd;
use super::search::Receiver;
use super::state::{RoundClock, SimulatedPacket, Threshold};
use crate::model::Rounds;
use crate::simulation::context::SimulationContext;
use crate::simulation::step::{Cause, PacketStep, StepEnd};
use crate::simulation::trajectory::{Span, Trajectory};

/// A look reveals the nodes behind down links too, if it expects no more proposals than this. A
/// watch can then follow at once. In a dense network there would be too many to remember.
const MOST_REVEALED: f64 = 4.0;

impl SimulatedPacket {
    /// Notes how a watch ended. An eligible node is remembered, and the next round will be played.
    #[inline(always)]
    pub(super) fn end_watch(&mut self, rounds: &Rounds, end: WatchEnd) -> StepEnd {
        self.round.next = rounds.first_from(self.round.next, self.now);
        match end {
            WatchEnd::Other(end) => end,
            WatchEnd::Eligible { receiver, threshold, .. } => {
                self.history.amend(self.now, threshold);
                if let Receiver::New(node) = receiver {
                    self.remember(node);
                }
                (self.last, self.round.must_look) = (Threshold::NONE, true);
                StepEnd::Pause
            }
        }
    }

    /// Rides to the next round and plays it, unless the carrier turns or the time is up first.
    #[inline(always)]
    pub(super) fn step_to_round<S: Simd>(
        &mut self,
        simd: S,
        context: &SimulationContext,
        rounds: &Rounds,
        time_limit: f64,
    ) -> PacketStep {
        let (start, carrier) = (self.now, self.carrier);
        let wait = self.round.next - start;
        if wait > 0.0 {
            self.last = Threshold::NONE;
            let to_turn = carrier.leg_duration(&mut self.stream);
            let duration = to_turn.min(time_limit);
            if duration < wait {
                self.now += duration;
                // It rules no node out, but the history must follow the packet's path.
                let unwatched = Trajectory { level: f64::INFINITY, ..carrier };
                self.history.push(&unwatched, Span { from: start, to: self.now }, &context.reach);
                let end = if time_limit < to_turn { StepEnd::Pause } else { self.turn(context) };
                return PacketStep::of(&carrier, duration, end);
            }
            self.now = self.round.next;
        }
        PacketStep::of(&carrier, wait.max(0.0), self.play(simd, context, rounds))
    }

    /// Makes the round's next hop, if there is one to make.
    #[inline(always)]
    fn play<S: Simd>(&mut self, simd: S, context: &SimulationContext, rounds: &Rounds) -> StepEnd {
        let level = self.carrier.level;
        let sees_all = !rounds.has_losses() || context.neighbours.end_of(level) <= MOST_REVEALED;
        let (best, any_is_down) = self.look(simd, context, rounds, sees_all);
        self.history.push_look(&self.carrier, self.now, &context.reach);
        // Those that the receiver beats are left unknown, since the history does not rule them out.
        while let Some((node, gain)) = self.unlinked.pop() {
            if best.is_none_or(|(_, best_gain)| gain > best_gain) {
                self.remember(node);
            }
        }
        let cause = if self.round.hops == 0 { Cause::Beacon } else { Cause::Relay };
        let end = match best {
            Some((receiver, gain)) => self.hop(receiver, level + gain, cause),
            None => {
                self.last = Threshold { level, hop: None };
                StepEnd::Pause
            }
        };
        if !sees_all {
            self.history.mark_as_lossy();
            self.last = Threshold::NONE;
        }
        self.round.hops += 1;
        if best.is_none() || !rounds.allows_hop(self.round.hops) {
            let must_look = !context.watches_between_rounds || (best.is_none() && any_is_down);
            self.round = RoundClock { next: self.now + rounds.beacon, hops: 0, must_look };
        }
        end
    }

    /// The best node that is eligible and linked now, with its gain; and whether the link to a known
    /// and eligible node was down. Unless it `sees_all`, new nodes behind down links stay unknown.
    #[inline(always)]
    fn look<S: Simd>(
        &mut self,
        simd: S,
        context: &SimulationContext,
        rounds: &Rounds,
        sees_all: bool,
    ) -> (Option<(Receiver, f64)>, bool) {
        let (rule, neighbours, level) = (&context.rule, &context.neighbours, self.carrier.level);
        let (mut best, mut best_gain, mut any_is_down) = (None, 0.0, false);
        let (here, stream) = (self.here(), &mut self.stream);
        self.counters.work += self.former_carriers.nearby.visit(
            simd,
            here,
            context,
            stream,
            #[inline(always)]
            |index, node_level, offset, stream| {
                let gain = rule.gain(node_level - level, offset);
                if gain > best_gain && rule.region.contains(offset) {
                    if rounds.is_up(offset, || stream.uniform()) {
                        (best, best_gain) = (Some(Receiver::Former(index)), gain);
                    } else {
                        any_is_down = true;
                    }
                }
            },
        );
        let (mut mass, mut end) = (0.0, neighbours.end_of(level + best_gain));
        loop {
            mass += self.stream.exponential();
            if mass >= end {
                return (best.map(|receiver| (receiver, best_gain)), any_is_down);
            }
            self.counters.work += 2;
            let wanted = |offset| !self.last.rules_out_all_at(offset, rule);
            let Some(node) = neighbours.draw(mass, &context.kinds, &mut self.stream, wanted) else {
                continue;
            };
            let gain = rule.gain(node.kind.level - level, node.offset);
            if gain <= best_gain
                || self.last.rules_out(&node, rule)
                || !(sees_all || rounds.is_up(node.offset, || self.stream.uniform()))
                || !self.was_never_eligible(simd, context, node, self.now, self.now)
            {
                continue;
            }
            if !sees_all || rounds.is_up(node.offset, || self.stream.uniform()) {
                (best, best_gain) = (Some(Receiver::New(node)), gain);
                end = neighbours.end_of(level + best_gain);
            } else {
                self.unlinked.push((node, gain));
                any_is_down = true;
            }
        }
    }
}
