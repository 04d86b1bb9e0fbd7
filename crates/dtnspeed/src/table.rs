//! A table of numbers, for results that are too long for JSON.

/// Named columns of numbers, all of one length.
#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    columns: Vec<(&'static str, Vec<f64>)>,
}

impl Table {
    /// Each column's name and values, from left to right.
    pub fn columns(&self) -> impl Iterator<Item = (&'static str, &[f64])> {
        self.columns.iter().map(|(name, values)| (*name, &values[..]))
    }

    /// The values of the column with this name.
    pub fn column(&self, name: &str) -> Option<&[f64]> {
        self.columns().find(|column| column.0 == name).map(|column| column.1)
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.columns.first().map_or(0, |column| column.1.len())
    }

    /// The rows, with only these columns, which the table must have.
    pub(crate) fn select<const N: usize>(
        &self,
        names: [&str; N],
    ) -> impl Iterator<Item = [f64; N]> + use<'_, N> {
        let columns = names.map(|name| self.column(name).expect("the table has this column"));
        (0..self.rows()).map(move |row| columns.map(|column| column[row]))
    }

    pub(crate) fn new<const N: usize>(
        names: [&'static str; N],
        rows: impl Iterator<Item = [f64; N]>,
    ) -> Self {
        let mut columns = names.map(|name| (name, Vec::with_capacity(rows.size_hint().0)));
        for row in rows {
            columns.iter_mut().zip(row).for_each(|((_, values), value)| values.push(value));
        }
        Self { columns: columns.into() }
    }
}
