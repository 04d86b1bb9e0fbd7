//! The engine against the twin, packet by packet.

use std::collections::{BTreeMap, BTreeSet};

use dtnspeed::protocol::NAMES;
use dtnspeed::{Delivery, deliver};

use crate::case::Case;
use crate::run::{is_close, keep_going, outcomes};
use crate::twin::Twin;

/// What the small cases must test between them, each in ten cases at least.
const COMPLICATIONS: [&str; 22] = [
    "choice of destinations",
    "choice of handovers",
    "cost that depends on direction",
    "delivery after an absence",
    "equal gains",
    "equal lengths",
    "gain below the price",
    "gain below the toll",
    "gain outside the region",
    "hop beside a link that is down",
    "hop from a fixed source",
    "hop limit",
    "hop to a parked node",
    "hop with no destination present",
    "merit in d",
    "moving destination",
    "odd number of tokens",
    "oracle gives up",
    "oracle waits",
    "region that is no disk",
    "start between rounds",
    "Unix times",
];

#[test]
fn agrees_with_the_twin_on_small_traces() {
    let (mut cases_with, mut faults) = (BTreeMap::new(), Vec::new());
    let (mut packets, mut delivered) = (0, [0; NAMES.len()]);
    for case in (0..600).map(Case::small) {
        let (twin, delivery) = (Twin::new(&case), case.deliver(&case.options()));
        faults.extend(disagreements(&case, &twin, &delivery));
        for complication in complications(&case, &twin) {
            *cases_with.entry(complication).or_insert(0) += 1;
        }
        packets += delivery.packets;
        for (protocol, count) in delivered.iter_mut().enumerate() {
            *count += delivery.outcomes(protocol).filter(|it| it.delivered).count();
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    for complication in COMPLICATIONS {
        assert!(cases_with.get(complication) >= Some(&10), "{complication}: {cases_with:#?}");
    }
    let has_both_fates = |count: &usize| (packets / 10..packets * 9 / 10).contains(count);
    assert!(delivered.iter().all(has_both_fates), "{delivered:?} of {packets}");
}

#[test]
fn agrees_with_the_twin_on_many_packets_over_several_batches() {
    let (mut most_live, mut faults) = (Vec::new(), Vec::new());
    for case in (0..4).map(Case::large) {
        let mut batches = 0;
        let delivery = deliver(&case.trace, &case.settings(), &case.options(), |progress| {
            batches += usize::from(progress.fraction > 0.0);
            keep_going(progress)
        });
        assert!(batches >= 3, "{} has only {batches} batches", case.name);
        let twin = Twin::new(&case);
        faults.extend(disagreements(&case, &twin, &delivery.unwrap()));
        let live = |round| twin.packets.iter().filter(|it| it.rounds.contains(&round)).count();
        most_live.extend((0..200).map(live).max());
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    // The widest vector instruction holds a bit for each of 512 packets.
    assert!(most_live.iter().filter(|&&live| live > 512).count() >= 2, "{most_live:?}");
}

/// For each protocol, the first packet on which the two differ, if there is one.
fn disagreements(case: &Case, twin: &Twin, delivery: &Delivery) -> Vec<String> {
    assert_eq!(delivery.packets, twin.packets.len(), "{}", case.name);
    for (found, packet) in delivery.starts().zip(&twin.packets) {
        let is_same = found.source == twin.source_name(packet)
            && (found.time - twin.start_time(packet)).abs() < 1e-9
            && (0..2).all(|axis| is_close(found.position[axis], packet.position[axis]));
        assert!(is_same, "{}: {found:?} is not {packet:?}", case.name);
    }
    let first_fault = |protocol: &&str| {
        outcomes(delivery, protocol).iter().zip(&twin.packets).find_map(|(found, packet)| {
            let expected = twin.send(protocol, packet);
            let is_same = found.delivered == expected.arrival.is_some()
                && found.transmissions == expected.transmissions
                && is_close(found.delay, twin.delay(packet, expected))
                && is_close(found.total_cost, expected.cost);
            let (name, keys) = (&case.name, || case.keys());
            (!is_same).then(|| {
                format!(
                    "{protocol}, {name} ({}): {packet:?} has {found:?}, not {expected:?}",
                    keys()
                )
            })
        })
    };
    NAMES.iter().filter_map(first_fault).collect()
}

fn complications(case: &Case, twin: &Twin) -> BTreeSet<&'static str> {
    let mut events = twin.events.take();
    let (cost, merit) = (case.cost.eval, case.merit.eval);
    let is_region_felt = events.contains("gain outside the region");
    let of_the_case = [
        ("cost that depends on direction", cost([0.0, 9.0]) != cost([0.0, -9.0])),
        ("merit in d", merit(1.0, 1.0, 1.0) != merit(1.0, 1.0, 2.0)),
        ("region that is no disk", is_region_felt && !case.region.text.contains("disk")),
        ("start between rounds", twin.packets.iter().any(|it| it.start % case.beacon != 0)),
        ("Unix times", twin.start_time(&twin.packets[0]) > 1e9),
    ];
    events.extend(of_the_case.iter().filter(|(_, is_so)| *is_so).map(|(name, _)| name));
    events
}
