//! The stationary law of the chain: the solution of law = stage(law).
//!
//! A few steps of power iteration find the scales of the rides and of the hops, which can differ by
//! many orders of magnitude. GMRES then solves for the correction to the scaled law. The two
//! alternate until the residual is small.

use super::chain::{LEAST_RIDE_TIME, PulledChain, PulledLaw};
use crate::Error;
use crate::numerics::gmres;
use crate::numerics::kernels::{add_scaled, dot};

/// Steps of power iteration before a run of GMRES. They are sums of positive terms, so they find
/// the scale of the rides even where those are e^−100 of the hops.
const POWER_STEPS: usize = 3;
const MAX_RUNS: usize = 4;
/// A run of GMRES aims at this share of the tolerance.
const MARGIN: f64 = 0.2;
/// No power iteration need follow a run if receivers keep at least this share of the hops, and the
/// run changed the scales of rides and hops by less than the factor below.
const LEAST_KEPT: f64 = 0.05;
const MOST_RESCALING: f64 = 2.0;

impl PulledChain<'_> {
    /// The stationary law, and the relative residual that is left. `check` comes before each stage,
    /// and once it has failed it must go on failing.
    pub fn stationary_law(
        &self,
        tolerance: f64,
        max_stages: usize,
        check: &dyn Fn() -> Result<(), Error>,
    ) -> Result<(PulledLaw, f64), Error> {
        let (mut law, mut is_scaled, mut runs) = (self.first_guess(), false, 0);
        loop {
            if !is_scaled {
                law =
                    (0..POWER_STEPS).try_fold(law, |law, _| check().map(|()| self.stage(&law)))?;
            }
            check()?;
            let scales = LawScales::of(&law);
            let start = scales.pack(&law);
            let mut defect = scales.pack(&self.stage(&law));
            add_scaled(&mut defect, -1.0, &start);
            let residual = dot(&defect, &defect).sqrt();
            if residual <= tolerance || runs == MAX_RUNS || self.stages.get() > max_stages {
                return Ok((law, residual));
            }
            law = self.corrected(&scales, &start, &defect, MARGIN * tolerance / residual, check);
            check()?;
            is_scaled = scales.suit(&law) && self.keeps_often(&law);
            runs += 1;
        }
    }

    /// One run of GMRES from a packed law, which leaves `share` of its `defect`.
    fn corrected(
        &self,
        scales: &LawScales,
        start: &[f64],
        defect: &[f64],
        share: f64,
        check: &dyn Fn() -> Result<(), Error>,
    ) -> PulledLaw {
        let total: f64 = start.iter().sum();
        let correction = gmres::fixed_point(start.len(), share, |change| {
            let mut next = defect.to_vec();
            // Once cancelled the map is constant, which ends the run.
            if change.iter().any(|&entry| entry != 0.0) && check().is_ok() {
                add_scaled(&mut next, 1.0, &scales.pack(&self.stage(&scales.unpack(change))));
                // Any multiple of the law is stationary too. This term picks one.
                add_scaled(&mut next, -change.iter().sum::<f64>() / total, start);
            }
            next
        });
        let sums = start.iter().zip(&correction.point).map(|(a, b)| (a + b).max(0.0));
        scales.unpack(&sums.collect::<Vec<f64>>())
    }

    fn keeps_often(&self, law: &PulledLaw) -> bool {
        dot(&law.hops, self.relays.keep_chances.entries())
            >= LEAST_KEPT * law.hops.iter().sum::<f64>()
    }
}

/// The norms of a law's rides and hops. Dividing by them gives both an equal weight in the
/// residual, however rare either is.
struct LawScales {
    kinds: usize,
    rides: f64,
    hops: f64,
}

impl LawScales {
    fn of(law: &PulledLaw) -> Self {
        let length = |values: &[f64]| dot(values, values).sqrt();
        let (rides, hops) = (length(&law.rides), length(&law.hops));
        let least = LEAST_RIDE_TIME * 1e-6 * rides.max(hops);
        Self { kinds: law.rides.len(), rides: rides.max(least), hops: hops.max(least) }
    }

    /// Whether these scales are still about right for `law`.
    fn suit(&self, law: &PulledLaw) -> bool {
        let own = Self::of(law);
        [own.rides / self.rides, own.hops / self.hops]
            .iter()
            .all(|ratio| ratio.max(1.0 / ratio) < MOST_RESCALING)
    }

    /// The scaled law as one vector.
    fn pack(&self, law: &PulledLaw) -> Vec<f64> {
        let (per_ride, per_hop) = (1.0 / self.rides, 1.0 / self.hops);
        let rides = law.rides.iter().map(|time| time * per_ride);
        rides.chain(law.hops.iter().map(|rate| rate * per_hop)).collect()
    }

    fn unpack(&self, packed: &[f64]) -> PulledLaw {
        let (rides, hops) = packed.split_at(self.kinds);
        let times = |values: &[f64], scale: f64| values.iter().map(|value| value * scale).collect();
        PulledLaw { rides: times(rides, self.rides), hops: times(hops, self.hops) }
    }
}
