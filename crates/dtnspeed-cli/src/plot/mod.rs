//! Figures: commands say what to show, and this module lays it out as SVG, PNG or PDF.

// Until every command that plots is in place.
#![allow(dead_code, unused_imports)]

mod colour;
mod draw;
mod figure;
mod file;
mod label;
mod scale;
mod series;

pub(crate) use colour::Colour;
pub(crate) use figure::{Figure, HeatMap, Panel};
pub(crate) use file::PlotFile;
pub(crate) use label::Label;
pub(crate) use scale::Scale;
pub(crate) use series::{Mark, Series};
