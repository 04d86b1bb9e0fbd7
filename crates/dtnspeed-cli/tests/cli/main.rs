//! The real binary, as a user or a script meets it.

mod command;
mod completions;
mod deliver;
mod files;
mod generate;
mod journey;
mod laws;
#[cfg(unix)]
mod manual;
mod optimize;
mod optimize_on_trace;
mod plot;
mod remedies;
mod replay;
mod reproduce;
mod run;
#[cfg(target_os = "linux")]
mod signals;
mod spelling;
mod sweep;
mod sweep_trace;
