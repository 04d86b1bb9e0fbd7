//! Figures as output files, in the format that the extension names.

use std::io;
use std::path::Path;

use dtnspeed_plot::{Figure, ImageFormat};
pub(crate) use dtnspeed_plot::{check_sweep, fit, path, sweep};

use crate::failure::Failure;
use crate::output::file::{OutputFile, Overwrite};

pub(crate) struct PlotFile {
    file: OutputFile,
    format: ImageFormat,
}

impl PlotFile {
    /// Checks the path and its extension, and leaves nothing on the disk.
    pub fn prepare(path: &Path, overwrite: Overwrite) -> Result<Self, Failure> {
        let extension = path.extension().unwrap_or_default().to_string_lossy();
        let format = ImageFormat::from_extension(&extension)
            .ok_or_else(|| Failure::PlotFormat(path.to_owned()))?;
        Ok(Self { file: OutputFile::prepare(path, overwrite)?, format })
    }

    pub fn write(&self, figure: &Figure) -> Result<(), Failure> {
        let render = || figure.render(self.format).map_err(io::Error::other);
        self.file.write(|file| file.write_all(&render()?))
    }
}

pub(crate) mod front {
    use dtnspeed::{KeyRange, Optimization};
    use dtnspeed_plot::Figure;

    /// A search's figure, under the title of its table.
    pub(crate) fn figure(found: &Optimization, ranges: &[KeyRange]) -> Figure {
        dtnspeed_plot::front(found, ranges).title(crate::output::front::title(found))
    }
}
