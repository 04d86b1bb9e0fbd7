//! How far from the region a node must stray to be forgotten, as measured from those that come back.

/// Distances are counted in bins that each grow by a factor of 2^(1/4), from this one up.
const NEAREST: f64 = 0.25;
const BINS_PER_OCTAVE: f64 = 4.0;
const BINS: usize = 160;
/// Returns from beyond half the horizon that are allowed, per new carrier and unit of precision.
/// Returns thin out quickly with distance, which leaves a bias of under a tenth of the precision.
const RETURNS_PER_PRECISION: f64 = 0.4;
/// The fewest returns from which anything is concluded.
const EVIDENCE: f64 = 3.0;
/// The first horizon, in mean free paths or region sizes, whichever is longer.
const FIRST: f64 = 16.0;

#[derive(Clone, Copy, Debug)]
pub struct Horizon(f64);

/// What became of a node between two meetings with the packet.
#[derive(Clone, Copy, Debug, Default)]
pub struct Absence {
    /// The farthest that it was from the region at a checkpoint.
    pub(super) strayed: f64,
    /// How many checkpoints it passed, as a float for the sake of the kernels.
    pub(super) chapters: f64,
}

/// The absences of the nodes that came back: former carriers that won the packet again, and
/// proposals whose past was noticed.
#[derive(Clone, Debug)]
pub struct Returns {
    by_distance: [u64; BINS],
    /// Those that were away for over half as long as the memory can last.
    pub late: u64,
}

impl Horizon {
    /// A horizon that is wide for most scenarios, to start measuring from.
    pub fn first(turn_rate: f64) -> Self {
        Self(FIRST * (1.0 / turn_rate).max(1.0))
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

    /// The horizon that the returns seen among so many new carriers call for. It shrinks only if
    /// there were enough of them to show returns that matter.
    pub fn fitted(self, returns: &Returns, strangers: u64, precision: f64) -> Self {
        let allowed = RETURNS_PER_PRECISION * precision.min(0.02) * strangers as f64;
        let needed = 2.0 * returns.distance_exceeded_by(allowed.max(EVIDENCE));
        Self(if allowed < EVIDENCE { needed.max(self.0) } else { needed })
    }
}

impl Absence {
    /// Notes that the node is `distance` from the region, so many chapters on.
    #[inline]
    pub(super) fn pass(&mut self, chapters: usize, distance: f64) {
        self.chapters += chapters as f64;
        self.strayed = self.strayed.max(distance);
    }
}

impl Returns {
    pub const NONE: Self = Self { by_distance: [0; BINS], late: 0 };

    #[inline]
    pub fn record(&mut self, Absence { strayed, chapters }: Absence) {
        self.late += u64::from(2.0 * chapters > super::history::MOST_CHAPTERS as f64);
        if strayed > NEAREST {
            let bin = (strayed / NEAREST).log2() * BINS_PER_OCTAVE;
            self.by_distance[(bin as usize).min(BINS - 1)] += 1;
        }
    }

    pub fn add(&mut self, other: &Self) {
        self.by_distance.iter_mut().zip(&other.by_distance).for_each(|(sum, more)| *sum += more);
        self.late += other.late;
    }

    /// The least distance from beyond which at most `count` nodes came back.
    fn distance_exceeded_by(&self, count: f64) -> f64 {
        let mut beyond = 0;
        let crowded = self.by_distance.iter().rposition(|in_bin| {
            beyond += in_bin;
            beyond as f64 > count
        });
        NEAREST * (crowded.map_or(0, |bin| bin + 1) as f64 / BINS_PER_OCTAVE).exp2()
    }
}
