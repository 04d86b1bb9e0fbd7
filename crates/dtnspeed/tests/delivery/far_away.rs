//! Far from the destination and with frequent beacons, delivery is the paper's model.
//!
//! Packets start all round a destination in the model's own motion. The slope of their delay against
//! their distance is then 1 / V_p, and that of their cost is C_p. A slope leaves out what happens at
//! either end of the way: the wait for a first good carrier, and the handover.

use dtnspeed::{DeliverOptions, Endpoint, GenerateOptions, Scenario, SimulateOptions};
use dtnspeed::{Settings, Trace, TraceFormat, TraceOptions, deliver, generate, simulate};

use crate::close::assert_close;
use crate::run::{keep_going, names};

/// The distances at which packets count. The paper's region reaches 1.7.
const DISTANCES: std::ops::Range<f64> = 8.0..24.0;
/// The edge is too far behind those packets to matter.
const SIDE: f64 = 56.0;

#[test]
fn a_distant_packet_makes_the_progress_that_simulate_predicts() {
    let scenario = Scenario::default();
    let mut motion = GenerateOptions::default();
    (motion.area, motion.duration) = (Some([0.0, 0.0, SIDE, SIDE]), Some(100.0));
    motion.format = TraceFormat::BonnMotion;
    let mut file = Vec::new();
    generate(&scenario, &motion, &mut file).unwrap();
    let mut reading = TraceOptions::default();
    reading.format = Some(motion.format);
    let trace = Trace::read(file.as_slice(), &reading).unwrap();

    let mut options = DeliverOptions::default();
    options.to = vec![Endpoint::Place([SIDE / 2.0; 2])];
    (options.deadline, options.every) = (Some(45.0), Some(5.0));
    options.protocols = names(&["rule"]);
    let settings = Settings::from(scenario.rule()).with(["beacon=0.02"]).unwrap();
    let delivery = deliver(&trace, &settings, &options, keep_going).unwrap();

    let distances = delivery.starts().map(|it| it.position.map(|x| x - SIDE / 2.0));
    let packets = distances.map(|[x, y]| x.hypot(y)).zip(delivery.outcomes(0));
    let (distances, outcomes): (Vec<_>, Vec<_>) =
        packets.filter(|(distance, _)| DISTANCES.contains(distance)).unzip();
    assert!(outcomes.iter().all(|it| it.delivered), "the deadline would flatten the slopes");
    let speed = 1.0 / slope(&distances, outcomes.iter().map(|it| it.delay));
    let cost = slope(&distances, outcomes.iter().map(|it| it.total_cost));

    let model = simulate(&scenario, &SimulateOptions::default(), keep_going).unwrap().metrics;
    // Rounds miss brief meetings, and near a point a sideways move adds to the distance. Over eight
    // traces, the speed was 2.3% low with a standard deviation of 1.1%, and the cost 1.6% high
    // with one of 2.3%. Each tolerance is the bias and about four of those.
    assert_close([speed], [model.speed.value], 0.07);
    assert_close([cost], [model.cost.unwrap().value], 0.11);
}

/// By least squares.
fn slope(xs: &[f64], ys: impl Iterator<Item = f64>) -> f64 {
    let mean = xs.iter().sum::<f64>() / xs.len() as f64;
    let covariance: f64 = xs.iter().zip(ys).map(|(x, y)| (x - mean) * y).sum();
    covariance / xs.iter().map(|x| (x - mean).powi(2)).sum::<f64>()
}
