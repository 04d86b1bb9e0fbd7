//! Colours that colour-blind readers can tell apart.

/// The palette of Okabe and Ito, without its yellow, which is too faint on white. Five more
/// colours follow it, which colour-blind readers may need the markers to tell apart.
const PALETTE: [&str; 12] = [
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#7b3fb5",
    "#8c5a2b", "#8f9a1f", "#882255", "#708090",
];

/// The colour of a series.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Colour {
    /// A colour of the palette, which comes with a marker of its own.
    Index(usize),
    /// A position on the viridis colour map, from 0 to 1.
    Viridis(f64),
    /// Black.
    Black,
    /// A middle grey, for what is only a guide.
    Grey,
    /// A bright red, which no index has.
    Red,
}

impl Colour {
    /// How many indices have a colour to themselves.
    pub(crate) const DISTINCT: usize = PALETTE.len();
    /// How many of those need no marker.
    const OKABE_ITO: usize = 7;

    /// The colour of one of `count` ordered curves.
    pub fn among(index: usize, count: usize) -> Self {
        if count <= Self::OKABE_ITO {
            return Self::Index(index);
        }
        // Viridis ends in a yellow too faint for a line.
        Self::Viridis(0.9 * index as f64 / (count - 1) as f64)
    }

    pub(crate) fn hex(self) -> String {
        match self {
            Self::Index(index) => PALETTE[index % PALETTE.len()].to_owned(),
            Self::Viridis(share) => format!("#{:x}", colorous::VIRIDIS.eval_continuous(share)),
            Self::Black => "#000000".to_owned(),
            Self::Grey => "#999999".to_owned(),
            Self::Red => "#e8112d".to_owned(),
        }
    }
}
