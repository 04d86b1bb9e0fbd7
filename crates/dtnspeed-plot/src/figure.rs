//! What a figure shows.

use crate::{Label, Scale, Series};

/// Panels in a grid, above one legend.
#[derive(Clone, Debug)]
pub struct Figure {
    pub(crate) panels: Vec<Panel>,
    pub(crate) columns: usize,
    pub(crate) title: Label,
    pub(crate) legend_entries: Vec<Series>,
    pub(crate) note: Label,
}

impl Figure {
    /// Three panels stand in a row, and any other number in rows of two.
    pub fn new(panels: impl IntoIterator<Item = Panel>) -> Self {
        let panels: Vec<_> = panels.into_iter().collect();
        let columns = if panels.len() == 3 { 3 } else { 2 };
        Self {
            panels,
            columns,
            title: Label::default(),
            legend_entries: Vec::new(),
            note: Label::default(),
        }
    }

    /// Sets the number of panels in a row.
    pub fn columns(self, columns: usize) -> Self {
        Self { columns, ..self }
    }

    /// Sets the text above it.
    pub fn title(self, title: impl Into<Label>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// Explains a style on the legend's last row: `Series::line([]).label("analysis")`.
    pub fn legend_entry(mut self, sample: Series) -> Self {
        self.legend_entries.push(sample);
        self
    }

    /// Small print at the foot.
    pub fn note(self, note: impl Into<Label>) -> Self {
        Self { note: note.into(), ..self }
    }
}

/// One pair of axes.
#[derive(Clone, Debug)]
pub struct Panel {
    pub(crate) scales: [Scale; 2],
    pub(crate) title: Label,
    pub(crate) series: Vec<Series>,
    pub(crate) map: Option<HeatMap>,
    pub(crate) shading: Option<Shading>,
    pub(crate) names_points: bool,
    pub(crate) equal_aspect: bool,
    pub(crate) size: [f64; 2],
}

impl Panel {
    /// An empty panel.
    pub fn new(x: Scale, y: Scale) -> Self {
        Self {
            scales: [x, y],
            title: Label::default(),
            series: Vec::new(),
            map: None,
            shading: None,
            names_points: false,
            equal_aspect: false,
            size: [300.0, 230.0],
        }
    }

    /// Sets the text above it.
    pub fn title(self, title: impl Into<Label>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// Adds series. Later ones are drawn on top.
    pub fn with(mut self, series: impl IntoIterator<Item = Series>) -> Self {
        self.series.extend(series);
        self
    }

    pub(crate) fn heat_map(self, map: HeatMap) -> Self {
        Self { map: Some(map), ..self }
    }

    pub(crate) fn shading(self, shading: Shading) -> Self {
        Self { shading: Some(shading), ..self }
    }

    /// Writes each series' label beside its first point, where there is room.
    pub(crate) fn name_points(self) -> Self {
        Self { names_points: true, ..self }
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

/// Square cells in tints of grey, behind the series of a panel with linear axes.
#[derive(Clone, Debug)]
pub(crate) struct Shading {
    /// The lower left corner of the first cell.
    pub origin: [f64; 2],
    pub side: f64,
    /// From the bottom. A cell is blank at level 0, and darkest at [`Self::LEVELS`].
    pub rows: Vec<Vec<u8>>,
}

impl Shading {
    pub const LEVELS: usize = 4;

    /// Its two ends along an axis.
    pub fn ends(&self, axis: usize) -> [f64; 2] {
        let cells = [self.rows.first().map_or(0, Vec::len), self.rows.len()][axis];
        [self.origin[axis], self.origin[axis] + cells as f64 * self.side]
    }
}
