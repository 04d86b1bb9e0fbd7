//! Writes each series' name beside its point, by greedy placement: each name takes the nearest spot
//! that is clear of the markers and of the names before it, and by preference of the error bars.

use super::axis_transform::AxisTransform;
use super::canvas::{Anchor, Canvas, LEADING, PathData, SMALL};
use super::series::MARKER_RADIUS;
use crate::Series;

const MAX_WIDTH: f64 = 110.0;
/// The gaps to try between a point and its name, in pixels. Past the first, a line joins the two.
const GAPS: [f64; 5] = [5.0, 14.0, 26.0, 42.0, 62.0];
/// The directions to try, the best first.
const DIRECTIONS: [[f64; 2]; 8] = [
    [1.0, 0.0],
    [-1.0, 0.0],
    [1.0, -1.0],
    [1.0, 1.0],
    [-1.0, -1.0],
    [-1.0, 1.0],
    [0.0, -1.0],
    [0.0, 1.0],
];
/// To lie on an error bar is as bad as to be this many pixels farther off.
const BAR_PENALTY: f64 = 25.0;
/// And so is to lie beside another point, whose name it might be taken for, with no line.
const AMBIGUITY_PENALTY: f64 = 12.0;

/// A rectangle, as its two ends along each axis.
#[derive(Clone, Copy)]
struct Extent([[f64; 2]; 2]);

impl Extent {
    fn around(centre: [f64; 2], reach: [f64; 2]) -> Self {
        Self([0, 1].map(|axis| [centre[axis] - reach[axis], centre[axis] + reach[axis]]))
    }

    fn meets(&self, other: &Self) -> bool {
        self.0.iter().zip(other.0).all(|(own, other)| own[0] < other[1] && other[0] < own[1])
    }

    fn holds(&self, other: &Self) -> bool {
        self.0.iter().zip(other.0).all(|(own, other)| own[0] <= other[0] && other[1] <= own[1])
    }
}

/// Draws with the origin at the lower left of the frame. A name that finds no spot is left to the legend.
pub(super) fn draw(canvas: &mut Canvas, series: &[Series], [x, y]: &[AxisTransform; 2]) {
    let (mut named, mut bars) = (Vec::new(), Vec::new());
    // The series on top chooses first.
    for (series, point) in series.iter().rev().filter_map(|it| Some((it, it.points.first()?))) {
        let at = [x.position(point.at[0]), -y.position(point.at[1])];
        let [across, up] = Extent::around(at, [1.0; 2]).0;
        let [x_bar, y_bar] = point.bars;
        bars.extend(x_bar.map(|ends| Extent([ends.map(|end| x.clamped_position(end)), up])));
        bars.extend(
            y_bar.map(|[low, high]| {
                Extent([across, [high, low].map(|end| -y.clamped_position(end))])
            }),
        );
        named.push((series, at));
    }
    let frame = Extent([[2.0, x.length - 2.0], [-y.length, 0.0]]);
    let markers: Vec<_> =
        named.iter().map(|&(_, at)| Extent::around(at, [MARKER_RADIUS + 1.0; 2])).collect();
    let mut taken = markers.clone();
    for (series, at) in named {
        let name = series.label.shortened(SMALL, MAX_WIDTH);
        let reach = [name.width(SMALL) / 2.0 + 1.0, SMALL * LEADING / 2.0 - 0.5];
        let spots = GAPS.into_iter().flat_map(|gap| {
            DIRECTIONS.map(|way| {
                let step = gap / way[0].hypot(way[1]);
                let edge = [0, 1].map(|axis| at[axis] + way[axis] * step);
                (gap, edge, [0, 1].map(|axis| edge[axis] + way[axis] * reach[axis]))
            })
        });
        let is_free = |&(_, _, centre): &(f64, [f64; 2], [f64; 2])| {
            let extent = Extent::around(centre, reach);
            frame.holds(&extent) && !taken.iter().any(|other| other.meets(&extent))
        };
        let penalty = |&(gap, _, centre): &(f64, [f64; 2], [f64; 2])| {
            let [extent, near] =
                [0.0, GAPS[0]].map(|more| Extent::around(centre, reach.map(|it| it + more)));
            let is_on_bar = bars.iter().any(|bar| bar.meets(&extent));
            let is_ambiguous = markers.iter().filter(|it| it.meets(&near)).count() > 1;
            gap + BAR_PENALTY * f64::from(is_on_bar) + AMBIGUITY_PENALTY * f64::from(is_ambiguous)
        };
        let best = spots.filter(is_free).min_by(|a, b| penalty(a).total_cmp(&penalty(b)));
        let Some((gap, edge, centre)) = best else { continue };
        if gap > GAPS[0] {
            let start = [0, 1].map(|axis| at[axis] + (edge[axis] - at[axis]) * GAPS[0] / gap);
            let stroke =
                format!(r#"fill="none" stroke="{}" stroke-width="0.5""#, series.colour.hex());
            canvas.path(PathData::default().line(&[start, edge]), format_args!("{stroke}"));
        }
        canvas.text(&name, centre, SMALL, Anchor::Middle);
        taken.push(Extent::around(centre, reach));
    }
}
