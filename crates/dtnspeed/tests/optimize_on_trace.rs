//! The search on a trace: against `deliver`, a plain scan, and cases worked out on paper.

mod town;

use std::ops::ControlFlow;

use dtnspeed::{Constraint, DeliverOptions, Endpoint, Family, KeyRange, OptimizeOptions, Progress};
use dtnspeed::{Settings, Status, Trace, TraceMetrics, TraceOptimization, TraceOptions};
use dtnspeed::{TraceSearch, deliver, optimize_on_trace};
use town::Town;

const DEADLINE: f64 = 300.0;

fn go_on(_: &Progress) -> ControlFlow<()> {
    ControlFlow::Continue(())
}

fn read(rows: &[u8]) -> Trace {
    Trace::read(rows, &TraceOptions::default()).unwrap()
}

fn town(duration: i32) -> Trace {
    let mut rows = Vec::new();
    Town { nodes: 40, side: 1500.0, duration, seed: 3 }.write_csv(&mut rows).unwrap();
    read(&rows)
}

fn packets(to: [f64; 2], deadline: f64) -> DeliverOptions {
    let mut packets = DeliverOptions::default();
    (packets.to, packets.deadline) = (vec![Endpoint::Place(to)], Some(deadline));
    packets
}

fn search(families: &[Family], ranges: &[&str], delivery: Option<DeliverOptions>) -> TraceSearch {
    let mut search = TraceSearch::default();
    search.ranges = ranges.iter().map(|text| KeyRange::parse(text).unwrap()).collect();
    (search.families, search.delivery) = (families.to_vec(), delivery);
    search
}

fn in_town(families: &[Family], ranges: &[&str]) -> TraceSearch {
    search(families, ranges, Some(packets([1200.0, 300.0], DEADLINE)))
}

fn run(
    trace: &Trace,
    settings: &[&str],
    search: &TraceSearch,
    constraint: Option<Constraint>,
) -> TraceOptimization {
    let mut options = OptimizeOptions::default();
    options.constraint = constraint;
    let settings = Settings::default().with(settings).unwrap();
    optimize_on_trace(trace, &settings, search, &options, go_on).unwrap()
}

fn has_warning(found: &TraceOptimization, code: &str) -> bool {
    found.warning_values().iter().any(|warning| warning.code() == code)
}

/// A trace that is too short to split is searched whole, so `deliver` must give the same figures,
/// whether a candidate used all of the kept links, the shorter ones, or links of its own.
#[test]
fn every_rule_has_the_figures_that_deliver_gives_it() {
    let trace = town(900);
    let radio = ["range=120", "beacon=5", "loss=min(0.9,(r/200)^2)"];
    for search in [
        in_town(&[Family::Priced, Family::Paper, Family::Pull], &[]),
        in_town(&[Family::Priced], &["range=40:200"]),
        in_town(&[], &["beacon=2:30"]),
    ] {
        let found = run(&trace, &radio, &search, None);
        assert!(!found.is_held_out && has_warning(&found, "not-held-out"));
        assert!(found.front.len() >= 3);
        let mut packets = search.delivery.unwrap();
        packets.protocols = vec!["rule".into()];
        // The spacing of the packets is chosen once, for the longest beacon.
        packets.every = Some(60.0);
        for rule in &found.front {
            let settings = Settings::from_toml(&rule.settings.to_toml()).unwrap();
            let alone = deliver(&trace, &settings, &packets, go_on).unwrap().protocols[0].metrics;
            assert_eq!([rule.search, rule.held_out], [TraceMetrics::Delivery(alone); 2]);
        }
    }
}

#[test]
fn the_priced_family_is_as_cheap_as_the_best_of_a_plain_scan() {
    let (trace, radio, search) =
        (town(900), ["range=120", "beacon=5"], in_town(&[Family::Priced], &[]));
    let mut packets = search.delivery.clone().unwrap();
    packets.protocols = vec!["direct".into()];
    for tau in [5, 15, 40, 100, 300] {
        for price in [0.003, 0.01, 0.03, 0.1] {
            for toll in [0, 30, 100, 300] {
                let keys = [format!("merit={tau}*v*cos(theta)"), "pull=1".into()];
                let charges = [format!("price={price}"), format!("toll={toll}")];
                let rule = Settings::default().with(keys.iter().chain(&charges)).unwrap();
                packets.rules.push((format!("{tau} {price} {toll}"), rule));
            }
        }
    }
    let scan = deliver(&trace, &Settings::default().with(radio).unwrap(), &packets, go_on).unwrap();
    let scan: Vec<_> = scan.protocols.iter().map(|it| it.metrics).collect();
    let shares = || scan.iter().map(|it| it.delivered.value);
    let target = shares().fold(0.0, f64::max).midpoint(shares().fold(1.0, f64::min));
    let enough = scan.iter().filter(|it| it.delivered.value >= target);
    let cheapest = enough.map(|it| it.total_cost.value).fold(f64::INFINITY, f64::min);

    let best = run(&trace, &radio, &search, Some(Constraint::MinDelivered(target))).front[0].search;
    assert!(best.benefit().value >= target && best.cost().unwrap().value <= cheapest, "{best:?}");
    let best = run(&trace, &radio, &search, Some(Constraint::MaxCost(cheapest))).front[0].search;
    assert!(best.benefit().value >= target && best.cost().unwrap().value <= cheapest, "{best:?}");
}

#[test]
fn one_seed_gives_one_answer_on_any_number_of_threads() {
    let (trace, search) = (town(3000), in_town(&[Family::Paper], &[]));
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| run(&trace, &["range=120", "beacon=10"], &search, None))
    };
    let [one, three] = [1, 3].map(on);
    assert_eq!(serde_json::to_string(&one).unwrap(), serde_json::to_string(&three).unwrap());
    assert!(one.is_held_out && one.front.iter().any(|rule| rule.search != rule.held_out));
    let epidemic = one.baselines.iter().find(|it| it.name == "epidemic").unwrap();
    // The baselines' own run of the best rule, which keeps no links, has the same figure.
    let most = one.front.iter().map(|rule| rule.held_out.benefit().value).fold(0.0, f64::max);
    assert!(
        (epidemic.metrics.delivered.value - epidemic.difference.delivered.value - most).abs()
            < 1e-12
    );
    for rule in &one.front {
        assert!(rule.held_out.benefit().value <= epidemic.metrics.delivered.value);
    }
    assert!(one.oracle.is_sorted_by(|a, b| a.delay.value >= b.delay.value) && one.oracle.len() > 3);
}

/// A van is parked at one distance from the depot, and from `from` to `to` at another.
fn van([usual, other]: [u32; 2], [from, to]: [u32; 2], duration: u32) -> Trace {
    let row =
        |time| format!("van,{time},{},0\n", if (from..to).contains(&time) { other } else { usual });
    read(
        format!("id,time,x,y\n{}", (0..=duration).step_by(10).map(row).collect::<String>())
            .as_bytes(),
    )
}

fn least_range(trace: &Trace, share: f64) -> TraceOptimization {
    let search = search(&[], &["range=10:100"], Some(packets([0.0, 0.0], 100.0)));
    run(trace, &["beacon=10"], &search, Some(Constraint::MinDelivered(share)))
}

#[test]
fn the_search_does_not_see_the_held_out_part() {
    let found = least_range(&van([50, 80], [180, 500], 450), 1.0);
    let rule = &found.front[0];
    assert!((50.0..51.0).contains(&rule.parameters["radio.range"]), "{:?}", rule.parameters);
    assert_eq!([rule.search, rule.held_out].map(|it| it.benefit().value), [1.0, 0.0]);
    assert_eq!((found.constraint_met, found.status), (Some(false), Status::ReducedAccuracy));
    assert!(has_warning(&found, "parts-differ"));
}

#[test]
fn a_rush_hour_in_a_long_trace_falls_to_both_parts() {
    let found = least_range(&van([20, 150], [1000, 2600], 6000), 0.5);
    let shares = [found.front[0].search, found.front[0].held_out].map(|it| it.benefit().value);
    assert!(shares.iter().all(|share| (0.6..0.9).contains(share)), "{shares:?}");
}

#[test]
fn a_share_out_of_reach_gives_the_closest_rule_and_what_epidemic_reaches() {
    let found = least_range(&van([150, 150], [0, 0], 1000), 0.5);
    assert_eq!((found.constraint_met, found.status), (Some(false), Status::ReducedAccuracy));
    assert!(
        found
            .warnings
            .iter()
            .any(|it| it.contains("epidemic, which no protocol beats, delivers 0.0%"))
    );
}

#[test]
fn without_a_destination_the_cheapest_range_for_a_speed_is_found_by_replay() {
    let (trace, search) = (town(2400), search(&[], &["radius=20:200"], None));
    let front = run(&trace, &[], &search, None).front;
    let speeds: Vec<f64> = front.iter().map(|rule| rule.search.benefit().value).collect();
    assert!(speeds.is_sorted() && speeds.len() >= 5);
    let middle = &front[front.len() / 2];
    let target = middle.search.benefit().value;
    let found = run(&trace, &[], &search, Some(Constraint::MinSpeed(target)));
    let best = found.front[0].search;
    assert!(found.is_held_out && best.benefit().value >= target);
    assert!(best.cost().unwrap().value <= 1.05 * middle.search.cost().unwrap().value);
}

#[test]
fn a_stopped_search_gives_its_best_so_far() {
    let (settings, options) =
        (Settings::default().with(["range=120"]).unwrap(), OptimizeOptions::default());
    let stop = |it: &Progress| if it.fraction > 0.1 { ControlFlow::Break(()) } else { go_on(it) };
    let search = in_town(&[Family::Priced, Family::Paper], &[]);
    let found = optimize_on_trace(&town(1800), &settings, &search, &options, stop).unwrap();
    assert!(found.status == Status::Cancelled && has_warning(&found, "interrupted"));
    assert!(found.front.iter().all(|rule| rule.family == Some(Family::Priced)));
}
