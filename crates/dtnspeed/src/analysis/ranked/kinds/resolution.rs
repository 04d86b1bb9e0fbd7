//! The levels to which the quadrature over the kinds can be refined.

#[derive(Clone, Copy, Debug)]
pub(super) struct KindResolution {
    /// The order of the Gauss rule on a panel of size one.
    pub order: usize,
    /// How many times shorter than usual the panels are.
    pub fineness: f64,
    /// Lines across a range of speeds as wide as the top speed.
    pub lines: usize,
    /// The number of kinds on a whole circle of tied headings.
    pub tied_kinds: usize,
    /// Ranks that have more than this many better nodes in the region, on average, are dropped.
    /// The packet's law falls as the exponential of that number.
    pub tail: f64,
    /// Where there are very many bands, thin ones are merged, into this many for a panel of size
    /// one.
    pub merged: usize,
}

/// From the coarsest to the finest. Ranks must be refined along with lines, since the relative
/// speed between neighbouring lines nearly has a kink.
#[rustfmt::skip]
pub(super) const RESOLUTIONS: [KindResolution; 8] = [
    KindResolution { order: 4, fineness: 1.0, lines: 4, tied_kinds: 10, tail: 14.0, merged: 24 },
    KindResolution { order: 6, fineness: 1.0, lines: 6, tied_kinds: 18, tail: 17.0, merged: 48 },
    KindResolution { order: 8, fineness: 1.0, lines: 9, tied_kinds: 32, tail: 20.0, merged: 96 },
    KindResolution { order: 8, fineness: 2.0, lines: 14, tied_kinds: 56, tail: 23.0, merged: 192 },
    KindResolution { order: 9, fineness: 3.0, lines: 21, tied_kinds: 96, tail: 26.0, merged: 384 },
    KindResolution { order: 9, fineness: 6.0, lines: 32, tied_kinds: 160, tail: 28.0, merged: 768 },
    KindResolution { order: 9, fineness: 12.0, lines: 48, tied_kinds: 256, tail: 30.0, merged: 1536 },
    KindResolution { order: 9, fineness: 24.0, lines: 72, tied_kinds: 400, tail: 32.0, merged: 3072 },
];
