//! Which columns hold the id, the time and the position, by the header or by the user's `columns`.

use super::label::{ColumnLabel, ColumnRole, ColumnUnit, simplified};
use super::row::TableRow;
use super::sumo::{NodeColumns, SumoColumns};
use crate::Error;
use crate::trace::read::options::{Coordinates, TraceOptions};
use crate::wording::quoted;

/// Skips a column, or says that the table has none for a role.
const NO_COLUMN: &str = "_";

/// The option `columns`, parsed.
pub(super) enum ColumnSpec {
    InOrder(Vec<ColumnLabel>),
    /// Roles that are left out are found by their usual names, or by their content.
    ByName(Vec<(ColumnRole, String)>),
}

impl ColumnSpec {
    pub fn new(options: &TraceOptions) -> Result<Self, Error> {
        let Some(text) = &options.columns else { return Ok(Self::ByName(Vec::new())) };
        let parts = text.split(',').map(str::trim);
        let spec = if text.contains('=') {
            let pair = |part: &str| {
                let (role, name) = part.split_once('=')?;
                Some((ColumnLabel::new(role).role?.0, name.trim().to_owned()))
            };
            parts.map(pair).collect::<Option<_>>().map(Self::ByName)
        } else {
            let label = |part: &str| {
                Some(ColumnLabel::new(part))
                    .filter(|label| label.role.is_some() || part == NO_COLUMN)
            };
            parts.map(label).collect::<Option<_>>().map(Self::InOrder)
        };
        spec.ok_or_else(|| Self::invalid(options))
    }

    pub fn invalid(options: &TraceOptions) -> Error {
        Error::option(
            "--columns",
            options.columns.clone().unwrap_or_default(),
            "id, time or frame, and x and y or lon and lat, once each: in the file's \
             order, as in frame,id,_,x,y, or by name, as in id=MMSI,time=BaseDateTime",
        )
    }
}

/// Why a line cannot be the header.
pub(super) struct HeaderMismatch {
    /// How many columns were recognised. The line with the most is the one to report.
    pub columns_known: usize,
    pub problem: String,
}

/// The roles that a table's columns may have, before one column is chosen for each.
#[derive(Clone, PartialEq)]
pub(super) struct ColumnRoles {
    pub labels: Vec<ColumnLabel>,
    /// The roles that the user has settled.
    given: Vec<ColumnRole>,
    /// Whether the table is known to be of one node.
    lacks_id: bool,
    /// What the user says that positions are in.
    pub coordinates: Option<Coordinates>,
    has_frame_rate: bool,
}

impl ColumnRoles {
    pub fn new(labels: Vec<ColumnLabel>, options: &TraceOptions) -> Self {
        let (coordinates, has_frame_rate) = (options.coordinates, options.frame_rate.is_some());
        Self { labels, given: Vec::new(), lacks_id: false, coordinates, has_frame_rate }
    }

    pub fn of_header(
        header: &TableRow,
        named: &[(ColumnRole, String)],
        options: &TraceOptions,
    ) -> Result<Self, HeaderMismatch> {
        let mut roles = Self::new(header.cells().map(ColumnLabel::new).collect(), options);
        let columns_known = roles.known();
        for label in &mut roles.labels {
            label.role.take_if(|(role, _)| named.iter().any(|named| replaces(named, *role)));
        }
        for (found, (role, name)) in named.iter().enumerate() {
            roles.given.push(*role);
            if name == NO_COLUMN {
                roles.leave_out(*role);
                continue;
            }
            let simple = simplified(name);
            let index = (header.cells().position(|cell| cell == name))
                .or_else(|| header.cells().position(|cell| simplified(cell) == simple))
                .or_else(|| roles.labels.iter().position(|label| label.name == simple))
                .ok_or_else(|| HeaderMismatch {
                    columns_known: columns_known + found,
                    problem: format!("has no column {}", quoted(name)),
                })?;
            roles.labels[index].role = Some((*role, 0));
        }
        Ok(roles)
    }

    /// How many columns have a role.
    pub fn known(&self) -> usize {
        self.labels.iter().filter(|label| label.role.is_some()).count()
    }

    /// Whether the user has settled the role. A frame rate does so for a column of frames.
    pub fn is_given(&self, role: ColumnRole) -> bool {
        self.given.contains(&role)
            || (role == ColumnRole::Frame && self.has_frame_rate && self.column(role).is_some())
    }

    /// Makes a column the only one of its role.
    pub fn assign(&mut self, role: ColumnRole, column: usize) {
        self.unassign(role);
        self.labels[column].role = Some((role, 0));
    }

    pub fn unassign(&mut self, role: ColumnRole) {
        self.labels.iter_mut().for_each(|label| _ = label.role.take_if(|own| own.0 == role));
    }

    /// Says that the table has no column for a role.
    pub fn leave_out(&mut self, role: ColumnRole) {
        self.unassign(role);
        self.lacks_id |= role == ColumnRole::Id;
    }

    /// The first of the columns whose names rank highest for a role.
    pub fn column(&self, role: ColumnRole) -> Option<usize> {
        self.ranked(role).min().map(|(_, index)| index)
    }

    pub fn time(&self) -> Option<usize> {
        let frame = self.column(ColumnRole::Frame);
        (frame.filter(|_| self.has_frame_rate))
            .or(self.column(ColumnRole::Time))
            .or(self.column(ColumnRole::Date))
            .or(frame)
    }

    /// The same column twice if one cell holds both numbers.
    pub fn place(&self) -> Option<[usize; 2]> {
        let pair = |x, y| Some([self.column(x)?, self.column(y)?]);
        let both = |role| pair(role, role);
        let globe = pair(ColumnRole::Longitude, ColumnRole::Latitude)
            .or(both(ColumnRole::LatitudeLongitude))
            .or(both(ColumnRole::LongitudeLatitude));
        let plane = pair(ColumnRole::X, ColumnRole::Y).or(both(ColumnRole::XY));
        let wants_plane = self.coordinates.is_some_and(|unit| unit != Coordinates::Degrees);
        plane.filter(|_| wants_plane).or(globe).or(plane)
    }

    /// Picks a column for each role, or says what the header lacks.
    pub fn choose(self) -> Result<TableColumns, String> {
        for role in ColumnRole::ALL {
            if let Some((best, index)) = self.ranked(role).min()
                && self.ranked(role).filter(|(rank, _)| *rank == best).count() > 1
            {
                return Err(format!("has two columns named {}", quoted(&self.labels[index].name)));
            }
        }
        let id = self.column(ColumnRole::Id);
        if id.is_none() && self.time().is_none() && self.place().is_none() {
            return Err("names no column of node ids, times or positions".to_owned());
        }
        let time = self.time().ok_or("names no column of times")?;
        let place = self.place().ok_or("names neither x and y nor longitude and latitude")?;
        if id.is_none() && !self.lacks_id {
            return Err("names no column of node ids".to_owned());
        }
        let role = |column: usize| self.labels[column].role.map(|(role, _)| role);
        let is_on_plane = matches!(role(place[0]), Some(ColumnRole::X | ColumnRole::XY));
        let stated = match self.labels[place[0]].unit {
            Some(ColumnUnit::Length { .. }) => Some(Coordinates::Metres),
            Some(ColumnUnit::Degrees) => Some(Coordinates::Degrees),
            _ if is_on_plane => self.are_of_ngsim().then_some(Coordinates::Feet),
            _ => Some(Coordinates::Degrees),
        };
        let mut nodes = SumoColumns::of_nodes(&self.labels);
        if !self.given.is_empty() || nodes.len() == 1 {
            nodes.retain(|own| (own.id, own.place) == (id, place));
        }
        nodes.extend(nodes.is_empty().then_some(NodeColumns { id, place, sumo: None }));
        Ok(TableColumns {
            nodes,
            time,
            date: self.column(ColumnRole::Date).filter(|_| role(time) == Some(ColumnRole::Time)),
            counts_frames: role(time) == Some(ColumnRole::Frame),
            is_latitude_first: role(place[0]) == Some(ColumnRole::LatitudeLongitude),
            coordinates: self.coordinates.or(stated),
            labels: self.labels,
        })
    }

    /// NGSIM's names do not say that its lengths are in feet.
    fn are_of_ngsim(&self) -> bool {
        let has = |name: &str| self.labels.iter().any(|label| label.name == name);
        has("vehicleid") && (has("globaltime") || has("vvel")) && (has("localx") || has("globalx"))
    }

    fn ranked(&self, role: ColumnRole) -> impl Iterator<Item = (usize, usize)> {
        self.labels.iter().enumerate().filter_map(move |(index, label)| {
            label.role.filter(|own| own.0 == role).map(|(_, rank)| (rank, index))
        })
    }
}

#[derive(Clone, Debug)]
pub(super) struct TableColumns {
    pub labels: Vec<ColumnLabel>,
    pub nodes: Vec<NodeColumns>,
    pub time: usize,
    pub date: Option<usize>,
    pub counts_frames: bool,
    pub is_latitude_first: bool,
    /// What the names or the user say that positions are in.
    pub coordinates: Option<Coordinates>,
}

impl TableColumns {
    pub fn in_order(labels: Vec<ColumnLabel>, options: &TraceOptions) -> Result<Self, Error> {
        let roles = ColumnRoles { lacks_id: true, ..ColumnRoles::new(labels, options) };
        roles.choose().map_err(|_| ColumnSpec::invalid(options))
    }

    /// The columns that are read.
    pub fn used(&self) -> impl Iterator<Item = usize> {
        self.needed()
            .chain(self.nodes.iter().flat_map(|node| &node.sumo).flat_map(SumoColumns::used))
    }

    /// The columns without which a row is no record.
    pub fn needed(&self) -> impl Iterator<Item = usize> {
        let of_node = |node: &NodeColumns| node.id.into_iter().chain(node.place);
        [self.time].into_iter().chain(self.date).chain(self.nodes.iter().flat_map(of_node))
    }

    /// The value of the option `columns` that makes this choice. It needs no quotes in a shell.
    pub fn as_option(&self, header: Option<&TableRow>) -> String {
        let mut columns: Vec<usize> = self.needed().collect();
        columns.sort_unstable();
        columns.dedup();
        let role = |column: usize| self.labels[column].role.map_or(NO_COLUMN, |it| it.0.keyword());
        let by_name = |header: &TableRow| {
            let pair = |&column: &usize| {
                let (cell, simple) = (header.cell(column), simplified(header.cell(column)));
                let is_plain = cell.chars().all(|it| it.is_alphanumeric() || "_.-".contains(it));
                let is_unique = header.cells().filter(|it| simplified(it) == simple).count() == 1;
                let name = if is_plain { cell } else { &simple };
                (is_unique && (1..60).contains(&simple.len()) && name.len() < 60)
                    .then(|| format!("{}={name}", role(column)))
            };
            let no_id = self.nodes[0].id.is_none().then(|| Some(format!("id={NO_COLUMN}")));
            no_id.into_iter().chain(columns.iter().map(pair)).collect::<Option<Vec<String>>>()
        };
        header.and_then(by_name).map(|pairs| pairs.join(",")).unwrap_or_else(|| {
            let word = |column| if columns.contains(&column) { role(column) } else { NO_COLUMN };
            (0..=columns[columns.len() - 1]).map(word).collect::<Vec<_>>().join(",")
        })
    }
}

/// Whether a column that the user named takes the place of those whose names suggest `role`.
fn replaces((named, name): &(ColumnRole, String), role: ColumnRole) -> bool {
    use ColumnRole::{
        Frame, Latitude, LatitudeLongitude, Longitude, LongitudeLatitude, Time, X, XY, Y,
    };
    let is_alternative = matches!(
        (named, role),
        (X | Y | XY | LatitudeLongitude | LongitudeLatitude, Longitude | Latitude)
            | (X | Y | XY | LongitudeLatitude, LatitudeLongitude)
            | (X | Y | XY, LongitudeLatitude)
            | (XY, X | Y)
            | (Frame, Time)
            | (Time, Frame)
    );
    *named == role || (is_alternative && name != NO_COLUMN)
}
