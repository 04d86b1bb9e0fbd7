//! GPX, in which each track is a node. Routes and waypoints are plans, not motion, and are skipped.

use std::collections::HashMap;

use quick_xml::events::BytesStart;

use super::fields::number;
use super::xml::{self, XmlPart, attributes};
use crate::Error;
use crate::trace::motion::FixKind;
use crate::trace::read::builder::TraceBuilder;
use crate::trace::read::fix_properties::FixProperties;
use crate::trace::read::input::TraceInput;
use crate::trace::read::node::NodeId;
use crate::trace::read::options::{Coordinates, TraceOptions};
use crate::trace::time::timestamp::Timestamp;
use crate::trace::time::{DateOrder, TimeSpelling};
use crate::wording::quoted;

/// No name or time is longer.
const LONGEST_TEXT: usize = 1000;
const REMEDY: &str = "mend the file, or export it again";

pub(super) fn read(
    input: &mut TraceInput,
    builder: &mut TraceBuilder,
    _: &TraceOptions,
) -> Result<FixProperties, Error> {
    let mut document = GpxDocument::default();
    document.spelling.has_dates = Some(true);
    xml::walk(input, REMEDY, |part, line| match part {
        XmlPart::Open(tag) => document.open(tag, line),
        XmlPart::Close => document.close(line, builder),
        XmlPart::Text(text) if document.text.len() < LONGEST_TEXT => {
            document.text.push_str(text);
            Ok(())
        }
        XmlPart::Text(_) | XmlPart::Comment(_) => Ok(()),
    })?;
    if !document.has_times && !builder.is_in_one_of_several_files() {
        let problem = "the GPX file has no track points with times";
        return Err(Error::trace(None, problem, "export the recorded tracks, not a planned route"));
    }
    builder.set_time_spelling(document.spelling);
    let coordinates = Coordinates::Degrees;
    Ok(FixProperties { coordinates, kind: FixKind::Samples, has_marked_breaks: false })
}

#[derive(Clone, Copy, PartialEq)]
enum GpxElement {
    Root,
    Track,
    Name,
    Segment,
    Point,
    Time,
    Other,
}

#[derive(Default)]
struct GpxDocument {
    /// The elements that are open, from the root inwards.
    path: Vec<GpxElement>,
    /// The text since the latest tag.
    text: String,
    tracks: usize,
    /// How many tracks have had each name.
    uses: HashMap<String, usize>,
    /// The current track's name, and its node once it has a point.
    name: String,
    node: Option<NodeId>,
    starts_segment: bool,
    /// The current point's longitude, latitude and time.
    point: [f64; 3],
    has_times: bool,
    spelling: TimeSpelling,
}

impl GpxDocument {
    fn open(&mut self, tag: &BytesStart, line: usize) -> Result<(), Error> {
        let name = tag.name().0;
        let element = match (self.path.last(), name.rsplit(':').next().unwrap_or(name)) {
            (None, "gpx") => GpxElement::Root,
            (None, _) => {
                let problem = format!("the XML's root is {}, not gpx", quoted(name));
                return Err(Error::trace(Some(line), problem, REMEDY));
            }
            (Some(GpxElement::Root), "trk") => {
                self.tracks += 1;
                (self.name, self.node) = (format!("track {}", self.tracks), None);
                GpxElement::Track
            }
            (Some(GpxElement::Track), "name") => GpxElement::Name,
            (Some(GpxElement::Track), "trkseg") => {
                self.starts_segment = true;
                GpxElement::Segment
            }
            (Some(GpxElement::Segment), "trkpt") => {
                let [Some(lon), Some(lat)] = attributes(tag, ["lon", "lat"], line)? else {
                    return Err(Error::trace(Some(line), "<trkpt> lacks lat or lon", REMEDY));
                };
                self.point = [number(lon.trim(), line)?, number(lat.trim(), line)?, f64::NAN];
                GpxElement::Point
            }
            (Some(GpxElement::Point), "time") => GpxElement::Time,
            _ => GpxElement::Other,
        };
        self.path.push(element);
        self.text.clear();
        Ok(())
    }

    fn close(&mut self, line: usize, builder: &mut TraceBuilder) -> Result<(), Error> {
        let text = self.text.trim();
        match self.path.pop() {
            Some(GpxElement::Name) if !text.is_empty() => self.name = text.to_owned(),
            Some(GpxElement::Time) if !text.is_empty() => {
                let stamp = Timestamp::read(text).unwrap_or_default();
                let day = stamp.day.and_then(|day| day.start(DateOrder::DayFirst));
                let day = day.ok_or_else(|| {
                    let problem = format!("{} is not a time", quoted(text));
                    Error::trace(Some(line), problem, "write it as 2024-01-31T23:59:59Z")
                })?;
                self.point[2] = day + stamp.seconds - stamp.offset();
                stamp.zone.iter().for_each(|&zone| self.spelling.observe_zone(zone, self.point[2]));
                self.has_times = true;
            }
            Some(GpxElement::Point) => self.add_point(builder),
            _ => {}
        }
        Ok(())
    }

    fn add_point(&mut self, builder: &mut TraceBuilder) {
        let node = *self.node.get_or_insert_with(|| {
            let uses = self.uses.entry(self.name.clone()).or_default();
            *uses += 1;
            let name =
                if *uses == 1 { self.name.clone() } else { format!("{} ({uses})", self.name) };
            builder.node_within_file(&name)
        });
        let [x, y, time] = self.point;
        builder.count_record();
        // A receiver starts a new segment where it had lost its fix, or had been switched off.
        if builder.push(node, time, x, y).is_some() && std::mem::take(&mut self.starts_segment) {
            builder.break_track(node, time);
        }
    }
}
