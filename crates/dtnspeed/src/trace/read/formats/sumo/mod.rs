//! SUMO's floating car data (FCD) as XML: `timestep` elements that list each node's position.

mod motion_check;

use quick_xml::events::BytesStart;

use super::fields::{finite, number};
use super::xml::{self, XmlPart, attributes};
use crate::Error;
use crate::model::Vector;
use crate::trace::read::builder::TraceBuilder;
use crate::trace::read::fix_properties::FixProperties;
use crate::trace::read::input::TraceInput;
use crate::trace::read::options::{Coordinates, TraceOptions};
use crate::trace::read::sumo::{IN_A_VEHICLE, Passengers, SumoRecord};
use crate::wording::quoted;
use motion_check::MotionCheck;

const REPAIR_ADVICE: &str = "mend the file, or let sumo --fcd-output write it again to the end";

pub(super) fn read(
    input: &mut TraceInput,
    builder: &mut TraceBuilder,
    options: &TraceOptions,
) -> Result<FixProperties, Error> {
    let mut document = FcdDocument::default();
    xml::walk(input, REPAIR_ADVICE, |part, line| {
        match part {
            XmlPart::Open(tag) => document.open(tag, line, builder)?,
            XmlPart::Close => drop(document.path.pop()),
            XmlPart::Comment(text) => document.declared = document.declared.or(declared_in(text)),
            XmlPart::Text(text) if document.path.len() <= 2 && !is_blank(text) => {
                let problem = format!("{} stands outside any tag", quoted(text.trim()));
                return Err(Error::trace(Some(line), problem, REPAIR_ADVICE));
            }
            XmlPart::Text(_) => {}
        }
        Ok(())
    })?;
    document.passengers.finish(builder)?;
    document.motion_check.finish(options.coordinates, document.declared, builder)
}

fn is_blank(text: &str) -> bool {
    text.chars().all(|letter| letter.is_whitespace() || letter.is_control())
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
    time: f64,
    passengers: Passengers,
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
                self.time = seconds(&time.unwrap_or_default(), line)?;
                self.motion_check.begin_step(self.time);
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
        let [Some(id), Some(x), Some(y), angle, speed, pos, vehicle_id] =
            attributes(tag, ["id", "x", "y", "angle", "speed", "pos", "vehicle"], line)?
        else {
            let remedy = "list x and y in SUMO's --fcd-output.attributes";
            return Err(Error::trace(Some(line), format!("<{kind}> lacks id, x or y"), remedy));
        };
        builder.count_record();
        let place = Vector::new(number(&x, line)?, number(&y, line)?);
        let state = [angle, speed, pos].map(|value| value.and_then(|value| finite(&value)));
        let record = SumoRecord { time: self.time, place, state };
        let node = if element == FcdElement::Vehicle {
            self.passengers.add_vehicle(record);
            builder.node(&id)
        } else if self.passengers.is_aboard(record) || vehicle_id.is_some_and(|id| !id.is_empty()) {
            builder.drop_record(IN_A_VEHICLE);
            return Ok(());
        } else {
            // SUMO's ids have no spaces, so this name cannot collide with a vehicle's.
            let node = builder.node(&format!("{kind} {id}"));
            self.passengers.add_on_foot(node, place);
            node
        };
        self.motion_check.observe(node, place, state[1], builder);
        Ok(())
    }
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
