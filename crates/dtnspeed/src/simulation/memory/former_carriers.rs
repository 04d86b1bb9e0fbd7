//! The packet's former carriers: the only nodes whose past is known. They may receive it again.
//! A node that was revealed but did not get the packet, as with a beacon, counts as one too.
//!
//! They are moved lazily. *Nearby* ones are checked at each step. *Distant* ones are so far away
//! that diffusion is very unlikely to bring them back before the next checkpoint, and are left
//! alone until that no longer holds. Those beyond the cutoff distance or the age limit are
//! forgotten.

use pulp::Simd;

use super::block::WIDTH;
use super::carrier_set::{CarrierSet, FormerCarrier};
use super::nearby::NearbyCarriers;
use crate::model::Vector;
use crate::simulation::context::SimulationContext;
use crate::simulation::cutoff::Excursion;
use crate::simulation::draw::{Proposal, RandomStream};
use crate::simulation::trajectory::{TimedPoint, Trajectory};

/// The distant carriers are reviewed early once hops have moved the packet this far along an axis.
const HOP_MARGIN: f64 = 2.0;

#[derive(Clone, Debug, Default)]
pub struct FormerCarriers {
    pub nearby: NearbyCarriers,
    /// How many have been forgotten.
    pub forgotten: u64,
    /// Those too far away to meet the packet before the next checkpoint.
    distant: CarrierSet,
    /// The sum of the hops since the distant carriers were last reviewed.
    hopped: Vector,
}

impl FormerCarriers {
    pub fn len(&self) -> usize {
        self.nearby.set.len() + self.distant.len()
    }

    /// Adds the sender of a hop from `here` by `offset`.
    #[inline(always)]
    pub fn push(&mut self, sender: Trajectory, here: TimedPoint, offset: Vector) {
        self.nearby.set.push(FormerCarrier {
            trajectory: sender,
            last_seen: here,
            excursion: Excursion::default(),
        });
        self.hopped += offset;
    }

    /// Adds a node that has been found near a packet that is `here`.
    #[inline(always)]
    pub fn add_neighbour(&mut self, node: Proposal, here: TimedPoint) {
        let seen = TimedPoint { position: here.position + node.offset, ..here };
        self.push(Trajectory::through(seen.position, seen.time, node.kind), seen, Vector::ZERO);
    }

    /// Forgets those that are too far away or too old, and sorts the rest into nearby and distant.
    /// The past of a proposal is truncated by the same test, so that the two errors tend to cancel.
    /// Returns the work done.
    #[inline(always)]
    pub fn record_checkpoint<S: Simd>(
        &mut self,
        simd: S,
        checkpoint: TimedPoint,
        context: &SimulationContext,
        stream: &mut RandomStream,
    ) -> u64 {
        let (cutoff, blocks) = (context.cutoff.distance(), context.age_limit as f64);
        let distance = |former: &FormerCarrier| {
            context.rule.envelope.distance(former.last_seen.position - checkpoint.position)
        };
        let is_forgotten =
            |former: &FormerCarrier| distance(former) > cutoff || former.excursion.blocks >= blocks;
        let before = self.len();
        let limits = Excursion { max_distance: cutoff, blocks };
        self.distant.record_checkpoint(
            simd,
            checkpoint.position,
            &context.rule,
            limits,
            |former| is_forgotten(&former),
        );
        let limits = Excursion { max_distance: cutoff.min(nearby_radius(context)), blocks };
        self.nearby.set.record_checkpoint(
            simd,
            checkpoint.position,
            &context.rule,
            limits,
            #[inline(always)]
            |former| {
                is_forgotten(&former) || {
                    let becomes_distant = is_distant(former.last_seen, checkpoint, context);
                    if becomes_distant {
                        self.distant.push(former);
                    }
                    becomes_distant
                }
            },
        );
        self.forgotten += (before - self.len()) as u64;
        self.review_distant(simd, checkpoint, context, stream)
    }

    /// Whether hops may have brought the packet nearer to a distant carrier than was allowed for.
    #[inline]
    pub fn has_hopped_far(&self) -> bool {
        self.distant.len() > 0 && self.hopped.largest_coordinate() > HOP_MARGIN
    }

    /// Moves, up to the present, the distant carriers that might meet a packet that is `here`.
    /// Those that end up close become nearby. Returns the work done.
    #[inline(always)]
    pub fn review_distant<S: Simd>(
        &mut self,
        simd: S,
        here: TimedPoint,
        context: &SimulationContext,
        stream: &mut RandomStream,
    ) -> u64 {
        self.hopped = Vector::ZERO;
        let mut work = self.distant.len() as u64 / 8;
        let horizon = TimedPoint { time: here.time + block_duration(context), ..here };
        // From the last down, so that a removal moves none that is still to come.
        for block in (0..self.distant.len().div_ceil(WIDTH)).rev() {
            let lanes = self.distant.positions[block].may_diffuse_to(
                simd,
                horizon,
                HOP_MARGIN,
                &context.rule,
                &context.diffusion,
            );
            for lane in lanes.rev() {
                self.move_distant(block * WIDTH + lane, here, context, stream);
                work += 2;
            }
        }
        work
    }

    fn move_distant(
        &mut self,
        index: usize,
        here: TimedPoint,
        context: &SimulationContext,
        stream: &mut RandomStream,
    ) {
        let FormerCarrier { trajectory, last_seen, .. } = self.distant.get(index);
        let (trajectory, _) = context.diffusion.advance(
            trajectory,
            last_seen.time,
            here.time,
            &context.kinds,
            stream,
        );
        self.distant.set_track(index, trajectory, here.time);
        if !is_distant(self.distant.last_seen(index), here, context) {
            self.nearby.set.push(self.distant.remove(index));
        }
    }

    pub fn recentre(&mut self, zero: TimedPoint) {
        self.nearby.set.recentre(zero);
        self.distant.recentre(zero);
    }
}

/// Whether a node is very unlikely to meet a packet that is `here`, until the next checkpoint and for
/// long enough after it to be moved by a Gaussian step.
#[inline]
fn is_distant(last_seen: TimedPoint, here: TimedPoint, context: &SimulationContext) -> bool {
    let distance = context.rule.envelope.distance(last_seen.position - here.position) - HOP_MARGIN;
    let duration = here.time - last_seen.time + block_duration(context);
    context.diffusion.stays_within(distance, duration + context.diffusion.shortest_step())
}

/// No node that is nearer than this can be distant.
#[inline]
fn nearby_radius(context: &SimulationContext) -> f64 {
    HOP_MARGIN
        + context.diffusion.range(block_duration(context) + context.diffusion.shortest_step())
}

/// The time of diffusion to allow for until the next checkpoint. A block lasts at most as many legs
/// as it holds; that is doubled because both the node and the carrier move.
#[inline]
fn block_duration(context: &SimulationContext) -> f64 {
    2.0 * WIDTH as f64 * context.longest_leg
}
