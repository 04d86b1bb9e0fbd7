//! What must hold on any trace.

use std::ops::ControlFlow;

use dtnspeed::protocol::NAMES;
use dtnspeed::{Delivery, PacketOutcome, Status, deliver};

use crate::case::Case;
use crate::run::{is_close, keep_going, names, outcomes};

/// Other cases than those on which the twin is tried.
fn deliveries() -> impl Iterator<Item = (Case, Delivery)> {
    (1000..1200).map(Case::small).map(|case| {
        let delivery = case.deliver(&case.options());
        (case, delivery)
    })
}

fn assert_unbeaten(champion: &str, score: impl Fn(&Case, &PacketOutcome) -> f64) {
    for (case, delivery) in deliveries() {
        let bounds = outcomes(&delivery, champion);
        for protocol in NAMES {
            for (bound, other) in bounds.iter().zip(&outcomes(&delivery, protocol)) {
                let [least, found] = [bound, other].map(|it| score(&case, it));
                let name = &case.name;
                assert!(least <= found || is_close(least, found), "{name}: {protocol}, {other:?}");
            }
        }
    }
}

#[test]
fn nothing_arrives_before_epidemic() {
    assert_unbeaten("epidemic", |_, it| if it.delivered { it.delay } else { f64::MAX });
}

#[test]
fn nothing_scores_below_oracle() {
    assert_unbeaten("oracle", |case, it| it.delay + case.weight * it.total_cost);
}

#[test]
fn oracle_without_a_weight_is_as_quick_as_epidemic() {
    for (case, delivery) in deliveries().filter(|(case, _)| case.weight == 0.0) {
        let delays = |name| Vec::from_iter(outcomes(&delivery, name).iter().map(|it| it.delay));
        assert_eq!(delays("oracle"), delays("epidemic"), "{}", case.name);
    }
}

#[test]
fn means_and_differences_are_those_of_the_packets() {
    for (case, delivery) in deliveries() {
        let means = |name| {
            let all = outcomes(&delivery, name);
            let mean =
                |of: fn(&PacketOutcome) -> f64| all.iter().map(of).sum::<f64>() / all.len() as f64;
            [
                mean(|it| it.delivered.into()),
                mean(|it| it.delay),
                mean(|it| it.total_cost),
                mean(|it| it.transmissions.into()),
            ]
        };
        for result in &delivery.protocols {
            let [found, difference] = [result.metrics, result.difference].map(|it| {
                [it.delivered, it.delay, it.total_cost, it.transmissions].map(|it| it.value)
            });
            let (own, first) = (means(&result.name), means("rule"));
            let is_right =
                |i: usize| is_close(found[i], own[i]) && is_close(difference[i], own[i] - first[i]);
            assert!((0..4).all(is_right), "{}: {result:?}", case.name);
        }
    }
}

#[test]
fn one_seed_gives_one_answer_on_any_number_of_threads() {
    let mut case = Case::large(10);
    case.loss.text = "0.2";
    let on_threads = |threads, case: &Case| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| case.deliver(&case.options()))
    };
    let alone = on_threads(1, &case);
    assert!([2, 3].into_iter().all(|threads| on_threads(threads, &case) == alone));
    case.seed += 1;
    assert!(on_threads(2, &case).protocols != alone.protocols, "the seed has no effect");
}

#[test]
fn a_protocol_fares_the_same_whichever_others_run() {
    for (case, together) in deliveries().take(40) {
        let mut options = case.options();
        options.protocols.reverse();
        let reversed = case.deliver(&options);
        for (protocol, result) in NAMES.iter().zip(&together.protocols) {
            options.protocols = names(&[protocol]);
            let (alone, expected) = (case.deliver(&options), outcomes(&together, protocol));
            assert_eq!(outcomes(&alone, protocol), expected, "{}: {protocol}", case.name);
            assert_eq!(outcomes(&reversed, protocol), expected, "{}: {protocol}", case.name);
            assert_eq!(alone.protocols[0].routes, result.routes, "{}: {protocol}", case.name);
        }
    }
}

#[test]
fn a_stopped_run_gives_exactly_the_packets_whose_deadline_has_passed() {
    let case = Case::large(11);
    let (settings, options) = (case.settings(), case.options());
    let whole = deliver(&case.trace, &settings, &options, keep_going).unwrap();
    assert_eq!(whole.status, Status::Converged);
    let epoch = whole.starts().next().unwrap().time;
    // The first round in which each packet is late.
    let end_rounds = Vec::from_iter(whole.starts().map(|it| {
        let tick = ((it.time - epoch) * case.ticks_per_second as f64).round();
        ((tick + case.deadline as f64) / case.beacon as f64).ceil()
    }));

    for reports in [1, 2] {
        let mut fractions = Vec::new();
        let stopped = deliver(&case.trace, &settings, &options, |progress| {
            fractions.push(progress.fraction);
            if fractions.len() < reports {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        });
        let stopped = stopped.unwrap();
        assert_eq!((stopped.status, fractions.len()), (Status::Cancelled, reports));
        assert!(stopped.warnings.iter().any(|it| it.contains("interrupted")));

        let rounds_played = (fractions[reports - 1] * end_rounds.last().unwrap()).round();
        let finished = end_rounds.iter().filter(|&&end| end <= rounds_played).count();
        assert!(0 < finished && finished < whole.packets);
        assert!(stopped.starts().eq(whole.starts().take(finished)));
        for protocol in NAMES {
            let is_same = outcomes(&stopped, protocol) == outcomes(&whole, protocol)[..finished];
            assert!(is_same, "{protocol}, stopped at report {reports}");
        }
    }
}
