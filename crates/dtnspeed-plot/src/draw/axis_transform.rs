//! The map from data values to pixels along one axis.

use crate::Scale;
use crate::scale::ScaleType;

/// Values that agree to this share differ only by rounding, and are drawn as equal.
const RESOLUTION: f64 = 1e-9;

pub(super) struct AxisTransform<'a> {
    pub scale: &'a Scale,
    /// The values at the two ends, as logarithms on a logarithmic scale.
    pub limits: [f64; 2],
    /// In pixels.
    pub length: f64,
}

impl<'a> AxisTransform<'a> {
    /// Covers `values`, with a share `margin` of their range to spare at each end.
    pub fn new(
        scale: &'a Scale,
        values: impl IntoIterator<Item = f64>,
        length: f64,
        margin: f64,
    ) -> Self {
        let mut transform = Self { scale, limits: [0.0, 1.0], length };
        if let ScaleType::Categories(names) = &scale.scale_type {
            transform.limits = [-0.5, names.len().max(1) as f64 - 0.5];
            return transform;
        }
        let values = values.into_iter().chain(scale.included.iter().copied());
        let values =
            values.map(|value| transform.linearise(value)).filter(|value| value.is_finite());
        let empty = [f64::INFINITY, f64::NEG_INFINITY];
        let [low, high] = values.fold(empty, |[low, high], it| [low.min(it), high.max(it)]);
        let size = low.abs().max(high.abs());
        if low > high {
            return transform;
        } else if high - low > (RESOLUTION * size).max(f64::MIN_POSITIVE / RESOLUTION) {
            let padding = margin * high - margin * low;
            let starts_at_zero = low == 0.0 && scale.included.contains(&0.0);
            transform.limits = [if starts_at_zero { low } else { low - padding }, high + padding];
        } else {
            let padding = if size < f64::MIN_POSITIVE / RESOLUTION { 1.0 } else { 0.1 * size };
            transform.limits = [low - padding, high + padding];
        }
        transform
    }

    /// The logarithm of the value on a logarithmic scale, and else the value itself.
    pub fn linearise(&self, value: f64) -> f64 {
        let value = self.scale.zero_at.filter(|&zero_at| value < zero_at).unwrap_or(value);
        if self.scale.scale_type == ScaleType::Logarithmic { value.log10() } else { value }
    }

    /// Pixels from the start of the axis. Not finite for a value that the scale cannot show.
    pub fn position(&self, value: f64) -> f64 {
        (self.linearise(value) - self.limits[0]) / self.range() * self.length
    }

    /// The position, clamped to the axis, for an error bar or a cell that runs off its ends.
    pub fn clamped_position(&self, value: f64) -> f64 {
        let position = self.position(value);
        if position.is_nan() { 0.0 } else { position.clamp(0.0, self.length) }
    }

    pub fn range(&self) -> f64 {
        self.limits[1] - self.limits[0]
    }

    /// Widens the range about its middle until a pixel stands for `unit`.
    pub fn expand_to(&mut self, unit: f64) {
        let padding = (unit * self.length - self.range()) / 2.0;
        self.limits = [self.limits[0] - padding, self.limits[1] + padding];
    }
}
