//! Sample quantiles, as order statistics.

/// The value of rank ⌊`share` × (n − 1)⌋ among n, counting from zero; zero if there are none.
///
/// It is always one of the values. Interpolating would give a logger that samples every 1 s or
/// every 60 s a typical interval that it never used, and would turn an infinity into NaN.
pub(crate) fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    let Some(last) = values.len().checked_sub(1) else { return 0.0 };
    *values.select_nth_unstable_by((share * last as f64) as usize, f64::total_cmp).1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantiles_are_order_statistics() {
        let shuffled = (0..=100).map(|i| f64::from(i * 37 % 101));
        let found = [0.0, 0.05, 0.5, 0.999, 1.0].map(|share| quantile(shuffled.clone(), share));
        assert_eq!(found, [0.0, 5.0, 50.0, 99.0, 100.0]);
        assert_eq!(quantile([f64::INFINITY, 1.0], 0.5), 1.0);
        assert_eq!(quantile([], 0.5), 0.0);
    }
}
