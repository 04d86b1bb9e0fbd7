//! What a column's label says: its role and its unit.

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ColumnRole {
    Id,
    Time,
    Date,
    Frame,
    X,
    Y,
    Longitude,
    Latitude,
    /// Both in one cell, as in `POINT(8.5 47.4)`.
    LongitudeLatitude,
    LatitudeLongitude,
    XY,
}

impl ColumnRole {
    pub const ALL: [Self; 11] = [
        Self::Id,
        Self::Time,
        Self::Date,
        Self::Frame,
        Self::X,
        Self::Y,
        Self::Longitude,
        Self::Latitude,
        Self::LongitudeLatitude,
        Self::LatitudeLongitude,
        Self::XY,
    ];

    /// The word for the role in the option `columns`.
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Id => "id",
            Self::Time => "time",
            Self::Longitude => "lon",
            Self::Latitude => "lat",
            _ => self.names().split(' ').next().unwrap_or_default(),
        }
    }

    /// The role's usual names, the most specific first. A bare `id` ranks low, as it may number the
    /// rows.
    fn names(self) -> &'static str {
        match self {
            Self::Id => {
                "mmsi icao24 icao nodeid vehicleid vehid taxiid busid cabid carid shipid vesselid \
                 aircraftid personid pedestrianid pedid agentid userid deviceid animalid \
                 individuallocalidentifier trackid objectid containerid node id vehicle taxi bus \
                 ship vessel person pedestrian agent user uid device host hex trajectoryid trajid \
                 flightid tripid callsign identifier name"
            }
            Self::Time => {
                "timesteptime timestamp basedatetime datetime time t ts unixtime unixtimestamp \
                 epoch epochtime gpstime simtime recordedat utc seconds timeofday globaltime"
            }
            Self::Date => "date",
            Self::Frame => "frame frameid framenumber frameno",
            Self::X => {
                "x vehiclex personx containerx posx xpos positionx xposition xcoord easting \
                        globalx localx geometryx"
            }
            Self::Y => {
                "y vehicley persony containery posy ypos positiony yposition ycoord northing \
                 globaly localy geometryy"
            }
            Self::Longitude => {
                "longitude lon lng long locationlong positionlongitude gpslongitude \
                                geometrylongitude"
            }
            Self::Latitude => {
                "latitude lat locationlat positionlatitude gpslatitude \
                               geometrylatitude"
            }
            Self::LongitudeLatitude => "lonlat",
            Self::LatitudeLongitude => "latlon latlng latlong",
            Self::XY => "xy",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum ColumnUnit {
    /// `count` of the unit make `seconds` seconds. Whole numbers keep the conversion exact.
    Time {
        count: f64,
        seconds: f64,
    },
    /// The same, for metres.
    Length {
        count: f64,
        metres: f64,
    },
    Degrees,
}

impl ColumnUnit {
    pub fn named(name: &str) -> Option<Self> {
        let time = |count, seconds| Some(Self::Time { count, seconds });
        let length = |count, metres| Some(Self::Length { count, metres });
        match name {
            "s" | "sec" | "secs" | "seconds" => time(1.0, 1.0),
            "ms" | "msec" | "millis" | "milliseconds" => time(1e3, 1.0),
            "us" | "µs" | "μs" | "microseconds" => time(1e6, 1.0),
            "ns" | "nanoseconds" => time(1e9, 1.0),
            "min" | "minutes" => time(1.0, 60.0),
            "h" | "hr" | "hours" => time(1.0, 3600.0),
            "d" | "days" => time(1.0, 86_400.0),
            "m" | "metres" | "meters" => length(1.0, 1.0),
            "km" => length(1.0, 1e3),
            "cm" => length(1e2, 1.0),
            "mm" => length(1e3, 1.0),
            "ft" | "feet" => length(1e4, 3048.0),
            "°" | "deg" | "degrees" | "dd" | "degreeseast" | "degreesnorth" => Some(Self::Degrees),
            _ => None,
        }
    }
}

/// A column's name, as in `Pos_X (km)` or `time_ms`.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct ColumnLabel {
    pub name: String,
    pub unit: Option<ColumnUnit>,
    /// The role, and the name's rank among the role's usual names.
    pub role: Option<(ColumnRole, usize)>,
}

impl ColumnLabel {
    pub fn new(cell: &str) -> Self {
        let (name, brackets) = cell.split_once(['(', '[']).unwrap_or((cell, ""));
        let (name, mut unit) = (simplified(name), ColumnUnit::named(&simplified(brackets)));
        let role = role_named(&name).or_else(|| {
            let ends = name.char_indices().rev().take("milliseconds".len());
            ends.map(|(at, _)| name.split_at(at)).find_map(|(stem, end)| {
                let (role, rank) = role_named(stem)?;
                let stated = ColumnUnit::named(end);
                let fits = match (role, stated) {
                    (ColumnRole::Time | ColumnRole::Date, None) => end == "utc",
                    // A suffix is a unit only if it suits the role, so `xmin` is not x in minutes.
                    // After a bare `t` it needs a separator, so `td` is not t in days.
                    (ColumnRole::Time, Some(ColumnUnit::Time { .. })) => {
                        stem != "t" || !cell.ends_with(&name)
                    }
                    (
                        ColumnRole::X | ColumnRole::Y,
                        Some(ColumnUnit::Length { .. } | ColumnUnit::Degrees),
                    ) => true,
                    (ColumnRole::Longitude | ColumnRole::Latitude, Some(ColumnUnit::Degrees)) => {
                        true
                    }
                    _ => false,
                };
                fits.then(|| unit = stated).map(|()| (role, rank))
            })
        });
        // A nested member, such as `properties.time`, ranks below any plain name.
        if let (None, Some((_, inner))) = (role, cell.rsplit_once('.'))
            && let Self { role: Some((role, rank)), unit, .. } = Self::new(inner)
        {
            let depth = cell.matches('.').count();
            return Self { name, unit, role: Some((role, rank + 100 * depth)) };
        }
        Self { name, unit, role }
    }
}

fn role_named(name: &str) -> Option<(ColumnRole, usize)> {
    ColumnRole::ALL
        .into_iter()
        .find_map(|role| Some((role, role.names().split(' ').position(|known| known == name)?)))
}

/// The text in lower case, without spaces or punctuation.
pub(super) fn simplified(text: &str) -> String {
    let kept = text.chars().filter(|&letter| letter.is_alphanumeric() || letter == '°');
    kept.flat_map(char::to_lowercase).collect()
}
