//! Scenario files and `KEY=VALUE` settings: one front end to the model's typed parts.
//!
//! Text fills [`Settings`], whose values remember where they were written. A `Reader` turns those
//! into numbers and formulas, `parts` hands them to the model's constructors, and an error from
//! there gets the place of its key. `write` goes the other way.

mod keys;
mod misspelling;
mod on_trace;
mod parts;
mod reader;
mod settings;
mod source;
mod write;

use std::path::Path;

pub use self::settings::Settings;
use crate::model::key;
use crate::{Error, Scenario};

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
        Settings::read(Some(path.as_ref()), settings)?.scenario()
    }

    /// Reads the text of a scenario file.
    pub fn from_toml(text: &str) -> Result<Self, Error> {
        Settings::from_toml(text)?.scenario()
    }

    /// A copy changed by `KEY=VALUE` settings, which are validated together. Later ones win.
    ///
    /// A key is dotted (`region.eccentricity`) or just its last part. A value is TOML, or a bare
    /// word or formula. Setting `shape` or `kind` drops the keys of the former choice.
    pub fn with(&self, settings: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self, Error> {
        Settings::from(self).with(settings)?.scenario()
    }

    /// The text of a scenario file that reads back as exactly this scenario.
    pub fn to_toml(&self) -> String {
        Settings::from(self).to_toml()
    }

    /// The dotted path of a key that may be given by its last part.
    pub(crate) fn full_key(name: &str) -> Result<String, Error> {
        settings::full_key(name.trim()).map_err(Error::without_place)
    }

    pub(crate) fn takes_formula(full_key: &str) -> bool {
        [key::MERIT, key::BOUNDARY, key::COST, key::LOSS].iter().any(|key| key.path == full_key)
    }

    /// A finite number, which may be written as an angle is: `pi/8`, or `22.5deg`.
    pub(crate) fn number(text: &str) -> Option<f64> {
        reader::radians(text).filter(|number| number.is_finite())
    }
}
