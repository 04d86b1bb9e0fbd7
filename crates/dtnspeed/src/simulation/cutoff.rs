//! The limits of a packet's memory: the distance and the age at which a node is forgotten.
//!
//! Forgetting a node biases the result only if it would have come back. So the run records how far
//! from the region the nodes that did come back had been, and for a precision ε sets
//!
//! ```text
//! cutoff = 2 d,   where   returns from beyond d ≤ 0.4 ε × new carriers.
//! ```

use super::draw::Diffusion;

/// The least and the greatest age limit, in blocks of the history. A block takes about 700 bytes in
/// each of a run's 64 packets, so these bound its memory at about 50 and 750 MB.
const AGE_LIMITS: [usize; 2] = [1024, 16_384];
/// The blocks to remember for each turn in the time that a dead end lasts. At 50 turns in the region,
/// the speed was 0.5% too high with 0.2 blocks, 3% with 0.05, and 20% with 0.013.
const BLOCKS_PER_TURN: f64 = 0.33;

/// Distances are counted in bins that each grow by a factor of 2^(1/4), from this one up.
const NEAREST: f64 = 0.25;
const BINS_PER_OCTAVE: f64 = 4.0;
const BINS: usize = 160;
const OCTAVES: usize = 16;
/// Returns from beyond half the cutoff that are allowed, per new carrier and unit of precision.
/// Returns fall off quickly with distance, which leaves a bias of under a tenth of the precision.
const RETURNS_PER_PRECISION: f64 = 0.4;
/// The fewest returns from which anything is concluded.
const FEWEST_RETURNS: f64 = 3.0;
/// The initial cutoff, in mean free paths or region sizes, whichever is longer.
const INITIAL: f64 = 16.0;

/// The distance from the region beyond which a node is forgotten.
#[derive(Clone, Copy, Debug)]
pub struct CutoffDistance(f64);

/// The age at which a node is forgotten, in blocks of the history. It is a power of two, and covers a
/// dead end: the time in which a node diffuses as far as its nearest neighbour.
pub fn age_limit(density: f64, turn_rate: f64, diffusion: &Diffusion) -> usize {
    let turns = turn_rate / (density * diffusion.variance_rate());
    let [least, greatest] = AGE_LIMITS;
    ((BLOCKS_PER_TURN * turns) as usize).clamp(least, greatest).next_power_of_two()
}

/// How far and how long a node was away, between two meetings with the packet.
#[derive(Clone, Copy, Debug, Default)]
pub struct Excursion {
    /// The farthest that it was from the region at a checkpoint.
    pub max_distance: f64,
    /// How many checkpoints it passed, as a float for the sake of the kernels.
    pub blocks: f64,
}

/// The excursions of the nodes that came back: former carriers that received the packet again, and
/// proposals that were rejected for having been eligible before.
#[derive(Clone, Debug)]
pub struct ReturnHistogram {
    by_distance: [u64; BINS],
    /// By the blocks for which they were away, in octaves.
    by_age: [u64; OCTAVES],
}

impl CutoffDistance {
    /// A cutoff that is long enough for most scenarios, to start measuring from.
    pub fn initial(mean_leg: f64) -> Self {
        Self(INITIAL * mean_leg.max(1.0))
    }

    pub fn at_least(self, distance: f64) -> Self {
        Self(self.0.max(distance))
    }

    #[cfg(test)]
    pub fn doubled(self) -> Self {
        Self(2.0 * self.0)
    }

    #[inline]
    pub fn distance(self) -> f64 {
        self.0
    }

    /// The cutoff that these returns call for, among so many new carriers. It shrinks only if the
    /// sample is large enough to have shown the returns that matter.
    pub fn fitted(self, returns: &ReturnHistogram, new_carriers: u64, precision: f64) -> Self {
        let allowed = RETURNS_PER_PRECISION * precision.min(0.02) * new_carriers as f64;
        let needed = 2.0 * returns.distance_exceeded_by(allowed.max(FEWEST_RETURNS));
        Self(if allowed < FEWEST_RETURNS { needed.max(self.0) } else { needed })
    }
}

impl Excursion {
    /// Records that the node is `distance` from the region, so many blocks later.
    #[inline]
    pub fn record_checkpoint(&mut self, blocks: usize, distance: f64) {
        self.blocks += blocks as f64;
        self.max_distance = self.max_distance.max(distance);
    }
}

impl ReturnHistogram {
    pub const NONE: Self = Self { by_distance: [0; BINS], by_age: [0; OCTAVES] };

    #[inline]
    pub fn record(&mut self, Excursion { max_distance, blocks }: Excursion) {
        self.by_age[(blocks as u16 | 1).ilog2() as usize] += 1;
        if max_distance > NEAREST {
            let bin = (max_distance / NEAREST).log2() * BINS_PER_OCTAVE;
            self.by_distance[(bin as usize).min(BINS - 1)] += 1;
        }
    }

    pub fn add(&mut self, other: &Self) {
        self.by_distance.iter_mut().zip(&other.by_distance).for_each(|(sum, more)| *sum += more);
        self.by_age.iter_mut().zip(&other.by_age).for_each(|(sum, more)| *sum += more);
    }

    /// How many were away for at least so many `blocks`, a power of two.
    pub fn older_than(&self, blocks: usize) -> u64 {
        self.by_age[blocks.ilog2() as usize..].iter().sum()
    }

    /// The least distance from beyond which at most `count` nodes came back.
    fn distance_exceeded_by(&self, count: f64) -> f64 {
        let mut beyond = 0;
        let last_bin = self.by_distance.iter().rposition(|in_bin| {
            beyond += in_bin;
            beyond as f64 > count
        });
        NEAREST * (last_bin.map_or(0, |bin| bin + 1) as f64 / BINS_PER_OCTAVE).exp2()
    }
}
