//! The scenario that a study starts from.
//!
//! A study sets some keys at every point, so a scenario need not be valid without them: a polygon's
//! vertices may be what is varied, and a vast region may be fine at every price that is tried. Such
//! keys get values that stand in for the study's own, and that no result depends on.

use super::optimize::evenly_spread;
use super::{Axis, KeyRange};
use crate::model::Unchecked;
use crate::{Error, Scenario};

/// How many of a study's points are tried as stand-ins.
const PROBES: usize = 100;
/// These drop other keys when they are set, which the study's other points would then lack.
const CHOOSERS: [&str; 2] = ["region.shape", "headings.kind"];
/// Under this potential no hop pays, so the limits on a region's size do not bind.
const IDLE: [&str; 4] = ["merit=0", "pull=0", "price=1", "toll=0"];

impl Unchecked {
    /// The base of a [`Sweep`](crate::Sweep) over these axes.
    pub fn for_sweep(&self, axes: &[Axis]) -> Result<Scenario, Error> {
        let axes: Vec<_> = axes.iter().filter(|axis| !CHOOSERS.contains(&axis.key())).collect();
        self.completed(&axes.iter().map(|axis| axis.key()).collect::<Vec<_>>(), |key, share| {
            let values = axes[key].values();
            values[(share * values.len() as f64) as usize].to_string()
        })
    }

    /// The base of [`optimize`](crate::optimize) over these ranges.
    pub fn for_ranges(&self, ranges: &[KeyRange]) -> Result<Scenario, Error> {
        let keys: Vec<_> = ranges.iter().map(KeyRange::key).collect();
        self.completed(&keys, |key, share| format!("{:?}", ranges[key].at(share)))
    }

    /// The base of [`optimize_families`](crate::optimize_families), which sets the whole potential.
    pub fn for_families(&self) -> Result<Scenario, Error> {
        self.alone().or_else(|fault| self.with(&IDLE).or(Err(fault)))
    }

    /// `value` spells the value that lies a share of the way through those of a key.
    fn completed(
        &self,
        keys: &[&str],
        value: impl Fn(usize, f64) -> String,
    ) -> Result<Scenario, Error> {
        let at_probe = |probe| {
            let shares = evenly_spread(keys.len(), probe).enumerate();
            let settings =
                shares.map(|(key, share)| format!("{}={}", keys[key], value(key, share)));
            self.with(&settings.collect::<Vec<_>>())
        };
        if let Some(base) =
            self.alone().ok().or_else(|| (0..PROBES).find_map(|it| at_probe(it).ok()))
        {
            return Ok(base);
        }
        at_probe(0).map_err(|fault| match fault {
            Error::Scenario { key: Some(key), .. } if keys.iter().any(|it| it.starts_with(key)) => {
                fault.without_place()
            }
            _ => fault,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn swept(settings: &str, axis: &str) -> Result<Scenario, Error> {
        Unchecked::read(None, settings.split_whitespace())?.for_sweep(&[Axis::parse(axis)?])
    }

    #[test]
    fn a_valid_scenario_is_its_own_base() {
        assert_eq!(swept("", "density=2,3").unwrap(), Scenario::default());
    }

    #[test]
    fn varied_keys_may_be_missing_or_out_of_bounds() {
        swept("kind=histogram", "weights=[1,2],[2,1]").unwrap();
        swept("speed.max=2", "speed.min=0.5,1").unwrap();
        swept("shape=disk radius=1000", "density=1e-4,1,2,3").unwrap();
        let radio = Unchecked::read(None, ["shape=disk", "radius=1000"]).unwrap();
        radio.for_ranges(&[KeyRange::parse("price=0.1:2").unwrap()]).unwrap();
        assert!(radio.alone().is_err() && radio.for_families().is_ok());
    }

    #[test]
    fn a_fault_in_another_key_is_the_one_reported() {
        let fault = swept("kind=histogram turn_rate=-1", "weights=[1],[2,1]").unwrap_err();
        assert!(matches!(
            fault,
            Error::Scenario { key: Some("nodes.turn_rate"), place: Some(_), .. }
        ));
    }

    #[test]
    fn a_varied_shape_drops_no_key_unseen() {
        assert!(swept("radius=2", "shape=ellipse,disk").is_err());
    }
}
