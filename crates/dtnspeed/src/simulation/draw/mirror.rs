//! Halves a table of cells that is its own mirror image in the x axis, as most are.
//!
//! A coin then picks the side. Half the table fits in the nearest cache, and the commonest ties,
//! between a kind and its image, need no second draw.

use super::cells::Cell;

/// Images differ by this much, relative to their size, through rounding alone.
const ROUNDING: f64 = 1e-12;
/// Rounding a heading also moves the merit, even one near zero, by up to this share of its spread.
const SHIFT: f64 = 1e-9;

/// The cells that head to the left of the axis or along it, in their order and each with the weight
/// of its image too; or `None` if some cell has no image.
pub(super) fn folded(cells: &[Cell]) -> Option<Vec<Cell>> {
    let side = |sign: f64| {
        let mut side: Vec<_> = cells.iter().filter(|cell| side_of(cell) == sign).collect();
        side.sort_by(|a, b| {
            let [a, b] = [a, b].map(|cell| cell.centre());
            (sign * a.0).total_cmp(&(sign * b.0)).then(a.1.total_cmp(&b.1))
        });
        side
    };
    let (left, right) = (side(1.0), side(-1.0));
    let is_even =
        left.len() == right.len() && left.iter().zip(right).all(|(a, b)| are_images(a, b));
    let doubled = |cell: &Cell| cell.weighing(cell.weight * (1.0 + side_of(cell)));
    is_even.then(|| cells.iter().filter(|cell| side_of(cell) >= 0.0).map(doubled).collect())
}

/// 1 to the left of the axis, −1 to its right, and 0 along it.
fn side_of(cell: &Cell) -> f64 {
    let y = cell.velocity().y;
    if y.abs() <= ROUNDING * cell.centre().1 { 0.0 } else { y.signum() }
}

fn are_images(a: &Cell, b: &Cell) -> bool {
    let near = |a: f64, b: f64, slack: f64| a == b || (a - b).abs() <= slack;
    let (u, v) = (a.velocity(), b.velocity());
    let merit_slack = ROUNDING * a.merit.abs().min(b.merit.abs()) + SHIFT * a.spread();
    near(u.x, v.x, ROUNDING * u.length())
        && near(u.y, -v.y, ROUNDING * u.length())
        && near(a.weight, b.weight, ROUNDING * a.weight)
        && near(a.merit, b.merit, merit_slack)
        && near(a.spread(), b.spread(), merit_slack)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Scenario;
    use crate::simulation::draw::cells::cells;

    fn cells_of(settings: &str) -> Vec<Cell> {
        cells(Scenario::default().with(settings.split(' ')).unwrap().network())
    }

    #[test]
    fn an_even_law_folds_and_keeps_its_moments() {
        for settings in ["density=1", "density=300", "pull=1 merit=ln(pi-abs(theta))", "merit=0"] {
            let whole = cells_of(settings);
            let half = folded(&whole).expect(settings);
            assert_eq!(2 * half.len(), whole.len(), "{settings}");
            for power in 0..3 {
                let term = |cell: &Cell| cell.weight * cell.velocity().x.powi(power);
                let [a, b] = [&whole, &half].map(|cells| cells.iter().map(term).sum::<f64>());
                assert!((a - b).abs() < 1e-12, "{settings}: {a}, {b}");
            }
        }
    }

    #[test]
    fn a_law_or_a_merit_that_leans_to_one_side_does_not() {
        for settings in ["kind=von-mises mean=0.01 concentration=1", "merit=cos(theta-1e-6)"] {
            assert!(folded(&cells_of(settings)).is_none(), "{settings}");
        }
    }
}
