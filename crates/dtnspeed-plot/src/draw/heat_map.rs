//! A heat map and its colour bar.

use std::collections::BTreeMap;

use super::axis_transform::AxisTransform;
use super::canvas::{self, Anchor, Canvas, NORMAL, PathData, SMALL};
use super::ticks::{Orientation, Ticks};
use crate::figure::HeatMap;
use crate::scale::ScaleType;
use crate::{Colour, Label, Scale};

const COLOUR_LEVELS: usize = 256;
const MISSING: &str = "#d9d9d9";
/// The sides of the colour bar, as distances from the frame.
const COLOUR_BAR: [f64; 2] = [10.0, 22.0];

pub(super) struct HeatMapLayout<'a> {
    map: &'a HeatMap,
    transform: AxisTransform<'a>,
    ticks: Ticks,
    label: Vec<Label>,
}

impl<'a> HeatMapLayout<'a> {
    pub fn new(map: &'a HeatMap, height: f64) -> Self {
        let transform = AxisTransform::new(&map.scale, map.values.iter().copied(), height, 0.0);
        let ticks = Ticks::along(&transform, Orientation::Vertical);
        Self { map, transform, ticks, label: map.scale.label.wrapped(NORMAL, height) }
    }

    /// The room that the colour bar needs to the right of the frame.
    pub fn width(&self) -> f64 {
        COLOUR_BAR[1] + 12.0 + self.ticks.widest() + canvas::text_height(&self.label, NORMAL)
    }

    /// Draws with the origin at the lower left of the frame.
    pub fn draw(&self, canvas: &mut Canvas, [x, y]: &[AxisTransform; 2]) {
        let positions = |transform: &AxisTransform, centres| -> Vec<f64> {
            edges(centres, transform.scale)
                .into_iter()
                .map(|edge| transform.clamped_position(edge))
                .collect()
        };
        let (x_edges, y_edges) =
            (positions(x, &self.map.centres[0]), positions(y, &self.map.centres[1]));
        let mut patches = BTreeMap::<_, PathData>::new();
        for (values, row) in
            self.map.values.chunks(x_edges.len().max(2) - 1).zip(y_edges.windows(2))
        {
            let levels: Vec<_> = values.iter().map(|&value| self.level(value)).collect();
            let mut start = 0;
            for run in levels.chunk_by(PartialEq::eq) {
                let sides = [x_edges[start], x_edges[start + run.len()]];
                patches.entry(run[0]).or_default().rectangle(sides, [-row[1], -row[0]]);
                start += run.len();
            }
        }
        patches.iter().for_each(|(&level, path)| fill(canvas, path, level));
        canvas.at([x.length, 0.0], |canvas| self.draw_bar(canvas));
    }

    fn level(&self, value: f64) -> Option<usize> {
        let share = self.transform.position(value) / self.transform.length;
        share.is_finite().then(|| ((share * COLOUR_LEVELS as f64) as usize).min(COLOUR_LEVELS - 1))
    }

    fn draw_bar(&self, canvas: &mut Canvas) {
        let height = self.transform.length;
        for level in (0..COLOUR_LEVELS).step_by(2) {
            let ends = [level, level + 2].map(|edge| -height * edge as f64 / COLOUR_LEVELS as f64);
            fill(canvas, PathData::default().rectangle(COLOUR_BAR, ends), Some(level));
        }
        let mut frame = PathData::default();
        frame.rectangle(COLOUR_BAR, [-height, 0.0]);
        for (position, label) in &self.ticks.major {
            frame.line(&[[COLOUR_BAR[1], -position], [COLOUR_BAR[1] + 3.0, -position]]);
            canvas.text(label, [COLOUR_BAR[1] + 6.0, -position], SMALL, Anchor::Start);
        }
        canvas.path(&frame, format_args!("{}", super::FRAME));
        let at = [COLOUR_BAR[1] + 12.0 + self.ticks.widest(), -height / 2.0];
        canvas.lines(&self.label, at, NORMAL, Anchor::Vertical);
    }
}

/// The borders between cells, and the outer borders of the first and the last.
pub(super) fn edges(centres: &[f64], scale: &Scale) -> Vec<f64> {
    let interpolate = |from: f64, to: f64, share: f64| match scale.scale_type {
        ScaleType::Logarithmic => from * (to / from).powf(share),
        _ => from + (to - from) * share,
    };
    match *centres {
        [] => Vec::new(),
        [only] if scale.scale_type == ScaleType::Logarithmic => vec![only / 2.0, only * 2.0],
        [only] => vec![only - 0.5, only + 0.5],
        [first, second, ..] => {
            let inner = centres.windows(2).map(|pair| interpolate(pair[0], pair[1], 0.5));
            let last = interpolate(centres[centres.len() - 2], centres[centres.len() - 1], 1.5);
            [interpolate(first, second, -0.5)].into_iter().chain(inner).chain([last]).collect()
        }
    }
}

fn fill(canvas: &mut Canvas, path: &PathData, level: Option<usize>) {
    let viridis = |level| Colour::Viridis(level as f64 / (COLOUR_LEVELS - 1) as f64).hex();
    let colour = level.map_or(MISSING.to_owned(), viridis);
    // The stroke hides the seams that smoothing leaves between cells.
    canvas.path(path, format_args!(r#"fill="{colour}" stroke="{colour}" stroke-width="0.6""#));
}
