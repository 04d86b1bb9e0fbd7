//! The paper's ellipses that fit in the radio's range, with or without a pull.
//!
//! The coordinates are the semi-major axis a on a log scale, the eccentricity ε, and pull · a / v,
//! which is the pull across the ellipse in units of the nodes' speed v.

use super::scales::{FamilyScales, log_interpolate, range_is_limiting, shortened};
use super::{KeyValue, SearchSpace};
use crate::message::{message, option, option_with};
use crate::model::key::{ECCENTRICITY, MERIT, PRICE, PULL, SEMI_MAJOR, SHAPE, TOLL};
use crate::model::{ConvexSet, Vector};
use crate::study::optimize::family::Family;
use crate::study::optimize::trust_region::CubePoint;
use crate::{Error, Potential, Region, Scenario, Warning};

const MOST_ECCENTRIC: f64 = 0.96;
/// An ellipse this many spacings long holds nearly as many nodes as a scenario may.
const MOST_SPACINGS: f64 = 170.0;
/// The sizes span at least this factor, however tight the range.
const LEAST_SIZE_RATIO: f64 = 10.0;
/// The third coordinate runs between these on a log scale, less the first so that it starts at zero.
const PULLS: [f64; 2] = [0.1, 10.0];
/// The range is said to limit an ellipse that is this share of the largest that fits.
const LIMITED_SHARE: f64 = 0.98;

pub(super) struct EllipseSpace<'a> {
    family: Family,
    scales: &'a FamilyScales<'a>,
    /// The least and the greatest semi-major axis that are worth a try, were the range no limit.
    sizes: [f64; 2],
}

/// What a point of the space stands for.
struct EllipseParameters {
    semi_major: f64,
    eccentricity: f64,
    merit: &'static str,
    pull: f64,
}

impl<'a> EllipseSpace<'a> {
    pub fn new(family: Family, scales: &'a FamilyScales) -> Result<Self, Error> {
        let range = scales.range.set();
        if largest_within(range, 0.0) < 1e-6 * range.size() {
            let reason = format!(
                "no ellipse of the {family} family fits in the scenario's region, as the carrier \
                 is on its edge"
            );
            let remedy = message![
                "use ",
                option_with("family", Family::Priced),
                ", choose the region's own keys with ",
                option("over"),
                ", or give a range that surrounds the carrier, such as a disk",
            ];
            return Err(Error::unsupported(reason, remedy));
        }
        let [shortest, mut longest] = scales.hop_lengths();
        if family == Family::Paper {
            // With no pull there is about one hop for each turn, so a speed V needs hops of V / r0.
            longest += 2.0 * scales.target_speeds()[1] / scales.mobility.turn_rate();
        }
        let sizes = [shortest, longest.min(MOST_SPACINGS * scales.spacing)];
        Ok(Self { family, scales, sizes })
    }

    fn parameters(&self, point: &[f64]) -> EllipseParameters {
        let eccentricity = (1e4 * MOST_ECCENTRIC * point[1]).round() / 1e4;
        let limit = largest_within(self.scales.range.set(), eccentricity);
        let largest = limit.min(self.sizes[1]);
        let size =
            log_interpolate([self.sizes[0].min(largest / LEAST_SIZE_RATIO), largest], point[0]);
        // Rounding up must not take the ellipse out of range.
        let semi_major =
            shortened(if shortened(size) > limit { size * (1.0 - 1e-4) } else { size });
        let (merit, pull_across) = match point.get(2) {
            None => ("-abs(theta)", 0.0),
            Some(&x) => (Potential::VELOCITY_MERIT, log_interpolate(PULLS, x) - PULLS[0]),
        };
        let pull = shortened(pull_across * self.scales.speed / semi_major);
        EllipseParameters { semi_major, eccentricity, merit, pull }
    }
}

impl SearchSpace for EllipseSpace<'_> {
    fn dimensions(&self) -> usize {
        if self.family == Family::Pull { 3 } else { 2 }
    }

    fn scenario(&self, point: &[f64]) -> Result<Scenario, Error> {
        let EllipseParameters { semi_major, eccentricity, merit, pull } = self.parameters(point);
        let region = Region::ellipse(semi_major, eccentricity)?;
        self.scales.scenario(region, Potential::new(merit)?.with_pull(pull)?)
    }

    fn key_values(&self, point: &[f64]) -> Vec<(&str, KeyValue)> {
        let EllipseParameters { semi_major, eccentricity, merit, pull } = self.parameters(point);
        vec![
            (SHAPE.path, KeyValue::Text("ellipse")),
            (SEMI_MAJOR.path, KeyValue::Number(semi_major)),
            (ECCENTRICITY.path, KeyValue::Number(eccentricity)),
            (MERIT.path, KeyValue::Text(merit)),
            (PULL.path, KeyValue::Number(pull)),
            (PRICE.path, KeyValue::Number(0.0)),
            (TOLL.path, KeyValue::Number(0.0)),
        ]
    }

    fn warnings(&self, chosen: &[&CubePoint], is_constrained: bool) -> Vec<Warning> {
        let is_limited = chosen.iter().map(|point| self.parameters(point)).any(|it| {
            it.semi_major
                >= LIMITED_SHARE * largest_within(self.scales.range.set(), it.eccentricity)
        });
        is_limited.then(|| range_is_limiting(self.family, is_constrained)).into_iter().collect()
    }

    fn family(&self) -> Option<Family> {
        Some(self.family)
    }

    fn front_speeds(&self) -> Option<[f64; 2]> {
        Some(self.scales.front_speeds())
    }
}

/// The semi-major axis of the largest ellipse within `range` that has its rear focus at the origin.
fn largest_within(range: &ConvexSet, eccentricity: f64) -> f64 {
    match range {
        // Both have a focus at the origin, about which 1/r is linear in cos φ. So one lies within
        // the other if it does at φ = 0 and at φ = π.
        ConvexSet::Ellipse { centre, semi_major, .. } => ((semi_major + centre)
            / (1.0 + eccentricity))
            .min((semi_major - centre) / (1.0 - eccentricity)),
        ConvexSet::Polygon(polygon) => {
            let corners = polygon.vertices();
            // For each side, the size at which the ellipse's support function reaches it.
            let touching = |(&from, &to): (&Vector, &Vector)| {
                let outward = (to - from).perpendicular() * -1.0;
                let half_width = outward.x.hypot(outward.y * (1.0 - eccentricity.powi(2)).sqrt());
                outward.dot(from) / (eccentricity * outward.x + half_width)
            };
            let sides = corners.iter().zip(corners.iter().cycle().skip(1));
            sides.map(touching).fold(f64::INFINITY, f64::min)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::scales::boundary_points;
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
            let range = Scenario::default().with(settings).unwrap().region().set().clone();
            for eccentricity in [0.0, 0.4, 0.8] {
                let fits = |share: f64| {
                    let size = share * largest_within(&range, eccentricity);
                    boundary_points(&ConvexSet::ellipse(size, eccentricity))
                        .all(|point| range.contains(point))
                };
                assert!(fits(1.0 - 1e-9) && !fits(1.05), "{settings:?}, {eccentricity}");
            }
        }
    }
}
