//! A network and a routing rule, validated.
//!
//! Files and settings fill a [`Draft`], whose values remember where they were written. A
//! [`Reader`] then takes each section through its checks, so the engines never check again.

mod assumptions;
mod convex;
mod cost;
mod draft;
mod headings;
mod keys;
mod misspelling;
mod nodes;
mod outline;
mod potential;
mod pricing;
mod reader;
mod region;
mod scales;
mod source;
#[cfg(test)]
mod tests;
mod unchecked;
mod wedge;

use std::path::Path;

use serde::{Serialize, Serializer};
use toml::Value;

use self::draft::Draft;
use self::keys::Key;
use self::reader::Reader;
use self::source::Source;
pub use self::unchecked::Unchecked;
use super::Network;
use super::network::Parts;
use crate::{Error, Warning};

/// A network and a routing rule. The default is the paper's.
///
/// It serialises as the scenario file would spell it, with every default filled in.
///
/// ```
/// use dtnspeed::Scenario;
///
/// let town = Scenario::from_toml("[headings]\nkind = 'cross'\nwidth = 'pi/8'")?;
/// let crowded = town.with(["density=4", "shape=disk"])?;
/// assert!(crowded.to_toml().contains("density = 4.0"));
/// assert!(town.with(["density=-1"]).is_err());
/// # Ok::<(), dtnspeed::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Scenario {
    /// Every key that applies, section by section.
    values: Vec<(Key, Value)>,
    network: Network,
    notes: Vec<Warning>,
}

impl Scenario {
    /// Reads a scenario file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::load_with(path, [""; 0])
    }

    /// Reads a scenario file and applies settings, as [`Self::with`] does, before anything is
    /// validated. A setting can therefore stand in for a bad or missing value in the file.
    pub fn load_with(
        path: impl AsRef<Path>,
        settings: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Self, Error> {
        Self::validate(Draft::parse(Source::load(path.as_ref())?)?.with(settings)?)
    }

    /// Reads the text of a scenario file.
    pub fn from_toml(text: &str) -> Result<Self, Error> {
        Self::validate(Draft::parse(Source::document(text)?)?)
    }

    /// A copy changed by `KEY=VALUE` settings, which are validated together. Later ones win.
    ///
    /// A key is dotted (`region.eccentricity`) or just its last part. A value is TOML, or a bare
    /// word or formula. Setting `shape` or `kind` drops the keys of the former choice.
    pub fn with(&self, settings: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self, Error> {
        Self::validate(Draft::inherit(&self.values).with(settings)?)
    }

    /// The text of a scenario file that reads back as exactly this scenario.
    pub fn to_toml(&self) -> String {
        let sections = self.sections().map(|(name, Section(values))| {
            let lines = values.iter().map(|(key, value)| format!("{} = {value}\n", key.name()));
            format!("[{name}]\n{}", lines.collect::<String>())
        });
        sections.collect::<Vec<_>>().join("\n")
    }

    /// The dotted path of a key that may be given by its last part.
    pub(crate) fn full_key(name: &str) -> Result<String, Error> {
        draft::full_key(name.trim()).map_err(Error::without_place)
    }

    pub(crate) fn takes_formula(full_key: &str) -> bool {
        [keys::MERIT, keys::BOUNDARY, keys::COST].iter().any(|key| key.path == full_key)
    }

    /// A finite number, which may be written as an angle is: `pi/8`, or `22.5deg`.
    pub(crate) fn number(text: &str) -> Option<f64> {
        reader::radians(text).ok().filter(|number| number.is_finite())
    }

    pub(crate) fn network(&self) -> &Network {
        &self.network
    }

    /// The region as it was written, in the scenario's units.
    pub(crate) fn range(&self) -> super::ConvexSet {
        region::read(&mut Reader::new(Draft::inherit(&self.values))).expect("it was valid")
    }

    /// Warnings about the rule itself, which hold whatever the engine.
    pub(crate) fn notes(&self) -> Vec<Warning> {
        self.notes.clone()
    }

    fn validate(draft: Draft) -> Result<Self, Error> {
        let reader = &mut Reader::new(draft);
        let (density, speeds, turn_rate) = nodes::read(reader)?;
        let headings = headings::read(reader)?;
        let region = region::read(reader)?;
        scales::check_region(reader, &region)?;
        let (merit, pull) = potential::read(reader, &headings, &speeds)?;
        let charges = pricing::read(reader)?;
        let cost = cost::read(reader, &region)?;
        let offset_gain = pricing::offset_gain(reader, pull, charges, &cost, &region)?;
        let parts =
            Parts { density, speeds, turn_rate, headings, region, merit, pull, cost, offset_gain };
        let (notes, network) = (assumptions::notes(&parts), Network::new(parts));
        scales::check_ratios(reader, &network)?;
        Ok(Self { values: reader.take_values(), network, notes })
    }

    fn sections(&self) -> impl Iterator<Item = (&'static str, Section<'_>)> {
        let sections = self.values.chunk_by(|a, b| a.0.section() == b.0.section());
        sections.map(|values| (values[0].0.section(), Section(values)))
    }
}

impl Default for Scenario {
    fn default() -> Self {
        Self::validate(Draft::default()).expect("the defaults are valid")
    }
}

impl Serialize for Scenario {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.sections())
    }
}

struct Section<'a>(&'a [(Key, Value)]);

impl Serialize for Section<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key.name(), value)))
    }
}
