//! From files of any format to a [`Trace`].
//!
//! Folders and archives are taken apart into `files`. A file's bytes are decoded to text
//! (`decoding`, `input`), and go to the reader of a `table` or of one of the other `formats`. Each
//! reader hands its fixes to one `builder`, and `cleaning` makes tracks of them.

mod builder;
mod cleaning;
mod decoding;
mod failure;
mod file_nodes;
mod files;
mod fix_properties;
mod format;
mod formats;
mod guard;
mod input;
mod node;
mod options;
mod progress;
mod sumo;
mod table;
#[cfg(test)]
mod tests;

use std::io::Read;
use std::ops::ControlFlow;
use std::path::Path;

pub(super) use cleaning::AzimuthalEquidistant;
pub use files::listing::is_file_of_trace;
pub use format::TraceFormat;
pub(crate) use formats::detect::kind_of_trace;
pub use guard::silence_decoder_panics;
pub use options::{Coordinates, TraceOptions};
pub use table::{SAMPLE_ROWS, TraceTable};

use super::motion::{FixKind, Trace};
use crate::{Error, Progress};
use builder::TraceBuilder;
use files::listing::Listing;
use files::{FileBytes, FileReader};
use fix_properties::FixProperties;
use progress::ReadProgress;

impl Trace {
    /// Reads a file of any known format and encoding, or a folder or an archive of such files.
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
        Self::load_all(&[path], options, |_| ControlFlow::Continue(()))
    }

    /// Reads several files or folders as one trace, and tells the observer how far it has got.
    /// Where rows name no node, each file or subfolder is one.
    ///
    /// # Errors
    /// As for [`load`](Self::load), and [`Error::Cancelled`] if the observer breaks.
    pub fn load_all(
        paths: &[impl AsRef<Path>],
        options: &TraceOptions,
        mut observer: impl FnMut(&Progress) -> ControlFlow<()>,
    ) -> Result<Self, Error> {
        Self::of_paths(&paths.iter().map(AsRef::as_ref).collect::<Vec<_>>(), options, &mut observer)
    }

    /// Reads the bytes of a trace file.
    pub fn read(mut bytes: impl Read, options: &TraceOptions) -> Result<Self, Error> {
        Self::of_stream(&mut bytes, options)
    }

    fn of_paths(
        paths: &[&Path],
        options: &TraceOptions,
        observer: &mut dyn FnMut(&Progress) -> ControlFlow<()>,
    ) -> Result<Self, Error> {
        options.validate()?;
        let named = |error: Error| if let [path] = paths { error.in_file(path) } else { error };
        let listing = Listing::of(paths).map_err(named)?;
        let progress = ReadProgress::new(observer, listing.bytes());
        let mut reader = FileReader::new(options, &progress);
        let read = reader.read_listed(&listing);
        if progress.is_cancelled() {
            return Err(Error::Cancelled);
        }
        read.and_then(|()| reader.finish()).map_err(named)
    }

    fn of_stream(stream: &mut dyn Read, options: &TraceOptions) -> Result<Self, Error> {
        options.validate()?;
        let mut observer = |_: &Progress| ControlFlow::Continue(());
        let progress = ReadProgress::new(&mut observer, 0);
        let mut reader = FileReader::new(options, &progress);
        reader.read(Path::new(""), FileBytes::Stream(Box::new(stream)))?;
        reader.finish()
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
