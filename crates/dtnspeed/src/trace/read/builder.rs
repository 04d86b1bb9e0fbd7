//! Collects the fixes that a reader finds, in any order, and makes a clean trace of them.

use std::collections::{BTreeMap, HashMap};

use super::breaks::Limits;
use super::projection::Projection;
use super::strays::{NO_PLACE_AT_SEA, is_on_earth, is_origin_a_placeholder, keep_one_at_a_time};
use super::{Coordinates, Layout, TraceOptions, fault, tracks};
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

impl Node {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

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
            self.check_degrees()?;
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
            nodes.push(Track { node: own[0].0.index(), fixes: start..start + own.len() });
        }
        let mut fixes: Vec<Fix> =
            std::mem::take(&mut self.fixes).into_iter().map(|(_, fix)| fix).collect();
        fixes.shrink_to_fit();
        let own_fixes = nodes.iter().map(|node| &fixes[node.fixes.clone()]);
        let limits =
            (!layout.is_clean).then(|| Limits::of(own_fixes, fixes.len(), options.max_gap));
        let before = fixes.len();
        let tracks = tracks::cut(&nodes, &mut fixes, &self.breaks, limits, &mut self.notes);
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

    /// A few fixes off the globe are strays, but most cannot be.
    fn check_degrees(&self) -> Result<(), Error> {
        let places = self.fixes.iter().map(|(_, fix)| fix.place);
        let places = places.filter(|place| ![Vector::ZERO, NO_PLACE_AT_SEA].contains(place));
        let (all, off) = (places.clone().count(), places.filter(|&it| !is_on_earth(it)).count());
        if 2 * off <= all {
            return Ok(());
        }
        Err(fault(
            None,
            format!("{off} of {all} fixes are off the globe, if they are in degrees"),
            "give --coordinates metres, or --columns if longitude and latitude are swapped",
        ))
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
        names.iter().zip(0..).for_each(|((_, old), new)| renamed[old.index()] = Node(new));
        self.fixes.iter_mut().for_each(|(node, _)| *node = renamed[node.index()]);
        self.breaks.iter_mut().for_each(|(node, _)| *node = renamed[node.index()]);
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
        let before = self.fixes.len();
        keep_one_at_a_time(&mut self.fixes);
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
}
