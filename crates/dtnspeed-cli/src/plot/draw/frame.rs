//! A panel with its axes worked out, and the margins that their labels need.

use std::f64::consts::FRAC_1_SQRT_2;

use super::canvas::{self, Anchor, Canvas, NORMAL, Outline, SMALL};
use super::heat::{self, Heat};
use super::marks;
use super::ruler::Ruler;
use super::ticks::{Direction, Ticks};
use crate::plot::{Label, Panel};

const TICK: f64 = 4.0;
/// Between the frame and the labels of its ticks.
const CLEARANCE: f64 = 7.0;

pub(super) struct Frame<'a> {
    panel: &'a Panel,
    rulers: [Ruler<'a>; 2],
    ticks: [Ticks; 2],
    labels: [Vec<Label>; 2],
    title: Vec<Label>,
    heat: Option<Heat<'a>>,
}

impl<'a> Frame<'a> {
    pub fn new(panel: &'a Panel) -> Self {
        let mut rulers = [0, 1].map(|axis| ruler(panel, axis));
        if panel.equal_aspect {
            let unit = rulers.iter().map(|ruler| ruler.span() / ruler.length).fold(0.0, f64::max);
            rulers.iter_mut().for_each(|ruler| ruler.widen(unit));
        }
        Self {
            panel,
            ticks: [
                Ticks::along(&rulers[0], Direction::Across),
                Ticks::along(&rulers[1], Direction::Up),
            ],
            rulers,
            labels: [0, 1].map(|axis| panel.scales[axis].label.wrapped(NORMAL, panel.size[axis])),
            title: panel.title.wrapped(NORMAL, panel.size[0]),
            heat: panel.map.as_ref().map(|map| Heat::new(map, panel.size[1])),
        }
    }

    /// The room needed to the left and to the right of the frame's lower left corner.
    pub fn reach_across(&self) -> [f64; 2] {
        let mut left = self.tick_depths()[1] + canvas::depth(&self.labels[1], NORMAL);
        let mut right = self.panel.size[0] + self.heat.as_ref().map_or(0.0, Heat::width);
        for (place, label) in &self.ticks[0].major {
            let shares = if self.ticks[0].slanted { [FRAC_1_SQRT_2, 0.0] } else { [0.5, 0.5] };
            left = left.max(shares[0] * label.width(SMALL) - place);
            right = right.max(shares[1] * label.width(SMALL) + place);
        }
        [left, right]
    }

    /// The room needed above and below that corner.
    pub fn reach_down(&self) -> [f64; 2] {
        let above = self.panel.size[1] + CLEARANCE + canvas::depth(&self.title, NORMAL);
        [above, self.tick_depths()[0] + canvas::depth(&self.labels[0], NORMAL)]
    }

    /// How far from the frame each axis's own label starts.
    fn tick_depths(&self) -> [f64; 2] {
        let [x, y] = &self.ticks;
        let slant = if x.slanted { FRAC_1_SQRT_2 * x.widest() } else { 0.0 };
        [SMALL + slant, y.widest()].map(|depth| CLEARANCE + depth + 5.0)
    }

    /// Draws with the origin at that corner.
    pub fn draw(&self, canvas: &mut Canvas) {
        let [width, height] = self.panel.size;
        match &self.heat {
            Some(heat) => heat.draw(canvas, &self.rulers),
            None => self.draw_grid(canvas),
        }
        self.panel.series.iter().for_each(|series| marks::series(canvas, series, &self.rulers));
        self.draw_ticks(canvas);
        let label_start = self.tick_depths()[1] + canvas::depth(&self.labels[1], NORMAL);
        canvas.lines(&self.labels[0], [width / 2.0, self.tick_depths()[0]], NORMAL, Anchor::Middle);
        canvas.lines(&self.labels[1], [-label_start, -height / 2.0], NORMAL, Anchor::Upright);
        canvas.lines(&self.title, [width / 2.0, -self.reach_down()[0]], NORMAL, Anchor::Middle);
    }

    fn draw_grid(&self, canvas: &mut Canvas) {
        let ([width, height], mut grid) = (self.panel.size, Outline::default());
        for &(x, _) in &self.ticks[0].major {
            grid.line(&[[x, 0.0], [x, -height]]);
        }
        for &(y, _) in &self.ticks[1].major {
            grid.line(&[[0.0, -y], [width, -y]]);
        }
        canvas.path(&grid, format_args!(r##"fill="none" stroke="#e6e6e6" stroke-width="0.7""##));
    }

    fn draw_ticks(&self, canvas: &mut Canvas) {
        let ([width, height], [across, up]) = (self.panel.size, &self.ticks);
        let mut frame = Outline::default();
        frame.rectangle([0.0, width], [-height, 0.0]);
        let anchor = if across.slanted { Anchor::Slanted } else { Anchor::Middle };
        for (x, label) in &across.major {
            frame.line(&[[*x, 0.0], [*x, TICK]]);
            canvas.text(label, [*x, CLEARANCE + SMALL / 2.0], SMALL, anchor);
        }
        for (y, label) in &up.major {
            frame.line(&[[0.0, -y], [-TICK, -y]]);
            canvas.text(label, [-CLEARANCE, -y], SMALL, Anchor::End);
        }
        across.minor.iter().for_each(|&x| _ = frame.line(&[[x, 0.0], [x, TICK / 2.0]]));
        up.minor.iter().for_each(|y| _ = frame.line(&[[0.0, -y], [-TICK / 2.0, -y]]));
        canvas.path(&frame, format_args!("{}", super::FRAME));
    }
}

/// A ruler that covers all that the panel holds along one axis.
fn ruler(panel: &Panel, axis: usize) -> Ruler<'_> {
    let scale = &panel.scales[axis];
    let cells = panel.map.iter().flat_map(|map| heat::edges(&map.centres[axis], scale));
    let marks = panel.series.iter().flat_map(|series| &series.marks);
    let values =
        marks.flat_map(|mark| mark.bars[axis].into_iter().flatten().chain([mark.at[axis]]));
    let margin = if panel.map.is_some() { 0.0 } else { 0.04 };
    Ruler::new(scale, values.chain(cells), panel.size[axis], margin)
}
