//! A program against the public API of version 0.1.0, which every later version must still run.
//!
//! It names each public item, field and variant with its type. Add to it, but never change it.

use std::collections::BTreeMap;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io;
use std::ops::{ControlFlow, Range};
use std::path::PathBuf;

use dtnspeed::{
    Approximation, Axis, AxisValue, Breakdown, Cause, Causes, Comparison, Constraint, Coordinates,
    DateOrder, Details, Deviation, Ending, Engine, Error, Estimate, Family, Fit, FitCurve,
    GenerateOptions, Generated, Hop, Journey, KeyRange, Method, Metrics, Optimization,
    OptimizeOptions, Place, Progress, Replay, ReplayOptions, Row, RowStatus, Rule, Scenario,
    SimulateOptions, Simulation, Solution, SolveOptions, Spread, Stage, StageKind, Status, Sweep,
    SweepOptions, Table, Trace, TraceFormat, TraceOptions, Trips, View, compare, fit, follow,
    generate, optimize, optimize_families, replay, simulate, solve,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

/// Compiles only if the type has these public fields, with these types.
macro_rules! fields {
    ($owner:ty { $($field:ident: $type:ty),+ $(,)? }) => {
        const _: fn(&$owner) = |value| { $(let _: &$type = &value.$field;)+ };
    };
}

/// Compiles only if each type has the bounds.
macro_rules! implement {
    ([$($bounds:tt)+]: $($type:ty),+) => {
        const _: () = {
            const fn check<T: $($bounds)+>() {}
            $(check::<$type>();)+
        };
    };
}

type Point = [f64; 2];
type Sentences = Vec<String>;

fields!(Estimate { value: f64, error: f64, interval: Option<[f64; 2]>, lower_bound: bool });
fields!(Metrics { speed: Estimate, cost: Option<Estimate>, hop_rate: Estimate, status: Status });
fields!(Metrics { warnings: Sentences, scenario: Scenario });
fields!(Breakdown { riding: f64, hopping: f64, hops: Causes });
fields!(Causes { carrier_turns: f64, neighbour_turns: f64, entries: f64, relays: f64 });
fields!(Progress { fraction: f64, precision: Option<f64> });
fields!(Place { file: Option<PathBuf>, line: Option<usize> });
fields!(Place { excerpt: String, highlight: Range<usize> });

fields!(SolveOptions { precision: Option<f64>, approximation: Approximation });
fields!(SolveOptions { method: Method, details: bool });
fields!(Solution { metrics: Metrics, breakdown: Breakdown, approximation: Approximation });
fields!(Solution { method: Method, details: Option<Details> });
fields!(Details { kinds: Table, hops: Table });

fields!(SimulateOptions { precision: f64, time: Option<f64>, seed: u64, max_seconds: Option<f64> });
fields!(SimulateOptions { speed_floor: f64, distance: Option<f64>, path: bool });
fields!(Simulation { metrics: Metrics, breakdown: Breakdown, seed: u64, packet_time: f64 });
fields!(Simulation { trips: Option<Trips>, path: Vec<Stage> });
fields!(Trips { distance: f64, count: usize, delay: Option<Spread>, total_cost: Option<Spread> });
fields!(Spread { mean: f64, error: f64, p05: f64, p50: f64, p95: f64 });
fields!(Stage { kind: StageKind, cause: Option<Cause>, time: f64, duration: f64, cost: f64 });
fields!(Stage { x: f64, y: f64, dx: f64, dy: f64, theta: f64, v: f64 });
fields!(Comparison { analysis: Solution, simulation: Simulation });
fields!(Comparison { deviation: Deviation, warnings: Sentences });
fields!(Deviation { speed: Option<f64>, cost: Option<f64> });

fields!(SweepOptions { engines: Vec<Engine>, solve: SolveOptions, simulate: SimulateOptions });
fields!(Row<'static> { values: Vec<&'static AxisValue>, engine: Engine, status: RowStatus });
fields!(Row<'static> { speed: Option<Estimate>, cost: Option<Estimate> });
fields!(Row<'static> { hop_rate: Option<Estimate> });
fields!(OptimizeOptions { constraint: Option<Constraint>, precision: Option<f64> });
fields!(OptimizeOptions { seed: u64, max_seconds: Option<f64> });
fields!(Optimization { front: Vec<Rule>, constraint: Option<Constraint>, seed: u64 });
fields!(Optimization { constraint_met: Option<bool>, status: Status, warnings: Sentences });
fields!(Rule { family: Option<Family>, metrics: Metrics, constraint_met: Option<bool>, seed: u64 });
fields!(Rule { parameters: BTreeMap<String, f64>, choices: BTreeMap<String, String> });

fields!(TraceOptions { format: Option<TraceFormat>, columns: Option<String> });
fields!(TraceOptions { coordinates: Option<Coordinates>, date_order: Option<DateOrder> });
fields!(TraceOptions { frame_rate: Option<f64>, area: Option<[f64; 4]>, max_gap: Option<f64> });
fields!(View { bearing: f64 });
fields!(GenerateOptions { area: Option<[f64; 4]>, duration: Option<f64>, interval: Option<f64> });
fields!(GenerateOptions { seed: u64, format: TraceFormat, gzip: bool });
fields!(Generated { nodes: u64, records: u64, area: [f64; 4], duration: f64 });
fields!(Generated { interval: Option<f64>, seed: u64, warnings: Sentences });
fields!(Fit { density: Estimate, mean_speed: Estimate, turn_rate: Estimate, scenario: Scenario });
fields!(Fit { nodes: usize, records: usize, duration: f64, area: f64, time_used: f64 });
fields!(Fit { parked_share: f64, notes: Sentences, warnings: Sentences, curves: Vec<FitCurve> });
fields!(FitCurve { x_label: &'static str, y_label: &'static str });
fields!(FitCurve { data: Vec<Point>, model: Vec<Point> });
fields!(ReplayOptions { view: View, seed: u64 });
fields!(Replay { metrics: Metrics, packets: usize, packet_time: f64, seed: u64 });
fields!(Journey { progress: f64, duration: f64, total_cost: f64, hops: Vec<Hop>, ending: Ending });
fields!(Hop { time: f64, from: String, to: String });

implement!([Clone + Debug + PartialEq + Send + Sync + Serialize]: Scenario, Metrics, Solution,
    Simulation, Trips, Comparison, Axis, AxisValue, Row<'static>, KeyRange, Optimization, Rule, Fit,
    Generated, Replay, Journey, Hop);
implement!([Copy + Debug + PartialEq + Send + Sync + Serialize]: Estimate, Breakdown, Causes, Spread,
    Stage, Deviation, Constraint);
implement!([Copy + Debug + Eq + Serialize]: Status, Approximation, Method, StageKind, Cause, Engine,
    RowStatus, Family, Ending);
implement!([Copy + Debug + Eq]: TraceFormat, Coordinates, DateOrder);
implement!([Copy + Debug + PartialEq]: Progress, View);
implement!([Clone + Debug + PartialEq + Send + Sync]: Details, Table, Trace, FitCurve, Place);
implement!([Clone + Debug + PartialEq + Send + Sync + Default]: Scenario, SolveOptions,
    SimulateOptions, SweepOptions, OptimizeOptions, TraceOptions, GenerateOptions, ReplayOptions,
    View, Approximation, Method, Breakdown, Causes);
implement!([Display]: Approximation, AxisValue, Engine, RowStatus, Family, Place);
implement!([DeserializeOwned]: Engine, RowStatus);
implement!([Eq]: Place);
implement!([Hash]: Family);
implement!([Debug + Send + Sync]: Sweep);
implement!([std::error::Error + Send + Sync + 'static]: Error);

fn keep_going(_: &Progress) -> ControlFlow<()> {
    ControlFlow::Continue(())
}

/// The names of variants in JSON, with spaces between them.
fn json_names(variants: &[impl Serialize]) -> String {
    let name = |variant| serde_json::to_string(variant).unwrap().replace('"', "");
    variants.iter().map(name).collect::<Vec<_>>().join(" ")
}

fn parsed<T: std::str::FromStr<Err = Error>>(names: &str) -> Vec<T> {
    names.split(' ').map(|name| name.parse().unwrap()).collect()
}

#[test]
fn variants_keep_their_names() {
    use {Approximation::*, Cause::*, Coordinates::*, DateOrder::*, Ending::*, Family::*};

    let statuses =
        [Status::Converged, Status::ReducedAccuracy, Status::BudgetSpent, Status::Cancelled];
    assert_eq!(json_names(&statuses), "converged reduced-accuracy budget-spent cancelled");
    let statuses = [RowStatus::Converged, RowStatus::ReducedAccuracy, RowStatus::BudgetSpent];
    assert_eq!(json_names(&statuses), "converged reduced-accuracy budget-spent");
    assert_eq!(json_names(&[RowStatus::LowerBound, RowStatus::Failed]), "lower-bound failed");
    assert_eq!(json_names(&[Engine::Analysis, Engine::Simulation]), "analysis simulation");
    assert_eq!(json_names(&[StageKind::Ride, StageKind::Hop]), "ride hop");
    let causes = [CarrierTurn, NeighbourTurn, Entry, Relay];
    assert_eq!(json_names(&causes), "carrier_turns neighbour_turns entries relays");
    let endings = [TraceEnded, CarrierVanished, LeftArea, WorkLimit];
    assert_eq!(json_names(&endings), "trace-ended carrier-vanished left-area work-limit");
    let constraints = [Constraint::MinSpeed(1.0), Constraint::MaxCost(2.0)];
    assert_eq!(json_names(&constraints), "{min_speed:1.0} {max_cost:2.0}");

    let approximations = parsed::<Approximation>("second-order first-order basic");
    assert_eq!(approximations, [SecondOrder, FirstOrder, Basic]);
    assert_eq!(parsed::<Family>("paper pull priced"), [Paper, Pull, Priced]);
    assert_eq!(parsed::<Coordinates>("metres degrees"), [Metres, Degrees]);
    assert_eq!(parsed::<DateOrder>("day-first month-first"), [DayFirst, MonthFirst]);
    assert_eq!(parsed::<TraceFormat>("csv sumo"), [TraceFormat::Table, TraceFormat::Sumo]);
    let formats = [TraceFormat::Ns2, TraceFormat::One, TraceFormat::BonnMotion];
    assert_eq!(parsed::<TraceFormat>("ns2 one bonnmotion"), formats);
}

/// The variant's name, once its fields have been checked for their types.
fn variant(error: Error) -> &'static str {
    fn is<T>(name: &'static str, _: T) -> &'static str {
        name
    }
    type Text = String;
    match error {
        Error::File { path, cause, .. } => is::<(PathBuf, io::Error)>("file", (path, cause)),
        Error::Write { path, cause, .. } => is::<(PathBuf, io::Error)>("write", (path, cause)),
        Error::Scenario { key, problem, remedy, place, .. } => {
            let _: (Option<&'static str>, Option<Box<Place>>) = (key, place);
            is::<[Text; 2]>("scenario", [problem, remedy])
        }
        Error::Option { option, value, allowed, .. } => is::<[Text; 2]>(option, [value, allowed]),
        Error::Trace { file, line, problem, remedy, .. } => {
            let _: (Option<PathBuf>, Option<usize>) = (file, line);
            is::<[Text; 2]>("trace", [problem, remedy])
        }
        Error::Output { path, problem, remedy, .. } => {
            is::<(PathBuf, Text, Text)>("output", (path, problem, remedy))
        }
        Error::Unsupported { reason, remedy, .. } => {
            is::<[Text; 2]>("unsupported", [reason, remedy])
        }
        _ => "new",
    }
}

#[test]
fn errors_keep_their_variants() -> Result<(), Error> {
    let (scenario, mut options) = (Scenario::default(), SolveOptions::default());
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(variant(Scenario::load(folder.path().join("none.toml")).unwrap_err()), "file");
    assert_eq!(variant(scenario.with(["density=-1"]).unwrap_err()), "scenario");
    assert_eq!(variant(Trace::read(&b""[..], &TraceOptions::default()).unwrap_err()), "trace");
    let priced = scenario.with(["pull=1", "price=0.7"])?;
    assert_eq!(variant(solve(&priced, &options).unwrap_err()), "unsupported");
    options.precision = Some(2.0);
    assert_eq!(variant(solve(&scenario, &options).unwrap_err()), "--precision");
    Ok(())
}

#[test]
fn a_scenario_survives_its_file() -> Result<(), Error> {
    let scenario = Scenario::from_toml("nodes.density = 2")?.with(["shape=disk", "radius=1.5"])?;
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("town.toml");
    std::fs::write(&file, scenario.to_toml()).unwrap();
    assert_eq!(Scenario::load(&file)?, scenario);
    assert_eq!(Scenario::load_with(&file, ["density=3"])?, scenario.with(["density=3"])?);
    Ok(())
}

#[test]
fn both_engines_give_the_papers_setting() -> Result<(), Error> {
    let scenario = Scenario::default();
    let (mut solving, mut sampling) = (SolveOptions::default(), SimulateOptions::default());
    (solving.method, solving.details) = (Method::Quadrature, true);
    (sampling.precision, sampling.seed) = (0.03, 7);
    (sampling.distance, sampling.path) = (Some(5.0), true);

    let solution: Solution = solve(&scenario, &solving)?;
    assert!((solution.metrics.speed.value - 1.6203).abs() < 2e-4);
    let kinds = &solution.details.as_ref().unwrap().kinds;
    let (name, values): (&'static str, &[f64]) = kinds.columns().next().unwrap();
    assert_eq!(kinds.column(name), Some(values));

    let simulation: Simulation = simulate(&scenario, &sampling, keep_going)?;
    let speed = simulation.metrics.speed;
    assert!((speed.value - 1.433).abs() < 4.0 * speed.error);
    assert!(simulation.trips.is_some() && !simulation.path.is_empty());

    solving.method = Method::Grid { headings: 32, cells: 12 };
    let comparison: Comparison = compare(&scenario, &solving, &sampling, keep_going)?;
    assert_eq!(comparison.analysis.method, solving.method);
    assert_eq!(comparison.simulation.metrics.speed, speed);
    Ok(())
}

#[test]
fn a_sweep_is_stored_and_resumed() -> Result<(), Error> {
    let axes = vec![Axis::parse("density=1,2")?, Axis::new("merit", ["cos(theta)"])?];
    assert_eq!(axes[0].key(), "nodes.density");
    assert_eq!(axes[0].values()[1], AxisValue::Number(2.0));
    assert_eq!(axes[1].values(), [AxisValue::Text("cos(theta)".to_owned())]);
    let mut options = SweepOptions::default();
    options.engines = vec![Engine::Analysis];
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("sweep.csv");

    for resumed in [0, 2] {
        let mut sweep = Sweep::new(&Scenario::default(), axes.clone(), options.clone())?;
        assert_eq!(sweep.store_in(&file, false)?, resumed);
        assert_eq!(sweep.run(keep_going)?, Status::Converged);
        assert_eq!((sweep.axes(), sweep.size()), (&axes[..], 2));
        assert!(sweep.rows().all(|row: Row| row.status == RowStatus::Converged));
        assert_eq!(sweep.warnings(), Sentences::new());
        let mut table = Vec::new();
        sweep.write_csv(&mut table).unwrap();
        assert_eq!(table, std::fs::read(&file).unwrap());
    }
    Ok(())
}

/// The searches are stopped at their first report, since a whole one takes seconds.
#[test]
fn a_stopped_search_gives_its_best_rule_so_far() -> Result<(), Error> {
    let range = KeyRange::parse("semi_major=0.5:2")?;
    assert_eq!(range, KeyRange::new("semi_major", 0.5, 2.0)?);
    assert_eq!(range.key(), "region.semi_major");
    let (scenario, mut options) = (Scenario::default(), OptimizeOptions::default());
    (options.constraint, options.seed) = (Some(Constraint::MinSpeed(1.0)), 7);
    let stop = |_: &Progress| ControlFlow::Break(());

    let found: Optimization = optimize(&scenario, &[range], &options, stop)?;
    assert_eq!(found.status, Status::Cancelled);
    assert!((0.5..=2.0).contains(&found.front[0].parameters["region.semi_major"]));
    let found: Optimization = optimize_families(&scenario, &[Family::Paper], &options, stop)?;
    assert_eq!(found.front[0].family, Some(Family::Paper));
    Ok(())
}

#[test]
fn a_generated_trace_is_fitted_and_replayed() -> Result<(), Error> {
    let (scenario, mut options) = (Scenario::default(), GenerateOptions::default());
    (options.area, options.duration, options.seed) = (Some([0.0, 0.0, 14.0, 14.0]), Some(20.0), 7);
    let mut table = Vec::new();
    let generated: Generated = generate(&scenario, &options, &mut table)?;
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("trace.csv");
    std::fs::write(&file, &table).unwrap();

    let trace = Trace::load(&file, &TraceOptions::default())?;
    assert_eq!(trace, Trace::read(table.as_slice(), &TraceOptions::default())?);
    assert_eq!(trace.records() as u64, generated.records);
    let fitted: Fit = fit(&trace, View::default())?;
    assert!((fitted.density.value - 1.0).abs() < 4.0 * fitted.density.error);
    Scenario::from_toml(&fitted.to_toml())?;
    let replayed: Replay = replay(&trace, &scenario, &ReplayOptions::default(), keep_going)?;
    assert!((replayed.metrics.speed.value - 1.433).abs() < 4.0 * replayed.metrics.speed.error);
    Ok(())
}

/// Node a walks north, and node b drives east and comes within 5 of it at time 5.
#[test]
fn one_packet_is_followed_through_given_fixes() -> Result<(), Error> {
    let fixes = [
        ("a", 0.0, 0.0, 0.0),
        ("a", 20.0, 0.0, 20.0),
        ("b", 0.0, -10.0, 5.0),
        ("b", 20.0, 10.0, 5.0),
    ];
    let trace = Trace::from_fixes(fixes, &TraceOptions::default())?;
    let _: (&[String], &[String]) = (trace.names(), trace.notes());
    assert_eq!((trace.nodes(), trace.duration(), trace.span()), (2, 20.0, [0.0, 20.0]));

    let scenario = Scenario::default().with(["shape=disk", "radius=5"])?;
    let journey: Journey = follow(&trace, &scenario, &ReplayOptions::default(), "a", 0.0)?;
    assert!(journey.hops[0].to == "b" && (journey.hops[0].time - 5.0).abs() < 1e-9);
    Ok(())
}
