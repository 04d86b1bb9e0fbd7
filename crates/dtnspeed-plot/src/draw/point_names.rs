//! Writes each series' name beside its point, by greedy placement: each name takes the nearest spot
//! that is clear of the markers and of the names before it, and by preference of the error bars.

use super::axis_transform::AxisTransform;
use super::canvas::{Anchor, Canvas, LEADING, PathData, SMALL};
use super::series::MARKER_RADIUS;
use crate::Series;

const MAX_WIDTH: f64 = 110.0;
/// The gaps to try between a point and its name, in pixels. Past the first, a line joins the two.
const GAPS: [f64; 7] = [5.0, 12.0, 20.0, 30.0, 42.0, 56.0, 72.0];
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
/// To cross a line, a marker or a name is as bad as to be this many pixels farther off.
const FAULT_PENALTY: f64 = 40.0;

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

/// A place for a name.
struct Spot {
    centre: [f64; 2],
    extent: Extent,
    gap: f64,
    /// From the point to the name, unless they are adjacent.
    leader: Option<[[f64; 2]; 2]>,
}

impl Spot {
    /// `reach` is half the width and half the height of the name.
    fn new(point: [f64; 2], reach: [f64; 2], way: [f64; 2], gap: f64) -> Self {
        let along = |length: f64| {
            [0, 1].map(|axis| point[axis] + way[axis] * length / way[0].hypot(way[1]))
        };
        let centre = [0, 1].map(|axis| along(gap)[axis] + way[axis] * reach[axis]);
        let leader = (gap > GAPS[0]).then(|| [GAPS[0], gap].map(along));
        Self { centre, extent: Extent::around(centre, reach), gap, leader }
    }

    /// Small squares that cover the leader.
    fn leader_extents(&self) -> impl Iterator<Item = Extent> {
        let count = (self.gap / 3.0) as usize;
        self.leader.into_iter().flat_map(move |[from, to]| {
            let at =
                move |share: f64| [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis]));
            (0..count).map(move |index| Extent::around(at(index as f64 / count as f64), [0.5; 2]))
        })
    }
}

/// What names and leaders must keep clear of.
#[derive(Default)]
struct Obstacles {
    markers: Vec<Extent>,
    names: Vec<Extent>,
    bars: Vec<Extent>,
    leaders: Vec<Extent>,
}

impl Obstacles {
    /// How bad the spot is, in pixels of gap. `None` if the name would hide a marker or a name.
    fn penalty(&self, spot: &Spot) -> Option<f64> {
        let meets = |all: &[Extent], extent: &Extent| all.iter().any(|it| it.meets(extent));
        if meets(&self.markers, &spot.extent) || meets(&self.names, &spot.extent) {
            return None;
        }
        let near = Extent(spot.extent.0.map(|[low, high]| [low - GAPS[0], high + GAPS[0]]));
        let neighbours = self.markers.iter().filter(|it| it.meets(&near)).count();
        let faults = [
            meets(&self.bars, &spot.extent),
            meets(&self.leaders, &spot.extent),
            spot.leader_extents().any(|it| meets(&self.names, &it)),
            spot.leader_extents().any(|it| meets(&self.markers, &it)),
            // It might be taken for another point's name.
            neighbours > usize::from(spot.leader.is_none()),
        ];
        Some(spot.gap + FAULT_PENALTY * faults.into_iter().map(f64::from).sum::<f64>())
    }
}

/// Draws with the origin at the lower left of the frame. A name that finds no spot is left to the legend.
pub(super) fn draw(canvas: &mut Canvas, series: &[Series], [x, y]: &[AxisTransform; 2]) {
    let (mut named, mut obstacles) = (Vec::new(), Obstacles::default());
    // The series on top chooses first.
    for (series, point) in series.iter().rev().filter_map(|it| Some((it, it.points.first()?))) {
        let at = [x.position(point.at[0]), -y.position(point.at[1])];
        let [across, up] = Extent::around(at, [1.0; 2]).0;
        let x_bar = point.bars[0].map(|ends| [ends.map(|end| x.clamped_position(end)), up]);
        let y_bar = point.bars[1]
            .map(|[low, high]| [across, [high, low].map(|end| -y.clamped_position(end))]);
        obstacles.bars.extend([x_bar, y_bar].into_iter().flatten().map(Extent));
        obstacles.markers.push(Extent::around(at, [MARKER_RADIUS; 2]));
        named.push((series, at));
    }
    let frame = Extent([[2.0, x.length - 2.0], [-y.length, 0.0]]);
    for (series, at) in named {
        let name = series.label.shortened(SMALL, MAX_WIDTH);
        let reach = [name.width(SMALL) / 2.0 + 2.0, SMALL * LEADING / 2.0 - 0.5];
        let spots =
            GAPS.into_iter().flat_map(|gap| DIRECTIONS.map(|way| Spot::new(at, reach, way, gap)));
        let free = spots
            .filter(|spot| frame.holds(&spot.extent))
            .filter_map(|spot| Some((obstacles.penalty(&spot)?, spot)));
        let Some((_, spot)) = free.min_by(|a, b| a.0.total_cmp(&b.0)) else { continue };
        if let Some(ends) = spot.leader {
            let colour = series.colour.hex();
            let stroke = format!(r#"fill="none" stroke="{colour}" stroke-width="0.5""#);
            canvas.path(PathData::default().line(&ends), format_args!("{stroke}"));
        }
        // A line that the name could not avoid fades under it.
        if obstacles.bars.iter().chain(&obstacles.leaders).any(|it| it.meets(&spot.extent)) {
            let [across, up] = spot.extent.0;
            canvas.path(
                PathData::default().rectangle(across, up),
                format_args!(r##"fill="#fff" opacity="0.75""##),
            );
        }
        canvas.text(&name, spot.centre, SMALL, Anchor::Middle);
        obstacles.names.push(spot.extent);
        obstacles.leaders.extend(spot.leader_extents());
    }
}
