//! Draws cases that mix every option, at sizes that a small torus can follow.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use rand::RngExt;

use crate::case::{Case, Formula};
use crate::mobility::{Headings, Random, Speeds, TurnFactor, uniform};
use crate::radio::Radio;
use crate::region::{Region, length};

/// One choice for a part of the case: its name, and how to draw it.
type Choice<T> = (&'static str, fn(&mut Mixer) -> T);

/// A case, and the names of the choices that made it.
pub fn draw(random: &mut Random) -> (Case, Vec<String>) {
    let mut mixer = Mixer { random, length: 1.0, speed: 1.0, choices: Vec::new() };
    (mixer.case(), mixer.choices)
}

/// The same, with a price or a toll.
pub fn draw_priced(random: &mut Random) -> (Case, Vec<String>) {
    let mut mixer = Mixer { random, length: 1.0, speed: 1.0, choices: Vec::new() };
    let case = mixer.case();
    (mixer.priced(case), mixer.choices)
}

/// As [`draw`], with a turn rate that depends on the kind.
pub fn draw_varying(random: &mut Random) -> (Case, Vec<String>) {
    let mut mixer = Mixer { random, length: 1.0, speed: 1.0, choices: Vec::new() };
    let case = mixer.case();
    (Case { turn_factor: Some(mixer.turn_factor()), ..case }, mixer.choices)
}

/// Any rule, with rounds or a varying turn rate or both.
pub fn draw_extended(random: &mut Random) -> (Case, Vec<String>) {
    let mut mixer = Mixer { random, length: 1.0, speed: 1.0, choices: Vec::new() };
    let mut case = mixer.case();
    let is_priced = mixer.random.random_bool(0.4);
    if is_priced {
        case = mixer.priced(case);
    }
    let [has_rounds, varies] = mixer.choose(&[
        ("extension: rounds", |_| [true, false]),
        ("extension: turn rate", |_| [false, true]),
        ("extension: both", |_| [true, true]),
    ]);
    case.turn_factor = varies.then(|| mixer.turn_factor());
    if has_rounds {
        let radio = mixer.radio(&case);
        // A limit on hops keeps a dense network's cascades short.
        if radio.hop_limit.is_some() {
            case.density *= mixer.scale(1.0, 4.0);
        }
        if is_priced && mixer.random.random() {
            case.cost = mixer.cost_that_is_not_convex();
        }
        case.radio = Some(radio);
    }
    (case, mixer.choices)
}

struct Mixer<'a> {
    random: &'a mut Random,
    /// The scale of the region.
    length: f64,
    /// The top speed.
    speed: f64,
    choices: Vec<String>,
}

impl Mixer<'_> {
    fn case(&mut self) -> Case {
        [self.length, self.speed] = self.choose(&[
            ("units: plain", |_| [1.0, 1.0]),
            ("units: any", |mixer| [mixer.scale(1e-3, 1e4), mixer.scale(1e-2, 1e2)]),
        ]);
        let region = self.region();
        let pull = self.pull() / region.reach;
        // With a pull, cascades lengthen exponentially with the number of neighbours.
        let neighbours = self.scale(0.6, if pull == 0.0 { 5.0 } else { 3.0 });
        Case {
            density: neighbours / rough_area(&region),
            turn_rate: self.scale(0.4, 2.5) * self.speed / region.reach,
            speeds: self.speeds(),
            headings: self.headings(),
            merit: self.merit(),
            cost: self.cost(),
            region,
            pull,
            ..Case::default()
        }
    }

    fn priced(&mut self, case: Case) -> Case {
        let [price, toll] = self.choose(&[
            ("charge: price", |mixer| [mixer.scale(0.2, 4.0), 0.0]),
            ("charge: toll", |mixer| [0.0, mixer.scale(0.02, 0.6)]),
            ("charge: both", |mixer| [mixer.scale(0.2, 4.0), mixer.scale(0.02, 0.4)]),
        ]);
        Case { cost: self.convex_cost(), density: 2.0 * case.density, price, toll, ..case }
    }

    fn turn_factor(&mut self) -> TurnFactor {
        /// The exponential of a multiple of a shape that stays within ±1.
        fn of_shape(
            mixer: &mut Mixer,
            text: &str,
            shape: impl Fn([f64; 2]) -> f64 + Send + Sync + 'static,
        ) -> TurnFactor {
            let size = mixer.between(0.3, 1.3);
            let power = if mixer.random.random() { size } else { -size };
            let (text, bounds) = (format!("exp({power} * ({text}))"), [-size, size].map(f64::exp));
            TurnFactor::new(&text, bounds, move |kind| (power * shape(kind)).exp())
        }
        self.choose(&[
            ("turns: by heading", |mixer| of_shape(mixer, "cos(theta)", |[theta, _]| theta.cos())),
            ("turns: lopsided", |mixer| {
                let aim = mixer.angle();
                of_shape(mixer, &format!("cos(theta - {aim})"), move |[theta, _]| {
                    (theta - aim).cos()
                })
            }),
            ("turns: with kinks", |mixer| {
                let shape = |[theta, _]: [f64; 2]| 2.0 * (theta - 0.4).sin().abs() - 1.0;
                of_shape(mixer, "2 * abs(sin(theta - 0.4)) - 1", shape)
            }),
            ("turns: by speed", |mixer| {
                let top = mixer.speed;
                of_shape(mixer, &format!("2 * v / {top} - 1"), move |[_, v]| 2.0 * v / top - 1.0)
            }),
            ("turns: by heading and speed", |mixer| {
                let (top, aim) = (mixer.speed, mixer.angle());
                let text = format!("v / {top} * cos(theta - {aim})");
                of_shape(mixer, &text, move |[theta, v]| v / top * (theta - aim).cos())
            }),
        ])
    }

    fn radio(&mut self, case: &Case) -> Radio {
        let turns_per_round = self.choose(&[
            ("beacon: frequent", |mixer| mixer.scale(0.03, 0.2)),
            ("beacon: rare", |mixer| mixer.scale(0.2, 3.0)),
        ]);
        let hop_limit = self.choose(&[
            ("hops: any number", |_| None),
            ("hops: one", |_| Some(1)),
            ("hops: a few", |mixer| Some(mixer.random.random_range(2..5))),
        ]);
        let loss = self.choose(&[
            ("loss: none", |_| Formula::new("0", |_| 0.0)),
            ("loss: constant", |mixer| {
                let loss = mixer.between(0.1, 0.9);
                Formula::new(&format!("{loss}"), move |_| loss)
            }),
            ("loss: total far away", |mixer| {
                let range = mixer.length * mixer.between(0.7, 1.5);
                let text = format!("min(1, (r / {range})^2)");
                Formula::new(&text, move |r: f64| (r / range).powi(2).min(1.0))
            }),
            ("loss: worst nearby", |&mut Mixer { length: size, .. }| {
                Formula::new(&format!("exp(-r / {size})"), move |r: f64| (-r / size).exp())
            }),
        ]);
        Radio { beacon: three_digits(turns_per_round / case.turn_rate), hop_limit, loss }
    }

    fn region(&mut self) -> Region {
        self.choose(&[
            ("region: ellipse", |mixer| Region::ellipse(mixer.length, mixer.between(0.0, 0.85))),
            ("region: disk", |mixer| Region::disk(mixer.length)),
            ("region: sector", |mixer| Region::sector(mixer.length, mixer.between(0.6, 1.5))),
            ("region: half disk", |mixer| Region::sector(mixer.length, FRAC_PI_2)),
            ("region: polygon", |mixer| mixer.polygon(|[a, b, c]| mean(&[a, b, c]))),
            ("region: carrier on a side", |mixer| mixer.polygon(|[a, b, _]| mean(&[a, b]))),
            ("region: carrier at a corner", |mixer| mixer.polygon(|[a, _, _]| a)),
            ("region: box on the axes", |mixer| {
                let [back, below] = [(); 2].map(|()| -mixer.length * mixer.some_or_zero(0.2, 0.6));
                let [front, above] = [(); 2].map(|()| mixer.length * mixer.between(0.6, 1.0));
                Region::polygon(&[[back, below], [front, below], [front, above], [back, above]])
            }),
            ("region: polar", |mixer| {
                let (size, bulge, aim) = (mixer.length, mixer.between(0.1, 0.45), mixer.angle());
                let text = format!("{size} * (1 + {bulge} * cos(phi - {aim}))");
                let boundary = move |phi: f64| size * (1.0 + bulge * (phi - aim).cos());
                Region::polar(&Formula::new(&text, boundary))
            }),
            ("region: polar through the carrier", |mixer| {
                let (size, aim) = (mixer.length, mixer.between(-2.0, 2.0));
                let text = format!("{size} * max(0, cos(phi - {aim}))");
                let boundary = move |phi: f64| size * (phi - aim).cos().max(0.0);
                Region::polar(&Formula::new(&text, boundary))
            }),
        ])
    }

    /// Uneven corners on a circle, in either winding. Three of them place the carrier.
    fn polygon(&mut self, carrier: fn([[f64; 2]; 3]) -> [f64; 2]) -> Region {
        let count = self.random.random_range(3..8);
        let step = TAU / f64::from(count) * if self.random.random() { 1.0 } else { -1.0 };
        let start = self.angle();
        let corners: Vec<_> = (0..count)
            .map(|corner| start + step * (f64::from(corner) + uniform(-0.2, 0.2, self.random)))
            .map(|phi| [phi.cos(), phi.sin()].map(|part| part * self.length))
            .collect();
        let [x, y] = carrier([corners[0], corners[1], corners[corners.len() / 2 + 1]]);
        Region::polygon(&corners.iter().map(|at| [at[0] - x, at[1] - y]).collect::<Vec<_>>())
    }

    fn headings(&mut self) -> Headings {
        self.choose(&[
            ("headings: uniform", |_| Headings::Uniform),
            ("headings: cross", |mixer| Headings::Cross { width: mixer.between(0.05, 1.5) }),
            ("headings: cross of width 0", |_| Headings::Cross { width: 0.0 }),
            ("headings: von Mises", |mixer| Headings::VonMises {
                mean: mixer.angle(),
                concentration: mixer.scale(0.3, 4.0),
            }),
            ("headings: histogram", |mixer| {
                let bins = mixer.random.random_range(2..10);
                let mut weights: Vec<_> = (0..bins).map(|_| mixer.some_or_zero(0.2, 3.0)).collect();
                weights[mixer.random.random_range(0..bins)] = 1.0;
                Headings::Histogram { weights }
            }),
        ])
    }

    fn speeds(&mut self) -> Speeds {
        self.choose(&[
            ("speeds: one", |mixer| Speeds::Fixed(mixer.speed)),
            ("speeds: range", |mixer| Speeds::Range {
                min: mixer.speed * mixer.some_or_zero(0.1, 0.9),
                max: mixer.speed,
            }),
            ("speeds: weighted", |mixer| mixer.weighted_speeds(0.2)),
            ("speeds: some parked", |mixer| mixer.weighted_speeds(0.0)),
        ])
    }

    fn weighted_speeds(&mut self, slowest: f64) -> Speeds {
        let values = [1.0, slowest, self.between(0.3, 0.9)].map(|share| share * self.speed);
        let values = values[..self.random.random_range(2..=3)].to_vec();
        let weights = values.iter().map(|_| self.between(0.5, 2.0)).collect();
        Speeds::Weighted { values, weights }
    }

    fn merit(&mut self) -> Formula<[f64; 2]> {
        fn of_heading(text: &str, merit: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Merit {
            Formula::new(text, move |[theta, _]: [f64; 2]| merit(theta))
        }
        type Merit = Formula<[f64; 2]>;
        self.choose(&[
            ("merit: best heading", |_| of_heading("-abs(theta)", |theta| -theta.abs())),
            ("merit: unbounded", |_| {
                of_heading("ln(pi - abs(theta))", |theta| (PI - theta.abs()).ln())
            }),
            ("merit: constant", |_| of_heading("0", |_| 0.0)),
            ("merit: flat stretches", |mixer| {
                let (low, high) = (mixer.between(-0.8, 0.0), mixer.between(0.3, 1.2));
                let text = format!("min({high}, max({low}, cos(theta)))");
                of_heading(&text, move |theta| theta.cos().clamp(low, high))
            }),
            ("merit: lopsided", |mixer| {
                let aim = mixer.between(-1.5, 1.5);
                of_heading(&format!("cos(theta - {aim})"), move |theta| (theta - aim).cos())
            }),
            ("merit: several peaks", |mixer| {
                let ripple = mixer.between(0.4, 1.0);
                let text = format!("cos(theta) + {ripple} * sin(3 * theta)");
                of_heading(&text, move |theta| theta.cos() + ripple * (3.0 * theta).sin())
            }),
            ("merit: fastest approach", |&mut Mixer { speed, .. }| {
                let text = format!("v * cos(theta) / {speed}");
                Formula::new(&text, move |[theta, v]: [f64; 2]| v * theta.cos() / speed)
            }),
            ("merit: approach or nothing", |&mut Mixer { speed, .. }| {
                let text = format!("max(0, v * cos(theta) / {speed})");
                Formula::new(&text, move |[theta, v]: [f64; 2]| (v * theta.cos() / speed).max(0.0))
            }),
            ("merit: speed alone", |&mut Mixer { speed, .. }| {
                Formula::new(&format!("v / {speed}"), move |[_, v]: [f64; 2]| v / speed)
            }),
        ])
    }

    /// In merit per reach.
    fn pull(&mut self) -> f64 {
        let none: Choice<f64> = ("pull: none", |_| 0.0);
        self.choose(&[
            none,
            none,
            ("pull: weak", |mixer| mixer.scale(0.01, 0.5)),
            ("pull: strong", |mixer| mixer.scale(1.0, 20.0)),
            ("pull: negative", |mixer| -mixer.scale(0.1, 2.0)),
        ])
    }

    fn cost(&mut self) -> Formula<[f64; 2]> {
        self.choose(&[
            ("cost: square", |_| Case::default().cost),
            ("cost: lopsided", |&mut Mixer { length: size, .. }| {
                let text = format!("exp(y / {size}) + abs(x) / {size}");
                Formula::new(&text, move |[x, y]: [f64; 2]| (y / size).exp() + x.abs() / size)
            }),
            ("cost: antenna", |mixer| {
                let aim = mixer.angle();
                Formula::new(&format!("r * (1.1 - cos(phi - {aim}))"), move |[x, y]: [f64; 2]| {
                    length([x, y]) * (1.1 - (y.atan2(x) - aim).cos())
                })
            }),
        ])
    }

    /// Each is about one at the region's edge.
    fn convex_cost(&mut self) -> Formula<[f64; 2]> {
        let (size, fixed) = (self.length, self.some_or_zero(0.02, 0.1));
        let power: i32 = self.choose(&[
            ("priced: r", |_| 1),
            ("priced: r^2", |_| 2),
            ("priced: r^3", |_| 3),
            ("priced: r^4", |_| 4),
        ]);
        let skew = self.some_or_zero(0.1, 1.0);
        let text = format!("{fixed} + (r / {size})^{power} + {skew} * max(0, y / {size})");
        Formula::new(&text, move |[x, y]: [f64; 2]| {
            fixed + (length([x, y]) / size).powi(power) + skew * (y / size).max(0.0)
        })
    }

    fn cost_that_is_not_convex(&mut self) -> Formula<[f64; 2]> {
        self.choose(&[
            ("not convex: root", |&mut Mixer { length: size, .. }| {
                Formula::new(&format!("sqrt(r / {size})"), move |at| (length(at) / size).sqrt())
            }),
            ("not convex: rings", |&mut Mixer { length: size, .. }| {
                let text = format!("sin(6 * r / {size})^2");
                Formula::new(&text, move |at| (6.0 * length(at) / size).sin().powi(2))
            }),
        ])
    }

    fn choose<T>(&mut self, choices: &[Choice<T>]) -> T {
        let (name, draw) = choices[self.random.random_range(0..choices.len())];
        self.choices.push(name.to_owned());
        draw(self)
    }

    /// Rounded, so that a failing case is easy to read.
    fn between(&mut self, low: f64, high: f64) -> f64 {
        three_digits(uniform(low, high, self.random))
    }

    fn scale(&mut self, low: f64, high: f64) -> f64 {
        three_digits(uniform(low.ln(), high.ln(), self.random).exp())
    }

    fn some_or_zero(&mut self, low: f64, high: f64) -> f64 {
        if self.random.random_bool(0.4) { 0.0 } else { self.between(low, high) }
    }

    fn angle(&mut self) -> f64 {
        self.between(-PI, PI)
    }
}

fn three_digits(value: f64) -> f64 {
    format!("{value:.2e}").parse().unwrap()
}

fn mean(places: &[[f64; 2]]) -> [f64; 2] {
    [0, 1].map(|axis| places.iter().map(|place| place[axis]).sum::<f64>() / places.len() as f64)
}

fn rough_area(region: &Region) -> f64 {
    let step = region.reach / 20.0;
    let centres = || (-20..20).map(|cell| (f64::from(cell) + 0.5) * step);
    let places = centres().flat_map(|x| centres().map(move |y| [x, y]));
    places.filter(|&place| region.contains(place)).count() as f64 * step * step
}
