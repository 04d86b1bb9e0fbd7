//! The tables of PRoPHET, in which P(a, b) is how likely a is to deliver to b.
//!
//! When a meets b, P(a, b) gains 0.75 of what it lacks of 1. Then P(a, c) gains the share
//! 0.25 · P(a, b) · P(b, c) of what it lacks. All decay by a factor of 0.98 in 30 seconds.

use super::network::{Network, Role};

/// By round and by id, the highest predictability of any destination, after that round's meetings.
pub fn by_round(network: &Network, beacon: f64) -> Vec<Vec<f64>> {
    let (count, decay) = (network.nodes.len(), 0.98f64.powf(beacon / 30.0));
    let mut table = vec![vec![0.0; count]; count];
    let (mut linked_before, mut highest) = (Vec::new(), Vec::new());
    for nodes in &network.rounds {
        table.iter_mut().flatten().for_each(|it| *it *= decay);
        let mut linked: Vec<_> = (nodes.iter())
            .flat_map(|node| node.relays.iter().chain(&node.destinations))
            .filter(|link| {
                link.from < link.to && network.nodes[link.from].role != Role::FixedSource
            })
            .map(|link| (link.from, link.to))
            .collect();
        linked.sort();
        for &(low, high) in linked.iter().filter(|pair| !linked_before.contains(*pair)) {
            meet(&mut table, low, high);
            meet(&mut table, high, low);
        }
        let best =
            |row: &Vec<f64>| network.ids(Role::Destination).fold(0.0, |p, id| row[id].max(p));
        highest.push(table.iter().map(best).collect());
        linked_before = linked;
    }
    highest
}

fn meet(table: &mut [Vec<f64>], a: usize, b: usize) {
    table[a][b] += (1.0 - table[a][b]) * 0.75;
    for c in (0..table.len()).filter(|&c| c != a) {
        table[a][c] += (1.0 - table[a][c]) * table[a][b] * table[b][c] * 0.25;
    }
}
