//! The formats of text that hold a trace, each with its reader.

mod bonnmotion;
pub(super) mod detect;
mod fields;
mod ns2;
mod one;
mod sumo;
mod waypoints;

use std::str::FromStr;

pub(super) use sumo::IN_A_VEHICLE;

use super::builder::{FixProperties, TraceBuilder};
use super::input::TraceInput;
use super::options::TraceOptions;
use super::table;
use crate::Error;
use crate::trace::motion::FixKind;

const NAMES: &str = "csv, waypoints, sumo, ns2, one or bonnmotion";

/// A way to store motion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TraceFormat {
    /// Rows of id, time and position, as in a CSV file.
    Table,
    /// SUMO's floating car data, as XML.
    Sumo,
    /// The `setdest` commands of ns-2 and ns-3.
    Ns2,
    /// The external movement of The ONE.
    One,
    /// BonnMotion's waypoints.
    BonnMotion,
    /// A table whose rows are the very points where nodes turn, as in BonnMotion's CSV.
    Waypoints,
}

impl FromStr for TraceFormat {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match name.to_ascii_lowercase().as_str() {
            "csv" | "table" => Ok(Self::Table),
            "sumo" | "fcd" => Ok(Self::Sumo),
            "ns2" | "ns-2" => Ok(Self::Ns2),
            "one" => Ok(Self::One),
            "bonnmotion" => Ok(Self::BonnMotion),
            "waypoints" => Ok(Self::Waypoints),
            _ => Err(Error::option("--format", name.to_owned(), NAMES)),
        }
    }
}

/// Reads a text in the format that the options name, or else that its first lines show.
pub(super) fn read(
    input: &mut TraceInput,
    builder: &mut TraceBuilder,
    options: &TraceOptions,
) -> Result<FixProperties, Error> {
    let named = options.columns.is_some().then_some(TraceFormat::Table);
    let read = match options.format.or(named).unwrap_or_else(|| detect::format(input.sample())) {
        TraceFormat::Table => table::read,
        TraceFormat::Sumo => sumo::read,
        TraceFormat::Ns2 => ns2::read,
        TraceFormat::One => one::read,
        TraceFormat::BonnMotion => bonnmotion::read,
        TraceFormat::Waypoints => read_waypoint_table,
    };
    read(input, builder, options)
}

fn read_waypoint_table(
    input: &mut TraceInput,
    builder: &mut TraceBuilder,
    options: &TraceOptions,
) -> Result<FixProperties, Error> {
    let properties = table::read(input, builder, options)?;
    Ok(FixProperties { kind: FixKind::Waypoints, has_marked_breaks: true, ..properties })
}
