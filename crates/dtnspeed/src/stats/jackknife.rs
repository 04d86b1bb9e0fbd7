//! The jackknife, for the error of a statistic that is not a ratio of totals.
//!
//! With θᵢ the statistic when block i of n is left out, error² = (n − 1)/n × Σ (θᵢ − θ̄)².

use super::{Sampled, mean};

/// `statistic` is given the block to leave out, or `None` to use all `count` of them.
pub(crate) fn jackknife(count: usize, statistic: impl Fn(Option<usize>) -> f64) -> Sampled {
    let values: Vec<f64> = (0..count).map(|block| statistic(Some(block))).collect();
    let centre = mean(values.iter().copied());
    let degrees_of_freedom = count as f64 - 1.0;
    let variance = mean(values.iter().map(|value| (value - centre).powi(2))) * degrees_of_freedom;
    Sampled { value: statistic(None), error: variance.sqrt(), degrees_of_freedom }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn for_a_mean_it_gives_the_usual_error() {
        let values = [1.0, 2.0, 3.0, 6.0];
        let without = |left_out| mean((0..4).filter(|&i| Some(i) != left_out).map(|i| values[i]));
        let (found, usual) = (jackknife(4, without), Sampled::mean_of(&values));
        assert_eq!(found.value, usual.value);
        assert!((found.margin() - usual.margin()).abs() < 1e-14);
    }
}
