//! The keys of `[radio]`, and the engines that refuse what only `deliver` covers.

use dtnspeed::{Axis, Engine, Error, KeyRange, Radio, ReplayRule, Scenario, Settings, Sweep};
use dtnspeed::{SweepOptions, compare, follow, optimize, replay, simulate, solve};

use crate::case::Case;
use crate::run::{assert_refused, keep_going, outcomes, trace};

fn scenario(keys: &str) -> Result<Scenario, Error> {
    Scenario::default().with(keys.split_whitespace())
}

#[test]
fn the_keys_survive_a_round_trip() {
    let text = "[radio]\nbeacon = 0.3\nhop_time = 0.1\nloss = \"(r/4)^2\"\nrange = 2\n";
    let read = Scenario::from_toml(text).unwrap();
    let radio = Radio::new(0.3).and_then(|it| it.with_hop_time(0.1)?.with_loss("(r/4)^2"));
    assert_eq!(read.radio(), &radio.unwrap().with_range(2.0).unwrap());
    assert_eq!((read.radio().hops_per_round(), read.radio().loss_at(2.0)), (Some(3), 0.25));

    let set = scenario("beacon=0.3 radio.hop_time=0.1 loss=(r/4)^2 range=2").unwrap();
    let written = Scenario::from_toml(&read.to_toml()).unwrap();
    let copied = Settings::from(&read).scenario().unwrap();
    let changed = read.with(["density=2"]).unwrap();
    for other in [set, written, copied, changed] {
        assert_eq!(other.radio(), read.radio());
    }
}

#[test]
fn the_scenario_that_a_delivery_writes_repeats_it() {
    for case in (4000..4030).map(Case::small) {
        let first = case.deliver(&case.options());
        let written = Settings::from_toml(&first.to_toml()).unwrap();
        let second = dtnspeed::deliver(&case.trace, &written, &case.options(), keep_going).unwrap();
        assert_eq!(outcomes(&second, "rule"), outcomes(&first, "rule"), "{}", case.name);
    }
}

#[test]
fn an_ideal_radio_changes_nothing() {
    let spelled_out = scenario("beacon=0 hop_time=0 loss=0").unwrap();
    assert_eq!(spelled_out.to_toml(), Scenario::default().to_toml());
    assert!(!spelled_out.to_toml().contains("radio"));
    let speed =
        |it: &Scenario| simulate(it, &Default::default(), keep_going).unwrap().metrics.speed;
    assert_eq!(speed(&scenario("range=5").unwrap()), speed(&Scenario::default()));
}

#[test]
fn refuses_each_bad_key_by_name() {
    for (keys, phrases) in [
        ("beacon=-1", ["radio.beacon", "from 0"]),
        ("beacon=1 hop_time=-1", ["radio.hop_time", "from 0"]),
        ("hop_time=0.1", ["radio.hop_time", "set radio.beacon"]),
        ("beacon=1 hop_time=1.01", ["radio.hop_time", "1.01 or more"]),
        ("loss=0.1", ["radio.loss", "no radio.beacon"]),
        ("loss=r/10", ["radio.loss", "no radio.beacon"]),
        ("beacon=1 loss=1.5", ["radio.loss is 1.5", "from 0 to 1"]),
        ("beacon=1 loss=-0.1", ["radio.loss is -0.1", "from 0 to 1"]),
        ("beacon=1 loss=r", ["radio.loss", "at r = 1.7"]),
        ("beacon=1 loss=r/2 range=3", ["radio.loss", "at r = 3"]),
        ("beacon=1 loss=3*r*(2-r)/2 range=2", ["radio.loss", "at r = "]),
        ("beacon=1 loss=theta", ["radio.loss", "theta"]),
        ("range=0", ["radio.range", "0"]),
        ("range=1.6", ["reaches 1.7", "raise radio.range"]),
        ("radio.becon=1", ["becon", "beacon"]),
    ] {
        assert_refused(scenario(keys), &phrases);
    }
}

#[test]
fn accepts_the_edge_of_each_limit() {
    for keys in ["beacon=0.3 hop_time=0.1*3", "beacon=1 loss=1", "beacon=1 loss=r/1.7", "range=1.7"]
    {
        scenario(keys).unwrap();
    }
}

#[test]
fn the_analysis_refuses_a_beacon() {
    let (scenario, phrases) = (&scenario("beacon=1").unwrap(), &["radio.beacon", "use simulate"]);
    assert_refused(solve(scenario, &Default::default()), phrases);
    assert_refused(
        compare(scenario, &Default::default(), &Default::default(), keep_going),
        phrases,
    );
    let mut options = SweepOptions::default();
    options.engines = vec![Engine::Analysis];
    let axes = vec![Axis::parse("density=1,2").unwrap()];
    assert_refused(Sweep::new(scenario, axes, options), phrases);
}

#[test]
fn the_other_engines_refuse_a_merit_in_d() {
    let (scenario, phrases) = (&scenario("merit=cos(theta)-d").unwrap(), &["uses d", "deliver"]);
    assert_refused(solve(scenario, &Default::default()), phrases);
    assert_refused(simulate(scenario, &Default::default(), keep_going), phrases);
    assert_refused(
        compare(scenario, &Default::default(), &Default::default(), keep_going),
        phrases,
    );

    let trace = &trace("a,0,0,0 a,100,50,0 b,0,0,40 b,100,50,90 c,0,9,9 c,100,0,70", 100.0);
    assert_refused(replay(trace, scenario, &Default::default(), keep_going), phrases);
    assert_refused(follow(trace, scenario, &Default::default(), "a", 0.0), phrases);
    let rule = ReplayRule::new(Settings::from(scenario));
    assert_refused(rule.replay(trace, &Default::default(), keep_going), phrases);
    assert_refused(rule.follow(trace, &Default::default(), "a", 0.0), phrases);

    for engines in [vec![], vec![Engine::Analysis], vec![Engine::Simulation]] {
        let mut options = SweepOptions::default();
        options.engines = engines;
        let axes = vec![Axis::parse("density=1,2").unwrap()];
        assert_refused(Sweep::new(scenario, axes, options), phrases);
    }
    let over = [KeyRange::parse("semi_major=0.5:1").unwrap()];
    assert_refused(optimize(scenario, &over, &Default::default(), keep_going), phrases);
}
