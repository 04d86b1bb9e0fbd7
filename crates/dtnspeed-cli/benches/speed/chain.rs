//! A lower bound on the simulator's time: the paper's memoryless chain, sampled for the default scenario alone.
//!
//! It draws the same events as the simulator, best node first and with no trigonometry, but keeps
//! no history and no former carriers. A node's *rank* is |θ| / π, and the lowest wins.

use std::f64::consts::PI;

use rand::{RngExt, SeedableRng};
use rand_distr::{Exp1, UnitDisc};
use rand_xoshiro::Xoshiro256PlusPlus;

const HEADINGS: usize = 512;
/// The ellipse's semi-major axis is one, as are the density, the speed and the turn rate.
const CENTRE: f64 = 0.7;
const SEMI_MINOR: f64 = 0.714_142_842_854_285;
const NEIGHBOURS: f64 = PI * SEMI_MINOR;

/// The packet's speed over the given time.
pub fn speed(time: f64) -> f64 {
    let heading = |cell: usize| (PI * (cell as f64 + 0.5) / HEADINGS as f64).sin_cos();
    let mut chain = Chain {
        velocities: std::array::from_fn(heading).map(|(y, x)| [x, y / SEMI_MINOR]),
        random: Xoshiro256PlusPlus::seed_from_u64(1),
        rank: 0.5,
        time: 0.0,
        progress: 0.0,
    };
    while chain.time < time {
        chain.stage();
    }
    chain.progress / chain.time
}

/// Across the way to the destination, lengths are stretched to make the region a unit disk.
struct Chain {
    velocities: [[f64; 2]; HEADINGS],
    random: Xoshiro256PlusPlus,
    /// The carrier's. By symmetry, its heading can always be taken as positive.
    rank: f64,
    time: f64,
    progress: f64,
}

impl Chain {
    fn velocity(&self, rank: f64) -> [f64; 2] {
        self.velocities[(rank * HEADINGS as f64) as usize % HEADINGS]
    }

    /// Rides until the next event, and makes the hops that it causes. The events are the carrier's
    /// turn, a neighbour's turn, and a better node's entry, which is drawn by thinning.
    fn stage(&mut self) {
        let (rank, [x, y]) = (self.rank, self.velocity(self.rank));
        let max_dy = y + if x > 0.0 { y } else { 1.0 / SEMI_MINOR };
        let max_relative_speed = ((1.0 - x).powi(2) + max_dy.powi(2)).sqrt();
        let neighbour_turn_rate = NEIGHBOURS * rank * (1.0 - rank);
        let rate = 1.0 + neighbour_turn_rate + 2.0 * SEMI_MINOR * rank * max_relative_speed;
        let ride = self.random.sample::<f64, _>(Exp1) / rate;
        self.time += ride;
        self.progress += ride * x;
        let event = rate * self.random.random::<f64>();
        if event < 1.0 {
            self.rank = event;
            if let Some((rank, position)) = self.best(rank, |_| true) {
                self.hop(rank, position);
            }
        } else if event < 1.0 + neighbour_turn_rate {
            let position = self.random.sample(UnitDisc);
            self.hop(rank * (event - 1.0) / neighbour_turn_rate, position);
        } else {
            let signed = self.random.random_range(-1.0..1.0_f64);
            let [own_x, own_y] = self.velocity(rank * signed.abs());
            let [x, y] = [own_x - x, own_y.copysign(signed) - y];
            let speed = (x * x + y * y).sqrt();
            if event - 1.0 - neighbour_turn_rate < 2.0 * SEMI_MINOR * rank * speed {
                let lateral = self.random.random_range(-1.0..1.0_f64);
                let [lateral, backward] =
                    [lateral, (1.0 - lateral * lateral).sqrt()].map(|it| it / speed);
                self.hop(
                    rank * signed.abs(),
                    [-lateral * y - backward * x, lateral * x - backward * y],
                );
            }
        }
    }

    /// The best new node with a rank from `known` to the carrier's, and its offset from the centre.
    fn best(
        &mut self,
        known: f64,
        is_unseen: impl Fn([f64; 2]) -> bool,
    ) -> Option<(f64, [f64; 2])> {
        let mut rank = known;
        loop {
            rank += self.random.sample::<f64, _>(Exp1) * (1.0 / NEIGHBOURS);
            if rank >= self.rank {
                return None;
            }
            let position = self.random.sample(UnitDisc);
            if is_unseen(position) {
                return Some((rank, position));
            }
        }
    }

    /// Hops, and relays for as long as a better node is in the part of the region that is new.
    fn hop(&mut self, rank: f64, position: [f64; 2]) {
        let mut next = Some((rank, position));
        while let Some((rank, [x, y])) = next {
            self.rank = rank;
            self.progress += CENTRE + x;
            next = self.best(0.0, |[a, b]| (a + CENTRE + x).powi(2) + (b + y).powi(2) > 1.0);
        }
    }
}
