//! One node's random walk, a straight leg at a time, free or between reflecting walls.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::turns::TurnSampler;
use crate::model::{Bounds, Vector};

/// The nodes, and the box that they start in.
pub(super) struct NodePopulation {
    pub turns: TurnSampler,
    pub count: u64,
    pub domain: Bounds,
    /// Whether the sides of the box reflect.
    pub is_walled: bool,
    pub seed: u64,
}

impl NodePopulation {
    /// The nodes at time 0. Each has its own random stream, so its track is the same in whatever
    /// order they are moved. Legs are exponential, so a fresh leg from a uniform position is
    /// already the stationary state.
    pub fn walkers(&self) -> impl Iterator<Item = RandomWalker> {
        let mut seeds = Xoshiro256PlusPlus::seed_from_u64(self.seed);
        (0..self.count).map(move |_| {
            let mut random = Xoshiro256PlusPlus::seed_from_u64(seeds.random());
            let Bounds { low, high } = self.domain;
            let place = low + (high - low).stretched(Vector::new(random.random(), random.random()));
            let (velocity, next_turn) = self.turns.first_leg(&mut random);
            RandomWalker {
                time: 0.0,
                place,
                velocity,
                next_turn,
                mirror: Vector::new(1.0, 1.0),
                random,
            }
        })
    }
}

pub(super) struct RandomWalker {
    /// When the current leg began.
    pub time: f64,
    /// Where the current leg began.
    pub place: Vector,
    pub velocity: Vector,
    next_turn: f64,
    /// The signs that walls have put on the axes. They apply to later headings too, which folds a
    /// free path into the box: the density stays even, where a drift would pile nodes at one wall.
    mirror: Vector,
    random: Xoshiro256PlusPlus,
}

impl RandomWalker {
    /// Moves to the start of the next leg, unless this one lasts until `limit`.
    pub fn next_leg(&mut self, population: &NodePopulation, limit: f64) -> bool {
        let [x_wall, y_wall] = self.wall_times(population);
        let end = self.next_turn.min(x_wall).min(y_wall);
        if end >= limit {
            return false;
        }
        (self.place, self.time) = (self.on_leg(population, end), end);
        if end == self.next_turn {
            let (velocity, duration) = population.turns.leg(&mut self.random);
            self.velocity = velocity.stretched(self.mirror);
            self.next_turn += duration;
        } else {
            let sign = |wall: f64| if wall == end { -1.0 } else { 1.0 };
            let flip = Vector::new(sign(x_wall), sign(y_wall));
            self.velocity = self.velocity.stretched(flip);
            self.mirror = self.mirror.stretched(flip);
        }
        true
    }

    /// The place at `time`, which must not go back between calls.
    pub fn walk_to(&mut self, population: &NodePopulation, time: f64) -> Vector {
        while self.next_leg(population, time) {}
        self.on_leg(population, time)
    }

    /// The position at a `time` within the current leg.
    pub fn on_leg(&self, population: &NodePopulation, time: f64) -> Vector {
        let place = self.place + self.velocity * (time - self.time);
        if !population.is_walled {
            return place;
        }
        // Rounding must not carry a node through a wall.
        let Bounds { low, high } = population.domain;
        Vector::new(place.x.clamp(low.x, high.x), place.y.clamp(low.y, high.y))
    }

    /// When the current leg would reach a wall, along x and along y.
    fn wall_times(&self, population: &NodePopulation) -> [f64; 2] {
        let Bounds { low, high } = population.domain;
        let arrival = |at: f64, speed: f64, low: f64, high: f64| {
            if !population.is_walled || speed == 0.0 {
                return f64::INFINITY;
            }
            self.time + (if speed > 0.0 { high } else { low } - at) / speed
        };
        [
            arrival(self.place.x, self.velocity.x, low.x, high.x),
            arrival(self.place.y, self.velocity.y, low.y, high.y),
        ]
    }
}
