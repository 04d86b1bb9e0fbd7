//! Recognises the persons and containers in SUMO's tables that are inside a vehicle, and so not
//! nodes.

use super::columns::NodeColumns;
use super::row::TableRow;
use crate::trace::read::builder::TraceBuilder;

/// SUMO writes them on their vehicle's row or just after it, at exactly the same place.
#[derive(Default)]
pub(super) struct InVehicleFilter {
    /// The line of the latest vehicle, and its time and place.
    vehicle: Option<(usize, [f64; 3])>,
    /// How many rows repeat the previous vehicle's fix but are in the vehicles' own columns.
    ambiguous_rows: usize,
}

impl InVehicleFilter {
    /// Whether a record is of a person or container in a vehicle. Its `fix` is the time, x and y.
    pub fn is_in_vehicle(
        &mut self,
        own: &NodeColumns,
        row: &TableRow,
        line: usize,
        fix: [f64; 3],
    ) -> bool {
        let is_at_vehicle = self.vehicle.is_some_and(|(_, own)| own == fix);
        if own.prefix.is_empty() {
            self.ambiguous_rows += usize::from(is_at_vehicle);
            self.vehicle = Some((line, fix));
            return false;
        }
        let is_in_its_row = self.vehicle.is_some_and(|(own, _)| own == line) && fix[1].is_nan();
        let names_a_vehicle = own.vehicle.is_some_and(|column| !row.cell(column).is_empty());
        is_at_vehicle || is_in_its_row || names_a_vehicle
    }

    pub fn finish(&self, builder: &mut TraceBuilder) {
        if self.ambiguous_rows > 0 {
            builder.note(format!(
                "{} rows have the very time and place of the row above, as passengers do, but \
                 count as nodes; SUMO's XML output tells passengers from vehicles",
                self.ambiguous_rows
            ));
        }
    }
}
