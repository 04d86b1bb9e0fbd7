//! A sweep's CSV file, which is also what it resumes from.
//!
//! Rows are appended as they finish, in any order, and put in order at the end. A description of the
//! job lies beside the file, and says whose it is.

use std::fs::{self, File, TryLockError};
use std::io::{self, BufRead, BufReader, BufWriter, ErrorKind, Read, Seek, Write};
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::grid::Grid;
use super::lines;
use super::outcome::Outcome;
use crate::Error;

/// The version of the two files' layout.
const FORMAT: u64 = 1;
/// No row is longer, since no value of a key can be.
const LONGEST_LINE: u64 = 1 << 24;
const REPLACE: &str = "choose another name, or replace it with --force";

#[derive(Debug)]
pub(super) struct Journal {
    path: PathBuf,
    /// Locked, so that two sweeps never share it.
    file: File,
}

impl Journal {
    /// Opens the file for `job`, and fills in the outcomes that it holds. `force` lets it replace a
    /// file that is not this job's.
    pub fn open(
        path: &Path,
        job: Value,
        grid: &Grid,
        outcomes: &mut [Option<Outcome>],
        force: bool,
    ) -> Result<Self, Error> {
        if path.exists() && !path.is_file() {
            return Err(refusal(path, "is not a plain file", "name a CSV file"));
        }
        let description = description_of(path);
        let stored = fs::read(&description)
            .ok()
            .map(|bytes| serde_json::from_slice(&bytes).unwrap_or(Value::Null));
        let is_ours = stored
            .as_ref()
            .is_some_and(|stored| stored["format"] == FORMAT && stored["job"] == job);
        if !is_ours && !force {
            if path.exists() {
                return Err(refusal(path, &whose(stored.as_ref(), &job), REPLACE));
            } else if stored.is_some_and(|stored| stored["program"] != "dtnspeed") {
                return Err(refusal(
                    &description,
                    "is in the way of the sweep's description",
                    REPLACE,
                ));
            }
        }
        let describe = || {
            let version = env!("CARGO_PKG_VERSION");
            let text =
                json!({"program": "dtnspeed", "version": version, "format": FORMAT, "job": job});
            replace(&description, |file| Ok(serde_json::to_writer_pretty(file, &text)?))
                .map_err(|cause| unwritable(&description, cause))
        };
        // The order is such that, wherever a kill falls, no table lies beside the wrong description.
        let is_new = !path.exists();
        if is_new {
            describe()?;
        }
        let mut journal = Self::locked(path)?;
        match (is_ours || is_new).then(|| journal.read(grid, outcomes)) {
            Some(Ok(())) => {}
            Some(Err(error)) if !force => return Err(error),
            _ => {
                outcomes.fill(None);
                journal.restart(grid)?;
                describe()?;
            }
        }
        Ok(journal)
    }

    /// One call to the system, so the row is safe from a kill as soon as this returns.
    pub fn append(&mut self, line: &[u8]) -> Result<(), Error> {
        self.file.write_all(line).map_err(|cause| Error::Write { path: self.path.clone(), cause })
    }

    /// Swaps the file, in one step, for what `fill` writes.
    pub fn finish(self, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
        replace(&self.path, fill).map_err(|cause| Error::Write { path: self.path, cause })
    }

    fn locked(path: &Path) -> Result<Self, Error> {
        let file = File::options().read(true).write(true).create(true).truncate(false).open(path);
        let file = file.map_err(|cause| unwritable(path, cause))?;
        // Some network file systems have no locks, and a sweep must still run there.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(refusal(
                path,
                "is in use by a running sweep",
                "wait for it, or choose another name",
            ));
        }
        Ok(Self { path: path.to_owned(), file })
    }

    fn restart(&mut self, grid: &Grid) -> Result<(), Error> {
        self.cut_at(0)?;
        self.append(&lines::header(grid))
    }

    fn cut_at(&mut self, length: u64) -> Result<(), Error> {
        let cut = self.file.set_len(length).and_then(|()| self.file.seek(io::SeekFrom::End(0)));
        cut.map(drop).map_err(|cause| unwritable(&self.path, cause))
    }

    /// Reads the whole rows, and cuts off a last line that was being written.
    fn read(&mut self, grid: &Grid, outcomes: &mut [Option<Outcome>]) -> Result<(), Error> {
        let (header, rows) = (lines::header(grid), lines::Reader::new(grid));
        let unreadable = |cause| Error::File { path: self.path.clone(), cause };
        let (mut reader, mut line, mut kept) = (BufReader::new(&self.file), Vec::new(), 0);
        for number in 1.. {
            line.clear();
            reader.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line).map_err(unreadable)?;
            let is_last = reader.fill_buf().map_err(unreadable)?.is_empty();
            let is_whole = line.ends_with(b"\n");
            if number == 1 && line.trim_ascii_end() == header.trim_ascii_end() && is_whole {
                kept += line.len() as u64;
            } else if let Some((row, outcome)) = rows.read(&line).filter(|_| number > 1 && is_whole)
            {
                outcomes[row] = Some(outcome);
                kept += line.len() as u64;
            } else if is_last && (number > 1 || header.starts_with(&line)) {
                break;
            } else {
                let problem =
                    format!("was changed: line {number} is not one that this sweep wrote");
                return Err(refusal(&self.path, &problem, &format!("delete that line, {REPLACE}")));
            }
        }
        if kept == 0 { self.restart(grid) } else { self.cut_at(kept) }
    }
}

/// `table.csv.json` for `table.csv`.
fn description_of(path: &Path) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(".json");
    name.into()
}

/// Why an existing table is not this job's.
fn whose(stored: Option<&Value>, job: &Value) -> String {
    match stored.filter(|stored| stored["program"] == "dtnspeed") {
        None => "exists already, and no sweep's description lies beside it".to_owned(),
        Some(stored) if stored["format"] != FORMAT => "was written by a later dtnspeed".to_owned(),
        Some(stored) => {
            let parts = job.as_object().into_iter().flatten();
            let differing = parts.filter(|(name, value)| stored["job"][name] != **value);
            let names: Vec<&str> = differing.map(|(name, _)| name.as_str()).collect();
            format!("belongs to a sweep that differs in its {}", names.join(" and "))
        }
    }
}

fn replace(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    // A link stays a link, and the draft is a plain file that others can read.
    let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let folder = target.parent().ok_or(ErrorKind::InvalidFilename)?;
    let draft = tempfile::Builder::new()
        .prefix(".dtnspeed-")
        .make_in(folder, |path| File::create_new(path));
    // The cause alone, without the name of a draft that the user never asked for.
    let draft = draft.map_err(|cause| cause.kind())?;
    let mut writer = BufWriter::new(draft.as_file());
    fill(&mut writer).and_then(|()| writer.flush())?;
    drop(writer);
    draft.as_file().sync_all()?;
    draft.persist(target)?;
    Ok(())
}

fn refusal(path: &Path, problem: &str, remedy: &str) -> Error {
    Error::Output { path: path.to_owned(), problem: problem.to_owned(), remedy: remedy.to_owned() }
}

fn unwritable(path: &Path, cause: io::Error) -> Error {
    refusal(path, &format!("cannot be written: {cause}"), "choose another path")
}
