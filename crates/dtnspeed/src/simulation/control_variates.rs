//! Control variates from the nodes that are proposed as receivers.
//!
//! Whatever has happened before, proposals arrive as a Poisson process of known intensity Λ. So for
//! any weight g that is fixed before the draw,
//!
//! ```text
//! Σ g(proposal) − ∫ g dΛ
//! ```
//!
//! has mean zero. Most proposals become hops, so these sums are correlated with the packet's
//! progress, and regressing on them removes much of its variance. The choice of g cannot bias the
//! result; it only aims to be proportional to a proposal's effect on the packet.

use std::f64::consts::FRAC_PI_4;
use std::ops::AddAssign;

use super::draw::KindTable;
use super::trajectory::NodeKind;
use crate::model::Eligibility;
use crate::model::{ConvexSet, Vector};

/// Roughly the share of crossing proposals that survive thinning. Any constant would be unbiased.
const KEPT_CROSSINGS: f64 = 2.0 / 3.0;

/// A sum over random draws, less its mean.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct CentredSum {
    pub sum: f64,
    pub draws: u64,
}

/// The control variates of one packet.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct ProposalControlVariates {
    /// The x offsets of the proposals, and their squared distances r², each less its mean.
    x: CentredSum,
    square: CentredSum,
    /// The number of proposals after the carrier turns, and the sum of their masses (a low mass is
    /// a high potential), each less its mean.
    after_turns: CentredSum,
    masses_after_turns: CentredSum,
    /// The numbers of proposals after a hop, of nodes that turn in the region, and of nodes that
    /// cross into it, each weighted and less its mean.
    after_hops: CentredSum,
    turning: CentredSum,
    crossing: CentredSum,
}

/// The proposals of one scan of the region. Their masses are a Poisson process of unit rate that
/// begins at `start`: see `draw/neighbours.rs`.
#[derive(Clone, Copy, Debug)]
pub(super) struct ScanProposals {
    start: f64,
    masses: CentredSum,
}

/// The means of x and r² for a proposal, if it is uniform in the region. With a pull or a price it
/// is not, and they are `None`.
#[derive(Clone, Copy, Debug)]
pub(super) struct ProposalMeans {
    offset: Option<[f64; 2]>,
    /// Whether the rank of a node that turns is uniform, as it is if all turn at one rate.
    is_rank_uniform: bool,
    /// The mean weight of a turning node otherwise.
    turning_weight: f64,
}

impl ProposalControlVariates {
    pub const CONTROLS: usize = 7;

    pub fn controls(&self) -> [CentredSum; Self::CONTROLS] {
        let Self { x, square, after_turns, masses_after_turns, after_hops, turning, crossing } =
            *self;
        [x, square, after_turns, masses_after_turns, after_hops, turning, crossing]
    }

    /// Records the offset of a proposal that was drawn from the whole region.
    #[inline(always)]
    pub fn record_offset(&mut self, offset: Vector, proposal_means: &ProposalMeans) {
        if let Some([x, square]) = proposal_means.offset {
            self.x.add(offset.x - x);
            self.square.add(offset.dot(offset) - square);
        }
    }

    /// Records a scan that ended at the mass `end`. It followed a turn of the carrier, or else a
    /// `hop`, which is in units of the envelope's axes.
    #[inline(always)]
    pub fn record_scan(
        &mut self,
        ScanProposals { start, masses }: ScanProposals,
        end: f64,
        hop: Option<Vector>,
    ) {
        let (draws, surplus) = (masses.draws, f64::from(masses.draws as u32) - (end - start));
        if let Some(hop) = hop {
            // A longer hop uncovers more of the region, so its proposals matter more.
            self.after_hops += CentredSum { sum: surplus * hop.length(), draws };
        } else {
            self.after_turns += CentredSum { sum: surplus, draws };
            self.masses_after_turns +=
                CentredSum { sum: masses.sum - (end * end - start * start) / 2.0, draws };
        }
    }

    /// Subtracts the proposals expected in `time`, given the weighted rate of turning nodes and the
    /// rate of crossing ones.
    #[inline(always)]
    pub fn record_wait(&mut self, time: f64, turning_rate: f64, crossing_rate: f64) {
        self.turning.sum -= turning_rate * time;
        self.crossing.sum -= KEPT_CROSSINGS * crossing_rate * time;
    }

    /// Records a node that turned in the region of a carrier at `level`, and was of the kind
    /// `before` until then.
    #[inline(always)]
    pub fn record_turning(&mut self, before: NodeKind, level: f64, proposal_means: &ProposalMeans) {
        if proposal_means.is_rank_uniform {
            let was_ineligible = before.level <= level;
            self.turning += CentredSum { sum: was_ineligible.into(), draws: was_ineligible.into() };
        } else {
            // A node that was heading forwards was probably eligible already, and will be rejected.
            self.turning.add(1.0 - before.velocity.x);
        }
    }

    /// Records a crossing proposal that survived thinning with probability `chance`.
    #[inline(always)]
    pub fn record_crossing(&mut self, is_kept: bool, chance: f64) {
        self.crossing.add(KEPT_CROSSINGS + f64::from(is_kept) - chance);
    }

    /// Records where along x a crossing proposal enters the envelope, less the mean. With the
    /// envelope scaled to the unit disk, its line has the direction `ahead` and passes `aside` of
    /// the centre. `radius` is the envelope's semi-axis along x.
    #[inline(always)]
    pub fn record_entry_point(&mut self, ahead: Vector, aside: f64, radius: f64) {
        // Parallel lines enter the unit disk π/4 before its centre, on average.
        let early = (1.0 - aside * aside).sqrt() - FRAC_PI_4;
        self.x.add(radius * (ahead.perpendicular().x * aside - ahead.x * early));
    }
}

impl CentredSum {
    #[inline(always)]
    fn add(&mut self, term: f64) {
        *self += Self { sum: term, draws: 1 };
    }
}

impl AddAssign for CentredSum {
    #[inline(always)]
    fn add_assign(&mut self, more: Self) {
        self.sum += more.sum;
        self.draws += more.draws;
    }
}

impl ScanProposals {
    #[inline(always)]
    pub fn new(start: f64) -> Self {
        Self { start, masses: CentredSum::default() }
    }

    #[inline(always)]
    pub fn record(&mut self, mass: f64) {
        self.masses.add(mass);
    }
}

impl ProposalMeans {
    pub fn new(rule: &Eligibility, kinds: &KindTable) -> Self {
        let means = match rule.region {
            ConvexSet::Ellipse { centre, semi_major: a, semi_minor: b } => {
                [centre, centre * centre + (a * a + b * b) / 4.0]
            }
            ConvexSet::Polygon(ref polygon) => {
                // Over the triangles that the origin makes with each side.
                let vertices = polygon.vertices();
                let sides = vertices.iter().zip(vertices.iter().cycle().skip(1));
                sides.fold([0.0; 2], |[x, square], (&a, &b)| {
                    let share = a.cross(b) / 2.0 / polygon.area();
                    [
                        x + share * (a.x + b.x) / 3.0,
                        square + share * (a.dot(a) + a.dot(b) + b.dot(b)) / 6.0,
                    ]
                })
            }
        };
        Self {
            offset: rule.is_by_rank().then_some(means),
            is_rank_uniform: rule.is_by_rank() && kinds.has_one_turn_rate(),
            turning_weight: 1.0 - kinds.mean_after_turns().x,
        }
    }

    /// The mean weight that [`ProposalControlVariates::record_turning`] gives a node.
    #[inline(always)]
    pub fn mean_turning_weight(&self, level: f64) -> f64 {
        if self.is_rank_uniform { 1.0 + level } else { self.turning_weight }
    }
}
