//! Halves a table of cells that is symmetric about the x axis, as most are.
//!
//! A random sign then picks the side. Half the table fits in the L1 cache, and the commonest ties
//! in merit, between a kind and its mirror image, need no second draw.

use super::cells::KindCell;

/// Images differ by this much, relative to their size, through rounding alone.
const ROUNDING: f64 = 1e-12;
/// Rounding a heading also moves the merit, even one near zero, by up to this share of its spread.
const SHIFT: f64 = 1e-9;

/// The cells that head to the left of the axis or along it, in their order and each with the weight
/// of its image too; or `None` if some cell has no image. Images have merits within `widest_tie`.
pub(super) fn folded(cells: &[KindCell], widest_tie: f64) -> Option<Vec<KindCell>> {
    let side = |sign: f64| {
        let mut side: Vec<_> = cells.iter().filter(|cell| side_of(cell) == sign).collect();
        side.sort_by(|a, b| {
            let [a, b] = [a, b].map(|cell| cell.centre());
            (sign * a.0).total_cmp(&(sign * b.0)).then(a.1.total_cmp(&b.1))
        });
        side
    };
    let (left, right) = (side(1.0), side(-1.0));
    let is_symmetric = left.len() == right.len()
        && left.iter().zip(right).all(|(a, b)| are_images(a, b, widest_tie));
    let doubled = |cell: &KindCell| cell.with_weight(cell.weight * (1.0 + side_of(cell)));
    is_symmetric.then(|| cells.iter().filter(|cell| side_of(cell) >= 0.0).map(doubled).collect())
}

/// 1 to the left of the axis, −1 to its right, and 0 along it.
fn side_of(cell: &KindCell) -> f64 {
    let y = cell.velocity().y;
    if y.abs() <= ROUNDING * cell.centre().1 { 0.0 } else { y.signum() }
}

fn are_images(a: &KindCell, b: &KindCell, widest_tie: f64) -> bool {
    let near = |a: f64, b: f64, slack: f64| a == b || (a - b).abs() <= slack;
    let (u, v) = (a.velocity(), b.velocity());
    let rounding = ROUNDING * a.merit.abs().min(b.merit.abs());
    let merit_slack = rounding.min(widest_tie) + SHIFT * a.merit_width();
    near(u.x, v.x, ROUNDING * u.length())
        && near(u.y, -v.y, ROUNDING * u.length())
        && near(a.weight, b.weight, ROUNDING * a.weight)
        && near(a.merit, b.merit, merit_slack)
        && near(a.merit_width(), b.merit_width(), merit_slack)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Scenario;
    use crate::simulation::draw::cells::cells;

    fn whole_and_half(settings: &str) -> (Vec<KindCell>, Option<Vec<KindCell>>) {
        let scenario = Scenario::default().with(settings.split(' ')).unwrap();
        let whole = cells(scenario.network());
        let half = folded(&whole, scenario.network().widest_tie);
        (whole, half)
    }

    #[test]
    fn a_symmetric_distribution_folds_and_keeps_its_moments() {
        for settings in ["density=1", "density=300", "pull=1 merit=ln(pi-abs(theta))", "merit=0"] {
            let (whole, half) = whole_and_half(settings);
            let half = half.expect(settings);
            assert_eq!(2 * half.len(), whole.len(), "{settings}");
            for power in 0..3 {
                let term = |cell: &KindCell| cell.weight * cell.velocity().x.powi(power);
                let [a, b] = [&whole, &half].map(|cells| cells.iter().map(term).sum::<f64>());
                assert!((a - b).abs() < 1e-12, "{settings}: {a}, {b}");
            }
        }
    }

    #[test]
    fn an_asymmetric_distribution_or_merit_does_not_fold() {
        for settings in [
            "kind=von-mises mean=0.01 concentration=1",
            "merit=cos(theta-1e-6)",
            "merit=1e12*v+cos(theta-0.1)",
        ] {
            assert!(whole_and_half(settings).1.is_none(), "{settings}");
        }
    }
}
