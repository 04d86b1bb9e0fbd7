//! Reads the members of a zip or tar archive, and the sheets of a workbook, straight from it.

use std::fmt::Display;
use std::io::{self, BufReader, Read};
use std::path::{Path, PathBuf};

use zip::{CompressionMethod, ZipArchive};

use super::skipped::is_hidden;
use super::{FileBytes, FileReader};
use crate::Error;
use crate::trace::read::decoding::ByteStream;
use crate::trace::read::failure::ReadFailure;
use crate::trace::read::input::MOST_BYTES;
use crate::trace::read::progress::Counted;
use crate::trace::read::table::{StoredBytes, Workbook};
use crate::wording::clipped;

/// A workbook's strings are all held in memory.
const MOST_WORKBOOK_BYTES: u64 = 1 << 30;

impl FileReader<'_, '_> {
    pub(super) fn read_zip(&mut self, path: &Path, bytes: StoredBytes) -> Result<(), ReadFailure> {
        let stream = BufReader::new(Counted(bytes, self.progress));
        let mut archive = ZipArchive::new(stream).map_err(damaged)?;
        self.allowance.foresee(archive.len(), 0)?;
        let mut members = Vec::new();
        for index in 0..archive.len() {
            let entry = archive.by_index_raw(index).map_err(damaged)?;
            self.allowance.foresee(0, entry.size())?;
            if entry.is_file() {
                let is_known = matches!(
                    entry.compression(),
                    CompressionMethod::Stored | CompressionMethod::Deflated
                );
                if entry.encrypted() || !is_known {
                    let problem = "the zip is encrypted, or packed by a method other than deflate";
                    return Err(Error::trace(None, problem, "unpack it and give the folder").into());
                }
                let name = entry.name().map_err(damaged)?;
                members.extend(member_path(path, &name).map(|path| (entry.size(), path, index)));
            }
        }
        members.sort_by(|a, b| b.0.cmp(&a.0).then(a.1.cmp(&b.1)));
        if archive.index_for_name("xl/workbook.xml").is_some() {
            // The sizes may be false, and the workbook's reader would not notice.
            let mut left = MOST_WORKBOOK_BYTES;
            for &(size, _, index) in &members {
                left = left.checked_sub(size).ok_or_else(workbook_too_large)?;
                let mut entry = archive.by_index(index).map_err(damaged)?.take(size + 1);
                if io::copy(&mut entry, &mut io::sink()).map_err(damaged)? > size {
                    return Err(damaged("a part is larger than it is listed").into());
                }
            }
            return self.read_sheets(path, Workbook::open(archive.into_inner())?);
        }
        self.allowance.enter_archive()?;
        for (size, member, index) in members {
            let entry = archive.by_index(index).map_err(|cause| damaged(cause).in_file(&member))?;
            self.read_member(&member, size, FileBytes::Stream(Box::new(entry)))?;
        }
        self.allowance.leave_archive();
        Ok(())
    }

    pub(super) fn read_tar(&mut self, path: &Path, stream: ByteStream) -> Result<(), ReadFailure> {
        self.allowance.enter_archive()?;
        // The reader holds a member's name and attributes in memory, whatever size they claim.
        let header_bytes = std::cell::Cell::new(0);
        let mut archive = tar::Archive::new(Limited { stream, left: &header_bytes });
        let mut entries = archive.entries().map_err(damaged)?;
        const MOST_HEADER_BYTES: u64 = 1 << 20;
        header_bytes.set(MOST_HEADER_BYTES);
        while let Some(mut entry) = entries.next().transpose().map_err(damaged)? {
            let size = entry.size();
            self.allowance.foresee(1, size)?;
            header_bytes.set(MOST_BYTES);
            let member = member_path(path, &String::from_utf8_lossy(&entry.path_bytes()));
            if let Some(member) = member.filter(|_| entry.header().entry_type().is_file()) {
                self.read_member(&member, size, FileBytes::Stream(Box::new(&mut entry)))?;
            }
            io::copy(&mut entry, &mut io::sink()).map_err(damaged)?;
            header_bytes.set(MOST_HEADER_BYTES);
        }
        // Reading to the end checks the sum of a gzipped archive.
        let mut rest = archive.into_inner().stream.take(MOST_HEADER_BYTES);
        io::copy(&mut rest, &mut io::sink()).map_err(damaged)?;
        self.allowance.leave_archive();
        Ok(())
    }

    /// Each sheet is read as a file of its own, so one of notes is skipped.
    fn read_sheets<R: io::Read + io::Seek>(
        &mut self,
        path: &Path,
        mut workbook: Workbook<R>,
    ) -> Result<(), ReadFailure> {
        let names = workbook.sheet_names();
        for name in &names {
            let sheet = FileBytes::Stream(Box::new(workbook.sheet_as_text(name)?));
            if names.len() == 1 {
                return self.read(path, sheet);
            }
            self.read_member(&path.join(name.replace(['/', '\\'], " ")), 0, sheet)?;
        }
        Ok(())
    }
}

/// A stream that fails once it has given the bytes that are `left`.
struct Limited<'a> {
    stream: ByteStream<'a>,
    left: &'a std::cell::Cell<u64>,
}

impl Read for Limited<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.stream.read(buffer)?;
        let left = self.left.get().checked_sub(count as u64);
        self.left.set(left.ok_or_else(|| io::Error::other("a header is over 1 MiB"))?);
        Ok(count)
    }
}

/// A name for a member in messages and for its node, unless it is hidden. It is never opened.
fn member_path(archive: &Path, name: &str) -> Option<PathBuf> {
    let mut parts = name.split(['/', '\\']).filter(|part| !matches!(*part, "" | "." | ".."));
    parts.try_fold(archive.to_owned(), |path, part| {
        (!is_hidden(part.as_ref())).then(|| path.join(part))
    })
}

fn damaged(cause: impl Display) -> Error {
    let problem = format!("the archive cannot be read ({})", clipped(&cause.to_string()));
    Error::trace(None, problem, "copy it again, or unpack it and give the folder")
}

fn workbook_too_large() -> Error {
    let problem = "the workbook is past the limit of 1 GiB, unpacked";
    Error::trace(None, problem, "save its table as CSV")
}
