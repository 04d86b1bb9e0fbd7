//! Shortens a long list of speeds, by matching moments.

use crate::model::Piece;

/// Within each of `cells` equal ranges of speed, more than two atoms give way to the two that have
/// the same first three moments.
pub(super) fn condensed(speeds: &[Piece], cells: usize) -> Vec<Piece> {
    let mut speeds = speeds.to_vec();
    speeds.sort_by(|a, b| a.from.total_cmp(&b.from));
    let (slowest, fastest) = (speeds[0].from, speeds[speeds.len() - 1].from);
    let cell = |atom: &Piece| {
        (((atom.from - slowest) / (fastest - slowest) * cells as f64) as usize).min(cells - 1)
    };
    speeds.chunk_by(|a, b| cell(a) == cell(b)).flat_map(gauss_pair).collect()
}

/// The two-point Gauss rule of a discrete law.
fn gauss_pair(atoms: &[Piece]) -> Vec<Piece> {
    let weight: f64 = atoms.iter().map(|atom| atom.weight).sum();
    let moment = |about: f64, power: i32| {
        atoms.iter().map(|atom| atom.weight * (atom.from - about).powi(power)).sum::<f64>() / weight
    };
    let mean = moment(0.0, 1);
    let variance = moment(mean, 2);
    if atoms.len() <= 2 || variance < f64::EPSILON {
        return atoms.to_vec();
    }
    let centre = moment(mean, 3) / (2.0 * variance);
    let half = (centre * centre + variance).sqrt();
    let atom = |side: f64| {
        let speed = (mean + centre + side * half).clamp(atoms[0].from, atoms[atoms.len() - 1].from);
        Piece::atom(speed, weight * (half - side * centre) / (2.0 * half))
    };
    vec![atom(-1.0), atom(1.0)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn condensing_keeps_three_moments() {
        let speeds: Vec<Piece> =
            (1..=20).map(|i| Piece::atom((i as f64 / 20.0).powi(2), i as f64 / 210.0)).collect();
        let short = condensed(&speeds, 3);
        assert_eq!(short.len(), 6);
        for power in 0..=3 {
            let moment =
                |law: &[Piece]| law.iter().map(|a| a.weight * a.from.powi(power)).sum::<f64>();
            assert!((moment(&short) - moment(&speeds)).abs() < 1e-14);
        }
    }
}
