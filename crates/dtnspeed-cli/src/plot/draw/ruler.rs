//! An axis with a range and a length, which turns values into distances along it.

use crate::plot::Scale;
use crate::plot::scale::Spacing;

/// Values that agree to this share differ only by rounding, and are drawn as equal.
const RESOLUTION: f64 = 1e-9;

pub(super) struct Ruler<'a> {
    pub scale: &'a Scale,
    /// The ends, as logarithms on a logarithmic scale.
    pub ends: [f64; 2],
    pub length: f64,
}

impl<'a> Ruler<'a> {
    /// Covers `values`, with a share `margin` of their range to spare at each end.
    pub fn new(
        scale: &'a Scale,
        values: impl IntoIterator<Item = f64>,
        length: f64,
        margin: f64,
    ) -> Self {
        let mut ruler = Self { scale, ends: [0.0, 1.0], length };
        if let Spacing::Categories(names) = &scale.spacing {
            ruler.ends = [-0.5, names.len().max(1) as f64 - 0.5];
            return ruler;
        }
        let values = values.into_iter().chain(scale.included.iter().copied());
        let values = values.map(|value| ruler.straighten(value)).filter(|value| value.is_finite());
        let nothing = [f64::INFINITY, f64::NEG_INFINITY];
        let [low, high] = values.fold(nothing, |[low, high], it| [low.min(it), high.max(it)]);
        let size = low.abs().max(high.abs());
        if low > high {
            return ruler;
        } else if high - low > (RESOLUTION * size).max(f64::MIN_POSITIVE / RESOLUTION) {
            let spare = margin * high - margin * low;
            let starts_at_zero = low == 0.0 && scale.included.contains(&0.0);
            ruler.ends = [if starts_at_zero { low } else { low - spare }, high + spare];
        } else {
            let spare = if size < f64::MIN_POSITIVE / RESOLUTION { 1.0 } else { 0.1 * size };
            ruler.ends = [low - spare, high + spare];
        }
        ruler
    }

    /// The value on a scale whose steps are even.
    pub fn straighten(&self, value: f64) -> f64 {
        if self.scale.spacing == Spacing::Logarithmic { value.log10() } else { value }
    }

    /// Not finite for a value that has no place on the scale.
    pub fn place(&self, value: f64) -> f64 {
        (self.straighten(value) - self.ends[0]) / self.span() * self.length
    }

    /// The nearest place on the ruler, for what may run off its ends.
    pub fn nearest(&self, value: f64) -> f64 {
        let place = self.place(value);
        if place.is_nan() { 0.0 } else { place.clamp(0.0, self.length) }
    }

    pub fn span(&self) -> f64 {
        self.ends[1] - self.ends[0]
    }

    /// Widens the range about its middle until a pixel stands for `unit`.
    pub fn widen(&mut self, unit: f64) {
        let spare = (unit * self.length - self.span()) / 2.0;
        self.ends = [self.ends[0] - spare, self.ends[1] + spare];
    }
}
