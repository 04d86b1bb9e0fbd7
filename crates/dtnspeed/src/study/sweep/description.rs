//! The file beside a sweep's table, which says whose the table is.

use std::cmp::Ordering;
use std::io;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use crate::whole_file::WholeFile;

/// The version of the layout of this file and the table.
pub(super) const FORMAT: u64 = 1;
pub(super) const VERSION: &str = env!("CARGO_PKG_VERSION");
/// The seconds allowed for a point. A row that finishes is the same under any, so this alone does not
/// part two jobs.
const ALLOWANCE: &str = "/simulation/max_seconds";

pub(super) fn of(job: &Value) -> Value {
    json!({"program": "dtnspeed", "version": VERSION, "format": FORMAT, "job": job})
}

pub(super) fn write(path: &Path, description: &Value) -> io::Result<()> {
    WholeFile::draft(path, |file| Ok(serde_json::to_writer_pretty(file, description)?))?.replace()
}

/// Gives a stored description the allowance of `job`, and says how that compares with the old one.
pub(super) fn adopt_allowance(stored: &mut Value, job: &Value) -> Option<Ordering> {
    let new = job.pointer(ALLOWANCE)?;
    let old = std::mem::replace(stored.get_mut("job")?.pointer_mut(ALLOWANCE)?, new.clone());
    let seconds = |allowance: &Value| allowance.as_f64().unwrap_or(f64::INFINITY);
    seconds(new).partial_cmp(&seconds(&old))
}

/// `table.csv.json` for `table.csv`.
pub(super) fn path_for(path: &Path) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(".json");
    name.into()
}

/// Why an existing table is not this job's.
pub(super) fn whose(stored: Option<&Value>, job: &Value) -> String {
    match stored.filter(|stored| stored["program"] == "dtnspeed") {
        None => "exists already, and no sweep's description lies beside it".to_owned(),
        Some(stored) if stored["format"] != FORMAT => "was written by a later dtnspeed".to_owned(),
        Some(stored) => {
            format!("belongs to a sweep with {}", difference("job", &stored["job"], job))
        }
    }
}

/// The first setting in which two jobs differ.
fn difference(name: &str, theirs: &Value, ours: &Value) -> String {
    let mut parts = ours.as_object().into_iter().flatten();
    match parts.find(|(name, value)| theirs[name] != **value) {
        Some((name, value)) if theirs.is_object() => difference(name, &theirs[name], value),
        _ if ours.is_array() || ours.is_object() || theirs.is_array() => {
            format!("another `{name}`")
        }
        _ => format!("`{name}` = {theirs}, not {ours}"),
    }
}
