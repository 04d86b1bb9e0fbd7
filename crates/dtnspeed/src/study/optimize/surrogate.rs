//! A local model of speed and cost: quadratics for ln V_p and ln C_p, fitted to logged evaluations.
//!
//! The fit is weighted least squares. A value y, at a distance of d radii from the centre of the
//! trust region, is given the variance
//!
//! ```text
//! σ² + (κ (max(d, 1/2)³ + |2 (y − y₀)|³))²,
//! ```
//!
//! where σ is its standard error, y₀ the value at the centre, and κ is [`MODEL_ERROR`]. The second
//! term stands for the cubic remainder that a quadratic leaves. Its part in y − y₀ discounts points
//! beyond an abrupt change, such as the price below which cascades of hops never end.

use super::evolution::minimise;
use super::log::LoggedPoint;
use super::objective::{HARD_PENALTY, Objectives, Subproblem};
use super::quadratic::{Observation, Quadratic};
use super::trust_region::{CubePoint, TrustRegion};

/// κ: the error of a quadratic at the edge of its trust region.
const MODEL_ERROR: f64 = 0.006;
/// Points more than this many radii away are left out of the fit.
const FARTHEST: f64 = 3.0;

#[derive(Clone, Debug)]
pub(super) struct Surrogate {
    /// The quadratics are functions of the offset in this region.
    region: TrustRegion,
    speed: Quadratic,
    cost: Quadratic,
    /// The offsets of the nearby points that made headway.
    measured: Vec<Vec<f64>>,
    /// The offsets of those that did not, or were invalid.
    failed: Vec<Vec<f64>>,
}

impl Surrogate {
    /// `at_centre` is what an evaluation at or near the centre showed.
    pub fn fit(points: &[LoggedPoint], region: &TrustRegion, at_centre: Objectives) -> Self {
        let (mut measured, mut measurements, mut failed) = (Vec::new(), Vec::new(), Vec::new());
        for logged in points {
            let offset = region.offset(&logged.point);
            match logged.measurement {
                _ if max_norm(&offset) > FARTHEST => {}
                Some(measurement) => {
                    measured.push(offset);
                    measurements.push(measurement);
                }
                None => failed.push(offset),
            }
        }
        let fit = |objective: fn(Objectives) -> f64| {
            let observations = measured.iter().zip(&measurements).map(|(offset, measurement)| {
                let value = objective(measurement.values);
                let remainder = max_norm(offset).max(0.5).powi(3)
                    + (2.0 * (value - objective(at_centre))).abs().powi(3);
                let variance =
                    objective(measurement.errors).powi(2) + (MODEL_ERROR * remainder).powi(2);
                Observation { offset, value, variance }
            });
            Quadratic::fit(region.centre.len(), objective(at_centre), observations)
        };
        let (speed, cost) = (fit(|it| it.speed), fit(|it| it.cost));
        Self { region: region.clone(), speed, cost, measured, failed }
    }

    pub fn at(&self, point: &[f64]) -> Objectives {
        self.at_offset(&self.region.offset(point))
    }

    /// Adds a constant to each quadratic, so that it agrees with a precise evaluation at `point`.
    pub fn shift_through(&mut self, point: &[f64], values: Objectives) {
        let predicted = self.at(point);
        self.speed.add_constant(values.speed - predicted.speed);
        self.cost.add_constant(values.cost - predicted.cost);
    }

    /// The most that either objective changes when one coordinate moves to either of its bounds.
    pub fn effect_size(&self, axis: usize) -> f64 {
        let middle = self.at(&self.region.centre);
        let change = |bound: f64| {
            let mut point = self.region.centre.clone();
            point[axis] = bound;
            let there = self.at(&point);
            (there.speed - middle.speed).abs().max((there.cost - middle.cost).abs())
        };
        self.region.bounds(axis).map(change).into_iter().fold(0.0, f64::max)
    }

    /// The point of a box that the model expects to solve the problem best.
    pub fn best(&self, problem: Subproblem, within: &TrustRegion, seed: u64) -> CubePoint {
        minimise(|point| self.score(problem, point), within, seed)
    }

    /// Infinite where the nearest logged point failed, since the quadratics ignore such points.
    fn score(&self, problem: Subproblem, point: &[f64]) -> f64 {
        let offset = self.region.offset(point);
        let nearest = |others: &[Vec<f64>]| {
            let distance =
                |other: &Vec<f64>| other.iter().zip(&offset).map(|(a, b)| (a - b).powi(2)).sum();
            others.iter().map(distance).fold(f64::INFINITY, f64::min)
        };
        if !self.failed.is_empty() && nearest(&self.failed) < nearest(&self.measured) {
            return f64::INFINITY;
        }
        problem.score(self.at_offset(&offset), HARD_PENALTY)
    }

    fn at_offset(&self, offset: &[f64]) -> Objectives {
        Objectives { speed: self.speed.at(offset), cost: self.cost.at(offset) }
    }
}

fn max_norm(offset: &[f64]) -> f64 {
    offset.iter().fold(0.0, |most, part| part.abs().max(most))
}
