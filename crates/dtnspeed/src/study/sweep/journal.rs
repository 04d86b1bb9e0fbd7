//! A sweep's CSV file, which is also what it resumes from.
//!
//! Rows are appended as they finish, in any order, and put in order at the end. A description of the
//! job lies beside the file, and says whose it is.

use std::cmp::Ordering;
use std::fs::{self, File, TryLockError};
use std::io::{self, BufRead, BufReader, Read, Seek, Write};
use std::path::{Path, PathBuf};

use serde_json::Value;

use super::description::{self, FORMAT, VERSION, adopt_allowance, whose};
use super::grid::Grid;
use super::lines;
use super::outcome::{Outcome, RowStatus};
use crate::Error;
use crate::whole_file::{WholeFile, explained};

/// No row is longer, since no value of a key can be.
const LONGEST_LINE: u64 = 1 << 24;
const REPLACE: &str = "choose another name, or replace it with --force";

#[derive(Debug)]
pub(super) struct Journal {
    path: PathBuf,
    /// Locked, so that two sweeps never share it.
    file: File,
    /// The version that began the table, if that is not this one.
    pub begun_by: Option<String>,
    /// The description with a new allowance, which holds once the table is complete.
    revised: Option<Value>,
}

impl Journal {
    /// Opens the file for `job`, and fills in the outcomes that it holds. `force` lets it replace a
    /// file that is not this job's. Rows that ran out of time count as missing if there is more now.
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
        let description = description::path_for(path);
        let mut stored = fs::read(&description)
            .ok()
            .map(|bytes| serde_json::from_slice(&bytes).unwrap_or(Value::Null));
        let change_in_time = stored.as_mut().and_then(|stored| adopt_allowance(stored, &job));
        let is_ours = stored
            .as_ref()
            .is_some_and(|stored| stored["format"] == FORMAT && stored["job"] == job);
        if !is_ours && !force {
            if path.exists() {
                return Err(refusal(path, &whose(stored.as_ref(), &job), REPLACE));
            } else if stored.as_ref().is_some_and(|stored| stored["program"] != "dtnspeed") {
                return Err(refusal(
                    &description,
                    "is in the way of the sweep's description",
                    REPLACE,
                ));
            }
        }
        let describe = || {
            description::write(&description, &description::of(&job))
                .map_err(|cause| unwritable(if path.exists() { &description } else { path }, cause))
        };
        // The order is such that, wherever a kill falls, no table lies beside the wrong description.
        let is_new = !path.exists();
        if is_new {
            describe()?;
        }
        let mut journal = Self::locked(path)?;
        if is_ours || is_new {
            journal.read(grid, outcomes, force)?;
        } else {
            journal.restart(grid)?;
            describe()?;
        }
        if change_in_time == Some(Ordering::Greater) {
            for outcome in outcomes {
                outcome.take_if(|outcome| outcome.status == RowStatus::BudgetSpent);
            }
        }
        if let Some(stored) = stored.filter(|_| is_ours && !is_new) {
            let version = stored["version"].as_str();
            journal.begun_by = version.filter(|&version| version != VERSION).map(String::from);
            journal.revised = change_in_time.is_some_and(Ordering::is_ne).then_some(stored);
        }
        Ok(journal)
    }

    /// One call to the system, so the row is safe from a kill as soon as this returns.
    pub fn append(&mut self, line: &[u8]) -> Result<(), Error> {
        self.file.write_all(line).map_err(|cause| Error::Write { path: self.path.clone(), cause })
    }

    /// Swaps the file, in one step, for what `fill` writes.
    pub fn finish(self, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
        let revise = |()| match &self.revised {
            Some(text) => description::write(&description::path_for(&self.path), text),
            None => Ok(()),
        };
        let written =
            WholeFile::draft(&self.path, fill).and_then(WholeFile::replace).and_then(revise);
        written.map_err(|cause| Error::Write { path: self.path.clone(), cause })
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
        Ok(Self { path: path.to_owned(), file, begun_by: None, revised: None })
    }

    fn restart(&mut self, grid: &Grid) -> Result<(), Error> {
        self.cut_at(0)?;
        self.append(&lines::header(grid))
    }

    fn cut_at(&mut self, length: u64) -> Result<(), Error> {
        let cut = self.file.set_len(length).and_then(|()| self.file.seek(io::SeekFrom::End(0)));
        cut.map(drop).map_err(|cause| unwritable(&self.path, cause))
    }

    /// Reads the whole rows, and cuts off a last line that was being written. `force` passes over
    /// other lines, which go when the table is put in order.
    fn read(
        &mut self,
        grid: &Grid,
        outcomes: &mut [Option<Outcome>],
        force: bool,
    ) -> Result<(), Error> {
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
                    "delete that line, or let --force drop it",
                ));
            }
        }
        if kept == 0 { self.restart(grid) } else { self.cut_at(kept) }
    }
}

impl Drop for Journal {
    /// Closing is not enough: a process that was forked meanwhile would keep the lock alive.
    fn drop(&mut self) {
        let _ = self.file.unlock();
    }
}

fn refusal(path: &Path, problem: &str, remedy: &str) -> Error {
    Error::output(path.to_owned(), problem, remedy)
}

fn unwritable(path: &Path, cause: io::Error) -> Error {
    refusal(path, &format!("cannot be written: {}", explained(cause)), "choose another path")
}
