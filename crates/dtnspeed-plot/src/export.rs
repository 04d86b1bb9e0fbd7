//! A figure as the bytes of an SVG, PNG or PDF file.

use std::fmt::Display;

use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::{Options, Tree, WriteOptions};

use crate::{Error, Figure, draw};

const CSS_PIXELS_PER_INCH: f32 = 96.0;
/// Gives 300 dots per inch when two panels span a page.
const PNG_ZOOM: f32 = 3.0;
/// A figure of many panels is zoomed less, to bound the memory.
const MAX_PIXELS: f32 = 25e6;

/// A file format for figures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ImageFormat {
    /// Vector graphics, whose text stays text.
    Svg,
    /// Pixels, at 288 to the inch unless the figure is very large.
    Png,
    /// One page of vector graphics, whose text is outlines.
    Pdf,
}

impl ImageFormat {
    /// The format that a file extension names, without its dot and in either case.
    pub fn from_extension(extension: &str) -> Option<Self> {
        match extension.to_ascii_lowercase().as_str() {
            "svg" => Some(Self::Svg),
            "png" => Some(Self::Png),
            "pdf" => Some(Self::Pdf),
            _ => None,
        }
    }

    /// The bytes of a file, from the text of [`Figure::svg`]. That text is all that a pickled
    /// Python result keeps. It is outside the promise of compatibility.
    #[doc(hidden)]
    pub fn convert(self, svg: String) -> Result<Vec<u8>, Error> {
        match self {
            Self::Svg => Ok(svg.into_bytes()),
            Self::Png => png(&parse(&svg)?),
            Self::Pdf => pdf(&parse(&svg)?),
        }
    }
}

impl Figure {
    /// One `<svg>` element. It has no ids or style sheets, so a page can hold many.
    pub fn svg(&self) -> String {
        draw::figure(self)
    }

    /// The bytes of a file. One figure gives the same bytes on every machine.
    pub fn render(&self, format: ImageFormat) -> Result<Vec<u8>, Error> {
        format.convert(self.svg())
    }
}

/// Sets the text in the built-in font, and never in one of the system's.
fn parse(svg: &str) -> Result<Tree, Error> {
    let mut options = Options::default();
    for font in [dejavu::sans::regular(), dejavu::sans::oblique()] {
        options.fontdb_mut().load_font_data(font.to_vec());
    }
    Tree::from_str(svg, &options).map_err(failure)
}

fn png(tree: &Tree) -> Result<Vec<u8>, Error> {
    let zoom = PNG_ZOOM.min((MAX_PIXELS / tree.size().width() / tree.size().height()).sqrt());
    let size = tree.size().to_int_size().scale_by(zoom);
    let canvas = size.and_then(|size| Pixmap::new(size.width(), size.height()));
    let mut canvas = canvas.ok_or_else(|| failure("the figure is too large"))?;
    resvg::render(tree, Transform::from_scale(zoom, zoom), &mut canvas.as_mut());
    canvas.encode_png().map_err(failure)
}

fn pdf(tree: &Tree) -> Result<Vec<u8>, Error> {
    // svg2pdf drops text unless it is built with font subsetting, which is slow to compile.
    // Writing the tree as SVG turns its text into paths.
    let precision = WriteOptions { coordinates_precision: 3, ..WriteOptions::default() };
    let outlined = Tree::from_str(&tree.to_string(&precision), &Options::default());
    let page = svg2pdf::PageOptions { dpi: CSS_PIXELS_PER_INCH };
    svg2pdf::to_pdf(&outlined.map_err(failure)?, Default::default(), page).map_err(failure)
}

fn failure(cause: impl Display) -> Error {
    Error::Render { cause: cause.to_string() }
}
