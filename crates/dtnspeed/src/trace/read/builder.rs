//! Collects the fixes that a reader finds, in any order, and makes a clean trace of them.

use std::collections::{BTreeMap, HashMap};

use super::breaks::{Break, Limits};
use super::projection::Projection;
use super::strays::{is_origin_a_placeholder, keep_tracked};
use super::{Coordinates, Layout, TraceOptions, fault};
use crate::Error;
use crate::model::{Bounds, Vector};
use crate::trace::motion::{Fix, Trace, Track};

/// These bound the memory, at about 3 GB.
const MOST_FIXES: usize = 50_000_000;
const MOST_NODES: usize = 10_000_000;
/// No time or coordinate is larger, so that squares and sums stay finite.
const LARGEST: f64 = 1e15;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Node(u32);

#[derive(Default)]
pub(super) struct Builder {
    nodes: HashMap<Box<str>, Node>,
    fixes: Vec<(Node, Fix)>,
    breaks: Vec<(Node, f64)>,
    records: usize,
    dropped: BTreeMap<&'static str, usize>,
    notes: Vec<String>,
    is_overfull: bool,
}

impl Builder {
    pub fn count_record(&mut self) {
        self.records += 1;
    }

    /// The node of this name, which counts as one of the trace's from now on.
    pub fn node(&mut self, name: &str) -> Node {
        if let Some(&known) = self.nodes.get(name) {
            return known;
        }
        self.is_overfull |= self.nodes.len() == MOST_NODES;
        if self.is_overfull {
            return Node(0);
        }
        let node = Node(self.nodes.len() as u32);
        self.nodes.insert(name.into(), node);
        node
    }

    /// In degrees, `x` is the longitude.
    pub fn push(&mut self, node: Node, time: f64, x: f64, y: f64) {
        self.is_overfull |= self.fixes.len() == MOST_FIXES;
        if ![time, x, y].iter().all(|number| number.abs() <= LARGEST) {
            self.drop_record("no usable time or position");
        } else if !self.is_overfull {
            self.fixes.push((node, Fix { time: time + 0.0, place: Vector::new(x + 0.0, y + 0.0) }));
        }
    }

    /// Parts the node's fixes before `time` from those at it or after it.
    pub fn break_track(&mut self, node: Node, time: f64) {
        self.breaks.push((node, time));
    }

    pub fn drop_record(&mut self, reason: &'static str) {
        *self.dropped.entry(reason).or_default() += 1;
    }

    pub fn note(&mut self, note: String) {
        self.notes.push(note);
    }

    /// Changes the times of the fixes so far.
    pub fn retime(&mut self, change: impl Fn(f64) -> f64) {
        self.fixes.iter_mut().for_each(|(_, fix)| fix.time = change(fix.time));
    }

    pub fn finish(mut self, layout: Layout, options: &TraceOptions) -> Result<Trace, Error> {
        if self.is_overfull {
            let problem = format!("the trace has over {MOST_FIXES} fixes or {MOST_NODES} nodes");
            return Err(fault(None, problem, "thin it, or cut it to a shorter time"));
        }
        self.drop_unless("no usable time or position", |fix| fix.time.abs() <= LARGEST);
        if layout.coordinates == Coordinates::Degrees {
            let is_on_earth =
                |place: Vector| place.y.abs() <= 90.0 && (-180.0..=360.0).contains(&place.x);
            self.drop_unless("no fix (0/0, or not on the globe)", |fix| {
                fix.place != Vector::ZERO && is_on_earth(fix.place)
            });
        } else if !layout.is_clean
            && is_origin_a_placeholder(self.fixes.iter().map(|(_, fix)| fix.place))
        {
            self.drop_unless("no fix (0/0)", |fix| fix.place != Vector::ZERO);
        }
        if self.fixes.is_empty() {
            let problem =
                format!("none of the file's {} records gives a node's place", self.records);
            return Err(fault(None, problem, "check --format, --columns and --coordinates"));
        }
        let names = self.sort();
        let mut area =
            options.area.map(|[x0, y0, x1, y1]| [Vector::new(x0, y0), Vector::new(x1, y1)]);
        if layout.coordinates == Coordinates::Degrees {
            self.project(&mut area)?;
        }
        let mut nodes: Vec<Track> = Vec::new();
        for own in self.fixes.chunk_by(|a, b| a.0 == b.0) {
            let start = nodes.last().map_or(0, |last| last.fixes.end);
            nodes.push(Track { node: own[0].0.0 as usize, fixes: start..start + own.len() });
        }
        let mut fixes: Vec<Fix> =
            std::mem::take(&mut self.fixes).into_iter().map(|(_, fix)| fix).collect();
        fixes.shrink_to_fit();
        let own_fixes = nodes.iter().map(|node| &fixes[node.fixes.clone()]);
        let limits =
            (!layout.is_clean).then(|| Limits::of(own_fixes, fixes.len(), options.max_gap));
        let (mut tracks, before) = (self.tracks(&nodes, &fixes, limits), fixes.len());
        keep_tracked(&mut fixes, &mut tracks);
        if fixes.len() < before {
            self.dropped.insert("a lone fix beside a teleport", before - fixes.len());
        }

        let dropped = self
            .dropped
            .iter()
            .map(|(reason, count)| format!("records dropped: {count} with {reason}"));
        let notes = self.notes.iter().cloned().chain(dropped).collect();
        let area = area.map(Bounds::around).map(|Bounds { low, high }| [low, high]);
        Ok(Trace { names, fixes, tracks, records: self.records, kind: layout.kind, area, notes })
    }

    fn drop_unless(&mut self, reason: &'static str, keep: impl Fn(&Fix) -> bool) {
        let before = self.fixes.len();
        self.fixes.retain(|(_, fix)| keep(fix));
        self.count_dropped(reason, before);
    }

    fn count_dropped(&mut self, reason: &'static str, before: usize) {
        if before > self.fixes.len() {
            *self.dropped.entry(reason).or_default() += before - self.fixes.len();
        }
    }

    /// Puts nodes and fixes in an order that does not depend on the file's, with one fix at a time
    /// for each node, and returns the names.
    fn sort(&mut self) -> Vec<String> {
        let mut names: Vec<(Box<str>, Node)> = self.nodes.drain().collect();
        names.sort_unstable_by(|a, b| (a.0.len(), &a.0).cmp(&(b.0.len(), &b.0)));
        let mut renamed = vec![Node(0); names.len()];
        names.iter().zip(0..).for_each(|((_, old), new)| renamed[old.0 as usize] = Node(new));
        self.fixes.iter_mut().for_each(|(node, _)| *node = renamed[node.0 as usize]);
        self.breaks.iter_mut().for_each(|(node, _)| *node = renamed[node.0 as usize]);
        self.breaks.sort_unstable_by(|a, b| a.0.0.cmp(&b.0.0).then(a.1.total_cmp(&b.1)));
        self.fixes.sort_unstable_by(|(a, first), (b, second)| {
            let by_place = || {
                first
                    .place
                    .x
                    .total_cmp(&second.place.x)
                    .then(first.place.y.total_cmp(&second.place.y))
            };
            a.0.cmp(&b.0).then_with(|| first.time.total_cmp(&second.time).then_with(by_place))
        });

        let before = self.fixes.len();
        self.fixes.dedup();
        self.count_dropped("the same fix as another", before);
        // Of two places at one time, the one nearer to where the node was just before is kept.
        let (before, mut kept) = (self.fixes.len(), 0);
        for index in 1..before {
            let ((node, fix), (last_node, last)) = (self.fixes[index], self.fixes[kept]);
            if node != last_node || fix.time != last.time {
                kept += 1;
                self.fixes[kept] = (node, fix);
                continue;
            }
            let earlier =
                kept.checked_sub(1).map(|at| self.fixes[at]).filter(|other| other.0 == node);
            let later = || {
                self.fixes[index..]
                    .iter()
                    .take(64)
                    .find(|other| other.0 == node && other.1.time > fix.time)
                    .copied()
            };
            if let Some((_, near)) = earlier.or_else(later)
                && (fix.place - near.place).length() < (last.place - near.place).length()
            {
                self.fixes[kept] = (node, fix);
            }
        }
        self.fixes.truncate(kept + 1);
        self.count_dropped("a second place for a node at one time", before);
        names.into_iter().map(|(name, _)| name.into()).collect()
    }

    fn project(&mut self, area: &mut Option<[Vector; 2]>) -> Result<(), Error> {
        let some_places =
            self.fixes.iter().step_by(self.fixes.len() / 10_000 + 1).map(|(_, fix)| fix.place);
        let projection = match *area {
            None => Projection::around(some_places),
            Some(corners) if corners.iter().all(|corner| corner.y.abs() <= 90.0) => {
                Projection::around(corners.into_iter())
            }
            Some(_) => {
                return Err(fault(
                    None,
                    "--area is not in degrees, as this trace is",
                    "write LON0,LAT0,LON1,LAT1",
                ));
            }
        };
        self.fixes.iter_mut().for_each(|(_, fix)| fix.place = projection.of(fix.place));
        *area = area.map(|corners| corners.map(|corner| projection.of(corner)));
        let Vector { x, y } = projection.centre();
        self.note(format!("degrees became metres about latitude {y}, longitude {x}"));
        Ok(())
    }

    /// Cuts each node's fixes where the reader said to, and where they pass the `limits`. A lone fix
    /// beside a teleport is an error of the receiver, and gets no track.
    fn tracks(&mut self, nodes: &[Track], fixes: &[Fix], limits: Option<Limits>) -> Vec<Track> {
        let (mut tracks, mut gaps, mut teleports) = (Vec::new(), 0, 0);
        let mut breaks = self.breaks.iter().map(|&(node, time)| (node.0 as usize, time)).peekable();
        for Track { node, fixes: own } in nodes.iter().cloned() {
            let limits = limits.map(|limits| limits.for_node(&fixes[own.clone()]));
            let (mut start, mut follows_teleport) = (own.start, false);
            for end in own.start + 1..own.end {
                let mut is_cut = false;
                while let Some(cut) = breaks.next_if(|&cut| cut <= (node, fixes[end].time)) {
                    is_cut |= cut > (node, fixes[end - 1].time);
                }
                let found = limits
                    .filter(|_| !is_cut)
                    .and_then(|limits| limits.judge(&fixes[end - 1..=end]));
                gaps += usize::from(found == Some(Break::Gap));
                teleports += usize::from(found == Some(Break::Teleport));
                if is_cut || found.is_some() {
                    let is_teleport = found == Some(Break::Teleport);
                    if end - start > 1 || !(follows_teleport || is_teleport) {
                        tracks.push(Track { node, fixes: start..end });
                    }
                    (start, follows_teleport) = (end, is_teleport);
                }
            }
            if own.end - start > 1 || !follows_teleport {
                tracks.push(Track { node, fixes: start..own.end });
            }
        }
        if let Some(Limits { interval, speed, .. }) = limits {
            if gaps > 0 {
                self.note(format!(
                    "tracks were cut at {gaps} gaps of over {:.3} s; --max-gap changes that",
                    interval
                ));
            }
            if teleports > 0 {
                self.note(format!(
                    "tracks were cut at {teleports} teleports, faster than {speed:.1} m/s"
                ));
            }
        }
        tracks
    }
}
