//! One key of a search, and the values that it may take.

use serde::Serialize;

use crate::message::{Message, message, option};
use crate::wording::{quoted, to_digits};
use crate::{Error, Scenario};

/// A quadratic model of more keys than this needs too many evaluations.
const MOST_KEYS: usize = 6;
/// A positive range whose ends differ by this factor or more is searched on a log scale.
const LOG_SCALE_RATIO: f64 = 10.0;
/// Values keep this many digits, of themselves or of the range if that is narrower.
const DIGITS: usize = 5;

/// A numeric scenario key, and the range in which [`optimize`](super::optimize) may set it.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct KeyRange {
    key: String,
    low: f64,
    high: f64,
}

impl KeyRange {
    /// Reads `KEY=LOW:HIGH`. The ends may be written as angles are: `pi/8`, or `22.5deg`.
    pub fn parse(text: &str) -> Result<Self, Error> {
        let malformed = || refusal(text, "KEY=LOW:HIGH, with two finite numbers");
        let (key, ends) = text.split_once('=').ok_or_else(malformed)?;
        let key = Scenario::full_key(key)?;
        let ends: Option<Vec<f64>> = ends.split(':').map(Scenario::number).collect();
        match ends.as_deref() {
            Some(&[low, high]) => Self::new(&key, low, high),
            _ => Err(malformed()),
        }
    }

    /// A key, in full or by its last part, from `low` to `high` inclusive.
    pub fn new(key: &str, low: f64, high: f64) -> Result<Self, Error> {
        let key = Scenario::full_key(key)?;
        let refuse = |allowed: Message| Err(refusal(&format!("{key}={low:?}:{high:?}"), allowed));
        if Scenario::takes_formula(&key) {
            refuse("a key that takes a number, not a formula".into())
        } else if !(high - low).is_finite() {
            refuse("a range of finite width".into())
        } else if low >= high {
            refuse(message![
                "a range that runs upwards, as LOW:HIGH; to fix a key, use ",
                option("set")
            ])
        } else {
            Ok(Self { key, low, high })
        }
    }

    /// The key in full, such as `region.eccentricity`.
    pub fn key(&self) -> &str {
        &self.key
    }

    /// Whether both ranges would set the same value, as `nodes.speed` and `nodes.speed.min` do.
    fn overlaps(&self, other: &Self) -> bool {
        let contains = |a: &str, b: &str| format!("{b}.").starts_with(&format!("{a}."));
        contains(&self.key, &other.key) || contains(&other.key, &self.key)
    }

    /// The value at `share` of the way from the low end to the high one, rounded so that it is easy
    /// to type.
    pub(super) fn at(&self, share: f64) -> f64 {
        let Self { low, high, .. } = *self;
        if share == 0.0 || share == 1.0 {
            return if share == 0.0 { low } else { high };
        }
        let value = if low > 0.0 && high >= LOG_SCALE_RATIO * low {
            (low.ln() + share * (high.ln() - low.ln())).exp()
        } else {
            low + share * (high - low)
        };
        let extra = (value.abs() / (high - low)).log10().ceil().clamp(0.0, 12.0) as usize;
        let rounded = to_digits(value, DIGITS + extra);
        if (0.0..1.0).contains(&share) { rounded.clamp(low, high) } else { rounded }
    }
}

pub(super) fn refusal(value: &str, allowed: impl Into<Message>) -> Error {
    Error::option("--over", quoted(value), allowed)
}

/// Refuses too few ranges, too many, or two for one key.
pub(super) fn check_set(ranges: &[KeyRange]) -> Result<(), Error> {
    let keys = ranges.len();
    if !(1..=MOST_KEYS).contains(&keys) {
        let allowed = format!("given for 1 to {MOST_KEYS} keys, unless there is a ");
        let allowed = message![allowed, option("family")];
        return Err(Error::option("--over", format!("given {keys} times"), allowed));
    }
    for (index, range) in ranges.iter().enumerate() {
        if ranges[..index].iter().any(|other| other.overlaps(range)) {
            return Err(refusal(range.key(), "a key that has no range already"));
        }
    }
    Ok(())
}
