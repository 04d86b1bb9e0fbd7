//! Output files that are checked before the work starts, and never half written or lost.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use dtnspeed::internal::{WholeFile, is_same_file};

use super::warn;
use crate::failure::Failure;
use crate::signals;

/// The flag of every command that writes files.
#[derive(Clone, Copy, clap::Args)]
pub(crate) struct Overwrite {
    /// Replace output files that exist already
    #[arg(long, display_order = 99)]
    pub force: bool,
}

/// Warns if the path's extension names another format than `extension`, which is the one written.
pub(crate) fn check_name(path: &Path, extension: &str) {
    const KNOWN_EXTENSIONS: [&str; 11] =
        ["csv", "gz", "html", "json", "parquet", "pdf", "png", "svg", "toml", "xlsx", "xml"];
    let named = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    if named != extension && KNOWN_EXTENSIONS.contains(&named.as_str()) {
        let (path, kind) = (path.display(), extension.to_uppercase());
        warn(&format!("`{path}` gets {kind} despite its name; end the name in .{extension}"));
    }
}

/// Creates the folder, and any above it that are missing.
pub(crate) fn create_folder(path: &Path) -> Result<(), Failure> {
    fs::create_dir_all(path).map_err(|cause| {
        let is_taken = cause.kind() == ErrorKind::AlreadyExists;
        let cause = if is_taken { ErrorKind::NotADirectory.into() } else { cause };
        Failure::Unwritable { path: path.to_owned(), cause }
    })
}

/// A path that has been checked for writing.
pub(crate) struct OutputFile {
    path: PathBuf,
    overwrite: Overwrite,
}

impl OutputFile {
    /// Checks the path, and leaves nothing on the disk.
    pub fn prepare(path: &Path, overwrite: Overwrite) -> Result<Self, Failure> {
        let file = Self { path: path.to_owned(), overwrite };
        let unwritable = |cause| Failure::Unwritable { path: path.to_owned(), cause };
        if path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator) {
            return Err(unwritable(ErrorKind::IsADirectory.into()));
        }
        if !file.is_stream() {
            match path.symlink_metadata() {
                Ok(_) if !overwrite.force => return Err(Failure::Exists(file.path)),
                Err(cause) if cause.kind() != ErrorKind::NotFound => return Err(unwritable(cause)),
                _ => {}
            }
            WholeFile::draft(path, |_| Ok(())).map_err(unwritable)?;
        }
        Ok(file)
    }

    /// The file takes its name only once `fill` has written all of it.
    pub fn write(
        &self,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        self.try_write(fill).map_err(|cause| match cause.kind() {
            ErrorKind::AlreadyExists => Failure::Exists(self.path.clone()),
            _ => Failure::Unwritten { path: self.path.clone(), cause },
        })
    }

    fn try_write(&self, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        if self.is_stream() {
            let mut writer = BufWriter::new(File::options().write(true).open(&self.path)?);
            return fill(&mut writer).and_then(|()| writer.flush());
        }
        signals::catch();
        let file = WholeFile::draft(&self.path, fill)?;
        if self.overwrite.force { file.replace() } else { file.create() }
    }

    /// Whether the path is a pipe or a device, which is written in place and needs no `--force`.
    fn is_stream(&self) -> bool {
        self.path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir())
    }
}

/// Refuses paths of which two lead to the same file, so that no output replaces an input or another
/// output, even with `--force`.
pub(crate) fn check_distinct<'a>(
    paths: impl IntoIterator<Item = Option<&'a Path>>,
) -> Result<(), Failure> {
    let resolved = |path: &Path| {
        let absolute = std::path::absolute(path).ok()?;
        let via_parent =
            || Some(absolute.parent()?.canonicalize().ok()?.join(absolute.file_name()?));
        absolute
            .canonicalize()
            .ok()
            .or_else(via_parent)
            .filter(|_| path.is_file() || !path.exists())
    };
    let mut seen: Vec<PathBuf> = Vec::new();
    for (path, file) in paths.into_iter().flatten().filter_map(|path| Some((path, resolved(path)?)))
    {
        if seen.iter().any(|other| *other == file || is_same_file(other, &file)) {
            return Err(Failure::NamedTwice(path.to_owned()));
        }
        seen.push(file);
    }
    Ok(())
}
