//! The JSON file beside a sweep's table, which says what job the table belongs to.

use std::cmp::Ordering;
use std::io;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::fixed_keys::remove_varied;
use crate::whole_file::WholeFile;

/// The version of the layout of this file and the table.
pub(super) const FORMAT: u64 = 1;
pub(super) const VERSION: &str = env!("CARGO_PKG_VERSION");
/// The seconds allowed for a point. A row that finishes is the same under any limit, so two jobs
/// that differ only in this share a table.
const TIME_LIMIT: &str = "/simulation/max_seconds";

pub(super) fn of(job: &Value) -> Value {
    json!({"program": "dtnspeed", "version": VERSION, "format": FORMAT, "job": job})
}

pub(super) fn write(path: &Path, description: &Value) -> io::Result<()> {
    WholeFile::draft(path, |file| Ok(serde_json::to_writer_pretty(file, description)?))?.replace()
}

/// Gives a stored description the time limit of `job`, and says how that compares with the old one.
pub(super) fn adopt_time_limit(stored: &mut Value, job: &Value) -> Option<Ordering> {
    let new = job.pointer(TIME_LIMIT)?;
    let old = std::mem::replace(stored.get_mut("job")?.pointer_mut(TIME_LIMIT)?, new.clone());
    let seconds = |limit: &Value| limit.as_f64().unwrap_or(f64::INFINITY);
    seconds(new).partial_cmp(&seconds(&old))
}

/// `table.csv.json` for `table.csv`.
pub(super) fn path_for(path: &Path) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(".json");
    name.into()
}

/// Why a table with this stored description is not the table of `job`. `None` if it is.
pub(super) fn mismatch(stored: Option<&Value>, job: &Value) -> Option<String> {
    let Some(stored) = stored.filter(|stored| stored["program"] == "dtnspeed") else {
        return Some("exists already, and no sweep's description lies beside it".to_owned());
    };
    if stored["format"] != FORMAT {
        return Some("was written by a later dtnspeed".to_owned());
    }
    match [&stored["job"]["trace"], &job["trace"]] {
        [theirs, ours] if theirs == ours => {}
        [Value::Null, _] => {
            return Some("belongs to a sweep of the model, with no trace".to_owned());
        }
        [_, Value::Null] => return Some("belongs to a sweep on a trace".to_owned()),
        _ => {
            return Some(
                "belongs to a sweep on another trace, or on another part of it".to_owned(),
            );
        }
    }
    // No row depends on what the scenario says of a key that is varied.
    let varied =
        || job["vary"].as_array().into_iter().flatten().filter_map(|axis| axis["key"].as_str());
    let [theirs, ours] = [&stored["job"], job].map(|job| {
        let mut job = job.clone();
        job.get_mut("scenario").into_iter().for_each(|it| remove_varied(it, varied()));
        job
    });
    (theirs != ours)
        .then(|| format!("belongs to a sweep with {}", difference("job", &theirs, &ours)))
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
