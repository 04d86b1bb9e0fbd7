//! Small random towns, with every complication that the definition of delivery mentions.

use std::f64::consts::{PI, TAU};
use std::fmt::Write;

use dtnspeed::Endpoint;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use crate::case::{Case, Cost, Formula, Loss, Merit, Point, Region};
use crate::run::{node, trace};

const RANGE: f64 = 100.0;
/// In rounds. A node's fixes are never farther apart, unless it is absent between them.
const LONGEST_LEG: i64 = 6;

const LOSSES: [Loss; 4] = [
    Formula { text: "0", eval: |_| 0.0 },
    Formula { text: "0", eval: |_| 0.0 },
    Formula { text: "0.3", eval: |_| 0.3 },
    Formula { text: "(r/100)^2", eval: |r| (r / 100.0).powi(2) },
];

/// All are convex, as a price needs. The last two depend on direction, and tell left from right.
const COSTS: [Cost; 5] = [
    Formula { text: "1", eval: |_| 1.0 },
    Formula { text: "(r/50)^2", eval: |[x, y]| (x * x + y * y) / 2500.0 },
    Formula { text: "0.2+r/50", eval: |[x, y]| 0.2 + x.hypot(y) / 50.0 },
    Formula { text: "2+x/100-y/200", eval: |[x, y]| 2.0 + x / 100.0 - y / 200.0 },
    Formula { text: "r*(2+sin(phi))/100", eval: |[x, y]| (2.0 * x.hypot(y) + y) / 100.0 },
];

const REGIONS: [Region; 4] = [
    Formula { text: "", eval: |_| true },
    Formula { text: "shape=disk radius=70", eval: |[x, y]| x.hypot(y) <= 70.0 },
    Formula {
        text: "shape=ellipse semi_major=62.5 eccentricity=0.6",
        eval: |[x, y]| x.hypot(y) + (x - 75.0).hypot(y) <= 125.0,
    },
    Formula {
        text: "shape=polygon vertices=[[-30,-20],[90,-20],[-30,90]]",
        eval: |[x, y]| x >= -30.0 && y >= -20.0 && (x + 30.0) / 120.0 + (y + 20.0) / 110.0 <= 1.0,
    },
];

const MERITS: [Merit; 6] = [
    Formula { text: "0", eval: |_, _, _| 0.0 },
    Formula { text: "-abs(theta)", eval: |theta, _, _| -theta.abs() },
    Formula { text: "v*cos(theta)/10", eval: |theta, v, _| v * theta.cos() / 10.0 },
    Formula { text: "cos(theta-0.5)", eval: |theta, _, _| (theta - 0.5).cos() },
    Formula { text: "20*v*cos(theta)/(d+50)", eval: |t, v, d| 20.0 * v * t.cos() / (d + 50.0) },
    Formula { text: "-abs(theta)-sqrt(d)", eval: |theta, _, d| -theta.abs() - d.sqrt() },
];

/// Times are in rounds.
struct Size {
    nodes: usize,
    /// The mean number within range of a node.
    neighbours: f64,
    duration: i64,
    deadline: i64,
    every: i64,
    is_every_node_a_source: bool,
}

impl Case {
    /// A few nodes, and some dozens of rounds.
    pub fn small(seed: u64) -> Self {
        let random = &mut Random::seed_from_u64(seed);
        let size = Size {
            nodes: random.random_range(4..25),
            neighbours: random.random_range(0.7..6.0),
            duration: random.random_range(40..90),
            deadline: random.random_range(3..35),
            every: random.random_range(2..12),
            is_every_node_a_source: random.random_bool(0.6),
        };
        Self::random(format!("small case {seed}"), &size, random)
    }

    /// Hundreds of live packets, and over a thousand rounds.
    pub fn large(seed: u64) -> Self {
        let random = &mut Random::seed_from_u64(!seed);
        let size = Size {
            nodes: random.random_range(100..130),
            neighbours: random.random_range(3.0..5.0),
            duration: random.random_range(1300..1500),
            deadline: random.random_range(50..65),
            every: random.random_range(7..10),
            is_every_node_a_source: true,
        };
        Self::random(format!("large case {seed}"), &size, random)
    }

    fn random(name: String, size: &Size, random: &mut Random) -> Self {
        let (ticks_per_second, epoch) =
            pick(random, &[(1, 0), (1, 1_700_000_003), (10, 0), (10, 7)]);
        let beacon = pick(random, &[1, 2, 3, 7]);
        let side = RANGE * (size.nodes as f64 * PI / size.neighbours).sqrt();
        let town = Town { side, beacon, duration: size.duration * beacon };
        let mut rows = String::new();
        let car_park = town.place(random);
        for id in 0..size.nodes {
            for (tick, [x, y]) in town.fixes(id, car_park, random) {
                let time = (epoch + tick) as f64 / ticks_per_second as f64;
                write!(rows, "n{id},{time},{x},{y} ").unwrap();
            }
        }
        let max_gap = ((LONGEST_LEG * beacon) as f64 + 0.5) / ticks_per_second as f64;
        let (to, from) = town.endpoints(size, random);
        let mut in_ticks =
            |rounds: i64| rounds * beacon + pick(random, &[0, 1]) * random.random_range(0..beacon);
        let (deadline, every) = (in_ticks(size.deadline), in_ticks(size.every));
        // With a cost of 1 and whole seconds, a weight of one round makes the oracle's sums tie.
        let any_weight = random.random_range(0.1..4.0);
        let weight =
            pick(random, &[0.0, if ticks_per_second == 1 { 1.0 } else { 0.0 }, any_weight]);
        Self {
            name,
            trace: trace(&rows, max_gap),
            ticks_per_second,
            beacon,
            deadline,
            every,
            hop_limit: pick(random, &[None, None, Some(1), Some(2), Some(3)]),
            range: RANGE,
            loss: pick(random, &LOSSES),
            cost: pick(random, &COSTS),
            region: pick(random, &REGIONS),
            merit: pick(random, &MERITS),
            pull: pick(random, &[0.0, 0.01, 0.05]),
            price: pick(random, &[0.0, 0.0, 0.1, 0.7]),
            toll: pick(random, &[0.0, 0.0, 0.3]),
            to,
            from,
            copies: pick(random, &[1, 2, 3, 5, 8, 13, 64]),
            weight: weight * beacon as f64 / ticks_per_second as f64,
            seed: random.random(),
        }
    }
}

/// A square. Times are in ticks.
struct Town {
    side: f64,
    beacon: i64,
    duration: i64,
}

impl Town {
    fn place(&self, random: &mut Random) -> Point {
        [0; 2].map(|_| random.random_range(0.0..self.side))
    }

    /// Node 0 moves, and is present throughout. Others may be parked, come late, leave early or be
    /// absent for a while. Those in the car park share one spot, so their links tie exactly.
    fn fixes(&self, id: usize, car_park: Point, random: &mut Random) -> Vec<(i64, Point)> {
        let is_parked = id > 0 && random.random_bool(0.3);
        let mut place =
            if is_parked && random.random_bool(0.5) { car_park } else { self.place(random) };
        let is_reliable = id == 0 || random.random_bool(0.5);
        let mut missed = || if is_reliable { 0 } else { random.random_range(0..self.duration / 4) };
        let (mut tick, end) = (missed(), self.duration - missed());
        let (longest, mut fixes) = (LONGEST_LEG * self.beacon, vec![(tick, place)]);
        while tick < end {
            let is_gap = !is_reliable && fixes.len() % 2 == 0 && random.random_bool(0.2);
            let ticks = random.random_range(1..=longest) + if is_gap { longest } else { 0 };
            let ticks = ticks.min(end - tick);
            if !is_parked && random.random_bool(0.9) {
                let length = random.random_range(8.0..20.0) * ticks as f64 / self.beacon as f64;
                let (sin, cos) = random.random_range(0.0..TAU).sin_cos();
                let reflected = |x: f64| self.side - (self.side - x.abs()).abs();
                place = [place[0] + length * cos, place[1] + length * sin].map(reflected);
            }
            tick += ticks;
            fixes.push((tick, place));
        }
        fixes
    }

    /// The destinations and the sources. Node 0 is always a source, so there are packets.
    fn endpoints(&self, size: &Size, random: &mut Random) -> (Vec<Endpoint>, Vec<Endpoint>) {
        let mut places = |counts: &[usize]| -> Vec<_> {
            (0..pick(random, counts)).map(|_| Endpoint::Place(self.place(random))).collect()
        };
        let (mut to, mut from) = (places(&[0, 0, 1, 1, 2]), places(&[0, 1, 2, 3]));
        let moving = if to.is_empty() { pick(random, &[1, 2]) } else { pick(random, &[0, 0, 1]) };
        to.extend((1..=moving).map(|id| node(&format!("n{id}"))));
        // In descending order, which the order of packets must not follow.
        let sources = (3..size.nodes).rev().filter(|_| random.random_bool(0.4));
        from.extend(sources.chain([0]).map(|id| node(&format!("n{id}"))));
        (to, if size.is_every_node_a_source { Vec::new() } else { from })
    }
}

fn pick<T: Copy>(random: &mut Random, choices: &[T]) -> T {
    choices[random.random_range(0..choices.len())]
}
