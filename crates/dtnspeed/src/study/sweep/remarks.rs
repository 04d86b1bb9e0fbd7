//! The warnings of many rows, gathered into a few.

use super::grid::Grid;

/// Past this many kinds of warning, the rest are only counted.
const MOST_KINDS: usize = 12;

#[derive(Debug, Default)]
pub(super) struct Remarks {
    kinds: Vec<Remark>,
    others: usize,
    /// The other version of dtnspeed that began the table, if this one adds to it.
    pub begun_by: Option<String>,
}

#[derive(Debug)]
struct Remark {
    /// The wording without its numbers, which differ from row to row.
    kind: String,
    first_row: usize,
    first_text: String,
    rows: usize,
}

impl Remarks {
    pub fn add(&mut self, row: usize, text: String) {
        let kind: String = text.chars().filter(|c| c.is_alphabetic() && *c != 'e').collect();
        if let Some(known) = self.kinds.iter_mut().find(|known| known.kind == kind) {
            known.rows += 1;
            if row < known.first_row {
                (known.first_row, known.first_text) = (row, text);
            }
        } else if self.kinds.len() < MOST_KINDS {
            self.kinds.push(Remark { kind, first_row: row, first_text: text, rows: 1 });
        } else {
            self.others += 1;
        }
    }

    pub fn sentences(&self, grid: &Grid) -> Vec<String> {
        let mut kinds: Vec<&Remark> = self.kinds.iter().collect();
        kinds.sort_by_key(|remark| (remark.first_row, &remark.first_text));
        let sentence = |&&Remark { first_row, ref first_text, rows, .. }: &&Remark| {
            let (point, engine) =
                (grid.settings_of(first_row).join(", "), grid.engine_of(first_row));
            let more =
                if rows > 1 { format!(", and {} more like it", rows - 1) } else { String::new() };
            format!("{engine} at {point}{more}: {first_text}")
        };
        let others =
            (self.others > 0).then(|| format!("there were {} other warnings", self.others));
        let mixed = self.begun_by.as_ref().map(|version| {
            format!("the table was begun by dtnspeed {version}, whose random numbers may differ")
        });
        kinds.iter().map(sentence).chain(others).chain(mixed).collect()
    }
}
