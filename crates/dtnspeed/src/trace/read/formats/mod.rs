//! The formats of text that hold a trace, each with its reader.

mod bonnmotion;
pub(super) mod detect;
mod fields;
mod gpx;
mod ns2;
mod ns3;
mod one;
mod one_snapshots;
mod sumo;
mod waypoints;
mod xml;

use std::str::FromStr;

use super::builder::{FixProperties, TraceBuilder};
use super::failure::ReadFailure;
use super::input::TraceInput;
use super::options::TraceOptions;
use super::table::TableReader;
use crate::Error;

const NAMES: &str = "csv, waypoints, json, gpx, sumo, ns2, ns3, one, one-snapshots or bonnmotion";

/// A way to store motion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TraceFormat {
    /// Rows of id, time and position, as in a CSV, Parquet or xlsx file.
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
    /// A table as JSON records, or as JSON Lines.
    Json,
    /// The tracks of a GPS receiver.
    Gpx,
    /// ns-3's mobility trace.
    Ns3,
    /// The ONE's `LocationSnapshotReport`.
    OneSnapshots,
}

impl TraceFormat {
    /// Whether its records are rows with columns.
    pub(super) fn is_tabular(self) -> bool {
        matches!(self, Self::Table | Self::Waypoints | Self::Json)
    }
}

impl FromStr for TraceFormat {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match name.to_ascii_lowercase().as_str() {
            "csv" | "table" | "parquet" | "xlsx" | "plt" => Ok(Self::Table),
            "sumo" | "fcd" => Ok(Self::Sumo),
            "ns2" | "ns-2" => Ok(Self::Ns2),
            "one" => Ok(Self::One),
            "bonnmotion" => Ok(Self::BonnMotion),
            "waypoints" => Ok(Self::Waypoints),
            "json" | "jsonl" | "geojson" => Ok(Self::Json),
            "gpx" => Ok(Self::Gpx),
            "ns3" | "ns-3" => Ok(Self::Ns3),
            "one-snapshots" => Ok(Self::OneSnapshots),
            _ => Err(Error::option("--format", name.to_owned(), NAMES)),
        }
    }
}

/// The format that the options name, or else that the first lines show.
pub(super) fn recognise(sample: &str, options: &TraceOptions) -> Result<TraceFormat, ReadFailure> {
    let is_table = options.format.map_or(options.columns.is_some(), TraceFormat::is_tabular);
    match options.format {
        _ if is_table && detect::is_json(sample) => Ok(TraceFormat::Json),
        Some(format) => Ok(format),
        None if is_table => Ok(TraceFormat::Table),
        None => detect::format(sample).map_err(ReadFailure::NotATrace),
    }
}

/// Reads a text. What tables say of their fixes is only known after the last, from `tables`.
pub(super) fn read(
    format: TraceFormat,
    input: &mut TraceInput,
    tables: &mut TableReader,
    builder: &mut TraceBuilder,
    options: &TraceOptions,
) -> Result<Option<FixProperties>, ReadFailure> {
    let read = match format {
        TraceFormat::Table | TraceFormat::Waypoints => {
            return tables.read_text(input, builder).map(|()| None);
        }
        TraceFormat::Json => return tables.read_json(input, builder).map(|()| None),
        TraceFormat::Gpx => gpx::read,
        TraceFormat::Sumo => sumo::read,
        TraceFormat::Ns2 => ns2::read,
        TraceFormat::Ns3 => ns3::read,
        TraceFormat::One => one::read,
        TraceFormat::OneSnapshots => one_snapshots::read,
        TraceFormat::BonnMotion => bonnmotion::read,
    };
    Ok(Some(read(input, builder, options)?))
}
