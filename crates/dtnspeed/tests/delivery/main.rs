//! `deliver`, against a plain twin, cases worked out on paper, and what must hold on any trace.

mod agreement;
mod case;
#[path = "../close/mod.rs"]
mod close;
mod far_away;
mod known_answers;
mod own_protocols;
mod properties;
mod radio;
mod random_case;
mod refusals;
mod run;
mod twin;
