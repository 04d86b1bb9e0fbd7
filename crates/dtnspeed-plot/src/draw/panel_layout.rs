//! The layout of one panel: its axes' ranges and ticks, and the margins that their labels need.

use std::f64::consts::FRAC_1_SQRT_2;

use super::axis_transform::AxisTransform;
use super::canvas::{self, Anchor, Canvas, NORMAL, PathData, SMALL};
use super::heat_map::{self, HeatMapLayout};
use super::ticks::{Orientation, Ticks};
use crate::{Label, Panel};

const TICK: f64 = 4.0;
/// Between the frame and the labels of its ticks.
const CLEARANCE: f64 = 7.0;

pub(super) struct PanelLayout<'a> {
    panel: &'a Panel,
    transforms: [AxisTransform<'a>; 2],
    ticks: [Ticks; 2],
    labels: [Vec<Label>; 2],
    title: Vec<Label>,
    heat_map: Option<HeatMapLayout<'a>>,
}

impl<'a> PanelLayout<'a> {
    pub fn new(panel: &'a Panel) -> Self {
        let mut transforms = [0, 1].map(|axis| axis_transform(panel, axis));
        if panel.equal_aspect {
            let unit = transforms
                .iter()
                .map(|transform| transform.range() / transform.length)
                .fold(0.0, f64::max);
            transforms.iter_mut().for_each(|transform| transform.expand_to(unit));
        }
        Self {
            panel,
            ticks: [
                Ticks::along(&transforms[0], Orientation::Horizontal),
                Ticks::along(&transforms[1], Orientation::Vertical),
            ],
            transforms,
            labels: [0, 1].map(|axis| panel.scales[axis].label.wrapped(NORMAL, panel.size[axis])),
            title: panel.title.wrapped(NORMAL, panel.size[0]),
            heat_map: panel.map.as_ref().map(|map| HeatMapLayout::new(map, panel.size[1])),
        }
    }

    /// The room needed to the left and to the right of the frame's lower left corner.
    pub fn horizontal_extent(&self) -> [f64; 2] {
        let mut left = self.label_offsets()[1] + canvas::text_height(&self.labels[1], NORMAL);
        let mut right =
            self.panel.size[0] + self.heat_map.as_ref().map_or(0.0, HeatMapLayout::width);
        for (position, label) in &self.ticks[0].major {
            let shares = if self.ticks[0].slanted { [FRAC_1_SQRT_2, 0.0] } else { [0.5, 0.5] };
            left = left.max(shares[0] * label.width(SMALL) - position);
            right = right.max(shares[1] * label.width(SMALL) + position);
        }
        [left, right]
    }

    /// The room needed above and below that corner.
    pub fn vertical_extent(&self) -> [f64; 2] {
        let above = self.panel.size[1] + CLEARANCE + canvas::text_height(&self.title, NORMAL);
        [above, self.label_offsets()[0] + canvas::text_height(&self.labels[0], NORMAL)]
    }

    /// How far from the frame each axis's own label starts.
    fn label_offsets(&self) -> [f64; 2] {
        let [x, y] = &self.ticks;
        let slant = if x.slanted { FRAC_1_SQRT_2 * x.widest() } else { 0.0 };
        [SMALL + slant, y.widest()].map(|text_height| CLEARANCE + text_height + 5.0)
    }

    /// Draws with the origin at that corner.
    pub fn draw(&self, canvas: &mut Canvas) {
        let [width, height] = self.panel.size;
        match &self.heat_map {
            Some(heat_map) => heat_map.draw(canvas, &self.transforms),
            None => self.draw_grid(canvas),
        }
        if let Some(shading) = &self.panel.shading {
            super::shading::draw(canvas, shading, &self.transforms);
        }
        self.panel
            .series
            .iter()
            .for_each(|series| super::series::draw(canvas, series, &self.transforms));
        if self.panel.names_points {
            super::point_names::draw(canvas, &self.panel.series, &self.transforms);
        }
        self.draw_ticks(canvas);
        let label_start = self.label_offsets()[1] + canvas::text_height(&self.labels[1], NORMAL);
        canvas.lines(
            &self.labels[0],
            [width / 2.0, self.label_offsets()[0]],
            NORMAL,
            Anchor::Middle,
        );
        canvas.lines(&self.labels[1], [-label_start, -height / 2.0], NORMAL, Anchor::Vertical);
        canvas.lines(
            &self.title,
            [width / 2.0, -self.vertical_extent()[0]],
            NORMAL,
            Anchor::Middle,
        );
    }

    fn draw_grid(&self, canvas: &mut Canvas) {
        let ([width, height], mut grid) = (self.panel.size, PathData::default());
        for &(x, _) in &self.ticks[0].major {
            grid.line(&[[x, 0.0], [x, -height]]);
        }
        for &(y, _) in &self.ticks[1].major {
            grid.line(&[[0.0, -y], [width, -y]]);
        }
        canvas.path(&grid, format_args!(r##"fill="none" stroke="#e6e6e6" stroke-width="0.7""##));
    }

    fn draw_ticks(&self, canvas: &mut Canvas) {
        let ([width, height], [x_axis, y_axis]) = (self.panel.size, &self.ticks);
        let mut frame = PathData::default();
        frame.rectangle([0.0, width], [-height, 0.0]);
        let anchor = if x_axis.slanted { Anchor::Slanted } else { Anchor::Middle };
        for (x, label) in &x_axis.major {
            frame.line(&[[*x, 0.0], [*x, TICK]]);
            canvas.text(label, [*x, CLEARANCE + SMALL / 2.0], SMALL, anchor);
        }
        for (y, label) in &y_axis.major {
            frame.line(&[[0.0, -y], [-TICK, -y]]);
            canvas.text(label, [-CLEARANCE, -y], SMALL, Anchor::End);
        }
        x_axis.minor.iter().for_each(|&x| _ = frame.line(&[[x, 0.0], [x, TICK / 2.0]]));
        y_axis.minor.iter().for_each(|y| _ = frame.line(&[[0.0, -y], [-TICK / 2.0, -y]]));
        canvas.path(&frame, format_args!("{}", super::FRAME));
    }
}

/// A transform whose range covers all that the panel holds along one axis.
fn axis_transform(panel: &Panel, axis: usize) -> AxisTransform<'_> {
    let scale = &panel.scales[axis];
    let cells = panel.map.iter().flat_map(|map| heat_map::edges(&map.centres[axis], scale));
    let cells = cells.chain(panel.shading.iter().flat_map(|shading| shading.ends(axis)));
    let points = panel.series.iter().flat_map(|series| &series.points);
    let values =
        points.flat_map(|point| point.bars[axis].into_iter().flatten().chain([point.at[axis]]));
    let margin = if panel.map.is_some() { 0.0 } else { 0.04 };
    AxisTransform::new(scale, values.chain(cells), panel.size[axis], margin)
}
