//! Advances a packet by one step, in continuous time.
//!
//! If some node is eligible now, the packet hops to the best at once. Otherwise it rides for
//!
//! ```text
//! min(time to the carrier's next turn, time until a node becomes eligible),
//! ```
//!
//! where the first is exponential with the rate r0. Either way, the step adds one leg to the
//! history, and a hop adds its sender to the former carriers.

use pulp::Simd;

use super::search::Receiver;
use super::state::{SimulatedPacket, Threshold};
use crate::simulation::context::SimulationContext;
use crate::simulation::draw::{CrossingSampler, Proposal};
use crate::simulation::memory::FormerCarrier;
use crate::simulation::step::{Cause, PacketStep, StepEnd};
use crate::simulation::trajectory::{Span, TimedPoint, Trajectory};

/// Coordinates and the clock are recentred past this size, which keeps rounding below 1e-11.
const RECENTRE_AT: f64 = 32_768.0;
/// A ride pauses after about this many proposals of crossings, so that no step takes long.
const MOST_CROSSINGS: f64 = 1000.0;

impl SimulatedPacket {
    /// Follows the packet to its next hop or turn, for no longer than `time_limit`.
    #[inline(always)]
    pub fn step<S: Simd>(
        &mut self,
        simd: S,
        context: &SimulationContext,
        mut time_limit: f64,
    ) -> PacketStep {
        if self.history.is_full() {
            self.pass_checkpoint(simd, context);
        } else if self.former_carriers.has_hopped_far() {
            self.counters.work +=
                self.former_carriers.review_distant(self.here(), context, &mut self.stream);
        }
        self.counters.work += 4;
        let (start, Trajectory { velocity, level, .. }) = (self.now, self.carrier);
        if let Some((receiver, gain)) = self.scan(simd, context) {
            self.history.push(&self.carrier, Span { from: start, to: start }, &context.reach);
            let end = self.hop(receiver, level + gain, self.cause_of_scan());
            return PacketStep { duration: 0.0, velocity, end };
        }

        let to_turn = context.leg_duration(&mut self.stream);
        let crossings =
            CrossingSampler::new(&self.carrier, context.density, &context.rule, &context.kinds);
        if crossings.rate * to_turn > MOST_CROSSINGS {
            time_limit = time_limit.min(MOST_CROSSINGS / crossings.rate);
        }
        let ride = Span { from: start, to: start + to_turn }.until(start + time_limit);
        self.history.push(&self.carrier, ride, &context.reach);
        if let Some((receiver, gain, cause)) = self.ride(simd, context, ride, &crossings) {
            let end = self.hop(receiver, level + gain, cause);
            return PacketStep { duration: self.now - start, velocity, end };
        }
        self.last = Threshold { level, hop: None };
        if time_limit < to_turn {
            return PacketStep { duration: time_limit, velocity, end: StepEnd::Pause };
        }
        self.carrier = self.carrier.turned(self.now, self.stream.kind(&context.kinds));
        PacketStep { duration: to_turn, velocity, end: StepEnd::Turn(self.carrier.velocity) }
    }

    /// Hops to `receiver`. The carrier's leg ends now, with this `threshold` in the history.
    #[inline(always)]
    fn hop(&mut self, receiver: Receiver, threshold: f64, cause: Cause) -> StepEnd {
        self.history.amend(self.now, threshold);
        let (sender, position) = (self.carrier, self.carrier.at(self.now));
        let offset = match receiver {
            Receiver::New(Proposal { kind, offset }) => {
                self.counters.new_carriers += 1;
                self.carrier = Trajectory::through(position + offset, self.now, kind);
                offset
            }
            Receiver::Former(index) => {
                let FormerCarrier { trajectory, excursion, .. } =
                    self.former_carriers.nearby.remove(index);
                self.counters.returns.record(excursion);
                self.carrier = trajectory;
                self.carrier.at(self.now) - position
            }
        };
        self.former_carriers.push(sender, TimedPoint { time: self.now, position }, offset);
        self.last = Threshold { level: threshold, hop: Some(offset) };
        StepEnd::Hop { offset, cause }
    }

    fn here(&self) -> TimedPoint {
        TimedPoint { time: self.now, position: self.carrier.at(self.now) }
    }

    /// Closes a block of the history, and reviews the former carriers.
    #[inline(always)]
    fn pass_checkpoint<S: Simd>(&mut self, simd: S, context: &SimulationContext) {
        let here = self.here();
        if here.time.max(here.position.largest_coordinate()) > RECENTRE_AT {
            self.history.recentre(here, &context.reach);
            self.former_carriers.recentre(here);
            self.carrier = self.carrier.recentred(here);
            self.now = 0.0;
        }
        self.counters.work +=
            self.former_carriers.record_checkpoint(simd, self.here(), context, &mut self.stream);
        self.history.open_block(self.here());
    }
}
