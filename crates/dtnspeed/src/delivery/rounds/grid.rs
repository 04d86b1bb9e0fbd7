//! Finds all pairs of points within a range of each other, in time linear in points and pairs.
//!
//! Points are sorted into square cells as wide as the range, so a pair lies in one cell or in two
//! that touch. The cell (column, row) has the key (row · stride + column) mod size. Far cells may
//! share a key, which costs only a test of distance, and keeps the table small however wide the trace.

use std::ops::ControlFlow;

use crate::model::Vector;

/// The table has at least this many keys for each point.
const KEYS_PER_POINT: usize = 4;
/// Added to a coordinate in cells, so that a cast to an integer rounds it down.
const CELL_SHIFT: f64 = (1u64 << 32) as f64;

#[derive(Default)]
pub(super) struct NeighbourGrid {
    keys: Vec<u32>,
    /// Where each key's points start in `sorted`.
    starts: Vec<u32>,
    sorted: Vec<GridPoint>,
}

#[derive(Clone, Copy, Default)]
struct GridPoint {
    position: Vector,
    index: u32,
    key: u32,
}

impl NeighbourGrid {
    /// Calls `visit` once for each pair, with their indices and their squared distance.
    pub fn each_pair(
        &mut self,
        points: &[Vector],
        range: f64,
        mut visit: impl FnMut([u32; 2], f64) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let size = (KEYS_PER_POINT * points.len()).next_power_of_two().max(64);
        let stride = size.isqrt() | 1;
        self.sort(points, range, size, stride);
        let (starts, sorted, squared_range) = (&self.starts, &self.sorted, range * range);
        for (place, point) in sorted.iter().enumerate() {
            let mut test = |from: usize, to: u32| {
                sorted[from..to as usize].iter().try_for_each(|other| {
                    let offset = other.position - point.position;
                    match offset.dot(offset) {
                        square if square <= squared_range => {
                            visit([point.index, other.index], square)
                        }
                        _ => ControlFlow::Continue(()),
                    }
                })
            };
            // The rest of its cell and the next one, then three cells of the row above. The other
            // four neighbours find this point from their side.
            let (key, above) = (point.key as usize, (point.key as usize + stride - 1) & (size - 1));
            for (from, end) in [(place + 1, key + 2), (starts[above] as usize, above + 3)] {
                test(from, starts[end.min(size)])?;
                if end > size {
                    test(0, starts[end - size])?;
                }
            }
        }
        ControlFlow::Continue(())
    }

    /// A counting sort by key.
    fn sort(&mut self, points: &[Vector], range: f64, size: usize, stride: usize) {
        // Cells are a little wide, so that rounding cannot put a pair two cells apart.
        let (per_cell, origin) = (0.999 / range, points.first().copied().unwrap_or_default());
        let cell = |length: f64| (length * per_cell + CELL_SHIFT) as i64 as usize;
        let key =
            |at: Vector| cell(at.y).wrapping_mul(stride).wrapping_add(cell(at.x)) & (size - 1);
        self.keys.clear();
        self.keys.extend(points.iter().map(|&point| key(point - origin) as u32));
        self.starts.clear();
        self.starts.resize(size + 1, 0);
        self.keys.iter().for_each(|&key| self.starts[key as usize] += 1);
        let mut total = 0;
        for start in &mut self.starts {
            total += *start;
            *start = total;
        }
        self.sorted.resize(points.len(), GridPoint::default());
        for (index, (&position, &key)) in points.iter().zip(&self.keys).enumerate() {
            let start = &mut self.starts[key as usize];
            *start -= 1;
            self.sorted[*start as usize] = GridPoint { position, index: index as u32, key };
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn finds_the_pairs_that_a_test_of_all_finds(
            places in prop::collection::vec((-40..40, -40..40), 0..150),
            range in prop::sample::select(vec![1.0, 5.0, 13.0, 500.0]),
            shift in prop::sample::select(vec![0.0, 5e6]),
        ) {
            let points: Vec<_> = places.iter().map(|&(x, y)| Vector::new(f64::from(x) + shift, f64::from(y))).collect();
            let mut found = Vec::new();
            let _ = NeighbourGrid::default().each_pair(&points, range, |[a, b], _| {
                found.push([a.min(b) as usize, a.max(b) as usize]);
                ControlFlow::Continue(())
            });
            found.sort_unstable();
            let all = (0..points.len()).flat_map(|a| (a + 1..points.len()).map(move |b| [a, b]));
            let expected: Vec<_> = all.filter(|&[a, b]| (points[a] - points[b]).length() <= range).collect();
            prop_assert_eq!(found, expected);
        }
    }
}
