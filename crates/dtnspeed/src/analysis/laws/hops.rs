//! The analysis's law of a hop: a density over the region, and a line density on its edge.

use std::f64::consts::TAU;

use super::interpolation::{WeightedPoint, interpolate, interpolate_along, pooled};
use crate::Table;
use crate::laws::{CELLS, HopBins, HopShares, RegionEdge};
use crate::model::{ConvexSet, Network, Vector};

/// The points of the midpoint rule along each side of a cell, and across a bin of length.
const POINTS: u32 = 4;
/// Those round the part of a circle that is in the region, roughly.
const DIRECTIONS: f64 = 360.0;

pub(super) fn shares(network: &Network, hops: &Table) -> HopShares {
    let mut shares = HopShares::new(HopBins::new(network));
    let [inside, on_edge] = [0.0, 1.0].map(|side| {
        let rows =
            hops.select(["x", "y", "on_edge", "weight", "psi_W"]).filter(|row| row[2] == side);
        pooled(rows.map(|[x, y, _, weight, psi]| WeightedPoint {
            at: Vector::new(x, y) * (1.0 / network.rule.units.length),
            weight,
            share: weight * psi,
        }))
    });
    add_inside(&mut shares, &network.rule.region, &inside);
    add_on_edge(&mut shares, &network.rule.region, &on_edge);
    shares
}

fn add_inside(shares: &mut HopShares, region: &ConvexSet, nodes: &[WeightedPoint]) {
    let (bins, total) = (shares.bins, nodes.iter().map(|node| node.share).sum::<f64>());
    if total <= 0.0 {
        return;
    }
    // Interpolation between all the nodes is dear, so it gives only the corners of the cells.
    let sample = |node: &WeightedPoint| {
        let [column, row] = bins.coordinates(node.at);
        (Vector::new(column, row), node.share / node.weight)
    };
    let samples: Vec<(Vector, f64)> = nodes.iter().map(sample).collect();
    let corner = |column, row| interpolate(&samples, Vector::new(column as f64, row as f64));
    let corners: Vec<Vec<f64>> =
        (0..=CELLS).map(|row| (0..=CELLS).map(|column| corner(column, row)).collect()).collect();
    let density = |point: Vector| {
        if !region.contains(point) {
            return 0.0;
        }
        let [x, y] = bins.coordinates(point);
        let [column, row] = [x, y].map(|at| (at as usize).min(CELLS - 1));
        let along =
            |row: &[f64]| row[column] + (x - column as f64) * (row[column + 1] - row[column]);
        let (low, high) = (along(&corners[row]), along(&corners[row + 1]));
        (low + (y - row as f64) * (high - low)).max(0.0)
    };
    let within = |bin: usize| {
        (0..POINTS).map(move |at| bin as f64 + (f64::from(at) + 0.5) / f64::from(POINTS))
    };
    for (cell, sum) in shares.cells.iter_mut().enumerate() {
        let points =
            within(cell / CELLS).flat_map(|y| within(cell % CELLS).map(move |x| bins.point(x, y)));
        *sum = points.map(density).sum();
    }
    // A thin region takes up little of a circle, so it gets more directions.
    let directions = (DIRECTIONS * (bins.longest.powi(2) / region.area()).clamp(1.0, 50.0)).ceil();
    let angles = (0..directions as u32).map(|at| TAU * (f64::from(at) + 0.5) / directions);
    let rays: Vec<Vector> =
        angles.map(|angle| Vector::polar(bins.longest / CELLS as f64, angle)).collect();
    for (bin, sum) in shares.lengths.iter_mut().enumerate() {
        let circle =
            |radius: f64| radius * rays.iter().map(|&ray| density(ray * radius)).sum::<f64>();
        *sum = within(bin).map(circle).sum();
    }
    for sums in [&mut shares.cells, &mut shares.lengths] {
        let found = sums.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        sums.iter_mut().for_each(|sum| *sum = *sum / found * total);
    }
}

fn add_on_edge(shares: &mut HopShares, region: &ConvexSet, nodes: &[WeightedPoint]) {
    let (edge, total) = (RegionEdge::new(region), nodes.iter().map(|node| node.share).sum::<f64>());
    if total <= 0.0 {
        return;
    }
    // Three laps close the edge at the rear.
    let laps = |node: &WeightedPoint| {
        [-1.0, 0.0, 1.0].map(|lap| {
            (Vector::new(lap + edge.position_of(node.at), 0.0), node.share / node.weight)
        })
    };
    let mut samples: Vec<(Vector, f64)> = nodes.iter().flat_map(laps).collect();
    samples.sort_by(|a, b| a.0.x.total_cmp(&b.0.x));
    let mut chords = edge.chords();
    for (middle, hops) in &mut chords {
        *hops *= interpolate_along(&samples, edge.position_of(*middle)).max(0.0);
    }
    let found = chords.iter().map(|chord| chord.1).sum::<f64>().max(f64::MIN_POSITIVE);
    for (middle, hops) in chords {
        shares.add_on_edge(&edge, middle, hops / found * total);
    }
}
