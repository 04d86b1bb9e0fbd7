//! Building a scenario from typed parts, and reading them back.

use dtnspeed::{
    Cost, Error, Headings, Mobility, Potential, Region, RoutingRule, Scenario, Settings, Shape,
    Speeds,
};
use dtnspeed::{ReplayOptions, ReplayRule, Trace, TraceOptions};

fn set(settings: &str) -> Settings {
    Settings::default().with(settings.split_whitespace()).unwrap()
}

#[track_caller]
fn key_at_fault<T: std::fmt::Debug>(outcome: Result<T, Error>) -> &'static str {
    match outcome {
        Err(Error::Scenario { key: Some(key), .. }) => key,
        other => panic!("{other:?}"),
    }
}

#[test]
fn the_default_parts_are_those_of_an_empty_file() {
    let built = Scenario::new(Mobility::default(), RoutingRule::default()).unwrap();
    assert_eq!(built, Scenario::from_toml("").unwrap());
}

#[test]
fn typed_parts_and_settings_give_the_same_scenario() -> Result<(), Error> {
    let speeds = Speeds::Weighted { values: vec![0.0, 8.0], weights: vec![1.0, 3.0] };
    let mobility = Mobility::new(0.1, speeds, 0.5, Headings::Cross { width: 0.25 })?;
    let region = Region::new(Shape::Sector { radius: 4.0, half_angle: 1.0 })?;
    let potential =
        Potential::new("v*cos(theta)")?.with_pull(2.0)?.with_price(0.3)?.with_toll(1.0)?;
    let rule = RoutingRule::new(region, potential, Cost::new("r^4")?)?;
    let read = set("density=0.1 speed={values=[0,8],weights=[1,3]} turn_rate=0.5 kind=cross width=0.25 \
                    shape=sector radius=4 half_angle=1 merit=v*cos(theta) pull=2 price=0.3 toll=1 formula=r^4")
    .scenario()?;
    assert_eq!((read.mobility(), read.rule()), (&mobility, &rule));
    assert_eq!(Settings::from(&rule).rule()?, rule);
    assert_eq!(Scenario::new(mobility, rule)?, read);
    Ok(())
}

#[test]
fn each_constructor_names_the_key_at_fault() {
    let mobility = |density, speeds, headings| Mobility::new(density, speeds, 1.0, headings);
    let (one, uniform) = (|| Speeds::Fixed(1.0), || Headings::Uniform);
    assert_eq!(key_at_fault(mobility(f64::NAN, one(), uniform())), "nodes.density");
    let backwards = Speeds::Range { min: 2.0, max: 1.0 };
    assert_eq!(key_at_fault(mobility(1.0, backwards, uniform())), "nodes.speed");
    let no_bins = Headings::Histogram { weights: vec![] };
    assert_eq!(key_at_fault(mobility(1.0, one(), no_bins)), "headings.weights");
    assert_eq!(key_at_fault(Region::ellipse(1.0, 1.0)), "region.eccentricity");
    let vertices = vec![[0.0, 0.0], [1.0, f64::NAN], [1.0, 1.0]];
    assert_eq!(key_at_fault(Region::new(Shape::Polygon { vertices })), "region.vertices");
    assert_eq!(key_at_fault(Potential::new("x")), "potential.merit");
    assert_eq!(key_at_fault(Potential::default().with_toll(-1.0)), "potential.toll");
    let pole = Cost::new("1/r").unwrap();
    assert_eq!(
        key_at_fault(RoutingRule::new(Region::default(), Potential::default(), pole)),
        "cost.formula"
    );
    let crowded = mobility(1e9, one(), uniform()).unwrap();
    assert_eq!(key_at_fault(Scenario::new(crowded, RoutingRule::default())), "nodes.density");
}

#[test]
fn a_rule_needs_no_nodes() {
    let radio = set("shape=disk radius=1000 density=-1");
    assert_eq!(radio.rule().unwrap().region().shape(), &Shape::Disk { radius: 1000.0 });
    assert_eq!(key_at_fault(radio.scenario()), "nodes.density");
}

#[test]
fn a_number_acts_as_a_setting_does() {
    let base = set("speed={min=1,max=2}");
    let by_number =
        base.with_number("speed.max", 3.0).unwrap().with_number("pull", 0.1 + 0.2).unwrap();
    let by_text = base.with(["speed.max=3", "pull=0.30000000000000004"]).unwrap();
    assert_eq!(by_number.scenario().unwrap(), by_text.scenario().unwrap());
    assert!(base.with_number("densty", 1.0).unwrap_err().to_string().contains("nodes.density"));
    assert_eq!(key_at_fault(base.with_number("radius", 1.0).unwrap().scenario()), "region.radius");
}

#[test]
fn a_rule_on_a_trace_is_checked_without_a_fit() {
    // The fixes lie on one line, so the model cannot be fitted.
    let rows = "id,time,x,y\na,0,0,0\na,20,20,0\nb,0,30,0\nb,20,10,0\n";
    let trace = Trace::read(rows.as_bytes(), &TraceOptions::default()).unwrap();
    let options = ReplayOptions::default();
    let report = ReplayRule::new(set("radius=5"))
        .replay(&trace, &options, |_| std::ops::ControlFlow::Continue(()));
    assert_eq!(
        report.unwrap().replay.metrics.scenario.region().shape(),
        &Shape::Disk { radius: 5.0 }
    );
    let follow = |settings| ReplayRule::new(set(settings)).follow(&trace, &options, "a", 0.0);
    assert_eq!(key_at_fault(follow("merit=1/abs(theta)")), "potential.merit");
    let notes = follow("merit=sqrt(v-2)").unwrap().notes;
    assert!(notes.iter().any(|note| note.to_string().contains("has no value")), "{notes:?}");
}
