//! The data of a panel. A coordinate that is not finite, such as NaN, leaves a gap.

use super::{Colour, Label};

/// A point, and the ends of its error bars.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mark {
    pub(super) at: [f64; 2],
    pub(super) bars: [Option<[f64; 2]>; 2],
}

impl Mark {
    pub fn at(x: f64, y: f64) -> Self {
        Self { at: [x, y], bars: [None; 2] }
    }

    /// Takes `[low, high]`, or an estimate's optional interval.
    pub fn x_bar(self, ends: impl Into<Option<[f64; 2]>>) -> Self {
        Self { bars: [ends.into(), self.bars[1]], ..self }
    }

    pub fn y_bar(self, ends: impl Into<Option<[f64; 2]>>) -> Self {
        Self { bars: [self.bars[0], ends.into()], ..self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Look {
    Solid,
    Dashed,
    Points,
}

#[derive(Clone, Debug)]
pub(crate) struct Series {
    pub(super) look: Look,
    pub(super) marks: Vec<Mark>,
    pub(super) colour: Colour,
    pub(super) label: Label,
}

impl Series {
    /// Ends one stretch of a line.
    pub const GAP: [f64; 2] = [f64::NAN; 2];

    pub fn points(marks: impl IntoIterator<Item = Mark>) -> Self {
        let marks = marks.into_iter().collect();
        Self { look: Look::Points, marks, colour: Colour::Index(0), label: Label::default() }
    }

    pub fn line(points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self { look: Look::Solid, ..Self::points(points.into_iter().map(|[x, y]| Mark::at(x, y))) }
    }

    /// The top of a histogram, which has one more edge than it has heights.
    pub fn steps(edges: &[f64], heights: &[f64]) -> Self {
        Self::line(edges.windows(2).zip(heights).flat_map(|(bin, &y)| [[bin[0], y], [bin[1], y]]))
    }

    pub fn dashed(self) -> Self {
        Self { look: Look::Dashed, ..self }
    }

    pub fn colour(self, colour: Colour) -> Self {
        Self { colour, ..self }
    }

    /// Puts the series in the legend. Series of one name share an entry, across panels too.
    pub fn label(self, label: impl Into<Label>) -> Self {
        Self { label: label.into(), ..self }
    }
}
