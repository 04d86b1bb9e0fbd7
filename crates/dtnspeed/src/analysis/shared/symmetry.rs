//! Halves the unknowns of a region that is symmetric about the x axis, by folding it along that
//! axis.
//!
//! No rule looks at y, so in such a region a hop has the same future as its image, however lopsided
//! the headings are. If it also has the same cost, the figures need only the sum of their rates.

use crate::model::Vector;

/// Values that differ by less than this share of their own size, or than the second share of the
/// largest value, differ by rounding alone.
const ROUNDING: [f64; 2] = [1e-9, 1e-13];

/// The indices of the pairs of offsets that mirror each other, in the order of their first members.
#[derive(Debug)]
pub(in crate::analysis) struct MirrorPairs {
    pairs: Vec<[usize; 2]>,
}

impl MirrorPairs {
    /// `image` gives the index of the offset that ought to mirror a given one. `None` if any does
    /// not.
    pub fn new(offsets: &[Vector], image: impl Fn(usize) -> usize) -> Option<Self> {
        let pairs = (0..offsets.len()).map(|own| [own, image(own)]);
        let mirror = Self { pairs: pairs.filter(|[own, image]| own < image).collect() };
        let (x, mut y): (Vec<f64>, Vec<f64>) = offsets.iter().map(|it| (it.x, it.y)).unzip();
        mirror.pairs.iter().for_each(|&[_, image]| y[image] = -y[image]);
        let is_whole = 2 * mirror.pairs.len() == offsets.len();
        (is_whole && mirror.is_even(&x) && mirror.is_even(&y)).then_some(mirror)
    }

    /// The same for the first `count` offsets, which must mirror one another.
    pub fn of_first(&self, count: usize) -> Self {
        Self { pairs: self.pairs[..count / 2].to_vec() }
    }

    pub fn pairs(&self) -> impl Iterator<Item = [usize; 2]> + '_ {
        self.pairs.iter().copied()
    }

    /// Whether each offset has the value of its image.
    pub fn is_even(&self, values: &[f64]) -> bool {
        let largest = values.iter().fold(0.0, |largest, value| value.abs().max(largest));
        self.pairs().map(|pair| pair.map(|offset| values[offset])).all(|[own, image]| {
            (own - image).abs() <= ROUNDING[0] * own.abs() + ROUNDING[1] * largest
        })
    }

    /// For each pair, its share of something that adds up, such as an area or a rate.
    pub fn sums(&self, values: &[f64]) -> impl Iterator<Item = f64> {
        self.pairs().map(|[own, image]| values[own] + values[image])
    }

    /// For each pair, the value of a function that [is even](Self::is_even).
    pub fn values(&self, values: &[f64]) -> Vec<f64> {
        self.sums(values).map(|sum| sum / 2.0).collect()
    }
}
