//! A figure as a file, in the format that its extension names.

use std::io;
use std::path::Path;

use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::{Options, Tree};

use super::Figure;
use crate::failure::Failure;
use crate::output::file::{OutputFile, Overwrite};

const CSS_PIXELS_PER_INCH: f32 = 96.0;
/// Gives 300 dots per inch when two panels span a page.
const PNG_ZOOM: f32 = 3.0;
/// A figure of many panels is zoomed less, to bound the memory.
const MOST_PIXELS: f32 = 25e6;

enum Format {
    Svg,
    Png,
    Pdf,
}

pub(crate) struct PlotFile {
    file: OutputFile,
    format: Format,
}

impl PlotFile {
    /// Checks the path and its extension, and leaves nothing on the disk.
    pub fn claim(path: &Path, overwrite: Overwrite) -> Result<Self, Failure> {
        let format = match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("svg") => Format::Svg,
            Some("png") => Format::Png,
            Some("pdf") => Format::Pdf,
            _ => return Err(Failure::PlotFormat(path.to_owned())),
        };
        Ok(Self { file: OutputFile::claim(path, overwrite)?, format })
    }

    pub fn write(&self, figure: &Figure) -> Result<(), Failure> {
        let svg = figure.svg();
        self.file.write(|file| match self.format {
            Format::Svg => file.write_all(svg.as_bytes()),
            Format::Png => file.write_all(&png(&typeset(&svg)?)?),
            Format::Pdf => file.write_all(&pdf(&typeset(&svg)?)?),
        })
    }
}

/// Uses the built-in font alone, so that every machine draws the same.
fn typeset(svg: &str) -> io::Result<Tree> {
    let mut options = Options::default();
    for font in [dejavu::sans::regular(), dejavu::sans::oblique()] {
        options.fontdb_mut().load_font_data(font.to_vec());
    }
    Tree::from_str(svg, &options).map_err(io::Error::other)
}

fn png(tree: &Tree) -> io::Result<Vec<u8>> {
    let zoom = PNG_ZOOM.min((MOST_PIXELS / tree.size().width() / tree.size().height()).sqrt());
    let size = tree.size().to_int_size().scale_by(zoom);
    let canvas = size.and_then(|size| Pixmap::new(size.width(), size.height()));
    let mut canvas = canvas.ok_or_else(|| io::Error::other("the figure is too large"))?;
    resvg::render(tree, Transform::from_scale(zoom, zoom), &mut canvas.as_mut());
    canvas.encode_png().map_err(io::Error::other)
}

fn pdf(tree: &Tree) -> io::Result<Vec<u8>> {
    let page = svg2pdf::PageOptions { dpi: CSS_PIXELS_PER_INCH };
    // Embedded fonts are written in a random order, and one figure must give one file.
    let outlined = svg2pdf::ConversionOptions { embed_text: false, ..Default::default() };
    svg2pdf::to_pdf(tree, outlined, page).map_err(|cause| io::Error::other(cause.to_string()))
}
