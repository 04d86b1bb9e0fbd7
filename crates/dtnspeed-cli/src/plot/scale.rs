//! What an axis measures.

use super::Label;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Spacing {
    Linear,
    Logarithmic,
    Angle,
    Categories(Vec<Label>),
}

/// An axis. Its range and ticks follow from the data.
#[derive(Clone, Debug)]
pub(crate) struct Scale {
    pub(super) label: Label,
    pub(super) spacing: Spacing,
    pub(super) included: Vec<f64>,
}

impl Scale {
    pub fn linear(label: impl Into<Label>) -> Self {
        Self { label: label.into(), spacing: Spacing::Linear, included: Vec::new() }
    }

    /// Values that are not positive leave gaps.
    pub fn log(label: impl Into<Label>) -> Self {
        Self { spacing: Spacing::Logarithmic, ..Self::linear(label) }
    }

    /// Radians, with ticks at fractions of π.
    pub fn angle(label: impl Into<Label>) -> Self {
        Self { spacing: Spacing::Angle, ..Self::linear(label) }
    }

    /// The names stand at 0, 1, 2 and so on.
    pub fn categories(
        label: impl Into<Label>,
        names: impl IntoIterator<Item = impl Into<Label>>,
    ) -> Self {
        let names = names.into_iter().map(Into::into).collect();
        Self { spacing: Spacing::Categories(names), ..Self::linear(label) }
    }

    /// Stretches the range to `value`: to start at zero, say, or to give panels the same range.
    pub fn including(mut self, value: f64) -> Self {
        self.included.push(value);
        self
    }
}
