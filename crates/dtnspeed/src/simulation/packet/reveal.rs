//! Advances a packet that knows every node in its region, eligible or not.
//!
//! Where nodes turn many times while they cross the region, each one in it is soon eligible. An
//! unknown node can then hardly be there, so nearly all the proposals that follow a turn are
//! rejected, each at the price of a past. It is quicker to *reveal* each node as it comes into the
//! region, and to follow it like a former carrier. The history then says that
//!
//! ```text
//! no unknown node was ever in the region,
//! ```
//!
//! which is the usual fact with the lowest rank as every leg's threshold. So the thinning stays exact,
//! and only hops and crossings of the edge need proposals.

use pulp::Simd;

use super::search::Receiver;
use super::state::{SimulatedPacket, Threshold};
use crate::simulation::context::SimulationContext;
use crate::simulation::control_variates::ScanProposals;
use crate::simulation::draw::CrossingSampler;
use crate::simulation::step::{Cause, PacketStep, StepEnd};
use crate::simulation::trajectory::{Span, Trajectory};

/// The level of the lowest rank. Every node has a gain over it.
const LOWEST_LEVEL: f64 = -1.0;

impl SimulatedPacket {
    /// Rides until a node is eligible, the carrier turns or the time is up. The rule must be ranked.
    #[inline(always)]
    pub(super) fn step_revealing<S: Simd>(
        &mut self,
        simd: S,
        context: &SimulationContext,
        time_limit: f64,
    ) -> PacketStep {
        if self.last.hop.is_some() {
            self.reveal_region(simd, context);
        }
        let (start, carrier) = (self.now, self.carrier);
        let to_turn = carrier.leg_duration(&mut self.stream);
        let duration = if time_limit < to_turn { time_limit } else { to_turn };
        let ride = Span { from: start, to: start + duration };
        let lowest = Trajectory { level: LOWEST_LEVEL, ..carrier };
        self.history.push(&lowest, ride, &context.reach);
        if let Some((receiver, cause)) = self.ride_revealing(simd, context, ride, &lowest) {
            let end = self.hop(receiver, LOWEST_LEVEL, cause);
            return PacketStep::of(&carrier, self.now - start, end);
        }
        self.last = Threshold { level: LOWEST_LEVEL, hop: None };
        let end = if time_limit < to_turn { StepEnd::Pause } else { self.turn(context) };
        PacketStep::of(&carrier, duration, end)
    }

    /// Reveals the nodes that a hop has brought into the region.
    #[inline(always)]
    fn reveal_region<S: Simd>(&mut self, simd: S, context: &SimulationContext) {
        let (rule, neighbours) = (&context.rule, &context.neighbours);
        let (end, mut proposals) = (neighbours.end_of(LOWEST_LEVEL), ScanProposals::new(0.0));
        let mut mass = self.stream.exponential();
        while mass < end {
            proposals.record(mass);
            self.counters.work += 2;
            let wanted = |offset| !self.last.rules_out_all_at(offset, rule);
            if let Some(node) = neighbours.draw(mass, &context.kinds, &mut self.stream, wanted)
                && self.was_never_eligible(simd, context, node, self.now, self.now)
            {
                self.remember(node);
            }
            mass += self.stream.exponential();
        }
        let hop = self.last.hop.map(|hop| hop.stretched(rule.envelope.inverse_axes));
        self.control_variates.record_scan(proposals, end, hop);
    }

    /// Moves the clock to the first node that is eligible during `ride`, or else to its end, and
    /// reveals those that come into the region until then. `lowest` is the carrier at the lowest level.
    #[inline(always)]
    fn ride_revealing<S: Simd>(
        &mut self,
        simd: S,
        context: &SimulationContext,
        ride: Span,
        lowest: &Trajectory,
    ) -> Option<(Receiver, Cause)> {
        let crossings =
            CrossingSampler::new(lowest, context.density, &context.rule, &context.kinds);
        let mut time = ride.from;
        loop {
            let wait = self.stream.exponential() / crossings.rate;
            let is_over = wait >= ride.to - time;
            let next = if is_over { ride.to } else { time + wait };
            self.control_variates.record_wait(next - time, 0.0, crossings.rate);
            time = next;
            let node = if is_over {
                None
            } else {
                self.counters.work += 2;
                let Some(node) = self.propose_crossing(context, &crossings, lowest) else {
                    continue;
                };
                Some(node)
            };
            if let Some(former) = self.follow(simd, context, time) {
                return Some((Receiver::Former(former.index), self.cause_of(former, ride)));
            }
            let node = node?;
            if self.was_never_eligible(simd, context, node, time, ride.from) {
                if node.kind.level > self.carrier.level {
                    return Some((Receiver::New(node), Cause::Entry));
                }
                self.remember(node);
            }
        }
    }
}
