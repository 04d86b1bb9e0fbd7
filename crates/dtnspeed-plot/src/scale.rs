//! What an axis measures.

use crate::Label;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum ScaleType {
    Linear,
    Logarithmic,
    Angle,
    Categories(Vec<Label>),
}

/// An axis. Its range and ticks follow from the data.
#[derive(Clone, Debug)]
pub struct Scale {
    pub(crate) label: Label,
    pub(crate) scale_type: ScaleType,
    pub(crate) included: Vec<f64>,
    /// On a logarithmic axis, the value at which zero is drawn.
    pub(crate) zero_at: Option<f64>,
}

impl Scale {
    /// An axis with even steps.
    pub fn linear(label: impl Into<Label>) -> Self {
        Self {
            label: label.into(),
            scale_type: ScaleType::Linear,
            included: Vec::new(),
            zero_at: None,
        }
    }

    /// A logarithmic axis. Values that are not positive leave gaps.
    pub fn log(label: impl Into<Label>) -> Self {
        Self { scale_type: ScaleType::Logarithmic, ..Self::linear(label) }
    }

    /// A logarithmic axis that also has a tick for zero, at `zero_at`, which is below all the data.
    pub(crate) fn log_with_zero(label: impl Into<Label>, zero_at: f64) -> Self {
        Self { zero_at: Some(zero_at), ..Self::log(label) }
    }

    /// Radians, with ticks at fractions of π.
    pub fn angle(label: impl Into<Label>) -> Self {
        Self { scale_type: ScaleType::Angle, ..Self::linear(label) }
    }

    /// The names stand at 0, 1, 2 and so on.
    pub(crate) fn categories(
        label: impl Into<Label>,
        names: impl IntoIterator<Item = impl Into<Label>>,
    ) -> Self {
        let names = names.into_iter().map(Into::into).collect();
        Self { scale_type: ScaleType::Categories(names), ..Self::linear(label) }
    }

    /// Stretches the range to `value`: to start at zero, say, or to give panels the same range.
    pub fn including(mut self, value: f64) -> Self {
        self.included.push(value);
        self
    }
}
