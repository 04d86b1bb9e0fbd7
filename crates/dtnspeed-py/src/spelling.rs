//! How Python writes the options that the library's messages name.

use dtnspeed::Spelling;

/// As in `max_seconds`, `method="grid"` and `scenario={"radius": R}`.
pub(crate) struct Keywords;

impl Spelling for Keywords {
    fn option(&self, name: &str, value: Option<&str>) -> String {
        let keyword = match name {
            // `from` is a reserved word in Python.
            "from" => "from_node",
            // The command repeats these flags, where Python takes them all at once.
            "protocol" => "protocols",
            "rule" => "rules",
            // What the command takes with `--set`, Python takes in the scenario.
            "set" => return "the scenario".to_owned(),
            "force" => return "force=True".to_owned(),
            same => same,
        };
        value.map_or_else(|| keyword.to_owned(), |value| format!("{keyword}={}", literal(value)))
    }

    fn setting(&self, key: &str, value: &str) -> String {
        format!("scenario={{{key:?}: {}}}", literal(value))
    }
}

/// A value of the command as a Python expression: a number or a placeholder such as `R` as it is,
/// several of them as a tuple, and anything else as a string.
fn literal(value: &str) -> String {
    let is_placeholder = |part: &str| {
        !part.is_empty() && part.bytes().all(|it| it.is_ascii_uppercase() || it.is_ascii_digit())
    };
    let is_number = |part: &str| part.parse().is_ok_and(f64::is_finite) || is_placeholder(part);
    if is_number(value) {
        value.to_owned()
    } else if value.split(',').all(is_number) {
        format!("({})", value.replace(',', ", "))
    } else {
        format!("{value:?}")
    }
}
