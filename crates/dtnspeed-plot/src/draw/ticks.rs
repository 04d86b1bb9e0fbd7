//! Round values along an axis, as close as their labels allow.

use std::f64::consts::PI;

use super::axis_transform::AxisTransform;
use super::canvas::{LEADING, SMALL};
use crate::scale::ScaleType;
use crate::{Label, names};

const MAX_TICKS: f64 = 8.0;
const MAX_NAME_WIDTH: f64 = 150.0;
/// The pixels without ticks that part a zero from the rest of a logarithmic axis.
const ZERO_CLEARANCE: f64 = 34.0;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Orientation {
    Horizontal,
    Vertical,
}

#[derive(Default)]
pub(super) struct Ticks {
    /// Positions along the axis, in pixels, with their labels.
    pub major: Vec<(f64, Label)>,
    pub minor: Vec<f64>,
    pub slanted: bool,
}

impl Ticks {
    pub fn along(transform: &AxisTransform, orientation: Orientation) -> Self {
        let [low, high] = transform.limits;
        let (candidates, minor) = match &transform.scale.scale_type {
            ScaleType::Categories(names) => return Self::categories(transform, names, orientation),
            ScaleType::Logarithmic if high - low < 0.9 => {
                (linear_ticks(10f64.powf(low), 10f64.powf(high)), Vec::new())
            }
            ScaleType::Logarithmic => {
                let digits = if high - low < 8.0 { 1..10 } else { 1..1 };
                (log_ticks(low, high), powers(low, high, 1, &digits.collect::<Vec<_>>()))
            }
            ScaleType::Angle if (0.3..13.0).contains(&(high - low)) => {
                (angle_ticks(low, high), Vec::new())
            }
            ScaleType::Linear | ScaleType::Angle => (linear_ticks(low, high), Vec::new()),
        };
        let zero = transform.scale.zero_at.map(|_| transform.position(0.0));
        let start = zero.map_or(-0.01, |zero| zero + ZERO_CLEARANCE);
        let positioned = |ticks: TickSet| -> TickSet {
            let ticks = ticks.into_iter().map(|(value, label)| (transform.position(value), label));
            ticks
                .filter(|(position, _)| (start..=transform.length + 0.01).contains(position))
                .collect()
        };
        let major =
            candidates.into_iter().map(positioned).find(|ticks| labels_fit(ticks, orientation));
        let minor = positioned(minor).into_iter().map(|(position, _)| position).collect();
        let major =
            zero.map(|zero| (zero, "0".into())).into_iter().chain(major.unwrap_or_default());
        Self { major: major.collect(), minor, slanted: false }
    }

    fn categories(transform: &AxisTransform, names: &[Label], orientation: Orientation) -> Self {
        let slot = transform.length / names.len().max(1) as f64;
        let slanted = orientation == Orientation::Horizontal
            && names.iter().any(|name| name.width(SMALL) + 8.0 > slot);
        let stride = (SMALL * LEADING * if slanted { 1.2 } else { 1.0 } / slot).ceil() as usize;
        let major = names.iter().enumerate().step_by(stride.max(1)).map(|(index, name)| {
            (transform.position(index as f64), name.shortened(SMALL, MAX_NAME_WIDTH))
        });
        Self { major: major.collect(), minor: Vec::new(), slanted }
    }

    pub fn widest(&self) -> f64 {
        self.major.iter().map(|(_, label)| label.width(SMALL)).fold(0.0, f64::max)
    }
}

/// One candidate set of ticks: values or positions, with their labels.
type TickSet = Vec<(f64, Label)>;

fn labels_fit(ticks: &TickSet, orientation: Orientation) -> bool {
    ticks.windows(2).all(|pair| {
        let needed = match orientation {
            Orientation::Horizontal => {
                (pair[0].1.width(SMALL) + pair[1].1.width(SMALL)) / 2.0 + 12.0
            }
            Orientation::Vertical => 1.8 * SMALL,
        };
        pair[1].0 - pair[0].0 >= needed
    })
}

/// The whole numbers whose multiples of `step` lie in the range.
fn multiples(low: f64, high: f64, step: f64) -> impl Iterator<Item = i64> {
    (low / step - 1e-6).ceil() as i64..=(high / step + 1e-6).floor() as i64
}

/// Steps of 1, 2 or 5 times a power of ten, the finest first.
fn linear_ticks(low: f64, high: f64) -> Vec<TickSet> {
    let finest = (high - low) / MAX_TICKS;
    if !finest.is_normal() {
        return Vec::new();
    }
    let (first, size) = (finest.log10().floor() as i32, low.abs().max(high.abs()));
    let steps = (first..first + 3).flat_map(|power| [1, 2, 5].map(|digit| (digit, power)));
    let tick_set = |(digit, power): (i64, i32)| {
        let step = digit as f64 * 10f64.powi(power);
        let tick = |count: i64| {
            let (value, decimals) = (count as f64 * step, (-power).max(0) as usize);
            let label = if (1e-3..1e6).contains(&size) {
                signed(&format!("{value:.decimals$}"))
            } else {
                scientific(count * digit, power)
            };
            (value, label)
        };
        (step >= finest).then(|| multiples(low, high, step).map(tick).collect())
    };
    steps.filter_map(tick_set).collect()
}

/// Ticks between two logarithms, the finest first.
fn log_ticks(low: f64, high: f64) -> Vec<TickSet> {
    let fine = (high - low < 2.7).then(|| powers(low, high, 1, &[1, 2, 5]));
    let coarse = [1, 2, 3, 5, 10, 20, 50, 100].map(|stride| powers(low, high, stride, &[1]));
    fine.into_iter().chain(coarse).collect()
}

/// Ticks at `digits` times every `stride`-th power of ten, between two logarithms.
fn powers(low: f64, high: f64, stride: i32, digits: &[i64]) -> TickSet {
    let is_plain = low > -4.0 && high < 5.0;
    let tick = |digit: i64, power: i32| {
        let (value, decimals) = (digit as f64 * 10f64.powi(power), (-power).max(0) as usize);
        (
            value,
            if is_plain { format!("{value:.decimals$}").into() } else { scientific(digit, power) },
        )
    };
    let powers = multiples(low - 1.0, high, stride.into()).map(|count| count as i32 * stride);
    powers.flat_map(|power| digits.iter().map(move |&digit| tick(digit, power))).collect()
}

/// Fractions of π, the finest first.
fn angle_ticks(low: f64, high: f64) -> Vec<TickSet> {
    let tick_set = |parts: i64| {
        let step = PI / parts as f64;
        let tick = |count: i64| {
            let divisor = 1 << (count | parts).trailing_zeros();
            (count as f64 * step, names::pi_over(count / divisor, parts / divisor).into())
        };
        (step * (MAX_TICKS - 1.0) >= high - low)
            .then(|| multiples(low, high, step).map(tick).collect())
    };
    [32, 16, 8, 4, 2, 1].into_iter().filter_map(tick_set).collect()
}

/// `digits` × 10^`power`, with one digit before the point.
fn scientific(digits: i64, power: i32) -> Label {
    let text = format!("{digits:e}");
    let mantissa = text.split('e').next().unwrap_or_default();
    let Some(shift) = digits.unsigned_abs().checked_ilog10() else { return "0".into() };
    let coefficient = if mantissa == "1" { "10".into() } else { signed(mantissa).then("×10") };
    coefficient.then(signed(&(power + shift as i32).to_string()).superscript())
}

fn signed(number: &str) -> Label {
    number.replace('-', "−").into()
}
