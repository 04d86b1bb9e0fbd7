//! Lays a figure out as SVG. Every margin comes from the measured width of its text.

mod canvas;
mod frame;
mod heat;
mod legend;
mod marks;
mod ruler;
mod ticks;

use super::Figure;
use canvas::{Anchor, Canvas, LARGE, SMALL};
use frame::Frame;

const FRAME: &str = r##"fill="none" stroke="#333" stroke-width="0.8""##;
const BORDER: f64 = 10.0;
/// Between columns of panels, and between rows.
const GUTTERS: [f64; 2] = [22.0, 10.0];

pub(super) fn figure(figure: &Figure) -> String {
    let frames: Vec<_> = figure.panels.iter().map(Frame::new).collect();
    let count = figure.columns.clamp(1, frames.len().max(1));
    let column = |index| widest(frames.iter().skip(index).step_by(count).map(Frame::reach_across));
    let columns: Vec<_> = (0..count).map(column).collect();
    let width = columns.iter().flatten().sum::<f64>() + GUTTERS[0] * (count - 1) as f64;
    let middle = BORDER + width / 2.0;

    let mut canvas = Canvas::default();
    let title = figure.title.wrapped(LARGE, width);
    canvas.lines(&title, [middle, BORDER], LARGE, Anchor::Middle);
    let mut y = BORDER + canvas::depth(&title, LARGE) + if title.is_empty() { 0.0 } else { 6.0 };
    for row in frames.chunks(count) {
        let [above, below] = widest(row.iter().map(Frame::reach_down));
        let mut x = BORDER;
        for (frame, [left, right]) in row.iter().zip(&columns) {
            canvas.at([x + left, y + above], |canvas| frame.draw(canvas));
            x += left + right + GUTTERS[0];
        }
        y += above + below + GUTTERS[1];
    }
    let series = figure.panels.iter().flat_map(|panel| &panel.series);
    y += legend::draw(&mut canvas, series, [BORDER, y], width);
    y += legend::draw(&mut canvas, &figure.keys, [BORDER, y], width);
    let note = figure.note.wrapped(SMALL, width);
    canvas.lines(&note, [middle, y + 2.0], SMALL, Anchor::Middle);
    canvas.finish([width + 2.0 * BORDER, y + canvas::depth(&note, SMALL) + BORDER])
}

fn widest(reaches: impl Iterator<Item = [f64; 2]>) -> [f64; 2] {
    reaches.fold([0.0; 2], |most, reach| [most[0].max(reach[0]), most[1].max(reach[1])])
}
