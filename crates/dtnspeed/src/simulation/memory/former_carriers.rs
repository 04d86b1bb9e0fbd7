//! The packet's former carriers: the only nodes whose past is known. They may receive it again.
//! With a beacon, a node that was found eligible but did not get the packet counts as one too.
//!
//! They are moved lazily. *Nearby* ones are checked at each step. *Distant* ones are so far away
//! that diffusion is very unlikely to bring them back before the next checkpoint, and are left
//! alone until that no longer holds. Those beyond the cutoff distance or the age limit are
//! forgotten.

use pulp::Simd;

use super::block::WIDTH;
use super::nearby::{FormerCarrier, NearbyCarriers};
use crate::model::Vector;
use crate::simulation::context::SimulationContext;
use crate::simulation::cutoff::{Excursion, MOST_BLOCKS};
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
    distant: Vec<FormerCarrier>,
    /// The sum of the hops since the distant carriers were last reviewed.
    hopped: Vector,
}

impl FormerCarriers {
    pub fn len(&self) -> usize {
        self.nearby.len() + self.distant.len()
    }

    /// Adds the sender of a hop from `here` by `offset`.
    #[inline(always)]
    pub fn push(&mut self, sender: Trajectory, here: TimedPoint, offset: Vector) {
        self.nearby.push(FormerCarrier {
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
        let (cutoff, blocks) = (context.cutoff.distance(), MOST_BLOCKS as f64);
        let distance = |former: &FormerCarrier| {
            context.rule.envelope.distance(former.last_seen.position - checkpoint.position)
        };
        let is_forgotten =
            |former: &FormerCarrier| distance(former) > cutoff || former.excursion.blocks >= blocks;
        let before = self.len();
        self.distant.retain_mut(|former| {
            former.excursion.record_checkpoint(1, distance(former));
            !is_forgotten(former)
        });
        let limits = Excursion { max_distance: cutoff.min(nearby_radius(context)), blocks };
        self.nearby.record_checkpoint(
            simd,
            checkpoint.position,
            &context.rule,
            limits,
            #[inline(always)]
            |former| {
                is_forgotten(&former) || {
                    let becomes_distant = is_distant(former.last_seen, checkpoint, context);
                    self.distant.extend(becomes_distant.then_some(former));
                    becomes_distant
                }
            },
        );
        self.forgotten += (before - self.len()) as u64;
        self.review_distant(checkpoint, context, stream)
    }

    /// Whether hops may have brought the packet nearer to a distant carrier than was allowed for.
    #[inline]
    pub fn has_hopped_far(&self) -> bool {
        !self.distant.is_empty() && self.hopped.largest_coordinate() > HOP_MARGIN
    }

    /// Moves, up to the present, the distant carriers that might meet a packet that is `here`.
    /// Those that end up close become nearby. Returns the work done.
    pub fn review_distant(
        &mut self,
        here: TimedPoint,
        context: &SimulationContext,
        stream: &mut RandomStream,
    ) -> u64 {
        self.hopped = Vector::ZERO;
        let mut work = self.distant.len() as u64 / 8;
        self.distant.retain_mut(|FormerCarrier { trajectory, last_seen, excursion }| {
            if stays_clear(*last_seen, here, 0.0, context) {
                return true;
            }
            work += 2;
            (*trajectory, _) = context.diffusion.advance(
                *trajectory,
                last_seen.time,
                here.time,
                &context.kinds,
                stream,
            );
            *last_seen = TimedPoint { position: trajectory.at(here.time), ..here };
            let stays_distant = is_distant(*last_seen, here, context);
            if !stays_distant {
                self.nearby.push(FormerCarrier {
                    trajectory: *trajectory,
                    last_seen: *last_seen,
                    excursion: *excursion,
                });
            }
            stays_distant
        });
        work
    }

    pub fn recentre(&mut self, zero: TimedPoint) {
        self.nearby.recentre(zero);
        for FormerCarrier { trajectory, last_seen, .. } in &mut self.distant {
            (*last_seen, *trajectory) = (last_seen.recentred(zero), trajectory.recentred(zero));
        }
    }
}

/// Whether a node is very unlikely to meet a packet that is `here`, until `longer` after the next
/// checkpoint.
#[inline]
fn stays_clear(
    last_seen: TimedPoint,
    here: TimedPoint,
    longer: f64,
    context: &SimulationContext,
) -> bool {
    let distance = context.rule.envelope.distance(last_seen.position - here.position) - HOP_MARGIN;
    context
        .diffusion
        .stays_within(distance, here.time - last_seen.time + block_duration(context) + longer)
}

/// Whether a node stays clear for long enough to be moved by a Gaussian step.
#[inline]
fn is_distant(last_seen: TimedPoint, here: TimedPoint, context: &SimulationContext) -> bool {
    stays_clear(last_seen, here, context.diffusion.shortest_step(), context)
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
