//! A file that takes its name only once all of it is written.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use tempfile::NamedTempFile;

/// The paths of the drafts on the disk, once [`track_drafts`] has been called.
static DRAFTS: OnceLock<Mutex<Vec<PathBuf>>> = OnceLock::new();

/// Keeps a list of the drafts from now on. Only the command does, since a program that forks could
/// pass on the list's lock while it is held.
pub fn track_drafts() {
    DRAFTS.get_or_init(Mutex::default);
}

/// Removes the tracked drafts, and lets no other begin until `end` has ended the process.
pub fn discard_drafts_and(end: impl FnOnce()) {
    let drafts = tracked_drafts();
    for path in drafts.iter().flat_map(|paths| paths.iter()) {
        // It may have just taken its name.
        let _ = fs::remove_file(path);
    }
    end();
}

fn tracked_drafts() -> Option<MutexGuard<'static, Vec<PathBuf>>> {
    DRAFTS.get().map(|drafts| drafts.lock().unwrap_or_else(PoisonError::into_inner))
}

/// A draft's place in [`DRAFTS`], which it leaves when dropped.
#[derive(Debug)]
struct DraftEntry(PathBuf);

impl Drop for DraftEntry {
    fn drop(&mut self) {
        if let Some(mut paths) = tracked_drafts() {
            paths.retain(|path| *path != self.0);
        }
    }
}

/// A draft beside its target. Dropping it leaves nothing on the disk.
#[derive(Debug)]
pub struct WholeFile {
    draft: NamedTempFile,
    target: PathBuf,
    /// After the draft, so that it is dropped later.
    _entry: DraftEntry,
}

impl WholeFile {
    /// Drafts the file that `path` leads to, so that a link stays a link.
    pub fn draft(
        path: &Path,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<Self> {
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let folder = target.parent().ok_or(ErrorKind::InvalidFilename)?;
        // A plain file, since a temporary one would be readable by its owner alone.
        let create = |path: &Path| File::create_new(path);
        let mut tracked = tracked_drafts();
        let draft = tempfile::Builder::new().prefix(".dtnspeed-").make_in(folder, create);
        // The cause alone, without the name of a draft that the user never asked for.
        let draft = draft.map_err(|cause| explained(cause.kind().into()))?;
        tracked.iter_mut().for_each(|paths| paths.push(draft.path().to_owned()));
        drop(tracked);
        let file = Self { _entry: DraftEntry(draft.path().to_owned()), draft, target };
        let mut writer = BufWriter::new(file.draft.as_file());
        fill(&mut writer).and_then(|()| writer.flush())?;
        drop(writer);
        Ok(file)
    }

    /// Gives the draft its name, unless that is taken.
    pub fn create(self) -> io::Result<()> {
        self.draft.persist_noclobber(self.target)?;
        Ok(())
    }

    /// Puts the draft in the place of any old file, whose permissions it takes.
    pub fn replace(self) -> io::Result<()> {
        if let Ok(old) = self.target.metadata() {
            self.draft.as_file().set_permissions(old.permissions())?;
        }
        // A crash must not leave an empty file where the old one was.
        self.draft.as_file().sync_all()?;
        self.draft.persist(self.target)?;
        Ok(())
    }
}

/// Whether two paths lead to one plain file that exists, by any spelling or link. Only Unix can tell
/// a hard link.
pub fn is_same_file(first: &Path, second: &Path) -> bool {
    #[cfg(unix)]
    let identity = |path: &Path| {
        use std::os::unix::fs::MetadataExt;
        path.metadata().ok().map(|about| (about.dev(), about.ino()))
    };
    #[cfg(not(unix))]
    let identity = |path: &Path| path.canonicalize().ok();
    first.is_file() && identity(first).is_some_and(|it| Some(it) == identity(second))
}

/// Why a file could not be created, in words that a user can act on.
pub(crate) fn explained(cause: io::Error) -> io::Error {
    match cause.kind() {
        ErrorKind::NotFound => io::Error::new(cause.kind(), "its folder does not exist"),
        _ => cause,
    }
}
