//! How far from the region a node must stray to be forgotten.
//!
//! Forgetting a former carrier removes a node that exists. Cutting a past short at the same
//! distance admits one that should have been rejected. The two balance on average, so the bias is
//! far smaller than the share of nodes that would have come back.

use crate::model::Network;

/// Distances are counted in bins that each grow by a factor of 2^(1/4), from this one up.
const NEAREST: f64 = 0.25;
const BINS_PER_OCTAVE: f64 = 4.0;
const BINS: usize = 128;
/// The share of hops that may involve a return from beyond half the horizon, per unit of precision.
const RETURNS_PER_PRECISION: f64 = 2.0;
/// The fewest returns from which anything is concluded.
const EVIDENCE: f64 = 4.0;
/// The widest horizon at a precision of 1%, in mean free paths or region sizes, whichever is longer.
/// A slow packet meets returns from any distance, but from this far they are as good as strangers.
const WIDEST: f64 = 8.0;

#[derive(Clone, Copy, Debug)]
pub struct Horizon {
    distance: f64,
    /// The longer of the mean free path and the region's size.
    scale: f64,
}

/// How far the nodes that came back had strayed: former carriers that won the packet again, and
/// proposals whose past was noticed.
#[derive(Clone, Debug)]
pub struct Returns {
    counts: [u64; BINS],
}

impl Horizon {
    /// The widest horizon that this relative precision calls for.
    pub fn widest(network: &Network, precision: f64) -> Self {
        let scale = (1.0 / network.turn_rate).max(1.0);
        Self { distance: limit(scale, precision), scale }
    }

    #[inline]
    pub fn distance(&self) -> f64 {
        self.distance
    }

    /// The horizon that the returns seen during `hops` hops call for, if they are enough to tell.
    pub fn fitted(&self, returns: &Returns, hops: u64, precision: f64) -> Self {
        let allowed = RETURNS_PER_PRECISION * precision * hops as f64;
        let needed = 2.0 * returns.distance_exceeded_by(allowed.max(EVIDENCE));
        let distance = if allowed < EVIDENCE { needed.max(self.distance) } else { needed };
        Self { distance: distance.min(limit(self.scale, precision)), ..*self }
    }

    pub fn times(&self, factor: f64) -> Self {
        Self { distance: self.distance * factor, ..*self }
    }
}

/// The bias at the limit falls as the square of the distance.
fn limit(scale: f64, precision: f64) -> f64 {
    WIDEST * scale * (0.01 / precision.min(0.01)).sqrt()
}

impl Returns {
    pub const NONE: Self = Self { counts: [0; BINS] };

    #[inline]
    pub fn record(&mut self, strayed: f64) {
        if strayed > NEAREST {
            let bin = (strayed / NEAREST).log2() * BINS_PER_OCTAVE;
            self.counts[(bin as usize).min(BINS - 1)] += 1;
        }
    }

    pub fn add(&mut self, other: &Self) {
        self.counts.iter_mut().zip(&other.counts).for_each(|(count, more)| *count += more);
    }

    /// The least distance from beyond which at most `count` nodes came back.
    fn distance_exceeded_by(&self, count: f64) -> f64 {
        let mut beyond = 0;
        let crowded = self.counts.iter().rposition(|in_bin| {
            beyond += in_bin;
            beyond as f64 > count
        });
        NEAREST * (crowded.map_or(0, |bin| bin + 1) as f64 / BINS_PER_OCTAVE).exp2()
    }
}
