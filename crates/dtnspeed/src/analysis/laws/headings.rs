//! The analysis's law of the carrier's heading: the law of a node that is met, times the interpolated
//! ratio of a kind's share of the time to its share of the nodes.

use super::interpolation::{WeightedPoint, interpolate, interpolate_along, pooled};
use crate::Table;
use crate::laws::{HeadingShares, TimeShare};
use crate::model::{Network, Piece, Vector};

/// The points of the midpoint rule across a bin, and across a range of speeds.
const HEADING_POINTS: u32 = 4;
const SPEED_POINTS: u32 = 16;
/// Smaller ratios are raised to this, since their logarithms are interpolated.
const LEAST_RATIO: f64 = 1e-12;
/// Allows for rounding in the speed of a node.
const SAME_SPEED: f64 = 1e-9;

pub(super) fn shares(network: &Network, kinds: &Table) -> HeadingShares {
    let mut shares = HeadingShares::new(network);
    let nodes = pooled(kinds.select(["theta", "v", "weight", "time_share"]).map(
        |[theta, v, weight, share]| WeightedPoint {
            at: Vector::new(theta, v / network.rule.units.speed),
            weight,
            share,
        },
    ));
    let (parked, moving): (Vec<WeightedPoint>, Vec<WeightedPoint>) =
        nodes.iter().partition(|node| node.at.y == 0.0);
    shares.parked = parked.iter().map(|node| node.share).sum();
    if moving.is_empty() {
        return shares;
    }
    let pieces = network.headings.pieces();
    for speeds in network.speeds.iter().filter(|speeds| speeds.to > 0.0) {
        let range = speeds.from - SAME_SPEED..=speeds.to + SAME_SPEED;
        let at_speeds = those_or_all(&moving, |node| range.contains(&node.at.y));
        for headings in &pieces {
            let nodes =
                those_or_all(&at_speeds, |node| (headings.from..=headings.to).contains(&node.at.x));
            add_piece(&mut shares, network, [headings, speeds], &nodes);
        }
    }
    let total: f64 = shares.bins.iter().map(|(_, sum)| sum.time).sum();
    let factor = moving.iter().map(|node| node.share).sum::<f64>() / total;
    shares.bins.iter_mut().for_each(|(_, sum)| *sum = sum.times(factor));
    shares
}

/// A solver may pool kinds across pieces, and so leave a piece without nodes of its own.
fn those_or_all(
    nodes: &[WeightedPoint],
    is_wanted: impl Fn(&WeightedPoint) -> bool,
) -> Vec<WeightedPoint> {
    let wanted: Vec<WeightedPoint> = nodes.iter().copied().filter(is_wanted).collect();
    if wanted.is_empty() { nodes.to_vec() } else { wanted }
}

fn add_piece(
    shares: &mut HeadingShares,
    network: &Network,
    [headings, speeds]: [&Piece; 2],
    nodes: &[WeightedPoint],
) {
    let sample = |node: &WeightedPoint| (node.at, (node.share / node.weight).max(LEAST_RATIO).ln());
    let samples: Vec<(Vector, f64)> = nodes.iter().map(sample).collect();
    let highest = samples.iter().map(|sample| sample.1).fold(f64::MIN, f64::max);
    let has_one_speed = nodes.iter().all(|node| (node.at.y - nodes[0].at.y).abs() <= SAME_SPEED);
    let ratio = |theta, v| match has_one_speed {
        true => interpolate_along(&samples, theta).exp(),
        false => interpolate(&samples, Vector::new(theta, v)).min(highest).exp(),
    };
    let points = |piece: Piece, count: u32| {
        let count = if piece.is_atom() { 1 } else { count };
        let step = 1.0 / f64::from(count);
        (0..count).map(move |point| (piece.at((f64::from(point) + 0.5) * step), step))
    };
    let (mut sums, mut drawn) = (Vec::new(), 0.0);
    for (bin, &([from, to], _)) in shares.bins.iter().enumerate() {
        if !(headings.from..=headings.to).contains(&((from + to) / 2.0)) {
            continue;
        }
        let mut sum = TimeShare::default();
        for (theta, step) in points(Piece { from, to, weight: 1.0 }, HEADING_POINTS) {
            let weight = step * network.headings.shape(theta);
            drawn += weight;
            for (v, step) in points(*speeds, SPEED_POINTS) {
                let met = weight * step / network.relative_turn_rate(theta, v);
                sum += TimeShare::at_speed(met * ratio(theta, v), v);
            }
        }
        sums.push((bin, sum));
    }
    for (bin, sum) in sums {
        shares.bins[bin].1 += sum.times(headings.weight * speeds.weight / drawn);
    }
}
