//! Which columns hold the id, the time and the position, by the header or by the user's `columns`.

use super::label::{ColumnLabel, ColumnRole, ColumnUnit, simplified};
use super::row::TableRow;
use crate::Error;
use crate::trace::read::options::{Coordinates, TraceOptions};
use crate::wording::quoted;

/// Skips a column, or says that the table has none for a role.
const NO_COLUMN: &str = "_";

/// The option `columns`, parsed.
pub(super) enum ColumnSpec {
    InOrder(Vec<ColumnLabel>),
    /// Roles that are left out are found by their usual names.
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

/// The columns of one kind of node. Only SUMO's tables have several kinds.
#[derive(Clone, Debug)]
pub(super) struct NodeColumns {
    /// Goes before the id, to keep a person apart from a vehicle of the same id.
    pub prefix: &'static str,
    /// Without it, the table is of one node.
    pub id: Option<usize>,
    /// The same column twice if one cell holds both.
    pub place: [usize; 2],
    /// Names the vehicle that a person or container rides in.
    pub vehicle: Option<usize>,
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

/// Why a line cannot be the header.
pub(super) struct HeaderMismatch {
    /// How many columns were recognised. The line with the most is the one to report.
    pub columns_known: usize,
    pub problem: String,
}

impl TableColumns {
    pub fn in_order(labels: Vec<ColumnLabel>, options: &TraceOptions) -> Result<Self, Error> {
        let has_id = labels.iter().any(|label| matches!(label.role, Some((ColumnRole::Id, _))));
        let absent = if has_id { vec![] } else { vec![ColumnRole::Id] };
        Self::choose(labels, &absent, options).map_err(|_| ColumnSpec::invalid(options))
    }

    pub fn of_header(
        header: &TableRow,
        named: &[(ColumnRole, String)],
        options: &TraceOptions,
    ) -> Result<Self, HeaderMismatch> {
        let mut labels: Vec<ColumnLabel> = header.cells().map(ColumnLabel::new).collect();
        let columns_known = labels.iter().filter(|label| label.role.is_some()).count();
        for label in &mut labels {
            label.role.take_if(|(role, _)| named.iter().any(|named| replaces(named, *role)));
        }
        let mut absent = Vec::new();
        for (found, (role, name)) in named.iter().enumerate() {
            if name == NO_COLUMN {
                absent.push(*role);
                continue;
            }
            let simple = simplified(name);
            let index = (header.cells().position(|cell| cell == name))
                .or_else(|| header.cells().position(|cell| simplified(cell) == simple))
                .or_else(|| labels.iter().position(|label| label.name == simple))
                .ok_or_else(|| HeaderMismatch {
                    columns_known: columns_known + found,
                    problem: format!("has no column {}", quoted(name)),
                })?;
            labels[index].role = Some((*role, 0));
        }
        let columns_known = columns_known + named.len() - absent.len();
        let mut columns = Self::choose(labels, &absent, options)
            .map_err(|problem| HeaderMismatch { columns_known, problem })?;
        if named.is_empty() {
            columns.add_sumo_node_columns();
        }
        Ok(columns)
    }

    /// The columns that are read.
    pub fn used(&self) -> impl Iterator<Item = usize> {
        let of_node =
            |node: &NodeColumns| node.place.into_iter().chain(node.id).chain(node.vehicle);
        self.nodes.iter().flat_map(of_node).chain([self.time]).chain(self.date)
    }

    /// Whether SUMO wrote the table, with vehicles in it that may carry passengers.
    pub fn are_of_sumo_vehicles(&self) -> bool {
        let is_named = |column: usize, name| self.labels[column].name == name;
        self.nodes.len() > 1
            || (is_named(self.time, "timesteptime") && is_named(self.nodes[0].place[0], "vehiclex"))
    }

    /// Picks a column for each role, or says what the header lacks. `absent` roles are not
    /// required.
    fn choose(
        labels: Vec<ColumnLabel>,
        absent: &[ColumnRole],
        options: &TraceOptions,
    ) -> Result<Self, String> {
        let find = |role| best_column(&labels, role);
        let pair = |x, y| Ok::<_, String>(find(x)?.zip(find(y)?).map(|(x, y)| [x, y]));

        let id = find(ColumnRole::Id)?;
        if id.is_none() && !absent.contains(&ColumnRole::Id) {
            return Err("names no column of node ids".to_owned());
        }
        let (named_time, frame) = (find(ColumnRole::Time)?, find(ColumnRole::Frame)?);
        let date = find(ColumnRole::Date)?;
        let time =
            (frame.filter(|_| options.frame_rate.is_some()).or(named_time).or(date).or(frame))
                .ok_or("names no column of times")?;

        let latitude_first = find(ColumnRole::LatitudeLongitude)?;
        let both = latitude_first.or(find(ColumnRole::LongitudeLatitude)?).map(|both| [both; 2]);
        let globe = pair(ColumnRole::Longitude, ColumnRole::Latitude)?.or(both);
        let plane = pair(ColumnRole::X, ColumnRole::Y)?;
        let wanted = plane.filter(|_| options.coordinates == Some(Coordinates::Metres));
        let place = (wanted.or(globe).or(plane))
            .ok_or("names neither x and y nor longitude and latitude")?;
        let stated = match labels[place[0]].unit {
            Some(ColumnUnit::Length { .. }) => Some(Coordinates::Metres),
            Some(ColumnUnit::Degrees) => Some(Coordinates::Degrees),
            _ => (Some(place) == globe).then_some(Coordinates::Degrees),
        };
        Ok(Self {
            nodes: vec![NodeColumns { prefix: "", id, place, vehicle: None }],
            time,
            date: date.filter(|_| Some(time) == named_time),
            counts_frames: Some(time) == frame,
            is_latitude_first: latitude_first.is_some(),
            coordinates: options.coordinates.or(stated),
            labels,
        })
    }

    /// SUMO's tables have separate columns for vehicles, persons and containers.
    fn add_sumo_node_columns(&mut self) {
        let nodes = [("vehicle", ""), ("person", "person "), ("container", "container ")];
        let nodes = nodes.into_iter().filter_map(|(element, prefix)| {
            let find = |end| {
                self.labels.iter().position(|own| own.name.strip_prefix(element) == Some(end))
            };
            let place = [find("x")?, find("y")?];
            Some(NodeColumns { prefix, id: Some(find("id")?), place, vehicle: find("vehicle") })
        });
        let nodes: Vec<NodeColumns> = nodes.collect();
        if nodes.len() > 1 {
            self.nodes = nodes;
        }
    }
}

/// Whether a column that the user named takes the place of those whose names suggest `role`.
fn replaces((named, name): &(ColumnRole, String), role: ColumnRole) -> bool {
    let is_on_globe = |role| matches!(role, ColumnRole::Longitude | ColumnRole::Latitude);
    let is_on_plane = |role| matches!(role, ColumnRole::X | ColumnRole::Y);
    let is_alternative = (is_on_plane(*named) && is_on_globe(role))
        || matches!(
            (named, role),
            (ColumnRole::Frame, ColumnRole::Time) | (ColumnRole::Time, ColumnRole::Frame)
        );
    *named == role || (is_alternative && name != NO_COLUMN)
}

/// The column whose name ranks highest for a role. A tie is an error.
fn best_column(labels: &[ColumnLabel], role: ColumnRole) -> Result<Option<usize>, String> {
    let ranked = labels.iter().enumerate().filter_map(|(index, label)| {
        label.role.filter(|own| own.0 == role).map(|(_, rank)| (rank, index))
    });
    let Some((rank, index)) = ranked.clone().min() else { return Ok(None) };
    if ranked.filter(|other| other.0 == rank).count() > 1 {
        return Err(format!("has two columns named {}", quoted(&labels[index].name)));
    }
    Ok(Some(index))
}
