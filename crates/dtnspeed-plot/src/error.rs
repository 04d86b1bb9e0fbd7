//! Why there is no figure.

/// A reason why a figure cannot be drawn.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A sweep varies too many keys or values for one figure.
    #[error("this grid would need {rows} rows of panels, and a figure has at most {most}")]
    #[non_exhaustive]
    TooManyPanels {
        /// The rows of panels that it needs.
        rows: usize,
        /// The most that a figure can have.
        most: usize,
    },
    /// A figure cannot be converted to PNG or PDF.
    #[error("{cause}")]
    #[non_exhaustive]
    Render {
        /// Why not.
        cause: String,
    },
}
