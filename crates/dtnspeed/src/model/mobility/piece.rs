//! A law of headings or speeds is a mixture of *pieces*: intervals and single values, each with a weight.

/// A stretch of values that holds a share of a law, or an atom where `from == to`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Piece {
    pub from: f64,
    pub to: f64,
    /// Positive. The weights of a law's pieces sum to one.
    pub weight: f64,
}

impl Piece {
    pub fn atom(value: f64, weight: f64) -> Self {
        Self { from: value, to: value, weight }
    }

    pub fn is_atom(&self) -> bool {
        self.from == self.to
    }

    /// The value that lies `fraction` of the way from `from` to `to`.
    pub fn at(&self, fraction: f64) -> f64 {
        self.from + fraction * (self.to - self.from)
    }
}

/// Drops empty pieces and scales the others' weights to sum to one.
pub(super) fn normalised(pieces: impl IntoIterator<Item = Piece>) -> Vec<Piece> {
    let mut pieces: Vec<Piece> = pieces.into_iter().filter(|piece| piece.weight > 0.0).collect();
    let total: f64 = pieces.iter().map(|piece| piece.weight).sum();
    for piece in &mut pieces {
        piece.weight /= total;
    }
    pieces
}
