//! Chooses how a packet makes its steps, and enters that code with the processor's best instruction set.

use pulp::{Simd, WithSimd};

use super::advance::WatchEnd;
use super::state::SimulatedPacket;
use crate::simulation::context::SimulationContext;
use crate::simulation::step::PacketStep;

/// The ways to make a step. Each is compiled apart, once for each instruction set, so that the
/// simplest pays nothing for the others.
const IDEAL: u8 = 0;
const REVEALING: u8 = 1;
const IN_ROUNDS: u8 = 2;

/// A step that is yet to be made.
struct NextStep<'a, const WAY: u8> {
    packet: &'a mut SimulatedPacket,
    context: &'a SimulationContext,
    time_limit: f64,
}

impl<const WAY: u8> WithSimd for NextStep<'_, WAY> {
    type Output = PacketStep;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> PacketStep {
        let Self { packet, context, time_limit } = self;
        if WAY == REVEALING {
            return packet.step_revealing(simd, context, time_limit);
        }
        let rounds = context.rounds.as_ref().filter(|_| WAY == IN_ROUNDS);
        if let Some(rounds) = rounds.filter(|_| packet.round.must_look) {
            return packet.step_to_round(simd, context, rounds, time_limit);
        }
        let carrier = packet.carrier;
        let (duration, end) = packet.watch(simd, context, time_limit);
        let end = match (rounds, end) {
            (Some(rounds), end) => packet.end_watch(rounds, end),
            (None, WatchEnd::Other(end)) => end,
            (None, WatchEnd::Eligible { receiver, threshold, cause }) => {
                packet.hop(receiver, threshold, cause)
            }
        };
        PacketStep::of(&carrier, duration, end)
    }
}

/// Steps with the ideal radio, compiled as one loop with their observer. That saves 5% at the defaults.
struct IdealSteps<'a, F> {
    first: NextStep<'a, IDEAL>,
    observer: F,
}

impl<F: FnMut(&PacketStep, &SimulatedPacket) -> Option<f64>> WithSimd for IdealSteps<'_, F> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        let NextStep { packet, context, mut time_limit } = self.first;
        loop {
            packet.begin_step(context);
            let step = NextStep::<IDEAL> { packet, context, time_limit }.with_simd(simd);
            let Some(next_limit) = (self.observer)(&step, packet) else { return };
            time_limit = next_limit;
        }
    }
}

/// A checkpoint, or an early review of the distant former carriers.
struct MemoryReview<'a>(&'a mut SimulatedPacket, &'a SimulationContext);

impl WithSimd for MemoryReview<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self(packet, context) = self;
        if packet.history.is_full() {
            packet.pass_checkpoint(simd, context);
        } else {
            let here = packet.here();
            packet.counters.work +=
                packet.former_carriers.review_distant(simd, here, context, &mut packet.stream);
        }
    }
}

impl SimulatedPacket {
    /// Follows the packet to its next hop or turn, or past a round without a hop, for no longer than
    /// `time_limit`.
    #[inline(always)]
    pub fn step(&mut self, context: &SimulationContext, time_limit: f64) -> PacketStep {
        let (packet, simd) = (self, context.simd);
        packet.begin_step(context);
        if context.rounds.is_some() {
            simd.dispatch(NextStep::<IN_ROUNDS> { packet, context, time_limit })
        } else if context.reveals_region {
            simd.dispatch(NextStep::<REVEALING> { packet, context, time_limit })
        } else {
            simd.dispatch(NextStep::<IDEAL> { packet, context, time_limit })
        }
    }

    /// Makes steps, the first within `time_limit`. The `observer` sees each, and gives the limit of the
    /// next, or `None` to stop.
    #[inline(always)]
    pub fn advance(
        &mut self,
        context: &SimulationContext,
        mut time_limit: f64,
        mut observer: impl FnMut(&PacketStep, &Self) -> Option<f64>,
    ) {
        if context.rounds.is_none() && !context.reveals_region {
            let first = NextStep { packet: self, context, time_limit };
            return context.simd.dispatch(IdealSteps { first, observer });
        }
        while let Some(next_limit) = observer(&self.step(context, time_limit), self) {
            time_limit = next_limit;
        }
    }

    #[inline(always)]
    fn begin_step(&mut self, context: &SimulationContext) {
        if self.history.is_full() || self.former_carriers.has_hopped_far() {
            self.review_memory(context);
        }
        self.counters.work += 4;
    }

    #[inline(never)]
    fn review_memory(&mut self, context: &SimulationContext) {
        context.simd.dispatch(MemoryReview(self, context));
    }
}
