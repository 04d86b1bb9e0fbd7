//! The `dtnspeed` command.

fn main() {}
