//! The stationary law and the rates behind a solution, as tables.

use std::collections::BTreeMap;
use std::f64::consts::{PI, TAU};

use crate::Table;
use crate::model::{Network, Vector};

/// Bounds the table of hops, to 16 MB.
const MAX_ROWS: usize = 250_000;
/// A smaller area is rounding error, as at a position whose ray runs along the region's boundary.
const NO_SIZE: f64 = 1e-15;

/// The paper's ψ_B, ψ_W, P_E and r_A to r_D at the nodes of the quadrature, in the scenario's
/// units.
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

/// A kind of node as the carrier, with its part of the law, in engine units.
#[derive(Clone, Copy, Debug)]
pub(in crate::analysis) struct CarrierKind {
    pub heading: f64,
    pub speed: f64,
    /// The share of all nodes that it stands in for.
    pub weight: f64,
    /// p, up to a factor that is the same for all kinds and all hops.
    pub time_share: f64,
    /// r_A, r_B, r_C and r_D, each summed over where it leads.
    pub rates: [f64; 4],
}

/// A node of a solver's quadrature over the offsets of hops, in engine units.
#[derive(Clone, Copy, Debug)]
pub(in crate::analysis) struct HopSite {
    pub offset: Vector,
    /// The area that it stands in for, or on the region's edge the length.
    pub size: f64,
    pub is_on_boundary: bool,
}

/// The hops to one kind at one site.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::analysis) struct SiteHops {
    /// Hops per unit time, not a density, times the factor of [`CarrierKind::time_share`].
    pub rate: f64,
    /// P_E.
    pub keep_chance: f64,
}

impl Details {
    /// `site_hops` gives one entry for each site, for the kind with the given index in `carriers`.
    pub(in crate::analysis) fn new(
        network: &Network,
        carriers: &[CarrierKind],
        sites: &[HopSite],
        mut site_hops: impl FnMut(usize) -> Vec<SiteHops>,
    ) -> Self {
        let units = network.rule.units;
        let groups: Vec<ReceiverGroup> = (similar_kinds(carriers, MAX_ROWS / sites.len()).iter())
            .map(|members| {
                ReceiverGroup::new(members.iter().map(|&i| (&carriers[i], site_hops(i))), sites)
            })
            .collect();
        let ride_ends =
            |carrier: &CarrierKind| carrier.time_share * carrier.rates.iter().sum::<f64>();
        let hops = groups.iter().flat_map(|group| &group.site_hops).map(|hop| hop.rate);
        let stages = carriers.iter().map(ride_ends).chain(hops).sum::<f64>();
        let time: f64 = carriers.iter().map(|carrier| carrier.time_share).sum();

        let mut listed: Vec<&CarrierKind> =
            carriers.iter().filter(|carrier| carrier.weight > 0.0).collect();
        listed.sort_by(|a, b| a.heading.total_cmp(&b.heading).then(a.speed.total_cmp(&b.speed)));
        let kinds = listed.into_iter().map(|carrier| {
            let [a, b, c, d] = carrier.rates.map(|rate| rate / units.time());
            let (v, psi) =
                (carrier.speed * units.speed, ride_ends(carrier) / (stages * carrier.weight));
            [carrier.heading, v, carrier.weight, psi, a, b, c, d, carrier.time_share / time]
        });
        let hops = groups.iter().flat_map(|group| {
            let rows =
                sites.iter().zip(&group.site_hops).filter(|(site, _)| site.size.abs() > NO_SIZE);
            rows.map(|(site, hop)| {
                let (v, Vector { x, y }) = (group.speed * units.speed, site.offset * units.length);
                let size = site.size * units.length.powi(if site.is_on_boundary { 1 } else { 2 });
                let (weight, on_edge) = (group.weight * size, f64::from(site.is_on_boundary));
                let psi = hop.rate / (stages * weight);
                [group.heading, v, x, y, on_edge, weight, psi, hop.keep_chance]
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

/// The indices of the kinds in at most `most` groups, by heading and then by speed. The groups are
/// the cells of a grid, which is coarsened until they are few enough.
fn similar_kinds(carriers: &[CarrierKind], most: usize) -> Vec<Vec<usize>> {
    let mut cells = 2f64.powi(40);
    loop {
        let mut groups: BTreeMap<[u64; 2], Vec<usize>> = BTreeMap::new();
        for (index, carrier) in
            carriers.iter().enumerate().filter(|(_, carrier)| carrier.weight > 0.0)
        {
            let cell =
                [(carrier.heading + PI) / TAU, carrier.speed / 4.0].map(|x| (x * cells) as u64);
            groups.entry(cell).or_default().push(index);
        }
        if groups.len() <= most.max(1) {
            return groups.into_values().collect();
        }
        cells /= 2.0;
    }
}

/// Receivers that share their rows of the table of hops.
struct ReceiverGroup {
    heading: f64,
    speed: f64,
    weight: f64,
    site_hops: Vec<SiteHops>,
}

impl ReceiverGroup {
    fn new<'a>(
        members: impl Iterator<Item = (&'a CarrierKind, Vec<SiteHops>)>,
        sites: &[HopSite],
    ) -> Self {
        let site_hops = vec![SiteHops::default(); sites.len()];
        let mut group = Self { heading: 0.0, speed: 0.0, weight: 0.0, site_hops };
        let mut total_rate = vec![0.0; sites.len()];
        for (carrier, site_hops) in members {
            group.weight += carrier.weight;
            let share = carrier.weight / group.weight;
            group.heading += share * (carrier.heading - group.heading);
            group.speed += share * (carrier.speed - group.speed);
            for ((pooled, total_rate), hop) in
                group.site_hops.iter_mut().zip(&mut total_rate).zip(site_hops)
            {
                pooled.rate += hop.rate;
                // P_E is a mean over the hops, or over the nodes where there are none.
                *total_rate += hop.rate.abs();
                let share = if *total_rate > 0.0 { hop.rate.abs() / *total_rate } else { share };
                pooled.keep_chance += share * (hop.keep_chance - pooled.keep_chance);
            }
        }
        group
    }
}
