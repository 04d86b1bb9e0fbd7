//! How fast the engines are. `cargo bench` runs every topic; `cargo bench -- solve` runs one.
//!
//! Times differ from machine to machine, so the targets are ratios measured within one run.

mod links;
mod optimize;
mod simulate;
mod solve;
mod stepped_torus;
mod timing;

use timing::Row;

type Topic = fn() -> Vec<Row>;

const TOPICS: [(&str, Topic); 3] =
    [("optimize", optimize::rows), ("simulate", simulate::rows), ("solve", solve::rows)];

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
