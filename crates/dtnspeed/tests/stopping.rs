//! Long work asks its observer often, and ends at the first break.

use std::ops::ControlFlow::{Break, Continue};

use dtnspeed::{Axis, Engine, Error, GenerateOptions, Method, ReplayOptions, Scenario};
use dtnspeed::{SolveOptions, Status, Sweep, SweepOptions, Trace, TraceFormat, TraceOptions};
use dtnspeed::{generate_with_observer, replay, solve_with_observer};

fn on_a_fine_grid() -> SolveOptions {
    let mut options = SolveOptions::default();
    options.method = Method::Grid { headings: 256, cells: 60 };
    options
}

#[test]
fn each_solver_stops_at_the_first_break() {
    let histogram = format!("weights={:?}", Vec::from_iter((0..3600).map(|bin| 1 + bin % 7)));
    let mut precise = SolveOptions::default();
    precise.precision = Some(1e-6);
    for (settings, options) in [
        (vec![], on_a_fine_grid()),
        (vec!["pull=1"], precise),
        (vec!["kind=histogram", &histogram], SolveOptions::default()),
    ] {
        let (scenario, mut calls) = (Scenario::default().with(settings).unwrap(), 0);
        let result = solve_with_observer(&scenario, &options, |_| {
            calls += 1;
            Break(())
        });
        assert!(matches!(result, Err(Error::Cancelled)) && calls == 1, "{calls} calls");
    }
}

#[test]
fn an_ordinary_solve_never_asks() {
    assert!(solve_with_observer(&Scenario::default(), &Default::default(), |_| Break(())).is_ok());
}

#[test]
fn a_sweep_drops_the_analysis_under_way() {
    let mut options = SweepOptions::default();
    (options.engines, options.solve) = (vec![Engine::Analysis], on_a_fine_grid());
    let axes = vec![Axis::parse("density=2").unwrap()];
    let (mut sweep, mut calls) = (Sweep::new(&Scenario::default(), axes, options).unwrap(), 0);
    // The first call comes before the row begins.
    let status = sweep.run(|_| {
        calls += 1;
        if calls == 1 { Continue(()) } else { Break(()) }
    });
    assert_eq!((status.unwrap(), sweep.rows().count()), (Status::Cancelled, 0));
}

#[test]
fn a_replay_of_a_crowd_stops_within_a_round() {
    // The nodes pace up and down in a huddle, so each step of a packet looks at all of them.
    let fixes = (0..600).flat_map(|node| {
        (0..400).map(move |time| {
            let place = f64::from(node) + f64::from(time % 2);
            (node.to_string(), f64::from(time), 1e-3 * place, 1e-3 * f64::from(node * 37 % 600))
        })
    });
    let trace = Trace::from_fixes(fixes, &TraceOptions::default()).unwrap();
    let scenario = Scenario::default().with(["shape=disk", "radius=5"]).unwrap();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let stopped =
        pool.install(|| replay(&trace, &scenario, &ReplayOptions::default(), |_| Break(())));
    let stopped = stopped.unwrap();
    assert!(stopped.metrics.status == Status::Cancelled && stopped.packets < 64, "{stopped:?}");
}

#[test]
fn generate_reports_its_progress_and_stops() {
    use TraceFormat::{BonnMotion, Ns2, One, Table};

    for format in [Table, One, Ns2, BonnMotion] {
        let mut options = GenerateOptions::default();
        (options.area, options.duration) = (Some([0.0, 0.0, 20.0, 20.0]), Some(200.0));
        options.format = format;
        let mut last = 0.0;
        let result = generate_with_observer(&Scenario::default(), &options, Vec::new(), |report| {
            assert!(report.fraction > last && report.fraction < last + 0.1);
            last = report.fraction;
            if last < 0.5 { Continue(()) } else { Break(()) }
        });
        assert!(matches!(result, Err(Error::Cancelled)) && last < 0.6);
    }
}
