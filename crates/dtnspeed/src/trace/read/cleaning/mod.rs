//! Makes a clean [`Trace`] of the fixes that the readers found.

mod breaks;
mod invalid_fixes;
mod order;
mod projection;
mod shared_ids;
mod tracks;
mod turning_points;
mod window;

use std::collections::BTreeMap;

use rayon::prelude::*;

pub(in crate::trace) use projection::AzimuthalEquidistant;

use super::fix_properties::FixProperties;
use super::node::{NodeId, NodeNames};
use super::options::{Coordinates, TraceOptions};
use crate::message::{message, option, option_with};
use crate::model::{Bounds, Vector};
use crate::trace::motion::{Fix, FixKind, Trace, Track};
use crate::trace::places::FileCoordinates;
use crate::trace::time::{TimeSpelling, TraceClock};
use crate::wording::{quoted, some_of};
use crate::{Error, Message};
use breaks::BreakLimits;
use invalid_fixes::{is_no_fix, is_on_earth, is_origin_a_placeholder, resolve_simultaneous_fixes};

/// No time or coordinate is larger, so that squares and sums stay finite.
pub(super) const LARGEST: f64 = 1e15;

/// The fixes as they were read, in any order.
pub(super) struct RawTrace {
    pub nodes: NodeNames,
    pub fixes: Vec<(NodeId, Fix)>,
    /// The times at which the reader knows a track to end.
    pub breaks: Vec<(NodeId, f64)>,
    pub records: usize,
    /// How many records were dropped, by reason.
    pub dropped: BTreeMap<&'static str, usize>,
    pub notes: Vec<Message>,
    pub time_spelling: TimeSpelling,
    /// Whether messages should speak of a table, and not of a file.
    pub is_in_memory: bool,
}

impl RawTrace {
    pub fn clean(
        mut self,
        mut properties: FixProperties,
        options: &TraceOptions,
    ) -> Result<Trace, Error> {
        self.drop_unless("no usable time or position", |fix| fix.time.abs() <= LARGEST);
        if properties.coordinates == Coordinates::Degrees {
            self.check_degrees()?;
            self.drop_unless("no fix (0/0, or not on the globe)", |fix| {
                !is_no_fix(fix.place) && is_on_earth(fix.place)
            });
        } else if !properties.has_marked_breaks
            && is_origin_a_placeholder(self.fixes.iter().map(|(_, fix)| fix.place))
        {
            self.drop_unless("no fix (0/0)", |fix| fix.place != Vector::ZERO);
        }
        if self.fixes.is_empty() {
            let source = if self.is_in_memory { "table" } else { "file" };
            let problem =
                format!("none of the {source}'s {} records gives a node's place", self.records);
            let remedy = message![
                "check ",
                option("format"),
                ", ",
                option("columns"),
                " and ",
                option("coordinates")
            ];
            return Err(Error::trace(None, problem, remedy));
        }
        self.sort();
        let before = self.fixes.len();
        self.fixes.dedup();
        self.count_dropped("the same fix as another", before);
        let mut area =
            options.area.map(|[x0, y0, x1, y1]| [Vector::new(x0, y0), Vector::new(x1, y1)]);
        let coordinates = match properties.coordinates.metres() {
            Some(unit) => self.scale(unit, &mut area),
            None => self.project(&mut area)?,
        };
        if !properties.has_marked_breaks {
            self.split_shared_ids();
        }
        let before = self.fixes.len();
        resolve_simultaneous_fixes(&mut self.fixes);
        self.count_dropped("a second place for a node at one time", before);

        let mut nodes: Vec<Track> = Vec::new();
        for own in self.fixes.chunk_by(|a, b| a.0 == b.0) {
            let start = nodes.last().map_or(0, |last| last.fixes.end);
            nodes.push(Track { node: own[0].0.index(), fixes: start..start + own.len() });
        }
        let mut fixes: Vec<Fix> =
            std::mem::take(&mut self.fixes).into_iter().map(|(_, fix)| fix).collect();
        fixes.shrink_to_fit();
        let is_open_to_doubt = options.format.is_none() && options.max_gap.is_none();
        if !properties.has_marked_breaks
            && is_open_to_doubt
            && turning_points::are_turning_points(&nodes, &fixes)
        {
            (properties.kind, properties.has_marked_breaks) = (FixKind::Waypoints, true);
            self.notes.push(message![
                "the rows were read as waypoints, where the nodes turn; ",
                option_with("format", "csv"),
                " reads them as samples"
            ]);
        }
        let own_fixes = nodes.iter().map(|node| &fixes[node.fixes.clone()]);
        let limits = (!properties.has_marked_breaks)
            .then(|| BreakLimits::of(own_fixes, fixes.len(), options.max_gap));
        let before = fixes.len();
        let mut tracks = tracks::cut(&nodes, &mut fixes, &self.breaks, limits, &mut self.notes);
        if fixes.len() < before {
            self.dropped.insert("a lone fix beside a teleport", before - fixes.len());
        }
        let clock =
            TraceClock { spelling: self.time_spelling, span: tracks::span(&tracks, &fixes) };
        let span = window::cut(&mut fixes, &mut tracks, &clock, options, &mut self.notes)?;

        let dropped = self
            .dropped
            .iter()
            .map(|(reason, count)| format!("records dropped: {count} with {reason}").into());
        let note_values: Vec<Message> = self.notes.into_iter().chain(dropped).collect();
        let area = area.map(Bounds::around).map(|Bounds { low, high }| [low, high]);
        Ok(Trace {
            names: self.nodes.into_names(),
            fixes,
            tracks,
            span,
            clock,
            records: self.records,
            kind: properties.kind,
            area,
            coordinates,
            notes: note_values.iter().map(Message::to_string).collect(),
            note_values,
        })
    }

    /// A few fixes off the globe are errors to drop. If most are, the coordinates were misread.
    fn check_degrees(&self) -> Result<(), Error> {
        let places = self.fixes.iter().map(|(_, fix)| fix.place);
        let places = places.filter(|&place| !is_no_fix(place));
        let (all, off) = (places.clone().count(), places.filter(|&it| !is_on_earth(it)).count());
        if 2 * off <= all {
            return Ok(());
        }
        Err(Error::trace(
            None,
            format!("{off} of {all} fixes are off the globe, if they are in degrees"),
            message![
                "give ",
                option_with("coordinates", "metres"),
                ", or ",
                option("columns"),
                " if longitude and latitude are swapped"
            ],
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

    /// Puts nodes and fixes in an order that does not depend on the file's.
    fn sort(&mut self) {
        let renamed = self.nodes.sort();
        self.fixes.iter_mut().for_each(|(node, _)| *node = renamed[node.index()]);
        self.breaks.iter_mut().for_each(|(node, _)| *node = renamed[node.index()]);
        self.breaks.sort_unstable_by(|a, b| a.0.0.cmp(&b.0.0).then(a.1.total_cmp(&b.1)));
        order::sort(&mut self.fixes, renamed.len());
    }

    fn split_shared_ids(&mut self) {
        let mut shared = Vec::new();
        shared_ids::split(&mut self.fixes, |node, vehicle| {
            let name = self.nodes.name(node).to_owned();
            shared.push(quoted(&name));
            self.nodes.append(&format!("{name} #{vehicle}"))
        });
        if !shared.is_empty() {
            shared.dedup();
            let note = "ids that leap to and fro between two vehicles were split, as ID and ID #2";
            self.notes.push(format!("{note}: {}", some_of(shared.into_iter())).into());
            self.sort();
        }
    }

    /// Turns the fixes and the area into metres, from a `unit` of so many.
    fn scale(&mut self, unit: f64, area: &mut Option<[Vector; 2]>) -> FileCoordinates {
        if unit != 1.0 {
            self.fixes.iter_mut().for_each(|(_, fix)| fix.place = fix.place * unit);
            *area = area.map(|corners| corners.map(|corner| corner * unit));
        }
        FileCoordinates::Plane { unit }
    }

    /// The same, from degrees.
    fn project(&mut self, area: &mut Option<[Vector; 2]>) -> Result<FileCoordinates, Error> {
        let some_places =
            self.fixes.iter().step_by(self.fixes.len() / 10_000 + 1).map(|(_, fix)| fix.place);
        let projection = match *area {
            None => AzimuthalEquidistant::around(some_places),
            Some(corners) if corners.iter().all(|corner| corner.y.abs() <= 90.0) => {
                AzimuthalEquidistant::around(corners.into_iter())
            }
            Some(_) => {
                return Err(Error::trace(
                    None,
                    option("area") + " is not in degrees, as this trace is",
                    "write LON0,LAT0,LON1,LAT1",
                ));
            }
        };
        self.fixes.par_iter_mut().for_each(|(_, fix)| fix.place = projection.of(fix.place));
        *area = area.map(|corners| corners.map(|corner| projection.of(corner)));
        let Vector { x, y } = projection.centre();
        self.notes.push(format!("degrees became metres about latitude {y}, longitude {x}").into());
        Ok(FileCoordinates::Degrees { centre: projection.centre() })
    }
}
