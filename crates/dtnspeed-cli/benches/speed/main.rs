//! How fast dtnspeed is. `cargo bench` runs every topic; `cargo bench -- solve` runs one.
//!
//! Times differ from machine to machine, so the targets are ratios measured within one run.

mod chain;
mod command;
mod deliver;
mod links;
mod optimize;
mod radio;
mod reproduce;
mod row;
mod simulate;
mod solve;
mod stepped_torus;
mod sweep;
mod timing;
#[path = "../../../dtnspeed/tests/town/mod.rs"]
mod town;
mod trace_copies;
mod traces;

use row::Row;

type Topic = fn() -> Vec<Row>;

const TOPICS: &[(&str, Topic)] = &[
    ("simulate: pace", simulate::pace),
    ("simulate: time to a precision", simulate::time_to_precision),
    ("simulate: radio", radio::pace),
    ("simulate: density", simulate::growth_with_density),
    ("solve: against the grid", solve::against_the_grid),
    ("solve: density", solve::growth_with_density),
    ("sweep", sweep::rows),
    ("optimize", optimize::rows),
    ("reproduce", reproduce::rows),
    ("traces", traces::rows),
    ("deliver: pace", deliver::pace),
    ("deliver: growth", deliver::growth),
    ("deliver: a search", deliver::search),
    ("deliver: a city for a day", deliver::city),
];

/// The settings of a rule that favours nodes ahead.
const WITH_PULL: [&str; 2] = ["pull=0.5", "merit=ln(pi-abs(theta))"];

fn main() {
    let filters: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    for (name, rows) in TOPICS {
        if filters.is_empty() || filters.iter().any(|filter| name.contains(filter)) {
            println!("{name}");
            for row in rows() {
                println!("{row}");
            }
        }
    }
}

fn scenario(settings: &[&str]) -> dtnspeed::Scenario {
    dtnspeed::Scenario::default().with(settings).expect("a valid scenario")
}
