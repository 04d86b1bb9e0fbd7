//! What the command, its benchmark and the Python package share, and nobody else should use.
//!
//! It is outside the promise of compatibility: any release may change or remove any of it.

pub use crate::model::Unchecked;
pub use crate::study::batch;
pub use crate::whole_file::WholeFile;
use crate::{Error, Method, SimulateOptions};
pub use crate::{ReplayReport, TraceTable};

const DEFAULT_GRID: (usize, usize) = (128, 40);

/// The method of a name, `quadrature` or `grid`, and a grid's headings and cells. A size alone
/// implies the grid, whose default is 128 headings and 40 cells.
pub fn choose_method(name: Option<&str>, size: Option<(usize, usize)>) -> Result<Method, Error> {
    match (name, size) {
        (None | Some("quadrature"), None) => Ok(Method::Quadrature),
        (None | Some("grid"), _) => {
            let (headings, cells) = size.unwrap_or(DEFAULT_GRID);
            Ok(Method::Grid { headings, cells })
        }
        (Some("quadrature"), Some(_)) => Err(Error::unsupported(
            "--grid is for --method grid, not quadrature",
            "drop one of the two",
        )),
        (Some(name), _) => Err(Error::option("--method", name.to_owned(), "quadrature or grid")),
    }
}

/// The same run on the scalar twins of the SIMD kernels, which give the same result more slowly.
pub fn without_simd(options: SimulateOptions) -> SimulateOptions {
    SimulateOptions { scalar: true, ..options }
}

/// Superseded by [`crate::ReplayRule`], which takes `Settings` and whose notes can be worded.
pub struct ReplayRule(pub Unchecked);

#[allow(missing_docs)]
impl ReplayRule {
    pub fn replay(
        &self,
        trace: &crate::Trace,
        options: &crate::ReplayOptions,
        observer: impl FnMut(&crate::Progress) -> std::ops::ControlFlow<()>,
    ) -> Result<ReplayReport, Error> {
        crate::ReplayRule(self.0.0.clone()).replay(trace, options, observer)
    }

    pub fn follow(
        &self,
        trace: &crate::Trace,
        options: &crate::ReplayOptions,
        node: &str,
        time: f64,
    ) -> Result<(crate::Journey, Vec<String>), Error> {
        let report = crate::ReplayRule(self.0.0.clone()).follow(trace, options, node, time)?;
        Ok((report.journey, report.notes.iter().map(ToString::to_string).collect()))
    }
}
