//! From a file of any format to a [`Trace`].
//!
//! A reader knows one format. It takes text from an [`Input`], hands each fix to a [`Builder`], and
//! returns the [`Layout`] that says how to clean them.

mod bonnmotion;
mod breaks;
mod builder;
mod decoding;
mod detect;
mod input;
mod ns2;
mod one;
mod options;
mod projection;
mod strays;
mod sumo;
mod table;
#[cfg(test)]
mod tests;
mod tracks;
mod waypoints;
mod words;

use std::fs::File;
use std::io::Read;
use std::path::Path;

pub use options::{Coordinates, DateOrder, TraceFormat, TraceOptions};
pub use table::TraceTable;

use super::motion::{FixKind, Trace};
use crate::Error;
use builder::Builder;
use input::Input;

/// What a reader found its fixes to be.
#[derive(Clone, Copy, Debug)]
struct Layout {
    coordinates: Coordinates,
    kind: FixKind,
    /// Whether the reader has marked every break itself, so that none need be looked for.
    is_clean: bool,
}

impl Trace {
    /// Reads a trace file of any known format and encoding, gzipped or not.
    ///
    /// ```
    /// use dtnspeed::{Trace, TraceOptions};
    ///
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("buses.csv");
    /// std::fs::write(&path, "id,time,x,y\n7,0,0,0\n7,10,80,0\n9,0,50,50\n9,10,50,0\n")?;
    /// let trace = Trace::load(&path, &TraceOptions::default())?;
    /// assert_eq!((trace.nodes(), trace.duration()), (2, 10.0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn load(path: impl AsRef<Path>, options: &TraceOptions) -> Result<Self, Error> {
        let path = path.as_ref();
        let file =
            File::open(path).map_err(|cause| Error::File { path: path.to_owned(), cause })?;
        Self::read(file, options).map_err(|mut error| {
            if let Error::Trace { file, .. } = &mut error {
                *file = Some(path.to_owned());
            }
            error
        })
    }

    /// Reads the bytes of a trace file.
    pub fn read(bytes: impl Read, options: &TraceOptions) -> Result<Self, Error> {
        options.validate()?;
        let (mut input, mut builder) = (Input::new(bytes)?, Builder::default());
        let named = options.columns.is_some().then_some(TraceFormat::Table);
        let read = match options.format.or(named).unwrap_or_else(|| detect::format(input.sample()))
        {
            TraceFormat::Table => table::read,
            TraceFormat::Sumo => sumo::read,
            TraceFormat::Ns2 => ns2::read,
            TraceFormat::One => one::read,
            TraceFormat::BonnMotion => bonnmotion::read,
        };
        let layout = read(&mut input, &mut builder, options)?;
        builder.finish(layout, options)
    }

    /// Makes a trace of fixes, each a node's name, a time in seconds, x and y, in any order. They are
    /// cleaned as a table's are, and are in metres unless the options say degrees.
    pub fn from_fixes(
        fixes: impl IntoIterator<Item = (impl AsRef<str>, f64, f64, f64)>,
        options: &TraceOptions,
    ) -> Result<Self, Error> {
        options.validate()?;
        let mut builder = Builder::default();
        for (name, time, x, y) in fixes {
            builder.count_record();
            let node = builder.node(name.as_ref());
            builder.push(node, time, x, y);
        }
        let coordinates = options.coordinates.unwrap_or(Coordinates::Metres);
        builder.finish(Layout { coordinates, kind: FixKind::Samples, is_clean: false }, options)
    }
}

fn fault(
    line: Option<usize>,
    problem: impl Into<crate::Message>,
    remedy: impl Into<crate::Message>,
) -> Error {
    Error::trace(line, problem, remedy)
}
