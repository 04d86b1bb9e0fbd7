//! Delivery in synthetic towns: against reference figures, and whether its intervals cover.

mod town;

use std::ops::ControlFlow;

use dtnspeed::{
    DeliverOptions, Delivery, DeliveryMetrics, Endpoint, Estimate, Settings, Trace, TraceOptions,
    deliver,
};
use town::Town;

const RULE: [&str; 5] = ["radius=150", "merit=60*v*cos(theta)", "pull=1", "price=0.005", "toll=50"];

/// Each protocol's share delivered, delay, cost and transmissions, by a plain program that follows
/// one packet at a time. It does not work out the cost of `epidemic`.
type Reference = [(&'static str, [f64; 4]); 9];

const EVERY_FIVE_SECONDS: Reference = [
    ("rule", [0.718333, 629.4208, 77785.82, 5.5417]),
    ("direct", [0.0975, 854.05, 1790.26, 0.0975]),
    ("greedy", [0.554167, 681.8167, 231302.21, 18.1342]),
    ("move", [0.679167, 624.6083, 95207.75, 6.2425]),
    ("aerorp", [0.6775, 632.7792, 90664.93, 5.8833]),
    ("paper", [0.72, 620.6625, 85537.42, 5.2575]),
    ("spray", [0.495, 680.4167, 116345.59, 7.26]),
    ("epidemic", [0.978333, 418.0917, f64::NAN, 85.5767]),
    ("oracle", [0.975, 435.7667, 23026.13, 3.8675]),
];

const ONE_HOP_A_SECOND: Reference = [
    ("rule", [0.761667, 613.42, 96139.82, 5.63]),
    ("direct", [0.0975, 853.8642, 2053.53, 0.0975]),
    ("greedy", [0.544167, 681.35, 287936.91, 20.2333]),
    ("move", [0.730833, 603.8958, 119408.06, 6.7825]),
    ("aerorp", [0.675, 632.1917, 115977.26, 6.3375]),
    ("paper", [0.7175, 619.8167, 105374.53, 5.4983]),
    ("spray", [0.491667, 680.7408, 139311.64, 7.2683]),
    ("epidemic", [0.978333, 415.0242, f64::NAN, 86.1675]),
    ("oracle", [0.975, 434.6258, 22858.53, 3.8533]),
];

fn run(town: Town, depot: [f64; 2], [deadline, every]: [f64; 2], radio: &[&str]) -> Delivery {
    let mut table = Vec::new();
    town.write_csv(&mut table).unwrap();
    let trace = Trace::read(table.as_slice(), &TraceOptions::default()).unwrap();
    let mut options = DeliverOptions::default();
    options.to = vec![Endpoint::Place(depot)];
    (options.deadline, options.every, options.weight) = (Some(deadline), Some(every), Some(0.002));
    let settings = Settings::default().with(RULE.iter().chain(radio)).unwrap();
    deliver(&trace, &settings, &options, |_| ControlFlow::Continue(())).unwrap()
}

fn estimates(it: &DeliveryMetrics) -> [Estimate; 4] {
    [it.delivered, it.delay, it.total_cost, it.transmissions]
}

#[test]
fn both_reference_towns_give_their_figures() {
    for (radio, reference) in
        [(&["beacon=5"][..], EVERY_FIVE_SECONDS), (&["beacon=1", "hop_time=1"], ONE_HOP_A_SECOND)]
    {
        let town = Town { nodes: 120, side: 4000.0, duration: 3600, seed: 1 };
        let result = run(town, [3300.0, 700.0], [900.0, 300.0], radio);
        assert_eq!((result.packets, result.protocols.len()), (1200, reference.len()));
        for (protocol, (name, expected)) in result.protocols.iter().zip(reference) {
            assert_eq!(protocol.name, name);
            for (found, expected) in estimates(&protocol.metrics).iter().zip(expected) {
                // The reference has five digits or more, from positions in single precision.
                let is_close = (found.value / expected - 1.0).abs() < 1e-4;
                assert!(is_close || expected.is_nan(), "{name}: {} for {expected}", found.value);
            }
        }
    }
}

/// The true value of a mean is taken to be its mean over all the towns.
#[test]
fn intervals_of_means_and_of_differences_cover() {
    const TOWNS: u32 = 200;
    let town = |seed| Town { nodes: 30, side: 2000.0, duration: 3600, seed };
    let results: Vec<_> = (1..=TOWNS)
        .map(|seed| run(town(seed), [1600.0, 400.0], [300.0, 100.0], &["beacon=10"]).protocols)
        .collect();
    for (index, protocol) in results[0].iter().enumerate() {
        for figure in 0..8 {
            let estimates = results.iter().map(|protocols| {
                let both = [&protocols[index].metrics, &protocols[index].difference].map(estimates);
                both.as_flattened()[figure]
            });
            let truth = estimates.clone().map(|it| it.value).sum::<f64>() / f64::from(TOWNS);
            let covers = |it: &Estimate| {
                it.interval.is_some_and(|[low, high]| (low..=high).contains(&truth))
            };
            let share = estimates.filter(covers).count() as f64 / f64::from(TOWNS);
            assert!(
                share >= 0.88,
                "figure {figure} of {} is covered {share} of the time",
                protocol.name
            );
        }
    }
}
