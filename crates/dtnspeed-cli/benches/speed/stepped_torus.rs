//! The baseline: the default scenario on a torus in small time steps, as simulators usually do it.
//!
//! It is written as a careful programmer would, without explicit SIMD. Nodes live in flat arrays.
//! Each step moves all of them, turns those whose time has come, and looks for a better carrier in
//! one of two ways. Trigonometry is needed only at turns.

use std::f64::consts::PI;

use rand::{RngExt, SeedableRng};
use rand_distr::Exp1;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::links::Links;

pub const NODES: usize = 256;
pub const STEP: f64 = 0.01;

/// Gives the default density of one. The speed, turn rate and semi-major axis are one too.
pub const SIDE: f64 = NODES.isqrt() as f64;
const ECCENTRICITY: f64 = 0.7;

/// The list of neighbours is rebuilt after every hop, and after this many steps.
const STEPS_PER_LIST: u32 = 25;
/// From the ellipse's centre: no node from farther away can enter it while a list lasts.
const LIST_RANGE: f64 = 1.0 + 2.0 * STEP * STEPS_PER_LIST as f64;

const BATCHES: u32 = 50;

/// How a step finds the nodes that the packet could hop to.
#[derive(Clone, Copy, PartialEq)]
pub enum Search {
    /// It finds every node's radio links, as a general-purpose network simulator does.
    AllLinks,
    /// It keeps a short list of the carrier's neighbours, as a program for this one job would.
    CarrierOnly,
}

/// The packet's speed over the given time, and its standard error by batch means.
pub fn speed(time: f64, search: Search) -> (f64, f64) {
    let batches = f64::from(BATCHES);
    let steps = (time / batches / STEP).round();
    let mut torus = Torus::new();
    let speeds: Vec<f64> = (0..BATCHES)
        .map(|_| (0..steps as u64).map(|_| torus.step(search)).sum::<f64>() / (steps * STEP))
        .collect();
    let mean = speeds.iter().sum::<f64>() / batches;
    let squares: f64 = speeds.iter().map(|speed| (speed - mean).powi(2)).sum();
    (mean, (squares / (batches * (batches - 1.0))).sqrt())
}

/// The nearest image of a coordinate that is less than a side out of bounds.
pub fn wrapped(coordinate: f64) -> f64 {
    if coordinate.abs() > SIDE / 2.0 { coordinate - SIDE.copysign(coordinate) } else { coordinate }
}

struct Torus {
    x: [f64; NODES],
    y: [f64; NODES],
    velocity_x: [f64; NODES],
    velocity_y: [f64; NODES],
    merit: [f64; NODES],
    next_turn: [f64; NODES],
    now: f64,
    carrier: usize,
    neighbours: Vec<usize>,
    list_age: u32,
    links: Links,
    random: Xoshiro256PlusPlus,
}

impl Torus {
    fn new() -> Self {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        let mut scattered = || std::array::from_fn(|_| SIDE * random.random_range(-0.5..0.5));
        let mut torus = Self {
            x: scattered(),
            y: scattered(),
            velocity_x: [0.0; NODES],
            velocity_y: [0.0; NODES],
            merit: [0.0; NODES],
            next_turn: [0.0; NODES],
            now: 0.0,
            carrier: 0,
            neighbours: Vec::new(),
            list_age: STEPS_PER_LIST,
            links: Links::new(1.0 + ECCENTRICITY),
            random,
        };
        (0..NODES).for_each(|node| torus.turn(node));
        torus
    }

    fn turn(&mut self, node: usize) {
        let heading = self.random.random_range(-PI..PI);
        (self.velocity_y[node], self.velocity_x[node]) = heading.sin_cos();
        self.merit[node] = -heading.abs();
        self.next_turn[node] += self.random.sample::<f64, _>(Exp1);
    }

    /// Returns the packet's progress.
    fn step(&mut self, search: Search) -> f64 {
        let mut progress = self.velocity_x[self.carrier] * STEP;
        self.now += STEP;
        for node in 0..NODES {
            self.x[node] = wrapped(self.x[node] + self.velocity_x[node] * STEP);
            self.y[node] = wrapped(self.y[node] + self.velocity_y[node] * STEP);
        }
        for node in 0..NODES {
            if self.next_turn[node] <= self.now {
                self.turn(node);
            }
        }
        self.list_age += 1;
        if search == Search::AllLinks {
            self.links.find(&self.x, &self.y);
            self.links.neighbours(self.carrier, &mut self.neighbours);
        } else if self.list_age > STEPS_PER_LIST {
            self.list_neighbours();
        }
        while let Some(receiver) = self.best_receiver() {
            progress += self.offset(receiver).0;
            self.carrier = receiver;
            match search {
                Search::AllLinks => self.links.neighbours(receiver, &mut self.neighbours),
                Search::CarrierOnly => self.list_neighbours(),
            }
        }
        progress
    }

    fn offset(&self, node: usize) -> (f64, f64) {
        (wrapped(self.x[node] - self.x[self.carrier]), wrapped(self.y[node] - self.y[self.carrier]))
    }

    fn list_neighbours(&mut self) {
        self.neighbours.clear();
        self.list_age = 0;
        for node in 0..NODES {
            let (x, y) = self.offset(node);
            if (x - ECCENTRICITY).powi(2) + y * y <= LIST_RANGE * LIST_RANGE {
                self.neighbours.push(node);
            }
        }
    }

    fn best_receiver(&self) -> Option<usize> {
        let eligible = |&node: &usize| {
            self.merit[node] > self.merit[self.carrier] && {
                let (x, y) = self.offset(node);
                (x - ECCENTRICITY).powi(2) + y * y / (1.0 - ECCENTRICITY * ECCENTRICITY) <= 1.0
            }
        };
        let by_merit = |&a: &usize, &b: &usize| self.merit[a].total_cmp(&self.merit[b]);
        self.neighbours.iter().copied().filter(eligible).max_by(by_merit)
    }
}
