//! The fixed point of an affine map, by GMRES without restarts.
//!
//! With map(x) = A x + b, it solves (I − A) x = b from x = 0, and needs only the map, not A.

use super::kernels::{add_scaled, dot};

/// Bounds the memory, which holds one vector for each step.
const MAX_STEPS: usize = 80;

pub(crate) struct FixedPoint {
    pub point: Vec<f64>,
    /// The length of `map(point) − point`, relative to that of `map(0)`.
    pub residual: f64,
}

/// Solves x = map(x) until the relative residual is below `tolerance`, or the steps run out.
pub(crate) fn fixed_point(
    dimension: usize,
    tolerance: f64,
    mut map: impl FnMut(&[f64]) -> Vec<f64>,
) -> FixedPoint {
    let mut point = vec![0.0; dimension];
    let source = map(&point);
    // The basis vectors are as long as the source, so that subtracting it costs no digits.
    let square = dot(&source, &source);
    if square == 0.0 {
        return FixedPoint { point, residual: 0.0 };
    }
    let mut basis = vec![source.clone()];
    let mut system = LeastSquares::default();
    while system.residual().abs() > tolerance && basis.len() <= MAX_STEPS {
        let last = &basis[basis.len() - 1];
        let mut next = map(last);
        for ((next, last), source) in next.iter_mut().zip(last).zip(&source) {
            *next = last - (*next - source);
        }
        let mut column = Vec::with_capacity(basis.len());
        for vector in &basis {
            let overlap = dot(vector, &next) / square;
            add_scaled(&mut next, -overlap, vector);
            column.push(overlap);
        }
        let remainder = (dot(&next, &next) / square).sqrt();
        system.push(column, remainder);
        let scale = 1.0 / remainder;
        next.iter_mut().for_each(|entry| *entry *= scale);
        basis.push(next);
    }
    for (coefficient, vector) in system.solution().into_iter().zip(&basis) {
        add_scaled(&mut point, coefficient, vector);
    }
    FixedPoint { point, residual: system.residual().abs() }
}

/// The Hessenberg problem of GMRES, kept triangular by plane rotations.
struct LeastSquares {
    columns: Vec<Vec<f64>>,
    rotations: Vec<(f64, f64)>,
    target: Vec<f64>,
}

impl Default for LeastSquares {
    fn default() -> Self {
        Self { columns: Vec::new(), rotations: Vec::new(), target: vec![1.0] }
    }
}

impl LeastSquares {
    fn residual(&self) -> f64 {
        self.target[self.columns.len()]
    }

    fn push(&mut self, mut column: Vec<f64>, below_diagonal: f64) {
        for (i, &(cos, sin)) in self.rotations.iter().enumerate() {
            let (upper, lower) = (column[i], column[i + 1]);
            (column[i], column[i + 1]) = (cos * upper + sin * lower, cos * lower - sin * upper);
        }
        let last = self.columns.len();
        let length = column[last].hypot(below_diagonal);
        let (cos, sin) = (column[last] / length, below_diagonal / length);
        column[last] = length;
        self.target.push(-sin * self.target[last]);
        self.target[last] *= cos;
        self.rotations.push((cos, sin));
        self.columns.push(column);
    }

    fn solution(&self) -> Vec<f64> {
        let mut solution = self.target[..self.columns.len()].to_vec();
        for (i, column) in self.columns.iter().enumerate().rev() {
            solution[i] /= column[i];
            let coefficient = solution[i];
            add_scaled(&mut solution[..i], -coefficient, column);
        }
        solution
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_a_fixed_point_that_plain_iteration_runs_away_from() {
        let map = |x: &[f64]| vec![3.0 * x[1] - 5e9, 2.0 * x[0] + x[2] - 3e9, 3e9];
        let found = fixed_point(3, 1e-12, map);
        for (found, expected) in found.point.iter().zip([1e9, 2e9, 3e9]) {
            assert!((found / expected - 1.0).abs() < 1e-11);
        }
    }
}
