//! The data of a panel.

use crate::{Colour, Label};

/// A point, and the ends of its error bars.
#[derive(Clone, Copy, Debug)]
pub struct DataPoint {
    pub(crate) at: [f64; 2],
    pub(crate) bars: [Option<[f64; 2]>; 2],
}

impl DataPoint {
    /// A point without error bars.
    pub fn at(x: f64, y: f64) -> Self {
        Self { at: [x, y], bars: [None; 2] }
    }

    /// Adds a horizontal error bar. Takes `[low, high]`, or an estimate's optional interval.
    pub fn x_bar(self, ends: impl Into<Option<[f64; 2]>>) -> Self {
        Self { bars: [ends.into(), self.bars[1]], ..self }
    }

    /// Adds a vertical error bar.
    pub fn y_bar(self, ends: impl Into<Option<[f64; 2]>>) -> Self {
        Self { bars: [self.bars[0], ends.into()], ..self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum SeriesStyle {
    Solid,
    Dashed,
    Points,
    Symbols(Symbol),
}

/// A mark on a map, whose shape and size are the same for any colour and any number of points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Symbol {
    Star,
    Ring,
    Dot,
    Cross,
    /// A sample of a [`Shading`](crate::figure::Shading), for the legend.
    Swatch,
}

/// A line or a set of markers. A coordinate that is not finite leaves a gap.
#[derive(Clone, Debug)]
pub struct Series {
    pub(crate) style: SeriesStyle,
    pub(crate) points: Vec<DataPoint>,
    pub(crate) colour: Colour,
    pub(crate) label: Label,
}

impl Series {
    /// A point that breaks a line.
    pub const GAP: [f64; 2] = [f64::NAN; 2];

    /// A marker at each point.
    pub fn points(points: impl IntoIterator<Item = DataPoint>) -> Self {
        let points = points.into_iter().collect();
        Self {
            style: SeriesStyle::Points,
            points,
            colour: Colour::Index(0),
            label: Label::default(),
        }
    }

    pub(crate) fn symbols(symbol: Symbol, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self { style: SeriesStyle::Symbols(symbol), ..Self::line(points) }
    }

    /// A solid line through the points.
    pub fn line(points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self {
            style: SeriesStyle::Solid,
            ..Self::points(points.into_iter().map(|[x, y]| DataPoint::at(x, y)))
        }
    }

    /// The top of a histogram, which has one more edge than it has heights.
    pub fn steps(edges: &[f64], heights: &[f64]) -> Self {
        Self::line(edges.windows(2).zip(heights).flat_map(|(bin, &y)| [[bin[0], y], [bin[1], y]]))
    }

    /// Makes it a dashed line.
    pub fn dashed(self) -> Self {
        Self { style: SeriesStyle::Dashed, ..self }
    }

    /// Replaces the first colour of the palette.
    pub fn colour(self, colour: Colour) -> Self {
        Self { colour, ..self }
    }

    /// Puts the series in the legend. Series of one name share an entry, across panels too.
    pub fn label(self, label: impl Into<Label>) -> Self {
        Self { label: label.into(), ..self }
    }
}
