//! A file that takes its name only once all of it is written.

use std::fs::File;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// A draft beside its target. Dropping it leaves nothing on the disk.
#[derive(Debug)]
pub struct WholeFile {
    draft: NamedTempFile,
    target: PathBuf,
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
        let draft = tempfile::Builder::new().prefix(".dtnspeed-").make_in(folder, create);
        // The cause alone, without the name of a draft that the user never asked for.
        let draft = draft.map_err(|cause| explained(cause.kind().into()))?;
        let mut writer = BufWriter::new(draft.as_file());
        fill(&mut writer).and_then(|()| writer.flush())?;
        drop(writer);
        Ok(Self { draft, target })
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

/// Why a file could not be created, in words that a user can act on.
pub(crate) fn explained(cause: io::Error) -> io::Error {
    match cause.kind() {
        ErrorKind::NotFound => io::Error::new(cause.kind(), "its folder does not exist"),
        _ => cause,
    }
}
