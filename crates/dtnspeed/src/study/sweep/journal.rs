//! A sweep's CSV file, which is also what it resumes from.
//!
//! Rows are appended as they finish, in any order, and put in order at the end. A description of the
//! job lies beside the file, and says which sweep it belongs to.

use std::cmp::Ordering;
use std::fs::{self, File, TryLockError};
use std::io::{self, BufRead, BufReader, Read, Seek, Write};
use std::path::{Path, PathBuf};

use serde_json::Value;

use super::description::{self, VERSION, adopt_time_limit};
use super::grid::SweepGrid;
use super::intervals::{self, IntervalFile};
use super::lines;
use super::result::{RowResult, RowStatus};
use crate::Error;
use crate::message::{Message, message, option};
use crate::whole_file::{WholeFile, explained};

/// No row is longer, since no value of a key can be.
const LONGEST_LINE: u64 = 1 << 24;

/// Every file that a sweep with this table writes or removes.
pub fn sweep_files(table: &Path) -> [PathBuf; 3] {
    [table.to_owned(), description::path_for(table), IntervalFile::path_for(table)]
}

#[derive(Debug)]
pub(super) struct Journal {
    path: PathBuf,
    file: LockedFile,
    intervals: IntervalFile,
    /// The description as it will be once the table is complete.
    description: Value,
    /// Whether that has another time limit than the description on disk.
    has_new_time_limit: bool,
}

impl Journal {
    /// Opens the file for `job`, and fills in the results that it holds. `force` lets it replace a
    /// file that is not this job's. Rows that ran out of time count as missing if there is more now.
    pub fn open(
        path: &Path,
        job: Value,
        grid: &SweepGrid,
        results: &mut [Option<RowResult>],
        force: bool,
    ) -> Result<Self, Error> {
        if path.exists() && !path.is_file() {
            return Err(refusal(path, "is not a plain file", "name a CSV file"));
        }
        let description_path = description::path_for(path);
        let mut stored = fs::read(&description_path)
            .ok()
            .map(|bytes| serde_json::from_slice(&bytes).unwrap_or(Value::Null));
        let change_in_time = stored.as_mut().and_then(|stored| adopt_time_limit(stored, &job));
        let (mismatch, is_new) = (description::mismatch(stored.as_ref(), &job), !path.exists());
        if let Some(mismatch) = mismatch.as_ref().filter(|_| !force) {
            let remedy = message!["choose another name, or replace it with ", option("force")];
            if !is_new {
                return Err(refusal(path, mismatch, remedy));
            } else if stored.as_ref().is_some_and(|stored| stored["program"] != "dtnspeed") {
                let problem = "is in the way of the sweep's description";
                return Err(refusal(&description_path, problem, remedy));
            }
        }
        let resumed = stored.filter(|_| mismatch.is_none() && !is_new);
        let is_resumed = resumed.is_some();
        let describe = || {
            description::write(&description_path, &description::of(&job)).map_err(|cause| {
                unwritable(if path.exists() { &description_path } else { path }, cause)
            })
        };
        // The order is such that, wherever a kill falls, no table lies beside the wrong description.
        if is_new {
            describe()?;
        }
        let mut journal = Self {
            path: path.to_owned(),
            file: locked(path)?,
            intervals: IntervalFile::beside(path),
            description: resumed.unwrap_or_else(|| description::of(&job)),
            has_new_time_limit: is_resumed && change_in_time.is_some_and(Ordering::is_ne),
        };
        if is_resumed || is_new {
            journal.read(grid, results, force)?;
        } else {
            journal.restart(grid)?;
            describe()?;
        }
        if is_resumed {
            journal.intervals.restore(&journal.description, results);
        } else {
            journal.intervals.remove().map_err(|cause| unwritable(path, cause))?;
        }
        if change_in_time == Some(Ordering::Greater) {
            for result in results {
                result.take_if(|result| result.status == RowStatus::BudgetSpent);
            }
        }
        Ok(journal)
    }

    /// The version that began the table, if that is not this one.
    pub fn begun_by(&self) -> Option<&str> {
        self.description["version"].as_str().filter(|&version| version != VERSION)
    }

    /// The line is written by one system call, so the row is safe from a kill once this returns.
    pub fn append(
        &mut self,
        grid: &SweepGrid,
        row: usize,
        result: &RowResult,
    ) -> Result<(), Error> {
        let kept = result.intervals.as_ref().map_or(Ok(()), |it| self.intervals.append(row, it));
        kept.and_then(|()| self.file.0.write_all(&lines::row(grid, row, result)))
            .map_err(|cause| self.failed_write(cause))
    }

    /// Replaces the file, in one step, by what `fill` writes, and completes the description.
    pub fn finish(
        self,
        results: &[Option<RowResult>],
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Error> {
        let Self { path, file, mut intervals, description, has_new_time_limit } = self;
        let mut complete = description.clone();
        intervals::describe(&mut complete, results);
        let write = || {
            let table = WholeFile::draft(&path, fill)?;
            // Windows cannot replace a file that is open.
            drop(file);
            table.replace()?;
            if has_new_time_limit || complete != description {
                description::write(&description::path_for(&path), &complete)?;
            }
            intervals.remove()
        };
        write().map_err(|cause| Error::Write { path, cause })
    }

    fn failed_write(&self, cause: io::Error) -> Error {
        Error::Write { path: self.path.clone(), cause }
    }

    fn restart(&mut self, grid: &SweepGrid) -> Result<(), Error> {
        self.cut_at(0)?;
        self.file.0.write_all(&lines::header(grid)).map_err(|cause| self.failed_write(cause))
    }

    fn cut_at(&mut self, length: u64) -> Result<(), Error> {
        let cut = self.file.0.set_len(length).and_then(|()| self.file.0.seek(io::SeekFrom::End(0)));
        cut.map(drop).map_err(|cause| unwritable(&self.path, cause))
    }

    /// Reads the whole rows, and cuts off a last line that was being written. `force` passes over
    /// other lines, which go when the table is put in order.
    fn read(
        &mut self,
        grid: &SweepGrid,
        results: &mut [Option<RowResult>],
        force: bool,
    ) -> Result<(), Error> {
        let (header, rows) = (lines::header(grid), lines::LineParser::new(grid));
        let unreadable = |cause| Error::File { path: self.path.clone(), cause };
        let (mut reader, mut line, mut kept) = (BufReader::new(&self.file.0), Vec::new(), 0);
        for number in 1.. {
            line.clear();
            reader.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line).map_err(unreadable)?;
            let is_last = reader.fill_buf().map_err(unreadable)?.is_empty();
            let is_whole = line.ends_with(b"\n");
            if number == 1 && line.trim_ascii_end() == header.trim_ascii_end() && is_whole {
                kept += line.len() as u64;
            } else if let Some((row, result)) = rows.read(&line).filter(|_| number > 1 && is_whole)
            {
                results[row] = Some(result);
                kept += line.len() as u64;
            } else if is_last && !is_whole && (number > 1 || force || header.starts_with(&line)) {
                break;
            } else if force {
                kept += line.len() as u64;
            } else {
                let problem =
                    format!("was changed: line {number} is not one that this sweep wrote");
                return Err(refusal(
                    &self.path,
                    &problem,
                    message!["delete that line, or let ", option("force"), " drop it"],
                ));
            }
        }
        if kept == 0 { self.restart(grid) } else { self.cut_at(kept) }
    }
}

/// Locked, so that two sweeps never share it.
#[derive(Debug)]
struct LockedFile(File);

impl Drop for LockedFile {
    /// Closing is not enough: a process that was forked meanwhile would keep the lock alive.
    fn drop(&mut self) {
        let _ = self.0.unlock();
    }
}

fn locked(path: &Path) -> Result<LockedFile, Error> {
    let file = File::options().read(true).write(true).create(true).truncate(false).open(path);
    let file = file.map_err(|cause| unwritable(path, cause))?;
    // Some network file systems have no locks, and a sweep must still run there.
    if let Err(TryLockError::WouldBlock) = file.try_lock() {
        let remedy = "wait for it, or choose another name";
        return Err(refusal(path, "is in use by a running sweep", remedy));
    }
    Ok(LockedFile(file))
}

fn refusal(path: &Path, problem: &str, remedy: impl Into<Message>) -> Error {
    Error::output(path.to_owned(), problem, remedy)
}

fn unwritable(path: &Path, cause: io::Error) -> Error {
    refusal(path, &format!("cannot be written: {}", explained(cause)), "choose another path")
}
