//! A quadratic function of a few variables, fitted to noisy values by ridge regression.
//!
//! With t(x) the vector of monomials of degree up to two, the coefficients β minimise
//!
//! ```text
//! Σ (y − y₀ − β·t(x))² / variance  +  |β|² / PRIOR_VARIANCE,
//! ```
//!
//! where y₀ is a first guess of the value. The normal equations are solved directly.

/// The prior variance of each coefficient. It keeps the fit unique even with few observations.
const PRIOR_VARIANCE: f64 = 0.5;

/// A value seen at an offset from the origin.
pub(super) struct Observation<'a> {
    pub offset: &'a [f64],
    pub value: f64,
    pub variance: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Quadratic {
    /// In the order of [`terms`].
    coefficients: Vec<f64>,
}

impl Quadratic {
    pub fn term_count(variables: usize) -> usize {
        (variables + 1) * (variables + 2) / 2
    }

    /// Weighted least squares, shrunk slightly towards the constant `guess`.
    pub fn fit<'a>(
        variables: usize,
        guess: f64,
        observations: impl IntoIterator<Item = Observation<'a>>,
    ) -> Self {
        let size = Self::term_count(variables);
        let mut equations = vec![vec![0.0; size + 1]; size];
        (0..size).for_each(|term| equations[term][term] = 1.0 / PRIOR_VARIANCE);
        for Observation { offset, value, variance } in observations {
            let row: Vec<f64> = terms(offset).chain([value - guess]).collect();
            for (equation, term) in equations.iter_mut().zip(&row) {
                add_multiple(equation, term / variance, &row);
            }
        }
        let mut fitted = Self { coefficients: solve(equations) };
        fitted.add_constant(guess);
        fitted
    }

    pub fn at(&self, offset: &[f64]) -> f64 {
        terms(offset).zip(&self.coefficients).map(|(term, coefficient)| term * coefficient).sum()
    }

    pub fn add_constant(&mut self, amount: f64) {
        self.coefficients[0] += amount;
    }
}

/// 1, each variable, and each product of two.
fn terms(offset: &[f64]) -> impl Iterator<Item = f64> {
    let products =
        offset.iter().enumerate().flat_map(|(i, a)| offset[i..].iter().map(move |b| a * b));
    [1.0].into_iter().chain(offset.iter().copied()).chain(products)
}

/// Gauss-Jordan elimination on augmented rows. A positive definite matrix needs no pivoting.
fn solve(mut equations: Vec<Vec<f64>>) -> Vec<f64> {
    let size = equations.len();
    for pivot in 0..size {
        let row = equations[pivot].clone();
        for (_, other) in equations.iter_mut().enumerate().filter(|(index, _)| *index != pivot) {
            let factor = -other[pivot] / row[pivot];
            add_multiple(other, factor, &row);
        }
    }
    equations.iter().enumerate().map(|(index, row)| row[size] / row[index]).collect()
}

fn add_multiple(sum: &mut [f64], factor: f64, row: &[f64]) {
    sum.iter_mut().zip(row).for_each(|(sum, entry)| *sum += factor * entry);
}

#[cfg(test)]
mod tests {
    use super::super::kronecker::kronecker_point;
    use super::*;

    #[test]
    fn recovers_a_quadratic_from_exact_values() {
        let truth = |x: &[f64]| 3.0 - x[0] + 0.5 * x[1] * x[2] + 2.0 * x[2] * x[2];
        let offsets: Vec<Vec<f64>> = (0..30).map(|i| kronecker_point(3, i).collect()).collect();
        let seen = |offset| Observation { offset, value: truth(offset), variance: 1e-10 };
        let fitted = Quadratic::fit(3, 0.0, offsets.iter().map(|offset| seen(offset)));
        let elsewhere = [-1.0, 0.3, 2.0];
        assert!((fitted.at(&elsewhere) - truth(&elsewhere)).abs() < 1e-5);
    }
}
