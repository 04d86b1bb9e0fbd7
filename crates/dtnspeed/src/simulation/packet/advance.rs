//! Advances a packet by one step, in continuous time.
//!
//! If some node is eligible now, the packet hops to the best at once. Otherwise it rides for
//!
//! ```text
//! min(time to the carrier's next turn, time until a node becomes eligible),
//! ```
//!
//! where the first is exponential with its turn rate. Either way, the step adds one leg to the
//! history, and a hop adds its sender to the former carriers.

use pulp::Simd;

use super::search::Receiver;
use super::state::{SimulatedPacket, Threshold};
use crate::simulation::context::SimulationContext;
use crate::simulation::draw::{CrossingSampler, Proposal};
use crate::simulation::memory::FormerCarrier;
use crate::simulation::step::{Cause, StepEnd};
use crate::simulation::trajectory::{Span, TimedPoint, Trajectory};

/// Coordinates and the clock are recentred past this size, which keeps rounding below 1e-11.
const RECENTRE_AT: f64 = 32_768.0;
/// A ride pauses after about this many proposals of crossings, so that no step takes long.
const MOST_CROSSINGS: f64 = 1000.0;

pub(super) enum WatchEnd {
    /// The best eligible node. No new one has a gain over the `threshold`.
    Eligible {
        receiver: Receiver,
        threshold: f64,
        cause: Cause,
    },
    Other(StepEnd),
}

impl SimulatedPacket {
    /// Rides until a node is eligible, the carrier turns or the time is up, and adds that leg to the
    /// history. Returns how long that took, and what ended it.
    #[inline(always)]
    pub(super) fn watch<S: Simd>(
        &mut self,
        simd: S,
        context: &SimulationContext,
        mut time_limit: f64,
    ) -> (f64, WatchEnd) {
        let (start, level) = (self.now, self.carrier.level);
        if let Some((receiver, gain)) = self.scan(simd, context) {
            self.history.push(&self.carrier, Span { from: start, to: start }, &context.reach);
            return (
                0.0,
                WatchEnd::Eligible {
                    receiver,
                    threshold: level + gain,
                    cause: self.cause_of_scan(),
                },
            );
        }

        let to_turn = self.carrier.leg_duration(&mut self.stream);
        let crossings =
            CrossingSampler::new(&self.carrier, context.density, &context.rule, &context.kinds);
        if crossings.rate * to_turn > MOST_CROSSINGS {
            time_limit = time_limit.min(MOST_CROSSINGS / crossings.rate);
        }
        let ride = Span { from: start, to: start + to_turn }.until(start + time_limit);
        self.history.push(&self.carrier, ride, &context.reach);
        if let Some((receiver, gain, cause)) = self.ride(simd, context, ride, &crossings) {
            return (
                self.now - start,
                WatchEnd::Eligible { receiver, threshold: level + gain, cause },
            );
        }
        self.last = Threshold { level, hop: None };
        if time_limit < to_turn {
            return (time_limit, WatchEnd::Other(StepEnd::Pause));
        }
        (to_turn, WatchEnd::Other(self.turn(context)))
    }

    #[inline(always)]
    pub(super) fn turn(&mut self, context: &SimulationContext) -> StepEnd {
        self.carrier = self.carrier.turned(self.now, self.stream.kind(&context.kinds));
        StepEnd::Turn(self.carrier.velocity)
    }

    /// Hops to `receiver`. The carrier's leg ends now, with this `threshold` in the history.
    #[inline(always)]
    pub(super) fn hop(&mut self, receiver: Receiver, threshold: f64, cause: Cause) -> StepEnd {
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
                    self.former_carriers.nearby.set.remove(index);
                self.counters.returns.record(excursion);
                self.carrier = trajectory;
                self.carrier.at(self.now) - position
            }
        };
        self.former_carriers.push(sender, TimedPoint { time: self.now, position }, offset);
        self.last = Threshold { level: threshold, hop: Some(offset) };
        StepEnd::Hop { offset, cause }
    }

    /// Adds a node that is here now to those that the packet knows.
    #[inline(always)]
    pub(super) fn remember(&mut self, node: Proposal) {
        self.counters.new_carriers += 1;
        self.former_carriers.add_neighbour(node, self.here());
    }

    #[inline(always)]
    pub(super) fn here(&self) -> TimedPoint {
        TimedPoint { time: self.now, position: self.carrier.at(self.now) }
    }

    /// Closes a block of the history, and reviews the former carriers.
    #[inline(always)]
    pub(super) fn pass_checkpoint<S: Simd>(&mut self, simd: S, context: &SimulationContext) {
        let here = self.here();
        if here.time.max(here.position.largest_coordinate()) > RECENTRE_AT {
            self.history.recentre(here, &context.reach);
            self.former_carriers.recentre(here);
            self.carrier = self.carrier.recentred(here);
            (self.now, self.round.next) = (0.0, self.round.next - here.time);
        }
        self.counters.work +=
            self.former_carriers.record_checkpoint(simd, self.here(), context, &mut self.stream);
        self.history.open_block(self.here());
    }
}
