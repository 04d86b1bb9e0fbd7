//! Which columns hold the id, the time and the position, by the header or by `--columns`.

use super::super::{Coordinates, TraceOptions};
use super::heading::{Heading, Role, Unit, simplified};
use super::row::Row;
use crate::Error;
use crate::wording::quoted;

/// Skips a column, or says that the table has none for a role.
const NONE: &str = "_";

/// What `--columns` says.
pub(super) enum Request {
    InOrder(Vec<Heading>),
    /// Roles that are left out are found by their usual names.
    ByName(Vec<(Role, String)>),
}

impl Request {
    pub fn new(options: &TraceOptions) -> Result<Self, Error> {
        let Some(text) = &options.columns else { return Ok(Self::ByName(Vec::new())) };
        let parts = text.split(',').map(str::trim);
        let request = if text.contains('=') {
            let pair = |part: &str| {
                let (role, name) = part.split_once('=')?;
                Some((Heading::new(role).role?.0, name.trim().to_owned()))
            };
            parts.map(pair).collect::<Option<_>>().map(Self::ByName)
        } else {
            let heading = |part: &str| {
                Some(Heading::new(part)).filter(|heading| heading.role.is_some() || part == NONE)
            };
            parts.map(heading).collect::<Option<_>>().map(Self::InOrder)
        };
        request.ok_or_else(|| Self::refusal(options))
    }

    pub fn refusal(options: &TraceOptions) -> Error {
        Error::option(
            "--columns",
            options.columns.clone().unwrap_or_default(),
            "id, time or frame, and x and y or lon and lat, once each: in the file's \
                      order, as in frame,id,_,x,y, or by name, as in id=MMSI,time=BaseDateTime",
        )
    }
}

/// The columns of one kind of node. Only SUMO's tables have several kinds.
#[derive(Clone, Debug)]
pub(super) struct Kind {
    /// Keeps a person apart from a vehicle of the same id.
    pub prefix: &'static str,
    /// Without it, the table is of one node.
    pub id: Option<usize>,
    /// The same column twice if one cell holds both.
    pub place: [usize; 2],
    /// Names the vehicle that a person or container rides in.
    pub carrier: Option<usize>,
}

#[derive(Clone, Debug)]
pub(super) struct Columns {
    pub headings: Vec<Heading>,
    pub kinds: Vec<Kind>,
    pub time: usize,
    pub date: Option<usize>,
    pub counts_frames: bool,
    pub is_latitude_first: bool,
    /// What the names or the user say that positions are in.
    pub coordinates: Option<Coordinates>,
}

/// Why a line does not do as the header.
pub(super) struct Mismatch {
    pub columns_known: usize,
    pub problem: String,
}

impl Columns {
    pub fn in_order(headings: Vec<Heading>, options: &TraceOptions) -> Result<Self, Error> {
        let has_id = headings.iter().any(|heading| matches!(heading.role, Some((Role::Id, _))));
        let absent = if has_id { vec![] } else { vec![Role::Id] };
        Self::choose(headings, &absent, options).map_err(|_| Request::refusal(options))
    }

    pub fn of_header(
        header: &Row,
        named: &[(Role, String)],
        options: &TraceOptions,
    ) -> Result<Self, Mismatch> {
        let mut headings: Vec<Heading> = header.cells().map(Heading::new).collect();
        let columns_known = headings.iter().filter(|heading| heading.role.is_some()).count();
        for heading in &mut headings {
            heading.role.take_if(|(role, _)| named.iter().any(|named| replaces(named, *role)));
        }
        let mut absent = Vec::new();
        for (found, (role, name)) in named.iter().enumerate() {
            if name == NONE {
                absent.push(*role);
                continue;
            }
            let simple = simplified(name);
            let index = (header.cells().position(|cell| cell == name))
                .or_else(|| header.cells().position(|cell| simplified(cell) == simple))
                .or_else(|| headings.iter().position(|heading| heading.name == simple))
                .ok_or_else(|| Mismatch {
                    columns_known: columns_known + found,
                    problem: format!("has no column {}", quoted(name)),
                })?;
            headings[index].role = Some((*role, 0));
        }
        let columns_known = columns_known + named.len() - absent.len();
        let mut columns = Self::choose(headings, &absent, options)
            .map_err(|problem| Mismatch { columns_known, problem })?;
        if named.is_empty() {
            columns.add_sumo_kinds();
        }
        Ok(columns)
    }

    /// The columns that are read.
    pub fn used(&self) -> impl Iterator<Item = usize> {
        let of_kind = |kind: &Kind| kind.place.into_iter().chain(kind.id).chain(kind.carrier);
        self.kinds.iter().flat_map(of_kind).chain([self.time]).chain(self.date)
    }

    /// Whether SUMO wrote the table, with vehicles in it that may carry passengers.
    pub fn are_of_sumo_vehicles(&self) -> bool {
        let is_named = |column: usize, name| self.headings[column].name == name;
        self.kinds.len() > 1
            || (is_named(self.time, "timesteptime") && is_named(self.kinds[0].place[0], "vehiclex"))
    }

    fn choose(
        headings: Vec<Heading>,
        absent: &[Role],
        options: &TraceOptions,
    ) -> Result<Self, String> {
        let find = |role| best(&headings, role);
        let pair = |x, y| Ok::<_, String>(find(x)?.zip(find(y)?).map(|(x, y)| [x, y]));

        let id = find(Role::Id)?;
        if id.is_none() && !absent.contains(&Role::Id) {
            return Err("names no column of node ids".to_owned());
        }
        let (clock, frame) = (find(Role::Time)?, find(Role::Frame)?);
        let date = find(Role::Date)?;
        let time = (frame.filter(|_| options.frame_rate.is_some()).or(clock).or(date).or(frame))
            .ok_or("names no column of times")?;

        let latitude_first = find(Role::LatitudeLongitude)?;
        let both = latitude_first.or(find(Role::LongitudeLatitude)?).map(|both| [both; 2]);
        let globe = pair(Role::Longitude, Role::Latitude)?.or(both);
        let plane = pair(Role::X, Role::Y)?;
        let wanted = plane.filter(|_| options.coordinates == Some(Coordinates::Metres));
        let place = (wanted.or(globe).or(plane))
            .ok_or("names neither x and y nor longitude and latitude")?;
        let stated = match headings[place[0]].unit {
            Some(Unit::Length { .. }) => Some(Coordinates::Metres),
            Some(Unit::Degrees) => Some(Coordinates::Degrees),
            _ => (Some(place) == globe).then_some(Coordinates::Degrees),
        };
        Ok(Self {
            kinds: vec![Kind { prefix: "", id, place, carrier: None }],
            time,
            date: date.filter(|_| Some(time) == clock),
            counts_frames: Some(time) == frame,
            is_latitude_first: latitude_first.is_some(),
            coordinates: options.coordinates.or(stated),
            headings,
        })
    }

    fn add_sumo_kinds(&mut self) {
        let kinds = [("vehicle", ""), ("person", "person "), ("container", "container ")];
        let kinds = kinds.into_iter().filter_map(|(kind, prefix)| {
            let find =
                |end| self.headings.iter().position(|own| own.name.strip_prefix(kind) == Some(end));
            let place = [find("x")?, find("y")?];
            Some(Kind { prefix, id: Some(find("id")?), place, carrier: find("vehicle") })
        });
        let kinds: Vec<Kind> = kinds.collect();
        if kinds.len() > 1 {
            self.kinds = kinds;
        }
    }
}

/// Whether a column that the user named takes the place of those whose names suggest `role`.
fn replaces((named, name): &(Role, String), role: Role) -> bool {
    let is_on_globe = |role| matches!(role, Role::Longitude | Role::Latitude);
    let is_on_plane = |role| matches!(role, Role::X | Role::Y);
    let is_rival = (is_on_plane(*named) && is_on_globe(role))
        || matches!((named, role), (Role::Frame, Role::Time) | (Role::Time, Role::Frame));
    *named == role || (is_rival && name != NONE)
}

/// The column with the surest name for a role.
fn best(headings: &[Heading], role: Role) -> Result<Option<usize>, String> {
    let ranked = headings.iter().enumerate().filter_map(|(index, heading)| {
        heading.role.filter(|own| own.0 == role).map(|(_, rank)| (rank, index))
    });
    let Some((rank, index)) = ranked.clone().min() else { return Ok(None) };
    if ranked.filter(|other| other.0 == rank).count() > 1 {
        return Err(format!("has two columns named {}", quoted(&headings[index].name)));
    }
    Ok(Some(index))
}
