//! The legend that all panels share.

use super::canvas::{Anchor, Canvas, SMALL};
use crate::{Label, Series};

const SAMPLE_WIDTH: f64 = 23.5;
const TEXT_START: f64 = SAMPLE_WIDTH + 6.0;
const SPACING: f64 = 16.0;
const ROW_HEIGHT: f64 = 18.0;

/// Draws the labelled series in centred columns, and returns the height taken.
pub(super) fn draw<'a>(
    canvas: &mut Canvas,
    series: impl IntoIterator<Item = &'a Series>,
    [left, top]: [f64; 2],
    width: f64,
) -> f64 {
    let entries = entries(series);
    let labels: Vec<Label> =
        entries.iter().map(|entry| entry[0].label.shortened(SMALL, width - TEXT_START)).collect();
    let extent = |widths: &[f64]| widths.iter().sum::<f64>() - SPACING;
    let mut layouts =
        (1..=labels.len()).map(|rows| column_widths(&labels, labels.len().div_ceil(rows)));
    let Some(widths) = layouts.find(|widths| widths.len() == 1 || extent(widths) <= width) else {
        return 0.0;
    };
    let left = left + (width - extent(&widths)) / 2.0;
    for (index, (entry, label)) in entries.iter().zip(&labels).enumerate() {
        let (row, column) = (index / widths.len(), index % widths.len());
        let at =
            [left + widths[..column].iter().sum::<f64>(), top + (row as f64 + 0.5) * ROW_HEIGHT];
        canvas.at(at, |canvas| {
            entry
                .iter()
                .for_each(|series| super::series::draw_sample(canvas, series, SAMPLE_WIDTH));
            canvas.text(label, [TEXT_START, 0.0], SMALL, Anchor::Start);
        });
    }
    labels.len().div_ceil(widths.len()) as f64 * ROW_HEIGHT
}

/// For each label, the first series of each style that bears it.
fn entries<'a>(series: impl IntoIterator<Item = &'a Series>) -> Vec<Vec<&'a Series>> {
    let mut entries: Vec<Vec<&Series>> = Vec::new();
    for series in series.into_iter().filter(|series| !series.label.is_empty()) {
        match entries.iter_mut().find(|entry| entry[0].label == series.label) {
            None => entries.push(vec![series]),
            Some(entry) if entry.iter().all(|known| known.style != series.style) => {
                entry.push(series)
            }
            Some(_) => {}
        }
    }
    entries
}

fn column_widths(labels: &[Label], columns: usize) -> Vec<f64> {
    let widest = |column| {
        let labels = labels.iter().skip(column).step_by(columns);
        labels.map(|label| label.width(SMALL)).fold(0.0, f64::max)
    };
    (0..columns).map(|column| TEXT_START + widest(column) + SPACING).collect()
}
