//! Sentences for the user, whose names of options are left to each front end.
//!
//! One option is `speed_floor` in Rust and Python, and `--speed-floor` in the command. A
//! [`Message`] therefore keeps the options that it names apart from its text, and a [`Spelling`]
//! fills them in. The text is never searched for them, so a user's words in it stay as they are.

use std::fmt;
use std::ops::{Add, AddAssign};

use serde::{Deserialize, Serialize};

/// How a front end writes the options and scenario keys that a message names.
///
/// ```
/// use dtnspeed::{Scenario, SolveOptions, Spelling, Worded, solve};
///
/// struct Form;
///
/// impl Spelling for Form {
///     fn option(&self, name: &str, _value: Option<&str>) -> String {
///         format!("the box labelled {name}")
///     }
/// }
///
/// let mut options = SolveOptions::default();
/// options.precision = Some(2.0);
/// let error = solve(&Scenario::default(), &options).unwrap_err();
/// assert!(error.to_string().starts_with("precision is 2"));
/// assert!(error.worded(&Form).to_string().starts_with("the box labelled precision is 2"));
/// ```
pub trait Spelling {
    /// An option, whose `name` is in snake case, perhaps with a value as the command takes it.
    fn option(&self, name: &str, value: Option<&str>) -> String {
        keyword(name, value)
    }

    /// The act of giving a scenario's key a value.
    fn setting(&self, key: &str, value: &str) -> String {
        format!("{key}={value}")
    }
}

/// The library's own spelling.
pub(crate) struct Plain;

impl Spelling for Plain {
    fn option(&self, name: &str, value: Option<&str>) -> String {
        keyword(if name == "dates" { "date_order" } else { name }, value)
    }
}

fn keyword(name: &str, value: Option<&str>) -> String {
    value.map_or_else(|| name.to_owned(), |value| format!("{name} = {value}"))
}

/// An error or a result, whose sentences a front end can have in its own [`Spelling`].
pub trait Worded: Sized {
    /// Writes the sentences anew, in place.
    fn reword(&mut self, spelling: &dyn Spelling);

    /// The same value, with its sentences written anew.
    #[must_use]
    fn worded(mut self, spelling: &dyn Spelling) -> Self {
        self.reword(spelling);
        self
    }
}

/// Text that may name options. It displays in the library's own spelling.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Message(Vec<Fragment>);

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Fragment {
    Text(String),
    Option { name: String, value: Option<String> },
    Setting { key: String, value: String },
}

/// Joins text and other messages, as in `message!["raise ", option("precision")]`.
macro_rules! message {
    ($($part:expr),+ $(,)?) => { $crate::message::Message::default() $(+ $part)+ };
}
pub(crate) use message;

/// An option, named in snake case.
pub(crate) fn option(name: &str) -> Message {
    Message(vec![Fragment::Option { name: name.to_owned(), value: None }])
}

/// An option with a value, which is written as the command takes it.
pub(crate) fn option_with(name: &str, value: impl fmt::Display) -> Message {
    Message(vec![Fragment::Option { name: name.to_owned(), value: Some(value.to_string()) }])
}

/// A scenario's key with a value.
pub(crate) fn setting(key: &str, value: impl fmt::Display) -> Message {
    Message(vec![Fragment::Setting { key: key.to_owned(), value: value.to_string() }])
}

impl Message {
    /// The text, with its options in this spelling. It is one line with no escape codes, whatever
    /// the names that it quotes.
    pub fn spelled(&self, spelling: &dyn Spelling) -> String {
        let spell = |fragment: &Fragment| match fragment {
            Fragment::Text(text) => text.clone(),
            Fragment::Option { name, value } => spelling.option(name, value.as_deref()),
            Fragment::Setting { key, value } => spelling.setting(key, value),
        };
        crate::wording::printable_text(&self.0.iter().map(spell).collect::<String>())
    }

    /// The same message for a caller that has only these options, named in snake case. Advice to
    /// use any other is left out, from the "; " or ", or " that leads to it.
    #[must_use]
    pub(crate) fn limited_to(&self, options: &[&str]) -> Self {
        let is_lacking = |fragment: &Fragment| matches!(fragment, Fragment::Option { name, .. } if !options.contains(&name.as_str()));
        let lacking = self.0.iter().position(is_lacking).unwrap_or(0);
        let cut = self.0[..lacking].iter().enumerate().rev().find_map(|(index, fragment)| {
            let Fragment::Text(text) = fragment else { return None };
            let kept = &text[..text.rfind("; ").max(text.rfind(", or "))?];
            Some(Self(self.0[..index].to_vec()) + kept)
        });
        cut.unwrap_or_else(|| self.clone())
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spelled(&Plain))
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Self(vec![Fragment::Text(text)])
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl<T: Into<Message>> AddAssign<T> for Message {
    fn add_assign(&mut self, more: T) {
        self.0.extend(more.into().0);
    }
}

impl<T: Into<Message>> Add<T> for Message {
    type Output = Self;

    fn add(mut self, more: T) -> Self {
        self += more;
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn advice_is_limited_to_the_options_that_the_caller_has() {
        let message =
            message!["slow; ", "loosen ", option("precision"), ", or set ", option("time")];
        let limited = |options| message.limited_to(options).to_string();
        assert_eq!(limited(&["time", "precision"]), "slow; loosen precision, or set time");
        assert_eq!(limited(&["precision"]), "slow; loosen precision");
        assert_eq!(limited(&[]), "slow");
    }
}
