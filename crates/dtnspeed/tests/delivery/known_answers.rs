//! Cases worked out on paper. Unless a test says otherwise, `s` starts one packet at time 0 with a
//! deadline of 100, the depot is at (200, 0), the range is 50, the beacon is 1 and a hop costs r².

use dtnspeed::{DeliverOptions, Delivery, Endpoint};

use crate::run::{is_close, names, node, trace, try_deliver};

/// `s` is parked at the origin, within range of three nodes that drive east.
///
/// | Node | Starts at | Speed | r² from `s` | First in range of the depot |
/// | --- | --- | --- | --- | --- |
/// | `a` | (−40, 14) | 5 | 1796 | At 39, where r² = 2221 |
/// | `b` | (0, −40) | 20 | 1600 | At 9, where r² = 2000 |
/// | `c` | (40, −12) | 4 | 1744 | At 28, where r² = 2448 |
const ROAD: &str = "s,0,0,0 s,100,0,0  a,0,-40,14 a,100,460,14  b,0,0,-40 b,100,2000,-40  \
                    c,0,40,-12 c,100,440,-12";

/// Parked nodes in a line, 40 apart but for `near`.
const CHAIN: &str = "s,0,0,0 s,100,0,0  near,0,25,0 near,100,25,0  a,0,40,0 a,100,40,0  \
                     b,0,80,0 b,100,80,0  c,0,120,0 c,100,120,0";

/// `s` alone drives east at 10.
const DRIVE: &str = "s,0,0,0 s,100,1000,0";

struct Scene {
    rows: String,
    max_gap: f64,
    keys: String,
    options: DeliverOptions,
}

impl Scene {
    fn new(rows: &str, protocol: &str) -> Self {
        let mut options = DeliverOptions::default();
        (options.to, options.from) = (vec![Endpoint::Place([200.0, 0.0])], vec![node("s")]);
        (options.deadline, options.every) = (Some(100.0), Some(1000.0));
        options.protocols = names(&[protocol]);
        Self { rows: rows.into(), max_gap: 100.0, keys: "range=50 beacon=1".into(), options }
    }

    fn set(self, keys: &str) -> Self {
        Self { keys: format!("{} {keys}", self.keys), ..self }
    }

    fn with(mut self, change: impl FnOnce(&mut DeliverOptions)) -> Self {
        change(&mut self.options);
        self
    }

    fn to(self, x: f64, y: f64) -> Self {
        self.with(|options| options.to = vec![Endpoint::Place([x, y])])
    }

    fn deliver(&self) -> Delivery {
        try_deliver(&trace(&self.rows, self.max_gap), &self.keys, &self.options).unwrap()
    }

    #[track_caller]
    fn arrives(&self, delay: f64, transmissions: u32, cost: f64) {
        self.ends(true, delay, transmissions, cost);
    }

    #[track_caller]
    fn is_late(&self, transmissions: u32, cost: f64) {
        self.ends(false, self.options.deadline.unwrap(), transmissions, cost);
    }

    #[track_caller]
    fn ends(&self, delivered: bool, delay: f64, transmissions: u32, cost: f64) {
        let outcomes: Vec<_> = self.deliver().outcomes(0).collect();
        let [found] = outcomes[..] else { panic!("not one packet: {outcomes:?}") };
        let is_right = (found.delivered, found.transmissions) == (delivered, transmissions)
            && is_close(found.delay, delay)
            && is_close(found.total_cost, cost);
        assert!(is_right, "{found:?}");
    }
}

#[test]
fn a_rule_takes_the_best_gain_that_its_region_price_and_toll_allow() {
    let fastest = |keys| Scene::new(ROAD, "rule").set("merit=v").set(keys);
    fastest("").arrives(9.0, 2, 1600.0 + 2000.0);
    // Only `a` comes within 30, at (−25, 14).
    fastest("radius=30").arrives(39.0, 2, 821.0 + 2221.0);
    // Its gain of 5 first beats 0.02 r² at (−5, 14), and 0.02 r² + 1 at (0, 14).
    fastest("price=0.02").arrives(39.0, 2, 221.0 + 2221.0);
    fastest("price=0.02 toll=1").arrives(39.0, 2, 196.0 + 2221.0);
    // A gain that only equals the toll is not enough.
    fastest("toll=20").is_late(0, 0.0);
}

#[test]
fn direct_never_uses_a_relay() {
    Scene::new(ROAD, "direct").is_late(0, 0.0);
    Scene::new(ROAD, "direct").with(|it| it.from = vec![node("c")]).arrives(28.0, 1, 2448.0);
}

#[test]
fn greedy_takes_the_longest_stride_and_pays_for_it_even_if_late() {
    Scene::new(CHAIN, "greedy").to(150.0, 0.0).arrives(0.0, 4, 3.0 * 1600.0 + 900.0);
    Scene::new(CHAIN, "greedy").is_late(3, 3.0 * 1600.0);
}

#[test]
fn move_takes_the_course_that_passes_closest() {
    Scene::new(ROAD, "move").arrives(28.0, 2, 1744.0 + 2448.0);
}

#[test]
fn aerorp_takes_the_node_that_is_soonest_in_range() {
    Scene::new(ROAD, "aerorp").arrives(9.0, 2, 1600.0 + 2000.0);
}

#[test]
fn paper_takes_the_best_heading() {
    // tan θ is 14/240 for `a`, and 12/160 for `c`.
    Scene::new(ROAD, "paper").arrives(39.0, 2, 1796.0 + 2221.0);
}

#[test]
fn spray_gives_half_of_its_tokens_to_the_nearest() {
    let spray = |copies| Scene::new(ROAD, "spray").with(|it| it.copies = copies);
    spray(1).is_late(0, 0.0);
    spray(2).arrives(9.0, 2, 1600.0 + 2000.0);
    // `s` chooses before `b`, so it gives `c` a token, and `b` finds no one for its second.
    spray(4).arrives(9.0, 3, 1600.0 + 1744.0 + 2000.0);
    spray(5).arrives(9.0, 4, 1600.0 + 1744.0 + 1796.0 + 2000.0);
}

#[test]
fn epidemic_copies_from_the_nearest_carrier_until_the_first_arrives() {
    Scene::new(ROAD, "epidemic").arrives(9.0, 4, 1796.0 + 1600.0 + 1744.0 + 2000.0);
    // `b` hands the packet over before `c` can get a copy.
    Scene::new(CHAIN, "epidemic").to(110.0, 0.0).arrives(0.0, 4, 625.0 + 2.0 * 1600.0 + 900.0);
}

#[test]
fn prophet_copies_only_to_a_node_that_knows_the_destination_better() {
    // `b` comes from the depot, meets `s` at 15 and `n` at 16, and is back in range at 35. `n` learns
    // just as much from it as `s` did, which is a tie.
    let rows = "s,0,0,0 s,100,0,0  n,0,0,30 n,100,0,30  b,0,200,0 b,20,0,0 b,40,200,0 b,100,200,0";
    Scene::new(rows, "prophet").arrives(35.0, 2, 2500.0 + 2500.0);
    Scene::new(rows, "epidemic").arrives(35.0, 3, 900.0 + 2500.0 + 2500.0);
}

#[test]
fn oracle_trades_delay_for_cost() {
    let oracle = |weight| Scene::new(ROAD, "oracle").with(|it| it.weight = weight);
    oracle(None).arrives(9.0, 2, 1600.0 + 2000.0);
    // One more round brings `b` abreast of the depot: 10 + 32 beats 9 + 36.
    oracle(Some(0.01)).arrives(10.0, 2, 1600.0 + 1600.0);
    // `a` passes both ends at 14: 48 + 39.2.
    oracle(Some(0.1)).arrives(48.0, 2, 196.0 + 196.0);
    // That way scores 48 + 49, and is given up if the deadline is sooner.
    oracle(Some(0.125)).with(|it| it.deadline = Some(97.5)).arrives(48.0, 2, 196.0 + 196.0);
    oracle(Some(0.125)).with(|it| it.deadline = Some(96.5)).is_late(0, 0.0);
}

#[test]
fn only_oracle_hands_over_to_another_destination_than_the_nearest() {
    let depots = vec![Endpoint::Place([0.0, 30.0]), Endpoint::Place([0.0, -40.0])];
    let between = |protocol| {
        Scene::new(CHAIN, protocol).set("formula=100+x").with(|it| it.to = depots.clone())
    };
    // The sender's x points at the nearest.
    between("epidemic").arrives(0.0, 1, 130.0);
    between("oracle").arrives(0.0, 1, 60.0);
}

#[test]
fn a_fixed_source_gives_its_packet_away_at_once() {
    let relays = ROAD.trim_start_matches("s,0,0,0 s,100,0,0");
    let from_place = |protocol| {
        Scene::new(relays, protocol).with(|it| it.from = vec![Endpoint::Place([0.0; 2])])
    };
    from_place("direct").arrives(9.0, 2, 1600.0 + 2000.0);
    from_place("rule").set("merit=-v toll=99 radius=5").arrives(28.0, 2, 1744.0 + 2448.0);
    from_place("oracle").with(|it| it.weight = Some(0.1)).arrives(48.0, 2, 196.0 + 196.0);
}

#[test]
fn the_edge_of_the_range_is_within_it() {
    Scene::new(DRIVE, "direct").arrives(15.0, 1, 2500.0);
    Scene::new(DRIVE, "direct").to(200.0, 30.0).arrives(16.0, 1, 2500.0);
    Scene::new(DRIVE, "direct").to(200.0, 0.01).arrives(16.0, 1, 1600.0001);
}

#[test]
fn a_packet_is_late_at_its_deadline() {
    let within = |deadline| Scene::new(DRIVE, "direct").with(|it| it.deadline = Some(deadline));
    within(15.0).is_late(0, 0.0);
    within(15.001).arrives(15.0, 1, 2500.0);
    // In floating point, three times 0.3 is less than 0.9.
    within(0.9).set("beacon=0.3").to(58.0, 0.0).is_late(0, 0.0);
    within(0.901).set("beacon=0.3").to(58.0, 0.0).arrives(0.9, 1, 2401.0);
}

#[test]
fn a_beacon_of_three_tenths_holds_three_hops_of_one_tenth_with_the_handover() {
    for protocol in ["greedy", "epidemic", "oracle"] {
        let delay_to = |x| {
            let scene = Scene::new(CHAIN, protocol).set("beacon=0.3 hop_time=0.1").to(x, 0.0);
            scene.deliver().protocols[0].metrics.delay.value
        };
        assert_eq!([delay_to(120.0), delay_to(160.0)], [0.0, 0.3], "{protocol}");
    }
}

#[test]
fn an_absent_carrier_keeps_its_packet() {
    // `s` would pass the depot at 20, but is absent from 10 to 60.
    let rows = "s,0,0,0 s,10,100,0 s,60,230,0 s,80,230,0 s,100,230,0";
    for protocol in dtnspeed::protocol::NAMES {
        Scene { max_gap: 25.0, ..Scene::new(rows, protocol) }.arrives(60.0, 1, 900.0);
    }
}

#[test]
fn a_node_is_absent_at_its_last_fix() {
    let until = |time: u32| format!("s,0,0,0 s,{time},{},0 far,0,0,99 far,100,0,99", 10 * time);
    Scene::new(&until(15), "direct").is_late(0, 0.0);
    Scene::new(&until(16), "direct").arrives(15.0, 1, 2500.0);
}

#[test]
fn a_packet_that_starts_between_rounds_waits_for_the_next() {
    let scene = Scene::new(CHAIN, "greedy").set("beacon=4").to(150.0, 0.0);
    let delivery = scene.with(|it| (it.deadline, it.every) = (Some(90.0), Some(2.5))).deliver();
    assert_eq!(Vec::from_iter(delivery.starts().map(|it| it.time)), [0.0, 2.5, 5.0, 7.5, 10.0]);
    assert_eq!(Vec::from_iter(delivery.outcomes(0).map(|it| it.delay)), [0.0, 1.5, 3.0, 0.5, 2.0]);
    assert!(is_close(delivery.protocols[0].metrics.delay.value, 1.4));
}

#[test]
fn rounds_count_from_the_first_fix_in_unix_time() {
    let rows = ROAD.replace("a,0,", "a,T,").replace("b,0,", "b,T,").replace("c,0,", "c,T,");
    let rows =
        rows.replace("s,0,", "s,T,").replace('T', "1700000003").replace(",100,", ",1700000103,");
    Scene::new(&rows, "move").set("beacon=7").arrives(28.0, 2, 1744.0 + 2448.0);

    // A tenth has no exact form, least of all beside 1.7e9. Each start must still meet its own round.
    let scene = Scene::new(&rows, "direct").set("beacon=0.1").to(30.0, 0.0);
    let delivery = scene.with(|it| (it.deadline, it.every) = (Some(0.1), Some(0.3))).deliver();
    assert_eq!(delivery.packets, 334);
    assert_eq!(delivery.starts().next().unwrap().time, 1_700_000_003.0);
    assert!(delivery.outcomes(0).all(|it| it.delivered && is_close(it.delay, 0.0)));
}
