//! What a user can say about a trace file, where the file does not say it.

use std::str::FromStr;

use super::format::TraceFormat;
use crate::Error;
use crate::trace::time::DateOrder;

/// How to read a [`Trace`](crate::Trace). By default everything is told from the content.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct TraceOptions {
    /// The file's format.
    pub format: Option<TraceFormat>,
    /// A table's columns: in order, as `frame,id,x,y` with `_` to skip one, or by name, as
    /// `id=MMSI,time=BaseDateTime`.
    pub columns: Option<String>,
    /// Frames per second, for a table that counts time in frames.
    pub frame_rate: Option<f64>,
    /// What the positions are measured in.
    pub coordinates: Option<Coordinates>,
    /// How to read a date such as 01/02/2024.
    pub date_order: Option<DateOrder>,
    /// Two opposite corners of the box to study, as x0, y0, x1, y1 in the file's coordinates, with
    /// longitude for x. The default is the convex hull of the fixes, or its busy core.
    pub area: Option<[f64; 4]>,
    /// The longest time between two fixes of a node that is bridged, in seconds.
    pub max_gap: Option<f64>,
    /// The start of the time window to keep, in any form that
    /// [`Trace::parse_time`](crate::Trace::parse_time) takes. The trace is cut after cleaning, with
    /// interpolated fixes at the cuts, so motion within the window is unchanged.
    pub since: Option<String>,
    /// The end of that window.
    pub until: Option<String>,
}

/// The unit of positions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Coordinates {
    /// Or any other unit of length, on a plane.
    Metres,
    /// Longitude and latitude, on the WGS84 ellipsoid.
    Degrees,
    /// On a plane. They become metres.
    Feet,
    /// On a plane. They become metres.
    Kilometres,
}

impl Coordinates {
    /// The length of the unit in metres, if it is one on a plane.
    pub(crate) fn metres(self) -> Option<f64> {
        match self {
            Self::Metres => Some(1.0),
            Self::Feet => Some(0.3048),
            Self::Kilometres => Some(1000.0),
            Self::Degrees => None,
        }
    }
}

impl TraceOptions {
    pub(super) fn validate(&self) -> Result<(), Error> {
        for (option, value) in [("--frame-rate", self.frame_rate), ("--max-gap", self.max_gap)] {
            if let Some(value) = value.filter(|value| !(value.is_normal() && *value > 0.0)) {
                return Err(invalid_option(
                    option,
                    &value.to_string(),
                    "a positive, finite number",
                ));
            }
        }
        match self.area {
            Some(area @ [x0, y0, x1, y1]) if !(x1 - x0).is_normal() || !(y1 - y0).is_normal() => {
                Err(invalid_option("--area", &format!("{area:?}"), "two opposite corners of a box"))
            }
            _ => Ok(()),
        }
    }
}

impl FromStr for Coordinates {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match name {
            "metres" | "meters" => Ok(Self::Metres),
            "degrees" => Ok(Self::Degrees),
            "feet" => Ok(Self::Feet),
            "kilometres" | "kilometers" | "km" => Ok(Self::Kilometres),
            _ => Err(invalid_option("--coordinates", name, "metres, feet, kilometres or degrees")),
        }
    }
}

impl FromStr for DateOrder {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match name {
            "day-first" => Ok(Self::DayFirst),
            "month-first" => Ok(Self::MonthFirst),
            _ => Err(invalid_option("--dates", name, "day-first or month-first")),
        }
    }
}

fn invalid_option(option: &'static str, value: &str, allowed: &str) -> Error {
    Error::option(option, value.to_owned(), allowed)
}
