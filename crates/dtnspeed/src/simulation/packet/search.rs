//! Finds the packet's next receiver, by thinning.
//!
//! A *scan* looks for the best node that is eligible at one instant, after a hop or a turn of the
//! carrier (the paper's family B). A *ride* waits for the first node to become eligible, by turning
//! (family C) or by moving (family D). In both, new nodes are proposed as if nothing were known,
//! and accepted only if their past shows that they were never eligible before. They compete with
//! the former carriers, whose motion is simulated.

use pulp::Simd;

use super::state::SimulatedPacket;
use crate::simulation::context::SimulationContext;
use crate::simulation::control_variates::ScanProposals;
use crate::simulation::draw::{CrossingSampler, Proposal};
use crate::simulation::memory::{PastTest, Reentry};
use crate::simulation::step::Cause;
use crate::simulation::trajectory::{NodeKind, Span, Trajectory};

/// A node that the packet hops to.
#[derive(Clone, Copy, Debug)]
pub(super) enum Receiver {
    /// A node that the packet has not met, or has forgotten.
    New(Proposal),
    /// A nearby former carrier, by its index.
    Former(usize),
}

impl SimulatedPacket {
    /// The best node that is eligible at this moment, with its gain. If no new node has a gain, the
    /// former carriers are not examined: the ride finds any that is eligible at its start.
    #[inline(always)]
    pub(super) fn scan<S: Simd>(
        &mut self,
        simd: S,
        context: &SimulationContext,
    ) -> Option<(Receiver, f64)> {
        let (rule, neighbours, level) = (&context.rule, &context.neighbours, self.carrier.level);
        let (last, mut best, mut best_gain) = (self.last, None, 0.0);
        let start = if last.hop.is_some() { 0.0 } else { neighbours.start_of(last.level) };
        let (mut mass, mut end, mut proposals) =
            (start, neighbours.end_of(level), ScanProposals::new(start));
        loop {
            let next = mass + self.stream.exponential();
            if next >= end {
                break;
            }
            mass = next;
            proposals.record(mass);
            self.counters.work += 2;
            let wanted = |offset| !last.rules_out_all_at(offset, rule);
            let Some(node) = neighbours.draw(mass, &context.kinds, &mut self.stream, wanted) else {
                continue;
            };
            // After a hop most proposals are rejected, so their offsets explain little.
            if last.hop.is_none() {
                self.control_variates.record_offset(node.offset, &context.proposal_means);
            }
            let gain = rule.gain(node.kind.level - level, node.offset);
            if gain > best_gain
                && !last.rules_out(&node, rule)
                && self.was_never_eligible(simd, context, node, self.now, self.now)
            {
                (best, best_gain) = (Some(node), gain);
                end = neighbours.end_of(level + best_gain);
            }
        }
        let hop = last.hop.map(|hop| hop.stretched(rule.envelope.inverse_axes));
        self.control_variates.record_scan(proposals, if end > mass { end } else { mass }, hop);
        let node = best?;
        Some(match self.follow(simd, context, self.now) {
            Some(former) if former.gain >= best_gain => {
                (Receiver::Former(former.index), former.gain)
            }
            _ => (Receiver::New(node), best_gain),
        })
    }

    /// The cause of a hop that is made at the very start of a step.
    pub(super) fn cause_of_scan(&self) -> Cause {
        if self.last.hop.is_some() { Cause::Relay } else { Cause::CarrierTurn }
    }

    /// Moves the clock to the first node that becomes eligible during `ride`, or else to its end.
    /// The gain is that of a node which is eligible from the start, or zero.
    #[inline(always)]
    pub(super) fn ride<S: Simd>(
        &mut self,
        simd: S,
        context: &SimulationContext,
        ride: Span,
        crossings: &CrossingSampler,
    ) -> Option<(Receiver, f64, Cause)> {
        // The two Poisson processes of proposals are superposed. Their rates are in units of the highest
        // turn rate, so that of turning nodes is just the expected number of candidates in the region.
        let turning = context.neighbours.end_of(self.carrier.level);
        let total = turning + crossings.rate * context.shortest_leg;
        let turning_rate = context.proposal_means.mean_turning_weight(self.carrier.level)
            * turning
            * context.highest_turn_rate;
        let mut time = ride.from;
        let new = loop {
            let wait = self.stream.exponential() * context.shortest_leg;
            if wait >= (ride.to - time) * total {
                self.control_variates.record_wait(ride.to - time, turning_rate, crossings.rate);
                time = ride.to;
                break None;
            }
            self.control_variates.record_wait(wait / total, turning_rate, crossings.rate);
            time += wait / total;
            self.counters.work += 2;
            let pick = total * self.stream.uniform();
            let (node, before, clear_since, cause) = if pick < turning {
                let Some((node, before)) = self.propose_turning(context, pick) else { continue };
                (node, before, time, Cause::NeighbourTurn)
            } else {
                let carrier = self.carrier;
                let Some(node) = self.propose_crossing(context, crossings, &carrier) else {
                    continue;
                };
                // A line enters a convex set only once, so the node's present leg cannot have been
                // eligible earlier in this ride.
                (node, node.kind, ride.from, Cause::Entry)
            };
            let before = Proposal { kind: before, ..node };
            if self.was_never_eligible(simd, context, before, time, clear_since) {
                break Some((Receiver::New(node), 0.0, cause));
            }
        };
        // A former carrier may come first. The later proposals are then void, as it is independent of them.
        let Some(former) = self.follow(simd, context, time) else { return new };
        let gain = if former.time == ride.from { former.gain } else { 0.0 };
        Some((Receiver::Former(former.index), gain, self.cause_of(former, ride)))
    }

    /// The cause of a hop to a former carrier during `ride`.
    #[inline(always)]
    pub(super) fn cause_of(&self, former: Reentry, ride: Span) -> Cause {
        match former {
            Reentry { time, .. } if time == ride.from => self.cause_of_scan(),
            Reentry { by_turning: true, .. } => Cause::NeighbourTurn,
            Reentry { .. } => Cause::Entry,
        }
    }

    /// Moves the clock to `time`, or to the first former carrier that becomes eligible before it.
    #[inline(always)]
    pub(super) fn follow<S: Simd>(
        &mut self,
        simd: S,
        context: &SimulationContext,
        time: f64,
    ) -> Option<Reentry> {
        let Self { former_carriers, carrier, stream, counters, .. } = self;
        let span = Span { from: self.now, to: time };
        let entry = former_carriers.nearby.follow(simd, carrier, span, context, stream, counters);
        self.now = entry.map_or(time, |entry| entry.time);
        entry
    }

    /// A node in the region that becomes eligible by turning (family C), and its kind before that.
    #[inline(always)]
    fn propose_turning(
        &mut self,
        context: &SimulationContext,
        mass: f64,
    ) -> Option<(Proposal, NodeKind)> {
        let before = self.stream.kind(&context.kinds);
        self.control_variates.record_turning(before, self.carrier.level, &context.proposal_means);
        let (rule, level) = (&context.rule, self.carrier.level);
        let was_ineligible = |offset| rule.gain(before.level - level, offset) <= 0.0;
        let node =
            context.neighbours.draw(mass, &context.kinds, &mut self.stream, was_ineligible)?;
        if rule.gain(node.kind.level - level, node.offset) <= 0.0 {
            return None;
        }
        // Turns lead to a kind as often as they lead away from it, at its own rate.
        if node.kind.mean_leg > context.shortest_leg
            && self.stream.uniform() * node.kind.mean_leg > context.shortest_leg
        {
            return None;
        }
        self.control_variates.record_offset(node.offset, &context.proposal_means);
        Some((node, before))
    }

    /// A node that becomes eligible by moving (family D).
    #[inline(always)]
    pub(super) fn propose_crossing(
        &mut self,
        context: &SimulationContext,
        crossings: &CrossingSampler,
        carrier: &Trajectory,
    ) -> Option<Proposal> {
        crossings.draw(
            carrier,
            &context.rule,
            &context.kinds,
            &mut self.stream,
            &mut self.control_variates,
        )
    }

    /// The thinning test: draws the past of a node that is proposed at this `time` of the latest leg,
    /// and says whether it was never eligible. Its present leg is known not to have been since
    /// `clear_since`.
    #[inline(always)]
    pub(super) fn was_never_eligible<S: Simd>(
        &mut self,
        simd: S,
        context: &SimulationContext,
        Proposal { kind, offset }: Proposal,
        time: f64,
        clear_since: f64,
    ) -> bool {
        let trajectory = Trajectory::through(self.carrier.at(time) + offset, time, kind);
        let PastTest { was_eligible, excursion, age, work } = PastTest::run(
            simd,
            trajectory,
            [time, clear_since],
            &self.history,
            context,
            &mut self.stream,
        );
        self.history.keep(age);
        self.counters.work += work;
        if was_eligible {
            self.counters.returns.record(excursion);
        }
        !was_eligible
    }
}
