//! The paper's ellipses that fit in the radio's range, with or without a pull.
//!
//! The coordinates are the size, the eccentricity, and the pull across the ellipse in node speeds.

use super::super::space::{Point, Settings, Space};
use super::scales::Scales;
use super::{Family, VELOCITY, between, by_key, short, valid_point};
use crate::model::{ConvexSet, Vector};
use crate::{Error, Scenario};

const MOST_ECCENTRIC: f64 = 0.96;
/// An ellipse this many spacings long holds nearly as many nodes as a scenario may.
const MOST_SPACINGS: f64 = 170.0;
/// The sizes span at least this factor, however tight the range.
const LEAST_SPAN: f64 = 10.0;
/// The pull rises from zero, evenly up to about the first of these and then by factors.
const PULLS: [f64; 2] = [0.1, 10.0];
/// An ellipse that is this share of the largest that fits is held back by the range.
const SNUG: f64 = 0.98;

pub(super) struct Ellipses<'a> {
    family: Family,
    scales: Scales<'a>,
    /// The semi-major axes that are worth a try, were the range no limit.
    sizes: [f64; 2],
}

impl<'a> Ellipses<'a> {
    pub fn new(family: Family, scales: Scales<'a>) -> Result<Self, Error> {
        if largest_within(&scales.range, 0.0) < 1e-6 * scales.range.size() {
            return Err(Error::unsupported(
                format!(
                    "no ellipse of the {family} family fits in the scenario's region, as the \
                     carrier is on its edge"
                ),
                "use --family priced, choose the region's own keys with --over, or give a \
                         range that surrounds the carrier, such as a disk",
            ));
        }
        let [shortest, mut longest] = scales.reaches();
        if family == Family::Paper {
            // With no pull, a packet outruns its carriers by about one hop for each turn.
            longest += 2.0 * scales.wanted_speeds()[1] / scales.turn_rate;
        }
        let sizes = [shortest, longest.min(MOST_SPACINGS * scales.spacing)];
        Ok(Self { family, scales, sizes })
    }

    /// The semi-major axis, the eccentricity, and the largest semi-major axis that would fit.
    fn ellipse(&self, point: &[f64]) -> [f64; 3] {
        let eccentricity = (1e4 * MOST_ECCENTRIC * point[1]).round() / 1e4;
        let room = largest_within(&self.scales.range, eccentricity);
        let largest = room.min(self.sizes[1]);
        let size = between([self.sizes[0].min(largest / LEAST_SPAN), largest], point[0]);
        // Rounding up must not carry the ellipse out of range.
        let size = short(if short(size) > room { size * (1.0 - 1e-4) } else { size });
        [size, eccentricity, room]
    }
}

impl Space for Ellipses<'_> {
    fn base(&self) -> &Scenario {
        self.scales.base
    }

    fn keys(&self) -> usize {
        if self.family == Family::Pull { 3 } else { 2 }
    }

    fn family(&self) -> Option<Family> {
        Some(self.family)
    }

    fn foothold(&self) -> Point {
        valid_point(self).expect("the family was checked")
    }

    fn speeds_of_interest(&self) -> Option<[f64; 2]> {
        Some(self.scales.front_span())
    }

    fn settings(&self, point: &[f64]) -> Settings {
        let [size, eccentricity, _] = self.ellipse(point);
        let (merit, pull) = match point.get(2) {
            None => ("-abs(theta)", 0.0),
            Some(&share) => (VELOCITY, between(PULLS, share) - PULLS[0]),
        };
        Settings {
            choices: by_key([("region.shape", "ellipse"), ("potential.merit", merit)]),
            numbers: by_key([
                ("region.semi_major", size),
                ("region.eccentricity", eccentricity),
                ("potential.pull", short(pull * self.scales.speed / size)),
                ("potential.price", 0.0),
                ("potential.toll", 0.0),
            ]),
        }
    }

    fn warnings(&self, chosen: &[&Point], is_single: bool) -> Vec<String> {
        let mut ellipses = chosen.iter().map(|point| self.ellipse(point));
        let binds = ellipses.any(|[size, _, room]| size >= SNUG * room);
        binds.then(|| self.family.range_binds(is_single)).into_iter().collect()
    }
}

/// The semi-major axis of the largest ellipse within `range` that has its rear focus at the origin.
fn largest_within(range: &ConvexSet, eccentricity: f64) -> f64 {
    match range {
        // About a shared focus, 1/r is linear in cos φ for both, so their two ends decide.
        ConvexSet::Ellipse { centre, semi_major, .. } => ((semi_major + centre)
            / (1.0 + eccentricity))
            .min((semi_major - centre) / (1.0 - eccentricity)),
        ConvexSet::Polygon(polygon) => {
            let corners = polygon.vertices();
            let room = |(&from, &to): (&Vector, &Vector)| {
                let outward = (to - from).perpendicular() * -1.0;
                let bulge = outward.x.hypot(outward.y * (1.0 - eccentricity.powi(2)).sqrt());
                outward.dot(from) / (eccentricity * outward.x + bulge)
            };
            let sides = corners.iter().zip(corners.iter().cycle().skip(1));
            sides.map(room).fold(f64::INFINITY, f64::min)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::scales::edge;
    use super::*;

    #[test]
    fn the_largest_ellipse_touches_the_range_from_within() {
        for settings in [
            ["shape=disk", "radius=3"],
            ["semi_major=2", "eccentricity=0.5"],
            ["shape=polygon", "vertices=[[-1, -1], [4, -2], [2, 3], [-0.3, 1]]"],
            ["shape=polygon", "vertices=[[-0.3, 1], [2, 3], [4, -2], [-1, -1]]"],
            ["shape=polar", "boundary=1 + 0.3*sin(phi)"],
        ] {
            let range = Scenario::default().with(settings).unwrap().range();
            for eccentricity in [0.0, 0.4, 0.8] {
                let fits = |share: f64| {
                    let size = share * largest_within(&range, eccentricity);
                    edge(&ConvexSet::ellipse(size, eccentricity)).all(|point| range.contains(point))
                };
                assert!(fits(1.0 - 1e-9) && !fits(1.05), "{settings:?}, {eccentricity}");
            }
        }
    }
}
