//! The options of a simulation.

use crate::Error;

/// When [`simulate`](super::simulate) stops, and which random numbers it uses.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SimulateOptions {
    /// The relative half-width that the 95% intervals must reach. The default is 0.005.
    pub precision: f64,
    /// The packet time to measure, over all packets together. It takes the place of `precision`.
    pub time: Option<f64>,
    /// One seed gives one answer. The default is 1.
    pub seed: u64,
    /// Wall-clock seconds after which to stop with what is known.
    pub max_seconds: Option<f64>,
    /// A share of the top node speed. Slower packets are costly to simulate, so below it the
    /// precision is loosened in proportion, which makes the speed's precision absolute. The default
    /// is 0.
    pub speed_floor: f64,
    /// Also samples the delay and the cost of covering this distance.
    pub distance: Option<f64>,
    /// Also records one packet's stages: as far as `distance`, or else the first thousand.
    pub path: bool,
    /// Also records the [`Laws`](crate::Laws) of the run. That changes no other result.
    pub details: bool,
    /// The most *batches* of work, the warm-up's included, after which to stop with what is known
    /// and [`BudgetSpent`](crate::Status::BudgetSpent). At least one batch is run.
    ///
    /// A batch advances all the packets in parallel. Its length is set by counts of operations:
    /// about a millisecond of one core at first, growing to about four million operations, a tenth
    /// of a second. So a seed stops at the same point on any machine and any number of threads. A
    /// run that meets its goal in the last batch has converged. The observer is called after each
    /// batch but that last one.
    pub(crate) work_budget: Option<u64>,
    /// Set only to measure what the SIMD kernels gain.
    pub(crate) scalar: bool,
}

impl Default for SimulateOptions {
    fn default() -> Self {
        Self {
            precision: 0.005,
            time: None,
            seed: 1,
            max_seconds: None,
            speed_floor: 0.0,
            distance: None,
            path: false,
            details: false,
            work_budget: None,
            scalar: false,
        }
    }
}

impl SimulateOptions {
    pub(crate) fn validate(&self) -> Result<(), Error> {
        let refuse = |option, value: f64, allowed: &str| {
            Err(Error::option(option, format!("{value:?}"), allowed))
        };
        if !(1e-6..1.0).contains(&self.precision) {
            let allowed = "at least 1e-6 and below 1; 0.01 asks for 1%";
            return refuse("--precision", self.precision, allowed);
        }
        if !(0.0..=1.0).contains(&self.speed_floor) {
            return refuse("--speed-floor", self.speed_floor, "a share from 0 to 1");
        }
        for (option, value) in [
            ("--time", self.time),
            ("--max-seconds", self.max_seconds),
            ("--distance", self.distance),
        ] {
            if let Some(value) = value.filter(|value| !(1e-30..=1e30).contains(value)) {
                return refuse(option, value, "a positive number, from 1e-30 to 1e30");
            }
        }
        Ok(())
    }
}
