//! How fast whole commands are. `cargo bench --bench commands` runs every topic, and
//! `cargo bench --bench commands -- reproduce` runs one.

mod memory;
mod reproduce;
mod sweep;
mod timing;
mod traces;

use timing::Row;

type Topic = fn() -> Vec<Row>;

const TOPICS: &[(&str, Topic)] =
    &[("reproduce", reproduce::rows), ("sweep", sweep::rows), ("traces", traces::rows)];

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
