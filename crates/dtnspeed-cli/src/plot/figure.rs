//! What a figure shows.

use super::{Label, Scale, Series, draw};

/// Panels in a grid, above one legend.
#[derive(Clone, Debug)]
pub(crate) struct Figure {
    pub(super) panels: Vec<Panel>,
    pub(super) columns: usize,
    pub(super) title: Label,
    pub(super) keys: Vec<Series>,
    pub(super) note: Label,
}

impl Figure {
    /// Three panels stand in a row, and any other number in rows of two.
    pub fn new(panels: impl IntoIterator<Item = Panel>) -> Self {
        let panels: Vec<_> = panels.into_iter().collect();
        let columns = if panels.len() == 3 { 3 } else { 2 };
        Self { panels, columns, title: Label::default(), keys: Vec::new(), note: Label::default() }
    }

    pub fn columns(self, columns: usize) -> Self {
        Self { columns, ..self }
    }

    pub fn title(self, title: impl Into<Label>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// Explains a style on the legend's last row: `Series::line([]).label("analysis")`.
    pub fn key(mut self, sample: Series) -> Self {
        self.keys.push(sample);
        self
    }

    /// Small print at the foot.
    pub fn note(self, note: impl Into<Label>) -> Self {
        Self { note: note.into(), ..self }
    }

    /// One `<svg>` element. It has no ids or style sheets, so a page can hold many.
    pub fn svg(&self) -> String {
        draw::figure(self)
    }
}

/// One pair of axes.
#[derive(Clone, Debug)]
pub(crate) struct Panel {
    pub(super) scales: [Scale; 2],
    pub(super) title: Label,
    pub(super) series: Vec<Series>,
    pub(super) map: Option<HeatMap>,
    pub(super) equal_aspect: bool,
    pub(super) size: [f64; 2],
}

impl Panel {
    pub fn new(x: Scale, y: Scale) -> Self {
        Self {
            scales: [x, y],
            title: Label::default(),
            series: Vec::new(),
            map: None,
            equal_aspect: false,
            size: [300.0, 230.0],
        }
    }

    pub fn title(self, title: impl Into<Label>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// Later series are drawn over earlier ones.
    pub fn with(mut self, series: impl IntoIterator<Item = Series>) -> Self {
        self.series.extend(series);
        self
    }

    pub fn heat_map(self, map: HeatMap) -> Self {
        Self { map: Some(map), ..self }
    }

    /// Makes a unit as long on one axis as on the other.
    pub fn equal_aspect(self) -> Self {
        Self { equal_aspect: true, ..self }
    }

    /// The size of the frame in CSS pixels, instead of 300 by 230.
    pub fn size(self, width: f64, height: f64) -> Self {
        Self { size: [width, height], ..self }
    }
}

/// Coloured cells, each of which reaches halfway to its neighbours.
#[derive(Clone, Debug)]
pub(crate) struct HeatMap {
    /// The centres of the columns and of the rows, both ascending.
    pub centres: [Vec<f64>; 2],
    /// Row by row from the bottom. A cell whose value is not finite is grey.
    pub values: Vec<f64>,
    /// The colour bar.
    pub scale: Scale,
}
