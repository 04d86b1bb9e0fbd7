//! Vectorised dot products and matrix products over slices.
//!
//! The products are compiled once for each instruction set. The order of their additions is fixed,
//! so every processor gives the same bits. Each is a struct, since a closure need not be inlined
//! into the code for that instruction set, and would then run without it.

use pulp::{Arch, Simd, WithSimd};

/// The running sums of a dot product, which let it vectorise.
const LANES: usize = 4;
/// This many rows of a large right factor stay in cache while every row of the left one uses them.
const CACHED_ROWS: usize = 32;

/// Adds `factor` times each term to its sum, as BLAS's `axpy` does.
#[inline(always)]
pub(crate) fn add_scaled(sums: &mut [f64], factor: f64, terms: &[f64]) {
    for (sum, term) in sums.iter_mut().zip(terms) {
        *sum += factor * term;
    }
}

/// The dot product of two slices of equal length.
#[inline]
pub(crate) fn dot(left: &[f64], right: &[f64]) -> f64 {
    dots([left], [right])[0][0]
}

/// Adds `left` times `right` to `sums`. All are stored by rows, and the last two have `columns`.
pub(crate) fn add_product(sums: &mut [f64], left: &[f64], right: &[f64], columns: usize) {
    Arch::new().dispatch(Product { sums, left, right, columns });
}

struct Product<'a> {
    sums: &'a mut [f64],
    left: &'a [f64],
    right: &'a [f64],
    columns: usize,
}

impl WithSimd for Product<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        let Self { sums, left, right, columns } = self;
        let depth = right.len() / columns;
        for start in (0..depth).step_by(CACHED_ROWS) {
            let end = depth.min(start + CACHED_ROWS);
            let right = &right[start * columns..end * columns];
            let factors = |row: usize| &left[row * depth..][start..end];
            let (mut row, mut rest) = (0, &mut *sums);
            while rest.len() >= 3 * columns {
                add_rows(rest, [factors(row), factors(row + 1), factors(row + 2)], right, columns);
                (row, rest) = (row + 3, &mut rest[3 * columns..]);
            }
            if rest.len() == 2 * columns {
                add_rows(rest, [factors(row), factors(row + 1)], right, columns);
            } else if rest.len() == columns {
                add_rows(rest, [factors(row)], right, columns);
            }
        }
    }
}

/// [`add_product`] for the first few rows of `sums`, in the widest tiles that registers hold.
#[inline(always)]
fn add_rows<const ROWS: usize>(
    sums: &mut [f64],
    left: [&[f64]; ROWS],
    right: &[f64],
    columns: usize,
) {
    let mut done = 0;
    if ROWS == 1 {
        done = add_tiles::<ROWS, 16>(sums, left, right, columns, done);
    }
    done = add_tiles::<ROWS, 8>(sums, left, right, columns, done);
    done = add_tiles::<ROWS, 4>(sums, left, right, columns, done);
    done = add_tiles::<ROWS, 2>(sums, left, right, columns, done);
    add_tiles::<ROWS, 1>(sums, left, right, columns, done);
}

/// Goes on from the column `done` for as long as whole tiles fit, and returns where it stopped.
#[inline(always)]
fn add_tiles<const ROWS: usize, const WIDTH: usize>(
    sums: &mut [f64],
    left: [&[f64]; ROWS],
    right: &[f64],
    columns: usize,
    mut done: usize,
) -> usize {
    while done + WIDTH <= columns {
        let mut tile = [[0.0; WIDTH]; ROWS];
        for k in 0..left[0].len() {
            let terms = &right[k * columns + done..][..WIDTH];
            for row in 0..ROWS {
                add_scaled(&mut tile[row], left[row][k], terms);
            }
        }
        for (row, terms) in tile.iter().enumerate() {
            add_scaled(&mut sums[row * columns + done..][..WIDTH], 1.0, terms);
        }
        done += WIDTH;
    }
    done
}

/// Sets `products[i][j]` to the dot product of row i of `left` and row j of `right`. All are stored
/// by rows, and the factors have `columns`.
pub(crate) fn set_dots(products: &mut [f64], left: &[f64], right: &[f64], columns: usize) {
    Arch::new().dispatch(Dots { products, left, right, columns });
}

struct Dots<'a> {
    products: &'a mut [f64],
    left: &'a [f64],
    right: &'a [f64],
    columns: usize,
}

impl WithSimd for Dots<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        let Self { products, left, right, columns } = self;
        let (height, width) = (left.len() / columns, right.len() / columns);
        // Tiles of three by two. At the edges the last row stands in for those that are missing.
        for top in (0..height).step_by(3) {
            let down = [top, (top + 1).min(height - 1), (top + 2).min(height - 1)];
            for first in (0..width).step_by(2) {
                let across = [first, (first + 1).min(width - 1)];
                let tile = dots(
                    down.map(|i| &left[i * columns..][..columns]),
                    across.map(|j| &right[j * columns..][..columns]),
                );
                for (i, row) in down.into_iter().zip(tile) {
                    for (j, product) in across.into_iter().zip(row) {
                        products[i * width + j] = product;
                    }
                }
            }
        }
    }
}

/// Each of `left` times each of `right`, so that one load serves several products.
#[inline(always)]
fn dots<const M: usize, const N: usize>(left: [&[f64]; M], right: [&[f64]; N]) -> [[f64; N]; M] {
    let length = left[0].len();
    let (left, right) = (left.map(|row| &row[..length]), right.map(|row| &row[..length]));
    let mut sums = [[[0.0; LANES]; N]; M];
    for chunk in 0..length / LANES {
        for i in 0..M {
            for j in 0..N {
                let (a, b) =
                    (left[i].as_chunks::<LANES>().0[chunk], right[j].as_chunks::<LANES>().0[chunk]);
                for lane in 0..LANES {
                    sums[i][j][lane] += a[lane] * b[lane];
                }
            }
        }
    }
    let mut totals = [[0.0; N]; M];
    for i in 0..M {
        for j in 0..N {
            let [a, b, c, d] = sums[i][j];
            totals[i][j] = (a + c) + (b + d);
            for k in length - length % LANES..length {
                totals[i][j] += left[i][k] * right[j][k];
            }
        }
    }
    totals
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Rows, depth and columns that leave every kind of tail.
    const SHAPES: [[usize; 3]; 7] =
        [[0, 3, 2], [2, 0, 3], [1, 1, 1], [3, 8, 16], [4, 33, 27], [5, 11, 37], [1, 70, 43]];

    /// Small whole numbers, whose sums are exact in any order.
    fn numbers(count: usize) -> Vec<f64> {
        (0..count).map(|i| (i * i % 13) as f64 - 6.0).collect()
    }

    #[test]
    fn product_matches_its_definition_whatever_the_tails() {
        for [rows, depth, columns] in SHAPES {
            let (left, right) = (numbers(rows * depth), numbers(depth * columns));
            let mut sums = vec![1.0; rows * columns];
            add_product(&mut sums, &left, &right, columns);
            for (i, j) in (0..rows).flat_map(|i| (0..columns).map(move |j| (i, j))) {
                let sum: f64 =
                    (0..depth).map(|k| left[i * depth + k] * right[k * columns + j]).sum();
                assert_eq!(sums[i * columns + j], 1.0 + sum);
            }
        }
    }

    #[test]
    fn dots_match_their_definition_whatever_the_tails() {
        for [height, width, columns] in SHAPES {
            let (left, right) = (numbers(height * columns), numbers(width * columns));
            let mut products = vec![f64::NAN; height * width];
            set_dots(&mut products, &left, &right, columns);
            let pairs =
                left.chunks(columns).flat_map(|a| right.chunks(columns).map(move |b| (a, b)));
            let plain = pairs.map(|(a, b)| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>());
            assert_eq!(products, plain.collect::<Vec<f64>>());
        }
    }
}
