//! The sources and destinations of a run, checked against the trace.

use super::scales::TraceScales;
use crate::delivery::Endpoint;
use crate::delivery::rounds::Role;
use crate::message::{message, option};
use crate::model::{Bounds, Vector};
use crate::wording::{exact, quoted, rounded, some_of, to_digits};
use crate::{DeliverOptions, Error, Message, Trace};

/// A place is far outside a trace if the gap is more than this many widths of it, and ranges.
const FAR_WIDTHS: f64 = 3.0;
const FAR_RANGES: f64 = 50.0;

/// Ids number the trace's nodes, and then the fixed places.
#[derive(Clone)]
pub(in crate::delivery) struct Endpoints {
    /// By id.
    pub roles: Vec<Role>,
    pub is_source: Vec<bool>,
    pub destinations: Vec<usize>,
    /// In metres. The sources come first.
    pub places: Vec<Vector>,
}

impl Endpoints {
    pub fn new(
        trace: &Trace,
        scales: &TraceScales,
        range: f64,
        options: &DeliverOptions,
    ) -> Result<Self, Error> {
        let (roles, is_source) =
            (vec![Role::Relay; trace.nodes()], vec![options.from.is_empty(); trace.nodes()]);
        let mut all = Self { roles, is_source, destinations: Vec::new(), places: Vec::new() };
        let mut id_of = |endpoint: &Endpoint, role, [place_flag, node_flag]: [&'static str; 2]| {
            match endpoint {
                Endpoint::Node(name) => node_id(trace, name, node_flag),
                Endpoint::Place(place) => {
                    all.places.push(place_in(trace, scales.bounds, range, *place, place_flag)?);
                    all.roles.push(role);
                    all.is_source.push(false);
                    Ok(all.roles.len() - 1)
                }
            }
        };
        let sources =
            distinct(&options.from).map(|it| id_of(it, Role::Sensor, ["--from-place", "--from"]));
        let sources: Vec<usize> = sources.collect::<Result<_, _>>()?;
        let destinations =
            distinct(&options.to).map(|it| id_of(it, Role::Destination, ["--to", "--to-node"]));
        all.destinations = destinations.collect::<Result<_, _>>()?;
        for &id in &all.destinations {
            (all.roles[id], all.is_source[id]) = (Role::Destination, false);
        }
        for id in sources {
            if all.roles[id] == Role::Destination {
                let allowed = message!["a node that is not also given as ", option("to_node")];
                return Err(Error::option("--from", quoted(&trace.names[id]), allowed));
            }
            all.is_source[id] = true;
        }
        Ok(all)
    }

    /// The place with this id. `None` for a node of the trace.
    pub fn place(&self, id: usize) -> Option<Vector> {
        id.checked_sub(self.roles.len() - self.places.len()).map(|index| self.places[index])
    }

    /// Where a source or a destination is first seen.
    pub fn first_position(&self, trace: &Trace, id: usize) -> Vector {
        let first_fix =
            || trace.node_at(id).tracks().next().expect("an endpoint has a fix")[0].place;
        self.place(id).unwrap_or_else(first_fix)
    }
}

fn distinct(endpoints: &[Endpoint]) -> impl Iterator<Item = &Endpoint> {
    endpoints.iter().enumerate().filter(|&(at, it)| !endpoints[..at].contains(it)).map(|(_, it)| it)
}

fn node_id(trace: &Trace, name: &str, flag: &'static str) -> Result<usize, Error> {
    let allowed = match trace.index_of(name) {
        Some(id) if trace.node_at(id).tracks().any(|fixes| fixes.len() > 1) => return Ok(id),
        Some(_) => "a node that is present for some time, which this one never is".to_owned(),
        None => {
            format!("a node of the trace: {}", some_of(trace.names.iter().map(|it| quoted(it))))
        }
    };
    Err(Error::option(flag, quoted(name), allowed))
}

fn place_in(
    trace: &Trace,
    bounds: Bounds,
    range: f64,
    [x, y]: [f64; 2],
    flag: &'static str,
) -> Result<Vector, Error> {
    let coordinates = trace.coordinates;
    let far = (FAR_WIDTHS * (2.0 * bounds.half_extent().length() + range)).max(FAR_RANGES * range);
    let near =
        |place| coordinates.to_metres(place).filter(|&metres| bounds.distance_to(metres) <= far);
    if let Some(place) = near([x, y]) {
        return Ok(place);
    }
    let in_file = coordinates.inverse();
    let [[west, south], [east, north]] = [bounds.low, bounds.high].map(in_file);
    let [west, south, east, north] = [west, south, east, north].map(|it| exact(to_digits(it, 7)));
    let [across, up] =
        if coordinates.are_degrees() { ["longitude", "latitude"] } else { ["x", "y"] };
    let mut allowed = Message::from(format!(
        "in or near the trace, which spans {across} {west} to {east} and {up} {south} to {north}"
    ));
    if near([y, x]).is_some() {
        allowed += format!("; {up} and {across} look swapped, so try {},{}", exact(y), exact(x));
    } else if let Some(place) = coordinates.to_metres([x, y]) {
        allowed += format!("; this is {} m outside it", rounded(bounds.distance_to(place).round()));
    }
    Err(Error::option(flag, format!("{},{}", exact(x), exact(y)), allowed))
}
