//! From a file of any format to a [`Trace`].
//!
//! The bytes are decoded to text (`decoding`, `input`) and the format is recognised (`detect`).
//! That format's reader hands each fix to a [`TraceBuilder`], which sorts the fixes, drops the
//! invalid ones (`invalid_fixes`), projects degrees to metres (`projection`), and cuts each node's
//! fixes into tracks at gaps and teleports (`breaks`, `tracks`). Last, it keeps only the time
//! `window` that was asked for.

mod builder;
mod cleaning;
mod decoding;
mod file;
mod formats;
mod input;
mod node;
mod options;
mod table;
#[cfg(test)]
mod tests;

use std::fs::File;
use std::io::Read;
use std::path::Path;

pub(super) use cleaning::AzimuthalEquidistant;
pub use formats::TraceFormat;
pub(crate) use formats::detect::kind_of_trace;
pub use options::{Coordinates, TraceOptions};
pub use table::TraceTable;

use super::motion::{FixKind, Trace};
use crate::Error;
use builder::{FixProperties, TraceBuilder};
use file::FileBytes;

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
        Self::of_file(FileBytes::File(file), options).map_err(|mut error| {
            if let Error::Trace { file, .. } = &mut error {
                *file = Some(path.to_owned());
            }
            error
        })
    }

    /// Reads the bytes of a trace file.
    pub fn read(bytes: impl Read, options: &TraceOptions) -> Result<Self, Error> {
        Self::of_file(FileBytes::Stream(Box::new(bytes)), options)
    }

    fn of_file(bytes: FileBytes, options: &TraceOptions) -> Result<Self, Error> {
        options.validate()?;
        let mut builder = TraceBuilder::default();
        let properties = file::read(bytes, &mut builder, options)?;
        builder.finish(properties, options)
    }

    /// Makes a trace of fixes, each a node's name, a time in seconds, x and y, in any order. They
    /// are cleaned as a table's are, and are in metres unless the options say degrees.
    pub fn from_fixes(
        fixes: impl IntoIterator<Item = (impl AsRef<str>, f64, f64, f64)>,
        options: &TraceOptions,
    ) -> Result<Self, Error> {
        options.validate()?;
        let mut builder = TraceBuilder::default();
        for (name, time, x, y) in fixes {
            builder.count_record();
            let node = builder.node(name.as_ref());
            builder.push(node, time, x, y);
        }
        let coordinates = options.coordinates.unwrap_or(Coordinates::Metres);
        builder.finish(
            FixProperties { coordinates, kind: FixKind::Samples, has_marked_breaks: false },
            options,
        )
    }
}
