//! Names the nodes of files whose rows name none, after the files or their folders.
//!
//! A subfolder may hold one node's many journeys, as in GeoLife, or one day's many nodes. Time tells
//! which, since a node cannot be in two files at once.

use std::collections::HashMap;
use std::path::Path;

/// Files are of one node if they overlap by less than this share of their time. It is not zero,
/// since real sets have some journeys twice.
const MOST_OVERLAP: f64 = 0.2;
/// GeoLife keeps each user's files in a folder of this name.
const JOURNEYS_FOLDER: &str = "Trajectory";

/// The parts of a file's path, without the last one's extensions.
pub(super) fn path_parts(path: &Path) -> Vec<String> {
    let mut parts: Vec<String> =
        path.iter().map(|part| part.to_string_lossy().into_owned()).collect();
    if let Some(name) = parts.last_mut() {
        name.truncate(name.strip_suffix(".gz").map_or(name.len(), str::len));
        let is_extension = |end: &str| end.len() <= 7 && end.starts_with(char::is_alphabetic);
        let stem = name.rsplit_once('.').filter(|(_, end)| is_extension(end));
        name.truncate(stem.map_or(name.len(), |(stem, _)| stem.len()));
    }
    parts
}

/// The node of each file, from the parts of its path and its span of time, and what the nodes are.
pub(super) fn names(paths: &[Vec<String>], spans: &[[f64; 2]]) -> (Vec<String>, &'static str) {
    let user = |parts: &Vec<String>| match &parts[..] {
        [.., user, folder, _] if folder == JOURNEYS_FOLDER => Some(user.clone()),
        [folder, _] if folder == JOURNEYS_FOLDER => Some(folder.clone()),
        _ => None,
    };
    if let Some(users) = paths.iter().map(user).collect() {
        return (users, "each user's folder is one node");
    }
    let shortest = paths.iter().map(Vec::len).min().unwrap_or(1);
    let is_shared = |depth: &usize| paths.iter().all(|parts| parts[*depth] == paths[0][*depth]);
    let shared = (0..shortest.saturating_sub(1)).take_while(is_shared).count();
    let named = |name: fn(&[String]) -> String| -> Vec<String> {
        paths.iter().map(|parts| name(&parts[shared..])).collect()
    };
    let by_path = named(|parts| parts.join("/"));
    let groupings = [
        (named(|parts| parts[0].clone()), "each subfolder is one node"),
        (named(|parts| parts[parts.len() - 1].clone()), "the files of one name are one node"),
    ];
    let is_possible = |(names, _): &(Vec<String>, _)| *names != by_path && are_apart(names, spans);
    let grouped = groupings.into_iter().find(is_possible);
    grouped.unwrap_or((by_path, "each file is one node"))
}

/// Whether the spans of each name hardly overlap.
fn are_apart(names: &[String], spans: &[[f64; 2]]) -> bool {
    let mut order: Vec<usize> = (0..names.len()).filter(|&i| spans[i][0] < spans[i][1]).collect();
    order.sort_by(|&a, &b| spans[a][0].total_cmp(&spans[b][0]));
    let mut ends = HashMap::<&str, f64>::new();
    let (mut overlap, mut total) = (0.0, 0.0);
    for index in order {
        let [start, end] = spans[index];
        let latest = ends.entry(&names[index]).or_insert(start);
        overlap += (latest.min(end) - start).max(0.0);
        total += end - start;
        *latest = latest.max(end);
    }
    overlap <= MOST_OVERLAP * total
}
