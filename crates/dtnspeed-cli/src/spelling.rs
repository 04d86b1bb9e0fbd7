//! How the command writes the options that the library's messages name.

use dtnspeed::Spelling;

/// As in `--max-seconds`, `--method grid` and `--set radius=R`.
pub(crate) struct Flags;

impl Spelling for Flags {
    fn option(&self, name: &str, value: Option<&str>) -> String {
        let flag = format!("--{}", name.replace('_', "-"));
        match value {
            Some(value) => format!("{flag} {value}"),
            None => flag,
        }
    }

    fn setting(&self, key: &str, value: &str) -> String {
        format!("--set {key}={value}")
    }
}
