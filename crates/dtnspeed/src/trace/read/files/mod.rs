//! Takes each of a trace's files to the reader that it needs.
//!
//! A file is a `container` of other files, a Parquet table, or text in one of the `formats`. All
//! add their fixes to one builder. Among several files, those that hold no trace are `skipped`.

mod allowance;
mod bytes;
mod container;
pub(super) mod listing;
mod skipped;

use std::fs::File;
use std::path::{Path, PathBuf};

pub(super) use bytes::FileBytes;

use super::builder::TraceBuilder;
use super::failure::ReadFailure;
use super::fix_properties::FixProperties;
use super::format::TraceFormat;
use super::formats;
use super::input::TraceInput;
use super::options::TraceOptions;
use super::progress::ReadProgress;
use super::table::TableReader;
use crate::wording::shown;
use crate::{Error, Trace};
use allowance::Allowance;
use bytes::FileKind;
use listing::Listing;
use skipped::SkippedFiles;

pub(super) struct FileReader<'a, 'b> {
    options: &'a TraceOptions,
    progress: &'a ReadProgress<'b>,
    builder: TraceBuilder,
    tables: TableReader<'a>,
    /// What the latest file that was not a table said of its fixes.
    properties: Option<FixProperties>,
    /// The first file that held a trace, and its format.
    first: Option<(PathBuf, TraceFormat)>,
    skipped: SkippedFiles,
    allowance: Allowance,
}

impl<'a, 'b> FileReader<'a, 'b> {
    pub fn new(options: &'a TraceOptions, progress: &'a ReadProgress<'b>) -> Self {
        Self {
            options,
            progress,
            builder: TraceBuilder::default(),
            tables: TableReader::new(options),
            properties: None,
            first: None,
            skipped: SkippedFiles::default(),
            allowance: Allowance::default(),
        }
    }

    pub fn read_listed(&mut self, listing: &Listing) -> Result<(), Error> {
        self.allowance.foresee(listing.files.len(), listing.bytes())?;
        for (path, size) in &listing.files {
            let file =
                File::open(path).map_err(|cause| Error::File { path: path.clone(), cause })?;
            if listing.is_one_file {
                self.read(path, FileBytes::File(file))?;
            } else {
                self.read_member(path, *size, FileBytes::File(file))?;
            }
        }
        Ok(())
    }

    /// Reads a file, which must hold a trace.
    pub fn read(&mut self, path: &Path, bytes: FileBytes) -> Result<(), ReadFailure> {
        match bytes.identify(self.progress)? {
            FileKind::Zip(bytes) => self.read_zip(path, bytes),
            FileKind::Tar(stream) => self.read_tar(path, stream),
            FileKind::Parquet(bytes) => {
                self.admit(path, TraceFormat::Table)?;
                let bytes = self.tables.read_parquet(bytes, self.progress, &mut self.builder)?;
                self.first.get_or_insert_with(|| (path.to_owned(), TraceFormat::Table));
                Ok(self.allowance.spend(bytes)?)
            }
            FileKind::Text(stream) => self.read_text(path, &mut TraceInput::new(stream)?),
        }
    }

    /// Reads one of several files, or skips it if it holds no trace.
    fn read_member(&mut self, path: &Path, size: u64, bytes: FileBytes) -> Result<(), Error> {
        if self.skipped.skips_by_name(path) {
            return Ok(());
        }
        self.builder.begin_file(path);
        let files_seen = self.skipped.files_seen();
        match self.read(path, bytes) {
            // An archive's members have been counted in its place.
            Ok(()) if self.skipped.files_seen() > files_seen => {}
            Ok(()) => self.skipped.count_read(size),
            Err(ReadFailure::NotATrace(error)) => self.skipped.add(path, size, error),
            Err(ReadFailure::Fault(error)) => return Err(error.in_file(path)),
        }
        self.builder.check_limits()
    }

    fn read_text(&mut self, path: &Path, input: &mut TraceInput) -> Result<(), ReadFailure> {
        let format = match self.tables.is_like_the_first(input.sample()) {
            true => TraceFormat::Table,
            false => formats::recognise(input.sample(), self.options)?,
        };
        self.admit(path, format)?;
        let (builder, tables) = (&mut self.builder, &mut self.tables);
        self.properties = formats::read(format, input, tables, builder, self.options)?;
        self.first.get_or_insert_with(|| (path.to_owned(), format));
        Ok(self.allowance.spend(input.bytes())?)
    }

    /// Only tables, or only GPX files, add up to one trace. A simulator's file is a whole run, whose
    /// nodes have the same numbers as those of any other.
    fn admit(&self, path: &Path, format: TraceFormat) -> Result<(), ReadFailure> {
        let Some((first, first_format)) = &self.first else { return Ok(()) };
        if (first_format.is_tabular() && format.is_tabular())
            || [*first_format, format] == [TraceFormat::Gpx; 2]
        {
            return Ok(());
        }
        let problem = format!(
            "`{}` and `{}` are separate traces, since only tables or GPX files add up to one",
            shown(first),
            shown(path)
        );
        Err(Error::trace(None, problem, "give one of the files").into())
    }

    pub fn finish(mut self) -> Result<Trace, Error> {
        self.skipped.finish(&mut self.builder)?;
        let Some(properties) = self.tables.finish(&mut self.builder)?.or(self.properties) else {
            let problem = "there is no file of data here";
            return Err(Error::trace(None, problem, "give the folder that has the trace's files"));
        };
        self.builder.finish(properties, self.options)
    }
}
