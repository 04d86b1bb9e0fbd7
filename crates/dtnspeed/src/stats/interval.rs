//! Student's 95% confidence interval: value ± t(0.975, ν) × standard error.

use statrs::distribution::{ContinuousCDF, StudentsT};

/// The 97.5% point of the normal distribution.
const NORMAL_FACTOR: f64 = 1.959_963_984_540_054;
/// Past this many degrees of freedom, one term in 1/ν gives Student's factor to seven digits.
const NEARLY_NORMAL: f64 = 1e4;

/// A value estimated from samples.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Sampled {
    pub value: f64,
    /// One standard error.
    pub error: f64,
    /// ν, of the error's estimate. It need not be whole.
    pub degrees_of_freedom: f64,
}

impl Sampled {
    /// The half-width of the 95% interval.
    pub fn margin(&self) -> f64 {
        factor_95(self.degrees_of_freedom) * self.error
    }

    /// Wilson's 95% interval for a share of `count` trials, which is lopsided near 0 and 1 and never
    /// empty. Dependent trials count as the fewer independent ones that would give this error.
    pub fn wilson_interval(&self, count: f64) -> [f64; 2] {
        let (share, variance) = (self.value, self.value * (1.0 - self.value));
        let independent =
            if variance > 0.0 { (variance / self.error.powi(2)).min(count) } else { count };
        let weight = factor_95(self.degrees_of_freedom).powi(2) / independent;
        let half_width = (weight * variance + weight * weight / 4.0).sqrt();
        [-half_width, half_width].map(|side| (share + weight / 2.0 + side) / (1.0 + weight))
    }
}

/// Standard errors in the half-width of a 95% interval. Fewer degrees of freedom than one count as
/// one, and `f64::INFINITY` gives the normal limit, 1.96.
pub fn factor_95(degrees_of_freedom: f64) -> f64 {
    if degrees_of_freedom > NEARLY_NORMAL {
        // The Cornish–Fisher expansion, since inverting the beta function loses digits here.
        let z = NORMAL_FACTOR;
        return z + (z.powi(3) + z) / (4.0 * degrees_of_freedom);
    }
    let student = StudentsT::new(0.0, 1.0, degrees_of_freedom.max(1.0));
    student.expect("at least one degree of freedom").inverse_cdf(0.975)
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;

    #[test]
    fn the_factor_matches_closed_forms_and_tables() {
        let cauchy = (0.475 * PI).tan();
        let two = 0.95 * (2.0f64 / (1.0 - 0.95 * 0.95)).sqrt();
        let known = [(1.0, cauchy), (2.0, two), (19.0, 2.093_024), (120.0, 1.979_930)];
        for (degrees_of_freedom, factor) in known {
            assert!((factor_95(degrees_of_freedom) - factor).abs() < 1e-6, "{degrees_of_freedom}");
        }
        assert_eq!([0.0, f64::NAN].map(factor_95), [factor_95(1.0); 2]);
    }

    #[test]
    fn the_factor_joins_its_normal_limit_smoothly() {
        assert!((factor_95(NEARLY_NORMAL) - factor_95(NEARLY_NORMAL.next_up())).abs() < 1e-6);
        assert_eq!(factor_95(f64::INFINITY), NORMAL_FACTOR);
    }
}
