//! The ways that a few packets took, for a map.

use super::outcomes::{Outcomes, SampledHop};
use super::setup::DeliverySetup;

/// The way of one packet under a single-copy protocol, in the trace's metres.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Route {
    /// Its place among [`Delivery::starts`](super::Delivery::starts).
    pub packet: usize,
    /// Whether it arrived in time.
    pub delivered: bool,
    /// The path of each of its carriers in turn. A hop joins the end of one to the start of the next,
    /// and the last is the destination alone if the packet arrived.
    pub rides: Vec<Vec<[f64; 2]>>,
}

/// There are none for a protocol that noted no hops.
pub(super) fn routes(setup: &DeliverySetup, outcomes: &Outcomes) -> Vec<Route> {
    if outcomes.hops.is_empty() {
        return Vec::new();
    }
    let starts = setup
        .packets
        .cohorts
        .iter()
        .flat_map(|it| it.packets.clone().map(|packet| (packet, it.time)));
    let sampled = starts.filter(|&(packet, _)| outcomes.is_sampled(packet));
    sampled.map(|(packet, start)| route(setup, outcomes, packet, start)).collect()
}

fn route(setup: &DeliverySetup, outcomes: &Outcomes, packet: usize, start: f64) -> Route {
    let (origin, delivered) = (setup.packets.positions[packet], outcomes.has_arrived(packet));
    let (mut carrier, mut since) = (setup.packets.sources[packet] as usize, start);
    let (mut rides, mut ride) = (Vec::new(), vec![[origin.x, origin.y]]);
    for &SampledHop { time, to, ends, .. } in
        outcomes.hops.iter().filter(|hop| hop.packet == packet)
    {
        ride.extend(fixes_between(setup, carrier, [since, time]).chain([ends[0]]));
        rides.push(std::mem::replace(&mut ride, vec![ends[1]]));
        (carrier, since) = (to, time);
    }
    if !delivered {
        ride.extend(fixes_between(setup, carrier, [since, start + setup.packets.deadline]));
    }
    rides.push(ride);
    Route { packet, delivered, rides }
}

/// A node's fixes between two times since the start of the trace. A fixed place has none.
fn fixes_between(
    setup: &DeliverySetup,
    id: usize,
    times: [f64; 2],
) -> impl Iterator<Item = [f64; 2]> {
    let [from, to] = times.map(|time| setup.rounds.epoch + time);
    let node = (id < setup.trace.nodes()).then(|| setup.trace.node_at(id));
    node.into_iter().flat_map(|node| node.tracks()).flat_map(move |fixes| {
        let later = &fixes[fixes.partition_point(|fix| fix.time <= from)..];
        later.iter().take_while(move |fix| fix.time <= to).map(|fix| fix.position())
    })
}
