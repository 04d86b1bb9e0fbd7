//! The ranges that the model's numbers must lie in.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;

use super::key::Key;
use crate::Error;
use crate::wording::exact;

/// The numbers that a key can take.
#[derive(Clone, Copy)]
pub(super) struct Allowed {
    low: f64,
    high: f64,
    /// Completes "must be".
    pub phrase: &'static str,
}

impl Allowed {
    /// Lengths and speeds stay below this, so that no product of a few of them can overflow.
    pub const LARGEST_SCALE: f64 = 1e30;
    pub const POSITIVE: Self = Self::new(f64::MIN_POSITIVE, f64::MAX, "positive and finite");
    pub const SCALE: Self = Self::new(1e-30, Self::LARGEST_SCALE, "positive, from 1e-30 to 1e30");
    pub const WEIGHT: Self = Self::new(0.0, 1e100, "from 0 to 1e100");
    pub const DIRECTION: Self = Self::new(-TAU, TAU, "from -2*pi to 2*pi");

    pub const fn new(low: f64, high: f64, phrase: &'static str) -> Self {
        Self { low, high, phrase }
    }

    pub fn holds(self, number: f64) -> bool {
        (self.low..=self.high).contains(&number)
    }

    /// Checks the value of `key`.
    pub fn number(self, key: Key, number: f64) -> Result<(), Error> {
        self.part(key, || key.path.to_owned(), number)
    }

    pub fn angle(self, key: Key, angle: f64) -> Result<(), Error> {
        let hint = r#"; a file or a setting can give degrees, as "22.5deg""#;
        let checked = self.require(key, angle, || format!("{key} is {} radians", exact(angle)));
        checked.map_err(|error| error.rephrased(|_, remedy| *remedy += hint))
    }

    /// Checks a number within the value of `key`, which the error calls `label`.
    pub fn part(self, key: Key, label: impl Fn() -> String, number: f64) -> Result<(), Error> {
        self.require(key, number, || format!("{} is {}", label(), exact(number)))
    }

    /// Checks a list of one to `most` numbers within the value of `key`.
    pub fn list(self, key: Key, label: &str, numbers: &[f64], most: usize) -> Result<(), Error> {
        check_length(key, label, numbers.len(), 1..=most)?;
        let check =
            |(&number, place)| self.part(key, || format!("item {place} of {label}"), number);
        numbers.iter().zip(1..).try_for_each(check)
    }

    fn require(self, key: Key, number: f64, problem: impl Fn() -> String) -> Result<(), Error> {
        if self.holds(number) {
            return Ok(());
        }
        Err(key.refuse(problem(), format!("it must be {}", self.phrase)))
    }
}

pub(super) fn check_length(
    key: Key,
    label: &str,
    length: usize,
    allowed: RangeInclusive<usize>,
) -> Result<(), Error> {
    if allowed.contains(&length) {
        return Ok(());
    }
    let remedy = format!("give from {} to {} items", allowed.start(), allowed.end());
    Err(key.refuse(format!("{label} has a length of {length}"), remedy))
}
