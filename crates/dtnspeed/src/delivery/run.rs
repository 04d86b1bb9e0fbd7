//! Plays the rounds to every protocol, a batch at a time.
//!
//! While the protocols play one batch, each on a thread of its own, another thread builds the next.
//! No protocol depends on where a batch ends, so neither does the result.

use std::ops::ControlFlow;

use rayon::prelude::*;

use super::outcomes::Outcomes;
use super::protocol::{Protocol, ProtocolFailure, Router, Workload};
use super::result::Delivery;
use super::rounds::{Round, RoundBuilder};
use super::setup::DeliverySetup;
use crate::message::{message, setting};
use crate::wording::{exact, quoted};
use crate::{Error, Progress, Status, Warning};

/// A batch has about this many nodes and links in all its rounds, which take a few megabytes.
pub(super) const BATCH_SIZE: usize = 1 << 17;
/// With more live packets than this, batches shrink in proportion, so that each takes as long.
const LIVE_PACKETS: usize = 1 << 14;

pub(super) struct ProtocolRun<'a> {
    name: &'a str,
    router: Box<dyn Router + 'a>,
    outcomes: Outcomes,
}

pub(super) fn run(
    mut setup: DeliverySetup,
    observer: &mut dyn FnMut(&Progress) -> ControlFlow<()>,
) -> Result<Delivery, Error> {
    let (workload, mut runs) = (setup.workload(), Vec::new());
    for (name, protocol) in &setup.protocols {
        runs.push(ProtocolRun::start(name, &**protocol, &workload, setup.packets.len())?);
    }
    let (rounds_played, has_met_destination) = play_in_batches(&setup, &mut runs, observer)?;
    let outcomes: Vec<_> = runs.into_iter().map(ProtocolRun::finish).collect();
    let is_complete = rounds_played == setup.packets.end_round();
    setup.packets.keep_finished(rounds_played);
    let warnings = &mut setup.remarks.warnings;
    if !is_complete {
        let sentence = format!(
            "interrupted; these are the {} packets whose deadline had passed",
            setup.packets.len()
        );
        warnings.push(Warning::new("interrupted", sentence));
    } else if !has_met_destination {
        let problem = format!(
            "no node is ever linked to a destination, at a range of {} m; move it, or try a larger ",
            exact(setup.range)
        );
        warnings
            .push(Warning::new("destination-unreached", message![problem, setting("range", "R")]));
    }
    for ((name, _), _) in
        setup.protocols.iter().zip(&outcomes).filter(|(_, it)| it.has_undefined_potential)
    {
        let sentence = format!(
            "the potential of {} has no value for some nodes, so they count as the worst; a node that \
             stands still has v = 0 and theta = pi",
            quoted(name)
        );
        warnings.push(Warning::new("undefined-merit", sentence));
    }
    Ok(Delivery::new(
        setup,
        outcomes,
        if is_complete { Status::Converged } else { Status::Cancelled },
    ))
}

/// Returns the number of rounds played, and whether any node met a destination in them.
pub(super) fn play_in_batches(
    setup: &DeliverySetup,
    runs: &mut [ProtocolRun],
    observer: &mut dyn FnMut(&Progress) -> ControlFlow<()>,
) -> Result<(u32, bool), Error> {
    let size = BATCH_SIZE / setup.packets.most_live().div_ceil(LIVE_PACKETS);
    let (mut builder, mut played) = (RoundBuilder::new(setup), 0);
    let (mut batch, mut next) = (Vec::new(), Vec::new());
    builder.fill(&mut batch, size)?;
    while let Some(last) = batch.last() {
        played = last.index + 1;
        // The slowest protocols come last in the list, and should start first. Of several failures,
        // that of the first protocol is reported.
        let queue = runs.iter_mut().enumerate().rev().par_bridge();
        let failures = queue.filter_map(|(nth, run)| Some((nth, run.play(&batch).err()?)));
        let (built, failure) =
            rayon::join(|| builder.fill(&mut next, size), || failures.min_by_key(|&(nth, _)| nth));
        failure.map_or(built, |(_, error)| Err(error))?;
        let fraction = f64::from(played) / f64::from(setup.packets.end_round());
        if observer(&Progress { fraction, precision: None }).is_break() {
            break;
        }
        std::mem::swap(&mut batch, &mut next);
    }
    Ok((played, builder.has_met_destination))
}

impl<'a> ProtocolRun<'a> {
    pub fn start(
        name: &'a str,
        protocol: &'a dyn Protocol,
        workload: &Workload<'a>,
        packets: usize,
    ) -> Result<Self, Error> {
        let router = protocol.router(workload).map_err(|failure| as_error(name, failure))?;
        Ok(Self { name, router, outcomes: Outcomes::new(packets) })
    }

    pub fn finish(mut self) -> Outcomes {
        self.router.finish(&mut self.outcomes);
        self.outcomes
    }

    pub fn play(&mut self, batch: &[Round]) -> Result<(), Error> {
        self.router.prepare(batch).map_err(|failure| as_error(self.name, failure))?;
        batch.iter().for_each(|round| self.router.play(round, &mut self.outcomes));
        Ok(())
    }
}

/// The library's own errors come back as they are.
fn as_error(name: &str, failure: ProtocolFailure) -> Error {
    failure
        .downcast()
        .map_or_else(|cause| Error::Protocol { name: name.to_owned(), cause }, |own| *own)
}
