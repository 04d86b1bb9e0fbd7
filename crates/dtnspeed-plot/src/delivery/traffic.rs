//! Where the nodes of a trace go: the length of path in each cell of a grid, as a shading.

use dtnspeed::Trace;

use crate::figure::Shading;

/// Cells along the longer side of the map.
const CELLS: f64 = 150.0;
/// A longer trace is thinned to this many of its segments.
const MOST_SEGMENTS: usize = 300_000;
/// Points taken along all of those together.
const MOST_SAMPLES: usize = 5_000_000;
/// Where each tint but the palest starts, in medians of the cells that any node visits. They are far
/// enough from 1 that even traffic gets one tint, and not a speckle of its noise.
const THRESHOLDS: [f64; Shading::LEVELS - 1] = [0.45, 1.7, 4.0];

/// The window reaches past the core of the traffic by this share of the core's longer side.
const MARGIN: f64 = 0.1;

/// What a map shows: everything, unless a few long trips would shrink the traffic to a dot.
#[derive(Clone, Copy)]
pub(super) struct MapWindow(Option<[[f64; 2]; 2]>);

impl MapWindow {
    /// It holds the `destinations`, wherever they are.
    pub fn new(trace: &Trace, destinations: &[[f64; 2]]) -> Self {
        Self(dtnspeed::internal::traffic_core(trace).map(|core| {
            let margin = MARGIN * f64::max(core[0][1] - core[0][0], core[1][1] - core[1][0]);
            [0, 1].map(|axis| {
                let [low, high] = destinations.iter().fold(core[axis], |[low, high], place| {
                    [low.min(place[axis]), high.max(place[axis])]
                });
                [low - margin, high + margin]
            })
        }))
    }

    pub fn holds(self, place: &[f64; 2]) -> bool {
        self.0.iter().flatten().zip(place).all(|([low, high], part)| (low..=high).contains(&part))
    }
}

/// In metres. No cell is smaller than `least_side`, even if nothing moves.
pub(super) fn shading(trace: &Trace, window: MapWindow, least_side: f64) -> Shading {
    let mut segments = segments(trace);
    segments.retain(|ends| ends.iter().all(|place| window.holds(place)));
    let mut bounds = [[f64::INFINITY, f64::NEG_INFINITY]; 2];
    for place in segments.iter().flatten() {
        bounds =
            [0, 1].map(|axis| [bounds[axis][0].min(place[axis]), bounds[axis][1].max(place[axis])]);
    }
    let bounds = if segments.is_empty() { [[0.0; 2]; 2] } else { bounds };
    let extents = bounds.map(|[low, high]| high - low);
    let side = (extents[0].max(extents[1]) / CELLS).max(least_side);
    let [columns, rows] = extents.map(|extent| (extent / side).ceil().clamp(1.0, CELLS) as usize);

    let mut lengths = vec![0.0; columns * rows];
    let most_samples = MOST_SAMPLES / segments.len().max(1);
    for ends in &segments {
        let [from, to] =
            ends.map(|place| [0, 1].map(|axis| (place[axis] - bounds[axis][0]) / side));
        let [right, up] = [to[0] - from[0], to[1] - from[1]];
        // A parked node has a little length, so that its cell shows.
        let length = right.hypot(up).max(1e-6);
        let samples = ((2.0 * length).ceil() as usize).clamp(1, most_samples);
        for sample in 0..samples {
            let share = (sample as f64 + 0.5) / samples as f64;
            let column = ((from[0] + share * right) as usize).min(columns - 1);
            let row = ((from[1] + share * up) as usize).min(rows - 1);
            lengths[row * columns + column] += length / samples as f64;
        }
    }
    let rows = levels(&lengths).chunks(columns).map(<[u8]>::to_vec).collect();
    Shading { origin: bounds.map(|[low, _]| low), side, rows }
}

/// The ends of segments between fixes, evenly chosen.
fn segments(trace: &Trace) -> Vec<[[f64; 2]; 2]> {
    let tracks = || trace.each_node().flat_map(|node| node.tracks());
    let count: usize = tracks().map(|fixes| fixes.len() - 1).sum();
    let chosen =
        tracks().flat_map(|fixes| fixes.windows(2)).step_by(count.div_ceil(MOST_SEGMENTS).max(1));
    chosen.map(|ends| [ends[0].position(), ends[1].position()]).collect()
}

/// The median sets the scale, since a depot or a main street would leave all the rest pale.
fn levels(lengths: &[f64]) -> Vec<u8> {
    let mut visited: Vec<f64> = lengths.iter().copied().filter(|&length| length > 0.0).collect();
    visited.sort_by(f64::total_cmp);
    let median = visited.get(visited.len() / 2).copied().unwrap_or(0.0);
    let level = |&length: &f64| {
        let passed = THRESHOLDS.iter().filter(|&&threshold| length > threshold * median);
        u8::from(length > 0.0) + passed.count() as u8
    };
    lengths.iter().map(level).collect()
}
