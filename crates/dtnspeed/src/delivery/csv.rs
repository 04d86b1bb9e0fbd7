//! A delivery as a table, with a row for each packet and protocol.

use std::io::{self, Write};

use super::Delivery;
use crate::wording::spreadsheet_text;

const COLUMNS: [&str; 9] =
    ["protocol", "source", "start", "x", "y", "delivered", "delay", "transmissions", "total_cost"];

impl Delivery {
    /// Writes a row for each packet and protocol: `protocol`, `source`, `start`, `x`, `y`, `delivered`,
    /// `delay`, `transmissions` and `total_cost`. The start is on the clock of the trace's file, and
    /// in its coordinates; `delivered` is 1 or 0.
    pub fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut table = csv::WriterBuilder::new().has_headers(false).from_writer(out);
        table.write_record(COLUMNS)?;
        let starts: Vec<_> = self.starts().map(|it| (it.source, it.time, it.coordinates)).collect();
        for (index, protocol) in self.protocols.iter().enumerate() {
            let name = spreadsheet_text(&protocol.name);
            for (&(source, start, [x, y]), it) in starts.iter().zip(self.outcomes(index)) {
                let (source, delivered) = (spreadsheet_text(source), u8::from(it.delivered));
                table.serialize((
                    &name,
                    source,
                    start,
                    x,
                    y,
                    delivered,
                    it.delay,
                    it.transmissions,
                    it.total_cost,
                ))?;
            }
        }
        table.flush()
    }
}
