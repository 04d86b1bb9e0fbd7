//! The tables behind a solution, as CSV files in one folder.

use std::io::{self, Write};
use std::path::Path;

use dtnspeed::{Details, Table};

use super::file::{OutputFile, Overwrite, check_distinct, create_folder};
use crate::failure::Failure;

pub(crate) struct DetailFiles {
    kinds: OutputFile,
    hops: OutputFile,
}

impl DetailFiles {
    /// Neither file may be one of the command's `others`.
    pub fn prepare(
        folder: &Path,
        others: &[Option<&Path>],
        overwrite: Overwrite,
    ) -> Result<Self, Failure> {
        create_folder(folder)?;
        let [kinds, hops] = ["kinds.csv", "hops.csv"].map(|name| folder.join(name));
        check_distinct(others.iter().copied().chain([Some(&*kinds), Some(&*hops)]))?;
        let prepare = |path| OutputFile::prepare(path, overwrite);
        Ok(Self { kinds: prepare(&kinds)?, hops: prepare(&hops)? })
    }

    pub fn write(&self, details: &Details) -> Result<(), Failure> {
        self.kinds.write(|file| write_csv(&details.kinds, file))?;
        self.hops.write(|file| write_csv(&details.hops, file))
    }
}

fn write_csv(table: &Table, file: &mut dyn Write) -> io::Result<()> {
    let (names, columns): (Vec<_>, Vec<_>) = table.columns().unzip();
    let mut writer = csv::Writer::from_writer(file);
    writer.write_record(names)?;
    for row in 0..columns[0].len() {
        writer.serialize(columns.iter().map(|column| column[row]).collect::<Vec<f64>>())?;
    }
    writer.flush()
}
