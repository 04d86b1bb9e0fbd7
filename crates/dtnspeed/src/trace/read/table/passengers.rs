//! Tells the passengers in SUMO's tables from the nodes.

use super::super::Builder;
use super::columns::Kind;
use super::row::Row;

/// SUMO writes a person or container that rides with its vehicle or just after it, at the very
/// same place.
#[derive(Default)]
pub(super) struct Passengers {
    /// The line of the latest vehicle, and its time and place.
    vehicle: Option<(usize, [f64; 3])>,
    /// Rows that look like passengers, but stand in the columns of vehicles.
    doubtful: usize,
}

impl Passengers {
    /// Whether a record is of one that rides. Its `fix` is the time, x and y.
    pub fn rides(&mut self, kind: &Kind, row: &Row, line: usize, fix: [f64; 3]) -> bool {
        let is_at_vehicle = self.vehicle.is_some_and(|(_, own)| own == fix);
        if kind.prefix.is_empty() {
            self.doubtful += usize::from(is_at_vehicle);
            self.vehicle = Some((line, fix));
            return false;
        }
        let is_in_its_row = self.vehicle.is_some_and(|(own, _)| own == line) && fix[1].is_nan();
        let names_one = kind.carrier.is_some_and(|column| !row.cell(column).is_empty());
        is_at_vehicle || is_in_its_row || names_one
    }

    pub fn finish(&self, builder: &mut Builder) {
        if self.doubtful > 0 {
            builder.note(format!(
                "{} rows have the very time and place of the row above, as passengers do, but \
                 count as nodes; SUMO's XML output tells passengers from vehicles",
                self.doubtful
            ));
        }
    }
}
