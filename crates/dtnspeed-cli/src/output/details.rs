//! The tables behind a solution, as CSV files in one folder.

use std::io::{self, Write};
use std::path::Path;

use dtnspeed::{Details, Table};

use super::file::{OutputFile, Overwrite, create_folder};
use crate::failure::Failure;

pub(crate) struct DetailFiles {
    kinds: OutputFile,
    hops: OutputFile,
}

impl DetailFiles {
    pub fn prepare(folder: &Path, overwrite: Overwrite) -> Result<Self, Failure> {
        create_folder(folder)?;
        let prepare = |name| OutputFile::prepare(&folder.join(name), overwrite);
        Ok(Self { kinds: prepare("kinds.csv")?, hops: prepare("hops.csv")? })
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
