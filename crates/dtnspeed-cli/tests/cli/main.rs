//! The real binary, as a user or a script meets it.

mod command;
mod completions;
mod deliver;
mod generate;
mod journey;
mod optimize;
mod plot;
mod remedies;
mod replay;
mod reproduce;
mod run;
mod spelling;
mod sweep;
