//! SUMO's floating car data (FCD) as XML: `timestep` elements that list each node's position.

mod motion_check;

use std::borrow::Cow;
use std::io::{self, Read};

use quick_xml::events::{BytesStart, Event};

use super::fields::{finite, number};
use crate::Error;
use crate::model::Vector;
use crate::trace::read::builder::{FixProperties, TraceBuilder};
use crate::trace::read::input::TraceInput;
use crate::trace::read::options::{Coordinates, TraceOptions};
use crate::wording::quoted;
use motion_check::MotionCheck;

/// SUMO's own files are four elements deep.
const DEEPEST_NESTING: usize = 32;
/// The most bytes in one tag, comment or run of text.
const LONGEST_TAG: u64 = 1 << 20;
/// Why such a record is dropped: it would only duplicate its vehicle.
pub(crate) const IN_A_VEHICLE: &str = "a person or container that rides in a vehicle";
const REPAIR_ADVICE: &str = "mend the file, or write it again with sumo --fcd-output";

pub(super) fn read(
    input: &mut TraceInput,
    builder: &mut TraceBuilder,
    options: &TraceOptions,
) -> Result<FixProperties, Error> {
    let mut reader = quick_xml::Reader::from_reader(input.take(LONGEST_TAG));
    let (mut document, mut buffer) = (FcdDocument::default(), Vec::new());
    loop {
        buffer.clear();
        reader.get_mut().set_limit(LONGEST_TAG);
        let event = reader.read_event_into(&mut buffer);
        let input = reader.get_ref().get_ref();
        let line = input.line();
        if reader.get_ref().limit() == 0 {
            return Err(Error::trace(
                Some(line),
                "a tag or comment is past the limit of 1 MiB",
                REPAIR_ADVICE,
            ));
        }
        match event.map_err(|cause| explain(cause, input))? {
            Event::Start(element) => document.open(&element, line, builder)?,
            Event::Empty(element) => {
                document.open(&element, line, builder)?;
                document.path.pop();
            }
            Event::End(_) => drop(document.path.pop()),
            Event::Comment(text) => document.declared = document.declared.or(declared_in(&text)),
            Event::Text(text) if document.path.len() <= 2 && !is_blank(&text) => {
                let problem = format!("{} stands outside any tag", quoted(text.trim()));
                return Err(Error::trace(Some(line), problem, REPAIR_ADVICE));
            }
            Event::Eof if document.path.is_empty() => break,
            Event::Eof => {
                let problem = "the file is cut short: </fcd-export> is missing";
                return Err(Error::trace(
                    Some(line),
                    problem,
                    "let SUMO finish, or copy the file again",
                ));
            }
            _ => {}
        }
    }
    document.motion_check.finish(options.coordinates, document.declared, builder)
}

fn is_blank(text: &str) -> bool {
    text.chars().all(|letter| letter.is_whitespace() || letter.is_control())
}

fn explain(cause: quick_xml::Error, input: &TraceInput) -> Error {
    match cause {
        quick_xml::Error::Io(cause) => input.explain(io::Error::new(cause.kind(), cause)),
        _ => {
            let cause: String = cause.to_string().chars().take(160).collect();
            let problem = format!("the XML is malformed or cut short ({})", cause.escape_debug());
            Error::trace(Some(input.line()), problem, REPAIR_ADVICE)
        }
    }
}

/// The coordinates that a comment asks for, if it is the one with the run's configuration.
fn declared_in(comment: &str) -> Option<Coordinates> {
    let value = comment.split_once("<fcd-output.geo").and_then(|(_, rest)| rest.split('"').nth(1));
    match value.map(str::to_ascii_lowercase).as_deref() {
        Some("true" | "1" | "yes" | "on" | "x" | "t") => Some(Coordinates::Degrees),
        _ => comment.contains("<fcd-output").then_some(Coordinates::Metres),
    }
}

#[derive(Clone, Copy, PartialEq)]
enum FcdElement {
    Root,
    Timestep,
    Vehicle,
    /// SUMO's term for a person or a container.
    Transportable,
    Other,
}

#[derive(Default)]
struct FcdDocument {
    /// The elements that are open, from the root inwards.
    path: Vec<FcdElement>,
    declared: Option<Coordinates>,
    /// Where the timestep's latest vehicle is.
    vehicle: Option<Vector>,
    motion_check: MotionCheck,
}

impl FcdDocument {
    /// Checks that an opening tag belongs where it is, and reads it.
    fn open(
        &mut self,
        tag: &BytesStart,
        line: usize,
        builder: &mut TraceBuilder,
    ) -> Result<(), Error> {
        let name = tag.name().0;
        let element = match name {
            "fcd-export" => FcdElement::Root,
            "timestep" => FcdElement::Timestep,
            "vehicle" => FcdElement::Vehicle,
            "person" | "container" => FcdElement::Transportable,
            _ => FcdElement::Other,
        };
        match (self.path.last(), element) {
            _ if self.path.len() == DEEPEST_NESTING => {
                let problem = format!("elements are nested past the limit of {DEEPEST_NESTING}");
                return Err(Error::trace(Some(line), problem, REPAIR_ADVICE));
            }
            (None, FcdElement::Root) | (Some(_), FcdElement::Other) => {}
            (None, _) => {
                let problem = format!("the XML's root is {}, not fcd-export", quoted(name));
                return Err(Error::trace(
                    Some(line),
                    problem,
                    "give the output of sumo --fcd-output",
                ));
            }
            (Some(FcdElement::Root), FcdElement::Timestep) => {
                let [time] = attributes(tag, ["time"], line)?;
                self.motion_check.begin_step(seconds(&time.unwrap_or_default(), line)?);
                self.vehicle = None;
            }
            (Some(FcdElement::Timestep), FcdElement::Vehicle | FcdElement::Transportable) => {
                self.record(tag, element, line, builder)?;
            }
            (Some(FcdElement::Vehicle), FcdElement::Transportable) => {
                builder.count_record();
                builder.drop_record(IN_A_VEHICLE);
            }
            _ => {
                return Err(Error::trace(
                    Some(line),
                    format!("<{name}> is out of place"),
                    REPAIR_ADVICE,
                ));
            }
        }
        self.path.push(element);
        Ok(())
    }

    /// Reads the position of a vehicle, person or container.
    fn record(
        &mut self,
        tag: &BytesStart,
        element: FcdElement,
        line: usize,
        builder: &mut TraceBuilder,
    ) -> Result<(), Error> {
        let kind = tag.name().0;
        let [Some(id), Some(x), Some(y), speed, vehicle_id] =
            attributes(tag, ["id", "x", "y", "speed", "vehicle"], line)?
        else {
            let remedy = "list x and y in SUMO's --fcd-output.attributes";
            return Err(Error::trace(Some(line), format!("<{kind}> lacks id, x or y"), remedy));
        };
        builder.count_record();
        let place = Vector::new(number(&x, line)?, number(&y, line)?);
        let node = if element == FcdElement::Vehicle {
            self.vehicle = Some(place);
            builder.node(&id)
        } else if vehicle_id.is_some_and(|id| !id.is_empty()) || self.vehicle == Some(place) {
            // One in a vehicle may also be written just after it, at exactly the same place.
            builder.drop_record(IN_A_VEHICLE);
            return Ok(());
        } else {
            // SUMO's ids have no spaces, so this name cannot collide with a vehicle's.
            builder.node(&format!("{kind} {id}"))
        };
        self.motion_check.observe(node, place, speed.and_then(|speed| finite(&speed)), builder);
        Ok(())
    }
}

/// The values of some attributes, as written.
fn attributes<'a, const N: usize>(
    tag: &'a BytesStart,
    names: [&str; N],
    line: usize,
) -> Result<[Option<Cow<'a, str>>; N], Error> {
    let malformed =
        || Error::trace(Some(line), "an attribute is malformed or repeated", REPAIR_ADVICE);
    let mut values = [const { None }; N];
    for attribute in tag.attributes().with_checks(false) {
        let attribute = attribute.map_err(|_| malformed())?;
        if let Some(index) = names.iter().position(|&name| name == attribute.key.0)
            && values[index].replace(attribute.value).is_some()
        {
            return Err(malformed());
        }
    }
    Ok(values)
}

/// A time in seconds, `H:M:S` or `D:H:M:S`.
fn seconds(text: &str, line: usize) -> Result<f64, Error> {
    let parts: Option<Vec<f64>> = text.trim().rsplit(':').map(finite).collect();
    let Some(parts) = parts.filter(|parts| matches!(parts.len(), 1 | 3 | 4)) else {
        let problem = format!("the time {} is not seconds, H:M:S or D:H:M:S", quoted(text));
        return Err(Error::trace(Some(line), problem, REPAIR_ADVICE));
    };
    Ok(parts.iter().zip([1.0, 60.0, 3600.0, 86_400.0]).map(|(part, unit)| part * unit).sum())
}
