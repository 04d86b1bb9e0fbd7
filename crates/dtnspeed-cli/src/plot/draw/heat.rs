//! A heat map and its colour bar.

use std::collections::BTreeMap;

use super::canvas::{self, Anchor, Canvas, NORMAL, Outline, SMALL};
use super::ruler::Ruler;
use super::ticks::{Direction, Ticks};
use crate::plot::scale::Spacing;
use crate::plot::{Colour, HeatMap, Label, Scale};

const SHADES: usize = 256;
const MISSING: &str = "#d9d9d9";
/// The sides of the colour bar, as distances from the frame.
const BAR: [f64; 2] = [10.0, 22.0];

pub(super) struct Heat<'a> {
    map: &'a HeatMap,
    ruler: Ruler<'a>,
    ticks: Ticks,
    label: Vec<Label>,
}

impl<'a> Heat<'a> {
    pub fn new(map: &'a HeatMap, height: f64) -> Self {
        let ruler = Ruler::new(&map.scale, map.values.iter().copied(), height, 0.0);
        let ticks = Ticks::along(&ruler, Direction::Up);
        Self { map, ruler, ticks, label: map.scale.label.wrapped(NORMAL, height) }
    }

    /// The room that the colour bar needs to the right of the frame.
    pub fn width(&self) -> f64 {
        BAR[1] + 12.0 + self.ticks.widest() + canvas::depth(&self.label, NORMAL)
    }

    /// Draws with the origin at the lower left of the frame.
    pub fn draw(&self, canvas: &mut Canvas, [x, y]: &[Ruler; 2]) {
        let places = |ruler: &Ruler, centres| -> Vec<f64> {
            edges(centres, ruler.scale).into_iter().map(|edge| ruler.nearest(edge)).collect()
        };
        let (across, up) = (places(x, &self.map.centres[0]), places(y, &self.map.centres[1]));
        let mut patches = BTreeMap::<_, Outline>::new();
        for (values, row) in self.map.values.chunks(across.len().max(2) - 1).zip(up.windows(2)) {
            let shades: Vec<_> = values.iter().map(|&value| self.shade(value)).collect();
            let mut start = 0;
            for run in shades.chunk_by(PartialEq::eq) {
                let sides = [across[start], across[start + run.len()]];
                patches.entry(run[0]).or_default().rectangle(sides, [-row[1], -row[0]]);
                start += run.len();
            }
        }
        patches.iter().for_each(|(&shade, outline)| fill(canvas, outline, shade));
        canvas.at([x.length, 0.0], |canvas| self.draw_bar(canvas));
    }

    fn shade(&self, value: f64) -> Option<usize> {
        let share = self.ruler.place(value) / self.ruler.length;
        share.is_finite().then(|| ((share * SHADES as f64) as usize).min(SHADES - 1))
    }

    fn draw_bar(&self, canvas: &mut Canvas) {
        let height = self.ruler.length;
        for shade in (0..SHADES).step_by(2) {
            let ends = [shade, shade + 2].map(|edge| -height * edge as f64 / SHADES as f64);
            fill(canvas, Outline::default().rectangle(BAR, ends), Some(shade));
        }
        let mut frame = Outline::default();
        frame.rectangle(BAR, [-height, 0.0]);
        for (place, label) in &self.ticks.major {
            frame.line(&[[BAR[1], -place], [BAR[1] + 3.0, -place]]);
            canvas.text(label, [BAR[1] + 6.0, -place], SMALL, Anchor::Start);
        }
        canvas.path(&frame, format_args!("{}", super::FRAME));
        let at = [BAR[1] + 12.0 + self.ticks.widest(), -height / 2.0];
        canvas.lines(&self.label, at, NORMAL, Anchor::Upright);
    }
}

/// The borders between cells, and the outer borders of the first and the last.
pub(super) fn edges(centres: &[f64], scale: &Scale) -> Vec<f64> {
    let beyond = |from: f64, to: f64, share: f64| match scale.spacing {
        Spacing::Logarithmic => from * (to / from).powf(share),
        _ => from + (to - from) * share,
    };
    match *centres {
        [] => Vec::new(),
        [only] if scale.spacing == Spacing::Logarithmic => vec![only / 2.0, only * 2.0],
        [only] => vec![only - 0.5, only + 0.5],
        [first, second, ..] => {
            let inner = centres.windows(2).map(|pair| beyond(pair[0], pair[1], 0.5));
            let last = beyond(centres[centres.len() - 2], centres[centres.len() - 1], 1.5);
            [beyond(first, second, -0.5)].into_iter().chain(inner).chain([last]).collect()
        }
    }
}

fn fill(canvas: &mut Canvas, outline: &Outline, shade: Option<usize>) {
    let ramp = |shade| Colour::Ramp(shade as f64 / (SHADES - 1) as f64).hex();
    let colour = shade.map_or(MISSING.to_owned(), ramp);
    // The stroke hides the seams that smoothing leaves between cells.
    canvas.path(outline, format_args!(r#"fill="{colour}" stroke="{colour}" stroke-width="0.6""#));
}
