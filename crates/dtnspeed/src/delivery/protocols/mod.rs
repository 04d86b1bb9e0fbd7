//! The protocols that have names: one file each, beside what several of them share.

mod aerorp;
mod closest_approach;
mod direct;
mod epidemic;
mod flooding;
mod frontier;
mod greedy;
mod holdings;
mod oracle;
mod paper;
mod potentials;
mod prophet;
mod rule;
mod single_copy;
mod spray;

use std::sync::Arc;

pub(super) use self::rule::of_rule;
pub use self::single_copy::SingleCopy;
use super::protocol::Protocol;
use super::setup::SetupRemarks;
use crate::message::{message, option, option_with};
use crate::wording::{listed, nearest, quoted};
use crate::{DeliverOptions, Error, RoutingRule, Warning};

/// The protocols that [`DeliverOptions::protocols`] can name. The first eight run by default.
pub const NAMES: &[&str] = &[
    "rule", "direct", "greedy", "move", "aerorp", "paper", "spray", "epidemic", "prophet", "oracle",
];
const DEFAULTS: usize = 8;

pub(super) fn check_name(name: &str) -> Result<(), Error> {
    if NAMES.contains(&name) {
        return Ok(());
    }
    let guess = nearest(name, NAMES.iter().copied())
        .map_or(String::new(), |it| format!(" (did you mean {it}?)"));
    Err(Error::option("--protocol", quoted(name), listed(NAMES.iter().copied(), "or") + &guess))
}

impl DeliverOptions {
    /// Those that the options name, once each, or else the usual ones.
    pub(crate) fn protocol_names(&self) -> Vec<&str> {
        let mut names: Vec<&str> = Vec::new();
        for name in &self.protocols {
            names.extend(Some(name.as_str()).filter(|name| !names.contains(name)));
        }
        if names.is_empty() {
            names.extend(NAMES[..DEFAULTS].iter().copied().chain(self.weight.map(|_| "oracle")));
        }
        names
    }
}

pub(super) fn named(
    options: &DeliverOptions,
    rule: &RoutingRule,
    range: f64,
    remarks: &mut SetupRemarks,
) -> Vec<Arc<dyn Protocol>> {
    let names = options.protocol_names();
    match (names.contains(&"oracle"), options.weight) {
        (true, None) => remarks.notes.push(message![
            "oracle takes the cheapest of the quickest routes; ",
            option_with("weight", "W"),
            " lets it trade delay for cost"
        ]),
        (false, Some(_)) => {
            let sentence = message![
                option("weight"),
                " has no effect, since oracle is not among the protocols"
            ];
            remarks.warnings.push(Warning::new("needless-weight", sentence));
        }
        _ => {}
    }
    let protocol = |name| -> Arc<dyn Protocol> {
        match name {
            "rule" => Arc::new(of_rule(name, rule)),
            "direct" => Arc::new(direct::protocol()),
            "greedy" => Arc::new(greedy::protocol()),
            "move" => Arc::new(closest_approach::protocol()),
            "aerorp" => Arc::new(aerorp::protocol(range)),
            "paper" => Arc::new(paper::protocol()),
            "spray" => Arc::new(spray::SprayAndWait { copies: options.copies }),
            "epidemic" => Arc::new(epidemic::Epidemic),
            "prophet" => Arc::new(prophet::Prophet),
            "oracle" => Arc::new(oracle::Oracle { weight: options.weight.unwrap_or(0.0) }),
            _ => unreachable!("the options were validated"),
        }
    };
    names.into_iter().map(protocol).collect()
}
