//! SUMO's floating car data as XML: `timestep` elements that list who is where.

mod traffic;

use std::borrow::Cow;
use std::io::{self, Read};

use quick_xml::events::{BytesStart, Event};

use super::builder::Builder;
use super::input::Input;
use super::words::{finite, number};
use super::{Coordinates, Layout, TraceOptions, fault};
use crate::Error;
use crate::model::Vector;
use crate::wording::quoted;
use traffic::Traffic;

/// SUMO's own files are four elements deep.
const DEEPEST: usize = 32;
/// The most bytes in one tag, comment or run of text.
const LONGEST_TAG: u64 = 1 << 20;
pub(super) const RIDING: &str = "a person or container that rides in a vehicle";
const MEND: &str = "mend the file, or write it again with sumo --fcd-output";

pub(super) fn read(
    input: &mut Input,
    builder: &mut Builder,
    options: &TraceOptions,
) -> Result<Layout, Error> {
    let mut reader = quick_xml::Reader::from_reader(input.take(LONGEST_TAG));
    let (mut document, mut buffer) = (Document::default(), Vec::new());
    loop {
        buffer.clear();
        reader.get_mut().set_limit(LONGEST_TAG);
        let event = reader.read_event_into(&mut buffer);
        let input = reader.get_ref().get_ref();
        let line = input.line();
        if reader.get_ref().limit() == 0 {
            return Err(fault(Some(line), "a tag or comment is past the limit of 1 MiB", MEND));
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
                return Err(fault(Some(line), problem, MEND));
            }
            Event::Eof if document.path.is_empty() => break,
            Event::Eof => {
                let problem = "the file is cut short: </fcd-export> is missing";
                return Err(fault(Some(line), problem, "let SUMO finish, or copy the file again"));
            }
            _ => {}
        }
    }
    document.traffic.finish(options.coordinates, document.declared, builder)
}

fn is_blank(text: &str) -> bool {
    text.chars().all(|letter| letter.is_whitespace() || letter.is_control())
}

fn explain(cause: quick_xml::Error, input: &Input) -> Error {
    match cause {
        quick_xml::Error::Io(cause) => input.explain(io::Error::new(cause.kind(), cause)),
        _ => {
            let cause: String = cause.to_string().chars().take(160).collect();
            let problem = format!("the XML is malformed or cut short ({})", cause.escape_debug());
            fault(Some(input.line()), problem, MEND)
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
enum Element {
    Root,
    Timestep,
    Vehicle,
    /// A person or a container.
    Load,
    Other,
}

#[derive(Default)]
struct Document {
    /// The elements that are open, from the root inwards.
    path: Vec<Element>,
    declared: Option<Coordinates>,
    /// Where the timestep's latest vehicle is.
    vehicle: Option<Vector>,
    traffic: Traffic,
}

impl Document {
    fn open(&mut self, tag: &BytesStart, line: usize, builder: &mut Builder) -> Result<(), Error> {
        let name = tag.name().0;
        let element = match name {
            "fcd-export" => Element::Root,
            "timestep" => Element::Timestep,
            "vehicle" => Element::Vehicle,
            "person" | "container" => Element::Load,
            _ => Element::Other,
        };
        match (self.path.last(), element) {
            _ if self.path.len() == DEEPEST => {
                let problem = format!("elements are nested past the limit of {DEEPEST}");
                return Err(fault(Some(line), problem, MEND));
            }
            (None, Element::Root) | (Some(_), Element::Other) => {}
            (None, _) => {
                let problem = format!("the XML's root is {}, not fcd-export", quoted(name));
                return Err(fault(Some(line), problem, "give the output of sumo --fcd-output"));
            }
            (Some(Element::Root), Element::Timestep) => {
                let [time] = attributes(tag, ["time"], line)?;
                self.traffic.begin_step(seconds(&time.unwrap_or_default(), line)?);
                self.vehicle = None;
            }
            (Some(Element::Timestep), Element::Vehicle | Element::Load) => {
                self.record(tag, element, line, builder)?;
            }
            (Some(Element::Vehicle), Element::Load) => {
                builder.count_record();
                builder.drop_record(RIDING);
            }
            _ => return Err(fault(Some(line), format!("<{name}> is out of place"), MEND)),
        }
        self.path.push(element);
        Ok(())
    }

    fn record(
        &mut self,
        tag: &BytesStart,
        element: Element,
        line: usize,
        builder: &mut Builder,
    ) -> Result<(), Error> {
        let kind = tag.name().0;
        let [Some(id), Some(x), Some(y), speed, carrier] =
            attributes(tag, ["id", "x", "y", "speed", "vehicle"], line)?
        else {
            let remedy = "list x and y in SUMO's --fcd-output.attributes";
            return Err(fault(Some(line), format!("<{kind}> lacks id, x or y"), remedy));
        };
        builder.count_record();
        let place = Vector::new(number(&x, line)?, number(&y, line)?);
        let node = if element == Element::Vehicle {
            self.vehicle = Some(place);
            builder.node(&id)
        } else if carrier.is_some_and(|id| !id.is_empty()) || self.vehicle == Some(place) {
            // A load may also be written just after its vehicle, at the very same place.
            builder.drop_record(RIDING);
            return Ok(());
        } else {
            // SUMO's ids have no spaces, so this is no vehicle's name.
            builder.node(&format!("{kind} {id}"))
        };
        self.traffic.see(node, place, speed.and_then(|speed| finite(&speed)), builder);
        Ok(())
    }
}

/// The values of some attributes, as written.
fn attributes<'a, const N: usize>(
    tag: &'a BytesStart,
    names: [&str; N],
    line: usize,
) -> Result<[Option<Cow<'a, str>>; N], Error> {
    let malformed = || fault(Some(line), "an attribute is malformed or repeated", MEND);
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
        return Err(fault(Some(line), problem, MEND));
    };
    Ok(parts.iter().zip([1.0, 60.0, 3600.0, 86_400.0]).map(|(part, unit)| part * unit).sum())
}
