//! Gauss–Legendre quadrature on [0, 1], and interpolation by the polynomial through its nodes.
//!
//! A rule of order n has n nodes, and integrates polynomials of degree below 2n exactly.

use std::f64::consts::PI;
use std::sync::OnceLock;

use super::matrix::Matrix;

/// The most nodes that a rule can have. Longer intervals are cut into panels.
const MAX_ORDER: usize = 16;
/// The factor by which each further node is taken to shrink the error, on a panel of size one.
const GAIN_PER_ORDER: f64 = 5.0;

/// One number for each node of a rule, padded with zeros.
pub(crate) type PerNode = [f64; MAX_ORDER];

/// The nodes and weights of one order. Each is computed once, when first needed.
#[derive(Debug)]
pub(crate) struct GaussRule {
    /// Ascending.
    pub nodes: Vec<f64>,
    pub weights: Vec<f64>,
    /// The leading coefficient of each Lagrange polynomial.
    leading: Vec<f64>,
    shares_above: OnceLock<Matrix>,
}

impl GaussRule {
    /// The rule with `order` nodes, from 1 to [`MAX_ORDER`].
    pub fn of_order(order: usize) -> &'static Self {
        static RULES: [OnceLock<GaussRule>; MAX_ORDER] = [const { OnceLock::new() }; MAX_ORDER];
        RULES[order - 1].get_or_init(|| {
            let (nodes, weights): (Vec<f64>, _) = (0..order).map(|i| gauss_node(order, i)).unzip();
            Self {
                leading: leading_coefficients(&nodes),
                nodes,
                weights,
                shares_above: OnceLock::new(),
            }
        })
    }

    /// The rule that is as accurate on a panel of this `size`, at most about one, as a rule of
    /// `full_order` is on a panel of size one.
    pub fn for_size(size: f64, full_order: usize) -> &'static Self {
        let share = GAIN_PER_ORDER.ln() / (GAIN_PER_ORDER / size.min(1.0)).ln();
        Self::of_order(((full_order as f64 * share).ceil() as usize).clamp(1, full_order))
    }

    /// A number of equal parts, and the rule for each, that have at least `count` nodes in all.
    pub fn composite(count: usize) -> (usize, &'static Self) {
        let parts = count.max(1).div_ceil(MAX_ORDER);
        (parts, Self::of_order(count.max(1).div_ceil(parts)))
    }

    pub fn order(&self) -> usize {
        self.nodes.len()
    }

    /// Each node with its weight.
    pub fn points(&self) -> impl Iterator<Item = (f64, f64)> + '_ {
        self.nodes.iter().copied().zip(self.weights.iter().copied())
    }

    pub fn integral(&self, integrand: impl Fn(f64) -> f64) -> f64 {
        self.points().map(|(node, weight)| weight * integrand(node)).sum()
    }

    /// The Lagrange polynomials of the nodes, at `t`.
    #[inline]
    pub fn lagrange(&self, t: f64) -> PerNode {
        let mut values = [0.0; MAX_ORDER];
        let mut product = 1.0;
        for ((value, node), leading) in values.iter_mut().zip(&self.nodes).zip(&self.leading) {
            *value = product * leading;
            product *= t - node;
        }
        product = 1.0;
        for (value, node) in values[..self.order()].iter_mut().zip(&self.nodes).rev() {
            *value *= product;
            product *= t - node;
        }
        values
    }

    /// Entry `[i][j]` is the share of node j's weight that counts in an integral from node i to 1:
    /// the integration matrix of Gauss collocation. It and entry `[j][i]` sum to one, so a flow
    /// between two nodes is conserved.
    pub fn shares_above(&self) -> &Matrix {
        self.shares_above.get_or_init(|| {
            let mut shares = Matrix::zeros(self.order(), self.order());
            for (shares, from) in shares.rows_mut().zip(&self.nodes) {
                for (node, weight) in self.points() {
                    let values = self.lagrange(from + (1.0 - from) * node);
                    for (j, own_weight) in self.weights.iter().enumerate() {
                        shares[j] += (1.0 - from) * weight * values[j] / own_weight;
                    }
                }
            }
            shares
        })
    }

    /// The slopes at the nodes of the polynomial that takes `values` there, 0 at 0 and 1 at 1.
    pub fn slopes_of_ramp(&self, values: &[f64]) -> Vec<f64> {
        let points = [&self.nodes[..], &[0.0, 1.0]].concat();
        let values = [values, &[0.0, 1.0]].concat();
        let leading = leading_coefficients(&points);
        let slope = |i: usize| {
            (0..points.len())
                .filter(|&j| j != i)
                .map(|j| {
                    leading[j] / leading[i] * (values[j] - values[i]) / (points[i] - points[j])
                })
                .sum()
        };
        (0..self.order()).map(slope).collect()
    }
}

/// A node and its weight, by Newton's method on the Legendre polynomial.
fn gauss_node(order: usize, index: usize) -> (f64, f64) {
    let n = order as f64;
    let mut x = -(PI * (index as f64 + 0.75) / (n + 0.5)).cos();
    let mut slope = 1.0;
    for _ in 0..6 {
        let (mut previous, mut value) = (1.0, x);
        for k in (1..order).map(|k| k as f64) {
            (previous, value) = (value, ((2.0 * k + 1.0) * x * value - k * previous) / (k + 1.0));
        }
        slope = n * (previous - x * value) / (1.0 - x * x);
        x -= value / slope;
    }
    ((1.0 + x) / 2.0, 1.0 / ((1.0 - x * x) * slope * slope))
}

fn leading_coefficients(points: &[f64]) -> Vec<f64> {
    let gaps = |own: f64| points.iter().filter(move |&&other| other != own).map(move |x| own - x);
    points.iter().map(|&own| 1.0 / gaps(own).product::<f64>()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rules_integrate_polynomials_up_to_twice_their_order() {
        for order in 1..=MAX_ORDER {
            let integral = GaussRule::of_order(order).integral(|t| t.powi(2 * order as i32 - 1));
            assert!((integral * (2 * order) as f64 - 1.0).abs() < 1e-13, "order {order}");
        }
    }

    #[test]
    fn of_two_nodes_exactly_one_lies_above_the_other() {
        let shares = GaussRule::of_order(7).shares_above();
        for (i, j) in (0..7).flat_map(|i| (0..7).map(move |j| (i, j))) {
            assert!((shares[i][j] + shares[j][i] - 1.0).abs() < 1e-13);
        }
    }

    #[test]
    fn slopes_of_a_cubic_ramp_are_exact() {
        let rule = GaussRule::of_order(2);
        let cubes: Vec<f64> = rule.nodes.iter().map(|t| t.powi(3)).collect();
        for (slope, t) in rule.slopes_of_ramp(&cubes).iter().zip(&rule.nodes) {
            assert!((slope - 3.0 * t * t).abs() < 1e-13);
        }
    }
}
