//! SUMO's own tables, in which vehicles, persons and containers may share the same columns.

use super::label::ColumnLabel;
use super::row::TableRow;
use crate::Error;
use crate::model::Vector;
use crate::trace::read::builder::TraceBuilder;
use crate::trace::read::sumo::{HeldPlaces, IN_A_VEHICLE, Passengers, SumoRecord};

/// Each kind of element, and what goes before its id to keep it apart from a vehicle's.
const ELEMENTS: [(&str, &str); 3] =
    [("vehicle", ""), ("person", "person "), ("container", "container ")];

/// The columns of an element's further attributes.
#[derive(Clone, Debug)]
pub(super) struct SumoColumns {
    /// Empty for vehicles, and for columns that all kinds share.
    prefix: &'static str,
    /// `angle`, `speed` and `pos`.
    state: [Option<usize>; 3],
    /// Names the vehicle that a person or container rides in.
    vehicle: Option<usize>,
    lane: Option<usize>,
    edge: Option<usize>,
    kind: Option<usize>,
}

/// The columns of one kind of node. Only SUMO's tables have several kinds.
#[derive(Clone, Debug)]
pub(super) struct NodeColumns {
    /// Without it, the table is of one node.
    pub id: Option<usize>,
    /// The same column twice if one cell holds both.
    pub place: [usize; 2],
    pub sumo: Option<SumoColumns>,
}

impl SumoColumns {
    /// The columns of each kind of node, if SUMO wrote the table. Its names are those of the XML,
    /// with or without the element's in front.
    pub fn of_nodes(labels: &[ColumnLabel]) -> Vec<NodeColumns> {
        let has = |name: &str| labels.iter().any(|label| label.name == name);
        let is_bare = has("angle") && has("pos") && (has("lane") || has("edge"));
        let of_element = |(element, prefix): (&str, &'static str)| {
            let find =
                |end| labels.iter().position(|own| own.name.strip_prefix(element) == Some(end));
            let sumo = Self {
                prefix,
                state: ["angle", "speed", "pos"].map(find),
                vehicle: find("vehicle"),
                lane: find("lane"),
                edge: find("edge"),
                kind: find("type"),
            };
            let place = [find("x")?, find("y")?];
            Some(NodeColumns { id: Some(find("id")?), place, sumo: Some(sumo) })
        };
        let mut nodes: Vec<NodeColumns> = ELEMENTS.into_iter().filter_map(of_element).collect();
        match &mut nodes[..] {
            [] if is_bare => nodes.extend(of_element(("", ""))),
            [NodeColumns { sumo: Some(only), .. }] if has("timesteptime") => only.prefix = "",
            [_] => nodes.clear(),
            _ => {}
        }
        nodes
    }

    pub fn used(&self) -> impl Iterator<Item = usize> {
        self.state.into_iter().chain([self.vehicle, self.lane, self.edge, self.kind]).flatten()
    }
}

#[derive(Default)]
pub(super) struct SumoRows {
    /// Whether vehicles have a lane. Only then does an edge in its place show a person.
    has_lanes: bool,
    passengers: Passengers,
    held_places: HeldPlaces,
    /// The line of the latest vehicle.
    vehicle_line: Option<usize>,
    /// How many rows repeat the previous vehicle's fix, with nothing to show that they are persons.
    ambiguous_rows: usize,
    /// A buffer for the current node's name.
    name: String,
}

impl SumoRows {
    /// Takes what the first rows of a table show.
    pub fn begin(&mut self, columns: &SumoColumns, rows: &[TableRow]) {
        self.has_lanes = rows.iter().any(|row| !cell(row, columns.lane).is_empty());
    }

    /// Adds a record whose `fix` is the time, x and y, unless it is a passenger's.
    pub fn add(
        &mut self,
        (columns, row, line): (&SumoColumns, &TableRow, usize),
        id: &str,
        [time, x, y]: [f64; 3],
        builder: &mut TraceBuilder,
    ) {
        let state = columns.state.map(|column| cell(row, column).parse().ok());
        let record = SumoRecord { time, place: Vector::new(x, y), state };
        let prefix = self.prefix(columns, row);
        if prefix.is_empty() {
            self.ambiguous_rows += usize::from(self.passengers.is_aboard(record));
            self.passengers.add_vehicle(record);
            self.vehicle_line = Some(line);
        } else if self.passengers.is_aboard(record)
            || (self.vehicle_line == Some(line) && x.is_nan())
            || !cell(row, columns.vehicle).is_empty()
        {
            return builder.drop_record(IN_A_VEHICLE);
        }
        self.name.clear();
        self.name.extend([prefix, id]);
        let node = builder.node(&self.name);
        if !prefix.is_empty() {
            self.passengers.add_on_foot(node, record.place);
        }
        if let (Some(index), [_, Some(speed), _]) = (builder.push(node, time, x, y), state) {
            self.held_places.observe(index, node, record.place, speed);
        }
    }

    /// Says whether the output is mesoscopic, so that its fixes are waypoints.
    pub fn finish(self, builder: &mut TraceBuilder) -> Result<bool, Error> {
        if self.ambiguous_rows > 0 {
            builder.note(format!(
                "{} rows have the very time and place of the row above, as passengers do, but \
                 count as nodes; SUMO's attributes lane and edge tell passengers from vehicles",
                self.ambiguous_rows
            ));
        }
        self.passengers.finish(builder)?;
        Ok(self.held_places.finish(builder))
    }

    fn prefix(&self, columns: &SumoColumns, row: &TableRow) -> &'static str {
        let [_, (_, person), (_, container)] = ELEMENTS;
        let has_only_an_edge =
            cell(row, columns.lane).is_empty() && !cell(row, columns.edge).is_empty();
        match cell(row, columns.kind) {
            _ if !columns.prefix.is_empty() => columns.prefix,
            "DEFAULT_CONTAINERTYPE" => container,
            "DEFAULT_PEDTYPE" => person,
            _ if self.has_lanes && has_only_an_edge => person,
            _ => "",
        }
    }
}

fn cell(row: &TableRow, column: Option<usize>) -> &str {
    column.map_or("", |column| row.cell(column))
}
