//! Sweeps from incomplete settings, their warnings, and the intervals of their rows.

use std::fs;
use std::ops::ControlFlow;

use super::*;
use crate::study::seed::seed_for;
use crate::{Engine, SimulateOptions, simulate};

fn short_runs(engine: Engine) -> SweepOptions {
    let mut options = SweepOptions { engines: vec![engine], ..Default::default() };
    options.simulate.time = Some(2000.0);
    options
}

fn sweep(settings: &str, axes: &str, engine: Engine) -> Result<Sweep, Error> {
    let settings = Settings::default().with(settings.split_whitespace())?;
    let axes = axes.split_whitespace().map(Axis::parse).collect::<Result<_, _>>()?;
    Sweep::from_settings(&settings, axes, short_runs(engine))
}

fn finished(mut sweep: Sweep) -> Sweep {
    sweep.run(|_| ControlFlow::Continue(())).unwrap();
    sweep
}

#[test]
fn varied_keys_may_be_missing_or_out_of_bounds() {
    for (settings, axes) in [
        ("kind=histogram", "weights=[1,2],[2,1]"),
        ("speed.max=2", "speed.min=0.5,1"),
        ("speed=-1", "speed.values=[1,2],[1,2,3]"),
        ("shape=disk radius=1000", "density=1e-6,2e-6"),
        ("semi_major=1000", "density=1e-6 shape=disk,ellipse"),
        ("semi_major=2", "shape=disk,ellipse"),
    ] {
        let sweep = sweep(settings, axes, Engine::Analysis).unwrap();
        for row in 0..sweep.size() {
            let scenario = sweep
                .job
                .grid
                .base
                .with(sweep.job.grid.settings_of(row))
                .and_then(|it| it.scenario());
            assert!(scenario.is_ok(), "{settings}, {axes}: {scenario:?}");
        }
    }
}

#[test]
fn a_fault_in_another_key_is_the_one_reported() {
    let fault = sweep("kind=histogram turn_rate=-1", "weights=[1],[2,1]", Engine::Analysis);
    assert!(matches!(
        fault,
        Err(Error::Scenario { key: Some("nodes.turn_rate"), place: Some(_), .. })
    ));
}

#[test]
fn a_varied_shape_drops_no_key_unseen() {
    assert!(sweep("radius=2", "shape=ellipse,disk", Engine::Analysis).is_err());
}

#[test]
fn a_worker_computes_a_sweep_from_incomplete_settings() {
    let new = || sweep("kind=histogram", "weights=[1,2],[-1],[2,1]", Engine::Simulation).unwrap();
    let (local, mut remote) = (finished(new()), new());
    let batch = batch::pack(&remote, 0..3);
    let answer =
        batch::answer(&batch, None, std::time::Duration::MAX, |_| ControlFlow::Continue(()));
    batch::record(&mut remote, &answer.unwrap()).unwrap();
    assert!(local.rows().eq(remote.rows()));
    assert_eq!(local.warning_values(), remote.warning_values());
}

#[test]
fn warnings_are_grouped_by_code_and_by_the_key_at_fault() {
    let sweep = finished(sweep("", "density=-1,abc,1 turn_rate=1,0", Engine::Analysis).unwrap());
    let warnings = sweep.warning_values();
    assert_eq!(warnings.iter().map(Warning::code).collect::<Vec<_>>(), ["invalid-point"; 2]);
    assert!(warnings[0].to_string().contains("and 3 more like it: nodes.density is -1"));
    assert!(warnings[1].to_string().contains(": nodes.turn_rate is 0"));
}

#[test]
fn a_row_has_the_intervals_that_the_simulator_gave() {
    let sweep = finished(sweep("", "density=2", Engine::Simulation).unwrap());
    let seed = seed_for(1, ["nodes.density=2.0"]);
    let options = SimulateOptions { seed, ..short_runs(Engine::Simulation).simulate };
    let scenario = Scenario::default().with(["density=2"]).unwrap();
    let direct = simulate(&scenario, &options, |_| ControlFlow::Continue(())).unwrap().metrics;
    let row = sweep.rows().next().unwrap();
    for (swept, direct) in [(row.speed, Some(direct.speed)), (row.cost, direct.cost)] {
        assert!((swept.unwrap().margin() / direct.unwrap().margin() - 1.0).abs() < 1e-10);
    }
}

#[test]
fn resumed_rows_keep_their_intervals() {
    let folder = tempfile::tempdir().unwrap();
    let stored = |expected_rows| {
        let mut sweep = sweep("", "density=1,2,3", Engine::Simulation).unwrap();
        assert_eq!(sweep.store_in(folder.path().join("t.csv"), false).unwrap(), expected_rows);
        sweep
    };
    let unbroken = finished(sweep("", "density=1,2,3", Engine::Simulation).unwrap());
    let mut interrupted = stored(0);
    let (row, result) = unbroken.store.finished_rows().last().unwrap();
    interrupted.store.record(&unbroken.job.grid, row, result.clone(), Vec::new()).unwrap();
    drop(interrupted);
    assert!(finished(stored(1)).rows().eq(unbroken.rows()));
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
    assert!(stored(3).rows().eq(unbroken.rows()));
}
