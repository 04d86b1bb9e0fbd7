//! A key that a sweep varies: its values in plotting order, its scale and its labels.

use std::f64::consts::PI;

use dtnspeed::{Axis, AxisValue};

use crate::{Label, Scale, names};

pub(super) struct SweptKey<'a> {
    axis: &'a Axis,
    /// Which of the sweep's axes this is.
    pub index: usize,
    /// Numbers ascend; anything else keeps the user's order.
    pub values: Vec<&'a AxisValue>,
    /// `None` if the values are categories.
    numbers: Option<Vec<f64>>,
}

impl<'a> SweptKey<'a> {
    pub fn new(index: usize, axis: &'a Axis) -> Self {
        let number = |value: &'a AxisValue| match value {
            AxisValue::Number(number) => Some((*number, value)),
            _ => None,
        };
        match axis.values().iter().map(number).collect::<Option<Vec<_>>>() {
            Some(mut pairs) if pairs.len() > 1 => {
                pairs.sort_by(|one, other| one.0.total_cmp(&other.0));
                let (numbers, values) = pairs.into_iter().unzip();
                Self { axis, index, values, numbers: Some(numbers) }
            }
            _ => Self { axis, index, values: axis.values().iter().collect(), numbers: None },
        }
    }

    pub fn len(&self) -> usize {
        self.values.len()
    }

    pub fn is_numeric(&self) -> bool {
        self.numbers.is_some()
    }

    pub fn is_protocol(&self) -> bool {
        self.axis.key() == "protocol"
    }

    /// Whether the values are spread far more evenly by their ratios than by their differences.
    pub fn is_geometric(&self) -> bool {
        let Some(numbers) = self.numbers.as_ref().filter(|numbers| numbers[0] > 0.0) else {
            return false;
        };
        let widest_gap = |linearise: fn(f64) -> f64| {
            let gaps = || numbers.windows(2).map(|pair| linearise(pair[1]) - linearise(pair[0]));
            gaps().fold(0.0, f64::max) / gaps().sum::<f64>()
        };
        widest_gap(f64::ln) < 0.6 * widest_gap(|number| number)
    }

    /// Where each value stands on [`Self::scale`].
    pub fn positions(&self) -> Vec<f64> {
        self.numbers.clone().unwrap_or_else(|| (0..self.len()).map(|rank| rank as f64).collect())
    }

    pub fn scale(&self) -> Scale {
        let label = names::key(self.axis.key());
        if !self.is_numeric() {
            Scale::categories(label, (0..self.len()).map(|rank| self.name(rank)))
        } else if self.is_geometric() {
            Scale::log(label)
        } else if names::is_angle(self.axis.key()) {
            Scale::angle(label)
        } else {
            Scale::linear(label)
        }
    }

    /// Such as "λ = 2".
    pub fn setting(&self, rank: usize) -> Label {
        if self.is_protocol() {
            return self.name(rank).into();
        }
        names::symbol(self.axis.key()).then(" = ").then(self.name(rank))
    }

    fn name(&self, rank: usize) -> String {
        let number = match self.values[rank] {
            AxisValue::Number(number) => *number,
            other => return other.to_string(),
        };
        let rounded = |number: f64| format!("{number:.3e}").parse().unwrap_or(number);
        let others = self.numbers.iter().flatten().skip(rank.saturating_sub(1)).take(3);
        let is_ambiguous = others.filter(|&&other| rounded(other) == rounded(number)).count() > 1;
        let fraction = names::is_angle(self.axis.key()).then(|| fraction_of_pi(number)).flatten();
        let digits = format!("{:?}", if is_ambiguous { number } else { rounded(number) });
        fraction.unwrap_or(digits).trim_end_matches(".0").replace('-', "−")
    }
}

fn fraction_of_pi(angle: f64) -> Option<String> {
    let whole = |parts: i32| {
        let count = angle / PI * f64::from(parts);
        let is_whole = (count - count.round()).abs() < 1e-9 && (0.5..200.0).contains(&count.abs());
        is_whole.then(|| names::pi_over(count.round() as i64, parts.into()))
    };
    (1..=64).find_map(whole)
}
