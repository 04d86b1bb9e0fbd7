//! Figures: commands say what to show, and this module lays it out as SVG, PNG or PDF.

mod colour;
mod draw;
mod figure;
mod file;
mod fit;
pub(crate) mod front;
mod label;
pub(crate) mod names;
mod path;
mod scale;
mod series;
mod sweep;

pub(crate) use colour::Colour;
pub(crate) use figure::{Figure, HeatMap, Panel};
pub(crate) use file::PlotFile;
pub(crate) use fit::fit;
pub(crate) use label::Label;
pub(crate) use path::path;
pub(crate) use scale::Scale;
pub(crate) use series::{Mark, Series};
pub(crate) use sweep::{check_sweep, sweep};
