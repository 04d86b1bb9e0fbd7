//! The stationary law and the rates behind a solution, as tables.

use std::collections::BTreeMap;
use std::f64::consts::{PI, TAU};

use crate::model::{Network, Vector};

/// Bounds the table of hops, to 16 MB.
const MAX_ROWS: usize = 250_000;
/// A spoke that runs along the region's edge has no area but for rounding.
const NO_SIZE: f64 = 1e-15;

/// The paper's ψ_B, ψ_W, P_E and r_A to r_D at the nodes of the quadrature, in the scenario's units.
///
/// ψ_B and ψ_W are densities with respect to the column `weight`, so that `weight * psi_B` and
/// `weight * psi_W` together sum to one. Weights count *shares of the nodes*, not radians: for the
/// density per radian, multiply by the density of headings, f_D(θ).
///
/// With a range of speeds the figures are extrapolated beyond the finest quadrature, so sums over
/// the tables can miss them by several times their error.
///
/// ```
/// use dtnspeed::{Scenario, SolveOptions, solve};
///
/// let mut options = SolveOptions::default();
/// options.details = true;
/// let kinds = solve(&Scenario::default(), &options)?.details.unwrap().kinds;
/// let rows = kinds.column("theta").unwrap().iter().zip(kinds.column("time_share").unwrap());
/// let forwards: f64 = rows.filter(|(theta, _)| theta.cos() > 0.0).map(|(_, share)| share).sum();
/// assert!(forwards > 0.8);
/// # Ok::<(), dtnspeed::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Details {
    /// One row for each heading and speed: `theta`, `v`, `weight`, `psi_B`, `r_A`, `r_B`, `r_C`,
    /// `r_D` and `time_share`. Nodes of equal merit may have a row for each place in their order.
    pub kinds: Table,
    /// One row for each heading and speed of a receiver and each offset from the sender: `theta`,
    /// `v`, `x`, `y`, `on_edge`, `weight`, `psi_W` and `P_E`. The weight is the share of the nodes
    /// times an area, or times a length of the boundary where `on_edge` is 1. Similar receivers are
    /// pooled where there would be more than 250,000 rows.
    pub hops: Table,
}

/// Named columns of numbers, all of one length.
#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    columns: Vec<(&'static str, Vec<f64>)>,
}

impl Table {
    /// Each column's name and values, from left to right.
    pub fn columns(&self) -> impl Iterator<Item = (&'static str, &[f64])> {
        self.columns.iter().map(|(name, values)| (*name, &values[..]))
    }

    /// The values of the column with this name.
    pub fn column(&self, name: &str) -> Option<&[f64]> {
        self.columns().find(|column| column.0 == name).map(|column| column.1)
    }

    fn new<const N: usize>(names: [&'static str; N], rows: impl Iterator<Item = [f64; N]>) -> Self {
        let mut columns = names.map(|name| (name, Vec::new()));
        for row in rows {
            columns.iter_mut().zip(row).for_each(|((_, values), value)| values.push(value));
        }
        Self { columns: columns.into() }
    }
}

/// A kind of carrier, in engine units.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ride {
    pub heading: f64,
    pub speed: f64,
    /// The share of all nodes that it stands in for.
    pub weight: f64,
    /// p, times any factor that all rides and landings share.
    pub time_share: f64,
    /// r_A, r_B, r_C and r_D, each summed over where it leads.
    pub rates: [f64; 4],
}

/// An offset that hops can have, in engine units.
#[derive(Clone, Copy, Debug)]
pub(super) struct Site {
    pub offset: Vector,
    /// The area that it stands in for, or on the region's edge the length.
    pub size: f64,
    pub is_on_edge: bool,
}

/// The hops to one kind at one site.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Landing {
    /// Hops per unit time, not a density, times the factor of [`Ride::time_share`].
    pub rate: f64,
    /// P_E.
    pub keeps: f64,
}

impl Details {
    /// `landings` gives one entry for each site, for the ride with the given index.
    pub(super) fn new(
        network: &Network,
        rides: &[Ride],
        sites: &[Site],
        mut landings: impl FnMut(usize) -> Vec<Landing>,
    ) -> Self {
        let units = network.units;
        let pools: Vec<Pool> = (similar_rides(rides, MAX_ROWS / sites.len()).iter())
            .map(|members| Pool::new(members.iter().map(|&i| (&rides[i], landings(i))), sites))
            .collect();
        let endings = |ride: &Ride| ride.time_share * ride.rates.iter().sum::<f64>();
        let hops = pools.iter().flat_map(|pool| &pool.landings).map(|landing| landing.rate);
        let stages = rides.iter().map(endings).chain(hops).sum::<f64>();
        let time: f64 = rides.iter().map(|ride| ride.time_share).sum();

        let mut listed: Vec<&Ride> = rides.iter().filter(|ride| ride.weight > 0.0).collect();
        listed.sort_by(|a, b| a.heading.total_cmp(&b.heading).then(a.speed.total_cmp(&b.speed)));
        let kinds = listed.into_iter().map(|ride| {
            let [a, b, c, d] = ride.rates.map(|rate| rate / units.time());
            let (v, psi) = (ride.speed * units.speed, endings(ride) / (stages * ride.weight));
            [ride.heading, v, ride.weight, psi, a, b, c, d, ride.time_share / time]
        });
        let hops = pools.iter().flat_map(|pool| {
            let rows =
                sites.iter().zip(&pool.landings).filter(|(site, _)| site.size.abs() > NO_SIZE);
            rows.map(|(site, landing)| {
                let (v, Vector { x, y }) = (pool.speed * units.speed, site.offset * units.length);
                let size = site.size * units.length.powi(if site.is_on_edge { 1 } else { 2 });
                let (weight, on_edge) = (pool.weight * size, f64::from(site.is_on_edge));
                let psi = landing.rate / (stages * weight);
                [pool.heading, v, x, y, on_edge, weight, psi, landing.keeps]
            })
        });
        Self {
            kinds: Table::new(
                ["theta", "v", "weight", "psi_B", "r_A", "r_B", "r_C", "r_D", "time_share"],
                kinds,
            ),
            hops: Table::new(["theta", "v", "x", "y", "on_edge", "weight", "psi_W", "P_E"], hops),
        }
    }
}

/// The indices of the rides in at most `most` groups, by heading and then by speed.
fn similar_rides(rides: &[Ride], most: usize) -> Vec<Vec<usize>> {
    let mut cells = 2f64.powi(40);
    loop {
        let mut groups: BTreeMap<[u64; 2], Vec<usize>> = BTreeMap::new();
        for (index, ride) in rides.iter().enumerate().filter(|(_, ride)| ride.weight > 0.0) {
            let cell = [(ride.heading + PI) / TAU, ride.speed / 4.0].map(|x| (x * cells) as u64);
            groups.entry(cell).or_default().push(index);
        }
        if groups.len() <= most.max(1) {
            return groups.into_values().collect();
        }
        cells /= 2.0;
    }
}

/// Receivers that share their rows of the table of hops.
struct Pool {
    heading: f64,
    speed: f64,
    weight: f64,
    landings: Vec<Landing>,
}

impl Pool {
    fn new<'a>(members: impl Iterator<Item = (&'a Ride, Vec<Landing>)>, sites: &[Site]) -> Self {
        let landings = vec![Landing::default(); sites.len()];
        let mut pool = Self { heading: 0.0, speed: 0.0, weight: 0.0, landings };
        let mut traffic = vec![0.0; sites.len()];
        for (ride, landings) in members {
            pool.weight += ride.weight;
            let share = ride.weight / pool.weight;
            pool.heading += share * (ride.heading - pool.heading);
            pool.speed += share * (ride.speed - pool.speed);
            for ((pooled, traffic), landing) in
                pool.landings.iter_mut().zip(&mut traffic).zip(landings)
            {
                pooled.rate += landing.rate;
                // P_E is a mean over the hops, or over the nodes where there are none.
                *traffic += landing.rate.abs();
                let share = if *traffic > 0.0 { landing.rate.abs() / *traffic } else { share };
                pooled.keeps += share * (landing.keeps - pooled.keeps);
            }
        }
        pool
    }
}
