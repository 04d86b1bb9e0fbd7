//! Only differences between merits matter, in every engine.

use std::ops::ControlFlow;

use dtnspeed::{DeliverOptions, Endpoint, GenerateOptions, Settings, deliver, generate};
use dtnspeed::{Method, Scenario, SimulateOptions, SolveOptions, simulate, solve};
use dtnspeed::{Progress, ReplayOptions, Trace, TraceFormat, TraceOptions, replay};

/// These rank nodes as the paper's merit does. Only the first three have a constant to leave out.
const SAME_ORDER: [&str; 6] = [
    "merit=1e12-abs(theta)",
    "merit=1+1e-12*cos(theta)",
    "merit=-(abs(theta)-1e20)/2",
    "merit=exp(1e-11*cos(theta))",
    "merit=abs(1e11-abs(theta))",
    "merit=1e200*cos(theta)",
];

fn scenario(settings: &str) -> Scenario {
    Scenario::default().with(settings.split_whitespace()).unwrap()
}

fn keep_going(_: &Progress) -> ControlFlow<()> {
    ControlFlow::Continue(())
}

#[track_caller]
fn assert_order_alone_matters(tolerance: f64, figure: impl Fn(&Scenario) -> f64) {
    let expected = figure(&Scenario::default());
    for merit in SAME_ORDER {
        let found = figure(&scenario(merit));
        println!("{merit}: {found}, {expected}");
        assert!((found / expected - 1.0).abs() < tolerance, "{merit}: {found}, not {expected}");
    }
}

fn solved_speed(scenario: &Scenario, method: Method) -> f64 {
    let mut options = SolveOptions::default();
    options.method = method;
    solve(scenario, &options).unwrap().metrics.speed.value
}

fn model_trace() -> Trace {
    let mut motion = GenerateOptions::default();
    (motion.area, motion.duration) = (Some([0.0, 0.0, 16.0, 16.0]), Some(40.0));
    motion.format = TraceFormat::BonnMotion;
    let mut file = Vec::new();
    generate(&Scenario::default(), &motion, &mut file).unwrap();
    let mut reading = TraceOptions::default();
    reading.format = Some(motion.format);
    Trace::read(file.as_slice(), &reading).unwrap()
}

#[test]
fn the_simulation_ignores_a_large_common_part() {
    // Each speed has a 95% interval of 1%, so this is four errors of their difference.
    assert_order_alone_matters(0.03, |scenario| {
        let mut options = SimulateOptions::default();
        options.precision = 0.01;
        simulate(scenario, &options, keep_going).unwrap().metrics.speed.value
    });
}

#[test]
fn the_analysis_ignores_a_large_common_part() {
    // The coarsest of the merits has five digits left.
    for method in [Method::Quadrature, Method::Grid { headings: 128, cells: 12 }] {
        assert_order_alone_matters(1e-3, |scenario| solved_speed(scenario, method));
    }
    let pulled = |merit| solved_speed(&scenario(&format!("pull=1 {merit}")), Method::Quadrature);
    let expected = pulled("");
    for merit in ["merit=1e20-abs(theta)", "merit=abs(1e11-abs(theta))"] {
        assert!((pulled(merit) / expected - 1.0).abs() < 1e-3, "{merit}");
    }
}

#[test]
fn replay_and_delivery_ignore_a_large_common_part() {
    // With five digits, a few pairs of nodes tie, which sends a few packets another way.
    let trace = model_trace();
    assert_order_alone_matters(0.01, |scenario| {
        let replayed = replay(&trace, scenario, &ReplayOptions::default(), keep_going);
        replayed.unwrap().metrics.speed.value
    });
    assert_order_alone_matters(0.01, |scenario| {
        let mut options = DeliverOptions::default();
        options.to = vec![Endpoint::Place([8.0; 2])];
        (options.deadline, options.every) = (Some(20.0), Some(5.0));
        options.protocols = vec!["rule".into()];
        let settings = Settings::from(scenario.rule()).with(["beacon=0.1"]).unwrap();
        let delivery = deliver(&trace, &settings, &options, keep_going).unwrap();
        delivery.outcomes(0).map(|outcome| outcome.total_cost).sum()
    });
}

#[test]
fn a_merit_that_has_lost_its_digits_is_refused() {
    for settings in [
        "merit=exp(1e-15*cos(theta))",
        "merit=1e20*v-abs(theta)",
        "merit=ln(1e20-abs(theta))-ln(1e20)",
        "merit=sqrt(1e20+v) speed={min=1,max=2}",
    ] {
        let error = Scenario::default().with(settings.split(' ')).unwrap_err();
        assert!(error.to_string().contains("lost its digits"), "{settings}: {error}");
    }
}

#[test]
fn a_merit_that_is_flat_or_ties_by_symmetry_has_lost_nothing() {
    for settings in [
        "merit=1e20",
        "merit=sin(theta)^2+cos(theta)^2",
        "merit=cos(4*theta) kind=cross width=0",
        "merit=1-(v-2)^2 speed={values=[1,3],weights=[1,1]}",
        "merit=cos(theta)+1e-20*v speed={min=1,max=2}",
        "merit=exp(-1e6*theta^2)",
    ] {
        scenario(settings);
    }
}

#[test]
fn a_finite_merit_beyond_the_limit_is_called_too_large() {
    let refusal = |merit| Scenario::default().with([merit]).unwrap_err().to_string();
    for merit in ["merit=1e301", "merit=1e301*cos(theta)"] {
        assert!(refusal(merit).contains("above 1e300"), "{}", refusal(merit));
    }
    assert!(refusal("merit=1/abs(theta-1)").contains("not finite"));
}
