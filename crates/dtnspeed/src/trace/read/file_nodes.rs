//! Names the nodes of files whose rows name none, after the files or their folders.
//!
//! A subfolder may hold one node's many journeys, as in GeoLife, or one day's many nodes. Time tells
//! which, since a node cannot be in two files at once.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use crate::trace::motion::Fix;

/// Files are of one node if they overlap by less than this share of their time. It is not zero,
/// since real sets have some journeys twice.
const MOST_OVERLAP: f64 = 0.2;
/// GeoLife keeps each user's files in a folder of this name.
const JOURNEYS_FOLDER: &str = "Trajectory";
const EACH_FILE: &str = "each file is one node";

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

/// What is known of a file's fixes.
#[derive(Clone, Copy)]
pub(super) struct FileFixes {
    span: [f64; 2],
    checksum: u64,
}

impl FileFixes {
    pub const NONE: Self = Self { span: [f64::INFINITY, f64::NEG_INFINITY], checksum: 0 };

    pub fn add(&mut self, fix: &Fix) {
        self.span = [self.span[0].min(fix.time), self.span[1].max(fix.time)];
        for number in [fix.time, fix.place.x, fix.place.y] {
            // A step of the Fx hash.
            let mixed = self.checksum.rotate_left(5) ^ number.to_bits();
            self.checksum = mixed.wrapping_mul(0x517c_c1b7_2722_0a95);
        }
    }
}

/// The node of each file, from the parts of its path and its fixes, and a note of what the nodes are.
/// An archive is often left beside its unpacked files, so a copy gets the node of its original.
pub(super) fn names(paths: &[Vec<String>], fixes: &[FileFixes]) -> (Vec<String>, String) {
    let mut order: Vec<usize> = (0..paths.len()).collect();
    order.sort_by_key(|&file| (paths[file].len(), &paths[file]));
    let (mut seen, mut originals, mut spans) = (HashMap::new(), Vec::new(), Vec::new());
    let mut original_of = vec![0; paths.len()];
    for file in order {
        let key = (paths[file].last(), fixes[file].checksum);
        original_of[file] = *seen.entry(key).or_insert_with(|| {
            originals.push(paths[file].clone());
            spans.push(fixes[file].span);
            originals.len() - 1
        });
    }
    let (names, rule) = grouped(&originals, &spans);
    let note = match paths.len() - originals.len() {
        0 => rule.to_owned(),
        copies => format!("{rule}, apart from copies of other files ({copies})"),
    };
    (original_of.iter().map(|&original| names[original].clone()).collect(), note)
}

fn grouped(paths: &[Vec<String>], spans: &[[f64; 2]]) -> (Vec<String>, &'static str) {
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
    // A partitioned table keeps a column's value in the name of a folder, as in `id=7`.
    let partitions = (shared..shortest.saturating_sub(1)).filter_map(|depth| {
        let value = |parts: &Vec<String>| Some(parts[depth].split_once('=')?.1.to_owned());
        Some((paths.iter().map(value).collect::<Option<_>>()?, "each partition is one node"))
    });
    let by_path = named(|parts| parts.join("/"));
    let by_name = named(|parts| parts[parts.len() - 1].clone());
    let is_repeated = by_name.iter().collect::<HashSet<_>>().len() < by_name.len();
    let groupings = [
        (named(|parts| parts[0].clone()), "each subfolder is one node"),
        (by_name, if is_repeated { "the files of one name are one node" } else { EACH_FILE }),
    ];
    let is_possible = |(names, _): &(Vec<String>, _)| *names != by_path && are_apart(names, spans);
    let grouped = partitions.chain(groupings).find(is_possible);
    grouped.unwrap_or((by_path, EACH_FILE))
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
