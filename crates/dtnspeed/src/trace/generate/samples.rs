//! The formats that list every node's place at a fixed interval.

use std::io::{self, Write};

use super::output::{ProgressReporter, RecordCounts};
use super::settings::GenerateSettings;
use crate::model::{Bounds, Vector};

/// A CSV table of the nodes that are in the visible part of a torus. A node that wraps round gets a
/// new id, so none is seen to jump.
pub(super) fn open_table(
    settings: &GenerateSettings,
    out: &mut impl Write,
    progress: &mut ProgressReporter,
) -> io::Result<RecordCounts> {
    let (population, Bounds { low, high }) = (&settings.population, settings.area);
    let period = population.domain.high - population.domain.low;
    let mut nodes: Vec<_> = population.walkers().map(|walker| (walker, None)).collect();
    let mut counts = RecordCounts { nodes: 0, records: 0 };
    writeln!(out, "id,time,x,y")?;
    for time in (0..=settings.last_step()).map(|step| settings.time_of(step)) {
        let stamp = time.to_string();
        for (walker, id) in &mut nodes {
            progress.count_sample(settings)?;
            let place = walker.walk_to(population, time);
            let offset = place - population.domain.low;
            let laps = Vector::new((offset.x / period.x).floor(), (offset.y / period.y).floor());
            let shift = -laps.stretched(period);
            if laps != Vector::ZERO {
                walker.place += shift;
                *id = None;
            }
            let Vector { x, y } = settings.rounded(place + shift);
            if (low.x..=high.x).contains(&x) && (low.y..=high.y).contains(&y) {
                let id = id.get_or_insert_with(|| {
                    counts.nodes += 1;
                    counts.nodes - 1
                });
                writeln!(out, "{id},{stamp},{x},{y}")?;
                counts.records += 1;
            }
        }
    }
    Ok(counts)
}

/// A CSV table of every node at every time.
pub(super) fn closed_table(
    settings: &GenerateSettings,
    out: &mut impl Write,
    progress: &mut ProgressReporter,
) -> io::Result<RecordCounts> {
    writeln!(out, "id,time,x,y")?;
    each_walled_sample(settings, progress, |stamp, id, Vector { x, y }| {
        writeln!(out, "{id},{stamp},{x},{y}")
    })
}

/// The ONE's external movement: a line of bounds, and then every node at every time.
pub(super) fn one(
    settings: &GenerateSettings,
    out: &mut impl Write,
    progress: &mut ProgressReporter,
) -> io::Result<RecordCounts> {
    let (end, Bounds { low, high }) = (settings.time_of(settings.last_step()), settings.area);
    writeln!(out, "0 {end} {} {} {} {}", low.x, high.x, low.y, high.y)?;
    each_walled_sample(settings, progress, |stamp, id, Vector { x, y }| {
        writeln!(out, "{stamp} {id} {x} {y}")
    })
}

/// Gives `write` the time, id and place of each node between the walls, a time at a time.
fn each_walled_sample(
    settings: &GenerateSettings,
    progress: &mut ProgressReporter,
    mut write: impl FnMut(&str, usize, Vector) -> io::Result<()>,
) -> io::Result<RecordCounts> {
    let (population, Bounds { low, high }) = (&settings.population, settings.area);
    let mut walkers: Vec<_> = population.walkers().collect();
    let last = settings.last_step();
    for time in (0..=last).map(|step| settings.time_of(step)) {
        let stamp = time.to_string();
        for (id, walker) in walkers.iter_mut().enumerate() {
            progress.count_sample(settings)?;
            let Vector { x, y } = settings.rounded(walker.walk_to(population, time));
            write(&stamp, id, Vector::new(x.clamp(low.x, high.x), y.clamp(low.y, high.y)))?;
        }
    }
    Ok(RecordCounts { nodes: population.count, records: population.count * (last + 1) })
}
