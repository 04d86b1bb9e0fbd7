//! Colours that colour-blind readers can tell apart.

/// The palette of Okabe and Ito, without its yellow, which is too faint on white.
const PALETTE: [&str; 7] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Colour {
    /// A colour of the palette, which comes with a marker of its own.
    Index(usize),
    /// A place on the viridis ramp, from 0 to 1.
    Ramp(f64),
    Black,
    Grey,
}

impl Colour {
    /// How many indices have a colour to themselves.
    pub const DISTINCT: usize = PALETTE.len();

    /// The colour of one of `count` ordered curves.
    pub fn among(index: usize, count: usize) -> Self {
        if count <= Self::DISTINCT {
            return Self::Index(index);
        }
        // The ramp ends in a yellow too faint for a line.
        Self::Ramp(0.9 * index as f64 / (count - 1) as f64)
    }

    pub(super) fn hex(self) -> String {
        match self {
            Self::Index(index) => PALETTE[index % PALETTE.len()].to_owned(),
            Self::Ramp(place) => format!("#{:x}", colorous::VIRIDIS.eval_continuous(place)),
            Self::Black => "#000000".to_owned(),
            Self::Grey => "#999999".to_owned(),
        }
    }
}
