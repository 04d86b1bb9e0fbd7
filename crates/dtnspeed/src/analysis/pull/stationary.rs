//! The law that a stage of the chain leaves unchanged.

use super::chain::{Chain, Law};
use crate::analysis::kernels::{add_scaled, dot};
use crate::analysis::krylov;

/// Plain stages before a run of GMRES. They are sums of positive terms, so they find the scale of
/// the rides even where those are e^−100 of the hops.
const PLAIN_STAGES: usize = 3;
const MAX_RUNS: usize = 4;
/// A run of GMRES aims at this share of the tolerance.
const MARGIN: f64 = 0.2;
/// No plain stages need follow it if rides follow at least this share of the hops, and it changed
/// the scales of rides and hops by less than this factor.
const OFTEN: f64 = 0.05;
const MOST_RESCALING: f64 = 2.0;

impl Chain<'_> {
    /// The stationary law, and the relative residual that is left.
    pub fn settle(&self, tolerance: f64, max_stages: usize) -> (Law, f64) {
        let (mut law, mut is_scaled, mut runs) = (self.dropped_at_random(), false, 0);
        loop {
            if !is_scaled {
                law = (0..PLAIN_STAGES).fold(law, |law, _| self.stage(&law));
            }
            let scales = Scales::of(&law);
            let start = scales.pack(&law);
            let mut defect = scales.pack(&self.stage(&law));
            add_scaled(&mut defect, -1.0, &start);
            let residual = dot(&defect, &defect).sqrt();
            if residual <= tolerance || runs == MAX_RUNS || self.stages.get() > max_stages {
                return (law, residual);
            }
            law = self.corrected(&scales, &start, &defect, MARGIN * tolerance / residual);
            is_scaled = scales.suit(&law) && self.lands_often(&law);
            runs += 1;
        }
    }

    /// One run of GMRES from a packed law, which leaves `share` of its `defect`.
    fn corrected(&self, scales: &Scales, start: &[f64], defect: &[f64], share: f64) -> Law {
        let total: f64 = start.iter().sum();
        let correction = krylov::fixed_point(start.len(), share, |change| {
            let mut next = defect.to_vec();
            if change.iter().any(|&entry| entry != 0.0) {
                add_scaled(&mut next, 1.0, &scales.pack(&self.stage(&scales.unpack(change))));
                // Any multiple of the law is stationary too. This term picks one.
                add_scaled(&mut next, -change.iter().sum::<f64>() / total, start);
            }
            next
        });
        let sums = start.iter().zip(&correction.point).map(|(a, b)| (a + b).max(0.0));
        scales.unpack(&sums.collect::<Vec<f64>>())
    }

    fn lands_often(&self, law: &Law) -> bool {
        dot(&law.hops, self.relays.keeps.entries()) >= OFTEN * law.hops.iter().sum::<f64>()
    }
}

/// Gives the rides and the hops an equal say in the residual, however rare either is.
struct Scales {
    kinds: usize,
    rides: f64,
    hops: f64,
}

impl Scales {
    fn of(law: &Law) -> Self {
        let length = |values: &[f64]| dot(values, values).sqrt();
        let (rides, hops) = (length(&law.rides), length(&law.hops));
        let least = super::RAREST * 1e-6 * rides.max(hops);
        Self { kinds: law.rides.len(), rides: rides.max(least), hops: hops.max(least) }
    }

    fn suit(&self, law: &Law) -> bool {
        let own = Self::of(law);
        [own.rides / self.rides, own.hops / self.hops]
            .iter()
            .all(|ratio| ratio.max(1.0 / ratio) < MOST_RESCALING)
    }

    fn pack(&self, law: &Law) -> Vec<f64> {
        let (per_ride, per_hop) = (1.0 / self.rides, 1.0 / self.hops);
        let rides = law.rides.iter().map(|time| time * per_ride);
        rides.chain(law.hops.iter().map(|rate| rate * per_hop)).collect()
    }

    fn unpack(&self, packed: &[f64]) -> Law {
        let (rides, hops) = packed.split_at(self.kinds);
        let times = |values: &[f64], scale: f64| values.iter().map(|value| value * scale).collect();
        Law { rides: times(rides, self.rides), hops: times(hops, self.hops) }
    }
}
