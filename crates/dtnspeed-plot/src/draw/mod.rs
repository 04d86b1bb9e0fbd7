//! Lays a figure out as SVG. Every margin comes from the measured width of its text.

mod axis_transform;
mod canvas;
mod heat_map;
mod legend;
mod panel_layout;
mod point_names;
mod series;
mod shading;
mod ticks;

use crate::Figure;
use canvas::{Anchor, Canvas, LARGE, SMALL};
use panel_layout::PanelLayout;

const FRAME: &str = r##"fill="none" stroke="#333" stroke-width="0.8""##;
const BORDER: f64 = 10.0;
/// Between columns of panels, and between rows.
const GUTTERS: [f64; 2] = [22.0, 10.0];

pub(crate) fn figure(figure: &Figure) -> String {
    let layouts: Vec<_> = figure.panels.iter().map(PanelLayout::new).collect();
    let count = figure.columns.clamp(1, layouts.len().max(1));
    let column = |index| {
        largest(layouts.iter().skip(index).step_by(count).map(PanelLayout::horizontal_extent))
    };
    let columns: Vec<_> = (0..count).map(column).collect();
    let width = columns.iter().flatten().sum::<f64>() + GUTTERS[0] * (count - 1) as f64;
    let middle = BORDER + width / 2.0;

    let mut canvas = Canvas::default();
    let title = figure.title.wrapped(LARGE, width);
    canvas.lines(&title, [middle, BORDER], LARGE, Anchor::Middle);
    let mut y =
        BORDER + canvas::text_height(&title, LARGE) + if title.is_empty() { 0.0 } else { 6.0 };
    for row in layouts.chunks(count) {
        let [above, below] = largest(row.iter().map(PanelLayout::vertical_extent));
        let mut x = BORDER;
        for (layout, [left, right]) in row.iter().zip(&columns) {
            canvas.at([x + left, y + above], |canvas| layout.draw(canvas));
            x += left + right + GUTTERS[0];
        }
        y += above + below + GUTTERS[1];
    }
    let series = figure.panels.iter().flat_map(|panel| &panel.series);
    y += legend::draw(&mut canvas, series, [BORDER, y], width);
    y += legend::draw(&mut canvas, &figure.legend_entries, [BORDER, y], width);
    let note = figure.note.wrapped(SMALL, width);
    canvas.lines(&note, [middle, y + 2.0], SMALL, Anchor::Middle);
    canvas.finish([width + 2.0 * BORDER, y + canvas::text_height(&note, SMALL) + BORDER])
}

fn largest(extents: impl Iterator<Item = [f64; 2]>) -> [f64; 2] {
    extents.fold([0.0; 2], |most, extent| [most[0].max(extent[0]), most[1].max(extent[1])])
}
