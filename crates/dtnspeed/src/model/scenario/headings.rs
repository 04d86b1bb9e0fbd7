//! The `[headings]` section.

use std::f64::consts::FRAC_PI_2;

use super::keys::{CONCENTRATION, KIND, MEAN, WEIGHTS, WIDTH};
use super::reader::{Allowed, Reader};
use crate::Error;
use crate::model::Headings;

/// The most bins in a histogram: one for each tenth of a degree.
const MAX_BINS: usize = 3600;
/// Rounding would collapse some narrower arms and not others, so they all get their limit, 0.
const NARROWEST_ARM: f64 = 1e-12;

type ReadKind = fn(&mut Reader) -> Result<Headings, Error>;

const KINDS: [(&str, ReadKind); 4] = [
    ("uniform", |_| Ok(Headings::Uniform)),
    ("cross", cross),
    ("von-mises", von_mises),
    ("histogram", histogram),
];

pub(super) fn read(reader: &mut Reader) -> Result<Headings, Error> {
    reader.choice(KIND, &KINDS)?(reader)
}

fn cross(reader: &mut Reader) -> Result<Headings, Error> {
    let width = reader.angle(WIDTH, 0.0, Allowed::new(0.0, FRAC_PI_2, "from 0 to pi/2"))?;
    Ok(Headings::Cross { width: if width < NARROWEST_ARM { 0.0 } else { width } })
}

fn von_mises(reader: &mut Reader) -> Result<Headings, Error> {
    let mean = reader.angle(MEAN, 0.0, Allowed::DIRECTION)?;
    let concentration =
        reader.number(CONCENTRATION, 1.0, Allowed::new(0.0, 1e6, "from 0 to 1e6"))?;
    Ok(Headings::VonMises { mean, concentration })
}

fn histogram(reader: &mut Reader) -> Result<Headings, Error> {
    let list = reader.required(WEIGHTS, "[1, 3, 3, 1]")?;
    let weights = reader.numbers_in(WEIGHTS, WEIGHTS.path, list, (Allowed::WEIGHT, MAX_BINS))?;
    if weights.iter().all(|&weight| weight == 0.0) {
        let problem = format!("{WEIGHTS} are all zero");
        return Err(reader.refuse(WEIGHTS, problem, "give at least one bin a positive weight"));
    }
    reader.record(WEIGHTS, weights.clone());
    Ok(Headings::Histogram { weights })
}
