//! The formats of traces, and their names.

use std::str::FromStr;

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
