//! Round values along a ruler, as close as their labels allow.

use std::f64::consts::PI;

use super::canvas::{LEADING, SMALL};
use super::ruler::Ruler;
use crate::plot::scale::Spacing;
use crate::plot::{Label, names};

const MOST_TICKS: f64 = 8.0;
const LONGEST_NAME: f64 = 150.0;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Direction {
    Across,
    Up,
}

#[derive(Default)]
pub(super) struct Ticks {
    /// Places along the ruler, with their labels.
    pub major: Vec<(f64, Label)>,
    pub minor: Vec<f64>,
    pub slanted: bool,
}

impl Ticks {
    pub fn along(ruler: &Ruler, direction: Direction) -> Self {
        let [low, high] = ruler.ends;
        let (choices, minor) = match &ruler.scale.spacing {
            Spacing::Categories(names) => return Self::named(ruler, names, direction),
            Spacing::Logarithmic if high - low < 0.9 => {
                (even(10f64.powf(low), 10f64.powf(high)), Vec::new())
            }
            Spacing::Logarithmic => {
                let digits = if high - low < 8.0 { 1..10 } else { 1..1 };
                (decades(low, high), powers(low, high, 1, &digits.collect::<Vec<_>>()))
            }
            Spacing::Angle if (0.3..13.0).contains(&(high - low)) => {
                (angles(low, high), Vec::new())
            }
            Spacing::Linear | Spacing::Angle => (even(low, high), Vec::new()),
        };
        let placed = |ticks: Choice| -> Choice {
            let ticks = ticks.into_iter().map(|(value, label)| (ruler.place(value), label));
            ticks.filter(|(place, _)| (-0.01..=ruler.length + 0.01).contains(place)).collect()
        };
        let major = choices.into_iter().map(placed).find(|ticks| have_room(ticks, direction));
        let minor = placed(minor).into_iter().map(|(place, _)| place).collect();
        Self { major: major.unwrap_or_default(), minor, slanted: false }
    }

    fn named(ruler: &Ruler, names: &[Label], direction: Direction) -> Self {
        let slot = ruler.length / names.len().max(1) as f64;
        let slanted = direction == Direction::Across
            && names.iter().any(|name| name.width(SMALL) + 8.0 > slot);
        let stride = (SMALL * LEADING * if slanted { 1.2 } else { 1.0 } / slot).ceil() as usize;
        let major =
            names.iter().enumerate().step_by(stride.max(1)).map(|(index, name)| {
                (ruler.place(index as f64), name.shortened(SMALL, LONGEST_NAME))
            });
        Self { major: major.collect(), minor: Vec::new(), slanted }
    }

    pub fn widest(&self) -> f64 {
        self.major.iter().map(|(_, label)| label.width(SMALL)).fold(0.0, f64::max)
    }
}

type Choice = Vec<(f64, Label)>;

fn have_room(ticks: &Choice, direction: Direction) -> bool {
    ticks.windows(2).all(|pair| {
        let needed = match direction {
            Direction::Across => (pair[0].1.width(SMALL) + pair[1].1.width(SMALL)) / 2.0 + 12.0,
            Direction::Up => 1.8 * SMALL,
        };
        pair[1].0 - pair[0].0 >= needed
    })
}

/// The whole numbers whose multiples of `step` lie in the range.
fn multiples(low: f64, high: f64, step: f64) -> impl Iterator<Item = i64> {
    (low / step - 1e-6).ceil() as i64..=(high / step + 1e-6).floor() as i64
}

/// Steps of 1, 2 or 5 times a power of ten, the finest first.
fn even(low: f64, high: f64) -> Vec<Choice> {
    let finest = (high - low) / MOST_TICKS;
    if !finest.is_normal() {
        return Vec::new();
    }
    let (first, size) = (finest.log10().floor() as i32, low.abs().max(high.abs()));
    let steps = (first..first + 3).flat_map(|power| [1, 2, 5].map(|digit| (digit, power)));
    let choice = |(digit, power): (i64, i32)| {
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
    steps.filter_map(choice).collect()
}

/// Ticks between two logarithms, the finest first.
fn decades(low: f64, high: f64) -> Vec<Choice> {
    let fine = (high - low < 2.7).then(|| powers(low, high, 1, &[1, 2, 5]));
    let coarse = [1, 2, 3, 5, 10, 20, 50, 100].map(|stride| powers(low, high, stride, &[1]));
    fine.into_iter().chain(coarse).collect()
}

fn powers(low: f64, high: f64, stride: i32, digits: &[i64]) -> Choice {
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
fn angles(low: f64, high: f64) -> Vec<Choice> {
    let choice = |parts: i64| {
        let step = PI / parts as f64;
        let tick = |count: i64| {
            let common = 1 << (count | parts).trailing_zeros();
            (count as f64 * step, names::pi_over(count / common, parts / common).into())
        };
        (step * (MOST_TICKS - 1.0) >= high - low)
            .then(|| multiples(low, high, step).map(tick).collect())
    };
    [32, 16, 8, 4, 2, 1].into_iter().filter_map(choice).collect()
}

/// `digits` × 10^`power`, with one digit before the point.
fn scientific(digits: i64, power: i32) -> Label {
    let text = format!("{digits:e}");
    let mantissa = text.split('e').next().unwrap_or_default();
    let Some(shift) = digits.unsigned_abs().checked_ilog10() else { return "0".into() };
    let lead = if mantissa == "1" { "10".into() } else { signed(mantissa).then("×10") };
    lead.then(signed(&(power + shift as i32).to_string()).raised())
}

fn signed(number: &str) -> Label {
    number.replace('-', "−").into()
}
