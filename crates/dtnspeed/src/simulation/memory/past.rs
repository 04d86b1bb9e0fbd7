//! The thinning test: draws a proposed node's past, and checks it against the packet's history.
//!
//! A proposal is rejected if, for some leg of the history and some time t in it,
//!
//! ```text
//! the node was in that carrier's region at t, with a gain over the leg's threshold.
//! ```
//!
//! If the leg is lossy, its link must have been up too.
//!
//! The motion is reversible, so a past is drawn like a future, backwards from now. It is drawn in
//! detail only where the node could have met the packet, and ends at the cutoff distance, at the
//! oldest block, or once the node must always have been ahead of the region.

use pulp::{Simd, WithSimd};

use super::history::{HistoryBlock, PacketHistory};
use crate::model::{SeededChance, Vector};
use crate::simulation::context::SimulationContext;
use crate::simulation::cutoff::Excursion;
use crate::simulation::draw::RandomStream;
use crate::simulation::trajectory::{Span, TimedPoint, Trajectory};

/// The outcome of the test.
#[derive(Clone, Copy, Debug, Default)]
pub struct PastTest {
    /// Whether the node would have been eligible before, in which case it cannot exist.
    pub was_eligible: bool,
    pub excursion: Excursion,
    /// How many blocks of the history the test went back.
    pub age: usize,
    pub work: u64,
}

impl PastTest {
    /// Tests a node that is on `trajectory` at time `now`. Its present leg is known not to have been
    /// eligible since `clear_since`.
    #[inline(always)]
    pub fn run<S: Simd>(
        simd: S,
        trajectory: Trajectory,
        [now, clear_since]: [f64; 2],
        history: &PacketHistory,
        context: &SimulationContext,
        stream: &mut RandomStream,
    ) -> Self {
        let leg = Span { from: now - trajectory.leg_duration(stream), to: clear_since };
        let mut path = BackwardPath {
            outcome: Self::default(),
            trajectory,
            leg,
            links: None,
            history,
            context,
            stream,
        };
        simd.vectorize(LatestLegs(&mut path));
        path.outcome
    }
}

/// A past that is being drawn, backwards in time.
struct BackwardPath<'a> {
    outcome: PastTest,
    /// The earliest leg drawn so far.
    trajectory: Trajectory,
    leg: Span,
    /// The states of the node's links. They are hashed, since a leg may be tested twice.
    links: Option<SeededChance>,
    history: &'a PacketHistory,
    context: &'a SimulationContext,
    stream: &'a mut RandomStream,
}

/// The start of a test, which the packet's latest legs most often decide.
struct LatestLegs<'a, 'b>(&'a mut BackwardPath<'b>);

impl WithSimd for LatestLegs<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let path = self.0;
        let (carriers, start) = path.history.latest();
        if !path.is_decided_in(simd, carriers, start.time) {
            simd.vectorize(path);
        }
    }
}

impl WithSimd for &mut BackwardPath<'_> {
    type Output = ();

    /// Continues the test through the closed blocks, newest first.
    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let (history, context) = (self.history, self.context);
        let (mut checkpoint, mut passed) = (history.latest().1, 1);
        loop {
            let mut seen = self.last_seen(checkpoint.time);
            let distance = context.rule.envelope.distance(seen.position - checkpoint.position);
            self.outcome.excursion.record_checkpoint(passed, distance);
            self.outcome.work += 1;
            self.outcome.age += passed;
            let age = self.outcome.age;
            let Some(older) = history.block(age).filter(|_| distance <= context.cutoff.distance())
            else {
                return;
            };
            if context.diffusion.stays_within(distance, context.diffusion.shortest_step()) {
                // The node is far away: skip the blocks in which it cannot have diffused back.
                seen = self.go_back_to(checkpoint.time);
                if let Some((blocks, oldest)) = history.longest_skip(age - 1, seen, context) {
                    (checkpoint, passed) = (oldest.checkpoint, blocks);
                    continue;
                }
            }
            // Otherwise test the next block, from its newest leg that the node could have met.
            (checkpoint, passed) = (older.checkpoint, 1);
            if let Some(lane) = older.legs.in_reach_before(simd, seen, &context.reach).next_back() {
                self.go_back_to(older.legs.span(lane).to);
                if self.is_decided_in(simd, older, checkpoint.time) {
                    return;
                }
            } else if older.legs.was_always_behind(
                simd,
                self.last_seen(checkpoint.time),
                &context.reach,
            ) {
                return;
            }
        }
    }
}

impl BackwardPath<'_> {
    /// Draws legs back to the time `start`, and says whether that decides the test: either the node
    /// was eligible for one of these carriers, or it cannot have been for any earlier one.
    #[inline(always)]
    fn is_decided_in<S: Simd>(&mut self, simd: S, block: &HistoryBlock, start: f64) -> bool {
        loop {
            // Most tests take two or three legs. Hoisting the kernel's loads out of the loop would only
            // add copies, so the compiler is kept from seeing that they repeat.
            let (context, block) = std::hint::black_box((self.context, block));
            let carriers = &block.legs;
            self.outcome.work += 1;
            for lane in carriers.may_be_entered_by(simd, &self.trajectory, self.leg, &context.rule)
            {
                let node = self.trajectory.seen_from(&carriers.trajectory(lane));
                if node.entry(&context.rule, self.leg.overlap(carriers.span(lane))).is_some()
                    && (block.lossy & 1 << lane == 0
                        || self.was_linked(
                            node.at(carriers.from[lane]),
                            [carriers.from[lane], carriers.level[lane]],
                        ))
                {
                    self.outcome.was_eligible = true;
                    return true;
                }
            }
            if carriers.was_always_behind(simd, self.last_seen(start), &context.reach) {
                return true;
            }
            let turn = self.leg.from;
            if turn < start {
                return false;
            }
            self.trajectory = self.trajectory.turned(turn, self.stream.kind(&context.kinds));
            self.leg = Span { from: turn - self.trajectory.leg_duration(self.stream), to: turn };
        }
    }

    /// Whether the node's link was up, at this offset, in the look of this time and threshold.
    #[cold]
    fn was_linked(&mut self, offset: Vector, look: [f64; 2]) -> bool {
        let links =
            *self.links.get_or_insert_with(|| SeededChance::new(self.stream.uniform().to_bits()));
        let rounds = self.context.rounds.as_ref();
        rounds.is_none_or(|rounds| rounds.is_up(offset, || links.of_words(look.map(f64::to_bits))))
    }

    /// Where the node is known to have been, as near to `time` as its past has been drawn.
    #[inline(always)]
    fn last_seen(&self, time: f64) -> TimedPoint {
        let time = self.leg.since(time).from;
        TimedPoint { time, position: self.trajectory.at(time) }
    }

    /// Draws the past back to `time` without testing it.
    #[inline(always)]
    fn go_back_to(&mut self, time: f64) -> TimedPoint {
        let Self { trajectory, leg, context, stream, .. } = self;
        if leg.from > time {
            let before = trajectory.turned(leg.from, stream.kind(&context.kinds));
            (*trajectory, leg.from) =
                context.diffusion.advance(before, leg.from, time, &context.kinds, stream);
            leg.to = time;
            self.outcome.work += 1;
        }
        self.last_seen(time)
    }
}
